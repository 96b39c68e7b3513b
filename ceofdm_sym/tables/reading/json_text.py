"""Read JSON: a list of rows, or an object of arrays. Numbers keep every digit."""

import json
from typing import Any

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.reading.fields import Contents, Field
from ceofdm_sym.tables.record import KIND, check_format


def read_json(text: str, name: str) -> Contents:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            keys = [key for key, _ in pairs]
            repeated = next(key for key in keys if keys.count(key) > 1)
            raise InputError(f"{name}: the key {repeated!r} appears twice in one object")
        return result

    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=unique
    )
    documents, position = [], 0
    try:
        # One document, or one for each row, as in JSON Lines.
        while (position := json.decoder.WHITESPACE.match(text, position).end()) < len(text):  # type: ignore[attr-defined]
            document, position = decoder.raw_decode(text, position)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})"
        ) from None
    except RecursionError:
        raise InputError(f"{name}: the JSON is nested too deeply") from None

    if not documents:
        raise InputError(f"{name} is empty")
    top = documents[0] if len(documents) == 1 else documents
    if isinstance(top, dict):
        record = top if top.get("kind") == KIND else None
        if record:
            check_format(record, name)
        entries = {"rows": top.get("rows", [])} if record else top
        return Contents(fields=_object_fields(entries, name, depth=1), record=record)
    if _is_rows(top):
        return Contents(fields=_row_fields(top, name))
    return Contents(block=_field(name, top, name))


def _is_rows(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(row, dict) for row in value)


def _object_fields(entries: dict[str, Any], name: str, depth: int) -> list[Field]:
    fields = []
    for key, value in entries.items():
        if _is_rows(value):
            fields += _row_fields(value, name)
        elif not isinstance(value, dict):
            fields.append(_field(key, value, name))
        elif value and all(index.isdigit() for index in value):  # pandas' default layout
            fields.append(_field(key, [value[index] for index in sorted(value, key=int)], name))
        elif depth:
            fields += _object_fields(value, name, depth - 1)
    return fields


def _row_fields(rows: list[Any], name: str) -> list[Field]:
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, dict):
            raise InputError(f"{name}: row {number} is not an object, as the other rows are")
    keys = dict.fromkeys(key for row in rows for key in row)
    return [
        Field(key, np.array([_text(row.get(key, "")) for row in rows], dtype=object))
        for key in keys
    ]


def _text(value: object) -> str:
    # MATLAB, pandas and JavaScript write NaN as null.
    return "nan" if value is None else str(value)


def _field(key: str, value: object, name: str) -> Field:
    try:
        array = np.array(value, dtype=object)
    except ValueError:
        raise InputError(f"{name}: the rows of {key!r} differ in length") from None
    texts = np.array([_text(item) for item in array.ravel()], dtype=object)
    return Field(key, texts.reshape(array.shape))
