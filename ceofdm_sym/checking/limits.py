"""The options of a check, with their defaults and ranges."""

import os
from dataclasses import dataclass

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.limits import quote, whole_number

DEFAULT_TIMEOUT = 60.0
DEFAULT_DIGITS = 30
MOST_DIGITS = 300
_LONGEST_TIMEOUT = 86_400
_MOST_JOBS = 64
_MOST_DEFAULT_JOBS = 4


def default_jobs() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, _MOST_DEFAULT_JOBS)


@dataclass(frozen=True)
class Options:
    """Without `steps` a proof's steps are not written out, unless they are to be rechecked."""

    timeout: float = DEFAULT_TIMEOUT
    digits: int = DEFAULT_DIGITS
    jobs: int = 1
    recheck: bool = False
    steps: bool = True

    def __post_init__(self) -> None:
        is_number = isinstance(self.timeout, int | float) and not isinstance(self.timeout, bool)
        if not is_number or not 0 < self.timeout <= _LONGEST_TIMEOUT:
            raise InputError(
                f"timeout must be a number of seconds above 0 and at most {_LONGEST_TIMEOUT}, "
                f"not {quote(self.timeout)}"
            )
        whole_number(self.digits, "digits", DEFAULT_DIGITS, MOST_DIGITS)
        whole_number(self.jobs, "jobs", 1, _MOST_JOBS)
        if not isinstance(self.recheck, bool):
            raise InputError(f"recheck must be True or False, not {quote(self.recheck)}")
