"""The points that a scope allows: how to tell one, and how to move a point until it is one."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import suppress
from itertools import islice, product
from random import Random
from typing import TypeVar

from flint import fmpq

from ceofdm_sym.evaluate import scalars
from ceofdm_sym.evaluate.conditions import decide, period_at, quantified
from ceofdm_sym.evaluate.enclosure import evaluating
from ceofdm_sym.evaluate.exact import Scalar
from ceofdm_sym.evaluate.point import Point, SequenceValue
from ceofdm_sym.evaluate.tree import Evaluator
from ceofdm_sym.evaluate.work import CannotEvaluate, Undefined, Work
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Scope
from ceofdm_sym.formula.traversal import free_variables, sequence_names, substitute, walk
from ceofdm_sym.refute import values
from ceofdm_sym.refute.cells import Cell, as_function, roots, scaled, with_unknown

T = TypeVar("T")

_BITS = 192
_STEPS_PER_CHECK = 60_000
_STEPS_PER_REPAIR = 150_000
_MOVES = 60
_TRIES_PER_CELL = 14
_INDEX = "#index"


class Domain:
    """`spent` counts the steps of all checks and repairs so far."""

    def __init__(self, scope: Scope) -> None:
        self.scope, self.spent = scope, 0
        # A condition `x = formula` is met by giving x that formula, so it needs no exact value.
        self.derived: dict[Declaration, tuple[n.Expr, str | None]] = {}
        stated = [part for condition in scope.conditions for part in _conjuncts(condition)]
        self.conditions = [condition for condition in stated if not self._derive(condition)]
        self.conditions += [c for declaration in self.derived for c in _as_conditions(declaration)]
        self._about = [self.symbols_in(condition) for condition in self.conditions]
        self._known: dict[Hashable, bool] = {}

    def symbols_in(self, *nodes: n.Node) -> list[Declaration]:
        """The free symbols that the formulas depend on, in the order of their declaration."""
        found = {d for node in nodes for d in self.mentioned(node)}
        for declaration in found & self.derived.keys():
            tree, index = self.derived[declaration]
            inner = tree if index is None else substitute(tree, {index: n.number(0)})
            found.update(self.symbols_in(inner))
        return [d for d in self.scope.declarations if d in found and d not in self.derived]

    def mentioned(self, node: n.Node) -> list[Declaration]:
        names = free_variables(node), sequence_names(node)
        return [d for d in self.scope.declarations if d.name in names[d.sequence]]

    def constrained(self) -> set[Declaration]:
        return {declaration for about in self._about for declaration in about}

    def _derive(self, condition: n.Condition) -> bool:
        indices, body = quantified(condition)
        if not isinstance(body, n.Compare) or body.relation != "=" or len(indices) > 1:
            return False
        for side, formula in ((body.left, body.right), (body.right, body.left)):
            declaration = None
            if isinstance(side, n.Variable) and not indices:
                declaration = self.scope.find(side.name)
            elif isinstance(side, n.Element) and [side.index] == [*map(n.Variable, indices)]:
                declaration = self.scope.find(side.name, sequence=True)
            if declaration and declaration not in self.derived:
                if declaration not in self.symbols_in(formula):
                    self.derived[declaration] = formula, indices[0] if indices else None
                    return True
        return False

    def with_derived(self, point: Point) -> Point:
        for declaration, (tree, index) in self.derived.items():
            if declaration.sequence:
                point = point.with_sequence(declaration.name, SequenceValue((tree,), index=index))
            else:
                point = point.with_value(declaration.name, tree)
        return point

    def attempt(self, job: Callable[[], T], steps: int = _STEPS_PER_CHECK) -> T | None:
        """The result of a small evaluation; None if it fails."""
        work = Work(_BITS, steps)
        try:
            with evaluating(work):
                return job()
        except (Undefined, CannotEvaluate):
            return None
        finally:
            self.spent += work.spent + 10

    def _holds(self, condition: n.Condition, point: Point) -> bool:
        return bool(self.attempt(lambda: decide(Evaluator(point), condition)))

    def _broken(self, point: Point, about: Declaration | None = None) -> Iterator[n.Condition]:
        for k, (condition, symbols) in enumerate(zip(self.conditions, self._about, strict=True)):
            if about is None or about in symbols:
                parts = (
                    point.sequences[d.name] if d.sequence else point.values[d.name] for d in symbols
                )
                name = k, *map(scalars.Identity, parts)
                if name not in self._known:
                    self._known[name] = self._holds(condition, point)
                if not self._known[name]:
                    yield condition

    def allows(self, point: Point) -> bool:
        """Whether the conditions provably hold. The values are taken to fit their declarations."""
        return next(self._broken(point), None) is None

    def certifies(self, point: Point) -> bool:
        """As `allows`, and with the declarations checked too."""
        for declaration in self.scope.declarations:
            if declaration not in self.derived:
                if declaration.sequence:
                    sequence = point.sequences[declaration.name]
                    trees = [*sequence.cycle, *sequence.members.values()]
                else:
                    trees = [point.values[declaration.name]]
                if not all(values.fits(declaration, Evaluator(point).value(x, {})) for x in trees):
                    return False
        return self.allows(point)

    def boundaries(self, point: Point, cell: Cell) -> list[Scalar]:
        """Values of the cell at which a comparison in the conditions may turn."""
        found: list[Scalar] = []
        for condition, symbols in zip(self.conditions, self._about, strict=True):
            if cell.declaration in symbols:
                indices, body = quantified(condition)
                instance = substitute(body, dict.fromkeys(indices, n.number(cell.index)))
                found += self._turning(instance, with_unknown(cell, point))
        return found

    def _turning(self, condition: n.Condition, unknown: Point) -> list[Scalar]:
        def solve(difference: n.Expr) -> list[Scalar]:
            x, term = as_function(difference, {}, unknown, integer=False)
            return roots(term, x)

        found: list[Scalar] = []
        for node in walk(condition):
            differences: list[n.Expr] = []
            if isinstance(node, n.Compare):
                differences = [n.Add((node.left, n.Negate(node.right)))]
            elif isinstance(node, n.IsInteger):
                differences = [n.Add((node.operand, n.number(-k))) for k in (1, 2, -1, 3, 0)]
            for difference in differences:
                found += self.attempt(lambda: solve(difference)) or []  # noqa: B023
        return found

    def repair(self, point: Point, rng: Random, pinned: Collection[Cell] = ()) -> Point | None:
        """An allowed point nearby, with the pinned cells as they are; None if none is found."""
        limit = self.spent + _STEPS_PER_REPAIR
        stuck = 0
        for _ in range(_MOVES):
            condition = next(self._broken(point), None)
            if condition is None:
                return point
            moved = self._mend(point, condition, rng, pinned)
            stuck += moved is None
            if stuck > 1 or self.spent > limit:
                break
            point = moved or point
        return None

    def _mend(
        self, point: Point, condition: n.Condition, rng: Random, pinned: Collection[Cell]
    ) -> Point | None:
        indices, body = quantified(condition)
        if not indices:
            return self._move(point, condition, rng, pinned)
        period, moved = period_at(point, body), None
        near = sorted(range(-period - 1, period + 2), key=abs)
        for ks in islice(product(near, repeat=len(indices)), 200):
            instance = substitute(body, dict(zip(indices, map(n.number, ks), strict=True)))
            if not self._holds(instance, point):
                moved = self._move(point, instance, rng, pinned)
                if moved is None:
                    break
                point = moved
        if moved is not None and self._holds(condition, point):
            return point
        return self._restart(point, condition, rng)

    def _restart(self, point: Point, condition: n.Condition, rng: Random) -> Point | None:
        """A simple pattern for a sequence, or one with few members other than 0."""
        sequences = [d for d in self.symbols_in(condition) if d.sequence]
        if not sequences:
            return None
        declaration = rng.choice(sequences)
        cycles = values.patterns(declaration)
        options = [values.repeating(cycle) for cycle in rng.sample(cycles, min(4, len(cycles)))]
        if values.fits(declaration, fmpq(0)):
            options.insert(0, values.sparse(declaration, rng, 2))
        options += [values.repeating(cycle) for cycle in cycles[:3]]
        points = [point.with_sequence(declaration.name, option) for option in options]
        return next((p for p in points if self._holds(condition, p)), points[0])

    def cells_read(self, point: Point, *nodes: n.Node) -> list[Cell]:
        """The cells on which the values of the formulas depend at this point."""
        evaluator = Evaluator(point)
        for node in nodes:
            self.attempt(lambda: evaluator.value(node, {}))  # noqa: B023
        return self.cells_of(evaluator.members, *nodes)

    def cells_of(self, members: Collection[tuple[str, int]], *nodes: n.Node) -> list[Cell]:
        cells = []
        for d in self.symbols_in(*nodes):
            indices = sorted(k for name, k in members if name == d.name) if d.sequence else [0]
            cells += [Cell(d, k) for k in indices]
        return cells

    def _move(
        self, point: Point, condition: n.Condition, rng: Random, pinned: Collection[Cell]
    ) -> Point | None:
        """Change one cell so that the condition holds; better, so that all about that cell do."""
        cells = [cell for cell in self.cells_read(point, condition) if cell not in pinned]
        rng.shuffle(cells)
        # Members go first: there is one for each index, where a symbol has to serve them all.
        cells.sort(key=lambda cell: not cell.declaration.sequence)
        fallback = None
        if len(cells) > 2 and cells[0].declaration.sequence:
            for moved in self._rescalings(point, condition, cells[0].declaration):
                if self._holds(condition, moved):
                    return moved
        for cell in cells[:4]:
            for value in self._options(point, condition, cell, rng)[:_TRIES_PER_CELL]:
                moved = cell.put(point, value)
                if self._holds(condition, moved):
                    if cell.declaration.sequence or not any(self._broken(moved, cell.declaration)):
                        return moved
                    fallback = fallback or moved
        if fallback is None and len(cells) > 1:
            return cells[0].put(point, rng.choice(values.simple(cells[0].declaration)[:6]))
        return fallback

    def _rescalings(self, point: Point, condition: n.Condition, d: Declaration) -> Iterator[Point]:
        if d.kind != "integer":
            for factor in self._turning(condition, scaled(point, d.name, None)):
                if scalars.is_real(factor) and scalars.sign(factor) == 1:
                    yield scaled(point, d.name, factor)

    def _options(
        self, point: Point, condition: n.Condition, cell: Cell, rng: Random
    ) -> list[Scalar]:
        """Values for the cell: inside the region that the conditions mark out, then on its edge."""
        declaration = cell.declaration
        own = self._turning(condition, with_unknown(cell, point))
        rng.shuffle(own)
        edges = own + ([] if _is_equation(condition) else self.boundaries(point, cell))
        turned = [x * values.unit(rng) for x in edges] if declaration.kind == "complex" else []
        inside = []
        if not _is_equation(condition):
            share = fmpq(rng.randint(2, 29), 31)
            inside = [
                a + (b - a) * share for a in own[:3] for b in [*edges[:4], fmpq(0)] if a is not b
            ]
            inside += [x + side * share * 3 for x in own[:2] for side in (1, -1)]
            inside += [x * share for x in turned]
            if declaration.kind == "integer":
                with suppress(CannotEvaluate):
                    inside = [scalars.floor(x) for x in inside if scalars.is_real(x)]
            rng.shuffle(inside)
        near = [y for x in own for y in (x, scalars.conjugate(x))] + [
            y for x in own[:2] for y in values.around(x)
        ]
        others = [values.generic(declaration, rng, size) for size in (1, 2, 3, 6)]
        simple = values.simple(declaration)
        others += rng.sample(simple, min(8, len(simple)))
        return values.fitting(declaration, [*inside[:6], *turned[:1], *near, *others])


def _is_equation(condition: n.Condition) -> bool:
    return isinstance(condition, n.Compare) and condition.relation == "="


def _conjuncts(condition: n.Condition) -> Iterator[n.Condition]:
    if isinstance(condition, n.All):
        for part in condition.conditions:
            yield from _conjuncts(part)
    else:
        yield condition


def _as_conditions(declaration: Declaration) -> list[n.Condition]:
    x: n.Expr = n.Variable(declaration.name)
    if declaration.sequence:
        x = n.Element(declaration.name, n.Variable(_INDEX))
    zero = n.number(0)
    # The first is only that the value is defined.
    found: list[n.Condition] = [n.Compare(n.Multiply((zero, x)), "=", zero)]
    if declaration.kind != "complex":
        found.append(n.Compare(n.Call("im", (x,)), "=", zero))
    if declaration.kind == "integer":
        found.append(n.IsInteger(x))
    if declaration.sign:
        found.append(n.Compare(x, ">" if declaration.sign == "positive" else ">=", zero))
    if declaration.parity:
        shifted = n.Add((x, n.number(int(declaration.parity == "odd"))))
        found.append(n.IsInteger(n.Divide(shifted, n.number(2))))
    return [n.ForEvery(_INDEX, c) for c in found] if declaration.sequence else found
