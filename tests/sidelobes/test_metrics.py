"""The proven sidelobe metrics against plain quadrature of (4), and at their degenerate cases."""

import pickle

import mpmath
import numpy as np
import pytest
from flint import acb, arb, arb_poly
from hypothesis import given
from hypothesis import strategies as st
from mpmath.calculus.quadrature import GaussLegendre
from scipy.optimize import minimize_scalar

from ceofdm_sym import InputError, PrecisionError, Waveform
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.sidelobes.correlation import Correlation
from ceofdm_sym.numerics.sidelobes.signs import stretches
from ceofdm_sym.numerics.value import to_ball

mp = mpmath.MPContext()
mp.dps = 50
NODES, WEIGHTS = np.polynomial.legendre.leggauss(200)
METRICS = ("first_null", "pslr_db", "isl_db", "peak_delay")

# With these phases, two sidelobes tie at TIE, and the first null is born from a shoulder at BIRTH.
# Both were found by bisection; the tests confirm them from either side.
PHASES = ["0.4", "1.3"]
TIE = "0.177291158396526966227159144136172002412465503696711865"
BIRTH = "0.0665116646307145572704040902825248123727210456563843540305526194695923337170523324050063"


def by_quadrature(waveform):
    """The metrics in double precision, from a dense scan of the integral (4)."""
    tones = np.arange(1, waveform.L + 1)
    z, phases = (np.array(list(map(float, part))) for part in (waveform.z, waveform.phases))

    def phase(t):
        return np.cos(2 * np.pi * tones * t[..., None] + phases) @ z

    def power(x):
        x = np.asarray(x)[..., None]
        t = (1 - x) / 2 * NODES
        lag_product = (1 - x) / 2 * np.exp(1j * (phase(t - x / 2) - phase(t + x / 2)))
        return abs(lag_product @ WEIGHTS) ** 2

    def polish(index, sign):
        bounds, options = (grid[index - 1], grid[index + 1]), {"xatol": 1e-13}
        return minimize_scalar(lambda x: sign * power(x), bounds=bounds, options=options).x

    def energy(low, high):
        return (high - low) * (power(low + (high - low) * (NODES + 1) / 2) @ WEIGHTS)

    grid = np.linspace(0, 1, 2001)
    levels = power(grid)
    (rises,) = np.nonzero(np.diff(levels) > 0)
    if not len(rises):
        return None
    null, peak = polish(rises[0], 1), polish(rises[0] + np.argmax(levels[rises[0] :]), -1)
    decibels = 10 * np.log10([power(peak), energy(null, 1) / energy(0, null)])
    return null * float(waveform.T), *decibels, peak * float(waveform.T)


def assert_agrees(waveform):
    found, expected = waveform.sidelobes(digits=12), by_quadrature(waveform)
    assert found.exist == (expected is not None)
    for name, number in zip(METRICS, expected or (), strict=False):
        value = getattr(found, name)
        assert value.certified
        assert value.radius <= abs(value.mid) * 1e-12
        assert float(value) == pytest.approx(number, rel=1e-6, abs=1e-6 * ("db" in name)), name


@pytest.mark.parametrize(
    "waveform",
    [
        Waveform(["0.4", "1.3", "-2.1"], h="0.2", T="0.001"),
        Waveform([0, 0, 0, 0], h="0.3"),  # R is real, so each null is a true zero
        Waveform(["pi/2", "-pi/2"], h="0.7"),
        Waveform.max_coupling(4, h="-0.2"),
        Waveform([0, 0, 1], [0, 0, 1], h="0.5"),  # periodic: the peak is far from the mainlobe
        Waveform.from_symbols(["3+j", "-1-j", "0", "1-3j"], h="0.1", T="pi"),
        Waveform(PHASES, h="0.0666"),  # a barely formed null
        Waveform(PHASES, h="0.0664"),  # only a shoulder
    ],
    ids=repr,
)
def test_against_quadrature(waveform):
    assert_agrees(waveform)


@pytest.mark.slow
@given(
    st.lists(st.tuples(st.integers(0, 7), st.integers(-4, 4)), min_size=1, max_size=4),
    st.integers(1, 30),
)
def test_random_waveforms_against_quadrature(tones, percent):
    codes, amplitudes = zip(*tones, strict=True)
    assert_agrees(Waveform.psk(codes, 8, amplitudes=amplitudes, h=f"{percent}/200"))


