"""A quick look at one reading, to choose among them. It runs in a worker, and gives no verdict."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ceofdm_sym import refute
from ceofdm_sym.evaluate.numbers.exact import ball
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Claim
from ceofdm_sym.refute.comparison import Finding, Outcome, compare

_POINTS = 3
_FEW = (n.number(1), n.number(2))
_DIGITS = 8
_STEPS = 300_000


class Glance(NamedTuple):
    """ "patchy": it holds where it is defined. "partly": it fails only at special points.

    `gap` is the largest relative difference of the sides where it fails. It `vanishes` if both
    sides were 0 wherever they agreed. "empty" means that it is defined at no point that was found.
    """

    finding: Literal["holds", "patchy", "partly", "fails", "open", "empty"]
    gap: float = 0.0
    vanishes: bool = False
    is_cheap: bool = False


def glance(claim: Claim, thorough: bool) -> Glance:
    """At a few general points and, if `thorough` and they are cheap, at special ones too."""
    [link], scope = claim.links, claim.scope
    outcomes: list[Outcome] = []
    counts = [d.name for d in scope.declarations if (d.kind, d.sign) == ("integer", "positive")]
    points = refute.trial_points(link, scope, 2 * _POINTS if counts else _POINTS)
    # A sum of one or two terms hides many slips.
    for point in sorted(points, key=lambda p: any(p.values.get(c) in _FEW for c in counts))[
        :_POINTS
    ]:
        if sum(outcome.cost for outcome in outcomes) < _STEPS // 2:
            outcomes.append(compare(link, point, _DIGITS, _STEPS))
    findings = {outcome.finding for outcome in outcomes}
    if Finding.FAILS in findings:
        gap = max(_gap(outcome) for outcome in outcomes if outcome.finding is Finding.FAILS)
        return Glance("partly" if Finding.AGREES in findings else "fails", gap)
    is_cheap = bool(outcomes) and sum(outcome.cost for outcome in outcomes) <= _STEPS // 10
    if Finding.AGREES not in findings:
        return Glance("open" if findings - {Finding.UNDEFINED} else "empty", is_cheap=is_cheap)
    if not (thorough and is_cheap):
        vanishes = all(ball(o.left).contains(0) for o in outcomes if o.finding is Finding.AGREES)
        return Glance("patchy" if Finding.UNDEFINED in findings else "holds", vanishes=vanishes)
    search = refute.hunt(link, scope, effort="quick", digits=_DIGITS)
    return (
        Glance("partly", 1.0)
        if search.witness
        else Glance("patchy" if search.undefined_at else "holds")
    )


def _gap(outcome: Outcome) -> float:
    left, right = (complex(ball(side).mid()) for side in (outcome.left, outcome.right))
    return abs(left - right) / (max(abs(left), abs(right)) or 1.0)
