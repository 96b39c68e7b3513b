"""LaTeX as a list of commands and characters, for work that must not depend on knowing them."""

from __future__ import annotations

import re
from collections.abc import Callable

_LEXEME = re.compile(
    r"\\(?:begin|end)\s*\{[A-Za-z*]+\}|\\[A-Za-z]+|\\.|:=|=:|<=|>=|\s+|.", re.DOTALL
)
TEXT_COMMAND = r"\\(?:text(?:rm|it|bf|sf|tt|normal|up)?|mathrm|mbox|hbox|operatorname\*?)"
SPACE = r"(?:\s|~|\\[,;:! ])"


def lexemes(text: str) -> list[str]:
    return _LEXEME.findall(text)


def argument(text: str, at: int) -> tuple[str, int]:
    """The argument of a command that ends at `at`, without its braces, and where it ends."""
    depth, start = 0, at
    for found in _LEXEME.finditer(text, at):
        if depth == 0 and found[0].isspace():
            continue
        if depth == 0 and found[0] != "{":
            return found[0], found.end()
        start = found.end() if depth == 0 else start
        depth += (found[0] == "{") - (found[0] == "}")
        if depth == 0:
            return text[start : found.start()], found.end()
    return text[start:], len(text)


def rewritten(text: str, command: str, count: int, write: Callable[..., str]) -> str:
    """The text with `write(*arguments)` for each use of a command, given as a pattern."""
    for found in reversed(list(re.finditer(rf"(?:{command})(?![A-Za-z])\*?", text))):
        arguments, end = [], found.end()
        for _ in range(count):
            content, end = argument(text, end)
            arguments.append(content)
        text = text[: found.start()] + write(*arguments) + text[end:]
    return text
