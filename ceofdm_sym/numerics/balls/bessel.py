"""Bessel's J_n at any size, to a relative accuracy."""

import math
from collections.abc import Callable
from itertools import pairwise

import flint
from flint import acb, arb

from ceofdm_sym.numerics.balls.tails import TooLarge
from ceofdm_sym.numerics.balls.tones import size_bits
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.quadrature import integrate

# Arb's own series cancel about this many bits before the contour is the faster. Empirical.
_SERIES_BITS = 20_000
_RUN = 128


def bessel_j(order: int, z: Exact) -> acb:
    """J_order(z), to about the working precision unless z is very near one of its zeros."""
    bits = flint.ctx.prec
    base = bits + size_bits(z) + 2 * order.bit_length() + 16
    lost = _cancelled_bits(abs(order), z)
    if lost > _SERIES_BITS + 40 * bits:
        if not z.is_real:
            raise TooLarge("a complex argument is too large for this order")
        with working_precision(base):
            value = acb(_schlafli(abs(order), abs(z).arb(), bits))
            return -value if order % 2 and (order < 0) != (z.sign() < 0) else value
    extra = 0
    while True:
        with working_precision(base + extra):
            value = z.acb().bessel_j(order)
        if value.rel_accuracy_bits() >= bits or extra > lost:
            return acb(value.real) if z.is_real else value
        extra = min(4 * extra + bits, math.ceil(lost) + 64)


def bessel_run(orders: range, z: Exact) -> list[acb]:
    """J_n(z) for consecutive n. The recurrence runs towards order 0, where J is dominant."""
    if not orders:
        return []
    if orders[0] < 0:
        mirrored = range(max(1, -orders[-1]), 1 - orders[0])
        values = zip(mirrored, bessel_run(mirrored, z), strict=True)
        return [-x if n % 2 else x for n, x in values][::-1] + bessel_run(range(orders.stop), z)
    run: list[acb] = []
    # A step can widen a ball by 1 + √2 relative to the values, so each stretch starts afresh.
    with working_precision(flint.ctx.prec + 2 * _RUN):
        ratio = 2 / z.acb()
        for count, n in enumerate(reversed(orders)):
            run.append(bessel_j(n, z) if count % _RUN < 2 else (n + 1) * ratio * run[-1] - run[-2])
    return run[::-1]


def _cancelled_bits(order: int, z: Exact) -> float:
    """About the bits that the better of the power series and Hankel's expansion cancels."""
    size = min(abs(complex(z)), 1e300) if size_bits(z) < 990 else 1e300
    series = 1.45 * min(size, size / (order + 1) * size / 2)
    # Hankel's terms fall once they are past the order's square over twice the argument.
    return min(series, order**2 / size) if size > flint.ctx.prec + order else series


def _schlafli(order: int, x: arb, bits: int) -> arb:
    """J_n(x) = Im ∫ exp(x sinh w - nw) dw / π for x > 0, from the real axis to Im w = π.

    Every such path gives the same value. This one runs downhill from the saddle cosh w = n/x.
    """
    ratio = (order / x).mid()
    if ratio >= 1:
        saddle = acb(ratio.acosh().mid())
        path = [saddle]
    else:
        saddle = acb(0, ratio.acos().mid())
        path = [acb(-saddle.imag), saddle]
    path.append(acb(saddle.real + (arb.pi() - saddle.imag) / arb(3).sqrt(), arb.pi()))
    peak = x * saddle.sinh() - order * saddle
    width = 1 / (x + x * ratio).sqrt()
    integrand = _schlafli_integrand(order, x, peak)
    goal = arb(2) ** -bits
    total = sum(
        integrate(integrand, a, b, rel_tol=goal, abs_tol=goal * width) for a, b in pairwise(path)
    )
    return (total * peak.exp()).imag / arb.pi()


def _schlafli_integrand(order: int, x: arb, peak: acb) -> Callable[[acb, bool], acb]:
    def integrand(w: acb, _analytic: bool) -> acb:
        # Taylor's form about the midpoint: x sinh w and nw nearly cancel, and plain ball
        # arithmetic would not see it. The remainder is at most |step|³/6 times x·max|cosh|.
        centre = w.mid()
        step = w - centre
        sinh, cosh = centre.sinh_cosh()
        side = arb(0, x * w.real.cosh() * step.abs_upper() ** 3 / 6)
        exponent = x * sinh - order * centre - peak + acb(side, side)
        return (exponent + step * (x * cosh - order + step * x * sinh / 2)).exp()

    return integrand
