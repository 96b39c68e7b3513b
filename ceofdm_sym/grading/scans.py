"""Scan a whole range for the axis or the modulation index that makes the values look right.

The quantities oscillate, so a local fit needs a start this near. Rough tables by FFT suffice.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.kernels import turn
from ceofdm_sym.grading.slips import AXES, Core
from ceofdm_sym.grading.trials import Trials, worst_and_spread
from ceofdm_sym.tables.reading.columns import Indices

_PADDING = 8
_ROWS, _CUTS, _SCATTERED_CUTS = 96, 6, 24
_MOST_SAMPLES, _MOST_TRIES = 1 << 15, 6000


class AxisMap(NamedTuple):
    """The values are those at scale·x + shift."""

    scale: float
    shift: float


class Scanner:
    """For one core, whose other slips are taken as made."""

    def __init__(self, trials: Trials, core: Core) -> None:
        self._trials, self._core, self._quantity = trials, core, trials.samples.quantity
        self._sums = trials.model.sums(core)
        self._values = trials.samples.values[trials.usable]
        self._points = trials.model.points(core, trials.usable)
        pulse = self._sums.pulse
        self._band = 4 + np.abs(pulse.frequency(_midpoints(16 * len(pulse.tones)))).max()
        self._count = min(2 ** math.ceil(math.log2(16 * self._band)), _MOST_SAMPLES)

    @cached_property
    def _pulse(self) -> Complexes:
        return turn(self._sums.pulse.phase(self._sums.rate * _midpoints(self._count)))

    def _likeness(self, candidates: Complexes, rows: Indices) -> Reals:
        """The cosine between each row of candidates and the values, up to a factor or a power."""
        given = self._values[rows]
        if self._quantity == "signal":
            targets = np.array([given, given.conj()])
        else:
            # Square roots give the sidelobes a say.
            targets, candidates = np.abs(given) ** [[0.5], [0.25], [1]], np.sqrt(np.abs(candidates))
        lengths = np.outer(np.linalg.norm(candidates, axis=1), np.linalg.norm(targets, axis=1))
        return np.asarray(np.nan_to_num(np.abs(candidates @ targets.T) / lengths).max(axis=1))

    def _cut(self, symbol: str, other: float) -> Complexes:
        """The quantity along one axis, centred on 0, with a zero at each end."""
        pulse, count = self._pulse, self._count
        if symbol == "t":
            return np.pad(pulse, 1)
        if symbol == "tau":
            moved = pulse * turn(2 * np.pi * other * _midpoints(count))
            table = fft.ifft(fft.fft(pulse, 2 * count) * fft.fft(moved, 2 * count).conj())
        else:
            lag = min(round(abs(other) * count), count - 1)
            product = pulse[: count - lag].conj() * pulse[lag:]
            waves = pulse if symbol == "f" else product.conj() if other < 0 else product
            table = fft.fft(waves, _PADDING * count)
        return np.pad(np.abs(fft.fftshift(table)).astype(np.float32), 1)

    def _rows_on_cuts(self, axis: int, through_peak: bool) -> tuple[Indices, Reals]:
        """Rows that lie on a few cuts along the axis, and their other coordinate, without unit."""
        if self._quantity != "af":
            return np.arange(len(self._values)), np.zeros(len(self._values))
        others = self._sums.axes(self._points)[1 - axis]
        distinct, cut_of = np.unique(others, return_inverse=True)
        if through_peak:
            rows = np.flatnonzero(cut_of == cut_of[np.argmax(np.abs(self._values))])
            return rows, np.zeros(len(rows))
        strengths = np.bincount(cut_of, np.abs(self._values)).astype(np.float64)
        count = _CUTS if len(others) >= 4 * len(distinct) else _SCATTERED_CUTS
        cuts = worst_and_spread(np.arange(len(distinct)), strengths, strengths, count)
        rows = np.flatnonzero(np.isin(cut_of, cuts))
        return rows, others[rows]

    def axis_maps(self, axis: int, *, through_peak: bool = False) -> Iterator[AxisMap]:
        """The best scales, the best shifts, and the best scale about each likely centre.

        With `through_peak`, the other axis may be wrong too: the cut through the peak is its 0.
        """
        _, symbol, key = AXES[self._quantity][axis]
        is_time, duration = symbol in ("t", "tau"), self._sums.duration
        rows, others = self._rows_on_cuts(axis, through_peak)
        # The axis before its mirror and its delay, as in `Model.points`.
        mirror, centre = getattr(self._core, key), 0.5 * (self._core.delayed and symbol == "t")
        unit = duration if is_time else 1 / duration
        x, sizes = (self._points[axis][rows] / unit + centre) / mirror, np.abs(self._values[rows])
        strong = x[sizes >= (0.002 if is_time else 0.2) * sizes.max()]
        distinct = np.unique(x)
        spacing = np.ptp(distinct) / len(distinct)
        margin = 0 if is_time else max(np.ptp(strong) / 2, 8 * spacing)
        near = np.flatnonzero((x >= strong.min() - margin) & (x <= strong.max() + margin))
        near = near[np.argsort(x[near], kind="stable")]
        chosen = worst_and_spread(near, 0 * x[near], sizes[near], _ROWS)
        cuts, cut_of = np.unique(others[chosen], return_inverse=True)
        tables = np.array([self._cut(symbol, other) for other in cuts])
        density = self._count if is_time else _PADDING
        step, limit = (0.125 / self._band, 1.1) if is_time else (1 / 6, 4 * self._band + 100)

        def best(scales: Reals, shifts: Reals, count: int) -> Iterator[AxisMap]:
            places = (np.outer(scales, x[chosen]) + shifts[:, None]) * mirror - centre
            entries = np.clip(places * density + tables.shape[1] / 2 + 0.5, 0, tables.shape[1] - 1)
            scores = self._likeness(tables[cut_of, entries.astype(np.intp)], rows[chosen])
            for k in _peaks(scores, count):
                yield AxisMap(float(scales[k]), float(shifts[k] * unit))

        step = max(step, limit / _MOST_TRIES)
        reaches = np.concatenate(
            [step * np.geomspace(0.2, 20, 90), np.arange(20 * step, limit, step)]
        )
        if extent := np.abs(x[chosen]).max():
            yield from best(reaches / extent, 0 * reaches, 2)
        if len(distinct) < 4:
            return
        middle = (strong.min() + strong.max()) / 2
        shifts = np.arange(-limit, limit, step) * (1 if is_time else 0.5) - middle + centre / mirror
        yield from best(np.ones_like(shifts), shifts, 2)
        pivots = [distinct[len(distinct) // 2], middle, np.average(x, weights=sizes**2)]
        for pivot in dict.fromkeys([*pivots, x[np.argmax(sizes)], distinct[0]]):
            if pivot and (extent := np.abs(x[chosen] - pivot).max()):
                yield from best(reaches / extent, centre / mirror - pivot * reaches / extent, 1)

    def peak_cut_misfit(self, core: Core) -> float:
        """How unlike the ACF the cut through the peak is, at the delays of another core."""
        rows, _ = self._rows_on_cuts(0, through_peak=True)
        delays = self._trials.model.points(core, self._trials.usable[rows])[0] / self._sums.duration
        table = self._cut("tau", 0)
        values = np.interp(delays * self._count, np.arange(len(table)) - len(table) // 2, table)
        # Of two maps that fit alike, the one without a needless shift leads.
        return float(1 - self._likeness(values[None] + 0j, rows)[0]) * (1 + bool(core.first_shift))

    def indices(self) -> Iterator[float]:
        """The best factors on h."""
        pulse, rows = (
            self._sums.pulse,
            np.searchsorted(self._trials.usable, self._trials.probes.indices),
        )
        spread = max(float(np.linalg.norm(pulse.tones)), 1e-3)
        step, most = min(0.2 / spread, 0.1), max(4.2, min(16 / spread, 13))
        delays, shifts = (axis[rows, None] for axis in self._sums.axes(self._points))
        if self._quantity == "signal":
            phases, terms = pulse.phase(delays), (np.abs(delays) <= 0.5) + 0j
        else:
            widths = np.maximum(1 - np.abs(delays), 0)
            times = widths * _midpoints(self._count)
            phases = pulse.phase(times - delays / 2)
            if self._quantity != "spectrum":
                phases -= pulse.phase(times + delays / 2)
            terms = widths * turn(2 * np.pi * shifts * times) * (np.abs(shifts) < self._count / 2)
        factors = step * np.arange(1, min(most / step, _MOST_TRIES // 10))
        turned, sums = turn(step * phases), []
        for _ in factors:
            terms *= turned
            sums.append(terms.sum(axis=1))
        yield from factors[_peaks(self._likeness(np.array(sums), rows), 3)]

    def rotations(self, axis: int) -> list[int]:
        """The likeliest numbers of places by which the values are rotated along an axis."""
        trials = self._trials
        distinct = trials.model.distinct[axis]
        places = np.searchsorted(distinct, trials.samples.axes[axis].doubles[trials.usable])
        given, true = self._values, trials.measurement.reference[trials.usable]
        if self._quantity != "signal":
            given, true = np.abs(given) ** 2 + 0j, np.abs(true) ** 2 + 0j
        profiles = np.zeros((2, len(distinct)), dtype=np.complex128)
        for profile, values in zip(profiles, (given, true), strict=True):
            np.add.at(profile, places, values)
        match = np.abs(fft.ifft(fft.fft(profiles[0]) * fft.fft(profiles[1]).conj()))
        likely = [len(distinct) // 2, (len(distinct) + 1) // 2, *np.argsort(-match)[:2].tolist()]
        return [places for places in dict.fromkeys(likely) if places]


def _midpoints(count: int) -> Reals:
    return (np.arange(count) + 0.5) / count - 0.5


def _peaks(scores: Reals, count: int) -> Indices:
    """The places of the highest local maxima."""
    padded = np.pad(scores, 1)
    peaks = np.flatnonzero((scores > padded[:-2]) & (scores >= padded[2:]))
    return peaks[np.argsort(-scores[peaks], kind="stable")[:count]]
