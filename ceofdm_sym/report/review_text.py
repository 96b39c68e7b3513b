"""A review as lines of text: what to look at, each with a place that editors can jump to."""

from __future__ import annotations

from collections.abc import Iterator

from ceofdm_sym.outcomes import Outcome
from ceofdm_sym.report import wording
from ceofdm_sym.report.reviewed import ALARMS, Reviewed, place, tally
from ceofdm_sym.report.text import Line, heading

_DETAIL = 4


def review_lines(review: Reviewed[Outcome], *, verbose: bool = False) -> Iterator[Line]:
    for result in review.suspects:
        yield from _result_lines(result)
    misprints = [display.misprint for display in review.displays if display.misprint is not None]
    for result in misprints:
        yield Line(result.reason, label=f"{place(result)}: warning: ", tone="undecided")
    yield heading(tally(review))
    for result in review.results if verbose else ():
        if result.verdict not in ALARMS and not any(result is each for each in misprints):
            yield from _result_lines(result)


def _result_lines(result: Outcome) -> Iterator[Line]:
    label = f"{place(result)}: {result.verdict}: "
    yield Line(result.plain or result.reason, label=label, tone=result.verdict)
    if result.witness is not None:
        yield Line(wording.where(result.witness, brief=True), _DETAIL)
    for position, repair in enumerate(result.repairs):
        yield Line(repair.text, _DETAIL, "or: " if position else "repair: ")
    if result.verdict == "supported":
        yield Line(wording.trials(result.links[0]), _DETAIL)
    if result.verdict == "undecided" and result.plain:
        yield Line(result.reason, _DETAIL)
    if result.assumed:
        yield Line("; ".join(result.assumed), _DETAIL, "assumed: ")
