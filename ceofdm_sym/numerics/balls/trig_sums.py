"""Σ p_m e^{-j2πmu} at many points u.

A transform gives the sum on an even lattice. Points that are off it are reached by Taylor's
series, whose derivatives are further transforms: none for even points, a few for the floats of
`numpy.linspace`, and a few dozen for scattered points.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from flint import acb, arb, fmpz

from ceofdm_sym.numerics.balls.fourier import disc
from ceofdm_sym.numerics.balls.landscape import power_of_two
from ceofdm_sym.numerics.balls.tones import binary_exponent
from ceofdm_sym.numerics.limits import MAX_SAMPLES


def transform_cost(length: int) -> float:
    """Microseconds for Arb's DFT, roughly. Costs only choose between routes."""
    factors = [int(prime) for prime, _ in fmpz(length).factor()] or [2]
    slowdown = 1 if factors == [2] else 2.5 if max(factors) < 50 else 10
    return 0.22 * slowdown * length * math.log2(2 * length)


@dataclass
class _Circle:
    """The lattice k/count, by folding the orders and one DFT."""

    orders: range
    count: int

    @property
    def cost(self) -> float:
        return transform_cost(self.count)

    def locate(self, point: arb) -> tuple[int, arb]:
        index = round(float(point) * self.count)
        return index % self.count, point - arb(index) / self.count

    def sums(self, coefficients: list[acb]) -> list[acb]:
        first, count = self.orders[0], self.count
        folded = [sum(coefficients[(k - first) % count :: count], acb(0)) for k in range(count)]
        sums: list[acb] = acb.dft(folded)
        return sums


@dataclass
class _Chirp:
    """The lattice start + k·step, by Bluestein's convolution: 2mk = m² + k² - (k - m)²."""

    orders: range
    count: int
    start: arb
    step: arb

    @property
    def _length(self) -> int:
        return power_of_two(len(self.orders) + self.count)

    @property
    def cost(self) -> float:
        return 3 * transform_cost(self._length)

    def locate(self, point: arb) -> tuple[int, arb]:
        index = min(max(round(float((point - self.start) / self.step)), 0), self.count - 1)
        return index, point - self.start - index * self.step

    @cached_property
    def _chirps(self) -> tuple[list[acb], list[acb], list[acb]]:
        before = [acb(-2 * m * self.start - m * m * self.step).exp_pi_i() for m in self.orders]
        lags = range(-self.orders[-1], self._length - self.orders[-1])
        kernel = acb.dft([acb(lag * lag * self.step).exp_pi_i() for lag in lags])
        return before, kernel, [acb(-k * k * self.step).exp_pi_i() for k in range(self.count)]

    def sums(self, coefficients: list[acb]) -> list[acb]:
        before, kernel, after = self._chirps
        padded = [p * c for p, c in zip(coefficients, before, strict=True)]
        padded += [acb(0)] * (self._length - len(padded))
        spectrum = [a * b for a, b in zip(acb.dft(padded), kernel, strict=True)]
        convolved = acb.dft(spectrum, inverse=True)[len(coefficients) - 1 :]
        return [a * b for a, b in zip(convolved, after, strict=False)]


class TrigSums:
    """Sums over fixed orders at fixed points in [-1, 1], to about 2^-bits of Σ |p_m|."""

    def __init__(self, orders: range, points: Sequence[arb], bits: int) -> None:
        self._orders = orders
        self.cost = math.inf
        for lattice in _lattices(orders, points):
            if lattice.cost >= self.cost:
                continue
            places = [lattice.locate(point) for point in points]
            farthest = max(offset.abs_upper() for _, offset in places)
            angle = 2 * arb.pi() * max(-orders[0], orders[-1]) * farthest
            if not angle < 2:
                continue
            # |e^{jx} - its Taylor polynomial of n terms| ≤ |x|^n/n! for real x.
            terms, remainder = 1, angle
            while not remainder.is_zero() and binary_exponent(remainder) > -bits:
                terms += 1
                remainder *= angle / terms
            cost = terms * (lattice.cost + 0.7 * len(orders) + len(points))
            if cost < self.cost:
                self.cost, self._lattice, self._places = cost, lattice, places
                self._terms, self._remainder = terms, remainder

    def __call__(self, coefficients: list[acb], norm: arb) -> list[acb]:
        """The sum at each point, given a bound on Σ |p_m|."""
        error = disc(self._remainder * norm)
        on_lattice = self._lattice.sums(coefficients)
        totals = [on_lattice[index] + error for index, _ in self._places]
        if self._terms > 1:
            powers = [arb(1)] * len(totals)
            rates = [acb(0, -2 * m) * arb.pi() for m in self._orders]
            for n in range(1, self._terms):
                coefficients = [p * rate for p, rate in zip(coefficients, rates, strict=True)]
                on_lattice = self._lattice.sums(coefficients)
                for i, (index, offset) in enumerate(self._places):
                    powers[i] *= offset / n
                    totals[i] += on_lattice[index] * powers[i]
        return totals


def _lattices(orders: range, points: Sequence[arb]) -> Iterator[_Circle | _Chirp]:
    """Lattices that may fit the points, and last one that is fine enough for any."""
    ascending = sorted(points, key=float)
    gaps = [gap for a, b in pairwise(map(float, ascending)) if (gap := b - a) > 0]
    span = ascending[-1] - ascending[0]
    if gaps and (steps := round(min(float(span) / min(gaps), 1e9))) < 4 * len(points):
        steps = max(steps, 1)
        origin, step = (
            Fraction(float(x)).limit_denominator(MAX_SAMPLES) for x in (ascending[0], span / steps)
        )
        if (count := math.lcm(origin.denominator, step.denominator)) <= MAX_SAMPLES:
            yield _Circle(orders, count)
        yield _Chirp(orders, steps + 1, ascending[0], span / steps)
    yield _Circle(orders, power_of_two(2 * max(-orders[0], orders[-1])))
