"""Sums over the roots of unity of a symbolic order. Each rule gives None where it does not fit."""

from __future__ import annotations

from math import factorial
from typing import NamedTuple

from flint import fmpq_poly
from sympy import I, Rational, pi

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    TURN,
    ZERO,
    cancel,
    divide,
    exp,
    is_integer,
    multiply,
    power,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.statements import sum_of
from ceofdm_sym.prove.forms.structure import collect, polynomial, shape, substitute
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import floor, is_whole, is_zero, known_nonzero, optionally
from ceofdm_sym.prove.reasoning.signs import known_nonnegative
from ceofdm_sym.prove.rules.closed_sums import bernoulli_polynomial, falling_weights
from ceofdm_sym.prove.rules.elementary import raised, square_root
from ceofdm_sym.prove.rules.rebuild import rebuild

_MOST_DUAL_TERMS = 16


def gauss_sum(context: Context, inside: Form, index: Form, lower: Form, upper: Form) -> Form | None:
    """The sum of exp(jπ(a n² + b n)/c) over c indices, for integers with a small and a c + b even.

    Reciprocity makes it a sum of |a| terms. A range that is one term short or long is mended.
    """
    found = shape(inside, index)
    exponent = None if found.others or found.degree else polynomial(found.exponent, index)
    if not exponent or max(exponent) != 2:
        return None
    length = upper - lower + 1
    square, slope = (divide(exponent.get(k, ZERO), pi * I) for k in (2, 1))
    for missing in (0, 1, -1):
        c = length + missing
        a, b = (cancel(multiply(x, c)) for x in (square, slope + 2 * multiply(square, lower)))
        fits = a.is_Integer and 0 < abs(a) <= _MOST_DUAL_TERMS and is_integer(b)
        if (
            fits
            and known_nonnegative(context, c)
            and optionally(context, (a * c + b) / 2, is_whole)
        ):
            break
    else:
        return None
    dual = total(exp(multiply(-pi * I, n * n * c + n * b) / a) for n in range(abs(a)))
    phase = a / abs(a) - divide(power(b, 2), a * c)
    first = substitute(inside, {index: lower})
    result = multiply(
        first, square_root(context, c / abs(a)), exp(multiply(pi * I / 4, phase)), dual
    )
    # The terms have period c: one that is missing equals the one before the first.
    result -= missing * substitute(inside, {index: lower - max(missing, 0)})
    return context.equated("Gauss sum", sum_of(index, inside, lower, upper), result)


class Circle(NamedTuple):
    """scale exp(drift i) (1 - ratio w^i), where w = exp(rate) is a primitive root of unity."""

    scale: Form
    drift: Form
    ratio: Form
    rate: Form
    order: Form
    whole: bool  # the range holds every root; otherwise it lacks that of the index before it

    def at(self, index: Form) -> Form:
        return multiply(self.ratio, exp(multiply(self.rate, index)))


def as_circle(
    context: Context, form: Form, index: Form, length: Form, wanted_rate: Form | None = None
) -> Circle | None:
    """The form as a circle that a range of this length, 0 or more, goes round once."""
    shapes = [(shape(inside, index), c) for inside, c in collect(form, index).items()]
    parts = [(s.rate, c) for s, c in shapes if not (s.others or s.degree or s.rate is None)]
    if not len(parts) == len(shapes) == 2:
        return None
    for (drift, a), (other, b) in (parts, parts[::-1]):
        rate = other - drift
        for order in (length, length + 1) if wanted_rate in (None, rate) else ():
            if cancel(multiply(rate, order)) in (TURN, -TURN) and known_nonzero(context, a):
                return Circle(a, drift, cancel(divide(-b, a)), rate, order, order == length)
    return None


def sum_over_roots(
    context: Context, inside: Form, index: Form, lower: Form, upper: Form
) -> Form | None:
    """The sum of w^(m i) / (1 - r w^i)^n over the N powers of w, or over all but one."""
    found = shape(inside, index)
    if (
        found.degree
        or found.rate is None
        or not found.others
        or any(k > 0 for _, k in found.others)
    ):
        return None
    circle, n, scale, rate = None, 0, ONE, found.rate
    for base, k in found.others:
        # A factor and its conjugate are one circle, if they are read in opposite directions.
        own = as_circle(context, base, index, upper - lower + 1, circle and circle.rate)
        circle = circle or own
        if own is None or circle is None or not vanishes(own.ratio - circle.ratio):
            return None
        n, scale, rate = n - k, multiply(scale, power(own.scale, k)), rate + k * own.drift
    assert circle is not None
    m, order = cancel(divide(rate, circle.rate)), circle.order
    if not is_integer(m):
        return None
    at_pole = not circle.whole and is_zero(context, circle.at(lower - 1) - 1)
    # 1/(1 - x)^n is the sum of P(i) x^i, from any i between 1 - n and 0, since P vanishes there.
    # Only the exponents i = start + t N outlast the sum over the roots.
    least = 1 - n if known_nonzero(context, circle.ratio) else 0
    for start in (-m, order - m):
        if all(known_nonnegative(context, gap) for gap in (start - least, order - 1 - start)):
            break
    else:
        start = -m - multiply(order, floor(context, divide(-m, order)))
    weights = fmpq_poly([1])
    for k in range(1, n):
        weights *= fmpq_poly([k, 1]) / k
    coefficients = [Rational(int(c.p), int(c.q)) for c in weights.coeffs()]
    if at_pole:
        rest = _finite_part(coefficients, start, order) - _finite_part(coefficients, ZERO, ONE)
        result = multiply(exp(multiply(m, circle.rate, lower - 1)), rest)
    else:
        result = _strided_series(context, coefficients, start, order, circle.ratio)
    result = multiply(result, scale)
    if not (circle.whole or at_pole):
        result -= rebuild(context, inside, {index: lower - 1})
    return context.equated("roots of unity", sum_of(index, inside, lower, upper), result)


def _strided_series(
    context: Context, coefficients: list[Form], start: Form, stride: Form, ratio: Form
) -> Form:
    """N times the sum of P(i) r^i over i = start + t N, t >= 0, as a rational function of r.

    r^N is not 1, since no denominator on the circle is 0.
    """
    t, lap = fresh(integer=True), raised(context, ratio, stride)
    weight = total(c * power(start + multiply(stride, t), k) for k, c in enumerate(coefficients))
    parts = (
        multiply(c, stirling * factorial(k) * power(lap, k), power(1 - lap, -k - 1))
        for degree, c in (polynomial(weight, t) or {}).items()
        for k, stirling in enumerate(falling_weights(degree))
    )
    return multiply(stride, raised(context, ratio, start), total(parts))


def _finite_part(coefficients: list[Form], start: Form, stride: Form) -> Form:
    """The constant term of that series at r = e^x, x -> 0, by Bernoulli's generating function."""
    return total(
        -c / (k + 1) * multiply(power(stride, k + 1), bernoulli_polynomial(k + 1, place))
        for place in [divide(start, stride)]
        for k, c in enumerate(coefficients)
    )
