"""Each bound, where it is all that there is.

At full accuracy a forgotten error term could hide inside the rounding. So these ask for a few
bits at a high working precision, and the truncation, aliasing and fixed-point terms stand alone.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, fmpz

from ceofdm_sym.numerics.balls import bessel_contour, fixed_point, grids, peaks, products
from ceofdm_sym.numerics.balls.delay_cuts import _reach, delay_cuts
from ceofdm_sym.numerics.balls.fixed_point import RECIPROCAL_ERROR, cauchy_sums, to_fixed
from ceofdm_sym.numerics.balls.fourier import disc, expand, selected_coefficients
from ceofdm_sym.numerics.balls.generator import Generator
from ceofdm_sym.numerics.balls.integrals import ambiguity_integral, coefficient_integral
from ceofdm_sym.numerics.balls.sinc_sums import sinc_sum, sinc_sums
from ceofdm_sym.numerics.balls.tails import height_bound
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.balls.trig_sums import TrigSums
from ceofdm_sym.numerics.balls.weak_tones import across_weak_tones
from ceofdm_sym.numerics.exact import ONE, Exact
from ceofdm_sym.numerics.inputs import exact, exact_list
from ceofdm_sym.numerics.precision import working_precision


@pytest.fixture(autouse=True)
def high_precision():
    with working_precision(160):
        yield


def assert_covers(ball, truth, bits):
    assert ball.contains(truth)
    assert ball.rad() < 2.0 ** (3 - bits)


def true_coefficients(tones, orders):
    return [coefficient_integral(tones, m, -70) for m in orders]


@pytest.mark.parametrize("probes", [8, 16, 64])
@pytest.mark.parametrize("shift", [0.05, -0.4, 1.0])
def test_the_height_holds_between_the_probes(small, shift, probes):
    tones = Tones.of_pulse(small).on_circle(shift)
    q = np.exp(2j * np.pi * np.arange(10_007) / 10_007)
    largest = sum(
        complex(up) * q**n + complex(down) / q**n for n, up, down in tones.terms
    ).real.max()
    assert largest <= float(height_bound(tones, probes)) <= largest * (1 + 100 / probes**2)


@pytest.mark.parametrize("bits", [2, 12])
def test_the_errors_of_an_expansion_sum_to_its_bound(small, bits):
    tones = Tones.of_pulse(small)
    found, orders = expand(tones, bits), range(-45, 46)
    kept = dict(zip(found.orders, found.coefficients, strict=True))
    truths = zip(orders, true_coefficients(tones, orders), strict=True)
    errors = {m: abs(truth - kept.get(m, 0)) for m, truth in truths}
    assert found.error / 10**4 < sum(errors.values()) < found.error < 2.0**-bits
    for power in (1, 3):
        assert sum(abs(m) ** power * e for m, e in errors.items()) < found.moment_error(power)


@pytest.mark.parametrize("orders", [[0], [-9, 2, 11], [40]])
def test_aliasing_and_truncated_products_are_covered(small, orders):
    generator = Generator.of_pulse(small)
    truths = true_coefficients(generator.tones(), orders)
    for balls in (
        selected_coefficients(generator.tones(), orders, -8 * math.log(2)),
        products.product_of_sums(generator, 0.0, orders, -8 * math.log(2)),
        products.product_of_sums(generator, 0.0, orders, -8 * math.log(2), sparse=2),
        products.around_tone(generator, 2, orders, 8),
    ):
        for ball, truth in zip(balls, truths, strict=True):
            assert_covers(ball, truth, 8)


@pytest.mark.parametrize("log_error", [-50.0, 0.0, 60.0])
def test_every_sample_left_out_is_below_the_bound(small, log_error):
    tones, count = Tones.of_pulse(small).on_circle(1.5), 1001
    q = np.exp(2j * np.pi * np.arange(count) / count)
    levels = sum(complex(up) * q**n + complex(down) / q**n for n, up, down in tones.terms).real
    needed = set(np.flatnonzero(levels >= log_error))
    kept = set(peaks.samples_that_matter(tones, count, log_error, count))
    assert needed and needed <= kept and len(kept - needed) < 10
    assert peaks.samples_that_matter(tones, count, log_error, 5) is None


def test_the_samples_left_out_are_covered():
    # This is exp(a·q) to 90 digits, with the coefficients a^m/m!: at most about e^a/2,500.
    size = 10**6
    tones = Tones(((1, acb(size), acb(1e-100)),), False)
    (ball,) = selected_coefficients(tones, [size], size - 14.0)
    truth = arb(size) ** size / arb(size + 1).gamma()
    assert_covers(ball / truth, 1, 9)


def test_the_power_series_of_weak_tones_is_covered():
    tones, orders = Generator.of_gbf(exact_list(["0.01", 0, 2], "z"), (ONE, ONE)).tones(), [1, 3, 5]
    balls = across_weak_tones(tones, orders, -60.0, 4)
    for ball, truth in zip(balls, true_coefficients(tones, orders), strict=True):
        assert_covers(ball / truth, 1, 4)


DELAYS = exact_list(["-0.9", "-0.3", "0.001", "0.3", "pi/5"], "delays")
DOPPLERS = exact_list([0, "-2.5", "3+1e-30", "sqrt(2)", "300.3", "1+1/255"], "dopplers")


@pytest.mark.parametrize("bits", [4, 16])
def test_each_route_to_the_ambiguity_function(small, bits):
    several = grids.by_delay(small, DELAYS, DOPPLERS, bits)
    cuts = list(grids.by_doppler(small, DELAYS, DOPPLERS, bits))
    for i, delay in enumerate(DELAYS):
        (alone,) = grids.by_delay(small, [delay], DOPPLERS, bits)
        expansion, overlap = expand(Tones.of_lag_product(small, delay), bits), ONE - abs(delay)
        for k, doppler in enumerate(DOPPLERS):
            truth = ambiguity_integral(small, delay, doppler, 70)
            single = sinc_sum(expansion, overlap, doppler) * overlap.arb()
            for ball in (several[i][k], cuts[i][k], alone[k], single):
                assert_covers(ball, truth, bits)


def spoilt(expansion, order, amount):
    """The expansion with one coefficient off by an amount that its bound admits."""
    coefficients = list(expansion.coefficients)
    coefficients[order - expansion.first] += amount
    return replace(expansion, coefficients=coefficients, error=expansion.error + amount)


@pytest.mark.parametrize(("amount", "bits"), [(2.0**-10, 80), (0, 2)], ids=["lines", "rounding"])
def test_grids_pass_on_each_kind_of_error(small, amount, bits):
    delay, doppler = exact("0.3"), exact("-2.1")
    truth = ambiguity_integral(small, delay, doppler, 70)
    lag_product = spoilt(expand(Tones.of_lag_product(small, delay), 80), 2, amount)
    lines = spoilt(expand(Tones.of_pulse(small), 80), 2, amount)
    ((by_delay,),) = sinc_sums([lag_product], [ONE - delay], [doppler], bits)
    ((by_doppler,),) = delay_cuts(lines, [delay], [doppler], bits)
    for ball in (by_delay, by_doppler):
        assert_covers(ball, truth, min(bits, 10))


@pytest.mark.parametrize("bits", [10, 45, 70, 200])
def test_the_pairs_of_lines_beyond_the_reach_are_negligible(bits):
    real = [fmpz((-1) ** abs(m) * 2**40 // 3 ** abs(m)) for m in range(-20, 30)]
    imag = [fmpz(2**20 if m == 41 else m) for m in range(50)]
    sizes = [abs(complex(int(a), int(b))) for a, b in zip(real, imag, strict=True)]

    def farthest(least):
        pairs = ((m, n) for m in range(50) for n in range(m) if sizes[m] * sizes[n] >= least)
        return max((m - n for m, n in pairs), default=0)

    assert farthest(2.0**bits) <= _reach(real, imag, bits) <= farthest(2.0 ** (bits - 4))


def test_the_bessel_integrand_encloses_its_values_on_a_wide_ball():
    integrand = bessel_contour._integrand(50, acb(50), acb(0))
    for point in (acb(0.24), acb(-0.2, 0.2), acb(0, 0.24)):
        assert integrand(disc(arb(0.25)), True).contains((50 * (point.sinh() - point)).exp())


@pytest.mark.parametrize(
    "points",
    [
        [Fraction(k, 15) for k in range(-14, 15, 2)],
        [Fraction(1, 3) + Fraction(k, 10**7) for k in range(200)],
        np.linspace(-0.99, 0.7, 150),
        np.random.default_rng(0).uniform(-1, 1, 20),
        [0.25, 0.25],
    ],
    ids=["folded", "zoomed", "floats", "scattered", "repeated"],
)
@pytest.mark.parametrize("bits", [6, 100])
def test_trigonometric_sums(points, bits):
    orders, points = range(-25, 40), [x.arb() for x in exact_list(points, "points")]
    coefficients = [acb(m * m).exp_pi_i() * acb(0, m).exp() / 70 for m in orders]
    sums = TrigSums(orders, points, bits)(coefficients, arb(1))
    for u, ball in list(zip(points, sums, strict=True))[::7]:
        truth = sum(
            p * acb(-2 * m * u).exp_pi_i() for m, p in zip(orders, coefficients, strict=True)
        )
        assert ball.overlaps(truth)
        assert ball.rad() < 2.0 ** (2 - bits)


def test_fixed_point_covers_the_radii_and_the_rounding():
    balls = [acb(arb(k).sin() + arb(0, 1e-3), -arb(k).cos()) for k in range(40)]
    real, imag, error = to_fixed(balls, 8)
    actual = sum(abs(x - acb(a, b) / 256) for x, a, b in zip(balls, real, imag, strict=True))
    assert actual < error < 3 * actual.upper()


@pytest.mark.parametrize("count", [1, 5])
@pytest.mark.parametrize("offset", ["1/2", "-7", "pi", "1/3+1e-40", "1000"])
def test_sums_of_reciprocals(count, offset):
    orders, offset = range(-10, 11), exact(offset)
    rows = [[fmpz(250 - 7 * n * abs(m)) for m in orders] for n in range(count)]
    ((sums, pole),) = cauchy_sums(rows, orders, [offset], 8)
    assert abs(offset.arb() + pole) < 0.51
    for row, found in zip(rows, sums, strict=True):
        truth = sum(x / (offset.arb() + m) for x, m in zip(row, orders, strict=True) if m != pole)
        assert abs(arb(found) / 256 - truth) < RECIPROCAL_ERROR * len(orders)


@pytest.mark.parametrize("bits", [8, 40])
def test_sums_of_reciprocals_by_taylors_series(bits, monkeypatch):
    monkeypatch.setattr(fixed_point, "_CONVOLUTION_COST", 0)
    orders = range(-120, 131)
    rows = [[fmpz((m * m * n % 201 - 100 << bits) // 100) for m in orders] for n in (1, 2, 1)]
    offsets = [Fraction(k, 2) for k in (1, -129, 239, 400, -741, 5001)] + [Fraction(-22, 7), 65]
    found = cauchy_sums(rows, orders, list(map(Exact.of, offsets)), bits)
    for offset, (sums, pole) in zip(offsets, found, strict=True):
        for row, total in zip(rows, sums, strict=True):
            pairs = zip(map(int, row), orders, strict=True)
            truth = sum(Fraction(x) / (offset + m) for x, m in pairs if m != pole)
            assert abs(Fraction(int(total), 2**bits) - truth) < RECIPROCAL_ERROR * len(orders)
