"""Read HDF5: MATLAB's v7.3 files, Octave's `-hdf5`, and plain datasets."""

import io
from typing import Any

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.reading.binary import SAVE_AS_V7, Variables, contents_of
from ceofdm_sym.tables.reading.extras import library
from ceofdm_sym.tables.reading.fields import Contents
from ceofdm_sym.tables.reading.octave import octave_range


def read_hdf5(data: bytes, name: str) -> Contents:
    h5py = library("h5py", f"{name} is an HDF5 file, as from MATLAB's -v7.3", SAVE_AS_V7)
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            variables = _members(h5py, file, data.startswith(b"MATLAB"), depth=1)
    except Exception as error:  # a damaged file fails in many ways
        raise InputError(f"{name} is damaged, or not an HDF5 file ({error})") from None
    return contents_of(variables, name)


def _members(h5py: Any, group: Any, by_columns: bool, depth: int) -> Variables:
    """The arrays of a group. Links and data that lie in other files are not followed."""

    def stored(parent: Any, key: str) -> Any:
        return parent[key] if isinstance(parent.get(key, getlink=True), h5py.HardLink) else None

    variables: Variables = {}
    for key in group:
        if key.startswith("#") or (node := stored(group, key)) is None:
            continue
        if from_octave := "OCTAVE_NEW_FORMAT" in node.attrs:
            node = stored(node, "value")
        if isinstance(node, h5py.Group):
            if depth and "MATLAB_sparse" not in node.attrs:
                variables[key] = _members(h5py, node, by_columns, depth - 1)
        elif isinstance(node, h5py.Dataset):
            array = _array(node, by_columns or from_octave)
            variables |= {} if array is None else {key: array}
    return variables


def _array(dataset: Any, by_columns: bool) -> np.ndarray | None:
    kind = dataset.attrs.get("MATLAB_class", b"")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    # An empty array is stored as its shape, and an object as numbers that point elsewhere.
    opaque = "MATLAB_empty" in dataset.attrs or "MATLAB_object_decode" in dataset.attrs
    if dataset.external or dataset.is_virtual:
        return None
    if opaque or dataset.dtype.kind not in "iufcV" or kind == "logical" or not dataset.size:
        return None
    array = np.asarray(dataset[()])
    if array.dtype.names == ("base", "limit", "increment"):
        return octave_range(*array.item())
    if array.dtype.names == ("real", "imag"):
        array = (
            np.stack([array["real"], array["imag"]], axis=-1).astype(float).view(complex)[..., 0]
        )
    array = array.T if by_columns else array
    if kind == "char":
        return np.array(["".join(map(chr, row)) for row in np.atleast_2d(array)])
    return array if array.dtype.kind != "V" else None
