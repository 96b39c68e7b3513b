"""Integration by parts as a normal form: an integrand as a derivative plus a remainder.

The samples that share one argument are ranked, by order first. A monomial is reduced if its highest
sample f^(n) occurs once and f^(n-1) would still be highest: it is then the leading term of a
derivative. No derivative is a sum of remainders, so integrands that differ by one get the same
remainder. Ranking by order leaves |f^(n)|^2 as it is, and so keeps its sign in view.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    ZERO,
    cancel,
    divide,
    exp,
    monomial,
    multiply,
    power,
    powers,
    total,
)
from ceofdm_sym.prove.forms.atoms import Exp, Form, Log, Root, atoms_in, in_order
from ceofdm_sym.prove.forms.samples import Sampled
from ceofdm_sym.prove.forms.structure import collect, linear

_MOST_ROUNDS = 40


class Parts(NamedTuple):
    """What reducing needs to know of the variable and of the hypotheses."""

    variable: Form
    argument: Form  # a * variable + b, with a != 0
    slope: Callable[[Form], Form]  # the derivative in the variable
    is_nonzero: Callable[[Form], bool] = lambda _: False
    is_positive: Callable[[Form], bool] = lambda _: False
    conjugates_first: bool = False

    def rank(self, sample: Sampled) -> tuple[Any, ...]:
        side = -sample.side if self.conjugates_first else sample.side
        return sample.order, sample.label.name, side, [in_order(i) for i in sample.indices]


def parted(form: Form, parts: Parts) -> tuple[Form, Form]:
    """(antiderivative, remainder) such that the form is the slope of the one plus the other."""
    found = []
    for _ in range(_MOST_ROUNDS):
        monomials = [(x, cancel(weight)) for x, weight in collect(form, parts.variable).items()]
        form = total(multiply(weight, x) for x, weight in monomials)
        step = total(multiply(weight, _leading_antiderivative(x, parts)) for x, weight in monomials)
        if step is ZERO:
            break
        found.append(step)
        form -= parts.slope(step)
    return total(found), form


def _leading_antiderivative(inside: Form, parts: Parts) -> Form:
    """A form whose slope is the monomial plus terms of lower rank, or else 0."""
    group = {a for a in atoms_in(inside) if isinstance(a, Sampled) and a.argument == parts.argument}
    leader = max(group, key=parts.rank, default=None)
    if leader is None or not leader.order:
        return ZERO
    lower = leader.of_order(leader.order - 1)
    line = linear(inside, leader)
    if line is None or any(parts.rank(other) > parts.rank(lower) for other in group - {leader}):
        return ZERO
    rate, _ = linear(parts.argument, parts.variable) or (ONE, ZERO)
    return divide(_antiderivative_in(line[0], lower, parts), rate)


def _antiderivative_in(term: Form, y: Form, parts: Parts) -> Form:
    """Of y^k, y^k sqrt(y) or y^k exp(c y), times what is free of y. Of anything else, 0."""
    coefficient, factors = powers(term)
    degrees = dict(factors)
    degree, roots = degrees.pop(y, 0), degrees.pop(Root(y), 0)
    exponent = total(base.args[0] for base in degrees if isinstance(base, Exp))
    rest = coefficient * monomial(f for f in degrees.items() if not isinstance(f[0], Exp))
    line = linear(exponent, y)
    if line is None or rest.has(y):
        return ZERO
    rate = line[0]
    if rate is ZERO and (degree, roots) == (-1, 0):
        return multiply(rest, exp(exponent), Log(y)) if parts.is_positive(y) else ZERO
    if rate is ZERO:
        return multiply(term, y) / (degree + roots * HALF + 1)
    if roots or degree < 0 or any(isinstance(a, Sampled) for a in atoms_in(rate)):
        return ZERO
    if not parts.is_nonzero(rate):
        return ZERO
    weight, polynomial = divide(ONE, rate), []
    for k in range(degree, -1, -1):
        polynomial.append(multiply(weight, power(y, k)))
        weight = divide(-k * weight, rate)
    return multiply(rest, exp(exponent), total(polynomial))
