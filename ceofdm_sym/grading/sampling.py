"""Find the sum over samples, if any, that gives the values in place of an integral.

An error is put down to sampling only if such a sum reproduces it, never for its size alone.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.kernels import orders_of, powers, turn
from ceofdm_sym.grading.sums import Integrands, Sums
from ceofdm_sym.grading.truncation import Misfit, Shortcut

_LADDER = tuple(sorted({*(2**k for k in range(2, 25)), *(3 * 2**k for k in range(1, 22))}))
_ROUND = tuple(sorted({round(k * 10**e) for k in np.arange(1, 10, 0.5) for e in range(1, 7)}))
_MOST_ALIASED_ORDERS = 4096
_NEGLIGIBLE = 1e-14


class _Rule(NamedTuple):
    text: str
    offsets: tuple[float, ...]
    """The place of the first sample within its step; with two, the mean of both sums."""
    extra: int = 0
    """Samples beyond one for each step."""
    mean: bool = False
    """The sum is divided by the number of samples rather than of steps."""


_NORMALISED = _Rule("samples at both ends, scaled to unit energy", (0.0,), extra=1, mean=True)
_RULES = (
    _Rule("samples at the start of each step", (0.0,)),
    _Rule("samples at the middle of each step", (0.5,)),
    _Rule("samples at both ends", (0.0,), extra=1),
    _NORMALISED,
    _Rule("the trapezoid rule", (0.0, 1.0)),
    _Rule("samples at the end of each step", (1.0,)),
)
_SPANS = {
    "lags": "the pulse",  # whole lags of a sampled pulse, as in a correlation
    "overlap": "the overlap of the two pulses",
    "masked": "the pulse",  # one grid of times, whatever the delay
}


def sampled_sums(
    sums: Sums, probes: Sequence[Reals], misfit: Misfit, axis: Reals, error: float
) -> Iterator[Shortcut]:
    """For each rule, the number of steps that fits best, the likeliest rules first.

    `axis` holds all the delays or frequencies, whose spacing hints at the sampling rate.
    `error` is the largest error, as a share of the peak.
    """
    integrands = [_trimmed(part) for part in sums.integrands(probes, clipped=False)]

    def evaluate(span: str, rule: _Rule, steps: int, coordinates: Sequence[Reals]) -> Complexes:
        parts = integrands if coordinates is probes else sums.integrands(coordinates, clipped=False)
        return np.concatenate([_riemann_sum(part, span, rule, steps) for part in parts])

    def misfit_of(span: str, rule: _Rule, steps: int) -> float:
        return misfit(evaluate(span, rule, steps, probes))

    def stretched(count: int, coordinates: Sequence[Reals]) -> Complexes:
        ratio = count / (count - 1)
        factors = [1 / ratio] if sums.quantity == "spectrum" else [ratio, 1 / ratio]
        moved = [axis * factor for axis, factor in zip(coordinates, factors, strict=False)]
        return evaluate("lags", _NORMALISED, count - 1, moved)

    hinted = _hinted_steps(sums, axis)
    if hinted:
        count = min(hinted, key=lambda count: misfit(stretched(count, probes)))
        text = (
            f"sampling: {count:,} samples include both ends of the pulse, as from linspace, but "
            f"the axes take their step as T/{count:,} where it is T/{count - 1:,}"
        )
        yield Shortcut("sampling", text, partial(stretched, count))
    # A sum errs by about one sample at each end, which bounds the round numbers worth trying.
    plausible = [n + d for n in (*_LADDER, *_ROUND) if 0.2 < n * error < 2.5 for d in (0, -1)]
    # Beyond the integrand's highest order, more steps leave less than that, and explain nothing.
    most = max(part.tables.shape[1] for part in integrands) + 100 / max(error, 1e-9)
    ladder = [steps for steps in _LADDER[:: 1 + sums.is_long] if steps <= most]
    for span in ["lags"] if sums.quantity == "spectrum" else _SPANS:
        for rule in _RULES:
            if span == "masked" and len(rule.offsets) > 1:
                continue
            starts = [*hinted, *(plausible if span == "masked" else ladder)]
            if starts:
                steps = _best_count(partial(misfit_of, span, rule), starts)
                text = (
                    "the error to be expected from sampling: the integral is a sum of "
                    f"{steps:,} steps over {_SPANS[span]} ({rule.text})"
                )
                yield Shortcut("sampling", text, partial(evaluate, span, rule, steps))


def _trimmed(integrands: Integrands) -> Integrands:
    """Without the orders that are mere rounding, which are most of them."""
    tables = integrands.tables
    orders = np.abs(orders_of(tables))
    reach = np.max(orders[np.abs(tables).max(axis=0) > _NEGLIGIBLE], initial=0)
    return integrands._replace(tables=tables[:, orders <= reach])


def _hinted_steps(sums: Sums, axis: Reals) -> list[int]:
    """The counts that would give this axis: by whole lags, or as the bins of a DFT."""
    points = np.unique(axis)
    if len(points) < 2:
        return []
    spacing = float(np.median(np.diff(points)))
    span = float(points[-1] - points[0]) + spacing
    count = span * sums.duration if sums.quantity == "spectrum" else sums.duration / spacing
    return [round(k * count) for k in (1, 2, 3, 4, 5, 8, 10, 16) if 2 <= k * count < 1e9]


def _best_count(misfit: Callable[[int], float], starts: Iterable[int]) -> int:
    """The best of the starts, improved by ever smaller moves."""
    cached = cache(misfit)
    best = min(starts, key=cached)
    # A rule that gains nothing on the exact integral at any start is not worth refining.
    move = best // 4 if cached(best) < 0.8 * cached(_LADDER[-1]) else 0
    while move:
        nearby = min((best, max(best - move, 2), best + move), key=cached)
        move, best = (move + 1) // 2 if move > 1 else 0, nearby
    return best


def _riemann_sum(integrands: Integrands, span: str, rule: _Rule, steps: int) -> Complexes:
    """Each term's samples form a geometric series, so the cost does not grow with `steps`."""
    tables, widths, shifts, gain = integrands
    step = widths / steps if span == "overlap" else np.full_like(widths, 1 / steps)
    total = np.zeros(len(widths), dtype=np.complex128)
    for offset in rule.offsets:
        first = -widths / 2 + offset * step
        count = (steps if span == "overlap" else steps * widths) + rule.extra + 0 * widths
        if span == "masked":
            lowest = np.maximum(np.ceil((1 - widths) * steps / 2 - offset - 1e-9), 0)
            highest = np.floor((1 + widths) * steps / 2 - offset + 1e-9)
            count = np.minimum(highest, steps - 1 + rule.extra) - lowest + 1
            first = (lowest + offset) * step - 0.5
        total += step * _geometric_sums(tables, shifts, first, step, count)
    weight = steps / (steps + rule.extra) if rule.mean else 1
    # At a delay of exactly T, samples at both ends still meet in one point.
    return np.asarray(total * (widths > -1e-12) * gain * weight / len(rule.offsets))


