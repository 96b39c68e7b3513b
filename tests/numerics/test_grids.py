import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from types import SimpleNamespace

import flint
import mpmath
import numpy as np
import pytest

from ceofdm_sym import InputError, Waveform, gbf
from ceofdm_sym.numerics.balls import grids
from ceofdm_sym.numerics.jobs import run_jobs


def assert_same(mp, found, expected):
    if expected.is_zero:
        assert found.is_zero
        return
    radii = mp.mpf(found.radius) + mp.mpf(expected.radius)
    size = abs(mp.mpc(expected.mid)) * mp.mpf(10) ** -found.digits
    assert abs(mp.mpc(found.mid) - mp.mpc(expected.mid)) <= radii <= size
    assert found.certified and type(found.mid) is type(expected.mid)


@pytest.mark.parametrize("route", [grids.by_delay, grids.by_doppler])
@pytest.mark.parametrize(
    "w",
    [
        Waveform(["0.4", "1.3", "-2.1"], h="0.2", T=2),
        Waveform([0, "pi"], [0, 1], h="0.3", T=2),
        Waveform([1], h="1e-30", T=2),
        Waveform([1], h=0, T=2),
    ],
    ids=["generic", "sparse", "faint", "unmodulated"],
)
def test_both_routes_give_the_values_of_single_points(w, route, mp, monkeypatch):
    monkeypatch.setattr(grids, "_plan", lambda *_: (route, 4, 3))
    taus = [-3, "-2+1e-40", -1, "-0.3", 0, "1e-40", "0.3", "0.3", "pi/2", 2]
    nus = [0, "-3/2", 1, "1+1e-30", "sqrt(2)", "1e20+1/3", "-80.1"]
    grid = w.ambiguity_grid(taus, nus, digits=20)
    for tau, row in zip(taus, grid, strict=True):
        for nu, value in zip(nus, row, strict=True):
            assert_same(mp, value, w.ambiguity(tau, nu, digits=20))


@pytest.mark.parametrize(
    "taus",
    [[Fraction(k, 256) - 1 for k in range(513)], np.linspace(-1, 1, 400)],
    ids=["fractions", "floats"],
)
def test_a_delay_cut_of_the_papers_waveform(taus, mp):
    w = Waveform.random_psk(24, 32, seed=1, tbp=200)
    cut = w.ambiguity_grid(taus, ["-2.873"], digits=15)
    for k in (0, 7, 390):
        assert_same(
            mp,
            cut[k][0],
            w.ambiguity(taus[k], "-2.873", digits=15, method="integral" if k < 9 else "series"),
        )


def test_spectra_and_signals(small, mp):
    fs = [0, "0.1", "-7/2", 200, "200+1e-50", "pi", "-33.3", "0.1", "1e20+1/3"]
    for f, value in zip(fs, small.spectrum_grid(fs, digits=20), strict=True):
        assert_same(mp, value, small.spectrum(f, digits=20))
    ts = [-2, -1, "0.3"]
    for t, value in zip(ts, small.signal_grid(ts, digits=20, method="series"), strict=True):
        assert_same(mp, value, small.signal(t, digits=20))


def test_a_long_spectrum_agrees_with_integration(mp):
    w = Waveform(["0.4", "1.3"], h=12)
    fs = [Fraction(k, 3) + Fraction(1, 2) for k in range(-1000, 1000)] + ["1e9+1/3"]
    values = w.spectrum_grid(fs, digits=15)
    for k in (0, 801, 1000, 1999):
        assert_same(mp, values[k], w.spectrum(fs[k], digits=15, method="integral"))
    assert_same(mp, values[-1], w.spectrum(fs[-1], digits=15))


def test_empty_grids(small):
    assert small.ambiguity_grid([], [1]) == []
    assert small.ambiguity_grid([1, 0], []) == [[], []]
    assert small.spectrum_grid([]) == []


