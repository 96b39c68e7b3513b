"""What the prover reports, as plain data that needs no SymPy."""

from dataclasses import dataclass

from ceofdm_sym.formula.nodes import Condition


@dataclass(frozen=True)
class Lemma:
    """A classical theorem that a rule uses and does not prove."""

    name: str
    statement: str
    source: str


@dataclass(frozen=True)
class Step:
    """One use of a rule, `depth` cases deep. `latex` and `plain` show it, and may be empty."""

    rule: str
    text: str
    latex: str = ""
    plain: str = ""
    depth: int = 0


@dataclass(frozen=True)
class Stuck:
    """No proof was found, which says nothing about the claim's truth."""

    reason: str
    case: tuple[Condition, ...] = ()


class GiveUp(Exception):
    """No rule applies, or a side condition cannot be shown."""


class OutOfWork(Exception):
    """The budget is counted in steps, not seconds, so every run gives the same result."""
