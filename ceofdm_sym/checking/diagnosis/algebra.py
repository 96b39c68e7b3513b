"""Small changes to a formula, written the way that a person would write them."""

from fractions import Fraction
from itertools import takewhile

from ceofdm_sym.formula import nodes as n

ZERO, ONE, TWO = n.number(0), n.number(1), n.number(2)
PI, E, J = n.Constant("pi"), n.Constant("e"), n.Constant("j")


def without_minus(node: n.Expr) -> n.Expr | None:
    """The formula without the minus sign that it begins with, if it has one."""
    match node:
        case n.Negate(operand):
            return operand
        case n.Number(value) if value < 0:
            return n.Number(-value)
        case n.Multiply((first, *rest)) if (bare := without_minus(first)) is not None:
            return product(bare, *rest)
        case n.Divide(numerator, denominator) if (bare := without_minus(numerator)) is not None:
            return n.Divide(bare, denominator)
    return None


def negated(node: n.Expr) -> n.Expr:
    return without_minus(node) or n.Negate(node)


def product(*factors: n.Expr) -> n.Expr:
    flat = [part for f in factors for part in (f.factors if isinstance(f, n.Multiply) else [f])]
    kept = tuple(factor for factor in flat if factor != ONE)
    return n.Multiply(kept) if len(kept) > 1 else kept[0] if kept else ONE


def quotient(numerator: n.Expr, denominator: n.Expr) -> n.Expr:
    return numerator if denominator == ONE else n.Divide(numerator, denominator)


def times(factor: n.Expr, node: n.Expr) -> n.Expr:
    """The product, with one minus sign and one fraction in front at most."""
    if (bare := without_minus(factor)) is not None:
        return negated(times(bare, node))
    if (bare := without_minus(node)) is not None:
        return negated(times(factor, bare))
    factors = [*_factors(factor), *_factors(node)]
    small = len(list(takewhile(_is_small, factors)))
    coefficient = Fraction(1)
    above: list[n.Expr] = []
    below: list[n.Expr] = []
    for part in factors[:small]:
        top, bottom = (
            (part.numerator, part.denominator) if isinstance(part, n.Divide) else (part, ONE)
        )
        for power, source, same, other in ((1, top, above, below), (-1, bottom, below, above)):
            for each in _factors(source):
                if isinstance(each, n.Number) and each.value:
                    coefficient *= each.value**power
                elif each in other:
                    other.remove(each)
                else:
                    same.append(each)
    top = product(n.number(coefficient.numerator), *above)
    return product(
        quotient(top, product(n.number(coefficient.denominator), *below)), *factors[small:]
    )


def exact(value: Fraction | int) -> n.Expr:
    value = Fraction(value)
    size = quotient(n.number(abs(value.numerator)), n.number(value.denominator))
    return n.Negate(size) if value < 0 else size


def integer_value(node: n.Expr) -> int | None:
    if isinstance(node, n.Negate) and (inner := integer_value(node.operand)) is not None:
        return -inner
    return int(node.value) if isinstance(node, n.Number) and node.value.denominator == 1 else None


def shifted(node: n.Expr, step: int) -> n.Expr:
    """The formula plus an integer, which joins the integer that it ends with."""
    terms = node.terms if isinstance(node, n.Add) else (node,)
    if (last := integer_value(terms[-1])) is not None:
        terms, step = terms[:-1], step + last
    if step or not terms:
        terms = (*terms, exact(step))
    return n.Add(terms) if len(terms) > 1 else terms[0]


def _factors(node: n.Expr) -> tuple[n.Expr, ...]:
    return node.factors if isinstance(node, n.Multiply) else (node,)


def _is_small(factor: n.Expr) -> bool:
    """Whether it reads well above a fraction bar."""
    base = factor.base if isinstance(factor, n.Power) and factor.base != E else factor
    return isinstance(base, n.Number | n.Constant | n.Variable | n.Negate | n.Divide)
