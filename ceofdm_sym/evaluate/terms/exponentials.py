"""Sums of polynomials times exponentials, which integrate in closed form.

This is much faster than quadrature for many tones, and often gives an exact value.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from functools import reduce
from itertools import zip_longest

from flint import acb, fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, ZERO, J, ball
from ceofdm_sym.evaluate.numbers.ledger import spend
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Plus,
    Poly,
    Pow,
    Term,
    Times,
    Value,
    depends,
    plus,
    subterms,
    times,
    vanishes,
)

# For each rate λ, the coefficients (lowest power first) of the polynomial beside exp(λx).
Waves = dict[Hashable, tuple[Value, list[Value]]]

_MAX_PAIRS = 70_000
_MAX_POWER = 40


class _OtherShape(Exception):
    pass


def as_waves(value: Value, variable: int) -> Waves | None:
    done: dict[int, Waves] = {}
    alive: list[Value] = []

    def visit(term: Value) -> Waves:
        if not depends(term, variable):
            return _collect([(ZERO, [term])])
        if id(term) not in done:
            done[id(term)] = convert(term)
            alive.append(term)
        return done[id(term)]

    def line(term: Value) -> tuple[Value, Value]:
        waves = list(visit(term).values()) or [(ZERO, [])]
        rate, row = waves[0]
        if len(waves) > 1 or not scalars.is_zero(rate) or len(row) > 2:
            raise _OtherShape
        start, slope, *_ = [*row, ZERO, ZERO]
        return start, slope

    def convert(term: Term) -> Waves:
        x = term.parts[0]
        if type(term) is Poly:
            return _collect([(ZERO, term.in_powers_of(variable))])
        if type(term) is Plus:
            return _collect(wave for part in term.parts for wave in visit(part).values())
        if type(term) is Times:
            return reduce(_multiply, sorted(map(visit, term.parts), key=len))
        if type(term) is Pow and 0 < term.exponent <= _MAX_POWER:
            return reduce(_multiply, [visit(x)] * term.exponent)
        match term.name if type(term) is Apply else None:
            case "exp" | "sin" | "cos" if not _may_be_line(x, variable):
                raise _OtherShape
            case "exp":
                start, slope = line(x)
                return _collect([(slope, [f.exp(start)])])
            case "sin" | "cos" as name:
                start, slope = line(x)
                ahead, back = (HALF, HALF) if name == "cos" else (-J * HALF, J * HALF)
                up, down = f.exp(J * start) * ahead, f.exp(-J * start) * back
                return _collect([(J * slope, [up]), (-J * slope, [down])])
            case "conj":
                return _conjugate(visit(x))
            case "abs2":
                return _multiply(visit(x), _conjugate(visit(x)))
            case "re":
                both = _collect([*visit(x).values(), *_conjugate(visit(x)).values()])
                return _multiply(both, visit(HALF))
        raise _OtherShape

    try:
        return visit(value)
    except _OtherShape:
        return None


def _may_be_line(x: Value, variable: int) -> bool:
    return not any(
        type(part) is Apply and part.name in ("exp", "sin", "cos") for part in subterms(x, variable)
    )


def _rate_key(rate: Value) -> Hashable:
    if type(rate) is Poly:
        return frozenset((m, scalars.key(c)) for m, c in rate.coefficients.items())
    return scalars.key(rate)


def _collect(waves: Iterable[tuple[Value, list[Value]]]) -> Waves:
    total: Waves = {}
    for rate, row in waves:
        name = _rate_key(rate)
        if name in total:
            row = [a + b for a, b in zip_longest(total[name][1], row, fillvalue=ZERO)]
        total[name] = rate, row
    spend(2 * len(total))
    return {name: wave for name, wave in total.items() if not all(map(vanishes, wave[1]))}


def _multiply(left: Waves, right: Waves) -> Waves:
    pairs = math.prod(sum(len(row) for _, row in side.values()) for side in (left, right))
    if pairs > _MAX_PAIRS:
        raise _OtherShape
    spend(12 * pairs)
    product = _collect(
        (a + b, _convolve(p, q)) for a, p in left.values() for b, q in right.values()
    )
    return {name: (rate, [plus((c,)) for c in row]) for name, (rate, row) in product.items()}


def _convolve(p: list[Value], q: list[Value]) -> list[Value]:
    if len(p) == 1:
        return [p[0] * c for c in q]
    row = [ZERO] * (len(p) + len(q) - 1)
    for i, a in enumerate(p):
        for k, b in enumerate(q):
            row[i + k] += a * b
    return row


def _conjugate(waves: Waves) -> Waves:
    return _collect((f.conjugate(r), [f.conjugate(c) for c in row]) for r, row in waves.values())


def _at(row: list[Value], x: Value) -> Value:
    return plus(times((c, f.integer_power(x, k))) for k, c in enumerate(row))


def _derivative(row: list[Value]) -> list[Value]:
    return [c * k for k, c in enumerate(row) if k]


def _decays(rate: Value, end: float) -> bool:
    growth = f.real_part(rate)
    return not isinstance(growth, Term) and scalars.sign(growth) == -math.copysign(1, end)


def integrate_waves(waves: Waves, lower: Value, upper: Value) -> Value | None:
    """The integral; None if a wave does not decay towards an infinite end."""
    infinite = [end for end in (lower, upper) if type(end) is float]
    if not all(_decays(rate, end) for rate, _ in waves.values() for end in infinite):
        return None
    pieces = []
    for rate, row in waves.values():
        spend(20 * len(row))
        if scalars.is_zero(rate):
            primitive = [ZERO, *(c * fmpq(1, k + 1) for k, c in enumerate(row))]
        elif not infinite and _may_vanish(rate):
            pieces.append(_through_sinc(rate, row, lower, upper))
            continue
        else:
            # Q' + λQ = P, solved from the top power down.
            primitive, step = [ZERO], f.integer_power(rate, -1)
            for k in reversed(range(len(row))):
                primitive.insert(0, (row[k] - primitive[0] * (k + 1)) * step)
            primitive.pop()
        for end, side in ((upper, ONE), (lower, -ONE)):
            if type(end) is not float:
                pieces.append(times((side, _at(primitive, end), f.exp(rate * end))))
    return plus(pieces)


def _may_vanish(rate: Value) -> bool:
    return isinstance(rate, Term) or (type(rate) is acb and not abs(ball(rate)) > 2**-10)


def _through_sinc(rate: Value, row: list[Value], lower: Value, upper: Value) -> Value:
    """Valid at rate 0 too: over [-1, 1], ∫ u^k exp(jxu) du is 2 (-j)^k sinc^(k)(x)."""
    middle, radius = (lower + upper) * HALF, (upper - lower) * HALF
    turn, pieces = -J * radius, []
    for k in range(len(row)):
        scale = f.integer_power(turn, k) * fmpq(1, math.factorial(k))
        pieces.append(_at(row, middle) * scale * f.sinc(turn * rate, k))
        row = _derivative(row)
    return times((radius * 2, f.exp(rate * middle), plus(pieces)))


def sum_waves(waves: Waves, lower: Value, upper: Value) -> Value | None:
    """The sum from lower to upper >= lower - 1; None if a ratio cannot be told from 1."""
    infinite = [end for end in (lower, upper) if type(end) is float]
    pieces = []
    for rate, row in waves.values():
        if isinstance(rate, Term) or not all(_decays(rate, end) for end in infinite):
            return None
        spend(20 * len(row) ** 2)
        ratio = scalars.exp(rate)
        flat = scalars.is_zero(ratio - 1)
        if not flat and ball(ratio - 1).contains(0):
            return None
        # ratio·Q(k + 1) - Q(k) = P(k), solved from the top power down.
        primitive = [ZERO] * (len(row) + flat)
        for k in reversed(range(len(row))):
            known = range(k + 1 + flat, len(primitive))
            rest = row[k] - ratio * plus(primitive[i] * math.comb(i, k) for i in known)
            primitive[k + flat] = f.divide(rest, fmpq(k + 1) if flat else ratio - 1)
        for end, side in ((upper, ONE), (lower, -ONE)):
            if type(end) is not float:
                end = end + ONE if side > 0 else end
                growth = ONE if flat else f.exp(rate * end)
                pieces.append(times((side, _at(primitive, end), growth)))
    return plus(pieces)
