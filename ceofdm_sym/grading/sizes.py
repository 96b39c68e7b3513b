"""Say how large a fitted slip is, and what usually makes one of that size."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ceofdm_sym.grading.slips import AXES, Variant
from ceofdm_sym.grading.suspects import index_factors, phase_factors
from ceofdm_sym.grading.trials import Trials

_LINSPACE = "as from a linspace with the wrong end"


def with_words(
    trials: Trials, variant: Variant, accuracies: Mapping[str, float], samples: int | None
) -> tuple[Variant, Variant]:
    """The variant with a text for each fitted slip; and the same with the simplest sizes."""
    slips = []
    simplest: dict[str, Any] = {}
    for slip in variant.slips:
        for field in slip.free:
            value, accuracy = getattr(variant.core, field), accuracies[field]
            usual = _usual(trials, variant, field, samples)
            matches = [size for size in usual if abs(size - value) <= accuracy]
            size = simplest[field] = matches[0] if matches else _shortest(value, accuracy)
            text = _text(trials, variant, field, size)
            slip = slip._replace(text=f"{text}; {usual[size]}" if usual.get(size) else text)
        slips.append(slip)
    worded = variant._replace(slips=tuple(slips))
    return worded, worded._replace(core=variant.core._replace(**simplest))


def _shortest(value: float, accuracy: float) -> float:
    decimals = (float(f"{value:.{digits}e}") for digits in range(17))
    return next((size for size in decimals if abs(size - value) <= accuracy), value)


def _axis(trials: Trials, field: str) -> int:
    return [key for _, _, key in AXES[trials.samples.quantity]].index(field.partition("_")[0])


def _text(trials: Trials, variant: Variant, field: str, size: float) -> str:
    duration = trials.model.duration
    if field == "modulation":
        h = size * float(trials.waveform.h)
        return f"the modulation index is h = {h:.6g}, which is {size:.6g} times the one given"
    if field == "duration":
        return f"the duration is T = {size * duration:.6g}, which is {size:.6g} times the one given"
    if field == "phases":
        return f"each phase is {size:.6g} times the one given"
    if field == "rate":
        return f"the phase is taken at times {size:.7g} times as far apart as the axes assume"
    if field == "period":
        return f"the correlation is circular: the FFT spans {size:.6g} T, and needs 2 T"
    word, symbol, key = AXES[trials.samples.quantity][_axis(trials, field)]
    if field.endswith("scale"):
        return f"the {word} axis is scaled: the values are those at {size:.7g} {symbol}"
    if f"{key}_scale" in variant.free:
        symbol = "that"
    sign = "-" if size < 0 else "+"
    return f"the {word} axis is shifted: the values are those at {symbol} {sign} {abs(size):.6g}"


def _usual(trials: Trials, variant: Variant, field: str, samples: int | None) -> dict[float, str]:
    """The sizes that a slip often has, the likeliest first, each with its usual reason."""
    duration, value = trials.model.duration, getattr(variant.core, field)
    if field in ("modulation", "phases"):
        return index_factors(trials) if field == "modulation" else phase_factors(trials)
    if field == "period":
        size = round(value * (samples or 0))
        return {size / samples: f"it has {size:,} points"} if samples else {}
    if field == "duration":
        counted = "the axes count samples, at a sampling rate of 1"
        usual = {samples / duration: counted} if samples else {}
        return usual | _off_by_one(value, "")
    if field == "rate":
        usual = {duration: "t is not divided by T", 1 / math.tau: "the tones lack their 2 pi"}
        both_ends = "samples that include both ends, as from linspace, are T/(N - 1) apart, not T/N"
        return usual | _off_by_one(value, both_ends if value > 1 else "N samples are T/N apart")

    axis = _axis(trials, field)
    _, symbol, key = AXES[trials.samples.quantity][axis]
    is_time, points = symbol in ("t", "tau"), trials.model.distinct[axis]
    if field.endswith("shift"):
        steps = {"sample": duration / samples} if samples and is_time else {}
        if len(points) > 1:
            spacing = np.min(np.diff(points)) * getattr(variant.core, f"{key}_scale")
            steps["step"] = float(spacing)
        usual = {}
        if samples and not is_time:
            half = samples / duration / 2
            usual = dict.fromkeys(
                (half, -half), "that is half the sampling rate, as without fftshift"
            )
        for name, step in steps.items():
            if count := round(2 * value / step) / 2:
                of = " of the axis" * (name == "step")
                text = f"that is {abs(count):g} {name}{'s' * (abs(count) != 1)}{of}"
                usual.setdefault(count * step, text)
        return usual

    usual = {}
    if samples and is_time:
        usual[duration / samples] = "it counts samples"
        usual[duration / max(samples - 1, 1)] = "it counts samples"
    elif samples:
        for share, unit in ((1, "cycles"), (1 / math.tau, "radians"), (0.5, "half cycles")):
            usual[share * samples / duration] = f"it is in {unit} per sample"
    if np.all(points % 1 == 0) and len(points) > 3:
        usual.setdefault(value, "it seems to count " + ("samples" if is_time else "bins"))
    usual[duration if is_time else 1 / duration] = f"it is in units of {'T' if is_time else '1/T'}"
    usual |= dict.fromkeys((10.0**k for k in (-9, -6, -3, 3, 6, 9)), "its unit has another prefix")
    return usual | _off_by_one(value, _LINSPACE)


def _off_by_one(ratio: float, reason: str) -> dict[float, str]:
    """The nearest ratio of two large neighbours."""
    if not 1e-9 < abs(ratio - 1) < 0.07:
        return {}
    below = round(1 / abs(ratio - 1))
    above = below + (1 if ratio > 1 else -1)
    return {above / below: f"that is {above}/{below}" + f": {reason}" * bool(reason)}
