"""Compare someone's values with the reference."""

import math
import numbers
import os
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.grading.comparison import Comparison
from ceofdm_sym.grading.diagnosis import Diagnosis, diagnose
from ceofdm_sym.grading.findings import findings_of
from ceofdm_sym.grading.measure import Measurement, with_edges_restored
from ceofdm_sym.grading.sound import Sampled, sound_computation
from ceofdm_sym.grading.trials import Trials
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.numerics.limits import check_choice, quote, whole_number
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.tables.quantities import GbfArguments, Subject, make_subject, waveform_of
from ceofdm_sym.tables.reading.arrays import axis_arrays, samples_of_array
from ceofdm_sym.tables.reading.roles import Layout
from ceofdm_sym.tables.reading.samples import FORMS, Samples, read_samples

# Sound double-precision code errs by about 1e-13 at the paper's size, single precision by 1e-7.
DEFAULT_TOLERANCE = 1e-10
_MOST_SAMPLES = 10**8
ROWS = ("delay", "doppler")


def compare(
    values: Any,
    waveform: Waveform | None = None,
    *,
    z: Any = None,
    gamma: Any = None,
    tol: float | None = None,
    relative: bool = False,
    form: str | None = None,
    rows: str | None = None,
    samples: int | str | None = None,
    **points: Any,
) -> Comparison:
    """Grade computed values against the reference, and name the cause if they disagree.

    `values` is the path of a file, or an array at points named `m`, `t`, `f`, `tau`, or `tau` and
    `nu`. A matrix has one row for each delay unless `rows="doppler"`. `form` is "complex",
    "magnitude" or "db"; real values are magnitudes by default, except those of a GBF. A GBF is
    given by `z` and `gamma`, or is that of the waveform. A table of ours needs neither, and
    without `tol` is held to all of its digits.

    A row passes if its error is at most `tol` (1e-10 by default) times the peak or, with
    `relative`, times its own value. NaN never passes. Input that is unclear raises `InputError`.

    `samples`, a number or "auto", says that the code works on that many samples of the pulse. The
    values then pass if a sound sampled computation gives them, to `tol` or to their printed digits.

    >>> w = Waveform(phases=["0.4", "1.3", "-2.1"], h="0.2", T=2)
    >>> compare([0.2041 - 0.1644j], w, tau=["0.3"], nu=["0.4"], tol=1e-3).causes
    (('conjugate',),)
    """
    subject = make_subject(waveform, z, gamma)
    for option, name, choices in ((form, "form", FORMS), (rows, "rows", ROWS)):
        if option is not None:
            check_choice(option, name, choices)
    layout = Layout(form=form, rows=rows, axes=axis_arrays(points))
    if isinstance(values, str | os.PathLike):
        read = read_samples(values, layout)
    else:
        read = samples_of_array(values, layout)
    return grade(read, subject, tol, relative=relative, count=samples)


