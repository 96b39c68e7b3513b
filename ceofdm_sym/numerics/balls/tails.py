"""Cauchy's bound on the coefficients outside a window of orders."""

import math
from dataclasses import dataclass

from flint import acb, arb

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.balls.landscape import Landscape
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.limits import MAX_SAMPLES
from ceofdm_sym.numerics.precision import working_precision

_BOUND_BITS = 64
_HOPELESS = 1e13


class TooLarge(InputError):
    """The work is beyond a stated limit."""


@dataclass(frozen=True)
class Tail:
    """|c_m| ≤ exp(height - rate·m) for every m; `last` is the last order kept on this side."""

    last: int
    rate: arb
    height: arb

    def beyond(self, order: int | arb) -> arb:
        """A bound on Σ |c_m| over m > order, a geometric series."""
        return ((self.height - self.rate * (order + 1)).exp() / -(-self.rate).expm1()).upper()

    def moment(self, power: int) -> arb:
        """A bound on Σ |m|^power |c_m| over m > last.

        With m = last + 1 + i, expand (|last| + 1 + i)^power, and use i^k ≤ k!·C(i + k, k).
        """
        ratio = -1 / (-self.rate).expm1()
        terms = (
            math.perm(power, k) * (abs(self.last) + 1) ** (power - k) * ratio**k
            for k in range(power + 1)
        )
        return (self.beyond(self.last) * sum(terms)).upper()


@dataclass(frozen=True)
class Window:
    """The orders to keep. `below` is the tail of the mirrored coefficients."""

    below: Tail
    above: Tail

    @property
    def first(self) -> int:
        return -self.below.last

    @property
    def last(self) -> int:
        return self.above.last

    def outside(self) -> arb:
        """A bound on Σ |c_m| over the orders that are left out."""
        return self.below.beyond(self.below.last) + self.above.beyond(self.above.last)


def height_bound(tones: Tones, probes: int) -> arb:
    """An upper bound on log|G| over the unit circle, from more even samples than the top tone."""
    samples, slack = probe({n: up + down.conjugate() for n, up, down in tones.terms}, probes)
    return (max(sample.real.upper() for sample in samples) + slack).upper()


def probe(weights: dict[int, acb], probes: int) -> tuple[list[acb], arb]:
    """Σ weight_ℓ e^{jℓθ} at even angles, and how far its real part can pass those of them all.

    The derivative vanishes at an extreme, which is within δ = π/probes of a sample, so the
    extreme passes that sample by at most δ²/2 times a bound on the second derivative.
    """
    curvature = sum((tone**2 * weight.abs_upper() for tone, weight in weights.items()), arb(0))
    if not curvature.is_finite():
        return [acb(0)], arb.pos_inf()
    samples = acb.dft([weights.get(tone, 0) for tone in range(probes)])
    return samples, curvature * (arb.pi() / probes) ** 2 / 2


def check_size(landscape: Landscape, shift: float) -> None:
    """Refuse tones that are too large for any table, and for estimates in double precision."""
    if not landscape.spread(shift) < _HOPELESS:
        raise TooLarge(f"the arguments are too large: over {MAX_SAMPLES:,} orders would be needed")


def find_window(tones: Tones, log_error: float) -> Window:
    """A window outside of which the |c_m| are proven to sum to about e^log_error or less."""
    landscape = Landscape(tones)
    check_size(landscape, 0.0)
    tails = []
    with working_precision(_BOUND_BITS):
        for side, facing in ((-1, tones.mirrored()), (1, tones)):
            rate = landscape.best_rate(log_error - 1, side)
            height = height_bound(facing.on_circle(rate), landscape.probes(side * rate))
            last = (float(height) + 1 - log_error - math.log(-math.expm1(-rate))) / rate
            tails.append(Tail(math.floor(last), arb(rate), height))
    return Window(*tails)
