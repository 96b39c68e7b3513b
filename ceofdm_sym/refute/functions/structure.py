"""How a formula depends on one declared function, read off its tree. No definition is in it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, Literal, TypeVar

from ceofdm_sym.evaluate.point import ARGUMENT, MEMBER
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import children, free_variables, map_children, unfold, walk

N = TypeVar("N", bound=n.Node)
# Over the complex numbers, the same after conjugation, or over the reals only.
Linearity = Literal["complex", "conjugate", "real"]

ZERO = n.number(0)
_MIRRORED: dict[Linearity | None, Linearity] = {
    "complex": "conjugate",
    "conjugate": "complex",
    "real": "real",
}


def is_sample(node: n.Node, d: Declaration) -> bool:
    return type(node) is n.Sample and (node.name, node.index is not None) == (d.name, d.sequence)


def samples(node: n.Node, d: Declaration) -> list[Any]:
    return [part for part in walk(node) if is_sample(part, d)]


def rewritten(node: N, change: Callable[[Any], n.Node]) -> N:
    """The tree with `change` applied to each part, inner ones first."""
    changed: Any = change(map_children(node, lambda part, _: rewritten(part, change)))
    return changed  # type: ignore[no-any-return]


def with_formula(node: N, d: Declaration, formula: n.Expr) -> N:
    """The tree with a formula in `ARGUMENT` and `MEMBER` put for the function."""
    definition = n.Definition(d.name, (ARGUMENT.name, MEMBER.name), formula)

    def change(part: Any) -> Any:
        return (
            n.Use(definition, (part.argument, part.index or ZERO)) if is_sample(part, d) else part
        )

    return unfold(rewritten(node, change))


def signed_terms(node: n.Expr, sign: int = 1) -> Iterator[tuple[int, n.Expr]]:
    if isinstance(node, n.Add):
        for term in node.terms:
            yield from signed_terms(term, sign)
    elif isinstance(node, n.Negate):
        yield from signed_terms(node.operand, -sign)
    elif node != ZERO:
        yield sign, node


def total(terms: list[tuple[int, n.Expr]], sign: int = 1) -> n.Expr:
    parts = [term if side == sign else n.Negate(term) for side, term in terms]
    return n.Add(tuple(parts)) if len(parts) > 1 else (*parts, ZERO)[0]


def sides_apart(comparison: n.Compare, d: Declaration) -> tuple[n.Expr, n.Expr]:
    """The terms with the function, moved to the left, and the others, moved to the right."""
    terms = [*signed_terms(comparison.left), *signed_terms(comparison.right, -1)]
    return (
        total([term for term in terms if samples(term[1], d)]),
        total([term for term in terms if not samples(term[1], d)], -1),
    )


def factors(node: n.Expr) -> list[n.Expr]:
    if isinstance(node, n.Multiply):
        return [part for factor in node.factors for part in factors(factor)]
    return [node]


def conjugate(node: n.Expr) -> n.Expr:
    match node:
        case n.Call("conj", (bare,)):
            return bare
    return n.Call("conj", (node,))


def with_moduli(node: N) -> N:
    """The tree with |x|² for each product of x and its conjugate, which shows that it is real."""

    def change(part: Any) -> Any:
        rest = factors(part) if isinstance(part, n.Multiply) else []
        for x in rest:
            if conjugate(x) in rest:
                rest.remove(x)
                rest.remove(conjugate(x))
                square = n.Power(n.Call("abs", (x,)), n.number(2))
                return change(n.Multiply((*rest, square))) if rest else square
        return part

    return rewritten(node, change)


def unit_slope(node: n.Expr, variable: str) -> tuple[int, n.Expr] | None:
    """(a, b) if the formula is written as a·variable + b, with a = ±1."""
    terms = list(signed_terms(node))
    moving = [term for term in terms if variable in free_variables(term[1])]
    if len(moving) != 1 or moving[0][1] != n.Variable(variable):
        return None
    return moving[0][0], total([term for term in terms if term is not moving[0]])


def _operand(node: n.Expr, d: Declaration) -> n.Expr | None:
    """The body of a sum, integral or derivative, if the function is nowhere else in it."""
    if isinstance(node, n.Sum | n.Integral | n.Derivative | n.Limit):
        outside = (part for part, is_bound in children(node) if not is_bound)
        return None if any(samples(part, d) for part in outside) else node.body
    return node.operand if isinstance(node, n.Negate) else None


def degree(node: n.Expr, d: Declaration) -> Fraction | None:
    """p, if a factor c > 0 on the function gives a factor c^p on the formula."""
    if not (found := samples(node, d)):
        return Fraction(0)
    if (operand := _operand(node, d)) is not None:
        return degree(operand, d)
    weighted: list[tuple[n.Expr, Fraction | int]]
    match node:
        case n.Sample():
            return Fraction(1) if found == [node] else None
        case n.Add(terms):
            degrees = {degree(term, d) for term in terms}
            return degrees.pop() if len(degrees) == 1 else None
        case n.Multiply(parts):
            weighted = [(part, 1) for part in parts]
        case n.Divide(above, below):
            weighted = [(above, 1), (below, -1)]
        case n.Power(base, n.Number(exponent)):
            weighted = [(base, exponent)]
        case n.Call("abs" | "re" | "im" | "conj" | "sqrt" as name, (x,)):
            weighted = [(x, Fraction(1, 2) if name == "sqrt" else 1)]
        case _:
            return None
    found = [p * weight for part, weight in weighted if (p := degree(part, d)) is not None]
    return sum(found, Fraction(0)) if len(found) == len(weighted) else None


def linearity(node: n.Expr, d: Declaration) -> Linearity | None:
    """How the formula is linear in the function; None if it is not seen to be."""
    if (operand := _operand(node, d)) is not None:
        return linearity(operand, d)
    match node:
        case n.Sample() if samples(node, d) == [node]:
            return "complex"
        case n.Add(terms):
            kinds = {linearity(term, d) for term in terms}
            return None if None in kinds else kinds.pop() if len(kinds) == 1 else "real"
        case n.Multiply(parts):
            moving = [part for part in parts if samples(part, d)]
            return linearity(moving[0], d) if len(moving) == 1 else None
        case n.Divide(above, below) if not samples(below, d):
            return linearity(above, d)
        case n.Call("conj", (x,)):
            return _MIRRORED.get(linearity(x, d))
        case n.Call("re" | "im", (x,)) if linearity(x, d):
            return "real"
    return None
