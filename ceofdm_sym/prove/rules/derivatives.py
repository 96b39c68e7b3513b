"""Derivatives, taken only where the formula is smooth in a neighbourhood of the point."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    divide,
    monomial,
    multiply,
    power,
    powers,
    scaled,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import (
    Angle,
    Bessel,
    Exp,
    Form,
    Gbf,
    IntegralOf,
    Log,
    Member,
    OverLine,
    OverRay,
    Root,
    SumOf,
    depends,
)
from ceofdm_sym.prove.forms.line_integrals import flattened
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.samples import Sampled, samples_in
from ceofdm_sym.prove.forms.statements import Described, Side, term_of
from ceofdm_sym.prove.forms.structure import MAKERS, integral_atoms, substitute, sum_atoms
from ceofdm_sym.prove.reasoning.cases import plainest
from ceofdm_sym.prove.reasoning.context import Context, Question, Split, Unanswerable
from ceofdm_sym.prove.reasoning.decay import Growth, growth, is_schwartz
from ceofdm_sym.prove.reasoning.decisions import floor, is_zero, known_nonzero, sign
from ceofdm_sym.prove.reasoning.domain import has_jumps
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.reasoning.signs import known_positive, require_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.bessel import as_integral
from ceofdm_sym.prove.rules.rebuild import Body, as_body, rebuild
from ceofdm_sym.prove.rules.sums import summation

NOT_SMOOTH = "the formula could not be shown to be differentiable"

_WORK_OF_A_RETRY = 10


def differentiate(context: Context, form: Form, variable: Form, point: Form | None = None) -> Form:
    """The derivative of a form that is defined near each point that the hypotheses allow.

    The variable is a symbol, or a member of a sequence.
    Putting in the point on the way keeps the product rule from making many terms that then cancel.
    """
    values = {} if point is None else {variable: point}
    cofactors: dict[Form, list[Form]] = {}
    for coefficient, factors in map(powers, terms(form)):
        for base, k in factors:
            if depends(base, _symbol_of(variable)):
                rest = monomial((b, e - (b == base)) for b, e in factors)
                cofactors.setdefault(base, []).append(scaled(k * coefficient, rest))
    return total(
        multiply(substitute(total(rests), values), _of_base(context, base, variable, point))
        for base, rests in cofactors.items()
    )


def _symbol_of(variable: Form) -> Form:
    return variable.args[0] if isinstance(variable, Member) else variable


@releasing_symbols()
def _of_base(context: Context, base: Form, variable: Form, point: Form | None) -> Form:
    def slope(form: Form, within: Context = context) -> Form:
        return differentiate(within, form, variable, point)

    def value(form: Form) -> Form:
        return form if point is None else substitute(form, {variable: point})

    def written(form: Form) -> Side:
        if isinstance(variable, Member):
            return n.MemberDerivative(variable, form)
        return n.Derivative(variable, value(variable), form)

    def are_fixed(*forms: Form) -> bool:
        return not any(depends(form, _symbol_of(variable)) for form in forms)

    if base == variable:
        return ONE
    if base.is_Add:
        return slope(base)
    first = base.args[0]
    if isinstance(base, Member) and isinstance(variable, Member) and are_fixed(*base.args[1:]):
        gaps = (a - b for a, b in zip(base.args[1:], variable.args[1:], strict=True))
        return ONE if all(is_zero(context, gap) for gap in gaps) else ZERO
    if isinstance(base, Sampled) and are_fixed(*base.indices):
        return multiply(value(base.of_order(base.order + 1)), slope(base.argument))
    if isinstance(base, Gbf) and are_fixed(*base.args[3:]):
        return slope(as_integral(context, base))
    if isinstance(base, Exp):
        return multiply(value(base), slope(first))
    if isinstance(base, Log):
        return divide(slope(first), value(first))
    if isinstance(base, Root) and _stays_off_zero(context, first, variable):
        return divide(slope(first), 2 * value(base))
    if isinstance(base, Angle):
        x, y, scale = base.args
        if known_positive(context, x) or known_nonzero(context, y):
            turning = multiply(value(x), slope(y)) - multiply(value(y), slope(x))
            return multiply(turning, power(value(scale), 2))
    if isinstance(base, Bessel) and are_fixed(first):
        x = base.args[1]
        result = multiply(Bessel(first - 1, value(x)) - Bessel(first + 1, value(x)), slope(x)) / 2
        return context.equated("Bessel recurrence", written(base), result)
    if isinstance(base, SumOf) and are_fixed(*base.args[2:]):
        index, body, lower, upper = base.opened()
        if isinstance(variable, Member):
            term = as_body(body, index)
            each = Described(lambda inner, at: slope(term(inner, at), inner), index, written(body))
            return summation(context, each, lower, upper)
        within = context.ranging(index, lower, upper, "fixed")
        return sum_atoms(index, slope(body, within), lower, upper)
    if isinstance(base, IntegralOf):
        # Leibniz's rule: the limits are fixed, and the body is smooth on the closed range.
        inner, body = base.opened()
        if not has_jumps(body, inner):
            return integral_atoms(inner, slope(body, context.ranging(inner, -ONE, ONE, "fixed")))
    if isinstance(base, OverLine | OverRay):
        inner, body = base.opened()
        if _is_dominated(context, inner, body, ray=isinstance(base, OverRay)):
            under = slope(body, context.binding(inner, "fixed"))
            result = MAKERS[type(base)](inner, under)
            return context.equated("derivative under the integral", written(base), result)
    raise GiveUp(NOT_SMOOTH)


def _stays_off_zero(context: Context, form: Form, variable: Form) -> bool:
    if known_nonzero(context, form):
        return True
    # Under an integral `is_zero` overlooks isolated zeros, which a sign does not.
    return isinstance(variable, Member) and sign(context, form) != 0


def _is_dominated(context: Context, variable: Form, integrand: Form, *, ray: bool) -> bool:
    """A smooth integrand that falls has derivatives, in any parameter, that fall as well."""
    if not ray:
        return is_schwartz(context, variable, integrand)
    falls = growth(context, integrand, variable, 1) == Growth.FALLS
    return falls and flattened(variable, integrand) is not None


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


def around(context: Context, body: Body, variable: Form, point: Form) -> tuple[Context, Form]:
    """The body in a neighbourhood of the point, and the hypotheses that hold there."""

    def sign_near(subject: Form) -> int:
        # A continuous function that is not 0 at a point keeps its sign nearby.
        return sign(context, rebuild(context, subject, {variable: point}))

    near = context.binding(variable, "local").lazy_in(variable)
    return locally(near, body, variable, sign_near, point)


@releasing_symbols()
def derivative(context: Context, body: Body, point: Form, hint: str = "") -> Form:
    point = require_real(context, point)
    variable = fresh(hint)
    near, form = around(context, body, variable, point)
    slope = differentiate(near, form, variable, point)
    renamed = (point, "integration") in context.bound or point in context.lazy
    is_normal = renamed and not depends(form, point) and not samples_in(slope)
    result = slope if is_normal else rebuild(context, slope, {})
    written = term_of(body, variable) if isinstance(body, Described) else form
    return context.equated("derivative", n.Derivative(variable, point, written), result)
