"""Where the sides of a strict relation meet, as those of e^x ≠ 2 do at no exact value."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.calculus.existence import may_jump, of_derivative
from ceofdm_sym.evaluate.conditions import decide
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined
from ceofdm_sym.evaluate.point import Point
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import Binder, Value, depends, is_real, subterms
from ceofdm_sym.evaluate.tree import Evaluator
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.refute.cells import UNKNOWN, Cell, as_function, with_unknown
from ceofdm_sym.refute.trials import Trials

_STEPS = 120_000
_BASES, _CELLS = 3, 4
_SCALES = [fmpq(7, 9) * fmpq(2) ** k for k in (-30, -10, -5, -3, -2, -1, 0, 1, 2, 3, 4, 6, 10, 30)]
_NEAR = fmpq(1, 2**48)
_DIP = 2**12
_BISECTIONS, _SECANTS = 90, 80


@dataclass(frozen=True)
class Meeting:
    """The sides seem to be equal for a value of the cell in `where`, and `point` is near that.

    If `is_sure`, they are: their difference is continuous there and changes sign. A member
    of a sequence is never sure, since a witness could not show its repeats.
    """

    point: Point
    cell: Cell
    where: acb
    is_sure: bool
    # Holds the value that the sides share.
    value: acb


def meeting(trials: Trials) -> Meeting | None:
    """A sure meeting if one is found, and otherwise any."""
    difference = n.Add((trials.sides[0], n.Negate(trials.sides[1])))
    found: list[Meeting] = []
    for base in map(trials.base, range(_BASES)):
        cells = [
            c for c in trials.domain.cells_read(base, difference) if c.declaration.kind != "integer"
        ]
        for cell in cells[:_CELLS]:
            search = partial(found.extend, _meetings(trials, difference, base, cell))
            trials.domain.attempt(search, _STEPS // len(cells[:_CELLS]))
            if found and found[-1].is_sure:
                return found[-1]
    return found[0] if found else None


def _meetings(trials: Trials, difference: n.Expr, base: Point, cell: Cell) -> Iterator[Meeting]:
    unknown = with_unknown(cell, base)
    x, term = as_function(difference, unknown, integer=False)
    if not depends(term, x):
        return

    def gap(value: acb) -> acb:
        """A term takes real values only, so a complex one goes through the formula."""
        with suppress(Undefined, CannotEvaluate):
            if value.imag.is_zero():
                return ball(f.bind(term, x, value))
            return ball(_evaluator(unknown, value).value(difference, {}))
        return acb("nan")

    def is_allowed(where: acb) -> bool:
        if cell.declaration.sign and not where.real > 0:
            return False
        return all(decide(_evaluator(unknown, where), c) for c in trials.domain.conditions)

    def at(where: acb, *, is_sure: bool) -> Meeting:
        values = [ball(_evaluator(unknown, where).value(side, {})) for side in trials.sides]
        point = cell.put(base, scalars.settle(where.mid()))
        return Meeting(point, cell, where, is_sure, min(values, key=acb.rad))

    start = ball(cell.value(base))
    grid = sorted([*_SCALES, *(-scale for scale in _SCALES)])
    for where in _sign_changes(gap, list(map(arb, grid))) if is_real(term) else ():
        if is_allowed(where) and gap(where).is_finite() and _is_unbroken(term, x, where):
            yield at(where, is_sure=not cell.declaration.sequence)
            return
    for first in (start, -start, start * 3):
        root = _by_secants(gap, first, real=cell.declaration.kind == "real")
        if root is not None and is_allowed(root):
            yield at(root, is_sure=False)
            return


def _evaluator(unknown: Point, value: acb) -> Evaluator:
    evaluator = Evaluator(unknown)
    evaluator.symbols[UNKNOWN.name] = value
    return evaluator


def _is_unbroken(term: Value, x: int, where: acb) -> bool:
    """Whether the term is defined and continuous all over the interval."""
    with suppress(CannotEvaluate):
        parts = subterms(term, x)
        is_plain = not any(
            may_jump(part) or (type(part) is Binder and not part.total) for part in parts
        )
        return is_plain and of_derivative(x, where, term)
    return False


def _sign_changes(gap: Callable[[acb], acb], grid: list[arb]) -> Iterator[acb]:
    """Short intervals within which the gap surely takes both signs."""
    signs = [(x.mid(), scalars.sign(gap(acb(x.mid())))) for x in grid]
    crossings = [(a, b, s) for (a, s), (b, other) in pairwise(signs) if s and other == -s]
    for low, high, side in sorted(crossings, key=lambda crossing: abs(crossing[0])):
        for _ in range(_BISECTIONS):
            middle = (low + (high - low) * fmpq(48, 97)).mid()
            if high - low < abs(middle) * _NEAR or not (found := scalars.sign(gap(acb(middle)))):
                break
            low, high = (middle, high) if found == side else (low, middle)
        yield acb(low.union(high))


def _by_secants(gap: Callable[[acb], acb], start: acb, *, real: bool) -> acb | None:
    """A small ball about a point at which the gap seems to vanish, with no proof."""
    old, new = start.mid(), (start * fmpq(9, 8)).mid()
    before = gap(old).mid()
    for _ in range(_SECANTS):
        after = gap(new).mid()
        step = after * (new - old) / (after - before)
        old, new, before = new, (new - (step.real if real else step)).mid(), after
        if not abs(new) < 2**60:
            return None
        reach = 1 + abs(new)
        if abs(new - old) < reach * _NEAR:
            # A gap that only fades, as that of tanh x < 1 does, is about as small on either side.
            beside = (abs(gap(new + reach * side / _DIP)) for side in (1, -1))
            is_zero = all(abs(gap(new)) * _DIP < size for size in beside)
            return new + scalars.disc(reach * _NEAR * 64, real=real) if is_zero else None
    return None
