"""The exact parameters of a waveform: all that an engine needs to know of it."""

from dataclasses import dataclass
from functools import cached_property

from ceofdm_sym.numerics.exact import PI, Exact


@dataclass(frozen=True, repr=False)
class Pulse:
    """s(t) = exp(j Σ z_ℓ cos(2πℓt/T + φ_ℓ))/√T on |t| ≤ T/2, with z_ℓ = 2πh·amplitude_ℓ."""

    phases: tuple[Exact, ...]
    amplitudes: tuple[Exact, ...]
    h: Exact
    T: Exact

    @property
    def L(self) -> int:
        return len(self.phases)

    @cached_property
    def z(self) -> tuple[Exact, ...]:
        scale = 2 * PI * self.h
        scaled = {amplitude: scale * amplitude for amplitude in set(self.amplitudes)}
        return tuple(scaled[amplitude] for amplitude in self.amplitudes)
