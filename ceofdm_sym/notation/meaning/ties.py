"""Conditions such as B = L/T, under which one symbol cannot move while another stands still.

A limit, a derivative or an integral in T binds a T of its own, and B would keep the old one. The
author may as well mean B to follow, so such a claim is refused.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.formula.traversal import (
    bound_variable,
    children,
    free_variables,
    sequence_names,
)
from ceofdm_sym.notation.meaning import evident


class Conflict(NamedTuple):
    moving: str
    tied: str
    condition: n.Condition

    @property
    def message(self) -> str:
        tied, moving = unicode_name(self.tied), unicode_name(self.moving)
        return (
            f"the condition {plain(self.condition)} ties {tied} to {moving}, "
            f"so it is unclear whether {tied} stays fixed as {moving} varies"
        )

    @property
    def hint(self) -> str:
        return (
            f"write {self.tied} out in terms of {self.moving}, "
            f"or give the variable another letter to keep {self.tied} fixed"
        )


@dataclass(frozen=True)
class _Tie:
    """`lone` holds the symbols that stand alone on a side, and `left` the one on the left."""

    condition: n.Condition
    symbols: frozenset[str]
    lone: frozenset[str] = frozenset()
    left: str | None = None


def conflict(claim: n.Node, scope: Scope) -> Conflict | None:
    """The first place in the claim where a symbol varies without one that is tied to it."""
    if not scope.conditions:
        return None
    return next(_Search(scope).conflicts(claim, frozenset()), None)


def in_substitution(
    name: str, others: Iterable[str], conditions: Iterable[n.Condition]
) -> Conflict | None:
    """A conflict in putting a value for the name, in a formula that has these other symbols."""
    return _follower(name, frozenset(others), [t for c in conditions for t in _ties(c)], True)


def is_tie(condition: n.Condition) -> bool:
    return any(len(tie.symbols) > 1 for tie in _ties(condition))


def _symbols(node: n.Node) -> frozenset[str]:
    """A sequence is marked, since x and x_n are different things."""
    return free_variables(node) | {f"{name}_n" for name in sequence_names(node)}


def _lone(side: n.Expr) -> str | None:
    if isinstance(side, n.Element):
        return f"{side.name}_n"
    return side.name if isinstance(side, n.Variable) else None


def _ties(condition: n.Condition) -> Iterator[_Tie]:
    match condition:
        case n.Compare(left, "=", right):
            names = [_lone(left), _lone(right)]
            yield _Tie(condition, _symbols(condition), frozenset(filter(None, names)), names[0])
        case n.IsInteger():
            yield _Tie(condition, _symbols(condition))
        case n.All(parts) | n.AnyOf(parts):
            yield from (tie for part in parts for tie in _ties(part))
        case n.ForEvery(variable, body):
            for tie in _ties(body):
                yield _Tie(tie.condition, tie.symbols - {variable}, tie.lone - {variable}, tie.left)


def _follower(
    name: str, present: frozenset[str], ties: list[_Tie], solved: bool
) -> Conflict | None:
    """A present symbol that the ties link to the name; with `solved`, only as its function."""
    reached, pending = {name}, [name]
    while pending:
        current = pending.pop()
        for tie in ties:
            if current not in tie.symbols or (solved and current == tie.left):
                continue
            for other in sorted((tie.lone if solved else tie.symbols) - reached):
                if other in present:
                    return Conflict(name, other, tie.condition)
                reached.add(other)
                pending.append(other)
    return None


class _Search:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._ties = [tie for condition in scope.conditions for tie in _ties(condition)]
        self._entered: set[tuple[int, frozenset[str]]] = set()

    def conflicts(self, node: n.Node, bound: frozenset[str]) -> Iterator[Conflict]:
        if found := self._at(node, bound):
            yield found
        for child, is_bound in children(node):
            yield from self.conflicts(
                child, bound | {bound_variable(node) or ""} if is_bound else bound
            )
        if isinstance(node, n.Use):
            moved = _moved(node, bound)
            if (id(node.definition), moved) not in self._entered:
                self._entered.add((id(node.definition), moved))
                yield from self.conflicts(node.definition.body, moved)

    def _at(self, node: n.Node, bound: frozenset[str]) -> Conflict | None:
        match node:
            case n.MemberDerivative(member, operand):
                # A constraint such as the sum of L squares being 1 does not move L.
                present = {name for name in _symbols(operand) - bound if not self._is_integer(name)}
                return _follower(f"{member.name}_n", frozenset(present), self._ties, False)
            case n.Use(definition):
                present = set(_symbols(definition.body)).difference(definition.parameters)
                for name in sorted(_moved(node, bound)):
                    if found := _follower(name, frozenset(present), self._ties, True):
                        return found
            case n.Sum() | n.Product() | n.Integral() | n.Extremum() | n.Derivative() | n.Limit():
                return self._of_binder(node, _symbols(node.body) - bound)
        return None

    def _of_binder(
        self, node: n.Operator | n.Derivative, present: frozenset[str]
    ) -> Conflict | None:
        name, ties = node.variable, self._ties
        if isinstance(node, n.Integral | n.Extremum):
            # t = T/2 picks a time, and leaves the letter free for an integral up to T.
            ties = [
                t
                for t in ties
                if t.left != name or not all(map(self._is_signed, t.symbols - {name}))
            ]
        found = _follower(name, present, ties, isinstance(node, n.Sum | n.Product))
        return found or (self._pushed(node, present) if isinstance(node, n.Limit) else None)

    def _pushed(self, limit: n.Limit, present: frozenset[str]) -> Conflict | None:
        """Under L ≤ N, L cannot grow for ever; under |τ| ≤ T, T cannot shrink to 0."""
        variable = n.Variable(limit.variable)
        for condition in self._scope.conditions:
            if ordered := evident.ordering(condition):
                low, high = (_unsigned(side) for side in ordered[:2])
                rises = limit.point == n.INFINITY and low == variable
                falls = limit.point in (evident.ZERO, n.MINUS_INFINITY) and high == variable
                others = (free_variables(condition) & present) - {limit.variable}
                if others and (rises or falls):
                    return Conflict(limit.variable, min(others), condition)
        return None

    def _is_integer(self, name: str) -> bool:
        return getattr(self._scope.find(name), "kind", None) == "integer"

    def _is_signed(self, name: str) -> bool:
        return bool(getattr(self._scope.find(name), "sign", None))


def _moved(use: n.Use, bound: frozenset[str]) -> frozenset[str]:
    """The parameters that are given anything but the free symbol of their own name."""
    pairs = zip(use.definition.parameters, use.arguments, strict=True)
    return frozenset(name for name, value in pairs if value != n.Variable(name) or name in bound)


def _unsigned(side: n.Expr) -> n.Expr:
    """x, from |x|, 2x or x/2."""
    match side:
        case (
            n.Call("abs", (inner,)) | n.Multiply((n.Number(), inner)) | n.Divide(inner, n.Number())
        ):
            return _unsigned(inner)
    return side
