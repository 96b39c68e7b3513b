"""Split delimited text into cells, and settle its decimal mark."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.reading.numerals import looks_numeric, shown

SPACE = " "
# A spreadsheet's error value, such as #N/A or #DIV/0!, is data and not a comment.
_COMMENT = re.compile(
    r"""["']?\s*(?:#(?!N/A|NV\b|[A-Z/0]+[!?]|##+[,;\t]\s*[-+\d#])|%|//|```)+\s*"""
)
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) +([+-]) +(?=[\d.,]+(?:[eE][+-]?\d+)?[ij]\b)")
_WORD = re.compile(r'"[^"]*"|\S+(?:\s+[(\[][^\d()\[\]]+[)\]])?')
_MAY_BE_THOUSANDS = re.compile(r"[+−-]?[1-9]\d{0,2}[,.]\d{3}")
_GROUPED = re.compile(r"[+−-]?[1-9]\d{0,2}([,.])\d{3}(?:\1\d{3})*(?!\1)[,.]\d+")
# Invisible marks are dropped, and the full-width forms of East Asian keyboards become ASCII.
_PLAIN = {0xFEFF: None, 0x200B: None} | {code + 0xFEE0: code for code in range(0x21, 0x7F)}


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
    for number, line in enumerate(text.translate(_PLAIN).split("\n"), start=1):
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


def is_pandas_header(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, …, as pandas names columns; its index has no name."""
    labels = list(cells[1:] if cells and not cells[0] else cells)
    return bool(labels) and labels == [str(k) for k in range(len(labels))]


def with_decimal_points(rows: Sequence[Row], delimiter: str, name: str) -> list[Row]:
    """The rows with decimal commas turned into points; a mark that may be either is refused."""
    if not any("," in cell for row in rows for cell in row.cells):
        return list(rows)
    numbers = [(row.line, cell) for row in rows for cell in row.cells if _is_number(cell)]
    commas = [(line, cell) for line, cell in numbers if "," in cell]
    points = [(line, cell) for line, cell in numbers if "." in cell]
    doubtful = [(line, cell) for line, cell in numbers if _MAY_BE_THOUSANDS.fullmatch(cell)]
    # Semicolons go with decimal commas, and so does any comma that cannot mark thousands.
    settled = not points and (delimiter == ";" or len(commas) > len(doubtful))
    if commas and doubtful and not settled:
        line, cell = doubtful[0]
        raise InputError(
            f"{name}, line {line}: the mark in {shown(cell)} may be for decimals or thousands; "
            "write decimal points throughout, and no thousands separator"
        )
    return [Row(line, [_with_point(cell) for cell in cells]) for line, cells in rows]


def _is_number(cell: str) -> bool:
    return looks_numeric(cell) or _GROUPED.fullmatch(cell) is not None


def _with_point(cell: str) -> str:
    if grouped := _GROUPED.fullmatch(cell):
        cell = cell.replace(grouped[1], "")
    return cell.replace(",", ".") if "," in cell and looks_numeric(cell) else cell
