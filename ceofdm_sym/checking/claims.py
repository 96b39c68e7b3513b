"""The order of work on one claim.

The cheap hunt goes first, and each stage may take only a share of the time that is left, so that a
slow prover can hide neither a refutation nor support.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ceofdm_sym.checking import stages
from ceofdm_sym.checking.diagnosis.candidate import Problem, Proposal
from ceofdm_sym.checking.diagnosis.conditions import by_condition
from ceofdm_sym.checking.diagnosis.rewriting import by_closed_form, by_editing
from ceofdm_sym.checking.evidence import CheckedRepair, Evidence, Judgement
from ceofdm_sym.checking.limits import DEFAULT_DIGITS, DEFAULT_TIMEOUT
from ceofdm_sym.checking.pool import Stopped
from ceofdm_sym.checking.recheck import recheck as recheck_step
from ceofdm_sym.checking.stages import Allowance
from ceofdm_sym.errors import InputError
from ceofdm_sym.evaluate import Point
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Claim, Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.prove import Proof, Step, Stuck, contradictory, prove

# On a refuted link the prover only cross-checks the refuter, which is not worth a long wait.
_CROSS_CHECK_SECONDS = 3.0
_CLOSED_FORM_SECONDS = 5.0
_GUESSES = 3


class _Proving(NamedTuple):
    """The longest that the prover may run, whether its steps are wanted, and any recheck's time."""

    seconds: float
    worded: bool = False
    per_step: Allowance | None = None


def judge(
    claim: Claim,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    digits: int = DEFAULT_DIGITS,
    diagnose: bool = True,
    expect_refuted: bool = False,
    steps: bool = True,
    recheck: bool = False,
    proof_seconds: float = float("inf"),
    cancel: threading.Event | None = None,
) -> Judgement:
    """Check each link within `timeout` seconds in all.

    Raises InputError if nothing meets the conditions, and InternalError if the prover and the
    refuter disagree. A known erratum that the first hunt refutes is not put to the prover.

    Without `steps`, those of a proof are not written out. With `recheck` they are, and each is
    hunted in a further `timeout` seconds of its own; one that fails raises InternalError. No run
    of the prover takes more than `proof_seconds`.
    """
    time, scope = Allowance(timeout, cancel), claim.scope
    if doubt := _doubt_about_conditions(scope, time.part(1 / 2)):
        return Judgement(tuple(Evidence(link, obstacle=doubt) for link in claim.links))
    shares = _shares(time.part(1 / 3), len(claim.links))
    links = [_hunted(Evidence(link), scope, next(shares), digits) for link in claim.links]
    if expect_refuted:
        links = [replace(e, attempt=Stuck("it is false")) if e.witness else e for e in links]
    per_step = Allowance(timeout, cancel) if recheck else None
    links = _settled(
        links, scope, time, digits, _Proving(proof_seconds, steps or recheck, per_step)
    )
    repairs = (
        _diagnosed(links, scope, time.part(1, at_most=timeout / 2), digits, _Proving(proof_seconds))
        if diagnose
        else ()
    )
    return Judgement(tuple(links), repairs)


def _doubt_about_conditions(scope: Scope, time: Allowance) -> str:
    """Under conditions that nothing meets, every claim is true and none means anything."""
    if not scope.conditions:
        return ""
    stop = ""
    try:
        if time.part(1 / 2).run(stages.satisfiable, scope):
            return ""
    except Stopped as stopped:
        stop = f" (the search {stopped})"
    conditions = ", ".join(map(plain, scope.conditions))
    with suppress(Stopped):
        if time.run(contradictory, scope):
            raise InputError(f"no values meet the declarations and the conditions {conditions}")
    return f"no values were found that meet the conditions {conditions}{stop}"


def _shares(time: Allowance, count: int) -> Iterator[Allowance]:
    """Half of what is left for each piece of work but the last, which may have it all."""
    for position in range(count):
        yield time.part(1 if position == count - 1 else 1 / 2)


def _case(evidence: Evidence) -> tuple[n.Condition, ...]:
    return evidence.attempt.case if isinstance(evidence.attempt, Stuck) else ()


def _failures(evidence: Evidence) -> tuple[Point, ...]:
    found = evidence.witness or evidence.undefined_at
    return (found.point,) if found else ()


