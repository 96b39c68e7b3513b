"""Turn an .xlsx workbook into delimited text, one line for each row of its sheet."""

import csv
import io
import logging
import warnings
from itertools import zip_longest
from typing import Any

from ceofdm_sym.errors import InputError
from ceofdm_sym.printable import printable
from ceofdm_sym.tables.reading.extras import library
from ceofdm_sym.tables.reading.numerals import shown

Cells = list[tuple[Any, ...]]


def workbook_text(data: bytes, name: str) -> str:
    """The first sheet that holds anything. Formulas count by their saved results."""
    openpyxl = library("openpyxl", f"{name} is an .xlsx workbook", "save it as CSV")
    try:
        results, formulas = (_sheets(openpyxl, data, data_only) for data_only in (True, False))
    except Exception as error:  # a damaged archive fails in many ways
        raise InputError(f"{name} is damaged, or not an .xlsx workbook ({error})") from None
    filled = [title for title, rows in formulas.items() if any(map(_filled, rows))]
    if not filled:
        raise InputError(f"{name} is empty")
    if filled[1:]:
        note = f"{name}: only the first of its {len(filled)} sheets is read, {shown(filled[0])}"
        logging.getLogger(__name__).warning("note: %s", printable(note))
    rows = results[filled[0]]
    for number, pair in enumerate(zip(rows, formulas[filled[0]], strict=True), start=1):
        for result, formula in zip_longest(*pair):
            if result is None and str(formula).startswith("=") and '""' not in formula:
                raise InputError(
                    f"{name}, line {number}: the formula {shown(formula)} has no saved result; "
                    "open the file in a spreadsheet and save it again"
                )
    return _as_text(rows)


def _sheets(openpyxl: Any, data: bytes, data_only: bool) -> dict[str, Cells]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and charts that it does not know
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state too few rows
        return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in book.worksheets}


def _filled(row: tuple[Any, ...]) -> int:
    return sum(cell is not None for cell in row)


def _as_text(rows: Cells) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    numeric = [k for k, row in enumerate(rows) if any(isinstance(c, int | float) for c in row)]
    one_column = numeric and max(map(_filled, rows)) == 1
    width = max(map(len, rows))
    for k, row in enumerate(rows):
        cells = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        if any(cells):
            writer.writerow(cells + [""] * (width - len(cells)))
        else:  # a gap in a lone column is a missing number, and no spacing
            writer.writerow([""] if one_column and numeric[0] < k < numeric[-1] else [])
    return text.getvalue()
