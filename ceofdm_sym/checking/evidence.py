"""The one place where evidence becomes a verdict.

A verdict is never stored: it is read off the prover's proof and the refuter's search.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NoReturn

from ceofdm_sym.checking.diagnosis.candidate import Candidate
from ceofdm_sym.errors import InternalError
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.prove import Proof, Step, Stuck
from ceofdm_sym.refute import Search, UndefinedAt, Witness

Verdict = Literal["proved", "supported", "refuted", "undecided"]

_WEAKEST_FIRST: tuple[Verdict, ...] = ("refuted", "undecided", "supported", "proved")


@dataclass(frozen=True)
class Evidence:
    """What is known of one link. `obstacle` says why a hunt is missing.

    `rechecked` are the proof's steps after the refuter has hunted them, if it was asked to.
    """

    link: Link
    attempt: Proof | Stuck | None = None
    quick: Search | None = None
    full: Search | None = None
    obstacle: str = ""
    prover_stopped: bool = False
    rechecked: tuple[Step, ...] | None = None

    def __post_init__(self) -> None:
        if self.proof is not None and (found := self.witness or self.undefined_at):
            fault = "false" if self.witness else "undefined"
            place = f" at {found.text}" if found.text else ""
            raise InternalError(
                f"the prover proved {plain(self.link)}, but the refuter finds it {fault}{place}"
            )

    @property
    def proof(self) -> Proof | None:
        return self.attempt if isinstance(self.attempt, Proof) else None

    @property
    def witness(self) -> Witness | None:
        return next((s.witness for s in (self.quick, self.full) if s and s.witness), None)

    @property
    def undefined_at(self) -> UndefinedAt | None:
        return next((s.undefined_at for s in (self.quick, self.full) if s and s.undefined_at), None)

    @property
    def verdict(self) -> Verdict:
        if self.witness is not None:
            return "refuted"
        if self.proof is not None:
            return "proved"
        if self.undefined_at is None and self.full is not None and self.full.supported:
            return "supported"
        return "undecided"

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "supported")


@dataclass(frozen=True)
class CheckedRepair:
    position: int
    candidate: Candidate
    evidence: Evidence


@dataclass(frozen=True)
class Judgement:
    """The evidence for each link of a claim. The claim is as strong as its weakest link."""

    links: tuple[Evidence, ...]
    repairs: tuple[CheckedRepair, ...] = ()

    @property
    def verdict(self) -> Verdict:
        return min((link.verdict for link in self.links), key=_WEAKEST_FIRST.index)

    def __bool__(self) -> NoReturn:
        raise TypeError("a judgement has no truth value: compare its verdict")
