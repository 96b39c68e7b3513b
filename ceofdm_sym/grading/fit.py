"""How well a variant's values fit some rows of the file."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.grading.methods import Method
from ceofdm_sym.grading.model import Model
from ceofdm_sym.grading.slips import Core, Finish, Variant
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
    gaps: Complexes
    """Each row's error, in the variant's own scale, so comparable with the peak."""

    @property
    def residuals(self) -> Reals:
        return np.abs(self.gaps)

    @property
    def size(self) -> float:
        size = float(np.linalg.norm(self.gaps))
        return size if math.isfinite(size) else math.inf

    @property
    def in_file_scale(self) -> "Fit":
        """The fit with its errors as the file shows them.

        A shortcut may shrink the values, and their errors with them, without fitting any better.
        """
        return self._replace(gaps=self.gaps * self.factor)


class Rows:
    """Some rows of the file, to try variants on. A power is undone on the file's side."""

    def __init__(
        self, samples: Samples, model: Model, indices: Indices, rounded: list[Column]
    ) -> None:
        """`rounded` are the axes that were rounded in print."""
        self.indices, self._samples, self._model = indices, samples, model
        self._values, self._rounded = samples.values[indices], rounded
        self._point_roundings: dict[tuple[Core, Finish], Reals] = {}
        self._evaluated: dict[tuple[Core, Method | None], tuple[list[Reals], Complexes]] = {}
        self._floor = np.nanmin(samples.values.real) if samples.form == "db" else 0.0

    def points(self, core: Core) -> list[Reals]:
        return self._model.points(core, self.indices)

    def amplitudes(self, variant: Variant) -> Complexes:
        power = variant.finish.power
        if variant.finish.loose:
            return (np.abs(self._values) ** (1 / (power or 1))).astype(np.complex128)
        return self._values if power is None else (self._values.real ** (1 / power)).astype(complex)

    def fit(self, variant: Variant, way: Shortcut | Method | None = None) -> Fit:
        core = variant.core
        if isinstance(way, Shortcut):
            points = self.points(core)
            return self.fit_values(variant, points, way.evaluate(points))
        if core.delayed and self._samples.quantity != "signal":  # which changes only the phase
            core = core._replace(delayed=False)
        if (core, way) not in self._evaluated:
            model, points = self._model, self.points(core)
            values = model.sampled(core, way, points) if way else model.choices(core, points)
            self._evaluated[core, way] = points, values
        return self.fit_values(variant, *self._evaluated[core, way])

    def fit_values(self, variant: Variant, points: list[Reals], values: Complexes) -> Fit:
        """`values` may have several rows, of which the nearest holds at each point."""
        choices = np.atleast_2d(self._model.finish(variant, points, values))
        given, expected = self.amplitudes(variant), choices[0]
        floored = variant.finish.floored & (self._values.real == self._floor)
        factor = complex(self._model.gain(variant.core))
        for last in (False, True)[len(choices) == 1 :]:
            if variant.finish.scaled:
                free = expected * ~floored
                factor = np.vdot(free, given) / np.vdot(free, free)
            if not last:
                nearest = np.argmin(np.abs(given / factor - choices), axis=0)
                expected = choices[nearest, np.arange(len(given))]
        gaps = given / np.complex128(factor) - expected
        return Fit(variant, factor, np.where(floored, np.minimum(gaps.real, 0), gaps))

    @cached_property
    def _moves(self) -> Reals:
        samples, rows = self._samples, self.indices
        columns = list(filter(None, (samples.real, samples.imaginary)))
        if not 2 <= printed_digits(columns) < FULL_DIGITS:
            return np.zeros(len(rows))
        moves = np.sqrt(sum(column.rounding(rows) ** 2 for column in columns))
        in_db = samples.form == "db"
        return np.asarray(np.abs(self._values) * (10 ** (moves / 20) - 1) if in_db else moves)

    def value_rounding(self, fit: Fit) -> Reals:
        """How far printing may have moved each value, in the scale of the residuals."""
        sizes, moves, root = np.abs(self._values), self._moves, 1 / (fit.variant.finish.power or 1)
        up, down = (sizes + moves) ** root, np.maximum(sizes - moves, 0) ** root
        return np.asarray(np.maximum(up - sizes**root, sizes**root - down) / abs(fit.factor))

    def point_rounding(self, fit: Fit) -> Reals:
        """How far printing the coordinates may have moved each value."""
        variant, total = fit.variant, np.zeros(len(self.indices))
        if (key := (variant.core, variant.finish)) in self._point_roundings:
            return self._point_roundings[key]

        def moved(nudge: list[Reals]) -> Complexes:
            points = self._model.points(variant.core, self.indices, nudge)
            return self._model.finish(variant, points, self._model.evaluate(variant.core, points))

        for axis in self._rounded:
            nudge = [(a is axis) * a.rounding(self.indices) for a in self._samples.axes]
            ahead, here, behind = (moved([k * move for move in nudge]) for k in (1, 0, -1))
            total += 1.5 * np.maximum(np.abs(ahead - here), np.abs(behind - here))
        return self._point_roundings.setdefault(key, total)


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
        if len(points) < 3 or axis.printed[0] >= FULL_DIGITS:
            continue
        gaps, unit = np.diff(points), 2 * axis.rounding(np.arange(len(samples))).max()
        uneven = np.ptp(gaps) > 1e-13 * np.max(np.abs(points))
        nearly_even = len(points) > 5 and np.ptp(gaps) <= 2.01 * unit < gaps.min() / 2
        like_values = axis.printed[0] == digits or axis.printed[1] == place
        if uneven and axis.printed[0] >= (
            3 if like_values or nearly_even else _SURELY_PRINTED_DIGITS
        ):
            yield axis
