"""Estimates, in double precision, of how |G| grows away from the unit circle.

They only choose contours and lengths. No radius rests on them: a poor estimate costs time.
"""

import math

import numpy as np
from flint import acb
from numpy.fft import irfft
from numpy.typing import NDArray

from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.precision import working_precision

# Empirical constants: the error allowed in a height, in nepers, and the step of the search.
_HEIGHT_ERROR = 4.0
_STEP = 1.25
_MAX_PROBES = 2**16
_LARGEST_LOG = 600.0


def power_of_two(least: float) -> int:
    return 1 << (max(2, math.ceil(least)) - 1).bit_length()


def _log(ball: acb) -> complex:
    return complex(float(ball.abs_upper().log()), float(ball.mid().arg()))


class Landscape:
    """P(a), the maximum of log|G| on the circle |q| = e^a. It is convex in a (Hadamard)."""

    def __init__(self, tones: Tones) -> None:
        self._tones = np.array([tone for tone, _, _ in tones.terms])
        self._highest = tones.highest
        # Logarithms, since a tone of 1e-1000 still decides the coefficients far in the tail.
        with working_precision(64):
            self._up = np.array([_log(up) for _, up, _ in tones.terms])
            self._down = np.array([_log(down) for _, _, down in tones.terms])

    def _weights(self, shift: float) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
        """On the circle, log|G| is Re Σ (first + second)·e^{jℓθ}."""
        up, down = self._up + shift * self._tones, self._down.conj() - shift * self._tones
        up.real, down.real = np.minimum(up.real, _LARGEST_LOG), np.minimum(down.real, _LARGEST_LOG)
        return np.exp(up), np.exp(down)

    def _probes(self, weights: NDArray[np.complex128]) -> int:
        curvature = float(np.abs(weights) @ self._tones**2)
        enough = math.pi * math.sqrt(curvature / (2 * _HEIGHT_ERROR))
        return power_of_two(max(4 * self._highest, min(enough, _MAX_PROBES)))

    def probes(self, shift: float) -> int:
        """How many even samples find P(shift) to a few nepers."""
        up, down = self._weights(shift)
        return self._probes(up + down)

    def _profile(self, weights: NDArray[np.complex128]) -> NDArray[np.float64]:
        count = self._probes(weights)
        padded = np.zeros(count // 2 + 1, complex)
        padded[self._tones] = weights / 2
        return irfft(padded, count, norm="forward")

    def height(self, shift: float) -> float:
        up, down = self._weights(shift)
        return float(self._profile(up + down).max())

    def slope(self, shift: float) -> float:
        """P'(shift): the order for which this circle is best."""
        up, down = self._weights(shift)
        profile = self._profile(up + down)
        angles = 2j * math.pi * int(profile.argmax()) / len(profile) * self._tones
        return float((((up - down) * self._tones) @ np.exp(angles)).real)

    def spread(self, shift: float) -> float:
        """Σ ℓ²(|up| + |down|) on the circle, which bounds the second derivatives of log G."""
        up, down = self._weights(shift)
        return float((np.abs(up) + np.abs(down)) @ self._tones**2)

    def saddle(self, order: int) -> float:
        """The shift a that minimises Cauchy's bound P(a) - order·a, to about a neper."""
        near, near_slope = 0.0, self.slope(0.0)
        direction = 1 if order > near_slope else -1
        far = direction / self._highest
        while direction * ((far_slope := self.slope(far)) - order) < 0 and abs(far) < 1e7:
            near, near_slope, far = far, far_slope, 2 * far
        for _ in range(100):
            if abs((far - near) * (order - near_slope)) < 1:
                break
            middle = (near + far) / 2
            slope = self.slope(middle)
            if direction * (slope - order) < 0:
                near, near_slope = middle, slope
            else:
                far = middle
        return near

    def best_rate(self, log_error: float, side: int) -> float:
        """The a > 0 whose circle e^(side·a) bounds that side's tail by e^log_error soonest."""

        def reach(rate: float) -> float:
            excess = self.height(side * rate) + _HEIGHT_ERROR - log_error
            return (excess - math.log(-math.expm1(-rate))) / rate

        depth = max(1.0, self.height(0.0) - log_error)
        rate = min(math.sqrt(depth / (1 + self.spread(0.0))), 1 / self._highest)
        best = reach(rate)
        while (trial := reach(rate * _STEP)) < best:
            best, rate = trial, rate * _STEP
        return rate
