"""Read the text that Octave's `save` writes by default."""

import math
import re
from collections.abc import Iterator

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.limits import check_points
from ceofdm_sym.tables.reading.binary import Variables, contents_of
from ceofdm_sym.tables.reading.fields import Contents
from ceofdm_sym.tables.reading.numerals import shown

_VARIABLE = re.compile(r"^[#%] name: (.*)\n[#%] type: (?:global )?(.*)\n", re.MULTILINE)
_KEYWORD = re.compile(r"^[#%] (\w+): *(\d+)$", re.MULTILINE)
_NUMERIC = re.compile(r"(?:float |complex |u?int\d+ )*(?:scalar|matrix)")


def is_octave_text(text: str) -> bool:
    return re.match(r"(?:[#%] Created by Octave.*\n)?[#%] name: .*\n[#%] type: ", text) is not None


def read_octave(text: str, name: str) -> Contents:
    _, *pieces = _VARIABLE.split(text)
    entries = zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True)
    variables: Variables = {}
    for entry in entries:
        try:
            variables |= _variable(entry, entries)
        except (ValueError, KeyError, StopIteration, ArithmeticError, RecursionError):
            raise InputError(
                f"{name}: the variable {shown(entry[0])} is damaged or cut short"
            ) from None
    return contents_of(variables, name)


def _variable(entry: tuple[str, str, str], rest: Iterator[tuple[str, str, str]]) -> Variables:
    """The variable, if it holds numbers, text or members. What it contains is taken from `rest`."""
    key, kind, body = entry
    if kind.endswith("string"):
        return {key: np.array(re.findall(r"^[#%] length: \d+\n(.*)", body, re.MULTILINE))}
    sizes = {word: int(number) for word, number in _KEYWORD.findall(body)}
    words = re.sub(r"(?m)^[#%].*", "", body).split()
    if kind.endswith("range"):
        return {key: octave_range(*map(float, words[:3]))} if len(words) > 2 else {}
    shape: tuple[int, ...] = (sizes["rows"], sizes["columns"]) if "rows" in sizes else ()
    if "ndims" in sizes:
        shape, words = tuple(map(int, words[: sizes["ndims"]])), words[sizes["ndims"] :]
    if _NUMERIC.fullmatch(kind):
        parts = re.sub(r"[(),]", " ", " ".join(words)).replace("NA", "NaN").split()
        numbers = np.array(parts, dtype=np.float32 if "float" in kind else float).astype(float)
        numbers = numbers.view(complex) if "complex" in kind else numbers
        return {key: numbers.reshape(shape, order="F" if "ndims" in sizes else "C")}
    # Cells, structs and the captured variables of a function follow as entries of their own.
    members: Variables = {}
    for _ in range(math.prod(shape) if kind == "cell" else sizes.get("length", 0)):
        members |= _variable(next(rest), rest)
    return {key: members} if kind == "scalar struct" else {}


def octave_range(first: float, limit: float, step: float) -> np.ndarray:
    """first:step:limit, whose last point may meet the limit only to within rounding."""
    count = math.floor((limit - first) / step * (1 + 4e-16) + 1e-15) + 1
    check_points(count)
    return np.clip(first + step * np.arange(count), min(first, limit), max(first, limit))
