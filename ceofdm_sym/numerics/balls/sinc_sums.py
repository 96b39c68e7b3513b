"""Σ c_m sinc(πw(m + v)): the spectrum (20) and, over the lag product, the ambiguity function."""

from collections.abc import Sequence

import flint
from flint import acb, acb_mat, arb, fmpz

from ceofdm_sym.numerics.balls.fixed_point import (
    RECIPROCAL_ERROR,
    cauchy_sums,
    near_rational,
    to_fixed,
)
from ceofdm_sym.numerics.balls.fourier import Expansion, disc
from ceofdm_sym.numerics.balls.powers import STRIDE, turns
from ceofdm_sym.numerics.balls.tones import size_bits
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import working_precision


def sinc_sum(expansion: Expansion, width: Exact, offset: Exact) -> acb:
    """The sum at one offset v, for 0 < w ≤ 1.

    The sines come from two short tables by the addition theorem, so that a small w cancels
    nothing, and the inner sums are one matrix product.
    """
    pole = -round(near_rational(offset, 8))
    with working_precision(flint.ctx.prec + size_bits(offset)):
        # Subtract exactly, so that a nearly integer offset keeps its relative accuracy.
        w, fraction = width.arb(), (offset + pole).arb()
        steps = range(expansion.first - pole, expansion.orders.stop - pole)
        pairs = zip(expansion.coefficients, steps, strict=True)
        ratios = [c / (fraction + k) if k else acb(0) for c, k in pairs]
        ratios += [acb(0)] * (-len(ratios) % STRIDE)
        fine = acb_mat([(w * k).sin_cos_pi() for k in range(STRIDE)])
        inner = acb_mat(len(ratios) // STRIDE, STRIDE, ratios) * fine
        total = acb(0)
        for k, (by_sine, by_cosine) in zip(steps[::STRIDE], inner.tolist(), strict=True):
            sine, cosine = (w * (fraction + k)).sin_cos_pi()
            total += sine * by_cosine + cosine * by_sine
        total /= arb.pi() * w
        if 0 in steps:
            total += expansion.coefficients[pole - expansion.first] * (w * fraction).sinc_pi()
        return total + disc(_truncation_error(expansion, w, offset.arb()))


def _truncation_error(expansion: Expansion, width: arb, offset: arb) -> arb:
    """|sinc| ≤ 1. If the offset is far outside the window, the orders up to |v|/2 have
    |sinc| ≤ 2/(πw|v|), and only the far tail has the full weight."""
    window, half = expansion.window, (offset.abs_lower() / 2).floor().lower()
    if expansion.error.is_zero() or not half > 8 * max(-window.first, window.last, 1):
        return expansion.error
    tail = window.below.beyond(half - 1) + window.above.beyond(half - 1)
    return expansion.error.min(expansion.error / (arb.pi() * width * half) + tail)


def sinc_sums(
    expansions: Sequence[Expansion], widths: Sequence[Exact], offsets: Sequence[Exact], bits: int
) -> list[list[acb]]:
    """w times the sum, for each expansion of a unimodular G with its w, and for each offset.

    Splitting the sine leaves (e^{jπwv} A - e^{-jπwv} B)/(2πj), where A and B are the sums of
    c_m e^{±jπwm}/(m + v), taken in integers. The term at the pole is added apart.
    """
    orders = range(min(e.first for e in expansions), max(e.orders.stop for e in expansions))
    bits += len(orders).bit_length() + 3
    rows, errors = [], []
    for expansion, width in zip(expansions, widths, strict=True):
        before, after = expansion.first - orders[0], orders.stop - expansion.orders.stop
        pairs = list(zip(expansion.coefficients, turns(width.arb(), expansion.orders), strict=True))
        error = arb(0)
        for side in ([c * e for c, e in pairs], [c * e.conjugate() for c, e in pairs]):
            real, imag, rounding = to_fixed(side, bits)
            rows += [[fmpz(0)] * before + part + [fmpz(0)] * after for part in (real, imag)]
            # |1/(m + v)| < 3, and each |c_m| ≤ 1 + |e_m|.
            norm = len(pairs) + expansion.error + rounding
            error += 3 * rounding + norm * arb((RECIPROCAL_ERROR, -bits))
        errors.append(disc(error / (2 * arb.pi()) + expansion.error * width.arb()))

    results: list[list[acb]] = [[] for _ in expansions]
    scale = acb(0, arb((-1, -2 * bits - 1))) / arb.pi()
    balls = [width.arb() for width in widths]
    for offset, (sums, pole) in zip(offsets, cauchy_sums(rows, orders, offsets, bits), strict=True):
        v, fraction = offset.arb(), (offset + pole).arb()
        for n, (expansion, w, error) in enumerate(zip(expansions, balls, errors, strict=True)):
            a, b = acb(*sums[4 * n : 4 * n + 2]), acb(*sums[4 * n + 2 : 4 * n + 4])
            turn = acb(w * v).exp_pi_i()
            total = (turn * a - turn.conjugate() * b) * scale + error
            if pole in expansion.orders:
                weight = w * (w * fraction).sinc_pi()
                total += expansion.coefficients[pole - expansion.first] * weight
            results[n].append(total)
    return results
