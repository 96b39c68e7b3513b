"""Bessel's J_n at any size, to a relative accuracy."""

import math
from collections.abc import Iterator

import flint
from flint import acb, arb

from ceofdm_sym.numerics.balls.bessel_contour import by_contour
from ceofdm_sym.numerics.balls.tones import size_bits
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import working_precision

# Arb's own series may take about this many more bits before the contour is the faster. Empirical.
_SERIES_BITS = 8_000
# Up to here doubles can trace the contour. Beyond, Hankel's expansion serves every order.
_LARGEST_CONTOUR = 1e25
_RUN = 128


def bessel_j(order: int, z: Exact) -> acb:
    """J_order(z), to about the working precision unless z is very near one of its zeros."""
    bits = flint.ctx.prec
    size = min(abs(complex(z)), 1e300) if size_bits(z) < 990 else 1e300
    # Zeros lie only beyond the order. Between them the values are above 1/|z|.
    floor = arb((1, -bits - size_bits(z))) if size > max(abs(order), 1) else 0
    best = acb(arb(0, arb.pos_inf()))
    for value in _attempts(order, z, size, bits):
        if value.is_finite() and not best.rad() < value.rad():
            best = acb(value.real) if z.is_real else value
        if best.rel_accuracy_bits() >= bits or best.rad() < floor:
            break
    return best


def _attempts(order: int, z: Exact, size: float, bits: int) -> Iterator[acb]:
    """Enclosures by one route after another, the cheapest first."""
    base = bits + size_bits(z) + 2 * order.bit_length() + 16
    lost, affordable = _cancelled_bits(abs(order), size), _SERIES_BITS + 40 * bits
    extras = [0] if lost <= affordable else []
    while extras and extras[-1] <= lost:
        extras.append(min(4 * extras[-1] + bits, math.ceil(lost) + 64))
    # Arb keeps to Hankel's expansion, even where that is useless, until it has 2|z| bits.
    if extras and extras[-1] < 2 * size <= affordable:
        extras.append(math.ceil(2 * size))
    for extra in extras:
        with working_precision(base + extra):
            value = z.acb().bessel_j(order)
        yield value
    if 1 < size < _LARGEST_CONTOUR:
        with working_precision(base):
            value = by_contour(order, z.acb(), bits + 8)
        yield value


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


def _cancelled_bits(order: int, size: float) -> float:
    """About the bits that the better of the power series and Hankel's expansion cancels."""
    series = 1.45 * min(size, size / (order + 1) * size / 2)
    # Hankel's terms fall once they are past the order's square over twice the argument.
    return min(series, order**2 / size) if size > flint.ctx.prec + order else series
