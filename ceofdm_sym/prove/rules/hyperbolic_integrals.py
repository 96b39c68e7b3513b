"""Integrals of rational functions of a real exponential y = exp(c t), such as powers of sech t."""

from __future__ import annotations

from functools import reduce
from math import factorial
from typing import NamedTuple

from sympy import Rational, bernoulli, gcd, pi

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    cancel,
    divide,
    exp,
    fraction,
    has_denominator,
    multiply,
    power,
    product_of,
    sin,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form, IntegralOf, depends
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.structure import (
    collect,
    imaginary_part,
    real_part,
    shape,
    substitute,
)
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import is_whole, is_zero, known_nonzero, sign
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.closed_integrals import Integrate, Piece, noted
from ceofdm_sym.prove.rules.derivatives import differentiate
from ceofdm_sym.prove.rules.elementary import logarithm
from ceofdm_sym.prove.rules.fractions import partial_fractions
from ceofdm_sym.prove.rules.rebuild import as_body

_DIVERGES = "an improper integral could not be shown to converge"


class _Quotient(NamedTuple):
    """The sum of weight t^k y^x over (weight, k, x), times 1/Q(y), where y = exp(rate t).

    The rate is positive. Q has this degree, no zero at 0, and factors of degree one or two.
    """

    rate: Form
    y: Form
    above: list[tuple[Form, int, Form]]
    reciprocal: Form
    degree: int


def hyperbolic_integral(
    context: Context, form: Form, piece: Piece, integrate: Integrate
) -> Form | None:
    """Takes the integrand whole, since its terms may diverge one by one."""
    found = _as_quotient(context, form, piece.variable) if has_denominator(form) else None
    if found is None:
        return None
    if piece.lower is None and piece.upper is None:
        parts = (multiply(c, _mellin(context, found, k, x)) for c, k, x in found.above)
        return noted(context, "beta integral", form, piece, total(parts))
    if any(k or not x.is_Integer for _, k, x in found.above):
        return None
    above = total(multiply(c, power(found.y, int(x) - 1)) for c, _, x in found.above)
    body = as_body(divide(multiply(above, found.reciprocal), found.rate), found.y)
    lower = ZERO if piece.lower is None else exp(multiply(found.rate, piece.lower))
    upper = None if piece.upper is None else exp(multiply(found.rate, piece.upper))
    try:
        with context.attempt():
            result = integrate(context, body, lower, upper)
            if result.has(IntegralOf):
                raise GiveUp("nothing is gained")
    except GiveUp:
        return None
    return noted(context, "change of variable", form, piece, result)


def _as_quotient(context: Context, form: Form, t: Form) -> _Quotient | None:
    def waves(part: Form) -> list[tuple[Form, int, Form]] | None:
        shapes = [(c, shape(inside, t)) for inside, c in collect(part, t).items()]
        plain = not any(s.others or s.degree < 0 or s.rate is None for _, s in shapes)
        return [(c, s.degree, s.rate) for c, s in shapes] if plain else None

    shapes = [shape(inside, t) for inside in collect(form, t)]
    bases = {base for s in shapes for base, _ in s.others}
    if not bases or not all(base.is_Add and _is_real_sum(waves(base)) for base in bases):
        return None
    numerator, below = fraction(form)
    fixed = product_of(ONE, ((base, -k) for base, k in below if not depends(base, t)))
    sums = [(waves(base) or [], k) for base, k in below if depends(base, t)]
    above = waves(multiply(numerator, fixed))
    if above is None or not all(_is_real_sum(parts) for parts, _ in sums):
        return None
    unit = sums[0][0][1][2] - sums[0][0][0][2]
    if not known_nonzero(context, unit):
        return None
    steps = [[cancel(divide(r - parts[0][2], unit)) for _, _, r in parts] for parts, _ in sums]
    if not all(step.is_Rational for some in steps for step in some):
        return None
    stride = sign(context, unit) * reduce(gcd, (step for some in steps for step in some))
    rate, y, reciprocal, degree, drift = stride * unit, fresh("y"), ONE, 0, ZERO
    for (parts, k), some in zip(sums, steps, strict=True):
        places = [int(step / stride) for step in some]
        low, high = min(places), max(places)
        ends = (parts[places.index(place)][0] for place in (low, high))
        if high - low > 2 or not all(known_nonzero(context, end) for end in ends):
            return None
        factor = total(
            multiply(c, power(y, n - low)) for (c, _, _), n in zip(parts, places, strict=True)
        )
        reciprocal = multiply(reciprocal, power(factor, -k))
        degree, drift = degree + k * (high - low), drift + k * parts[places.index(low)][2]
    powers_of_y = [(c, k, cancel(divide(r - drift, rate))) for c, k, r in above]
    return _Quotient(rate, y, powers_of_y, reciprocal, degree)


def _is_real_sum(parts: list[tuple[Form, int, Form]] | None) -> bool:
    return parts is not None and len(parts) > 1 and all(not k and is_real(r) for _, k, r in parts)


def _mellin(context: Context, found: _Quotient, k: int, x: Form) -> Form:
    """The integral of t^k y^x / Q(y) over the line: the k-th derivative in x of that with k = 0.

    Each partial fraction gives a beta function. Where one of them diverges, or has a pole at a
    whole x, their sum is still the analytic function that the whole integral is.
    """
    if any(sign(context, gap) <= 0 for gap in (real_part(x), found.degree - real_part(x))):
        raise GiveUp(_DIVERGES)
    shift, parts = fresh(), []
    for inside, outside in collect(found.reciprocal, found.y).items():
        for (pole, n), weight in partial_fractions(context, inside, found.y).expansion.items():
            if is_zero(context, imaginary_part(pole)) and sign(context, real_part(pole)) >= 0:
                raise GiveUp(_DIVERGES)
            size = exp(multiply(x + shift + n, logarithm(context, -pole)))
            parts.append(
                multiply(outside, weight, size, *(1 - (x + shift) / i for i in range(1, -n)))
            )

    def taylor(form: Form, order: int) -> Form:
        for _ in range(order):
            form = differentiate(context, form, shift)
        return substitute(form, {shift: ZERO}) / factorial(order)

    if is_zero(context, imaginary_part(x)) and is_whole(context, real_part(x)):
        # π/sin(π(x + ε)) is (-1)^x/ε times a series in (πε)².
        value = total(
            abs((2**i - 2) * bernoulli(i))
            * Rational(1, factorial(i))
            * multiply(power(pi, i), taylor(total(parts), k + 1 - i))
            for i in range(0, k + 2, 2)
        )
        value = multiply(value, sin(multiply(pi, x) + pi / 2))
    else:
        value = taylor(divide(multiply(pi, total(parts)), sin(multiply(pi, x + shift))), k)
    return factorial(k) * multiply(value, power(found.rate, -k - 1))
