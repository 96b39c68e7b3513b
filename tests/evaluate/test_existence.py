"""A rigorous enclosure proves that there is a value, and `Undefined` that there is none."""

from contextlib import suppress

import pytest

from ceofdm_sym.evaluate import CannotEvaluate, Point, SequenceValue, Undefined, enclose, holds
from ceofdm_sym.formula import nodes as n
from tests.evaluate.random_formulas import mp
from tests.refute.reading import read_claim, read_formula

# Not zero, but no ball of fewer than 5,000 digits shows that.
TINY = r"(\sin^2(1) + \cos^2(1) - 1 + 10^{-5000})"
RAMP = r"\begin{cases} x & x < 1/2 \\ 0 & x \ge 1/2 \end{cases}"


@pytest.mark.parametrize(
    "formula",
    [
        rf"\lfloor 1/2 + j {TINY} \rfloor",
        rf"(3 + {TINY})!",
        rf"\sum_{{k=1}}^\infty \left(\frac{{1}}{{k^2}} + \frac{{{TINY}}}{{k}}\right)",
        r"\sum_{k=1}^{5000} 0 \cdot \frac{1}{k - 4000}",
        r"\sum_{k=1}^\infty \frac{2^{-k}}{\delta_{k, 10^6} - 1}",
        r"\sum_{k=1}^\infty 2^{-k} \arg(k - 10^6)",
        r"\sum_{k=1}^\infty 2^{-k} \sinc\left(\frac{1}{k - 10^6}\right)",
        r"\sum_{k=1}^\infty \frac{2^{-k} (1000 - k)!}{(1000 - k)!}",
        r"\sum_{m=1}^\infty \sum_{k=1}^\infty \frac{2^{-m-k}}{m - k - 1000}",
        r"\sum_{k=1}^\infty \left(2^{-k} + \int_0^1 0 \cdot \lfloor jkt \rfloor dt\right)",
        r"\int_0^1 0 \cdot \lfloor jt \rfloor dt",
        r"\int_0^1 \frac{0}{t - |t|} dt",
        r"\int_0^\infty e^{-t} \arg(\max(0, 10^6 - t)) dt",
        r"\int_0^\infty e^{-t} \arg(\sin t) dt",
        rf"\int_0^1 \arctan(t + j {TINY}) dt",
        rf"\max_{{0 \le x \le 1}} {RAMP}",
        r"\max_{0 \le x \le 1} (x - \lfloor x \rfloor)",
        r"\max_{0 \le x \le 1} (x + 0 \cdot \ln|x - 1/3|)",
        rf"\max_{{0 \le x \le 1}} (x + j {TINY})",
        rf"\lim_{{x \to 0}} \frac{{x + {TINY}}}{{x}}",
        rf"\lim_{{x \to 0}} (1 + {TINY} \operatorname{{sign}}(x))",
        r"\lim_{x \to \infty} \frac{\arg(\sin x)}{x}",
        r"\lim_{x \to 0} x \arg(\max(0, x))",
        rf"f(x) := x + {TINY} |x| ;; f'(0)",
        r"f(x) := \max(1, x + j x^2) ;; f'(0)",
    ],
)
def test_formula_without_a_value_is_never_rigorous(formula):
    try:
        is_rigorous = enclose(read_formula(formula), digits=2, budget=100_000).rigorous
    except (Undefined, CannotEvaluate):
        is_rigorous = False
    assert not is_rigorous


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\sum_{k=1}^\infty \frac{(-1)^{\lfloor k/2 \rfloor}}{k}", (mp.pi - mp.log(4)) / 4),
        (r"\sum_{k=-\infty}^\infty \frac{1}{(k - 1/2)^2}", mp.pi**2),
        (r"\sum_{k=1}^\infty \frac{1}{k} \int_0^1 \cos(\pi k t/2) dt", 2 * mp.catalan / mp.pi),
        (r"\int_0^\infty \frac{t}{e^t - 1} dt", mp.zeta(2)),
        (r"\int_{-\infty}^\infty \frac{\sin^2 t}{t^2} dt", mp.pi),
        (r"\max_{1 \le x \le 4} \frac{\ln x}{x}", 1 / mp.e),
        (r"\max_{0 \le x \le \infty} x e^{-x}", 1 / mp.e),
        (r"\lim_{x \to 0} \frac{\sin x}{x}", 1),
        (r"\lim_{x \to \infty} (1 + 1/x)^x", mp.e),
        (r"f(x) := x^x ;; f'(2)", 4 + mp.log(16)),
    ],
)
def test_value_is_shown_to_exist(formula, expected):
    found = enclose(read_formula(formula), digits=12)
    assert (found.rigorous, found.conditional) == (True, False)
    assert complex(found.ball) == pytest.approx(float(expected), rel=1e-11)


def test_two_sided_limit_whose_sides_only_overlap_is_conditional():
    found = enclose(read_formula(r"\lim_{x \to 0} (1 + \sin x)^{2/x}"))
    assert found.conditional
    assert complex(found.ball) == pytest.approx(float(mp.exp(2)), rel=1e-15)


def test_value_that_rests_on_being_defined_is_conditional():
    found = enclose(read_formula(r"(\sin^2(1) + \cos^2(1) + 2)!"))
    assert (found.rigorous, found.conditional, found.exact) == (False, True, (6, 0))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        # At n = 0 the inner sum or integral is empty, or its body is zero.
        (r"\sum_{n=0}^\infty \sum_{k=1}^{n} 2^{-n} n^{-1} k^{-1}", mp.pi**2 / 12),
        (r"\sum_{n=0}^\infty \int_0^n \frac{2^{-n} t}{n} dt", 1),
        (r"\sum_{n=0}^\infty \int_0^\infty n 2^{-n} e^{-nt} dt", 1),
        (r"\sum_{n=0}^\infty \sum_{k=1}^\infty n 2^{-n} (n + 1)^{-k}", 1),
        (r"\sum_{n=0}^\infty \int_0^1 n 2^{-n} t^{n-1} dt", 1),
        (r"f(x) := x^{3/2} ;; \max_{0 \le x \le 1} |f'(x)|", 1.5),
    ],
)
def test_degenerate_point_of_an_outer_range_is_defined(formula, expected):
    found = enclose(read_formula(formula), digits=8)
    assert complex(found.ball) == pytest.approx(float(expected), rel=1e-7)


@pytest.mark.parametrize("function", [r"|x + j x^2|^3", r"\sqrt{x^6 + x^8}", r"J_{1/2}(x^8)"])
def test_rule_that_divides_by_zero_does_not_make_a_derivative_undefined(function):
    with suppress(CannotEvaluate):
        assert enclose(read_formula(f"f(x) := {function} ;; f''(0)")).ball.contains(0)


def test_condition_holds_only_if_its_sides_are_defined():
    condition = r"\int_0^1 x \lfloor jt \rfloor dt = 0"
    (parsed,) = read_claim(f"x : real; {condition}", "x = 0")[1].conditions
    assert holds(parsed, Point({"x": n.number(0)})) is not True


def test_condition_on_a_sequence_must_be_defined_far_out():
    condition = r"c_k \ge \arg(k - 1000)"
    (parsed,) = read_claim(f"c_k : real sequence; {condition}", "c_1 = 0")[1].conditions
    assert holds(parsed, Point(sequences={"c": SequenceValue((n.number(9),))})) is not True
