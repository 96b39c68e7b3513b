"""The passages of reStructuredText.

docutils refuses Sphinx's directives, and with them what they hold, and keeps no true line for a
formula in the text. Indentation alone tells where a block ends, so none of it is needed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ceofdm_sym.notation.finding.notes import blanked, running_text
from ceofdm_sym.notation.finding.passages import Passage, Sheet
from ceofdm_sym.notation.finding.tex.scanner import Scanner

_DEEPER = r"(?:\n(?:[ \t]*\n)*(?P={0})[ \t]+\S[^\n]*)*"
_BLOCK = re.compile(
    rf"""^(?P<indent>[ \t]*(?:[-*+][ ]|\d+\.[ ])?)\.\.[ ]+math[ ]?::(?P<math>[^\n]*
        (?:\n(?:[ \t]*\n)*[ \t]+\S[^\n]*)*)
    | ^(?P<a>[ \t]*)\.\.[ ]+(?:code|code-block|sourcecode|raw|plot|ipython|doctest|tikz)::[^\n]*
        {_DEEPER.format("a")}
    | ^(?P<b>[ \t]*)\.\.(?![ ]+[\w:-]+[ ]?::)(?=\s)(?P<comment>[^\n]*{_DEEPER.format("b")})
    | ^(?P<c>[ \t]*)(?![ \t]|\.\.[ ])[^\n]*::[ \t]*$(?P<literal>{_DEEPER.format("c")})
    | ^(?P<title>\S[^\n]*)\n(?P<mark>[-=~^*+#"'`])(?P=mark){{2,}}[ \t]*$""",
    re.MULTILINE | re.VERBOSE,
)
_OPTION = re.compile(r"^[ \t]+:[\w-]+:(?:[ \t].*)?$", re.MULTILINE)
_IN_TEXT = re.compile(
    r"(?P<ticks>``).*?``|:math:`(?P<role>[^`]+)`|`(?P<suffixed>[^`]+)`:math:", re.DOTALL
)


def of_rst(sheet: Sheet, scanner: Scanner) -> Iterator[Passage]:
    text, position = sheet.source.text, 0
    while found := _BLOCK.search(text, position):
        end = found.start("literal") if found["literal"] is not None else found.start()
        yield from running_text(sheet, scanner, text[position:end], position, _IN_TEXT)
        position = found.end()
        if found["math"] is not None:
            content = _within(found["math"], len(found["indent"].expandtabs()))
            position = found.start("math") + len(content)
            yield from _displays(scanner, content, sheet.start + found.start("math"))
        elif found["comment"]:
            yield from scanner.comment(found["comment"], sheet.start + found.start("comment"))
        elif found["title"]:
            at = sheet.start + found.start()
            yield sheet.passage("heading", found["title"].strip(), at, at)
    yield from running_text(sheet, scanner, text[position:], position, _IN_TEXT)


def _within(text: str, indent: int) -> str:
    """Up to the first line that is not indented further than the directive."""
    for line in re.finditer(r"\n([ \t]*)\S", text):
        if len(line[1].expandtabs()) <= indent:
            return text[: line.start()]
    return text


def _displays(scanner: Scanner, content: str, at: int) -> Iterator[Passage]:
    """A blank line parts two displays, unless it is inside an environment."""
    content, start = _OPTION.sub(lambda found: blanked(found[0]), content), None
    for paragraph in re.finditer(r"\S[^\n]*(?:\n[ \t]*\S[^\n]*)*", content):
        start = paragraph.start() if start is None else start
        formula = content[start : paragraph.end()]
        is_last = not content[paragraph.end() :].strip()
        if is_last or formula.count(r"\begin") <= formula.count(r"\end"):
            yield from scanner.formula("display", formula, at + start)
            start = None
