"""Throw out wrong guesses cheaply: at the known witnesses first, and only then by a hunt.

Nothing here is a verdict. Work is rationed by count, not by time, so that runs agree.
"""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ceofdm_sym.checking.diagnosis.candidate import Candidate, Problem, Proposal
from ceofdm_sym.evaluate import CannotEvaluate, Point, Undefined, holds
from ceofdm_sym.evaluate.enclosure import evaluating, starting_bits
from ceofdm_sym.evaluate.numbers.exact import ball
from ceofdm_sym.evaluate.numbers.ledger import Work
from ceofdm_sym.evaluate.numbers.scalars import Identity
from ceofdm_sym.evaluate.tree import Evaluator
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.refute import hunt, trial_points

_BITS = starting_bits(12)
_CLOSE = 1e-11
_NEGLIGIBLE = 1e-14
_GENERIC_POINTS = 6
# In the evaluator's steps, of about a microsecond: making and trying a guess, and a quick hunt.
_GUESS_STEPS = 400
_HUNT_STEPS = 30_000
_COSTLY_STEPS = 10_000
_POINTS_OF_A_HUNT = 4


class Exhausted(Exception):
    """The ration of work is spent."""


class Screen:
    """Each guess that a hunt rejects leaves its witness behind, to reject the next more cheaply."""

    def __init__(self, problem: Problem, steps: int) -> None:
        self.problem = problem
        self.failing = list(problem.points)
        self.generic = trial_points(problem.link, problem.scope, _GENERIC_POINTS)
        self._steps = steps
        self._most_at_once = steps
        self._dearest = 0
        # What an edit leaves alone is not worked out again.
        self._evaluators: dict[int, Evaluator] = {}
        self._tables: dict[object, object] = {}
        # Each entry keeps its point, so that no later one can take that identity.
        self._values: dict[tuple[object, int], tuple[complex | None, Point]] = {}
        self._truths: dict[tuple[n.Condition, int], tuple[bool | None, Point]] = {}

    def value(self, expr: n.Expr, point: Point) -> complex | None:
        """In double precision; None where there is no value to be had."""
        # Only a leaf is cheap to hash. An edit leaves the other side the same object.
        key = (expr if isinstance(expr, n.Variable) else Identity(expr), id(point))
        if key not in self._values:
            self._values[key] = (self._evaluated(expr, point), point)
        return self._values[key][0]

    def truth(self, condition: n.Condition, point: Point) -> bool | None:
        key = (condition, id(point))
        if key not in self._truths:
            self._spend(_GUESS_STEPS // 4)
            self._truths[key] = (None, point)
            with suppress(CannotEvaluate):
                self._truths[key] = (holds(condition, point), point)
        return self._truths[key][0]

    def gap(self, link: Link, point: Point) -> complex | None:
        left, right = self.value(link.left, point), self.value(link.right, point)
        return None if left is None or right is None else left - right

    def fits(self, link: Link, point: Point) -> bool | None:
        """Whether the link seems to hold at the point; None if a side has no value there."""
        left, right = self.value(link.left, point), self.value(link.right, point)
        if left is None or right is None:
            return None
        is_close = cmath.isclose(left, right, rel_tol=_CLOSE, abs_tol=_NEGLIGIBLE)
        if link.relation in ("=", "!="):
            return is_close == (link.relation == "=")
        if link.relation == "~":
            return abs(left - right) <= float(link.last_place or 0) / 2 * (1 + _CLOSE)
        return is_close or (left.real < right.real) == link.relation.startswith("<")

    def passes(self, link: Link) -> bool:
        return all(self.fits(link, point) for point in self.failing) and all(
            self.fits(link, point) is not False for point in self.affordable()
        )

    def affordable(self) -> Iterator[Point]:
        """The generic points; only two, if they turn out to be costly."""
        for position, point in enumerate(self.generic):
            if position < 2 or not self.is_costly:
                yield point

    @property
    def is_costly(self) -> bool:
        return self._dearest > _COSTLY_STEPS

    def hunted(self, candidate: Candidate) -> Proposal | None:
        if candidate.text in self.problem.rejected:
            return None
        scope = self.problem.scope.assuming(*candidate.conditions)
        search = hunt(candidate.link, scope, effort="quick")
        found = search.witness or search.undefined_at
        if search.supported:
            return Proposal(candidate, search)
        self.failing += [found.point] if found else []
        self._spend(_HUNT_STEPS + _POINTS_OF_A_HUNT * self._dearest)
        return None

    def vanishes(self, expr: n.Expr, points: tuple[Point, ...]) -> bool:
        values = (self.value(expr, point) for point in points)
        return all(value is None or abs(value) < _NEGLIGIBLE for value in values)

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise Exhausted

    @contextmanager
    def _working(self) -> Iterator[None]:
        work = Work(_BITS, self._most_at_once, may_estimate=True, tables=self._tables)
        with suppress(Undefined, CannotEvaluate), evaluating(work):
            yield
        self._dearest = max(self._dearest, work.spent)
        self._spend(_GUESS_STEPS + work.spent)

    def _evaluated(self, expr: n.Expr, point: Point) -> complex | None:
        with self._working():
            evaluator = self._evaluators.setdefault(id(point), Evaluator(point))
            found = ball(evaluator.value(expr, {}))
            value, radius = complex(found), float(found.rad())
            if cmath.isfinite(value) and radius <= max(_CLOSE * abs(value), _NEGLIGIBLE):
                return value
        return None
