"""Read a row or a column of exact numbers: the codes or phases of a waveform."""

import os
import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.inputs import exact_real
from ceofdm_sym.tables.reading.cells import (
    SPACE,
    Line,
    Row,
    find_delimiter,
    lines_of,
    split,
    with_decimal_points,
)
from ceofdm_sym.tables.reading.fields import Contents
from ceofdm_sym.tables.reading.files import FilePath, load
from ceofdm_sym.tables.reading.names import is_units_row
from ceofdm_sym.tables.reading.numerals import looks_numeric, parts, shown

_NOT_WORDS = re.compile(r"(?i)\b(?:pi|sqrt|exp|log|sin|cos|nan|inf|null|none|n/?a)\b|π")
_ASSIGNMENT = re.compile(r"^\s*(?:[^\W\d][\w ()]*[=:]\s*)?(?:(?:np\.)?array\()?\[|\]\)?[\s;']*$")
_DEGREES = re.compile(r"(?i)°|(?<![a-z])deg(?:rees?)?\b")
_RADIANS = re.compile(r"(?i)(?<![a-z])rad(?:ians?)?\b")
_COMMA_PAIR = re.compile(r"([+−-]?\d+),\d+(?:[eE][+-]?\d+)?")


def read_number_list(path: FilePath, *, kind: str = "phases", degrees: bool = False) -> list[str]:
    """The numbers of a row or a column, each as exact text such as `0.7` or `pi/3`.

    `kind` is "phases" or "codes". It picks the column where a file has several, and codes, being
    whole, have no decimal commas. `degrees` converts nothing: a file that states the other unit is
    refused. So is a file that can be read in two ways, with its line.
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


def _is_named(label: str, kind: str) -> bool:
    words = "phase|phi|φ|ϕ" if kind == "phases" else "code|symbol"
    return re.search(words, label, re.IGNORECASE) is not None


def _from_fields(contents: Contents, name: str, kind: str) -> tuple[list[tuple[str, str]], str]:
    fields = [contents.block] if contents.block else contents.fields
    named = [field for field in fields if _is_named(field.name, kind)] or fields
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


def _is_title(text: str) -> bool:
    """Whether a line is words. A mistyped number is not, so it is refused rather than skipped."""
    first = re.split(r"[,;\t]", text.strip(' \t,;"'))[0]
    if re.fullmatch(r"#.*|[^\W\d_]+\s+[+−-]?\d*\.\d+", first):  # "#REF!", or "about 0.7"
        return False
    first = _NOT_WORDS.sub("0", first)
    if not re.search(r"\d", first):
        return re.search(r"[^\W\d_]", first) is not None
    first = _RADIANS.sub("", _DEGREES.sub("", first))
    worded = re.search(r"[^\W\d_]{3}|^[^\W\d_]+\s*[=:]", first) is not None
    return worded and not re.match(r"[+-]?\d*\.\d", first)


def _first_data_line(lines: Sequence[Line], kind: str) -> int:
    under_header = False
    for index, (_, text, comment) in enumerate(lines):
        if comment:
            continue
        if not (is_units_row([text]) or (_is_title(text) and not under_header)):
            return index
        # Under a bare "phase" or "codes", words are a mistyped entry and no further title.
        under_header |= re.fullmatch(rf'(?i)"?{kind}?"?', text.strip()) is not None
    return len(lines)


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
    # A label before the numbers, on their line: "phases, 0.7, -1.1".
    if titles and not titles[-1].comment:
        labelled = re.match(r'([^\d,;\t=:]+?)"?[\s,;=:]+("?[+−-]?[\d.].*)', titles[-1].text)
        if labelled and (not body or _is_named(labelled[1], kind)) and not _is_title(labelled[2]):
            line = titles.pop()
            titles.append(line._replace(text=labelled[1]))
            body.insert(0, line._replace(text=labelled[2]))
    if not body:
        return [], ""

    label = titles[-1].text if titles else ""
    delimiter = _delimiter(body, label, name, kind)
    rows = [Row(line.number, split(line.text, delimiter)) for line in body]
    if kind == "phases":
        rows = with_decimal_points(rows, delimiter, name)
    header = split(label, delimiter)
    columns = [k for k, cell in enumerate(header) if _is_named(cell, kind)]
    if len(header) > 1 and len(columns) == 1 and all(len(r.cells) == len(header) for r in rows):
        return [(f"line {row.line}", row.cells[columns[0]]) for row in rows], header[columns[0]]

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
    return entries, " ".join(line.text for line in titles)


def _delimiter(body: Sequence[Line], label: str, name: str, kind: str) -> str:
    """The delimiter, once it is settled whether `0,7` is one number or two."""
    texts = [line.text.strip().rstrip(";") for line in body]
    pairs = [match for text in texts if (match := _COMMA_PAIR.fullmatch(text))]
    if kind == "phases" and pairs and all(map(looks_numeric, texts)):
        firsts = [match[1] for match in pairs]
        counted = any(firsts == [str(k + s) for k in range(len(body))] for s in (0, 1))
        if len(body) == 1 or counted or "," in label:
            if len(body) > 1 and len(split(label, ",")) == 2 and _is_named(label, kind):
                return ","
            raise InputError(
                f"{name}, line {body[0].number}: {shown(texts[0])} may be one number with a "
                "decimal comma, or two numbers; write decimal points"
            )
        return "\t"
    delimiter = find_delimiter(body)
    # One formula on each line, such as "2 * pi / 3", is a column.
    if delimiter == SPACE and any(re.search(r"[*/+-]\s|\s[*/]|\d\s+(rad|deg|°)", t) for t in texts):
        return "\t"
    return delimiter
