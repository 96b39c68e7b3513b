"""Limits, each turned into one at +∞."""

from __future__ import annotations

from contextlib import suppress

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.calculus.estimates import estimate_limit
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, ZERO, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import (
    CannotEvaluate,
    NoBound,
    Undefined,
    current,
    estimating,
)
from ceofdm_sym.evaluate.numbers.scalars import is_zero, sign
from ceofdm_sym.evaluate.tails.envelope import Envelopes
from ceofdm_sym.evaluate.tails.expansion import Expansions, Piece
from ceofdm_sym.evaluate.tails.to_infinity import leading_terms
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.derivative import differentiate
from ceofdm_sym.evaluate.terms.term import (
    Binder,
    Term,
    Value,
    depends,
    free_in,
    fresh,
    is_real,
    symbol,
)

_ORDERS = (2, 8, 24)
_CHORDS = (fmpq(1, 2**12), fmpq(-1, 2**12))


def limit(variable: int, point: Value, side: Scalar, body: Value) -> Value:
    body = f.needed(body)
    if not depends(body, variable):
        return body
    if body.free - {variable} or isinstance(point, Term):
        return Binder("limit", limit, variable, point, side, body)
    if type(point) is float:
        return _at_infinity(
            variable, body if point > 0 else f.bind(body, variable, -symbol(variable))
        )
    if variable % 2:
        raise CannotEvaluate("an integer tends to a finite value")
    values = [_from_one_side(variable, point, s, body) for s in ([side] if side else [ONE, -ONE])]
    apart = values[0] - values[-1]
    if not ball(apart).contains(0):
        raise Undefined("the limits from the two sides differ")
    current().assumed_defined |= len(values) > 1 and not is_zero(apart)
    return scalars.hull(values[0], values[-1])


def _from_one_side(variable: int, point: Scalar, side: Scalar, body: Value) -> Scalar:
    y = fresh()
    near = f.bind(body, variable, symbol(variable) * side + point)
    return _at_infinity(y, f.bind(near, variable, f.integer_power(symbol(y), -1)))


def _unsettled(piece: Piece) -> bool:
    growth = sign(piece.rate)
    if growth is None or (not is_zero(piece.rate) and ball(piece.rate).contains(0)):
        raise NoBound
    steady = piece.power < 0 or (piece.power == 0 and is_zero(piece.rate))
    return growth > 0 or (growth == 0 and not steady)


def _at_infinity(variable: int, body: Value) -> Scalar:
    for order in _ORDERS:
        with suppress(CannotEvaluate):
            pieces = Expansions(variable, order).of(body)
            steady = leading_terms(pieces, _unsettled, "a limit does not exist or is infinite")
            total = sum((p.series[0] for p in steady if is_zero(p.rate) and not p.power), acb(0))
            return scalars.settle(acb(total.real) if is_real(body) else total)
    # The limit, if there is one, is among the values from any start on.
    values = acb("nan")
    with suppress(CannotEvaluate):
        start = 2 ** (4 * current().bits)
        envelope = Envelopes(variable, start).of(body)
        if envelope.trend < 0:
            return ZERO
        if envelope.trend > 0 and not envelope.factor.contains(0):
            raise Undefined("a limit is infinite")
        values = envelope.values(arb(start))
    if not values.rad() < current().tolerance.sqrt() and estimating():
        # Whole steps of a real variable would miss an oscillation of period 1.
        step = ONE if variable % 2 else fmpq(113, 97)
        return estimate_limit(lambda n: ball(f.bind(body, variable, step * n)))
    if not values.is_finite():
        raise CannotEvaluate("a limit could not be worked out")
    current().assumed_defined = True
    return values


def derivative_at(variable: int, point: Value, body: Value) -> Value:
    """By the rules or, at a kink of one of the parts, from the difference quotient."""
    waits = isinstance(point, Term) or bool(free_in(body) - {variable})
    try:
        slope = f.bind(differentiate(body, variable), variable, point)
        if waits or not current().estimated or _fits_chords(variable, point, body, slope):
            return slope
    except (CannotEvaluate, Undefined):
        if waits:
            raise
    rise = body - f.bind(body, variable, point)
    return limit(variable, point, ZERO, f.divide(rise, symbol(variable) - point))


def _fits_chords(variable: int, point: Scalar, body: Value, slope: Scalar) -> bool:
    """An estimate differentiates under a sum or integral without proof, so it is checked."""
    here, slack = f.bind(body, variable, point), scalars.size(slope).max(arb(1)) / 100
    chords = (ball(f.bind(body, variable, point + step) - here) / step for step in _CHORDS)
    return not any(abs(chord - ball(slope)) > slack for chord in chords)
