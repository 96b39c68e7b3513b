"""Results as one web page that needs no network and no script."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from itertools import groupby
from typing import TYPE_CHECKING

from ceofdm_sym import __version__
from ceofdm_sym.outcomes import AnyOutcomes, LinkResult, Outcome
from ceofdm_sym.printable import printable
from ceofdm_sym.report import audit, wording
from ceofdm_sym.report.chains import Worked
from ceofdm_sym.report.mathml import typeset

if TYPE_CHECKING:
    from ceofdm_sym.checking.series import SeriesCheck


_TAG = re.compile(r"\\(?:tag\*?|label)\s*\{[^{}]*\}")
_MEANINGS = {
    "proved": "Named rules show it for every allowed value.",
    "supported": "No proof, but it holds at every trial point.",
    "refuted": "Exact values of the symbols rule it out.",
    "undecided": "Neither shown nor ruled out; the reason is given.",
    "error": "The formula could not be used.",
    "unchecked": "Marked as an illustration.",
}


def check_page(report: AnyOutcomes) -> str:
    anchors = _anchors(report)
    return page("Derivation check", [*_summary(report, anchors), *_files(report, anchors)])


def audit_page(report: AnyOutcomes, series: Sequence[SeriesCheck], worked: Worked) -> str:
    anchors = _anchors(report)
    body = [
        f'<p class="note">{escaped(audit.PAPER)}, {audit.EDITION}</p>',
        f'<p class="lead">{escaped(audit.conclusion(report, series))}</p>',
        *_summary(report, anchors),
        *_headlines(report, series, anchors),
        "<h2>False as printed</h2>",
    ]
    for erratum in audit.errata(report):
        body.append(f"<h3>{escaped(erratum.printed.heading or erratum.name)}</h3>")
        body.append(_pair(erratum.printed, erratum.corrected, {}))
    body += _worked(worked)
    return page("Audit of the CE-OFDM paper", [*body, *_files(report, anchors)])


def _worked(worked: Worked) -> Iterator[str]:
    yield "<h2>The closed forms, worked out</h2>"
    yield "<p>From the definitions alone, for phase-shift keying. Each line is proved.</p>"
    yield f'<p class="note">Given {_listed([each.latex for each in worked.given], ";")}</p>'
    yield from (formula(function.latex) for function in worked.functions)
    for chain in worked.chains:
        condition = f": {typeset(chain.condition.latex, inline=True)}" if chain.condition else ""
        yield f'<h3>{escaped(chain.heading)}{condition}</h3><div class="chain">'
        yield f'<div class="subject">{typeset(chain.subject.latex)}</div>'
        for row in chain.rows:
            yield f'{formula(row.formula.latex)}<div class="note">{escaped(row.reason)}</div>'
        yield "</div>"


def page(title: str, body: Iterable[str]) -> str:
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>",
            *body,
            f"<footer>Made by ceofdm-sym {__version__}. "
            "Each formula is shown as it was understood.</footer>\n</body>\n</html>\n",
        ]
    )


def escaped(text: str) -> str:
    return html.escape(printable(text))


def verdict_badge(verdict: str) -> str:
    return f'<span class="verdict {verdict}">{verdict}</span>'


def formula(latex: str) -> str:
    return f'<div class="formula">{typeset(latex)}</div>'


def _listed(formulas: Sequence[str], mark: str) -> str:
    """Short formulas in a sentence, which may break only after each mark."""
    marks = [mark] * (len(formulas) - 1) + [""]
    pieces = (typeset(f, inline=True) + m for f, m in zip(formulas, marks, strict=True))
    return " ".join(f'<span class="piece">{piece}</span>' for piece in pieces)


def table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    head = "<tr>" + "".join(f"<th>{cell}</th>" for cell in header) + "</tr>" if header else ""
    body = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return '<div class="wide"><table>' + head + "\n".join(body) + "</table></div>"


def _anchors(report: AnyOutcomes) -> dict[int, str]:
    """By position, since tags are users' text and need not be unique."""
    return {id(result): f"formula-{k}" for k, result in enumerate(report.results, 1)}


def _reference(result: Outcome, anchors: dict[int, str]) -> str:
    return f'<a href="#{anchors[id(result)]}">{escaped(wording.name(result))}</a>'


def _summary(report: AnyOutcomes, anchors: dict[int, str]) -> Iterator[str]:
    yield f"<p><strong>{wording.tally(report)}</strong></p>"
    yield table((str(n), verdict_badge(v), _MEANINGS[v]) for v, n in report.counts.items())
    if recheck := wording.recheck(report):
        yield f"<p>{wording.sentence(recheck)}</p>"
    for problem in report.problems:
        yield f'<div class="claim error"><pre>{escaped(problem)}</pre></div>'
    if unexpected := [_reference(result, anchors) for result in report if not result.as_expected]:
        yield f"<p><strong>Needs attention:</strong> {', '.join(unexpected)}</p>"


def _headlines(
    report: AnyOutcomes, series: Sequence[SeriesCheck], anchors: dict[int, str]
) -> Iterator[str]:
    def rows(results: Iterable[Outcome]) -> Iterator[Sequence[str]]:
        return (
            (_reference(r, anchors), verdict_badge(r.verdict), formula(r.latex)) for r in results
        )

    yield "<h2>Closed forms</h2>"
    yield table(rows(audit.closed_forms(report)))
    yield "<h2>Series</h2>"
    yield table(rows(audit.series_claims(report)))
    yield "<h3>Digits that each series shares with its definition</h3>"
    waveforms = list(dict.fromkeys(check.waveform for check in series))
    header = ["Waveform", *(escaped(checks[0].quantity) for checks in audit.quantities(series))]
    yield table(
        ([escaped(w), *(_shared(c) for c in series if c.waveform == w)] for w in waveforms), header
    )


