"""Asymptotic expansions Σ exp(λx) x^p h(1/x) for large x, where each h is a Taylor model."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, reduce

from flint import acb, acb_poly, arb, fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.bessel import bessel_j_of_balls
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, PI, ZERO, J, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import (
    CannotEvaluate,
    NoBound,
    Undefined,
    current,
    estimating,
    spend,
)
from ceofdm_sym.evaluate.numbers.scalars import is_zero, sign
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.derivative import differentiate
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
    depends,
    fresh,
    is_real,
    plus,
    subterms,
    symbol,
)

_MAX_PIECES = 64
_MAX_DERIVATIVES = 4


@dataclass(frozen=True)
class Piece:
    """exp(rate·x) x^power (c_0 + c_1/x + … + c_order/x^order).

    The last coefficient also holds the remainder: for each x in range, some number of its ball
    makes the expansion exact. In a limit, where there is no range, it is right up to o(1).
    """

    rate: Scalar
    power: fmpq
    series: acb_poly
    order: int

    def shortened(self) -> Piece:
        """Without the first coefficient."""
        return Piece(self.rate, self.power - 1, self.series.right_shift(1), self.order - 1)

    def without_noise(self, needless: Callable[[Piece], bool]) -> Piece:
        """Without the leading coefficients that are `needless`, and zero up to rounding."""
        piece, noise = self, current().tolerance.sqrt()
        while piece.order and needless(piece):
            if not (piece.series[0].contains(0) and piece.series[0].rad() < noise):
                break
            piece = piece.shortened()
        return piece


class Expansions:
    """Expansions that hold for all x >= start, or as x tends to infinity if there is no start."""

    def __init__(self, variable: int, order: int, start: int | None = None) -> None:
        self._variable, self._order, self._start = variable, order, start
        self._reach = acb(0) if start is None else acb(arb(0).union(1 / arb(start)))
        self._done: dict[scalars.Identity, list[Piece]] = {}

    def of(self, term: Value) -> list[Piece]:
        if not isinstance(term, Term):
            return [] if is_zero(term) else [self._piece([term])]
        name = scalars.Identity(term)
        if name not in self._done:
            self._done[name] = self._rule(f.as_switch(term))
        return self._done[name]

    def _piece(self, row: Iterable[Scalar], power: fmpq = ZERO, rate: Scalar = ZERO) -> Piece:
        return self._cut(rate, power, acb_poly([ball(c) for c in row]), self._order)

    def _cut(self, rate: Scalar, power: fmpq, series: acb_poly, order: int) -> Piece:
        spend(10 + series.length() * (2 + order // 12))
        if series.length() > order + 1:
            rest = acb_poly([series.right_shift(order)(self._reach)])
            series = series.truncate(order) + rest.left_shift(order)
        return Piece(rate, power, series, order)

    def _sum(self, pieces: Iterable[Piece]) -> list[Piece]:
        groups: dict[Hashable, Piece] = {}
        for piece in pieces:
            piece = replace(piece, rate=self._reduced(piece.rate))
            name = scalars.key(piece.rate), scalars.key(piece.power - piece.power.floor())
            groups[name] = self._add(groups[name], piece) if name in groups else piece
        if len(groups) > _MAX_PIECES:
            raise NoBound
        kept = []
        for piece in groups.values():
            while piece.order and piece.series[0].is_zero():
                piece = piece.shortened()
            if self._start is None or piece.series.length():
                kept.append(piece)
        return kept

    def _reduced(self, rate: Scalar) -> Scalar:
        """On the integers, a rate with an imaginary part in about (-π, π]."""
        turns = float(ball(rate).imag) / math.tau if self._variable % 2 else 0.0
        if not abs(turns) < 1e6 or ball(rate).rad() > 1e-3:
            raise NoBound
        whole = math.ceil(turns - 0.5 - 1e-7)
        return rate - J * PI * 2 * whole if whole else rate

    def _add(self, a: Piece, b: Piece) -> Piece:
        if a.power < b.power:
            a, b = b, a
        shift = int((a.power - b.power).p)
        if shift > 10_000:
            raise NoBound
        total = a.series + b.series.left_shift(shift)
        return self._cut(a.rate, a.power, total, min(a.order, b.order + shift))

    def _multiply(self, left: list[Piece], right: list[Piece]) -> list[Piece]:
        return self._sum(
            self._cut(
                a.rate + b.rate, a.power + b.power, a.series * b.series, min(a.order, b.order)
            )
            for a in left
            for b in right
        )

    def _bounded(self, pieces: list[Piece]) -> Piece:
        """The sum as a plain series in 1/x."""
        total = self._piece([])
        for piece in pieces:
            growth = sign(piece.rate)
            if is_zero(piece.rate) and piece.power.q == 1 and piece.power <= 0:
                total = self._add(total, piece)
            elif self._start is None and growth == 0 and piece.power < 0:
                order = min(total.order, int((-piece.power).ceil()) - 1)
                total = self._cut(ZERO, ZERO, total.series, order)
            elif self._start is not None or growth != -1:
                raise NoBound
        return total

    def _single(self, pieces: list[Piece]) -> Piece:
        """The sum as one piece that keeps away from zero."""
        if not pieces:
            raise NoBound
        top = max(pieces, key=lambda p: (float(ball(p.rate).real), p.power))
        others = [p for p in pieces if p is not top]
        if others:
            scaled = [
                Piece(p.rate - top.rate, p.power - top.power, p.series, p.order) for p in others
            ]
            total = self._bounded([Piece(ZERO, ZERO, top.series, top.order), *scaled])
            top = Piece(top.rate, top.power, total.series, total.order)
        if self._start is None and top.series[0].contains(0) and estimating():
            top = top.without_noise(lambda _: True)
        if top.series(self._reach).contains(0):
            raise NoBound
        return top

    def _compose(self, piece: Piece, coefficient: Callable[[acb, int], acb]) -> Piece:
        """F of the series, given F^(k)(c)/k!, by Taylor's theorem with its remainder."""
        centre, order = piece.series[0], piece.order
        step = piece.series.right_shift(1).left_shift(1)
        total = acb_poly([coefficient(piece.series(self._reach), order)])
        for k in reversed(range(order)):
            total = self._cut(ZERO, ZERO, total * step + coefficient(centre, k), order).series
        if not total(self._reach).is_finite():
            raise NoBound
        return Piece(ZERO, ZERO, total, order)

    def _off_cut(self, term: Value) -> Piece:
        piece = self._single(self.of(term))
        if is_real(term):
            piece = replace(piece, series=acb_poly([c.real for c in piece.series.coeffs()]))
        values = piece.series(self._reach)
        crossing = not (is_real(term) or values.real > 0 or not values.imag.contains(0))
        if crossing or not scalars.is_real(piece.rate):
            raise NoBound
        return piece

    def _raised(self, base: Value, exponent: fmpq) -> list[Piece]:
        piece = self._single(self.of(base)) if exponent.q == 1 else self._off_cut(base)
        choose = [ONE]
        for k in range(piece.order):
            choose.append(choose[-1] * (exponent - k) / (k + 1))

        def coefficient(c: acb, k: int) -> acb:
            return c ** acb(exponent) * (1 / c) ** k * choose[k]

        raised = self._compose(piece, coefficient)
        return self._sum(
            [replace(raised, rate=piece.rate * exponent, power=piece.power * exponent)]
        )

    def _logarithm(self, piece: Piece) -> Piece:
        return self._compose(piece, lambda c, k: -((-1 / c) ** k) / k if k else c.log())

    def _exponential(self, x: Value) -> list[Piece]:
        first, *rest = x.parts if type(x) is Plus else (x,)
        row = first.in_powers_of(self._variable) if type(first) is Poly else [first, ZERO]
        if len(row) > 2:
            raise NoBound
        if isinstance(row[0], Term):
            row[0], rest = ZERO, [first, *rest]
        front = [self._piece([scalars.exp(row[0])], rate=row[1])]
        if not rest:
            return self._sum(front)
        inner = self._bounded(self.of(plus(rest)))
        return self._multiply(front, [self._compose(inner, lambda c, k: c.exp() / arb.fac_ui(k))])

    def _conjugate(self, pieces: list[Piece]) -> list[Piece]:
        return self._sum(
            Piece(
                scalars.conjugate(p.rate),
                p.power,
                acb_poly([c.conjugate() for c in p.series.coeffs()]),
                p.order,
            )
            for p in pieces
        )

    def _real_part(self, pieces: list[Piece]) -> list[Piece]:
        return self._multiply(self._sum(pieces + self._conjugate(pieces)), self.of(HALF))

    def _sign(self, test: Value) -> int:
        piece = self._single(self.of(test))
        side = sign(piece.series(self._reach))
        if not side or not scalars.is_real(piece.rate):
            raise NoBound
        return side

    def _rule(self, term: Term) -> list[Piece]:
        parts = term.parts
        if type(term) is Poly:
            row = term.in_powers_of(self._variable)
            return [self._piece(reversed(row), fmpq(len(row) - 1))]
        if type(term) is Plus:
            return self._sum(piece for part in parts for piece in self.of(part))
        if type(term) is Times:
            return reduce(self._multiply, map(self.of, parts))
        if type(term) is Pow and 0 < term.exponent <= _MAX_PIECES:
            return reduce(self._multiply, [self.of(parts[0])] * term.exponent)
        if type(term) is Pow:
            return self._raised(parts[0], fmpq(term.exponent))
        if type(term) is Switch:
            return self.of(f.needed(parts[2 + self._sign(parts[0])]))
        found = self._function(term) if type(term) is Apply else None
        if found is None and self._start is not None:
            raise NoBound
        return self._in_a_limit(term) if found is None else found

    def _function(self, term: Apply) -> list[Piece] | None:
        x = term.parts[0]
        match term.name:
            case "exp":
                return self._exponential(x)
            case "cos":
                return self.of((f.exp(J * x) + f.exp(-J * x)) * HALF)
            case "sin":
                return self.of((f.exp(-J * x) - f.exp(J * x)) * (J * HALF))
            case "sinc":
                value = f.divide(f.sin(x), x)
                for k in range(1, term.extra + 1):
                    value = f.divide(f.sin(x + PI * fmpq(k, 2)) - value * k, x)
                return self.of(value)
            case "pow" if type(term.parts[1]) is fmpq:
                return self._raised(x, term.parts[1])
            case "pow":
                return self.of(f.exp(term.parts[1] * f.log(x)))
            case "log":
                piece = self._off_cut(x)
                if piece.power:
                    raise NoBound
                return self._sum(
                    [self._logarithm(piece), *self.of(symbol(self._variable) * piece.rate)]
                )
            case "arg":
                return self._real_part(
                    self._multiply([self._logarithm(self._off_cut(x))], self.of(-J))
                )
            case "conj":
                return self._conjugate(self.of(x))
            case "re" | "must_be_real":
                return self._real_part(self.of(x))
            case "abs2":
                return self._multiply(self.of(x), self._conjugate(self.of(x)))
            case "abs":
                return self._raised(Apply("abs2", (x,)), HALF)
            case "floor":
                return self._floor(x)
            case "besselj" if type(x) is fmpq and type(term.parts[1]) is Poly:
                return self._hankel(x, term.parts[1])
            case "besselj" if scalars.is_integer(x) and self._start is not None:
                return self._bessel(int(x.p), self._bounded(self.of(term.parts[1])))
        return None

    def _bessel(self, order: int, argument: Piece) -> list[Piece]:
        centre = argument.series[0]
        at_centre = cache(lambda n: bessel_j_of_balls(acb(n), centre, analytic=False))

        def coefficient(c: acb, k: int) -> acb:
            """By 2J_n' = J_(n-1) - J_(n+1); the remainder, by Bessel's integral."""
            if k == argument.order:
                return scalars.disc(abs(c.imag).upper().exp() / arb.fac_ui(k))
            terms = (
                (-1) ** r * math.comb(k, r) * at_centre(order - k + 2 * r) for r in range(k + 1)
            )
            return sum(terms, acb(0)) / (2**k * math.factorial(k))

        return self._sum([self._compose(argument, coefficient)])

    def _floor(self, x: Value) -> list[Piece]:
        values = self._bounded(self.of(x)).series(self._reach)
        nearest = scalars.floor(acb(values.real.mid()) + HALF)
        if type(nearest) is not fmpq or not abs(values - nearest) < 1:
            raise NoBound
        return self.of(nearest if self._sign(x - nearest) > 0 else nearest - 1)

    def _hankel(self, order: fmpq, x: Poly) -> list[Piece]:
        """Hankel's expansion of J, whose error is below the first terms left out (DLMF 10.17)."""
        row, count = x.in_powers_of(self._variable), self._order
        if len(row) != 2 or not x.real or sign(row[1]) != 1 or not is_zero(row[0]):
            raise NoBound
        if count < max(abs(order) + 2, 4):
            raise NoBound
        slope, terms = ball(row[1]), [acb(1)]
        for k in range(1, count + 2):
            terms.append(
                terms[-1] * acb(0, 1) * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k * slope)
            )
        error = scalars.disc(abs(terms[count]) + abs(terms[count + 1] * self._reach))
        scale = scalars.exp(-J * PI * (order / 2 + fmpq(1, 4))) * (2 / (acb.pi() * slope)).sqrt()
        outgoing = self._piece([c * scale for c in [*terms[:count], error]], -HALF, J * row[1])
        return self._real_part([outgoing])

    def _in_a_limit(self, term: Term) -> list[Piece]:
        x = self._variable
        for part in map(f.as_switch, subterms(term, x)):
            if type(part) is Switch and part.parts[0].free == {x}:
                return self.of(f.take_branch(term, x, part.parts[0], self._sign(part.parts[0])))
        if type(term) is Binder and not depends(term.parts[2], x) and term.kind in _SERIES:
            ends = [self._end(end, side) for end, side in zip(term.parts, (-1, 1), strict=False)]
            # Partial sums that diverge may still have a place in a limit.
            with suppress(Undefined):
                if None not in ends:
                    whole = term.build(term.variable, *ends, term.parts[2])
                    return [Piece(ZERO, ZERO, acb_poly([ball(whole)]), 0)]
        return self._by_derivatives(term)

    def _end(self, end: Value, outwards: int) -> Value | None:
        if not depends(end, self._variable):
            return end
        return outwards * math.inf if type(end) is Poly and self._sign(end) == outwards else None

    def _by_derivatives(self, term: Term) -> list[Piece]:
        """Taylor's theorem in u = 1/x, with Peano's remainder."""
        u = fresh()

        def in_u(part: Term) -> Value | None:
            if type(part) is Pow and part.exponent < 0 and type(part.parts[0]) is Poly:
                row = part.parts[0].in_powers_of(self._variable)
                if len(row) == 2 and is_zero(row[0]):
                    return f.integer_power(f.divide(symbol(u), row[1]), -part.exponent)
            if type(part) is Poly:
                raise NoBound
            return None

        value, row = f.rewrite(term, self._variable, in_u), []
        try:
            for k in range(min(self._order, _MAX_DERIVATIVES) + 1):
                value = differentiate(value, u, strict=True) * fmpq(1, k) if k else value
                row.append(ball(f.bind(value, u, ZERO)))
        except (Undefined, CannotEvaluate):
            if len(row) < 2:
                raise NoBound from None
        return self._sum([Piece(ZERO, ZERO, acb_poly(row), len(row) - 1)])


_SERIES = ("sum", "integral", "product")
