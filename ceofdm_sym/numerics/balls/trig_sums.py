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
from operator import add, mul, sub

from flint import acb, arb, fmpz

from ceofdm_sym.numerics.balls.fourier import disc
from ceofdm_sym.numerics.balls.landscape import power_of_two
from ceofdm_sym.numerics.balls.powers import turns
from ceofdm_sym.numerics.balls.tones import binary_exponent
from ceofdm_sym.numerics.limits import MAX_SAMPLES


def transform_cost(length: int) -> float:
    """Microseconds for Arb's DFT, roughly. Costs only choose between routes."""
    factors = [int(prime) for prime, _ in fmpz(length).factor()] or [2]
    slowdown = 1 if factors == [2] else 2.5 if max(factors) < 50 else 10
    return 0.22 * slowdown * length * math.log2(2 * length)


@dataclass
class _Circle:
    """The lattice origin + k/count, by folding the orders and one DFT."""

    orders: range
    count: int
    origin: arb

    @property
    def cost(self) -> float:
        return transform_cost(self.count) + 0.7 * len(self.orders) * (not self.origin.is_zero())

    @property
    def step(self) -> arb:
        return 1 / arb(self.count)

    def locate(self, steps: list[float]) -> tuple[list[int], list[int]]:
        nearest = list(map(round, steps))
        return nearest, [k % self.count for k in nearest]

    @cached_property
    def _shifts(self) -> list[acb]:
        return turns(-2 * self.origin, self.orders)

    def sums(self, coefficients: list[acb]) -> list[acb]:
        if not self.origin.is_zero():
            coefficients = list(map(mul, coefficients, self._shifts))
        folded, count = coefficients[: self.count], self.count
        folded += [acb(0)] * (count - len(folded))
        for start in range(count, len(coefficients), count):
            more = coefficients[start : start + count]
            folded[: len(more)] = list(map(add, folded, more))
        zero = -self.orders[0] % count
        sums: list[acb] = acb.dft(folded[zero:] + folded[:zero])
        return sums


@dataclass
class _Chirp:
    """The lattice origin + k·step, by Bluestein's convolution: 2mk = m² + k² - (k - m)²."""

    orders: range
    count: int
    origin: arb
    step: arb

    @property
    def _length(self) -> int:
        return power_of_two(len(self.orders) + self.count)

    @property
    def cost(self) -> float:
        return 3 * transform_cost(self._length)

    def locate(self, steps: list[float]) -> tuple[list[int], list[int]]:
        nearest = [min(max(round(x), 0), self.count - 1) for x in steps]
        return nearest, nearest

    @cached_property
    def _chirps(self) -> tuple[list[acb], list[acb], list[acb]]:
        before = [acb(-2 * m * self.origin - m * m * self.step).exp_pi_i() for m in self.orders]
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
            origin, step, scale = lattice.origin, lattice.step, 1 / lattice.step
            steps = [(point - origin) * scale for point in points]
            # The nearest k of each point, and where the lattice's sums hold it.
            nearest, places = lattice.locate(list(map(float, steps)))
            offsets = list(map(sub, steps, nearest))
            farthest = step * max(map(arb.abs_upper, offsets))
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
                self.terms, self._remainder, self._offsets = terms, remainder, offsets

    def __call__(self, coefficients: list[acb], norm: arb) -> list[acb]:
        """The sum at each point, given a bound on Σ |p_m|."""
        totals = list(map(self._lattice.sums(coefficients).__getitem__, self._places))
        if not self._remainder.is_zero():
            error = disc(self._remainder * norm)
            totals = [total + error for total in totals]
        if self.terms > 1:
            powers = [arb(1)] * len(totals)
            angle = acb(0, -2) * arb.pi() * self._lattice.step
            rates = [angle * m for m in self._orders]
            for n in range(1, self.terms):
                coefficients = list(map(mul, coefficients, rates))
                on_lattice = self._lattice.sums(coefficients)
                for i, (index, offset) in enumerate(zip(self._places, self._offsets, strict=True)):
                    powers[i] *= offset / n
                    totals[i] += on_lattice[index] * powers[i]
        return totals


def _lattices(orders: range, points: Sequence[arb]) -> Iterator[_Circle | _Chirp]:
    """Lattices that may fit the points, and last one that is fine enough for any."""
    doubles = list(map(float, points))
    gaps = [gap for a, b in pairwise(sorted(doubles)) if (gap := b - a) > 0]
    first, last = (points[doubles.index(end(doubles))] for end in (min, max))
    span = last - first
    if gaps and (steps := round(min(float(span) / min(gaps), 1e9))) < 4 * len(points):
        steps = max(steps, 1)
        count = Fraction(float(span / steps)).limit_denominator(MAX_SAMPLES).denominator
        is_aligned = (first * count).contains_integer()
        yield _Circle(orders, count, arb(0) if is_aligned else first.mid())
        yield _Chirp(orders, steps + 1, first, span / steps)
    yield _Circle(orders, power_of_two(2 * max(-orders[0], orders[-1])), arb(0))
