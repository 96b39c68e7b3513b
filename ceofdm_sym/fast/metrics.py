"""First null, PSLR and ISL in double precision, for one waveform or for many."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from scipy import fft, optimize

from ceofdm_sym.fast.arrays import Reals, blocks
from ceofdm_sym.fast.correlation import Correlation
from ceofdm_sym.fast.rounded import Rounded, rounded
from ceofdm_sym.numerics.inputs import as_list
from ceofdm_sym.numerics.jobs import Progress, run_jobs
from ceofdm_sym.numerics.waveform import Waveform

# |R|² has at most 2M cycles in T, so this is four samples to its shortest cycle, and many more
# to the cycles that carry weight.
_SAMPLES_PER_ORDER = 8
_FEWEST_SAMPLES = 1024
_WAVEFORMS_PER_JOB = 32


@dataclass(frozen=True)
class Sidelobes:
    """The first null Δτ, the PSLR (11), the ISL (12), and the delay of the highest sidelobe.

    All four are NaN for a pulse whose |R| has no local minimum before T.
    """

    first_null: float = math.nan
    pslr_db: float = math.nan
    isl_db: float = math.nan
    peak_delay: float = math.nan
    certified: bool = field(default=False, init=False)


def sidelobes(waveform: Waveform) -> Sidelobes:
    """The sidelobe metrics, not certified. `Waveform.sidelobes` proves them.

    |R|² is sampled with its derivative; the null and every peak that could be the highest are
    then refined to rounding error, and the areas are integrated to rounding error. Nothing proves
    that no minimum hides between the samples.

    >>> found = sidelobes(Waveform(phases=[0] * 24, h="0.1856"))
    >>> round(found.pslr_db, 2)
    -2.18
    """
    return measure(rounded(waveform))


def sweep(
    waveforms: Iterable[Waveform],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Sidelobes]:
    """`sidelobes` of each waveform, in order.

    The work is shared out on `executor` if there is one. `progress(done, total)` is called as
    waveforms are finished, in the calling thread.
    """
    pulses = [rounded(waveform) for waveform in as_list(waveforms, "waveforms")]
    return measure_all(pulses, executor, progress)


def measure_all(
    pulses: Sequence[Rounded], executor: Executor | None, progress: Progress | None
) -> list[Sidelobes]:
    batches = [pulses[part] for part in blocks(len(pulses), 1, _WAVEFORMS_PER_JOB)]
    jobs = [partial(_measure_batch, batch) for batch in batches]
    results = run_jobs(jobs, [len(batch) for batch in batches], executor, progress)
    return [found for batch in results for found in batch]


def _measure_batch(pulses: Sequence[Rounded]) -> list[Sidelobes]:
    # A copy of each, so that its table is freed once it has been measured.
    return [measure(replace(pulse)) for pulse in pulses]


def measure(pulse: Rounded) -> Sidelobes:
    correlation = Correlation(pulse.series.table)
    count = fft.next_fast_len(max(_FEWEST_SAMPLES, _SAMPLES_PER_ORDER * correlation.cutoff))
    delays, power, slope = correlation.sample(count)
    rise = _first_rise(correlation, delays, slope)
    if rise is None:
        return Sidelobes()
    after = int(np.searchsorted(delays, rise))
    null = _turning_point(correlation, delays[after - 1], rise)

    # The search for peaks starts at the rise, so a sidelobe narrower than a sample is kept.
    start = np.array([rise])
    delays = np.concatenate([start, delays[after:], [1]])
    power = np.concatenate([np.abs(correlation(start)) ** 2, power[after:], [0]])
    slope = np.concatenate([[abs(correlation.slope(rise))], slope[after:], [0]])
    peak, height = _highest_peak(correlation, delays, power, slope)

    # The shorter part is integrated directly, which is quicker and keeps its relative accuracy.
    if null < 0.5:
        mainlobe = correlation.area(0, null)
        rest = correlation.total_area() - mainlobe
    else:
        rest = correlation.area(null, 1)
        mainlobe = correlation.total_area() - rest
    return Sidelobes(
        null * pulse.T, 10 * math.log10(height), 10 * math.log10(rest / mainlobe), peak * pulse.T
    )


def _first_rise(correlation: Correlation, delays: Reals, slope: Reals) -> float | None:
    """A delay just past the first minimum of |R|, at which |R| is rising."""
    rising = np.flatnonzero(slope > 0)
    end = int(rising[0]) if rising.size else len(slope) - 1
    # On a shoulder of the mainlobe the slope may be positive between samples only. It then
    # exceeds the highest sample by less than the second difference there.
    before, here, after = slope[: end - 1], slope[1:end], slope[2 : end + 1]
    shoulders = (here >= before) & (here >= after) & (3 * here - before - after > 0)
    for index in np.flatnonzero(shoulders) + 1:
        top = optimize.minimize_scalar(
            lambda delay: -correlation.slope(delay),
            bounds=(delays[index - 1], delays[index + 1]),
            options={"xatol": 1e-9 * delays[1]},
        )
        if top.fun < 0:
            return float(top.x)
    return float(delays[end]) if rising.size else None


def _highest_peak(
    correlation: Correlation, delays: Reals, power: Reals, slope: Reals
) -> tuple[float, float]:
    """The delay and the height of the greatest local maximum of |R|²."""
    left = np.flatnonzero((slope[:-1] >= 0) & (slope[1:] <= 0))
    right = left + 1
    # Around a peak |R|² is concave, so it stays under the tangent from either side.
    steps = delays[right] - delays[left]
    ceilings = np.maximum(power[left] + slope[left] * steps, power[right] - slope[right] * steps)
    contenders = left[ceilings >= np.max(np.maximum(power[left], power[right]))]
    peaks = np.array([_turning_point(correlation, delays[k], delays[k + 1]) for k in contenders])
    heights = np.abs(correlation(peaks)) ** 2
    return float(peaks[np.argmax(heights)]), float(np.max(heights))


def _turning_point(correlation: Correlation, start: float, stop: float) -> float:
    """The zero of the slope between two delays at which its samples differ in sign."""
    first, last = correlation.slope(start), correlation.slope(stop)
    if first * last >= 0:
        # The zero is on a sample, where rounding decides the sign.
        return float(start if abs(first) <= abs(last) else stop)
    return float(optimize.brentq(correlation.slope, start, stop, xtol=1e-15 * stop))
