"""Each cause is named when it is made, and none is named when something else is wrong."""

import numpy as np
import pytest

from ceofdm_sym import Waveform, compare, fast
from tests.grading import user_code as user
from tests.grading.user_code import NU, TAU, WAVEFORM, T, af, grid

RIGHT = grid(af)
F = np.linspace(-6.1, 5.3, 40)
TIMES = np.linspace(-1.3, 1.3, 27)
ORDERS = np.arange(-15, 16)


def causes(values, **points):
    result = compare(values, WAVEFORM, **(points or {"tau": TAU, "nu": NU}))
    assert not result.passed
    return {frozenset(names) for names in result.causes}


def one_of(*explanations):
    return {frozenset(names.split()) for names in explanations}


def delayed(t):
    return user.tone(t - T / 2)


AF_SLIPS = {
    "mirrored delay": (lambda tau, nu: af(-tau, nu), "mirrored-delay", "sign-37"),
    "equation 37": (lambda *at: user.series_af(*at, sign=1), "mirrored-delay", "sign-37"),
    "mirrored Doppler": (lambda tau, nu: af(tau, -nu), "mirrored-doppler"),
    "conjugate": (lambda *at: af(*at).conj(), "conjugate"),
    "squared": (lambda *at: abs(af(*at)) ** 2, "squared"),
    "real part": (lambda *at: af(*at).real + 0j, "real-part"),
    "square root": (lambda *at: abs(af(*at)) ** 0.5, "square-root"),
    "unbiased": (lambda tau, nu: af(tau, nu) / (1 - abs(tau) / T), "overlap-normalized"),
    "unit amplitude": (lambda *at: af(*at) * T, "energy"),
    "no step in the sum": (lambda *at: af(*at) * 1024, "energy"),
    "any factor": (lambda *at: af(*at) * 0.37j, "scale"),
    "lag is half the delay": (lambda tau, nu: af(2 * tau, nu), "half-delay"),
    "delay is halved": (lambda tau, nu: af(tau / 2, nu), "half-delay"),
    "np.sinc": (lambda *at: user.series_af(*at, sinc=np.sinc), "normalized-sinc"),
    "radians": (lambda tau, nu: af(tau, nu / (2 * np.pi)), "radians"),
    "2 pi twice": (lambda tau, nu: af(tau, nu * 2 * np.pi), "radians"),
    "phase on [0, T]": (lambda *at: af(*at, start=0), "support"),
    "pulse delayed": (lambda *at: af(*at, start=0, pulse=delayed), "support"),
    "one-sided lag": (lambda t, n: af(t, n) * np.exp(-1j * np.pi * n * t), "uncentred-lag"),
    "Carson's rule": (lambda *at: user.series_af(*at, terms=12), "too-few-terms"),
    "nearly enough terms": (lambda *at: user.series_af(*at, terms=30), "too-few-terms"),
    "single precision": (lambda *at: np.complex64(af(*at)), "single-precision"),
    "mirrored and squared": (
        lambda tau, nu: abs(af(-tau, nu)) ** 2,
        "mirrored-delay squared",
        "sign-37 squared",
        "mirrored-doppler squared",
    ),
    "three at once": (
        lambda tau, nu: T * af(tau, nu / (2 * np.pi), start=0),
        "energy radians support",
    ),
    "conjugate and cut short": (
        lambda *at: user.series_af(*at, terms=20).conj(),
        "conjugate too-few-terms",
    ),
}


@pytest.mark.parametrize("case", AF_SLIPS)
def test_slips_in_the_ambiguity_function(case):
    function, *expected = AF_SLIPS[case]
    assert causes(grid(function)) == one_of(*expected)


def test_rivals_are_said_to_be_indistinguishable():
    report = str(compare(np.abs(grid(lambda t, n: af(-t, n))) ** 2, WAVEFORM, tau=TAU, nu=NU))
    assert "cannot tell apart" in report
    assert "equation (37)" in report
    assert report.count("squared magnitude") == 1


def test_a_cut_scaled_to_its_peak():
    cut = np.abs(grid(af, nus=[1.3]))[:, 0]
    assert causes(cut / cut.max(), tau=TAU, nu=1.3) == one_of("peak-normalized")


def test_the_series_used_beyond_the_pulse():
    taus = np.linspace(-3, 3, 13)
    assert causes([user.series_af(tau) for tau in taus], tau=taus) == one_of("unclipped")


def test_a_transposed_square_matrix():
    assert causes(RIGHT[:7].T, tau=TAU[:7], nu=NU) == one_of("transposed")


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        (lambda size: 40 * np.log10(size), "squared"),
        (lambda size: 10 * np.log10(size), "half-db"),
        (lambda size: 20 * np.log(size), "logarithm"),
        (lambda size: np.maximum(20 * np.log10(size), -25), "floor"),
    ],
)
def test_slips_in_decibels(levels, expected):
    assert causes(levels(np.abs(RIGHT)), tau=TAU, nu=NU, form="db") == one_of(expected)


