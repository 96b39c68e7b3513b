"""Read a row or a column of exact numbers: the codes or phases of a waveform."""

import logging
import os
import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.inputs import exact_real
from ceofdm_sym.printable import printable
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
from ceofdm_sym.tables.reading.fields import Contents
from ceofdm_sym.tables.reading.files import FilePath, load
from ceofdm_sym.tables.reading.names import is_units_row
from ceofdm_sym.tables.reading.numerals import looks_numeric, parts, shown
from ceofdm_sym.tables.reading.titles import is_named, is_title

_ASSIGNMENT = re.compile(r"^\s*(?:[^\W\d][\w ()]*[=:]\s*)?(?:(?:np\.)?array\()?\[|\]\)?[\s;']*$")
_DEGREES = re.compile(r"(?i)°|(?<![a-z])deg(?:rees?)?\b")
_RADIANS = re.compile(r"(?i)(?<![a-z])rad(?:ians?)?\b")
_INDEX = re.compile(r"(?i)tones?|(?:sub)?carriers?|index|idx|no\.?|number|ell|[iklnℓ#]")
_MOST_NOTES = 8
_COMMA_PAIR = re.compile(r"([+−-]?\d+),\d+(?:[eE][+-]?\d+)?")


def read_number_list(path: FilePath, *, kind: str = "phases", degrees: bool = False) -> list[str]:
    """The numbers of a row or a column, each as exact text such as `0.7` or `pi/3`.

    `kind` is "phases" or "codes". It picks the column where a file has several, and codes, being
    whole, have no decimal commas. `degrees` converts nothing: a file that states the other unit is
    refused. So is a file that can be read in two ways, with its line. Titles and comments that
    are passed over are logged as warnings, which reach standard error.
    """
    name, loaded = os.fspath(path), load(path)
    if isinstance(loaded, str):
        entries, label = _from_text(loaded, name, kind)
    else:
        entries, label = _from_fields(loaded, name, kind)
    if not entries:
        raise InputError(f"{name} holds no {kind}")
    if kind == "phases":
        _check_unit(label, name, degrees)
    return [_number(cell, f"{name}, {place}", degrees) for place, cell in entries]


def _check_unit(text: str, place: str, degrees: bool) -> None:
    says_degrees, says_radians = _DEGREES.search(text), _RADIANS.search(text)
    if says_degrees and not says_radians and not degrees:
        raise InputError(f"{place}: {shown(text)} is in degrees; add --degrees")
    if says_radians and not says_degrees and degrees:
        raise InputError(f"{place}: {shown(text)} is in radians; leave out --degrees")


def _number(cell: str, place: str, degrees: bool) -> str:
    _check_unit(cell, place, degrees)
    bare = _RADIANS.sub("", _DEGREES.sub("", cell)).strip()
    if (number := parts(bare)) is not None:
        real, imaginary = number
        if imaginary is not None and Decimal(imaginary) != 0:
            raise InputError(f"{place}: {shown(cell)} is not a real number")
        if not Decimal(real).is_finite():
            raise InputError(f"{place}: {shown(cell)} is not a finite number")
        return real
    # A slash between plain numbers is a fraction, but two of them, or dashes, make a date.
    if not bare:
        raise InputError(f"{place}: a cell is empty")
    if re.fullmatch(r"\d+([-/.])\d+\1\d+|\d+-\d+|\([\d.]+\)", bare):
        raise InputError(f"{place}: {shown(cell)} is not a number")
    try:
        exact_real(bare, "a number")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return bare


def _from_fields(contents: Contents, name: str, kind: str) -> tuple[list[tuple[str, str]], str]:
    fields = [contents.block] if contents.block else contents.fields
    named = [field for field in fields if is_named(field.name, kind)] or fields
    if len(named) != 1:
        listed = ", ".join(shown(field.name) for field in named[:8]) or "nothing"
        raise InputError(f"{name} holds {listed}; exactly one must be called {kind!r}")
    data = np.squeeze(named[0].data)
    if data.ndim > 1:
        raise InputError(f"{name}: the {kind} must be one row or one column, not {data.shape}")
    # A float means its exact binary value.
    texts = [str(Decimal(x) if isinstance(x, float) else x) for x in data.ravel().tolist()]
    entries = [(f"entry {k}", text) for k, text in enumerate(texts, start=1)]
    return entries, "" if contents.block else named[0].name


