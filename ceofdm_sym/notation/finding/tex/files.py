r"""Opening what a document `\input`s, and nothing outside its folder."""

from __future__ import annotations

import os
from pathlib import Path

from ceofdm_sym.errors import InputError
from ceofdm_sym.notation.finding.passages import Sheet, Sheets
from ceofdm_sym.textfile import read_text_file

MAX_BYTES = 8 * 2**20
_MOST_FILES = 500


def open_sheet(sheets: Sheets, path: Path, included_by: Sheet | None = None) -> Sheet:
    text = read_text_file(path, max_bytes=MAX_BYTES)
    return sheets.add(text, os.fspath(path), None, real(path), included_by)


def real(path: Path) -> Path:
    return Path(os.path.realpath(path))


class Folder:
    """That of the document. The preamble, which the user named, may lie anywhere."""

    def __init__(self, sheets: Sheets, document: Path, preamble: Path | None) -> None:
        self._sheets, self._document, self._preamble = sheets, document, preamble

    def include(self, name: str, suffix: str, at: int) -> Sheet | None:
        """None if there is no such file. Raises `InputError` for one that must not be read."""
        parent = self._sheets.holding(at)
        chain = [parent]
        while chain[-1].included_by:
            chain.append(chain[-1].included_by)
        preamble = self._preamble and real(self._preamble)
        top = self._preamble if self._preamble and chain[-1].path == preamble else self._document
        place = f"{parent.source.name}:{parent.line(at)}"
        # TeX looks beside the main file, and the packages for subfiles beside the including one.
        for folder in (top.parent, Path(parent.source.name).parent):
            for path in (folder / (name + suffix), folder / name):
                if real(path) == preamble and top != self._preamble:
                    return self._sheets.add("", name)
                if not real(path).is_relative_to(real(top.parent)):
                    raise InputError(
                        f"{place}: {name!r} is outside the document's folder; "
                        "copy it there, or give it as the preamble"
                    )
                if not os.path.isfile(path):
                    continue
                if any(sheet.path == real(path) for sheet in chain):
                    raise InputError(f"{place}: {name!r} includes itself")
                if len(self._sheets) > _MOST_FILES or self._sheets.size > MAX_BYTES:
                    raise InputError(
                        f"{place}: the included files pass the limit of {_MOST_FILES:,} files "
                        f"or {MAX_BYTES:,} characters"
                    )
                return open_sheet(self._sheets, path, parent)
        return None
