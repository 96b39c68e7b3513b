"""Make a failing point simpler, one symbol at a time."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator

from flint import fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, J, Scalar, ball, height_bits
from ceofdm_sym.evaluate.point import Point, SequenceValue, as_tree, size_of
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.refute import values
from ceofdm_sym.refute.cells import Cell
from ceofdm_sym.refute.comparison import Outcome
from ceofdm_sym.refute.trials import Trials

_PASSES = 3
_MAX_MEMBERS = 12


class Shrinker:
    """`test(point, budget)` gives the outcome there, which must keep its finding."""

    def __init__(self, trials: Trials, test: Callable[[Point, int], Outcome], budget: int) -> None:
        self._trials, self._test, self._budget = trials, test, budget

    def shrink(self, point: Point, outcome: Outcome) -> tuple[Point, Outcome]:
        self._point, self._outcome = point, outcome
        trials = self._trials
        for turn in range(_PASSES):
            before = self._point
            for d in trials.functions:
                self._first_of(self._simpler_functions(d))
            if turn == 0 and len(trials.integers) > 1:
                self._first_of(self._smaller_integers())
            for d in sorted(trials.numbers, key=lambda d: d.kind != "integer"):
                self._simplify(Cell(d))
            for d in trials.sequences:
                self._first_of(self._simpler_sequences(d))
            cells = trials.domain.cells_of(self._point, self._outcome.members, *trials.sides)
            for cell in [cell for cell in cells if cell.declaration.sequence][:_MAX_MEMBERS]:
                if len(self._point.sequences[cell.declaration.name].cycle) > 4:
                    self._simplify(cell)
            if self._point is before:
                break
        return self._point, self._outcome

    def _first_of(self, candidates: Iterable[Point | None]) -> bool:
        domain = self._trials.domain
        for point in candidates:
            if self._budget <= 0:
                break
            spent = domain.spent
            if point is not None and domain.allows(point):
                outcome = self._test(point, 20_000 + 5 * self._outcome.cost)
                self._budget -= outcome.cost
                if outcome.finding is self._outcome.finding:
                    self._point, self._outcome = point, outcome
                    return True
            self._budget -= domain.spent - spent + 20
        return False

    def _smaller_integers(self) -> Iterator[Point | None]:
        size = max(abs(Cell(d).value(self._point)) for d in self._trials.integers)
        for changes in itertools.islice(self._trials.integer_tuples(), 60):
            if max(abs(x) for _, x in changes) < size:
                point = self._point
                for d, x in changes:
                    point = Cell(d).put(point, x)
                yield point

    def _simplify(self, cell: Cell) -> None:
        def moved(options: Iterable[Scalar]) -> Iterator[Point | None]:
            for x in values.fitting(cell.declaration, options):
                yield self._with_others_mended(cell.put(self._point, x))

        x, pool = cell.value(self._point), values.simple(cell.declaration)
        simpler = list(itertools.takewhile(lambda y: scalars.key(y) != scalars.key(x), pool))
        if self._first_of(moved(simpler)) or len(simpler) < len(pool):
            return
        if cell.declaration.kind != "integer":
            self._first_of(moved(_roundings(x)))
            return
        step = 1 << (int(abs(x).p).bit_length() - 1)
        while step:
            x = cell.value(self._point)
            if step > abs(x) or not self._first_of(moved([x - step if x > 0 else x + step])):
                step //= 2

    def _with_others_mended(self, point: Point) -> Point | None:
        """Symbols that the link does not mention may move to keep the conditions."""
        trials = self._trials
        if all(d in trials.symbols for d in trials.domain.constrained()):
            return point
        members = {(d.name, k) for d in trials.sequences for k in range(-16, 17)}
        mended = trials.repair(point, trials.domain.cells_of(point, members, *trials.sides))
        unchanged = mended and all(
            mended.of(d) is point.of(d) for d in (*trials.sequences, *trials.functions)
        )
        return mended if unchanged else None

    def _simpler_functions(self, d: Declaration) -> Iterator[Point]:
        for shape in self._trials.domain.shapes[d].simple:
            if (shape,) == self._point.functions[d.name, d.sequence].cycle:
                return
            yield self._point.with_function(d, shape)

    def _simpler_sequences(self, d: Declaration) -> Iterator[Point]:
        options = [values.repeating(cycle) for cycle in values.patterns(d) if len(cycle) <= 2]
        if d.kind == "complex" and not d.sign:
            # Amplitudes that are all zero make a poor example.
            options[:2] = reversed(options[:2])
        rest, spike = (as_tree(x) for x in values.simple(d)[:2])
        read = sorted((k for name, k in self._outcome.members if name == d.name), key=size_of)
        options += [SequenceValue((rest,), {k: spike}) for k in dict.fromkeys(read[:3] + read[-2:])]
        for option in options:
            if option == self._point.sequences[d.name]:
                return
            yield self._point.with_sequence(d.name, option)


def _roundings(x: Scalar) -> Iterator[Scalar]:
    """The value to one significant digit, then to two, and so on."""
    if not 2**-900 < scalars.size(x) < 2**900:
        return
    leading = int(scalars.size(x).log_base(10).mid().floor().unique_fmpz())
    for digits in range(12):
        place = fmpq(10) ** (leading - digits)
        parts = (scalars.real_part(x), scalars.real_part(x * -J))
        real, imaginary = (scalars.floor(ball(part / place + HALF).mid()) * place for part in parts)
        rounded = real + J * imaginary
        if scalars.is_zero(rounded - x) or (digits > 1 and height_bits(rounded) > height_bits(x)):
            return
        yield rounded
