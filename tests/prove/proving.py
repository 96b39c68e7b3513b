"""Put one claim, written on a line, to the prover alone."""

from ceofdm_sym.checking.recheck import recheck
from ceofdm_sym.prove import Proof, prove
from tests.refute.reading import read_claim


def attempt(given, formulas):
    return prove(*read_claim(given, formulas))


def rechecked(proof):
    """The steps, each hunted under its own hypotheses. One that fails raises InternalError."""
    return [recheck(step) for step in proof.steps]


def is_proved(given, formulas):
    return isinstance(attempt(given, formulas), Proof)
