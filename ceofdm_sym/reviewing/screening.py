"""A quick look at one reading, to choose among them. It runs in a worker, and gives no verdict."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ceofdm_sym import refute
from ceofdm_sym.evaluate.numbers.exact import ball
from ceofdm_sym.formula.claims import Claim
from ceofdm_sym.refute.comparison import Finding, Outcome, compare

_POINTS = 3
_DIGITS = 8
_STEPS = 300_000


class Glance(NamedTuple):
    """ "patchy": it holds where it is defined. "partly": it fails only at special points.

    `gap` is the largest relative difference of the sides where it fails.
    """

    finding: Literal["holds", "patchy", "partly", "fails", "open", "empty"]
    gap: float = 0.0


def glance(claim: Claim, thorough: bool) -> Glance:
    """At a few general points and, if `thorough` and they are cheap, at special ones too."""
    [link], scope = claim.links, claim.scope
    outcomes: list[Outcome] = []
    for point in refute.trial_points(link, scope, _POINTS):
        if sum(outcome.cost for outcome in outcomes) < _STEPS // 2:
            outcomes.append(compare(link, point, _DIGITS, _STEPS))
    findings = {outcome.finding for outcome in outcomes}
    if Finding.FAILS in findings:
        gap = max(_gap(outcome) for outcome in outcomes if outcome.finding is Finding.FAILS)
        return Glance("partly" if Finding.AGREES in findings else "fails", gap)
    if Finding.AGREES not in findings:
        return Glance("open" if outcomes else "empty")
    if not thorough or sum(outcome.cost for outcome in outcomes) > _STEPS // 10:
        return Glance("patchy" if Finding.UNDEFINED in findings else "holds")
    search = refute.hunt(link, scope, effort="quick", digits=_DIGITS)
    return (
        Glance("partly", 1.0)
        if search.witness
        else Glance("patchy" if search.undefined_at else "holds")
    )


def _gap(outcome: Outcome) -> float:
    left, right = (complex(ball(side).mid()) for side in (outcome.left, outcome.right))
    return abs(left - right) / (max(abs(left), abs(right)) or 1.0)
