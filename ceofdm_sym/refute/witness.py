"""A failing point, written out for a reader."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ceofdm_sym.evaluate.numbers.exact import ball
from ceofdm_sym.evaluate.numbers.scalars import size
from ceofdm_sym.evaluate.point import Point
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.refute.assignments import Assignment, assignments_at, rounded
from ceofdm_sym.refute.comparison import Outcome
from ceofdm_sym.refute.decimals import DIGITS, decimal_text
from ceofdm_sym.refute.meeting import Meeting
from ceofdm_sym.refute.trials import Trials

_MAX_DIGITS = 60


@dataclass(frozen=True)
class _Place:
    """`point` is complete. The assignments are of the symbols and members that the link reads."""

    point: Point
    assignments: tuple[Assignment, ...]

    @property
    def text(self) -> str:
        return ", ".join(f"{a.name} = {a.value}" for a in self.assignments)

    @property
    def latex(self) -> str:
        return r",\; ".join(f"{a.name_latex} = {a.value_latex}" for a in self.assignments)


@dataclass(frozen=True)
class Witness(_Place):
    """The sides and left minus right, each within one unit of its last digit, or as `a ± b`."""

    left: str
    right: str
    difference: str


@dataclass(frozen=True)
class UndefinedAt(_Place):
    side: Literal["left", "right"]
    why: str


def witness_at(trials: Trials, point: Point, outcome: Outcome) -> Witness:
    with working_precision(outcome.bits):
        difference = outcome.left - outcome.right
        gap, scale = ball(difference).abs_lower(), size(outcome.left).max(size(outcome.right))
        shared = float((scale / gap).log_base(10)) if gap > 0 else 0.0
        digits = max(DIGITS, int(shared) + 3) if shared < _MAX_DIGITS else DIGITS
        left, right = (decimal_text(x, digits) for x in (outcome.left, outcome.right))
        assignments = assignments_at(trials, point, outcome)
        return Witness(point, assignments, left, right, decimal_text(difference, 3))


def witness_within(trials: Trials, meeting: Meeting, outcome: Outcome) -> Witness:
    """The sides are equal at a value that has no formula. `point` is a rational one beside it."""
    root = rounded(meeting.cell.label, meeting.where)
    listed = assignments_at(trials, meeting.point, outcome)
    assignments = tuple(root if x.name == root.name else x for x in listed)
    common = decimal_text(meeting.value, DIGITS)
    return Witness(meeting.point, assignments, common, common, "0")


def undefined_at(trials: Trials, point: Point, outcome: Outcome) -> UndefinedAt:
    return UndefinedAt(point, assignments_at(trials, point, outcome), outcome.side, outcome.why)
