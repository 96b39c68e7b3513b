"""Whole arrays of values in double precision, for plots and sweeps. Nothing here is certified.

Each array comes as an `Approximation`, with a conservative estimate of its absolute error. The
methods of `Waveform` give the same quantities with proven digits. Arguments are doubles, and bad
ones, or sizes beyond the limits, raise `InputError`.
"""

from ceofdm_sym.fast.arrays import Approximation
from ceofdm_sym.fast.metrics import Sidelobes, sidelobes, sweep
from ceofdm_sym.fast.quantities import (
    acf,
    ambiguity,
    ambiguity_grid,
    gbf,
    lines,
    signal,
    spectrum,
)

__all__ = [
    "Approximation",
    "Sidelobes",
    "acf",
    "ambiguity",
    "ambiguity_grid",
    "gbf",
    "lines",
    "sidelobes",
    "signal",
    "spectrum",
    "sweep",
]
