"""Where a real function is positive or negative, given a polynomial that is close to it."""

from collections.abc import Iterator
from typing import NamedTuple

import flint
from flint import arb, arb_poly


class Stretch(NamedTuple):
    """A closed interval with exact ends. The sign 0 means unknown: every zero is in such a one."""

    start: arb
    end: arb
    sign: int


def stretches(polynomial: arb_poly, error: arb) -> Iterator[Stretch]:
    """Cover [-1, 1], left to right, for any function within `error` of the polynomial there.

    The steps close in on a simple zero as fast as Newton's method, and never pass over one.
    """
    polynomial, error, slope = _simplified(polynomial, error)
    start = arb(-1)
    while start < 1:
        value = polynomial(start)
        if abs(value) > 2 * error:
            sign = 1 if value > 0 else -1
            step = _safe_step(sign * polynomial, start, (abs(value) - 1.5 * error).lower())
        else:
            sign, step = 0, (error / slope).mid()
            while start + step < 1 and not abs(polynomial(start + step)) > 3 * error:
                step *= 2
        end = min((start + step).lower(), arb(1))
        yield Stretch(start, end, sign)
        start = end


def _simplified(polynomial: arb_poly, error: arb) -> tuple[arb_poly, arb, arb]:
    """A shorter polynomial with exact coefficients, its error, and a bound on its slope."""
    terms = polynomial.coeffs()
    error += sum(term.rad() for term in terms)
    negligible = error / (len(terms) + 1)
    while terms and abs(terms[-1]) < negligible:
        error += abs(terms.pop())
    slope = error + sum((power + 1) * abs(term) for power, term in enumerate(terms))
    # With the error well above the rounding, each step is long enough to be represented.
    error += slope * arb(2) ** (12 - flint.ctx.prec)
    return arb_poly([term.mid() for term in terms]), error.upper(), slope


def _safe_step(polynomial: arb_poly, start: arb, margin: arb) -> arb:
    """A distance from `start` within which the polynomial falls by no more than `margin`."""
    terms = polynomial(arb_poly([start, 1])).coeffs()[1:]
    fall = arb_poly([0, *(max((-term).upper(), arb(0)) for term in terms)])
    step = min((margin / fall[1]).lower(), arb(2)) if fall[1] > 0 else arb(2)
    while fall(step) > 2 * margin:
        step /= 2
    # `fall` is convex and vanishes at 0, so it lies below its chord.
    drop = fall(step).upper()
    return step if drop <= margin else (step * margin / drop).lower()
