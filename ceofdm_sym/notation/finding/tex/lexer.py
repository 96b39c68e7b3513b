"""Cutting a TeX file into lexemes, without its comments and its verbatim text."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ceofdm_sym.notation.finding.passages import directive
from ceofdm_sym.notation.typesetting.macros import Lexeme

PARAGRAPH = r"\par"

_VERBATIM = r"[BL]?[vV]erbatim|lstlisting|minted|comment|filecontents|alltt|pycode"
_LEXEME = re.compile(
    rf"""(?P<comment>%[^\n]*(?:\n[ \t]*(?![ \t\n]))?)
    | (?P<verbatim>
        \\begin\s*\{{(?P<name>(?:{_VERBATIM})\*?)\}}.*?(?:\\end\s*\{{(?P=name)\}}|\Z)
      | \\(?:url|href|path|lstinline)\{{[^{{}}\n]*\}}
      | \\(?:verb\*?|lstinline)(?P<mark>[^A-Za-z\s\[{{}}])[^\n]*?(?P=mark))
    | (?P<space>\s+)
    | \\[A-Za-z@]+ | \\. | \#[1-9#] | .""",
    re.VERBOSE | re.DOTALL,
)


def lexemes(text: str, at: int) -> list[Lexeme]:
    """A comment that is addressed to us stays, as one lexeme that begins with `%`."""
    found = []
    for match in _LEXEME.finditer(text):
        lexeme = match.group()
        if match.lastgroup == "comment":
            lexeme = lexeme.partition("\n")[0]
            if not directive(lexeme.lstrip("%")):
                continue
        elif match.lastgroup:
            lexeme = PARAGRAPH if match.lastgroup == "space" and lexeme.count("\n") > 1 else " "
        found.append(Lexeme("\\ " if lexeme == "\\\n" else lexeme, at + match.start()))
    return found


def joined(texts: Iterable[str]) -> str:
    """The text that is cut into these lexemes again."""
    parts = [""]
    for text in texts:
        runs_on = text[:1].isalpha() and re.fullmatch(r"\\[A-Za-z@]+", parts[-1])
        parts += [" ", text] if runs_on else [text]
    return "".join(parts)


def spelt(found: Iterable[Lexeme]) -> str:
    return joined(lexeme.text for lexeme in found).strip()
