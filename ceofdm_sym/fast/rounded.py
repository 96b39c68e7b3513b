"""A waveform rounded to double precision, and the error that follows from the rounding."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.series import EPSILON, Series
from ceofdm_sym.numerics import elementary
from ceofdm_sym.numerics.limits import quote
from ceofdm_sym.numerics.pulse import Pulse

_SHORTEST, _LONGEST = 1e-100, 1e100
_LARGEST_TONE = 1e9
# Beyond this many cycles every quantity is far below its error, and a product could overflow.
_FAR = 1e100


@dataclass(frozen=True, eq=False)
class Rounded:
    """s(t) = exp(j Re Σ tones[ℓ-1] e^{j2πℓt/T})/√T, so that a tone is z_ℓ e^{jφ_ℓ}."""

    tones: Complexes
    T: float

    @cached_property
    def series(self) -> Series:
        """The Fourier series of √T s(t)."""
        return Series(0.5j * self.tones, 0.5j * self.tones.conj())

    @cached_property
    def product(self) -> Series:
        """A series whose tail bound covers s(t − τ/2) s*(t + τ/2) at every delay.

        On a circle, the product is at most the pulse's largest modulus over its smallest, and
        that is at most the largest modulus of the pulse squared on this circle or its inverse.
        """
        return Series(1j * self.tones, 1j * self.tones.conj())

    @property
    def deviation(self) -> float:
        """Σ ℓ|z_ℓ|, a bound on the instantaneous frequency in cycles per pulse."""
        return float(np.abs(self.tones) @ np.arange(1, len(self.tones) + 1))

    @property
    def time_bandwidth(self) -> float:
        """TΔf of the linear FM pulse that has the same RMS bandwidth, as in (26)."""
        return math.sqrt(6) * math.hypot(*np.abs(self.tones) * np.arange(1, len(self.tones) + 1))

    @property
    def error(self) -> float:
        """An estimate of the absolute error of √T s, S/√T, R and χ, whose size is at most 1.

        Rounding a time or a delay moves the phase by up to 2π·deviation rounding errors, and
        rounding a frequency in the band moves it by about as many. That outweighs the rounding
        of the tones and of the sums. The two constants are empirical.
        """
        return 8 * EPSILON * (8 + math.pi * self.deviation)

    def per_duration(self, times: Reals) -> Reals:
        return np.clip(times, -2 * self.T, 2 * self.T) / self.T

    def cycles(self, frequencies: Reals) -> Reals:
        return np.clip(frequencies, -_FAR / self.T, _FAR / self.T) * self.T

    def phase(self, fractions: Reals) -> Reals:
        """φ at the times fractions·T."""
        return _tone_sum(self.tones, fractions)

    def frequency(self, fractions: Reals) -> Reals:
        """The instantaneous frequency (2) at the times fractions·T, in cycles per pulse."""
        return _tone_sum(1j * np.arange(1, len(self.tones) + 1) * self.tones, fractions)


def _tone_sum(tones: Complexes, fractions: Reals) -> Reals:
    return np.real(np.polyval(np.append(tones[::-1], 0), np.exp(2j * np.pi * fractions)))


def rounded(waveform: Pulse) -> Rounded:
    if not isinstance(waveform, Pulse):
        raise InputError(f"a Waveform is needed, not {quote(waveform)}")
    return _rounded(waveform)


@lru_cache(maxsize=4)
def _rounded(waveform: Pulse) -> Rounded:
    duration = float(waveform.T)
    if not _SHORTEST <= duration <= _LONGEST:
        raise InputError(
            f"the fast path needs T from {_SHORTEST:g} to {_LONGEST:g}, "
            f"not {quote(str(waveform.T))}"
        )
    doubles = {size: float(size) for size in set(waveform.z)}
    if (largest := max(map(abs, doubles.values()))) > _LARGEST_TONE:
        raise InputError(
            f"the fast path needs 2πh·amplitude of at most {_LARGEST_TONE:g}, not {largest:.3g}"
        )
    # The exact sine and cosine, since rounding a large phase first would lose its digits.
    units = {
        phase: complex(float(elementary.cos(phase)), float(elementary.sin(phase)))
        for phase in set(waveform.phases)
    }
    tones = [
        doubles[z] * units[phase] for z, phase in zip(waveform.z, waveform.phases, strict=True)
    ]
    return Rounded(np.array(tones), duration)
