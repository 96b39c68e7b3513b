"""Many points at once: choose the cheaper route, cut the grid into tiles, and fill each."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import TypeAlias

from flint import acb

from ceofdm_sym.numerics import structure
from ceofdm_sym.numerics.balls import points
from ceofdm_sym.numerics.balls.delay_cuts import delay_cuts
from ceofdm_sym.numerics.balls.fixed_point import MATRIX_ENTRIES
from ceofdm_sym.numerics.balls.fourier import check_length, expand
from ceofdm_sym.numerics.balls.landscape import power_of_two
from ceofdm_sym.numerics.balls.refine import SPARE_BITS, needed_bits
from ceofdm_sym.numerics.balls.sinc_sums import sinc_sums
from ceofdm_sym.numerics.balls.tails import TooLarge, find_window
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.balls.trig_sums import TrigSums
from ceofdm_sym.numerics.exact import ONE, Exact
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.value import Value, from_ball

# Enclosures of χ, by delay and then by Doppler shift, from τ/T, νT and the bits of accuracy.
Route: TypeAlias = Callable[[Pulse, Sequence[Exact], Sequence[Exact], int], list[list[acb]]]

# A tile is about a second's work, so that progress is seen and an interrupt is prompt.
_TILE_MICROSECONDS = 1e6
_MOST_DELAYS = 16_384
_FEW_POINTS = 3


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
            for x, ball in zip(between, sums, strict=True):
                if value := _accept(ball * root, is_real, digits):
                    found[x] = value
    return [
        found.get(x) or points.spectrum(pulse, f, digits, "series")
        for f, x in zip(fs, cycles, strict=True)
    ]


def ambiguity_tiles(
    pulse: Pulse, taus: Sequence[Exact], nus: Sequence[Exact], digits: int
) -> Iterator[tuple[slice, slice, Callable[[], list[list[Value]]]]]:
    """Rows, columns and a picklable job for each tile of a grid whose delays are all |τ| < T."""
    route, height, width = _plan(pulse, taus, len(nus), _grid_bits(digits))
    for top, left in product(range(0, len(taus), height), range(0, len(nus), width)):
        rows, columns = slice(top, top + height), slice(left, left + width)
        yield rows, columns, partial(_tile, route, pulse, taus[rows], nus[columns], digits)


def _grid_bits(digits: int) -> int:
    # Among many points, some lie near a zero.
    return needed_bits(digits) + SPARE_BITS + 6


def _plan(pulse: Pulse, taus: Sequence[Exact], nus: int, bits: int) -> tuple[Route, int, int]:
    """The cheaper route and its tile. The costs are measured microseconds at 50 digits."""
    with working_precision(points.precision_for(pulse, bits)):
        try:
            tones = Tones.of_pulse(pulse)
            window = find_window(tones, -bits * math.log(2)) if tones.terms else None
            orders = range(window.first, window.last + 1) if window else range(1)
            check_length(len(orders))
        except TooLarge:
            # At short delays the lag product may still be within the limits.
            return by_delay, 1, 1
        delays = [(tau / pulse.T).arb() for tau in taus[:_MOST_DELAYS]]
        sums = TrigSums(orders, delays, bits)
    count = len(orders)
    width = min(nus, max(16, int(2 * _TILE_MICROSECONDS / count)), 4096)
    row_cost = 8 * power_of_two(count) + 6 * count + width * (0.03 * count + 15)
    height = int(min(_TILE_MICROSECONDS / row_cost, MATRIX_ENTRIES / (4 * count))) or 1
    rows_cost = (len(delays) * row_cost / width + math.ceil(len(delays) / height) * count / 2) * nus
    cut_cost = 14 * count + 3 * sums.cost + 15 * len(delays)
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
) -> list[list[acb]]:
    """One expansion of the pulse, and a whole delay cut for each Doppler shift."""
    with working_precision(points.precision_for(pulse, bits)):
        cuts = delay_cuts(points.pulse_expansion(pulse, bits), delays, dopplers, bits)
        return [list(row) for row in zip(*cuts, strict=True)]


def _tile(
    route: Route, pulse: Pulse, taus: Sequence[Exact], nus: Sequence[Exact], digits: int
) -> list[list[Value]]:
    delays, dopplers = [tau / pulse.T for tau in taus], [nu * pulse.T for nu in nus]
    is_even = structure.has_even_phase(pulse)
    found = {
        (i, k): structure.exact_value(number, digits)
        for i, tau in enumerate(taus)
        for k, number in structure.known_ambiguity(pulse, tau, nus).items()
    }
    cells = list(product(range(len(taus)), range(len(nus))))
    # Points that are small fall short: many get a second pass, and the rest are refined alone.
    for bits in (_grid_bits(digits), 2 * _grid_bits(digits) + 64):
        short = [cell for cell in cells if cell not in found]
        if len(short) <= _FEW_POINTS:
            break
        rows, columns = (sorted(set(indices)) for indices in zip(*short, strict=True))
        try:
            balls = route(pulse, [delays[i] for i in rows], [dopplers[k] for k in columns], bits)
        except TooLarge:
            break
        for i, row in zip(rows, balls, strict=True):
            for k, ball in zip(columns, row, strict=True):
                is_real = is_even or delays[i].is_zero
                if (i, k) not in found and (value := _accept(ball, is_real, digits)):
                    found[i, k] = value
    return [
        [
            found.get((i, k)) or points.ambiguity(pulse, tau, nu, digits, "series")
            for k, nu in enumerate(nus)
        ]
        for i, tau in enumerate(taus)
    ]


def _accept(ball: acb, is_real: bool, digits: int) -> Value | None:
    part = ball.real if is_real else ball
    return from_ball(part, digits) if part.rel_accuracy_bits() >= needed_bits(digits) else None
