"""Phrases that every kind of report shares."""

from __future__ import annotations

import re
from decimal import Decimal

from ceofdm_sym.outcomes import AnyOutcomes, LinkResult, Outcome, Witness
from ceofdm_sym.prove.records import Step

_DECIMAL = re.compile(r"\d+\.\d+(?:e[-+]?\d{1,15}(?!\d))?")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def sentence(reason: str) -> str:
    return f"{reason[:1].upper()}{reason[1:].rstrip('.')}."


def name(result: Outcome) -> str:
    """Such as "(22)" or "parseval", or the line for a formula with no tag."""
    if result.id is None:
        return "" if result.line is None else f"line {result.line}"
    return f"({result.id})" if result.id[:1].isdigit() else result.id


def expectation(result: Outcome) -> str:
    if not result.expect_refuted or result.verdict == "error":
        return ""
    return "as expected" if result.as_expected else "but marked as refuted"


def link_name(result: Outcome, number: int) -> str:
    return f"link {number} of {len(result.links)}" if len(result.links) > 1 else ""


def repair_lead(result: Outcome, position: int) -> str:
    link = f" of link {result.repairs[position].link}" if len(result.links) > 1 else ""
    return "Or" if position else f"Repair{link}"


def _short(number: str) -> str:
    """Five digits of each decimal, but all of an enclosure that is given with its radius."""
    return number if "±" in number else _DECIMAL.sub(lambda m: f"{Decimal(m[0]):.5g}", number)


def sides(witness: Witness, *, brief: bool = False) -> str:
    left, right = witness.left, witness.right
    if _short(left) == _short(right) and witness.difference != "0":
        return f"left {left}, right {right}, difference {witness.difference}"
    return f"left {_short(left)}, right {_short(right)}" if brief else f"left {left}, right {right}"


def where(witness: Witness, *, brief: bool = False) -> str:
    values = sides(witness, brief=brief)
    return f"at {witness.plain}: {values}" if witness.plain else values


def trials(link: LinkResult) -> str:
    digits = f" to {link.digits} digits" if link.digits else ""
    return f"holds at {counted(link.trials, 'trial point')}{digits}"


def unlisted(link: LinkResult) -> str:
    """Empty if every step is listed."""
    if not link.unlisted_steps:
        return ""
    fate = "not listed or rechecked" if link.rechecked else "not listed"
    return f"{fate}: {counted(link.unlisted_steps, 'further use')} of rules, too many or too large"


def is_unchecked(link: LinkResult, step: Step) -> bool:
    """Whether a recheck found no point at which to try the step. A case claims nothing."""
    return link.rechecked and not step.checked and step.rule != "case"


def recheck(report: AnyOutcomes) -> str:
    """What the recheck of the proved links came to; empty if there was none."""
    links = [link for result in report for link in result.links if link.rechecked]
    steps = [step for link in links for step in link.steps if step.rule != "case"]
    checked, left_out = sum(s.checked for s in steps), sum(x.unlisted_steps for x in links)
    parts = [f"rechecked {checked} of {counted(len(steps), 'step')} of the proved links"]
    if checked < len(steps):
        parts.append(f"{len(steps) - checked} could not be tried at any point")
    if left_out:
        parts.append(f"{left_out} more were too many or too large to list")
    return "; ".join(parts) if links else ""


def tally(report: AnyOutcomes) -> str:
    """Such as "9 proved, 2 refuted (1 as expected), 1 unchecked"."""
    expected = sum(result.verdict == "refuted" and result.expect_refuted for result in report)
    parts = []
    for verdict, count in report.counts.items():
        part = counted(count, "error") if verdict == "error" else f"{count} {verdict}"
        if verdict == "refuted" and expected:
            part += " (as expected)" if expected == count else f" ({expected} as expected)"
        parts.append(part)
    unmet = sum(r.expect_refuted and r.verdict in ("proved", "supported") for r in report)
    if unmet:
        parts.append(f"{unmet} marked as refuted but not refuted")
    return ", ".join(parts) or "no claims"
