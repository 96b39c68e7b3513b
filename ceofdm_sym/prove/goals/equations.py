"""Proving that two sides are equal."""

from __future__ import annotations

from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.prove.forms.algebra import (
    factorize,
    has_denominator,
    power,
    terms,
)
from ceofdm_sym.prove.forms.atoms import Form, IntegralOf, OverLine, OverRay, Root, SumOf
from ceofdm_sym.prove.forms.samples import samples_in
from ceofdm_sym.prove.forms.structure import imaginary_part, real_part
from ceofdm_sym.prove.goals.induction import ask_for_few_values, by_induction
from ceofdm_sym.prove.interpret import Interpreter
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.patterns import exponential_pair, is_real
from ceofdm_sym.prove.reasoning.signs import known_nonnegative, possible_signs
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.ansatz import is_null
from ceofdm_sym.prove.rules.finite_orders import in_every_order
from ceofdm_sym.prove.rules.rebuild import rebuild
from ceofdm_sym.prove.rules.rewritings import vanishes_when_rewritten

_FEW_TERMS = 6


def prove_equation(interpreter: Interpreter, context: Context, link: Link) -> None:
    failure = None
    for way in (context, replace(context, always_lazy=True), replace(context, from_origin=True)):
        difference = None
        try:
            with way.attempt():
                left, right = (interpreter.form(way, side) for side in (link.left, link.right))
                difference = left - right
                if show_zero(way, difference) or _by_squares(way, left, right):
                    way.note("algebra", link.left, "=", left, "=", right, "=", link.right)
                    return
                ask_for_few_values(way, difference)
                raise GiveUp("the rules leave the two sides different")
        except GiveUp as reason:
            failure = failure or reason
        if difference is not None and not _may_differ_by_way(difference):
            break
    assert failure is not None
    raise failure


def _may_differ_by_way(difference: Form) -> bool:
    """Whether an integral is left open, or a closed form has put a denominator into a sum."""
    bodies = (atom.args[1] for atom in difference.atoms(SumOf))
    return bool(difference.has(IntegralOf, OverRay) or any(map(has_denominator, bodies)))


def show_zero(context: Context, form: Form) -> bool:
    if is_null(context, form) or vanishes_when_rewritten(context, form):
        return True
    if samples_in(form) and context.succeeds(lambda: _vanishes_in_normal_form(context, form)):
        return True
    for factor, k in factorize(form)[1]:
        if k < 0:
            continue
        if len(terms(factor)) <= _FEW_TERMS and all(
            possible_signs(context, part(factor)) <= {0} for part in (real_part, imaginary_part)
        ):
            return True
        if factor.has(SumOf):
            pair = exponential_pair(factor)
            if by_induction(context, pair[1] if pair else factor, "=", show_zero, show_zero):
                return True
    return False


def _vanishes_in_normal_form(context: Context, form: Form) -> bool:
    """A conjugate or a substitution leaves an integral as normal as it gets with no hypotheses."""
    if is_null(context, in_every_order(context, form)):
        return True
    return form.has(OverLine, OverRay) and is_null(context, rebuild(context, form, {}))


def _by_squares(context: Context, left: Form, right: Form) -> bool:
    if not (left.has(Root) or right.has(Root)):
        return False
    if not all(is_real(side) and known_nonnegative(context, side) for side in (left, right)):
        return False
    if not show_zero(context, power(left, 2) - power(right, 2)):
        return False
    context.note("squares", n.Power(left, n.number(2)), "=", n.Power(right, n.number(2)))
    return True
