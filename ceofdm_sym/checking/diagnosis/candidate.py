"""What the diagnosis is asked, and what it answers."""

from dataclasses import dataclass
from typing import Literal

from ceofdm_sym.evaluate import Point
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link, Scope
from ceofdm_sym.refute import Search

Kind = Literal[
    "sign", "conjugate", "factor", "limit", "term", "relation", "decimal", "condition", "side"
]


@dataclass(frozen=True)
class Candidate:
    """The link as it might have been meant, under the extra `conditions`.

    `text` says what differs, and begins "true" or "the right side should be". `definition` is the
    changed definition, where the change is in one. `changes_outset` says that the change is to what
    the writer set out from, and not to what they arrived at.
    """

    kind: Kind
    text: str
    link: Link
    conditions: tuple[n.Condition, ...] = ()
    definition: n.Definition | None = None
    changes_outset: bool = False


@dataclass(frozen=True)
class Problem:
    """A link that is false, or has an undefined side, at each of `points`.

    `before` and `after` say whether the neighbouring links of its chain hold, and are None where
    there is none. `case` is where the prover stuck. `rejected` are the texts of failed guesses.
    """

    link: Link
    scope: Scope
    points: tuple[Point, ...]
    case: tuple[n.Condition, ...] = ()
    before: bool | None = None
    after: bool | None = None
    rejected: tuple[str, ...] = ()
    has_edit: bool = False
    position: int = 0


@dataclass(frozen=True)
class Proposal:
    """A guess that has come through the quick hunt."""

    candidate: Candidate
    search: Search
