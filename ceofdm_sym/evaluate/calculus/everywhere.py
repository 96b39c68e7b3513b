"""Whether a condition holds at every real number."""

from __future__ import annotations

from flint import arb, fmpq

from ceofdm_sym.evaluate.calculus.existence import is_defined_beyond, passes
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, ZERO
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate
from ceofdm_sym.evaluate.tails.envelope import Envelopes
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import Term, Value, symbol

_PROBES = (fmpq(4, 7), fmpq(-14, 11), ZERO, fmpq(41, 13), fmpq(-83, 9))
_REACH = 8


def everywhere(variable: int, truth: Value) -> Value:
    """1 or 0. A few points may show that it fails; bisection and two envelopes that it holds."""
    if not isinstance(truth, Term) or variable not in truth.free:
        return f.needed(truth)
    if truth.free == {variable}:
        if any(scalars.is_zero(f.bind(truth, variable, x)) for x in _PROBES):
            return ZERO
        halves = (truth, f.bind(truth, variable, -symbol(variable)))
        holds_far_out = all(
            Envelopes(variable, _REACH).values(half).real > HALF
            and is_defined_beyond(half, variable, _REACH)
            for half in halves
        )
        if holds_far_out and passes((truth, lambda x: x.real > HALF), variable, arb(0, _REACH)):
            return ONE
    raise CannotEvaluate("a condition for all real numbers could not be decided")
