"""GBF, samples, spectrum, ACF and AF over arrays, in double precision."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import (
    Approximation,
    Complexes,
    Reals,
    approximation,
    blocks,
    check_size,
    reals,
    whole_numbers,
)
from ceofdm_sym.fast.correlation import Correlation
from ceofdm_sym.fast.kernels import lag_tables, sinc_grid, sinc_pairs, turn
from ceofdm_sym.fast.rounded import Rounded, rounded
from ceofdm_sym.fast.series import EPSILON, Series
from ceofdm_sym.numerics.inputs import Number
from ceofdm_sym.numerics.jobs import Progress, run_jobs
from ceofdm_sym.numerics.quantities import gbf_arguments
from ceofdm_sym.numerics.waveform import Waveform

# A job for an executor holds about this many table entries: a tenth of a second.
_JOB = 1 << 20
# A grid point costs under a hundredth of a scattered one, so a sparse grid is still a gain.
_SPARSEST_GRID = 32


def gbf(
    orders: ArrayLike, z: Iterable[Number], gamma: Iterable[Number] | None = None
) -> Approximation:
    """The generalized Bessel functions (29) of these whole orders.

    `z` and `gamma` are as for `ceofdm_sym.gbf`, and may be complex. The error is absolute, so far
    in the tail no digit is right. Raises `InputError` if the generating function could overflow.

    >>> print(f"{gbf(1, z=[2]).values.real:.12f}")
    0.576724807757
    """
    wanted = whole_numbers(orders, "orders")
    sizes, weights = gbf_arguments(z, gamma)
    up, down = [complex(sizes[0]) / 2], [-complex(sizes[0]) / 2]
    for size, weight in zip(sizes[1:], weights, strict=True):
        up.append(complex(size * weight) / 2)
        down.append(-complex(size / weight) / 2)
    series = Series(np.array(up), np.array(down))
    return approximation(series.at(wanted), series.error)


def lines(waveform: Waveform, orders: ArrayLike) -> Approximation:
    """The coefficients c_m of exp(jφ(t)) = Σ c_m e^{j2πmt/T}; in (19), j^m e^{jmφ₁} J_m."""
    series = rounded(waveform).series
    return approximation(series.at(whole_numbers(orders, "orders")), series.error)


def signal(waveform: Waveform, t: ArrayLike) -> Approximation:
    """The samples s(t), by (1).

    The pulse jumps at |t| = T/2. Within a rounding error of there, `error` is the whole jump.
    """
    pulse = rounded(waveform)
    fractions = pulse.per_duration(reals(t, "t"))
    height = 1 / math.sqrt(pulse.T)
    samples = np.where(np.abs(fractions) <= 0.5, height * turn(pulse.phase(fractions)), 0)
    at_edge = np.abs(np.abs(fractions) - 0.5) <= 2 * EPSILON
    return approximation(samples, height * (pulse.error + at_edge))


def spectrum(waveform: Waveform, f: ArrayLike) -> Approximation:
    """S(f) = ∫ s(t) e^{-j2πft} dt, by the series (20), at any real frequencies."""
    pulse = rounded(waveform)
    cycles = pulse.cycles(reals(f, "f"))
    sums = sinc_grid(pulse.series.table[None, :], np.ones(1), -cycles.ravel())
    scale = math.sqrt(pulse.T)
    return approximation(scale * sums.reshape(cycles.shape), scale * pulse.error)


def acf(waveform: Waveform, tau: ArrayLike) -> Approximation:
    """R(τ) = χ(τ, 0), at any real delays. It is 0 for |τ| ≥ T.

    >>> w = Waveform(phases=["0.4", "1.3", "-2.1"], h="0.2", T=2)
    >>> acf(w, [0.5, 1]).db.round(2)
    array([-11.44, -19.57])
    """
    pulse = rounded(waveform)
    delays = pulse.per_duration(reals(tau, "tau"))
    values = Correlation(pulse.series.table)(np.abs(delays).ravel()).reshape(delays.shape)
    values = np.where(delays < 0, values.conj(), values)
    return approximation(np.where(np.abs(delays) < 1, values, 0), pulse.error)


def ambiguity(
    waveform: Waveform,
    tau: ArrayLike,
    nu: ArrayLike,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Approximation:
    """χ(τ, ν), which is (3), at pairs of delay and Doppler that broadcast together.

    Scattered points cost two DFTs each. Points that lie on a grid, in any order, are found to do
    so and cost much less. See `ambiguity_grid` for `executor` and `progress`.
    """
    pulse = rounded(waveform)
    taus, nus = reals(tau, "tau"), reals(nu, "nu")
    try:
        shape = np.broadcast_shapes(taus.shape, nus.shape)
    except ValueError:
        raise InputError(
            f"tau and nu must pair up, and their shapes are {taus.shape} and {nus.shape}; "
            "for every combination use ambiguity_grid"
        ) from None
    check_size(math.prod(shape))
    delays = np.broadcast_to(pulse.per_duration(taus), shape).ravel()
    shifts = np.broadcast_to(pulse.cycles(nus), shape).ravel()
    rows, row_of = np.unique(delays, return_inverse=True)
    columns, column_of = np.unique(shifts, return_inverse=True)
    if len(rows) * len(columns) <= min(_SPARSEST_GRID * len(delays), len(delays) + 4 * _JOB):
        values = _grid(pulse, rows, columns, executor, progress)[row_of, column_of]
    else:
        parts = blocks(len(delays), pulse.product.size, _JOB)
        jobs = [partial(_pairs, pulse, delays[part], shifts[part]) for part in parts]
        sizes = [len(delays[part]) for part in parts]
        values = np.concatenate(run_jobs(jobs, sizes, executor, progress))
    return approximation(values.reshape(shape), pulse.error)


def ambiguity_grid(
    waveform: Waveform,
    taus: ArrayLike,
    nus: ArrayLike,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Approximation:
    """χ on a grid of any spacing: `values[i, k]` is at `(taus[i], nus[k])`.

    The work is shared out on `executor` if there is one. `progress(done, total)` is called as
    points are finished, in the calling thread.
    """
    pulse = rounded(waveform)
    delays, shifts = pulse.per_duration(reals(taus, "taus")), pulse.cycles(reals(nus, "nus"))
    if delays.ndim != 1 or shifts.ndim != 1:
        raise InputError(
            f"taus and nus must be flat lists, and their shapes are {delays.shape} and "
            f"{shifts.shape}"
        )
    check_size(delays.size * shifts.size)
    return approximation(_grid(pulse, delays, shifts, executor, progress), pulse.error)


def _grid(
    pulse: Rounded,
    delays: Reals,
    shifts: Reals,
    executor: Executor | None,
    progress: Progress | None,
) -> Complexes:
    parts = blocks(len(delays), pulse.product.size, _JOB)
    jobs = [partial(_rows, pulse, delays[part], shifts) for part in parts]
    sizes = [len(delays[part]) * len(shifts) for part in parts]
    no_rows = np.empty((0, len(shifts)), dtype=np.complex128)
    return np.concatenate([no_rows, *run_jobs(jobs, sizes, executor, progress)])


def _overlap(delays: Reals) -> Reals:
    return np.asarray(np.maximum(1 - np.abs(delays), 0))


def _rows(pulse: Rounded, delays: Reals, shifts: Reals) -> Complexes:
    tables = lag_tables(pulse.product, pulse.tones, delays)
    return sinc_grid(tables, _overlap(delays), shifts)


def _pairs(pulse: Rounded, delays: Reals, shifts: Reals) -> Complexes:
    values = np.empty(len(delays), dtype=np.complex128)
    for block in blocks(len(delays), pulse.product.size):
        tables = lag_tables(pulse.product, pulse.tones, delays[block])
        values[block] = sinc_pairs(tables, _overlap(delays[block]), shifts[block])
    return values
