"""Read values and points that are handed over in memory."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from mpmath import libmp

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.inputs import Number, exact_list
from ceofdm_sym.numerics.limits import check_choice
from ceofdm_sym.numerics.value import Value
from ceofdm_sym.tables.reading.fields import Contents, Field
from ceofdm_sym.tables.reading.names import AXES
from ceofdm_sym.tables.reading.roles import Layout, fits_axes
from ceofdm_sym.tables.reading.samples import Samples, samples_of

# More than the tightest tolerance can see.
_LEAST_DIGITS = 320


def axis_arrays(points: Mapping[str, Any]) -> dict[str, np.ndarray]:
    """Each axis as an array: of doubles if it is given so, else of exact numbers."""
    axes = {}
    for name, entries in points.items():
        check_choice(name, "the name of an axis", AXES)
        array = _array(entries, name)
        if not array.size:
            raise InputError(f"{name} has no points")
        if array.dtype.kind not in "iuf":
            given: list[Number] = np.array(entries, dtype=object).ravel().tolist()
            array = np.array(exact_list(given, name), dtype=object).reshape(array.shape)
        axes[name] = array
    return axes


def _array(entries: Any, name: str) -> np.ndarray:
    if np.ma.is_masked(entries):
        raise InputError(f"{name} has masked entries")
    try:
        return np.asarray(entries)
    except ValueError:
        raise InputError(f"the rows of {name} differ in length") from None


def samples_of_array(values: Any, layout: Layout) -> Samples:
    if not layout.axes:
        raise InputError("give the points of the values: m, t, f, tau, or tau and nu")
    array = _array(values, "values")
    if array.dtype.kind == "O":  # numbers of more digits than a double has
        texts = [_full_text(entry) for entry in array.flat]
        array = np.array(texts, dtype=object).reshape(array.shape)
    shapes = {name: np.squeeze(axis).shape for name, axis in layout.axes.items()}
    if layout.rows is None and np.squeeze(array).shape == (
        *shapes.get("tau", ()),
        *shapes.get("nu", ()),
    ):
        layout = replace(layout, rows="delay")
    if not array.size or not fits_axes(np.squeeze(array).shape, list(shapes.values())):
        listed = " and ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"values of the shape {array.shape} do not fit the points: {listed}")
    return samples_of(Contents(fields=[Field("value", array)]), layout, "values")


def _full_text(number: Any) -> str:
    """An mpmath number with all of its digits, whatever the precision in force."""
    number = number.mid if isinstance(number, Value) else number
    if hasattr(number, "_mpc_"):
        real, imaginary = map(_raw_text, number._mpc_)
        return f"{real}+{imaginary.removeprefix('+')}j"
    return _raw_text(number._mpf_) if hasattr(number, "_mpf_") else str(number)


def _raw_text(raw: Any) -> str:
    return str(libmp.to_str(raw, max(libmp.repr_dps(raw[3]), _LEAST_DIGITS)))
