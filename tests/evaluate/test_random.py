"""Random formulas against mpmath, and against laws that take two routes through the evaluator."""

from fractions import Fraction
from random import Random

import pytest

from ceofdm_sym.evaluate import CannotEvaluate, Point, Undefined, enclose
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import substitute
from tests.evaluate.random_formulas import X, call, minus, mp, random_formula, reference

ONE, TWO = n.number(1), n.number(2)


def at(formula, x):
    return substitute(formula, {"x": x})


def rigorous_ball(formula, point=None):
    try:
        found = enclose(formula, point or Point(), digits=15, budget=40_000)
    except (Undefined, CannotEvaluate):
        return None
    return found.ball if found.rigorous or found.conditional else None


def test_values_agree_with_mpmath():
    compared = 0
    for seed in range(400):
        rng = Random(seed)
        formula, x = random_formula(rng, 3), Fraction(rng.randint(-300, 300), 101)
        ball = rigorous_ball(formula, Point({"x": n.number(x)}))
        if ball is not None and ball.rad() < 1e-12:
            expected = reference(formula, {"x": mp.mpf(x.numerator) / x.denominator})
            assert complex(ball) == pytest.approx(complex(expected), rel=1e-12), seed
            compared += 1
    assert compared > 340


def end(rng):
    return n.number(Fraction(rng.randint(-8, 8), 4))


def decaying(rng):
    weights = [n.Power(X, n.number(-4)), call("exp", n.Negate(X)), n.Divide(call("cos", X), X)]
    return n.Multiply((random_formula(rng, 2), rng.choice(weights)))


def fundamental_theorem(rng):
    f, a, b = random_formula(rng, 3, smooth=True), end(rng), end(rng)
    return n.Integral("x", a, b, n.Derivative("x", X, f)), minus(at(f, b), at(f, a))


def change_of_variable(rng):
    f, a, b, cube = random_formula(rng, 3), end(rng), end(rng), n.Power(X, n.number(3))
    changed = n.Multiply((n.number(3), X, X, at(f, cube)))
    return n.Integral("x", at(cube, a), at(cube, b), f), n.Integral("x", a, b, changed)


def difference_quotient(rng):
    f, a = random_formula(rng, 3), end(rng)
    return n.Derivative("x", a, f), n.Limit("x", a, n.Divide(minus(f, at(f, a)), minus(X, a)))


def terms_in_pairs(rng):
    f, even = decaying(rng), n.Multiply((TWO, X))
    pairs = n.Add((at(f, even), at(f, minus(even, ONE))))
    return n.Sum("x", ONE, n.INFINITY, f), n.Sum("x", ONE, n.INFINITY, pairs)


def stretched_tail(rng):
    f = decaying(rng)
    stretched = n.Multiply((TWO, at(f, n.Multiply((TWO, X)))))
    return n.Integral("x", TWO, n.INFINITY, f), n.Integral("x", ONE, n.INFINITY, stretched)


def maximum_by_halves(rng):
    f = call("re", random_formula(rng, 3))
    whole, *halves = (
        n.Extremum("max", "x", n.number(a), n.number(b), f) for a, b in [(-1, 2), (-1, 0), (0, 2)]
    )
    return whole, call("max", *halves)


@pytest.mark.parametrize("count", [20, pytest.param(200, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "law",
    [
        fundamental_theorem,
        change_of_variable,
        difference_quotient,
        terms_in_pairs,
        stretched_tail,
        maximum_by_halves,
    ],
)
def test_enclosures_by_two_routes_overlap(law, count):
    tight = 0
    for seed in range(count):
        left, right = map(rigorous_ball, law(Random(seed)))
        if left is not None and right is not None:
            assert left.overlaps(right), seed
            tight += left.rad() + right.rad() < 1e-10
    assert tight >= count * 0.3
