"""Dirac's delta under an integral."""

from __future__ import annotations

from ceofdm_sym.prove.forms.algebra import ZERO, cancel, divide
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.structure import linear
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import sign
from ceofdm_sym.prove.reasoning.domain import has_jumps
from ceofdm_sym.prove.reasoning.signs import require_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.derivatives import around
from ceofdm_sym.prove.rules.integrals import integral
from ceofdm_sym.prove.rules.rebuild import Body, rebuild


@releasing_symbols()
def sifted(
    context: Context, argument: Body, weight: Body, lower: Form | None, upper: Form | None
) -> Form:
    """The oriented integral of the weight times the impulse at the argument."""

    def nothing(within: Context, value: Form) -> Form:
        weight(within, value)
        return ZERO

    # Away from the impulse the term is 0, but only where its weight is defined.
    with context.aside():
        integral(context, nothing, lower, upper)
    variable = fresh("t")
    anywhere = context.binding(variable, "fixed")
    line = linear(require_real(anywhere, argument(anywhere, variable)), variable)
    if line is None or not (rising := sign(context, line[0])):
        raise GiveUp("the argument of an impulse could not be shown to have one zero")
    point = cancel(divide(-line[1], line[0]))
    after = 1 if lower is None else sign(context, point - require_real(context, lower))
    before = 1 if upper is None else sign(context, require_real(context, upper) - point)
    if not (after and before):
        raise GiveUp("an impulse meets a limit of its integral")
    if after != before:
        return ZERO
    _, form = around(context, weight, variable, point)
    if has_jumps(form, variable):
        raise GiveUp("what multiplies an impulse could not be shown to be continuous there")
    return divide(rebuild(context, form, {variable: point}), after * rising * line[0])
