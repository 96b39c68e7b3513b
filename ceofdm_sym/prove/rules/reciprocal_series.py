"""Infinite sums of reciprocal powers, plain or alternating."""

from __future__ import annotations

from math import factorial

from sympy import I, Integer, Rational, bernoulli, euler, pi

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    TURN,
    ZERO,
    cos,
    divide,
    exp,
    is_integer,
    multiply,
    power,
    sin,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form, Log, Zeta
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.statements import sum_of
from ceofdm_sym.prove.forms.structure import collect, linear, shape, substitute
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import floor, is_zero, nonnegative
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.closed_sums import bernoulli_polynomial
from ceofdm_sym.prove.rules.derivatives import differentiate
from ceofdm_sym.prove.rules.fractions import partial_fractions
from ceofdm_sym.prove.rules.rebuild import as_body
from ceofdm_sym.prove.rules.sums import summation

NOT_SUMMED = "an infinite sum could not be summed or shown to converge"
_LOG_2 = Log(Integer(2))


def reciprocal_series(context: Context, form: Form, index: Form, lower: Form) -> Form:
    """The sum from the lower limit on of terms (±1)^i / (i + a)^k, for whole or half a."""
    form, waves = _fourier_series(context, form, index, lower)
    results, harmonic = [], []
    for inside, outside in collect(form, index).items():
        found = shape(inside, index)
        poles = [*found.others, *([(index, found.degree)] if found.degree else [])]
        line = linear(poles[0][0], index) if len(poles) == 1 and poles[0][1] < 0 else None
        if line is None or not line[0].is_Rational or found.rate not in (ZERO, pi * I):
            raise GiveUp(NOT_SUMMED)
        order, offset, alternating = -poles[0][1], line[1] / line[0], found.rate is not ZERO
        half = not is_integer(offset)
        # From this index on, i + a runs through 1, 2, 3, ... or through 1/2, 3/2, ...
        start = (HALF if half else ONE) - offset
        if not is_integer(start):
            raise GiveUp(NOT_SUMMED)
        scale = multiply(line[0] ** -order, exp(multiply(found.rate, start)))
        body = as_body(inside, index)
        ends = summation(context, body, lower, start - 1) - summation(
            context, body, start, lower - 1
        )
        results.append(
            multiply(outside, multiply(scale, _standard(order, half, alternating)) + ends)
        )
        if order == 1 and not alternating:
            harmonic.append(multiply(outside, scale))
    # Harmonic tails count only by their finite parts, which is right if their weights cancel.
    if not is_zero(context, total(harmonic)):
        raise GiveUp(NOT_SUMMED)
    if results:
        context.note("zeta values", sum_of(index, form, lower, None), "=", total(results))
    return total(results) + waves


def _fourier_series(context: Context, form: Form, index: Form, lower: Form) -> tuple[Form, Form]:
    """The form less its pairs (e^(jxi) + (-1)^k e^(-jxi)) / i^k, and the sum of those."""
    parts, results = collect(form, index), []
    for inside, outside in parts.items():
        found = shape(inside, index)
        if found.others or found.degree >= 0 or found.rate in (None, ZERO, pi * I):
            continue
        order, turns = -found.degree, divide(found.rate, TURN)
        mirrored = substitute(inside, {index: -index})
        scale, partner = mirrored.as_coeff_Mul()
        paired = vanishes(parts.get(partner, ZERO) - scale * outside)
        if inside.compare(partner) > 0 or not (
            paired and is_real(turns) and nonnegative(context, lower - 1)
        ):
            continue
        pair, place = inside + mirrored, turns - floor(context, turns)
        whole = multiply(-power(TURN, order) / factorial(order), bernoulli_polynomial(order, place))
        if order == 1 and is_zero(context, place):
            whole = ZERO  # every term vanishes at the jump of the sawtooth
        start = summation(context, as_body(pair, index), ONE, lower - 1)
        results.append(multiply(outside, whole - start))
        form -= multiply(outside, pair)
        context.note("Fourier series", sum_of(index, pair, lower, None), "=", whole - start)
    return form, total(results)


def cotangent_series(context: Context, form: Form, index: Form) -> Form | None:
    """The sum over all integers of a rational function defined there, plain or alternating."""
    weights: dict[tuple[Form, Form, int], Form] = {}
    for inside, outside in collect(form, index).items():
        found = partial_fractions(context, inside, index)
        if found.rest is not ONE or found.exponent not in (ZERO, pi * I * index):
            return None
        for (pole, k), weight in found.expansion.items():
            key = (found.exponent, pole, k)
            weights[key] = weights.get(key, ZERO) + multiply(outside, weight)
    shift, results, harmonic = fresh("a"), [], []
    for (exponent, pole, k), weight in weights.items():
        if k >= 0 and is_zero(context, weight):
            continue
        if k >= 0:
            raise GiveUp(NOT_SUMMED)
        # Differentiate the closed form in the shift a of 1/(i + a), then put a = -pole.
        wave = divide(pi * ONE if exponent else multiply(pi, cos(pi * shift)), sin(pi * shift))
        for n in range(1, -k):
            wave = -differentiate(context, wave, shift) / n
        results.append(multiply(weight, substitute(wave, {shift: -pole})))
        harmonic += [weight] if k == -1 and exponent is ZERO else []
    if not is_zero(context, total(harmonic)):
        raise GiveUp(NOT_SUMMED)
    if results:
        context.note("cotangent series", sum_of(index, form, None, None), "=", total(results))
    return total(results)


def _zeta(order: int) -> Form:
    if order % 2:
        return Zeta(Integer(order))
    return abs(bernoulli(order)) * power(2 * pi, order) / (2 * factorial(order))


def _standard(order: int, half: bool, alternating: bool) -> Form:
    """The sum of (±1)^n / x^order over x = n + 1 or n + 1/2, from n = 0."""
    if not alternating:
        if order == 1:
            return 2 * _LOG_2 if half else ZERO
        return (2**order - 1 if half else 1) * _zeta(order)
    if not half:
        return _LOG_2 if order == 1 else (1 - Rational(2, 2**order)) * _zeta(order)
    if order % 2 == 0:
        raise GiveUp(NOT_SUMMED)
    return abs(euler(order - 1)) * power(pi, order) / (2 * factorial(order - 1))
