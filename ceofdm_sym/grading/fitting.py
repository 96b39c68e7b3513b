"""Fit the slips that have a size: sift the starts, add conventions, and refine with sampling."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ceofdm_sym.fast.arrays import Reals
from ceofdm_sym.grading.methods import Method
from ceofdm_sym.grading.riemann import START
from ceofdm_sym.grading.sampling import ROUND, smooth_families, steps_of
from ceofdm_sym.grading.sizes import with_words
from ceofdm_sym.grading.slips import AXES, RIGHT, Slip, Variant, variants
from ceofdm_sym.grading.suspects import small_suspects, suspects
from ceofdm_sym.grading.trials import Trials

# How many starts are refined, how many of those get conventions, and how many a sampling.
_REFINED, _DRESSED, _SAMPLED = 8, 6, 8
_MOST_CONVENTIONS = 3
# A fit that leaves this share of the values is no lead.
_NO_LEAD = 0.25
# And one that leaves less than this has no room for a large slip.
_NEARLY_RIGHT = 0.015
_ITERATIONS = 12


class Lead(NamedTuple):
    """A variant whose sizes fit the probes best."""

    variant: Variant
    method: Method | None
    misfit: float
    """As a share of the values."""
    accuracies: dict[str, float]
    slopes: Reals
    """Of the gaps, in each fitted size."""
    rivals: tuple[Variant, ...] = ()
    """Other conventions that give the same values."""

    @property
    def is_idle(self) -> bool:
        """Whether a fitted size may as well be the right one, so that there is no such slip."""
        sizes = ((field, getattr(self.variant.core, field)) for field in self.variant.free)
        return any(
            abs(x - getattr(RIGHT.core, field)) <= self.accuracies[field] for field, x in sizes
        )


def complexity(variant: Variant) -> int:
    return len(variant.slips) + len(variant.free)


class SlipFitter:
    def __init__(
        self, trials: Trials, slips: Sequence[Slip], samples: int | None, most: int
    ) -> None:
        """`most` is the number of sizes that the rows can bear."""
        self._most_sizes = most
        self._trials, self._samples, self._quantity = trials, samples, trials.samples.quantity
        self._conventions = [slip for slip in slips if not slip.rare]
        # Until the rule is known, the commonest one stands in for it.
        sampled = samples and self._quantity != "signal"
        self._method = Method("pulse", START, samples or 0) if sampled else None

    def _gaps(self, variant: Variant, method: Method | None) -> Reals:
        probes = self._trials.probes
        gaps = probes.fit(variant, method).in_file_scale.gaps
        gaps = gaps / np.linalg.norm(probes.amplitudes(variant))
        return np.where(np.isfinite(gaps), gaps, 1).view(np.float64)

    def _misfit(self, variant: Variant) -> float:
        return float(np.linalg.norm(self._gaps(variant, self._method)))

    def _loosened(self, variant: Variant) -> Variant:
        """The variant, compared in the way that best forgives the conventions not yet known."""
        finish = variant.finish._replace(scaled=True)
        if self._quantity == "signal":
            finishes = [finish._replace(conjugate=each) for each in (False, True)]
        else:
            powers = [finish.power] if finish.power else [None, 2, 0.5]
            finishes = [finish._replace(loose=True, power=power) for power in powers]
        return min((variant._replace(finish=each) for each in finishes), key=self._misfit)

    def _refined(self, variant: Variant, method: Method | None, fit_steps: bool = False) -> Lead:
        """By least squares in the variant's free sizes and, if asked, in the number of steps."""
        fields = variant.free
        starts = np.array([getattr(variant.core, field) for field in fields])
        units = np.array(
            [self._unit(field, start) for field, start in zip(fields, starts, strict=True)]
        )

        def moved(moves: Reals) -> tuple[Variant, Method | None]:
            moves = np.nan_to_num(moves)  # where a size has no effect, a step may be 0/0
            sizes = starts + units * np.clip(moves[: len(fields)], -0.5, 0.5)
            core = variant.core._replace(**dict(zip(fields, sizes.tolist(), strict=True)))
            if method is None or not fit_steps:
                return variant._replace(core=core), method
            # In 1/steps the error is nearly linear. The factor lifts its slope out of the noise.
            steps = method.steps / np.clip(1 + 1e3 * moves[-1], 0.1, 10)
            return variant._replace(core=core), method._replace(steps=max(float(steps), 2))

        moves = np.zeros(len(fields) + fit_steps)
        gaps = self._gaps(variant, method)
        slopes = np.zeros((len(gaps), 0))
        if len(moves):
            result = least_squares(
                lambda moves: self._gaps(*moved(moves)),
                moves,
                x_scale="jac",
                ftol=1e-2,
                xtol=1e-11,
                gtol=1e-15,
                max_nfev=_ITERATIONS,
            )
            moves, gaps, slopes = result.x, result.fun, result.jac
        misfit = float(np.linalg.norm(gaps))
        errors = (2 * misfit * np.linalg.norm(np.linalg.pinv(slopes), axis=1) + 1e-10).tolist()
        accuracies = {field: errors[k] * float(units[k]) for k, field in enumerate(fields)}
        if fit_steps:
            accuracies["steps"] = 1e3 * errors[-1]
        return Lead(*moved(moves), misfit, accuracies, slopes)

    def _unit(self, field: str, start: float) -> float:
        if not field.endswith("shift"):
            return max(abs(start), 0.1) if field == "phases" else abs(start)
        symbol = next(symbol for _, symbol, key in AXES[self._quantity] if field.startswith(key))
        duration = self._trials.model.duration
        return duration if symbol in ("t", "tau") else 4 / duration

    def _shapes(self) -> list[Variant]:
        """The conventions that show in the magnitudes, under which a scan must be repeated."""
        mirrors = [] if self._quantity == "acf" else [self._conventions[0]]
        slips = mirrors + [slip for slip in self._conventions if slip.changes.get("rolled")]
        return [variant for count in range(3) for variant in variants(slips, count)]

    def small(self, others: Sequence[Variant]) -> list[Lead]:
        """The best variants with a slight slip, if the values are nearly right without."""
        nearest = min(map(self._loosened, [*self._shapes(), *others]), key=self._cost)
        if self._misfit(nearest) > _NO_LEAD:
            return []
        return self._leads(small_suspects(self._trials, nearest))

    def large(self, others: Sequence[Variant]) -> Iterator[list[Lead]]:
        """The best variants with a slip of any size: first alone, and then beside conventions."""
        plain, *shapes = self._shapes()
        nearest = min(map(self._loosened, [plain, *shapes, *others]), key=self._cost)
        if np.linalg.norm(self._gaps(nearest, None)) < _NEARLY_RIGHT:
            return
        yield self._added([plain])
        yield self._added([*shapes, *others])

    def further(self, lead: Lead) -> list[Lead]:
        """The best variants with a second slip, if that fits much better."""
        small = self._leads(small_suspects(self._trials, self._loosened(lead.variant)))
        leads = self._best([*small, *self._added([lead.variant])])
        return [each for each in leads if each.misfit < lead.misfit / 1.5]

    def _added(self, bases: list[Variant]) -> list[Lead]:
        starts = [each for base in bases for each in suspects(self._trials, base, self._samples)]
        distinct = {variant[1:]: variant for variant in reversed(starts)}.values()
        loose = sorted(map(self._loosened, distinct), key=self._cost)[:_REFINED]
        return self._leads(each for each in loose if self._misfit(each) < 2 * _NO_LEAD)

    def _leads(self, starts: Iterable[Variant]) -> list[Lead]:
        starts = [each for each in starts if len(each.free) <= self._most_sizes]
        refined = self._best([self._refined(each, self._method) for each in starts])[:_DRESSED]
        return self._best([lead for each in refined for lead in self._dressed(each.variant)])

    def _cost(self, variant: Variant) -> float:
        return float((self._misfit(variant) + 1e-13) * 1.2 ** complexity(variant))

    def _best(self, leads: list[Lead]) -> list[Lead]:
        """Those that may yet fit, but for those that add nothing to a simpler one."""
        kept: list[Lead] = []
        leads = sorted(leads, key=lambda lead: self._cost(lead.variant))
        # Slips are hard to tell apart while the rule of sampling is unknown.
        most = min(max(5 * leads[0].misfit, 1e-2), _NO_LEAD) if leads else 0
        for lead in leads:
            if lead.misfit <= most and not any(_covers(other, lead) for other in kept):
                kept.append(lead)
        return kept

    def _dressed(self, loose: Variant) -> Iterator[Lead]:
        """The variant with the conventions that fit best, in place of the loose comparison."""
        bare = RIGHT.plus(*(slip for slip in loose.slips if slip not in self._conventions))
        bare = _with_sizes(bare, loose)
        tried = [
            variant
            for count in range(_MOST_CONVENTIONS + 1)
            for variant in variants(self._conventions, count, bare)
        ]
        misfits = [self._misfit(variant) for variant in tried]
        costs = [(m + 1e-12) * 1.5 ** len(v.slips) for m, v in zip(misfits, tried, strict=True)]
        best = int(np.argmin(costs))
        rivals = tuple(
            variant
            for variant, misfit in zip(tried, misfits, strict=True)
            if len(variant.slips) == len(tried[best].slips)
            and math.isclose(misfit, misfits[best], rel_tol=1e-3, abs_tol=1e-12)
        )
        yield self._refined(rivals[0], self._method)._replace(rivals=rivals[1:])
        # The sampling may hide a factor near 1, as of values scaled to their own peak.
        scale = next(slip for slip in self._conventions if slip.name == "scale")
        if rivals[0].allows([scale]) and self._quantity != "acf":
            first, *others = (rival.plus(scale) for rival in rivals)
            yield self._refined(first, self._method)._replace(rivals=tuple(others))

    def exact(self, leads: list[Lead]) -> list[Lead]:
        """The leads, fitted without any sampling."""
        if self._method is None:
            return leads
        return [self._refined(lead.variant, None)._replace(rivals=lead.rivals) for lead in leads]

    def sampled(self, leads: Sequence[Lead]) -> list[Lead]:
        """The best pairs of a lead and a rule of sampling, each fitted as a whole."""
        guesses = [(*guess, lead) for lead in leads[:_DRESSED] for guess in self._guesses(lead)]
        guesses = [guess for guess in guesses if guess[0] < 0.6 * guess[2].misfit]
        least = min((guess[0] for guess in guesses), default=0)
        # A forecast is right to first order only, so all that come near the best are tried.
        guesses = [guess for guess in guesses if guess[0] <= 30 * least + 1e-9]
        guesses.sort(key=lambda guess: guess[0] * 4 ** complexity(guess[2].variant))
        # The method that stood in may be the best there is.
        found = [lead for lead in leads[:1] if lead.method]
        for _, method, lead in guesses[:_SAMPLED]:
            fitted = self._refined(lead.variant, method, fit_steps=not self._samples)
            if not self._samples and fitted.method:
                steps, share = fitted.method.steps, min(fitted.accuracies["steps"], 0.2)
                liked = (n for count in ROUND for n in steps_of(count, method.rule))
                whole = next((n for n in liked if abs(n - steps) <= share * steps), round(steps))
                fitted = self._refined(fitted.variant, method._replace(steps=whole))
            found.append(fitted._replace(rivals=lead.rivals))
        return [lead for lead in found if not lead.is_idle]

    def _guesses(self, lead: Lead) -> list[tuple[float, Method]]:
        """The two rules that would leave least, by a linear forecast, and their steps."""
        gaps, guesses = self._gaps(lead.variant, lead.method), []
        sums = self._trials.model.sums(lead.variant.core)
        shifts = sums.axes(self._trials.probes.points(lead.variant.core))[1]
        fine = 4 * (float(np.abs(shifts).max()) + len(sums.coefficients))
        for span, rule in smooth_families(self._quantity):
            for steps in steps_of(self._samples, rule) if self._samples else [fine]:
                method = Method(span, rule, steps)
                target, columns = self._gaps(lead.variant, method), lead.slopes
                if not self._samples:
                    target, columns = gaps, np.column_stack([columns, target - gaps])
                moves = np.linalg.lstsq(columns, -target)[0]
                if not self._samples:
                    if not moves[-1] > 1e-6:
                        continue
                    method = method._replace(steps=max(steps / moves[-1] ** (1 / rule.order), 8))
                guesses.append((float(np.linalg.norm(target + columns @ moves)), method))
        # Rules that differ only in the second order are told apart by the fit.
        guesses.sort(key=lambda guess: float(f"{guess[0]:.2e}"))
        return guesses[:2]

    def worded(self, lead: Lead) -> tuple[list[Variant], list[Variant]]:
        """The lead and its rivals with their texts; and the same with the simplest sizes."""
        samples = self._samples or (lead.method.samples if lead.method else None)
        group = [lead.variant, *(_with_sizes(rival, lead.variant) for rival in lead.rivals)]
        pairs = [with_words(self._trials, each, lead.accuracies, samples) for each in group]
        return [pair[0] for pair in pairs], [pair[1] for pair in pairs]


def _covers(simple: Lead, other: Lead) -> bool:
    """Whether the other lead has the same slips, and more only to no purpose."""
    own, others = (
        {(slip.name, slip.text, slip.changes.get("pivot")) for slip in lead.variant.slips}
        for lead in (simple, other)
    )
    # A factor may show only once the sampling is fitted.
    needless = own <= others and others - own != {("scale", "", None)}
    return needless and other.misfit > 0.95 * simple.misfit - 1e-12


def _with_sizes(variant: Variant, source: Variant) -> Variant:
    sizes = {field: getattr(source.core, field) for field in source.free}
    return variant._replace(core=variant.core._replace(**sizes))
