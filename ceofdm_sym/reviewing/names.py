"""A document's names, and how they stand in a tree before they have a meaning.

A symbol is a `Variable`. A sequence or function is a `Use` of a stand-in definition with no body.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.formula.traversal import bound_variable, children

# The variables that signals and spectra are functions of, in the order of preference.
TIMES = ("t", "n", "k", r"\tau", "x", "m")
FREQUENCIES = (r"\omega", "f", r"\Omega", r"\nu", r"\xi", "k", "F", "u")
INDEX_LETTERS = frozenset(["i", "j", "k", "l", "m", "n", "p", "q", r"\ell"])


class Name(NamedTuple):
    """`x`, `x_n` (or `x[n]`), `x(t)` and `x_n(t)` differ. X(jω) is X of ω with the `twist` "j"."""

    text: str
    indices: int = 0
    arguments: int = 0
    twist: str = ""

    @property
    def is_symbol(self) -> bool:
        return not (self.indices or self.arguments)

    @property
    def shown(self) -> str:
        return unicode_name(self.text)

    @property
    def stand_in(self) -> n.Definition:
        places = tuple(map(str, range(self.indices + self.arguments)))
        return n.Definition(f"{self.text}|{self.twist}", places, n.number(0), self.indices)

    def at(self, *values: n.Expr) -> n.Expr:
        return n.Variable(self.text) if self.is_symbol else n.Use(self.stand_in, values)


def name_of(node: n.Node) -> Name | None:
    """The name that the node is a mention of."""
    if isinstance(node, n.Variable):
        return Name(node.name)
    if isinstance(node, n.Use):
        text, _, twist = node.definition.name.rpartition("|")
        indices = node.definition.subscripts
        return Name(text, indices, len(node.arguments) - indices, twist)
    return None


def values_of(node: n.Node) -> tuple[n.Expr, ...]:
    return node.arguments if isinstance(node, n.Use) else ()


def parts(
    node: n.Node, bound: frozenset[str] = frozenset()
) -> Iterator[tuple[n.Node, frozenset[str]]]:
    """The node and all below it, each with the variables that are bound there."""
    yield node, bound
    variable = bound_variable(node)
    for child, is_bound in children(node):
        yield from parts(child, bound | {variable} if is_bound and variable else bound)


def mentions(node: n.Node) -> Iterator[tuple[Name, frozenset[str]]]:
    """Each free name, with the variables that are bound where it stands."""
    for part, bound in parts(node):
        if (name := name_of(part)) and not (name.is_symbol and name.text in bound):
            yield name, bound


def names_in(node: n.Node) -> frozenset[Name]:
    return frozenset(name for name, _ in mentions(node))
