"""The largest value of a term on a range, by branch and bound."""

from __future__ import annotations

import heapq
import itertools
import math
from contextlib import suppress
from functools import reduce

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.calculus.integrals import gap
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import (
    CannotEvaluate,
    Imprecise,
    Undefined,
    current,
    reserve,
)
from ceofdm_sym.evaluate.tails.envelope import Envelopes
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.compiled import NAN, Program
from ceofdm_sym.evaluate.terms.derivative import differentiate
from ceofdm_sym.evaluate.terms.term import Binder, Hole, Value, depends, free_in, symbol

_MAX_BISECTIONS = 6000
_FARTHEST = 2**12


def maximum(variable: int, lower: Value, upper: Value, body: Value) -> Value:
    if any(free_in(part) - {variable} for part in (lower, upper, body)):
        return Binder("maximum", maximum, variable, lower, upper, body)
    if variable % 2:
        lower = lower if type(lower) is float else -f.floor(-lower)
        upper = upper if type(upper) is float else f.floor(upper)
    order = scalars.sign(gap(lower, upper))
    if order is None:
        raise Imprecise("the ends of a range cannot be told apart")
    if order < 0 or lower == math.inf or upper == -math.inf:
        raise Undefined("an extremum is taken over an empty range")
    body = f.must_be_real(f.needed(body))
    if not depends(body, variable):
        return body
    if type(lower) is float or type(upper) is float:
        return _on_unbounded(variable, lower, upper, body)
    if variable % 2:
        first, last = (scalars.as_integer(end, "an end of a range") for end in (lower, upper))
        reserve(10 * (last - first))
        return reduce(_larger, [f.bind(body, variable, fmpq(k)) for k in range(first, last + 1)])
    return _on_interval(variable, lower, upper, body)


def _larger(a: Scalar, b: Scalar) -> Scalar:
    side = scalars.sign(a - b)
    return acb(ball(a).real.max(ball(b).real)) if side is None else a if side > 0 else b


def _on_unbounded(variable: int, lower: Value, upper: Value, body: Value) -> Scalar:
    """Widen a finite range until nothing beyond it can be larger."""
    tails = [body] if upper == math.inf else []
    if lower == -math.inf:
        tails.append(f.bind(body, variable, -symbol(variable)))
    finite = [float(scalars.size(end)) for end in (lower, upper) if type(end) is not float]
    reach = 4 + 2 * math.ceil(min(max(finite, default=0), _FARTHEST))
    while reach <= _FARTHEST:
        with suppress(CannotEvaluate):
            beyond = [Envelopes(variable, reach).of(tail).ceiling(arb(reach)) for tail in tails]
            if all(values.is_finite() for values in beyond):
                start = fmpq(-reach) if type(lower) is float else lower
                best = maximum(
                    variable, start, fmpq(reach) if type(upper) is float else upper, body
                )
                if all(values <= ball(best).real for values in beyond):
                    return best
        reach *= 4
    raise CannotEvaluate("an extremum over an unbounded range could not be located")


def _on_interval(variable: int, lower: Scalar, upper: Scalar, body: Value) -> Scalar:
    slope_term = f.deferred(lambda: differentiate(body, variable))
    bend_term = f.deferred(lambda: differentiate(slope_term, variable))
    value, slope, bend = (
        Program(term, (variable,), analytic=False) for term in (body, slope_term, bend_term)
    )
    at_ends = reduce(_larger, [f.bind(body, variable, end) for end in (lower, upper)])
    best, tolerance = ball(at_ends).real.lower(), current().tolerance
    scale, start, length = scalars.size(at_ends), ball(lower).real, ball(upper - lower).real
    open_parts: list[tuple[arb, int, fmpq, fmpq]] = []
    serial = itertools.count()

    def examine(centre: fmpq, radius: fmpq) -> None:
        nonlocal best, scale
        middle, step = acb(start + length * centre), arb(0, (length * radius).upper())
        whole = middle + step
        rates = slope(whole).real
        if type(bend_term) is not Hole and rates.contains(0):
            rates = _tighter(rates, slope(middle).real + bend(whole).real * step)
        # Where the body is strictly monotone the maximum is elsewhere, or at an end of the range.
        if rates > 0 or rates < 0:
            return
        here = value(middle).real
        if here.is_finite():
            best, scale = max(best, here.lower()), max(scale, here.abs_upper())
        values = _tighter(value(whole).real, here + rates * step)
        top = values.upper() if values.is_finite() else arb("inf")
        heapq.heappush(open_parts, (-top, next(serial), centre, radius))

    examine(fmpq(1, 2), fmpq(1, 2))
    for _ in range(_MAX_BISECTIONS):
        if not open_parts or -open_parts[0][0] - best <= scale * tolerance:
            break
        _, _, centre, radius = heapq.heappop(open_parts)
        if radius < tolerance / 2**16 and not value(acb(start + length * centre)).is_finite():
            return scalars.settle(NAN)
        for side in (-1, 1):
            examine(centre + side * radius / 2, radius / 2)
    if not open_parts or -open_parts[0][0] <= ball(at_ends).real:
        return at_ends
    top = (-open_parts[0][0]).max(ball(at_ends).real)
    return scalars.settle(acb(best.union(top)))


def _tighter(a: arb, b: arb) -> arb:
    return a if not b.is_finite() or (a.is_finite() and a.rad() < b.rad()) else b
