"""Results as lines of text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from ceofdm_sym.outcomes import AnyOutcomes, LinkResult, Outcome
from ceofdm_sym.printable import printable
from ceofdm_sym.prove.records import Step
from ceofdm_sym.report import wording

_VERDICT_WIDTH = 11
_DETAIL = 2
_SHOWN_PER_RULE = 6


class Line(NamedTuple):
    """`label` leads the line in the given `tone`, which is a verdict or "heading"."""

    text: str = ""
    indent: int = 0
    label: str = ""
    tone: str = ""


def joined(lines: Iterable[Line]) -> str:
    return "\n".join(printable(" " * n + label + text).rstrip() for text, n, label, _ in lines)


def indented(lines: Iterable[Line], indent: int) -> Iterator[Line]:
    return (line._replace(indent=line.indent + indent) for line in lines)


def heading(text: str) -> Line:
    return Line(label=text, tone="heading")


def verdict_line(verdict: str, text: str, indent: int = 0) -> Line:
    return Line(text, indent, verdict.ljust(_VERDICT_WIDTH), verdict)


def report_lines(
    report: AnyOutcomes, *, verbose: bool = False, messages: bool = True
) -> Iterator[Line]:
    """Without `messages`, those of errors and problems are left for the caller to show."""
    shown = [r for r in report.results if verbose or r.verdict != "definition"]
    for file, results in groupby(shown, lambda result: result.file):
        if file:
            yield heading(file)
        for result in results:
            lines = result_lines(result, verbose=verbose, messages=messages)
            yield from indented(lines, 2 if file else 0)
    if messages:
        yield from (verdict_line("error", problem) for problem in report.problems)
    yield from closing_lines(report)


def closing_lines(report: AnyOutcomes) -> Iterator[Line]:
    if recheck := wording.recheck(report):
        yield Line(recheck)
    yield heading(wording.tally(report))


def result_lines(
    result: Outcome, *, verbose: bool = False, messages: bool = True
) -> Iterator[Line]:
    place = f"line {result.line}" if result.id and result.line else ""
    title = [wording.name(result), place, wording.expectation(result)]
    if result.line is None:
        title = [result.plain]
    yield verdict_line(result.verdict, ", ".join(filter(None, title)))
    if messages or result.verdict != "error":
        yield from indented(_details(result, verbose), _DETAIL)


def _details(result: Outcome, verbose: bool) -> Iterator[Line]:
    if verbose and result.line is not None:
        yield Line(result.plain or " ".join(result.source.split()))
    if shown := [given.plain for given in result.given if verbose or given.is_class]:
        yield Line("given " + "; ".join(shown))
    yield from (Line(caution, label="note: ", tone="note") for caution in result.cautions)
    if not result.links:
        yield from (Line(row) for row in result.reason.splitlines())
    for number, link in enumerate(result.links, 1):
        if not verbose and link.verdict == "proved" and not link.reason:
            continue
        lines = list(_link_lines(link, verbose))
        if result.repair is not None and result.repair.link == number:
            lines += repair_lines(result, verbose=verbose)
        if link_name := wording.link_name(result, number):
            yield Line(f"{link_name} is {link.verdict}: {link.plain}")
        yield from indented(lines, 2 if link_name else 0)
    if verbose:
        for lemma in result.lemmas:
            yield Line(f"trusts {lemma.name}: {lemma.statement} ({lemma.source})")


def _link_lines(link: LinkResult, verbose: bool) -> Iterator[Line]:
    if link.witness:
        yield Line(wording.where(link.witness))
    if verbose:
        yield from _step_lines(link)
    if link.verdict == "supported" or (verbose and link.verdict == "proved" and link.trials):
        yield Line(wording.trials(link))
    if link.reason:
        yield Line(link.reason)


def _step_lines(link: LinkResult) -> Iterator[Line]:
    """Each sentence once, over the steps in a row that share it."""
    shown = list(_first_uses(link))
    for (rule, sentence, depth), uses in groupby(shown, lambda s: (s.rule, s.text, s.depth)):
        if rule == "case":
            yield from (Line(step.plain, 2 * depth, f"{sentence} ", "rule") for step in uses)
            continue
        yield Line(sentence, 2 * depth, f"{rule}: ", "rule")
        for step in uses:
            mark = "  (not rechecked)" if wording.is_unchecked(link, step) else ""
            yield Line(step.plain + mark, 2 * depth + 4)
    if more := len(link.steps) - len(shown):
        yield Line(f"and {wording.counted(more, 'more step')} like these, in --json and --html")
    if unlisted := wording.unlisted(link):
        yield Line(unlisted)


def _first_uses(link: LinkResult) -> Iterator[Step]:
    """A few uses of each rule in each case or definition, and any that a recheck had to skip."""
    uses = Counter[str]()
    for step in link.steps:
        if step.rule in ("case", "definition"):
            uses.clear()
        uses[step.rule] += 1
        if uses[step.rule] <= _SHOWN_PER_RULE or wording.is_unchecked(link, step):
            yield step


def repair_lines(result: Outcome, *, verbose: bool = False) -> Iterator[Line]:
    for position, repair in enumerate(result.repairs):
        yield Line(repair.text, label=f"{'or' if position else 'repair'} ({repair.verdict}): ")
        if repair.kind == "condition":
            yield Line(f"add to the given block: {repair.latex}", 4)
        elif verbose:
            yield Line(repair.plain, 4)
