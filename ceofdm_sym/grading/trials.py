"""The rows on which explanations are tried, and what it takes to reproduce them."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.series import Series
from ceofdm_sym.grading.fit import FULL_DIGITS, Fit, Rows, printed_digits, rounded_axes
from ceofdm_sym.grading.measure import Measurement
from ceofdm_sym.grading.methods import Method
from ceofdm_sym.grading.model import Model
from ceofdm_sym.grading.sampling import Effort, MethodSearch, aliased_orders
from ceofdm_sym.grading.slips import Core, Variant
from ceofdm_sym.grading.truncation import Shortcut, truncated_products, truncated_series
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.tables.quantities import waveform_of
from ceofdm_sym.tables.reading.columns import Indices

# Variants are sifted on a few rows, and the one that is named is then tried on many.
_PROBES, _COSTLY_PROBES, _SEARCH_PROBES, _QUICK_PROBES, _CHECKED_ROWS = 24, 9, 6, 3, 3000
_ROUNDED_PROBES = 48
# From this many cycles a pulse on, a row costs about a millisecond.
_WIDE_BAND = 100
# A cause must take away all but this share of the error that it is said to cause.
LEFT_OVER = 0.1
# Sampling seldom errs by more than this share of the values.
_NEAR = 0.5
_DOUBLE_TO_SINGLE = 2.0**29


class Cause(NamedTuple):
    name: str
    text: str
    harmless: bool = False
    """It is a convention, sound sampling or rounding, and no mistake."""


def worst_and_spread(rows: Indices, errors: Reals, sizes: Reals, count: int) -> Indices:
    """A third each of the worst rows, the largest, and rows from all over the file."""
    if len(rows) <= count:
        return rows
    third = count // 3
    # Steps of the golden ratio do not fall into step with the side of a grid.
    spread = (np.arange(1, count + 1) * 0.6180339887 % 1 * len(rows)).astype(np.intp)
    worst, largest = (np.argsort(-key, kind="stable")[:third] for key in (errors, sizes))
    chosen = list(dict.fromkeys([*worst, *largest, *spread]))
    return rows[chosen[:count]]


class Trials:
    def __init__(self, measurement: Measurement, tolerance: float) -> None:
        self.measurement, self.peak = measurement, measurement.peak
        self.samples = samples = measurement.samples
        self.model = Model(samples, measurement.subject)
        self.usable = usable = np.flatnonzero(np.isfinite(samples.values))
        self.noise = 2 * float(np.median(measurement.uncertainty[usable]))
        self.bar = max(tolerance * self.peak, self.noise)

        reference = measurement.reference[usable]
        expected = reference if samples.form == "complex" else np.abs(reference)
        self._gaps = np.abs(samples.values[usable] - expected)
        self._sizes = np.abs(samples.values[usable])
        self.error = float(self._gaps.max())
        self.wrong = int(np.count_nonzero(self._gaps > self.bar))
        self.telling = int(np.count_nonzero(np.maximum(np.abs(reference), self._gaps) > self.bar))
        self._few_rows: dict[tuple[Core, int], Rows] = {}
        self._known_rows: dict[bytes, Rows] = {}
        self._rounded_axes = list(rounded_axes(samples))
        self.probes = self.rows(_COSTLY_PROBES if self.model.is_costly else _PROBES)
        wide = samples.quantity in ("af", "acf") and self.model.pulse.deviation > _WIDE_BAND
        self.checked = self.rows(_CHECKED_ROWS // (4 if wide else 1))

    def rows(self, count: int) -> Rows:
        chosen = worst_and_spread(self.usable, self._gaps, self._sizes, count)
        return self._rows(chosen)

    def _rows(self, indices: Indices) -> Rows:
        """The same rows are the same object, which remembers what was evaluated there."""
        rows = Rows(self.samples, self.model, indices, self._rounded_axes)
        return self._known_rows.setdefault(indices.tobytes(), rows)

    @property
    def waveform(self) -> Waveform:
        return waveform_of(self.measurement.subject, self.samples.quantity)

    @cached_property
    def axis_rounding(self) -> float:
        """How far printing may have moved a point of the first axis."""
        first = self.samples.axes[0]
        return float(first.rounding(self.usable).max()) if first in self._rounded_axes else 0.0

    @cached_property
    def _single_noise(self) -> float:
        """The error to allow if the values are numbers of single precision; else 0."""
        columns = list(filter(None, (self.samples.real, self.samples.imaginary)))
        rows = self.checked.indices
        single = printed_digits(columns) >= 8 and all(
            np.all(np.abs(part.astype(np.float32) - part) <= column.rounding(rows))
            for column in columns
            for part in [column.doubles[rows]]
        )
        return self.noise * _DOUBLE_TO_SINGLE / 16 * single

    def is_near(self, variant: Variant) -> bool:
        """Whether all but the coarsest sampling could explain what the variant leaves."""
        size = np.linalg.norm(self.probes.amplitudes(variant))
        return bool(self.probes.fit(variant).in_file_scale.size <= _NEAR * size)

    def within(self, fit: Fit, allowance: Reals | float = 0.0) -> bool:
        return bool(np.all(fit.residuals <= self.bar + allowance))

    def precision(self, rows: Rows, fit: Fit, *, coarse: bool = True) -> list[Cause] | None:
        """The losses of precision that cover what the fit leaves; None if none does."""
        if self.within(fit):
            return []
        samples, rounding = self.samples, rows.value_rounding(fit)
        if fit.variant.free or fit.variant.finish.scaled:
            # Numbers that were fitted to rounded values carry that rounding to every row.
            rounding = rounding + rounding.max()
        columns = list(filter(None, (samples.real, samples.imaginary)))
        digits = printed_digits(columns)
        if self.within(fit, rounding):
            return [Cause("printed-digits", f"the values have only {digits} digits", True)]
        if not coarse:
            return None
        if self._rounded_axes and self.within(fit, rounding + rows.point_rounding(fit)):
            what = "points and values" if digits < FULL_DIGITS else "points"
            digits = min(axis.printed[0] for axis in self._rounded_axes)
            return [Cause("printed-digits", f"the {what} have as few as {digits} digits", True)]
        if self.within(fit, self._single_noise):
            return [Cause("single-precision", "the values were computed in single precision", True)]
        return None

    def _fewer(self, fit: Fit, count: int) -> Rows:
        sizes = np.abs(self.probes.amplitudes(fit.variant))
        chosen = worst_and_spread(self.probes.indices, fit.residuals, sizes, count)
        # Variants of one core share their rows, and so the sums at them.
        return self._few_rows.setdefault((fit.variant.core, count), self._rows(chosen))

    def _helps(self, rows: Rows, variant: Variant, way: Shortcut | Method) -> bool:
        """Whether the way takes away most of the error in these rows, or all but the rounding."""
        fit, plain = rows.fit(variant, way), rows.fit(variant)
        rounding = rows.value_rounding(fit) + rows.point_rounding(plain) + self.bar
        enough = 2 * LEFT_OVER * plain.in_file_scale.size
        return bool(fit.in_file_scale.size <= enough + np.linalg.norm(rounding) * abs(fit.factor))

    def _nearly(self, rows: Rows, fit: Fit) -> bool:
        """A cheap test that every fit passes which `precision` would accept."""
        rounding = rows.value_rounding(fit)
        rounding += rounding.max() * (bool(fit.variant.free) or fit.variant.finish.scaled)
        return self.within(fit, 2 * rounding + rows.point_rounding(fit) + self._single_noise)

    def truncations(self, variant: Variant) -> Iterator[Shortcut]:
        """The series, cut short where that takes away most of the variant's error."""
        plain, core = self.probes.fit(variant), variant.core
        few = self._fewer(plain, _SEARCH_PROBES)
        points = few.points(core)

        def misfit(values: Complexes) -> float:
            return few.fit_values(variant, points, values).in_file_scale.size

        found: Iterator[Shortcut] = iter(())
        if self.samples.quantity == "gbf":
            found = truncated_products(self.model.arguments(core), points, misfit)
        elif core.sinc == 1 and not core.unclipped:
            found = truncated_series(self.model.sums(core), points, misfit)
        return (shortcut for shortcut in found if self._helps(self.probes, variant, shortcut))

    def samplings(
        self, variant: Variant, samples: int | None, effort: Effort
    ) -> Iterator[Shortcut]:
        """The sampled computations that take away most of the variant's error."""
        plain, core = self.probes.fit(variant), variant.core
        few, quick = self._fewer(plain, _SEARCH_PROBES), self._fewer(plain, _QUICK_PROBES)
        if self.probes.value_rounding(plain).max() > self.bar:
            few = self.rows(_ROUNDED_PROBES)
        if self.samples.quantity == "gbf":
            z, gamma = ([complex(x) for x in xs] for xs in self.model.arguments(core))
            half, weights, points = np.array(z) / 2, np.array([1, *gamma]), few.points(core)
            table = Series(half * weights, -half / weights).table
            folded = aliased_orders(
                table, points, lambda values: few.fit_values(variant, points, values).size, samples
            )
            yield from (
                shortcut for shortcut in folded if self._helps(self.probes, variant, shortcut)
            )
            return
        if core.sinc != 1 or core.unclipped or not plain.size < np.inf:
            return

        def misfit(rows: Rows, method: Method) -> float:
            fit = rows.fit(variant, method)
            weights = self.bar / (self.bar + rows.value_rounding(fit))
            return fit._replace(gaps=fit.gaps * weights).in_file_scale.size

        search = MethodSearch(
            self.model.sums(core),
            lambda method: misfit(few, method),
            lambda method: misfit(quick, method),
            lambda method: self._nearly(quick, quick.fit(variant, method)),
            np.unique(self.model.points(core, self.usable)[0]),
            self.axis_rounding,
            max(float(plain.residuals.max()) / self.peak, 1e-12),
            self.bar * abs(plain.factor) * len(few.indices) ** 0.5
            + float(np.linalg.norm(few.point_rounding(plain))),
            self.samples.form == "complex",
            samples,
            effort,
        )
        for method in search.methods():
            if all(self._helps(rows, variant, method) for rows in (few, self.probes)):
                yield self.model.shortcut(core, method, self.axis_rounding)
