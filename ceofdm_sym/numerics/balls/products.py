"""Coefficients from Bessel's functions: G is the product of its tones' Jacobi-Anger series."""

import flint
from flint import acb, acb_poly, arb

from ceofdm_sym.numerics.balls.bessel import bessel_j, bessel_run
from ceofdm_sym.numerics.balls.fourier import check_length, disc, expand, guard_bits
from ceofdm_sym.numerics.balls.generator import Generator
from ceofdm_sym.numerics.balls.landscape import Landscape
from ceofdm_sym.numerics.balls.tails import find_window
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.precision import working_precision


def single_tone(generator: Generator, orders: list[int], bits: int) -> list[acb]:
    """γ^m J_m(z)."""
    with working_precision(bits + 48):
        weight = generator.gamma[0].acb()
        return [weight**m * bessel_j(m, generator.z[0]) for m in orders]


def around_tone(generator: Generator, chosen: int, orders: list[int], bits: int) -> list[acb]:
    """Σ_k γ^k J_k(z) r_(m - kℓ) for the chosen tone ℓ, with r the coefficients of the others.

    Only the others are tabled, so the chosen tone may be of any size. It must be unimodular, so
    that |γ^k J_k| ≤ 1 and the error of the table passes on unchanged.
    """

    def others() -> Tones:
        terms = tuple(term for term in generator.tones().terms if term[0] != chosen)
        return Tones(terms, generator.unimodular)

    with working_precision(bits + 32 + guard_bits(others(), bits)):
        rest = expand(others(), bits)
        lowest, highest = rest.orders[0], rest.orders[-1]
        weight = generator.gamma[chosen - 1].acb()
        sums = []
        for m in orders:
            ks = range(-((highest - m) // chosen), (m - lowest) // chosen + 1)
            terms = zip(ks, bessel_run(ks, generator.z[chosen - 1]), strict=True)
            products = (
                weight**k * x * rest.coefficients[m - k * chosen - lowest] for k, x in terms
            )
            sums.append(sum(products, disc(rest.error)))
        return sums


def product_of_sums(
    generator: Generator, shift: float, orders: list[int], log_error: float, sparse: int = 0
) -> list[acb]:
    """The coefficients of G(e^shift·q), to about e^log_error, by multiplying the tones' series.

    If p and r are within e and f of two series in the sum norm, then pr is within
    e(‖r‖ + f) + f‖p‖ of their product. The series of the `sparse` top tones, which are mostly gaps,
    are not multiplied out: only the terms that reach each order are summed.
    """
    terms = generator.tones().on_circle(shift).terms
    factors = [Tones(((1, up, down),), False) for _, up, down in terms]
    heights = [Landscape(factor).height(0.0) for factor in factors]
    # The factors peak at different angles, so their product cancels: this bounds by how much.
    log_error -= sum(heights) + 2 * len(terms)
    product, first, norm, error = acb_poly([1]), 0, arb(1), arb(0)
    runs: list[tuple[int, list[acb]]] = []
    with working_precision(max(flint.ctx.prec, 64 - int(1.45 * log_error))):
        for n, ((tone, _, _), factor) in enumerate(zip(terms, factors, strict=True)):
            window = find_window(factor, log_error + heights[n])
            ks = range(window.first, window.last + 1)
            is_sparse = n >= len(terms) - sparse
            check_length(len(product) + (1 if is_sparse else tone) * len(ks))
            weight = generator.gamma[tone - 1].acb() * (tone * arb(shift)).exp()
            run = bessel_run(ks, generator.z[tone - 1])
            run = [weight**k * x for k, x in zip(ks, run, strict=True)]
            size, dropped = sum(x.abs_upper() for x in run), window.outside()
            error, norm = error * (size + dropped) + dropped * norm, norm * size
            first += tone * ks[0]
            if is_sparse:
                runs.append((tone, run))
            else:
                series = [acb(0)] * (tone * len(ks))
                series[::tone] = run
                product *= acb_poly(series)
        return [_entry(product, runs, m - first) + disc(error) for m in orders]


def _entry(product: acb_poly, runs: list[tuple[int, list[acb]]], power: int) -> acb:
    """The coefficient of q^power in the product times each Σ run_k q^(k·tone)."""
    if not runs:
        return product[power]
    *lower, (tone, run) = runs
    degree = product.degree() + sum(n * (len(other) - 1) for n, other in lower)
    ks = range(max(0, -((degree - power) // tone)), min(len(run), power // tone + 1))
    return sum((run[k] * _entry(product, lower, power - k * tone) for k in ks), acb(0))
