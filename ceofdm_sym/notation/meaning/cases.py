"""A value that is given by cases."""

from __future__ import annotations

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import evident, multiples
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.typesetting.rows import Item, Row, Space, split_at, without_punctuation

_OTHERWISE = ("otherwise", "else", "elsewhere")


def read(context: Context, group: Item) -> n.Expr:
    branches: list[tuple[n.Expr, n.Condition | None]] = []
    for line in split_at(group.parts[0], "\\\\"):
        cells = [cell for cell in map(without_punctuation, split_at(line, "&")) if cell]
        if not cells:
            continue
        at = cells[0][0].at
        if len(cells) == 1:
            cells = _value_and_condition(cells[0])
        if branches and branches[-1][1] is None:
            raise Refusal(at, "no case can follow 'otherwise'")
        when = tuple(item for cell in cells[1:] for item in cell)
        otherwise = len(when) == 1 and when[0].is_word(*_OTHERWISE)
        value = context.expression(cells[0], at)
        condition = None
        if not otherwise:
            condition = evident.every(multiples.conjuncts(context, when, at, assumed=False))
            multiples.check_value_of_case(value, when, condition, at)
        branches.append((value, condition))
    if not branches:
        raise Refusal(group.at, "these cases are empty")
    return n.Cases(tuple(branches))


def _value_and_condition(line: Row) -> list[Row]:
    for place, item in enumerate(line):
        if item.is_sign(","):
            return [line[:place], line[place + 1 :]]
        if place and (item.is_word(*v.CONDITION_WORDS, *_OTHERWISE) or item.space == Space.WIDE):
            return [line[:place], line[place:]]
    raise Refusal(line[0].at, "this case has no condition", r"add & and one, or \text{otherwise}")
