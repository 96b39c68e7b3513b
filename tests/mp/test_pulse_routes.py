"""The mpmath engine's s(t), S(f) and χ, by the series and by integration."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest

from ceofdm_sym import PrecisionError, Waveform
from ceofdm_sym.numerics import crosscheck
from ceofdm_sym.numerics.mp import fixed, series
from ceofdm_sym.numerics.mp.quadrature import mean_value

mp = mpmath.MPContext()
mp.dps = 45
WAVEFORM = Waveform(["0.4", "1.3", "-2.1"], ["1", "0.5", "-0.75"], h="0.2", T=2)
both_methods = pytest.mark.parametrize("method", ["series", "integral"])


def s(t):
    tones = zip((1, 2, 3), (1, 0.5, -0.75), map(mp.mpf, ("0.4", "1.3", "-2.1")), strict=True)
    phase = mp.fsum(size * mp.cos(mp.pi * tone * t + phi) for tone, size, phi in tones)
    return mp.expj(2 * mp.pi * phase / 5) / mp.sqrt(2)


def quad(function, half):
    return mp.quad(function, mp.linspace(-half, half, 9), method="gauss-legendre")


def assert_covers(value, truth):
    assert abs(mp.convert(value.mid) - truth) <= value.radius
    assert value.radius <= abs(truth) * mp.mpf(10) ** -value.digits
    assert not value.certified


@both_methods
def test_against_mpmaths_own_quadrature(method):
    options = {"digits": 25, "engine": "mpmath", "method": method}
    assert_covers(WAVEFORM.signal("-3/8", **options), s(mp.mpf(-0.375)))
    truth = quad(lambda t: s(t) * mp.expjpi(2.5 * t), 1)
    assert_covers(WAVEFORM.spectrum("-1.25", **options), truth)
    truth = quad(lambda t: s(t + 0.25) * mp.conj(s(t - 0.25)) * mp.expjpi(1.5 * t), 0.75)
    assert_covers(WAVEFORM.ambiguity("-0.5", "0.75", **options), truth)


@both_methods
@pytest.mark.parametrize(
    ("quantity", "point"),
    [
        ("spectrum", ["60"]),  # a line far in the tail
        ("spectrum", ["30+1e-40"]),
        ("ambiguity", ["2-1e-30", "0.4"]),
        ("ambiguity", ["1e-25", "3/2"]),
        ("ambiguity", ["-sqrt(2)", "-300"]),
    ],
)
def test_hard_points_overlap_the_ball_engine(method, quantity, point):
    compute = getattr(WAVEFORM, quantity)
    truth = mp.convert(compute(*point, digits=70).mid)
    assert_covers(compute(*point, digits=20, engine="mpmath", method=method), truth)


@both_methods
def test_huge_phases_and_no_modulation(method):
    for waveform in (Waveform(["1e60", "-1e40"], h="0.3"), Waveform([1], h=0)):
        truth = mp.convert(waveform.ambiguity("0.3", "0.7", digits=60).mid)
        value = waveform.ambiguity("0.3", "0.7", digits=20, engine="mpmath", method=method)
        assert_covers(value, truth)


def test_lines_overlap_the_ball_engine():
    truth = WAVEFORM.lines([-200, -1, 0, 7], digits=60)
    for m, value in WAVEFORM.lines(list(truth), digits=20, engine="mpmath").items():
        assert_covers(value, mp.convert(truth[m].mid))


def test_a_hidden_zero_gets_an_absolute_bound():
    value = Waveform([0], h=0).ambiguity(0, "sin(1)^2+cos(1)^2", digits=5, engine="mpmath")
    assert value.may_be_zero
    assert 0 < value.radius < mp.mpf("1e-400")


def test_quadrature_resolves_an_oscillation_that_misleads_mpmath():
    prec = 160
    pi = mp.to_fixed(+mp.pi, prec)

    def integrand(position):
        return fixed.exp((0, 200 * fixed.exp((0, position * pi >> prec), prec)[1]), prec)

    def growth(y):
        return float(200 * mp.sinh(y))

    real, _ = mean_value(integrand, growth, length=float(2 * mp.pi), bits=100, prec=prec)
    assert abs(mp.ldexp(real, -prec) - mp.besselj(0, 200)) < 2.0**-100


def test_quadrature_refuses_what_it_cannot_resolve():
    with pytest.raises(PrecisionError, match="oscillates too fast"):
        WAVEFORM.spectrum("1e12+1/3", engine="mpmath", method="integral")


def test_threads_and_the_callers_precision_do_not_matter():
    def compute(digits):
        return WAVEFORM.ambiguity("0.3", "0.4", digits=digits, engine="mpmath")

    asked = [10, 40, 20, 60] * 2
    alone = list(map(compute, asked))
    with mpmath.workdps(3), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(compute, asked)) == alone
        assert mpmath.mp.dps == 3


@pytest.mark.parametrize("job", crosscheck.jobs(), ids=lambda job: job.point_text)
def test_series_and_definitions_share_fifty_digits(job):
    agreement = pickle.loads(pickle.dumps(crosscheck.run(pickle.loads(pickle.dumps(job)))))
    assert agreement.passed
    assert 50 <= agreement.shared_digits < 80


def test_the_crosscheck_notices_a_small_fault_in_the_series(monkeypatch):
    right = series.ambiguity

    def wrong(pulse, tau, nu, ctx, bits):
        return right(pulse, tau + tau / 10**12, nu, ctx, bits)

    monkeypatch.setattr(series, "ambiguity", wrong)
    agreement = crosscheck.run(crosscheck.jobs()[-1], 20)
    assert not agreement.passed
    assert 9 <= agreement.shared_digits <= 13
