"""The corrected midpoint rule: its remainder where that is all the error, and its use for χ."""

import flint
import pytest
from flint import acb, arb

from ceofdm_sym import Waveform
from ceofdm_sym.numerics.balls import points
from ceofdm_sym.numerics.balls.euler_maclaurin import Rule, choose_rule, corrected_midpoint_rule
from ceofdm_sym.numerics.balls.integrals import ambiguity_integral
from ceofdm_sym.numerics.balls.tails import TooLarge
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.inputs import exact
from ceofdm_sym.numerics.precision import working_precision


@pytest.fixture(autouse=True)
def high_precision():
    with working_precision(160):
        yield


def error_over_radius(ball, truth):
    return float(abs(ball.mid() - truth) / ball.real.rad())


@pytest.mark.parametrize("order", [2, 4, 12])
@pytest.mark.parametrize("doppler", [-24, 24])
def test_the_remainder_is_nearly_attained_by_a_tone_at_the_sampling_rate(order, doppler):
    # Every sample is the same, and the corrections cancel, so the error is the whole width.
    faint = Tones.of([arb(1e-60)], [acb(1)], unimodular=True)
    ball = corrected_midpoint_rule(faint, arb(0.5), arb(doppler), Rule(2, 3, order, order / 24, 4))
    # Stirling's factor is all that Cauchy's estimate loses, and 2ζ(n) is that of the Bernoullis.
    loss = 2 * arb(order).zeta() * arb.fac_ui(order) * (arb.const_e() / order) ** order
    assert error_over_radius(ball, 0) == pytest.approx(1 / float(loss), rel=1e-3)


@pytest.mark.parametrize(("pairs", "order", "rate"), [(10, 4, 0.2), (12, 8, 0.38), (15, 28, 0.96)])
def test_the_remainder_covers_the_aliasing_of_a_modulated_tone(pairs, order, rate):
    # Over a whole period of exp(20j sin), the rule is off by 2 J_N(20) for N samples.
    tones = Tones.of([arb(20)], [acb(1)], unimodular=True)
    ball = corrected_midpoint_rule(tones, arb(1), arb(0), Rule(1, pairs, order, rate, 16))
    assert 1 / 300 < error_over_radius(ball, arb(20).bessel_j(0)) < 1


@pytest.mark.parametrize(
    ("delay", "doppler"), [("0.1", "0"), ("-0.5", "-2.5"), ("pi/5", "31.3"), ("0.999", "sqrt(2)")]
)
def test_each_chosen_rule_is_right_and_as_good_as_planned(small, delay, doppler):
    delay, doppler = exact(delay), exact(doppler)
    truth = ambiguity_integral(small, delay, doppler, 130)
    tones, width = Tones.of_lag_product(small, delay), (1 - abs(delay)).arb()
    for bits in (4, 30, 100):
        rule = choose_rule(tones, float(width), float(doppler), bits)
        ball = corrected_midpoint_rule(tones, width, doppler.arb(), rule)
        assert ball.overlaps(truth) and ball.rad() < width * 2.0 ** (2 - bits)


@pytest.mark.parametrize(
    ("tones", "tbp", "delay", "doppler"),
    [
        (24, 200, "0.7", "2.873"),
        (24, 200, "-0.1", "-40"),
        (1, 300, "1/3", "0"),
        (60, 50, "0.5", "1"),
    ],
)
def test_the_two_routes_to_a_point_overlap_and_are_tight(tones, tbp, delay, doppler):
    request = Waveform.random_psk(tones, 32, seed=1, tbp=tbp), exact(delay), exact(doppler), 100
    by_midpoints, by_lines = points.by_midpoints(*request), points.by_lines(*request)
    assert by_midpoints.overlaps(by_lines)
    assert by_midpoints.rad() < 2.0**-98 and by_lines.rad() < 2.0**-98


def test_a_rule_that_falls_short_is_followed_by_the_transform(small, monkeypatch):
    expected = str(small.ambiguity("0.3", "0.4"))
    monkeypatch.setattr(points, "choose_rule", lambda *_: Rule(1, 1, 2, 0.1, 16))
    assert str(small.ambiguity("0.3", "0.4")) == expected


def test_a_short_overlap_is_reached_where_no_transform_is(mp, assert_encloses):
    # The lag product has a hundred million lines, and turns a few times on the overlap.
    w, mp.dps = Waveform(["0.4"], h="1e13"), 45
    with pytest.raises(TooLarge):
        points.by_lines(w, exact("1 - 1e-7"), exact(0), 70)
    width = mp.mpf("1e-7")
    size, phase = 4 * mp.pi * 10**13 * mp.sinpi(width), mp.mpf("0.4")
    truth = width * mp.quad(
        lambda x: mp.expj(size * mp.sin(2 * mp.pi * width * x + phase)),
        mp.linspace(-0.5, 0.5, 3),
        method="gauss-legendre",
    )
    assert_encloses(w.acf("1 - 1e-7", digits=10), truth)


def test_the_callers_length_of_series_is_neither_read_nor_changed(small, monkeypatch):
    expected = small.ambiguity("0.3", "0.4")
    monkeypatch.setattr(flint.ctx, "cap", 3)
    assert small.ambiguity("0.3", "0.4") == expected and flint.ctx.cap == 3
