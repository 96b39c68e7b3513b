"""Cutting a display into statements, at line breaks, commas and wide spaces."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import conditions
from ceofdm_sym.notation.meaning.scripts import refuse_decimal_comma, starts_factor
from ceofdm_sym.notation.typesetting.rows import (
    Item,
    Row,
    Space,
    has_sign,
    split_at,
    without_punctuation,
)

CHAIN_SIGNS = (*v.RELATIONS, r"\approx", ":=")
_JOINING = (*CHAIN_SIGNS, "+", "-", r"\cdot", "/", r"\pm", r"\mp")


@dataclass
class Statement:
    """A chain of relations. `provisos` are the conditions that were stated after it.

    `joint` is what parts it from the statement before; "where" puts a definition first.
    """

    row: Row
    joint: Literal["line", "comma", "and", "where"] = "line"
    provisos: list[Row] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def statements(row: Row, *, one_formula: bool) -> list[Statement]:
    """With `one_formula`, as in multline, a line break alone never starts a new statement."""
    found: list[Statement] = []
    closed = False
    for line in split_at(row, "\\\\"):
        main, proviso = _proviso(line)
        pieces = _pieces(main)
        first = len(found)
        opening = pieces[0] if pieces and pieces[0].joint == "line" else None
        if opening and found and _continues(found[-1].row, opening.row, one_formula, closed):
            _check_not_condition(found[-1], opening.row)
            found[-1].row += pieces.pop(0).row
            first -= 1
        found += pieces
        if proviso and not found:
            raise Refusal(
                proviso[0].at, "this condition follows no statement", "put it in ```given"
            )
        for statement in (found[first:] or found[-1:]) if proviso else ():
            statement.provisos.append(proviso)
        if _states_reason(line):
            for statement in found[first:] or found[-1:]:
                statement.cautions.append(
                    "the relation in the remark is neither checked nor assumed"
                )
        if line:
            closed = bool(proviso) or main != without_punctuation(main)
    return found


def _check_not_condition(last: Statement, line: Row) -> None:
    """After `a = b, m ≠ n`, a line `= c` is hardly meant to go on from n."""
    if last.joint == "comma" and line[0].is_sign(*CHAIN_SIGNS):
        hint = r"write \text{for } before a condition, or start each statement on a new line"
        raise Refusal(line[0].at, "it is unclear which statement this line goes on with", hint)


def _proviso(line: Row) -> tuple[Row, Row]:
    """A line, and the `for …` or `(m ≠ n)` at its end. A remark such as `(by parts)` is dropped."""
    line = _without_remark(_without_number(line))
    last = len(without_punctuation(line)) - 1
    for place, item in enumerate(line):
        marked = item.is_word(*v.CONDITION_WORDS) or item.is_sign(r"\forall")
        if marked and not has_sign(line[place:], (":=",)):
            return line[:place], without_punctuation(line[place:])
    if last > 0 and line[last].is_group("(") and line[last].bare:
        content = line[last].parts[0]
        if conditions.states_something(content) or (content and content[0].is_sign(r"\forall")):
            return line[:last], content
    return line, ()


def _without_number(line: Row) -> Row:
    """An equation number set by hand, as in `… \\qquad (3)`, is not a factor."""
    row = without_punctuation(line)
    if len(row) < 2 or row[-2].is_sign(*_JOINING):
        return line
    last = row[-1]
    if not (last.is_group("(") and last.bare and last.space == Space.WIDE):
        return line
    text = "".join(item.text if item.bare else "^" for item in last.parts[0])
    if re.fullmatch(r"\d[\d.]*", text):
        return row[:-1]
    if re.fullmatch(r"\d[\d.]*[a-z]|[A-Z]\.?\d+", text):
        hint = rf"write \tag{{{text}}}, or \cdot before a factor"
        raise Refusal(last.at, "this could be the number of the equation, or a factor", hint)
    return line


def _states_reason(line: Row) -> bool:
    remarks = (item.parts[0] for item in line if item.is_group("(") and item.parts[0])
    return any(row[0].is_word(*v.REMARK_WORDS) and any(map(_states, row)) for row in remarks)


def _without_remark(line: Row) -> Row:
    for place, item in enumerate(line):
        opening = item.parts[0][:1] if item.is_group("(") else (item,)
        is_remark = any(word.is_word(*v.REMARK_WORDS) for word in opening)
        # A remark must end the line, or it would take part of the formula with it.
        if is_remark and all(map(_may_be_prose, pairwise(line[place:]))):
            return line[:place] + (line[place + 1 :] if item.kind == "group" else ())
    return line


def _may_be_prose(pair: tuple[Item, Item]) -> bool:
    before, item = pair
    if before.is_sign("-"):
        return item.kind == "word"
    return item.kind != "sign" or item.is_sign("-", ",", ".", ";")


def _pieces(line: Row) -> list[Statement]:
    starts: list[tuple[int, Literal["line", "comma", "and", "where"]]] = [(0, "line")]
    stated, ahead = False, sum(map(_states, line))
    for place, item in enumerate(line):
        apart = (
            stated and ahead and item.space == Space.WIDE and not line[place - 1].is_sign(*_JOINING)
        )
        if stated and ahead:
            refuse_decimal_comma(line[place - 1 : place + 2])
        if item.is_word("and", "where", "with"):
            starts.append((place, "and" if item.text == "and" else "where"))
        elif (item.is_sign(",", ";") and stated and ahead) or (apart and starts_factor(item)):
            starts.append((place, "comma"))
        elif apart and item.is_sign("-"):
            hint = "put a comma before a new statement, or remove the space"
            raise Refusal(item.at, "this could start a statement or go on with one", hint)
        stated = _states(item) or (stated and starts[-1][0] != place)
        ahead -= _states(item)
    found = []
    for (start, joint), end in zip(starts, [*(s for s, _ in starts[1:]), len(line)], strict=True):
        marked = joint != "line" and not starts_factor(line[start])
        if row := without_punctuation(line[start + marked : end]):
            found.append(Statement(row, joint))
    return found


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
