"""Choose the reader by what a file holds, whatever it is called."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.reading.binary import SAVE_AS_V7, read_matlab, read_numpy
from ceofdm_sym.tables.reading.delimited import read_delimited
from ceofdm_sym.tables.reading.fields import Contents
from ceofdm_sym.tables.reading.hdf5 import read_hdf5
from ceofdm_sym.tables.reading.json_text import read_json
from ceofdm_sym.tables.reading.octave import is_octave_text, read_octave
from ceofdm_sym.tables.reading.workbook import workbook_text
from ceofdm_sym.textfile import decode

FilePath = str | os.PathLike[str]


def read_contents(path: FilePath, wanted: Collection[str] = ()) -> Contents:
    """The fields of a file in any format that we read."""
    loaded = load(path)
    return read_delimited(loaded, os.fspath(path), wanted) if isinstance(loaded, str) else loaded


def load(path: FilePath) -> Contents | str:
    """The fields of a file in a structured format, or else its text."""
    name, suffix = os.fspath(path), Path(path).suffix.lower()
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    if data.startswith(b"PK\x03\x04") and (b"xl/workbook.xml" in data or suffix == ".xlsx"):
        return workbook_text(data, name)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x93NUMPY")):
        return read_numpy(data, name)
    if data.startswith(b"Octave-1-"):
        raise InputError(f"{name} is in Octave's binary format, which is not read; {SAVE_AS_V7}")
    if data.startswith(b"\x1f\x8b"):
        raise InputError(f"{name} is compressed by gzip; unpack it first")
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        return read_hdf5(data, name)
    if re.match(rb"MATLAB \d\.\d MAT", data) or (suffix == ".mat" and b"\0" in data[:20]):
        return read_matlab(data, name)
    if re.match(rb"\x80[\x02-\x05]", data):
        raise InputError(f"{name} is a pickle, which is never loaded; save plain numeric arrays")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is a spreadsheet in the old .xls format; save it as .xlsx or CSV")
    text = decode(data, name)
    if is_octave_text(text):
        return read_octave(text, name)
    if suffix in (".json", ".jsonl") or re.match(r'\s*(?:\[\s*)?\{\s*"', text):
        return read_json(text, name)
    return text
