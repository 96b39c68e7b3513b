"""The hunt: share a budget of steps among the families of points, and stop at the first failure."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.ledger import Work, doing
from ceofdm_sym.evaluate.point import FunctionValue, Point, SequenceValue
from ceofdm_sym.formula.claims import Link, Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.nodes import Condition, Expr
from ceofdm_sym.refute.climb import Climb
from ceofdm_sym.refute.comparison import Finding, Outcome, compare
from ceofdm_sym.refute.decimals import DIGITS, decimal_text
from ceofdm_sym.refute.integers import all_integers
from ceofdm_sym.refute.meeting import Meeting, meeting
from ceofdm_sym.refute.shrink import Shrinker
from ceofdm_sym.refute.trials import Family, Trials
from ceofdm_sym.refute.witness import UndefinedAt, Witness, undefined_at, witness_at, witness_within

_KEPT_POINTS = 400
_CLIMB_WEIGHT = 6
# The points of the pattern search that an inequality gets if it can, and those that it must have.
_CLIMB_POINTS, _FEWEST_CLIMB_POINTS = 24, 6
_OVERHEAD = 100
_ROUGH_DIGITS = 1
_CHEAP_POINT, _STEPS_FOR_INTEGERS = 5000, 400_000


@dataclass(frozen=True)
class Search:
    """What a hunt found. `points` agreed to `digits` digits; `skipped` could not be evaluated.

    `supported` means that enough points agreed and none spoke against the link. Otherwise, if
    there is no witness, `reason` says why not.
    """

    witness: Witness | None = None
    undefined_at: UndefinedAt | None = None
    points: int = 0
    digits: int = 0
    skipped: int = 0
    reason: str = ""
    supported: bool = False
    agreed: tuple[Point, ...] = ()
    failed: tuple[Point, ...] = ()


@dataclass(frozen=True)
class _Effort:
    """Budgets in steps. The first `points` generic points may cost far more than the rest."""

    points: int
    for_one_point: int
    for_first_points: int
    for_families: int
    for_shrinking: int


_EFFORTS = {
    "quick": _Effort(2, 2_000_000, 60_000, 15_000, 100_000),
    "full": _Effort(4, 3_000_000, 2_000_000, 500_000, 1_500_000),
}


@contextmanager
def _arithmetic() -> Iterator[None]:
    """For the sums and comparisons of the search itself; each evaluation has its own budget."""
    with doing(Work(192, 10**12)):
        yield


def hunt(
    link: Link,
    scope: Scope,
    *,
    hints: Sequence[Sequence[Condition]] = (),
    effort: Literal["quick", "full"] = "full",
    digits: int = 30,
) -> Search:
    """Look for a point of the scope at which the link fails. The result is the same on every run.

    A witness meets every declaration and condition, provably, and rigorous enclosures of the
    sides rule the relation out there. Each hint is a case that deserves points of its own.
    """
    with _arithmetic():
        trials = Trials((link.left, link.right), scope)
        if trials.start is None:
            return Search(digits=digits, reason="no point that meets the conditions was found")
        return _Hunt(link, trials, effort, digits).run(hints)


def satisfiable(scope: Scope) -> bool | None:
    """True if an exact point of the scope was found; None if none was."""
    with _arithmetic():
        return True if Trials((), scope).start is not None else None


def trial_points(link: Link, scope: Scope, count: int) -> tuple[Point, ...]:
    """Up to `count` generic points of the scope."""
    with _arithmetic():
        trials = Trials((link.left, link.right), scope)
        if trials.start is None or not trials.symbols:
            return () if trials.start is None else (trials.start,)
        points = itertools.islice(filter(None, trials.generic()), count)
        return tuple(points) or (trials.start,)


class _Hunt:
    def __init__(self, link: Link, trials: Trials, effort: str, digits: int) -> None:
        self._link, self._trials, self._digits = link, trials, digits
        self._effort, self._is_full = _EFFORTS[effort], effort == "full"
        self._log: list[tuple[Point, Outcome]] = []
        self._seen: set[Hashable] = set()
        self._evaluated = 0
        self._failure: tuple[Point, Outcome, int] | None = None
        # Trouble at a very large or small value is a limit of precision, not a sign of a fault.
        self._excused: set[int] = set()
        self._climbed, self._is_searched = 0, True
        self._meeting: Meeting | None = None

    @property
    def _spent(self) -> int:
        return self._evaluated + self._trials.domain.spent

    def run(self, hints: Sequence[Sequence[Condition]]) -> Search:
        trials, effort = self._trials, self._effort
        generic = trials.generic() if trials.symbols else iter([trials.start])
        for point in itertools.islice(generic, effort.points):
            if not self._failure and self._evaluated < effort.for_first_points:
                self._try(point, effort.for_one_point)
        if trials.symbols and not self._failure:
            self._share(generic, hints)
        if self._is_full and trials.integers:
            self._exhaust(all_integers(trials))
        if self._is_full and self._link.relation in ("!=", "<", ">") and not self._failure:
            self._meeting = meeting(trials)
        if not self._failure:
            self._deepen()
        return self._result()

    def _try(self, point: Point | None, budget: int) -> Outcome | None:
        self._evaluated += _OVERHEAD
        if point is None:
            return None
        name = tuple(_name_of(point.of(d)) for d in self._trials.symbols)
        if name in self._seen:
            return None
        self._seen.add(name)
        outcome = self._compare(point, budget, self._digits)
        self._log.append((point, outcome))
        return outcome

    def _compare(self, point: Point, budget: int, digits: int) -> Outcome:
        outcome = compare(self._link, point, digits, budget)
        self._evaluated += outcome.cost
        if outcome.finding is Finding.FAILS and self._trials.domain.certifies(point):
            self._failure = point, outcome, digits
        return outcome

    def _share(self, generic: Family, hints: Sequence[Sequence[Condition]]) -> None:
        """Always the family that has had the least, so that costly points starve no other."""
        trials, budget = self._trials, self._effort.for_families
        typical = min((outcome.cost for _, outcome in self._log), default=0)
        families = [trials.hinted(hint) for hint in hints]
        families += [trials.small_integers(), trials.boundary(), trials.simple(), trials.shaped()]
        far: list[Family] = []
        if not self._is_full and typical > 4 * budget:
            return
        if self._is_full:
            budget += min(12 * typical, 3 * budget)
            far = [trials.large_integers(), trials.extreme(), trials.constants()]
            families += [
                trials.small_patterns(),
                trials.special(),
                trials.corners(),
                trials.multiples(),
                trials.member_boundary(),
            ]
            families += [trials.patterned(), generic, *far]
        shares = dict.fromkeys(families, 0)
        climb = Climb(self._link, trials, self._log).points()
        if self._is_full and self._link.relation not in ("=", "~"):
            far.append(climb)
            # It starts from the best of the other points, so they go first.
            shares[climb] = budget // 60
        limit = self._spent + budget
        each = budget // 2 + (4 if self._is_full else 1) * typical
        while shares and self._spent < limit and not self._failure:
            family, before = min(shares, key=shares.__getitem__), self._spent
            try:
                point = next(family)
            except StopIteration:
                del shares[family]
                continue
            outcome = self._try(point, each)
            if outcome and family in far:
                self._excuse(outcome, climbing=family is climb)
            shares[family] += (self._spent - before) // (_CLIMB_WEIGHT if family is climb else 1)
        if climb in shares:
            self._climb_on(climb, self._spent + budget, each)

    def _exhaust(self, family: Family) -> None:
        """A budget of its own for a family that is only worth trying where points are cheap."""
        if min((outcome.cost for _, outcome in self._log), default=0) > _CHEAP_POINT:
            return
        limit = self._spent + _STEPS_FOR_INTEGERS
        while not self._failure and self._spent < limit:
            try:
                outcome = self._try(next(family), _STEPS_FOR_INTEGERS // 8)
            except StopIteration:
                return
            if outcome and outcome.finding in (Finding.UNKNOWN, Finding.TOO_COSTLY):
                self._excuse(outcome, climbing=False)

    def _excuse(self, outcome: Outcome, *, climbing: bool) -> None:
        self._excused.add(len(self._log) - 1)
        self._climbed += climbing and outcome.finding is Finding.AGREES

    def _climb_on(self, climb: Family, limit: int, each: int) -> None:
        """Costly points leave the pattern search little, and an inequality rests on it."""
        while self._climbed < _CLIMB_POINTS and self._spent < limit and not self._failure:
            try:
                outcome = self._try(next(climb), each)
            except StopIteration:
                return
            if outcome:
                self._excuse(outcome, climbing=True)
        self._is_searched = self._climbed >= _FEWEST_CLIMB_POINTS

    def _deepen(self) -> None:
        """Agreement to the digits asked for may hide a difference far below them."""
        ties = [(point, outcome) for point, outcome in self._log if outcome.is_tie]
        limit = self._spent + self._effort.for_families // (2 if self._trials.symbols else 1)
        for point, outcome in ties[:2]:
            digits, cost = self._digits, outcome.cost
            while not self._failure and digits < 2000 and self._spent + 8 * cost < limit:
                digits *= 4
                deeper = self._compare(point, limit - self._spent, digits)
                cost = deeper.cost if deeper.finding is Finding.AGREES else limit

    def _shrunk(self, point: Point, outcome: Outcome, digits: int) -> tuple[Point, Outcome]:
        # A plain difference shows at a low precision, where series and integrals are cheap.
        rough = compare(self._link, point, _ROUGH_DIGITS, outcome.cost + 1000)
        is_plain = rough.finding is outcome.finding

        def test(candidate: Point, budget: int) -> Outcome:
            return compare(self._link, candidate, _ROUGH_DIGITS if is_plain else digits, budget)

        shrinker = Shrinker(self._trials, test, self._effort.for_shrinking)
        small, found = shrinker.shrink(point, rough if is_plain else outcome)
        if small is point or not self._trials.domain.certifies(small):
            return point, outcome
        precise = compare(self._link, small, digits, 20_000 + 8 * found.cost)
        return small, precise if precise.finding is found.finding else found

    def _result(self) -> Search:
        trials = self._trials
        counts = Counter(outcome.finding for _, outcome in self._log)
        agreed = [point for point, outcome in self._log if outcome.finding is Finding.AGREES]
        failed = [point for point, outcome in self._log if outcome.finding is Finding.UNDEFINED]
        witness = undefined = None
        if self._failure:
            witness = witness_at(trials, *self._shrunk(*self._failure))
            failed = [witness.point, self._failure[0]]
        elif self._meeting and self._meeting.is_sure:
            outcome = compare(
                self._link, self._meeting.point, self._digits, self._effort.for_one_point
            )
            witness = witness_within(trials, self._meeting, outcome)
            failed = [witness.point]
        elif failed and trials.domain.certifies(failed[0]):
            outcome = next(o for _, o in self._log if o.finding is Finding.UNDEFINED)
            undefined = undefined_at(trials, *self._shrunk(failed[0], outcome, self._digits))
        reason = "" if witness else self._objection(len(agreed), undefined)
        return Search(
            witness,
            undefined,
            points=len(agreed),
            digits=self._digits,
            skipped=counts[Finding.UNKNOWN] + counts[Finding.TOO_COSTLY] + counts[Finding.SUSPECT],
            reason=reason,
            supported=not witness and not reason,
            agreed=tuple(agreed[:_KEPT_POINTS]),
            failed=tuple(failed[:_KEPT_POINTS]),
        )

    def _objection(self, agreed: int, undefined: UndefinedAt | None) -> str:
        """Why the link is not supported; empty if it is."""
        if undefined:
            place = f" at {undefined.text}" if undefined.text else ""
            return f"the {undefined.side} side is undefined{place}: {undefined.why}"
        if self._meeting:
            place = (
                f"{plain(self._meeting.cell.label)} = {decimal_text(self._meeting.where, DIGITS)}"
            )
            return f"the sides seem to be equal near {place}, where the relation is strict"
        counted = [o for k, (_, o) in enumerate(self._log) if k not in self._excused]
        for outcome in counted:
            if outcome.finding in (Finding.SUSPECT, Finding.FAILS, Finding.UNDEFINED):
                return outcome.why or "the sides differ at a point that may not be allowed"
        missed = [o for o in counted if o.finding is not Finding.AGREES]
        if not agreed:
            return missed[0].why if missed else "no point that meets the conditions was found"
        unknown = [o for o in missed if o.finding is Finding.UNKNOWN]
        if 2 * len(unknown) > agreed or (missed and agreed < self._effort.points):
            first = (unknown or missed)[0]
            return f"only {agreed} of {len(self._log)} points could be evaluated: {first.why}"
        if not self._is_searched:
            return f"it holds at {agreed} points, but they cost too much to search for a worse one"
        return ""


def _name_of(value: Expr | SequenceValue | FunctionValue) -> Hashable:
    if isinstance(value, FunctionValue):
        return tuple(map(scalars.Identity, value.cycle))
    if not isinstance(value, SequenceValue):
        return value
    return value.cycle if len(value.cycle) <= 4 and not value.members else scalars.Identity(value)
