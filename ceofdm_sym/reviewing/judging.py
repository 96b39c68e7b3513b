"""Deciding one link: find a reading that holds, or else whether its failure means anything."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from ceofdm_sym.checking.claims import judge
from ceofdm_sym.checking.evidence import Judgement
from ceofdm_sym.checking.limits import Options
from ceofdm_sym.checking.pool import Stopped
from ceofdm_sym.checking.stages import Allowance
from ceofdm_sym.errors import InputError, InternalError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Claim
from ceofdm_sym.notation import read_text
from ceofdm_sym.reviewing import suspicion
from ceofdm_sym.reviewing.drafting import section
from ceofdm_sym.reviewing.facts import Ledger
from ceofdm_sym.reviewing.formulas.spelling import Unreadable
from ceofdm_sym.reviewing.questions import SURPRISES, Question, surprise
from ceofdm_sym.reviewing.readings import NARROWINGS, Reading, Readings
from ceofdm_sym.reviewing.screening import Glance, glance
from ceofdm_sym.reviewing.unfoldings import Unfolding, unfoldings

Verdict = Literal["proved", "supported", "suspect", "refuted", "undecided", "unchecked"]

_MOST_UNFOLDINGS_IN_BRIEF = 4
_MOST_OPEN = 3
_MOST_CHECKS = 2
_PROVERS_SHARE = 1 / 8  # Support is nearly as good as a proof here, and often far cheaper.


@dataclass(frozen=True)
class Answer:
    """With a `judgement`, it is the checker's on the `claim` that the reader made of `reading`."""

    verdict: Verdict
    reason: str = ""
    reading: Reading | None = None
    claim: Claim | None = None
    judgement: Judgement | None = None


@dataclass(frozen=True)
class _Try:
    unfolding: Unfolding
    readings: Readings
    variant: str
    narrowings: frozenset[str]
    glance: Glance


def answer(question: Question, ledger: Ledger, options: Options, cancel: threading.Event) -> Answer:
    """Choosing a reading may take the time limit, and so may each check of one."""
    try:
        found = _Inquiry(question, ledger, options, cancel).run()
    except (InternalError, *SURPRISES) as fault:
        return Answer("undecided", surprise(fault))
    if question.fallback and found.verdict in ("unchecked", "undecided"):
        second = answer(question.fallback, ledger, options, cancel)
        return second if second.verdict not in ("unchecked", "undecided") else found
    return found


def _has_gap(found: Answer) -> bool:
    links = () if found.judgement is None else found.judgement.links
    return any(link.witness or link.undefined_at for link in links)