def _header_index(lines: Sequence[Line], kind: str) -> int:
    """Where a header names the list, if no number comes first; all above it is title. Else 0."""
    for index, (_, text, comment) in enumerate(lines):
        if not comment and not re.search(r"[^\W\d_]{3}|[φϕ]", text.replace("sqrt", "")):
            break
        if not comment and is_named(text, kind) and not re.search(r"\d", text):
            return index
    return 0


def _is_units(text: str, under_title: bool = True) -> bool:
    """Dashes alone are units only under a header; elsewhere they are a missing entry."""
    has_word = re.search(r"[^\W_]|°", text) is not None
    return (has_word or under_title) and is_units_row(re.split(r"[,;\s]+", text.replace('"', "")))


def _first_data_line(lines: Sequence[Line], kind: str) -> int:
    under_header, header = False, _header_index(lines, kind)
    for index, (_, text, comment) in enumerate(lines):
        if comment or index < header:
            continue
        if not (_is_units(text, index > 0) or (is_title(text) and not under_header)):
            return index
        # Under a bare "phase" or "codes", words are a mistyped entry and no further title.
        under_header |= re.fullmatch(rf'(?i)"?{kind}?"?', text.strip()) is not None
    return len(lines)


def _labelled_row(line: Line, more: bool, name: str, kind: str) -> tuple[Line, Line] | None:
    """The label and the numbers of a line such as "phases, 0.7, -1.1"; `more` if rows follow."""
    match = re.match(r'([^\d,;\t=:]+?)"?([\s,;=:]+)("?[+−-]?[\d.].*)', line.text)
    if line.comment or not match or re.search(r"[^\W\d_]{4}|(?i:psk)", match[3]):
        return None
    label, gap, numbers = match.groups()
    if not more:
        return line._replace(text=label), line._replace(text=numbers)
    numbered_title = " " in label.strip() and gap == " " and numbers.strip(" ,;\t").isdigit()
    if is_named(label, kind) and not numbered_title:  # "Codes of run 3" is a title
        raise InputError(
            f"{name}, line {line.number}: {shown(line.text)} may be a title, or hold the first of "
            f"the {kind}; start a title with #, or take the words away"
        )
    return None


def _note_doubts(skipped: Sequence[Line], body: Sequence[Line], name: str, kind: str) -> None:
    """Say which lines were passed over, but for a plain header."""
    notes = [
        f"line {line.number}: skipped {shown(line.text)} as a title or comment"
        for line in skipped
        if re.search(r"\d", line.text)
        or not (is_named(line.text, kind) or _is_units(line.text, False))
    ]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"and {len(notes) - _MOST_NOTES:,} more lines"]
    texts = [line.text.strip() for line in body]
    if not skipped and texts[1:] and texts[0] == "0" and all("." in text for text in texts[1:]):
        notes.append(f"line {body[0].number}: '0' is read as an entry, not as pandas' header")
    for note in notes:
        logging.getLogger(__name__).warning("note: %s", printable(f"{name}, {note}"))


def _from_text(text: str, name: str, kind: str) -> tuple[list[tuple[str, str]], str]:
    if empty := re.search(r'^""$', text, re.MULTILINE):  # how pandas writes NaN in one column
        number = text.count("\n", 0, empty.start()) + 1
        raise InputError(f"{name}, line {number}: a cell is empty")
    lines = [
        line._replace(text=_ASSIGNMENT.sub("", re.sub(r"\s+[#%] .*", "", line.text)))
        for line in lines_of(text)
    ]
    lines = [line for line in lines if line.text.strip()]
    start = _first_data_line(lines, kind)
    titles, body = lines[:start], [line for line in lines[start:] if not line.comment]
    if titles and (labelled := _labelled_row(titles[-1], bool(body), name, kind)):
        titles[-1], body = labelled[0], [labelled[1]]
    _note_doubts(titles + [line for line in lines[start:] if line.comment], body, name, kind)
    if not body:
        return [], ""

    units = titles[-1].text if len(titles) > 1 and _is_units(titles[-1].text) else ""
    label = titles[-1 - bool(units)].text if titles else ""
    delimiter = _delimiter(body, label, name, kind)
    rows = [Row(line.number, split(line.text, delimiter)) for line in body]
    rows = _without_pandas_labels(rows)
    if kind == "phases":
        rows = with_decimal_points(rows, delimiter, name)
    header = split(label, delimiter)
    if (column := _named_column(header, rows, body, delimiter, kind)) is not None:
        cells = [(f"line {line}", "".join(cells[column : column + 1])) for line, cells in rows]
        if not any(cell for _, cell in cells):
            raise InputError(f"{name}: the column {shown(header[column])} is empty")
        return cells, " ".join([header[column], *split(units, delimiter)[column : column + 1]])

    # Empty columns to the left are a margin only if a second line has them too.
    indented = [row.cells for row in rows] + [header] * (len(rows) == 1)
    margin = min(next((k for k, cell in enumerate(cells) if cell), 0) for cells in indented)
    wide = next((row for row in rows if len(row.cells) > margin + 1), None)
    if wide and len(rows) > 1:
        raise InputError(
            f"{name}, line {wide.line}: {len(wide.cells) - margin} cells, in a file of {len(rows)} "
            f"rows; give one row, one column, or a header that calls one column {kind!r}"
        )
    entries = [(f"line {row.line}", cell) for row in rows for cell in row.cells[margin:]]
    # One letter, such as k, may well stand for the codes.
    heading = "".join(header)
    if len(heading) > 1 and _INDEX.fullmatch(heading) and _counts([cell for _, cell in entries]):
        raise InputError(f"{name}: {shown(heading)} only numbers the tones; the {kind} are missing")
    return entries, " ".join(line.text for line in titles)


