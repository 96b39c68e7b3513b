"""The paper's sums (19) to (21) over any table of coefficients: right, cut short or mistaken.

Each but (19) has the form gain · Σ_m table[m] ∫ exp(j2π(shift + rate·m)x) dx over |x| ≤ width/2.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from ceofdm_sym.fast.arrays import Complexes, Reals, blocks
from ceofdm_sym.fast.kernels import fourier_sums, orders_of, powers, sinc_grid
from ceofdm_sym.fast.rounded import Rounded
from ceofdm_sym.fast.series import centred
from ceofdm_sym.tables.reading.columns import Indices

_LONG = 5000
_NEGLIGIBLE = 4e-15
_BLOCK = 1 << 17
_FEW = 64


class Integrands(NamedTuple):
    """Some of the points, as places in the grid of their distinct delays and shifts."""

    points: Indices
    places: tuple[Indices, Indices]
    tables: Complexes
    """One row for each delay."""
    delays: Reals
    shifts: Reals


@dataclass(frozen=True, eq=False)
class Sums:
    quantity: str
    pulse: Rounded
    terms: int | None = None
    """Orders beyond ±terms are left out."""
    rate: float = 1.0
    """The phase runs this many times as fast, in a pulse of the same length."""
    factors: tuple[str, str] = ("s", "s")
    """What stands for s(t) in each factor: "s", "re", "im" or "conj"."""

    @property
    def duration(self) -> float:
        return self.pulse.T

    @property
    def gain(self) -> float:
        return math.sqrt(self.duration) if self.quantity == "spectrum" else 1.0

    @cached_property
    def coefficients(self) -> Complexes:
        """c_m for m from -M to M, without the outer orders that are mere rounding."""
        table = self.pulse.series.table
        orders = np.abs(orders_of(table))
        reach = np.max(orders[np.abs(table) > _NEGLIGIBLE], initial=1)
        return table[orders <= (reach if self.terms is None else min(reach, self.terms))]

    def factor(self, index: int) -> Complexes:
        """The coefficients of the early factor (0) or of the late one (1)."""
        table, conjugate = self.coefficients, self.coefficients[::-1].conj()
        own, other = {"s": (1, 0), "re": (0.5, 0.5), "im": (-0.5j, 0.5j), "conj": (0, 1)}[
            self.factors[index]
        ]
        return own * table + other * conjugate

    @property
    def is_long(self) -> bool:
        """Whether the series is so long that a search must be sparing."""
        return self.quantity in ("af", "acf") and len(self.coefficients) > _LONG

    def axes(self, coordinates: Sequence[Reals]) -> tuple[Reals, Reals]:
        """The delay τ/T and the shift νT of each point; the spectrum's are 0 and -fT."""
        first = coordinates[0]
        if self.quantity == "spectrum":
            return np.zeros_like(first), -first * self.duration
        shifts = coordinates[1] * self.duration if self.quantity == "af" else np.zeros_like(first)
        return first / self.duration, shifts

    def integrands(self, delays: Reals, shifts: Reals) -> Iterator[Integrands]:
        """The points' integrands, a block of delays at a time."""
        if len(delays) <= _FEW:
            return iter(_remembered(self, delays.tobytes(), shifts.tobytes()))
        return self.in_blocks(delays, shifts)

    def in_blocks(self, delays: Reals, shifts: Reals) -> Iterator[Integrands]:
        distinct, row_of = np.unique(delays, return_inverse=True)
        order = np.argsort(row_of, kind="stable")
        starts = np.searchsorted(row_of[order], np.arange(len(distinct) + 1))
        for block in blocks(len(distinct), max(2 * len(self.coefficients), 512), _BLOCK):
            low, high, _ = block.indices(len(distinct))
            points = order[starts[low] : starts[high]]
            columns, column_of = np.unique(shifts[points], return_inverse=True)
            tables = _tables(self, distinct[block])
            places = row_of[points] - low, column_of
            yield Integrands(points, places, tables, distinct[block], columns)

    def signal(self, fractions: Reals) -> Complexes:
        """The pulse's formula at the times fractions·T, not cut off."""
        angles = 2 * np.pi * self.rate * fractions
        return fourier_sums(self.factor(0)[None], angles)[:, 0] / math.sqrt(self.duration)

    def __call__(
        self, coordinates: Sequence[Reals], *, sinc: float = 1.0, clipped: bool = True
    ) -> Complexes:
        """The sum at each point, with the argument of each sinc multiplied by `sinc`."""
        if self.quantity == "signal":
            times = coordinates[0] / self.duration
            return np.asarray(self.signal(times) * ((np.abs(times) <= 0.5) | (not clipped)))
        values, stretch = np.empty(len(coordinates[0]), dtype=np.complex128), sinc * self.rate
        for points, places, tables, delays, shifts in self.integrands(*self.axes(coordinates)):
            widths = np.maximum(1 - np.abs(delays), 0 if clipped else -np.inf)
            values[points] = sinc_grid(tables, stretch * widths, shifts / self.rate)[places]
        return values * self.gain / stretch


@lru_cache(maxsize=8)  # a search tries many sums at the same few points
def _remembered(sums: Sums, delays: bytes, shifts: bytes) -> list[Integrands]:
    return list(sums.in_blocks(np.frombuffer(delays), np.frombuffer(shifts)))


def _tables(sums: Sums, delays: Reals) -> Complexes:
    """The terms of the double sum (21), gathered by m - n: a correlation for each delay."""
    if sums.quantity == "spectrum":
        return sums.factor(0)[None]
    cutoff = len(sums.coefficients) // 2
    turns = powers(np.pi * sums.rate * delays, cutoff)
    size = fft.next_fast_len(4 * cutoff + 3)
    early, late = (fft.fft(sums.factor(k) * t, size) for k, t in enumerate((turns.conj(), turns)))
    tables = centred(fft.ifft(early * late.conj()), 2 * cutoff + 1)
    orders = np.abs(orders_of(tables))
    return tables[:, orders <= np.max(orders[np.abs(tables).max(axis=0) > _NEGLIGIBLE], initial=1)]
