"""How much a failure means. A model, a new example or an equation to solve is no false identity."""

from __future__ import annotations

import re
from typing import Literal

from ceofdm_sym.checking.evidence import Judgement
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.reviewing.facts import Fact, Ledger
from ceofdm_sym.reviewing.names import name_of, parts, values_of
from ceofdm_sym.reviewing.questions import Question
from ceofdm_sym.reviewing.readings import Readings
from ceofdm_sym.reviewing.unfoldings import Unfolding

# A "weak" failure counts only if one small edit mends it.
Weight = Literal["strong", "weak", "none"]

_LOOSEST = 0.05
_NO_EDIT = ("condition", "side", "relation", "decimal")


def tolerance(question: Question) -> float:
    """The relative difference that the rounding of the link's decimals could explain."""
    if question.relation == r"\approx":
        return _LOOSEST
    worst = 0.0
    for side in (question.left, question.right):
        for number in re.findall(r"\d+\.\d+", side.text):
            digits = int(number.replace(".", "")[:15])
            if digits >= 10 and (digits % 5 or digits >= 1000):
                worst = max(worst, (1.5 if side.looks.last_place else 3) / digits)
        if side.looks.last_place and side.looks.units and side.looks.value:
            worst = max(worst, float(side.looks.last_place / abs(side.looks.value)))
    return min(worst, _LOOSEST)


def weight(question: Question, unfolding: Unfolding, readings: Readings, ledger: Ledger) -> Weight:
    facts = [fact for fact in unfolding.choice.values() if fact.origin != "author"]
    is_numeric = not unfolding.unknowns
    if question.excuse or (question.relation == r"\approx" and not is_numeric):
        return "none"
    if any(_is_unsure(fact, question) for fact in facts) or _is_a_property(
        question, unfolding, readings
    ):
        return "none"
    if question.left.looks.decibels != question.right.looks.decibels and not _has_logarithm(
        question
    ):
        return "none"
    subject = question.subject
    is_new = (
        subject in unfolding.unknowns and subject and not ledger.earlier(subject, question.place)
    )
    if is_new and any(fact.origin == "habit" for fact in facts):
        return "none"  # It may be how this document defines its transform.
    if unfolding.imbalance:
        only_symbols = all(name.is_symbol for name in unfolding.left ^ unfolding.right)
        evaluates = (
            only_symbols and readings.has_operator and question.cue not in ("requires", "defines")
        )
        is_more_general = question.restates and bool(unfolding.right - unfolding.left)
        return "weak" if evaluates and not is_more_general else "none"
    is_far = any(f.is_value and f.place.section != question.place.section for f in facts)
    if question.restates:
        found = _of_restatement(question, unfolding, ledger)
        return "weak" if found == "strong" and is_far else found
    if is_numeric and not facts:
        return "strong"
    if question.cue == "requires" and not question.in_chain:
        return "none"
    is_step = question.in_chain or readings.has_operator or question.cue == "derives"
    return "strong" if is_step and not is_far else "weak"


def is_likely_a_definition(question: Question, ledger: Ledger) -> bool:
    subject = question.subject
    if subject is None or question.cue == "derives":
        return False
    return question.cue == "defines" or not ledger.earlier(subject, question.place)


def is_near_miss(judgement: Judgement, unfolding: Unfolding) -> bool:
    """Between two numbers there is always some factor, so that says nothing."""
    edits = (repair for repair in judgement.repairs if repair.candidate.kind not in _NO_EDIT)
    return bool(unfolding.unknowns) and any(edits)


def _of_restatement(question: Question, unfolding: Unfolding, ledger: Ledger) -> Weight:
    """A second formula for a name may be derived from the first, or may replace it."""
    fact = unfolding.choice.get(question.subject) if question.subject else None
    if fact and fact.origin == "author":
        return "strong"
    if question.cue in ("defines", "requires") or (fact and fact.is_value):
        return "none"
    if fact and fact.partial and question.provisos:
        return "none"  # They may be two cases of one definition.
    if question.subject and fact:
        latest = ledger.earlier(question.subject, question.place)[:1]
        is_latest = any(each.place.display == fact.place.display for each in latest)
        is_far = fact.place.section != question.place.section
        if is_far and question.cue != "derives" and (fact.origin == "prose" or fact.name.is_symbol):
            return "none"  # Letters are used again.
        if not is_latest or is_far or fact.partial:
            return "weak"
    return "strong" if question.cue == "derives" else "weak"


def _is_unsure(fact: Fact, question: Question) -> bool:
    """A habit about a symbol, or a statement further on, may confirm a link but not accuse it."""
    if fact.origin in ("habit", "alias"):
        return fact.name.is_symbol or (fact.origin == "alias" and not fact.name.twist)
    is_passing = fact.origin == "prose" and fact.is_value and not fact.name.is_symbol
    is_later = fact.place.display > question.place.display + (fact.origin == "prose")
    return is_later or (is_passing and fact.place.section != question.place.section)


def _is_a_property(question: Question, unfolding: Unfolding, readings: Readings) -> bool:
    """As x(-t) = x(t): with no sum or integral, values at different points cannot be related."""
    left, right = (
        {part for part, _ in parts(tree) if values_of(part) and name_of(part) in unfolding.unknowns}
        for tree in question.trees
    )
    return not readings.has_operator and bool(left and right) and left != right


def _has_logarithm(question: Question) -> bool:
    found = (part for tree in question.trees for part, _ in parts(tree))
    return any(isinstance(part, n.Call) and part.function == "log" for part in found)
