"""Cutting a display into statements, at line breaks, commas and wide spaces."""

from __future__ import annotations

from dataclasses import dataclass, field

from ceofdm_sym.notation import conditions
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.items import Item, Row, Space, has_sign, split, without_punctuation
from ceofdm_sym.notation.scripts import starts_factor

CHAIN_SIGNS = (*v.RELATIONS, r"\approx", ":=")
_JOINING = (*CHAIN_SIGNS, "+", "-", r"\cdot", "/", r"\pm", r"\mp")


@dataclass
class Statement:
    """A chain of relations. `provisos` are the conditions that were marked as such after it."""

    row: Row
    follows: bool = False  # on the same line as the statement before
    provisos: list[Row] = field(default_factory=list)


def statements(row: Row, *, one_formula: bool) -> list[Statement]:
    """With `one_formula`, as in multline, a line break never starts a new statement."""
    found: list[Statement] = []
    closed = False
    for line in split(row, lambda item: item.is_sign("\\\\"))[0]:
        main, proviso = _proviso(line)
        pieces = _pieces(main)
        first = len(found)
        for number, piece in enumerate(pieces):
            if number == 0 and found and _continues(found[-1].row, piece, one_formula, closed):
                found[-1].row += piece
                first -= 1
            else:
                found.append(Statement(piece, follows=number > 0))
        if proviso and not found:
            raise Refusal(
                proviso[0].at, "this condition follows no statement", "put it in ```given"
            )
        for statement in (found[first:] or found[-1:]) if proviso else ():
            statement.provisos.append(proviso)
        if line:
            closed = bool(proviso) or main != without_punctuation(main)
    return found


def _proviso(line: Row) -> tuple[Row, Row]:
    """A line, and the `for …` or `(m ≠ n)` at its end. A remark such as `(by parts)` is dropped."""
    for place, item in enumerate(line):
        content = item.parts[0] if item.is_group("(") and item.bare else ()
        if any(first.is_word(*v.REMARK_WORDS) for first in (item, *content[:1])):
            return _proviso(line[:place] + (line[place + 1 :] if content else ()))
        if item.is_word(*v.CONDITION_WORDS) or item.is_sign(r"\forall"):
            if not has_sign(line[place:], (":=",)):
                return line[:place], without_punctuation(line[place:])
        if (
            place
            and conditions.states_something(content)
            and not without_punctuation(line[place + 1 :])
        ):
            return line[:place], content
    return line, ()


def _pieces(line: Row) -> list[Row]:
    pieces: list[list[Item]] = [[]]
    stated, ahead = False, sum(_states(item) for item in line)
    for place, item in enumerate(line):
        last = pieces[-1][-1] if pieces[-1] else None
        if item.is_word("and", "where", "with") or (item.is_sign(",", ";") and stated and ahead):
            pieces.append([])
            stated = False
            continue
        if last and stated and ahead and item.space == Space.WIDE and not last.is_sign(*_JOINING):
            if starts_factor(item):
                pieces.append([])
                stated = False
            elif item.is_sign("-") and place:
                hint = "put a comma before a new statement, or remove the space"
                raise Refusal(item.at, "this could start a statement or go on with one", hint)
        pieces[-1].append(item)
        stated, ahead = stated or _states(item), ahead - _states(item)
    return [row for piece in pieces if (row := without_punctuation(tuple(piece)))]


def _states(item: Item) -> bool:
    return item.is_sign(*CHAIN_SIGNS, *v.CONDITION_SIGNS) or item.is_word("even", "odd")


def _continues(before: Row, line: Row, one_formula: bool, closed: bool) -> bool:
    first = line[0]
    if first.is_sign(*CHAIN_SIGNS) or before[-1].is_sign(*_JOINING):
        return True
    if closed:
        return False
    relation = next((place for place, item in enumerate(line) if _states(item)), None)
    if relation is None or not has_sign(before, CHAIN_SIGNS):
        return True
    has_left_side = not first.aligned and any(
        item.aligned for item in line[relation : relation + 2]
    )
    if first.is_sign(*_JOINING) and not has_left_side:
        if one_formula or first.aligned or not first.is_sign("-"):
            return True
    elif has_left_side or not one_formula:
        return False
    hint = r"end the line before with a comma, or with the sign that joins the two"
    raise Refusal(first.at, "this line could start a statement or go on with one", hint)
