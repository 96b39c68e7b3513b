"""Partial fractions of a term whose denominators are of degree one or two in a variable."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    cancel,
    divide,
    exp,
    monomial,
    multiply,
    power,
    reciprocal,
)
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.forms.structure import polynomial, shape
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import is_zero
from ceofdm_sym.prove.rules.elementary import square_root

# (p, k) stands for (x - p)^k. Nonnegative powers are always about p = 0.
Expansion = dict[tuple[Form, int], Form]


@dataclass(frozen=True)
class Fractions:
    """The term is the expansion times exp(exponent) times the rest."""

    expansion: Expansion
    exponent: Form
    rest: Form

    def joined(self, variable: Form) -> Form:
        parts = (multiply(c, power(variable - p, k)) for (p, k), c in self.expansion.items())
        return multiply(sum(parts, ZERO), exp(self.exponent), self.rest)


def partial_fractions(
    context: Context, inside: Form, variable: Form, *, degree: int = 2
) -> Fractions:
    """The poles are zeros of the term's own denominators, so it is defined wherever the term is."""
    form = shape(inside, variable)
    expansion: Expansion = {(ZERO, form.degree): ONE}
    rest = []
    for base, k in form.others:
        found = polynomial(base, variable) if base.is_Add else None
        if found is None or max(found) > degree:
            rest.append((base, k))
            continue
        leading, poles = _roots(context, found)
        expansion = {key: multiply(c, power(leading, k)) for key, c in expansion.items()}
        for pole in poles * -k:
            expansion = _over(context, expansion, pole)
    return Fractions(expansion, form.exponent, monomial(rest))


def _roots(context: Context, coefficients: dict[int, Form]) -> tuple[Form, list[Form]]:
    c, b, a = (coefficients.get(degree, ZERO) for degree in range(3))
    if not is_zero(context, a):
        root = square_root(context, power(b, 2) - 4 * multiply(a, c))
        return a, [cancel(divide(side * root - b, 2 * a)) for side in (1, -1)]
    return (c, []) if is_zero(context, b) else (b, [cancel(divide(-c, b))])


def _over(context: Context, expansion: Expansion, pole: Form) -> Expansion:
    """The expansion divided by x - pole."""
    result: Expansion = defaultdict(lambda: ZERO)
    for (centre, k), weight in expansion.items():
        if k >= 0:
            # x^k = pole^k + (x - pole) (x^(k-1) + pole x^(k-2) + ...)
            result[pole, -1] += multiply(weight, power(pole, k))
            for lower in range(k):
                result[ZERO, lower] += multiply(weight, power(pole, k - 1 - lower))
        elif is_zero(context, centre - pole):
            result[centre, k - 1] += weight
        else:
            # 1/((x - c)(x - p)) = (1/(x - p) - 1/(x - c))/(p - c), once for each power.
            for order in range(k, 0):
                weight = multiply(weight, reciprocal(pole - centre))
                result[centre, order] -= weight
            result[pole, -1] += weight
    return {key: cancel(weight) for key, weight in result.items()}
