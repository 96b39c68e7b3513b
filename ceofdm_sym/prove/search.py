"""Carry one link through every case that its hypotheses allow."""

from __future__ import annotations

from collections.abc import Callable

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link, Scope
from ceofdm_sym.prove.forms.atoms import Binder
from ceofdm_sym.prove.forms.samples import samples_in
from ceofdm_sym.prove.forms.statements import minus
from ceofdm_sym.prove.goals.constants import by_enclosures, rounding_links
from ceofdm_sym.prove.goals.equations import prove_equation
from ceofdm_sym.prove.goals.inequalities import prove_inequality
from ceofdm_sym.prove.goals.inner_products import inner_product_bounds, sign_by_bounds
from ceofdm_sym.prove.hypotheses import cases_of, names_in, useful_conditions
from ceofdm_sym.prove.interpret import Interpreter
from ceofdm_sym.prove.reasoning.cases import in_every_case
from ceofdm_sym.prove.reasoning.context import Context, Split, Trace
from ceofdm_sym.prove.reasoning.decisions import is_zero
from ceofdm_sym.prove.records import GiveUp


def establish(link: Link, scope: Scope) -> Trace:
    """Return only if the link holds at every point of the scope; raise `GiveUp` otherwise."""
    names = names_in([link.left, link.right])
    links = rounding_links(link) if link.relation == "~" else [link]
    trace = Trace()
    if not names and link.relation not in _PROVERS and by_enclosures(Context(trace), links):
        return trace
    interpreter = Interpreter(scope)

    def prove_here(context: Context) -> None:
        if context.case:
            context.note("case")
        for part in links:
            _prove_link(interpreter, context, part)

    *fewer, most = useful_conditions(scope, names)
    for conditions in (*fewer, most):
        try:
            contexts = cases_of(scope, names, conditions, trace)
            for context in contexts:
                in_every_case(context, prove_here)
        except GiveUp:
            if conditions is most:
                raise
            continue
        if trace.notes:
            return trace
    raise GiveUp("nothing meets the conditions")


def _prove_link(interpreter: Interpreter, context: Context, link: Link) -> None:
    """A norm's normal form may not show its sign, so look that up before asking for cases."""
    while True:
        try:
            with context.attempt():
                return _PROVERS.get(link.relation, prove_inequality)(interpreter, context, link)
        except Split as split:
            kind, subject = split.question.kind, split.question.subject
            if kind != "sign" or not (samples_in(subject) and subject.has(Binder)):
                raise
            bounds = inner_product_bounds(interpreter, context, link)
            fact = sign_by_bounds(context, bounds, subject)
            if fact is None or fact in context.facts:
                raise
        context = context.knowing(fact)


def _prove_different(interpreter: Interpreter, context: Context, link: Link) -> None:
    difference = interpreter.form(context, link.left) - interpreter.form(context, link.right)
    if is_zero(context, difference):
        raise GiveUp("the sides could not be shown to differ")
    context.note("sign", minus(link.left, link.right), "=", difference, "!=", n.number(0))


_PROVERS: dict[str, Callable[[Interpreter, Context, Link], None]] = {
    "=": prove_equation,
    "!=": _prove_different,
}


def nothing_meets(scope: Scope) -> bool:
    conditions = list(scope.conditions)
    names = names_in(conditions)
    return not cases_of(scope, names, useful_conditions(scope, names)[-1], Trace())
