"""What a program would return if it made given slips."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.fast.series import EPSILON, Series
from ceofdm_sym.grading.reference import approximate
from ceofdm_sym.grading.sampling import aliased_orders, sampled_sums
from ceofdm_sym.grading.slips import Core, Variant
from ceofdm_sym.grading.sums import Sums
from ceofdm_sym.grading.truncation import Misfit, Shortcut, truncated_products, truncated_series
from ceofdm_sym.numerics.exact import PI
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.tables.quantities import Subject, gbf_arguments, waveform_of
from ceofdm_sym.tables.reading.columns import Indices
from ceofdm_sym.tables.reading.samples import Samples


class Model:
    """Three steps: `points` moves the coordinates, `evaluate` computes, `finish` converts."""

    def __init__(self, samples: Samples, subject: Subject) -> None:
        self._samples, self._quantity = samples, samples.quantity
        self._subject = gbf_arguments(subject) if samples.quantity == "gbf" else subject
        self._sums: dict[bool, Sums] = {}

    @cached_property
    def duration(self) -> float:
        return float(waveform_of(self._subject, self._quantity).T)

    @cached_property
    def _rolled(self) -> Waveform:
        """φ(t + T/2) is the phase whose ℓ-th tone is turned by ℓπ."""
        waveform = waveform_of(self._subject, self._quantity)
        phases = [phase + PI * (tone % 2) for tone, phase in enumerate(waveform.phases, 1)]
        return Waveform(phases, waveform.amplitudes, waveform.h, waveform.T)

    def _subject_of(self, core: Core) -> Subject:
        if core.negated_gamma:
            arguments = gbf_arguments(self._subject)
            return arguments._replace(gamma=tuple(-gamma for gamma in arguments.gamma))
        return self._rolled if core.rolled else self._subject

    def _sums_of(self, core: Core) -> Sums:
        waveform = waveform_of(self._subject_of(core), self._quantity)
        return self._sums.setdefault(core.rolled, Sums(self._quantity, waveform))

    @property
    def is_costly(self) -> bool:
        return self._quantity != "gbf" and self._sums_of(Core()).is_long

    def points(self, core: Core, rows: Indices, nudge: Sequence[Reals] = ()) -> list[Reals]:
        """Where the quantity is really evaluated, with each coordinate moved by its `nudge`."""
        if core.transposed:
            down, across = np.divmod(rows, self._samples.square)
            rows = across * self._samples.square + down
        coordinates = self._samples.coordinates(rows)
        if nudge:
            coordinates = [axis + move for axis, move in zip(coordinates, nudge, strict=True)]
        points = [axis * k for axis, k in zip(coordinates, (core.first, core.second), strict=False)]
        if core.delayed and self._quantity == "signal":
            return [points[0] - self.duration / 2]
        return points

    def evaluate(self, core: Core, points: Sequence[Reals]) -> Complexes:
        if core.sinc != 1 or core.unclipped:
            return self._sums_of(core)(points, sinc=core.sinc, clipped=not core.unclipped)
        values, error = approximate(self._quantity, self._subject_of(core), points)
        if core.edge != 1:
            at_edge = np.abs(2 * np.abs(points[0]) / self.duration - 1) <= 4 * EPSILON
            values = np.where(at_edge, core.edge * values, values)
        return np.where(np.isfinite(error), values, np.nan)

    def finish(self, variant: Variant, points: Sequence[Reals], values: Complexes) -> Complexes:
        """The complex values or magnitudes that result, before any power or scale."""
        core, finish = variant.core, variant.finish
        if self._samples.form != "complex" or finish.power:
            return np.abs(values).astype(np.complex128)
        if core.delayed and self._quantity == "spectrum":
            values = values * np.exp(-1j * np.pi * points[0] * self.duration)
        if self._quantity == "af":
            delay = core.delayed * self.duration + finish.lag * points[0]
            values = values * np.exp(1j * np.pi * points[1] * delay)
        return values.conj() if finish.conjugate else values

    def shortcuts(
        self, core: Core, probes: Sequence[Reals], misfit: Misfit, error: float
    ) -> Iterator[Shortcut]:
        """The best fitting way of each kind to approximate the quantity."""
        if self._quantity == "gbf":
            arguments = gbf_arguments(self._subject_of(core))
            yield from truncated_products(arguments, probes, misfit)
            half = np.array([complex(z) for z in arguments.z]) / 2
            gamma = np.array([1, *map(complex, arguments.gamma)])
            yield from aliased_orders(Series(half * gamma, -half / gamma).table, probes, misfit)
        elif core.sinc == 1 and not core.unclipped:
            sums = self._sums_of(core)
            yield from truncated_series(sums, probes, misfit)
            if self._quantity != "signal":
                axis = self._samples.axes[0].doubles * core.first
                yield from sampled_sums(sums, probes, misfit, axis, error)