SPECTRUM_SLIPS = {
    "mirrored-frequency": lambda f: user.spectrum(-f),
    "radians": lambda f: user.spectrum(f / (2 * np.pi)),
    "support": lambda f: user.spectrum(f, start=0),
    "energy": lambda f: user.spectrum(f) * np.sqrt(T),
    "normalized-sinc": lambda f: user.series_spectrum(f, sinc=np.sinc),
    "too-few-terms": lambda f: user.series_spectrum(f, terms=14),
}


@pytest.mark.parametrize("expected", SPECTRUM_SLIPS)
def test_slips_in_the_spectrum(expected):
    assert causes([SPECTRUM_SLIPS[expected](f) for f in F], f=F) == one_of(expected)


def test_normalisations_of_the_spectrum():
    sizes = np.abs([user.spectrum(f) for f in F])
    assert causes(sizes / sizes.max(), f=F) == one_of("peak-normalized")
    assert causes(sizes**2 / np.sum(sizes**2), f=F) == one_of("squared energy")


def test_slips_in_the_signal():
    times = np.round(TIMES, 1)
    right = user.signal(times)
    assert causes(right * np.sqrt(T), t=times) == one_of("peak-normalized", "energy")
    assert causes(user.signal(times - T / 2), t=times) == one_of("support")
    assert causes(user.tone(times), t=times) == one_of("unclipped")
    assert causes(right * (np.abs(times) < 1), t=times) == one_of("edge")
    m, c = user.lines(10)
    series = np.exp(2j * np.pi * np.outer(times, m) / T) @ c / np.sqrt(T) * (np.abs(times) <= 1)
    assert causes(series, t=times) == one_of("too-few-terms")


def test_slips_in_the_gbf():
    def gbf_causes(function):
        result = compare([function(m) for m in ORDERS], z=[3, 2], gamma=["0.6+0.8j"], m=ORDERS)
        return result.causes

    gamma, theta = 0.6 + 0.8j, 2 * np.pi * np.arange(32) / 32
    dft = np.fft.fft(np.exp(3j * np.sin(theta) + 2j * np.sin(2 * theta + np.angle(gamma)))) / 32
    assert gbf_causes(lambda m: user.two_tone_gbf(m, gamma=-gamma)) == (("sign-31",),)
    assert gbf_causes(lambda m: user.two_tone_gbf(-m, gamma=gamma)) == (("mirrored-order",),)
    assert gbf_causes(lambda m: user.two_tone_gbf(m, gamma=gamma, terms=5)) == (("too-few-terms",),)
    assert gbf_causes(lambda m: dft[m]) == (("sampling",),)


def trapezoid(tau, nu):
    t = np.linspace(-1, 1, 778) * (T - abs(tau)) / 2
    product = user.tone(t - tau / 2) * user.tone(t + tau / 2).conj()
    return np.trapezoid(product * np.exp(2j * np.pi * nu * t), t)


def masked(tau, nu):
    t = -T / 2 + np.arange(5000) * T / 5000
    product = user.signal(t - tau / 2) * user.signal(t + tau / 2).conj()
    return np.sum(product * np.exp(2j * np.pi * nu * t)) * T / 5000


@pytest.mark.parametrize(
    ("function", "taus", "steps"),
    [
        (lambda *at: user.correlation(*at, 400), TAU, "400"),
        (lambda *at: user.correlation(*at, 1096, offset=0.5), TAU, "1,096"),
        (lambda *at: abs(user.correlation(*at, 256, extra=1)), TAU, "256"),
        pytest.param(trapezoid, TAU, "777", marks=pytest.mark.slow),
        pytest.param(masked, TAU * 0.98713, "5,000", marks=pytest.mark.slow),
    ],
)
def test_sampling_is_recognised_with_its_rate(function, taus, steps):
    result = compare(grid(function, taus), WAVEFORM, tau=taus, nu=NU)
    assert result.causes == (("sampling",),)
    assert f" {steps} steps" in str(result)


@pytest.mark.slow
def test_a_correlation_of_linspace_samples_scaled_to_its_peak():
    samples = user.tone(np.linspace(0, T, 200))
    sizes = np.abs(np.correlate(samples, samples, "full"))
    sound, slip = (
        compare(sizes / sizes.max(), WAVEFORM, tau=np.arange(-199, 200) * T / steps)
        for steps in (199, 200)
    )
    assert sound.causes == (("support", "sampling"),)
    assert "199 steps" in str(sound)
    assert {"sample-times", "support", "sampling"} in map(set, slip.causes)
    assert "200/199: samples that include both ends" in str(slip)
    assert "looks right" not in str(slip)


