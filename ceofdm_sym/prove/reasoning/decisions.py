"""Definite answers about signs, zeros and integers, asking for cases where they are needed."""

from __future__ import annotations

from collections.abc import Callable
from math import lcm

from sympy import I, Integer, pi

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    cancel,
    constant_part,
    divide,
    factorize,
    fraction,
    generators,
    is_integer,
    multiply,
    powers,
    product_of,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import Exp, Floor, Form, Log, Root, Sign, symbols_of
from ceofdm_sym.prove.forms.constants import constant_bounds
from ceofdm_sym.prove.forms.structure import (
    conjugate,
    imaginary_part,
    linear,
    polynomial,
    real_part,
    squared_size,
)
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context, Question, Unanswerable
from ceofdm_sym.prove.reasoning.patterns import (
    by_exponent,
    exponential_pair,
    is_real,
    real_factors,
    sinusoid,
    surd,
)
from ceofdm_sym.prove.reasoning.signs import (
    NONNEGATIVE,
    NONPOSITIVE,
    integer_bounds,
    known_nonnegative,
    known_positive,
    possible_signs,
)
from ceofdm_sym.prove.records import GiveUp

_MOST_VALUES = 16


def sign(context: Context, form: Form) -> int:
    """The sign of a real form."""
    known = possible_signs(context, form)
    if len(known) <= 1:
        # With no sign possible the hypotheses are contradictory, and any answer is right.
        return next(iter(known), 1)
    constant, factors = real_factors(context.reduce(form))
    result = sign(context, constant)
    for base, k in factors:
        if result and (k % 2 or (k > 0 and 0 in possible_signs(context, base))):
            result *= _sign_of_factor(context, base) ** abs(k)
    return result


def _sign_of_factor(context: Context, form: Form) -> int:
    known = possible_signs(context, form)
    if len(known) <= 1:
        return next(iter(known), 1)
    if isinstance(form, Log):
        return sign(context, form.args[0] - 1)
    if isinstance(form, Root | Sign):
        return sign(context, form.args[0])
    if form.is_Add and all(
        is_real(t) and possible_signs(context, t) <= NONNEGATIVE for t in form.args
    ):
        return int(any(sign(context, term) for term in form.args))
    if (parts := surd(form)) is not None:
        a, b, gap = parts
        for side, other in ((NONNEGATIVE, {-1}), (NONPOSITIVE, {1})):
            if possible_signs(context, a) <= side and possible_signs(context, b) == other:
                return -min(other) * sign(context, gap)
    if (wave := sinusoid(form)) and integer_bounds(context, wave.half_turns):
        whole = floor(context, wave.half_turns)
        if whole.is_Integer:
            inside = sign(context, wave.half_turns - whole)
            return sign(context, wave.scale) * inside * (1 - 2 * (int(whole) % 2))
    pair = exponential_pair(form)
    if pair and all(map(is_real, (*pair, *by_exponent(form)))):
        return sign(context, pair[0]) * sign(context, pair[1])
    if not symbols_of(form):
        raise Unanswerable("the sign of a constant could not be found")
    context.ask(Question("sign", form))


def side(context: Context, form: Form) -> int:
    """1 if the real form is >= 0, or -1 if it is <= 0. Asks less often than `sign`."""
    known = possible_signs(context, form)
    if known <= NONNEGATIVE or known <= NONPOSITIVE:
        return 1 if known <= NONNEGATIVE else -1
    return sign(context, form) or 1


def nonnegative(context: Context, form: Form) -> bool:
    return known_nonnegative(context, form) or sign(context, form) >= 0


def known_nonzero(context: Context, form: Form) -> bool:
    """Whether a complex form is shown to be nonzero, with no case distinction."""
    constant, factors = factorize(context.reduce(form))
    return constant != 0 and all(k < 0 or _known_nonzero_factor(context, b) for b, k in factors)


def _known_nonzero_factor(context: Context, form: Form) -> bool:
    if form is I or isinstance(form, Exp):
        return True
    parts = (real_part(form), imaginary_part(form))
    if any(0 not in possible_signs(context, part) for part in parts):
        return True
    return bool(context.schemas or all(parts)) and known_positive(context, squared_size(form))


def is_zero(context: Context, form: Form) -> bool:
    """Whether a complex form is 0. Under an integral, isolated zeros do not count."""
    form = context.reduce(form)
    if vanishes(form):
        return True
    unsure = [b for b, k in factorize(form)[1] if k > 0 and not _known_nonzero_factor(context, b)]
    return any(_factor_is_zero(context, base) for base in unsure)


def _factor_is_zero(context: Context, form: Form) -> bool:
    owner = context.innermost(form)
    if owner is not None and owner[1] == "integration":
        coefficients = polynomial(form, owner[0]) or {}
        if any(known_nonzero(context, c) for c in coefficients.values()):
            return False
    line = linear(form, owner[0]) if owner is not None and owner[0] in context.two_sided else None
    if (
        line is not None
        and line[0].is_Rational
        and is_real(line[1])
        and not is_whole(context, line[1] / line[0])
    ):
        return False
    if isinstance(form, Root):
        return is_zero(context, form.args[0])
    if pair := exponential_pair(form):
        turns = divide(imaginary_part(pair[1]), 2 * pi)
        return is_zero(context, real_part(pair[1])) and is_whole(context, turns)
    if conjugate(form) == form:
        return sign(context, form) == 0
    return all(is_zero(context, part) for part in (real_part(form), imaginary_part(form)))


