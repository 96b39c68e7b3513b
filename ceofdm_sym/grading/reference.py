"""The reference in double precision, with an error estimate, at any points."""

from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from ceofdm_sym import fast
from ceofdm_sym.errors import InputError
from ceofdm_sym.fast.arrays import Complexes, Reals
from ceofdm_sym.numerics.jobs import Progress
from ceofdm_sym.tables.quantities import Subject, gbf_arguments, waveform_of


def approximate(
    quantity: str,
    subject: Subject,
    coordinates: Sequence[Reals],
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> tuple[Complexes, Reals]:
    """Values and estimates of their absolute error; infinite where the fast path cannot go."""
    first = coordinates[0]
    try:
        if quantity == "gbf":
            z, gamma = ([complex(x) for x in xs] for xs in gbf_arguments(subject))
            result = fast.gbf(first, z, gamma)
        elif quantity == "af":
            waveform, nu = waveform_of(subject, quantity), coordinates[1]
            result = fast.ambiguity(waveform, first, nu, executor=executor, progress=progress)
        else:
            result = getattr(fast, quantity)(waveform_of(subject, quantity), first)
    except InputError:
        return np.zeros(len(first), dtype=np.complex128), np.full(len(first), np.inf)
    return result.values, result.error
