"""Taking forms apart by one variable, and substituting into them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from sympy import I

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    ZERO,
    Powers,
    exp,
    monomial,
    multiply,
    power,
    powers,
    scaled,
    subtract,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import (
    CACHE_SIZE,
    Bessel,
    Binder,
    Exp,
    Form,
    IntegralOf,
    Root,
    SumOf,
    depends,
    in_order,
    symbols_of,
)
from ceofdm_sym.prove.forms.names import fresh, releasing_symbols
from ceofdm_sym.prove.forms.samples import Sampled


def collect(form: Form, variable: Form) -> dict[Form, Form]:
    """Each distinct monomial in the variable, with its coefficient, which is free of it."""
    return dict(_collected(form, variable))


@lru_cache(CACHE_SIZE)
def _collected(form: Form, variable: Form) -> dict[Form, Form]:
    groups: dict[Form, list[Form]] = {}
    for term in terms(form):
        outside, inside = _separate(term, variable)
        groups.setdefault(inside, []).append(outside)
    return {inside: total(groups[inside]) for inside in sorted(groups, key=in_order)}


@lru_cache(CACHE_SIZE)
def _separate(term: Form, variable: Form) -> tuple[Form, Form]:
    coefficient, factors = powers(term)
    outside, inside = [], []
    for base, k in factors:
        if not depends(base, variable):
            outside.append((base, k))
        elif isinstance(base, Exp):
            moving = total(part for part in terms(base.args[0]) if depends(part, variable))
            inside.append((Exp(moving), 1))
            if moving != base.args[0]:
                outside.append((Exp(subtract(base.args[0], moving)), 1))
        else:
            inside.append((base, k))
    return scaled(coefficient, monomial(outside)), monomial(inside)


@dataclass(frozen=True)
class Shape:
    """A monomial in x, as x^degree exp(exponent) times the others."""

    degree: int
    exponent: Form
    others: Powers
    rate: Form | None  # set if the exponent is rate * x


@lru_cache(CACHE_SIZE)
def shape(inside: Form, variable: Form) -> Shape:
    factors = powers(inside)[1]
    exponent = total(base.args[0] for base, _ in factors if isinstance(base, Exp))
    others = tuple((b, k) for b, k in factors if b != variable and not isinstance(b, Exp))
    line = linear(exponent, variable)
    return Shape(dict(factors).get(variable, 0), exponent, others, line[0] if line else None)


def polynomial(form: Form, unknown: Form) -> dict[int, Form] | None:
    """The coefficients by degree in a symbol or atom, if it occurs in no other way."""
    groups: dict[int, list[Form]] = {}
    for coefficient, factors in map(powers, terms(form)):
        degree = dict(factors).get(unknown, 0)
        rest = monomial(factor for factor in factors if factor[0] != unknown)
        if degree < 0 or (depends(rest, unknown) if unknown.is_Symbol else rest.has(unknown)):
            return None
        groups.setdefault(degree, []).append(scaled(coefficient, rest))
    return {degree: total(group) for degree, group in groups.items()}


@lru_cache(CACHE_SIZE)
def linear(form: Form, unknown: Form) -> tuple[Form, Form] | None:
    """(slope, offset), if the form has degree 1 at most."""
    found = polynomial(form, unknown)
    if found is None or max(found, default=0) > 1:
        return None
    return found.get(1, ZERO), found.get(0, ZERO)


def map_bases(form: Form, change: Callable[[Form], Form]) -> Form:
    """The form with each base changed. The caller vouches that no denominator becomes 0."""
    changed: dict[Form, Form | None] = {}
    results = []
    for term in terms(form):
        coefficient, factors = powers(term)
        for base, _ in factors:
            if base not in changed:
                value = change(base)
                changed[base] = None if value is base or value == base else value
        kept = scaled(coefficient, monomial(f for f in factors if changed[f[0]] is None))
        moved = (power(changed[b], k) for b, k in factors if changed[b] is not None)
        results.append(multiply(kept, *moved))
    return total(results)


def substitute(form: Form, values: Mapping[Form, Form]) -> Form:
    """Put real forms for symbols, at a point where the form is known to be defined."""
    used = tuple(item for item in values.items() if item[0] in symbols_of(form))
    return _substitute(form, used) if used else form


@lru_cache(CACHE_SIZE)
def _substitute(form: Form, pairs: tuple[tuple[Form, Form], ...]) -> Form:
    values = dict(pairs)

    def change(base: Form) -> Form:
        if symbols_of(base).isdisjoint(values):
            return base
        if base.is_Symbol:
            return values[base]
        if base.is_Add:
            return substitute(base, values)
        return _remake(base, lambda part: substitute(part, values))

    return map_bases(form, change)


@lru_cache(CACHE_SIZE)
def conjugate(form: Form) -> Form:
    def change(base: Form) -> Form:
        if base is I:
            return -I
        if base.is_Add:
            return conjugate(base)
        if isinstance(base, Sampled):
            return base.conjugated()
        # Bessel functions of integer order are power series with real coefficients.
        return _remake(base, conjugate) if isinstance(base, Exp | Bessel | Binder) else base

    return map_bases(form, change)


@lru_cache(CACHE_SIZE)
def real_part(form: Form) -> Form:
    return multiply(HALF, total([form, conjugate(form)]))


@lru_cache(CACHE_SIZE)
def imaginary_part(form: Form) -> Form:
    return multiply(HALF, I, subtract(conjugate(form), form))


def squared_size(form: Form) -> Form:
    return multiply(form, conjugate(form))


@releasing_symbols()
def _remake(atom: Form, change: Callable[[Form], Form]) -> Form:
    if isinstance(atom, Sampled):
        return atom.moved(change)
    if not isinstance(atom, Binder):
        arguments = [change(argument) for argument in atom.args]
        if isinstance(atom, Root) and arguments[0] in (ZERO, ONE):
            return arguments[0]
        return exp(*arguments) if isinstance(atom, Exp) else type(atom)(*arguments)
    variable, *parts = atom.opened()
    make: Callable[..., Form] = MAKERS.get(type(atom), atom.bind)
    return make(variable, *map(change, parts))


@lru_cache(CACHE_SIZE)
def sum_atoms(index: Form, body: Form, lower: Form, upper: Form) -> Form:
    """The sum by linearity alone: one atom for each monomial in the index."""
    return total(
        multiply(outside, SumOf.bind(index, inside, lower, upper))
        for inside, outside in collect(body, index).items()
    )


@lru_cache(CACHE_SIZE)
def integral_atoms(variable: Form, body: Form) -> Form:
    """The integral from -1 to 1 by linearity, with each term or its mirror image, in order."""
    results = []
    for inside, outside in collect(body, variable).items():
        scale, mirrored = substitute(inside, {variable: -variable}).as_coeff_Mul()
        if inside is ONE:
            results.append(2 * outside)
        elif mirrored == inside and scale == -1:
            continue
        elif list(collect(mirrored, variable)) == [mirrored] and mirrored.compare(inside) < 0:
            results.append(multiply(scale * outside, IntegralOf.bind(variable, mirrored)))
        else:
            results.append(multiply(outside, IntegralOf.bind(variable, inside)))
    return total(results)


def integral_between(variable: Form, body: Form, start: Form, end: Form) -> Form:
    """The oriented integral of a body that is bounded between the limits."""
    point, radius = fresh("u"), (end - start) / 2
    mapped = substitute(body, {variable: (start + end) / 2 + multiply(radius, point)})
    return multiply(radius, integral_atoms(point, mapped))


# How each kind of binder is made from its opened arguments, if not just by binding them.
MAKERS: dict[type, Callable[..., Form]] = {SumOf: sum_atoms, IntegralOf: integral_atoms}
