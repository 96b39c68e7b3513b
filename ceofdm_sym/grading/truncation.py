"""Find the number of series terms, if any, that gives the values."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.signal import convolve
from scipy.special import jv

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.kernels import orders_of, powers
from ceofdm_sym.grading.sums import Sums
from ceofdm_sym.tables.quantities import GbfArguments

# How far values at the probe points are from the file's.
Misfit: TypeAlias = Callable[[Complexes], float]

_GRID = 12
_MOST_BESSEL_TERMS = 400
_MOST_BESSEL_WORK = 3e6


class Shortcut(NamedTuple):
    """An approximate way to compute the quantity."""

    name: str
    text: str
    evaluate: Callable[[Sequence[Reals]], Complexes]
    """The values at some points; or several rows of them, any of which may hold at each point."""
    samples: int = 0
    """The number of samples, if it is a sound sampled computation."""


def truncated_series(sums: Sums, probes: Sequence[Reals], misfit: Misfit) -> Iterator[Shortcut]:
    """The sum (19), (20) or (21) over |m| ≤ M, for the M that fits best."""
    sizes = np.abs(sums.coefficients)
    cutoff = len(sizes) // 2
    if sums.is_long:
        terms = _narrowed(lambda terms: misfit(replace(sums, terms=terms)(probes)), cutoff)
    else:
        terms = int(np.argmin([misfit(values) for values in _partial_sums(sums, probes)]))
    tails = np.cumsum(sizes[:cutoff] + sizes[:cutoff:-1])
    needed = cutoff - int(np.searchsorted(tails, 1e-11))
    text = f"the series has too few terms: it stops at |m| = {terms}"
    if needed > terms:
        text += f", and 10 digits take about {needed}"
    yield Shortcut("too-few-terms", text, replace(sums, terms=terms))


def _narrowed(misfit: Callable[[int], float], most: int) -> int:
    """The best count up to `most`, on ever finer grids: trying all costs `most` squared."""
    cached, low, high = cache(misfit), 0, most
    while True:
        stride = max((high - low) // _GRID, 1)
        counts = range(low, high + 1, stride)
        least = min(map(cached, counts))
        if stride == 1:
            return min(counts, key=cached)
        # Past the true count the misfit may level off, so the first that is nearly least leads.
        best = next((count for count in counts if cached(count) <= 1.02 * least), low)
        low, high = max(best - 3 * stride // 2, 0), min(best + 3 * stride // 2, most)


def _partial_sums(sums: Sums, probes: Sequence[Reals]) -> Iterator[Complexes]:
    """The sum at the probes for M = 0, 1, 2, …"""
    table = sums.coefficients
    cutoff, orders = len(table) // 2, orders_of(table)
    if sums.quantity in ("af", "acf"):
        yield from _partial_double_sums(table, *sums.axes(probes))
        return
    if sums.quantity == "signal":
        times = probes[0] / sums.duration
        weights = powers(2 * np.pi * times, cutoff) * (np.abs(times) <= 0.5)[:, None]
        terms = table * weights / math.sqrt(sums.duration)
    else:
        terms = table * np.sinc(sums.axes(probes)[1][:, None] + orders) * math.sqrt(sums.duration)
    pairs = terms[:, cutoff:].copy()
    pairs[:, 1:] += terms[:, cutoff - 1 :: -1]
    yield from np.cumsum(pairs, axis=1).T


def _partial_double_sums(table: Complexes, delays: Reals, shifts: Reals) -> Iterator[Complexes]:
    """Σ a_m b_n k_{m-n} over the square |m|, |n| ≤ M, which grows by its border."""
    cutoff = len(table) // 2
    turns = powers(-np.pi * delays, cutoff)
    a, b = table * turns, table.conj() * turns
    widths = np.maximum(1 - np.abs(delays), 0)[:, None]
    zero = 2 * cutoff
    k = widths * np.sinc(widths * (shifts[:, None] + np.arange(-zero, zero + 1)))
    total = a[:, cutoff] * b[:, cutoff] * k[:, zero]
    yield total
    for order in range(1, cutoff + 1):
        low, high = cutoff - order, cutoff + order
        rising, falling = k[:, zero : zero + 2 * order + 1], k[:, zero - 2 * order : zero + 1]
        row, column = b[:, low : high + 1][:, ::-1], a[:, low + 1 : high]
        total = total + (
            a[:, high] * np.vecdot(rising, row)
            + a[:, low] * np.vecdot(falling, row)
            + b[:, low] * np.vecdot(rising[:, 1:-1], column)
            + b[:, high] * np.vecdot(falling[:, 1:-1], column)
        )
        yield total


def truncated_products(
    arguments: GbfArguments, probes: Sequence[Reals], misfit: Misfit
) -> Iterator[Shortcut]:
    """The GBF as a product of Bessel series over |k| ≤ K, with the first one whole or not."""
    z = [complex(size) for size in arguments.z]
    gamma = [1, *map(complex, arguments.gamma)]
    enough = int(1.2 * max(map(abs, z))) + 25
    if enough > _MOST_BESSEL_TERMS or (enough * len(z)) ** 2 > _MOST_BESSEL_WORK:
        return

    def product(first: int | None, terms: int, coordinates: Sequence[Reals]) -> Complexes:
        table = np.ones(1, dtype=np.complex128)
        for tone, (size, weight) in enumerate(zip(z, gamma, strict=True), start=1):
            reach = first if tone == 1 and first else terms
            orders = np.arange(-reach, reach + 1)
            factor = np.zeros(2 * reach * tone + 1, dtype=np.complex128)
            factor[::tone] = jv(orders, size) * np.power(complex(weight), orders)
            table = convolve(table, factor)
        places = coordinates[0] + len(table) // 2
        inside = (places >= 0) & (places < len(table))
        return np.where(inside, table[np.where(inside, places, 0).astype(np.intp)], 0)

    for first in (enough, None):
        terms = int(np.argmin([misfit(product(first, count, probes)) for count in range(enough)]))
        text = f"the sums of Bessel functions have too few terms: they stop at order {terms}"
        yield Shortcut("too-few-terms", text, partial(product, first, terms))
