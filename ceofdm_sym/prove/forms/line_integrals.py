"""The normal form of multiple integrals of signals over the whole line.

A smooth monomial is a polynomial, times the exponential of one, times derivatives of signals at
affine arguments. If those arguments span the variables and the exponent's real part is bounded
above, it is a Schwartz function of all the variables together. Then the order of integration is
free, so is any affine change of variables, and derivatives integrate to 0.

The arguments of the signals that come first by name are taken as the variables. Where several
choices are equally good the result is their mean, so that it depends on no name of a variable.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    divide,
    exp,
    monomial,
    multiply,
    powers,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Exp, Form, OverLine, OverRay, symbols_of
from ceofdm_sym.prove.forms.by_parts import Parts, parted
from ceofdm_sym.prove.forms.constants import constant_sign
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.samples import Sampled
from ceofdm_sym.prove.forms.structure import MAKERS, collect, linear, substitute
from ceofdm_sym.prove.records import GiveUp

Variables = tuple[Form, ...]

# The absolute value of a real form, or None unless it is known not to be 0.
Size = Callable[[Form], Form | None]

_MOST_VARIABLES = 8


class Chart(NamedTuple):
    """An integrand in variables each of which is the argument of a signal, with its Jacobian."""

    variables: Variables
    integrand: Form


def holds_any(form: Form, variables: Variables) -> bool:
    return not symbols_of(form).isdisjoint(variables)


def separated(form: Form, variables: Variables) -> dict[Form, Form]:
    """As `collect`, for several variables."""
    parts = {ONE: form}
    for variable in variables:
        parts = {
            multiply(earlier, inside): outside
            for earlier, rest in parts.items()
            for inside, outside in collect(rest, variable).items()
        }
    return parts


def exponent_of(inside: Form) -> Form:
    return total(base.args[0] for base, _ in powers(inside)[1] if isinstance(base, Exp))


def degree_in(form: Form, variables: Variables) -> int | None:
    """The total degree, if the form is a polynomial in the variables."""
    degrees = [0]
    for term in terms(form):
        moving = [(base, k) for base, k in powers(term)[1] if holds_any(base, variables)]
        if any(k < 0 or base not in variables for base, k in moving):
            return None
        degrees.append(sum(k for _, k in moving))
    return max(degrees)


def flattened(variable: Form, inside: Form) -> tuple[Variables, Form] | None:
    """A monomial as one smooth integrand, and the further variables that it is integrated in."""
    inner: Variables = ()
    while len(inner) < _MOST_VARIABLES:
        moving = [f for f in powers(inside)[1] if holds_any(f[0], (variable, *inner))]
        atom = next((base for base, k in moving if isinstance(base, OverLine) and k > 0), None)
        if atom is None:
            smooth = all(k > 0 and _is_smooth(base, (variable, *inner)) for base, k in moving)
            return (inner, inside) if smooth else None
        own, body = atom.opened()
        inner, inside = (*inner, own), multiply(inside / atom, body)
        if inside.is_Add:
            break
    return None


def _is_smooth(base: Form, variables: Variables) -> bool:
    if isinstance(base, Sampled):
        fixed = not any(holds_any(index, variables) for index in base.indices)
        return base.is_signal and fixed and degree_in(base.argument, variables) == 1
    return base in variables or (
        isinstance(base, Exp) and degree_in(base.args[0], variables) is not None
    )


def arguments_in(form: Form, variables: Variables) -> dict[Form, list[tuple[str, int]]]:
    """The arguments that hold a variable, each with the names of the signals that have it."""
    found: dict[Form, set[tuple[str, int]]] = {}
    for base, _ in powers(terms(form)[0])[1] if form is not ZERO else ():
        if isinstance(base, Sampled) and holds_any(base.argument, variables):
            found.setdefault(base.argument, set()).add((base.label.name, -base.side))
    return {argument: sorted(names) for argument, names in found.items()}


def charts(
    variables: Variables, form: Form, size: Size, *, strict: bool = False
) -> Iterator[Chart]:
    """Charts whose integrals add up to that of a smooth monomial times a polynomial.

    Gives up unless the arguments span the variables. If strict, also if a better choice may exist.
    """
    if not variables or form is ZERO:
        yield Chart((), form)
        return
    names = arguments_in(form, variables)
    pivots = {argument: _pivot(argument, variables, size) for argument in names}
    first = min((names[a] for a in names if strict or pivots[a]), default=None)
    chosen = [pivots[a] for a in names if names[a] == first and (strict or pivots[a])]
    if not chosen:
        raise GiveUp("an integral over an infinite range could not be shown to converge")
    for pivot in chosen:
        if pivot is None:
            raise GiveUp("the scale of an argument is not known")
        old, rate, offset, jacobian = pivot
        new = fresh("u")
        moved = substitute(form, {old: divide(new - offset, rate)})
        others = tuple(variable for variable in variables if variable != old)
        for rest in charts(others, divide(moved, len(chosen) * jacobian), size, strict=strict):
            yield Chart((new, *rest.variables), rest.integrand)


def _pivot(argument: Form, variables: Variables, size: Size) -> tuple[Form, ...] | None:
    """(x, a, b, |a|) such that the argument is a x + b, with a != 0."""
    for variable in variables:
        rate, offset = linear(argument, variable) or (ZERO, ZERO)
        if rate is not ZERO and (jacobian := size(rate)) is not None:
            return variable, rate, offset, jacobian
    return None


def smooth_slope(form: Form, variable: Form) -> Form:
    """The derivative of a sum of smooth monomials."""
    results = []
    for coefficient, factors in map(powers, terms(form)):
        for base, k in factors:
            if variable not in symbols_of(base):
                continue
            if isinstance(base, Sampled):
                inner = [base.of_order(base.order + 1), smooth_slope(base.argument, variable)]
            else:
                inner = [] if base == variable else [base, smooth_slope(base.args[0], variable)]
            rest = monomial((b, e - (b == base)) for b, e in factors)
            results.append(multiply(k * coefficient * rest, *inner))
    return total(results)


def without_derivatives(chart: Chart) -> Chart:
    """The chart after integration by parts in each variable."""
    form = chart.integrand
    for variable in chart.variables:
        parts = Parts(variable, variable, lambda f, x=variable: smooth_slope(f, x))  # type: ignore[misc]
        form = parted(form, parts)[1]
    return Chart(chart.variables, form)


def chart_atoms(chart: Chart) -> Form:
    """The integral, with one atom for each set of variables that are linked to each other."""
    results = []
    for inside, outside in separated(chart.integrand, chart.variables).items():
        factors = [monomial([f]) for f in powers(inside)[1] if not isinstance(f[0], Exp)]
        phases = terms(exponent_of(inside))
        linked = [{variable} for variable in chart.variables]
        for part in (*factors, *phases):
            touched = [group for group in linked if holds_any(part, tuple(group))]
            linked = [group for group in linked if group not in touched] + [set().union(*touched)]
        for group in linked:
            own = tuple(variable for variable in chart.variables if variable in group)
            phase = total(part for part in phases if holds_any(part, own))
            atom = multiply(exp(phase), *(part for part in factors if holds_any(part, own)))
            for variable in reversed(own):
                atom = OverLine.bind(variable, atom)
            outside = multiply(outside, atom)
        results.append(outside)
    return total(results)


def _size_of_constant(form: Form) -> Form | None:
    direction = None if symbols_of(form) else constant_sign(form)
    return None if direction is None else direction * form


@lru_cache(CACHE_SIZE)
@releasing_symbols()
def _line_atom(variable: Form, inside: Form) -> Form:
    if (flat := flattened(variable, inside)) is not None:
        try:
            found = list(charts((variable, *flat[0]), flat[1], _size_of_constant, strict=True))
        except GiveUp:
            pass
        else:
            return total(chart_atoms(without_derivatives(chart)) for chart in found)
    return OverLine.bind(variable, inside)


def line_atoms(variable: Form, body: Form) -> Form:
    """The integral over the line, as normal as it gets with no hypotheses. Each term converges."""
    parts = collect(body, variable).items()
    return total(multiply(outside, _line_atom(variable, inside)) for inside, outside in parts)


def ray_atoms(variable: Form, body: Form) -> Form:
    """The integral from 0 to infinity, by linearity. Each term converges."""
    parts = collect(body, variable).items()
    return total(multiply(outside, OverRay.bind(variable, inside)) for inside, outside in parts)


MAKERS.update({OverLine: line_atoms, OverRay: ray_atoms})
