"""Infinite ranges whose ends or rates are wide balls, and estimates that must not be made."""

import math

import pytest
from flint import acb, arb, fmpq

from ceofdm_sym.evaluate import CannotEvaluate, Undefined, enclose
from ceofdm_sym.evaluate.calculus.integrals import integrate
from ceofdm_sym.evaluate.numbers.ledger import Work, doing
from ceofdm_sym.evaluate.tails.to_infinity import tail_bound
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import fresh, symbol
from tests.refute.reading import read_formula


@pytest.mark.parametrize("middle", [1 - 2**-8, 1, 1 + 2**-8])
def test_improper_integral_from_a_ball_near_one_holds_the_value_from_each_point_of_it(middle):
    with doing(Work(96, 10**6)):
        x, lower = fresh(), arb(middle, 2**-6)
        body = f.integer_power(symbol(x) * symbol(x) + fmpq(1), -1)
        found = integrate(x, acb(lower), math.inf, body).real
        for end in (lower.lower(), lower.upper()):
            assert found.contains(arb.pi() / 2 - end.atan())
        assert found.rad() < 2**-4


def test_tail_bound_covers_every_rate_of_a_ball_around_zero():
    with doing(Work(96, 10**6)):
        x = fresh()
        body = f.exp(symbol(x) * acb(arb(0, 0.5))) * f.exp(-symbol(x))
        # At the rate 1/2, the integral from 20 is 2 exp(-10).
        assert 2 * arb(-10).exp() <= tail_bound(body, x, 20) < 1


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{k=0}^\infty \binom{2k}{k} 4^{-k}",
        r"\sum_{k=1}^\infty \frac{(-4)^k}{\binom{2k}{k} \sqrt{k}}",
        r"\sum_{k=1}^\infty (-1)^{\lfloor k/2 \rfloor} (1 + k^{-2})",
    ],
)
def test_divergent_series_gets_no_value(formula):
    with pytest.raises((Undefined, CannotEvaluate)):
        enclose(read_formula(formula), digits=10)


def test_derivative_of_an_integral_counts_a_moving_jump():
    # The integral is 2√x - 1.
    formula = read_formula(r"f(x) := \int_0^1 \operatorname{sign}(x - t^2) dt ;; f'(1/4)")
    assert complex(enclose(formula, digits=10).ball) == pytest.approx(2, rel=1e-9)


@pytest.mark.parametrize(
    "function", [r"\int_0^\infty x^3 e^{-x^2 t} dt", r"\sum_{k=0}^\infty \frac{x^3}{(1 + x^2)^k}"]
)
def test_derivative_is_not_taken_term_by_term_where_that_is_wrong(function):
    # These are x and x + x³, though each term has the slope 0 at 0.
    found = enclose(read_formula(f"f(x) := {function} ;; f'(0)"), digits=6)
    assert complex(found.ball) == pytest.approx(1, rel=1e-5)


def test_limit_is_not_taken_term_by_term_where_that_is_wrong():
    found = enclose(read_formula(r"\lim_{x \to 0^+} \sum_{k=0}^\infty x^2 e^{-kx^2}"), digits=6)
    assert complex(found.ball) == pytest.approx(1, rel=1e-5)


def test_kink_of_an_integral_has_no_derivative():
    # The integral is x arctan(1/x), which is about π|x|/2 near 0.
    formula = read_formula(r"f(x) := \int_0^1 \frac{x^2}{x^2 + t^2} dt ;; f'(0)")
    with pytest.raises((Undefined, CannotEvaluate)):
        enclose(formula, digits=6)
