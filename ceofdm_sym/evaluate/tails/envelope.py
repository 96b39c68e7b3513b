"""Bounds on a term for all large values of its variable."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import reduce

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.bessel import CauchyBound
from ceofdm_sym.evaluate.numbers.exact import ONE, ZERO, J, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, NoBound, spend
from ceofdm_sym.evaluate.numbers.scalars import disc, sign, size
from ceofdm_sym.evaluate.tails.growth import uniform_bound
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Hole,
    Plus,
    Poly,
    Pow,
    Switch,
    Term,
    Times,
    Value,
    factors_of,
    is_real,
    is_whole,
    linear_in,
)

_UNIT = acb(arb(0.5, 0.5))


@dataclass(slots=True)
class Envelope:
    """For every x >= start, the term over x^power exp(rate·x) lies in `factor`. Rates are exact."""

    factor: acb
    power: fmpq = ZERO
    rate: Scalar = ZERO

    def __mul__(self, other: Envelope) -> Envelope:
        rate = self.rate + other.rate
        return _with_rate(self.factor * other.factor, self.power + other.power, rate)

    @property
    def trend(self) -> int:
        """The sign of the growth of x^power exp(rate·x)."""
        growth = sign(self.rate)
        return 1 if growth is None else growth or sign(self.power) or 0

    def values(self, start: arb) -> acb:
        """A ball that holds all the values; not finite if they are unbounded."""
        if self.factor.is_zero() or self.trend == 0:
            return self.factor
        if self.trend > 0:
            return acb("nan")
        rate = ball(self.rate).real
        peak = start if self.power <= 0 else start.max(-self.power / rate)
        return self.factor * _UNIT * (peak**self.power * (rate * peak).exp())

    def ceiling(self, start: arb) -> arb:
        """An upper bound of the real parts; not finite if none is known."""
        falls = self.factor.real < 0 and self.power >= 0 and sign(self.rate) in (0, 1)
        if not falls:
            return self.values(start).real.upper()
        return (self.factor.real * start**self.power * (ball(self.rate).real * start).exp()).upper()

    def tail(self, start: arb) -> arb:
        """A bound of both the integral of |term| from `start`, and its sum after `start`."""
        if self.factor.is_zero():
            return arb(0)
        rate = ball(self.rate).real
        first = size(self.factor) * start**self.power * (rate * start).exp()
        # x^power <= start^power exp(power (x - start)/start) when the power is positive.
        slope = rate + max(self.power, ZERO) / start
        bounds = [first / -slope] if slope < 0 else []
        if self.power < -1 and rate <= 0:
            bounds.append(first * start / (-1 - self.power))
        return min((bound.upper() for bound in bounds), default=arb("inf"))


def _with_rate(factor: acb, power: fmpq, rate: Scalar) -> Envelope:
    if type(rate) is not acb:
        return Envelope(factor, power, rate)
    return Envelope(factor * _UNIT, power, _rounded_up(rate.real))


def _rounded_up(x: arb) -> fmpq:
    if not abs(x) < 2**900:
        raise NoBound
    top = x.upper()
    return top.fmpq() if abs(top) > 2**-900 or top.is_zero() else fmpq(1, 2**899)


class Envelopes:
    """The envelopes of terms in one variable, from a start of 1 or more."""

    def __init__(self, variable: int, start: int) -> None:
        self._variable, self._whole_start, self.start = variable, start, arb(start)
        self._done: dict[scalars.Identity, Envelope] = {}

    def of(self, term: Value) -> Envelope:
        if not isinstance(term, Term):
            return Envelope(ball(term))
        name = scalars.Identity(term)
        if name not in self._done:
            spend(15)
            envelope = self._rule(term)
            if not envelope.factor.is_finite():
                raise NoBound
            self._done[name] = envelope
        return self._done[name]

    def values(self, term: Value) -> acb:
        return self.of(term).values(self.start)

    def _rule(self, term: Term) -> Envelope:
        x = term.parts[0] if term.parts else None
        if type(term) is Poly:
            row = enumerate(term.in_powers_of(self._variable))
            return self._sum([Envelope(ball(c), fmpq(k)) for k, c in row])
        if type(term) is Plus:
            return self._sum([self.of(part) for part in term.parts])
        gammas = [part for part in factors_of(term) if self._factorials(part)]
        if gammas:
            others = (self.of(part) for part in factors_of(term) if not self._factorials(part))
            return reduce(Envelope.__mul__, others, self._by_ratio(gammas))
        if type(term) is Times:
            return reduce(Envelope.__mul__, map(self.of, term.parts))
        if type(term) is Pow:
            return self._raised(self.of(x), fmpq(term.exponent))
        if type(term) is Switch:
            return self._switch(term)
        if type(term) is Apply:
            return self._function(term)
        return self._uniform(term)

    def _uniform(self, term: Term) -> Envelope:
        scale, power = uniform_bound(term)
        return Envelope(disc(scale * 2**power, real=term.real), fmpq(power))

    def _rescaled(self, envelopes: list[Envelope]) -> tuple[list[acb], Envelope]:
        """The factors that the envelopes have on the scale of the largest, and that one."""
        live = [e for e in envelopes if not e.factor.is_zero()] or envelopes
        top = max(live, key=lambda e: (float(ball(e.rate).real), e.power))
        relative = (e * Envelope(acb(1), -top.power, -top.rate) for e in envelopes)
        return [e.values(self.start) for e in relative], top

    def _sum(self, envelopes: list[Envelope]) -> Envelope:
        factors, top = self._rescaled(envelopes)
        return Envelope(sum(factors, acb(0)), top.power, top.rate)

    def _raised(self, base: Envelope, exponent: fmpq) -> Envelope:
        if exponent.q == 1:
            factor = (base.factor if exponent > 0 else 1 / base.factor) ** abs(int(exponent.p))
        elif exponent > 0 and base.factor.contains(0):
            factor = disc(size(base.factor) ** exponent)
        else:
            factor = base.factor ** acb(exponent)
        return Envelope(factor, base.power * exponent, base.rate * exponent)

    def _switch(self, term: Switch) -> Envelope:
        side = sign(self.of(term.parts[0]).factor)
        branches = term.parts[1:] if side is None else (term.parts[2 + side],)
        # A formula with a hole in its tail is undefined, so the hole needs no bound.
        known = [self.of(branch) for branch in branches if type(branch) is not Hole]
        if not known or any(_is_unknown(branch) for branch in branches):
            raise NoBound
        factors, top = self._rescaled(known)
        return Envelope(reduce(acb.union, factors), top.power, top.rate)

    def _function(self, term: Apply) -> Envelope:
        x = term.parts[0]
        match term.name:
            case "exp":
                return self._exponential(x)
            case "sin" | "cos" | "sinc":
                return self._wave(term)
            case "erfc":
                # |erfc z| <= |exp(-z²)| for Re z >= 0, and erfc(-z) = 2 - erfc z.
                bell = self._exponential(-x * x) * Envelope(disc(arb(1), real=term.real))
                is_right = sign(self.of(x).factor) == 1
                return bell if is_right else self._sum([bell, Envelope(_UNIT * 2)])
            case "pow" if type(term.parts[1]) is fmpq:
                return self._raised(self.of(x), term.parts[1])
            case "pow":
                return self._exponential(term.parts[1] * f.log(x))
            case "log":
                return self._logarithm(self.of(x))
            case "arg":
                inner = self.of(x).factor
                return Envelope(
                    disc(arb.pi(), real=True) if inner.contains(0) else acb(inner.arg())
                )
            case "abs" | "abs2" | "re" | "must_be_real" | "conj":
                inner = self.of(x)
                factor = ball(f.rebuild(term, lambda _: inner.factor))
                times = 2 if term.name == "abs2" else 1
                return Envelope(factor, inner.power * times, inner.rate * times)
            case "floor":
                return self._sum([self.of(x), Envelope(-_UNIT)])
            case "member":
                return self._member(term)
            case "binomial" if type(x) is fmpq:
                slope, first = self._index_line(term.parts[1])
                if (first > x) if slope > 0 else (first < 0):
                    return Envelope(acb(0))
            case "besselj" | "gbf" | "table":
                return self._bessel(term)
        raise NoBound

    def _exponential(self, x: Value) -> Envelope:
        growth = f.real_part(x)
        turn = acb(1) if is_real(x) else self.values(f.imaginary_part(x))
        if not is_real(x):
            turn = (turn * acb(0, 1)).exp() if turn.is_finite() else disc(arb(1))
        line = linear_in(growth, self._variable)
        if line is not None:
            return _with_rate(turn * ball(line[0]).exp(), ZERO, line[1])
        inner = self.of(growth)
        if inner.trend <= 0:
            return Envelope(turn * inner.values(self.start).exp())
        top = inner.factor.real.upper()
        linear = inner.power == 1 and sign(inner.rate) == 0
        if linear or (top < 0 and inner.power >= 1 and sign(inner.rate) in (0, 1)):
            rate = top * self.start ** (inner.power - 1)
            return Envelope(turn * _UNIT, ZERO, _rounded_up(rate.max(arb(-(2**800)))))
        if top < 0 and inner.power > 0 and sign(inner.rate) == 0:
            # exp(-c x^p) x^k falls from `start` on if k <= c p start^p.
            depth = -top * self.start**inner.power
            k = _rounded_up((-depth * inner.power / 2).max(arb(-(2**20)))).ceil()
            return Envelope(turn * _UNIT * (-depth).exp() / self.start**k, fmpq(k))
        if top < 0 and sign(inner.rate) == 1 and inner.power >= 0:
            # exp(rx) >= x exp(r·start)/start once r·start >= 1.
            reach = ball(inner.rate).real * self.start
            if reach >= 1:
                rate = (top * reach.min(arb(400)).exp() / self.start).upper()
                return Envelope(turn * _UNIT, ZERO, _rounded_up(rate))
        raise NoBound

    def _wave(self, term: Apply) -> Envelope:
        x = term.parts[0]
        inner = self.of(x)
        values = inner.values(self.start)
        if term.name == "sin" and inner.trend < 0:
            return inner * Envelope(scalars.sinc_of_ball(values, 0))
        if values.is_finite():
            return Envelope(ball(f.rebuild(term, lambda _: values)))
        height = size(self.values(f.imaginary_part(x))).exp()
        if not height.is_finite() and term.name != "sinc":
            waves = [self._exponential(x * turn) * Envelope(disc(arb(0.5))) for turn in (J, -J)]
            return self._sum(waves)
        if term.name == "sinc" and not inner.factor.contains(0):
            # One integration by parts in ½∫ (ju)^k exp(jxu) du.
            edge = Envelope(disc(height * (2 if term.extra else 1), real=term.real))
            return edge * self._raised(inner, -ONE)
        return Envelope(disc(height, real=term.real))

    def _logarithm(self, inner: Envelope) -> Envelope:
        # For x >= start, 0 <= log x <= (log start + n) (x/start)^(1/n).
        n = max(8, self._whole_start.bit_length() // 2)
        slow = _UNIT * (self.start.log() + n) / self.start ** fmpq(1, n)
        parts = [Envelope(slow * inner.power, fmpq(1, n)), Envelope(ball(inner.rate), ONE)]
        return self._sum([Envelope(inner.factor.log()), *parts])

    def _index_line(self, index: Value) -> tuple[int, int]:
        """The slope of an index that runs along a line, and its value at the start."""
        line = linear_in(index, self._variable)
        if line is None or not is_whole(index):
            raise NoBound
        return int(line[1].p), int((line[0] + line[1] * self._whole_start).p)

    def _decaying(self, bound: tuple[arb, arb], slope: int, first: int, real: bool) -> Envelope:
        """The envelope of scale·exp(-rate·|index|), for an index that moves away from 0."""
        scale, rate = bound
        offset = abs(first) - abs(slope) * self._whole_start
        factor = disc(scale * (-rate * offset).exp(), real=real)
        return Envelope(factor, ZERO, _rounded_up(-rate * abs(slope)))

    def _factorials(self, term: Value) -> list[tuple[Value, int]]:
        """The arguments and the powers, if the term is a product of powers of factorials."""
        if type(term) is Pow:
            return [(x, k * term.exponent) for x, k in self._factorials(term.parts[0])]
        if type(term) is Apply and term.name == "factorial":
            return [(term.parts[0], 1)]
        if type(term) is Apply and term.name == "binomial" and isinstance(term.parts[0], Term):
            total, chosen = term.parts
            return [(total, 1), (chosen, -1), (total - chosen, -1)]
        return []

    def _by_ratio(self, factors: list[Term]) -> Envelope:
        """The ratio test: from one index to the next, factorials change by a rational function."""
        ratio, logarithm = Envelope(acb(1)), arb(0)
        for x, power in (pair for factor in factors for pair in self._factorials(factor)):
            slope, first = (0, int(x.p)) if scalars.is_integer(x) else self._index_line(x)
            if not 0 <= slope <= 16 or first < 0:
                raise NoBound
            logarithm += power * arb(first + 1).lgamma()
            for k in range(1, slope + 1):
                ratio *= self._raised(self.of(x + fmpq(k)), fmpq(power))
        rate = _rounded_up(size(ratio.values(self.start)).log())
        return Envelope(_UNIT * (logarithm - rate * self.start).exp(), ZERO, rate)

    def _member(self, term: Apply) -> Envelope:
        sequence = term.extra
        line = linear_in(term.parts[0], self._variable)
        if line is not None and is_whole(term.parts[0]):
            slope, first = self._index_line(term.parts[0])
            if slope * first > 0 and abs(first) >= sequence.reach:
                repeated = (ball(sequence.at(first + slope * k)) for k in range(sequence.period))
                return Envelope(reduce(acb.union, repeated))
        return self._uniform(term)

    def _bessel(self, term: Apply) -> Envelope:
        order, *rest = term.parts
        if not isinstance(order, Term) or any(self.of(x).trend > 0 for x in rest):
            return self._uniform(term)
        slope, first = self._index_line(order)
        if term.name == "table":
            bound = term.extra.bound
        else:
            sizes = [size(self.values(x)) for x in rest]
            bound = CauchyBound(sizes if term.name == "gbf" else [sizes[0] / 2] * 2)
        if slope * first <= 0 or abs(first) > 2**60:
            return self._uniform(term)
        if term.name != "besselj" or not is_real(rest[0]):
            return self._decaying(bound.beyond(first), slope, first, term.real)
        # For real x the generating function is at most exp(|x| sinh s) on the circle.
        x = sizes[0]
        s = arb(math.acosh(max(1.0, abs(first) / max(float(x), 1e-30))))
        return self._decaying(((x * s.sinh()).exp(), s), slope, first, True)


def _is_unknown(branch: Value) -> bool:
    return type(branch) is Hole and isinstance(branch.error, CannotEvaluate)
