"""Read NumPy's and MATLAB's files. Nothing is unpickled."""

import io
import json
import struct
import subprocess
import sys
import warnings
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.reading.fields import Contents, Field
from ceofdm_sym.tables.record import KIND

SAVE_AS_V7 = "save it with save('-v7', ...)"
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
            raise InputError(f"{name} is an archive but not .npz; save a spreadsheet as CSV")
        return _contents(arrays, name)
    if arrays.dtype.names:
        return _contents({key: arrays[key] for key in arrays.dtype.names}, name)
    return Contents(block=Field(name, arrays))


def read_matlab(data: bytes, name: str) -> Contents:
    from scipy.io import loadmat

    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(f"{name} is a MATLAB v7.3 (HDF5) file, which is not read; {SAVE_AS_V7}")
    if not _is_checksummed(data) and _crashes_scipy(data):
        raise InputError(f"{name} is damaged, or not a MATLAB file")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # such as a variable stored twice
            loaded = loadmat(io.BytesIO(data))
    except Exception as error:  # as above
        raise InputError(f"{name} is damaged, or not a MATLAB file ({error})") from None
    arrays: dict[str, Any] = {}
    for key, value in loaded.items():
        if key.startswith("__") or not isinstance(value, np.ndarray):  # sparse matrices too
            continue
        if value.dtype.names and value.size == 1:  # a struct
            for member in value.dtype.names:
                taken = member in loaded or member in arrays
                arrays[f"{key}.{member}" if taken else member] = np.asarray(value[member].item())
        else:
            arrays[key] = value
    return _contents(arrays, name)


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


def _contents(arrays: Mapping[str, Any], name: str) -> Contents:
    record = None
    stored = arrays.get("record")
    if stored is not None and stored.dtype.kind == "U" and KIND in "".join(stored.flat):
        try:
            record = dict(json.loads("".join(stored.flat)))
        except (ValueError, TypeError):
            raise InputError(f"{name}: the table's record is damaged") from None
    fields = [Field(key, array) for key, array in arrays.items() if key != "record"]
    return Contents(fields=fields, record=record)
