"""A quotient is meant where its denominator is not zero."""

from __future__ import annotations

from collections.abc import Container, Iterator

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import bound_variable, children, free_variables, unfold, walk
from ceofdm_sym.reviewing.names import parts

_MOST = 12


def nonzero(sides: tuple[n.Expr, ...], positive: Container[str]) -> list[n.Condition]:
    """One condition for each divisor that is not plainly different from zero."""
    # Cases that the link itself spells out are there to cover the zeros.
    spelt_out = {part for side in sides for part, _ in parts(side) if isinstance(part, n.Cases)}
    found = dict.fromkeys(
        d for side in sides for d in _divisors(unfold(side), positive, bool(spelt_out))
    )
    return [n.Compare(divisor, "!=", n.number(0)) for divisor in list(found)[:_MOST]]


def some_case(sides: tuple[n.Expr, ...]) -> Iterator[n.Condition]:
    """Authors leave out the points between their cases."""
    for part, bound in (found for side in sides for found in parts(unfold(side))):
        if isinstance(part, n.Cases) and part.branches[-1][1] is not None:
            applies = n.AnyOf(tuple(condition for _, condition in part.branches if condition))
            if free_variables(applies) and not free_variables(applies) & bound:
                yield applies


def _divisors(node: n.Node, positive: Container[str], skip_cases: bool) -> Iterator[n.Expr]:
    match node:
        case n.Cases() if skip_cases:
            return
        case (
            n.Divide(_, divisor) | n.Power(divisor, n.Negate()) | n.Call("log" | "arg", (divisor,))
        ):
            yield from _factors(divisor, positive)
        case n.Call("tan", arguments):
            yield n.Call("cos", arguments)
    variable = bound_variable(node)
    for child, is_bound in children(node):
        for divisor in _divisors(child, positive, skip_cases):
            if (
                not is_bound
                or variable not in free_variables(divisor)
                or (isinstance(node, n.Derivative) and node.point == n.Variable(node.variable))
            ):
                yield divisor
            elif isinstance(node, n.Sum) and not any(map(is_infinite, (node.lower, node.upper))):
                yield n.Product(node.variable, node.lower, node.upper, divisor)


def is_infinite(limit: n.Expr) -> bool:
    return limit in (n.INFINITY, n.MINUS_INFINITY)


def _factors(divisor: n.Expr, positive: Container[str]) -> Iterator[n.Expr]:
    match divisor:
        case n.Multiply(factors):
            for factor in factors:
                yield from _factors(factor, positive)
        case (
            n.Negate(part) | n.Divide(part, _) | n.Power(part, _) | n.Call("sqrt" | "abs", (part,))
        ):
            yield from _factors(part, positive)
        case n.Call("exp" | "factorial" | "cosh"):
            return
        case _ if not _is_positive(divisor, positive):
            if free_variables(divisor) or any(
                isinstance(p, n.Element | n.Sample) for p in walk(divisor)
            ):
                yield divisor


def _is_positive(node: n.Node, positive: Container[str]) -> bool:
    if isinstance(node, n.Variable):
        return node.name in positive
    if isinstance(node, n.Power):
        return isinstance(node.exponent, n.Number) and _is_positive(node.base, positive)
    if isinstance(node, n.Add | n.Multiply | n.Divide):
        return all(_is_positive(child, positive) for child, _ in children(node))
    return isinstance(node, n.Number) or node == n.Constant("pi")
