"""Put the steps of a proof to the refuter, each under its own hypotheses."""

from __future__ import annotations

from dataclasses import replace

from ceofdm_sym.errors import InternalError
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.prove.records import Step, StepClaim
from ceofdm_sym.refute import hunt

_DIGITS = 15


def recheck(step: Step) -> Step:
    """The step, marked `checked` if each of its links held at a point or more.

    Raises InternalError, naming the step, if a link is false or undefined at a point.
    """
    if step.claim is None:
        return step
    tried = [_tried(step, step.claim, link) for link in step.claim.links]
    return replace(step, checked=all(tried))


def _tried(step: Step, claim: StepClaim, link: Link) -> bool:
    search = hunt(link, claim.scope, effort="quick", digits=_DIGITS)
    failure = search.witness or (None if claim.almost_all else search.undefined_at)
    if failure is None:
        return search.points > 0
    fault = "false" if search.witness else "undefined"
    place = f" at {failure.text}" if failure.text else ""
    raise InternalError(
        f"a step of the proof, by the rule `{step.rule}`, is {fault}{place}: {plain(link)}"
    )
