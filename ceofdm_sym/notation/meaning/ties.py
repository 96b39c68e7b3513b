"""Conditions such as B = L/T, under which one symbol cannot move while another stands still.

A limit, a derivative or an integral in T binds a T of its own, and B would keep the old one. The
author may as well mean B to follow, so such a claim is refused.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.formula.traversal import (
    bound_variable,
    children,
    free_variables,
    unfold,
    walk,
)
from ceofdm_sym.notation.meaning import evident

# Letters that run over the line more often than they name a point of it.
RUNNING_LETTERS = ("t", r"\tau", "u", "f", r"\nu", r"\omega", "x")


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


class Substitution(NamedTuple):
    """Values were put for a name in a formula with the symbols `beside`. No node shows this.

    `fixed` holds the symbols of those values.
    """

    name: str
    beside: frozenset[str]
    fixed: frozenset[str] = frozenset()


def substitution(
    name: str, body: n.Expr, values: Iterable[n.Expr], bound: Iterable[str]
) -> Substitution:
    return Substitution(name, _symbols(body).difference(bound), _symbols(n.Add(tuple(values))))


def conflict(claim: n.Node, scope: Scope, made: Iterable[Substitution]) -> Conflict | None:
    """The first place in the claim where a symbol varies without one that is tied to it."""
    if not scope.conditions:
        return None
    search = _Search(scope)
    found = chain(search.conflicts(claim, frozenset()), map(search.in_substitution, made))
    return next(filter(None, found), None)


def is_tie(condition: n.Condition) -> bool:
    return any(len(tie.symbols) > 1 for tie in _ties(condition))


def _symbols(node: n.Node) -> frozenset[str]:
    """Sequences and functions are marked, since x, x_n and x(t) are different things."""
    families = (_lone(part) for part in walk(node) if isinstance(part, n.Element | n.Sample))
    return free_variables(node).union(filter(None, families))


def _lone(side: n.Expr) -> str | None:
    if isinstance(side, n.Sample):
        return f"{side.name}(…)"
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
                found = _follower(f"{member.name}_n", frozenset(present), self._ties, False)
                return found or self._among_members(member)
            case n.Use(definition):
                present = set(_symbols(definition.body)).difference(definition.parameters)
                for name in sorted(_moved(node, bound)):
                    if found := self._at_points(name, frozenset(present)):
                        return found
            case n.Sum() | n.Product() | n.Integral() | n.Extremum() | n.Derivative() | n.Limit():
                return self._of_binder(node, _symbols(node.body) - bound)
        return None

    def _among_members(self, member: n.Element) -> Conflict | None:
        """Under a_{-k} = a_k, one member cannot move alone."""
        for tie in self._ties:
            members = {p for p in walk(tie.condition) if isinstance(p, n.Element)}
            if sum(each.name == member.name for each in members) > 1:
                return Conflict(plain(member), f"{member.name}_n", tie.condition)
        return None

    def in_substitution(self, made: Substitution) -> Conflict | None:
        return _follower(made.name, made.beside, self._holding(made.name, made.fixed), False)

    def _at_points(self, name: str, present: frozenset[str]) -> Conflict | None:
        """For an index or a parameter. An index moves other indices, but not the N of k = mN."""
        equations = [
            t for t in self._holding(name, frozenset()) if isinstance(t.condition, n.Compare)
        ]
        moved = frozenset(filter(_is_index, present)) if _is_index(name) else present
        return _follower(name, present, self._ties, True) or _follower(
            name, moved, equations, False
        )

    def _holding(self, name: str, fixed: frozenset[str]) -> list[_Tie]:
        """t = T/2 only picks a time, and leaves the letter free for an integral up to T."""

        def picks(others: frozenset[str]) -> bool:
            quantities = all(map(self._is_signed, others)) and others.isdisjoint(RUNNING_LETTERS)
            dummy = name.islower() and not self._is_signed(name)
            return (quantities and dummy) or others <= fixed

        return [t for t in self._ties if t.left != name or not picks(t.symbols - {name})]

    def _of_binder(
        self, node: n.Operator | n.Derivative, present: frozenset[str]
    ) -> Conflict | None:
        name, ties = node.variable, self._ties
        if isinstance(node, n.Sum | n.Product):
            return self._at_points(name, present)
        if isinstance(node, n.Integral | n.Extremum):
            ties = self._holding(name, _symbols(n.Add((node.lower, node.upper))))
        found = _follower(name, present, ties, False)
        return found or (self._pushed(node, present) if isinstance(node, n.Limit) else None)

    def _pushed(self, limit: n.Limit, present: frozenset[str]) -> Conflict | None:
        """Under L ≤ N, L cannot grow for ever; under |τ| ≤ T, T cannot shrink to 0."""
        pushed = [limit.variable]
        for name in pushed:
            for condition in self._scope.conditions:
                ordered = evident.ordering(condition)
                if not ordered or not breaks(name, limit.point, *map(unfold, ordered[:2])):
                    continue
                others = sorted(free_variables(condition).difference(pushed))
                for other in others:
                    found = _follower(other, present - {limit.variable}, self._ties, False)
                    if other in present or found:
                        tied = found.tied if found and other not in present else other
                        return Conflict(limit.variable, tied, condition)
                pushed += others
        return None

    def _is_integer(self, name: str) -> bool:
        return getattr(self._scope.find(name), "kind", None) == "integer"

    def _is_signed(self, name: str) -> bool:
        return bool(getattr(self._scope.find(name), "sign", None))


def _moved(use: n.Use, bound: frozenset[str]) -> frozenset[str]:
    """The parameters that are given anything but the free symbol of their own name."""
    pairs = zip(use.definition.parameters, use.arguments, strict=True)
    return frozenset(name for name, value in pairs if value != n.Variable(name) or name in bound)


def _is_index(name: str) -> bool:
    return evident.is_counter(name) and name.islower()


def breaks(name: str, point: n.Expr, low: n.Expr, high: n.Expr) -> bool:
    """Whether low ≤ high seems to fail on the way to the limit, if all else stands still."""
    rises = 1 in _trends(n.Add((low, n.Negate(high))), name)
    falls = -1 in _trends(n.Add((low, n.Negate(high))), name)
    if point == n.INFINITY:
        return rises
    if point == n.MINUS_INFINITY:
        return falls or (rises and low != n.Variable(name))
    # -T ≤ τ and 0 ≤ T + τ hold on at τ = 0.
    one_sign = not isinstance(low, n.Negate | n.Add) and not isinstance(high, n.Negate | n.Add)
    return point == evident.ZERO and falls and one_sign


def _trends(node: n.Node, name: str) -> set[int]:
    """For each place of the name, 1 if it raises the value and -1 if it lowers it, by its look."""
    match node:
        case n.Variable():
            return {1} if node.name == name else set()
        case n.Negate(operand):
            return {-trend for trend in _trends(operand, name)}
        case n.Divide(top, bottom):
            return _trends(top, name) | _trends(n.Negate(bottom), name)
        case n.Call("abs", (inner,)):
            return set(map(abs, _trends(inner, name)))
    inside = (c for c, bound in children(node) if not (bound and bound_variable(node) == name))
    return {trend for child in inside for trend in _trends(child, name)}
