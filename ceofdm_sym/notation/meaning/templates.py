"""The right side of an operator's definition, and putting operands into it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeVar, cast

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import (
    avoiding,
    children,
    free_variables,
    map_children,
    substitute,
    walk,
)

N = TypeVar("N", bound=n.Node)


def slot(number: int) -> str:
    """The name of a function parameter in a template. Nobody can type it."""
    return f"#{number}"


def point_of(node: n.Node, name: str) -> n.Expr | None:
    """Where the function or sequence of this name is taken, if the node is that."""
    match node:
        case n.Sample(called, point) | n.Element(called, point) if called == name:
            return point
    return None


def points(body: n.Expr, name: str) -> list[n.Expr]:
    return [point for part in walk(body) if (point := point_of(part, name))]


def filled(body: n.Expr, operands: Sequence[n.Expr], variable: str) -> n.Expr:
    """The body with each operand, an expression in the variable, put for its slot."""
    incoming = frozenset().union(*map(free_variables, operands)) - {variable}
    by_slot = {slot(number): operand for number, operand in enumerate(operands)}
    return _filled(body, by_slot, variable, incoming)


def _filled(node: N, operands: Mapping[str, n.Expr], variable: str, incoming: frozenset[str]) -> N:
    node = map_children(
        avoiding(node, incoming), lambda part, _: _filled(part, operands, variable, incoming)
    )
    for name, operand in operands.items():
        if point := point_of(node, name):
            return cast(N, substitute(operand, {variable: point}))
    return node


def written_variables(node: n.Node) -> frozenset[str]:
    """The free variables that stand in the node itself, and not in a definition that it uses."""
    if isinstance(node, n.Variable):
        return frozenset([node.name])
    bound = getattr(node, "variable", None)
    return frozenset().union(
        *(
            written_variables(c) - {bound} if inside else written_variables(c)
            for c, inside in children(node)
        )
    )


def scales_with(body: n.Expr, name: str) -> bool:
    """Whether a constant factor of the operand is plainly one of the result."""
    match body:
        case n.Add(terms):
            return all(scales_with(term, name) for term in terms)
        case n.Multiply() | n.Negate() | n.Divide() | n.Sum() | n.Integral() | n.Derivative():
            holding = [cast(n.Expr, c) for c, _ in children(body) if points(cast(n.Expr, c), name)]
            main = getattr(body, "body", None) or getattr(body, "numerator", None)
            return (
                len(holding) == 1 and main in (None, holding[0]) and scales_with(holding[0], name)
            )
    return point_of(body, name) is not None


def is_convolution(body: n.Expr, variable: str) -> bool:
    """Whether it is a(u) b(t - u) over all u, which is associative."""
    match body:
        case n.Integral(name, lower, upper, n.Multiply((_, _) as pair)) | n.Sum(
            name, lower, upper, n.Multiply((_, _) as pair)
        ) if (lower, upper) == (n.MINUS_INFINITY, n.INFINITY):
            inner = n.Variable(name)
            taken = {point_of(factor, slot(number)) for factor in pair for number in (0, 1)}
            both = all(points(body, slot(number)) for number in (0, 1))
            return both and taken == {None, inner, n.Add((n.Variable(variable), n.Negate(inner)))}
    return False
