"""The function whose Laurent coefficients the engine computes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import flint
from flint import acb, arb

from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.pulse import Pulse


@dataclass(frozen=True)
class Tones:
    """G(q) = exp Σ (up·q^ℓ + down·q^-ℓ), as (ℓ, up, down) for each tone that is present.

    `unimodular` records that the exponent is imaginary on |q| = 1. Build and use it inside
    `working_precision`.
    """

    terms: tuple[tuple[int, acb, acb], ...]
    unimodular: bool

    @staticmethod
    def of(z: Iterable[arb | acb], gamma: Iterable[acb], *, unimodular: bool) -> "Tones":
        """The generating function (29), with a γ for the first tone too."""
        terms = tuple(
            (tone, size * weight / 2, -size / weight / 2)
            for tone, (size, weight) in enumerate(zip(z, gamma, strict=True), 1)
            if not size.is_zero()
        )
        return Tones(terms, unimodular)

    @staticmethod
    def of_pulse(pulse: Pulse) -> "Tones":
        """exp(jφ(t)), at q = exp(j2πt/T)."""
        z, rotations = _parameters(pulse, flint.ctx.prec)
        return Tones.of(z, (turn * acb(0, 1) for turn in rotations), unimodular=True)

    @staticmethod
    def of_lag_product(pulse: Pulse, delay: Exact) -> "Tones":
        """exp(jφ(t - τ/2) - jφ(t + τ/2)), where `delay` is τ/T.

        The difference of the phases is Σ 2 z_ℓ sin(πℓτ/T) sin(2πℓt/T + φ_ℓ).
        """
        z, rotations = _parameters(pulse, flint.ctx.prec)
        lag = delay.arb()
        sizes = (2 * size * (tone * lag).sin_pi() for tone, size in enumerate(z, 1))
        return Tones.of(sizes, rotations, unimodular=True)

    @property
    def highest(self) -> int:
        return self.terms[-1][0]

    def on_circle(self, shift: float) -> "Tones":
        """G(e^shift·q), whose coefficient of order m is e^(m·shift) times that of G."""
        if not shift:
            return self
        scales = [(tone * arb(shift)).exp() for tone, _, _ in self.terms]
        terms = zip(self.terms, scales, strict=True)
        return Tones(tuple((tone, up * r, down / r) for (tone, up, down), r in terms), False)

    def mirrored(self) -> "Tones":
        """G(1/q), which has the coefficients in reverse order."""
        return Tones(tuple((tone, down, up) for tone, up, down in self.terms), self.unimodular)


def rotation(angle: Exact) -> acb:
    """exp(j·angle), to the working precision however large the angle is."""
    turns = angle.over_pi
    if turns is not None:
        sine, cosine = arb.sin_cos_pi_fmpq(flint.fmpq(turns.numerator, turns.denominator))
        return acb(cosine, sine)
    with working_precision(flint.ctx.prec + size_bits(angle)):
        sine, cosine = angle.arb().sin_cos()
    return acb(cosine, sine)


def size_bits(number: Exact) -> int:
    """About log2 of the modulus, and at least 0."""
    with working_precision(32):
        return max(0, binary_exponent(abs(number.acb())))


def binary_exponent(size: arb) -> int:
    """An e with |size| < 2^e, for a finite ball."""
    mantissa, exponent = size.abs_upper().man_exp()
    return int(exponent) + int(mantissa).bit_length()


@lru_cache(maxsize=8)
def _parameters(pulse: Pulse, bits: int) -> tuple[list[arb], list[acb]]:
    sizes = {size: size.arb() for size in set(pulse.z)}
    return [sizes[size] for size in pulse.z], [rotation(phase) for phase in pulse.phases]
