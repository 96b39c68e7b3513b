"""Each claim of side_conditions.txt goes to the prover or the hunt alone, with no cross-check."""

from pathlib import Path

import pytest

from ceofdm_sym.prove import Proof, prove
from ceofdm_sym.refute import hunt
from tests.prove.proving import is_proved
from tests.refute.reading import read_claim


def rows(mark):
    text = Path(__file__).with_name("side_conditions.txt").read_text(encoding="utf-8")
    found = [
        pytest.param(*line[1:].split("@"), id=f"line {number}")
        for number, line in enumerate(text.replace("∫", r"\int_{-\infty}^{\infty}").splitlines(), 1)
        if line.startswith(mark)
    ]
    assert found
    return found


@pytest.mark.parametrize(("given", "formula"), rows("-"))
def test_wrong_claim_is_not_proved(given, formula):
    assert not is_proved(given, formula)


@pytest.mark.parametrize(("given", "formula"), rows("+"))
def test_true_claim_is_not_refuted(given, formula):
    search = hunt(*read_claim(given, formula), effort="quick")
    assert (search.witness, search.undefined_at) == (None, None)


def test_function_stays_fixed_while_a_member_that_its_condition_names_is_varied():
    # The reader refuses such a condition as ambiguous, so it is added afterwards.
    given = "u_k(t) : real signal sequence; a_k : real sequence; p : integer"
    _, tied = read_claim(rf"{given}; \int_0^1 u_k(t)^2 dt = a_k \forall k", "p = p")

    def is_slope(value):
        claim = r"\frac{\partial}{\partial a_p} \left(a_p + \int_0^1 u_p(t)^2 dt\right)"
        link, _ = read_claim(given, f"{claim} = {value}")
        return isinstance(prove(link, tied), Proof)

    assert is_slope(1)
    assert not is_slope(2)


@pytest.mark.parametrize(
    ("given", "formula"),
    [
        (r"x, n : real; n \in \mathbb{Z}", r"|J_n(x)| \le 1"),
        (
            "a_{k,m} : positive sequence",
            r"\frac{\partial}{\partial a_{1,2}} \sqrt{a_{1,2}} = \frac{1}{2\sqrt{a_{1,2}}}",
        ),
    ],
)
def test_claim_that_meets_the_side_condition_is_proved(given, formula):
    assert is_proved(given, formula)
