"""Gather what a report says from the measured rows."""

from dataclasses import dataclass, replace

import numpy as np
from flint import arb

from ceofdm_sym.grading.diagnosis import Diagnosis
from ceofdm_sym.grading.measure import Measurement
from ceofdm_sym.grading.sound import Sampled
from ceofdm_sym.numerics.precision import bits_for, working_precision
from ceofdm_sym.numerics.value import Value, from_ball, to_ball
from ceofdm_sym.tables.reading.samples import Samples


@dataclass(frozen=True)
class Findings:
    """All that the report says. Errors are their log10."""

    name: str
    quantity: str
    form: str
    rows: int
    failing: int
    more_may_fail: bool
    not_numbers: int
    first_not_number: str
    tolerance: float | None
    promise: str
    """What a table of ours was held to, in place of a tolerance."""
    scale: str
    error: float
    bound: float
    """No row's error exceeds this."""
    where: dict[str, str]
    line: int | None
    given: str
    reference: str
    certified_rows: int
    diagnosis: Diagnosis
    notes: tuple[str, ...]
    samples: int | str | None
    """The number of samples that the user's code is said to work on, or "auto"."""
    sampled: Sampled | None
    """The sound computation by which the values passed."""


def place_text(where: dict[str, str], line: int | None) -> str:
    point = ", ".join(f"{name} = {text}" for name, text in where.items())
    return f"at {point}" + (f" (line {line})" if line else "")


def findings_of(
    measurement: Measurement,
    tolerance: float | None,
    promise: str,
    diagnosis: Diagnosis,
    notes: list[str],
    count: int | str | None,
    sampled: Sampled | None,
) -> Findings:
    samples, bad = measurement.samples, np.flatnonzero(measurement.not_numbers)

    def line(row: int) -> int | None:
        return None if samples.lines is None else int(samples.lines[row])

    certified = measurement.certified
    worst = max(
        certified, key=lambda row: (measurement.failing[row], measurement.errors[row]), default=0
    )
    if measurement.relative:
        scale = "the value"
    else:
        scale = "the peak" + (f" ({measurement.peak:.4g})" if 0 < measurement.peak != 1 else "")
    return Findings(
        name=samples.name,
        quantity=samples.quantity,
        form=samples.form,
        rows=len(samples),
        failing=0 if sampled else int(np.count_nonzero(measurement.failing)),
        more_may_fail=measurement.unsettled,
        not_numbers=len(bad),
        first_not_number=place_text(samples.where(bad[0]), line(bad[0])) if len(bad) else "",
        tolerance=tolerance,
        promise=promise,
        scale=scale,
        error=float(measurement.errors[worst]),
        bound=float(np.max(measurement.upper)),
        where=samples.where(worst),
        line=line(worst),
        given=_given_text(samples, worst),
        reference=_reference_text(certified[worst], samples.form) if certified else "",
        certified_rows=len(certified),
        diagnosis=diagnosis,
        notes=(*samples.notes, *notes),
        samples=count,
        sampled=sampled,
    )


def _given_text(samples: Samples, row: int) -> str:
    real = samples.real.text(row)
    if samples.imaginary is None:
        return real + " dB" * (samples.form == "db")
    imaginary = samples.imaginary.text(row)
    return f"{real} {'-' if imaginary.startswith('-') else '+'} {imaginary.lstrip('+-')}j"


def _reference_text(value: Value, form: str) -> str:
    digits = value.digits - 7
    if form == "complex" or (value.may_be_zero and form != "db"):
        return str(replace(value, digits=digits))
    if value.may_be_zero:
        return "-inf dB" if value.is_zero else f"the level of {value}"
    with working_precision(bits_for(value.digits) + 16):
        size = abs(to_ball(value))
        shown = from_ball(20 * size.log() / arb(10).log() if form == "db" else size, digits)
    return f"{shown}{' dB' * (form == 'db')}"
