"""One statement's sides and provisos as trees. A side that cannot be read says why."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import free_variables, map_children
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import conditions
from ceofdm_sym.notation.meaning.expressions import FormulaReader
from ceofdm_sym.notation.meaning.names import Defined, Key, Names
from ceofdm_sym.notation.meaning.size_limits import measure
from ceofdm_sym.notation.typesetting.rows import Item, Row, everything_in
from ceofdm_sym.reviewing.formulas.cutting import Chain
from ceofdm_sym.reviewing.formulas.grouping import with_arguments
from ceofdm_sym.reviewing.formulas.marking import Marker
from ceofdm_sym.reviewing.formulas.operators import Operators, Surroundings
from ceofdm_sym.reviewing.formulas.spelling import Looks, Unreadable, spelt
from ceofdm_sym.reviewing.formulas.usage import Usage
from ceofdm_sym.reviewing.names import Name

T = TypeVar("T")

_INTEGERS = ("i", "j", "m", "n", "N")


@dataclass(frozen=True)
class Side:
    """`tree` is None if it cannot be read, for the reason `fault`."""

    text: str
    line: int
    tree: n.Expr | None = None
    fault: str = ""
    looks: Looks = field(default_factory=Looks)
    guesses: tuple[str, ...] = ()


@dataclass
class Statement:
    """`settings` are values that it puts for symbols, as in X[μ = 0] or "for N = 4"."""

    sides: list[Side]
    relations: list[str]
    provisos: list[n.Condition] = field(default_factory=list)
    settings: list[tuple[str, n.Expr]] = field(default_factory=list)
    has_unread_proviso: bool = False
    defines_operator: bool = False


class SideReader:
    def __init__(self, usage: Usage) -> None:
        self._usage = usage
        self.regions: dict[str, list[Row]] = {}
        self.operators = Operators(usage.frequency)

    def written_out(self, sides: list[Side]) -> list[Side]:
        """The sides of one statement, with no operator left in them."""
        variables = frozenset().union(*(free_variables(side.tree) for side in sides if side.tree))
        found = []
        for side in sides:
            around = Surroundings(variables, list(side.guesses))
            try:
                tree = side.tree and self.operators.written_out(side.tree, around)
                found.append(replace(side, tree=tree, guesses=tuple(around.guesses)))
            except Unreadable as fault:
                found.append(replace(side, tree=None, fault=str(fault)))
        return found

    def statement(self, chain: Chain) -> Statement:
        spellings: dict[int, tuple[Row, Looks]] = {}
        sides = [Side(*stretch) for stretch in chain.sides]
        for place, side in enumerate(sides):
            try:
                spellings[place] = spelt(side.text, self._usage.words)
            except Unreadable as fault:
                sides[place] = replace(side, fault=str(fault))
        marker = Marker(self._usage, (row for row, _ in spellings.values()), self.regions)
        for place, (row, looks) in spellings.items():
            marker.guesses = []
            try:
                tree = _expression(marker, marker.marked(_with_upper_signs(row)))
                sides[place] = replace(
                    sides[place], tree=tree, looks=looks, guesses=(*marker.guesses,)
                )
            except Unreadable as fault:
                sides[place] = replace(sides[place], fault=str(fault))
        found = Statement(sides, list(chain.relations))
        for name, row in marker.settings:
            with suppress(Unreadable):
                found.settings.append((name, _expression(marker, row)))
        for text in chain.provisos:
            try:
                found.provisos += self.conditions(text)
            except Unreadable:
                found.has_unread_proviso = True
        return found

    def conditions(self, text: str) -> list[n.Condition]:
        row = spelt(text.replace(r"\mathbb{N}", r"\mathbb{Z}_{\ge 0}"), self._usage.words)[0]
        marker = Marker(self._usage, [row], self.regions)
        marked = marker.marked(row)
        return _read(marker, lambda reader: conditions.of_proviso(reader, marked))


def _with_upper_signs(row: Row) -> Row:
    """A statement with ± is checked for its upper signs."""
    if not any(item.is_sign(r"\pm", r"\mp") for item in everything_in(row)):
        return row

    def changed(item: Item) -> Item:
        text = {r"\pm": "+", r"\mp": "-"}.get(item.text, item.text)
        sub, sup = (part and _with_upper_signs(part) for part in (item.sub, item.sup))
        return replace(
            item, text=text, parts=tuple(map(_with_upper_signs, item.parts)), sub=sub, sup=sup
        )

    return tuple(map(changed, row))


def _expression(marker: Marker, row: Row) -> n.Expr:
    try:
        return _tidied(_read(marker, lambda reader: reader.expression(row, 0)))
    except Unreadable:
        if (bracketed := with_arguments(row)) == row:
            raise
    marker.guesses.append("where an argument without brackets ends")
    return _tidied(_read(marker, lambda reader: reader.expression(bracketed, 0)))


def _tidied(node: n.Expr) -> n.Expr:
    """Without the factor 1 that was put under a derivative."""
    match node:
        case n.Derivative(body=n.Multiply((one, n.Variable() as symbol))) if one == n.number(1):
            return replace(node, body=symbol)
    return map_children(node, lambda part, _: _tidied(part))


def _read(marker: Marker, read: Callable[[FormulaReader], T]) -> T:
    """A d is taken for a symbol only if it cannot be part of a differential."""
    try:
        try:
            return read(FormulaReader(_names(marker.tokens, marker.symbols - {"d"})))
        except Refusal:
            return read(FormulaReader(_names(marker.tokens, marker.symbols)))
    except Refusal as refusal:
        message = refusal.message
        for token, name in reversed(marker.tokens.items()):
            message = message.replace(token, name.text)
        raise Unreadable(f"not understood: {message}") from None


def _names(tokens: Mapping[str, Name], symbols: set[str]) -> Names:
    names = Names()
    for symbol in symbols:
        kind: Literal["integer", "real"] = "integer" if symbol in _INTEGERS else "real"
        names.meanings[Key(symbol)] = Declaration(symbol, kind)
    names.stems |= symbols & {"i", "j"}
    for token, name in tokens.items():
        meaning = Defined(name.stand_in, 0, {}, squared=False)
        names.measures[id(meaning.definition)] = measure(meaning.definition.body, {}, 0)
        names.set(Key(token, bool(name.indices), bool(name.arguments)), meaning)
    return names
