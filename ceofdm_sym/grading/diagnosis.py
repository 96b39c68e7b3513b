"""Find why values disagree: the fewest slips, and at most one shortcut, that reproduce them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import Complexes
from ceofdm_sym.grading.fit import FULL_DIGITS, Fit, Rows, printed_digits, rounded_axes
from ceofdm_sym.grading.measure import Measurement
from ceofdm_sym.grading.model import Model
from ceofdm_sym.grading.scales import named_scales, unnamed_scale
from ceofdm_sym.grading.slips import MOST_SLIPS, Variant, slips_for, variants
from ceofdm_sym.grading.truncation import Shortcut
from ceofdm_sym.tables.reading.columns import Indices

# Variants are sifted on a few rows, and the one that is named is then tried on many.
_PROBES, _COSTLY_PROBES, _SEARCH_PROBES, _CHECKED_ROWS = 24, 9, 6, 3000
# The variants that are tried with a shortcut, besides the reference itself.
_FINALISTS = 3
# A cause must take away all but this share of the error that it is said to cause.
_LEFT_OVER = 0.1
# A fitted factor or count proves nothing on fewer rows.
_FEWEST_ROWS = 4
_DOUBLE_TO_SINGLE = 2.0**29


class Cause(NamedTuple):
    name: str
    text: str


class Diagnosis(NamedTuple):
    explanations: tuple[tuple[Cause, ...], ...] = ()
    """Each one fits alone, and the rows cannot tell them apart."""
    left_over: float = 0.0
    """The largest error that remains, as a share of the peak."""
    rows: int = 0
    """The number of rows that it was tried on."""
    hint: str = ""
    """What comes close, when nothing fits."""


def diagnose(measurement: Measurement, tolerance: float) -> Diagnosis:
    if not (measurement.failing & ~measurement.not_numbers).any():
        return _diagnose_nans(measurement)
    usable = np.flatnonzero(np.isfinite(measurement.samples.values))
    resolved = np.median(measurement.uncertainty) < 1e-6 * measurement.peak
    if not measurement.samples.values[usable].any():
        return Diagnosis()
    if not resolved:
        return _diagnose_tail(measurement)
    with np.errstate(all="ignore"):
        try:
            return _Detective(measurement, tolerance, usable).solve()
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


def _worst_and_spread(rows: Indices, errors: np.ndarray, sizes: np.ndarray, count: int) -> Indices:
    """A third each of the worst rows, the largest, and rows from all over the file."""
    if len(rows) <= count:
        return rows
    third = count // 3
    # Steps of the golden ratio do not fall into step with the side of a grid.
    spread = (np.arange(1, count + 1) * 0.6180339887 % 1 * len(rows)).astype(np.intp)
    worst, largest = (np.argsort(-key, kind="stable")[:third] for key in (errors, sizes))
    chosen = list(dict.fromkeys([*worst, *largest, *spread]))
    return rows[chosen[:count]]


class _Detective:
    def __init__(self, measurement: Measurement, tolerance: float, usable: Indices) -> None:
        self._measurement, self._peak = measurement, measurement.peak
        self._samples = samples = measurement.samples
        self._model = Model(samples, measurement.subject)
        self._noise = 2 * float(np.median(measurement.uncertainty[usable]))
        self._bar = max(tolerance * self._peak, self._noise)

        reference = measurement.reference[usable]
        expected = reference if samples.form == "complex" else np.abs(reference)
        gaps = np.abs(samples.values[usable] - expected)
        self._error = float(gaps.max())
        self._probes, self._checked = (
            Rows(samples, self._model, _worst_and_spread(usable, gaps, np.abs(reference), count))
            for count in (_COSTLY_PROBES if self._model.is_costly else _PROBES, _CHECKED_ROWS)
        )
        telling = int(np.count_nonzero(np.maximum(np.abs(reference), gaps) > self._bar))
        self._informative = telling >= _FEWEST_ROWS
        # Among thousands of variants, one would fit a few rows by chance.
        self._most_slips = min(MOST_SLIPS, max(telling // 2, 1))
        self._fits: list[Fit] = []

    def solve(self) -> Diagnosis:
        if self._error <= self._noise:
            return self._below_noise()
        slips = slips_for(self._samples, self._measurement.subject)
        for count in range(self._most_slips + 1):
            fits = [self._probes.fit(variant) for variant in variants(slips, count)]
            self._fits += fits
            close = [fit for fit in fits if self._within(fit, self._probes.value_rounding(fit))]
            if found := self._confirm([fit.variant for fit in sorted(close, key=lambda f: f.size)]):
                return found

        finalists = self._finalists()
        for group in finalists:
            if found := self._confirm(group, coarse=True):
                return found
        approximate = None
        for group in finalists if self._informative or self._bar < 1e-6 * self._error else ():
            for shortcut in self._shortcuts(group[0]):
                if found := self._confirm(group, shortcut, coarse=True):
                    return found
                approximate = approximate or self._confirm(group, shortcut, roughly=True)
        return approximate or self._nearest(finalists)

    def _below_noise(self) -> Diagnosis:
        """The errors are too small for slips to be told by double precision."""
        failing = np.count_nonzero(self._measurement.failing)
        if failing < min(_FEWEST_ROWS, len(self._samples)) or self._error < 1e-17 * self._peak:
            return Diagnosis()
        cause = Cause("double-precision", "rounding: double precision leaves errors of this size")
        return Diagnosis(((cause,),))

    def _within(self, fit: Fit, allowance: np.ndarray | float = 0.0) -> bool:
        return bool(np.all(fit.residuals <= self._bar + allowance))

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
        return [
            [
                fit.variant
                for fit in self._fits
                if len(fit.variant.slips) == len(leader.variant.slips) and self._alike(fit, leader)
            ]
            for leader in leaders
        ]

    def _alike(self, one: Fit, other: Fit) -> bool:
        return bool(np.all(np.abs(one.residuals - other.residuals) <= self._noise))

    def _shortcuts(self, variant: Variant) -> Iterator[Shortcut]:
        """The shortcuts that take away most of the variant's error at the probes."""
        plain = self._probes.fit(variant)
        enough = 2 * _LEFT_OVER * plain.in_file_scale.size
        sizes = np.abs(self._probes.amplitudes(variant))
        chosen = _worst_and_spread(self._probes.indices, plain.residuals, sizes, _SEARCH_PROBES)
        few = Rows(self._samples, self._model, chosen)
        points = few.points(variant.core)

        def misfit(values: Complexes) -> float:
            return few.fit_values(variant, points, values).in_file_scale.size

        error = float(plain.residuals.max()) / self._peak
        for shortcut in self._model.shortcuts(variant.core, points, misfit, error):
            if self._probes.fit(variant, shortcut).in_file_scale.size <= enough:
                yield shortcut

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
        for index, variant in enumerate(group):
            if (
                coarse
                and self._precision(self._probes, self._probes.fit(variant, shortcut)) is None
            ):
                continue
            fit = self._checked.fit(variant, shortcut)
            worst = float(fit.residuals.max())
            plain = self._checked.fit(variant)
            helps = self._helps(fit, plain if shortcut else None) or not (variant.slips or shortcut)
            precision = [] if roughly else self._precision(self._checked, fit, coarse=coarse)
            if precision is None or not helps or (roughly and not self._informative):
                continue
            extra = [Cause(shortcut.name, shortcut.text)] if shortcut else []
            # A rival is as good if it fits as well or, beside a shortcut, gives the same values.
            rivals = [
                rival._replace(factor=rival.factor * fit.factor / plain.factor)
                for rival in map(self._checked.fit, group[index + 1 :])
                if self._alike(rival, plain) or (not shortcut and self._within(rival))
            ]
            explanations = [
                (*causes, *extra, *precision)
                for each in sorted([fit, *rivals], key=self._place)
                for causes in self._causes(each, worst)
            ]
            if any(explanations):
                rows = len(self._checked.indices)
                return Diagnosis(tuple(dict.fromkeys(explanations)), worst / self._peak, rows)
        return None

    def _helps(self, fit: Fit, without_shortcut: Fit | None) -> bool:
        """Whether the fit takes away most of the error, and accounts for most of the values."""
        left = fit.in_file_scale.residuals.max()
        largest = np.abs(self._checked.amplitudes(fit.variant)).max()
        if fit.variant.finish.scaled and not left <= _LEFT_OVER * largest:
            return False
        if without_shortcut:
            return bool(left <= _LEFT_OVER * without_shortcut.in_file_scale.residuals.max())
        return bool(fit.residuals.max() <= _LEFT_OVER * self._error)

    def _place(self, fit: Fit) -> int:
        return next(k for k, each in enumerate(self._fits) if each.variant is fit.variant)

    def _precision(self, rows: Rows, fit: Fit, *, coarse: bool = True) -> list[Cause] | None:
        """The losses of precision that cover what the fit leaves; None if none does."""
        if self._within(fit):
            return []
        samples, rounding = self._samples, rows.value_rounding(fit)
        columns = list(filter(None, (samples.real, samples.imaginary)))
        digits, advice = (
            printed_digits(columns),
            "; print 17, as with %.17g, or raise the tolerance",
        )
        if self._within(fit, rounding):
            return [Cause("printed-digits", f"the values have only {digits} digits{advice}")]
        if not coarse:
            return None
        axes = list(rounded_axes(samples))
        if axes and self._within(fit, rounding + rows.point_rounding(fit)):
            what = "points and values" if digits < FULL_DIGITS else "points"
            digits = min(axis.printed[0] for axis in axes)
            return [Cause("printed-digits", f"the {what} have as few as {digits} digits{advice}")]
        single = digits >= 8 and all(
            np.all(np.abs(part.astype(np.float32) - part) <= column.rounding(rows.indices))
            for column in columns
            for part in [column.doubles[rows.indices]]
        )
        if single and self._within(fit, self._noise * _DOUBLE_TO_SINGLE / 16):
            return [Cause("single-precision", "the values were computed in single precision")]
        return None

    def _causes(self, fit: Fit, left_over: float) -> Iterator[list[Cause]]:
        """The variant's slips in words: once for each name that its factor may have."""
        causes = [Cause(slip.name, slip.text) for slip in fit.variant.slips if slip.text]
        if not fit.variant.finish.scaled:
            yield causes
            return
        size = float(np.abs(self._checked.amplitudes(fit.variant) / fit.factor).max())
        accuracy = 1e-9 + 4 * left_over / size
        others = [cause for cause in causes if cause.name != "conjugate"]
        if self._informative and others != causes and abs(fit.factor - 1j) <= accuracy:
            yield [*others, Cause("swapped-parts", "the real and imaginary parts are swapped")]
            return
        duration = 1.0 if self._samples.quantity == "gbf" else self._model.duration
        names = list(named_scales(fit, self._samples, duration, accuracy))
        if self._informative and not names:
            names = [unnamed_scale(fit, accuracy)]
        # On few rows, a peak of 1 says nothing of the shape.
        for name, text in names:
            if self._informative or name == "energy":
                yield [*causes, Cause(name, text)]

    def _nearest(self, finalists: list[list[Variant]]) -> Diagnosis:
        variant = finalists[0][0]
        fit = self._checked.fit(variant)
        worst = float(fit.residuals.max())
        causes = next(self._causes(fit, worst), None)
        if not causes or not worst <= _LEFT_OVER * self._peak or not self._helps(fit, None):
            return Diagnosis()
        listed = "; and ".join(cause.text for cause in causes)
        return Diagnosis(hint=f"the error would still be {worst / self._peak:.1e} if {listed}")
