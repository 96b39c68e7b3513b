"""Matching brackets, and telling which `|` opens, which closes and which evaluates."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.typesetting.rows import Item, Space

MAX_NESTING = 32
EVALUATE = "| at"

_CLOSERS = {**v.BRACKETS, "cases": "cases", ".": "."}
_BAR_HINT = r"write \lvert … \rvert or \left| … \right|"
_MAX_BAR_DEPTH = 4
_LONGEST_LIMIT = 40


@dataclass
class _Level:
    opener: Item | None
    keeps_rows: bool
    bars: list[int] = field(default_factory=list)


def match_delimiters(tokens: list[Item]) -> list[Item]:
    """The tokens with brackets checked, bars made brackets, and line breaks inside them gone."""
    out: list[Item] = []
    levels = [_Level(None, True)]
    for index, token in enumerate(tokens):
        level = levels[-1]
        closes_bar = token.kind == "close" and level.opener and level.opener.text == r"\lvert"
        if (
            token.text in ("|", r"\rvert")
            and not (closes_bar or token.doubled)
            and _has_subscript(tokens, index)
        ):
            token = replace(token, kind="sign", text=EVALUATE)
        if token.is_sign("\\\\") and not level.keeps_rows:
            continue
        if token.kind == "open":
            stacked = token.text == "{" and bool(out) and out[-1].text in (r"\substack", "_")
            levels.append(_Level(token, stacked or token.text == "cases"))
            if len(levels) > MAX_NESTING:
                raise Refusal(token.at, f"brackets are nested more than {MAX_NESTING} deep")
        elif token.is_sign("|"):
            level.bars.append(len(out))
        out.append(token)
        if token.kind == "close":
            _check_pair(level.opener, token)
            _pair_bars(out, levels.pop().bars)
        elif token.is_sign(*v.RELATIONS, ":=", r"\approx", ",", "&") or token.is_word(*v.KEYWORDS):
            _pair_bars(out, level.bars)
            level.bars = []
    if opener := levels[-1].opener:
        closer = _CLOSERS[opener.text]
        raise Refusal(opener.at, f"this {opener.shown} is never closed", f"add {closer}")
    _pair_bars(out, levels[0].bars)
    return out


def _has_subscript(tokens: list[Item], index: int) -> bool:
    """Whether _ follows, at once or after a superscript."""
    after = [token.text for token in tokens[index + 1 : index + _LONGEST_LIMIT]]
    if after[:1] != ["^"]:
        return after[:1] == ["_"]
    depth = 0
    for place, text in enumerate(after[1:], 2):
        depth += (text == "{") - (text == "}")
        if depth == 0:
            return after[place : place + 1] == ["_"]
    return False


def _check_pair(opener: Item | None, closer: Item) -> None:
    if opener is None:
        raise Refusal(closer.at, f"this {closer.shown} closes nothing")
    interval = opener.text in ("(", "[") and closer.text in (")", "]")
    if closer.text != _CLOSERS[opener.text] and not interval:
        message = f"this {opener.shown} is not closed before the next {closer.shown}"
        raise Refusal(opener.at, message, f"add {_CLOSERS[opener.text]}")


def _pair_bars(tokens: list[Item], bars: list[int]) -> None:
    """Close each bar as early as still lets the rest pair up, as a reader does."""
    if len(bars) == 1:
        tokens[bars[0]] = replace(tokens[bars[0]], text=r"\mid")
        return
    # viable[k]: the states (depth, whether the bar before opened) from which bars k… can pair up.
    states = [(depth, opened) for depth in range(_MAX_BAR_DEPTH + 1) for opened in (False, True)]
    viable = [{(0, False)}]
    for place in reversed(bars):
        later = viable[-1]
        viable.append({s for s in states if later.intersection(_moves(tokens, place, *s))})
    state = (0, False)
    if state not in viable.pop():
        raise Refusal(tokens[bars[0]].at, "these bars do not pair up", _BAR_HINT)
    choices, had_choice = [], False
    for place in bars:
        later = viable.pop()
        moves = [move for move in _moves(tokens, place, *state) if move in later]
        state, had_choice = moves[0], had_choice or len(moves) > 1
        if had_choice and _looks_otherwise(tokens, place, opens=state[1]):
            raise Refusal(tokens[place].at, "these bars pair up in two ways", _BAR_HINT)
        choices.append(state[1])
    for place, opens in zip(bars, choices, strict=True):
        bar = tokens[place]
        tokens[place] = (
            replace(bar, kind="open", text=r"\lvert")
            if opens
            else replace(bar, kind="close", text=r"\rvert")
        )


def _moves(tokens: list[Item], place: int, depth: int, opened: bool) -> list[tuple[int, bool]]:
    before, after = tokens[place - 1], tokens[place + 1 : place + 2]
    ends = before.kind in ("number", "letter", "word", "close") or before.text in (
        "'",
        "!",
        *v.STARS,
    )
    moves = []
    if depth and (not opened if before.is_sign("|") else ends):
        moves.append((depth - 1, False))
    starters = ("|", "+", "-", r"\sum", r"\prod", r"\int", r"\iint", r"\iiint", "√")
    if after and (after[0].kind not in ("sign", "close", "script") or after[0].text in starters):
        moves.append((depth + 1, True))
    return moves


def _looks_otherwise(tokens: list[Item], place: int, *, opens: bool) -> bool:
    """Whether a bar is typed as the opposite kind would be, as in |2|x| - 1| or |a |b| c|."""
    if place + 1 == len(tokens):
        return False
    bar, after = tokens[place], tokens[place + 1]
    if opens:
        return after.is_sign("+", "-") or (bar.space == Space.NONE and after.space > Space.NONE)
    leans_right = bar.space > Space.NONE and after.space == Space.NONE
    return leans_right and after.kind not in ("script", "sign", "close")
