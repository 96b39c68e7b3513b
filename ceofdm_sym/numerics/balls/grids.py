"""Many points at once: choose the cheaper route, cut the grid into tiles, and fill each."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, TypeAlias

from flint import acb

from ceofdm_sym.numerics import structure
from ceofdm_sym.numerics.balls import points
from ceofdm_sym.numerics.balls.delay_cuts import delay_cuts
from ceofdm_sym.numerics.balls.fixed_point import MATRIX_ENTRIES
from ceofdm_sym.numerics.balls.fourier import check_length, expand
from ceofdm_sym.numerics.balls.landscape import power_of_two
from ceofdm_sym.numerics.balls.refine import SPARE_BITS, Point, needed_bits
from ceofdm_sym.numerics.balls.sinc_sums import sinc_sums
from ceofdm_sym.numerics.balls.tails import TooLarge
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.balls.trig_sums import TrigSums
from ceofdm_sym.numerics.exact import ONE, Exact
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.value import Value, from_balls

# Enclosures of χ, by delay and then by Doppler shift, from τ/T, νT and the bits of accuracy.
Route: TypeAlias = Callable[[Pulse, Sequence[Exact], Sequence[Exact], int], Iterable[Sequence[acb]]]
# The values of a tile, row after row, with None where they are still to be found.
Cells: TypeAlias = list[Any]

# A tile is about a second's work, so that progress is seen and an interrupt is prompt.
_TILE_MICROSECONDS = 1e6
_MOST_DELAYS = 16_384
_FEW_POINTS = 3
# Enough to show what lattice the delays lie on.
_SURVEYED_DELAYS = 128


def spectra(pulse: Pulse, fs: Sequence[Exact], digits: int) -> list[Value]:
    """S(f) at frequencies where it is not known by structure."""
    cycles = [f * pulse.T for f in fs]
    whole = sorted({x.integer for x in cycles if x.integer is not None})
    found = dict(
        zip(map(Exact.of, whole), points.spectrum_at_lines(pulse, whole, digits), strict=True)
    )
    between = [x for x in cycles if x.integer is None]
    if len(between) > _FEW_POINTS:
        bits, is_real = _grid_bits(digits), structure.has_odd_phase(pulse)
        with working_precision(points.precision_for(pulse, bits)):
            lines, root = points.pulse_expansion(pulse, bits), pulse.T.arb().sqrt()
            (sums,) = sinc_sums([lines], [ONE], [-x for x in between], bits)
            balls = (acb(ball.real * root) if is_real else ball * root for ball in sums)
            found |= _accepted(dict(zip(between, balls, strict=True)), digits)
    return [
        found.get(x) or points.spectrum(pulse, f, digits, "series")
        for f, x in zip(fs, cycles, strict=True)
    ]


def ambiguity_tiles(
    pulse: Pulse,
    delays: Sequence[Exact],
    dopplers: Sequence[Exact],
    known: Sequence[Cells],
    digits: int,
) -> Iterator[tuple[slice, slice, Callable[[], Cells]]]:
    """Rows, columns and a picklable job for each tile of a grid of τ/T and νT, with |τ| < T."""
    route, height, width = _plan(pulse, delays, len(dopplers), _grid_bits(digits))
    for top, left in product(range(0, len(delays), height), range(0, len(dopplers), width)):
        rows, columns = slice(top, top + height), slice(left, left + width)
        tile = delays[rows], dopplers[columns], [x for row in known[rows] for x in row[columns]]
        yield rows, columns, partial(_tile, route, pulse, *tile, digits)


def _grid_bits(digits: int) -> int:
    # Among many points, some lie near a zero.
    return needed_bits(digits) + SPARE_BITS + 6


def _plan(pulse: Pulse, delays: Sequence[Exact], nus: int, bits: int) -> tuple[Route, int, int]:
    """The cheaper route and its tile. The costs are measured microseconds at 50 digits."""
    with working_precision(points.precision_for(pulse, bits)):
        try:
            window = points.pulse_window(pulse, bits)
            orders = range(window.first, window.last + 1)
            check_length(len(orders))
        except TooLarge:
            # At short delays the lag product may still be within the limits.
            return by_delay, 1, 1
        sums = TrigSums(orders, [delay.arb() for delay in delays[:_SURVEYED_DELAYS]], bits)
    count, rows = len(orders), min(len(delays), _MOST_DELAYS)
    width = min(nus, max(16, int(2 * _TILE_MICROSECONDS / count)), 4096)
    row_cost = 8 * power_of_two(count) + 6 * count + width * (0.03 * count + 15)
    height = int(min(_TILE_MICROSECONDS / row_cost, MATRIX_ENTRIES / (4 * count))) or 1
    rows_cost = (rows * row_cost / width + math.ceil(rows / height) * count / 2) * nus
    cut_cost = 14 * count + 3 * (sums.cost + sums.terms * rows) + 15 * rows
    if rows_cost < nus * cut_cost + 8 * power_of_two(count):
        return by_delay, height, width
    return by_doppler, _MOST_DELAYS, int(_TILE_MICROSECONDS / cut_cost) or 1


def by_delay(
    pulse: Pulse, delays: Sequence[Exact], dopplers: Sequence[Exact], bits: int
) -> list[list[acb]]:
    """One expansion of the lag product for each delay."""
    with working_precision(points.precision_for(pulse, bits)):
        expansions = [expand(Tones.of_lag_product(pulse, delay), bits) for delay in delays]
        return sinc_sums(expansions, [1 - abs(delay) for delay in delays], dopplers, bits)


def by_doppler(
    pulse: Pulse, delays: Sequence[Exact], dopplers: Sequence[Exact], bits: int
) -> Iterator[tuple[acb, ...]]:
    """One expansion of the pulse, and a whole delay cut for each Doppler shift."""
    with working_precision(points.precision_for(pulse, bits)):
        cuts = delay_cuts(points.pulse_expansion(pulse, bits), delays, dopplers, bits)
        return zip(*cuts, strict=True)


def _tile(
    route: Route,
    pulse: Pulse,
    delays: Sequence[Exact],
    dopplers: Sequence[Exact],
    known: Cells,
    digits: int,
) -> Cells:
    """The known cells, and the rest."""
    is_even, width, cells = structure.has_even_phase(pulse), len(dopplers), list(known)
    # Points that are small fall short: many get a second pass, and the rest are refined alone.
    for bits in (_grid_bits(digits), 2 * _grid_bits(digits) + 64):
        short = [n for n, value in enumerate(cells) if value is None]
        if len(short) <= _FEW_POINTS:
            break
        rows, columns = sorted({n // width for n in short}), sorted({n % width for n in short})
        try:
            found = route(pulse, [delays[i] for i in rows], [dopplers[k] for k in columns], bits)
        except TooLarge:
            break
        balls = {
            i * width + k: acb(ball.real) if is_even or delays[i].is_zero else ball
            for i, row in zip(rows, found, strict=True)
            for k, ball in zip(columns, row, strict=True)
            if cells[i * width + k] is None
        }
        for n, value in _accepted(balls, digits).items():
            cells[n] = value
    alone = partial(points.scaled_ambiguity, pulse, digits=digits, method="series")
    return [x or alone(delays[n // width], dopplers[n % width]) for n, x in enumerate(cells)]


def _accepted(balls: dict[Point, acb], digits: int) -> dict[Point, Value]:
    """The values of the balls that have the digits."""
    needed = needed_bits(digits)
    kept = [point for point, ball in balls.items() if ball.rel_accuracy_bits() >= needed]
    return dict(zip(kept, from_balls(map(balls.__getitem__, kept), digits), strict=True))
