"""The places of a point that can be changed, and the values at which a formula is special there."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import acb, fmpq, fmpq_poly

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, PI, ZERO, J, Scalar
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined
from ceofdm_sym.evaluate.point import Index, Point, as_tree
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Plus,
    Poly,
    Pow,
    Switch,
    Term,
    Times,
    Value,
    fresh,
    plus,
    subterms,
    symbol,
    times,
)
from ceofdm_sym.evaluate.tree import Evaluator
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration

UNKNOWN = n.Variable("#unknown")
_MAX_DEPTH = 4


@dataclass(frozen=True)
class Cell:
    """A symbol, or the member of a sequence at an index, with those that repeat it."""

    declaration: Declaration
    index: Index = 0

    @property
    def label(self) -> n.Expr:
        name, k = self.declaration.name, self.index
        if not self.declaration.sequence:
            return n.Variable(name)
        return n.Element(name, n.number(k) if isinstance(k, int) else n.Pair(*map(n.number, k)))

    def get(self, point: Point) -> n.Expr:
        name = self.declaration.name
        return (
            point.sequences[name].at(self.index)
            if self.declaration.sequence
            else point.values[name]
        )

    def value(self, point: Point) -> Scalar:
        return Evaluator(point).value(self.get(point), {})

    def put(self, point: Point, value: Scalar) -> Point:
        return self.put_tree(point, as_tree(value))

    def put_tree(self, point: Point, tree: n.Expr) -> Point:
        name = self.declaration.name
        if not self.declaration.sequence:
            return point.with_value(name, tree)
        old = point.sequences[name]
        if old.members:
            return point.with_sequence(
                name, replace(old, members={**old.members, self.index: tree})
            )
        cycle = list(old.cycle)
        cycle[old.place(self.index)] = tree
        return point.with_sequence(name, replace(old, cycle=tuple(cycle)))


def as_function(expr: n.Expr, point: Point, integer: bool) -> tuple[int, Value]:
    """The formula as a term in the unknown that `with_unknown` has put in the point."""
    evaluator, x = Evaluator(point), fresh(integer=integer)
    evaluator.symbols[UNKNOWN.name] = symbol(x)
    return x, evaluator.value(expr, {})


def with_unknown(cell: Cell, point: Point) -> Point:
    return cell.put_tree(point, UNKNOWN)


def scaled(point: Point, name: str, factor: Scalar | None) -> Point:
    """The point with a whole sequence multiplied by a factor, or by the unknown."""

    def times_factor(tree: n.Expr) -> n.Expr:
        if factor is None:
            return n.Multiply((UNKNOWN, tree))
        product = Evaluator(point).value(tree, {}) * factor
        return tree if type(product) is acb else as_tree(product)

    old = point.sequences[name]
    if old.index is not None:
        return point
    members = {k: times_factor(x) for k, x in old.members.items()}
    return point.with_sequence(
        name, replace(old, cycle=tuple(map(times_factor, old.cycle)), members=members)
    )


def roots(term: Value, x: int, depth: int = 0) -> list[Scalar]:
    """Exact values at which the term may be zero. They are guesses, to be checked."""
    if not isinstance(term, Term) or term.free != {x} or depth > _MAX_DEPTH:
        return []
    found: list[Scalar] = []
    with suppress(Undefined, CannotEvaluate):
        found.extend(_roots(term, x, depth + 1))
    return [root for root in found if type(root) is not acb]


def _roots(term: Term, x: int, depth: int) -> Iterator[Scalar]:
    for part in map(f.as_switch, subterms(term, x)):
        if type(part) is Switch:
            for side in (1, -1):
                with suppress(Undefined, CannotEvaluate):
                    yield from roots(f.take_branch(term, x, part.parts[0], side), x, depth)
            yield from roots(part.parts[0], x, depth)
            return
    if type(term) is Poly:
        yield from _polynomial_roots(term.in_powers_of(x))
    elif type(term) is Times or (type(term) is Pow and term.exponent > 0):
        for part in term.parts:
            yield from roots(part, x, depth)
    elif type(term) is Plus:
        yield from _roots_of_sum(term, x, depth)
    elif type(term) is Apply:
        levels = {"sin": (ZERO, PI, -PI), "cos": (PI * HALF, -PI * HALF), "log": (ONE,)}
        for level in levels.get(term.name, (ZERO,)):
            yield from roots(term.parts[0] - level, x, depth)


def _roots_of_sum(term: Plus, x: int, depth: int) -> Iterator[Scalar]:
    constant, varying = term.parts[0], term.parts[-1]
    scale, *factors = varying.parts if type(varying) is Times else (ONE, varying)
    if len(term.parts) == 2 and not isinstance(constant, Term) and type(factors[0]) is Apply:
        level, inner = -constant * scalars.inverse(scale), factors[0].parts[0]
        if factors[0].name == "abs":
            yield from roots(f.absolute_square(inner) - level * level, x, depth)
        elif factors[0].name == "pow" and type(factors[0].parts[1]) is fmpq:
            yield from roots(inner - scalars.power(level, 1 / factors[0].parts[1]), x, depth)
        else:
            for level in (ZERO, PI, 2 * PI, PI * fmpq(1, 2)):
                yield from roots(inner - level, x, depth) + roots(inner - level * J, x, depth)
        return
    numerator, denominator = _as_fraction(term)
    if isinstance(denominator, Term):
        yield from roots(numerator, x, depth)


def _as_fraction(term: Value) -> tuple[Value, Value]:
    if type(term) is Pow and term.exponent < 0:
        return ONE, f.integer_power(term.parts[0], -term.exponent)
    if type(term) not in (Plus, Times) or len(term.parts) > 6:
        return term, ONE
    above, below = zip(*map(_as_fraction, term.parts), strict=True)
    if type(term) is Times:
        return times(above), times(below)
    others = [times(below[:k] + below[k + 1 :]) for k in range(len(below))]
    return plus(a * b for a, b in zip(above, others, strict=True)), times(below)


def _polynomial_roots(row: list[Scalar]) -> Iterator[Scalar]:
    while scalars.is_zero(row[0]):
        row = row[1:]
        yield ZERO
    if len(row) == 3:
        root = scalars.power(row[1] * row[1] - 4 * row[0] * row[2], HALF)
        yield from ((side * root - row[1]) * scalars.inverse(2 * row[2]) for side in (1, -1))
    elif len(row) > 1 and all(map(scalars.is_zero, row[1:-1])):
        yield scalars.power(-row[0] * scalars.inverse(row[-1]), fmpq(1, len(row) - 1))
    elif len(row) > 3 and all(type(c) is fmpq for c in row):
        yield from (root for root, _ in fmpq_poly(row).roots())


def special_values(term: Value, x: int) -> list[Scalar]:
    """Where a switch turns, or a denominator, a frequency or an argument is zero."""
    found: list[Scalar] = []
    for part in subterms(term, x):
        if type(part) in (Switch, Apply) or (type(part) is Pow and part.exponent < 0):
            inner = part.parts[0]
            if type(part) is Apply and part.name in ("sin", "cos", "exp") and type(inner) is Poly:
                found += roots(inner, x)[:1]
            else:
                found += roots(inner, x)
    return found
