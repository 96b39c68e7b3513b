"""Values that follow from the form of the inputs, before any engine runs."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from ceofdm_sym.numerics import elementary
from ceofdm_sym.numerics.exact import ONE, PI, ZERO, Exact
from ceofdm_sym.numerics.precision import bits_for, working_precision
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.value import Value, from_ball


@lru_cache(maxsize=16)
def exact_value(number: Exact, digits: int) -> Value:
    with working_precision(bits_for(digits) + 32):
        return from_ball(number.arb(), digits)


def spacing(z: Sequence[Exact]) -> int:
    """The gcd of the tones that are present, or 0. Only its multiples occur as orders."""
    if not z[0].is_zero:
        return 1
    return math.gcd(*(tone for tone, size in enumerate(z, 1) if not size.is_zero))


def known_coefficient(order: int, step: int) -> Exact | None:
    """A GBF or a line, if the `spacing` of the tones settles it."""
    if step == 0:
        return ONE if order == 0 else ZERO
    return ZERO if order % step else None


def known_signal(pulse: Pulse, t: Exact) -> Exact | None:
    return ZERO if (2 * abs(t) - pulse.T).sign() > 0 else None


def known_spectrum(pulse: Pulse, f: Exact) -> Exact | None:
    """At f = m/T only line m remains, since every other sinc vanishes."""
    order = (f * pulse.T).integer
    line = None if order is None else known_coefficient(order, spacing(pulse.z))
    return None if line is None else line * elementary.sqrt(pulse.T)


def known_ambiguity(step: int, delay: Exact, dopplers: Sequence[Exact]) -> dict[int, Exact]:
    """The values that are known at one τ/T, by the index of their νT. `step` is the `spacing`."""
    if step and (ratio := delay.rational) is not None:
        numerator, denominator = ratio.as_integer_ratio()
        if abs(numerator) < denominator and step % denominator:
            return {}
    overlap = 1 - abs(delay)
    if overlap.sign() <= 0:
        return dict.fromkeys(range(len(dopplers)), ZERO)
    if step and (step * delay).integer is None:
        return {}
    # The delay is a whole number of periods, so the phases cancel and a plain sinc remains.
    cycles = ((doppler * overlap).integer for doppler in dopplers)
    return {k: ZERO if n else overlap for k, n in enumerate(cycles) if n is not None}


def _phases_are(pulse: Pulse, offset: Fraction) -> bool:
    present = (p for p, size in zip(pulse.phases, pulse.z, strict=True) if not size.is_zero)
    return all((phase / PI - offset).integer is not None for phase in present)


def has_even_phase(pulse: Pulse) -> bool:
    """φ(-t) = φ(t), which makes χ real."""
    return _phases_are(pulse, Fraction(0))


def has_odd_phase(pulse: Pulse) -> bool:
    """φ(-t) = -φ(t), which makes the spectrum and its lines real."""
    return _phases_are(pulse, Fraction(1, 2))
