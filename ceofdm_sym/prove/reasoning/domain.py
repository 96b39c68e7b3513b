"""Whether a form is still defined on a larger range than the one it was derived on."""

from functools import lru_cache

from ceofdm_sym.prove.forms.algebra import ONE, ZERO, multiply, power, powers, terms
from ceofdm_sym.prove.forms.atoms import (
    CACHE_SIZE,
    JUMPING,
    Angle,
    Exp,
    Form,
    Gbf,
    IntegralOf,
    Log,
    Member,
    OverLine,
    OverRay,
    ProductOf,
    Root,
    SumOf,
    depends,
)
from ceofdm_sym.prove.forms.line_integrals import flattened
from ceofdm_sym.prove.forms.names import releasing_symbols
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decay import Growth, growth, is_schwartz
from ceofdm_sym.prove.reasoning.decisions import known_nonzero
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.reasoning.signs import known_nonnegative, known_positive


@lru_cache(CACHE_SIZE)
def has_jumps(form: Form, variable: Form) -> bool:
    return any(depends(atom, variable) for atom in form.atoms(*JUMPING))


def is_defined(context: Context, form: Form, variable: Form | None = None) -> bool:
    """True only if every part is defined under the hypotheses, and bounded on closed ranges.

    If a variable is given, the parts that are free of it are known to be defined already.
    """
    if _is_entire(form):
        return True
    factors = {(base, k < 0) for term in terms(form) for base, k in powers(term)[1]}
    for base, inverted in factors:
        if variable is not None and not depends(base, variable):
            continue
        if not _is_defined_base(context, base, variable):
            return False
        if inverted and not (_steady(context, base) and known_nonzero(context, base)):
            return False
    return True


@lru_cache(CACHE_SIZE)
def _is_entire(form: Form) -> bool:
    """Whether the form is made of operations that are defined everywhere."""
    if form.is_Pow:
        return form.exp > 0 and _is_entire(form.base)
    known = form.is_Add or form.is_Mul or isinstance(form, Exp | Member | SumOf | IntegralOf)
    return not form.args or (known and all(map(_is_entire, form.args)))


def _steady(context: Context, form: Form) -> bool:
    """A nonzero function that jumps may come arbitrarily near to 0."""
    return not any(has_jumps(form, x) for x, _ in context.bound if not x.is_integer)


@releasing_symbols()
def _is_defined_base(context: Context, base: Form, variable: Form | None) -> bool:
    if base.is_Add:
        return is_defined(context, base, variable)
    if isinstance(base, SumOf | ProductOf | IntegralOf):
        inner, body, *limits = base.opened()
        lower, upper = limits or (-ONE, ONE)
        moves = variable is None or depends(lower, variable) or depends(upper, variable)
        # Limits that jump can let a term come arbitrarily near to a pole.
        if _steady(context, lower) and _steady(context, upper):
            within = context.ranging(inner, lower, upper, "fixed")
        else:
            within = context.binding(inner, "fixed")
        return is_defined(within, body, None if moves else variable) and all(
            is_defined(context, limit, variable) for limit in limits
        )
    if isinstance(base, OverLine | OverRay):
        return _converges(context, base, variable)
    if isinstance(base, Gbf):
        # Only the order is ever taken beyond the range that it was derived on.
        *parameters, order = base.args
        fixed = variable is not None and not any(depends(p, variable) for p in parameters)
        return fixed and is_defined(context, order, variable)
    if not all(is_defined(context, argument, variable) for argument in base.args):
        return False
    if isinstance(base, Log):
        p = base.args[0]
        return _steady(context, p) and is_real(p) and known_positive(context, p)
    if isinstance(base, Root):
        return is_real(base.args[0]) and known_nonnegative(context, base.args[0])
    if isinstance(base, Angle):
        # The stored modulus may rest on what holds only on the smaller range.
        x, y, scale = base.args
        excess = multiply(scale, scale, power(x, 2) + power(y, 2)) - 1
        return vanishes(context.reduce(excess)) and known_positive(context, scale)
    return True


def _converges(context: Context, atom: Form, variable: Form | None) -> bool:
    inner, body = atom.opened()
    ray = isinstance(atom, OverRay)
    within = context.ranging(inner, ZERO if ray else None, None, "fixed")
    if not _steady(context, body):
        return False
    if not ray and is_schwartz(context, inner, body):
        # Its inner integrals converge with it, so only its coefficients are left to check.
        return is_defined(within, (flattened(inner, body) or ((), body))[1], variable)
    falls = growth(context, body, inner, int(ray)) == Growth.FALLS
    return falls and is_defined(within, body)
