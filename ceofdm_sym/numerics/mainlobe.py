"""The mainlobe parameters in closed form, for any amplitudes, and the ellipse they define."""

from dataclasses import dataclass, field
from fractions import Fraction

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics import elementary
from ceofdm_sym.numerics.exact import PI, Exact
from ceofdm_sym.numerics.inputs import Number, exact_real, warn_of_floats
from ceofdm_sym.numerics.limits import quote
from ceofdm_sym.numerics.precision import bits_for, working_precision
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.value import Value, from_ball

_GUARD_BITS = 32


@dataclass(frozen=True)
class Ellipse:
    """The curve β²τ² - 2ρτν + τ²rms·ν² = ξ, on which |χ|² is about 1 - ξ.

    `delay_width` and `doppler_width` are where it crosses the positive axes. `delay_extent` and
    `doppler_extent` are the largest τ and ν on it. It is traced by τ = delay_extent·cos θ,
    ν = doppler_extent·cos(θ - arccos ρ̃).
    """

    delay_width: Value
    doppler_width: Value
    delay_extent: Value
    doppler_extent: Value
    area: Value


@dataclass(frozen=True)
class Mainlobe:
    """β²rms (8), τ²rms (9), the coupling ρ (10), and ρ̃ = ρ/(βrms·τrms).

    Near the origin 1 - |χ|² is β²τ² - 2ρτν + τ²rms·ν², plus the term 2|τ|/T - τ²/T² from the
    pulse's edges. `rho_normalized` is None for an unmodulated pulse, where it is 0/0.
    """

    beta_rms2: Value
    tau_rms2: Value
    rho: Value
    rho_normalized: Value | None
    _exact: tuple[Exact, Exact, Exact] = field(repr=False)

    def ellipse(self, xi: Number = Fraction(1, 2)) -> Ellipse:
        """The ellipse (5) at 0 < ξ ≤ 1. An unmodulated pulse has none: `InputError`."""
        level, digits = exact_real(xi, "xi"), self.rho.digits
        if level.sign() <= 0 or (level - 1).sign() > 0:
            raise InputError(f"xi must be above 0 and at most 1, not {quote(xi)}")
        if self.rho_normalized is None:
            raise InputError("an unmodulated pulse has no ellipse: its RMS bandwidth is 0")
        warn_of_floats([level], digits)
        with working_precision(bits_for(digits) + _GUARD_BITS):
            beta2, tau2, rho, height = (x.arb() for x in (*self._exact, level))
            # 1 - ρ̃² is over 0.6/(L + 1) by Cauchy-Schwarz, so few bits cancel here.
            determinant = beta2 * tau2 - rho * rho
            squares = (1 / beta2, 1 / tau2, tau2 / determinant, beta2 / determinant)
            lengths = [(height * square).sqrt() for square in squares]
            area = PI.arb() * height / determinant.sqrt()
            return Ellipse(*(from_ball(ball, digits) for ball in (*lengths, area)))


def mainlobe(pulse: Pulse, digits: int) -> Mainlobe:
    tones = list(enumerate(zip(pulse.z, pulse.phases, strict=True), 1))
    beta2 = 2 * (PI / pulse.T) ** 2 * Exact.sum((n * z) ** 2 for n, (z, _) in tones)
    tau2 = (PI * pulse.T) ** 2 / 3
    rho = 2 * PI * Exact.sum((-1) ** n * z * elementary.cos(phase) for n, (z, phase) in tones)
    with working_precision(bits_for(digits) + _GUARD_BITS):
        balls = beta2.arb(), tau2.arb(), rho.arb()
        normalized = None
        if balls[0] > 0:
            normalized = from_ball(balls[2] / (balls[0] * balls[1]).sqrt(), digits)
        first, second, third = (from_ball(ball, digits) for ball in balls)
    return Mainlobe(first, second, third, normalized, (beta2, tau2, rho))
