"""A review as one web page: the document's displays in order, each with its verdict."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from ceofdm_sym.outcomes import Outcome
from ceofdm_sym.report import wording
from ceofdm_sym.report.page import (
    escaped,
    formula,
    link_parts,
    page,
    repair_parts,
    table,
    verdict_badge,
)
from ceofdm_sym.report.reviewed import ALARMS, Display, Reviewed, place, standings, tally

_MEANINGS = {
    "proved": "Named rules show it, under the guesses that are listed.",
    "supported": "No proof, but it holds at every trial point.",
    "suspect": "It fails under each usual reading. Look at it.",
    "refuted": "It fails, and nothing was guessed.",
    "undecided": "Neither shown nor ruled out.",
    "unchecked": "A definition, a model or an approximation, or out of reach.",
}


def review_page(review: Reviewed[Outcome]) -> str:
    body = [f"<p><strong>{tally(review)}</strong></p>"]
    body.append(
        table((str(n), verdict_badge(v), _MEANINGS[v]) for v, n in standings(review).items())
    )
    body += [
        f'<div class="claim undecided"><pre>{escaped(text)}</pre></div>' for text in review.problems
    ]
    numbered = list(enumerate(review.displays, 1))
    links = [
        f'<a href="#display-{number}">{escaped(place(result))}</a>'
        for number, display in numbered
        for result in display.results
        if result.verdict in ALARMS or result is display.misprint
    ]
    if links:
        body.append(f"<p><strong>Look at:</strong> {', '.join(links)}</p>")
    for heading, group in groupby(numbered, lambda entry: entry[1].results[0].heading):
        body += [f"<h2>{escaped(heading)}</h2>"] if heading else []
        body += [_card(number, display) for number, display in group]
    return page(f"Review of {escaped(review.file)}", body)


def _card(number: int, display: Display[Outcome]) -> str:
    first = display.results[0]
    title = f"{verdict_badge(display.verdict)} <strong>{escaped(first.id or '')}</strong>"
    parts = [f'<p>{title} <span class="note">{escaped(place(first))}</span></p>']
    parts += [formula(row) for row in display.latex.splitlines()]
    for result in display.results:
        parts += _result(
            result, is_only=len(display.results) == 1, stands_out=result is display.misprint
        )
    return (
        f'<article class="claim {display.verdict}" id="display-{number}">{"".join(parts)}</article>'
    )


def _result(result: Outcome, *, is_only: bool, stands_out: bool) -> Iterator[str]:
    lead = "" if is_only else f"Line {result.line}: "
    if not result.links:
        reason = escaped(wording.sentence(result.reason))
        yield (
            f"<p><strong>{lead}{reason}</strong></p>"
            if stands_out
            else f'<p class="note">{lead}{reason}</p>'
        )
        return
    summary = "As it was understood" if is_only else f"{lead}{verdict_badge(result.verdict)}"
    yield f"<details{' open' * (result.verdict in ALARMS)}><summary>{summary}</summary>"
    yield formula(result.latex)
    yield from link_parts(result.links[0], "")
    yield from repair_parts(result, with_formulas=False)
    if result.assumed:
        yield f'<p class="note">Assumed: {escaped("; ".join(result.assumed))}.</p>'
    yield "</details>"
