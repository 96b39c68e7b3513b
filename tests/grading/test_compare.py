"""The verdict, the figures of the report, and the command."""

import json
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.special import jv

from ceofdm_sym import InputError, InternalError, Waveform, compare, fast
from ceofdm_sym.cli.main import main
from ceofdm_sym.grading.diagnosis import Diagnosis
from ceofdm_sym.testing import assert_matches
from tests.grading import user_code as user
from tests.grading.user_code import NU, OPTIONS, TAU, WAVEFORM, af, grid

RIGHT = grid(af)


def graded(values, **options):
    return compare(values, WAVEFORM, tau=TAU, nu=NU, **options)


def spoilt(change, at=(3, 2)):
    values = RIGHT.copy()
    values[at] += change
    return values


def test_right_values_pass_in_every_form():
    assert graded(RIGHT).digits >= 13
    assert graded(np.abs(RIGHT))
    assert graded(20 * np.log10(np.abs(RIGHT)), form="db")
    assert graded(RIGHT.T)
    assert compare([af(tau) for tau in TAU], WAVEFORM, tau=TAU)
    assert compare([user.spectrum(f) for f in NU], WAVEFORM, f=NU)
    assert compare(user.signal(TAU), WAVEFORM, t=TAU)
    assert compare([user.two_tone_gbf(m).real for m in range(-9, 9)], z=[3, 2], m=range(-9, 9))


def test_the_gbf_of_a_waveform_is_that_of_equation_19():
    m, c = user.lines(20)
    assert compare(c / (1j**m * np.exp(1j * m * user.PHASES[0])), WAVEFORM, m=m)


def test_the_worst_error_and_its_place():
    result = graded(spoilt(3e-7j))
    assert not result
    assert result.error == pytest.approx(3e-7, rel=1e-6)
    assert result.digits == 6
    assert result.where == {"tau": "-1.0", "nu": repr(float(NU[2]))}


def test_rows_that_the_fast_path_cannot_settle_go_to_the_balls():
    exact = np.array(WAVEFORM.ambiguity_grid(TAU[:6], NU.round(3).astype(str)), dtype=complex)
    points = {"tau": TAU[:6], "nu": NU.round(3).astype(str)}
    assert compare(exact, WAVEFORM, **points).to_dict()["certified_rows"] < exact.size
    assert compare(exact, WAVEFORM, tol=1e-16, **points).to_dict()["certified_rows"] == exact.size
    # Far below what the fast path can see, whichever row it is in.
    for index in (0, 17, 41):
        wrong = exact.copy()
        wrong.flat[index] += 2e-16
        assert compare(exact, WAVEFORM, tol=1e-16, **points)
        assert not compare(wrong, WAVEFORM, tol=1e-16, **points)


def test_equal_errors_do_not_send_every_row_to_the_balls(monkeypatch):
    monkeypatch.setattr("ceofdm_sym.grading.grade.diagnose", lambda *_: Diagnosis())
    assert graded(RIGHT + 1e-5).to_dict()["certified_rows"] < 20


def test_a_fast_path_that_breaks_its_estimate_is_caught(monkeypatch):
    true = fast.ambiguity
    monkeypatch.setattr(fast, "ambiguity", lambda w, tau, nu, **_: true(w, -tau, nu))
    with pytest.raises(InternalError):
        graded(RIGHT[::-1])


@pytest.mark.parametrize("bad", [np.nan, np.inf, complex(0, np.nan)])
def test_nan_never_passes(bad):
    result = graded(spoilt(bad), tol=1e300)
    assert (result.passed, result.error, result.digits) == (False, math.inf, 0)
    assert "tau = -1.0" in str(result)
    assert not graded(RIGHT * np.nan)


def test_minus_infinity_in_decibels_is_zero():
    assert compare([0, -np.inf], WAVEFORM, tau=[0, 2], form="db")
    assert not compare([0, -np.inf], WAVEFORM, tau=[0, 1], form="db")
    assert not compare([1e300, -1e300], WAVEFORM, tau=[0, 2], form="db")
    assert not compare([0, np.inf], WAVEFORM, tau=[0, 2], form="db")


def test_relative_errors_reach_the_tail():
    orders = np.arange(41)
    values = np.where(orders < 30, jv(orders, 2), 0)
    assert "--relative" in str(compare(values, z=[2], m=orders))
    assert compare(values, z=[2], m=orders)
    assert not compare(values, z=[2], m=orders, relative=True)
    assert compare(jv(orders, 2), z=[2], m=orders, relative=True)
    assert not compare(2 * jv(orders[30:], 2), z=[2], m=orders[30:])


