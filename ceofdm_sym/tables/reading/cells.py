"""Split delimited text into cells, and settle its decimal mark."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.reading.numerals import looks_numeric, shown

SPACE = " "
# A spreadsheet's error value, such as #N/A or #DIV/0!, is data and not a comment.
_COMMENT = re.compile(r"""["']?\s*(?:#(?!N/A|NV\b|[A-Z/0]+[!?]|##+[,;\t]\s*[-+\d#])|%|//)+\s*""")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) +([+-]) +(?=[\d.,]+(?:[eE][+-]?\d+)?[ij]\b)")
_WORD = re.compile(r'"[^"]*"|\S+(?:\s+[(\[][^\d()\[\]]+[)\]])?')
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b"))


class Line(NamedTuple):
    number: int
    text: str
    comment: bool


class Row(NamedTuple):
    line: int
    cells: list[str]


def lines_of(text: str) -> list[Line]:
    """The lines that hold anything but blanks and delimiters; comments lose their mark."""
    lines = []
    for number, line in enumerate(text.translate(_INVISIBLE).split("\n"), start=1):
        mark = _COMMENT.match(line.lstrip())
        content = line.lstrip()[mark.end() :] if mark else line
        if re.search(r'[^\s,;|"]', content) and not _DECLARED_DELIMITER.match(content):
            lines.append(Line(number, content, mark is not None))
    return lines


def find_delimiter(lines: Sequence[Line]) -> str:
    """The delimiter of the rows of numbers. Titles and comments have no say."""
    body = [
        re.sub(r'"[^"]*"', "0", line.text).strip().rstrip(",;")
        for line in lines[-200:]
        if not line.comment and re.search(r"\d", line.text)
    ]
    body = [text for text in body if not re.search(r"[^\W\d_]{4}", text)] or body

    def common(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, text)) for text in body) > len(body)

    if common(";"):
        return ";"
    if common(r"(?<![,\s]) *\t(?!\s*,)"):
        return "\t"
    if common(r"\|"):
        return "|"
    if common(",") and not common(
        r",\d+(?:[eE][+-]?\d+)?\s+[-+−]?\d+(?:,\d|\s|$)|^\S*\d\s+\S*\d,\d"
    ):
        return ","
    if common(r"\S\s+\S"):
        return SPACE
    # One column: any delimiter is left over from a spreadsheet's empty columns.
    return ";" if any(line.text.rstrip().endswith(";") for line in lines) else ","


def split(text: str, delimiter: str) -> list[str]:
    """The cells of one line, trimmed, without the empty ones at its end.

    Lines are split one by one, so that a stray quote cannot swallow the rows below it.
    """
    if delimiter == SPACE:
        cells = [word.strip('"') for word in _WORD.findall(_SPACED_COMPLEX.sub(r"\1", text))]
    elif '"' in text and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = text.split(delimiter)
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def with_decimal_points(rows: Sequence[Row], delimiter: str, name: str) -> list[Row]:
    """The rows with decimal commas turned into points; a comma that may be either is refused."""

    def numbers_with(mark: str) -> Iterable[tuple[int, str]]:
        for row in rows:
            for cell in row.cells:
                if mark in cell and looks_numeric(cell):
                    yield row.line, cell

    commas = list(numbers_with(","))
    if not commas:
        return list(rows)
    line, cell = commas[0]
    for other_line, other in numbers_with("."):
        raise InputError(
            f"{name}, line {line}: {shown(cell)} has a comma but {shown(other)} on line "
            f"{other_line} has a point; use one decimal mark, and no thousands separator"
        )
    if delimiter != ";" and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        raise InputError(
            f"{name}, line {line}: the comma in {shown(cell)} may mark decimals or thousands; "
            "write decimal points, and no thousands separator"
        )
    return [
        Row(line, [cell.replace(",", ".") if looks_numeric(cell) else cell for cell in cells])
        for line, cells in rows
    ]
