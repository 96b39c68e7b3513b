"""A link under one unfolding, as trees in which every name has its meaning."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from typing import TypeVar, cast

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.formula.traversal import bound_variable, children, map_children, substitute
from ceofdm_sym.notation.typesetting.spelling import subscripted
from ceofdm_sym.reviewing.formulas.spelling import Unreadable
from ceofdm_sym.reviewing.names import Name, mentions, name_of, names_in, parts, values_of
from ceofdm_sym.reviewing.unfoldings import Choice

N = TypeVar("N", bound=n.Node)

_LARGEST = 4000


@dataclass(frozen=True)
class Unknown:
    """`written` is its name in the draft."""

    name: Name
    written: str


class Assembly:
    """The definitions that some trees need, each after those that it uses.

    Authors let a name depend on a variable without saying so: after ψ = kd sin θ, an integral over
    θ changes ψ. Each such variable is made a parameter.
    """

    def __init__(self, trees: Iterable[n.Node], choice: Choice) -> None:
        self._choice = choice
        self.guesses: list[str] = []
        self.sources = [self._in_place(tree) for tree in trees]
        self._bodies: dict[Name, n.Expr] = {}
        pending = [name for tree in self.sources for name in sorted(names_in(tree))]
        while pending:
            name = pending.pop(0)
            if name in choice and name not in self._bodies:
                self._bodies[name] = self._in_place(cast(n.Expr, choice[name].body))
                pending += self._needs(name)
        graph = {name: [k for k in self._needs(name) if k in self._bodies] for name in self._bodies}
        self._order = list(TopologicalSorter(graph).static_order())
        self._hidden = self._hidden_parameters()
        self._written: dict[Name, str] = {}
        self.unknowns: list[Unknown] = []
        self._name_all()
        self.definitions: dict[Name, n.Definition] = {}
        for name in self._order:
            fact = choice[name]
            parameters = (*fact.parameters, *self._hidden[name])
            body = self._resolved(self._bodies[name], frozenset(parameters))
            self.definitions[name] = n.Definition(
                self._written[name] + "^2" * fact.squared, parameters, body
            )
        self.trees = [self._resolved(tree, frozenset()) for tree in self.sources]
        self._check_size()

    def _check_size(self) -> None:
        sizes: dict[int, int] = {}

        def size(node: n.Node) -> int:
            below = sum(size(child) for child, _ in children(node))
            return sizes[id(node.definition)] + 2 * below if isinstance(node, n.Use) else 1 + below

        for definition in self.definitions.values():
            sizes[id(definition)] = size(definition.body)
        if sum(map(size, self.trees)) > _LARGEST:
            raise Unreadable("it is too large with its definitions written out")

    @property
    def bodies(self) -> list[tuple[n.Expr, tuple[str, ...]]]:
        """Those of the facts in use, with their parameters."""
        return [(body, self._choice[name].parameters) for name, body in self._bodies.items()]

    def _in_place(self, node: N, bound: frozenset[str] = frozenset()) -> N:
        inner = bound | {bound_variable(node) or ""}
        node = map_children(
            node, lambda part, binds: self._in_place(part, inner if binds else bound)
        )
        name = name_of(node)
        fact = (
            self._choice.get(name) if name and not (name.is_symbol and name.text in bound) else None
        )
        if fact is None or not fact.is_written_in_place:
            return node
        values = dict(zip(fact.parameters, values_of(node), strict=True))
        body = self._in_place(cast(n.Expr, fact.body), frozenset(fact.parameters))
        return cast(N, substitute(body, values))

    def _uses(self, name: Name) -> list[tuple[Name, frozenset[str]]]:
        own = frozenset(self._choice[name].parameters)
        found = mentions(self._bodies[name])
        return [(k, bound | own) for k, bound in found if not (k.is_symbol and k.text in own)]

    def _needs(self, name: Name) -> list[Name]:
        return sorted({needed for needed, _ in self._uses(name)})

    def _hidden_parameters(self) -> dict[Name, tuple[str, ...]]:
        free: dict[Name, set[str]] = {}
        for name in self._order:
            free[name] = set()
            for used, bound in self._uses(name):
                free[name] |= free.get(used, {used.text} if used.is_symbol else set()) - bound
        hidden: defaultdict[Name, set[str]] = defaultdict(set)
        uses = [found for tree in self.sources for found in mentions(tree)]
        for name in reversed(self._order):
            for used, bound in uses:
                hidden[name] |= free[name] & bound if used == name else set()
            uses += [(used, bound | hidden[name]) for used, bound in self._uses(name)]
        return {name: tuple(sorted(hidden[name])) for name in self._order}

    def _name_all(self) -> None:
        """Things that share a letter get different names, if the reader could mix them up."""
        trees = [*self.sources, *self._bodies.values()]
        names = {name for tree in self.sources for name in names_in(tree)}
        names |= {needed for name in self._bodies for needed in self._needs(name)}
        taken = {bound_variable(part) for tree in trees for part, _ in parts(tree)}
        taken |= {letter for name in self._bodies for letter in self._choice[name].parameters}
        sequences: set[str | None] = set()  # x_n can stand beside x, but x(t) cannot
        for name in sorted(names, key=lambda k: (not k.is_symbol, k in self._bodies, k)):
            text = name.text
            is_member = name.indices and not name.arguments and name not in self._bodies
            rivals = sequences if is_member else taken
            if not name.is_symbol or self._hidden.get(name):
                while text in rivals or text.endswith("'"):
                    text = _labelled(text, "seq" if name.indices else "fn")
            rivals.add(text)
            self._written[name] = text
            if name not in self._bodies:
                self.unknowns.append(Unknown(name, text))
            if name.twist:
                argument = "jω" if name.twist == "j" else "e^(jω)"
                self.guesses.append(f"{unicode_name(text)}(ω) stands for {name.shown}({argument})")

    def _resolved(self, node: N, bound: frozenset[str]) -> N:
        if isinstance(node, n.Power) and node.exponent == n.number(2):
            base = self._resolved(node.base, bound)
            if isinstance(base, n.Call) and (name := name_of(node.base)) in self.definitions:
                return cast(N, base.arguments[0])
            return cast(N, replace(node, base=base))
        inner = bound | {bound_variable(node) or ""}
        name = name_of(node)
        node = map_children(
            node, lambda part, binds: self._resolved(part, inner if binds else bound)
        )
        if name is None or (name.is_symbol and name.text in bound):
            return node
        values = values_of(node)
        if name in self.definitions:
            use = n.Use(self.definitions[name], (*values, *map(n.Variable, self._hidden[name])))
            return cast(N, n.Call("sqrt", (use,)) if self._choice[name].squared else use)
        return cast(N, _unknown(name, self._written[name], values))


def _unknown(name: Name, text: str, values: tuple[n.Expr, ...]) -> n.Expr:
    indices, points = values[: name.indices], values[name.indices :]
    if len(indices) > 2 or len(points) > 2 or (indices and points[1:]):
        raise Unreadable(f"{name.shown} is an unknown function of several variables")
    index = n.Pair(*indices) if indices[1:] else next(iter(indices), None)
    if points[1:]:
        factors = zip(factors_of(text), points, strict=True)
        return n.Multiply(tuple(n.Sample(factor, point) for factor, point in factors))
    if points:
        return n.Sample(text, points[0], index)
    return n.Element(text, index) if index else n.Variable(text)


def factors_of(text: str) -> tuple[str, str]:
    """An unknown function of two variables is tried as a product of two functions of one."""
    return _labelled(text, "1st"), _labelled(text, "2nd")


def _labelled(text: str, more: str) -> str:
    start, _, label = text.replace("'", "").partition("_")
    label = label[1:-1] if label.startswith("{") else label
    return subscripted(start, f"{label} {more}" if "\\" in label else label + more)
