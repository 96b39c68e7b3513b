"""Finite sums that have a closed form. The range has length 0 or more."""

from math import comb

from flint import fmpq_poly
from sympy import Rational

from ceofdm_sym.prove.forms.algebra import (
    TURN,
    ZERO,
    cancel,
    divide,
    exp,
    generators,
    is_integer,
    multiply,
    power,
    reciprocal,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form, SumOf, depends
from ceofdm_sym.prove.forms.statements import sum_of
from ceofdm_sym.prove.forms.structure import linear, shape
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import is_whole, is_zero, nonnegative, optionally
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.elementary import raised
from ceofdm_sym.prove.rules.open_sums import log_factorial


def progression(
    context: Context, inside: Form, index: Form, lower: Form, upper: Form
) -> Form | None:
    """The sum of i^k r^i, with r = 1 as a case of its own."""
    found = shape(inside, index)
    if found.others or found.degree < 0 or found.rate is None:
        return None
    degree, rate = found.degree, found.rate
    if any(role == "integration" and depends(rate, x) for x, role in context.bound):
        return None  # the integral is easier term by term
    turns = divide(rate, TURN)
    if all(map(is_integer, generators(turns))):
        steady = optionally(context, turns, is_whole)  # far quicker than the sign of a sine
    else:
        steady = optionally(context, cancel(exp(rate)) - 1, is_zero)
    if steady is None:
        return None
    if steady:
        result = _power_sum(degree, upper + 1) - _power_sum(degree, lower)
    else:
        result = geometric_partial(degree, rate, upper + 1) - geometric_partial(degree, rate, lower)
    rule = "power sum" if steady else "geometric sum"
    return context.equated(rule, sum_of(index, inside, lower, upper), result)


def bernoulli_polynomial(degree: int, x: Form) -> Form:
    coefficients = enumerate(fmpq_poly.bernoulli_poly(degree).coeffs())
    return total(Rational(int(c.p), int(c.q)) * power(x, k) for k, c in coefficients)


def _power_sum(degree: int, end: Form) -> Form:
    """F(end), where F(i + 1) - F(i) = i^degree."""
    return bernoulli_polynomial(degree + 1, end) / (degree + 1)


def geometric_partial(degree: int, rate: Form, end: Form) -> Form:
    """F(end), where F(i + 1) - F(i) = i^degree r^i, for r = exp(rate) != 1."""
    ratio = cancel(exp(rate))
    scale = reciprocal(ratio - 1)
    # With F = Q(i) r^i, solve r Q(i + 1) - Q(i) = i^degree from the top coefficient down.
    weights = {degree: scale}
    for k in reversed(range(degree)):
        carried = total(comb(higher, k) * weights[higher] for higher in range(k + 1, degree + 1))
        weights[k] = multiply(-ratio, scale, carried)
    factor = total(multiply(weight, power(end, k)) for k, weight in weights.items())
    return multiply(factor, exp(multiply(rate, end)))


def falling_weights(degree: int) -> list[int]:
    """Stirling's numbers: i^degree as a combination of i (i - 1) ... (i - k + 1)."""
    weights = [1]
    for _ in range(degree):
        weights = [
            a + k * b for k, (a, b) in enumerate(zip([0, *weights], [*weights, 0], strict=True))
        ]
    return weights


def binomial_sum(
    context: Context, inside: Form, index: Form, lower: Form, upper: Form
) -> Form | None:
    """The sum of i^k r^i / (i! (n - i)!) from 0 to n."""
    found = shape(inside, index)
    if lower is not ZERO or found.others or found.degree < 0:
        return None
    if not found.exponent.has(SumOf):
        return None
    within = context.ranging(index, lower, upper, "fixed")
    try:
        with context.attempt():
            both = log_factorial(within, index) + log_factorial(within, upper - index)
    except GiveUp:
        return None
    line = linear(found.exponent + both, index)
    if line is None:
        return None
    ratio, parts = cancel(exp(line[0])), []
    for k, weight in enumerate(falling_weights(found.degree)):
        if weight and nonnegative(context, upper - k):
            scale = exp(line[1] - log_factorial(context, upper - k))
            parts.append(
                multiply(weight * scale, power(ratio, k), raised(context, 1 + ratio, upper - k))
            )
    return context.equated("binomial theorem", sum_of(index, inside, lower, upper), total(parts))
