"""Turn the checker's evidence into public results."""

from dataclasses import replace

from ceofdm_sym import refute
from ceofdm_sym.api.results import Report, Result
from ceofdm_sym.checking.documents import Item, Reading
from ceofdm_sym.checking.evidence import CheckedRepair, Evidence, Judgement
from ceofdm_sym.errors import InternalError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Claim
from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.formula.traversal import free_variables, function_names, sequence_names
from ceofdm_sym.outcomes import Given, LinkResult, Repair, Witness
from ceofdm_sym.prove import Stuck


def report_of(reading: Reading) -> Report:
    return Report(tuple(map(_result_of_item, reading.items)), tuple(reading.problems))


def result_of(claim: Claim, judgement: Judgement) -> Result:
    links = tuple(_link(evidence, bool(judgement.repairs)) for evidence in judgement.links)
    reasons = (link.reason for link in links if link.verdict == judgement.verdict and link.reason)
    repairs = tuple(map(_repair, judgement.repairs))
    forms, reason = (latex(claim), plain(claim)), next(reasons, "")
    return Result(
        judgement.verdict,
        *forms,
        reason,
        links,
        repairs,
        given=_given(claim),
        cautions=claim.cautions,
    )


def _given(claim: Claim) -> tuple[Given, ...]:
    sides = n.Add(tuple(side for link in claim.links for side in (link.left, link.right)))
    used = {False: free_variables(sides), True: sequence_names(sides)}
    functions = function_names(sides)
    declarations = (
        d
        for d in claim.scope.declarations
        if d.name in (functions if d.function else used[d.sequence])
    )
    return (
        *(Given(latex(d), plain(d), is_class=d.function is not None) for d in declarations),
        *(Given(latex(c), plain(c)) for c in claim.scope.conditions),
    )


def _result_of_item(item: Item) -> Result:
    entry = item.entry
    if item.error is not None:
        lead = "internal error, please report it: " * isinstance(item.error, InternalError)
        result = Result("error", reason=f"{lead}{item.error}")
    elif entry.claim is not None and item.judgement is not None:
        result = result_of(entry.claim, item.judgement)
    elif entry.definition is not None:
        result = Result("definition", latex(entry.definition), plain(entry.definition))
    else:
        result = Result("unchecked")
    return replace(
        result,
        id=entry.id,
        file=item.file,
        line=entry.line,
        heading=entry.heading,
        source=entry.source,
        expect_refuted=entry.expect_refuted,
    )


def _link(evidence: Evidence, is_repaired: bool) -> LinkResult:
    proof, search = evidence.proof, evidence.full or evidence.quick
    steps = evidence.rechecked or (proof.steps if proof else ())
    trials = search.points if search and evidence.holds else 0
    return LinkResult(
        latex(evidence.link),
        plain(evidence.link),
        evidence.verdict,
        _reason(evidence, is_repaired),
        tuple(replace(step, claim=None) for step in steps),
        proof.lemmas if proof else (),
        _witness(evidence.witness) if evidence.witness else None,
        trials,
        search.digits if search and trials else None,
        proof.unlisted if proof else 0,
        evidence.rechecked is not None,
    )


def _reason(evidence: Evidence, is_repaired: bool) -> str:
    if evidence.witness is not None:
        return ""
    if evidence.proof is not None:
        if evidence.quick is not None and evidence.quick.points:
            return ""
        why = evidence.quick.reason if evidence.quick is not None else evidence.obstacle
        return f"the proof could not be tried numerically: {why}"
    if (found := evidence.undefined_at) is not None:
        place = f" at {found.text}" if found.text else ""
        advice = "" if is_repaired or not place else "; add a condition that rules this out"
        return f"the {found.side} side is undefined{place} ({found.why}){advice}"
    stuck = f"no proof: {evidence.attempt.reason}" if isinstance(evidence.attempt, Stuck) else ""
    unsupported = evidence.full.reason if evidence.full is not None else evidence.obstacle
    return "; ".join(filter(None, [unsupported, stuck]))


def _witness(found: refute.Witness) -> Witness:
    values = {each.name_latex: each.value for each in found.assignments}
    return Witness(values, found.left, found.right, found.difference, found.latex, found.text)


def _repair(repair: CheckedRepair) -> Repair:
    candidate = repair.candidate
    changed = candidate.conditions or (candidate.definition or candidate.link,)
    forms = [", ".join(map(write, changed)) for write in (latex, plain)]
    number, verdict = repair.position + 1, repair.evidence.verdict
    return Repair(number, candidate.kind, candidate.text, forms[0], forms[1], verdict)
