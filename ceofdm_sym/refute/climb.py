"""A pattern search for the point where an inequality is nearest to failing."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import suppress

from flint import arb, fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, J, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate
from ceofdm_sym.evaluate.point import Point
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.refute import values
from ceofdm_sym.refute.cells import Cell
from ceofdm_sym.refute.comparison import Finding, Outcome
from ceofdm_sym.refute.trials import Family, Trials

# Each is a point, and the cells that must keep their values when it is repaired.
Moves = Iterator[tuple[Point, list[Cell]]]

_STARTS = 10
_MAX_CELLS = 12
_TRIALS_PER_CELL = 70
_SMALLEST_STEP = fmpq(1, 2**34)


class Climb:
    """`log` is the hunt's own record: each point that this yields is tried and appended to it."""

    def __init__(self, link: Link, trials: Trials, log: list[tuple[Point, Outcome]]) -> None:
        self._link, self._trials, self._log = link, trials, log
        self._visited: set[int] = set()
        self._cells: list[Cell] = []

    def _slack(self, outcome: Outcome, relative: bool) -> arb:
        if outcome.finding is not Finding.AGREES:
            return arb("inf")
        gap = abs(ball(outcome.left - outcome.right))
        scale = scalars.size(outcome.left) + scalars.size(outcome.right)
        return (gap / scale if relative and scale > 0 else gap).mid()

    def points(self) -> Family:
        for turn in range(_STARTS):
            relative = turn % 2 == 0
            # A tie is a poor start: it is most often the trivial case of the inequality.
            fresh = [
                (slack, k)
                for k, (_, outcome) in enumerate(self._log)
                if k not in self._visited
                and 2**-60 < (slack := self._slack(outcome, relative)) < arb("inf")
            ]
            if not fresh:
                return
            k = min(fresh)[1] if turn % 4 < 2 else self._trials.rng.choice(fresh[:40])[1]
            self._visited.add(k)
            yield from self._descend(*self._log[k], relative)

    def _descend(self, point: Point, outcome: Outcome, relative: bool) -> Family:
        cells = self._trials.domain.cells_of(point, outcome.members, *self._trials.sides)
        # The other families move one symbol at a time, but seldom one member.
        cells = sorted(cells[:_MAX_CELLS], key=lambda cell: not cell.declaration.sequence)
        self._cells = cells
        steps = dict.fromkeys(cells, fmpq(1, 4))
        slack = self._slack(outcome, relative)
        for cell in (cell for cell in cells if cell.declaration.sequence):
            better = yield from self._improve(self._leaps(point, cell), slack, relative)
            point, slack = better or (point, slack)
        for _ in range(_TRIALS_PER_CELL):
            for cell in [cell for cell in cells if steps[cell] >= _SMALLEST_STEP]:
                better = yield from self._improve(
                    self._moves(point, cell, steps[cell]), slack, relative
                )
                if better is None:
                    steps[cell] /= 2**20 if cell.declaration.kind == "integer" else 4
                else:
                    point, slack = better
                    steps[cell] = min(steps[cell] * 2, fmpq(2))

    def _improve(
        self, moves: Moves, slack: arb, relative: bool
    ) -> Generator[Point | None, None, tuple[Point, arb] | None]:
        for candidate, pinned in moves:
            moved = self._trials.repair(candidate, pinned)
            yield moved
            if moved is not None and self._log[-1][0] is moved:
                self._visited.add(len(self._log) - 1)
                if (new := self._slack(self._log[-1][1], relative)) < slack:
                    return moved, new
        return None

    def _leaps(self, point: Point, cell: Cell) -> Moves:
        """Half a turn, which small steps are slow to make. A code's period is another symbol."""
        x, d = cell.value(point), cell.declaration
        far = [x - 3 if scalars.sign(x) == 1 else x + 3] if d.kind == "real" else [-x]
        if d.kind == "integer":
            halves = [(Cell(other).value(point) / 2).floor() for other in self._trials.integers]
            far = [x + half * side for half in halves if half for side in (1, -1)]
        for value in values.fitting(d, far):
            yield cell.put(point, value), [cell]

    def _moves(self, point: Point, cell: Cell, step: fmpq) -> Moves:
        x, domain = cell.value(point), self._trials.domain
        bound = [c for c in self._cells if c.declaration in domain.constrained()]
        partners = [c for c in bound if c != cell and c.declaration.kind == cell.declaration.kind]
        if cell in bound and partners and cell.declaration.kind == "real":
            # A rational rotation keeps a sum of squares, where solving for a cell would need roots.
            other = self._trials.rng.choice(
                [c for c in partners if c.index == cell.index] or partners
            )
            y = other.value(point)
            for t in (step, -step):
                cosine, sine = (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)
                a, b = x * cosine - y * sine, x * sine + y * cosine
                if values.fits(cell.declaration, a) and values.fits(other.declaration, b):
                    yield other.put(cell.put(point, a), b), [cell, other]
        for value in values.fitting(cell.declaration, _neighbours(cell, x, step)):
            yield cell.put(point, value), [cell]


def _neighbours(cell: Cell, x: Scalar, step: fmpq) -> Iterator[Scalar]:
    if cell.declaration.kind == "integer":
        stride = 2 if cell.declaration.parity else 1
        yield from (x + stride, x - stride)
        return
    if cell.declaration.kind == "complex":
        turn = (ONE + J * step) / (ONE - J * step)
        yield from (x * turn, x / turn, x + J * step, x - J * step)
    with suppress(CannotEvaluate):
        stride = step * max(ONE, scalars.floor(ball(scalars.size(x))))
        yield from (x + stride, x - stride)
