"""Bounds on a term that hold for all values of all its variables."""

from __future__ import annotations

import math

from flint import arb

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, ball
from ceofdm_sym.evaluate.numbers.ledger import NoBound, spend
from ceofdm_sym.evaluate.numbers.scalars import size
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Binder,
    Plus,
    Poly,
    Pow,
    Switch,
    Term,
    Times,
    Value,
    is_whole,
)


def uniform_bound(term: Value) -> tuple[arb, int]:
    """(K, p) such that |term| <= K Π(1 + |v|)^p over its variables v, whatever their values."""
    if not isinstance(term, Term):
        return size(term), 0
    spend(8)
    if type(term) is Poly:
        return sum(map(size, term.parts), arb(0)), term.degree
    if type(term) in (Plus, Switch):
        bounds = [uniform_bound(part) for part in term.parts[type(term) is Switch :]]
        return sum((scale for scale, _ in bounds), arb(0)), max(power for _, power in bounds)
    if type(term) is Times:
        bounds = [uniform_bound(part) for part in term.parts]
        return math.prod((scale for scale, _ in bounds), start=arb(1)), sum(p for _, p in bounds)
    if type(term) is Pow and term.exponent > 0:
        scale, power = uniform_bound(term.parts[0])
        return scale.upper() ** term.exponent, power * term.exponent
    if type(term) is Pow:
        return _distance_from_zero(term.parts[0]) ** term.exponent, 0
    if type(term) is Binder and term.kind == "integral" and float not in map(type, term.parts):
        reach, growth = uniform_bound(Plus(term.parts[:2]))
        scale, power = uniform_bound(term.parts[2])
        return reach * scale * (1 + reach) ** power, power + growth * (1 + power)
    if type(term) is Apply:
        return _uniform_of_function(term)
    raise NoBound


def _distance_from_zero(term: Value) -> arb:
    """A lower bound of |term| where it is not zero, for a multiple of an integer plus a number."""
    if type(term) is Poly:
        step = next(c for m, c in term.coefficients.items() if m)
        unit = term * scalars.inverse(step)
        if type(unit) is Poly and unit.steps_by(1):
            shift = unit.constant
            if scalars.is_integer(shift):
                return ball(step).abs_lower()
            nearest = scalars.floor(scalars.real_part(shift) + HALF)
            gap = (ball(step) * ball(shift - nearest)).abs_lower()
            if gap > 0:
                return gap
    raise NoBound


def _supremum(term: Value) -> arb:
    scale, power = uniform_bound(term)
    if power:
        raise NoBound
    return scale


def _uniform_of_function(term: Apply) -> tuple[arb, int]:
    x = term.parts[0]
    match term.name:
        case "exp":
            return _supremum(f.real_part(x)).exp(), 0
        case "sin" | "cos" | "sinc":
            return _supremum(f.imaginary_part(x)).exp(), 0
        case "besselj" if is_whole(x):
            return _supremum(f.imaginary_part(term.parts[1])).exp(), 0
        case "table":
            return term.extra.bound.on_unit_circle(), 0
        case "abs" | "re" | "must_be_real" | "conj":
            return uniform_bound(x)
        case "abs2":
            return uniform_bound(Pow(x, 2))
        case "floor":
            return uniform_bound(Plus((x, ONE)))
        case "arg":
            return arb.pi(), 0
        case "member":
            extent = term.extra.reach + term.extra.period
            spend(10 * extent)
            return max(size(term.extra.at(k)) for k in range(-extent, extent + 1)), 0
    raise NoBound
