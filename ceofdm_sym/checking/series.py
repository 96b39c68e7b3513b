"""The series check of the audit, run on the same workers as the claims."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial

from ceofdm_sym.checking.batch import started
from ceofdm_sym.checking.pool import POOL, Stopped
from ceofdm_sym.errors import PrecisionError
from ceofdm_sym.numerics import crosscheck
from ceofdm_sym.numerics.jobs import Progress

_SECONDS = 3600


@dataclass(frozen=True)
class SeriesCheck:
    """One quantity at one point, by its series and from its definition."""

    quantity: str
    equation: str
    waveform: str
    point: str
    digits: int
    shared_digits: int = 0
    value: str = ""
    reason: str = ""

    @property
    def passed(self) -> bool:
        return self.shared_digits >= self.digits


def checking_series(
    digits: int, jobs: int, progress: Progress | None = None
) -> AbstractContextManager[Callable[[], list[SeriesCheck]]]:
    """Starts the check, and gives a function that waits for it."""
    return started([partial(_checked, job, digits) for job in crosscheck.jobs()], jobs, progress)


def _checked(job: crosscheck.Job, digits: int, cancel: threading.Event) -> SeriesCheck:
    check = partial(
        SeriesCheck, job.quantity, job.equation, job.waveform_text, job.point_text, digits
    )
    try:
        agreement = POOL.call(crosscheck.run, job, digits, seconds=_SECONDS, cancel=cancel).value
    except Stopped as stopped:
        return check(reason=f"the computation {stopped}")
    except PrecisionError as error:
        return check(reason=str(error))
    return check(agreement.shared_digits, str(agreement.series))
