"""Shapes of real forms whose sign reduces to a simpler question."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from sympy import I, pi

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ONE,
    ZERO,
    Powers,
    divide,
    factorize,
    generators,
    monomial,
    multiply,
    powers,
    product_of,
    scaled,
    subtract,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Exp, Form, Root
from ceofdm_sym.prove.forms.structure import conjugate, imaginary_part, linear, real_part
from ceofdm_sym.prove.forms.zero import vanishes


@lru_cache(CACHE_SIZE)
def is_real(form: Form) -> bool:
    """Whether the form is real by its build alone."""
    return conjugate(form) == form or vanishes(subtract(form, conjugate(form)))


@lru_cache(CACHE_SIZE)
def real_factors(form: Form) -> tuple[Form, Powers]:
    """Factors of a real form, with those that are not real multiplied into one."""
    constant, factors = factorize(form)
    real, others = [], []
    for base, k in factors:
        if conjugate(base) == base:
            real.append((base, k))
        elif base is not I and conjugate(base) == -base:
            real.append((multiply(I, base), k))
            others.append((I, -k))
        else:
            others.append((base, k))
    rest = product_of(ONE, others)
    return (constant * rest, tuple(real)) if rest.is_Rational else (constant, (*real, (rest, 1)))


def by_exponent(form: Form) -> dict[Form, Form]:
    """The coefficient of each exponential, by its exponent. Terms with none are under 0."""
    groups: dict[Form, list[Form]] = {}
    for coefficient, factors in map(powers, terms(form)):
        exponent = total(base.args[0] for base, _ in factors if isinstance(base, Exp))
        rest = monomial(factor for factor in factors if not isinstance(factor[0], Exp))
        groups.setdefault(exponent, []).append(scaled(coefficient, rest))
    return {exponent: total(group) for exponent, group in groups.items()}


@lru_cache(CACHE_SIZE)
def exponential_pair(form: Form) -> tuple[Form, Form] | None:
    """(c, d) if the form is c (e^a - e^b) for a Gaussian rational c, with d = a - b."""
    groups = list(by_exponent(form).items())
    if len(groups) != 2 or any(set(generators(c)) - {I} for _, c in groups):
        return None
    (a, first), (b, second) = groups
    quarter_turns = {ONE: 0, I: 1, -ONE: 2, -I: 3}.get(divide(-second, first))
    return None if quarter_turns is None else (first, a - b - quarter_turns * pi * I / 2)


@dataclass(frozen=True)
class Sinusoid:
    """scale * sin(pi * half_turns), with a rational scale."""

    scale: Form
    half_turns: Form


@lru_cache(CACHE_SIZE)
def sinusoid(form: Form) -> Sinusoid | None:
    groups = by_exponent(form)
    if len(groups) != 2:
        return None
    (exponent, weight), (other, other_weight) = groups.items()
    if exponent + other is not ZERO or real_part(exponent) is not ZERO:
        return None
    if other_weight != conjugate(weight):
        return None
    half_turns = divide(imaginary_part(exponent), pi)
    if weight.is_Rational:
        return Sinusoid(2 * weight, half_turns + HALF)
    scale = multiply(2 * I, weight)
    return Sinusoid(scale, half_turns) if scale.is_Rational else None


@lru_cache(CACHE_SIZE)
def surd(form: Form) -> tuple[Form, Form, Form] | None:
    """(a, b, a^2 - b^2 p) if the form is a + b sqrt(p), with a and b real."""
    for root in reversed(generators(form)):
        line = linear(form, root) if isinstance(root, Root) else None
        if line is not None and line[1] is not ZERO and is_real(line[0]):
            b, a = line
            return a, b, multiply(a, a) - multiply(b, b, root.args[0])
    return None
