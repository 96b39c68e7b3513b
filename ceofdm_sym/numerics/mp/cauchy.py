"""Cauchy's estimate for the generating function: where to put the contour, and where to stop.

On the circle |q| = e^x the generating function has modulus at most exp(height(x)), so
|J_m| ≤ exp(height(x) - m x) for every x. Any x gives a true bound, so the searches here need not
be exact; they run in double precision, and the bounds carry a margin for its rounding.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

_GOLDEN = (math.sqrt(5) - 1) / 2
_ROUNDING = 1e-12


class Tone(NamedTuple):
    """The factor exp((z/2)(γ q^ℓ - 1/(γ q^ℓ))) of the generating function, with z ≠ 0."""

    harmonic: int
    z: Any
    gamma: Any


@dataclass(frozen=True)
class Majorant:
    """Of each tone: ℓ, log|z|, log|γ| and sin(arg z). Logarithms let z = 1e-1000 fit a float."""

    tones: tuple[tuple[int, float, float, float], ...]

    @classmethod
    def of(cls, ctx: Any, tones: Sequence[Tone]) -> "Majorant":
        return cls(
            tuple(
                (
                    harmonic,
                    float(ctx.log(abs(z))),
                    float(ctx.log(abs(gamma))),
                    float(ctx.im(z) / abs(z)),
                )
                for harmonic, z, gamma in tones
            )
        )

    def height(self, x: float) -> float:
        """Σ |z| √(sinh²(ℓx + log|γ|) + sin²(arg z)): a convex function of x."""
        total = 0.0
        for harmonic, log_z, log_gamma, sine in self.tones:
            u = abs(harmonic * x + log_gamma)
            # Beyond 40, sinh u is e^u/2 to the last bit, and alone it might overflow.
            log_size, factor = (
                (log_z + u, 0.5) if u > 40 else (log_z, math.hypot(math.sinh(u), sine))
            )
            if log_size > 600:
                return math.inf
            total += math.exp(log_size) * factor
        return total

    def saddle(self, order: int) -> float:
        """The x at which the estimate of J_order is best."""

        def log_bound(x: float) -> float:
            return self.height(x) - order * x

        def beyond_minimum(x: float) -> float:
            while log_bound(2 * x) < log_bound(x):
                x *= 2
            return 2 * x

        step = 1 / max(harmonic for harmonic, *_ in self.tones)
        best = _argmin(log_bound, beyond_minimum(-step), beyond_minimum(step))
        # The unit circle is the cheapest to work on.
        return 0.0 if log_bound(0) <= log_bound(best) + 0.1 else best

    def window(self, x: float, bits: int) -> tuple[float, float]:
        """Orders (low, high) outside which Σ |J_m| e^{mx} is at most 2^-bits exp(height(x))."""
        return -self._reach(x, -1, bits), self._reach(x, 1, bits)

    def _reach(self, x: float, side: int, bits: int) -> float:
        # On the circle x + side·d the terms beyond K sum to at most
        # exp(height(x + side·d) - K d) / (1 - e^-d). Each side gets a quarter of the tolerance.
        base = self.height(x) * (1 - _ROUNDING) - (bits + 2) * math.log(2)

        def reach(log_d: float) -> float:
            d = math.exp(log_d)
            rise = self.height(x + side * d) * (1 + _ROUNDING) - base
            return (rise - math.log(-math.expm1(-d))) / d

        return reach(_argmin(reach, -20, 20))


def _argmin(function: Callable[[float], float], low: float, high: float) -> float:
    """Golden-section search for a function with one minimum, which may overflow on the right."""
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = function(left), function(right)
    for _ in range(48):
        if at_left <= at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = function(right)
    return left
