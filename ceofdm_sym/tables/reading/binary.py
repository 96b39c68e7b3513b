"""Read NumPy's and MATLAB's files. Nothing is unpickled."""

import io
import json
import struct
import subprocess
import sys
import warnings
import zlib
from typing import Any

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.reading.fields import Contents, Field
from ceofdm_sym.tables.record import KIND

SAVE_AS_V7 = "save it with save('-v7', ...)"
Variables = dict[str, Any]
"""Arrays by name; a struct is such a dictionary itself."""

_HEADER_BYTES = 128
_COMPRESSED = 15


def read_numpy(data: bytes, name: str) -> Contents:
    try:
        loaded = np.load(io.BytesIO(data), allow_pickle=False)
        arrays = loaded if isinstance(loaded, np.ndarray) else dict(loaded)
    except Exception as error:  # a damaged archive fails in many ways, in zlib as in NumPy
        if "allow_pickle" in str(error):
            raise InputError(
                f"{name} holds Python objects, which are never unpickled; save plain numeric arrays"
            ) from None
        raise InputError(f"{name} is damaged, or not a NumPy file ({error})") from None
    if isinstance(arrays, dict):
        if not all(isinstance(array, np.ndarray) for array in arrays.values()):
            raise InputError(
                f"{name} is an archive but not .npz; save a spreadsheet as .xlsx or CSV"
            )
        return contents_of(arrays, name)
    if arrays.dtype.names:
        return contents_of({key: arrays[key] for key in arrays.dtype.names}, name)
    return Contents(block=Field(name, arrays))


def read_matlab(data: bytes, name: str) -> Contents:
    from scipy.io import loadmat

    if not _is_checksummed(data) and _crashes_scipy(data):
        raise InputError(f"{name} is damaged, or not a MATLAB file")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # such as a variable stored twice
            loaded = loadmat(io.BytesIO(data))
    except Exception as error:  # as above
        raise InputError(f"{name} is damaged, or not a MATLAB file ({error})") from None
    variables: Variables = {}
    for key, value in loaded.items():
        if key.startswith("__") or not isinstance(value, np.ndarray):  # sparse matrices too
            continue
        if value.dtype.names and value.size == 1:  # a struct
            variables[key] = {each: np.asarray(value[each].item()) for each in value.dtype.names}
        else:
            variables[key] = value
    return contents_of(variables, name)


def _is_checksummed(data: bytes) -> bool:
    """Whether every variable is compressed, as by `save -v7`, and has its right checksum."""
    order, position = "<" if data[126:128] == b"IM" else ">", _HEADER_BYTES
    try:
        while position < len(data):
            kind, size = struct.unpack_from(f"{order}II", data, position)
            position += 8 + size
            if kind != _COMPRESSED or not zlib.decompress(data[position - size : position]):
                return False
    except (struct.error, zlib.error):
        return False
    return position == len(data)


def _crashes_scipy(data: bytes) -> bool:
    """SciPy's reader can crash the interpreter on a damaged file, so another one tries first."""
    trial = "import io, sys, scipy.io; scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read()))"
    command = [sys.executable, "-P", "-c", trial]
    return subprocess.run(command, input=data, capture_output=True).returncode not in (0, 1)


def contents_of(variables: Variables, name: str) -> Contents:
    """A struct's members count as variables, under their own names where those are free."""
    arrays: dict[str, np.ndarray] = {}
    for key, value in variables.items():
        if not isinstance(value, dict):
            arrays[key] = value
            continue
        for member, array in value.items():
            if not isinstance(array, dict):
                taken = member in variables or member in arrays
                arrays[f"{key}.{member}" if taken else member] = array
    record = None
    stored = arrays.get("record")
    if stored is not None and stored.dtype.kind == "U" and KIND in "".join(stored.flat):
        try:
            record = dict(json.loads("".join(stored.flat)))
        except (ValueError, TypeError):
            raise InputError(f"{name}: the table's record is damaged") from None
    fields = [Field(key, array) for key, array in arrays.items() if key != "record"]
    return Contents(fields=fields, record=record)
