"""The pulse, its spectrum and its AF by the paper's series (19), (20) and (21), as printed."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

from ceofdm_sym.numerics.exact import ONE, PI, Exact
from ceofdm_sym.numerics.mp import fixed
from ceofdm_sym.numerics.mp.cauchy import Majorant, Tone
from ceofdm_sym.numerics.mp.coefficients import coefficients
from ceofdm_sym.numerics.mp.estimate import (
    GUARD_BITS,
    PLANNING_BITS,
    Estimate,
    first_bits,
    unit,
    whole_bits,
)
from ceofdm_sym.numerics.mp.fixed import Fixed
from ceofdm_sym.numerics.mp.routes import Circle, Table, trapezoid_table
from ceofdm_sym.numerics.precision import mp_precision
from ceofdm_sym.numerics.pulse import Pulse


def lines(pulse: Pulse, orders: Sequence[int], digits: int, scale: Exact = ONE) -> list[Estimate]:
    """scale · j^m e^{jmφ₁} J_m, each to `digits` significant digits however far in the tail."""
    with mp_precision(PLANNING_BITS) as ctx:
        found = coefficients(ctx, partial(_tones, pulse), orders, digits, "series")
        ctx.prec = first_bits(digits) + max(map(abs, orders), default=0).bit_length() + GUARD_BITS
        step, size = unit(ctx, _first_angle(pulse)), scale.mp(ctx)
        return [
            Estimate(
                size * step**m * mid, size * (error + ctx.ldexp(abs(mid), -first_bits(digits)))
            )
            for m, (mid, error) in zip(orders, found, strict=True)
        ]


def signal(pulse: Pulse, t: Exact, ctx: Any, bits: int) -> Estimate:
    """(19), for |t| ≤ T/2."""
    table = _gbf_table(ctx, pulse, bits + 1)
    with ctx.workprec(table.prec):
        terms = _turned(ctx, table, _first_angle(pulse) + 2 * PI * t / pulse.T)
        total = fixed.from_fixed(ctx, (sum(re for re, _ in terms), sum(im for _, im in terms)))
        return _times(ctx, total, 1 / ctx.sqrt(pulse.T.mp(ctx)), bits)


def spectrum(pulse: Pulse, f: Exact, ctx: Any, bits: int) -> Estimate:
    """(20)."""
    cycles = f * pulse.T
    bits += whole_bits(ctx, cycles.mp(ctx))  # far from the band, S falls as 1/f
    table = _gbf_table(ctx, pulse, bits + 1)
    with ctx.workprec(table.prec):
        terms = _turned(ctx, table, _first_angle(pulse))
        total = _sinc_sum(ctx, terms, cycles - table.orders.start, -ONE)
        return _times(ctx, total, ctx.sqrt(pulse.T.mp(ctx)), bits)


def ambiguity(pulse: Pulse, tau: Exact, nu: Exact, ctx: Any, bits: int) -> Estimate:
    """(21), for |τ| < T. The double sum is taken along its diagonals m - n = k."""
    overlap, cycles = 1 - abs(tau) / pulse.T, nu * pulse.T
    bits += whole_bits(ctx, (overlap * cycles).mp(ctx))
    table = _gbf_table(ctx, pulse, bits + 2)
    with ctx.workprec(table.prec):
        half_delay = PI * tau / pulse.T
        diagonals = fixed.correlate(
            _turned(ctx, table, _first_angle(pulse) - half_delay),
            _turned(ctx, table, _first_angle(pulse) + half_delay),
            table.prec,
        )
        offsets = range(1 - len(table.orders), len(table.orders))
        terms = [diagonals[k] for k in offsets]
        total = _sinc_sum(ctx, terms, overlap * (cycles + offsets.start), overlap)
        return _times(ctx, total, overlap.mp(ctx), bits)


def _tones(pulse: Pulse, ctx: Any) -> list[Tone]:
    """z_ℓ, and γ_ℓ = j^-(ℓ-1) e^{-jℓφ₁} e^{jφ_ℓ}."""
    first = pulse.phases[0]
    return [
        Tone(harmonic, z.mp(ctx), unit(ctx, phase - harmonic * first - (harmonic - 1) * PI / 2))
        for harmonic, (z, phase) in enumerate(zip(pulse.z, pulse.phases, strict=True), 1)
        if z.sign()
    ]


def _first_angle(pulse: Pulse) -> Exact:
    """The angle whose multiples give the factors j^m e^{jmφ₁}."""
    return pulse.phases[0] + PI / 2


def _gbf_table(ctx: Any, pulse: Pulse, bits: int) -> Table:
    # Rounding the bits up lets the points of a grid share one table.
    return _cached_table(ctx, pulse, -(-bits // 16) * 16)


@lru_cache(maxsize=4)
def _cached_table(ctx: Any, pulse: Pulse, bits: int) -> Table:
    tones = partial(_tones, pulse)
    return trapezoid_table(ctx, Circle(tones, Majorant.of(ctx, tones(ctx)), 0.0), bits + 1)


def _turned(ctx: Any, table: Table, angle: Exact) -> list[Fixed]:
    """J_m e^{jm·angle} for each order of the table."""
    step = fixed.to_fixed(ctx, unit(ctx, angle))
    factor = fixed.to_fixed(ctx, unit(ctx, table.orders.start * angle))
    terms = []
    for coefficient in table.coefficients:
        terms.append(fixed.times(coefficient, factor, table.prec))
        factor = fixed.times(factor, step, table.prec)
    return terms


def _sinc_sum(ctx: Any, terms: Sequence[Fixed], start: Exact, step: Exact) -> Any:
    """Σ_k term_k · sinc(π(start + k·step)), for |step| ≤ 1. The sines come by rotation."""
    prec = ctx.prec
    angle, turn = (ctx.to_fixed((PI * x).mp(ctx), prec) for x in (start, step))
    wave, rotation = (fixed.to_fixed(ctx, unit(ctx, PI * x)) for x in (start, step))
    real = imag = 0
    for re, im in terms:
        if abs(angle) >> prec:
            weight = (wave[1] << prec) // angle
        else:  # Division by a small angle would magnify the rounding of its sine.
            weight = ctx.to_fixed(ctx.sinc(ctx.mpf((angle, -prec))), prec)
        angle, wave = angle + turn, fixed.times(wave, rotation, prec)
        real += re * weight
        imag += im * weight
    return fixed.from_fixed(ctx, (real >> prec, imag >> prec))


def _times(ctx: Any, total: Any, scale: Any, bits: int) -> Estimate:
    return Estimate(total * scale, ctx.ldexp(scale, -bits))
