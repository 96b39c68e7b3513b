"""Sums over samples in place of the integrals, in closed form.

Each term's samples form a geometric series, so the cost does not grow with their number, and the
result is smooth in the delay and in the number of steps, which lets both be fitted.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ceofdm_sym.fast.arrays import Complexes, Reals, blocks
from ceofdm_sym.fast.kernels import orders_of, powers, turn
from ceofdm_sym.grading.sums import Sums
from ceofdm_sym.tables.reading.columns import Indices

_BLOCK = 1 << 16
TIE = 1e-7
"""A sample within this share of a step of an edge falls to either side by rounding."""


class Rule(NamedTuple):
    text: str
    parts: tuple[tuple[float, float], ...]
    """The rule is a mean of plain sums: the weight of each, and its first sample in steps."""
    extra: int = 0
    """The samples of each sum beyond one for each step."""
    mean: float = 0
    """The sum is multiplied by steps/samples to this power."""
    stride: int = 1
    closed: bool = False
    """Both ends are sampled, so that N samples make N − 1 steps."""
    order: int = 1
    """The error falls as this power of the step."""


START = Rule("samples at the start of each step", ((1, 0),))
MIDDLE = Rule("samples at the middle of each step", ((1, 0.5),), order=2)
BOTH_ENDS = Rule("samples at both ends", ((1, 0),), extra=1, closed=True)
NORMALISED = BOTH_ENDS._replace(text="samples at both ends, scaled to unit energy", mean=1)
TRAPEZOID = Rule("the trapezoid rule", ((0.5, 0), (0.5, 1)), closed=True, order=2)
_OPEN_TRAPEZOID = Rule("the trapezoid rule without the last step", TRAPEZOID.parts, extra=-1)
_SIMPSON = ((1 / 6, 0), (4 / 6, 1), (1 / 6, 2))
RULES = (
    START,
    MIDDLE,
    BOTH_ENDS,
    NORMALISED,
    TRAPEZOID,
    Rule("samples at the end of each step", ((1, 1),)),
    _OPEN_TRAPEZOID,
    Rule("the trapezoid rule between midpoints", ((0.5, 0.5), (0.5, 1.5)), extra=-1),
    Rule("Simpson's rule", _SIMPSON, stride=2, closed=True, order=4),
)
# One grid of times serves every delay. It is that of the centre, or of either factor.
MASKS = {"centre": 0, "early": 1, "late": -1}


def rules_for(quantity: str) -> tuple[Rule, ...]:
    # A spectrum is linear in the pulse, so unit energy scales it by a square root.
    return RULES + (NORMALISED._replace(mean=0.5),) * (quantity == "spectrum")


def riemann_sums(
    sums: Sums, span: str, rule: Rule, steps: float, delays: Reals, shifts: Reals
) -> Complexes:
    """One column for each point, and one row for each way in which rounding may settle ties.

    The steps divide the "pulse", whose samples are correlated at whole lags; or the "overlap" of
    the two factors; or they form one of the grids in `MASKS`.
    """
    nudges = [(-TIE, TIE)]
    if span in MASKS:
        edges = np.concatenate(_edges(span, delays, steps)) - rule.parts[0][1]
        if np.any(np.abs(edges - np.rint(edges)) < TIE):
            nudges = list(itertools.product((-TIE, TIE), (TIE, -TIE)))
    values = np.zeros((len(nudges), len(delays)), dtype=np.complex128)
    for points, places, tables, lags, columns in sums.integrands(delays, shifts):
        # At a delay of exactly T, samples at both ends still meet in one point.
        meet = np.abs(lags) < 1 + 1e-12
        for row, nudge in zip(values, nudges, strict=True):
            for weight, first, step, count in _runs(span, rule, steps, lags, nudge):
                run = np.array([first * sums.rate, step * sums.rate, np.maximum(count, 0)])
                if span == "overlap":
                    totals = _in_pairs(tables, places[0], shifts[points] / sums.rate, run)
                else:
                    totals = _on_grid(tables, columns / sums.rate, run)[places]
                row[points] += weight * totals * (meet * step)[places[0]]
    return np.asarray(values * sums.gain * (steps / (steps + rule.extra)) ** rule.mean)


def _edges(span: str, delays: Reals, steps: float) -> tuple[Reals, Reals]:
    """The ends of the overlap, in steps from the start of the grid."""
    slide, cut = MASKS[span] * delays / 2, np.abs(delays) / 2
    return (cut - slide) * steps, (1 - cut - slide) * steps


def _runs(
    span: str, rule: Rule, steps: float, delays: Reals, nudge: tuple[float, float]
) -> Iterator[tuple[float, Reals, Reals, Reals]]:
    """For each part of the rule: its weight, first time, step and number of samples."""
    widths, ones = 1 - np.abs(delays), np.ones_like(delays)
    step = (widths if span == "overlap" else ones) / steps
    for weight, offset in rule.parts:
        first = offset * step - widths / 2
        count = steps * (ones if span == "overlap" else widths) / rule.stride + rule.extra
        if span in MASKS:
            low, high = _edges(span, delays, steps)
            lowest = np.maximum(np.ceil(low - offset + nudge[0]), 0)
            highest = np.minimum(np.floor(high - offset + nudge[1]), steps - 1 + rule.extra)
            first, count = first + (lowest - low) * step, highest - lowest + 1
        yield weight, first, step * rule.stride, count


def _on_grid(tables: Complexes, shifts: Reals, run: Reals) -> Complexes:
    """With one step for all delays, every pair of a delay and a shift is one matrix product."""
    parts = [
        _geometric_sums(tables[None], shifts[None, block], *run[:, None])[0]
        for block in blocks(len(shifts), tables.shape[1], _BLOCK)
    ]
    return np.concatenate(parts, axis=1)


def _in_pairs(tables: Complexes, rows: Indices, shifts: Reals, run: Reals) -> Complexes:
    parts = [
        _geometric_sums(tables[rows[block], None], shifts[block, None], *run[:, rows[block], None])
        for block in blocks(len(rows), tables.shape[1], _BLOCK)
    ]
    return np.concatenate(parts).ravel()


def _geometric_sums(
    tables: Complexes, shifts: Reals, first: Reals, steps: Reals, count: Reals
) -> Complexes:
    """Σ_m table[m] Σ_k exp(j2π(shift + m)(first + k step)) over 0 ≤ k < count.

    The first axis runs over batches of one step each. A batch gives one row for each of its
    tables, and one column for each of its shifts.
    """
    orders, step = orders_of(tables), steps[:, :1, None]
    ends = np.array([first + (count - 0.5) * steps, first - steps / 2])
    turned = powers(2 * np.pi * ends.ravel(), len(orders) // 2).reshape(2, *tables.shape)
    turned *= tables
    rates = orders[:, None] + shifts[:, None, :]
    sines = np.sin(np.pi * step * rates)
    # The closed form is 0/0 at an alias of zero frequency, so those few terms take another.
    batch, order, column = near = np.nonzero(np.abs(sines) <= np.abs(step))
    sines[near] = np.inf
    at_ends = turned @ (-0.5j / sines) * turn(2 * np.pi * ends[..., None] * shifts[:, None, :])
    sums = at_ends[0] - at_ends[1]

    n, rate = count[batch], rates[near][:, None]
    cycles = rate * steps[batch]
    cycles -= np.rint(cycles)
    phases = turn(np.pi * (2 * rate * first[batch] + (n - 1) * cycles))
    terms = tables[batch, :, order] * phases * n * np.sinc(n * cycles) / np.sinc(cycles)
    np.add.at(sums.transpose(0, 2, 1), (batch, column), terms)
    return np.asarray(sums)