def test_a_spectrum_by_zero_padded_fft():
    values = np.fft.fft(user.tone(-T / 2 + np.arange(100) * T / 100), 256) * T / 100
    assert causes(values, f=np.fft.fftfreq(256, T / 100)) == one_of("support sampling")


def test_slips_show_through_sampling():
    sampled = grid(lambda tau, nu: abs(user.correlation(-tau, nu, 400)) ** 2)
    assert causes(sampled) == one_of(
        "mirrored-delay squared sampling",
        "sign-37 squared sampling",
        "mirrored-doppler squared sampling",
    )


@pytest.mark.parametrize("spell", ["{:.6f}".format, "{:.5g}".format])
def test_few_printed_digits(tmp_path, spell):
    taus, nus = np.linspace(-1.9, 1.9, 13), np.linspace(-2, 2, 7)
    path = tmp_path / "mine.csv"
    path.write_text(user.csv_text(grid(af, taus, nus), taus, nus, spell))
    assert compare(path, WAVEFORM).causes == (("printed-digits",),)
    assert compare(path, WAVEFORM, tol=1e-3)
    path.write_text(user.csv_text(grid(af, taus, nus).conj(), taus, nus, spell))
    assert compare(path, WAVEFORM).causes == (("conjugate", "printed-digits"),)


def test_a_tolerance_that_doubles_cannot_meet():
    result = compare(RIGHT, WAVEFORM, tau=TAU, nu=NU, tol=1e-18)
    assert result.causes == (("double-precision",),)


NOISE = np.random.default_rng(1).normal(size=(*RIGHT.shape, 2)) @ [1, 1j]
ONE_ROW = (np.arange(RIGHT.size) == 40).reshape(RIGHT.shape)


@pytest.mark.parametrize(
    "values",
    [
        pytest.param(RIGHT + 1e-3 * NOISE, id="noise like sampling's", marks=pytest.mark.slow),
        pytest.param(RIGHT + 1e-8 * NOISE, id="faint noise", marks=pytest.mark.slow),
        pytest.param(RIGHT + 1e-4 * ONE_ROW, id="one row"),
        pytest.param(0 * RIGHT, id="zeros"),
    ],
)
def test_no_cause_is_named_when_none_fits(values):
    assert causes(values) == set()


@pytest.mark.slow
def test_another_waveform_has_no_usual_cause():
    other = Waveform(["0.7", "-1.2", "2.3"], h="0.3", T=2)
    assert compare(RIGHT, other, tau=TAU, nu=NU).causes == ()


@pytest.mark.slow
def test_a_slip_that_fits_only_in_part_is_a_hint():
    result = compare(RIGHT.conj() + 1e-4 * NOISE, WAVEFORM, tau=TAU, nu=NU)
    assert result.causes == ()
    assert "Hint" in str(result)
    assert "conjugated" in str(result)


def test_one_point_proves_no_fitted_cause():
    assert compare([0.123 + 0.456j], WAVEFORM, tau=[0.3], nu=[0.4]).causes == ()


def test_swapped_parts():
    assert causes(RIGHT.imag + 1j * RIGHT.real) == one_of("swapped-parts")


def test_a_short_series_scaled_to_its_peak():
    taus = np.linspace(-1.5, 1.5, 13)
    values = np.array([user.series_af(tau, terms=5) for tau in taus])
    assert frozenset({"peak-normalized", "too-few-terms"}) in causes(values / values[6], tau=taus)


@pytest.mark.slow
def test_another_code_is_not_taken_for_a_tiny_series_scaled_up():
    ours, theirs = (Waveform.random_psk(24, 32, seed=seed, tbp=200) for seed in (1, 2))
    taus = np.linspace(-0.9, 0.9, 21)
    result = compare(fast.acf(theirs, taus).values, ours, tau=taus, tol=1e-3)
    assert not result
    assert result.causes == ()


@pytest.mark.parametrize("terms", [12, *(pytest.param(n, marks=pytest.mark.slow) for n in (3, 30))])
def test_the_sparing_search_finds_the_same_number_of_terms(monkeypatch, terms):
    monkeypatch.setattr("ceofdm_sym.grading.sums._LONG", 0)
    values = grid(lambda *at: user.series_af(*at, terms=terms))
    assert f"stops at |m| = {terms}," in str(compare(values, WAVEFORM, tau=TAU, nu=NU))


def test_rows_far_down_the_tail_get_a_hint():
    far = np.arange(30, 33, 0.5)
    assert "down the tail" in str(compare([user.spectrum(f) for f in far], WAVEFORM, f=far))
