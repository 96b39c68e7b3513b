"""The families of points at which a link is tried. Each is a generator of allowed points.

A family yields None for an attempt that the conditions ruled out, so that its cost is counted.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random

from flint import fmpq

from ceofdm_sym.evaluate.exact import ONE, ZERO, J, Scalar
from ceofdm_sym.evaluate.point import Point, SequenceValue, as_tree
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Scope
from ceofdm_sym.formula.traversal import free_variables, sequence_names, walk
from ceofdm_sym.refute import values
from ceofdm_sym.refute.cells import Cell, as_function, scaled, special_values, with_unknown
from ceofdm_sym.refute.domain import Domain

Family = Iterator[Point | None]

_LONG_PERIOD = 53
_SHORT_PERIODS = (7, 5, 11, 3)
_STARTS = 12
_SIZES = (1, 1, 2, 1, 3, 2, 4, 2, 6, 3)
_LARGE_INTEGERS = (16, 17, 25, 32, 41, 50, 64, 65, 101, 128, 257, 1000, 1025, 10_001, 10**6 + 3)
_EXTREME_SCALES = [fmpq(10) ** k for k in (1, -1, 2, -2, 3, -3, 6, -6, 12, -15, 30, -40)]
_MAX_CONSTANTS = 12
_STEPS_FOR_SPECIAL_VALUES = 25_000


class Trials:
    def __init__(self, sides: Sequence[n.Expr], scope: Scope, seed: int = 0) -> None:
        self.sides, self.domain, self.rng = sides, Domain(scope), Random(seed)
        self.symbols = self.domain.symbols_in(*sides)
        self.numbers = [d for d in self.symbols if not d.sequence]
        self.integers = [d for d in self.numbers if d.kind == "integer"]
        self.sequences = [d for d in self.symbols if d.sequence]
        self._nodes = [node for side in sides for node in walk(side)]
        # A repeating sequence has no infinite sum, so these get few members other than 0.
        self._summed = {
            name
            for node in self._nodes
            if isinstance(node, n.Sum)
            and (node.upper == n.INFINITY or node.lower == n.MINUS_INFINITY)
            for name in sequence_names(node.body)
        }
        self.start = self._first_point()
        self._bases: list[Point] = []

    def _first_point(self) -> Point | None:
        """An allowed point, whose symbols outside the link serve all the others."""
        free = [d for d in self.domain.scope.declarations if d not in self.domain.derived]
        for attempt in range(_STARTS):
            point = self.domain.with_derived(Point())
            for d in free:
                if attempt % 3 == 1:
                    value = values.generic(d, self.rng, 1 + attempt // 3)
                else:
                    value = self.rng.choice(values.simple(d)[: 1 + attempt])
                point = _with_constant(point, d, value)
            found = self.domain.repair(point, self.rng)
            if found is not None or self.domain.spent > 400_000:
                return found
        return None

    def _generic_sequence(self, d: Declaration, turn: int, size: int) -> SequenceValue:
        if d.name in self._summed and values.fits(d, ZERO) and turn % 4 != 3:
            return values.sparse(d, self.rng, 3 + turn % 3)
        constrained = d in self.domain.constrained()
        period = _SHORT_PERIODS[turn % len(_SHORT_PERIODS)] if constrained else _LONG_PERIOD
        return SequenceValue(
            tuple(self.rng.choices(values.generic_members(d, min(size, 3)), k=period))
        )

    def generic_point(self, turn: int) -> Point | None:
        """Small and positive at first, then negative, then of any sign and larger."""
        assert self.start is not None
        point, size = self.start, _SIZES[turn % len(_SIZES)]
        for d in self.symbols:
            if d.sequence:
                point = point.with_sequence(d.name, self._generic_sequence(d, turn, size))
            else:
                side = (1, -1)[turn] if turn < 2 else 0
                point = Cell(d).put(point, values.generic(d, self.rng, size, side))
        found = self.domain.repair(point, self.rng)
        if found is not None and size <= 2 and len(self._bases) < 4:
            self._bases.append(found)
        return found

    def base(self, turn: int = 0) -> Point:
        """A cheap generic point, from which the other families change a little."""
        if not self._bases:
            self.generic_point(0)
        assert self.start is not None
        return self._bases[turn % len(self._bases)] if self._bases else self.start

    def changed(self, point: Point, changes: Iterable[tuple[Declaration, Scalar]]) -> Point | None:
        cells = []
        for d, value in changes:
            if not values.fits(d, value):
                return None
            cells.append(Cell(d))
            point = cells[-1].put(point, value)
        return self.domain.repair(point, self.rng, cells)

    def generic(self) -> Family:
        return map(self.generic_point, range(30))

    def simple(self) -> Family:
        """Every symbol at once at 0, 1, π and the like, where values are exact and ties happen."""
        for turn in range(60):
            point = self.base()
            for d in self.symbols:
                pool = values.simple(d)
                if d.sequence and turn > 2:
                    cycle = self.rng.choice(values.patterns(d))
                    point = point.with_sequence(d.name, values.repeating(cycle))
                else:
                    value = pool[turn] if turn < 3 else self.rng.choice(pool[: 3 + turn // 3])
                    point = _with_constant(point, d, value)
            yield self.domain.repair(point, self.rng)

    def integer_tuples(self) -> Iterator[list[tuple[Declaration, Scalar]]]:
        """All small values of the integers together, by their largest size."""
        count = len(self.integers)
        for size in range({0: 0, 1: 41, 2: 10, 3: 6}.get(count, 4)):
            signed = [fmpq(k * side) for k in range(size + 1) for side in (1, -1)]
            rows = itertools.product(*(values.fitting(d, signed) for d in self.integers))
            shell = [row for row in itertools.islice(rows, 4000) if size in map(abs, row)]
            if count > 2:
                self.rng.shuffle(shell)
            yield from (list(zip(self.integers, row, strict=True)) for row in shell)

    def small_integers(self) -> Family:
        for turn, changes in enumerate(self.integer_tuples()):
            yield self.changed(self.base(turn), changes)

    def _each_symbol(self, options: dict[Declaration, list[Scalar]], turn: int = 0) -> Family:
        """One symbol at a time, taking turns."""
        rows = [[(d, x) for x in values.fitting(d, row)] for d, row in options.items()]
        for change in itertools.chain.from_iterable(itertools.zip_longest(*rows)):
            if change is not None:
                yield self.changed(self.base(turn), [change])

    def boundary(self) -> Family:
        """The edges of the conditions, zero, simple values, and the values of the other symbols."""
        for turn in range(2):
            point, options = self.base(turn), {}
            for d in self.numbers:
                edges = self.domain.boundaries(point, Cell(d))
                others = [Cell(other).value(point) for other in self.numbers if other != d]
                alike = [x * k for k in (1, -1, 2, fmpq(1, 2), -2, 3) for x in others]
                near = [y for x in edges for y in values.around(x)]
                simple = values.simple(d)
                options[d] = [*edges, *simple[:2], *near, *alike[:6], *simple, *alike]
            yield from self._each_symbol(options, turn)

    def special(self) -> Family:
        """Where the formulas themselves have a case, a pole or a vanishing frequency."""
        for turn in range(3):
            point, options = self.base(turn), {}
            for d in self.numbers:
                found = [
                    x for side in self.sides for x in self._special_values(side, Cell(d), point)
                ]
                found = values.fitting(replace(d, kind="complex", sign=None, parity=None), found)
                options[d] = found[:8] + [y for x in found[:4] for y in values.around(x)]
                yield None
            yield from self._each_symbol(options, turn)

    def _special_values(self, side: n.Expr, cell: Cell, point: Point) -> list[Scalar]:
        def find() -> list[Scalar]:
            integer = cell.declaration.kind == "integer"
            x, term = as_function(side, {}, with_unknown(cell, point), integer)
            return special_values(term, x)

        return self.domain.attempt(find, _STEPS_FOR_SPECIAL_VALUES) or []

    def constants(self) -> Family:
        """The claim's own numbers, and their neighbours."""
        nodes = self._nodes + [x for c in self.domain.conditions for x in walk(c)]
        numbers = {abs(x.value) for x in nodes if isinstance(x, n.Number)} - {Fraction(0)}
        modest = (x for x in numbers if max(x.numerator, x.denominator) < 2**200)
        ordered = sorted(modest, key=lambda x: (-max(x, 1 / x), x))[:_MAX_CONSTANTS]
        seeds = [fmpq(x.numerator, x.denominator) for x in ordered]
        seeds = [
            y
            for x in seeds
            for y in (x, x + 1, x - 1, -x, -x - 1, 2 * x, 2 * x + 1, x * x, x / 2, 1 / x)
        ]
        yield from self._each_symbol(dict.fromkeys(self.numbers, seeds))
        if len(self.numbers) > 1:
            for x in seeds[:13]:
                changes = [(d, x) for d in self.integers or self.numbers]
                yield self.changed(self.base(), changes)

    def large_integers(self) -> Family:
        for size in _LARGE_INTEGERS:
            row = [fmpq(size), fmpq(-size)]
            yield from self._each_symbol(
                {d: row if values.fitting(d, row) else [fmpq(size + 1)] for d in self.integers}
            )
            if len(self.integers) > 1:
                changes = [(d, fmpq(size + self.rng.randint(-2, 2))) for d in self.integers]
                yield self.changed(self.base(), changes)

    def extreme(self) -> Family:
        """Large and small values of one symbol, and of all at once."""
        continuous = [d for d in self.numbers if d.kind != "integer"]
        for turn, scale in enumerate(_EXTREME_SCALES):
            row = [scale * fmpq(9, 7), scale * fmpq(-8, 11), scale * fmpq(7, 9) * J]
            yield from self._each_symbol(dict.fromkeys(continuous, row))
            point = self.base(turn)
            for d in self.sequences:
                if d.kind != "integer":
                    yield self.domain.repair(scaled(point, d.name, scale), self.rng)
            if len(continuous) > 1:
                yield self.changed(point, [(d, Cell(d).value(point) * scale) for d in continuous])

    def patterned(self) -> Family:
        """Constant, alternating and sparse sequences, beside generic values of the rest."""
        rows = [[(d, values.repeating(c)) for c in values.patterns(d)] for d in self.sequences]
        for d, row in zip(self.sequences, rows, strict=True):
            rest = (as_tree(values.simple(d)[0]),)
            spike = as_tree(values.generic(d, self.rng, 2) if d.kind == "integer" else ONE + ONE)
            row += [(d, SequenceValue(rest, {k: spike})) for k in (1, 0, 2, -1, 3)]
            row += [(d, values.sparse(d, self.rng, reach)) for reach in (1, 4)]
        for turn, column in enumerate(itertools.zip_longest(*rows)):
            changes = [change for change in column if change is not None]
            for group in [changes, *([change] for change in changes[: len(changes) > 1 and 3])]:
                point = self.base(turn)
                for d, sequence in group:
                    point = point.with_sequence(d.name, sequence)
                yield self.domain.repair(point, self.rng)

    def hinted(self, hint: Sequence[n.Condition]) -> Family:
        """Points of the case in which a proof stuck."""
        scope = self.domain.scope
        usable = [c for c in hint if _is_declared(c, scope)]
        narrower = Trials(self.sides, scope.assuming(*usable), seed=1) if usable else None
        if narrower is not None and narrower.start is not None:
            spent = 0
            families = narrower.generic(), narrower.simple(), narrower.small_integers()
            for point in itertools.islice(itertools.chain(*itertools.zip_longest(*families)), 24):
                self.domain.spent += narrower.domain.spent - spent
                spent = narrower.domain.spent
                yield self._adopted(point) if point else None

    def _adopted(self, other: Point) -> Point | None:
        """A point of a narrower scope, with exact values where that scope has formulas."""
        point = self.domain.with_derived(other)
        for d in self.domain.scope.declarations:
            if d not in self.domain.derived:
                if d.sequence and other.sequences[d.name].index is not None:
                    return None
                if not d.sequence:
                    value = self.domain.attempt(lambda: Cell(d).value(other))  # noqa: B023
                    if value is None or not values.fits(d, value):
                        return None
                    point = Cell(d).put(point, value)
        return point if self.domain.allows(point) else None


def _with_constant(point: Point, d: Declaration, value: Scalar) -> Point:
    if d.sequence:
        return point.with_sequence(d.name, values.repeating([value]))
    return Cell(d).put(point, value)


def _is_declared(condition: n.Condition, scope: Scope) -> bool:
    return all(scope.find(name) for name in free_variables(condition)) and all(
        scope.find(name, sequence=True) for name in sequence_names(condition)
    )