def test_the_radii_cover_an_independent_calculation_to_thirty_digits():
    waveform = Waveform([0], h="0.3")

    def acf(x):
        return mp.convert(waveform.acf(str(x), digits=42, engine="mpmath", method="integral").mid)

    def power(x):
        return acf(x) ** 2

    def slope(x):
        step = mp.mpf("1e-16")
        return (acf(x + step) - acf(x - step)) / (2 * step)

    def energy(low, high):
        nodes = GaussLegendre(mp).get_nodes(low, high, 5, mp.prec)
        return mp.fdot((weight, power(x)) for x, weight in nodes)

    rough = by_quadrature(waveform)
    null = mp.findroot(acf, (rough[0], rough[0] + 1e-6), tol=1e-70)
    peak = mp.findroot(slope, (rough[3], rough[3] + 1e-6), tol=1e-50)
    truths = (
        null,
        10 * mp.log10(power(peak)),
        10 * mp.log10(energy(null, 1) / energy(0, null)),
        peak,
    )
    found = waveform.sidelobes(digits=15)
    for name, truth in zip(METRICS, truths, strict=True):
        value = getattr(found, name)
        assert abs(truth - value.mid) <= value.radius + 1e-30, name


def test_the_papers_size_with_all_phases_zero_is_no_thumbtack():
    waveform = Waveform([0] * 24, h="0.1856")
    found = waveform.sidelobes()
    peak = waveform.acf(str(found.peak_delay), digits=25, engine="mpmath", method="integral")
    assert abs(20 * mp.log10(abs(mp.convert(peak.mid))) - found.pslr_db.mid) < 1e-19
    assert str(found.pslr_db).startswith("-2.18")


@pytest.mark.parametrize("h", [0, "1e-500", "0.01", "0.1"])
def test_a_pulse_with_no_sidelobe_says_so(h):
    found = Waveform([0], h=h).sidelobes()
    assert not found.exist
    assert [getattr(found, name) for name in METRICS] == [None] * 4
    assert "no sidelobe" in str(found)


def test_a_tie_keeps_the_pslr_and_withholds_the_delay():
    below, tied, above = (
        Waveform(PHASES, h=f"{TIE}+{offset}").sidelobes(digits=2)
        for offset in ("-1e-12", 0, "1e-12")
    )
    assert float(below.peak_delay) - float(above.peak_delay) > 0.2
    assert tied.peak_delay is None
    assert "tie" in str(tied)
    assert float(tied.pslr_db) == pytest.approx(float(above.pslr_db), abs=1e-8)


def test_a_null_too_shallow_for_any_sampling_is_found():
    assert not Waveform(PHASES, h=f"{BIRTH}-1e-40").sidelobes(digits=5).exist
    found = Waveform(PHASES, h=f"{BIRTH}+1e-40").sidelobes(digits=25)
    assert 0 < mp.convert(found.peak_delay.mid) - found.first_null.mid < 1e-18


def test_a_shoulder_that_cannot_be_told_from_a_null_is_an_error():
    with pytest.raises(PrecisionError, match="levels off"):
        Waveform(PHASES, h=BIRTH).sidelobes(digits=1)


def test_the_error_of_each_model_holds_where_truncation_is_coarse():
    waveform = Waveform(["0.4", "1.3", "-2.1"], h="0.6")
    with working_precision(120):
        correlation = Correlation(waveform, 12)
        for piece in range(0, correlation.pieces, 5):
            polynomial, error, slope_error = correlation.taylor(piece)
            end, step = f"{piece + 1}/{correlation.pieces}", arb(10) ** -12
            at_end, before = (
                to_ball(waveform.acf(x, digits=30))
                for x in (end, f"{end}-1e-12/{2 * correlation.pieces}")
            )
            assert abs(polynomial(acb(1)) - at_end) < error < 0.01
            assert abs(polynomial.derivative()(acb(1)) - (at_end - before) / step) < slope_error


def test_stretches_hold_every_zero_and_give_no_wrong_sign():
    with working_precision(200):
        third = arb(1) / 3
        roots = [arb(-1), arb(-0.5), arb(-0.5), arb(0), arb(2) ** -40, third, third, third]
        polynomial = arb_poly.from_roots(roots)
        found = list(stretches(polynomial, arb(2) ** -150))
        assert [part.start for part in found] + [1] == [-1] + [part.end for part in found]
        unknown = [part for part in found if not part.sign]
        assert all(any(part.start <= root <= part.end for part in unknown) for root in roots)
        assert sum(part.end - part.start for part in unknown) < 2**-40
        for start, end, sign in found:
            assert not sign or all(
                sign * polynomial(u) > 0 for u in (start, (start + end) / 2, end)
            )


def test_progress_rises_to_its_total_and_the_result_can_be_pickled():
    calls = []
    found = Waveform(PHASES, h="0.3").sidelobes(progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert len(set(calls)) > 2
    assert calls[-1][0] == calls[-1][1]
    assert pickle.loads(pickle.dumps(found)) == found


def test_limits_are_refused_with_the_reason():
    with pytest.raises(InputError, match="limited to 1,000 digits, not 5,000"):
        Waveform(PHASES, h="0.3").sidelobes(digits=5000)
    with pytest.raises(InputError, match="too large"):
        Waveform(PHASES, h="1e400").sidelobes()
