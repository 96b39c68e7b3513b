"""The ACF in closed form: R(u) = P(u) + (1 − u) Q(u) for 0 ≤ u = τ/T ≤ 1.

P and Q are trigonometric polynomials in exp(−j2πu). In the double sum (21) at zero Doppler, the
diagonal gives Q. Off it the sinc splits into two exponentials over m − n, which gives P after one
convolution.
"""

import numpy as np
from scipy import fft

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.kernels import fourier_sums, orders_of, turn

_PANEL_NODES, _PANEL_WEIGHTS = np.polynomial.legendre.leggauss(32)
# A Gauss rule of 32 nodes integrates this many cycles to rounding error.
_CYCLES_PER_PANEL = 8


class Correlation:
    """R and its first derivative, from the Fourier coefficients of a pulse."""

    def __init__(self, table: Complexes) -> None:
        self.orders = orders_of(table)
        self.cutoff = len(table) // 2
        signed = np.where(self.orders % 2, -table, table)
        size = fft.next_fast_len(2 * len(table))
        lags = np.rint(fft.fftfreq(size) * size)
        lags[0] = np.inf
        # Σ_{n≠m} b_n / (m − n), where b_n = (−1)^n c_n.
        hilbert = fft.ifft(fft.fft(signed, size) * fft.fft(1 / lags))[: len(table)]
        p = (signed * hilbert.conj()).real / (1j * np.pi)
        q = np.abs(table) ** 2
        rate = -2j * np.pi * self.orders
        # R = rows 0 + (1 − u) 1, and R' = rows 2 + (1 − u) 3.
        self._tables = np.array([p, q, rate * p - q, rate * q])

    def __call__(self, delays: Reals) -> Complexes:
        p, q = fourier_sums(self._tables[:2], -2 * np.pi * delays).T
        return np.asarray(p + (1 - delays) * q)

    def slope(self, delay: float) -> float:
        """The derivative of |R|² at one delay."""
        sums = np.einsum("km,m->k", self._tables, turn(-2 * np.pi * delay * self.orders))
        return float(_power_and_slope(sums, delay)[1])

    def sample(self, count: int) -> tuple[Reals, Reals, Reals]:
        """`count` even delays in [0, 1), with |R|² and its derivative there."""
        delays = np.arange(count) / count
        return delays, *_power_and_slope(self._on_circle(self._tables, count), delays)

    def _on_circle(self, tables: Complexes, count: int) -> Complexes:
        padded = np.zeros((len(tables), count), dtype=np.complex128)
        padded[:, self.orders.astype(np.intp)] = tables
        return np.asarray(fft.fft(padded, overwrite_x=True))

    def area(self, start: float, stop: float) -> float:
        """∫ |R|² du by Gauss's rule, on panels short enough for its highest frequency."""
        panels = int(2 * self.cutoff * (stop - start) / _CYCLES_PER_PANEL) + 1
        width = (stop - start) / panels
        nodes = start + width * np.add.outer(np.arange(panels), (_PANEL_NODES + 1) / 2)
        power = np.abs(self(nodes.ravel()).reshape(nodes.shape)) ** 2
        return float(np.sum(power @ _PANEL_WEIGHTS)) * width / 2

    def total_area(self) -> float:
        """∫ |R|² du over [0, 1], term by term."""
        count = fft.next_fast_len(4 * self.cutoff + 1)
        p, q = self._on_circle(self._tables[:2], count)
        # |R|² = |P|² + (1 − u) 2 Re(P Q*) + (1 − u)² |Q|².
        cross, square = fft.rfft([2 * (p * q.conj()).real, np.abs(q) ** 2], norm="forward")
        # ∫ (1 − u) e^{jωu} du = j/ω and ∫ (1 − u)² e^{jωu} du = j/ω + 2/ω², at ω = 2πk ≠ 0.
        omega = 2 * np.pi * np.arange(1, len(cross))
        waves = (cross[1:] + square[1:]) * 1j / omega + 2 * square[1:] / omega**2
        steady = np.mean(np.abs(p) ** 2) + cross[0].real / 2 + square[0].real / 3
        return float(steady + 2 * waves.real.sum())


def _power_and_slope(sums: Complexes, delays: Reals | float) -> tuple[Reals, Reals]:
    value = sums[0] + (1 - delays) * sums[1]
    derivative = sums[2] + (1 - delays) * sums[3]
    return np.abs(value) ** 2, 2 * (value.conj() * derivative).real
