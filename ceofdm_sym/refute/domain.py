"""The points that a scope allows."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator
from typing import TypeVar

from ceofdm_sym.evaluate.conditions import decide, quantified
from ceofdm_sym.evaluate.enclosure import evaluating
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import Scalar
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined, Work
from ceofdm_sym.evaluate.point import Index, Point, SequenceValue
from ceofdm_sym.evaluate.tree import Evaluator, names_in
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Scope
from ceofdm_sym.formula.traversal import function_names, substitute
from ceofdm_sym.refute import values
from ceofdm_sym.refute.cells import Cell, as_function, roots, with_unknown
from ceofdm_sym.refute.functions.construction import Construction
from ceofdm_sym.refute.functions.shapes import Shapes
from ceofdm_sym.refute.functions.structure import with_moduli

T = TypeVar("T")

_BITS = 192
_STEPS_PER_CHECK, _STEPS_WITH_FUNCTIONS = 30_000, 300_000
INDEX = "#index"


class Domain:
    """`spent` counts the steps of all checks and repairs so far."""

    def __init__(self, scope: Scope, *, eliminates: bool = True) -> None:
        self.scope, self.spent = scope, 0
        # A condition `x = formula` is met by giving x that formula, so it needs no exact value.
        self.derived: dict[Declaration, tuple[n.Expr, str | None]] = {}
        stated = [part for condition in scope.conditions for part in _conjuncts(condition)]
        # `E = ∫|s|²` is to give E a formula, and leave s free.
        naming = list({x: c for c in stated[::-1] if (x := _named_symbol(c))}.values())
        stated = [c for c in stated if c not in naming]
        built = Construction(scope.declarations, stated, eliminates=eliminates)
        self.declarations, self.has_eliminated = built.declarations, built.eliminations > 0
        self._periods = built.periods
        self.derived |= {d: (formula, None) for d, formula in built.formulas.items()}
        stated = [with_moduli(c) for c in naming] + built.conditions
        self.conditions = [condition for condition in stated if not self._derive(condition)]
        self.conditions += [c for d in self.derived if not d.function for c in _as_conditions(d)]
        self.free = [d for d in self.declarations if d not in self.derived]
        self.shapes = {d: Shapes(d, built.periods.get(d)) for d in self.free if d.function}
        self._about = [self.symbols_in(condition) for condition in self.conditions]
        self._known: dict[Hashable, bool] = {}
        self._instances: dict[Hashable, n.Condition] = {}

    def symbols_in(self, *nodes: n.Node) -> list[Declaration]:
        """The free symbols that the formulas depend on, in the order of their declaration."""
        found = {d for node in nodes for d in self.mentioned(node)}
        periods = [self._periods[d] for d in found & self._periods.keys()]
        found.update(d for period in periods for d in self.mentioned(period))
        for declaration in found & self.derived.keys():
            tree, index = self.derived[declaration]
            inner = tree if index is None else substitute(tree, {index: n.number(0)})
            found.update(self.symbols_in(inner))
        return [d for d in self.declarations if d in found and d not in self.derived]

    def mentioned(self, node: n.Node) -> list[Declaration]:
        names = names_in(scalars.Identity(node))
        return [d for d in self.declarations if (d.name, d.sequence, bool(d.function)) in names]

    def constrained(self) -> set[Declaration]:
        return {declaration for about in self._about for declaration in about}

    def is_unimodular(self, d: Declaration) -> bool:
        """Whether |c_k| = 1 is a condition. It is common, and slow to mend member by member."""
        for _, body in map(quantified, self.conditions):
            match body:
                case n.Compare(n.Call("abs", (n.Element(d.name),)), "=", n.Number(1)):
                    return True
        return False

    def tied_to(self, symbols: list[Declaration]) -> list[Declaration]:
        """These symbols, and those that a chain of conditions ties to them."""
        found = set(symbols)
        for _ in self._about:
            found.update(*(about for about in self._about if found.intersection(about)))
        return [d for d in self.declarations if d in found]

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
            if declaration and declaration not in (*self.derived, *self.symbols_in(formula)):
                self.derived[declaration] = formula, indices[0] if indices else None
                return True
        return False

    def with_derived(self, point: Point) -> Point:
        for declaration, (tree, index) in self.derived.items():
            if declaration.function:
                point = point.with_function(declaration, tree)
            elif declaration.sequence:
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
            self.spent += work.spent + 40

    def holds(self, condition: n.Condition, point: Point) -> bool:
        reads_function = any(
            is_function for *_, is_function in names_in(scalars.Identity(condition))
        )
        steps = _STEPS_WITH_FUNCTIONS if reads_function else _STEPS_PER_CHECK
        return bool(self.attempt(lambda: decide(Evaluator(point), condition), steps))

    def broken(self, point: Point, about: Declaration | None = None) -> Iterator[n.Condition]:
        return self._broken(point, lambda symbols: about is None or about in symbols)

    def allows_among(self, point: Point, chosen: list[Declaration]) -> bool:
        """Whether the conditions hold that speak of these symbols alone."""
        return not any(self._broken(point, lambda symbols: all(d in chosen for d in symbols)))

    def _broken(
        self, point: Point, concerns: Callable[[list[Declaration]], bool]
    ) -> Iterator[n.Condition]:
        for k, (condition, symbols) in enumerate(zip(self.conditions, self._about, strict=True)):
            if concerns(symbols):
                name = k, *(scalars.Identity(point.of(d)) for d in symbols)
                if name not in self._known:
                    self._known[name] = self.holds(condition, point)
                if not self._known[name]:
                    yield condition

    def allows(self, point: Point) -> bool:
        """Whether the conditions provably hold. The values are taken to fit their declarations."""
        return next(self.broken(point), None) is None

    def certifies(self, point: Point) -> bool:
        """As `allows`, and with the declarations checked too."""
        # A function has one of the shapes of its class.
        numbers = (d for d in self.free if not d.function)
        return all(self._is_declared(point, d) for d in numbers) and self.allows(point)

    def _is_declared(self, point: Point, d: Declaration) -> bool:
        if not d.sequence:
            trees = [point.values[d.name]]
        elif (sequence := point.sequences[d.name]).index is None:
            trees = [*sequence.cycle, *sequence.members.values()]
        else:
            return all(self.holds(condition, point) for condition in _as_conditions(d))
        return all(values.fits(d, Evaluator(point).value(x, {})) for x in trees)

    def boundaries(self, point: Point, cell: Cell) -> list[Scalar]:
        """Values of the cell at which a comparison in the conditions may turn."""
        found: list[Scalar] = []
        for condition, symbols in zip(self.conditions, self._about, strict=True):
            if cell.declaration in symbols:
                indices, body = quantified(condition)
                ks = cell.index if isinstance(cell.index, tuple) else (cell.index,)
                instance = self.instance(body, indices, (ks * len(indices))[: len(indices)])
                found += self.turning(instance, with_unknown(cell, point))
        return found

    def instance(self, body: n.Condition, indices: list[str], ks: tuple[int, ...]) -> n.Condition:
        name = scalars.Identity(body), ks
        if name not in self._instances:
            at = dict(zip(indices, map(n.number, ks), strict=True))
            self._instances[name] = substitute(body, at)
        return self._instances[name]

    def turning(self, condition: n.Condition, unknown: Point) -> list[Scalar]:
        """Values of the point's unknown at which a comparison in the condition may turn."""

        def solve(difference: n.Expr) -> list[Scalar]:
            x, term = as_function(difference, unknown, integer=False)
            return roots(term, x)

        found: list[Scalar] = []
        for node in _atoms(condition):
            differences: list[n.Expr] = []
            if isinstance(node, n.Compare):
                differences = [n.Add((node.left, n.Negate(node.right)))]
            elif isinstance(node, n.IsInteger):
                differences = [n.Add((node.operand, n.number(-k))) for k in (1, 2, -1, 3, 0)]
            for difference in differences:
                found += self.attempt(lambda: solve(difference)) or []  # noqa: B023
        return found

    def cells_read(self, point: Point, *nodes: n.Node) -> list[Cell]:
        """The cells on which the values of the formulas depend at this point."""
        evaluator = Evaluator(point)
        for node in nodes:
            self.attempt(lambda: evaluator.value(node, {}))  # noqa: B023
        return self.cells_of(point, evaluator.sequences.members, *nodes)

    def cells_of(
        self, point: Point, members: Collection[tuple[str, Index]], *nodes: n.Node
    ) -> list[Cell]:
        cells = []
        for d in (d for d in self.symbols_in(*nodes) if not d.function):
            if not d.sequence:
                cells.append(Cell(d))
            elif point.sequences[d.name].index is None:
                cells += [Cell(d, k) for k in sorted(k for name, k in members if name == d.name)]
        return cells


def _named_symbol(condition: n.Condition) -> str | None:
    """The symbol that an equation sets equal to a formula in functions."""
    match condition:
        case n.Compare(n.Variable(name), "=", value) | n.Compare(value, "=", n.Variable(name)):
            return name if function_names(value) else None
    return None


def _atoms(condition: n.Condition) -> Iterator[n.Condition]:
    if isinstance(condition, n.All | n.AnyOf):
        for part in condition.conditions:
            yield from _atoms(part)
    elif isinstance(condition, n.Not):
        yield from _atoms(condition.condition)
    else:
        yield condition


def _conjuncts(condition: n.Condition) -> Iterator[n.Condition]:
    if isinstance(condition, n.All):
        for part in condition.conditions:
            yield from _conjuncts(part)
    else:
        yield condition


def _as_conditions(declaration: Declaration) -> list[n.Condition]:
    x: n.Expr = n.Variable(declaration.name)
    if declaration.sequence:
        x = n.Element(declaration.name, n.Variable(INDEX))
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
    return [n.ForEvery(INDEX, c) for c in found] if declaration.sequence else found
