"""The prover reaches the textbook results, and none of the claims that are known to be wrong."""

from pathlib import Path

import pytest

from ceofdm_sym.refute import hunt
from tests.prove.proving import is_proved
from tests.refute.reading import read_claim


def rows(name):
    lines = (Path(__file__).parent / name).read_text(encoding="utf-8").splitlines()
    return [
        pytest.param(*line.split("@"), id=f"line {number}")
        for number, line in enumerate(lines, 1)
        if line and not line.startswith("#")
    ]


@pytest.mark.parametrize(("given", "formulas"), rows("reach.txt"))
def test_true_claim_is_proved(given, formulas):
    assert is_proved(given, formulas)


@pytest.mark.slow
@pytest.mark.parametrize(("given", "formulas"), rows("reach.txt"))
def test_the_full_hunt_finds_nothing_against_it(given, formulas):
    search = hunt(*read_claim(given, formulas))
    assert (search.witness, search.undefined_at) == (None, None)


@pytest.mark.parametrize(("given", "formulas"), rows("traps.txt"))
def test_wrong_claim_is_not_proved(given, formulas):
    assert not is_proved(given, formulas)
