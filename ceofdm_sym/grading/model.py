"""What a program would return if it made given slips."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial

import numpy as np

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.kernels import turn
from ceofdm_sym.fast.rounded import Rounded, rounded
from ceofdm_sym.fast.series import EPSILON
from ceofdm_sym.grading.methods import Method, are_whole, is_sound, needs_whole_lags, sampled_values
from ceofdm_sym.grading.reference import approximate
from ceofdm_sym.grading.slips import AXES, Core, Variant
from ceofdm_sym.grading.sums import Sums
from ceofdm_sym.grading.truncation import Shortcut
from ceofdm_sym.tables.quantities import GbfArguments, Subject, gbf_arguments, waveform_of
from ceofdm_sym.tables.reading.columns import Indices
from ceofdm_sym.tables.reading.samples import Samples

# What becomes of the tones z_ℓ exp(jφ_ℓ).
OTHER_TONES: dict[str, Callable[[Complexes], Complexes]] = {
    "": lambda tones: tones,
    "sines": lambda tones: -1j * tones,
    "negated sines": lambda tones: 1j * tones,
    "from zero": lambda tones: np.append(tones[1:], 0),
    "from two": lambda tones: np.append(0, tones),
    "without the last": lambda tones: np.append(tones[:-1], 0),
    "reversed": lambda tones: tones[::-1],
}
# How near a fitted time may come to the edge of the pulse, as a share of T, and lie on it.
_EDGE = 1e-9
_PULSE_FIELDS = ("rolled", "modulation", "phases", "tones", "rate", "pivot", "factors")


class Model:
    """Three steps: `points` moves the coordinates, `evaluate` computes, `finish` converts."""

    def __init__(self, samples: Samples, subject: Subject) -> None:
        self._samples, self._quantity = samples, samples.quantity
        self._subject = gbf_arguments(subject) if samples.quantity == "gbf" else subject
        self._sums = lru_cache(maxsize=32)(self._make_sums)
        self._signed = samples.form == "complex" or bool(np.any(samples.values.real < 0))

    @cached_property
    def pulse(self) -> Rounded:
        return rounded(waveform_of(self._subject, self._quantity))

    @property
    def duration(self) -> float:
        return self.pulse.T

    @cached_property
    def phases(self) -> Reals:
        return np.array([float(x) for x in waveform_of(self._subject, self._quantity).phases])

    @cached_property
    def distinct(self) -> list[Reals]:
        """The sorted points of each axis."""
        return [np.unique(axis) for axis in self._samples.coordinates()]

    def arguments(self, core: Core) -> GbfArguments:
        arguments = gbf_arguments(self._subject)
        if core.negated_gamma:
            return arguments._replace(gamma=tuple(-gamma for gamma in arguments.gamma))
        return arguments

    def sums(self, core: Core) -> Sums:
        return self._sums(Core(**{name: getattr(core, name) for name in _PULSE_FIELDS}))

    def _make_sums(self, core: Core) -> Sums:
        turns = turn((core.phases - 1) * self.phases)
        tones = OTHER_TONES[core.tones](self.pulse.tones * turns * core.modulation)
        # φ(t + aT) is the phase whose ℓ-th tone is turned by 2πℓa.
        advance = core.rolled / 2 + core.pivot * (1 - core.rate)
        tones = tones * turn(np.asarray(2 * np.pi * advance * np.arange(1, len(tones) + 1)))
        pulse = Rounded(tones, self.duration)
        return Sums(self._quantity, pulse, rate=core.rate, factors=core.factors)

    @property
    def is_costly(self) -> bool:
        return self._quantity != "gbf" and self.sums(Core()).is_long

    def points(self, core: Core, rows: Indices, nudge: Sequence[Reals] = ()) -> list[Reals]:
        """Where the quantity is really evaluated, with each coordinate moved by its `nudge`."""
        if core.transposed:
            down, across = np.divmod(rows, self._samples.square)
            rows = across * self._samples.square + down
        points = []
        for k, axis in enumerate(self._samples.coordinates(rows)):
            _, symbol, key = AXES[self._quantity][k]
            order, scale, shift = (getattr(core, f"{key}_{x}") for x in ("order", "scale", "shift"))
            if order.kind:
                axis = order.of(self.distinct[k])[np.searchsorted(self.distinct[k], axis)]
            axis = (axis + (nudge[k] if nudge else 0)) * scale + shift
            stretch = core.duration if symbol in ("f", "nu") else 1 / core.duration
            points.append(axis * (getattr(core, key) * stretch))
        if core.delayed and self._quantity == "signal":
            return [points[0] - self.duration / 2]
        return points

    def gain(self, core: Core) -> float:
        """The factor on the values of a pulse of another length."""
        return float(core.duration ** {"spectrum": 0.5, "signal": -0.5}.get(self._quantity, 0))

    def evaluate(self, core: Core, points: Sequence[Reals]) -> Complexes:
        if self._quantity == "gbf":
            values, error = approximate("gbf", self.arguments(core), points)
            return np.where(np.isfinite(error), values, np.nan)
        exact = partial(self.sums(core), sinc=core.sinc, clipped=not core.unclipped)
        values = self._combined(core, exact, points)
        if core.edge != 1:
            at_edge = np.abs(2 * np.abs(points[0]) / self.duration - 1) <= 4 * EPSILON
            values = np.where(at_edge, core.edge * values, values)
        return values

    def choices(self, core: Core, points: Sequence[Reals]) -> Complexes:
        """The values; in two rows where a fitted time may fall on either side of the edge."""
        fitted = core.first_shift or core.first_scale != 1
        if self._quantity != "signal" or core.unclipped or not fitted:
            return self.evaluate(core, points)
        inside = np.abs(points[0]) / self.duration < 0.5 + np.array([[_EDGE], [-_EDGE]])
        return np.asarray(self.evaluate(core._replace(unclipped=True), points) * inside)

    def _combined(
        self, core: Core, evaluate: Callable[[Sequence[Reals]], Complexes], points: Sequence[Reals]
    ) -> Complexes:
        """The values, where a slip mixes those of two points."""
        if core.real_kernel:
            return (evaluate(points) + evaluate([*points[:-1], -points[-1]])) / 2
        if math.isinf(core.period):
            return evaluate(points)
        period = core.period * self.duration
        turns = np.floor(points[0] / period + 1e-12) * period
        doppler = core.wrapped_factor * points[1] if self._quantity == "af" else 0 * turns
        early, late = (
            evaluate([points[0] - wrap, *points[1:]]) * turn(np.pi * doppler * wrap)
            for wrap in (turns, turns + period)
        )
        return early + late

    def sampled(self, core: Core, method: Method, points: Sequence[Reals]) -> Complexes:
        return self._combined(core, partial(sampled_values, self.sums(core), method), points)

    def shortcut(self, core: Core, method: Method, rounding: float) -> Shortcut:
        """The method, at the whole lags that the delays stand for but for their `rounding`."""
        rows = np.flatnonzero(np.isfinite(self._samples.values))
        everywhere, sizes = self.points(core, rows), np.abs(self._samples.values[rows])
        lag = self.duration / method.steps
        snaps = needs_whole_lags(self._quantity, method) and are_whole(
            everywhere[0] / self.duration, method.steps, rounding / self.duration
        )

        def evaluate(points: Sequence[Reals]) -> Complexes:
            first = np.rint(points[0] / lag) * lag if snaps else points[0]
            return self.sampled(core, method, [first, *points[1:]])

        sound = is_sound(self.sums(core), method, everywhere, sizes, rounding)
        return Shortcut("sampling", method.text(self._quantity), evaluate, sound * method.samples)

    def finish(self, variant: Variant, points: Sequence[Reals], values: Complexes) -> Complexes:
        """The complex values or magnitudes that result, before any power or scale."""
        core, finish = variant.core, variant.finish
        if finish.by_overlap:
            overlap = 1 - np.abs(points[0]) / self.duration
            values = values / np.where(overlap > 1e-12, overlap, np.inf)
        magnitudes = finish.loose or finish.power or not self._signed
        if not magnitudes or finish.real_part:
            if core.delayed and self._quantity == "spectrum":
                values = values * turn(-np.pi * points[0] * self.duration)
            if self._quantity == "af" and (core.delayed or finish.lag):
                delay = core.delayed * self.duration + finish.lag * points[0]
                values = values * turn(np.pi * points[1] * delay)
        if finish.real_part:
            values = values.real.astype(np.complex128)
        if magnitudes or (self._samples.form != "complex" and not finish.real_part):
            return np.abs(values).astype(np.complex128)
        return values.conj() if finish.conjugate else values
