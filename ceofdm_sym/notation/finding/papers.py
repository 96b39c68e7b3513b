"""The passages of a paper or lecture, in whichever format it is written."""

from __future__ import annotations

import os
from pathlib import Path

from ceofdm_sym.errors import InputError
from ceofdm_sym.notation.finding.notes import of_markdown, of_notebook
from ceofdm_sym.notation.finding.passages import Passage, Sheets
from ceofdm_sym.notation.finding.rst import of_rst
from ceofdm_sym.notation.finding.tex.files import Folder, open_sheet
from ceofdm_sym.notation.finding.tex.scanner import Scanner
from ceofdm_sym.textfile import read_text_file

_FINDERS = {
    ".tex": lambda sheet, scanner: scanner.document(sheet),
    ".md": of_markdown,
    ".markdown": of_markdown,
    ".qmd": of_markdown,
    ".rmd": of_markdown,
    ".rst": of_rst,
}
SUFFIXES = (*_FINDERS, ".ipynb")


def find(
    path: str | os.PathLike[str], preamble: str | os.PathLike[str] | None = None
) -> list[Passage]:
    """In the order of the document. Of the preamble, only commands and `given` comments count.

    Raises `InputError` if either cannot be opened, includes itself, or includes a file that lies
    outside its folder.
    """
    document, macros = Path(path), None if preamble is None else Path(preamble)
    suffix, name = document.suffix.lower(), os.fspath(document)
    if suffix not in SUFFIXES and not document.is_dir():
        raise InputError(f"cannot review {name!r}: the formats are {', '.join(SUFFIXES)}")
    sheets = Sheets()
    scanner = Scanner(sheets, Folder(sheets, document, macros))
    found = []
    if macros:
        found += [p for p in scanner.preamble(open_sheet(sheets, macros)) if p.kind == "given"]
    if suffix == ".ipynb":
        return [*found, *of_notebook(read_text_file(document), name, sheets, scanner)]
    sheet = open_sheet(sheets, document)
    return [*found, *_FINDERS[suffix](sheet, scanner)]
