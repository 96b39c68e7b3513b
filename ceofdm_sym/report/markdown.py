"""Results as Markdown with LaTeX, which Jupyter and GitHub both typeset."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ceofdm_sym.outcomes import AnyOutcomes, LinkResult, Outcome, Witness
from ceofdm_sym.printable import printable
from ceofdm_sym.report import wording


def escape(text: str) -> str:
    """Text that stays text, on one line. Jupyter wants a dollar in a tag of its own."""
    text = re.sub(r"([\\`*_\[\]|~#])", r"\\\1", " ".join(printable(text).split()))
    for char, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("$", "<span>$</span>")):
        text = text.replace(char, entity)
    return text


def _formula(latex: str) -> str:
    latex = re.sub(r"\\?\$", "", " ".join(printable(latex).split()))
    return latex.replace("<", r"\lt ").replace(">", r"\gt ").strip()


def display(latex: str) -> str:
    return f"$$ {_formula(latex)} $$"


def verbatim(text: str) -> str:
    longest = max(map(len, re.findall("`+", text)), default=0)
    fence = "`" * max(3, longest + 1)
    return f"{fence}text\n{printable(text)}\n{fence}"


def witness(found: Witness) -> str:
    sides = escape(wording.sides(found))
    return f"At ${_formula(found.latex)}$: {sides}." if found.latex else f"Values: {sides}."


def repairs(shown: Outcome) -> Iterator[str]:
    for position, repair in enumerate(shown.repairs):
        lead = wording.repair_lead(shown, position)
        yield f"**{lead}** ({repair.verdict}): {escape(repair.text)}."
        if repair.kind == "condition":
            yield f"Add the condition ${_formula(repair.latex)}$."
        else:
            yield display(repair.latex)


def report(shown: AnyOutcomes) -> str:
    blocks = [result(each) for each in shown.results if each.verdict != "definition"]
    blocks += [verbatim(problem) for problem in shown.problems]
    if recheck := wording.recheck(shown):
        blocks.append(wording.sentence(recheck))
    if len(blocks) != 1:
        blocks.append(f"**{wording.tally(shown)}**")
    return "\n\n---\n\n".join(blocks)


def result(shown: Outcome, *, unfolded: bool = False) -> str:
    title = ", ".join(filter(None, [wording.name(shown), wording.expectation(shown)]))
    blocks = [f"**{shown.verdict.capitalize()}**{': ' if title else ''}{escape(title)}"]
    if shown.latex:
        blocks.append(display(shown.latex))
    else:
        blocks.append(verbatim(shown.reason or shown.source))
    if classes := [f"${_formula(given.latex)}$" for given in shown.given if given.is_class]:
        blocks.append(f"For {'; '.join(classes)}.")
    blocks += [f"**Note:** {escape(caution.rstrip('.'))}." for caution in shown.cautions]
    for number, link in enumerate(shown.links, 1):
        blocks += _link(link, wording.link_name(shown, number), unfolded)
    blocks += repairs(shown)
    if shown.lemmas:
        blocks.append(
            "Lemmas trusted: " + "; ".join(escape(lemma.name) for lemma in shown.lemmas) + "."
        )
    return "\n\n".join(filter(None, blocks))


def _link(link: LinkResult, name: str, unfolded: bool) -> Iterator[str]:
    if name and link.verdict != "proved":
        yield f"{name.capitalize()} is {link.verdict}:"
        yield display(link.latex)
    if link.witness:
        yield witness(link.witness)
    if link.verdict == "supported":
        yield f"It {wording.trials(link)}."
    if link.reason:
        yield escape(wording.sentence(link.reason))
    if link.steps:
        summary = (
            f"Proof{' of ' if name else ''}{name} ({wording.counted(len(link.steps), 'step')})"
        )
        yield f"<details{' open' if unfolded else ''}><summary>{summary}</summary>"
        for step in link.steps:
            mark = " (Not rechecked.)" if wording.is_unchecked(link, step) else ""
            yield f"{'&emsp;' * step.depth}*{escape(step.rule)}.* {escape(step.text)}{mark}"
            yield display(step.latex)
        if unlisted := wording.unlisted(link):
            yield wording.sentence(unlisted)
        yield "</details>"