def test_executors_give_the_same_grid(small, monkeypatch):
    monkeypatch.setattr(grids, "_plan", lambda *_: (grids.by_delay, 2, 2))
    grid = partial(small.ambiguity_grid, ["-0.5", "0.1", "0.7", 5], [0, "0.3", 2], digits=20)
    seen = []
    expected = grid(progress=lambda *step: seen.append(step))
    assert seen == [(0, 9), (4, 9), (6, 9), (8, 9), (9, 9)]
    spawn = multiprocessing.get_context("spawn")
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(1, spawn)):
        with pool:
            assert grid(executor=pool) == expected
    # A Dask client's own futures are of another kind, but it gives an executor on request.
    foreign = SimpleNamespace(submit=lambda job: object())
    with ThreadPoolExecutor(1) as pool:
        client = SimpleNamespace(submit=foreign.submit, get_executor=lambda pure: pool)
        assert grid(executor=client) == expected
    for wrong in (4, foreign):
        with pytest.raises(InputError, match="Executor"):
            grid(executor=wrong)


def test_an_interrupt_cancels_the_waiting_jobs():
    ran = []

    def interrupt(done, _total):
        if done:
            raise KeyboardInterrupt

    def job():
        ran.append(gbf(1, [1, 2]))

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        run_jobs([job] * 500, [1] * 500, pool, interrupt)
    assert 0 < len(ran) < 500


INTERRUPTED_QUADRATURE = """
import signal, pytest
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.quadrature import integrate

seen = []

def integrand(x, _analytic):
    seen.append(x)
    if len(seen) == 5:
        {interrupt}
    return (1000 * x).sin()

signal.signal(signal.SIGINT, signal.default_int_handler)
with working_precision(200), pytest.raises(KeyboardInterrupt):
    integrate(integrand, 0, 1)
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
assert len(seen) == 5
"""


@pytest.mark.parametrize(
    "interrupt", ["signal.raise_signal(signal.SIGINT)", "raise KeyboardInterrupt"]
)
def test_an_interrupt_stops_the_quadrature(interrupt):
    # In a child, so that the signal cannot reach the test runner.
    program = INTERRUPTED_QUADRATURE.format(interrupt=interrupt)
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


WITH_THREADS = """
import flint
from ceofdm_sym import gbf
alone = gbf(40, [30, 2], method="integral")
flint.ctx.threads = 2
assert gbf(40, [30, 2], method="integral").mid == alone.mid and flint.ctx.threads == 2
"""


def test_the_callers_flint_threads_do_no_harm():
    # In a child, since the harm is a segmentation fault.
    assert subprocess.run([sys.executable, "-c", WITH_THREADS]).returncode == 0


def calls(w):
    return [
        call
        for digits in (5, 60, 200)
        for call in (
            partial(gbf, 3, [1, 2], digits=digits),
            partial(gbf, 3, [1, 2], digits=digits, engine="mpmath"),
            partial(w.ambiguity, "0.3", "pi", digits=digits),
            partial(w.spectrum, "0.3", digits=digits),
            partial(w.mainlobe, digits=digits),
        )
    ]


def test_threads_at_different_precisions_do_not_disturb_each_other(small):
    expected, interval = [call() for call in calls(small)], sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            found = list(pool.map(lambda call: call(), calls(small) * 2))
    finally:
        sys.setswitchinterval(interval)
    assert found == expected * 2


def test_the_callers_precision_is_neither_read_nor_changed(small):
    def results():
        found = [call() for call in calls(small)[5:10]]
        found += small.ambiguity_grid(["0.1", "0.2", "pi/7"], [1, "0.3"])
        return found, repr(found), complex(found[2])

    expected = results()
    with flint.ctx.workprec(7), mpmath.workprec(5):
        found = results()
        with pytest.raises(InputError):
            gbf(0, ["1e9", "1e9"])
        assert (flint.ctx.prec, mpmath.mp.prec) == (7, 5)
    assert found == expected