def grade(
    samples: Samples,
    subject: Subject | None,
    tolerance: float | None,
    *,
    relative: bool = False,
    count: int | str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    _check_tolerance(tolerance)
    count = _checked_count(count, relative)
    record, notes = samples.record, []
    if subject is None:
        if record is None:
            needed = "a waveform" + " or z" * (samples.quantity == "gbf")
            raise InputError(f"{samples.name} does not record its waveform; give {needed}")
        subject = record.subject
    elif record is not None and subject != record.subject:
        notes.append("the table records another waveform than the one given, which is used")
    subject = _without_float_marks(subject)
    if samples.quantity != "gbf":
        waveform_of(subject, samples.quantity)
    if samples.quantity == "signal" and record is None:
        samples = with_edges_restored(samples, subject)

    promise = _promise(samples) if tolerance is None and count is None else ""
    measurement = Measurement(
        samples, subject, relative=relative or bool(promise), executor=executor, progress=progress
    )
    if not promise:
        tolerance = DEFAULT_TOLERANCE if tolerance is None else float(tolerance)
        measurement.against_tolerance(tolerance)
        notes += _untested_note(measurement, tolerance)
    elif record and record.digits and samples.radius:
        measurement.against_radii(samples.radius, record.digits)
    else:
        measurement.against_doubles()

    diagnosis, sampled = Diagnosis(), None
    if count and measurement.failing.any():
        sampled = _sampled(measurement, tolerance or 0.0, count)
    if measurement.failing.any() and not sampled:
        diagnosis = diagnose(measurement, tolerance or 0.0, count)
        notes += filter(None, [samples.doubt, *_stated_notes(samples, subject)])
        if promise:
            notes.append("a table of ours is held to all its digits unless a tolerance is given")
    return Comparison(
        findings_of(measurement, tolerance, promise, diagnosis, notes, count, sampled)
    )


def _checked_count(count: Any, relative: bool) -> int | str | None:
    if count is not None and relative:
        raise InputError("samples does not go with relative: a sum errs by a share of the peak")
    if count is None or (isinstance(count, str) and count == "auto"):
        return count
    if isinstance(count, str):
        raise InputError(f'samples must be a whole number or "auto", not {quote(count)}')
    return whole_number(count, "samples", 2, _MOST_SAMPLES)


def _sampled(measurement: Measurement, tolerance: float, count: int | str) -> Sampled | None:
    # Where the fast path is unsure of the reference, it cannot vouch for a sum either.
    resolved = np.median(measurement.uncertainty) < 1e-6 * measurement.peak
    if not resolved or not np.isfinite(measurement.samples.values).all():
        return None
    with np.errstate(all="ignore"):
        trials = Trials(measurement, tolerance)
        return sound_computation(trials, count if isinstance(count, int) else None)


def _stated_notes(samples: Samples, subject: Subject) -> list[str]:
    """Where the file holds another T or h than the waveform's."""
    if isinstance(subject, GbfArguments):
        return []
    return [
        f"the file holds {name} = {value:.15g}, but it is compared with {name} = {used:.15g}; "
        f"if the file is right, give --{name} {value:.15g}"
        for name, value in samples.stated.items()
        if not math.isclose(value, used := float(getattr(subject, name)), rel_tol=1e-9)
    ]


def _without_float_marks(subject: Subject) -> Subject:
    """The same numbers, with no warning for floats: they are what the user's own code ran on."""

    def plain(entries: Iterable[Exact]) -> tuple[Exact, ...]:
        return tuple(replace(entry, typed_float=None) for entry in entries)

    if isinstance(subject, GbfArguments):
        return GbfArguments(*map(plain, subject))
    return Waveform(
        plain(subject.phases), plain(subject.amplitudes), *plain((subject.h, subject.T))
    )


def _check_tolerance(tolerance: Any) -> None:
    usable = isinstance(tolerance, numbers.Real) and 1e-300 <= float(tolerance) < math.inf
    if tolerance is not None and not usable:
        raise InputError(f"tol must be a finite number of 1e-300 or more, not {quote(tolerance)}")


def _promise(samples: Samples) -> str:
    """What each row of a table of ours is said to be; "" for anyone else's values."""
    if samples.record is None or samples.imaginary is None:
        return ""
    if samples.record.digits is None:
        return "the correctly rounded double"
    return (
        f"right to {samples.record.digits} digits and within its radius" if samples.radius else ""
    )


def _untested_note(measurement: Measurement, tolerance: float) -> list[str]:
    """Any small number passes for a value below the bar: a GBF's tail, or all of a file."""
    small = np.count_nonzero(np.abs(measurement.reference) < tolerance * measurement.peak)
    telling = measurement.samples.quantity == "gbf" or small == len(measurement.samples)
    if measurement.relative or not telling:
        return []
    if not small or not np.all(measurement.uncertainty < tolerance * measurement.peak):
        return []
    return [f"{small:,} of the values lie below the tolerance; only --relative tests their digits"]