def optionally(context: Context, form: Form, test: Callable[[Context, Form], bool]) -> bool | None:
    """The answer, or None, for a rule that can leave its sum or integral as it is."""
    if context.is_lazy(form):
        return None
    try:
        return test(context, form)
    except Unanswerable:
        return None


def require_nonzero(context: Context, form: Form) -> Form:
    try:
        if not is_zero(context, form):
            return form
    except Unanswerable:
        raise GiveUp("a denominator could not be shown to be nonzero") from None
    raise GiveUp("division by zero")


def is_whole(context: Context, form: Form) -> bool:
    """Whether a real form is an integer."""
    form = _without_integers(context.reduce(form))
    if form.is_Rational:
        return form is ZERO
    if any(
        is_integer(multiply(Integer(n), form) - known) and _is_fractional(context, known, whole)
        for known, whole in context.floors
        for n in (1, -1, 2, -2)
    ):
        return False
    if _has_fractional_multiple(context, form):
        return False
    bounds = None if _modulus(form) else _few_values(context, form)
    if bounds is not None:
        return any(is_zero(context, form - n) for n in range(bounds[0], bounds[1] + 1))
    return is_zero(context, form - floor(context, form))


def _has_fractional_multiple(context: Context, form: Form) -> bool:
    """(k + x)/N is no integer if x is none, whatever the integers k and N are."""
    scale = product_of(ONE, (factor for factor in fraction(form)[1] if is_integer(factor[0])))
    scaled = cancel(multiply(scale, form))
    pairs = [term.as_coeff_Mul() for term in terms(scaled - constant_part(scaled))]
    rest = _without_integers(scaled * lcm(*(c.q for c, part in pairs if is_integer(part))))
    if rest.is_Rational:
        return rest is not ZERO
    # The question must get easier: the multiple is free of the variable that the form varies with.
    owner = context.innermost(form)
    return owner is not None and context.innermost(rest) is None and not is_whole(context, rest)


def _is_fractional(context: Context, form: Form, whole: Form) -> bool:
    return known_positive(context, form - whole)


def _without_integers(form: Form) -> Form:
    rest = total(term for term in terms(form) if not is_integer(term))
    constant = constant_part(rest)
    return rest - constant.p // constant.q


def _modulus(form: Form) -> int | None:
    """The common denominator, if the form is a polynomial in integers."""
    pairs = [term.as_coeff_Mul() for term in terms(form)]
    return lcm(*(c.q for c, _ in pairs)) if all(is_integer(rest) for _, rest in pairs) else None


def _few_values(context: Context, form: Form) -> tuple[int, int] | None:
    if not symbols_of(form) and (near := constant_bounds(form)):
        return int(near[0] // 1), int(-(-near[1] // 1))
    bounds = integer_bounds(context, form)
    return bounds if bounds and bounds[1] - bounds[0] <= _MOST_VALUES else None


def floor(context: Context, form: Form) -> Form:
    """The floor of a real form, as a form that is an integer by its build."""
    form = context.reduce(form)
    rest = _without_integers(form)
    return form - rest + (ZERO if rest.is_Rational else _floor_of_fraction(context, rest))


def _floor_of_fraction(context: Context, form: Form) -> Form:
    for known, whole in context.floors:
        if is_integer(form - known):
            return whole + form - known
        if is_integer(form + known):
            return form + known - whole - sign(context, known - whole)
    modulus = _modulus(form)
    if modulus and modulus <= _MOST_VALUES:
        varying = [term for term in terms(form) if powers(term)[1]]
        context.ask(Question("remainder", generators(varying[-1])[0], powers(varying[-1])[0].q))
    whole, bounds = ZERO, _few_values(context, form)
    steady = total(term for term in terms(form) if context.innermost(term) is None)
    if bounds is None and steady not in (ZERO, form) and _few_values(context, form - steady):
        # As for (i - m)/N with 0 <= i < N: without the floor of -m/N it has only a few values.
        whole = floor(context, steady)
        bounds = _few_values(context, form - whole)
    if bounds is None:
        if not symbols_of(form):
            raise Unanswerable("the floor of a constant could not be found")
        context.ask(Question("floor", form))
    lower, upper = bounds
    while lower < upper and nonnegative(context, form - whole - lower - 1):
        lower += 1
    return whole + lower


def floor_or_atom(context: Context, form: Form) -> Form:
    try:
        return floor(context, form)
    except Unanswerable:
        return Floor(form)


def require_integer(context: Context, form: Form) -> Form:
    """The same value, as a form that is an integer by its build."""
    form = context.reduce(form)
    if is_integer(form):
        return form
    if is_real(form):
        whole = floor(context, form)
        if possible_signs(context, form - whole) <= {0} or sign(context, form - whole) == 0:
            return whole
    raise GiveUp("an index, order or limit could not be shown to be an integer")
