"""Measure each row's error: by the fast path where that settles it, and by balls elsewhere."""

import math
import sys
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np
from flint import acb, arb

from ceofdm_sym.errors import InternalError
from ceofdm_sym.fast.series import EPSILON
from ceofdm_sym.grading.reference import approximate
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.numerics.limits import MAX_DIGITS
from ceofdm_sym.numerics.precision import bits_for, working_precision
from ceofdm_sym.numerics.value import Value, to_ball
from ceofdm_sym.tables.doubles import correctly_rounded
from ceofdm_sym.tables.quantities import Point, Subject, evaluate, waveform_of
from ceofdm_sym.tables.reading.columns import Column, Indices
from ceofdm_sym.tables.reading.samples import Samples

# So many of the worst rows are always certified: they give the report's figures, and they test
# the fast path's error estimate.
_WITNESSES = 16
_GUARD_DIGITS = 10
_UNDERFLOW = 1e-300
_FARTHEST_DB = 10**12


class Measurement:
    """The errors of a file's rows, as shares of the peak or, if `relative`, of each value.

    Errors are kept as their log10, since those of a table of 1,000 digits are no doubles.
    """

    def __init__(
        self,
        samples: Samples,
        subject: Subject,
        *,
        relative: bool,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.samples, self.subject, self.relative = samples, subject, relative
        self._executor, self._progress = executor, progress
        self.reference, self.uncertainty = approximate(
            samples.quantity, subject, samples.coordinates(), executor, progress
        )
        self.not_numbers = _not_numbers(samples)
        self.failing = self.not_numbers.copy()
        self.certified: dict[int, Value] = {}
        self._peak = self._find_peak()
        self.peak = float(self._peak)
        self._estimate()

    def _find_peak(self) -> arb:
        quantity = self.samples.quantity
        if quantity in ("af", "acf"):
            return arb(1)
        with working_precision(64):
            natural = arb(1)
            if quantity != "gbf":
                root = waveform_of(self.subject, quantity).T.arb().sqrt()
                natural = (root if quantity == "spectrum" else 1 / root).mid()
        if quantity == "signal":
            return natural
        largest = float(np.max(np.abs(self.reference)))
        if largest > 1e6 * np.max(self.uncertainty):
            return arb(largest)
        values = self._evaluate([self.samples.point(row) for row in range(len(self.samples))], 8)
        with working_precision(64):
            sizes = [abs(to_ball(value)).mid() for value in values if not value.may_be_zero]
        return max(sizes, default=natural)

    def _estimate(self) -> None:
        """Set `errors`, and bounds on them, from the fast path."""
        values, size = self.samples.values, np.abs(self.reference)
        with np.errstate(all="ignore"):
            gap = np.abs(values - (self.reference if self.samples.form == "complex" else size))
            # Reading a value as a double rounds it; a level in dB, by its own size.
            levels = np.abs(np.log(np.abs(values) + _UNDERFLOW)) if self.samples.form == "db" else 0
            slack = self.uncertainty + (4 + 2 * levels) * EPSILON * np.abs(values) + _UNDERFLOW
            least = most = size = size if self.relative else np.full_like(size, self.peak)
            if self.relative:
                # A value that may be zero may be measured against the peak.
                least = np.maximum(size - self.uncertainty, 0)
                most = np.where(least > 0, size + self.uncertainty, np.inf)
            self.lower = np.fmax(np.log10((gap - slack) / most), -np.inf)
            self.upper = np.fmin(np.log10((gap + slack) / least), np.inf)
            self.errors = np.fmax(np.log10(gap / size), self.lower)
        for errors in (self.lower, self.errors, self.upper):
            errors[self.not_numbers] = -np.inf

    def _evaluate(self, points: Sequence[Point], digits: int) -> list[Value]:
        quantity, digits = self.samples.quantity, min(digits, MAX_DIGITS)
        return evaluate(quantity, self.subject, points, digits, self._executor, self._progress)

    def against_tolerance(self, tolerance: float) -> None:
        """Mark the rows whose error exceeds the tolerance."""
        bar = math.log10(tolerance)
        digits = max(math.ceil(-bar), 15) + _GUARD_DIGITS
        pending = ~self.not_numbers

        def certify(rows: Indices) -> None:
            rows = rows[pending[rows]]
            self._certify(rows, digits)
            pending[rows] = False
            self.failing |= self.lower > bar
            # A certified row passes only if it is proven to, but for the rounding of a logarithm.
            self.failing[rows] |= self.upper[rows] > bar + 1e-12

        # The likely worst rows, the one that is surest to be bad, and the two that may be worst,
        # such as the edges of s(t).
        likely = np.argsort(-self.errors, kind="stable")[:_WITNESSES]
        certify(np.union1d(likely, [np.argmax(self.lower), *np.argsort(-self.upper)[:2]]))
        # Once a row fails the verdict stands, and rows near the bar need not be settled.
        unsettled = np.flatnonzero(pending & (self.upper > bar))
        if len(unsettled) and not self.failing.any():
            certify(unsettled[np.argsort(-self.errors[unsettled], kind="stable")][: 4 * _WITNESSES])
        if len(unsettled) and not self.failing.any():
            certify(unsettled)
        self.unsettled = bool(np.any((self.upper > bar) & ~self.failing))

    def against_radii(self, radius: Column, digits: int) -> None:
        """Mark the rows of a table of ours that break its promise of a radius and of digits."""
        rows = np.flatnonzero(~self.not_numbers)
        gaps = self._certify(rows, digits + _GUARD_DIGITS)
        with working_precision(64):
            unit = 2 * arb(10) ** (1 - digits)
            for row, (gap, scale) in zip(rows, gaps, strict=True):
                self.failing[row] = gap > radius.exact(row).arb() or gap > unit * scale
        self.unsettled = False

    def against_doubles(self) -> None:
        """Mark the rows of a table of ours that are not the correctly rounded doubles."""
        rows = np.flatnonzero(~self.not_numbers)
        points = [self.samples.point(row) for row in rows]
        self._certify(rows, 15 + _GUARD_DIGITS, least_scale=sys.float_info.min)
        first = [self.certified[row] for row in rows.tolist()]
        doubles = correctly_rounded(self._evaluate, points, first)
        self.failing[rows] = self.samples.values[rows] != doubles
        self.unsettled = False

    def _certify(
        self, rows: Indices, digits: int, least_scale: float = 0.0
    ) -> list[tuple[arb, arb]]:
        """Measure these rows in ball arithmetic; return each one's gap and its scale."""
        if not len(rows):
            return []
        values = self._evaluate([self.samples.point(row) for row in rows], digits)
        results = []
        with working_precision(bits_for(digits) + 32):
            for row, value in zip(rows.tolist(), values, strict=True):
                self._adopt(row, value)
                ball = to_ball(value)
                true = ball if self.samples.form == "complex" else abs(ball)
                gap = abs(self._given(row) - true)
                scale = abs(ball) if self.relative and not value.may_be_zero else self._peak
                error = gap / scale.max(arb(least_scale))
                self.lower[row], self.upper[row] = _log10(error.lower()), _log10(error.upper())
                self.errors[row] = self.upper[row]
                results.append((gap, scale))
        return results

    def _adopt(self, row: int, value: Value) -> None:
        self.certified[row] = value
        double = complex(value)
        allowed = self.uncertainty[row] + 2 * EPSILON * abs(double) + float(value.radius)
        if abs(double - self.reference[row]) > allowed + _UNDERFLOW:
            raise InternalError(
                f"at {self.samples.where(row)} the fast path gives {self.reference[row]} "
                f"± {self.uncertainty[row]:.1e}, but the certified value is {value}"
            )

    def _given(self, row: int) -> acb:
        samples = self.samples
        if samples.form == "db":
            if abs(level := samples.real.doubles[row]) > _FARTHEST_DB:
                return acb(0 if level < 0 else arb(10) ** (_FARTHEST_DB // 20))
            return acb(arb(10) ** (samples.real.exact(row).arb() / 20))
        imaginary = samples.imaginary.exact(row).arb() if samples.imaginary else 0
        return acb(samples.real.exact(row).arb(), imaginary)


def _log10(bound: arb) -> float:
    if not bound > 0:
        return -math.inf
    mantissa, exponent = bound.mid().man_exp()
    return math.log10(int(mantissa)) + int(exponent) * math.log10(2)


def _not_numbers(samples: Samples) -> np.typing.NDArray[np.bool_]:
    """The rows that hold NaN or an infinity. Minus infinity in dB is a magnitude of zero."""
    bad = np.zeros(len(samples), dtype=bool)
    for column in filter(None, (samples.real, samples.imaginary)):
        for row in np.flatnonzero(~np.isfinite(column.doubles)):
            silent = samples.form == "db" and column.doubles[row] == -np.inf
            # A numeral such as 1e400 is no double, but it is a number.
            bad[row] |= not silent and not column.text(row)[-1].isdigit()
    return bad


def with_edges_restored(samples: Samples, subject: Subject) -> Samples:
    """Take a time that rounding has pushed just off the pulse as its edge, where s(t) jumps."""
    (times,) = samples.axes
    edge = waveform_of(subject, "signal").T / 2
    near = np.abs(np.abs(times.doubles) - float(edge)) <= 4 * EPSILON * float(edge)
    rows = [
        row
        for row in np.flatnonzero(near & (samples.values != 0))
        if (abs(times.exact(row)) - edge).sign() > 0
    ]
    if not rows:
        return samples
    doubles = times.doubles.copy()
    given = times.doubles.astype(object) if times.given is None else times.given.copy()
    for row in rows:
        given[row] = edge if doubles[row] > 0 else -edge
        doubles[row] = float(given[row])
    note = "a time that lies outside the pulse only by rounding is taken as its edge"
    return replace(samples, axes=(Column(doubles, given),), notes=(*samples.notes, note))
