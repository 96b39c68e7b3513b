"""From offsets in a text to lines, columns and excerpts."""

from __future__ import annotations

import re
from bisect import bisect_right

from ceofdm_sym.notation.errors import NotationError, Refusal

_REACH = 45  # characters shown on each side of a fault in a long line


class Source:
    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self._starts = [0, *(match.end() for match in re.finditer("\n", text)), len(text) + 1]

    def line(self, at: int) -> int:
        return bisect_right(self._starts, min(at, len(self.text)))

    def start(self, line: int) -> int:
        """The offset at which a line begins, or the end of the text."""
        return min(self._starts[min(line, len(self._starts)) - 1], len(self.text))

    def error(self, refusal: Refusal) -> NotationError:
        at, line = refusal.at, self.line(refusal.at)
        start, end = self._starts[line - 1], self._starts[line] - 1
        first = max(start, min(at - _REACH, end - 2 * _REACH))
        last = min(end, first + 2 * _REACH)
        before = "…" * (first > start) + self.text[first:at]
        excerpt = (before + self.text[at:last] + "…" * (last < end)).replace("\t", " ").rstrip()
        return NotationError(
            refusal.message, self.name, line, at - start + 1, excerpt, len(before), refusal.hint
        )
