"""Derivatives, taken only where the formula is smooth in a neighbourhood of the point."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    divide,
    monomial,
    multiply,
    power,
    powers,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import (
    Angle,
    Bessel,
    Exp,
    Form,
    IntegralOf,
    Log,
    Root,
    SumOf,
    depends,
)
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.statements import Described, term_of
from ceofdm_sym.prove.forms.structure import integral_atoms, substitute, sum_atoms
from ceofdm_sym.prove.reasoning.cases import plainest
from ceofdm_sym.prove.reasoning.context import Context, Question, Split, Unanswerable
from ceofdm_sym.prove.reasoning.decisions import floor, known_nonzero, sign
from ceofdm_sym.prove.reasoning.domain import has_jumps
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.reasoning.signs import known_positive, require_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.rebuild import Body, rebuild

_WORK_OF_A_RETRY = 10


def differentiate(context: Context, form: Form, variable: Form, point: Form | None = None) -> Form:
    """The derivative of a form that is defined near each point that the hypotheses allow.

    Putting in the point on the way keeps the product rule from making many terms that then cancel.
    """
    values = {} if point is None else {variable: point}
    cofactors: dict[Form, list[Form]] = {}
    for coefficient, factors in map(powers, terms(form)):
        for base, k in factors:
            if depends(base, variable):
                rest = monomial((b, e - (b == base)) for b, e in factors)
                cofactors.setdefault(base, []).append(k * coefficient * rest)
    return total(
        multiply(substitute(total(rests), values), _of_base(context, base, variable, point))
        for base, rests in cofactors.items()
    )


@releasing_symbols()
def _of_base(context: Context, base: Form, variable: Form, point: Form | None) -> Form:
    def slope(form: Form, within: Context = context) -> Form:
        return differentiate(within, form, variable, point)

    def value(form: Form) -> Form:
        return form if point is None else substitute(form, {variable: point})

    if base == variable:
        return ONE
    if base.is_Add:
        return slope(base)
    first = base.args[0]
    if isinstance(base, Exp):
        return multiply(value(base), slope(first))
    if isinstance(base, Log):
        return divide(slope(first), value(first))
    if isinstance(base, Root) and known_nonzero(context, first):
        return divide(slope(first), 2 * value(base))
    if isinstance(base, Angle):
        x, y, scale = base.args
        if known_positive(context, x) or known_nonzero(context, y):
            turning = multiply(value(x), slope(y)) - multiply(value(y), slope(x))
            return multiply(turning, power(value(scale), 2))
    if isinstance(base, Bessel) and not depends(first, variable):
        x = base.args[1]
        result = multiply(Bessel(first - 1, value(x)) - Bessel(first + 1, value(x)), slope(x)) / 2
        written = n.Derivative(variable, value(variable), base)
        return context.equated("Bessel recurrence", written, result)
    if isinstance(base, SumOf) and not any(depends(limit, variable) for limit in base.args[2:]):
        index, body, lower, upper = base.opened()
        within = context.ranging(index, lower, upper, "fixed")
        return sum_atoms(index, slope(body, within), lower, upper)
    if isinstance(base, IntegralOf):
        # Leibniz's rule: the limits are fixed, and the body is smooth on the closed range.
        inner, body = base.opened()
        if not has_jumps(body, inner):
            return integral_atoms(inner, slope(body, context.ranging(inner, -ONE, ONE, "fixed")))
    raise GiveUp("the formula could not be shown to be differentiable")


def locally(
    context: Context,
    body: Body,
    variable: Form,
    sign_near: Callable[[Form], int],
    point: Form | None = None,
) -> tuple[Context, Form]:
    """The body near a point, where `sign_near` gives the lasting sign of a form, or 0 if none."""
    outside = replace(context, bound=context.bound[:-1])

    def answered(near: Context, question: Question) -> Context | None:
        subject = question.subject
        if question.kind == "sign" and (direction := sign_near(subject)):
            return near.knowing(Fact(direction * subject, strict=True))
        if question.kind == "floor" and point is not None:
            whole = floor(outside, rebuild(outside, subject, {variable: point}))
            if direction := sign_near(subject - whole):
                whole -= int(direction < 0)
                near = replace(near, floors=(*near.floors, (subject, whole)))
                gaps = (subject - whole, whole + 1 - subject)
                return near.knowing(*(plainest(near, Fact(gap, strict=True)) for gap in gaps))
        return None

    while True:
        try:
            with context.attempt():
                return context, body(context, variable)
        except Split as split:
            if not split.concerns(variable):
                raise
            question = split.question
        context.spend(_WORK_OF_A_RETRY)
        informed = None
        if not has_jumps(question.subject, variable):
            with suppress(Unanswerable):
                informed = answered(context, question)
        # A question is put once: if the answer does not settle it, asking again cannot.
        context = (informed or context).never_asking(question)


@releasing_symbols()
def derivative(context: Context, body: Body, point: Form, hint: str) -> Form:
    point = require_real(context, point)
    variable = fresh(hint)

    def sign_near(subject: Form) -> int:
        # A continuous function that is not 0 at a point keeps its sign nearby.
        return sign(context, rebuild(context, subject, {variable: point}))

    near, form = locally(
        context.binding(variable, "local").lazy_in(variable), body, variable, sign_near, point
    )
    slope = differentiate(near, form, variable, point)
    renamed = (point, "integration") in context.bound or point in context.lazy
    result = slope if renamed and not depends(form, point) else rebuild(context, slope, {})
    written = term_of(body, variable) if isinstance(body, Described) else form
    return context.equated("derivative", n.Derivative(variable, point, written), result)
