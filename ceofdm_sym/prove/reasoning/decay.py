"""How an integrand behaves far out: whether it falls faster than every power, or grows no faster.

Each answer holds uniformly while the other symbols stay in a compact set on which the form is
defined and has no jump. Nothing is known of a `function` far out, so one never passes.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum

from ceofdm_sym.prove.forms.algebra import ONE, ZERO, divide, multiply, power, powers
from ceofdm_sym.prove.forms.atoms import (
    JUMPING,
    Bessel,
    Exp,
    Form,
    IntegralOf,
    OverLine,
    Root,
    Sign,
    SumOf,
    depends,
)
from ceofdm_sym.prove.forms.line_integrals import (
    Chart,
    Variables,
    arguments_in,
    charts,
    degree_in,
    exponent_of,
    flattened,
    holds_any,
    separated,
)
from ceofdm_sym.prove.forms.names import releasing_symbols
from ceofdm_sym.prove.forms.samples import Sampled
from ceofdm_sym.prove.forms.structure import (
    collect,
    imaginary_part,
    linear,
    polynomial,
    real_part,
)
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import known_nonzero
from ceofdm_sym.prove.reasoning.patterns import is_real
from ceofdm_sym.prove.reasoning.signs import known_nonnegative, known_positive
from ceofdm_sym.prove.records import GiveUp


class Growth(IntEnum):
    FALLS = 0
    TEMPERED = 1
    UNKNOWN = 2


def is_bounded_above(context: Context, exponent: Form, variables: Variables) -> bool:
    """Whether the real part is, by completing a negative square in each variable that it holds."""
    rest = real_part(exponent)
    for variable in variables:
        if not depends(rest, variable):
            continue
        found = polynomial(rest, variable) or {0: ZERO}
        if max(found) != 2 or holds_any(found[2], variables):
            return False
        if not known_positive(context, -found[2]):
            return False
        rest = found.get(0, ZERO) - divide(power(found.get(1, ZERO), 2), 4 * found[2])
    return True


def inner_chart(context: Context, variables: Variables, inside: Form) -> Chart:
    """A smooth monomial in variables that signals have as arguments, up to a nonzero factor."""
    return next(charts(variables, inside, lambda x: ONE if known_nonzero(context, x) else None))


def frequency_of(context: Context, phase: Form, variables: Variables) -> tuple[Form, Form] | None:
    """A variable and its nonzero rate, if the form is j times a real affine function of them."""
    if real_part(phase) is not ZERO or degree_in(phase, variables) != 1:
        return None
    lines = ((variable, linear(imaginary_part(phase), variable)) for variable in variables)
    return next(
        ((x, line[0]) for x, line in lines if line and known_nonzero(context, line[0])), None
    )


def growth(context: Context, form: Form, variable: Form, direction: int = 0) -> Growth:
    """Towards the infinity of that sign, or both for 0. The form is defined all the way there."""
    found = (
        _of_monomial(context, inside, variable, direction) for inside in collect(form, variable)
    )
    return max(found, default=Growth.FALLS)


def _of_product(found: Iterable[Growth]) -> Growth:
    kinds = set(found)
    return Growth.UNKNOWN if Growth.UNKNOWN in kinds else min(kinds, default=Growth.TEMPERED)


def _of_monomial(context: Context, inside: Form, variable: Form, direction: int) -> Growth:
    if inside.has(OverLine) and (whole := _of_smooth(context, inside, variable)) != Growth.UNKNOWN:
        return whole
    return _of_product(
        _of_base(context, base, variable, direction) if k > 0 else _of_divisor(base, variable)
        for base, k in powers(inside)[1]
    )


def _of_divisor(base: Form, variable: Form) -> Growth:
    return Growth.TEMPERED if polynomial(base, variable) else Growth.UNKNOWN


@releasing_symbols()
def _of_base(context: Context, base: Form, variable: Form, direction: int) -> Growth:
    if base == variable or isinstance(base, Sign):
        return Growth.TEMPERED
    if isinstance(base, Sampled):
        if not base.is_signal or any(depends(index, variable) for index in base.indices):
            return Growth.UNKNOWN
        line = linear(base.argument, variable)
        return Growth.FALLS if line and known_nonzero(context, line[0]) else Growth.TEMPERED
    if isinstance(base, Root):
        return growth(context, base.args[0], variable, direction)
    if isinstance(base, OverLine):
        return _of_smooth(context, base, variable)
    if isinstance(base, SumOf | IntegralOf):
        inner, body, *limits = base.opened()
        if not any(depends(limit, variable) for limit in limits):
            within = context.ranging(inner, *(limits or (-ONE, ONE)), "fixed")  # type: ignore[call-arg]
            if limits or _is_continuous(body, inner):
                return growth(within, body, variable, direction)
    bounded = isinstance(base, Bessel) and is_real(base.args[1])
    if isinstance(base, Exp):
        line = linear(real_part(base.args[0]), variable) if direction else None
        bounded = is_bounded_above(context, base.args[0], (variable,)) or (
            line is not None and known_nonnegative(context, multiply(-direction * ONE, line[0]))
        )
    return Growth.TEMPERED if bounded else Growth.UNKNOWN


def _is_continuous(body: Form, variable: Form) -> bool:
    return not any(depends(atom, variable) for atom in body.atoms(*JUMPING))


@releasing_symbols()
def _of_smooth(context: Context, inside: Form, variable: Form) -> Growth:
    """A multiple integral falls if a signal moves with the variable, or if it is a transform."""
    flat = flattened(variable, inside)
    if flat is None or not is_bounded_above(context, exponent_of(flat[1]), (variable, *flat[0])):
        return Growth.UNKNOWN
    try:
        chart = inner_chart(context, *flat)
    except GiveUp:
        return Growth.UNKNOWN
    sample = next(iter(separated(chart.integrand, (variable, *chart.variables))), ONE)
    rates = [linear(argument, variable) for argument in arguments_in(sample, (variable,))]
    if rates:
        moves = any(line and known_nonzero(context, line[0]) for line in rates)
        return Growth.FALLS if moves else Growth.TEMPERED
    phases = polynomial(exponent_of(sample), variable) or {}
    linked = [k for k, phase in phases.items() if k and holds_any(phase, chart.variables)]
    transforms = linked == [1] and frequency_of(context, phases[1], chart.variables)
    return Growth.FALLS if transforms else Growth.TEMPERED


@releasing_symbols()
def is_schwartz(context: Context, variable: Form, inside: Form) -> bool:
    """Whether a monomial is a smooth Schwartz function of the variable and of its inner ones."""
    if (flat := flattened(variable, inside)) is None:
        return False
    variables = (variable, *flat[0])
    try:
        inner_chart(context, variables, flat[1])
    except GiveUp:
        return False
    return is_bounded_above(context, exponent_of(flat[1]), variables)
