"""The hunt, with no hints, on the true, false and partly undefined claims of claims.txt."""

import re
from pathlib import Path

import pytest

from ceofdm_sym.evaluate import enclose, holds
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.refute import hunt
from tests.refute.reading import read_claim


def claims(verdict):
    lines = Path(__file__).with_name("claims.txt").read_text(encoding="utf-8").splitlines()
    found = [
        pytest.param(*match.groups(), id=f"line{number}")
        for number, line in enumerate(lines, 1)
        if (match := re.fullmatch(rf"{verdict} \|(.*?) \| (.*)", line))
    ]
    assert found
    return found


@pytest.mark.parametrize(("given", "formula"), claims("false"))
def test_false_claim_gets_a_witness_that_stands_a_second_look(given, formula):
    link, scope = read_claim(given, formula)
    search = hunt(link, scope)
    assert search.witness is not None
    assert not search.supported
    point = search.witness.point
    assert all(holds(condition, point) is not False for condition in scope.conditions)
    if link.relation == "=":
        difference = n.Add((link.left, n.Negate(link.right)))
        gaps = (enclose(difference, point, digits=digits) for digits in (1, 30, 300))
        assert any((g.rigorous or g.conditional) and not g.ball.contains(0) for g in gaps)
    elif link.relation != "~":
        assert holds(n.Compare(link.left, link.relation, link.right), point) is not True


@pytest.mark.parametrize(("given", "formula"), claims("true"))
def test_true_claim_agrees_in_a_quick_hunt(given, formula):
    search = hunt(*read_claim(given, formula), effort="quick")
    assert (search.witness, search.undefined_at) == (None, None)
    assert search.points >= 1


@pytest.mark.slow
@pytest.mark.parametrize(("given", "formula"), claims("true"))
def test_true_claim_is_supported(given, formula):
    search = hunt(*read_claim(given, formula))
    assert (search.witness, search.reason, search.supported) == (None, "", True)


@pytest.mark.parametrize(("given", "formula"), claims("undefined"))
def test_undefined_side_is_reported_and_is_no_witness(given, formula):
    search = hunt(*read_claim(given, formula))
    assert search.witness is None
    assert search.undefined_at is not None
    assert not search.supported
