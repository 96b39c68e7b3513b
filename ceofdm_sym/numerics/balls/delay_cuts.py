"""The ambiguity function at many delays for one Doppler shift, from the double sum (21).

With u = τ/T, w = 1 - |u|, v = νT and ĉ_m = (-1)^m c_m, splitting the sine in (21) gives

    χ = (e^{jπwv} P(u) - e^{-jπwv} Q(u))/(2πj) + the diagonal,  with P and Q swapped for u < 0,

where P has the coefficients ĉ_m Σ_n ĉ*_n/(v + m - n), and Q has ĉ*_n Σ_m ĉ_m/(v + m - n).
If v is very near an integer, the terms whose m - n is nearest -v keep their sinc: the diagonal.
"""

from collections.abc import Iterator, Sequence
from operator import mul

import numpy as np
from flint import acb, arb, fmpz, fmpz_poly

from ceofdm_sym.numerics.balls.fixed_point import (
    RECIPROCAL_ERROR,
    near_rational,
    reciprocals,
    to_fixed,
)
from ceofdm_sym.numerics.balls.fourier import Expansion, disc
from ceofdm_sym.numerics.balls.trig_sums import TrigSums
from ceofdm_sym.numerics.exact import Exact

# A v that is 2^-this or more from every integer needs no diagonal, and loses that many bits.
_POLE_BITS = 8


def delay_cuts(
    lines: Expansion, delays: Sequence[Exact], dopplers: Sequence[Exact], bits: int
) -> Iterator[list[acb]]:
    """χ at every delay |u| < 1, for each v in turn, to about 2^-bits."""
    count = len(lines.orders)
    points = [delay.arb() for delay in delays]
    overlaps = [1 - abs(point) for point in points]
    negative = [delay.sign() < 0 for delay in delays]
    evaluate = TrigSums(lines.orders, points, bits + count.bit_length() + _POLE_BITS)

    bits += count.bit_length() + 2
    signed = [-c if m % 2 else c for c, m in zip(lines.coefficients, lines.orders, strict=True)]
    real, imag, rounding = to_fixed(signed, bits)
    # The rounded lines are kept as whole numbers, so a sum of P or Q is in units of unit³.
    unit = arb((1, -bits))
    rounded = list(map(acb, real, imag))
    conjugates = list(map(acb.conjugate, rounded))
    forward = fmpz_poly(real), -fmpz_poly(imag)
    backward = fmpz_poly(real[::-1]), fmpz_poly(imag[::-1])

    # The rounded series is within `off` of a signal of modulus 1, so their lag products differ by
    # at most off·(2 + off); and by Parseval (Σ|c_m|)² ≤ count·(1 + off)².
    off = lines.error + rounding
    pairs = count * (1 + off) ** 2
    kernel_error = pairs * RECIPROCAL_ERROR * unit / arb.pi()
    # The pairs beyond the reach are left out. Each has a weight of at most 1.
    negligible = bits - count.bit_length()
    reach, dropped = _reach(real, imag, negligible), count**2 * arb((1, negligible)) * unit**2
    error = disc(off * (2 + off) + kernel_error + dropped)
    scale = acb(0, -1) * unit**3 / (2 * arb.pi())
    wanted = range(reach, reach + count)

    for doppler in dopplers:
        entries, pole = reciprocals(doppler, range(-reach, reach + 1), bits)
        gap = near_rational(doppler + pole, bits + 2 * _POLE_BITS + 1)
        has_diagonal = abs(pole) <= reach and abs(gap) * 2**_POLE_BITS < 1
        if abs(pole) <= reach and not has_diagonal:
            entries[pole + reach] = fmpz((gap.denominator << bits) // gap.numerator)
        kernel, norm = fmpz_poly(entries), pairs * max(map(abs, entries)) / unit**2
        by_m, by_n = _convolve(forward, kernel, wanted), _convolve(backward, kernel, wanted)[::-1]
        p = evaluate(list(map(mul, rounded, by_m)), norm)
        q = evaluate(list(map(mul, conjugates, by_n)), norm)
        v, cut = acb(doppler.arb()), []
        for w, swap, a, b in zip(overlaps, negative, p, q, strict=True):
            if swap:
                a, b = b, a
            turn = (v * w).exp_pi_i()
            cut.append((turn * a - turn.conjugate() * b) * scale + error)
        if has_diagonal:
            terms = [
                rounded[n + pole] * c if 0 <= n + pole < count else acb(0)
                for n, c in enumerate(conjugates)
            ]
            sums, fraction = evaluate(terms, pairs / unit**2), (doppler + pole).arb()
            area = unit**2
            for n, (u, w, d) in enumerate(zip(points, overlaps, sums, strict=True)):
                if pole:
                    d *= acb(pole * (1 - u)).exp_pi_i()
                cut[n] += d * (area * w * (w * fraction).sinc_pi())
        yield cut


def _reach(real: list[fmpz], imag: list[fmpz], bits: int) -> int:
    """A distance beyond which the product of any two of the whole numbers is below 2^bits."""
    sizes = 1 + np.max([list(map(fmpz.bit_length, part)) for part in (real, imag)], axis=0)
    largest_from = np.maximum.accumulate(sizes[::-1])[::-1]
    last_partner = np.searchsorted(-largest_from, sizes - bits) - 1
    return max(0, int((last_partner - np.arange(len(sizes))).max()))


def _convolve(parts: tuple[fmpz_poly, fmpz_poly], kernel: fmpz_poly, wanted: range) -> list[acb]:
    real, imag = (part.mul_low(kernel, wanted.stop) for part in parts)
    return [acb(real[n], imag[n]) for n in wanted]
