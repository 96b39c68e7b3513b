"""How well a variant's values fit some rows of the file."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.grading.model import Model
from ceofdm_sym.grading.slips import Core, Variant
from ceofdm_sym.grading.truncation import Shortcut
from ceofdm_sym.tables.reading.columns import Column, Indices
from ceofdm_sym.tables.reading.samples import Samples

# From this many digits on, a column is taken to hold whole doubles.
FULL_DIGITS = 16
_SURELY_PRINTED_DIGITS = 6


class Fit(NamedTuple):
    variant: Variant
    factor: complex
    """The file's amplitudes over the variant's."""
    residuals: Reals
    """Each row's error, in the variant's own scale, so comparable with the peak."""

    @property
    def size(self) -> float:
        size = float(np.linalg.norm(self.residuals))
        return size if math.isfinite(size) else math.inf

    @property
    def in_file_scale(self) -> "Fit":
        """The fit with its errors as the file shows them.

        A shortcut may shrink the values, and their errors with them, without fitting any better.
        """
        return self._replace(residuals=self.residuals * abs(self.factor))


class Rows:
    """Some rows of the file, to try variants on. A power is undone on the file's side."""

    def __init__(self, samples: Samples, model: Model, indices: Indices) -> None:
        self.indices, self._samples, self._model = indices, samples, model
        self._values = samples.values[indices]
        self._evaluated: dict[Core, Complexes] = {}
        self._floor = np.nanmin(samples.values.real) if samples.form == "db" else 0.0

    def points(self, core: Core) -> list[Reals]:
        return self._model.points(core, self.indices)

    def amplitudes(self, variant: Variant) -> Complexes:
        power = variant.finish.power
        return self._values if power is None else (self._values.real ** (1 / power)).astype(complex)

    def fit(self, variant: Variant, shortcut: Shortcut | None = None) -> Fit:
        core, points = variant.core, self.points(variant.core)
        if shortcut is None and core not in self._evaluated:
            self._evaluated[core] = self._model.evaluate(core, points)
        values = self._evaluated[core] if shortcut is None else shortcut.evaluate(points)
        return self.fit_values(variant, points, values)

    def fit_values(self, variant: Variant, points: list[Reals], values: Complexes) -> Fit:
        expected, given = self._model.finish(variant, points, values), self.amplitudes(variant)
        floored = variant.finish.floored & (self._values.real == self._floor)
        factor = 1.0 + 0j
        if variant.finish.scaled:
            free = expected * ~floored
            factor = np.vdot(free, given) / np.vdot(free, free)
        gaps = given / factor - expected
        return Fit(variant, factor, np.abs(np.where(floored, np.minimum(gaps.real, 0), gaps)))

    def value_rounding(self, fit: Fit) -> Reals:
        """How far printing may have moved each value, in the scale of the residuals."""
        samples, rows = self._samples, self.indices
        columns = list(filter(None, (samples.real, samples.imaginary)))
        if not 2 <= printed_digits(columns) < FULL_DIGITS:
            return np.zeros(len(rows))
        moves = np.sqrt(sum(column.rounding(rows) ** 2 for column in columns))
        sizes = np.abs(self._values)
        if samples.form == "db":
            moves = sizes * (10 ** (moves / 20) - 1)
        root = 1 / (fit.variant.finish.power or 1)
        spread = (sizes + moves) ** root - np.maximum(sizes - moves, 0) ** root
        return np.asarray(spread / abs(fit.factor))

    def point_rounding(self, fit: Fit) -> Reals:
        """How far printing the coordinates may have moved each value."""
        variant, total = fit.variant, np.zeros(len(self.indices))

        def moved(nudge: list[Reals]) -> Complexes:
            points = self._model.points(variant.core, self.indices, nudge)
            return self._model.finish(variant, points, self._model.evaluate(variant.core, points))

        for axis in rounded_axes(self._samples):
            nudge = [(a is axis) * a.rounding(self.indices) for a in self._samples.axes]
            ahead, here, behind = (moved([k * move for move in nudge]) for k in (1, 0, -1))
            total += 1.5 * np.maximum(np.abs(ahead - here), np.abs(behind - here))
        return total


def printed_digits(columns: list[Column]) -> int:
    """The most significant digits in columns that are not all zero."""
    return max((column.printed[0] for column in columns if column.doubles.any()), default=0)


def rounded_axes(samples: Samples) -> Iterator[Column]:
    """The axes that look rounded in print, rather than chosen as short decimals."""
    if samples.quantity == "gbf":
        return
    digits, place = samples.real.printed
    for axis in samples.axes:
        points = np.unique(axis.doubles)
        uneven = len(points) > 2 and np.ptp(np.diff(points)) > 1e-13 * np.max(np.abs(points))
        like_values = axis.printed[0] == digits or axis.printed[1] == place
        least = 3 if like_values else _SURELY_PRINTED_DIGITS
        if uneven and least <= axis.printed[0] < FULL_DIGITS:
            yield axis
