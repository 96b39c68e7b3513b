"""The four formats of a table, as bytes. docs/tables.md describes them."""

import csv
import io
import itertools
import json
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import bits_for, mp_precision
from ceofdm_sym.numerics.value import Value, as_text
from ceofdm_sym.tables.points import Points
from ceofdm_sym.tables.reading.numerals import parts
from ceofdm_sym.tables.record import Record

_ENCLOSED = "the true value is proven to lie within radius of re + j im"
_ROUNDED = "each part of each value is the double nearest to the true one at the exact point"
_MAT_TITLE_BYTES = 116


def csv_bytes(record: Record, points: Points, values: Sequence[Value]) -> bytes:
    text = io.StringIO()
    for key, entry in record.entries(_ENCLOSED).items():
        if isinstance(entry, list):
            entry = " ".join(str(number).replace(" ", "") for number in entry)
        text.write(f"# {key}: {entry}".rstrip() + "\n")
    rows = list(_text_rows(points, values))
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def json_bytes(record: Record, points: Points, values: Sequence[Value]) -> bytes:
    """One line for each entry and each row, so that versions of a table compare well."""
    entries = record.entries(_ENCLOSED).items()
    head = "".join(f" {json.dumps(key)}: {json.dumps(entry)},\n" for key, entry in entries)
    rows = ",\n".join(f"  {json.dumps(row)}" for row in _text_rows(points, values))
    return f'{{\n{head} "rows": [\n{rows}\n ]\n}}\n'.encode()


def npz_bytes(record: Record, points: Points, values: Sequence[complex]) -> bytes:
    stream = io.BytesIO()
    np.savez_compressed(stream, **_arrays(record, points, values))
    return stream.getvalue()


def mat_bytes(record: Record, points: Points, values: Sequence[complex]) -> bytes:
    from scipy.io import savemat

    stream = io.BytesIO()
    savemat(stream, _arrays(record, points, values), oned_as="column", do_compression=True)
    # SciPy's title holds the time of writing; without it, the same table is the same bytes.
    title = b"MATLAB 5.0 MAT-file, written by ceofdm-sym".ljust(_MAT_TITLE_BYTES)
    return title + stream.getvalue()[_MAT_TITLE_BYTES:]


def _text_rows(points: Points, values: Sequence[Value]) -> Iterator[dict[str, str]]:
    spelt = [_axis_cells(name, axis, values[0].digits) for name, axis in points.axes.items()]
    places = zip(*spelt, strict=True) if points.paired else itertools.product(*spelt)
    for place, value in zip(places, values, strict=True):
        cells = {key: text for axis in place for key, text in axis.items()} | as_text(value)
        yield dict(sorted(cells.items(), key=lambda cell: cell[0].endswith("_exact")))


def _axis_cells(name: str, axis: Sequence[Exact], digits: int) -> list[dict[str, str]]:
    """A decimal for each point, and its exact spelling too if any decimal is rounded."""
    texts = [str(point) for point in axis]
    if all(map(parts, texts)):
        return [{name: text} for text in texts]
    digits = max(digits, 20)
    with mp_precision(bits_for(digits) + 16) as context:
        decimals = [
            text if parts(text) else str(Decimal(context.nstr(point.mp(context), digits))).lower()
            for point, text in zip(axis, texts, strict=True)
        ]
    return [{name: d, f"{name}_exact": text} for d, text in zip(decimals, texts, strict=True)]


def _arrays(record: Record, points: Points, values: Sequence[complex]) -> dict[str, Any]:
    entries = record.entries(_ROUNDED)
    arrays: dict[str, Any] = {"value": np.array(values, dtype=complex).reshape(points.shape)}
    for name, axis in points.axes.items():
        arrays[name] = np.array([float(point) for point in axis])
        arrays[f"{name}_exact"] = np.array([str(point) for point in axis])
    return arrays | {"record": np.array(json.dumps(entries))}
