"""Derivatives in one member of a sequence, with all the others held fixed."""

from __future__ import annotations

from collections.abc import Callable

from ceofdm_sym.prove.forms.atoms import Form, depends
from ceofdm_sym.prove.forms.names import releasing_symbols
from ceofdm_sym.prove.reasoning.context import Context, Split
from ceofdm_sym.prove.reasoning.decisions import sign
from ceofdm_sym.prove.reasoning.domain import has_jumps
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.derivatives import NOT_SMOOTH, differentiate
from ceofdm_sym.prove.rules.rebuild import rebuild


@releasing_symbols()
def member_derivative(context: Context, operand: Callable[[Context], Form], member: Form) -> Form:
    """The member is moved off the point, so only what lasts nearby is known of its sequence.

    That is the sign of a continuous quantity that is not 0 at the point.
    """
    label = member.args[0]
    near = context.forgetting(label)
    while True:
        try:
            with context.attempt():
                slope = differentiate(near, operand(near), member)
        except Split as split:
            subject = split.question.subject
            if not depends(subject, label):
                raise
            if split.question.kind != "sign" or has_jumps(subject, label):
                raise GiveUp(NOT_SMOOTH) from None
        else:
            return rebuild(context, slope, {})
        direction = sign(context, rebuild(context, subject, {}))
        fact = Fact(direction * subject, strict=True)
        if not direction or fact in near.facts:
            raise GiveUp(NOT_SMOOTH)
        near = near.knowing(fact)
