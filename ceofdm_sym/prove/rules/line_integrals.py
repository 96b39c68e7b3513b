"""Integrals of signals over the whole line: Fubini's theorem and Fourier inversion."""

from __future__ import annotations

from sympy import I, pi

from ceofdm_sym.prove.forms.algebra import (
    ZERO,
    divide,
    multiply,
    power,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.forms.line_integrals import (
    Chart,
    Variables,
    arguments_in,
    chart_atoms,
    charts,
    exponent_of,
    flattened,
    holds_any,
    separated,
    smooth_slope,
    without_derivatives,
)
from ceofdm_sym.prove.forms.statements import Side, integral_of
from ceofdm_sym.prove.forms.structure import (
    collect,
    imaginary_part,
    linear,
    polynomial,
    real_part,
    shape,
    substitute,
)
from ceofdm_sym.prove.reasoning.context import Context, Unanswerable
from ceofdm_sym.prove.reasoning.decay import frequency_of, is_bounded_above
from ceofdm_sym.prove.reasoning.decisions import is_zero, known_nonzero
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.closed_integrals import Piece, gaussian
from ceofdm_sym.prove.rules.elementary import absolute

DIVERGES = "an integral over an infinite range could not be shown to converge"


def smooth_line_integral(context: Context, inside: Form, piece: Piece) -> Form | None:
    """The integral over the line of a smooth monomial, which may hold such integrals."""
    variable = piece.variable
    if (flat := flattened(variable, inside)) is None:
        return None
    inner, integrand = flat
    if not is_bounded_above(context, exponent_of(integrand), (variable, *inner)):
        raise GiveUp(DIVERGES)
    # The inner integrals converge for each value of the variable, so theirs may be changed.
    found = _charts(context, inner, integrand)
    rates = (linear(x, variable) for x in arguments_in(found[0].integrand, (variable,)))
    if any(line is not None and _moves(context, line[0]) for line in rates):
        if inner and not _is_nested(inside):
            exchanged = _nested((*inner, variable), integrand)
            context.note("exchange integrals", piece.written(inside), "=", exchanged)
        return _in_normal_form(context, (variable, *inner), integrand, piece.written(inside))
    parts = [_transformed(context, chart, piece) for chart in found]
    result = total(_in_normal_form(context, *part, None) for _, part in parts)
    return context.equated(parts[0][0], piece.written(inside), result)


def _is_nested(inside: Form) -> bool:
    """Whether the monomial is a bare inner integral, as when an atom is made again."""
    return not (inside.is_Mul or inside.is_Pow)


def _moves(context: Context, rate: Form) -> bool:
    try:
        return not is_zero(context, rate)
    except Unanswerable:
        return False


def _nested(variables: Variables, integrand: Side) -> Side:
    for variable in reversed(variables):
        integrand = integral_of(variable, integrand, None, None)
    return integrand


def _charts(context: Context, variables: Variables, form: Form) -> list[Chart]:
    def size(rate: Form) -> Form | None:
        return absolute(context, rate) if known_nonzero(context, rate) else None

    context.spend(len(variables))
    try:
        return list(charts(variables, form, size))
    except GiveUp:
        # No rate was known not to be 0, so ask for the cases.
        for argument in arguments_in(form, variables):
            for variable in variables:
                _moves(context, (linear(argument, variable) or (ZERO,))[0])
        raise


def _in_normal_form(context: Context, variables: Variables, form: Form, written: Side) -> Form:
    """The integral of a Schwartz function of the variables. Steps start from `written`."""
    found = [
        Chart(chart.variables, multiply(outside, chart.integrand))
        for inside, outside in separated(form, variables).items()
        for chart in _charts(context, variables, inside)
    ]
    moved = total(map(chart_atoms, found))
    result = total(chart_atoms(without_derivatives(chart)) for chart in found)
    if written is not None:
        context.note("shift and scale", written, "=", moved)
    if result != moved:
        context.note("integration by parts", moved, "=", result)
    return result


def _transformed(context: Context, chart: Chart, piece: Piece) -> tuple[str, Chart]:
    """Integrate first in a variable that no signal holds. The rule's name comes with the rest."""
    variable, inner = piece.variable, chart.variables
    parts, left, rule = [], inner, "Fourier inversion"
    for inside, outside in collect(chart.integrand, variable).items():
        found = shape(inside, variable)
        phases = polynomial(found.exponent, variable) or {}
        frequency = frequency_of(context, phases.get(1, ZERO), inner)
        if found.others or max(phases, default=0) not in (1, 2):
            raise GiveUp(DIVERGES)
        if 2 in phases:
            rule = "exchange integrals"
            # A chirp converges only against a transform, which falls.
            if holds_any(phases[2], inner) or not (frequency or real_part(phases[2])):
                raise GiveUp(DIVERGES)
            parts.append(multiply(outside, _gaussian(context, inside, piece, inner, frequency)))
        elif frequency is None:
            raise GiveUp(DIVERGES)
        else:
            left = tuple(x for x in inner if x != frequency[0])
            parts.append(_inverted(context, outside, found.degree, phases[1], *frequency))
    return rule, Chart(left, total(parts))


def _gaussian(
    context: Context, inside: Form, piece: Piece, inner: Variables, frequency: object
) -> Form:
    for variable in inner:
        context = context.binding(variable, "fixed")
    curvature = real_part((polynomial(exponent_of(inside), piece.variable) or {})[2])
    closed = gaussian(context, inside, piece)
    if closed is None or not (frequency or known_nonzero(context, curvature)):
        raise GiveUp(DIVERGES)
    return closed


def _inverted(
    context: Context, kernel: Form, degree: int, phase: Form, variable: Form, rate: Form
) -> Form:
    """∫ t^k ∫ G(x) exp(jt (a x + b)) dx dt = (2π/|a|) (j/a)^k G^(k)(-b/a), for a Schwartz G."""
    for _ in range(degree):
        kernel = smooth_slope(kernel, variable)
    offset = substitute(imaginary_part(phase), {variable: ZERO})
    scale = multiply(divide(2 * pi, absolute(context, rate)), power(divide(I, rate), degree))
    return multiply(scale, substitute(kernel, {variable: divide(-offset, rate)}))
