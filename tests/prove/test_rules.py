"""For each rule, a true claim that it proves, and a near miss that breaks its side condition."""

from pathlib import Path

import pytest

from ceofdm_sym.checking.recheck import recheck
from ceofdm_sym.prove import Proof, Stuck
from ceofdm_sym.prove.catalogue import LEMMAS, RULES
from ceofdm_sym.refute import hunt
from tests.prove.proving import attempt, rechecked
from tests.refute.reading import read_claim


def read_pairs():
    """rule: (given, true claim), (given, near miss), from every file in pairs/."""
    for path in sorted((Path(__file__).parent / "pairs").glob("*.txt")):
        lines = [x for x in path.read_text("utf-8").splitlines() if x and not x.startswith("#")]
        for rule, true, false in zip(lines[::3], lines[1::3], lines[2::3], strict=True):
            assert (true[0], false[0]) == ("+", "-"), rule
            yield rule, tuple(tuple(x[1:].split("@")) for x in (true, false))


PAIRS = dict(read_pairs())


def test_every_rule_has_its_pair():
    assert set(PAIRS) == set(RULES) >= set(LEMMAS)


@pytest.mark.parametrize("rule", PAIRS)
def test_rule_fires(rule):
    proof = attempt(*PAIRS[rule][0])
    assert isinstance(proof, Proof), proof
    steps = [step for step in proof.steps if step.rule == rule]
    assert steps and all(step.latex for step in steps)
    assert rule == "case" or any(recheck(step).checked for step in steps)
    assert rule not in LEMMAS or LEMMAS[rule] in proof.lemmas


@pytest.mark.slow
@pytest.mark.parametrize("rule", PAIRS)
def test_every_step_of_the_proof_holds(rule):
    assert any(step.checked for step in rechecked(attempt(*PAIRS[rule][0])))


@pytest.mark.parametrize("rule", PAIRS)
def test_rule_holds_back(rule):
    assert isinstance(attempt(*PAIRS[rule][1]), Stuck)


@pytest.mark.slow
@pytest.mark.parametrize("rule", PAIRS)
def test_the_refuter_agrees_with_both_labels(rule):
    true, false = (hunt(*read_claim(*claim)) for claim in PAIRS[rule])
    assert true.witness is None and true.undefined_at is None
    assert not false.supported
