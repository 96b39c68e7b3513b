"""All the coefficients of G at once: the trapezoid rule, by two DFTs."""

import math
from dataclasses import dataclass

import flint
from flint import acb, arb

from ceofdm_sym.numerics.balls.landscape import power_of_two
from ceofdm_sym.numerics.balls.peaks import partial_trapezoid, samples_that_matter
from ceofdm_sym.numerics.balls.tails import Tail, TooLarge, Window, find_window
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.limits import MAX_SAMPLE_BITS, MAX_SAMPLES


@dataclass(frozen=True)
class Expansion:
    """c_m is `coefficients[m - first]` + e_m, or just e_m outside the list; Σ |e_m| ≤ `error`."""

    coefficients: list[acb]
    window: Window
    error: arb

    @property
    def first(self) -> int:
        return self.window.first

    @property
    def orders(self) -> range:
        return range(self.window.first, self.window.last + 1)

    def moment_error(self, power: int) -> arb:
        """A bound on Σ |m|^power |e_m|."""
        window = self.window
        aliased = max(-window.first, window.last) ** power * window.outside()
        return aliased + window.below.moment(power) + window.above.moment(power)


def guard_bits(tones: Tones, bits: int, *, summed: bool = True) -> int:
    """The bits that rounding costs a sum over all the coefficients, or else each one.

    Empirical: too few only cause another attempt.
    """
    bandwidth = sum((tone * (abs(up) + abs(down)) for tone, up, down in tones.terms), arb(0))
    length = min(float(bandwidth), MAX_SAMPLES) + bits * (tones.highest if tones.terms else 1)
    return 8 + math.ceil((2 if summed else 1) * math.log2(length))


def expansion_window(tones: Tones, bits: int) -> Window:
    """The orders that matter at an absolute error of 2^-bits."""
    if not tones.terms:
        nothing = Tail(0, arb(2**62), arb(0))
        return Window(nothing, nothing)
    return find_window(tones, -(bits + 1) * math.log(2))


def expand(tones: Tones, bits: int, window: Window | None = None) -> Expansion:
    """The coefficients in the `expansion_window`, at the working precision.

    The trapezoid rule adds each coefficient outside the window to at most one inside it, so the
    aliasing sums to no more than the truncation.
    """
    window = window or expansion_window(tones, bits)
    if not tones.terms:
        return Expansion([acb(1)], window, arb(0))
    orders = range(window.first, window.last + 1)
    aliased = _trapezoid(tones, len(orders), arb(0))
    coefficients = [aliased[m % len(aliased)] for m in orders]
    return Expansion(coefficients, window, 2 * window.outside())


def selected_coefficients(tones: Tones, orders: list[int], log_error: float) -> list[acb]:
    """Enclosures of c_m at ascending orders, each to about e^log_error."""
    window = find_window(tones, log_error)
    # This length puts every alias of the orders wanted outside the window.
    count = 1 + max(window.last - orders[0], orders[-1] - window.first)
    # Empirical: a peak takes fewer samples than there are bits, and a sample costs this share.
    affordable = min(count, MAX_SAMPLES) // (2 * (len(tones.terms) + len(orders)))
    if not tones.unimodular and affordable > flint.ctx.prec:
        kept = samples_that_matter(tones, count, log_error, min(affordable, 16 * flint.ctx.prec))
        if kept is not None:
            error = disc(window.outside() + arb(log_error).exp())
            return [x + error for x in partial_trapezoid(tones, count, kept, orders)]
    aliased = _trapezoid(tones, count, window.outside())
    return [aliased[m % len(aliased)] for m in orders]


def disc(radius: arb) -> acb:
    """A box around every complex number whose modulus is at most `radius`."""
    side = arb(0, radius)
    return acb(side, side)


def check_length(length: int) -> None:
    if length > MAX_SAMPLES:
        raise TooLarge(
            f"the arguments are too large: {length:,} orders would be needed, "
            f"and the limit is {MAX_SAMPLES:,}"
        )
    if length * flint.ctx.prec > MAX_SAMPLE_BITS:
        raise TooLarge(
            f"too many digits for these arguments: {length:,} orders of {flint.ctx.prec:,} bits "
            f"would be needed, and the limit on their product is {MAX_SAMPLE_BITS:,}"
        )


def _trapezoid(tones: Tones, least: int, error: arb) -> list[acb]:
    """Entry m holds all that is within `error` of Σ_k c_(m + kN), for some N ≥ least."""
    count = power_of_two(least)
    if 1024 <= least <= 3 * count // 4:
        count = 3 * count // 4
    check_length(count)
    # Sampling at q = e^(-j2πk/N) lets the forward transform, then the inverse, serve.
    samples = (_unimodular_samples if tones.unimodular else _samples)(tones, count)
    # The first sample enters every entry with the weight 1/N, so it carries the error to them all.
    samples[0] += disc(count * error)
    coefficients: list[acb] = acb.dft(samples, inverse=True)
    return coefficients


def _samples(tones: Tones, count: int) -> list[acb]:
    exponent = [acb(0)] * count
    for tone, up, down in tones.terms:
        exponent[tone % count] += up
        exponent[-tone % count] += down
    return [value.exp() for value in acb.dft(exponent)]


def _unimodular_samples(tones: Tones, count: int) -> list[acb]:
    """As `_samples`. The phase is real, so one transform of half the length carries the even
    samples in its imaginary part and the odd samples in its real part."""
    half, unit, zero = count // 2, acb(0, 1), arb(0)
    packed = [acb(0)] * half
    for tone, up, down in tones.terms:
        step = acb(arb(-tone) / half).exp_pi_i()
        packed[tone % half] += up * (1 - unit * step)
        packed[-tone % half] += down * (1 - unit * step.conjugate())
    return [acb(zero, x).exp() for pair in acb.dft(packed) for x in (pair.imag, pair.real)]
