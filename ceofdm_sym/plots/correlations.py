"""A waveform against its own echo: the AF, and the ACF with its sidelobe metrics."""

import math

import numpy as np
from matplotlib.axes import Axes
from scipy import fft

from ceofdm_sym import fast
from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import Reals, reals
from ceofdm_sym.fast.correlation import Correlation
from ceofdm_sym.fast.rounded import rounded
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.numerics.limits import quote
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.plots import style

# Odd, so that the origin is the centre of a cell.
_DELAY_CELLS, _DOPPLER_CELLS = 301, 201
_SAMPLES_PER_CELL = 5
_DOPPLER_CYCLES = 10
_ACF_COLUMNS = 1500
# A null closer than this share of T is too close to see, and gets a magnified inset.
_NARROW = 0.04
_INSET = (0.63, 0.7, 0.35, 0.27)


def _extent(value: float | None, name: str, default: float) -> float:
    if value is None:
        return default
    extent = reals(value, name)
    if extent.ndim or not 1e-200 < extent < 1e200:
        raise InputError(f"{name} must be one positive number, not {quote(value)}")
    return float(extent)


def ambiguity(
    waveform: Waveform,
    *,
    max_delay: float | None = None,
    max_doppler: float | None = None,
    ax: Axes | None = None,
    progress: Progress | None = None,
) -> Axes:
    """|χ(τ, ν)|² in dB, for |τ| ≤ `max_delay` (T by default) and |ν| ≤ `max_doppler` (10/T).

    Each cell shows the highest of five delays in it, so that a thin mainlobe or ridge stays seen.
    A mainlobe that is narrow in the picture is magnified in an inset. `progress` is as for
    `fast.ambiguity_grid`.
    """
    pulse = rounded(waveform)
    duration = pulse.T
    # A thumbtack's pedestal is near 1/TBP, and the colours reach some 10 dB below it.
    floor = -5 * round(2 + 2 * math.log10(max(pulse.time_bandwidth, 300)))
    delay = _extent(max_delay, "max_delay", duration)
    doppler = _extent(max_doppler, "max_doppler", _DOPPLER_CYCLES / duration)
    half = _DELAY_CELLS * _SAMPLES_PER_CELL // 2
    nus = np.linspace(-doppler, doppler, _DOPPLER_CELLS)
    right = fast.ambiguity_grid(
        waveform, np.linspace(0, delay, half + 1), nus, progress=progress
    ).db
    # |χ(−τ, −ν)| = |χ(τ, ν)|.
    levels = np.concatenate([right[:0:-1, ::-1], right])
    cells = levels.reshape(_DELAY_CELLS, _SAMPLES_PER_CELL, -1).max(axis=1)
    taus = np.linspace(-delay, delay, len(levels))[_SAMPLES_PER_CELL // 2 :: _SAMPLES_PER_CELL]

    ax = style.one_axes(ax)
    label = r"$|\chi(\tau, \nu)|^2$ (dB)"
    style.heat_map(ax, cells, taus, nus, label, vmin=floor, vmax=0)
    style.label_axis(ax.xaxis, r"Delay $\tau$", "s", delay)
    style.label_axis(ax.yaxis, r"Doppler $\nu$", "Hz", doppler)
    ax.set_title("Ambiguity function")
    null = fast.sidelobes(waveform).first_null
    if null < _NARROW * delay and doppler * duration > 2:
        _magnify(ax, waveform, 3 * null, 2 / duration, floor)
    return ax


def _magnify(ax: Axes, waveform: Waveform, delay: float, doppler: float, floor: int) -> None:
    taus, nus = np.linspace(-delay, delay, 61), np.linspace(-doppler, doppler, 61)
    inset = ax.inset_axes((0.72, 0.66, 0.26, 0.31), xticks=[], yticks=[])
    levels = fast.ambiguity_grid(waveform, taus, nus).db
    style.heat_map(inset, levels, taus, nus, None, interpolation="bilinear", vmin=floor, vmax=0)
    inset.spines[:].set_color("white")
    ax.indicate_inset_zoom(inset, edgecolor="white", alpha=0.8, linewidth=0.6)


def _thinned(x: Reals, y: Reals) -> tuple[Reals, Reals]:
    """The first point of a curve, and the lowest and highest in each column that it crosses."""
    step = len(x) // _ACF_COLUMNS
    if step < 3:
        return x, y
    columns = np.pad(y, (0, -len(y) % step), mode="edge").reshape(-1, step)
    starts = step * np.arange(len(columns))
    kept = np.unique([0, *(starts + columns.argmin(axis=1)), *(starts + columns.argmax(axis=1))])
    return x[kept], y[kept]


def _mirrored(values: Reals, sign: int = 1) -> Reals:
    return np.concatenate([sign * values[:0:-1], values])


def acf(waveform: Waveform, *, ax: Axes | None = None) -> Axes:
    """|R(τ)|² in dB, with the first null and the PSLR marked and the ISL in the title.

    A narrow mainlobe is magnified in an inset. A pulse with no sidelobe is said to have none.
    """
    pulse = rounded(waveform)
    found = fast.sidelobes(waveform)
    correlation = Correlation(pulse.series.table)
    delays, power, _ = correlation.sample(fft.next_fast_len(max(2000, 4 * correlation.cutoff)))
    delays, levels = _thinned(delays * pulse.T, style.decibels(power))
    has_null = not math.isnan(found.first_null)
    narrow = found.first_null < _NARROW * pulse.T
    floor = min(-50, 10 * math.floor(found.pslr_db / 10) - 30) if has_null else -50

    ax = style.one_axes(ax)
    width = 0.6 if narrow else 1.3
    ax.plot(_mirrored(delays, -1), _mirrored(levels), color=style.BLUE, linewidth=width)
    # The legend and the inset lie in the upper corners, clear of the highest sidelobe.
    clear = 0.6 if narrow else 0.78
    ceiling = max(2, floor + (found.pslr_db - floor) / clear) if has_null else 2
    ax.set(xlim=(-pulse.T, pulse.T), ylim=(floor, ceiling), yticks=range(floor, 1, 10))
    ax.set_ylabel(r"$|R(\tau)|^2$ (dB)")
    style.label_axis(ax.xaxis, r"Delay $\tau$", "s", pulse.T)
    style.rule(ax)
    if not has_null:
        ax.set_title("ACF: no null before $T$, so no sidelobe")
        return ax

    ax.set_title(f"ACF: ISL {style.number(found.isl_db, '.2f')} dB")
    _mark(ax, found, floor, null=not narrow)
    handles = ax.get_legend_handles_labels()[0]
    if narrow:
        inset = ax.inset_axes(_INSET)
        reach = 4 * found.first_null
        near = np.linspace(-reach, reach, 801)
        inset.plot(near, fast.acf(waveform, near).db, color=style.BLUE, linewidth=1)
        _mark(inset, found, floor, null=True)
        inset.set(xlim=(-reach, reach), ylim=(floor + 10, 3), yticks=[])
        inset.set_xticks(
            [-2 * found.first_null, 0, 2 * found.first_null],
            [r"$-2\Delta\tau$", "0", r"$2\Delta\tau$"],
            fontsize="x-small",
        )
        handles.append(inset.get_legend_handles_labels()[0][-1])
    style.legend(ax, handles=handles, loc="upper left")
    return ax


def _mark(ax: Axes, found: fast.Sidelobes, floor: float, *, null: bool) -> None:
    sides = np.array([-1, 1])
    label = f"PSLR {style.number(found.pslr_db, '.2f')} dB"
    ax.axhline(found.pslr_db, color=style.VERMILION, linestyle="--", linewidth=1, label=label)
    ax.plot(sides * found.peak_delay, [found.pslr_db] * 2, "o", color=style.VERMILION, ms=3.5)
    if null:
        label = rf"Null $\Delta\tau$ = {style.amount(found.first_null, 's')}"
        ax.vlines(sides * found.first_null, floor, 0, style.BLACK, ":", linewidth=1, label=label)
