"""The ACF in closed form, with proven bounds. Delays are in units of T, from 0 to 1.

Splitting each sinc of (21) into two exponentials gives, for a finite set of lines c_m,

    R(x) = Σ_m ((1 - x) p_m - j q_m) e^{-j2πmx},
    p_m = |c_m|²,   q_m = (1/π) Re Σ_{n≠m} (-1)^(m-n) c_m* c_n / (m - n).

Everything here runs inside `working_precision`.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

import flint
from flint import acb, acb_poly, arb, arb_poly, fmpz_poly

from ceofdm_sym.numerics.balls.fourier import expand
from ceofdm_sym.numerics.balls.tails import TooLarge
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.pulse import Pulse

_MAX_BYTES = 2**31
_BALL_BYTES = 160


class Taylor(NamedTuple):
    """A polynomial in -1 ≤ u ≤ 1, within `error` of R, its slope within `slope_error` of dR/du."""

    polynomial: acb_poly
    error: arb
    slope_error: arb


def top_speed(pulse: Pulse) -> arb:
    """A bound on |φ'|, with time in units of T."""
    return 2 * arb.pi() * total(tone * abs(z.arb()) for tone, z in enumerate(pulse.z, 1))


def total(balls: Iterable[arb]) -> arb:
    return sum(balls, arb(0))


