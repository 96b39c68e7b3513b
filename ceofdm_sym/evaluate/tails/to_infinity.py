"""Sums and integrals to infinity: a head that is worked out, and a tail that is enclosed."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ZERO, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, NoBound, Undefined, current, spend
from ceofdm_sym.evaluate.numbers.scalars import disc, is_zero, sign, size
from ceofdm_sym.evaluate.tails.envelope import Envelope, Envelopes
from ceofdm_sym.evaluate.tails.expansion import Expansions, Piece
from ceofdm_sym.evaluate.terms.term import Value, is_real
from ceofdm_sym.numerics.precision import working_precision

_FAR = 2**24
_LAST_EXPANSION = 2**13
# The steps that are worth spending on a tail that shrinks only as a power.
_SLOW_TAIL_STEPS = 60_000


class Head:
    """A sum or integral up to `end`. `segment(a, b, scale)` gives a part of it, and a size."""

    def __init__(self, end: int, segment: Callable[[int, int, arb], tuple[Scalar, arb]]) -> None:
        self.end, self._segment = end, segment
        self.total: Scalar = ZERO
        self.scale = self._latest = arb(0)

    def advance(self, end: int) -> None:
        if end > self.end:
            part, magnitude = self._segment(self.end, end, self.scale)
            self.total = scalars.settle(self.total + part)
            self.end, self.scale = end, self.scale.max(magnitude).upper()
            self._latest = magnitude

    def advance_while_large(self) -> None:
        """For a sum that falls fast. A bound of the tail costs many terms, and is no use yet."""
        while self._latest > self.scale * current().tolerance.sqrt():
            self.advance(self.end + 3 + abs(self.end) // 4)

    def dwarfs(self, error: arb) -> bool:
        tolerance = current().tolerance
        if type(self.total) is acb and error <= self.total.rad() / 16:
            return True
        return bool(error <= (self.scale * tolerance if self.scale > 0 else tolerance**8))


def tail_bound(body: Value, variable: int, start: int) -> arb:
    """A bound of the integral of |body| from `start`, and of its sum after `start`."""
    try:
        return Envelopes(variable, start).of(body).tail(arb(start))
    except CannotEvaluate:
        return arb("inf")


def _far_out(body: Value, variable: int, start: int) -> Envelope | None:
    with suppress(CannotEvaluate):
        return Envelopes(variable, _FAR * max(1, abs(start))).of(body)
    return None


def falls_fast(body: Value, variable: int, start: int) -> bool:
    envelope = _far_out(body, variable, start)
    return envelope is not None and (envelope.factor.is_zero() or sign(envelope.rate) == -1)


def tends_to_zero(body: Value, variable: int, start: int) -> bool:
    envelope = _far_out(body, variable, start)
    return envelope is not None and (envelope.factor.is_zero() or envelope.trend < 0)


def to_infinity(head: Head, body: Value, variable: int) -> Scalar:
    """The whole sum (for an integer variable) or integral. A slow tail may be left wide."""
    discrete, fast = bool(variable % 2), falls_fast(body, variable, head.end)
    head.advance(max(head.end, 4 if discrete else 1))
    if not fast or (discrete and not tail_bound(body, variable, head.end + 2000) < 2**-100):
        with suppress(CannotEvaluate):
            return _by_expansion(head, body, variable)
    if not fast and not tail_bound(body, variable, _FAR * head.end).is_finite():
        raise NoBound
    if fast and discrete:
        head.advance_while_large()
    work = current()
    began, factor = work.spent, 2
    while not head.dwarfs(error := tail_bound(body, variable, head.end)):
        before = work.spent
        if not fast and before - began > _SLOW_TAIL_STEPS * (1 if discrete else 4):
            break
        spend(20)
        head.advance(head.end + 3 + head.end // 4 if discrete else head.end * factor)
        # While strides stay cheap, as they do without oscillation, they lengthen.
        if not fast:
            factor = factor * 2 if work.spent - before < _SLOW_TAIL_STEPS // 8 else 2
    return scalars.settle(head.total + disc(error, real=is_real(body)))


def _by_expansion(head: Head, body: Value, variable: int) -> Scalar:
    order = current().goal // 3
    start = max(head.end, 2 * order if variable % 2 else 16)
    last, best = max(_LAST_EXPANSION, 4 * start), None
    while start <= last:
        try:
            # The terms of a sum up to `start` belong to the head.
            first = start + variable % 2
            tail = _tail(Expansions(variable, order, first).of(body), first, bool(variable % 2))
        except CannotEvaluate:
            start *= 4
            continue
        if best is not None and not tail.rad() < best.rad() / 4:
            break
        head.advance(start)
        best = ball(head.total + tail)
        if head.dwarfs(tail.rad() / 16):
            break
        start *= 3
    if best is None:
        raise NoBound
    return scalars.settle(acb(best.real) if is_real(body) else best)


def _diverges(piece: Piece) -> bool:
    """Whether the first term of the piece has no sum or integral, unless it is zero."""
    growth = sign(piece.rate)
    if growth is None or (not is_zero(piece.rate) and ball(piece.rate).contains(0)):
        raise NoBound
    return growth > 0 or (growth == 0 and bool(piece.power >= (-1 if is_zero(piece.rate) else 0)))


def leading_terms(pieces: list[Piece], diverges: Callable[[Piece], bool], what: str) -> list[Piece]:
    """The pieces without divergent terms, which must be zero if the formula is defined."""
    kept = [piece.without_noise(diverges) for piece in pieces]
    current().assumed_defined |= any(a is not b for a, b in zip(kept, pieces, strict=True))
    divergent = [piece for piece in kept if diverges(piece)]
    if not divergent:
        return kept
    # Terms of different rates or powers cannot cancel.
    distinct = len(divergent) == 1 or not any(type(p.rate) is acb for p in divergent)
    if distinct and not any(piece.series[0].contains(0) for piece in divergent):
        raise Undefined(what)
    raise NoBound


def _tail(pieces: list[Piece], start: int, discrete: bool) -> acb:
    total, x = acb(0), arb(start)
    what = f"{'a sum' if discrete else 'an integral'} diverges"
    for piece in leading_terms(pieces, _diverges, what):
        row = [piece.series[k] for k in range(piece.order)]
        total += _integral_of_powers(piece.rate, piece.power, row, start)
        if discrete:
            total += _euler_maclaurin(piece.rate, piece.power, row, start)
        decay = scalars.real_part(piece.rate)
        rest = Envelope(piece.series[piece.order], piece.power - piece.order, decay)
        total += disc(rest.tail(x - 1 if discrete else x))
    if not total.is_finite():
        raise NoBound
    return total


def _integral_of_powers(rate: Scalar, power: fmpq, row: list[acb], start: int) -> acb:
    """Σ row[k] ∫ x^(power - k) exp(rate·x) dx from `start`."""
    spend(200 + 8 * len(row))
    x, total, part = acb(start), acb(0), acb(0)
    edge = (ball(rate) * x).exp()
    for k, coefficient in enumerate(row):
        s = k - power
        if is_zero(rate):
            part = x ** acb(1 - s) / (s - 1)
        elif k and s > 1:
            part = (x ** acb(1 - s) * edge + ball(rate) * part) / (s - 1)
        else:
            # Arb's series for the exponential integral cancels at moderate arguments.
            with working_precision(3 * current().bits):
                part = x ** acb(1 - s) * (-ball(rate) * x).expint(acb(s))
        total += coefficient * part
    return total


def _euler_maclaurin(rate: Scalar, power: fmpq, row: list[acb], start: int) -> acb:
    """The sum from `start` minus the integral, for exp(rate·x) g(x) with g = Σ row[k] x^(power-k).

    By Poisson's formula this is a sum over m ≠ 0 of integrals with rate + 2πjm. Integrating each
    by parts n times leaves at most Σ |rate + 2πjm|^-n <= 4/3^n times ∫ |exp(rate·x) g^(n)(x)| dx.
    """
    count = current().goal // 3 + max(0, math.ceil(float(power)))
    spend(count * (100 + 2 * len(row)))
    x, turn = acb(start), acb(0, 2) * acb.pi()
    w = ball(rate) / turn
    terms = [c * x ** acb(power - k) for k, c in enumerate(row)]
    total = acb(0)
    for i in range(count):
        if i:
            aliases = acb(i + 1).zeta(1 + w) - (-1) ** i * acb(i + 1).zeta(1 - w)
            weight = aliases / (-turn) ** (i + 1)
        else:
            weight = 0.5 - ((1 - w).digamma() - (1 + w).digamma()) / turn
        total += weight * sum(terms, acb(0))
        terms = [term * ((power - k - i) / start) for k, term in enumerate(terms)]
    remainder = sum((size(term) for term in terms), arb(0)) * start * 4 / arb(3) ** count
    return (total + disc(remainder)) * (ball(rate) * x).exp()
