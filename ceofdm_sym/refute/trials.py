"""The families of points at which a link is tried. Each is a generator of allowed points.

A family yields None for an attempt that the conditions ruled out, so that its cost is counted.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from random import Random

from flint import fmpq

from ceofdm_sym.evaluate.numbers.exact import ONE, ZERO, J, Scalar
from ceofdm_sym.evaluate.numbers.scalars import key
from ceofdm_sym.evaluate.point import Index, Point, SequenceValue, as_tree
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Scope
from ceofdm_sym.formula.traversal import free_variables, function_names, sequence_names, walk
from ceofdm_sym.refute import values
from ceofdm_sym.refute.cells import Cell, as_function, roots, scaled, special_values, with_unknown
from ceofdm_sym.refute.domain import Domain
from ceofdm_sym.refute.repair import Repair

Family = Iterator[Point | None]

_LONG_PERIOD = 53
_SHORT_PERIODS = (7, 5, 11, 3)
_LONG_SIDE, _SHORT_SIDES = 11, (3, 4)
_BEYOND_PI = 4
_STARTS = 12
_SMALL_TUPLES = 24
_STEPS_FOR_A_START = 250_000
_HINTED_POINTS = 24
_SIZES = (1, 1, 2, 1, 3, 2, 4, 2, 6, 3)
_LARGE_INTEGERS = (16, 17, 25, 32, 41, 50, 64, 65, 101, 128, 257, 1000, 1025, 10_001, 10**6 + 3)
_EXTREME_SCALES = [fmpq(10) ** k for k in (1, -1, 2, -2, 3, -3, 6, -6, 12, -15, 30, -40, 400, -400)]
_STEPS_ALONG_A_LINE = sorted(range(-300, 301), key=abs)
_SPIKES: tuple[Sequence[Index], ...] = ((1, 0, 2, -1, 3), ((1, 1), (0, 1), (2, 1), (0, 0)))
_MAX_TOGETHER = 5
_MAX_CONSTANTS = 12
_STEPS_FOR_SPECIAL_VALUES = 25_000


class Trials:
    def __init__(self, sides: Sequence[n.Expr], scope: Scope, seed: int = 0) -> None:
        self.sides, self.domain, self.rng = sides, Domain(scope), Random(seed)
        self.start = self._first_point()
        if self.start is None and self.domain.has_eliminated:
            self.domain = Domain(scope, eliminates=False)
            self.start = self._first_point()
        self.symbols = self.domain.symbols_in(*sides)
        self.functions = [d for d in self.symbols if d.function]
        self.numbers = [d for d in self.symbols if not d.sequence and not d.function]
        self.integers = [d for d in self.numbers if d.kind == "integer"]
        self.sequences = [d for d in self.symbols if d.sequence and not d.function]
        self._nodes = [node for side in sides for node in walk(side)]
        # A repeating sequence has no infinite sum, so these get few members other than 0.
        self._summed = {
            name
            for node in self._nodes
            if isinstance(node, n.Sum)
            and (node.upper == n.INFINITY or node.lower == n.MINUS_INFINITY)
            for name in sequence_names(node.body)
        }
        self._bases: list[Point] = []

    def repair(self, point: Point, pinned: Collection[Cell] = ()) -> Point | None:
        return Repair(self.domain, self.rng, pinned).of(point)

    def _first_point(self) -> Point | None:
        """An allowed point, whose symbols outside the link serve all the others."""
        for attempt in range(_STARTS):
            point = self.domain.with_derived(Point())
            for d in self.domain.free:
                if d.function:
                    point = self._with_generic_function(point, d, attempt)
                    continue
                if attempt % 3 == 1:
                    value = values.generic(d, self.rng, 1 + attempt // 3)
                else:
                    value = self.rng.choice(values.simple(d)[: 1 + attempt])
                point = _with_constant(point, d, value)
            found = self.repair(point)
            if found is not None or self.domain.spent > _STEPS_FOR_A_START:
                return found
        return None

    def _with_generic_function(self, point: Point, d: Declaration, turn: int) -> Point:
        return point.with_function(d, *self.domain.shapes[d].generic(self.rng, turn))

    def _generic_sequence(self, d: Declaration, turn: int, size: int) -> SequenceValue:
        if d.name in self._summed and values.fits(d, ZERO) and turn % 4 != 3:
            return values.sparse(d, self.rng, 3 + turn % 3)
        constrained = d in self.domain.constrained()
        period = _SHORT_PERIODS[turn % len(_SHORT_PERIODS)] if constrained else _LONG_PERIOD
        if d.two_indices:
            period = (_SHORT_SIDES[turn % len(_SHORT_SIDES)] if constrained else _LONG_SIDE) ** 2
        if d.kind == "complex" and self.domain.is_unimodular(d):
            return values.repeating(values.unit(self.rng) for _ in range(period))
        # Phases must go all round the circle, also where the other symbols are small and cheap.
        size = _BEYOND_PI if d.kind == "real" and turn % 4 == 3 else min(size, 3)
        return SequenceValue(tuple(self.rng.choices(values.generic_members(d, size), k=period)))

    def generic_point(self, turn: int) -> Point | None:
        """Small at first, and negative where allowed, since slips of sign are the commonest."""
        assert self.start is not None
        point, size = self.start, _SIZES[turn % len(_SIZES)]
        for d in self.domain.tied_to(self.symbols):
            if d.function:
                point = self._with_generic_function(point, d, turn)
            elif d.sequence:
                point = point.with_sequence(d.name, self._generic_sequence(d, turn, size))
            else:
                side = (-1, 1)[turn] if turn < 2 else 0
                point = Cell(d).put(point, values.generic(d, self.rng, size, side))
        found = self.repair(point)
        if found is not None and size <= 2 and len(self._bases) < 4:
            self._bases.append(found)
        return found

    def base(self, turn: int = 0) -> Point:
        """A cheap generic point, from which the other families change a little."""
        if not self._bases:
            self.generic_point(0)
        assert self.start is not None
        self._bases = self._bases or [self.start]
        return self._bases[turn % len(self._bases)]

    def changed(self, point: Point, changes: Iterable[tuple[Declaration, Scalar]]) -> Point | None:
        cells = []
        for d, value in changes:
            if not values.fits(d, value):
                return None
            cells.append(Cell(d))
            point = cells[-1].put(point, value)
        return self.repair(point, cells)

    def generic(self) -> Family:
        return map(self.generic_point, range(30))

    def simple(self) -> Family:
        """Every symbol at once at 0, 1, π and the like, where values are exact and ties happen."""
        for turn in range(60):
            point = self.base()
            for d in self.symbols:
                if d.function:
                    shapes = self.domain.shapes[d].simple
                    point = point.with_function(d, self.rng.choice(shapes[: 1 + turn]))
                    continue
                pool = values.simple(d)
                if d.sequence and turn > 2:
                    cycle = self.rng.choice(values.patterns(d))
                    point = point.with_sequence(d.name, values.repeating(cycle))
                else:
                    value = pool[turn] if turn < 3 else self.rng.choice(pool[: 3 + turn // 3])
                    point = _with_constant(point, d, value)
            yield self.repair(point)

    def shaped(self) -> Family:
        """Functions that are simple, stretched, or all alike, beside generic values of the rest."""
        shapes = self.domain.shapes
        rows = [
            zip(
                itertools.cycle(shapes[d].simple),
                itertools.chain(
                    shapes[d].stretched(shapes[d].generic(self.rng, 0)[0]),
                    shapes[d].stretched(shapes[d].simple[0]),
                ),
            )
            for d in self.functions
        ]
        for turn, column in enumerate(zip(*rows, strict=False)):
            for choice in zip(*column, strict=True):
                changes = list(zip(self.functions, choice, strict=True))
                for group in (changes, [changes[turn % len(changes)]])[: len(changes)]:
                    point = self.base(turn)
                    for d, shape in group:
                        point = point.with_function(d, shape)
                    yield self.repair(point)
            if len(self.functions) > 1 or self.functions[0].sequence:
                yield self.repair(self._alike(self.base(turn), turn))

    def _alike(self, point: Point, turn: int) -> Point:
        """One shape for all the functions of a class, as where Cauchy-Schwarz is sharp."""
        first: dict[Hashable, n.Expr] = {}
        for d in self.functions:
            shapes = self.domain.shapes[d]
            shape = first.setdefault(shapes.kind, shapes.generic(self.rng, turn)[0])
            point = point.with_function(d, shape)
        return point

    def integer_tuples(self) -> Iterator[list[tuple[Declaration, Scalar]]]:
        """All small values of the integers together, by their largest size."""
        count = len(self.integers)
        for size in range({0: 0, 1: 41, 2: 17, 3: 6}.get(count, 4)):
            signed = [fmpq(k * side) for k in range(size + 1) for side in (1, -1)]
            rows = itertools.product(*(values.fitting(d, signed) for d in self.integers))
            shell = [row for row in itertools.islice(rows, 4000) if size in map(abs, row)]
            if count > 2:
                self.rng.shuffle(shell)
            yield from (list(zip(self.integers, row, strict=True)) for row in shell)

    def small_integers(self) -> Family:
        for turn, changes in enumerate(self.integer_tuples()):
            yield self.changed(self.base(turn), changes)

    def small_patterns(self) -> Family:
        """Small integers together with sequences whose members are far from 0, as a code's are."""
        tuples = list(itertools.islice(self.integer_tuples(), _SMALL_TUPLES)) or [[]]
        cycles = {d: values.far_patterns(d) for d in self.sequences}
        count = max(map(len, cycles.values()), default=0)
        for i, k in sorted(itertools.product(range(len(tuples)), range(count)), key=sum):
            point = self.base(i)
            for d, row in cycles.items():
                if k < len(row):
                    point = point.with_sequence(d.name, values.repeating(row[k]))
            yield self.changed(point, tuples[i])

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

    def corners(self) -> Family:
        """Two or three symbols at once on the edges of the conditions, or next to them."""
        bounded = [d for d in self.numbers if d in self.domain.constrained()][:_MAX_TOGETHER]
        for neighbours in (1, 3):
            for count in (2, 3):
                for group in itertools.permutations(bounded, count):
                    yield from self._on_edges(self.base(), group, neighbours)

    def _on_edges(self, point: Point, group: Sequence[Declaration], neighbours: int) -> Family:
        if not group:
            yield point
            return
        cell = Cell(group[0])
        edges = self.domain.boundaries(point, cell)
        near = [y for x in edges for y in values.around(x)[:neighbours]]
        for x in values.fitting(group[0], near):
            if self.domain.allows(moved := cell.put(point, x)):
                yield from self._on_edges(moved, group[1:], neighbours)
        yield None

    def multiples(self) -> Family:
        """One integer a small multiple of another, or one more or less, at either one's size."""
        pairs = list(itertools.permutations(self.integers[:_MAX_TOGETHER], 2))
        for offset, ratio, (a, b) in itertools.product((0, 1, -1), (2, 1, -1, 4, 3, -2), pairs):
            point = self.base()
            for x in (fmpq((Cell(b).value(point) / ratio).ceil()), Cell(a).value(point)):
                yield self.changed(point, [(a, x), (b, x * ratio + offset)])

    def member_boundary(self) -> Family:
        """One member of a sequence on the edge of its conditions, or far from the others."""
        bounded = self.domain.constrained().intersection(self.sequences)
        for turn in range(2 if bounded else 0):
            point = self.base(turn)
            cells = [
                c for c in self.domain.cells_read(point, *self.sides) if c.declaration in bounded
            ]
            for cell in dict.fromkeys(cells[:2] + cells[-2:]):
                # A condition may leave out an index, which a repeating sequence cannot exploit.
                d = cell.declaration
                old = point.sequences[d.name]
                for side in (1, -1):
                    loose = {cell.index: as_tree(values.generic(d, self.rng, 1, side) * 41)}
                    sequence = SequenceValue(old.cycle, {**old.members, **loose})
                    moved = point.with_sequence(d.name, sequence)
                    yield moved if self.domain.allows(moved) else None
                for x in values.fitting(cell.declaration, self.domain.boundaries(point, cell)):
                    yield self.repair(cell.put(point, x), [cell])

    def special(self) -> Family:
        """Where the formulas have a case, a pole or a vanishing frequency, or the sides meet."""
        for turn in range(3):
            point, options, between = self.base(turn), {}, []
            for d in self.numbers:
                found = self._special_values(d, point)
                options[d] = found[:8] + [y for x in found[:4] for y in values.around(x)]
                if d.kind == "integer" and any(type(x) is fmpq and x.q > 1 for x in found):
                    between.append((d, found))
                yield None
            yield from self._each_symbol(options, turn)
            for d, found in between if turn == 0 else ():
                yield from self._integer_solutions(d, found, point)

    def _special_values(self, d: Declaration, point: Point) -> list[Scalar]:
        def find() -> list[Scalar]:
            difference = n.Add((self.sides[0], n.Negate(self.sides[1])))
            x, term = as_function(difference, with_unknown(Cell(d), point), d.kind == "integer")
            return special_values(term, x) + roots(term, x)

        found = self.domain.attempt(find, _STEPS_FOR_SPECIAL_VALUES) or []
        return list({key(x): x for x in found}.values())

    def _integer_solutions(self, d: Declaration, found: list[Scalar], point: Point) -> Family:
        """Move another integer until a special value is whole, as for 7p = 11q."""
        for other in (other for other in self.integers if other != d):
            start = Cell(other).value(point)
            shifted = self._special_values(d, Cell(other).put(point, start + 1))
            for x, following in zip(found, shifted, strict=False):
                if type(x) is type(following) is fmpq and x.q > 1 and x != following:
                    line = ((x + (following - x) * k, start + k) for k in _STEPS_ALONG_A_LINE)
                    whole = (p for p in line if values.fits(d, p[0]) and values.fits(other, p[1]))
                    for a, b in itertools.islice(whole, 2):
                        yield self.changed(point, [(d, a), (other, b)])

    def constants(self) -> Family:
        """The claim's own numbers, and their neighbours."""
        nodes = self._nodes + [x for c in self.domain.conditions for x in walk(c)]
        numbers = {abs(x.value) for x in nodes if isinstance(x, n.Number)} - {Fraction(0)}
        for x in nodes:
            match x:
                case n.Power(n.Number(base), n.Number(k)) if 0 < base <= 10 and k in range(3, 61):
                    numbers.add(base ** int(k))
        modest = (x for x in numbers if max(x.numerator, x.denominator) < 2**200)
        ordered = sorted(modest, key=lambda x: (-max(x, 1 / x), x))[:_MAX_CONSTANTS]
        seeds = [fmpq(x.numerator, x.denominator) for x in ordered]
        seeds = [
            y
            for x in seeds
            for y in (x + 1, x, x - 1, -x, -x - 1, 2 * x, 2 * x + 1, x * x, x / 2, 1 / x)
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
                    yield self.repair(scaled(point, d.name, scale))
            if len(continuous) > 1:
                yield self.changed(point, [(d, Cell(d).value(point) * scale) for d in continuous])

    def patterned(self) -> Family:
        """Constant, alternating and sparse sequences, beside generic values of the rest."""
        rows = [[(d, values.repeating(c)) for c in values.patterns(d)] for d in self.sequences]
        for d, row in zip(self.sequences, rows, strict=True):
            rest = (as_tree(values.simple(d)[0]),)
            spike = as_tree(values.generic(d, self.rng, 2) if d.kind == "integer" else ONE + ONE)
            row += [(d, SequenceValue(rest, {k: spike})) for k in _SPIKES[d.two_indices]]
            row += [(d, values.sparse(d, self.rng, reach)) for reach in (1, 4)]
        for turn, column in enumerate(itertools.zip_longest(*rows)):
            changes = [change for change in column if change is not None]
            for group in [changes, *([change] for change in changes[: len(changes) > 1 and 3])]:
                point = self.base(turn)
                for d, sequence in group:
                    point = point.with_sequence(d.name, sequence)
                yield self.repair(point)

    def hinted(self, hint: Sequence[n.Condition]) -> Family:
        """Points of the case in which a proof stuck."""
        scope = self.domain.scope
        usable = [c for c in hint if _is_declared(c, scope)]
        if not usable:
            return
        narrower, counted = Trials(self.sides, scope.assuming(*usable), seed=1), 0
        families = [narrower.generic(), narrower.simple(), narrower.small_integers()]
        for turn in range(_HINTED_POINTS if narrower.start else 1):
            point = next(families[turn % 3], None) if narrower.start else None
            self.domain.spent += narrower.domain.spent - counted
            counted = narrower.domain.spent
            yield self._adopted(point) if point else None

    def _adopted(self, other: Point) -> Point | None:
        """A point of a narrower scope, with exact values where that scope has formulas."""
        point = self.domain.with_derived(other)
        for d in self.domain.free:
            if not d.function:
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
    return (
        not function_names(condition)
        and all(scope.find(name) for name in free_variables(condition))
        and all(scope.find(name, sequence=True) for name in sequence_names(condition))
    )
