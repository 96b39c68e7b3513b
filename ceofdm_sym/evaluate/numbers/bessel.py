"""Bessel functions, and the coefficients of exp(Σ a_l q^l + b_l q^-l) with Cauchy's bound.

This shares nothing with `numerics`, so the audit and the reference values check each other.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import acb, arb

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, ZERO, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined, current, reserve, spend
from ceofdm_sym.evaluate.numbers.scalars import disc, is_integer, is_real, is_zero, settle, size

_LARGEST_ORDER = 10**6
_LARGEST_ARGUMENT = 1e12
_TABLED_FROM, _TABLED_TO, _SINGLE_ORDERS = 60, 10**5, 12


def bessel_j(order: Scalar, x: Scalar) -> Scalar:
    if is_zero(x):
        if is_zero(order):
            return ONE
        if is_integer(order) or scalars.sign(order) == 1:
            return ZERO
        if type(order) is not acb:
            raise Undefined("Bessel's function has a singularity at 0")
    if is_integer(order) and is_real(x) and _TABLED_FROM < size(x) < _TABLED_TO:
        # For a large argument, one table is cheaper than many orders one by one.
        table = table_of((x / 2, -x / 2))
        table.requests += 1
        if table.requests > _SINGLE_ORDERS and abs(order) < size(x) * 2:
            return table.at(int(order.p))
    return settle(bessel_j_of_balls(ball(order), ball(x), analytic=False))


def bessel_j_of_balls(order: acb, x: acb, *, analytic: bool) -> acb:
    if not size(order) < _LARGEST_ORDER:
        raise CannotEvaluate("the order of a Bessel function is too large")
    # The power series takes about |x| terms, until the asymptotic series takes over.
    terms = min(float(size(x)), float(size(order)) ** 2 + current().bits)
    spend(25 + int(terms / 2 + terms**2 / 3000))
    if order.is_exact() and order.contains_integer():
        # By Bessel's integral, |J_n'(x)| <= exp|Im x|. Arb's own bound is poor on a wide ball.
        if x.rad() > 2**-30 or size(x) > 8:
            change = x.rad() * abs(x.imag).upper().exp()
            return x.mid().bessel_j(order) + disc(change, real=is_real(x))
    elif analytic and not (x.real > 0 or not x.imag.contains(0)):
        return acb("nan")
    return x.bessel_j(order)


class CauchyBound:
    """On the circle |q| = e^s, Cauchy's estimate is |C_m| <= exp(growth(s) - ms), for any real s.

    `sizes` bound |a_1|, |b_1|, |a_2|, |b_2|, and so on. The s are chosen in floating point, which
    costs only tightness.
    """

    def __init__(self, sizes: Sequence[arb]) -> None:
        if not all(c < _LARGEST_ARGUMENT for c in sizes):
            raise CannotEvaluate("the argument of a Bessel function is too large")
        powers = [(1 + i // 2) * (-1) ** i for i in range(len(sizes))]
        self._terms = [(k, c) for k, c in zip(powers, sizes, strict=True) if c != 0]
        self._rough = [(k, float(c)) for k, c in self._terms]

    def rough(self, order: int) -> tuple[float, float]:
        """About the best logarithm of the bound at this order, and the s that gives it."""
        spend(8 * len(self._rough))
        longest = max((abs(k) for k, _ in self._rough), default=1)
        best, s = (math.inf, 0.0), math.copysign(min(16.0, 500 / longest), order)
        while abs(s) > 1e-4 / longest:
            value = sum(c * math.exp(k * s) for k, c in self._rough) - order * s
            if value > best[0]:
                break
            best, s = (value, s), s * 0.8
        return best

    def beyond(self, order: int) -> tuple[arb, arb]:
        """(K, s) such that |C_m| <= K exp(-s|m|) for m of this order's sign; tight near it."""
        s = arb(self.rough(order)[1])
        return sum((c * (k * s).exp() for k, c in self._terms), arb(0)).exp(), abs(s)

    def on_unit_circle(self) -> arb:
        return sum((c for _, c in self._terms), arb(0)).exp()

    def tail(self, order: int) -> arb:
        """A bound of Σ |C_m| from this order outwards."""
        scale, rate = self.beyond(order)
        return scale * (-rate * abs(order)).exp() / (1 - (-rate).exp())


class Table:
    """All the coefficients, by the trapezoid rule on |q| = 1, with aliasing bounded."""

    def __init__(self, coefficients: Sequence[Scalar]) -> None:
        self.bound = CauchyBound([size(c) for c in coefficients])
        self._coefficients = coefficients
        self._values: list[acb] = []
        self.requests = 0
        self._spacing = math.gcd(
            *(1 + i // 2 for i, c in enumerate(coefficients) if not is_zero(c))
        )
        self._is_real = all(map(is_real, coefficients))

    def at(self, order: int) -> Scalar:
        if not self._spacing:
            return ZERO if order else ONE
        if order % self._spacing:
            return ZERO
        if not self._values:
            self._values = self._transform()
        if 2 * abs(order) < len(self._values):
            value = self._values[order]
        else:
            value = disc(self.bound.tail(max(-(2**60), min(order, 2**60))))
        return settle(acb(value.real) if self._is_real else value)

    def _transform(self) -> list[acb]:
        half, wanted = 1 << len(self._coefficients).bit_length(), -current().bits * math.log(2)
        while max(self.bound.rough(half)[0], self.bound.rough(-half)[0]) > wanted:
            half *= 2
            reserve(24 * half)
        spend(24 * half)
        exponent = [acb(0)] * (2 * half)
        for i, c in enumerate(self._coefficients):
            exponent[(1 + i // 2) * (-1) ** i] = ball(c)
        aliasing = disc(self.bound.tail(half) + self.bound.tail(-half))
        samples = [value.exp() for value in acb.dft(exponent)]
        return [value + aliasing for value in acb.dft(samples, True)]


def table_of(coefficients: Sequence[Scalar]) -> Table:
    """The table for a_1, b_1, a_2, b_2, …, made once for each evaluation."""
    spend(8 * len(coefficients))
    halves = (part for c in coefficients for part in (ball(c).real, ball(c).imag))
    name = tuple((part.mid().man_exp(), part.rad().man_exp()) for part in halves)
    tables: dict[object, Table] = current().tables
    if name not in tables:
        if len(tables) > 64:
            tables.clear()
        tables[name] = Table(coefficients)
    return tables[name]
