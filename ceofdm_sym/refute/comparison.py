"""One link at one point."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Literal

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.enclosure import TooCostly, evaluating, starting_bits
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Imprecise, Undefined, Work
from ceofdm_sym.evaluate.point import Index, Point
from ceofdm_sym.evaluate.tree import Evaluator
from ceofdm_sym.formula.claims import Link

_DOUBLINGS = 5
_FEW_DIGITS = 6
# A tie that cost less than this is looked at once more, at twice the precision.
_CHEAP = 4_000
_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


class Finding(Enum):
    AGREES = auto()
    # Rigorous enclosures rule the relation out.
    FAILS = auto()
    # The relation seems not to hold, but nothing proves that.
    SUSPECT = auto()
    UNDEFINED = auto()
    UNKNOWN = auto()
    TOO_COSTLY = auto()


_OPEN = (Finding.UNKNOWN, Finding.TOO_COSTLY)


@dataclass
class Outcome:
    """`members` and `running` are the members of sequences, and the whole ones, that were read."""

    finding: Finding
    why: str = ""
    side: Literal["left", "right"] = "left"
    left: Scalar = None
    right: Scalar = None
    bits: int = 0
    cost: int = 0
    members: frozenset[tuple[str, Index]] = field(default_factory=frozenset)
    running: frozenset[str] = field(default_factory=frozenset)

    @property
    def is_tie(self) -> bool:
        """Whether the sides agree only as far as their balls can tell."""
        sides = self.left, self.right
        if self.finding is not Finding.AGREES or acb not in map(type, sides):
            return False
        return bool(ball(self.left).overlaps(ball(self.right)))


def compare(link: Link, point: Point, digits: int, budget: int) -> Outcome:
    """Raise the precision until the relation is decided or the sides agree to `digits`."""
    cost, best = 0, Outcome(Finding.UNKNOWN)
    if link.relation != "=":
        # Sides that are well apart need few digits.
        work = Work(starting_bits(min(digits, _FEW_DIGITS)), budget)
        outcome, width = _attempt(link, point, digits, work, patient=True)
        cost = outcome.cost = work.spent
        if width is None and not work.wants_estimate:
            return outcome
    for may_estimate in (False, True):
        previous = arb("inf")
        for doubling in range(_DOUBLINGS):
            work = Work(starting_bits(digits) << doubling, budget - cost, may_estimate)
            outcome, width = _attempt(link, point, digits, work, patient=doubling == 0)
            cost += work.spent
            if best.finding is Finding.UNKNOWN or outcome.finding not in _OPEN:
                best = outcome
            # More precision is tried while it narrows the result, and twice if there is none.
            if width is None or not (
                width < previous / 1024 if width.is_finite() else doubling < 2
            ):
                break
            previous = width
        if best.finding is not Finding.UNKNOWN or not work.wants_estimate:
            break
    best.cost = cost
    return best


def _attempt(
    link: Link, point: Point, digits: int, work: Work, *, patient: bool
) -> tuple[Outcome, arb | None]:
    """The outcome and, if more precision might change it, the width that it has to beat."""
    evaluator, outcome, width = Evaluator(point), Outcome(Finding.UNKNOWN, bits=work.bits), None
    try:
        with evaluating(work):
            ordered = link.relation not in ("=", "!=")
            for side, node in (("left", link.left), ("right", link.right)):
                outcome.side = "left" if side == "left" else "right"
                value = evaluator.value(node, {})
                setattr(outcome, side, scalars.as_real(value) if ordered else value)
            outcome.finding, outcome.why, settled = _judge(link, outcome, digits, work, patient)
            width = None if settled else ball(outcome.left - outcome.right).rad()
    except Undefined as error:
        outcome.finding = Finding.UNKNOWN if work.estimated else Finding.UNDEFINED
        outcome.why = str(error)
    except CannotEvaluate as error:
        outcome.finding = Finding.TOO_COSTLY if isinstance(error, TooCostly) else Finding.UNKNOWN
        outcome.why, width = str(error), arb("inf") if isinstance(error, Imprecise) else None
    read = evaluator.sequences
    outcome.members, outcome.running = frozenset(read.members), frozenset(read.running)
    return outcome, width


def _judge(
    link: Link, outcome: Outcome, digits: int, work: Work, patient: bool
) -> tuple[Finding, str, bool]:
    """The finding, the reason for one that is not clear, and whether it is final."""
    left, right = outcome.left, outcome.right
    gap, relation = left - right, link.relation
    if relation == "~":
        place = link.last_place or 0
        gap = scalars.absolute(gap) - fmpq(place.numerator, 2 * place.denominator)
        relation = "<="
    if work.estimated:
        gap = ball(gap) + scalars.disc(ball(gap).rad() * 1000, real=scalars.is_real(gap))
    if relation in _SIGNS:
        side = scalars.sign(gap)
        holds = None if side is None else side in _SIGNS[relation]
    elif ball(gap).contains(0):
        holds = relation == "=" if scalars.is_zero(gap) else None
    else:
        holds = relation == "!="
    if holds:
        return Finding.AGREES, "", True
    if holds is not None and work.estimated:
        why = "an estimate of the sides disagrees, but no rigorous enclosure shows it"
        return Finding.SUSPECT, why, not patient
    if holds is not None:
        return Finding.FAILS, "", True
    scale = ball(left).abs_lower().max(ball(right).abs_lower())
    if not ball(gap).rad() * arb(10) ** digits <= (scale if scale > 0 else 1):
        return Finding.UNKNOWN, f"the sides could not be enclosed to {digits} digits", False
    if relation in ("<", ">", "!="):
        why = f"the sides agree to {digits} digits at a point, where the relation is strict"
        return Finding.SUSPECT, why, False
    return Finding.AGREES, "", bool(scale > 0) or not patient or work.spent > _CHEAP
