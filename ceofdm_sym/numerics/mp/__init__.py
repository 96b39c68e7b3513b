"""The mpmath engine: the independent check on the ball engine. Its radii are estimates.

The callers have checked the inputs, and settled the points outside the support of the pulse.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ceofdm_sym.numerics import structure
from ceofdm_sym.numerics.elementary import sqrt
from ceofdm_sym.numerics.exact import ONE, Exact
from ceofdm_sym.numerics.mp import definitions, series
from ceofdm_sym.numerics.mp.cauchy import Tone
from ceofdm_sym.numerics.mp.coefficients import coefficients
from ceofdm_sym.numerics.mp.estimate import PLANNING_BITS, refine
from ceofdm_sym.numerics.precision import mp_precision
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.value import Value

_METHODS = {"series": series, "integral": definitions}


def gbf(
    orders: Sequence[int], z: Sequence[Exact], gamma: Sequence[Exact], digits: int, method: str
) -> list[Value]:
    active = [
        (harmonic, size, weight)
        for harmonic, (size, weight) in enumerate(zip(z, (ONE, *gamma), strict=True), 1)
        if size.real.sign() or size.imag.sign()
    ]

    def tones(ctx: Any) -> list[Tone]:
        return [Tone(harmonic, size.mp(ctx), weight.mp(ctx)) for harmonic, size, weight in active]

    real = all(size.is_real and weight.is_real for _, size, weight in active)
    with mp_precision(PLANNING_BITS) as ctx:
        found = coefficients(ctx, tones, orders, digits, method)
    return [estimate.value(digits, real=real) for estimate in found]


def lines(pulse: Pulse, orders: Sequence[int], digits: int) -> list[Value]:
    real = structure.has_odd_phase(pulse)
    return [estimate.value(digits, real=real) for estimate in series.lines(pulse, orders, digits)]


def signal(pulse: Pulse, t: Exact, digits: int, method: str) -> Value:
    return refine(partial(_METHODS[method].signal, pulse, t), digits).value(digits)


def spectrum(pulse: Pulse, f: Exact, digits: int, method: str) -> Value:
    order = (f * pulse.T).integer
    if method == "series" and order is not None:
        # Every sinc of (20) is zero but one.
        (found,) = series.lines(pulse, [order], digits, scale=sqrt(pulse.T))
    else:
        found = refine(partial(_METHODS[method].spectrum, pulse, f), digits)
    return found.value(digits, real=structure.has_odd_phase(pulse))


def ambiguity(pulse: Pulse, tau: Exact, nu: Exact, digits: int, method: str) -> Value:
    found = refine(partial(_METHODS[method].ambiguity, pulse, tau, nu), digits)
    return found.value(digits, real=tau.is_zero or structure.has_even_phase(pulse))
