"""How the reader refuses a formula."""

from __future__ import annotations

from typing import NamedTuple

from ceofdm_sym.errors import InputError
from ceofdm_sym.printable import printable


class NotationError(InputError):
    """A place in a derivation file that cannot be read, and how to mend it.

    `line` and `column` count from 1. `excerpt` is that line, cut short if it is long, and `caret`
    is the number of its characters before the place.
    """

    def __init__(
        self,
        message: str,
        file: str,
        line: int,
        column: int,
        excerpt: str = "",
        caret: int = 0,
        hint: str = "",
    ) -> None:
        super().__init__(message, file, line, column, excerpt, caret, hint)
        self.message, self.file, self.line, self.column = message, file, line, column
        self.excerpt, self.caret, self.hint = excerpt, caret, hint

    def __str__(self) -> str:
        lines = [f"{self.file}:{self.line}:{self.column}: {self.message}"]
        if self.excerpt:
            indent = " " * len(printable(self.excerpt[: self.caret]))
            lines += [f"    {self.excerpt}", f"    {indent}^"]
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return printable("\n".join(lines))


class Usage(NamedTuple):
    """How an undeclared name is used, and the `given` line that fits that, if one does."""

    name: str = ""
    declaration: str = ""
    called: bool = False
    indices: int = 0
    operator: bool = False


class Refusal(Exception):
    """A fault at an offset in the text. `Source.error` makes a `NotationError` of it.

    `use` is set if a name has no meaning in the way that it is used.
    """

    def __init__(self, at: int, message: str, hint: str = "", use: Usage | None = None) -> None:
        super().__init__(message)
        self.at, self.message, self.hint, self.use = at, message, hint, use


class Undeclared(Refusal):
    """A name with no meaning. Some forms, such as `|c_l| = 1`, then take it for their variable."""

    use: Usage

    def __init__(
        self, at: int, name: str, message: str, hint: str, use: Usage | None = None
    ) -> None:
        super().__init__(at, message, hint, use or Usage(name))
        self.name = name