class _Inquiry:
    def __init__(
        self, question: Question, ledger: Ledger, options: Options, cancel: threading.Event
    ) -> None:
        self._question, self._ledger = question, ledger
        self._timeout, self._steps, self._cancel = options.timeout, options.steps, cancel
        self._time = Allowance(options.timeout, cancel)
        self._glances: dict[tuple[Reading, bool], Glance] = {}
        self._answers: dict[tuple[Reading, bool], Answer] = {}
        self._claims: dict[Reading, Claim] = {}
        self._tries: list[_Try] = []
        self._obstacle = ""
        self._ran_out = False

    def run(self) -> Answer:
        doubtful: list[Answer] = []
        for attempt in self._attempts():
            if attempt.glance.vanishes and self._has_failed():
                continue  # Any factor is right for a special case in which all is 0.
            if attempt.glance.finding in ("holds", "patchy"):
                found = self._confirmed(attempt)
                if found.verdict in ("proved", "supported"):
                    return found
                if found.verdict == "refuted":
                    attempt = replace(attempt, glance=Glance("partly", 1.0))
                elif len(doubtful := [*doubtful, found]) == _MOST_CHECKS:
                    break
            self._tries.append(attempt)
        return doubtful[0] if doubtful else self._without_a_reading_that_holds()

    def _has_failed(self) -> bool:
        is_zero = any(tree == n.number(0) for tree in self._question.trees)
        return not is_zero and any(
            t.glance.finding == "fails" and not t.unfolding.imbalance for t in self._tries
        )

    def _attempts(self) -> Iterator[_Try]:
        """Each at its narrowest: what fails there fails under every wider reading."""
        opened = 0
        # What is probably a definition is worth only a short look.
        is_brief = suspicion.is_likely_a_definition(self._question, self._ledger)
        most = _MOST_UNFOLDINGS_IN_BRIEF if is_brief else None
        for unfolding in islice(unfoldings(self._question, self._ledger), most):
            readings = Readings(self._question, unfolding, self._ledger)
            for variant in readings.variants():
                narrowings = frozenset(NARROWINGS)
                seen = self._glance(readings, variant, narrowings)
                if seen and seen.finding == "empty":
                    narrowings -= {"nearby", "in range", "positive", "integer"}
                    seen = self._glance(readings, variant, narrowings)
                if seen:
                    opened += seen.finding in ("open", "empty") and not seen.is_cheap
                    yield _Try(unfolding, readings, variant, narrowings, seen)
            if opened >= (1 if is_brief else _MOST_OPEN):
                return

    def _claim(self, reading: Reading) -> Claim:
        if reading in self._claims:
            return self._claims[reading]
        entries = read_text(section(reading), "draft").entries
        if error := next((entry.error for entry in entries if entry.error), None):
            raise Unreadable(f"out of reach: {error.message}")
        assert entries[-1].claim
        return self._claims.setdefault(reading, entries[-1].claim)

    def _glance(
        self,
        readings: Readings,
        variant: str,
        narrowings: frozenset[str],
        *,
        thorough: bool = False,
    ) -> Glance | None:
        try:
            reading = readings.reading(variant, narrowings)
            if (reading, thorough) not in self._glances:
                seen = self._time.part(1 / 2).run(glance, self._claim(reading), thorough)
                self._glances[reading, thorough] = seen
        except Unreadable as fault:
            self._obstacle = self._obstacle or str(fault)
            return None
        except Stopped:
            self._ran_out = True
            return Glance("open")
        return self._glances[reading, thorough]

    def _widest(self, attempt: _Try, *, thorough: bool) -> frozenset[str]:
        """The narrowings that are needed."""

        def holds(narrowings: frozenset[str]) -> bool:
            seen = self._glance(attempt.readings, attempt.variant, narrowings, thorough=thorough)
            return seen is not None and seen.finding in ("holds", attempt.glance.finding)

        needed = attempt.narrowings
        if holds(frozenset()):
            return frozenset()
        for narrowing in NARROWINGS:
            if narrowing in needed and holds(needed - {narrowing}):
                needed -= {narrowing}
        return needed

    def _confirmed(self, attempt: _Try) -> Answer:
        """The checker finds special points that a glance misses, and then more is narrowed."""
        found = self._checked(attempt, self._widest(attempt, thorough=False))
        if _has_gap(found):
            found = self._checked(attempt, self._widest(attempt, thorough=True))
        return self._checked(attempt, attempt.narrowings) if _has_gap(found) else found

    def _checked(
        self, attempt: _Try, narrowings: frozenset[str], *, diagnose: bool = False, share: float = 1
    ) -> Answer:
        try:
            reading = attempt.readings.reading(attempt.variant, narrowings)
            if (reading, diagnose) in self._answers:
                return self._answers[reading, diagnose]
            claim = self._claim(reading)
            judgement = judge(
                claim,
                expect_refuted=not diagnose,
                timeout=share * self._timeout,
                diagnose=diagnose,
                proof_seconds=_PROVERS_SHARE * self._timeout,
                steps=self._steps,
                cancel=self._cancel,
            )
        except (Unreadable, InputError) as fault:
            return Answer("unchecked", str(fault))
        found = Answer(judgement.verdict, "", reading, claim, judgement)
        if found.verdict == "proved" and reading.is_an_example:
            found = replace(found, verdict="supported", reason="it is proved for a special case")
        self._answers[reading, diagnose] = found
        return found

    def _without_a_reading_that_holds(self) -> Answer:
        question, tries = self._question, self._tries
        open_answer: Answer | None = None
        most = 1 if question.restates else _MOST_CHECKS
        for attempt in islice(
            (t for t in tries if t.glance.finding == "open" and not t.variant), most
        ):
            if attempt.unfolding.imbalance > 2 or (open_answer and attempt.unfolding.imbalance):
                continue
            # The evaluator has just failed on it, so this is mostly for the prover.
            found = self._checked(
                attempt, attempt.narrowings - {"real", "positive", "integer"}, share=1 / 4
            )
            if found.verdict in ("proved", "supported"):
                return found
            if found.verdict == "undecided" and (
                not question.restates or question.cue == "derives"
            ):
                open_answer = open_answer or found
        failures = [t for t in tries if t.glance.finding in ("fails", "partly")]
        if failures and min(t.glance.gap for t in failures) <= suspicion.tolerance(question):
            return Answer("unchecked", "it holds only as far as its numbers are rounded")
        if self._ran_out:
            return open_answer or Answer("undecided", "choosing a reading reached the time limit")
        return self._accusation(failures) or open_answer or Answer("unchecked", self._role())

    def _accusation(self, failures: list[_Try]) -> Answer | None:
        """A failure that a small edit mends, or else one that its place makes a slip."""
        plain: Answer | None = None
        for attempt, is_strong in islice(self._weighed(failures), _MOST_CHECKS):
            found = self._checked(attempt, attempt.narrowings, diagnose=True)
            if found.verdict != "refuted" or not found.reading or found.judgement is None:
                continue
            alarm = replace(found, verdict="suspect" if found.reading.is_guessed else "refuted")
            if suspicion.is_near_miss(found.judgement, attempt.unfolding):
                return alarm
            if is_strong and attempt.glance.finding == "partly" and found.reading.is_guessed:
                reason = "it fails only at some values, which the text may rule out"
                return plain or replace(found, verdict="undecided", reason=reason)
            plain = plain or (alarm if is_strong else None)
        return plain

    def _weighed(self, failures: list[_Try]) -> Iterator[tuple[_Try, bool]]:
        """One failure of each unfolding that could mean a slip, and whether it is enough alone."""
        chosen: dict[Unfolding, _Try] = {}
        for attempt in sorted(
            failures, key=lambda t: (t.glance.finding != "partly", t.variant != "rounded")
        ):
            chosen.setdefault(attempt.unfolding, attempt)
        for unfolding, attempt in chosen.items():
            weight = suspicion.weight(self._question, unfolding, attempt.readings, self._ledger)
            # A likelier reading, or one that writes out more, may hold if it could not be tried.
            rivals = self._tries[: self._tries.index(attempt)]
            rivals += [
                t for t in self._tries if t.unfolding.choice.items() > unfolding.choice.items()
            ]
            is_first = not any(
                t.glance.finding in ("open", "empty") and not t.variant for t in rivals
            )
            if weight != "none":
                yield attempt, weight == "strong" and is_first

    def _role(self) -> str:
        question = self._question
        if question.excuse or question.relation == r"\approx":
            return question.excuse or "an approximation"
        if question.subject and question.cue != "requires":
            is_new = not self._ledger.earlier(question.subject, question.place)
            return f"defines {question.subject.shown}" + " anew, or in other terms" * (not is_new)
        if self._obstacle and not self._tries:
            return self._obstacle
        if self._tries and all(attempt.glance.finding == "empty" for attempt in self._tries):
            return "a side has no value, or has one only as a distribution"
        return "a model, a condition or an equation to solve"
