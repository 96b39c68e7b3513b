"""Integrals of one monomial that have a closed form. Each rule gives None where it does not fit."""

from __future__ import annotations

from collections.abc import Callable
from math import perm
from typing import NamedTuple

from sympy import pi

from ceofdm_sym.prove.forms.algebra import (
    HALF,
    ZERO,
    divide,
    exp,
    is_integer,
    multiply,
    power,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form, Log, Root
from ceofdm_sym.prove.forms.statements import Side, integral_of
from ceofdm_sym.prove.forms.structure import (
    collect,
    linear,
    polynomial,
    real_part,
    shape,
    substitute,
)
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import (
    is_zero,
    nonnegative,
    optionally,
    sign,
)
from ceofdm_sym.prove.reasoning.signs import known_nonnegative
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.elementary import logarithm, raised, square_root
from ceofdm_sym.prove.rules.open_sums import log_factorial
from ceofdm_sym.prove.rules.rebuild import Body

# How a rule that changes the variable has the new integral done.
Integrate = Callable[[Context, Body, Form | None, Form | None], Form]


class Piece(NamedTuple):
    """A range with lower < upper. None is an infinite limit."""

    variable: Form
    lower: Form | None
    upper: Form | None
    detours: int = 0  # how often the range has been traded for another

    def length(self) -> Form:
        assert self.lower is not None and self.upper is not None
        return self.upper - self.lower

    def ends(self) -> list[tuple[int, Form | None]]:
        return [(-1, self.lower), (1, self.upper)]

    def written(self, integrand: Side) -> Side:
        return integral_of(self.variable, integrand, self.lower, self.upper)


def noted(context: Context, rule: str, inside: Form, piece: Piece, result: Form) -> Form:
    return context.equated(rule, piece.written(inside), result)


def polynomial_times_exponential(context: Context, inside: Form, piece: Piece) -> Form | None:
    found = shape(inside, piece.variable)
    if found.others or found.degree < 0 or found.rate is None:
        return None
    degree, rate = found.degree, found.rate
    steady = optionally(context, rate, is_zero)
    if steady is None:
        return None
    parts = []
    for side, end in piece.ends():
        if end is None:
            if steady or sign(context, side * real_part(rate)) >= 0:
                raise GiveUp("an integral over an infinite range could not be shown to converge")
        elif steady:
            parts.append(side * power(end, degree + 1) / (degree + 1))
        else:
            # Integration by parts, repeated until the power is used up.
            factor = total(
                (-1) ** k * perm(degree, k) * multiply(power(end, degree - k), power(rate, -k - 1))
                for k in range(degree + 1)
            )
            parts.append(side * multiply(factor, exp(multiply(rate, end))))
    rule = "polynomial integral" if steady else "exponential integral"
    return noted(context, rule, inside, piece, total(parts))


def gaussian(context: Context, inside: Form, piece: Piece) -> Form | None:
    """t^k exp(-a t^2 + b t): over the line, or as far as an antiderivative goes."""
    found = shape(inside, piece.variable)
    exponent = polynomial(found.exponent, piece.variable)
    if found.others or found.degree < 0 or not exponent or max(exponent) != 2:
        return None
    a, b, degree = -exponent[2], exponent.get(1, ZERO), found.degree
    whole_line = piece.lower is None and piece.upper is None
    if not whole_line and not (b is ZERO and degree % 2):
        return None
    if optionally(context, a, is_zero) is not False:
        return None
    decay = sign(context, real_part(a)) if None in piece else 1
    if decay < 0 or (decay == 0 and (degree or not is_zero(context, real_part(b)))):
        raise GiveUp("an integral over an infinite range could not be shown to converge")
    # M_k = (b M_(k-1) + (k - 1) M_(k-2) - [t^(k-1) exp(...)]) / 2a, by parts.
    moments = [ZERO, ZERO]
    if whole_line:
        scale = divide(Root(pi), square_root(context, a))
        moments[1] = multiply(scale, exp(divide(power(b, 2), 4 * a)))
    for k in range(1, degree + 1):
        edge = total(
            side
            * multiply(power(end, k - 1), exp(substitute(found.exponent, {piece.variable: end})))
            for side, end in piece.ends()
            if end is not None
        )
        moments.append(divide(multiply(b, moments[-1]) + (k - 1) * moments[-2] - edge, 2 * a))
    return noted(context, "Gaussian integral", inside, piece, moments[-1])


def real_power(context: Context, inside: Form, piece: Piece) -> Form | None:
    """t^a log(t)^n on a range of positive t."""
    variable = piece.variable
    found = shape(inside, variable)
    others = dict(found.others)
    roots, logs = others.pop(Root(variable), 0), others.pop(Log(variable), 0)
    line = linear(found.exponent, Log(variable))
    if others or logs < 0 or line is None or line[1] is not ZERO or line[0].has(variable):
        return None
    if (
        not (roots or logs or line[0])
        or piece.lower is None
        or not known_nonnegative(context, piece.lower)
    ):
        return None
    order = found.degree + roots * HALF + line[0] + 1
    steady, parts = is_zero(context, order), []
    for side, end in piece.ends():
        if end is None or is_zero(context, end):
            if sign(context, side * real_part(order)) >= 0:
                raise GiveUp("an improper integral could not be shown to converge")
        elif steady:
            parts.append(side * power(logarithm(context, end), logs + 1) / (logs + 1))
        else:
            factor = total(
                (-1) ** k
                * perm(logs, k)
                * multiply(power(logarithm(context, end), logs - k), power(order, -k - 1))
                for k in range(logs + 1)
            )
            parts.append(side * multiply(factor, raised(context, end, order)))
    return noted(context, "power integral", inside, piece, total(parts))


def gamma_integral(context: Context, inside: Form, piece: Piece) -> Form | None:
    """t^n exp(-a t) over t > 0 is n! / a^(n + 1), for an integer n >= 0 and Re a > 0."""
    variable = piece.variable
    found = shape(inside, variable)
    parts = collect(found.exponent, variable)
    order, decay = found.degree + parts.pop(Log(variable), ZERO), -parts.pop(variable, ZERO)
    if parts or found.others or piece.lower is not ZERO or piece.upper is not None:
        return None
    if not (
        is_integer(order) and nonnegative(context, order) and sign(context, real_part(decay)) > 0
    ):
        return None
    result = multiply(exp(log_factorial(context, order)), raised(context, decay, -order - 1))
    return noted(context, "gamma integral", inside, piece, result)
