"""What the prover reports, as plain data that needs no SymPy."""

from dataclasses import dataclass, field

from ceofdm_sym.formula.claims import Claim
from ceofdm_sym.formula.nodes import Condition


@dataclass(frozen=True)
class Lemma:
    """A classical theorem that a rule uses and does not prove."""

    name: str
    statement: str
    source: str


@dataclass(frozen=True)
class StepClaim(Claim):
    """What a step says, under all its hypotheses.

    It may fail at finitely many values of each variable in `almost_all`, as an integrand may.
    """

    almost_all: tuple[str, ...] = ()


@dataclass(frozen=True)
class Step:
    """One use of a rule, `depth` cases deep.

    `latex` and `plain` show what it claims, with any hypotheses beyond those of its case.
    `checked` is true if a recheck tried that at one point or more.
    """

    rule: str
    text: str
    latex: str = ""
    plain: str = ""
    depth: int = 0
    checked: bool = False
    claim: StepClaim | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Stuck:
    """No proof was found, which says nothing about the claim's truth."""

    reason: str
    case: tuple[Condition, ...] = ()


class GiveUp(Exception):
    """No rule applies, or a side condition cannot be shown."""


class OutOfWork(Exception):
    """The budget is counted in steps, not seconds, so every run gives the same result."""
