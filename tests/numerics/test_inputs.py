import pickle
import warnings
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from ceofdm_sym import InputError, Waveform, gbf
from ceofdm_sym.numerics import elementary
from ceofdm_sym.numerics.inputs import exact, exact_list
from ceofdm_sym.numerics.precision import working_precision

SPELLINGS = {
    "3/4": "3/4",
    "-1e-20": "-1/10**20",
    "2pi/3": "2*pi/3",
    "−π/2": "-pi/2",
    "3/5+4/5j": "3/5+4*I/5",
    "(1-2i)": "1-2*I",
    "-2^2": "-4",
    "2**-1": "1/2",
    "2^(1/3)": "2**(1/3)",
    "sqrt(-12)*sqrt(6)": "sqrt(-12)*sqrt(6)",
    "1/(1+pi)^2": "1/(1+pi)**2",
    "1/sqrt(2+e)": "1/sqrt(2+E)",
    "1/(1+j*sqrt(2))": "1/(1+I*sqrt(2))",
    "exp(1+j*pi/7)": "exp(1+I*pi/7)",
    "sqrt(1-j)": "sqrt(1-I)",
    "log(-3)": "log(-3)",
    "tan(5pi/6)+sin(-7pi/5)": "tan(5*pi/6)+sin(-7*pi/5)",
    "atan2(-1,-1)+atan2(2,-3)+atan(1)": "atan2(-1,-1)+atan2(2,-3)+atan(1)",
    "sin(atan2(2,-3))+2cos(atan2(-pi,e))": "sin(atan2(2,-3))+2*cos(atan2(-pi,E))",
    "abs(3-pi)": "pi-3",
    "sqrt(1+1e-200)-1": "1/10**200/(sqrt(1+1/10**200)+1)",
}


@pytest.mark.parametrize(("text", "meaning"), SPELLINGS.items())
def test_text_means_what_sympy_says_in_both_libraries(text, meaning, mp):
    expression = sympy.sympify(meaning, rational=True)
    truth = mp.mpc(*(str(part) for part in expression.evalf(100).as_real_imag()))
    number = exact(text)
    with working_precision(300):
        ball = number.acb()
        by_flint = mp.mpc(mp.mpf(ball.real.mid()), mp.mpf(ball.imag.mid()))
    for found in (by_flint, number.mp(mp), exact(expression).mp(mp)):
        assert abs(found / truth - 1) < 1e-85
    assert exact(str(number)) == number == pickle.loads(pickle.dumps(number))


@pytest.mark.parametrize(
    "value",
    [
        "0.75",
        0.75,
        Fraction(3, 4),
        Decimal("0.750"),
        np.float32(0.75),
        np.array(0.75),
        np.complex128(0.75),
        mpmath.mpf(0.75),
        mpmath.mpc(0.75),
        sympy.Rational(3, 4),
        sympy.Float(0.75),
    ],
)
def test_every_kind_of_number_is_exact(value):
    assert exact(value).rational == Fraction(3, 4)


def test_a_sympy_float_may_exceed_the_doubles():
    assert exact(sympy.Float(2) ** 2000).integer == 2**2000


def test_structure_survives_arithmetic():
    assert (exact("3/pi") * exact("pi")).integer == 3
    assert (exact("sqrt(8)") * exact("sqrt(2)")).integer == 4
    assert (exact("2+2*sqrt(3)") / exact("1+sqrt(3)")).integer == 2
    assert exact(mpmath.pi).over_pi == 1
    assert exact("cos(2pi/3)").rational == Fraction(-1, 2)
    assert exact("1+1e-5000").integer is None
    assert elementary.is_unit(exact("j*exp(0.3j)"))
    assert not elementary.is_unit(exact("cos(1)+j*sin(2)"))


@given(st.fractions(), st.integers(-6000, 6000))
def test_rationals_print_back_exactly(ratio, exponent):
    number = ratio * Fraction(10) ** exponent
    assert exact(str(exact(number))).rational == number


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("nan", "not finite"),
        (float("inf"), "not finite"),
        (Decimal("NaN"), "not finite"),
        (mpmath.nan, "not finite"),
        (sympy.oo, "not finite"),
        (sympy.Symbol("x"), "symbol"),
        (sympy.zeta(3), "not supported"),
        (True, "truth value"),
        (None, "not a number"),
        ("", "incomplete"),
        ("1,5", "decimal mark"),
        ("1 2", "unexpected"),
        ("1/2pi", "ambiguous"),
        ("1/0", "division by zero"),
        ("1/(sin(1)^2+cos(1)^2-1)", "cannot tell"),
        ("__import__('os')", "unexpected"),
        ("tau", "unknown name"),
        ("1e999999999", "exponent"),
        ("9^9^9", "too large"),
        ("(pi^999)^999", "too large"),
        ("exp(exp(100))", "must lie within"),
        ("(" * 500 + "1" + ")" * 500, "nested"),
    ],
    ids=lambda case: str(case)[:20],
)
def test_bad_numbers_are_refused_with_the_cause(value, cause):
    with pytest.raises(InputError, match=cause):
        exact(value)


@pytest.mark.parametrize("values", ["123", 5, {1, 2}, np.array(1.0), range(10**30), [[1, 2]]])
def test_bad_lists_are_refused(values):
    with pytest.raises(InputError):
        exact_list(values, "phases")


WORDS = [*"0123-+*/^().j,e", "pi", "sqrt(", "exp(", "log(", "cos(", "atan2(", "abs("]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(WORDS), max_size=9).map("".join))
def test_any_text_gives_a_number_or_our_error(text):
    try:
        number = exact(text)
    except InputError as error:
        assert repr(text) in str(error)
    else:
        assert exact(str(number)) == number


def test_a_typed_float_is_its_binary_value_and_warns_at_the_caller():
    with pytest.warns(UserWarning, match="pass the string '0.1'") as caught:
        value = gbf(1, z=[0.1], digits=30)
    assert caught[0].filename == __file__
    assert (
        str(value) == str(gbf(1, z=[Fraction(0.1)], digits=30)) != str(gbf(1, ["0.1"], digits=30))
    )
    with pytest.warns(UserWarning, match="200.1"):
        Waveform([0], tbp=200.1).mainlobe()


def test_other_floats_do_not_warn():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        gbf(1, z=[0.1], digits=15)
        gbf(1, z=[0.75, np.pi, 3.0], digits=30)
    assert not caught
