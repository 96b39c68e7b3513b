"""From the notes of a search to the steps that a reader sees."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.prove.catalogue import LEMMAS, RULES
from ceofdm_sym.prove.forms.atoms import Form, symbols_of
from ceofdm_sym.prove.forms.names import is_made_up
from ceofdm_sym.prove.present import Presenter
from ceofdm_sym.prove.reasoning.cases import StuckInCase
from ceofdm_sym.prove.reasoning.context import Context, Note, Trace
from ceofdm_sym.prove.records import GiveUp, Lemma, Step, Stuck
from ceofdm_sym.prove.stating import Relations, StepPresenter, claim_of, conditions_of, says_nothing

__all__ = ["conditions_of", "in_declared_symbols", "lemmas_of", "steps_of", "stuck_at"]

_LISTED_PER_RULE = 48  # in one case
_MOST_LISTED = 400


def lemmas_of(trace: Trace) -> tuple[Lemma, ...]:
    return tuple(dict.fromkeys(LEMMAS[note.rule] for note in trace.notes if note.rule in LEMMAS))


def steps_of(trace: Trace, scope: Scope) -> tuple[tuple[Step, ...], int]:
    """The different steps of each case, and how many were too many or too large to list."""
    steps: list[Step] = []
    presenter = StepPresenter(scope)
    uses, seen, unlisted, heading = Counter[str](), set[object](), 0, 0
    for note in _with_cuts_joined(trace.notes):
        if note.rule == "case":
            uses, seen, heading = Counter(), set(), len(note.context.case)
        if id(note) in seen:  # a definition that is used again repeats its notes
            continue
        seen.add(id(note))
        if uses[note.rule] >= _LISTED_PER_RULE or len(steps) >= _MOST_LISTED:
            unlisted += note.rule != "case"
            continue
        try:
            step = (
                _case(note, presenter) if note.rule == "case" else _step(note, presenter, heading)
            )
        except (GiveUp, RecursionError):
            unlisted += 1
            continue
        if step not in seen and _adds_to(steps, step):
            seen.add(step)
            steps.append(step)
            uses[note.rule] += 1
    return tuple(steps), unlisted


def _adds_to(steps: list[Step], step: Step) -> bool:
    """The step that closes a case stays even if it is plain, unless it repeats the one before."""
    if step.rule in ("algebra", "sign"):
        return not steps or steps[-1].plain != step.plain
    return step.claim is None or not says_nothing(step.claim)


def _with_cuts_joined(notes: list[Note]) -> list[Note]:
    """An integral whose pieces are cut again is shown as cut once, at all the points."""
    joined: list[Note] = []
    latest: dict[Context, int] = {}
    for note in notes:
        if note.rule == "split integral" and isinstance(note.chain[-1], n.Add):
            place = latest.get(note.context)
            if place is not None and (both := _cut_further(joined[place], note)):
                joined[place] = both
                continue
            latest[note.context] = len(joined)
        joined.append(note)
    return joined


def _cut_further(first: Note, second: Note) -> Note | None:
    (whole, _, pieces), (piece, _, parts) = first.chain, second.chain
    if piece not in pieces.terms:
        return None
    k = pieces.terms.index(piece)
    terms = (*pieces.terms[:k], *parts.terms, *pieces.terms[k + 1 :])
    return replace(first, chain=(whole, "=", n.Add(terms)))


def _case(note: Note, presenter: StepPresenter) -> Step:
    presenter.begin(note.context.case)
    case = n.All(conditions_of(presenter, note.context.case))
    return Step("case", RULES["case"], latex(case), plain(case), note.context.depth)


def _step(note: Note, presenter: StepPresenter, heading: int) -> Step:
    claim, hypotheses = claim_of(note, presenter, heading)
    in_latex, in_plain = latex(claim), plain(claim)
    if hypotheses:
        in_latex += r", \quad " + r", \; ".join(map(latex, hypotheses))
        in_plain += ", for " + ", ".join(map(plain, hypotheses))
    depth = note.context.depth + (heading > 0)
    return Step(note.rule, RULES[note.rule], in_latex, in_plain, depth, claim=claim)


def in_declared_symbols(case: Relations) -> Relations:
    def made_up(form: Form) -> bool:
        return any(is_made_up(symbol) for symbol in symbols_of(form))

    return [entry for entry in case if not made_up(entry[0]) and not made_up(entry[2])]


def stuck_at(failure: GiveUp, scope: Scope) -> Stuck:
    case = failure.context.case if isinstance(failure, StuckInCase) else ()
    with suppress(GiveUp):
        return Stuck(str(failure), conditions_of(Presenter(scope), in_declared_symbols(case)))
    return Stuck(str(failure))
