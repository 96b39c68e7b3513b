"""Whether a condition provably holds at a point."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from ceofdm_sym.evaluate.calculus.existence import is_defined_beyond
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ZERO
from ceofdm_sym.evaluate.numbers.ledger import (
    CannotEvaluate,
    OutOfBudget,
    Undefined,
    Work,
    current,
    doing,
)
from ceofdm_sym.evaluate.point import MEMBER, Point, SequenceValue
from ceofdm_sym.evaluate.tails.envelope import Envelopes
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import Term, Value, fresh, symbol
from ceofdm_sym.evaluate.tree import Evaluator
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import walk

_BITS = 256
_BUDGET = 200_000
_WINDOWS = (2, 8, 64)


def holds(condition: n.Condition, point: Point) -> bool | None:
    """True or False if that is proven, else None. An undefined condition does not hold."""
    with doing(Work(_BITS, _BUDGET)), suppress(OutOfBudget, OverflowError, RecursionError):
        return decide(Evaluator(point), condition)
    return None


def decide(evaluator: Evaluator, condition: n.Condition) -> bool | None:
    """As `holds`, within work that is under way."""
    work = current()
    work.proves_defined, work.assumed_defined, sure = True, False, True
    try:
        for truth in _truths(evaluator, condition):
            side = None if isinstance(truth, Term) else scalars.sign(truth - HALF)
            if side == -1:
                return False
            sure &= side == 1
    except Undefined:
        return False
    except CannotEvaluate:
        return None
    return True if sure and not work.assumed_defined else None


def quantified(condition: n.Condition) -> tuple[list[str], n.Condition]:
    """The indices that a condition speaks of for every integer, and what it says."""
    indices = []
    while isinstance(condition, n.ForEvery) and not condition.over_reals:
        indices.append(condition.variable)
        condition = condition.body
    return indices, condition


def period_at(point: Point, condition: n.Condition) -> int:
    """After this many indices, the sequences and the parities in the condition repeat."""
    seen: set[tuple[type, str]] = set()
    periods, pending = [1], list[n.Node]([condition])
    while pending:
        for node in walk(pending.pop()):
            alternates = isinstance(node, n.Power) and not isinstance(node.exponent, n.Number)
            if alternates or isinstance(node, n.IsInteger):
                periods.append(2)
            if not isinstance(node, n.Element | n.Sample) or node.index is None:
                continue
            if (type(node), node.name) not in seen:
                seen.add((type(node), node.name))
                sequence = _repeating(point, node)
                periods.append(sequence.period(two_indices=isinstance(node.index, n.Pair)))
                pending += sequence.cycle if sequence.index else ()
    return math.lcm(*periods)


def _repeating(point: Point, member: n.Element | n.Sample) -> SequenceValue:
    if isinstance(member, n.Element) and member.name in point.sequences:
        return point.sequences[member.name]
    if isinstance(member, n.Sample) and (member.name, True) in point.functions:
        return SequenceValue(point.functions[member.name, True].cycle, index=MEMBER.name)
    raise CannotEvaluate(f"the sequence {member.name} has no values")


def _truths(evaluator: Evaluator, condition: n.Condition) -> Iterator[Value]:
    """Values that are all 1 if the condition holds, and that together cover every index."""
    indices, body = quantified(condition)
    if not indices:
        yield evaluator.value(body, {})
        return
    period = period_at(evaluator.point, body)
    laps = [fresh(integer=True) for _ in indices]
    for residues in itertools.product(range(period), repeat=len(indices)):
        ks = (symbol(lap) * period + fmpq(r) for lap, r in zip(laps, residues, strict=True))
        truth = evaluator.value(body, dict(zip(indices, ks, strict=True)))
        if len(laps) == 2:
            # What depends only on the difference of two indices is left with one.
            truth = f.bind(truth, laps[1], symbol(laps[1]) + symbol(laps[0]))
        if isinstance(truth, Term) and len(truth.free) == 1:
            yield from _on_all_laps(truth, *truth.free)
        else:
            yield truth


def _on_all_laps(truth: Term, lap: int) -> Iterator[Value]:
    """The laps in a window one by one, and those beyond it by an envelope."""
    yield f.bind(truth, lap, ZERO)
    for half in (truth, f.bind(truth, lap, -symbol(lap))):
        checked = 0
        for window in _WINDOWS:
            yield from (f.bind(half, lap, fmpq(k)) for k in range(checked + 1, window + 1))
            checked = window
            with suppress(CannotEvaluate):
                beyond = Envelopes(lap, window).values(half)
                is_settled = beyond.is_finite() and scalars.sign(beyond - HALF)
                if is_settled and is_defined_beyond(half, lap, window):
                    yield beyond
                    break
        else:
            yield half
