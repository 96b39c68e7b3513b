"""Σ c_m sinc(πw(m + v)): the spectrum (20) and, over the lag product, the ambiguity function."""

from collections.abc import Sequence
from itertools import chain

import flint
from flint import acb, arb, fmpz_mat

from ceofdm_sym.numerics.balls.fixed_point import (
    RECIPROCAL_ERROR,
    near_rational,
    reciprocals,
    to_fixed,
)
from ceofdm_sym.numerics.balls.fourier import Expansion, disc
from ceofdm_sym.numerics.balls.tones import size_bits
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import working_precision

# The most entries of a matrix held at once.
MATRIX_ENTRIES = 400_000


def sinc_sum(expansion: Expansion, width: Exact, offset: Exact) -> acb:
    """The sum at one offset v, for 0 < w ≤ 1, term by term."""
    pole = -round(near_rational(offset, 8))
    with working_precision(flint.ctx.prec + size_bits(offset)):
        # Exact subtraction first, so that a nearly integer offset keeps its relative accuracy.
        w, fraction = width.arb(), (offset + pole).arb()
        terms = zip(expansion.coefficients, expansion.orders, strict=True)
        total = sum(c * (w * (fraction + (m - pole))).sinc_pi() for c, m in terms)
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
    c_m e^{±jπwm}/(m + v): one product of integer matrices. The term at the pole is added apart.
    """
    orders = range(min(e.first for e in expansions), max(e.orders.stop for e in expansions))
    bits += len(orders).bit_length() + 3
    rows, errors = [], []
    for expansion, width in zip(expansions, widths, strict=True):
        before, after = expansion.first - orders[0], orders.stop - expansion.orders.stop
        turns = _turns(width, expansion.orders)
        pairs = list(zip(expansion.coefficients, turns, strict=True))
        error = arb(0)
        for side in ([c * e for c, e in pairs], [c * e.conjugate() for c, e in pairs]):
            real, imag, rounding = to_fixed(side, bits)
            rows += [[0] * before + part + [0] * after for part in (real, imag)]
            # |1/(m + v)| < 3, and each |c_m| ≤ 1 + |e_m|.
            norm = len(pairs) + expansion.error + rounding
            error += 3 * rounding + norm * arb((RECIPROCAL_ERROR, -bits))
        errors.append(disc(error / (2 * arb.pi()) + expansion.error * width.arb()))
    matrix = fmpz_mat(rows)
    del rows

    results: list[list[acb]] = [[] for _ in expansions]
    scale = acb(0, arb((-1, -2 * bits - 1))) / arb.pi()
    balls = [width.arb() for width in widths]
    stride = max(1, MATRIX_ENTRIES // len(orders))
    for start in range(0, len(offsets), stride):
        chosen = offsets[start : start + stride]
        columns, poles = zip(*(reciprocals(v, orders, bits) for v in chosen), strict=True)
        kernel = fmpz_mat(len(orders), len(chosen), chain.from_iterable(zip(*columns, strict=True)))
        sums = (matrix * kernel).tolist()
        places = [(v.arb(), pole, (v + pole).arb()) for v, pole in zip(chosen, poles, strict=True)]
        for n, (expansion, w, error) in enumerate(zip(expansions, balls, errors, strict=True)):
            for (v, pole, fraction), *parts in zip(places, *sums[4 * n : 4 * n + 4], strict=True):
                turn = acb(w * v).exp_pi_i()
                total = (turn * acb(*parts[:2]) - turn.conjugate() * acb(*parts[2:])) * scale
                if pole in expansion.orders:
                    weight = w * (w * fraction).sinc_pi()
                    total += expansion.coefficients[pole - expansion.first] * weight
                results[n].append(total + error)
    return results


def _turns(width: Exact, orders: range) -> list[acb]:
    """e^{jπwm}, each as one product of two tabled values: a running product would widen."""
    w, stride = width.arb(), 64
    fine = [acb(w * k).exp_pi_i() for k in range(stride)]
    coarse = (acb(w * m).exp_pi_i() for m in orders[::stride])
    return [a * b for a in coarse for b in fine][: len(orders)]
