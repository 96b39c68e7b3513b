"""Bringing each of Dirac's impulses to the one place where it has a meaning.

That is as a factor of a term of an integrand. Definitions that hold one are written out, products
are multiplied out, and a sum of impulses is integrated term by term, which is what it means.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeVar, cast

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import children, free_variables, map_children, substitute, unfold
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import evident

N = TypeVar("N", bound=n.Node)

_MAX_TERMS = 64
_HINT = r"multiply it by a signal and integrate; Kronecker's delta is \delta_{m,n} or \delta[n]"


@dataclass(frozen=True)
class _Term:
    """The product of the factors and the impulses, under the sums (whose bodies do not count)."""

    factors: tuple[n.Expr, ...] = ()
    impulses: tuple[n.Impulse, ...] = ()
    sums: tuple[n.Sum, ...] = ()
    negative: bool = False

    def times(self, other: _Term) -> _Term:
        return _Term(
            self.factors + other.factors,
            self.impulses + other.impulses,
            self.sums + other.sums,
            self.negative != other.negative,
        )

    def product(self, impulses: list[n.Impulse]) -> n.Expr:
        value = evident.product([*self.factors, *impulses] or [evident.ONE])
        return n.Negate(value) if self.negative else value


def integrated(node: N, at: int) -> N:
    """The node with every impulse in its place."""
    node = placed(node, at)
    if _is_loose(node):
        raise Refusal(
            at, "an impulse has a meaning only under an integral over its variable", _HINT
        )
    return node


def placed(node: N, at: int) -> N:
    """As `integrated`, but an impulse that no integral takes stays: a definition may hold one."""
    if isinstance(node, n.Use) and _is_loose(node.definition.body):
        values = dict(zip(node.definition.parameters, node.arguments, strict=True))
        return cast(N, placed(substitute(node.definition.body, values), at))
    node = map_children(node, lambda part, _: placed(part, at))
    if isinstance(node, n.Integral) and _is_loose(node.body):
        return cast(N, _integral(node, at))
    return node


def _is_loose(node: n.Node) -> bool:
    return isinstance(node, n.Impulse) or any(
        _is_loose(child)
        for child, is_bound in children(node)
        if not (is_bound and isinstance(node, n.Integral))
    )


def _integral(node: n.Integral, at: int) -> n.Expr:
    variable = node.variable
    inside: list[n.Expr] = []
    apart: list[n.Expr] = []
    for term in _terms(node.body, free_variables(node) | {variable}, at):
        own = [each for each in term.impulses if variable in free_variables(each)]
        others = [each for each in term.impulses if each not in own]
        if len(own) > 1:
            raise Refusal(at, f"a product of two impulses in {variable} has no meaning here")
        if own and not _is_linear(unfold(own[0].argument), variable):
            raise Refusal(at, f"the argument of an impulse must be linear in {variable}")
        if any(variable in free_variables(n.Add((s.lower, s.upper))) for s in term.sums):
            raise Refusal(at, f"the number of these impulses depends on {variable}")
        if not others and not term.sums:
            inside.append(term.product(own))
            continue
        value = evident.product([*others, replace(node, body=term.product(own))])
        for outer in reversed(term.sums):
            value = replace(outer, body=value)
        apart.append(value)
    together = [replace(node, body=evident.total(inside))] if inside else []
    return evident.total([*together, *apart])


def _terms(expr: n.Expr, taken: frozenset[str], at: int) -> list[_Term]:
    """`taken` holds the names that an index must not have once its sum is moved outwards."""
    match expr:
        case n.Impulse(argument) if not _is_loose(argument):
            return [_Term(impulses=(expr,))]
        case _ if not _is_loose(expr):
            return [_Term((expr,))]
        case n.Add(parts):
            return [term for part in parts for term in _terms(part, taken, at)]
        case n.Negate(operand):
            return [_Term(negative=True).times(term) for term in _terms(operand, taken, at)]
        case n.Divide(top, bottom) if not _is_loose(bottom):
            return _terms(n.Multiply((top, n.Divide(evident.ONE, bottom))), taken, at)
        case n.Multiply(factors):
            found = [_Term()]
            for factor in factors:
                taken |= {outer.variable for term in found for outer in term.sums}
                more = _terms(factor, taken, at)
                found = [term.times(other) for term in found for other in more]
                if len(found) > _MAX_TERMS:
                    raise Refusal(at, f"multiplied out, this has more than {_MAX_TERMS} impulses")
            return found
        case n.Call("conj" | "re" | "im" as function, (argument,)):
            return [
                replace(term, factors=(n.Call(function, (term.product([]),)),), negative=False)
                for term in _terms(argument, taken, at)
            ]
        case n.Sum(index, lower, upper, body) if not _is_loose(n.Add((lower, upper))):
            name = evident.fresh(index, taken)
            outer = _Term(sums=(replace(expr, variable=name),))
            body = substitute(body, {index: n.Variable(name)})
            return [outer.times(term) for term in _terms(body, taken | {name}, at)]
    message = "an impulse can only be a factor of the integrand"
    raise Refusal(at, message, "its powers and derivatives, and functions of it, are not supported")


def _is_linear(expr: n.Expr, variable: str) -> bool:
    moving = [child for child, _ in children(expr) if variable in free_variables(child)]
    match expr:
        case n.Multiply() if len(moving) > 1:
            return False
        case n.Divide(_, bottom) if variable in free_variables(bottom):
            return False
        case n.Add() | n.Negate() | n.Multiply() | n.Divide():
            return all(_is_linear(cast(n.Expr, part), variable) for part in moving)
    return not moving
