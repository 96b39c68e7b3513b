"""The ambiguity function at many delays for one Doppler shift, from the double sum (21).

With u = τ/T, w = 1 - |u|, v = νT and ĉ_m = (-1)^m c_m, splitting the sine in (21) gives

    χ = (e^{jπwv} P(u) - e^{-jπwv} Q(u))/(2πj) + the diagonal,  with P and Q swapped for u < 0,

where P has the coefficients ĉ_m Σ_n ĉ*_n/(v + m - n), and Q has ĉ*_n Σ_m ĉ_m/(v + m - n).
The diagonal holds the terms whose m - n is the integer nearest -v; they keep their sinc.
"""

from collections.abc import Iterator, Sequence

from flint import acb, arb, fmpz_poly

from ceofdm_sym.numerics.balls.fixed_point import RECIPROCAL_ERROR, reciprocals, to_fixed
from ceofdm_sym.numerics.balls.fourier import Expansion, disc
from ceofdm_sym.numerics.balls.trig_sums import TrigSums
from ceofdm_sym.numerics.exact import Exact


def delay_cuts(
    lines: Expansion, delays: Sequence[Exact], dopplers: Sequence[Exact], bits: int
) -> Iterator[list[acb]]:
    """χ at every delay |u| < 1, for each v in turn, to about 2^-bits."""
    count = len(lines.orders)
    points = [delay.arb() for delay in delays]
    overlaps = [1 - abs(point) for point in points]
    negative = [delay.sign() < 0 for delay in delays]
    evaluate = TrigSums(lines.orders, points, bits + count.bit_length())

    bits += count.bit_length() + 2
    signed = [-c if m % 2 else c for c, m in zip(lines.coefficients, lines.orders, strict=True)]
    real, imag, rounding = to_fixed(signed, bits)
    unit = arb((1, -bits))
    rounded = [acb(a, b) * unit for a, b in zip(real, imag, strict=True)]
    weights = [c * unit**2 for c in rounded]
    forward = fmpz_poly(real), -fmpz_poly(imag)
    backward = fmpz_poly(real[::-1]), fmpz_poly(imag[::-1])

    # The rounded series is within `off` of a signal of modulus 1, so their lag products differ by
    # at most off·(2 + off); and by Parseval (Σ|c_m|)² ≤ count·(1 + off)².
    off = lines.error + rounding
    pairs = count * (1 + off) ** 2
    kernel_error = pairs * RECIPROCAL_ERROR * unit / arb.pi()
    error = disc(off * (2 + off) + kernel_error)
    scale = acb(0, -1) / (2 * arb.pi())

    for doppler in dopplers:
        entries, pole = reciprocals(doppler, range(1 - count, count), bits)
        kernel = fmpz_poly(entries)
        by_m, by_n = _convolve(forward, kernel, count), _convolve(backward, kernel, count)[::-1]
        p = evaluate([c * x for c, x in zip(weights, by_m, strict=True)], 3 * pairs)
        q = evaluate([c.conjugate() * x for c, x in zip(weights, by_n, strict=True)], 3 * pairs)
        diagonal = evaluate(
            [
                rounded[n + pole] * c.conjugate() if 0 <= n + pole < count else acb(0)
                for n, c in enumerate(rounded)
            ],
            pairs,
        )
        v, fraction, cut = doppler.arb(), (doppler + pole).arb(), []
        for u, w, swap, a, b, d in zip(points, overlaps, negative, p, q, diagonal, strict=True):
            if swap:
                a, b = b, a
            turn = acb(w * v).exp_pi_i()
            d *= acb(pole * (1 - u)).exp_pi_i() * (w * (w * fraction).sinc_pi())
            cut.append((turn * a - turn.conjugate() * b) * scale + d + error)
        yield cut


def _convolve(parts: tuple[fmpz_poly, fmpz_poly], kernel: fmpz_poly, count: int) -> list[acb]:
    """The `count` entries of the product in which all the terms take part."""
    real, imag = (part.mul_low(kernel, 2 * count - 1) for part in parts)
    return [acb(real[n], imag[n]) for n in range(count - 1, 2 * count - 1)]
