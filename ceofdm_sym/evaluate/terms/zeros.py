"""Where an integrand has kinks, jumps or singularities, as exact points."""

from __future__ import annotations

import math
from itertools import pairwise

from flint import fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, PI, ZERO, J, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined, spend
from ceofdm_sym.evaluate.numbers.scalars import is_zero, sign
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Poly,
    Pow,
    Term,
    Times,
    Value,
    linear_in,
    subterms,
)

_MAX_POINTS = 600


class Range:
    """An open interval with real ends in order. Its methods give None where they are not sure."""

    def __init__(self, variable: int, lower: Scalar, upper: Scalar) -> None:
        self.variable, self.lower, self.upper = variable, lower, upper

    def crossings(self, x: Value, step: Scalar, offset: Scalar = ZERO) -> list[Scalar] | None:
        """Where a linear x is offset + k·step for an integer k."""
        line = linear_in(x, self.variable)
        if line is None or not x.real:
            return None
        start, slope = line
        ends = [float(ball((start + slope * e - offset) / step).real) for e in self.ends]
        if not (abs(ends[1] - ends[0]) < _MAX_POINTS and abs(ends[0]) < 1e12) or not sign(slope):
            return None
        ks = range(math.floor(min(ends)) - 1, math.ceil(max(ends)) + 2)
        return self.inside([(offset + step * k - start) / slope for k in ks])

    @property
    def ends(self) -> tuple[Scalar, Scalar]:
        return self.lower, self.upper

    def inside(self, points: list[Scalar]) -> list[Scalar] | None:
        """The distinct points within the range, in order."""
        spend(20 * len(points))
        sides = [(sign(x - self.lower), sign(self.upper - x)) for x in points]
        if any(None in pair for pair in sides):
            return None
        kept = {scalars.key(x): x for x, s in zip(points, sides, strict=True) if s == (1, 1)}
        ordered = sorted(kept.values(), key=lambda x: ball(x).real.mid())
        in_order = all(sign(b - a) == 1 for a, b in pairwise(ordered))
        return ordered if in_order else None

    def zeros(self, x: Value) -> list[Scalar] | None:
        """All the zeros of something real and continuous."""
        if not isinstance(x, Term):
            return None if ball(x).contains(0) else []
        if not x.real:
            return None
        if type(x) is Poly:
            return self._roots(x.in_powers_of(self.variable))
        if type(x) is Times or (type(x) is Pow and x.exponent > 0):
            found = [self.zeros(part) for part in x.parts]
            return None if None in found else self.inside([z for zs in found for z in zs or ()])
        match x.name if type(x) is Apply else None:
            case "exp":
                return []
            case "sin" | "cos" as name:
                return self.crossings(x.parts[0], PI, ZERO if name == "sin" else PI * HALF)
            case "sinc" if type(x) is Apply and not x.extra:
                return self.crossings(x.parts[0], PI)
        return None

    def _roots(self, row: list[Scalar]) -> list[Scalar] | None:
        roots = [ZERO] if is_zero(row[0]) else []
        while is_zero(row[0]):
            row = row[1:]
        if len(row) > 3 or not sign(row[-1]):
            return None
        if len(row) == 2:
            roots.append(-row[0] / row[1])
        elif len(row) == 3:
            discriminant = row[1] * row[1] - 4 * row[0] * row[2]
            if sign(discriminant) is None:
                return None
            if sign(discriminant) != -1:
                root = scalars.power(discriminant, HALF)
                roots += [(side * root - row[1]) / (2 * row[2]) for side in (1, -1)]
        return self.inside(roots)

    def singular_points(self, body: Value) -> list[Scalar]:
        """Some zeros of the denominators and of the arguments of roots and logarithms."""
        points: list[Scalar] = []
        for term in subterms(body, self.variable):
            divides = type(term) is Pow and term.exponent < 0
            branches = type(term) is Apply and term.name in ("log", "pow", "arg")
            x = term.parts[0] if divides or branches else None
            if isinstance(x, Term) and x.free == {self.variable}:
                x = x.parts[0] if type(x) is Apply and x.name in ("abs", "abs2") else x
                known = self.zeros(x)
                points += self._guessed_zeros(x) if known is None else known
        return self.inside(points) or []

    def _guessed_zeros(self, x: Term) -> list[Scalar]:
        guesses = self.inside([ZERO, ONE, -ONE]) or []
        for term in subterms(x, self.variable):
            if type(term) is Apply and term.name in ("sin", "cos", "exp"):
                angle = term.parts[0] * (J if term.name == "exp" else ONE)
                if angle.free == {self.variable}:
                    guesses += self.crossings(angle, PI * fmpq(1, 2)) or []
        return [guess for guess in guesses if self._is_zero_at(x, guess)]

    def _is_zero_at(self, x: Term, point: Scalar) -> bool:
        try:
            return is_zero(f.bind(x, self.variable, point))
        except (Undefined, CannotEvaluate):
            return False
