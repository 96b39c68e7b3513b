"""Exact values for the declared symbols."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from flint import fmpq

from ceofdm_sym.evaluate.numbers.exact import Scalar, parts_of
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration

Index = int | tuple[int, int]

# The variables of the formulas that give a function. No document can spell them.
ARGUMENT, MEMBER = n.Variable("#argument"), n.Variable("#member")

_LONGEST_RUN_OF_ZEROS = 8


@dataclass(frozen=True)
class SequenceValue:
    """Member k is `members[k]` if that is listed, else `cycle[k % len(cycle)]`.

    With two indices, a cycle of square length is a square tile, and any other runs along their
    sum. If `index` names a variable, the cycle is of formulas in it, and nothing is listed.
    """

    cycle: tuple[n.Expr, ...]
    members: Mapping[Index, n.Expr] = field(default_factory=dict)
    index: str | None = None

    def at(self, k: Index) -> n.Expr:
        return self.members[k] if k in self.members else self.cycle[self.place(k)]

    def place(self, k: Index) -> int:
        """Where in the cycle a member that is not listed is found."""
        if isinstance(k, int):
            return k % len(self.cycle)
        side = self.period(two_indices=True)
        return sum(k) % side if side == len(self.cycle) else k[0] % side * side + k[1] % side

    def period(self, *, two_indices: bool) -> int:
        side = math.isqrt(len(self.cycle))
        return side if two_indices and side**2 == len(self.cycle) else len(self.cycle)

    @property
    def reach(self) -> int:
        """Every index of a listed member is smaller than this in size."""
        return max((size_of(k) + 1 for k in self.members), default=0)


@dataclass(frozen=True)
class FunctionValue:
    """Formulas in `ARGUMENT`. Member k of a family is `cycle[k % len(cycle)]`, at `MEMBER` = k."""

    cycle: tuple[n.Expr, ...]


@dataclass(frozen=True)
class Point:
    """A value may be a formula in the other symbols of the point.

    A function is found by its name, and by whether it is a family.
    """

    values: Mapping[str, n.Expr] = field(default_factory=dict)
    sequences: Mapping[str, SequenceValue] = field(default_factory=dict)
    functions: Mapping[tuple[str, bool], FunctionValue] = field(default_factory=dict)

    def with_value(self, name: str, value: n.Expr) -> Point:
        return Point({**self.values, name: value}, self.sequences, self.functions)

    def with_sequence(self, name: str, value: SequenceValue) -> Point:
        return Point(self.values, {**self.sequences, name: value}, self.functions)

    def with_function(self, d: Declaration, *cycle: n.Expr) -> Point:
        functions = {**self.functions, (d.name, d.sequence): FunctionValue(cycle)}
        return Point(self.values, self.sequences, functions)

    def of(self, d: Declaration) -> n.Expr | SequenceValue | FunctionValue:
        if d.function:
            return self.functions[d.name, d.sequence]
        return self.sequences[d.name] if d.sequence else self.values[d.name]


def size_of(k: Index) -> int:
    return abs(k) if isinstance(k, int) else max(map(abs, k))


def as_fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def as_tree(x: Scalar) -> n.Expr:
    """An exact scalar as a formula, in the shape that a person would write."""
    if type(x) is fmpq:
        return _rational(as_fraction(x))
    terms: list[n.Expr] = []
    ordered = sorted(parts_of(x).items(), key=lambda part: (part[0][1] < 0, part[0]))
    for (power, radicand), c in ordered:
        above: list[n.Expr] = [n.number(abs(int(c.p)))] if abs(c.p) != 1 else []
        below: list[n.Expr] = [n.number(int(c.q))] if c.q != 1 else []
        if abs(radicand) != 1:
            above.append(n.Call("sqrt", (n.number(abs(radicand)),)))
        if power:
            pi = n.Constant("pi")
            (above if power > 0 else below).append(
                pi if abs(power) == 1 else n.Power(pi, n.number(abs(power)))
            )
        if radicand < 0:
            above.append(n.Constant("j"))
        term = n.Divide(_product(above), _product(below)) if below else _product(above)
        terms.append(n.Negate(term) if c < 0 else term)
    return terms[0] if len(terms) == 1 else n.Add(tuple(terms))


def _rational(x: Fraction) -> n.Expr:
    """A long run of zeros is written as a power of ten."""
    exponent = 0
    while x and x.numerator % 10 == 0:
        x, exponent = x / 10, exponent + 1
    while x.denominator % 10 == 0:
        x, exponent = x * 10, exponent - 1
    if abs(exponent) < _LONGEST_RUN_OF_ZEROS:
        return n.Number(x * Fraction(10) ** exponent if exponent else x)
    scale = n.Power(n.number(10), n.number(exponent))
    return scale if x == 1 else n.Multiply((n.Number(x), scale))


def _product(factors: list[n.Expr]) -> n.Expr:
    return n.Multiply(tuple(factors)) if len(factors) > 1 else (*factors, n.number(1))[0]
