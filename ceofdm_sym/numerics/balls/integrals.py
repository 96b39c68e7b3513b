"""The defining integrals, by Arb's rigorous quadrature. They use no series and no tail bound."""

from collections.abc import Callable

from flint import acb, arb

from ceofdm_sym.numerics.balls.tails import TooLarge
from ceofdm_sym.numerics.balls.tones import Tones, size_bits
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.limits import MAX_CYCLES
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.quadrature import integrate

_GUARD_BITS = 48


def spectrum_integral(pulse: Pulse, f: Exact, bits: int) -> acb:
    """√T ∫ exp(jφ - j2πfTx) dx over x = t/T in [-1/2, 1/2]."""
    with working_precision(_precision(pulse, bits)):
        phase, rate = _phase(pulse), -2 * arb.pi() * (f * pulse.T).arb()
        _check_cycles(_sweep(pulse) + abs(rate) / 6)
        mean = _mean(lambda x: (acb(0, 1) * (phase(x) + rate * x)).exp(), arb(2) ** -bits)
        return mean * pulse.T.arb().sqrt()


def ambiguity_integral(pulse: Pulse, delay: Exact, cycles: Exact, bits: int) -> acb:
    """(3) at τ/T and νT, with t/T = overlap·x for x in [-1/2, 1/2]."""
    with working_precision(_precision(pulse, bits)):
        phase, rate = _phase(pulse), 2 * arb.pi() * cycles.arb()
        half_lag, overlap = (delay / 2).arb(), (1 - abs(delay)).arb()
        _check_cycles(overlap * (2 * _sweep(pulse) + abs(rate) / 6))

        def integrand(x: acb) -> acb:
            t = overlap * x
            return (acb(0, 1) * (phase(t - half_lag) - phase(t + half_lag) + rate * t)).exp()

        return overlap * _mean(integrand, arb(2) ** -bits)


def coefficient_integral(tones: Tones, order: int, log_error: float) -> acb:
    """The mean of G(q)/q^order over the unit circle, to about e^log_error."""
    sizes = (tone * (abs(up) + abs(down)) for tone, up, down in tones.terms)
    _check_cycles(sum(sizes, arb(abs(order))))

    def integrand(x: acb) -> acb:
        exponent = acb(0, -2 * order) * arb.pi() * x
        for tone, up, down in tones.terms:
            sine, cosine = (2 * tone * x).sin_cos_pi()
            exponent += (up + down) * cosine + acb(0, 1) * (up - down) * sine
        return exponent.exp()

    return _mean(integrand, arb(log_error).exp())


def _mean(integrand: Callable[[acb], acb], tolerance: arb) -> acb:
    """The integral of an entire function over [-1/2, 1/2]."""
    return integrate(lambda x, _: integrand(x), -0.5, 0.5, abs_tol=tolerance, eval_limit=10**9)


def _precision(pulse: Pulse, bits: int) -> int:
    return bits + _GUARD_BITS + max(map(size_bits, {*pulse.z, *pulse.phases}))


def _phase(pulse: Pulse) -> Callable[[acb], acb]:
    """(16), as a function of t/T."""
    tones = [
        (z.arb(), 2 * tone * arb.pi(), phase.arb())
        for tone, (z, phase) in enumerate(zip(pulse.z, pulse.phases, strict=True), 1)
        if not z.is_zero
    ]
    return lambda x: sum(((rate * x + phase).cos() * z for z, rate, phase in tones), acb(0))


def _sweep(pulse: Pulse) -> arb:
    return sum((tone * abs(z.arb()) for tone, z in enumerate(pulse.z, 1)), arb(0))


def _check_cycles(cycles: arb) -> None:
    if not cycles < MAX_CYCLES:
        raise TooLarge(
            f"the integrand may oscillate {cycles.str(2, radius=False)} times, and the limit for "
            f"integration is {MAX_CYCLES:,}; use the series method"
        )
