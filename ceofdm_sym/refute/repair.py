"""Move a point, one cell at a time, until it meets the conditions."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import chain, islice, pairwise, product
from random import Random

from flint import fmpq

from ceofdm_sym.evaluate.conditions import period_at, quantified
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ZERO, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate
from ceofdm_sym.evaluate.point import Point, SequenceValue, as_tree
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.refute import values
from ceofdm_sym.refute.cells import UNKNOWN, Cell, scaled, with_unknown
from ceofdm_sym.refute.domain import INDEX, Domain

_STEPS, _STEPS_WITH_FUNCTIONS = 80_000, 250_000
_MOVES = 60
_INSTANCES = 200
_TRIES_PER_CELL = 20


class Repair:
    """One attempt, in which the pinned cells keep their values."""

    def __init__(self, domain: Domain, rng: Random, pinned: Collection[Cell] = ()) -> None:
        self._domain, self._rng, self._pinned = domain, rng, pinned
        self._began, self._limit = domain.spent, domain.spent + _STEPS

    def _holds(self, condition: n.Condition, point: Point) -> bool:
        return self._domain.spent < self._limit and self._domain.holds(condition, point)

    def of(self, point: Point) -> Point | None:
        """An allowed point nearby; None if none is found."""
        stuck = 0
        for _ in range(_MOVES):
            condition = next(self._domain.broken(point), None)
            if condition is None:
                return point
            mend = self._mend_each if quantified(condition)[0] else self._move
            moved = self._reshape(point, condition) or mend(point, condition)
            stuck += moved is None
            if stuck > 1 or self._domain.spent > self._limit:
                break
            point = moved or point
        return None

    def _reshape(self, point: Point, condition: n.Condition) -> Point | None:
        """Give other shapes to the functions that a condition reads; best, ones that meet all."""
        functions = [d for d in self._domain.symbols_in(condition) if d.function]
        if not functions:
            return None
        self._limit = max(self._limit, self._began + _STEPS_WITH_FUNCTIONS)
        shapes, rng = self._domain.shapes, self._rng
        rows = [
            chain([shapes[d].generic(rng, 0)], ((x,) for x in shapes[d].special(rng)))
            for d in functions
        ]
        fallback = None
        for column in zip(*rows, strict=False):
            changes = list(zip(functions, column, strict=True))
            for group in [*([change] for change in changes), changes][: len(changes) * 2 - 1]:
                moved = point
                for d, cycle in group:
                    moved = moved.with_function(d, *cycle)
                if self._holds(condition, moved):
                    if not any(any(self._domain.broken(moved, d)) for d in functions):
                        return moved
                    fallback = fallback or moved
        return fallback

    def _mend_each(self, point: Point, condition: n.Condition) -> Point | None:
        """Mend a condition at each index of a period, or else start one of its sequences anew."""
        domain, (indices, body) = self._domain, quantified(condition)
        sequences = [d for d in domain.symbols_in(body) if d.sequence and not d.function]
        reach = period_at(point, body) + max(
            [1, *(point.sequences[d.name].reach for d in sequences)]
        )
        near, moved = sorted(range(-reach, reach + 1), key=abs), None
        for ks in islice(product(near, repeat=len(indices)), _INSTANCES):
            instance = domain.instance(body, indices, ks)
            if not self._holds(instance, point):
                moved = self._move(point, instance)
                if moved is None:
                    break
                point = moved
        if moved is not None and self._holds(condition, point):
            return point
        return self._restart(point, condition, self._rng.choice(sequences)) if sequences else None

    def _restart(self, point: Point, condition: n.Condition, d: Declaration) -> Point | None:
        """A sequence with few members other than 0, to be mended next, or a simple pattern."""

        def serves(sequence: SequenceValue) -> bool:
            return self._holds(condition, point.with_sequence(d.name, sequence))

        is_sparse = bool(point.sequences[d.name].members)
        if not is_sparse and values.fits(d, ZERO) and serves(values.repeating([ZERO])):
            return point.with_sequence(d.name, values.sparse(d, self._rng, 4))
        cycles = values.patterns(d)
        chosen = [*self._rng.sample(cycles, min(3, len(cycles))), *cycles[:3]]
        options = chain(map(values.repeating, chosen), self._ramps(point, condition, d))
        return next((point.with_sequence(d.name, x) for x in options if serves(x)), None)

    def _ramps(
        self, point: Point, condition: n.Condition, d: Declaration
    ) -> Iterator[SequenceValue]:
        """Sequences a + bk, for a recurrence or a strict order. A set with an end holds none."""
        if d.sign or d.parity or d.two_indices:
            return
        indices, body = quantified(condition)
        first = as_tree(values.generic(d, self._rng))

        def ramp(slope: n.Expr) -> SequenceValue:
            formula = n.Add((first, n.Multiply((slope, n.Variable(INDEX)))))
            return SequenceValue((formula,), index=INDEX)

        instance = self._domain.instance(body, indices, (1,) * len(indices))
        slopes = self._domain.turning(instance, point.with_sequence(d.name, ramp(UNKNOWN)))
        for slope in values.fitting(d, [y for x in slopes for y in values.around(x)[:3]]):
            yield ramp(as_tree(slope))

    def _move(self, point: Point, condition: n.Condition) -> Point | None:
        """Change one cell so that the condition holds; better, so that all about that cell do."""
        domain = self._domain
        cells = [cell for cell in domain.cells_read(point, condition) if cell not in self._pinned]
        self._rng.shuffle(cells)
        # Members go first: there is one for each index, where a symbol has to serve them all.
        cells.sort(key=lambda cell: not cell.declaration.sequence)
        if len(cells) > 2 and cells[0].declaration.sequence:
            for moved in self._rescalings(point, condition, cells[0].declaration):
                if self._holds(condition, moved):
                    return moved
        fallback = None
        for cell in cells[:4]:
            for value in self._options(point, condition, cell)[:_TRIES_PER_CELL]:
                moved = cell.put(point, value)
                if self._holds(condition, moved):
                    if cell.declaration.sequence or not any(domain.broken(moved, cell.declaration)):
                        return moved
                    fallback = fallback or moved
        if fallback is None and len(cells) > 1:
            return cells[0].put(point, self._rng.choice(values.simple(cells[0].declaration)[:6]))
        return fallback

    def _rescalings(self, point: Point, condition: n.Condition, d: Declaration) -> Iterator[Point]:
        """For a condition such as Σ a_l² = 1."""
        if d.kind != "integer":
            for factor in self._domain.turning(condition, scaled(point, d.name, None)):
                if scalars.is_real(factor) and scalars.sign(factor) == 1:
                    yield scaled(point, d.name, factor)

    def _options(self, point: Point, condition: n.Condition, cell: Cell) -> list[Scalar]:
        """Values for the cell: inside the region that the conditions mark out, then on its edge."""
        d, rng = cell.declaration, self._rng
        is_equation = isinstance(condition, n.Compare) and condition.relation == "="
        own = self._domain.turning(condition, with_unknown(cell, point))
        rng.shuffle(own)
        edges = own if is_equation else own + self._domain.boundaries(point, cell)
        turned = [x * values.unit(rng) for x in edges] if d.kind == "complex" else []
        inside = [] if is_equation else self._inside(d, edges, turned)
        near = [y for x in own for y in (x, scalars.conjugate(x))]
        near += [y for x in own[:2] for y in values.around(x)]
        others = [values.generic(d, rng, size) for size in (1, 2, 3, 6)]
        others += [others[0] * 1000, others[0] / 1000]
        others += rng.sample(values.simple(d), min(8, len(values.simple(d))))
        return values.fitting(d, [*inside, *turned[:1], *near, *others])

    def _inside(self, d: Declaration, edges: list[Scalar], turned: list[Scalar]) -> list[Scalar]:
        """A generic value between each edge and the next, and beyond the outer ones."""
        share = fmpq(self._rng.randint(3, 28), 31)
        real = {scalars.key(x): x for x in [*edges[:6], ZERO] if scalars.is_real(x)}
        marks = sorted(real.values(), key=lambda x: ball(x).real.mid())
        inside = [a + (b - a) * share for a, b in pairwise(marks)]
        inside += [marks[0] - 3 * share, marks[-1] + 3 * share, *(x * share for x in turned[:2])]
        if d.kind == "integer":
            with suppress(CannotEvaluate):
                inside = [scalars.floor(x) for x in inside if scalars.is_real(x)]
        self._rng.shuffle(inside)
        return inside
