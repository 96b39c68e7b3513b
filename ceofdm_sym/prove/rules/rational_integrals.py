"""Integrals of rational functions, and over the whole line of those times oscillations."""

from __future__ import annotations

from collections import defaultdict
from math import factorial

from sympy import I, pi

from ceofdm_sym.prove.forms.algebra import ZERO, exp, multiply, power, total
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.forms.structure import collect, imaginary_part, polynomial, real_part, shape
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.reasoning.context import Context
from ceofdm_sym.prove.reasoning.decisions import is_zero, sign
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.closed_integrals import Piece
from ceofdm_sym.prove.rules.elementary import logarithm
from ceofdm_sym.prove.rules.fractions import partial_fractions

# (rate, pole, k) -> the weight of exp(rate t) (t - pole)^k
Weights = dict[tuple[Form, Form, int], Form]

_DIVERGES = "an improper integral could not be shown to converge"


def rational_integral(context: Context, form: Form, piece: Piece) -> Form | None:
    """Takes the integrand whole, since its terms may diverge one by one."""
    variable = piece.variable
    parts = collect(form, variable)
    shapes = [shape(inside, variable) for inside in parts]
    whole_line = piece.lower is None and piece.upper is None
    for found in shapes:
        if found.rate is None or (real_part(found.rate) if whole_line else found.rate) is not ZERO:
            return None
        if not all(
            b.is_Add and 0 < max(polynomial(b, variable) or [0]) <= 2 for b, _ in found.others
        ):
            return None
    if not any(found.others or found.degree < 0 for found in shapes):
        return None
    weights: Weights = defaultdict(lambda: ZERO)
    for found, (inside, outside) in zip(shapes, parts.items(), strict=True):
        for (pole, k), weight in partial_fractions(context, inside, variable).expansion.items():
            weights[found.rate, pole, k] += multiply(outside, weight)
    weights = {key: weight for key, weight in weights.items() if not vanishes(weight)}
    result = (
        _by_residues(context, weights)
        if whole_line
        else _by_antiderivative(context, weights, piece)
    )
    rule = "residues" if whole_line else "rational integral"
    return context.equated(rule, piece.written(form), result)


def _require_zero(context: Context, form: Form) -> None:
    if not is_zero(context, form):
        raise GiveUp(_DIVERGES)


def _by_antiderivative(context: Context, weights: Weights, piece: Piece) -> Form:
    if None in piece:
        # At infinity the polynomial part must be absent, and the logarithms must cancel.
        for (_, _, k), weight in weights.items():
            _require_zero(context, weight if k >= 0 else ZERO)
        _require_zero(context, total(w for (_, _, k), w in weights.items() if k == -1))
    parts = []
    for (_, pole, k), weight in weights.items():
        # Seen from the range, orientation * (t - pole) stays off the cut of the logarithm.
        orientation = -1 if piece.lower is None else 1
        if k < 0 and is_zero(context, imaginary_part(pole)):
            pole = real_part(pole)
            if piece.upper is not None and sign(context, pole - piece.upper) > 0:
                orientation = -1
            elif piece.lower is None or sign(context, piece.lower - pole) <= 0:
                raise GiveUp(_DIVERGES)
        for side, end in piece.ends():
            if end is not None and k == -1:
                parts.append(
                    side * multiply(weight, logarithm(context, orientation * (end - pole)))
                )
            elif end is not None:
                parts.append(side * multiply(weight, power(end - pole, k + 1)) / (k + 1))
    return total(parts)


def _by_residues(context: Context, weights: Weights) -> Form:
    parts, steady_tail = [], []
    singular: dict[tuple[Form, int], Form] = defaultdict(lambda: ZERO)
    for (rate, pole, k), weight in weights.items():
        if k >= 0:
            _require_zero(context, weight)
            continue
        turning, height = sign(context, imaginary_part(rate)), sign(context, imaginary_part(pole))
        at_pole = multiply(weight, exp(multiply(rate, pole)))
        taylor = [multiply(at_pole, power(rate, n)) / factorial(n) for n in range(-k)]
        parts.append(multiply((turning + height) * pi * I, taylor[-1]))
        if turning == 0 and k == -1:
            steady_tail.append(weight)
        for n, coefficient in enumerate(taylor if height == 0 else ()):
            same = next((p for p, _ in singular if is_zero(context, p - pole)), pole)
            singular[same, k + n] += coefficient
    # The finite part is the integral if real poles are removable and no 1/t is left at infinity.
    for leftover in (*singular.values(), total(steady_tail)):
        _require_zero(context, leftover)
    return total(parts)
