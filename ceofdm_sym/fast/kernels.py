"""The sums behind every quantity. Delay is u = τ/T and Doppler is v = νT throughout.

A table holds orders −M to M along its last axis.
"""

import math

import numpy as np
from scipy import fft

from ceofdm_sym.fast.arrays import Complexes, Reals, blocks
from ceofdm_sym.fast.series import Series, centred

# A matrix product runs well only on blocks of many columns.
_PRODUCT_BLOCK = 1 << 20


def orders_of(table: Complexes) -> Reals:
    cutoff = table.shape[-1] // 2
    return np.arange(-cutoff, cutoff + 1.0)


def turn(angles: Reals) -> Complexes:
    """exp(j angles), without the complex exponential's needless real part."""
    result = np.empty(np.shape(angles), dtype=np.complex128)
    np.cos(angles, out=result.real)
    np.sin(angles, out=result.imag)
    return result


def powers(angles: Reals, cutoff: int) -> Complexes:
    """exp(j m angle) for |m| ≤ cutoff, one row for each angle.

    An outer product of short and long steps needs about 2√M sines a row in place of M.
    """
    count = 2 * cutoff + 1
    stride = math.isqrt(count) + 1
    short = turn(np.outer(angles, np.arange(stride)))
    long = turn(np.outer(angles, np.arange(-cutoff, cutoff + 1, stride)))
    return (long[:, :, None] * short[:, None, :]).reshape(len(angles), -1)[:, :count]


def fourier_sums(tables: Complexes, angles: Reals) -> Complexes:
    """Σ_m table[m] exp(j m angle): one row for each angle, one column for each table."""
    cutoff = tables.shape[-1] // 2
    sums = np.empty((len(angles), len(tables)), dtype=np.complex128)
    for block in blocks(len(angles), tables.shape[-1]):
        # Not a matrix product: at this shape, waking the BLAS threads costs more than the sum.
        sums[block] = np.einsum("im,km->ik", powers(angles[block], cutoff), tables)
    return sums


def lag_tables(product: Series, tones: Complexes, delays: Reals) -> Complexes:
    """The Fourier coefficients of T s(t − τ/2) s*(t + τ/2), one row for each delay.

    With tones z_ℓ e^{jφ_ℓ}, that product is exp(j Σ 2 z_ℓ sin(πℓu) sin(ℓθ + φ_ℓ)): one more
    multi-tone pulse. `product` is the widest of these, and sets the size.
    """
    harmonics = np.zeros((len(delays), len(tones) + 1), dtype=np.complex128)
    harmonics[:, 1:] = -1j * tones * np.sin(np.outer(np.pi * delays, np.arange(1, len(tones) + 1)))
    phase = fft.irfft(harmonics, product.size, norm="forward")
    return centred(fft.fft(turn(phase), norm="forward", overwrite_x=True), product.cutoff)


def _reciprocals(shifts: Reals, orders: Reals) -> tuple[Reals, Reals]:
    """1/(π(v + m)) with its one possibly singular term left out, and the order of that term."""
    nearest = np.clip(-np.rint(shifts), orders[0], orders[-1])
    gaps = np.add.outer(shifts, orders)
    gaps[np.arange(len(shifts)), (nearest - orders[0]).astype(np.intp)] = np.inf
    return np.divide(1 / np.pi, gaps, out=gaps), nearest


def sinc_grid(tables: Complexes, widths: Reals, shifts: Reals) -> Complexes:
    """Σ_m table[m] w sinc(πw(v + m)) for every pair of a row (table, w) and a column v.

    sin(πw(v + m)) splits by the addition theorem, which leaves a matrix product.
    """
    orders = orders_of(tables)
    rotation = powers(np.pi * widths, len(orders) // 2)
    weighted = np.concatenate([tables * rotation.real, tables * rotation.imag])
    parts = np.concatenate([weighted.real, weighted.imag])
    del rotation, weighted
    width = widths[:, None]
    sums = np.empty((len(widths), len(shifts)), dtype=np.complex128)
    for block in blocks(len(shifts), max(len(orders), len(parts)), _PRODUCT_BLOCK):
        shift = shifts[block]
        reciprocals, nearest = _reciprocals(shift, orders)
        real, imaginary = np.split(parts @ reciprocals.T, 2)
        with_cosines, with_sines = np.split(real + 1j * imaginary, 2)
        angles = np.pi * width * shift
        near = tables[:, (nearest - orders[0]).astype(np.intp)]
        sums[:, block] = (
            np.sin(angles) * with_cosines
            + np.cos(angles) * with_sines
            + near * width * np.sinc(width * (shift + nearest))
        )
    return sums


def sinc_pairs(tables: Complexes, widths: Reals, shifts: Reals) -> Complexes:
    """The same sum with one v for each row."""
    orders = orders_of(tables)
    reciprocals, nearest = _reciprocals(shifts, orders)
    rotation = powers(np.pi * widths, len(orders) // 2)
    rotation *= turn(np.pi * widths * shifts)[:, None]
    reciprocals *= rotation.imag
    near = tables[np.arange(len(shifts)), (nearest - orders[0]).astype(np.intp)]
    far = np.einsum("im,im->i", tables, reciprocals)
    return np.asarray(far + near * widths * np.sinc(widths * (shifts + nearest)))


def sinc_comb(table: Complexes, top: int, per_cycle: int) -> tuple[Reals, Complexes]:
    """Even frequencies v from −top to top, and Σ_m table[m] sinc(π(v − m)) there.

    Each offset from the integers is one convolution.
    """
    reach = top + len(table) // 2
    size = fft.next_fast_len(2 * reach + 1)
    gaps = np.add.outer(np.arange(per_cycle) / per_cycle, np.arange(-reach, reach + 1))
    sums = fft.ifft(fft.fft(np.sinc(gaps), size) * fft.fft(table, size))
    count = 2 * top * per_cycle + 1
    values = sums[:, len(table) - 1 : len(table) + 2 * top].T.ravel()[:count]
    return np.linspace(-top, top, count), values
