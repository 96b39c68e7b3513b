"""What there is to decide: each link of each display, with all that bears on it."""

from __future__ import annotations

from dataclasses import dataclass, field

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.notation.finding.passages import Passage
from ceofdm_sym.reviewing.cues import Cue
from ceofdm_sym.reviewing.facts import Fact, Place
from ceofdm_sym.reviewing.formulas.sides import Side
from ceofdm_sym.reviewing.names import Name

# A fault of ours on one formula is reported in its place, and spoils no other.
SURPRISES = (ArithmeticError, AssertionError, LookupError, RecursionError, TypeError, ValueError)


def surprise(fault: Exception) -> str:
    return f"internal error, please report it: {type(fault).__name__}: {str(fault)[:300]}"


@dataclass(frozen=True, eq=False)
class Question:
    """Whether a link holds. It may instead be what defines its `subject`.

    `excuse` is why a failure would mean nothing, if it would not. `fixed` are the values that the
    statement itself puts for symbols. `fallback` is asked if this comes to nothing.
    """

    left: Side
    relation: str
    right: Side
    place: Place
    line: int
    cue: Cue = "none"
    subject: Name | None = None
    restates: bool = False
    in_chain: bool = False
    excuse: str = ""
    provisos: tuple[n.Condition, ...] = ()
    fixed: tuple[Fact, ...] = ()
    guesses: tuple[str, ...] = ()
    fallback: Question | None = None

    @property
    def trees(self) -> tuple[n.Expr, n.Expr]:
        assert self.left.tree and self.right.tree
        return self.left.tree, self.right.tree


@dataclass
class Display:
    """`passed_over` holds the line and the reason for each part that asks no question."""

    passage: Passage
    heading: str | None
    tag: str | None = None
    questions: list[Question] = field(default_factory=list)
    passed_over: list[tuple[int, str]] = field(default_factory=list)
