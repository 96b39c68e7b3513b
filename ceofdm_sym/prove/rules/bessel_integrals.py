"""Integrals of a power times Bessel functions. Each rule gives None where it does not fit."""

from __future__ import annotations

from itertools import combinations_with_replacement
from math import factorial
from typing import NamedTuple

from sympy import I, Rational, gamma, pi

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    ZERO,
    divide,
    exp,
    multiply,
    power,
    total,
)
from ceofdm_sym.prove.forms.atoms import Bessel, Form, Log, depends
from ceofdm_sym.prove.forms.structure import collect, imaginary_part, linear, real_part, shape
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import is_zero, nonnegative, optionally, side, sign
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.reasoning.signs import known_nonnegative
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.ansatz import antiderivative
from ceofdm_sym.prove.rules.bessel import in_two_orders
from ceofdm_sym.prove.rules.closed_integrals import Piece, noted
from ceofdm_sym.prove.rules.derivatives import differentiate
from ceofdm_sym.prove.rules.elementary import raised, square_root
from ceofdm_sym.prove.rules.rebuild import rebuild

_DIVERGES = "an improper integral could not be shown to converge"
_MOST_DEGREE = 12


class _Term(NamedTuple):
    """t^degree exp(exponent) times J_order(scale t) for each (order, scale), with scale != 0."""

    degree: Form
    exponent: dict[Form, Form]  # by monomial in t
    factors: list[tuple[Form, Form]]


def _as_term(context: Context, inside: Form, variable: Form) -> _Term | None:
    found, factors = shape(inside, variable), []
    for base, k in found.others:
        line = linear(base.args[1], variable) if k > 0 and isinstance(base, Bessel) else None
        if line is None or line[1] is not ZERO or depends(base.args[0], variable):
            return None
        if optionally(context, line[0], is_zero) is not False:
            return None
        factors += [(base.args[0], line[0])] * k
    if not 1 <= len(factors) <= 2 or abs(found.degree) > _MOST_DEGREE:
        return None
    exponent = collect(found.exponent, variable)
    return _Term(found.degree + exponent.pop(Log(variable), ZERO), exponent, factors)


def _upright(context: Context, order: Form, scale: Form) -> tuple[Form, Form, Form]:
    """(c, n, a) with n >= 0 and a > 0, such that J_order(scale t) = c J_n(a t)."""
    if not is_real(scale):
        raise GiveUp(_DIVERGES)
    flip, mirror = side(context, order), sign(context, scale)
    parity = ONE if flip == mirror else exp(multiply(pi * I, order))
    return parity, flip * order, mirror * scale


def bessel_transform(context: Context, inside: Form, piece: Piece) -> Form | None:
    """The classical integrals over t > 0, or over the whole line as two of those."""
    t, lower, upper = piece[:3]
    if upper is not None or lower not in (None, ZERO):
        return None
    term = _as_term(context, inside, t)
    if term is None or (lower is None and not term.degree.is_Integer):
        return None
    if len(term.factors) == 2:
        rule, half = "Weber-Schafheitlin integral", _of_two
    elif set(term.exponent) <= {t}:
        rule, half = "Laplace transform", _laplace
    else:
        rule, half = "Weber integral", _weber
    result = half(context, term, t)
    if result is not None and lower is None:
        exponent = {x: -c if x == t else c for x, c in term.exponent.items()}
        mirrored = half(
            context, _Term(term.degree, exponent, [(n, -a) for n, a in term.factors]), t
        )
        result = None if mirrored is None else result + (-1) ** term.degree * mirrored
    return None if result is None else noted(context, rule, inside, piece, result)


def _laplace(context: Context, term: _Term, t: Form) -> Form | None:
    """t^k exp(-s t) J_n(a t). For Re s = 0 it is the limit from Re s > 0, by Abel's theorem."""
    if not term.degree.is_Integer:
        return None
    degree, s = int(term.degree), -term.exponent.get(t, ZERO)
    parity, n, a = _upright(context, *term.factors[0])
    decay, square = sign(context, real_part(s)), context.reduce(power(s, 2) + power(a, 2))
    if decay < 0 or (decay == 0 and degree > 0) or not nonnegative(context, n + degree):
        raise GiveUp(_DIVERGES)
    if decay > 0:
        root = square_root(context, square)
    else:
        s = multiply(I, imaginary_part(s))
        square = power(s, 2) + power(a, 2)
        gap = sign(context, square)
        if gap == 0 and degree == 0:
            raise GiveUp(_DIVERGES)  # the wave keeps step with that of J_n, which falls as 1/√t
        root = square_root(context, square) * (sign(context, imaginary_part(s)) if gap < 0 else 1)

    def lowered(order: Form, k: int) -> Form:
        if k == -1:
            return divide(raised(context, divide(root - s, a), order), order)
        return divide(multiply(a, lowered(order - 1, k + 1) + lowered(order + 1, k + 1)), 2 * order)

    if degree < 0:
        return multiply(parity, lowered(n, degree))
    # Bessel's equation gives (s² + a²) G_(k+1) = (2k + 1) s G_k + (n² - k²) G_(k-1).
    ratio = raised(context, divide(root - s, a), n)
    carried, value = multiply(n, ratio), divide(ratio, root)
    for k in range(degree):
        following = divide((2 * k + 1) * multiply(s, value) + carried, square)
        carried, value = multiply(power(n, 2) - (k + 1) ** 2, value), following
    return multiply(parity, value)


