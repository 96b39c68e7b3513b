"""J_n(z) = ∫ exp(z sinh w - nw) dw / 2πj, along any path from some w to w + 2πj.

The path runs downhill from the saddles, cosh w = n/z, so little cancels however large n and z are.
It is traced in double precision, since a poor one costs time and never a digit.
"""

import cmath
from collections.abc import Callable
from itertools import pairwise

from flint import acb, arb

from ceofdm_sym.numerics.quadrature import integrate

# A step is this share of the way already gone, and at most this long.
_STEP = 0.4
_MOST_STEPS = 200


def by_contour(order: int, z: acb, bits: int) -> acb:
    """To about 2^-bits of the value, or of the envelope where J oscillates."""
    # J_-n(z) = J_n(-z) = (-1)^n J_n(z), and J_n(z*) = J_n(z)*.
    if order < 0 or z.real.mid() < 0:
        value = by_contour(abs(order), z if order < 0 else -z, bits)
        return -value if order % 2 else value
    if z.imag.mid() < 0:
        return by_contour(order, z.conjugate(), bits).conjugate()
    saddle, width, corners = _trace(order, complex(z))
    path = [*map(acb, corners), corners[0] + acb(0, 2 * arb.pi())]
    peak = z * acb(saddle).sinh() - order * acb(saddle)
    integrand, goal = _integrand(order, z, peak), arb(2) ** -bits
    total = sum(
        integrate(integrand, a, b, rel_tol=goal, abs_tol=goal * width) for a, b in pairwise(path)
    )
    return total * peak.exp() / acb(0, 2 * arb.pi())


def _trace(order: int, z: complex) -> tuple[complex, float, list[complex]]:
    """For z in the first quadrant: the higher saddle, its width, and the corners of the path.

    The path comes from the valley at Re w = +∞. It returns there, 2πj higher, either at once or by
    way of the valley at -∞ and the other saddle.
    """
    saddle = cmath.acosh(order / z)
    saddle = complex(saddle.real, -abs(saddle.imag))
    bend = z * cmath.sinh(saddle)
    width = 1 / max(abs(bend) ** (1 / 2), order ** (1 / 3))
    tilt = cmath.rect(1, abs(cmath.phase(bend)) / 2)

    def downhill(start: complex, heading: complex) -> list[complex]:
        corners = [start + min(2 * width, _STEP) * heading]
        while abs((w := corners[-1]).real) < saddle.real + 2 and len(corners) < _MOST_STEPS:
            slope = (z * cmath.cosh(w) - order).conjugate()
            corners.append(w - cmath.rect(_STEP * min(abs(w - start), 1), cmath.phase(slope)))
        return corners

    def over(start: complex, heading: complex) -> list[complex]:
        return downhill(start, -heading)[::-1] + downhill(start, heading)

    corners = over(saddle, 1j * tilt)
    if corners[-1].real < 0:
        corners += over(-saddle, tilt)
    return saddle, width, corners


def _integrand(order: int, z: acb, peak: acb) -> Callable[[acb, bool], acb]:
    size = abs(z)

    def integrand(w: acb, _analytic: bool) -> acb:
        # Taylor's form about the midpoint: z sinh w and nw nearly cancel, and plain ball
        # arithmetic would not see it. The remainder is at most |step|³/6 times |z|·max|cosh|.
        centre = w.mid()
        step = w - centre
        sinh, cosh = centre.sinh_cosh()
        side = arb(0, size * w.real.cosh() * step.abs_upper() ** 3 / 6)
        exponent = z * sinh - order * centre - peak + acb(side, side)
        return (exponent + step * (z * cosh - order + step * z * sinh / 2)).exp()

    return integrand