def _geometric_sums(
    tables: Complexes, shifts: Reals, first: Reals, step: Reals, count: Reals
) -> Complexes:
    """Σ_m table[m] Σ_k exp(j2π(shift + m)(first + k step)) over 0 ≤ k < count, for each row."""
    cutoff = tables.shape[1] // 2

    def waves(times: Reals) -> Complexes:
        return powers(2 * np.pi * times, cutoff) * turn(2 * np.pi * times * shifts)[:, None]

    sines = waves(step / 2).imag
    # The closed form is 0/0 at an alias of zero frequency, so those few terms take another.
    rows, columns = np.nonzero(np.abs(sines) <= np.abs(step)[:, None])
    sines[rows, columns] = np.inf
    ends = waves(first + (count - 0.5) * step) - waves(first - step / 2)
    sums = np.einsum("im,im,im->i", tables, ends, 1 / sines) / 2j

    rates, n = shifts[rows] + columns - cutoff, count[rows]
    cycles = rates * step[rows]
    cycles -= np.rint(cycles)
    phases = turn(np.pi * (2 * rates * first[rows] + (n - 1) * cycles))
    terms = tables[rows, columns] * phases * n * np.sinc(n * cycles) / np.sinc(cycles)
    np.add.at(sums, rows, terms)
    return np.asarray(sums)


def aliased_orders(table: Complexes, probes: Sequence[Reals], misfit: Misfit) -> Iterator[Shortcut]:
    """The GBF by a DFT of too few samples, each of whose bins sums the orders m + kN."""
    orders = orders_of(table).astype(np.intp)

    def evaluate(count: int, coordinates: Sequence[Reals]) -> Complexes:
        bins = orders % count
        folded = np.bincount(bins, table.real, count) + 1j * np.bincount(bins, table.imag, count)
        return np.asarray(folded[(coordinates[0] % count).astype(np.intp)])

    counts = {*range(2, min(len(table), _MOST_ALIASED_ORDERS)), *_LADDER, *_ROUND}
    tried = sorted(count for count in counts if count <= 4 * len(table))
    count = min(tried, key=lambda count: misfit(evaluate(count, probes)))
    text = f"sampling: a DFT of only {count:,} samples folds other orders onto each one"
    yield Shortcut("sampling", text, partial(evaluate, count))
