"""The signal, the spectrum and the ambiguity function, at one point."""

from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb

from ceofdm_sym.numerics import elementary, structure
from ceofdm_sym.numerics.balls import integrals
from ceofdm_sym.numerics.balls.coefficients import coefficients
from ceofdm_sym.numerics.balls.euler_maclaurin import choose_rule, corrected_midpoint_rule
from ceofdm_sym.numerics.balls.fourier import Expansion, disc, expand, expansion_window, guard_bits
from ceofdm_sym.numerics.balls.generator import Generator
from ceofdm_sym.numerics.balls.refine import refine
from ceofdm_sym.numerics.balls.sinc_sums import sinc_sum
from ceofdm_sym.numerics.balls.tails import Window
from ceofdm_sym.numerics.balls.tones import Tones, size_bits
from ceofdm_sym.numerics.exact import ONE, Exact
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.value import Value


def precision_for(pulse: Pulse, bits: int) -> int:
    """The working precision at which the pulse's expansions are good to 2^-bits."""
    with working_precision(64):
        return bits + 3 + guard_bits(Tones.of_pulse(pulse), bits)


@lru_cache(maxsize=1)
def pulse_window(pulse: Pulse, bits: int) -> Window:
    """The orders of `pulse_expansion`. The last is kept, since a grid is planned from it."""
    with working_precision(precision_for(pulse, bits)):
        return expansion_window(Tones.of_pulse(pulse), bits)


@lru_cache(maxsize=1)
def pulse_expansion(pulse: Pulse, bits: int) -> Expansion:
    """The lines of the pulse. The last is kept, for calls at one point after another."""
    with working_precision(precision_for(pulse, bits)):
        return expand(Tones.of_pulse(pulse), bits, pulse_window(pulse, bits))


def signal(pulse: Pulse, t: Exact, digits: int, method: str) -> Value:
    """`method` "integral" stands for the definition (1), in which nothing is integrated."""
    time = t / pulse.T

    def by_definition(bits: int) -> acb:
        with working_precision(bits + 24 + max(map(size_bits, set(pulse.z)))):
            turns = 2 * time.arb()
            terms = Tones.of_pulse(pulse).terms
            phase = sum((2 * (up * acb(n * turns).exp_pi_i()).imag for n, up, _ in terms), arb(0))
            return acb(0, phase).exp() / pulse.T.arb().sqrt()

    def by_series(bits: int) -> acb:
        lines = pulse_expansion(pulse, bits)
        with working_precision(precision_for(pulse, bits)):
            turns = 2 * time.arb()
            terms = zip(lines.coefficients, lines.orders, strict=True)
            total = sum((c * acb(m * turns).exp_pi_i() for c, m in terms), disc(lines.error))
            return total / pulse.T.arb().sqrt()

    return refine(by_series if method == "series" else by_definition, digits, ())


def spectrum(pulse: Pulse, f: Exact, digits: int, method: str) -> Value:
    cycles = f * pulse.T
    if method == "series" and cycles.integer is not None:
        return spectrum_at_lines(pulse, [cycles.integer], digits)[0]

    def enclose(bits: int) -> acb:
        if method == "integral":
            return integrals.spectrum_integral(pulse, f, bits)
        lines = pulse_expansion(pulse, bits)
        with working_precision(precision_for(pulse, bits)):
            return sinc_sum(lines, ONE, -cycles) * pulse.T.arb().sqrt()

    inputs = (*pulse.z, *pulse.phases, cycles)
    return refine(_real_if(structure.has_odd_phase(pulse), enclose), digits, inputs)


def spectrum_at_lines(pulse: Pulse, orders: list[int], digits: int) -> list[Value]:
    """S(m/T) = √T c_m at ascending orders, which may lie far in the tail."""
    if not orders:
        return []
    generator = Generator.of_pulse(pulse)
    return coefficients(generator, orders, digits, "series", elementary.sqrt(pulse.T))


def ambiguity(pulse: Pulse, tau: Exact, nu: Exact, digits: int, method: str) -> Value:
    return scaled_ambiguity(pulse, tau / pulse.T, nu * pulse.T, digits, method)


def scaled_ambiguity(pulse: Pulse, delay: Exact, cycles: Exact, digits: int, method: str) -> Value:
    """χ at τ/T and νT."""

    def enclose(bits: int) -> acb:
        if method == "integral":
            return integrals.ambiguity_integral(pulse, delay, cycles, bits)
        found = by_midpoints(pulse, delay, cycles, bits)
        return by_lines(pulse, delay, cycles, bits) if found is None else found

    is_real = delay.is_zero or structure.has_even_phase(pulse)
    return refine(_real_if(is_real, enclose), digits, (*pulse.z, *pulse.phases, delay, cycles))


def by_midpoints(pulse: Pulse, delay: Exact, cycles: Exact, bits: int) -> acb | None:
    """The lag product, integrated over the overlap. None if that is dearer, or falls short."""
    # The rounding of a time is magnified by the slope of the phase.
    slope = max(map(size_bits, {cycles, *pulse.z})) + 2 * pulse.L.bit_length()
    if slope > bits + 100:
        return None
    with working_precision(bits + slope + 6):
        tones, overlap = Tones.of_lag_product(pulse, delay), (1 - abs(delay)).arb()
        doppler = cycles.arb()
        rule = choose_rule(tones, float(overlap), float(doppler), bits) if tones.terms else None
        if rule is None:
            return None
        ball = corrected_midpoint_rule(tones, overlap, doppler, rule)
        return ball if ball.rad() < overlap * arb((1, 8 - bits)) else None


def by_lines(pulse: Pulse, delay: Exact, cycles: Exact, bits: int) -> acb:
    """χ = w Σ d_m sinc(πw(m + νT)), where w = 1 - |τ|/T and d expands the lag product."""
    overlap = 1 - abs(delay)
    with working_precision(precision_for(pulse, bits)):
        lag_product = expand(Tones.of_lag_product(pulse, delay), bits)
        return sinc_sum(lag_product, overlap, cycles) * overlap.arb()


def _real_if(is_real: bool, enclose: Callable[[int], acb]) -> Callable[[int], acb]:
    return (lambda bits: acb(enclose(bits).real)) if is_real else enclose
