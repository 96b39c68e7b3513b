"""The ledger of one evaluation: its precision, its budget, and what it has had to assume."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from flint import arb

from ceofdm_sym.numerics.precision import working_precision

GUARD_BITS = 24


class Undefined(ArithmeticError):
    """The formula surely has no value at the point."""


class CannotEvaluate(ArithmeticError):
    """No enclosure was found. The formula may or may not have a value."""


class Imprecise(CannotEvaluate):
    """A ball was too wide to go on with; more precision may help."""


class NoBound(CannotEvaluate):
    def __init__(self) -> None:
        super().__init__("no bound was found for an infinite tail")


class OutOfBudget(Exception):
    """Not a `CannotEvaluate`, so that no fallback route catches it and works on."""


@dataclass
class Work:
    """A step is about a microsecond at 50 digits. Counting steps keeps results repeatable."""

    bits: int
    budget: int
    may_estimate: bool = False
    # Whether to prove that each sum, integral and the like has a value; see `existence`.
    proves_defined: bool = False
    spent: int = 0
    # An estimate was used, so the result is not an enclosure.
    estimated: bool = False
    # A run with `may_estimate` might do better.
    wants_estimate: bool = False
    # Something was taken to be as it must be if the formula is defined: a ball for a zero, say.
    # Only with `proves_defined` does False show that the formula is defined.
    assumed_defined: bool = False
    tables: dict[Any, Any] = field(default_factory=dict)

    @property
    def goal(self) -> int:
        return self.bits - GUARD_BITS

    @property
    def tolerance(self) -> arb:
        return arb(2) ** -self.goal

    @property
    def weight(self) -> int:
        """The cost of an operation at this precision, against one at 50 digits."""
        return 1 + self.bits // 400 + (self.bits // 1200) ** 2

    def affords(self, steps: int) -> bool:
        return self.spent + steps * self.weight <= self.budget


_current: ContextVar[Work] = ContextVar("work")
current = _current.get


@contextmanager
def doing(work: Work) -> Iterator[Work]:
    token = _current.set(work)
    try:
        with working_precision(work.bits):
            yield work
    finally:
        _current.reset(token)


def spend(steps: int) -> None:
    work = current()
    work.spent += steps if work.bits < 400 else steps * work.weight
    if work.spent > work.budget:
        raise OutOfBudget


def reserve(steps: int) -> None:
    """Refuse at once a job that is known to exceed the budget."""
    if not current().affords(steps):
        raise OutOfBudget


@contextmanager
def at_most(steps: int) -> Iterator[None]:
    """Give up a part of the work after this many steps, and leave the rest of the budget."""
    work = current()
    whole = work.budget
    work.budget = min(whole, work.spent + steps)
    try:
        yield
    except OutOfBudget:
        if work.budget == whole:
            raise
        raise CannotEvaluate("a part takes too much work") from None
    finally:
        work.budget = whole


def estimating() -> bool:
    """Whether an unproven estimate may be used here. If so, the result is marked."""
    work = current()
    work.wants_estimate = True
    work.estimated |= work.may_estimate
    return work.may_estimate