def _weber(context: Context, term: _Term, t: Form) -> Form | None:
    """t^(n + 1 + 2i) exp(-p t²) J_n(a t) gives a Gaussian times Laguerre's polynomial L_i^n."""
    if set(term.exponent) != {t**2}:
        return None
    p, (parity, n, a) = -term.exponent[t**2], _upright(context, *term.factors[0])
    i = (term.degree - n - 1) / 2
    if not (i.is_Integer and 0 <= i <= _MOST_DEGREE and sign(context, real_part(p)) > 0):
        return None
    x = divide(power(a, 2), 4 * p)
    laguerre = total(
        multiply(power(-x, m), *(n + k for k in range(m + 1, i + 1)))
        * Rational(factorial(i), factorial(m) * factorial(i - m))
        for m in range(i + 1)
    )
    size = multiply(raised(context, a / 2, n), raised(context, p, -n - i - 1))
    return multiply(parity, size, exp(-x), laguerre) / 2


def _of_two(context: Context, term: _Term, t: Form) -> Form | None:
    """J_m(a t) J_n(a t) / t^k for orders a fixed distance apart, and J_(n+1)(a t) J_n(b t)."""
    (first, m, a), (second, n, b) = (_upright(context, *factor) for factor in term.factors)
    k, distance = -term.degree, m - n
    if term.exponent or not (k.is_Integer and k >= 0 and distance.is_Integer):
        return None
    if not is_zero(context, a - b):
        if k or abs(distance) != 1:
            return None
        (high, fast), (low, slow) = ((m, a), (n, b))[:: int(distance)]
        if sign(context, fast - slow) < 0:
            return ZERO
        return multiply(first, second, raised(context, slow, low), raised(context, fast, -high))
    if not nonnegative(context, m + n - k) or (k == 0 and distance % 2 == 0):
        raise GiveUp(_DIVERGES)
    if k == 0:
        value = (-1) ** (abs(distance) // 2) * HALF
    else:
        # The two arguments are both whole or both half, so this is rational, or that over π.
        weight = gamma(k) / (2**k * gamma((k + 1 + distance) / 2) * gamma((k + 1 - distance) / 2))
        value = multiply(weight, *(power((m + n - k + 1) / 2 + i, -1) for i in range(k)))
    return multiply(first, second, power(a, int(k) - 1), value)


def bessel_antiderivative(context: Context, inside: Form, piece: Piece) -> Form | None:
    """Seeks one among powers times products of neighbouring orders, as in Lommel's integrals."""
    t, lower, upper = piece[:3]
    term = None if lower is None or upper is None else _as_term(context, inside, t)
    if term is None or term.exponent:
        return None
    lowest: dict[Form, Form] = {}
    for order, scale in term.factors:
        step = order - 1 - lowest.setdefault(multiply(scale, t), order - 1)
        if not step.is_Integer:
            return None
        lowest[multiply(scale, t)] += min(step, 0)
    degree = shape(inside, t).degree
    steady = exp(shape(inside, t).exponent)
    if (degree < 0 or steady is not ONE) and not known_nonnegative(context, lower):
        return None
    basis = [Bessel(order + k, x) for x, order in lowest.items() for k in (0, 1)]
    candidates = [
        multiply(steady, power(t, k), *atoms)
        for atoms in combinations_with_replacement(basis, len(term.factors))
        if len({atom.args[1] for atom in atoms}) == len(lowest)
        for k in range(min(degree, -int(steady is not ONE)), degree + 2)
    ]
    within = context.ranging(t, lower, upper, "fixed")

    def slope(form: Form) -> Form:
        return in_two_orders(differentiate(within, form, t), lowest)

    with context.aside():
        found = antiderivative(within, in_two_orders(inside, lowest), t, candidates, slope)
    if found is None:
        return None
    negative = steady is not ONE or any(shape(x, t).degree < 0 for x in collect(found, t))
    if negative and not known_nonnegative(context, lower):
        return None
    at_zero = negative and is_zero(context, lower)
    first = _limit_at_zero(context, found, t) if at_zero else rebuild(context, found, {t: lower})
    result = rebuild(context, found, {t: upper}) - first
    return noted(context, "Bessel recurrence", inside, piece, result)


def _limit_at_zero(context: Context, form: Form, t: Form) -> Form:
    """From above, term by term: J_n(x) starts with (x/2)^n / n!."""
    results = []
    for inside, outside in collect(form, t).items():
        term = _as_term(context, inside, t)
        if term is None:
            raise GiveUp(_DIVERGES)
        factors = [_upright(context, *factor) for factor in term.factors]
        lead = sign(context, real_part(term.degree) + total(n for _, n, _ in factors))
        if lead > 0:
            continue
        if lead < 0 or not all(x.is_Integer for x in (term.degree, *(n for _, n, _ in factors))):
            raise GiveUp(_DIVERGES)
        starts = (multiply(c, power(a / 2, int(n))) / factorial(n) for c, n, a in factors)
        results.append(multiply(outside, *starts))
    return total(results)
