"""Decide whether a sound sampled computation, with no slip, gives every one of the values."""

import itertools
from typing import NamedTuple

import numpy as np

from ceofdm_sym.grading.sampling import Effort
from ceofdm_sym.grading.slips import RIGHT
from ceofdm_sym.grading.trials import Cause, Trials
from ceofdm_sym.grading.truncation import Shortcut

# What rounding may account for, as a share of the peak: enough for two decimals in each part of a
# value or one in a level. Coarser values could hide most slips.
_COARSEST = 0.0075


class Sampled(NamedTuple):
    method: str
    samples: int
    """0 if the values are the exact ones, rounded."""
    precision: tuple[Cause, ...]
    left_over: float
    """The largest difference from that computation, as a share of the peak."""


def sound_computation(
    trials: Trials, samples: int | None, effort: Effort = Effort.FULL
) -> Sampled | None:
    """The computation on that many samples, or on any number, that reproduces all rows."""
    if samples is None and not trials.is_near(RIGHT):
        effort = min(effort, Effort.USUAL)
    everything = trials.rows(len(trials.usable))
    stages = [trials.probes, trials.checked]
    stages += [everything] * (len(everything.indices) > len(trials.checked.indices))
    found = (each for each in trials.samplings(RIGHT, samples, effort) if each.samples)
    shortcut: Shortcut | None
    for shortcut in itertools.chain([None], found):
        for rows in stages:
            fit = rows.fit(RIGHT, shortcut)
            if (precision := trials.precision(rows, fit)) is None:
                break
        else:
            left_over = float(np.max(fit.residuals))
            if left_over <= max(trials.bar, _COARSEST * trials.peak):
                method, count = (shortcut.text, shortcut.samples) if shortcut else ("", 0)
                return Sampled(method, count, tuple(precision or ()), left_over / trials.peak)
    return None
