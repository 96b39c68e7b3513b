"""The paper's sums (19) to (21) over any table of coefficients, right or cut short.

Each but (19) has the form gain · Σ_m table[m] ∫ exp(j2π(shift + m)x) dx over |x| ≤ width/2.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft

from ceofdm_sym.fast.arrays import Complexes, Reals, blocks
from ceofdm_sym.fast.kernels import fourier_sums, powers, sinc_pairs
from ceofdm_sym.fast.rounded import rounded
from ceofdm_sym.fast.series import centred
from ceofdm_sym.numerics.waveform import Waveform

_LONG = 5000


class Integrands(NamedTuple):
    """One row for each point."""

    tables: Complexes
    widths: Reals
    shifts: Reals
    gain: float


@dataclass(frozen=True, eq=False)
class Sums:
    quantity: str
    waveform: Waveform
    terms: int | None = None
    """Orders beyond ±terms are left out."""

    @cached_property
    def duration(self) -> float:
        return float(self.waveform.T)

    @cached_property
    def coefficients(self) -> Complexes:
        """c_m for m from -M to M."""
        series = rounded(self.waveform).series
        if self.terms is None or self.terms >= series.cutoff:
            return series.table
        return series.table[series.cutoff - self.terms : series.cutoff + self.terms + 1]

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

    def integrands(
        self, coordinates: Sequence[Reals], *, clipped: bool = True
    ) -> Iterator[Integrands]:
        """The points' integrands, a block at a time."""
        delays, shifts = self.axes(coordinates)
        widths = np.maximum(1 - np.abs(delays), 0 if clipped else -np.inf)
        table = self.coefficients
        for block in blocks(len(delays), 2 * len(table)):
            if self.quantity == "spectrum":
                tables = np.broadcast_to(table, (len(delays[block]), len(table)))
                yield Integrands(tables, widths[block], shifts[block], math.sqrt(self.duration))
            else:
                yield Integrands(_lag_tables(table, delays[block]), widths[block], shifts[block], 1)

    def __call__(
        self, coordinates: Sequence[Reals], *, sinc: float = 1.0, clipped: bool = True
    ) -> Complexes:
        """The sum at each point, with the argument of each sinc multiplied by `sinc`."""
        if self.quantity == "signal":
            times = coordinates[0] / self.duration
            values = fourier_sums(self.coefficients[None], 2 * np.pi * times)[:, 0]
            inside = (np.abs(times) <= 0.5) | (not clipped)
            return np.asarray(values * inside / math.sqrt(self.duration))
        return np.concatenate(
            [
                gain / sinc * sinc_pairs(tables, sinc * widths, shifts)
                for tables, widths, shifts, gain in self.integrands(coordinates, clipped=clipped)
            ]
        )


def _lag_tables(table: Complexes, delays: Reals) -> Complexes:
    """The terms of the double sum (21), gathered by m - n: a correlation for each delay."""
    cutoff = len(table) // 2
    turns = powers(np.pi * delays, cutoff)
    size = fft.next_fast_len(4 * cutoff + 3)
    early, late = fft.fft(table * turns.conj(), size), fft.fft(table * turns, size)
    return centred(fft.ifft(early * late.conj()), 2 * cutoff + 1)