def _hunted(evidence: Evidence, scope: Scope, time: Allowance, digits: int) -> Evidence:
    """With the quick hunt if the prover has not had its turn, and otherwise with the full one."""
    effort = "quick" if evidence.attempt is None else "full"
    try:
        search = time.run(stages.hunt, evidence.link, scope, effort, _case(evidence), digits)
    except Stopped as stopped:
        return replace(evidence, obstacle=f"the numerical trial {stopped}")
    if effort == "quick":
        return replace(evidence, quick=search)
    return replace(evidence, full=search, obstacle="")


def _attempted(evidence: Evidence, scope: Scope, time: Allowance, proving: _Proving) -> Evidence:
    if evidence.attempt is not None:
        return evidence
    time = time.part(1, at_most=proving.seconds)
    if evidence.witness is not None:
        time = time.part(1, at_most=_CROSS_CHECK_SECONDS)
    try:
        attempt = time.run(prove, evidence.link, scope, proving.worded)
    except Stopped as stopped:
        return replace(evidence, attempt=Stuck(f"the prover {stopped}"), prover_stopped=True)
    rechecked = None
    # Before the proof meets the hunt of the whole link, so that a fault is traced to its step.
    if isinstance(attempt, Proof) and proving.per_step is not None:
        rechecked = tuple(_rechecked(step, proving.per_step.again()) for step in attempt.steps)
    return replace(evidence, attempt=attempt, rechecked=rechecked)


def _rechecked(step: Step, time: Allowance) -> Step:
    try:
        return time.run(recheck_step, step) if step.claim else step
    except Stopped:
        return step


def _settled(
    links: Sequence[Evidence],
    scope: Scope,
    time: Allowance,
    digits: int,
    proving: _Proving,
) -> list[Evidence]:
    """Links that have had their quick hunt, after the prover and where needed the full hunt."""
    shares = _shares(time.part(1 / 2), len(links))
    links = [_attempted(link, scope, next(shares), proving) for link in links]
    still_open = [k for k, link in enumerate(links) if link.verdict == "undecided"]
    for k, share in zip(still_open, _shares(time, len(still_open)), strict=True):
        links[k] = _hunted(links[k], scope, share, digits)
    return links


def _diagnosed(
    links: Sequence[Evidence], scope: Scope, time: Allowance, digits: int, proving: _Proving
) -> tuple[CheckedRepair, ...]:
    """At most one repair that changes the formula, and one that adds a condition."""
    faulty = [k for k, link in enumerate(links) if link.witness]
    faulty = faulty or [k for k, link in enumerate(links) if link.undefined_at]
    if not faulty:
        return ()
    k, link = faulty[0], links[faulty[0]]
    before = next((e.holds for e in links[:k][-1:] if e.link.right == link.link.left), None)
    after = next((e.holds for e in links[k + 1 :][:1] if e.link.left == link.link.right), None)
    problem = Problem(link.link, scope, _failures(link), _case(link), before, after, position=k)
    edit = (
        _repaired(by_editing, problem, time.part(1 / 2), digits, proving) if link.witness else None
    )
    problem = replace(problem, has_edit=edit is not None)
    condition = _repaired(by_condition, problem, time.part(1 / 2), digits, proving)
    if condition and edit and edit.candidate.changes_outset:
        edit = None  # To compute something else would only sidestep the special case.
    if link.witness and not edit and not link.prover_stopped:
        edit = _repaired(
            by_closed_form, problem, time.part(1, at_most=_CLOSED_FORM_SECONDS), digits, proving
        )
    return tuple(repair for repair in (condition, edit) if repair)


def _repaired(
    guess: Callable[[Problem], Proposal | None],
    problem: Problem,
    time: Allowance,
    digits: int,
    proving: _Proving,
) -> CheckedRepair | None:
    """A guess must pass the same check as a claim."""
    for _ in range(_GUESSES):
        try:
            proposal = time.part(2 / 3).run(guess, problem)
        except Stopped:
            break
        if proposal is None:
            break
        candidate = proposal.candidate
        scope = problem.scope.assuming(*candidate.conditions)
        [checked] = _settled(
            [Evidence(candidate.link, quick=proposal.search)], scope, time, digits, proving
        )
        if checked.holds:
            return CheckedRepair(problem.position, candidate, checked)
        points = problem.points + _failures(checked)
        problem = replace(problem, points=points, rejected=(*problem.rejected, candidate.text))
    return None
