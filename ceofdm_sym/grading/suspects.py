"""The slips that have a size or change the pulse, each with starts from which to fit it."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from ceofdm_sym.grading.scans import AxisMap, Scanner
from ceofdm_sym.grading.slips import AXES, Reordering, Slip, Variant, make_slip
from ceofdm_sym.grading.trials import Trials

_WIDEST_BAND = 4000
_TONES = {
    "sines": ("sines", "the phase is a sum of sines, where (16) has cosines"),
    "negated sines": ("sines", "the phase is minus a sum of sines, where (16) has cosines"),
    "from zero": ("tone-numbers", "the tones are numbered from 0, where (16) starts at 1"),
    "from two": ("tone-numbers", "the tones are numbered from 2, where (16) starts at 1"),
    "without the last": ("tone-numbers", "the last tone is left out"),
    "reversed": ("tone-numbers", "the phases are given to the tones in reverse order"),
}
_PARTS = {"re": "imaginary", "im": "real"}


def _fitted(name: str, group: str, field: str, start: float, **changes: Any) -> Slip:
    changes[field] = start
    return make_slip(name, "", group, free=(field,), **changes)


def phase_factors(trials: Trials) -> dict[float, str]:
    """The factors that a wrong unit puts on the phases, and what each means."""
    factors = {
        180 / math.pi: "degrees are used as radians",
        math.pi / 180: "radians are taken for degrees, or --degrees is missing here",
        1 / math.tau: "turns are used as radians",
        math.tau: "they are multiplied by 2 pi once too often",
        1 / math.pi: "multiples of pi are used as radians",
        math.pi: "they are multiplied by pi once too often",
        0.5: "as from pi k/M in place of 2 pi k/M",
        2.0: "they are doubled",
        -1.0: "their signs are changed",
        0.0: "they are left out",
    }
    turns = trials.model.phases / math.tau
    order = math.lcm(*(Fraction(turn).limit_denominator(4096).denominator for turn in turns))
    if 1 < order <= 4096 and np.allclose(turns * order, np.rint(turns * order), rtol=0, atol=1e-9):
        for multiple in (order, 2 * order, 4 * order):
            factors[multiple / math.tau] = f"the codes of {multiple}-PSK are used as radians"
            factors.setdefault(multiple / (multiple - 1), "as from 2 pi k/(M - 1)")
    return factors


def index_factors(trials: Trials) -> dict[float, str]:
    """The usual factors on h, and what each means."""
    factors = {
        1 / math.tau: "the 2 pi of 2 pi h is missing",
        math.tau: "2 pi is applied twice",
        0.5: "as from pi h in place of 2 pi h",
        1 / math.pi: "the pi of 2 pi h is missing",
        math.pi: "",
        2.0: "",
    }
    if h := float(trials.waveform.h):
        factors.setdefault(1 / h, "h is left out")
        factors.setdefault(1 / (math.tau * h), "2 pi h is left out")
        if stated := trials.samples.stated.get("h"):
            factors[stated / h] = "the file holds that value"
    return factors


def suspects(trials: Trials, base: Variant, samples: int | None) -> Iterator[Variant]:
    """The base with each further slip, or with those that mend an axis together."""
    scanner = Scanner(trials, base.core)
    singles = [*_of_pulse(trials, scanner), *_of_parts(trials, samples)]
    yield from (base.plus(slip) for slip in singles if base.allows([slip]))
    yield from _of_axes(trials, base, scanner, samples)


def small_suspects(trials: Trials, base: Variant) -> Iterator[Variant]:
    """Slips that may be as small as the error of sampling, so that no scan would see them."""
    quantity = trials.samples.quantity
    groups = [[_fitted("modulation-index", "modulation", "modulation", 1.0)]]
    for axis, (word, _, key) in enumerate(AXES[quantity]):
        scale, shift = _mapped(word, key, AxisMap(1, 0), both=True)
        groups += [[shift]] + [[scale], [scale, shift]] * (len(trials.model.distinct[axis]) > 2)
    if quantity != "signal":
        groups += [[_rate(1.0, pivot)] for pivot in (-0.5, 0)]
    if quantity != "acf":
        groups += [[_duration(1.0)]]
    return (base.plus(*slips) for slips in groups if base.allows(slips))


def _rate(rate: float, pivot: float) -> Slip:
    return _fitted("sample-times", "rate", "rate", rate, pivot=pivot)


def _duration(factor: float) -> Slip:
    return _fitted("duration", "duration", "duration", factor)


def _of_pulse(trials: Trials, scanner: Scanner) -> Iterator[Slip]:
    duration, band = trials.model.duration, trials.model.pulse.deviation
    for factor in (*index_factors(trials), *scanner.indices()):
        if abs(factor) * band < max(_WIDEST_BAND, band):
            yield _fitted("modulation-index", "modulation", "modulation", factor)
    yield make_slip(
        "modulation-index", "the pulse has no modulation, as if h = 0", "modulation", modulation=0
    )
    for factor in phase_factors(trials):
        yield _fitted("phase-units", "phases", "phases", factor)
    for tones, (name, text) in _TONES.items():
        yield make_slip(name, text, "tones", tones=tones)
    yield from map(_duration, {2, 0.5, 1 / duration} - {1})
    for rate in {2, 0.5, duration, 1 / duration, 1 / math.tau, math.tau} - {1}:
        yield _rate(rate, 0)


def _of_parts(trials: Trials, samples: int | None) -> Iterator[Slip]:
    quantity = trials.samples.quantity
    if quantity == "signal":
        return
    for part, lost in _PARTS.items():
        text = f"the {lost} part of the pulse is dropped"
        yield make_slip("real-pulse", text, "factors", factors=(part, part))
    if quantity != "acf":
        axis = AXES[quantity][-1][1]
        text = f"the imaginary part of exp(j 2 pi {axis} t) is dropped, which leaves a cosine"
        yield make_slip("real-factor", text, "kernel", real_kernel=True)
    if quantity == "spectrum":
        return
    for factors, which in ((("re", "s"), "first"), (("s", "re"), "conjugated")):
        text = f"the imaginary part of the {which} factor is dropped"
        yield make_slip("real-factor", text, "factors", factors=factors)
    text = "the conjugate is missing: the pulse is multiplied by itself"
    yield make_slip("no-conjugate", text, "factors", factors=("s", "conj"))
    text = "both factors are conjugated"
    yield make_slip("no-conjugate", text, "factors", factors=("conj", "s"))

    # An FFT of the next power of two pads too little.
    delays = trials.model.distinct[0] / trials.model.duration
    finest = float(np.min(np.diff(delays), initial=1))
    count = samples or min(1 / finest, 1e9)
    for side in (1, -1)[: 1 + (quantity == "af")]:
        text = "the correlation is circular: the FFT has no zero padding"
        yield make_slip("circular", text, "wrap", period=1.0, wrapped_factor=side)
        for period in {2 ** math.ceil(math.log2(count)) / count, 1.024, 1.28, 1.5} - {1}:
            yield _fitted("circular", "wrap", "period", period, wrapped_factor=side)


def _mapped(word: str, key: str, found: AxisMap, *, both: bool = False) -> list[Slip]:
    scale = _fitted(f"scaled-{word.lower()}", f"{key} scale", f"{key}_scale", found.scale)
    shift = _fitted(f"shifted-{word.lower()}", f"{key} shift", f"{key}_shift", found.shift)
    return [scale] * (both or found.scale != 1) + [shift] * (both or found.shift != 0)


def _reordered(word: str, key: str, order: Reordering, count: int) -> Slip:
    text = f"the {word} axis is reversed: the first value belongs to the last point"
    if order.kind == "wrapped":
        text = f"the upper half of the {word} axis holds negative points, as an FFT returns them"
    elif order.kind == "rotated":
        places = order.places if order.places <= count // 2 else order.places - count
        text = f"the values are rotated along the {word} axis by {places:,} of {count:,} places"
        if abs(2 * order.places - count) <= 1:
            text += ": an fftshift is missing, or is one too many"
        elif abs(places) == 1 and count % 2:
            text += ", as from fftshift in place of ifftshift"
    changes: dict[str, Any] = {f"{key}_order": order}
    return make_slip(f"{order.kind}-{word.lower()}", text, f"{key} order", **changes)


def _orders(trials: Trials, scanner: Scanner, axis: int) -> tuple[list[Slip], list[Slip]]:
    """The ways to reorder an axis, and those under which its scale is worth a scan."""
    (word, _, key), points = AXES[trials.samples.quantity][axis], trials.model.distinct[axis]
    if len(points) < 4:
        return [], []
    orders = [Reordering("wrapped"), *(Reordering("rotated", k) for k in scanner.rotations(axis))]
    slips = [_reordered(word, key, order, len(points)) for order in orders]
    x, power = trials.samples.axes[axis].doubles, np.abs(trials.samples.values) ** 2
    outer = np.abs(x - (points[0] + points[-1]) / 2) > np.ptp(points) / 4
    split = np.nansum(power[outer]) > 2 * np.nansum(power[~outer])
    scanned = [slips[0] if points[0] >= 0 else slips[1]] * int(split)
    return [*slips, _reordered(word, key, Reordering("reversed"), len(points))], scanned


def _of_axes(
    trials: Trials, base: Variant, scanner: Scanner, samples: int | None
) -> Iterator[Variant]:
    quantity = trials.samples.quantity
    orders = [_orders(trials, scanner, axis) for axis in range(len(AXES[quantity]))]

    def mended(variant: Variant, axis: int, through_peak: bool = False) -> Iterator[Variant]:
        word, _, key = AXES[quantity][axis]
        for order in [[], *([slip] for slip in orders[axis][1])]:
            if variant.allows([*order, *_mapped(word, key, AxisMap(1, 0), both=True)]):
                start = variant.plus(*order)
                maps = Scanner(trials, start.core).axis_maps(axis, through_peak=through_peak)
                yield from (start.plus(*_mapped(word, key, found)) for found in maps)

    for axis, (word, symbol, key) in enumerate(AXES[quantity]):
        slips = list(orders[axis][0])
        if samples and symbol in ("f", "nu"):  # a band cut from an FFT that lacks its fftshift
            slips += _mapped(word, key, AxisMap(1, samples / trials.model.duration / 2))
        yield from (base.plus(slip) for slip in slips if base.allows([slip]))
        for variant in mended(base, axis):
            yield variant
            if axis == 0:
                yield from _as_duration(base, variant, symbol)
    if quantity != "af":
        return
    # Both axes may be wrong. The cut through the peak mends the delays, and they the Dopplers.
    delays = [*mended(base, 0, through_peak=True)]
    for variant in delays:
        yield from _as_duration(base, variant, "tau")
    delays += [base.plus(slip) for slip in orders[0][0] if base.allows([slip])]
    for variant in sorted(delays, key=lambda each: scanner.peak_cut_misfit(each.core))[:2]:
        yield from mended(variant, 1)
        yield from (variant.plus(slip) for slip in orders[1][0] if variant.allows([slip]))


def _as_duration(base: Variant, variant: Variant, symbol: str) -> Iterator[Variant]:
    """A scaled first axis may be the right axis of a pulse of another length."""
    scale = variant.core.first_scale
    if variant.free[len(base.free) :] == ("first_scale",) and abs(scale - 1) > 0.02:
        slip = _duration(scale if symbol == "f" else 1 / scale)
        if base.allows([slip]):
            yield base.plus(*variant.slips[len(base.slips) : -1], slip)