class Correlation:
    """R for the midpoints of the pulse's lines, and how far the true R and R' can be from it."""

    def __init__(self, pulse: Pulse, bits: int) -> None:
        expansion = expand(Tones.of_pulse(pulse), bits)
        lines = expansion.coefficients
        self.orders = range(expansion.first, expansion.first + len(lines))
        self.tolerance = arb(2) ** -bits

        radii = [line.real.rad() + line.imag.rad() for line in lines]
        off = expansion.error + total(radii)
        slope_off = 2 * arb.pi() * (expansion.moment_error(1) + self._weigh(radii, 1))
        self.error = off * (2 + off)
        self.slope_error = self.error + off * top_speed(pulse) + (1 + off) * slope_off

        signed = [-c.mid() if m % 2 else c.mid() for m, c in zip(self.orders, lines, strict=True)]
        real, imag = [c.real for c in signed], [c.imag for c in signed]
        self.p = [a * a + b * b for a, b in zip(real, imag, strict=True)]
        parts = zip(real, _hilbert(real, 1), imag, _hilbert(imag, 1), strict=True)
        pi = arb.pi()
        self.q = [(a * sum_a + b * sum_b) / pi for a, sum_a, b, sum_b in parts]
        self._sizes = [p + abs(q) for p, q in zip(self.p, self.q, strict=True)]
        # A bound on |R''|.
        self.curvature = 4 * pi * (pi * self._weigh(self._sizes, 2) + self._weigh(self.p, 1))
        self.pieces = self._count_pieces()
        terms, self._remainder = self._count_terms()
        if terms * self.pieces * (_BALL_BYTES + flint.ctx.prec // 4) > _MAX_BYTES:
            raise TooLarge(
                f"the sidelobe metrics of {len(lines):,} lines at {bits:,} bits would need more "
                f"than the limit of {_MAX_BYTES:,} bytes; ask for fewer digits"
            )
        self._moments = self._moments_at_centres(terms)

    def energy(self) -> arb:
        """∫ |R|² from 0 to 1, term by term."""
        pi = arb.pi()
        diagonal = _dot(self.p, self.p) / 3 + _dot(self.q, self.q)
        cross = _dot(self.p, _hilbert(self.p, 2)) / (2 * pi) + _dot(self.p, _hilbert(self.q, 1))
        return diagonal + cross / pi + arb(0, self.error * (2 + self.error))

    def moduli(self, size: int) -> list[arb]:
        """|R| at 0, 1/size, …, 1, but for `error`."""
        transforms = []
        for weights in (self.p, self.q):
            folded = [arb(0)] * size
            for m, weight in zip(self.orders, weights, strict=True):
                folded[m % size] += weight
            transforms.append(acb.dft(folded))
        (p, q), j, step = transforms, acb(0, 1), 1 / arb(size)
        return [abs((size - k) * step * p[k % size] - j * q[k % size]) for k in range(size + 1)]

    def taylor(self, piece: int) -> Taylor:
        """R on one of the `pieces` equal parts of [0, 1], at x = (piece + (1 + u)/2) / pieces."""
        half = 1 / arb(2 * self.pieces)
        centre = (2 * piece + 1) * half
        factor, step = acb(0.5), acb(0, -2 * arb.pi() * half)
        p, jq = [], []
        for power, sums in enumerate(self._moments, 1):
            # p and q are real, so the mirror image of the piece tells their sums apart.
            here, mirrored = sums[piece], sums[-1 - piece].conjugate()
            p.append(factor * (here + mirrored))
            jq.append(factor * (here - mirrored))
            factor *= step / power
        return Taylor(
            acb_poly([1 - centre, -half]) * acb_poly(p) - acb_poly(jq),
            self.error + self._remainder,
            half * self.slope_error + (len(self._moments) + 1) * self._remainder,
        )

    def _moments_at_centres(self, terms: int) -> list[list[acb]]:
        """Σ m^d (p_m + j q_m) e^{-j2πmx} at the centre x of each piece: one DFT for each d."""
        half = 1 / arb(2 * self.pieces)
        weights = [
            acb(p, q) * acb(-2 * m * half).exp_pi_i()
            for m, p, q in zip(self.orders, self.p, self.q, strict=True)
        ]
        zero = -self.orders.start
        upper, lower = acb_poly(weights[zero:]), acb_poly([0, *reversed(weights[:zero])])
        moments = []
        for _ in range(terms):
            up, down = _fold(upper, self.pieces), _fold(lower, self.pieces)
            moments.append(acb.dft([up[m] + down[-m] for m in range(self.pieces)]))
            upper, lower = _times_power(upper), -_times_power(lower)
        return moments

    def _count_pieces(self) -> int:
        """A power of two for which R turns by about a radian on each piece. Any would be valid."""
        reach = max(-self.orders.start, self.orders.stop)
        return 1 << int(max(float(self.curvature.sqrt()) / 2, reach / 8, 15)).bit_length()

    def _count_terms(self) -> tuple[int, arb]:
        """Enough Taylor terms, and their remainder: e^{jθ} is within |θ|^n/n! of its first n."""
        sizes = [arb(0)] * (max(-self.orders.start, self.orders.stop) + 1)
        for m, size in zip(self.orders, self._sizes, strict=True):
            sizes[abs(m)] += size
        weighted, factor = arb_poly(sizes), arb(1)
        for terms in count(1):
            weighted = _times_power(weighted)
            factor *= arb.pi() / (self.pieces * terms)
            remainder = factor * weighted(1)
            if remainder < self.tolerance:
                break
        return terms, remainder

    def _weigh(self, weights: Sequence[arb], power: int) -> arb:
        return total(abs(m) ** power * w for m, w in zip(self.orders, weights, strict=True))


def _times_power(polynomial: acb_poly | arb_poly) -> acb_poly | arb_poly:
    """Multiply the coefficient of y^m by m. As y·d/dy, the loop runs inside FLINT."""
    return polynomial.derivative().left_shift(1)


def _fold(polynomial: acb_poly, size: int) -> list[acb]:
    """The coefficients modulo y^size - 1."""
    while polynomial.length() > size:
        cut = size * math.ceil(polynomial.length() / (2 * size))
        polynomial = polynomial.truncate(cut) + polynomial.right_shift(cut)
    return [*polynomial.coeffs(), *[acb(0)] * (size - polynomial.length())]


def _dot(left: Sequence[arb], right: Sequence[arb]) -> arb:
    return total(a * b for a, b in zip(left, right, strict=True))


def _hilbert(values: Sequence[arb], power: int) -> list[arb]:
    """Σ_{n≠m} values[n] / (m - n)^power for each m.

    It is one product of integer polynomials: a product of ball polynomials is slow when the
    coefficients span many orders of magnitude.
    """
    length, one = len(values), 1 << flint.ctx.prec
    scale = arb(one)
    whole = [(value.mid() * scale).floor().unique_fmpz() for value in values]
    kernel = [one // k**power if k else 0 for k in range(1 - length, length)]
    product = fmpz_poly(whole) * fmpz_poly(kernel)
    # No kernel entry exceeds 1, and each is rounded by less than one unit, like each value.
    slack = arb(0, total(value.rad() + (1 + abs(value)) / scale for value in values))
    unit = 1 / (scale * scale)
    return [product[length - 1 + m] * unit + slack for m in range(length)]
