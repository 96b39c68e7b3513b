"""A waveform in frequency: spectrogram, spectrum, and the lines of its series."""

import math

import numpy as np
from matplotlib.axes import Axes
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, special

from ceofdm_sym.fast.arrays import Reals
from ceofdm_sym.fast.kernels import orders_of, sinc_comb, turn
from ceofdm_sym.fast.rounded import Rounded, rounded
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.plots import style

_FRAMES = 500
_SPECTROGRAM_FLOOR_DB = -40
_SPECTRUM_FLOOR_DB = -60
_LINES_FLOOR_DB = -200
_MOST_STEMS = 120


def _peak_deviation(pulse: Rounded) -> float:
    return float(np.max(np.abs(pulse.frequency(np.linspace(0, 1, 16 * len(pulse.tones) + 256)))))


def _band(pulse: Rounded) -> float:
    """The frequency, in cycles per pulse, within which lies all but a thousandth of the energy."""
    table = pulse.series.table
    by_order = np.bincount(np.abs(orders_of(table)).astype(np.intp), np.abs(table) ** 2)
    return float(np.searchsorted(np.cumsum(by_order), 0.999))


def spectrogram(waveform: Waveform, *, ax: Axes | None = None) -> Axes:
    """The spectrogram, in dB below its peak, under the instantaneous frequency (2).

    The window is a Gaussian matched to the RMS rate of the frequency sweep.
    """
    pulse = rounded(waveform)
    tones = np.arange(1, len(pulse.tones) + 1)
    sweep_rate = math.sqrt(2) * math.pi * float(np.linalg.norm(tones**2 * pulse.tones))
    spread = 1 / math.sqrt(2 * math.pi * sweep_rate + 100)
    top = 1.1 * max(_band(pulse), _peak_deviation(pulse) + 0.55 / spread)

    hop = math.ceil(4 * top / _FRAMES)
    count = hop * _FRAMES
    reach = math.ceil(4 * spread * count)
    times = np.linspace(-0.5, 0.5, count + 1)
    samples = np.pad(turn(pulse.phase(times)), reach)
    window = np.exp(-0.5 * (np.arange(-reach, reach + 1) / (spread * count)) ** 2)
    size = fft.next_fast_len(max(len(window), math.ceil(200 * count / top)))
    cycles = fft.fftshift(fft.fftfreq(size, 1 / count))
    shown = np.abs(cycles) <= top
    frames = sliding_window_view(samples, len(window))[::hop]
    power = np.array([np.abs(fft.fftshift(fft.fft(f * window, size))[shown]) ** 2 for f in frames])

    ax = style.one_axes(ax)
    style.heat_map(
        ax,
        style.decibels(power / power.max()),
        times[::hop] * pulse.T,
        cycles[shown] / pulse.T,
        "Level (dB re peak)",
        vmin=_SPECTROGRAM_FLOOR_DB,
        vmax=0,
        interpolation="antialiased",
    )
    # With more carriers the curve would hide the picture.
    if len(tones) <= 64:
        fine = np.linspace(-0.5, 0.5, 2001)
        frequency = pulse.frequency(fine) / pulse.T
        ax.plot(fine * pulse.T, frequency, color=style.BLACK, linewidth=0.6, label="$m(t)$")
        style.legend(ax, loc="upper right")
    style.label_axis(ax.xaxis, "Time $t$", "s", pulse.T / 2)
    style.label_axis(ax.yaxis, "Frequency $f$", "Hz", top / pulse.T)
    ax.set_title("Spectrogram")
    return ax


def _chirp_density(product: float, cycles: Reals) -> Reals:
    """|S|²/T of the linear FM pulse of this time-bandwidth product, by Fresnel's integrals."""
    if product < 1e-4:
        # Here the two integrals cancel, and the pulse is unmodulated to the eye.
        return np.sinc(cycles) ** 2
    ends = math.sqrt(2 * product) * np.add.outer([-0.5, 0.5], -cycles / product)
    sines, cosines = special.fresnel(ends)
    return np.asarray(((sines[1] - sines[0]) ** 2 + (cosines[1] - cosines[0]) ** 2) / (2 * product))