def _counts(cells: list[str]) -> bool:
    """Whether the cells count up from 0 or from 1."""
    return any(cells == [str(first + k) for k in range(len(cells))] for first in (0, 1))


def _without_pandas_labels(rows: list[Row]) -> list[Row]:
    """Without pandas' header and index, where they cannot be part of a row or a column."""
    (_, first), *others = rows
    if not others or len(first) < 2 or not is_pandas_header(first):
        return rows
    if first[0]:
        return others if len(others) == 1 and len(others[0].cells) == len(first) else rows
    if [row.cells[0] for row in others] != [str(k) for k in range(len(others))]:
        return rows
    return [Row(line, (cells + [""] * (len(first) - len(cells)))[1:]) for line, cells in others]


def _named_column(
    header: list[str], rows: Sequence[Row], body: Sequence[Line], delimiter: str, kind: str
) -> int | None:
    """The one column of a table that the header gives to the list. Rows may end early."""
    columns = [k for k, cell in enumerate(header) if is_named(cell, kind)]
    if len(header) < 2 or len(columns) != 1 or any(len(row.cells) > len(header) for row in rows):
        return None
    if all(len(row.cells) == len(header) for row in rows) or _INDEX.fullmatch(header[0]):
        return columns[0]
    # Else the words may be a title, such as "Run A, phases", over one column or one row.
    has_cells = delimiter != SPACE and any(delimiter in line.text for line in body)
    return columns[0] if has_cells and len(rows) > 1 else None


def _delimiter(body: Sequence[Line], label: str, name: str, kind: str) -> str:
    """The delimiter, once it is settled whether `0,7` is one number or two."""
    texts = [line.text.strip().rstrip(";,") for line in body]
    if kind == "phases" and re.search(r"^[^.]*\d,\d[^.]*$", texts[0]) and ", " in texts[0]:
        raise InputError(
            f"{name}, line {body[0].number}: the commas of {shown(texts[0])} may mark decimals, "
            "or separate numbers; write decimal points"
        )
    pairs = [match for text in texts if (match := _COMMA_PAIR.fullmatch(text))]
    if kind == "phases" and pairs and all(map(looks_numeric, texts)):
        counted = len(pairs) == len(body) and _counts([match[1] for match in pairs])
        if len(body) == 1 or counted or "," in label:
            if len(body) > 1 and len(split(label, ",")) == 2 and is_named(label, kind):
                return ","
            raise InputError(
                f"{name}, line {body[0].number}: {shown(texts[0])} may be one number with a "
                "decimal comma, or two numbers; write decimal points"
            )
        return "\t"
    # Rows whose cells are empty show no delimiter, but their header does.
    for mark in (";", "\t", ",", SPACE):
        header = split(label, mark)
        shown_too = mark != SPACE and all(mark in line.text for line in body)
        indexed = (
            header and _INDEX.fullmatch(header[0]) and not re.search(r"[,;\t]", "".join(texts))
        )
        if any(is_named(cell, kind) for cell in header[1:]) and (shown_too or indexed):
            return mark
    delimiter = find_delimiter(body)
    # One formula on each line, such as "2 * pi / 3", is a column.
    if delimiter == SPACE and any(re.search(r"[*/+-]\s|\s[*/]|\d\s+(rad|deg|°)", t) for t in texts):
        return "\t"
    return delimiter
