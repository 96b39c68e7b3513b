"""The audit of the paper, on about one screen. Only the choice of what to show is fixed here."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ceofdm_sym.outcomes import AnyOutcomes, Outcome
from ceofdm_sym.report import text, wording
from ceofdm_sym.report.text import Line, heading

if TYPE_CHECKING:
    from ceofdm_sym.checking.series import SeriesCheck


PAPER = (
    'Felton and Hague, "Characterizing the Ambiguity Function of Constant-Envelope OFDM Waveforms"'
)
EDITION = "preprint arXiv:2303.06009"
CORRECTED = "-corrected"

_CLOSED_FORMS = ("22", "23", "24", "25", "26b", "27a", "27b")
_SERIES = ("19", "20", "21")


@dataclass(frozen=True)
class Erratum:
    """A claim that was marked as false and is, and the claim of the same file that mends it."""

    printed: Outcome
    corrected: Outcome | None

    @property
    def is_equation(self) -> bool:
        return (self.printed.id or "")[:1].isdigit()

    @property
    def name(self) -> str:
        return wording.name(self.printed) if self.is_equation else "prose"


def errata(report: AnyOutcomes) -> list[Erratum]:
    """Equations by number, and then the rest in the order written."""
    tagged = {(result.file, result.id): result for result in report}
    found = [
        Erratum(result, tagged.get((result.file, f"{result.id}{CORRECTED}")))
        for result in report
        if result.expect_refuted and result.verdict == "refuted"
    ]
    return sorted(found, key=lambda erratum: (not erratum.is_equation, _number(erratum.printed)))


def _number(result: Outcome) -> int:
    tag = result.id or ""
    return int(tag[: len(tag) - len(tag.lstrip("0123456789"))][:9] or 0)


def _tagged(report: AnyOutcomes, tags: Sequence[str]) -> list[Outcome]:
    return [result for tag in tags for result in report if result.id == tag]


def closed_forms(report: AnyOutcomes) -> list[Outcome]:
    return _tagged(report, _CLOSED_FORMS)


def series_claims(report: AnyOutcomes) -> list[Outcome]:
    return _tagged(report, _SERIES)


def conclusion(report: AnyOutcomes, series: Sequence[SeriesCheck]) -> str:
    headlines = _tagged(report, _CLOSED_FORMS + _SERIES)
    verdicts = {result.verdict for result in headlines}
    is_complete = len(headlines) == len(_CLOSED_FORMS + _SERIES) and all(c.passed for c in series)
    if not is_complete or not verdicts <= {"proved", "supported"}:
        return "Not all of the paper's headline results were confirmed on this run."
    how = "proved" if verdicts == {"proved"} else "proved or supported"
    return f"The paper's headline results hold: its closed forms and series are {how}."


def quantities(series: Sequence[SeriesCheck]) -> list[list[SeriesCheck]]:
    names = dict.fromkeys(check.quantity for check in series)
    return [[check for check in series if check.quantity == name] for name in names]


def audit_lines(
    report: AnyOutcomes, series: Sequence[SeriesCheck], *, verbose: bool
) -> Iterator[Line]:
    if verbose:
        yield from text.report_lines(report, verbose=True, messages=False)
        yield Line()
    yield heading(PAPER)
    yield Line(conclusion(report, series))
    yield Line()
    yield heading("Closed forms")
    for result in closed_forms(report):
        yield text.verdict_line(result.verdict, f"{wording.name(result):6}{result.plain}", 2)
    yield from _series_lines(report, series, verbose)
    yield heading(f"False as printed ({EDITION})")
    for erratum in errata(report):
        yield from _erratum_lines(erratum)
    yield from _remainder_lines(report)
    yield Line()
    yield from text.closing_lines(report)


def _series_lines(
    report: AnyOutcomes, series: Sequence[SeriesCheck], verbose: bool
) -> Iterator[Line]:
    waveforms = wording.counted(len({check.waveform for check in series}), "waveform")
    yield heading(f"Series, and the fewest digits shared with the definitions over {waveforms}")
    for result in series_claims(report):
        shares = [
            f"{checks[0].quantity} {min(check.shared_digits for check in checks)} digits"
            for checks in quantities(series)
            if checks[0].equation == result.id
        ]
        yield text.verdict_line(result.verdict, f"{wording.name(result):6}{', '.join(shares)}", 2)
    for check in series:
        place = f"{check.quantity} at {check.point}, for {check.waveform}"
        if not check.passed:
            why = check.reason or f"only {check.shared_digits} digits of {check.digits} agree"
            yield Line(f"{place}: {why}", 2, "failed: ", "error")
        elif verbose:
            yield Line(f"{place}: {check.value} ({check.shared_digits} digits shared)", 4)


def _erratum_lines(erratum: Erratum) -> Iterator[Line]:
    printed, corrected = erratum.printed, erratum.corrected
    mended = f" (corrected form {corrected.verdict})" if corrected is not None else ""
    yield Line(f"{printed.heading or printed.id}{mended}", 2, f"{erratum.name:6}", "refuted")
    assert printed.witness is not None
    link = f"link {printed.failing_link}, " if len(printed.links) > 1 else ""
    yield Line(link + wording.where(printed.witness, brief=True), 8)
    # The heading of a statement in the text already says what is right.
    if erratum.is_equation or corrected is None:
        if printed.repair is not None and (printed.repair.kind != "side" or corrected is None):
            yield Line(f"{printed.repair.text} ({printed.repair.verdict})", 8)
        elif corrected is not None:
            yield Line(corrected.plain, 8, "corrected: ")


def _remainder_lines(report: AnyOutcomes) -> Iterator[Line]:
    supported = [wording.name(r) for r in report if r.verdict == "supported" and r.as_expected]
    unchecked = [result for result in report.results if result.verdict == "unchecked"]
    if supported or unchecked:
        yield heading("Not proved")
    if supported:
        yield text.verdict_line("supported", ", ".join(supported), 2)
    for result in unchecked:
        yield text.verdict_line("unchecked", result.heading or wording.name(result), 2)
    if unexpected := [result for result in report if not result.as_expected]:
        yield heading("Not as expected")
    for result in unexpected:
        yield from text.indented(text.result_lines(result, messages=False), 2)
