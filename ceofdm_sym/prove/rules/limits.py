"""Limits, by the algebra of limits, continuity and l'Hôpital's rule."""

from __future__ import annotations

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    divide,
    exp,
    fraction,
    monomial,
    multiply,
    power,
    powers,
    product_of,
    total,
)
from ceofdm_sym.prove.forms.atoms import (
    JUMPING,
    Exp,
    Form,
    IntegralOf,
    OverLine,
    OverRay,
    Root,
    SumOf,
    depends,
)
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.samples import samples_in
from ceofdm_sym.prove.forms.statements import Side, term_of, variable_for
from ceofdm_sym.prove.forms.structure import collect, polynomial, real_part, shape
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decay import Growth
from ceofdm_sym.prove.reasoning.decay import growth as growth_of
from ceofdm_sym.prove.reasoning.decisions import is_zero, require_nonzero, sign
from ceofdm_sym.prove.reasoning.domain import has_jumps, is_defined
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.reasoning.signs import require_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.derivatives import differentiate, locally
from ceofdm_sym.prove.rules.elementary import square_root
from ceofdm_sym.prove.rules.rebuild import Body, as_body, rebuild
from ceofdm_sym.prove.rules.series import series

_NO_RULE = "a limit could not be found"
_MOST_DERIVATIVES = 16


def _leading_sign(context: Context, subject: Form, variable: Form, *, large: bool) -> int:
    coefficients = polynomial(subject, variable) or {}
    ordered = (coefficients[degree] for degree in sorted(coefficients, reverse=large))
    return next((s for c in ordered if (s := sign(context, c))), 0)


def limit_at_point(context: Context, body: Body, point: Form, side: int) -> Form:
    point = require_real(context, point)

    def from_side(direction: int) -> Form:
        return _at_zero(context, lambda within, step: body(within, point + direction * step))

    first, *others = map(from_side, [side] if side else [1, -1])
    if not all(is_zero(context, other - first) for other in others):
        raise GiveUp("the limits from the two sides differ")
    variable = variable_for(body)
    return context.equated("limit", n.Limit(variable, point, term_of(body, variable), side), first)


@releasing_symbols()
def _at_zero(context: Context, body: Body) -> Form:
    """The limit as the argument falls to 0."""
    step = fresh(r"\epsilon")

    def sign_near(subject: Form) -> int:
        return _leading_sign(context, subject, step, large=False)

    start = context.binding(step, "local", Fact(step, strict=True))
    near, form = locally(start, body, step, sign_near, ZERO)
    if form.has(Root(step)):
        near, form = locally(
            start, lambda within, x: body(within, power(x, 2)), step, sign_near, ZERO
        )
    if has_jumps(form, step):
        raise GiveUp(_NO_RULE)
    above, factors = fraction(form)
    below = product_of(ONE, factors)

    def written() -> Side:
        return n.Limit(step, ZERO, above if below is ONE else n.Divide(above, below), 1)

    for _ in range(_MOST_DERIVATIVES):
        if not all(_is_continuous_at_zero(context, part, step) for part in (above, below)):
            break
        top, bottom = (rebuild(context, part, {step: ZERO}) for part in (above, below))
        if not is_zero(context, bottom):
            return context.equated("continuity", written(), divide(top, bottom))
        if not is_zero(context, top):
            break
        before = written()
        above, below = (differentiate(near, part, step) for part in (above, below))
        context.note("l'Hôpital", before, "=", written())
    raise GiveUp(_NO_RULE)


def _is_continuous_at_zero(context: Context, form: Form, step: Form) -> bool:
    """A form with no jumps is continuous where it is defined, if its integrands stay bounded.

    An integrand that is only defined almost everywhere at 0 may gather into a peak on the way.
    """
    integrals = [atom for atom in form.atoms(IntegralOf, OverLine, OverRay) if depends(atom, step)]
    if any(atom.has(*JUMPING) for atom in integrals):
        return False
    at_zero = context.binding(step, "fixed", Fact(step), Fact(-step))
    return not integrals or is_defined(at_zero, form, step)


@releasing_symbols()
def limit_at_infinity(context: Context, body: Body, direction: int, *, integers: bool) -> Form:
    size = fresh("x", integer=integers)

    def sign_near(subject: Form) -> int:
        return _leading_sign(context, subject, size, large=True)

    start = context.binding(size, "local", Fact(size, strict=True))
    _, form = locally(start, lambda within, x: body(within, direction * x), size, sign_near)
    variable = variable_for(body, integer=integers)
    end = n.INFINITY if direction > 0 else n.MINUS_INFINITY
    written = n.Limit(variable, end, term_of(body, variable), over_integers=integers)
    return context.equated("limit", written, _for_large(context, form, size))


def _for_large(context: Context, form: Form, size: Form) -> Form:
    try:
        with context.attempt():
            parts = collect(form, size).items()
            return total(multiply(c, _of_monomial(context, inside, size)) for inside, c in parts)
    except GiveUp:
        return _by_inversion(context, form, size)


def _by_inversion(context: Context, form: Form, size: Form) -> Form:
    # The limit along the reals is also that along the integers.
    return _at_zero(context, lambda within, step: rebuild(within, form, {size: divide(ONE, step)}))


def _of_monomial(context: Context, inside: Form, size: Form) -> Form:
    if samples_in(inside) and growth_of(context, inside, size, 1) == Growth.FALLS:
        return ZERO
    found = shape(inside, size)
    algebraic = multiply(power(size, found.degree), monomial(found.others))
    rational = all(base.is_Add and polynomial(base, size) for base, _ in found.others)
    if found.rate is not None and found.rate is not ZERO:
        growth = sign(context, real_part(found.rate))
        if (growth < 0 and rational) or (
            growth == 0 and vanishes(_for_large(context, algebraic, size))
        ):
            return ZERO
    if not inside.has(SumOf, Exp):
        return _by_inversion(context, inside, size)
    limits = [(_of_base(context, base, size), k) for base, k in powers(inside)[1]]
    return multiply(*(power(require_nonzero(context, x) if k < 0 else x, k) for x, k in limits))


def _of_base(context: Context, base: Form, size: Form) -> Form:
    if base.is_Add:
        return _for_large(context, base, size)
    if isinstance(base, Exp):
        return exp(_for_large(context, base.args[0], size))
    if isinstance(base, Root):
        return square_root(context, _for_large(context, base.args[0], size))
    if isinstance(base, SumOf):
        index, body, lower, upper = base.opened()
        if upper == size and not depends(body, size) and not depends(lower, size):
            return series(context, as_body(body, index), lower, None)
    raise GiveUp(_NO_RULE)
