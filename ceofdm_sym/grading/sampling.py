"""Find the sampled computation, if any, that gives the values.

An error is put down to sampling only if such a computation reproduces it, never for its size.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, partial

import numpy as np

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.kernels import orders_of
from ceofdm_sym.grading.methods import Method, are_whole, needs_whole_lags
from ceofdm_sym.grading.riemann import (
    BOTH_ENDS,
    MASKS,
    MIDDLE,
    NORMALISED,
    START,
    TRAPEZOID,
    Rule,
    rules_for,
)
from ceofdm_sym.grading.sums import Sums
from ceofdm_sym.grading.truncation import Misfit, Shortcut

_POWERS = tuple(2**k for k in range(2, 25))
_LADDER = tuple(sorted({*_POWERS, *(3 * 2**k for k in range(1, 22))}))
_PLAIN = tuple(sorted({*_LADDER, *(k * 10**e // 2 for k in range(2, 20) for e in range(1, 7))}))
# The counts that people choose, the likeliest first.
ROUND = tuple(dict.fromkeys([*_PLAIN, *(k * 10**e for e in range(6) for k in range(10, 100))]))
_COMMON_RULES = (START, MIDDLE, BOTH_ENDS, NORMALISED, TRAPEZOID)
_REPEATS = (2, 3, 4, 5, 8, 10, 16, 20)
_MOST_ALIASED_ORDERS = 4096
_LONGEST_FFT = 100_000
_SHORTLIST = 4
# Near its best count, the true rule leaves less than this share of the error.
_HOPELESS = 0.35


class Effort(IntEnum):
    PLAIN = 0
    """Sums whose number of steps can be fitted."""
    USUAL = 1
    """Also held samples, interpolation and fixed grids, by the commonest rules and counts."""
    FULL = 2


def smooth_families(quantity: str) -> list[tuple[str, Rule]]:
    """The spans and rules whose sums are smooth in the points and in the number of steps."""
    spans = {"signal": [], "spectrum": ["pulse"]}.get(quantity, ["pulse", "overlap"])
    return list(itertools.product(spans, rules_for(quantity)))


def steps_of(samples: int, rule: Rule) -> list[int]:
    """With both ends sampled, people count either the samples or the steps."""
    return [samples - 1, samples] if rule.closed and samples > 2 else [samples]


@dataclass
class MethodSearch:
    sums: Sums
    misfit: Callable[[Method], float]
    quick_misfit: Callable[[Method], float]
    """On fewer rows, to sift many methods."""
    promises: Callable[[Method], bool]
    """Whether the method reproduces those fewer rows."""
    axis: Reals
    """The distinct points of the first axis."""
    rounding: float
    """How far printing may have moved them."""
    error: float
    """The largest error, as a share of the peak."""
    floor: float
    """The misfit that rounding alone may leave."""
    is_complex: bool
    samples: int | None
    effort: Effort

    def __post_init__(self) -> None:
        self._hinted = _hinted_steps(self.sums, self.axis)
        # Beyond the integrand's highest order, more steps leave less than that: no explanation.
        self._most = 2 * len(self.sums.coefficients) + 100 / max(self.error, 1e-9)
        self._estimates: dict[Rule, int] = {}

    def methods(self) -> Iterator[Method]:
        yield from self._plain()
        if self.effort > Effort.PLAIN:
            yield from self._elaborate()

    def _plain(self) -> Iterator[Method]:
        """For each rule, the numbers of steps that fit best, the likeliest rules first."""
        if self.sums.quantity == "signal":
            yield Method("pulse", START, self.samples or max(len(self.axis), 2))
        for span, rule in smooth_families(self.sums.quantity):
            make = partial(Method, span, rule)
            if self.samples:
                yield from map(make, steps_of(self.samples, rule))
            else:
                yield from self._fitted(make)

    def _fitted(self, make: Callable[[int], Method]) -> Iterator[Method]:
        misfit = cache(lambda steps: self.misfit(make(steps)))
        ladder = [steps for steps in _POWERS[:: 1 + self.sums.is_long] if steps <= self._most]
        best = _best_count(misfit, [*self._hinted, *ladder], self.floor)
        method = make(best)
        if method.span == "pulse" and misfit(best) < 0.8 * misfit(_POWERS[-1]):
            self._estimates[method.rule] = best
        if not misfit(best) < _HOPELESS * misfit(_POWERS[-1]) + self.floor:
            return
        # Rounded values leave a range of counts, in which the likely ones are tried first.
        near = self._near(best, method.rule, 8)
        if needs_whole_lags(self.sums.quantity, method):
            nearby = (best + k * sign for k in range(min(best // 4, 100)) for sign in (1, -1))
            whole = filter(self._are_whole, dict.fromkeys([*near, *nearby]))
            near = [*itertools.islice(whole, 2 * _SHORTLIST), best]
        yield from (make(steps) for steps in near if misfit(steps) <= 2 * misfit(best))

    def _are_whole(self, steps: int) -> bool:
        some = self.axis[:: len(self.axis) // 50 + 1] / self.sums.duration
        return are_whole(some, steps, self.rounding / self.sums.duration)

    def _near(self, best: int, rule: Rule, count: int) -> list[int]:
        liked = [n for n in (*self._hinted, *ROUND) if 0.8 * best <= n <= 1.25 * best][:count]
        counts = [steps for n in liked for steps in steps_of(n, rule)]
        return list(dict.fromkeys([*counts, best, best + 1, max(best - 1, 2)]))

    def _elaborate(self) -> Iterator[Method]:
        """Held samples, interpolation and fixed grids. Their errors jump from count to count."""
        families = [self._held, self._masked, self._interpolated, self._smooth]
        rules = _COMMON_RULES if self.samples or self.effort is Effort.FULL else (START,)
        for rule, family in itertools.product(rules, families):
            yield from filter(self.promises, family(rule))

    def _counts(self, rule: Rule, most: float) -> list[int]:
        if self.samples:
            return steps_of(self.samples, rule)
        # A sum errs by about one sample at each end, which bounds the counts worth trying.
        liked = ROUND if rule is START and self.effort is Effort.FULL else _PLAIN
        counts = [n for n in liked if 0.05 / self.error < n < min(most, self._most)]
        counts = [steps for n in (*self._hinted, *counts) for steps in steps_of(n, rule)]
        if self.effort is Effort.FULL and (best := self._estimates.get(rule)):
            counts += range(max(best - 12, 2), best + 13)
        return list(dict.fromkeys(counts))

    @property
    def _most_for_lines(self) -> float:
        """A line between nodes errs by the curvature over 8 steps², and a stair by the slope."""
        speed = 2 * math.pi * self.sums.pulse.deviation + 8
        if self.sums.quantity == "signal":
            return speed / self.error
        return max(3 / self.error, speed / math.sqrt(self.error))

    def _held(self, rule: Rule) -> Iterator[Method]:
        if self.sums.quantity == "signal" or rule not in (START, MIDDLE):
            return
        held = partial(Method, "pulse", rule, between="held")
        counts = self._counts(rule, self._most_for_lines)
        if self.samples:  # which may count the repeats too
            counts += [self.samples // r for r in _REPEATS if self.samples % r == 0]
        leads = (0, 0.5) if self.is_complex and rule is START else (0,)
        methods = [held(steps, lead=lead) for steps in counts if steps > 1 for lead in leads]
        yield from methods
        if self.sums.quantity != "acf":
            if self.is_complex and self.effort is Effort.FULL and not self.samples:
                # Repeats move the stairs by half a fine step, which another count would mimic.
                methods += [held(n, lead=0.5 / size) for n in counts if n > 1 for size in (2, 4, 8)]
            likely = sorted(methods, key=self.quick_misfit)[: _SHORTLIST * self.effort]
            for steps, size in itertools.product(dict.fromkeys(m.steps for m in likely), _REPEATS):
                for lead in (0.5 / size, 0)[: 1 + self.is_complex]:
                    yield held(steps, size=size, lead=lead)

    def _forms(self) -> tuple[str, ...]:
        return ("value",) if self.is_complex else ("magnitude", "value", "level", "power")

    def _sizes(self, steps: int) -> list[int]:
        """The lengths to which an FFT may be padded."""
        if self.sums.quantity != "spectrum":
            return [0]
        padded = [size for size in _POWERS if steps <= size <= 64 * steps]
        return list(dict.fromkeys([*padded, *(steps * k for k in (1, 2, 4, 8, 10, 16))]))

    def _interpolated(self, rule: Rule) -> Iterator[Method]:
        quantity = self.sums.quantity
        counts = self._counts(rule, self._most_for_lines)
        if quantity == "spectrum" and not self.samples:
            # Here the error is that of the bins, and says nothing of the samples.
            counts = [n for n in _PLAIN if 32 <= n <= 20_000 and rule is START]
            counts = counts if self.effort is Effort.FULL else self._hinted
        elif quantity != "spectrum" and self._on_lags:
            return
        for steps in counts:
            for size in self._sizes(steps):
                make = partial(Method, "pulse", rule, steps, size=size)
                yield from (make("linear", of) for of in self._forms())
                yield from map(make, ["nearest"] + ["previous"] * (quantity == "signal"))

    @property
    def _on_lags(self) -> bool:
        return self.sums.quantity != "signal" and self._are_whole(self.samples or 1)

    def _smooth(self, rule: Rule) -> Iterator[Method]:
        quantity = self.sums.quantity
        if quantity != "spectrum" and self._on_lags:
            return
        # These add so little error that the plain sum's count is nearly right.
        best = self._estimates.get(rule)
        counts = self._near(best, rule, 2) if best else []
        for steps in steps_of(self.samples, rule) if self.samples else counts:
            make = partial(Method, "pulse", rule, steps)
            kinds = itertools.product(self._sizes(steps), ("spline", "pchip"), self._forms()[:2])
            yield from (make(kind, of, size) for size, kind, of in kinds)
            if quantity == "acf" and rule is not TRAPEZOID and steps < _LONGEST_FFT:
                count = steps + rule.extra
                padded = [size for size in _POWERS if 2 * count - 1 <= size <= 16 * count]
                for size in (2 * count - 1, 2 * count, 4 * count, *padded):
                    yield make("fourier", size=size)

    def _masked(self, rule: Rule) -> Iterator[Method]:
        if self.sums.quantity in ("af", "acf"):
            for span, steps in itertools.product(MASKS, self._counts(rule, 3 / self.error)):
                yield Method(span, rule, steps)


def _hinted_steps(sums: Sums, points: Reals) -> list[int]:
    """The counts that would give this axis: by whole lags, or as the bins of a DFT."""
    if len(points) < 2:
        return []
    gaps = np.diff(points)
    spacing = float(np.mean(gaps[gaps < 1.5 * np.median(gaps)]))  # a mean undoes rounding
    span = float(points[-1] - points[0]) + spacing
    count = span * sums.duration if sums.quantity == "spectrum" else sums.duration / spacing
    return [round(k * count) for k in (1, 2, 3, 4, 5, 8, 10, 16) if 2 <= k * count < 1e9]


def _best_count(misfit: Callable[[int], float], starts: Iterable[int], floor: float) -> int:
    """The best of the starts, improved by ever smaller moves."""
    best = min(starts, key=misfit)
    # A rule that gains nothing on the exact integral at any start is not worth refining.
    move = best // 3 if misfit(best) < 0.9 * misfit(_POWERS[-1]) else 0
    while move:
        if move < best / 16 and misfit(best) > _HOPELESS * misfit(_POWERS[-1]) + floor:
            break
        nearby = min((best, max(best - move, 2), best + move), key=misfit)
        move, best = (move + 1) // 2 if move > 1 else 0, nearby
    return best


def aliased_orders(
    table: Complexes, probes: Sequence[Reals], misfit: Misfit, samples: int | None
) -> Iterator[Shortcut]:
    """The GBF by a DFT of too few samples, each of whose bins sums the orders m + kN."""
    orders = orders_of(table).astype(np.intp)

    def evaluate(count: int, coordinates: Sequence[Reals]) -> Complexes:
        bins = orders % count
        folded = np.bincount(bins, table.real, count) + 1j * np.bincount(bins, table.imag, count)
        return np.asarray(folded[(coordinates[0] % count).astype(np.intp)])

    counts = {samples} if samples else {*range(2, min(len(table), _MOST_ALIASED_ORDERS)), *_PLAIN}
    if tried := sorted(count for count in counts if count <= 4 * len(table)):
        count = min(tried, key=lambda count: misfit(evaluate(count, probes)))
        text = f"a DFT of only {count:,} samples, which folds other orders onto each one"
        yield Shortcut("sampling", text, partial(evaluate, count), count)
