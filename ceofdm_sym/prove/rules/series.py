"""Infinite sums. None is ever left open: a rule sums it, and so shows that it converges."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from itertools import combinations_with_replacement
from math import comb

from sympy import I, Integer, pi

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    TURN,
    ZERO,
    cancel,
    cos,
    divide,
    exp,
    generators,
    is_integer,
    multiply,
    power,
    reciprocal,
    sin,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Bessel, Form, Gbf, IntegralOf, SumOf, depends
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.statements import Described, integral_of, sum_of
from ceofdm_sym.prove.forms.structure import (
    collect,
    linear,
    polynomial,
    real_part,
    shape,
    substitute,
)
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import (
    is_zero,
    known_nonzero,
    nonnegative,
    require_integer,
    require_nonzero,
    sign,
)
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.bessel import (
    as_integral,
    bessel,
    generating_exponent,
    is_entire_and_periodic,
    order_of,
    parameters_of,
)
from ceofdm_sym.prove.rules.closed_sums import falling_weights, geometric_partial
from ceofdm_sym.prove.rules.derivatives import differentiate
from ceofdm_sym.prove.rules.elementary import logarithm, raised, square_root
from ceofdm_sym.prove.rules.integrals import integral
from ceofdm_sym.prove.rules.open_sums import log_factorial
from ceofdm_sym.prove.rules.rebuild import Body, as_body, rebuild
from ceofdm_sym.prove.rules.reciprocal_series import NOT_SUMMED, cotangent_series, reciprocal_series
from ceofdm_sym.prove.rules.sums import FiniteSum, in_partial_fractions, pull_out_sum, summation

_LARGEST_STRIDE = 64


@releasing_symbols()
def series(
    context: Context, body: Body, lower: Form | None, upper: Form | None, hint: str = ""
) -> Form:
    """The sum between limits of which None is infinite."""
    lower, upper = (x if x is None else require_integer(context, x) for x in (lower, upper))
    whole = _Series(body, fresh(hint, integer=True))
    try:
        # The generating function needs the index in exponents, so keep integrals open at first.
        with context.attempt():
            return whole.over(context.lazy_in(whole.index), lower, upper)
    except GiveUp:
        return whole.over(
            replace(context, two_sided=context.two_sided | {whole.index}), lower, upper
        )


class _Series(FiniteSum):
    def close(self, context: Context, form: Form, lower: Form | None, upper: Form | None) -> Form:
        index = self.index
        if lower is not None and upper is not None:
            return super().close(context, form, lower, upper)
        if upper is not None:
            return self.close(context, substitute(form, {index: -index}), -upper, None)
        parts = collect(form, index)
        decaying = total(multiply(c, part) for part, c in parts.items() if _leader(part, index))
        rest = form - decaying
        if lower is None:
            both = cotangent_series(context, rest, index)
            if both is None:
                both = _upward(context, rest, index, ZERO) + self.close(context, rest, None, -ONE)
            result = _bilateral(context, decaying, index) + both
        else:
            result = _half_bilateral(context, decaying, index, lower) + _upward(
                context, rest, index, lower
            )
        return result


def _leader(inside: Form, index: Form) -> Form | None:
    """A Fourier coefficient of an entire function, whose order runs with the index."""
    found: list[tuple[bool, int, int, Form]] = []
    for base, k in shape(inside, index).others:
        slope = _stride(base, index) if k > 0 else ZERO
        size = int(abs(slope)) if slope.is_Integer else _LARGEST_STRIDE
        if slope is not ZERO and is_integer(slope) and size <= _LARGEST_STRIDE:
            found.append((isinstance(base, IntegralOf), size, len(found), base))
    return min(found)[-1] if found else None


@lru_cache(CACHE_SIZE)
@releasing_symbols()
def _stride(atom: Form, index: Form) -> Form:
    """By how much the order of such a coefficient grows with the index; 0 for anything else."""
    if isinstance(atom, Bessel | Gbf) and not any(depends(p, index) for p in parameters_of(atom)):
        return (linear(order_of(atom), index) or (ZERO, ZERO))[0]
    if isinstance(atom, IntegralOf):
        point, body = atom.opened()
        found = shape(next(iter(collect(body, index))), index)
        if len(terms(body)) == 1 and not (found.others or found.degree or found.rate is None):
            slope = divide(found.rate, -pi * I * point)
            if is_integer(slope) and is_entire_and_periodic(body, point):
                return slope
    return ZERO


def _half_bilateral(context: Context, form: Form, index: Form, lower: Form) -> Form:
    """If f(i) = f(c - i), the sum over all i is twice this one, and the terms between the two."""
    if form is ZERO:
        return ZERO
    body, anywhere = as_body(form, index), context.lazy_in(index).binding(index, "fixed")
    here = body(anywhere, index)
    orders = (order_of(atom) for atom in generators(form) if isinstance(atom, Bessel | Gbf))
    zeros = [
        -line[1] / line[0]
        for x in orders
        if (line := linear(x, index)) and line[0].is_Integer and line[0]
    ]
    centres = (ZERO, -ONE, ONE, *(a + b for a, b in combinations_with_replacement(zeros, 2)))
    for centre in filter(is_integer, dict.fromkeys(centres)):
        with context.aside() as notes:
            symmetric = vanishes(here - body(anywhere, centre - index))
        if symmetric:
            context.trace.notes.extend(notes)
            between = summation(context, body, centre - lower + 1, lower - 1)
            twice = summation(context, body, lower, centre - lower)
            result = (_bilateral(context, here, index) - between + twice) / 2
            return context.equated("symmetry", sum_of(index, form, lower, None), result)
    raise GiveUp(NOT_SUMMED)


def _bilateral(context: Context, form: Form, index: Form) -> Form:
    return total(
        multiply(outside, _bessel_series(context, inside, index))
        for inside, outside in collect(form, index).items()
    )


def _bessel_series(context: Context, inside: Form, index: Form) -> Form:
    leader = _leader(inside, index)
    if leader is None:
        raise GiveUp(NOT_SUMMED)
    rest = inside / leader
    found = shape(rest, index)
    if found.degree < 0 or found.rate is None or any(k < 0 for _, k in found.others):
        raise GiveUp(NOT_SUMMED)
    whole = sum_of(index, inside, None, None)
    if not found.others:
        result = _by_generating_function(context, leader, index, found.degree, found.rate)
        return context.equated("generating function", whole, result)
    other = found.others[0][0]
    if isinstance(other, Bessel | Gbf) and not any(depends(p, index) for p in parameters_of(other)):
        opened = as_integral(context.binding(index, "fixed"), other)
        return _bilateral(context, multiply(inside / other, opened), index)
    if isinstance(other, IntegralOf):
        # The integrand is bounded by an exponential in the index, or the inner sum gives up.
        variable, integrand = other.opened()
        form = multiply(inside / other, integrand)
        term = sum_of(index, form, None, None)
        exchanged = integral_of(variable, term, -ONE, ONE)
        context.note("exchange series and integral", whole, "=", exchanged)
        return integral(context, _inner_series(form, index, variable), -ONE, ONE)
    if pulled := pull_out_sum(inside, index):
        inner, form, start, end = pulled
        term = sum_of(index, form, None, None)
        context.note("exchange sums", whole, "=", sum_of(inner, term, start, end))
        return summation(context, _inner_series(form, index, inner), start, end)
    raise GiveUp(NOT_SUMMED)


def _inner_series(form: Form, index: Form, outer: Form) -> Body:
    def reduce(within: Context, at: Form) -> Form:
        return _bilateral(within, substitute(form, {outer: at}), index)

    return Described(reduce, outer, sum_of(index, form, None, None))


def _by_generating_function(
    context: Context, leader: Form, index: Form, degree: int, rate: Form
) -> Form:
    """The sum of i^degree exp(rate i) c_(a i + b), as a sum over every order m = a i + b."""
    slope = _stride(leader, index)
    direction = sign(context, slope)
    if direction == 0:
        raise GiveUp(NOT_SUMMED)
    moment = _moment_of_integral if isinstance(leader, IntegralOf) else _moment_of_bessel

    def at_root(within: Context, step: Form) -> Form:
        return moment(within, leader, index, degree, divide(rate + multiply(step, TURN), slope))

    # Averaging over roots of unity keeps the orders that are b modulo a.
    if slope.is_Integer:
        whole = total(at_root(context, Integer(step)) for step in range(abs(slope)))
    else:
        whole = summation(context, at_root, ZERO, direction * slope - 1)
    return direction * multiply(whole, power(slope, -degree - 1))


def _moment_of_bessel(context: Context, atom: Form, index: Form, degree: int, log_q: Form) -> Form:
    """The sum of m^degree J_(m + b) q^m, where b is the order at index 0."""
    offset = substitute(order_of(atom), {index: ZERO})
    logs = [generating_exponent(context, atom, log_q, k) for k in range(degree + 1)]
    logs[0] -= multiply(offset, log_q)
    logs[1:2] = [first - offset for first in logs[1:2]]
    # moments[k] times exp(logs[0]) is the k-th derivative in log q, by Leibniz's rule.
    moments = [ONE]
    for k in range(degree):
        moments.append(
            total(comb(k, i) * multiply(logs[i + 1], moments[k - i]) for i in range(k + 1))
        )
    return multiply(moments[-1], exp(logs[0]))


@releasing_symbols()
def _moment_of_integral(
    context: Context, atom: Form, index: Form, degree: int, log_q: Form
) -> Form:
    """The same for the integral of f(u) exp(-jπmu): an entire f equals its Fourier series."""
    point, body = atom.opened()
    form = 2 * substitute(body, {index: ZERO})
    for _ in range(degree):
        form = divide(differentiate(context.binding(point, "fixed"), form, point), pi * I)
    return rebuild(context, form, {point: divide(log_q, pi * I)})


def _upward(context: Context, form: Form, index: Form, lower: Form) -> Form:
    """The sum from the lower limit on, of terms with no Bessel function."""
    results, reciprocals = [], []
    for inside, outside in collect(form, index).items():
        if (closed := _bessel_power_series(context, inside, index, lower)) is not None:
            results.append(multiply(outside, closed))
            form -= multiply(outside, inside)
    apart = in_partial_fractions(context, form, index, lower, None)
    for inside, outside in collect(apart, index).items():
        found = shape(inside, index)
        if (found.degree, found.others) == (-1, ()) and found.rate and real_part(found.rate):
            results.append(multiply(outside, _logarithmic_series(context, inside, index, lower)))
        elif found.others or found.degree < 0:
            reciprocals.append(multiply(outside, inside))
        elif found.rate is None:
            results.append(multiply(outside, _exponential_series(context, inside, index, lower)))
        elif sign(context, real_part(found.rate)) < 0:
            closed = -geometric_partial(found.degree, found.rate, lower)
            context.note("geometric series", sum_of(index, inside, lower, None), "=", closed)
            results.append(multiply(outside, closed))
        elif not is_zero(context, outside):
            raise GiveUp(NOT_SUMMED)
    return total(results) + reciprocal_series(context, total(reciprocals), index, lower)


def _logarithmic_series(context: Context, inside: Form, index: Form, lower: Form) -> Form:
    rate = shape(inside, index).rate
    if sign(context, real_part(rate)) >= 0 or not nonnegative(context, lower - 1):
        raise GiveUp(NOT_SUMMED)
    result = -logarithm(context, 1 - cancel(exp(rate))) - summation(
        context, as_body(inside, index), ONE, lower - 1
    )
    return context.equated("logarithmic series", sum_of(index, inside, lower, None), result)


def _exponential_series(context: Context, inside: Form, index: Form, lower: Form) -> Form:
    found = shape(inside, index)
    if not found.exponent.has(SumOf) or not nonnegative(context, lower):
        raise GiveUp(NOT_SUMMED)
    line = linear(
        found.exponent + log_factorial(context.ranging(index, ZERO, None, "fixed"), index), index
    )
    if line is None:
        raise GiveUp(NOT_SUMMED)
    ratio = cancel(exp(line[0]))
    weight = total(c * power(ratio, k) for k, c in enumerate(falling_weights(found.degree)))
    result = multiply(weight, exp(line[1] + ratio)) - summation(
        context, as_body(inside, index), ZERO, lower - 1
    )
    return context.equated("exponential series", sum_of(index, inside, lower, None), result)


def _bessel_power_series(context: Context, inside: Form, index: Form, lower: Form) -> Form | None:
    """Terms whose ratio is -w²/((m + 1)(m + b)) at the m-th: J_(b-1)(2w), cos 2w or sin 2w."""
    if not shape(inside, index).exponent.has(SumOf):
        return None
    body, within = as_body(inside, index), context.ranging(index, ONE, None, "fixed")
    with context.aside():
        try:
            terms_at = [(within, index), (within, index + 1), (context, ZERO), (context, ONE)]
            values = [require_nonzero(c, body(c, lower + m)) for c, m in terms_at]
        except GiveUp:
            return None
    later, first = divide(*values[:2]), divide(*values[2:])
    below = polynomial(cancel(divide(later, index + 1)), index)
    if not below or max(below) != 1 or not vanishes(below.get(0, ZERO) - first):
        return None
    if not known_nonzero(context, below[1]):
        return None
    b, w = cancel(divide(below.get(0, ZERO), below[1])), square_root(context, -reciprocal(below[1]))
    if b in (HALF, 3 * HALF):
        value = cos(2 * w) if b == HALF else divide(sin(2 * w), 2 * w)
    elif is_integer(b) and nonnegative(context, b - 1):
        scale = multiply(exp(log_factorial(context, b - 1)), raised(context, w, 1 - b))
        value = multiply(scale, bessel(context, b - 1, 2 * w))
    else:
        return None
    result = multiply(body(context, lower), value)
    return context.equated("Bessel series", sum_of(index, inside, lower, None), result)
