"""The fast arrays against the certified engine, and their input checks."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import numpy as np
import pytest
from scipy import special

from ceofdm_sym import InputError, Waveform, fast, gbf_table
from ceofdm_sym.fast.kernels import sinc_comb
from ceofdm_sym.fast.rounded import rounded

PAPER = Waveform.random_psk(24, 32, seed=0, h="0.1856")
SMALL = Waveform(["0.4", "1.3", "-2.1"], h="0.2", T=2)
WAVEFORMS = {
    "paper": PAPER,
    "small": SMALL,
    "one wide tone": Waveform(["0.3"], tbp=400, T="1e-3"),
    "aligned": Waveform([0] * 8, tbp=60, T="0.7"),
    "QAM": Waveform.from_symbols(["1+3j", 0, "-1-j"], h="-0.3", T="3e-6"),
    "tiny h": Waveform([1, 2], h="1e-30"),
    "unmodulated": Waveform([1], h=0, T=5),
    "huge phase": Waveform(["1e30", "2"], h="0.5"),
}
each_waveform = pytest.mark.parametrize("w", WAVEFORMS.values(), ids=WAVEFORMS)


def delays(w):
    shares = ["0", "0.0013", "-0.271", "0.5", "0.999999", "-1", "1.5"]
    return [Fraction(share) * w.T.rational for share in shares]


def frequencies(w):
    cycles = ["0", "3", "-3.000000000001", "0.5", "-41.37", "1234567.3"]
    return [Fraction(count) / w.T.rational for count in cycles]


def assert_within_estimate(found, values, scale=1):
    """The estimate covers the error with room to spare, and is itself small."""
    truth = np.vectorize(complex)(np.array(values, dtype=object))
    assert found.values.shape == truth.shape == found.error.shape
    assert np.all(np.abs(found.values - truth) <= found.error / 4)
    assert np.all(found.error < 1e-11 * scale)
    assert not found.certified


@each_waveform
def test_signal(w):
    times = [t for t in delays(w) if abs(t) != w.T.rational / 2]
    assert_within_estimate(
        fast.signal(w, times), w.signal_grid(times, digits=18), float(w.T) ** -0.5
    )


@each_waveform
def test_spectrum(w):
    fs = frequencies(w)
    assert_within_estimate(fast.spectrum(w, fs), w.spectrum_grid(fs, digits=18), float(w.T) ** 0.5)


@each_waveform
def test_lines(w):
    orders = [-5000, -60, -3, 0, 1, 2, 150]
    exact = w.lines(orders, digits=18)
    assert_within_estimate(fast.lines(w, orders), [exact[m] for m in orders])


@each_waveform
def test_ambiguity_by_every_route(w):
    taus, nus = delays(w), frequencies(w)
    truth = np.array(w.ambiguity_grid(taus, nus, digits=18), dtype=object)
    assert_within_estimate(fast.ambiguity_grid(w, taus, nus), truth)
    assert_within_estimate(fast.acf(w, taus), truth[:, 0])
    pairs = np.array(np.meshgrid(taus, nus, indexing="ij"), dtype=float).reshape(2, -1)
    assert_within_estimate(fast.ambiguity(w, *pairs[:, ::-1]), truth.ravel()[::-1])
    # Enough further points that these no longer pass for a grid.
    extra = np.random.default_rng(0).random((2, 200)) * float(w.T)
    scattered = fast.ambiguity(w, *np.hstack([pairs, extra]))
    first = fast.Approximation(scattered.values[: truth.size], scattered.error[: truth.size])
    assert_within_estimate(first, truth.ravel())


@pytest.mark.parametrize(
    ("z", "gamma"),
    [
        (["4.032", "-3", "1.1"], None),
        (["2", "1.5"], ["3/5+4j/5"]),
        (["1+2j", "0.5"], ["1/3"]),
        (["0.1", "2"], ["-2j"]),
    ],
)
def test_gbf(z, gamma):
    orders = range(-40, 41, 5)
    exact = gbf_table(orders, z, gamma, digits=18)
    assert_within_estimate(fast.gbf(orders, z, gamma), [exact[m] for m in orders], 10)


def test_one_tone_is_bessel():
    orders = np.arange(-300, 301)
    found = fast.gbf(orders, [200])
    assert np.all(np.abs(found.values - special.jv(orders, 200)) <= found.error)


def test_the_edge_of_the_pulse_is_not_trusted():
    found = fast.signal(SMALL, [-1, 0.999, 1, 1.001])
    assert list(found.error > 0.7) == [True, False, True, False]
    assert np.abs(found) == pytest.approx([0.5**0.5] * 3 + [0])


def test_the_comb_is_the_spectrum():
    cycles, values = sinc_comb(rounded(PAPER).series.table, 150, 3)
    assert np.abs(values - fast.spectrum(PAPER, cycles).values).max() < 1e-12


def test_shapes_follow_the_arguments():
    assert fast.acf(SMALL, 0.3).values.shape == ()
    assert fast.spectrum(SMALL, np.zeros((2, 3))).values.shape == (2, 3)
    assert fast.ambiguity(SMALL, np.zeros((2, 1)), [1, 2, 3]).values.shape == (2, 3)
    assert fast.ambiguity_grid(SMALL, [], [1, 2]).values.shape == (0, 2)
    assert fast.ambiguity_grid(SMALL, [1], []).values.shape == (1, 0)
    for function in (fast.acf, fast.spectrum, fast.signal, fast.lines):
        assert function(SMALL, []).values.shape == (0,)
    assert fast.ambiguity(SMALL, [], []).values.shape == (0,)


@pytest.mark.filterwarnings("error")
def test_extreme_arguments_give_zero():
    w = Waveform([1], h=1, T="1e-6")
    assert np.all(np.abs(fast.ambiguity(w, [1e308, 0], [0, -1e308])) < 1e-90)
    assert fast.signal(w, 1e308).values == fast.lines(w, 1e300).values == 0


def test_levels_stop_at_the_error_and_the_text_says_not_certified():
    found = fast.acf(SMALL, [0, 5])
    assert found.db == pytest.approx([0, 20 * np.log10(found.error[1])], abs=1e-12)
    assert "not certified" in repr(found)


@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(2),
        pytest.param(lambda: ProcessPoolExecutor(2, get_context("spawn")), marks=pytest.mark.slow),
    ],
    ids=["threads", "processes"],
)
def test_an_executor_gives_the_same_values(pool):
    taus, nus = np.random.default_rng(1).uniform(-1, 1, (2, 1200))
    reports = []
    with pool() as executor:
        pairs = fast.ambiguity(
            PAPER, taus, nus, executor=executor, progress=lambda *counts: reports.append(counts)
        )
        grid = fast.ambiguity_grid(PAPER, taus, nus[:3], executor=executor)
        assert fast.sweep([SMALL], executor=executor) == [fast.sidelobes(SMALL)]
    assert np.array_equal(pairs, fast.ambiguity(PAPER, taus, nus))
    assert np.abs(grid.values[-3:] - fast.ambiguity_grid(PAPER, taus[-3:], nus[:3])).max() < 1e-14
    assert len(reports) > 2
    assert reports[-1] == (1200, 1200)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fast.acf(SMALL, [0, np.nan]), "tau must be finite, not nan"),
        (lambda: fast.acf(SMALL, [1j]), "tau must hold real numbers"),
        (lambda: fast.acf(SMALL, [[1], [1, 2]]), "tau must hold real numbers"),
        (lambda: fast.acf(SMALL, np.ma.array([1, 2], mask=[0, 1])), "masked"),
        (lambda: fast.spectrum(SMALL, "wide"), "f must hold real numbers, not 'wide'"),
        (lambda: fast.lines(SMALL, [1.5]), "whole numbers, not 1.5"),
        (lambda: fast.acf([0.1, 0.2], 0), "a Waveform is needed"),
        (lambda: fast.ambiguity(SMALL, [1, 2], [1, 2, 3]), "use ambiguity_grid"),
        (lambda: fast.ambiguity_grid(SMALL, [[1]], [1]), "flat lists"),
        (lambda: fast.ambiguity_grid(SMALL, np.ones(10**4), np.ones(10**4)), "too many"),
        (lambda: fast.acf(SMALL, range(10**12)), "too many"),
        (lambda: fast.acf(Waveform([0], h="1e6"), 0), "stops at 500,000"),
        (lambda: fast.acf(Waveform([0], h="1e400"), 0), "at most 1e"),
        (lambda: fast.acf(Waveform([0], h=1, T="1e-400"), 0), "needs T from"),
        (lambda: fast.gbf(0, ["2000j"]), "cannot hold"),
        (lambda: fast.gbf(0, ["1e400"]), "double precision|stops at"),
        (lambda: fast.gbf(0, [1, 1], [0]), "gamma is 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
