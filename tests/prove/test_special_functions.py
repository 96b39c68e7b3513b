"""The prover reaches the facts on Bessel functions and codes, and none of their near misses."""

import pytest

from ceofdm_sym.prove import Proof, Stuck, prove
from tests.prove.test_reach import rows
from tests.refute.reading import read_claim

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("given", "formulas"), rows("special_reach.txt"))
def test_fact_is_proved(given, formulas):
    assert isinstance(prove(*read_claim(given, formulas), worded=False), Proof)


@pytest.mark.parametrize(("given", "formulas"), rows("special_traps.txt"))
def test_near_miss_is_not_proved(given, formulas):
    assert isinstance(prove(*read_claim(given, formulas), worded=False), Stuck)
