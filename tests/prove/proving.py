"""Put one claim, written on a line, to the prover alone."""

from ceofdm_sym.prove import Proof, prove
from tests.refute.reading import read_claim


def attempt(given, formulas):
    return prove(*read_claim(given, formulas))


def is_proved(given, formulas):
    return isinstance(attempt(given, formulas), Proof)
