"""Cutting a display into statements and sides before any is read, so that none spoils another."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import dropwhile
from typing import Literal, NamedTuple

from ceofdm_sym.formula.letters import LETTERS
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.reviewing.formulas.lexemes import SPACE, TEXT_COMMAND, lexemes, rewritten

# ":=" defines, "!" asks that the sides be made equal, "?" is a relation that we cannot check,
# and "pair" stands between a signal and its transform.
_RELATIONS = {
    **{sign: sign for sign in ("=", ":=", "=:", "<", ">", r"\le", r"\ge", r"\ne", r"\in")},
    **{r"\equiv": ":=", r"\doteq": ":=", r"\defeq": ":=", r"\eqdef": ":=", r"\mustbe": "!"},
    **dict.fromkeys((r"\approx", r"\simeq", r"\cong", r"\approxeq", r"\thickapprox"), r"\approx"),
    **dict.fromkeys((r"\sim", r"\propto", r"\ll", r"\gg", r"\lesssim", r"\gtrsim"), "?"),
    **dict.fromkeys((r"\notin", r"\subset", r"\subseteq", r"\gtrless", r"\lessgtr"), "?"),
    **dict.fromkeys((r"\corresponds", r"\leftarrow", r"\gets", r"\mapsto"), "?"),
}
_BOTH_WAYS = r"(?:[lL]ong)?[lL]eftrightarrow|iff|laplace|fourier|FT|rightleftharpoons"
_ARROW = re.compile(rf"\\(?:{_BOTH_WAYS}|(?:[lL]ong)?[rR]ightarrow|to|implies|therefore|Laplace)")
_LAYOUT = "|".join(sorted(v.LAYOUT_ENVIRONMENTS - {"array", "subarray"} | {"subequations", "math"}))
_JOINING = ("+", "-", "/", r"\cdot", r"\pm", r"\mp", "*")
_CONDITION = re.compile(r"\(?(?:for|if|when|whenever|provided|assuming|given|as|at)\b")
_APART = re.compile(r"\(?(?:where|with|and|or|so|then|thus|hence|i\.e|e\.g|since|otherwise|else)\b")
_UNLIKE_A_NAME = re.compile(r"[:,.]|^\s*\((?![^ ]*\))")

Joint = Literal["line", "comma", "space", "condition", "where", "arrow", "pair"]


class Stretch(NamedTuple):
    """One side as typed. `line` counts from 0 within the display."""

    text: str
    line: int


@dataclass
class Chain:
    """Sides with a relation between each two. The first side is empty if it stood further up."""

    sides: list[Stretch]
    relations: list[str]
    joint: Joint = "line"
    provisos: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        signs = ["", *self.relations]
        return " ".join(f"{sign} {side.text}" for sign, side in zip(signs, self.sides, strict=True))


class _Unit(NamedTuple):
    """A lexeme, or a whole bracket."""

    text: str
    line: int

    @property
    def sign(self) -> str:
        return v.ALIASES.get(self.text, self.text)

    @property
    def is_blank(self) -> bool:
        return bool(re.fullmatch(rf"{SPACE}|\s+|&|\{{\s*\}}", self.text))


def chains(text: str) -> list[Chain]:
    """The statements of a display, in order; but one that follows "where" comes first."""
    found: list[Chain] = []
    for joint, units in _pieces(_units(_with_plain_signs(_without_layout(text)))):
        chain = _chain(units, joint)
        last = found[-1] if found else None
        if last and joint == "pair" and not (last.relations or chain.relations):
            last.sides.append(chain.sides[0])
            last.relations.append("pair")
        elif last and last.relations and _is_proviso(chain):
            last.provisos.append(_joined(units))
        else:
            found.append(chain)
    return sorted(found, key=lambda chain: chain.joint != "where")


def rows(text: str) -> list[str]:
    """The lines of a display, each as a formula that can be typeset by itself."""
    found: list[list[_Unit]] = [[]]
    for unit in _units(_without_layout(text)):
        if unit.sign == "\\\\":
            found.append([])
        else:
            found[-1].append(unit._replace(text=" ") if unit.text == "&" else unit)
    lines = (" ".join("".join(unit.text for unit in row).split()) for row in found)
    return [line for line in lines if line]


def _is_proviso(chain: Chain) -> bool:
    if chain.joint == "condition":
        return True
    if chain.joint not in ("comma", "space", "where") or not chain.relations:
        return bool(re.search(r"\b(?:even|odd)\b", chain.text)) and not chain.relations
    listed = re.search(r"\\[lc]?dots", chain.sides[-1].text) and "," in chain.text
    return bool(listed) or not {"=", ":=", r"\approx"} & set(chain.relations)


def _without_layout(text: str) -> str:
    """Without what only lays the display out or numbers it. Line breaks stay where they are."""

    def nothing(dropped: str) -> str:
        return " " + "\n" * dropped.count("\n")

    text = rewritten(text, r"\\(?:label|tag|eqref|ref|cite|[hv]?phantom|color|vspace)", 1, nothing)
    text = rewritten(text, r"\\begin\s*\{(?:alignat|alignedat|IEEEeqnarray)\*?\}", 1, nothing)
    text = re.sub(rf"\\(?:begin|end)\{{(?:{_LAYOUT})\*?\}}(?:\[[tbc]\])?", " ", text)
    text = re.sub(r"\\(?:IEEE)?(?:nonumber|notag|yesnumber|displaystyle|qedhere)\b", " ", text)
    text = rewritten(text, r"\\(?:boxed|lefteqn|shoveleft|shoveright|mathrel)", 1, " {} ".format)
    text = rewritten(text, r"\\textcolor", 2, lambda _, content: f" {content} ")
    text = rewritten(text, r"\\hspace", 1, lambda _: r"\quad ")
    whole = re.fullmatch(r"(\s*)\\begin\{array\}\s*\{[^{}]*\}(.*)\\end\{array\}[\s.,]*", text, re.S)
    return whole[1] + whole[2] if whole and r"\begin{array}" not in whole[2] else text


def _with_plain_signs(text: str) -> str:
    """Each relation and arrow as one command, without the remarks that are written over it."""

    def annotated(note: str, sign: str) -> str:
        if sign.strip() != "=":
            return f" {sign} "
        defines = re.search(r"def|Delta|triangle", note)
        return r" \mustbe " if note.strip() == "!" else " := " if defines else " = "

    text = re.sub(r"\.\.\.+|…", r"\\dots ", text)
    text = re.sub(r"\\(?:wide)?hat\s*(?:\{\s*=\s*\}|=)", r"\\corresponds ", text)
    text = rewritten(text, r"\\(?:stackrel|overset)", 2, annotated)
    text = rewritten(text, r"\\x(?:left)?rightarrow", 1, lambda _: r" \leftrightarrow ")
    return re.sub(r"\\not\s*=", r"\\ne ", text)


def _units(text: str) -> list[_Unit]:
    parts = lexemes(text)
    ends = _ends(parts)
    units: list[_Unit] = []
    place = line = 0
    while place < len(parts):
        end = ends.get(place, place)
        if re.fullmatch(TEXT_COMMAND, parts[place]) and parts[place + 1 : place + 2] == ["{"]:
            end = ends.get(place + 1, place)
        units.append(_Unit("".join(parts[place : end + 1]), line))
        place, line = end + 1, line + units[-1].text.count("\n")
    return units


def _ends(parts: list[str]) -> dict[int, int]:
    """Where each bracket closes. One that never does holds nothing."""
    ends: dict[int, int] = {}
    opened: list[tuple[int, bool]] = []
    for place, part in enumerate(parts):
        firm = part in ("{", "}") or part.startswith((r"\begin{", r"\end{"))
        if part in ("{", "(", "[", r"\{", r"\langle") or part.startswith(r"\begin{"):
            opened.append((place, firm))
        elif firm:
            while opened and not opened[-1][1]:
                opened.pop()
            if opened:
                ends[opened.pop()[0]] = place
        elif part in (")", "]", r"\}", r"\rangle") and opened and not opened[-1][1]:
            ends[opened.pop()[0]] = place
    return ends


def _joined(units: list[_Unit]) -> str:
    """As text, without the punctuation that ends it."""
    end = len(units)
    while end and (units[end - 1].is_blank or units[end - 1].text in (",", ";", ".")):
        if units[end - 1].text == "." and end > 1 and units[end - 2].text == r"\right":
            break
        end -= 1
    kept = dropwhile(lambda unit: unit.is_blank, units[:end])
    return "".join(" " if unit.text == "&" else unit.text for unit in kept)


def _solid(units: list[_Unit]) -> list[_Unit]:
    return [unit for unit in units if not unit.is_blank]


def _states(units: list[_Unit]) -> bool:
    return any(unit.sign in _RELATIONS for unit in units)


def _is_open(unit: _Unit) -> bool:
    return unit.sign in _RELATIONS or unit.sign in _JOINING


def _pieces(units: list[_Unit]) -> list[tuple[Joint, list[_Unit]]]:
    """The stretches that are one statement or one condition each."""
    pieces: list[tuple[Joint, list[_Unit]]] = []
    main = 0  # the statement that a new line goes on with
    for joint, piece in _fragments(units):
        solid = _solid(piece)
        if not pieces:
            pieces.append((joint, piece))
        elif joint == "line" and _goes_on(_solid(pieces[main][1]), piece, main < len(pieces) - 1):
            pieces[main][1].extend(piece)
        elif joint == "space" and _is_one(_solid(pieces[-1][1]), solid):
            pieces[-1][1].extend(piece)
        elif joint == "comma" and _is_list(pieces[-1], solid):
            pieces[-1][1].extend([_Unit(",", piece[0].line), *piece])
        else:
            main = len(pieces) if joint in ("line", "arrow", "pair") else main
            pieces.append((joint, piece))
    return pieces


def _goes_on(before: list[_Unit], line: list[_Unit], interrupted: bool) -> bool:
    first = _solid(line)[0]
    if first.sign in _RELATIONS or _is_open(before[-1]):
        return True
    if not _states(line):
        return not interrupted and before[-1].text not in ",;"
    starts_aligned = next(unit for unit in line if not unit.text.isspace()).text == "&"
    return first.sign in _JOINING and (first.sign != "-" or starts_aligned or not _states(before))


def _is_one(before: list[_Unit], after: list[_Unit]) -> bool:
    """Whether a wide space stands inside a statement."""
    if _is_open(before[-1]) or after[0].sign in _RELATIONS:
        return True
    is_aside = after[0].text.startswith(("(", "[")) or re.match(TEXT_COMMAND, after[0].text)
    is_sign = len(after) == 1 and after[0].text.startswith("\\") and after[0].text not in LETTERS
    return not (_states(after) or is_aside or is_sign)


def _is_list(last: tuple[Joint, list[_Unit]], after: list[_Unit]) -> bool:
    """As in `m, n > 0` and `n = 0, 1, 2`."""
    before = _solid(last[1])
    if not _states(before):
        return last[0] != "line" or any(unit.sign == r"\in" for unit in after)
    return not _states(after) and not re.match(TEXT_COMMAND + r"|\(", after[0].text)


def _fragments(units: list[_Unit]) -> list[tuple[Joint, list[_Unit]]]:
    found: list[tuple[Joint, list[_Unit]]] = [("line", [])]
    for place, unit in enumerate(units):
        joint, rest = _joint(units, place, found[-1][1])
        if joint is None:
            found[-1][1].append(unit)
        elif _solid(found[-1][1]):
            found.append((joint, rest))
        elif joint not in ("space", "comma") and not (joint == "line" and found[-1][0] == "arrow"):
            found[-1] = joint, rest
    return [(joint, piece) for joint, piece in found if _joined(_solid(piece))]


def _joint(units: list[_Unit], place: int, before: list[_Unit]) -> tuple[Joint | None, list[_Unit]]:
    """How this unit parts what follows from what is before, and what is left of it."""
    unit = units[place]
    after = next((u for u in units[place + 1 : place + 8] if not u.is_blank), None)
    last = next((u for u in reversed(before) if not u.is_blank), None)
    if last and last.text in ("_", "^"):
        return None, []
    if unit.sign == "\\\\":
        return "line", []
    if unit.text in v.WIDE_SPACES or (unit.text == "&" and before and before[-1].text == "&"):
        return "space", []
    if unit.text in (",", ";"):
        between_digits = before and before[-1].text.isdigit() and units[place + 1 : place + 2]
        return (None if between_digits and units[place + 1].text.isdigit() else "comma"), []
    if unit.sign == r"\forall":
        return "condition", []
    if _ARROW.fullmatch(unit.sign):
        return ("pair" if re.fullmatch(rf"\\(?:{_BOTH_WAYS})", unit.text) else "arrow"), []
    if unit.text.startswith("(") and last and not _is_open(last) and after is None:
        inner = _units(unit.text[1:-1])
        if _states(inner) and before[-1].is_blank:
            return "condition", inner
    if words := re.fullmatch(TEXT_COMMAND + r"\{(.*)\}", unit.text, re.S):
        content = re.sub(SPACE, " ", words[1]).strip()
        if marker := _CONDITION.match(content):
            rest = re.sub(r"^\s*(?:all|every|any)\b", "", content[marker.end() :]).strip(" ()")
            rest = (
                re.sub(r"[A-Za-z]{3,}(?<!\\[A-Za-z]{3})\b", _as_word, rest)
                if "\\" not in rest
                else rest
            )
            return "condition", _units(rest.replace("$", " ") + " ")
        if marker := _APART.match(content):
            return (
                "where"
                if marker[0] in ("where", "with")
                else "arrow"
                if marker[0] != "and"
                else "comma"
            ), []
        in_formula = any(u and _is_open(u) for u in (last, after))
        if _UNLIKE_A_NAME.search(content) or (" " in content and not in_formula):
            return ("arrow" if last is None else "comma"), []
    return None, []


def _as_word(word: re.Match[str]) -> str:
    return rf"\text{{{word[0]}}}"


def _chain(units: list[_Unit], joint: Joint) -> Chain:
    stretches: list[list[_Unit]] = [[]]
    relations: list[str] = []
    lines = [_solid(units)[0].line]
    for unit in units:
        if unit.sign not in _RELATIONS:
            stretches[-1].append(unit)
        elif relations and not _solid(stretches[-1]):
            continue  # A line may end with the sign that the next one starts with.
        else:
            stretches.append([])
            relations.append(_RELATIONS[unit.sign])
            lines.append(unit.line)
    sides = [
        Stretch(_joined(stretch), next((unit.line for unit in _solid(stretch)), line))
        for stretch, line in zip(stretches, lines, strict=True)
    ]
    return Chain(sides, relations, joint)
