"""The rules keep values: on random formulas, the prover agrees with the evaluator."""

from collections import Counter
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ceofdm_sym.evaluate import CannotEvaluate, Point, SequenceValue, Undefined, enclose
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Link, Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.prove import Proof, closed_form, prove
from tests.evaluate.random_formulas import PI, J, X, call, minus, random_formula

M, N = n.Variable("m"), n.Variable("N")
SCOPE = Scope(
    (
        Declaration("x", "real"),
        Declaration("m", "integer"),
        Declaration("N", "integer", "nonnegative"),
        Declaration("a", "real", sequence=True),
    )
)
MEMBERS = {"a": SequenceValue(tuple(n.number(Fraction(k * k - 7, k + 2)) for k in range(11)))}
POINTS = [
    Point({"x": n.number(x), "m": n.number(m), "N": n.number(size)}, MEMBERS)
    for x, (m, size) in product(
        [0, 1, Fraction(-7, 5), Fraction(1, 3)], [(0, 0), (1, 1), (-2, 2), (2, 5), (4, 3), (-1, 0)]
    )
]


def times(*factors):
    return n.Multiply(factors)


def random_integer(rng, indices):
    base = rng.choice([M, N, n.Negate(N), n.number(0), n.number(1), *indices * 2])
    return rng.choice([base, base, n.Add((base, n.number(rng.randint(-2, 2))))])


def random_factor(rng, indices, points):
    k, other = rng.choice(indices or [M]), random_integer(rng, indices)
    t, shift = rng.choice(points or [X]), rng.choice([X, n.number(0), n.number(Fraction(1, 2))])
    return rng.choice(
        [
            *(k, t, n.Element("a", minus(k, other)), n.Element("a", k)),
            call("delta", k, other),
            call("abs", minus(k, other)),
            call("abs", minus(t, shift)),
            call("rect", minus(t, shift)),
            call("min", k, other),
            call("floor", n.Divide(k, n.number(2))),
            call(rng.choice(["sin", "cos", "sinc"]), times(PI, minus(k, other), t)),
            call("exp", times(J, n.number(2), PI, k, t)),
            n.Power(rng.choice([X, n.number(-1), n.number(2)]), k),
            n.Divide(n.number(1), n.Add((k, n.number(rng.choice([1, Fraction(1, 2)]))))),
        ]
    )


def random_total(rng, depth, indices=(), points=()):
    if depth == 0:
        return times(n.number(1), *(random_factor(rng, indices, points) for _ in range(2)))
    if points or rng.random() < 0.6:
        name = f"k_{depth}"
        body = random_total(rng, depth - 1, (*indices, n.Variable(name)), points)
        return n.Sum(name, random_integer(rng, indices), random_integer(rng, indices), body)
    lower, upper = rng.sample([n.number(0), n.number(1), n.number(-1), X], 2)
    return n.Integral("t", lower, upper, random_total(rng, depth - 1, indices, (n.Variable("t"),)))


def compare(formula, tally):
    reduced = closed_form(formula, SCOPE)
    if reduced is None or not isinstance(prove(Link(formula, "=", reduced), SCOPE), Proof):
        return
    for point in POINTS:
        try:
            left, right = (enclose(side, point, digits=15) for side in (formula, reduced))
        except CannotEvaluate:
            continue
        except Undefined:
            pytest.fail(f"{plain(formula)} = {plain(reduced)} is undefined at {point.values}")
        if all(side.rigorous or side.conditional for side in (left, right)):
            assert left.ball.overlaps(right.ball), (plain(formula), plain(reduced), point.values)
            tally["points"] += 1
    tally["formulas"] += 1


MAKERS = {
    "functions": lambda rng: random_formula(rng, 3, names=("x", "x", "m")),
    "sums and integrals": lambda rng: random_total(rng, rng.choice([1, 1, 2])),
}


@pytest.mark.parametrize("kind", MAKERS)
@pytest.mark.parametrize("examples", [40, pytest.param(400, marks=pytest.mark.slow)])
def test_rules_keep_values(kind, examples):
    tally = Counter()

    @settings(max_examples=examples)
    @given(st.randoms(use_true_random=True))
    def check(rng):
        compare(MAKERS[kind](rng), tally)

    check()
    assert tally["formulas"] >= examples / 4 and tally["points"] >= 4 * examples
