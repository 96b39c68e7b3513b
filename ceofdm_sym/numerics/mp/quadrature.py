"""Gauss–Legendre quadrature of an entire function, on panels chosen by a proven bound.

A rule that watches its own convergence can be fooled by an oscillation that it never resolves.
Here the number of panels follows from the growth of the integrand off the real axis, before a
single sample is taken.
"""

import math
from collections.abc import Callable
from functools import lru_cache

from ceofdm_sym.errors import PrecisionError

MAX_NODES = 2_000_000


def mean_value(
    integrand: Callable[[int], tuple[int, int]],
    growth: Callable[[float], float],
    *,
    length: float,
    bits: int,
    prec: int,
) -> tuple[int, int]:
    """The mean of a function over an interval of the given length, to within 2^-bits.

    The integrand takes the position in the interval, from -1 to 1, and returns a real and an
    imaginary part; all three are integers scaled by 2^prec, like the result. `growth(y)` bounds
    the logarithm of its modulus within distance y of the real axis, in the units of `length`.
    """
    points = 16 * min(max(bits // 32, 1), 24)
    panels = length / _widest_panel(growth, points, bits)
    if not panels * points <= MAX_NODES:
        raise PrecisionError(
            f"the integrand oscillates too fast for quadrature: it needs more than {MAX_NODES:,} "
            'nodes; use method="series"'
        )
    panels = max(math.ceil(panels), 1)
    rule = _legendre_rule(points, prec)
    real = imag = 0
    for centre in range(1 - panels, panels, 2):
        for node, weight in rule:
            re, im = integrand(((centre << prec) + node) // panels)
            real += weight * re
            imag += weight * im
    return real // (2 * panels) >> prec, imag // (2 * panels) >> prec


def _widest_panel(growth: Callable[[float], float], points: int, bits: int) -> float:
    # If |f| ≤ M inside the Bernstein ellipse ρ, the n-point rule on [-1, 1] is off by at most
    # (64/15) M ρ^(2-2n) / (ρ² - 1). With ρ² ≥ 2 the mean is thus off by under 3 M ρ^(2-2n).
    # On a panel of width w that ellipse reaches (w/2) sinh(log ρ) from the axis.
    widest = math.ulp(0.0)
    for step in range(-240, 40):
        reach = 2 ** (step / 6)
        log_rho = (growth(reach) + bits * math.log(2) + math.log(3)) / (2 * points - 2)
        if log_rho < 100:
            widest = max(widest, 2 * reach / math.sinh(max(log_rho, math.log(2) / 2)))
    return widest


@lru_cache(maxsize=8)
def _legendre_rule(points: int, prec: int) -> list[tuple[int, int]]:
    """Nodes and weights scaled by 2^prec, for an even number of points.

    mpmath's own routine works in its floats, and takes longer than the integral it would serve.
    """
    guard = 4 * points.bit_length() + 10
    ladder = [prec + guard]
    while ladder[-1] > 2 * guard + 20:
        ladder.append(ladder[-1] // 2 + guard // 2)
    rule = []
    for index in range(points // 2):
        scale = 50
        node = int(math.cos(math.pi * (index + 0.75) / (points + 0.5)) * 2**scale)
        # Newton's method doubles the digits, so only the last steps need them all.
        for finer in [ladder[-1]] * 4 + ladder[::-1] + ladder[:1]:
            node, scale = node << (finer - scale), finer
            value, slope = _legendre(points, node, scale)
            node -= (value << scale) // slope
        weight = (2 << 5 * scale) // (((1 << 2 * scale) - node**2) * slope**2)
        rule += [(node >> guard, weight >> guard), (-node >> guard, weight >> guard)]
    return rule


def _legendre(degree: int, x: int, prec: int) -> tuple[int, int]:
    """P_n(x) and its derivative."""
    before, value = 1 << prec, x
    for n in range(2, degree + 1):
        before, value = value, ((2 * n - 1) * (x * value >> prec) - (n - 1) * before) // n
    slope = (degree * ((before << prec) - x * value) << prec) // ((1 << 2 * prec) - x * x)
    return value, slope
