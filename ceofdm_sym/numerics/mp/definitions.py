"""The pulse, its spectrum and its AF straight from (1), (3) and (16), by numerical integration.

Nothing here knows of Bessel functions or shares code with the series, so agreement between the two
is evidence. Time is in units of T, and numbers are integers scaled by 2^prec.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

from mpmath.libmp.libelefun import cos_sin_fixed

from ceofdm_sym.numerics.exact import ONE, PI, ZERO, Exact
from ceofdm_sym.numerics.mp.estimate import GUARD_BITS, Estimate, unit, whole_bits
from ceofdm_sym.numerics.mp.quadrature import mean_value
from ceofdm_sym.numerics.pulse import Pulse


def signal(pulse: Pulse, t: Exact, ctx: Any, bits: int) -> Estimate:
    """(1), for |t| ≤ T/2."""
    with ctx.workprec(bits + _lost_bits(ctx, pulse)):
        phase = ctx.fsum(
            z.mp(ctx) * unit(ctx, 2 * PI * harmonic * t / pulse.T + offset).real
            for harmonic, (z, offset) in enumerate(zip(pulse.z, pulse.phases, strict=True), 1)
        )
        height = 1 / ctx.sqrt(pulse.T.mp(ctx))
        return Estimate(height * ctx.expj(phase), ctx.ldexp(height, -bits))


def spectrum(pulse: Pulse, f: Exact, ctx: Any, bits: int) -> Estimate:
    """∫ s(t) e^{-j2πft} dt over |t| ≤ T/2."""
    with ctx.workprec(bits + _lost_bits(ctx, pulse)):
        mean = _mean(ctx, pulse, [(1, ZERO)], -f * pulse.T, ONE, bits)
        scale = ctx.sqrt(pulse.T.mp(ctx))
        return Estimate(scale * mean, ctx.ldexp(scale, -bits))


def ambiguity(pulse: Pulse, tau: Exact, nu: Exact, ctx: Any, bits: int) -> Estimate:
    """∫ s(t - τ/2) s*(t + τ/2) e^{j2πνt} dt over |t| ≤ (T - |τ|)/2, where the copies overlap."""
    shift, overlap = tau / pulse.T / 2, 1 - abs(tau) / pulse.T
    with ctx.workprec(bits + _lost_bits(ctx, pulse)):
        mean = _mean(ctx, pulse, [(1, -shift), (-1, shift)], nu * pulse.T, overlap, bits)
        scale = overlap.mp(ctx)
        return Estimate(scale * mean, ctx.ldexp(scale, -bits))


def _lost_bits(ctx: Any, pulse: Pulse) -> int:
    # The second guard is for the carrier, which quadrature limits to about a million cycles.
    size = sum(abs(z.mp(ctx)) for z in pulse.z)
    return whole_bits(ctx, size) + 2 * pulse.L.bit_length() + 2 * GUARD_BITS


def _mean(
    ctx: Any,
    pulse: Pulse,
    copies: Sequence[tuple[int, Exact]],
    frequency: Exact,
    length: Exact,
    bits: int,
) -> Any:
    """The mean over |t| ≤ length/2 of exp(j Σ sign·φ(t + shift) + j2π·frequency·t)."""
    prec = ctx.prec
    # By (16) the copies of one tone add up to the real part of amplitude · e^{j2πℓt}.
    amplitudes = [
        z.mp(ctx) * sum(sign * unit(ctx, 2 * PI * harmonic * at + offset) for sign, at in copies)
        for harmonic, (z, offset) in enumerate(zip(pulse.z, pulse.phases, strict=True), 1)
    ]
    phase = _phase(ctx, amplitudes)
    edge = ctx.to_fixed((PI * length).mp(ctx), prec)
    sweep = (PI * frequency * length).mp(ctx)
    carrier = ctx.to_fixed(sweep, prec)

    def folded(position: int) -> tuple[int, int]:
        """The mean of the integrand at t and at -t, which is e^{j·even} cos(odd), for t ≥ 0."""
        position = (position + (1 << prec)) >> 1
        even, odd = phase(edge * position >> prec)
        size, _ = cos_sin_fixed(odd + (carrier * position >> prec), prec)
        cos, sin = cos_sin_fixed(even, prec)
        return size * cos >> prec, size * sin >> prec

    # At a distance y from the real axis, in units of the length, |Im cos(ωt + φ)| ≤ sinh(ωy).
    tones = [
        (float(abs(amplitude)) + 1e-300, float(2 * ctx.pi * harmonic * length.mp(ctx)) + 1e-300)
        for harmonic, amplitude in enumerate(amplitudes, 1)
    ]
    speed = 2 * abs(float(sweep))

    def growth(y: float) -> float:
        if tones[-1][1] * y > 700:
            return math.inf
        return speed * y + sum(size * math.sinh(omega * y) for size, omega in tones)

    real, imag = mean_value(folded, growth, length=0.5, bits=bits + 1, prec=prec)
    return ctx.mpc((real, -prec), (imag, -prec))


def _phase(ctx: Any, amplitudes: Sequence[Any]) -> Callable[[int], tuple[int, int]]:
    """The even and odd part of Re Σ amplitude_ℓ e^{jℓx}, by Clenshaw's recurrence.

    It magnifies the rounding of cos x up to L² times, which `_lost_bits` allows for.
    """
    prec = ctx.prec
    terms = [(ctx.to_fixed(c.real, prec), ctx.to_fixed(c.imag, prec)) for c in reversed(amplitudes)]

    def phase(x: int) -> tuple[int, int]:
        cos, sin = cos_sin_fixed(x, prec)
        even = even_before = odd = odd_before = 0
        for re, im in terms:
            even, even_before = re + (cos * even >> (prec - 1)) - even_before, even
            odd, odd_before = im + (cos * odd >> (prec - 1)) - odd_before, odd
        return (cos * even >> prec) - even_before, -sin * odd >> prec

    return phase