def spectrum(waveform: Waveform, *, ax: Axes | None = None) -> Axes:
    """|S(f)|², beside that of the linear FM pulse of equal duration and RMS bandwidth.

    Both have unit energy, and are in dB below the higher of their two peaks.
    """
    pulse = rounded(waveform)
    product = pulse.time_bandwidth
    top = math.ceil(max(1.35 * _band(pulse), product, 8))
    cycles, values = sinc_comb(pulse.series.table, top, int(np.clip(2000 / top, 4, 64)))
    own, chirp = np.abs(values) ** 2, _chirp_density(product, cycles)
    peak = max(own.max(), chirp.max())

    ax = style.one_axes(ax)
    width = 0.6 if top > 60 else 1.3
    frequencies = cycles / pulse.T
    ax.plot(frequencies, style.decibels(own / peak), color=style.BLUE, lw=width, label="CE-OFDM")
    ax.plot(
        frequencies,
        style.decibels(chirp / peak),
        color=style.ORANGE,
        linewidth=width,
        linestyle="-" if top > 60 else "--",
        label="LFM",
    )
    edges = np.array([-0.5, 0.5]) * product / pulse.T
    ax.vlines(edges, _SPECTRUM_FLOOR_DB, 2, style.BLACK, ":", linewidth=1, label=r"$\pm\Delta f/2$")
    ax.set(xlim=frequencies[[0, -1]], ylim=(_SPECTRUM_FLOOR_DB, 10))
    ax.set_yticks(range(_SPECTRUM_FLOOR_DB, 1, 10))
    ax.set(ylabel="$|S(f)|^2$ (dB re peak)", title="Spectrum, and LFM of equal RMS bandwidth")
    style.label_axis(ax.xaxis, "Frequency $f$", "Hz", top / pulse.T)
    style.rule(ax)
    style.legend(ax, loc="upper center", ncols=3)
    return ax


def lines(waveform: Waveform, *, ax: Axes | None = None) -> Axes:
    """The GBF line spectrum |J_m|², under Cauchy's bound on it, with Carson's rule marked.

    The bound is |J_m| ≤ exp(Σ |z_ℓ| sinh ℓa − |m|a) at the best a > 0. Carson's rule keeps the
    orders up to the peak frequency deviation plus L; it bounds nothing.
    """
    pulse = rounded(waveform)
    series = pulse.series
    floor = max(_LINES_FLOOR_DB, 20 * math.ceil(math.log10(series.error) + 1))
    carson = _peak_deviation(pulse) + len(pulse.tones)
    orders, levels = orders_of(series.table), style.decibels(np.abs(series.table) ** 2)
    # In dB, each contour bounds the lines by a straight line in |m|.
    slopes, heights = 20 / math.log(10) * np.array(series.contours())
    top = 1.05 * max(np.min((heights - floor) / slopes), carson) + 1
    span = np.linspace(-top, top, 801)
    bound = np.min(heights - np.outer(np.abs(span), slopes), axis=1, initial=0)
    seen = levels >= floor

    ax = style.one_axes(ax)
    few = np.count_nonzero(seen) <= _MOST_STEMS
    if few:
        ax.vlines(orders[seen], floor, levels[seen], style.BLUE, linewidth=0.8)
    ax.plot(
        orders[seen],
        levels[seen],
        "o",
        color=style.BLUE,
        markersize=4 if few else 1.8,
        markeredgewidth=0,
        rasterized=np.count_nonzero(seen) > 5000,
        label=r"$|\mathcal{J}_m|^2$",
    )
    ax.plot(span, bound, color=style.VERMILION, linewidth=1.4, label="Cauchy's bound")
    ax.vlines([-carson, carson], floor, 0, style.BLACK, ":", linewidth=1, label="Carson's rule")
    ax.set(xlim=(-top, top), ylim=(floor, -0.16 * floor), yticks=range(0, floor - 1, -40))
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.set(xlabel="Order $m$, the line at $f = m/T$", ylabel="Share of the energy (dB)")
    ax.set_title("GBF line spectrum and its tail bound")
    style.rule(ax)
    style.legend(ax, loc="upper center", ncols=3, markerscale=1 if few else 2)
    return ax
