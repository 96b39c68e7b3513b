"""The value of a formula to a number of digits: precision rises, within a budget."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb

from ceofdm_sym.evaluate.numbers.exact import ZERO, Scalar, ball, parts_of
from ceofdm_sym.evaluate.numbers.ledger import (
    GUARD_BITS,
    CannotEvaluate,
    Imprecise,
    OutOfBudget,
    Work,
    doing,
)
from ceofdm_sym.evaluate.point import Point, as_fraction, as_tree
from ceofdm_sym.evaluate.tree import Evaluator
from ceofdm_sym.formula.nodes import Expr
from ceofdm_sym.numerics.precision import bits_for

BUDGET = 3_000_000
_DOUBLINGS = 4
_NO_SYMBOLS = Point()


class TooCostly(CannotEvaluate):
    def __init__(self) -> None:
        super().__init__("the evaluation takes too much work")


@dataclass(frozen=True)
class Enclosure:
    """If `rigorous`, it is proven that the formula has a value and that the ball holds it.

    If `conditional`, the ball holds the value provided that there is one, which was not shown.
    If neither, the ball is an estimate.

    `exact` is the real and imaginary part of a value known to be a Gaussian rational. `closed` is
    the value as a formula, if it is known exactly; it may hold π and square roots.
    """

    ball: acb
    rigorous: bool
    exact: tuple[Fraction, Fraction] | None = None
    closed: Expr | None = None
    conditional: bool = False


def starting_bits(digits: int) -> int:
    """A margin for rounding and for mild cancellation comes on top of the guard bits."""
    return bits_for(digits) + GUARD_BITS + 20


@contextmanager
def evaluating(work: Work) -> Iterator[Work]:
    """Do the work, with every way of running out reported as `CannotEvaluate`."""
    with doing(work):
        try:
            yield work
        except OutOfBudget:
            raise TooCostly from None
        except OverflowError:
            raise CannotEvaluate("a number is too large") from None
        except RecursionError:
            raise CannotEvaluate("the formula is nested too deeply") from None


def enclose(
    expr: Expr, point: Point = _NO_SYMBOLS, *, digits: int = 30, budget: int = BUDGET
) -> Enclosure:
    """The value at the point, to `digits` significant digits if the budget allows.

    The ball may be wider. For a value that cannot be told from zero, digits count from the point.
    Raises `Undefined` if there surely is no value, and `CannotEvaluate` if none was found.
    """
    best: Enclosure | None = None
    failure = CannotEvaluate()
    for may_estimate in (False, True):
        previous, wants_estimate = arb("inf"), False
        for doubling in range(_DOUBLINGS):
            work = Work(
                starting_bits(digits) << doubling, budget, may_estimate, proves_defined=True
            )
            try:
                with evaluating(work):
                    found = _enclosure(Evaluator(point).value(expr, {}), work)
                    if _is_narrow(found.ball, digits, may_be_zero=doubling > 0):
                        return found
                    if best is None or found.ball.rad() < best.ball.rad():
                        best = found
                    if not found.ball.rad() < previous / 1024:
                        break
                    previous = found.ball.rad()
            except CannotEvaluate as error:
                failure = error
                if not isinstance(error, Imprecise):
                    break
            finally:
                budget, wants_estimate = budget - work.spent, work.wants_estimate
        if not wants_estimate:
            break
    if best is None:
        raise failure
    return best


def _is_narrow(value: acb, digits: int, *, may_be_zero: bool) -> bool:
    scale = arb(1) if may_be_zero and value.contains(0) else value.abs_lower()
    return bool(value.rad() * arb(10) ** digits <= scale)


def _enclosure(value: Scalar, work: Work) -> Enclosure:
    if work.estimated:
        return Enclosure(ball(value), False)
    assumed = work.assumed_defined
    if type(value) is acb:
        return Enclosure(value, not assumed, conditional=assumed)
    parts = dict(parts_of(value))
    real, imaginary = (as_fraction(parts.pop((0, radicand), ZERO)) for radicand in (1, -1))
    exact = None if parts else (real, imaginary)
    return Enclosure(ball(value), not assumed, exact, as_tree(value), conditional=assumed)
