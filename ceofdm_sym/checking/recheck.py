"""Put the steps of a proof to the refuter, each under its own hypotheses."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from ceofdm_sym.errors import InternalError
from ceofdm_sym.formula.claims import Link, Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.prove.records import Step
from ceofdm_sym.refute import Search, hunt, trial_points
from ceofdm_sym.refute.comparison import Finding, compare

_DIGITS = 15
_GENERIC_POINTS = 4
_WORK_AT_A_POINT = 2_000_000


def recheck(step: Step) -> Step:
    """The step, marked `checked` if each of its links held at a point or more.

    Raises InternalError, naming the step, if a link is false or undefined at a point.
    """
    if step.claim is None:
        return step
    checked = True
    for link in step.claim.links:
        search = _hunted(link, step.claim.scope)
        failure = search.witness or search.undefined_at
        if failure and (not step.claim.almost_all or _fails_widely(link, step.claim.scope)):
            fault = "false" if search.witness else "undefined"
            place = f" at {failure.text}" if failure.text else ""
            raise InternalError(
                f"a step of the proof, by the rule `{step.rule}`, is {fault}{place}: {plain(link)}"
            )
        checked &= search.points > 0
    return replace(step, checked=checked)


@lru_cache(maxsize=1024)  # Claims that use the same definitions share many steps.
def _hunted(link: Link, scope: Scope) -> Search:
    return hunt(link, scope, effort="quick", digits=_DIGITS)


def _fails_widely(link: Link, scope: Scope) -> bool:
    """Whether it fails at a generic point, and so not only at those that an integral ignores."""
    return any(
        compare(link, point, _DIGITS, _WORK_AT_A_POINT).finding
        in (Finding.FAILS, Finding.UNDEFINED)
        for point in trial_points(link, scope, _GENERIC_POINTS)
    )
