"""Read CSV and other delimited text. Every line is used, reported or refused."""

import re
from collections.abc import Collection, Sequence
from itertools import zip_longest

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.reading.cells import (
    SPACE,
    Line,
    Row,
    find_delimiter,
    is_pandas_header,
    lines_of,
    split,
    with_decimal_points,
)
from ceofdm_sym.tables.reading.fields import Contents, Field
from ceofdm_sym.tables.reading.names import AXES, is_units_row, meaning, unit_of
from ceofdm_sym.tables.reading.numerals import looks_numeric, shown
from ceofdm_sym.tables.record import KIND, check_format

_RECORD_ENTRY = re.compile(r'(\w+):\s*(.*?)[\s,;"]*')
_STATED = re.compile(
    r"\b([Th]) *[=:,;\t] *(\d*\.?\d+(?:[eE][+-]?\d+)?)(?: ?s)?(?= *(?:[,;\t] *(?!\d)|$|\w+ *=))",
    re.M,
)


def read_delimited(text: str, name: str, wanted: Collection[str] = ()) -> Contents:
    """The named columns under a header, or else the block of numbers.

    The header is the line that names an axis or one of the `wanted` columns.
    """
    lines = lines_of(text)
    record, lines = _take_record(lines, name)
    delimiter = find_delimiter(lines)
    header = _find_header(lines, delimiter, wanted)
    rows = [Row(line.number, split(line.text, delimiter)) for line in lines if not line.comment]
    if header is None:
        start = next((row.line for row in rows if _has_numbers(row.cells)), None)
        body = [row for row in rows if start is not None and row.line >= start]
    else:
        _refuse_data_above(header, rows, name)
        body = [row for row in rows if row.line > header.line and row.cells != header.cells]
    used = {row.line for row in body} | {header.line if header else 0}
    if header and body and is_units_row(body[0].cells):
        units = map(unit_of, body.pop(0).cells)
        named = zip_longest(header.cells, units, fillvalue="")
        header = Row(header.line, [f"{cell} ({unit})" if unit else cell for cell, unit in named])
    if not body:
        raise InputError(f"{name} holds no rows of numbers")

    contents = Contents(record=record, notes=_skipped([n for n, _, _ in lines if n not in used]))
    titles = "\n".join(line.text for line in lines if line.number not in used)
    contents.stated = {key: float(number) for key, number in _STATED.findall(titles)}
    if header is None and is_pandas_header(body[0].cells):
        contents.doubt = (
            f"line {body[0].line}, {shown(delimiter.join(body[0].cells))}, is read as numbers but "
            "may be pandas' header; if so, name the columns or save with header=False, index=False"
        )
    body = with_decimal_points(body, delimiter, name)
    table = _rectangle(body, header, delimiter, name)
    numbers = np.array([row.line for row in body])
    if header is None:
        contents.block = Field(name, table, np.broadcast_to(numbers[:, None], table.shape))
    else:
        contents.fields = [Field(cell, table[:, k], numbers) for k, cell in enumerate(header.cells)]
    return contents


def _take_record(lines: list[Line], name: str) -> tuple[dict[str, object] | None, list[Line]]:
    """Split off the `# key: value` comments that open a table of ours."""
    entries = {
        line: match
        for line in lines[:100]
        if line.comment and (match := _RECORD_ENTRY.fullmatch(line.text))
    }
    record: dict[str, object] = {match[1]: match[2] for match in entries.values()}
    if record.get("kind") != KIND:
        return None, lines
    check_format(record, name)
    return record, [line for line in lines if line not in entries]


def _has_numbers(cells: Sequence[str]) -> bool:
    numbers = sum(map(looks_numeric, cells))
    return numbers > 0 and (2 * numbers > len(cells) or looks_numeric(cells[0]))


def _find_header(lines: Sequence[Line], delimiter: str, wanted: Collection[str]) -> Row | None:
    """Of the lines above the data that name an axis, the last with the most known names."""
    best, most = None, 0
    for line in lines[:200]:
        if best and not line.comment and sum(map(looks_numeric, split(line.text, delimiter))) > 1:
            break
        # numpy.savetxt writes the header as typed, whatever the delimiter of the rows.
        splits = (split(line.text, mark) for mark in (delimiter, ",", ";", "\t", SPACE))
        cells = next((cells for cells in splits if len(cells) > 1), split(line.text, delimiter))
        roles = [found.role for cell in cells if (found := meaning(cell))]
        asked = sum(cell.lower() in wanted for cell in cells)
        known = len(roles) + asked
        names_axis = asked or any(role in AXES for role in roles)
        if names_axis and known >= most and not any(map(looks_numeric, cells)):
            best, most = Row(line.number, cells), known
    return best


def _refuse_data_above(header: Row, rows: Sequence[Row], name: str) -> None:
    for row in rows:
        if row.line > header.line:
            return
        if len(row.cells) == len(header.cells) and all(map(looks_numeric, row.cells)):
            raise InputError(
                f"{name}, line {row.line}: a row of numbers stands above the header on line "
                f"{header.line}; move it below, or make it a comment with #"
            )


def _rectangle(body: Sequence[Row], header: Row | None, delimiter: str, name: str) -> np.ndarray:
    model = header or body[0]
    width = len(model.cells)
    for row in body:
        # With a delimiter, the empty cells at the end of a row may be left out.
        short = len(row.cells) < width and (delimiter == SPACE or header is None)
        if short or len(row.cells) > width:
            hint = (
                "; with decimal commas, separate the columns by semicolons"
                if delimiter == "," and not short and "." not in "".join(row.cells)
                else ""
            )
            raise InputError(
                f"{name}, line {row.line}: {shown(delimiter.join(row.cells))} has "
                f"{len(row.cells)} cells, but line {model.line} has {width}{hint}"
            )
    return np.array([row.cells + [""] * (width - len(row.cells)) for row in body], dtype=object)


def _skipped(numbers: Sequence[int]) -> list[str]:
    if not numbers:
        return []
    listed = ", ".join(map(str, numbers[:8]))
    if len(numbers) > 8:
        listed += f" and {len(numbers) - 8:,} more"
    return [
        f"skipped as title, comment or repeated header: line{'s' * (len(numbers) > 1)} {listed}"
    ]
