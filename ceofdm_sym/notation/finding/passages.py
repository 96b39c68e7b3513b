"""What is found in a document that was not written for us, and where it stands."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ceofdm_sym.notation.source import Source

Kind = Literal["display", "inline", "prose", "heading", "given", "unchecked", "problem"]

_GIVEN = re.compile(r"\s*given\s*:(.*)", re.IGNORECASE | re.DOTALL)
_UNCHECKED = re.compile(r"\s*unchecked\s*(?:$|[:;,.(]|[-–—]\s)", re.IGNORECASE)


@dataclass(frozen=True)
class Passage:
    """A formula, some words, a comment addressed to us, or the `fault` of a "problem".

    The `text` of mathematics has the author's macros written out and no comments. Its first line is
    `line` of the document, and so on, which may leave some blank. `source` is as it was typed.
    """

    kind: Kind
    text: str
    source: str
    file: str
    line: int
    cell: int | None = None
    fault: str = ""


@dataclass(frozen=True)
class Sheet:
    """A file or a notebook's cell, whose first character has the place `start`."""

    source: Source
    start: int
    cell: int | None = None
    path: Path | None = None
    included_by: Sheet | None = None

    def line(self, at: int) -> int:
        return self.source.line(at - self.start)

    def passage(self, kind: Kind, text: str, start: int, end: int, fault: str = "") -> Passage:
        typed = self.source.text[start - self.start : max(start, end) - self.start]
        return Passage(kind, text, typed, self.source.name, self.line(start), self.cell, fault)


class Sheets:
    """All that has been read, numbered through, so that one integer is a place in any of it."""

    def __init__(self) -> None:
        self._sheets: list[Sheet] = []
        self.size = 0

    def add(
        self,
        text: str,
        name: str,
        cell: int | None = None,
        path: Path | None = None,
        included_by: Sheet | None = None,
    ) -> Sheet:
        self._sheets.append(Sheet(Source(text, name), self.size, cell, path, included_by))
        self.size += len(text) + 1
        return self._sheets[-1]

    def holding(self, at: int) -> Sheet:
        return self._sheets[bisect_right(self._sheets, at, key=lambda sheet: sheet.start) - 1]

    def __len__(self) -> int:
        return len(self._sheets)


def directive(comment: str) -> tuple[Kind, int] | None:
    """Whether a comment is addressed to us, and where in it the author's statement begins."""
    if given := _GIVEN.match(comment):
        return "given", given.start(1)
    return ("unchecked", len(comment)) if _UNCHECKED.match(comment) else None
