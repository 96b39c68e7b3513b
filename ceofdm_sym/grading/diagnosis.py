"""Find why values disagree: the fewest slips, and at most one shortcut, that reproduce them."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.grading.fit import Fit
from ceofdm_sym.grading.fitting import Lead, SlipFitter, complexity
from ceofdm_sym.grading.measure import Measurement
from ceofdm_sym.grading.model import Model
from ceofdm_sym.grading.sampling import Effort
from ceofdm_sym.grading.scales import named_scales, unnamed_scale
from ceofdm_sym.grading.slips import MOST_SLIPS, RIGHT, Variant, slips_for, variants
from ceofdm_sym.grading.sound import sound_computation
from ceofdm_sym.grading.trials import LEFT_OVER, Cause, Trials
from ceofdm_sym.grading.truncation import Shortcut

# The variants that are tried with a shortcut, besides the reference itself.
_FINALISTS = 3
# A fitted factor or count proves nothing on fewer rows.
_FEWEST_ROWS = 4
# Nor does a slip that was sought over a whole range, unless each size has as many rows again.
_ROWS_FOR_A_SIZE = 2


class Diagnosis(NamedTuple):
    explanations: tuple[tuple[Cause, ...], ...] = ()
    """Each one fits alone, and the rows cannot tell them apart."""
    left_over: float = 0.0
    """The largest error that remains, as a share of the peak."""
    rows: int = 0
    """The number of rows that it was tried on."""
    hint: str = ""
    """What comes close, when nothing fits."""
    samples: int = 0
    """The number of samples, if a sound sampled computation is part of an exact explanation."""

    @property
    def harmless(self) -> tuple[Cause, ...]:
        """An explanation that holds no mistake, if there is one."""
        return next((each for each in self.explanations if all(c.harmless for c in each)), ())


def diagnose(measurement: Measurement, tolerance: float, samples: int | str | None) -> Diagnosis:
    """`samples` is what the user has said; a sound computation on them is known not to fit."""
    if not (measurement.failing & ~measurement.not_numbers).any():
        return _diagnose_nans(measurement)
    values = measurement.samples.values
    if not values[np.isfinite(values)].any():
        return Diagnosis()
    if not np.median(measurement.uncertainty) < 1e-6 * measurement.peak:
        return _diagnose_tail(measurement)
    with np.errstate(all="ignore"):
        try:
            return _Detective(Trials(measurement, tolerance), samples).solve()
        except InputError:  # a variant lies beyond the fast path's limits
            return Diagnosis()


def _diagnose_tail(measurement: Measurement) -> Diagnosis:
    """The peak of S or J_m is that of the rows, which may all lie below the rounding errors."""
    gaps = np.abs(np.abs(measurement.samples.values) - np.abs(measurement.reference))
    if np.all(gaps <= measurement.uncertainty) and np.isfinite(measurement.uncertainty).all():
        return Diagnosis(
            hint="all rows lie so far down the tail that a sum in double precision has few digits "
            "left; add rows near the peak, against which errors are then measured"
        )
    return Diagnosis()


def _diagnose_nans(measurement: Measurement) -> Diagnosis:
    samples, bad = measurement.samples, measurement.not_numbers
    if samples.quantity in ("af", "spectrum"):
        cycles = samples.axes[-1].doubles * Model(samples, measurement.subject).duration
        whole = np.abs(cycles - np.rint(cycles)) < 1e-9
        if whole[bad].all() and not whole.all():
            product = "nu T" if samples.quantity == "af" else "f T"
            return Diagnosis(hint=f"each lies where {product} is whole; is sinc(0) taken as 0/0?")
    return Diagnosis()


class _Detective:
    def __init__(self, trials: Trials, samples: int | str | None) -> None:
        self._trials, self._samples, self._peak = trials, trials.samples, trials.peak
        self._probes, self._checked, self._noise = trials.probes, trials.checked, trials.noise
        self._said, self._count = samples, samples if isinstance(samples, int) else None
        self._slips = slips_for(trials.samples, trials.measurement.subject)
        self._informative = trials.telling >= _FEWEST_ROWS
        # Among thousands of variants, one would fit a few rows by chance.
        self._most_slips = min(MOST_SLIPS, max(trials.telling // 2, 1))
        self._fits: list[Fit] = []
        # What to say if nothing reproduces the values: the least left over wins.
        self._rough: list[Diagnosis] = []
        self._near: list[Variant] = []

    def solve(self) -> Diagnosis:
        trials = self._trials
        if trials.error <= self._noise:
            return self._below_noise()
        for count in range(self._most_slips + 1):
            fits = [self._probes.fit(variant) for variant in variants(self._slips, count)]
            self._fits += fits
            close = [fit for fit in fits if trials.within(fit, self._probes.value_rounding(fit))]
            if found := self._confirm([fit.variant for fit in sorted(close, key=lambda f: f.size)]):
                return found
            best = min(fits, key=lambda fit: fit.size, default=self._fits[0])
            if found := self._confirm(
                [f.variant for f in fits if self._alike(f, best)], coarse=True
            ):
                return found

        finalists = self._finalists()
        self._near.append(finalists[0][0])
        for group in finalists:
            if found := self._confirm(group, coarse=True):
                return found
        # No shortcut, and no slip with a size, spoils one row and spares ten.
        lone = trials.wrong == 1 and trials.telling > 10
        searchable = not lone and (self._informative or trials.bar < 1e-6 * trials.error)
        if searchable and (found := next(filter(None, self._searches(finalists)), None)):
            return found
        if self._rough:
            return min(
                self._rough, key=lambda each: each.left_over * 2 ** len(each.explanations[0])
            )
        return self._nearest()

    def _searches(self, finalists: list[list[Variant]]) -> Iterator[Diagnosis | None]:
        """The costly searches, the likeliest to succeed first."""
        if self._said is None:
            yield self._sound(Effort.PLAIN)
        yield from map(self._with_shortcuts, finalists)
        # A slip with a size is sought over a whole range, so it takes more rows to prove.
        distinct = len(np.unique(self._checked.amplitudes(RIGHT).round(12)))
        room = (min(distinct, self._trials.telling) - _FEWEST_ROWS) // _ROWS_FOR_A_SIZE
        fits = room > 0 and self._samples.quantity != "gbf"
        fitter = SlipFitter(self._trials, self._slips, self._count, room)
        others = [each for each in finalists[0][:1] if any(slip.rare for slip in each.slips)]
        best = fitter.small(others) if fits else []
        yield from self._fitted(fitter, best)
        if self._said is None and self._trials.is_near(RIGHT):
            yield self._sound(Effort.USUAL)
        if self._count:  # the user may have miscounted
            yield self._sound(Effort.PLAIN)
        for leads in fitter.large(others) if fits else ():
            yield from self._fitted(fitter, leads)
            best += leads

        best = [lead for lead in best if not lead.is_idle]
        best.sort(key=lambda lead: lead.misfit * 1.2 ** complexity(lead.variant))
        # Some kinds of sampling cannot be fitted along with a size, which must then be simple.
        simplest = [fitter.worded(lead)[1] for lead in fitter.exact(best[:1]) if not lead.is_idle]
        self._near += [group[0] for group in simplest]
        better = [g for g in finalists[:2] if self._probes.fit(g[0]).size < self._fits[0].size / 2]
        for group in simplest + better:
            yield self._with_shortcuts(group, Effort.USUAL)
        if best:
            yield from self._fitted(fitter, fitter.further(best[0]))

    def _below_noise(self) -> Diagnosis:
        """The errors are too small for slips to be told by double precision."""
        failing, error = np.count_nonzero(self._trials.measurement.failing), self._trials.error
        if failing < min(_FEWEST_ROWS, len(self._samples)) or error < 1e-17 * self._peak:
            return Diagnosis()
        cause = Cause("double-precision", "rounding: double precision leaves errors of this size")
        return Diagnosis(((cause,),))

    def _sound(self, effort: Effort) -> Diagnosis | None:
        """Sampling alone, by the search that `--samples auto` makes."""
        found = sound_computation(self._trials, None, effort)
        if found is None or not found.samples:
            return None
        causes = (_sampling_cause(found.method, True), *found.precision)
        return Diagnosis((causes,), found.left_over, len(self._samples), samples=found.samples)

    def _finalists(self) -> list[list[Variant]]:
        """The reference and the closest variants, each with those that give the same values."""
        ranked = sorted(self._fits, key=lambda fit: fit.size * 1.5 ** len(fit.variant.slips))
        leaders = [self._fits[0]]
        limit = self._fits[0].size
        for fit in ranked:
            if len(leaders) > _FINALISTS or not fit.size < limit:
                break
            if not any(self._alike(fit, leader) for leader in leaders):
                leaders.append(fit)
        # A shortcut may hide a factor near 1, so the best variant is tried with one as well.
        best = ranked[0].variant
        scaled = (best.core, best.finish._replace(scaled=True))
        if not any(fit.variant[1:] == scaled for fit in leaders):
            leaders += [fit for fit in self._fits if fit.variant[1:] == scaled][:1]
        order = {fit.variant[1:]: k for k, fit in enumerate(ranked)}
        leaders.sort(key=lambda fit: order[fit.variant[1:]])
        groups = [
            [
                fit.variant
                for fit in self._fits
                if len(fit.variant.slips) == len(leader.variant.slips) and self._alike(fit, leader)
            ]
            for leader in leaders
        ]
        return list(filter(None, groups))  # a fit that is NaN is like no other

    def _alike(self, one: Fit, other: Fit) -> bool:
        return bool(np.all(np.abs(one.residuals - other.residuals) <= self._noise))

    def _with_shortcuts(
        self, group: list[Variant], effort: Effort = Effort.PLAIN
    ) -> Diagnosis | None:
        trials, variant = self._trials, group[0]
        shortcuts = itertools.chain(
            () if effort else trials.truncations(variant),
            trials.samplings(variant, self._count, effort) if trials.is_near(variant) else (),
        )
        rough: list[tuple[float, Shortcut]] = []
        for shortcut in shortcuts:
            possible = shortcut.samples or shortcut.name != "sampling"
            if possible and (found := self._confirm(group, shortcut, coarse=True)):
                return found
            rough.append((self._probes.fit(variant, shortcut).size, shortcut))
        if rough:
            self._keep_if_rough(group, min(rough, key=lambda pair: pair[0])[1])
        return None

    def _keep_if_rough(self, group: list[Variant], shortcut: Shortcut) -> None:
        if found := self._confirm(group, shortcut, roughly=True):
            self._rough.append(found)

    def _fitted(self, fitter: SlipFitter, leads: list[Lead]) -> Iterator[Diagnosis | None]:
        """The leads as they are, without any sampling, and with the sampling that fits best."""
        yield self._simplest(fitter, leads)
        yield self._simplest(fitter, fitter.exact(leads))
        sampled = fitter.sampled(leads)
        yield self._simplest(fitter, sampled)
        for lead in sorted(sampled, key=lambda lead: lead.misfit)[:1]:
            if shortcut := self._shortcut_of(lead):
                self._keep_if_rough(fitter.worded(lead)[0], shortcut)

    def _shortcut_of(self, lead: Lead) -> Shortcut | None:
        if lead.method is None:
            return None
        return self._trials.model.shortcut(lead.variant.core, lead.method, 0.0)

    def _simplest(self, fitter: SlipFitter, leads: list[Lead]) -> Diagnosis | None:
        """The simplest leads that reproduce the values, as rivals."""
        # A wrong axis is likelier than a wrong T that gives the same values.
        leads = sorted(leads, key=lambda e: (complexity(e.variant), "duration" in e.variant.free))
        for _, equals in itertools.groupby(leads, key=lambda lead: complexity(lead.variant)):
            found: dict[tuple[str, ...], Diagnosis] = {}
            for lead in equals:
                names = tuple(sorted(slip.name for slip in lead.variant.slips))
                fit = self._probes.fit(lead.variant, lead.method)
                if (
                    names in found
                    or lead.is_idle
                    or self._trials.precision(self._probes, fit) is None
                ):
                    continue
                group = fitter.worded(lead)[0]
                if each := self._confirm(group, self._shortcut_of(lead), coarse=True):
                    found[names] = each
            if found:
                explanations = (one for each in found.values() for one in each.explanations)
                first = next(iter(found.values()))
                return first._replace(explanations=tuple(dict.fromkeys(explanations)))
        return None

    def _confirm(
        self,
        group: Sequence[Variant],
        shortcut: Shortcut | None = None,
        *,
        coarse: bool = False,
        roughly: bool = False,
    ) -> Diagnosis | None:
        """The diagnosis, if one of the variants, with the shortcut, fits the checked rows.

        `coarse` also allows for rounded coordinates and single precision. `roughly` asks only
        that the shortcut take away most of the error.
        """
        trials = self._trials
        for index, variant in enumerate(group):
            if (
                coarse
                and trials.precision(self._probes, self._probes.fit(variant, shortcut)) is None
            ):
                continue
            fit = self._checked.fit(variant, shortcut)
            worst = float(fit.residuals.max())
            precision = [] if roughly else trials.precision(self._checked, fit, coarse=coarse)
            if precision is None or (roughly and not self._informative):
                continue
            plain = self._checked.fit(variant)
            # A shortcut that leaves only the rounding has done all that it could.
            without = plain if shortcut and not (precision and shortcut.samples) else None
            if (variant.slips or shortcut) and not self._helps(fit, without):
                continue
            samples, extra = (shortcut.samples if shortcut and not roughly else 0), []
            if shortcut and shortcut.name == "sampling":
                extra = [_sampling_cause(shortcut.text, bool(samples), roughly)]
            elif shortcut:
                extra = [Cause(shortcut.name, shortcut.text)]
            # A rival is as good if it fits as well or, beside a shortcut, gives the same values.
            rivals = [
                rival._replace(factor=rival.factor * fit.factor / plain.factor)
                for rival in map(self._checked.fit, group[index + 1 :])
                if self._alike(rival, plain) or (not shortcut and trials.within(rival))
            ]
            explanations = [
                (*causes, *extra, *precision)
                for each in sorted([fit, *rivals], key=self._place)
                for causes in self._causes(each, worst)
            ]
            if any(explanations):
                rows, distinct = len(self._checked.indices), tuple(dict.fromkeys(explanations))
                found = Diagnosis(distinct, worst / self._peak, rows, samples=samples)
                if not (precision and self._has_idle_factor(fit)):
                    return found
                self._rough.append(found)
        return None

    def _factor_accuracy(self, fit: Fit, left_over: float) -> float:
        size = float(np.abs(self._checked.amplitudes(fit.variant) / fit.factor).max())
        return 1e-9 + 4 * left_over / size

    def _has_idle_factor(self, fit: Fit) -> bool:
        """Whether a fitted factor may as well be 1. It then only hides sampling in the rounding."""
        accuracy = self._factor_accuracy(fit, float(fit.residuals.max()))
        return fit.variant.finish.scaled and abs(fit.factor - 1) <= accuracy

    def _helps(self, fit: Fit, without_shortcut: Fit | None) -> bool:
        """Whether the fit takes away most of the error, and accounts for most of the values."""
        left = fit.in_file_scale.residuals.max()
        largest = np.abs(self._checked.amplitudes(fit.variant)).max()
        if (fit.variant.finish.scaled or fit.variant.free) and not left <= LEFT_OVER * largest:
            return False
        if without_shortcut:
            return bool(left <= LEFT_OVER * without_shortcut.in_file_scale.residuals.max())
        return bool(min(left, fit.residuals.max()) <= LEFT_OVER * self._trials.error)

    def _place(self, fit: Fit) -> int:
        return next((k for k, each in enumerate(self._fits) if each.variant is fit.variant), 0)

    def _causes(self, fit: Fit, left_over: float) -> Iterator[list[Cause]]:
        """The variant's slips in words: once for each name that its factor may have."""
        causes = [
            Cause(slip.name, slip.text, slip.convention) for slip in fit.variant.slips if slip.text
        ]
        if not fit.variant.finish.scaled:
            yield causes
            return
        accuracy = self._factor_accuracy(fit, left_over)
        if causes and abs(fit.factor - 1) <= 1e-9:
            yield causes
            return
        others = [cause for cause in causes if cause.name != "conjugate"]
        if self._informative and others != causes and abs(fit.factor - 1j) <= accuracy:
            yield [*others, Cause("swapped-parts", "the real and imaginary parts are swapped")]
            return
        duration = 1.0 if self._samples.quantity == "gbf" else self._trials.model.duration
        names = named_scales(fit, self._samples, duration, accuracy)
        scales = [Cause(name, text, True) for name, text in names]
        if self._informative and not scales:
            scales = [Cause(*unnamed_scale(fit, accuracy))]
        # On few rows, a peak of 1 says nothing of the shape.
        yield from (
            [*causes, each] for each in scales if self._informative or each.name == "energy"
        )

    def _nearest(self) -> Diagnosis:
        fits = [self._checked.fit(variant) for variant in self._near]
        fit = min(fits, key=lambda fit: fit.size * 2 ** complexity(fit.variant))
        worst = float(fit.residuals.max())
        causes = next(self._causes(fit, worst), None)
        if not causes or not worst <= LEFT_OVER * self._peak or not self._helps(fit, None):
            return Diagnosis()
        listed = "; and ".join(cause.text for cause in causes)
        return Diagnosis(hint=f"the error would still be {worst / self._peak:.1e} if {listed}")


def _sampling_cause(method: str, sound: bool, roughly: bool = False) -> Cause:
    if roughly:
        return Cause("sampling", f"sampling, in the main: the values are near those of {method}")
    return Cause("sampling", f"sampling: the values are those of {method}", sound)
