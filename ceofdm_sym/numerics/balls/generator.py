"""A generating function (29) with exact arguments, which can be enclosed at any precision."""

from dataclasses import dataclass
from functools import cache

from ceofdm_sym.numerics import elementary, structure
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.exact import ONE, Exact, J
from ceofdm_sym.numerics.pulse import Pulse


@dataclass(frozen=True)
class Generator:
    """Tone ℓ has z[ℓ-1] and gamma[ℓ-1]. Order m of the original is order m/`step` here."""

    z: tuple[Exact, ...]
    gamma: tuple[Exact, ...]
    step: int
    unimodular: bool

    @staticmethod
    def of_gbf(z: tuple[Exact, ...], gamma: tuple[Exact, ...]) -> "Generator":
        unimodular = all(x.is_real for x in z) and all(map(elementary.is_unit, set(gamma)))
        return Generator._reduced(z, (ONE, *gamma), unimodular)

    @staticmethod
    def of_pulse(pulse: Pulse) -> "Generator":
        """Its coefficients are the lines c_m: take γ_ℓ = j·exp(jφ_ℓ) for every tone."""
        gamma = tuple(J * elementary.cos(phase) - elementary.sin(phase) for phase in pulse.phases)
        return Generator._reduced(pulse.z, gamma, True)

    @staticmethod
    def _reduced(z: tuple[Exact, ...], gamma: tuple[Exact, ...], unimodular: bool) -> "Generator":
        step = structure.spacing(z) or 1
        top = max((tone for tone, size in enumerate(z, 1) if not size.is_zero), default=0)
        kept = slice(step - 1, top, step)
        return Generator(z[kept], gamma[kept], step, unimodular)

    @property
    def is_real(self) -> bool:
        return all(
            z.is_zero or (z.is_real and g.is_real) for z, g in zip(self.z, self.gamma, strict=True)
        )

    @property
    def inputs(self) -> tuple[Exact, ...]:
        return self.z + self.gamma

    def tones(self) -> Tones:
        # Arguments often repeat: every z of a PSK pulse is the same.
        enclose = cache(Exact.acb)
        return Tones.of(map(enclose, self.z), map(enclose, self.gamma), unimodular=self.unimodular)
