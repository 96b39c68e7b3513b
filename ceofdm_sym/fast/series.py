"""Laurent coefficients of exp(Σ up_ℓ q^ℓ + down_ℓ q^-ℓ), and a bound on those left out.

Both the GBF and the Fourier coefficients of a pulse are of this form.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import Complexes, Reals

EPSILON = float(np.finfo(np.float64).eps)
MAX_ORDER = 500_000

# What a table leaves out, as a share of the largest |exp(…)| on the unit circle.
_NEGLECTED = EPSILON / 16
_LARGEST_EXPONENT = 600.0


@dataclass(frozen=True, eq=False)
class Series:
    """`up[ℓ-1]` multiplies q^ℓ in the exponent, and `down[ℓ-1]` multiplies q^-ℓ."""

    up: Complexes
    down: Complexes

    def _on_circles(self, log_radii: Reals) -> Complexes:
        """Rows g with log |exp(…)| = Re Σ g_ℓ e^{jℓθ} on each circle q = exp(log_radius + jθ)."""
        with np.errstate(all="ignore"):
            powers = np.exp(np.outer(log_radii, np.arange(1, len(self.up) + 1)))
            rows = self.up * powers + self.down.conj() / powers
            # Far from overflow, and still too large for such a circle to be chosen.
            rows = np.where(np.abs(rows) < 1e100, rows, 1e100)
        return np.where((self.up != 0) | (self.down != 0), rows, 0)

    def _log_maximum(self, log_radii: Reals) -> Reals:
        """A bound on log |exp(…)| over each circle, which takes the phases into account.

        A real trigonometric polynomial of degree L is at most its largest of N even samples over
        cos(πL/N).
        """
        rows = np.pad(self._on_circles(log_radii), ((0, 0), (1, 0)))
        count = fft.next_fast_len(8 * len(self.up), real=True)
        sampled = np.abs(fft.irfft(rows / 2, count, norm="forward")).max(axis=1)
        return np.asarray(np.minimum(sampled / math.cos(math.pi / 8), np.abs(rows).sum(axis=1)))

    def _shifts(self, count: int) -> Reals:
        return np.asarray(np.geomspace(1e-3 / len(self.up), 50, count))

    def contours(self) -> tuple[Reals, Reals]:
        """For a pure phase, values of a with B = Σ |z_ℓ| sinh ℓa, which is blind to the phases.

        For each pair, |coefficient m| ≤ exp(B − |m| a).
        """
        shifts = self._shifts(400)
        return shifts, np.abs(self._on_circles(shifts)).sum(axis=1)

    @cached_property
    def log_peak(self) -> float:
        """A bound on log |exp(…)| over the unit circle: 0 for a pure phase."""
        peak = float(self._log_maximum(np.zeros(1))[0])
        if not peak <= _LARGEST_EXPONENT:
            raise InputError(
                f"the generating function may reach exp({peak:.3g}), which double precision "
                "cannot hold; use the certified functions"
            )
        return peak

    @cached_property
    def cutoff(self) -> int:
        """An order M such that the coefficients beyond ±M add up to less than a rounding error."""
        shifts = self._shifts(64)
        bounds = self._log_maximum(np.concatenate([shifts, -shifts])).reshape(2, -1).max(axis=0)
        # By Cauchy, |coefficient m| ≤ exp(B − |m| a) if B bounds the circles |q| = e^±a. And
        # Σ_{|m|>M} exp(B − |m| a) = 2 exp(B − M a) / (e^a − 1).
        exponents = bounds - self.log_peak + np.log(2 / _NEGLECTED / np.expm1(shifts))
        needed = float(np.min(exponents / shifts))
        if not needed <= MAX_ORDER:
            raise InputError(
                f"the series needs orders up to {needed:.3g}, and the fast path stops at "
                f"{MAX_ORDER:,}; use a smaller modulation index or fewer carriers"
            )
        return max(math.ceil(needed), len(self.up))

    @cached_property
    def size(self) -> int:
        """The number of samples at which aliasing is below a rounding error."""
        return int(fft.next_fast_len(2 * self.cutoff + 1, real=True))

    @cached_property
    def table(self) -> Complexes:
        """The coefficients of orders −cutoff to cutoff, by one DFT each way."""
        exponent = np.zeros(self.size, dtype=np.complex128)
        exponent[1 : len(self.up) + 1] = self.up
        exponent[: -len(self.up) - 1 : -1] = self.down
        samples = np.exp(fft.ifft(exponent, norm="forward"))
        return centred(fft.fft(samples, norm="forward"), self.cutoff)

    def at(self, orders: Reals) -> Complexes:
        """The coefficients of these whole orders; 0 beyond the cutoff."""
        inside = np.abs(orders) <= self.cutoff
        places = np.where(inside, orders, 0).astype(np.intp) + self.cutoff
        return np.where(inside, self.table[places], 0)

    @cached_property
    def error(self) -> float:
        """An estimate of the absolute error of any one coefficient.

        A coefficient is a mean of samples, so it errs no more than they do: by the rounding of
        the exponent, which grows with its size and with the depth of the DFT.
        """
        exponent = float(np.sum(np.abs(self.up) + np.abs(self.down)))
        return 2 * EPSILON * (1 + exponent) * math.log2(16 * self.size) * math.exp(self.log_peak)


def centred(transform: Complexes, cutoff: int) -> Complexes:
    """Orders −cutoff to cutoff of DFTs that lie along the last axis."""
    return np.concatenate([transform[..., -cutoff:], transform[..., : cutoff + 1]], axis=-1)
