"""The sidelobe metrics to a number of significant digits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from flint import arb

from ceofdm_sym.errors import InputError, PrecisionError
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.numerics.precision import bits_for, working_precision
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.sidelobes.correlation import Correlation, top_speed
from ceofdm_sym.numerics.sidelobes.search import Search
from ceofdm_sym.numerics.value import Value, from_ball

MAX_SIDELOBE_DIGITS = 1_000
# The precision doubles each time. A null where |R|² is flat to fourth order needs three times the
# bits of an ordinary one.
_ATTEMPTS = 4
_STAGES = 4
_GUARD_BITS = 64


@dataclass(frozen=True)
class Sidelobes:
    """The sidelobe metrics of a pulse, each a certified `Value`.

    `first_null` is the delay Δτ of the first local minimum of |R| after 0, which is seldom a zero.
    `pslr_db` is (11), the highest |R|² from Δτ to T, and `isl_db` is (12), both in decibels.
    `peak_delay` is the positive delay of that highest sidelobe, or None if two sidelobes tie to
    well beyond the digits asked for. If |R| is proven to fall all the way to T, there is no
    sidelobe: `exist` is False, and all four are None.

    >>> from ceofdm_sym import Waveform
    >>> print(Waveform(phases=["0.4", "1.3", "-2.1"], h="0.2", T=2).sidelobes(digits=5))
    first null  0.21034
    PSLR        -11.408 dB
    ISL         -2.9222 dB
    peak delay  0.48228
    >>> print(Waveform(phases=[0], h="0.01").sidelobes())
    no sidelobe: |R| falls all the way from 0 to T
    """

    first_null: Value | None
    pslr_db: Value | None
    isl_db: Value | None
    peak_delay: Value | None

    @property
    def exist(self) -> bool:
        return self.first_null is not None

    def __str__(self) -> str:
        if not self.exist:
            return "no sidelobe: |R| falls all the way from 0 to T"
        return (
            f"first null  {self.first_null}\n"
            f"PSLR        {self.pslr_db} dB\n"
            f"ISL         {self.isl_db} dB\n"
            f"peak delay  {self.peak_delay or 'not unique: two sidelobes tie'}"
        )


_NO_SIDELOBES = Sidelobes(None, None, None, None)


class _Balls(NamedTuple):
    first_null: arb
    pslr_db: arb
    isl_db: arb
    peak_delay: arb


def sidelobes(pulse: Pulse, digits: int, progress: Progress | None = None) -> Sidelobes:
    """The metrics, or `PrecisionError` if the first null cannot be settled."""
    if digits > MAX_SIDELOBE_DIGITS:
        raise InputError(
            f"sidelobe metrics are limited to {MAX_SIDELOBE_DIGITS:,} digits, not {digits:,}"
        )
    with working_precision(_GUARD_BITS):
        speed = top_speed(pulse)
        if 4 * speed < 1:
            return _NO_SIDELOBES
        # The slopes of R, and so its errors, grow with the bandwidth.
        bits = bits_for(digits) + 24 + int(float((1 + speed).log_base(2)))
    for attempt in range(_ATTEMPTS):
        report = partial(_report, progress, attempt)
        report(0)
        found = _attempt(pulse, bits << attempt, report)
        report(_STAGES)
        if isinstance(found, Sidelobes):
            return found
        if found is None:
            continue
        null, pslr, isl, delay = (ball.rel_accuracy_bits() > bits_for(digits) + 1 for ball in found)
        # A tie, or an ISL of 0 dB, cannot be proven; four times the bits must fail to rule it out.
        patient = attempt >= 2
        if null and pslr and (isl or (patient and 0 in found.isl_db)) and (delay or patient):
            first_null, pslr_db, isl_db, peak_delay = (from_ball(ball, digits) for ball in found)
            return Sidelobes(first_null, pslr_db, isl_db, peak_delay if delay else None)
    raise PrecisionError(
        f"the first null is not settled at {bits << attempt:,} bits: |R| levels off, and whether "
        "it rises there cannot be told; change the waveform slightly, or ask for more digits"
    )


def _report(progress: Progress | None, attempt: int, stages: int) -> None:
    if progress is not None:
        progress(attempt * _STAGES + stages, (attempt + 1) * _STAGES)


def _attempt(pulse: Pulse, bits: int, report: Callable[[int], None]) -> _Balls | Sidelobes | None:
    """The metrics with R known to 2^-bits, or None if that does not show a rise of |R|."""
    precision = bits + _GUARD_BITS
    with working_precision(precision):
        correlation = Correlation(pulse, bits)
        search = Search(correlation)
    report(1)
    with working_precision(precision):
        start, end = search.first_null()
        if end is None:
            # Within 1/(4 max|φ'|) of the end of the pulse |R| always falls.
            return _NO_SIDELOBES if 4 * top_speed(pulse) * (1 - start) < 1 else None
    report(2)
    with working_precision(precision):
        peak = search.peak(start, end)
    report(3)
    with working_precision(precision):
        mainlobe = search.energy_up_to(start) + arb(0).union(end - start)
        isl = (correlation.energy() - mainlobe) / mainlobe
        duration = pulse.T.arb()
        found = _Balls(
            start.union(end) * duration,
            20 * peak.level.log_base(10),
            10 * isl.log_base(10),
            peak.delay * duration,
        )
    return found if all(ball.is_finite() for ball in found) else None
