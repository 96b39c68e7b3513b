import pickle
from fractions import Fraction

import pytest
from flint import acb, arb
from hypothesis import given, settings
from hypothesis import strategies as st

from ceofdm_sym import gbf
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.value import as_text, from_ball, from_balls, from_mp


def value_of(real, imag="0", digits=5):
    with working_precision(200):
        return from_ball(acb(real, imag), digits)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (value_of("3.14159265"), "3.1416"),
        (value_of("3.14159265 +/- 0.001"), "3.14"),
        (value_of("-0.000123456"), "-0.00012346"),
        (value_of("1.23456e-1000"), "1.2346e-1000"),
        (value_of("1234567"), "1.2346e+6"),
        (value_of("0.9999999"), "1.0000"),
        (value_of("1"), "1"),
        (value_of("0.1"), "0.10000"),
        (value_of("1.23456", "-0.00123456"), "1.2346 - 0.0012j"),
        (value_of("0"), "0"),
        (value_of("1e-70 +/- 1.25e-60"), "0 ± 1.3e-60 (cannot be told from zero)"),
    ],
    ids=str,
)
def test_only_justified_digits_are_printed(value, text):
    assert str(value) == text


@settings(max_examples=200)
@given(
    st.tuples(st.integers(-(10**30), 10**30), st.integers(-(10**30), 10**30)),
    st.integers(0, 10**20),
    st.integers(-400, 100),
    st.integers(1, 40),
)
def test_the_text_covers_the_ball(parts, spread, exponent, digits):
    with working_precision(200):
        real, imag = (arb((part, exponent), (spread, exponent)) for part in parts)
        text = {key: Fraction(x) for key, x in as_text(from_ball(acb(real, imag), digits)).items()}
    unit = Fraction(2) ** exponent
    corner = [
        abs(text[key] - part * unit) + spread * unit
        for key, part in zip(("re", "im"), parts, strict=True)
    ]
    assert corner[0] ** 2 + corner[1] ** 2 <= text["radius"] ** 2


def test_zero_is_told_from_a_small_value():
    zero, unknown, tiny = value_of("0"), value_of("+/- 1e-60"), value_of("1e-1000")
    assert (zero.is_zero, unknown.is_zero, tiny.is_zero) == (True, False, False)
    assert (zero.may_be_zero, unknown.may_be_zero, tiny.may_be_zero) == (True, True, False)


def test_conversions_round_to_the_nearest_double():
    assert complex(value_of("0.1", "-0.3")) == 0.1 - 0.3j
    assert float(value_of("4e-324")) == 5e-324
    assert float(value_of("1e-1000")) == 0
    assert float(value_of("-1e1000")) == float("-inf")
    with pytest.raises(TypeError, match="not real"):
        float(value_of("1", "1"))


def test_display(mp):
    assert value_of("1.5e-30", "2e-30")._repr_latex_() == (
        r"$1.5000 \times 10^{-30} + 2.0000 \times 10^{-30}\,j$"
    )
    assert r"\text{(cannot be told from zero)}" in value_of("+/- 1e-60")._repr_latex_()
    estimate = from_mp(mp.mpf(2) / 3, mp.mpf("1.01e-9"), certified=False, digits=3)
    assert repr(estimate) == "<Value 0.667, estimated radius 1.1e-9>"
    assert "estimated" in estimate._repr_latex_()


def test_more_digits_than_python_prints_of_an_integer_survive_pickling():
    value = gbf(0, [1], digits=5000)
    assert len(str(value)) == 5002
    assert pickle.loads(pickle.dumps(value)) == value


def test_a_shared_radius_covers_each_ball_and_stays_near_its_own(mp):
    radii = [(100, 0), (80, 90), (0, 0), (0, 0), (3, 4), (0, 6), (0, 7), (0, 5), (1000, 1)]
    balls = [acb(arb(10**6, a), arb(0, b)) for a, b in radii]
    for value, (a, b) in zip(from_balls(balls, 2), radii, strict=True):
        assert mp.hypot(a, b) <= value.radius <= 1.6 * mp.hypot(a, b)
        assert value.mid == 10**6 and hasattr(value.mid, "_mpc_") == bool(b)