def test_more_digits_than_a_double_has():
    with mpmath.workdps(60):
        values = [mpmath.besselj(m, 2) for m in (1, 400)]
        wrong = [values[0], values[1] * (1 + mpmath.mpf("1e-45"))]
    assert compare(values, z=[2], m=[1, 400], tol=1e-55, relative=True)
    assert compare(wrong, z=[2], m=[1, 400], tol=1e-55, relative=True).digits in (44, 45)


def test_the_edge_of_a_pulse_whose_length_is_no_double():
    pulse = Waveform(["0"], h=0, T="0.001")
    assert Fraction(0.0005) > Fraction("0.0005")  # the double lies just outside the pulse
    assert compare([1000**0.5] * 2, pulse, t=[-0.0005, 0.0005])
    assert not compare([1000**0.5], pulse, t=[0.00050000001])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tol": math.nan}, "tol must"),
        ({"tol": 0}, "tol must"),
        ({"tol": math.inf}, "tol must"),
        ({"form": "db"}, "is complex"),
        ({"form": "power"}, "form must"),
        ({"delay": TAU}, "name of an axis"),
        ({"rows": "doppler"}, "does not run down"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        graded(RIGHT, **options)


@pytest.mark.parametrize("values", [[], [1.0], RIGHT[:3], [[1], [1, 2]]])
def test_values_that_do_not_fit_their_points(values):
    with pytest.raises(InputError):
        graded(values)


def test_the_command(tmp_path, capsys):
    path = tmp_path / "mine.csv"
    path.write_text(user.csv_text(RIGHT))
    assert main(["compare", str(path), *OPTIONS]) == 0
    assert "PASS" in capsys.readouterr().out
    assert main(["compare", str(path)]) == 2
    assert "give a waveform" in capsys.readouterr().err

    path.write_text(user.csv_text(spoilt(1e-5)))
    assert main(["compare", str(path), *OPTIONS, "--tol", "1e-4"]) == 0
    capsys.readouterr()
    assert main(["compare", str(path), *OPTIONS, "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert (report["passed"], report["rows"], report["failing_rows"]) == (False, 105, 1)
    assert report["line"] == 2 + 3 * len(NU) + 2


def test_the_assertion_takes_a_function_or_an_array():
    assert_matches(af, WAVEFORM, tau=TAU[:4], nu=["1/3", 2])
    assert_matches(af, WAVEFORM, tau=TAU[:3, None], nu=NU[:3, None])
    assert_matches(RIGHT, WAVEFORM, tau=TAU, nu=NU)
    assert_matches(lambda m: [0.0, jv(1, 2)][m], z=[2], m=[1])
    with pytest.raises(AssertionError, match="Doppler is mirrored"):
        assert_matches(lambda tau, nu: af(tau, -nu), WAVEFORM, nu=NU, tau=TAU)
    with pytest.raises(AssertionError, match="conjugated"):
        assert_matches(RIGHT.conj(), WAVEFORM, tau=TAU, nu=NU)
    with pytest.raises(InputError, match="no points"):
        assert_matches(af, WAVEFORM, tau=[])


def test_a_pass_says_how_many_rows_rest_on_the_estimate():
    result = graded(RIGHT)
    estimated = RIGHT.size - result.to_dict()["certified_rows"]
    assert f"not proven    {estimated} rows" in str(result)
    assert "not proven" not in str(compare([af(0.5)], WAVEFORM, tau=[0.5]))


def test_a_pass_that_any_small_values_would_get_is_noted():
    assert "below the tolerance" in str(compare([0, 0], WAVEFORM, tau=[1.99, 1.995], tol=0.01))


def test_the_edges_of_the_pulse_are_certified():
    times = np.linspace(-1, 1, 101)
    assert "FAIL: 101 rows" in str(compare(user.signal(times).round(4), WAVEFORM, t=times))


@pytest.mark.filterwarnings("error")
def test_floats_raise_no_warning_in_a_test_suite():
    assert_matches(af, Waveform(user.PHASES, h=user.H, T=user.T), tau=[0.3], nu=[0.1])
    assert_matches(lambda m: jv(m, 0.7), z=[0.7], m=range(3))
