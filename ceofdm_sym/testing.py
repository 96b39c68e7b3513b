"""One assertion for the test suites of those who compute these quantities themselves."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.grading.grade import compare
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.tables.reading.arrays import axis_arrays
from ceofdm_sym.tables.reading.names import AXES

__all__ = ["assert_matches"]


def assert_matches(
    actual: Any,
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
) -> None:
    """Assert that a function, an array or a file agrees with the reference.

    The points name the quantity: `m` the GBF, `t` the signal, `f` the spectrum, `tau` the ACF,
    `tau` and `nu` the ambiguity function. A function is called once for each point, with an int
    or floats in that order. Two lists form a grid; arrays of more dimensions are broadcast. The
    other arguments are those of `ceofdm_sym.compare`; code that works on samples of the pulse
    needs `samples`.

    A failure raises `AssertionError` with the worst error, its place and its likely cause. Bad
    arguments raise `InputError`.

    >>> from scipy.special import jv
    >>> assert_matches(lambda m: jv(m, 2.5), z=["2.5"], m=range(-8, 9))
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    if callable(actual):
        actual, points = _call(actual, points)
    options: dict[str, Any] = {"tol": tol, "relative": relative, "form": form, "rows": rows}
    result = compare(actual, waveform, z=z, gamma=gamma, samples=samples, **options, **points)
    if not result.passed:
        raise AssertionError(str(result))


def _call(function: Callable[..., Any], points: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
    """The function's values, and the very doubles that it was given."""
    given = axis_arrays(points)
    if not given:
        raise InputError("give the points to call the function at: m, t, f, tau, or tau and nu")
    names = [name for name in AXES if name in given]
    axes = [given[name].astype(float) for name in names]
    if all(axis.ndim == 1 for axis in axes):
        axes = list(np.meshgrid(*axes, indexing="ij"))
    try:
        columns = [axis.ravel() for axis in np.broadcast_arrays(*axes)]
    except ValueError:
        shapes = " and ".join(str(axis.shape) for axis in axes)
        raise InputError(f"points of the shapes {shapes} do not broadcast") from None
    kind = int if names == ["m"] else float
    values = [function(*map(kind, point)) for point in zip(*columns, strict=True)]
    return values, dict(zip(names, columns, strict=True))