def _shared(check: SeriesCheck) -> str:
    failure = "" if check.passed else ' <span class="verdict error">failed</span>'
    note = escaped(f"at {check.point} {check.reason}".strip())
    return f'{check.shared_digits}{failure}<br><span class="note">{note}</span>'


def _files(report: AnyOutcomes, anchors: dict[int, str]) -> Iterator[str]:
    for file, group in groupby(report.results, lambda result: result.file):
        results = list(group)
        tagged = {result.id: result for result in results}
        corrections = {
            id(result): tagged[tag]
            for result in results
            if result.verdict == "refuted" and (tag := f"{result.id}{audit.CORRECTED}") in tagged
        }
        beside = {id(correction) for correction in corrections.values()}
        yield f"<h2>{escaped(file or 'Claims')}</h2>"
        alone = (result for result in results if id(result) not in beside)
        for heading, section in groupby(alone, lambda result: result.heading):
            if heading:
                yield f"<h3>{escaped(heading)}</h3>"
            yield from (_pair(result, corrections.get(id(result)), anchors) for result in section)


def _pair(result: Outcome, corrected: Outcome | None, anchors: dict[int, str]) -> str:
    """A false claim, with beside it the author's correction or else the repair that was found."""
    if corrected is not None:
        cards = _card(result, anchors, "as printed") + _card(corrected, anchors, "")
    elif result.repair is not None:
        beside = "".join(repair_parts(result, with_formulas=True))
        cards = _card(result, anchors, "", with_repairs=False)
        cards += f'<article class="claim {result.repair.verdict}">{beside}</article>'
    else:
        return _card(result, anchors, "")
    return f'<div class="pair">{cards}</div>'


def _card(result: Outcome, anchors: dict[int, str], note: str, *, with_repairs: bool = True) -> str:
    notes = [note or wording.expectation(result), f"line {result.line}" if result.id else ""]
    title = f"{verdict_badge(result.verdict)} <strong>{escaped(wording.name(result))}</strong>"
    parts = [f'<p>{title} <span class="note">{", ".join(filter(None, notes))}</span></p>']
    if result.verdict == "error":
        parts.append(f"<pre>{escaped(result.reason)}</pre>")
    else:
        parts.append(formula(result.latex or _TAG.sub("", result.source)))
    if result.given:
        given = _listed([each.latex for each in result.given], ";")
        parts.append(f'<p class="note">Given {given}</p>')
    for caution in result.cautions:
        parts.append(f"<p><strong>Note:</strong> {escaped(caution.rstrip('.'))}.</p>")
    for number, link in enumerate(result.links, 1):
        parts += link_parts(link, wording.link_name(result, number))
    if with_repairs:
        parts += repair_parts(result, with_formulas=False)
    anchor = f' id="{anchors[id(result)]}"' if anchors else ""
    return f'<article class="claim {result.verdict}"{anchor}>{"".join(parts)}</article>'


def link_parts(link: LinkResult, name: str) -> Iterator[str]:
    lead = f"{name.capitalize()} is {verdict_badge(link.verdict)}. " if name else ""
    if link.witness is not None:
        place = _listed(link.witness.latex.split(r",\; "), ",") if link.witness.latex else ""
        yield f"<p>{lead}{f'At {place}:' if place else ''}</p>"
        yield f"<p>{escaped(wording.sentence(wording.sides(link.witness)))}</p>"
    elif link.verdict == "supported":
        yield f"<p>{lead}It {wording.trials(link)}.</p>"
    elif link.verdict == "undecided" and lead:
        yield f"<p>{lead}</p>"
    if link.reason:
        yield f"<p>{escaped(wording.sentence(link.reason))}</p>"
    if link.verdict == "proved":
        yield from _proof(link, name)


def _proof(link: LinkResult, name: str) -> Iterator[str]:
    steps = wording.counted(len(link.steps), "step")
    yield f"<details><summary>Proof{' of ' if name else ''}{name} ({steps})</summary>"
    yield '<ol class="steps">'
    for step in link.steps:
        mark = ' <span class="note">Not rechecked.</span>' * wording.is_unchecked(link, step)
        shown = mark + formula(step.latex)
        depth = f' style="--depth: {step.depth}"' if step.depth else ""
        yield f"<li{depth}><em>{escaped(step.rule)}.</em> {escaped(step.text)}{shown}</li>"
    yield "</ol>"
    if unlisted := wording.unlisted(link):
        yield f'<p class="note">{wording.sentence(unlisted)}</p>'
    for lemma in link.lemmas:
        statement = escaped(f"{lemma.statement} ({lemma.source})")
        yield f'<p class="note">Trusts <em>{escaped(lemma.name)}</em>: {statement}</p>'
    if link.trials:
        yield f'<p class="note">It also {wording.trials(link)}.</p>'
    yield "</details>"


def repair_parts(result: Outcome, *, with_formulas: bool) -> Iterator[str]:
    for position, repair in enumerate(result.repairs):
        lead = wording.repair_lead(result, position)
        badge = verdict_badge(repair.verdict)
        yield f"<p><strong>{lead}</strong> ({badge}): {escaped(repair.text)}.</p>"
        if with_formulas and repair.kind == "condition":
            yield f"<p>Add the condition {typeset(repair.latex, inline=True)}.</p>"
        elif with_formulas:
            yield formula(repair.latex)
