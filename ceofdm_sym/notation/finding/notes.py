"""The passages of Markdown as Jupyter, Quarto, MyST and GitHub write it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from ceofdm_sym.errors import InputError
from ceofdm_sym.notation.finding import markdown
from ceofdm_sym.notation.finding.blocks import UNCHECKED, Block
from ceofdm_sym.notation.finding.passages import Passage, Sheet, Sheets
from ceofdm_sym.notation.finding.tex.scanner import Scanner
from ceofdm_sym.notation.source import Source
from ceofdm_sym.textfile import unify_lines

_FRONT_MATTER = re.compile(r"\A---\n[\w-]+:.*?\n(?:---|\.\.\.)$", re.DOTALL | re.MULTILINE)
_ADMONITION = re.compile(
    r"^[ \t]*(`{3,})\{(?:note|tip|hint|admonition|important|warning|caution|attention|margin"
    r"|seealso|dropdown|exercise|solution|prf:\w+)\}[^\n]*\n(.*?)^[ \t]*\1[ \t]*$",
    re.DOTALL | re.MULTILINE,
)
_OPTION = re.compile(r"^[ \t]*:(?:label|name|nowrap|class):.*$", re.MULTILINE)
_IN_TEXT = re.compile(
    r"""<!--(?P<comment>.*?)-->
    | (?:\{math\}|\$)`(?P<role>[^`]+)`\$?
    | (?P<ticks>`+)[^`\n]*(?P=ticks) | \\\$
    | \$(?P<dollars>(?:[^$`\n\\]|\\.|\n(?![ \t]*\n))+)\$(?!\d)
    | \\{1,2}\((?P<brackets>.{1,1000}?)\\{1,2}\)""",
    re.DOTALL | re.VERBOSE,
)
_MAGIC = re.compile(r"\s*%%(?:latex|markdown)\b")


def blanked(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def of_markdown(sheet: Sheet, scanner: Scanner) -> Iterator[Passage]:
    text = _FRONT_MATTER.sub(lambda found: blanked(found[0]), sheet.source.text)
    text = _ADMONITION.sub(_without_fence, text)
    source = Source(text, sheet.source.name)
    prose = list(text)
    for start, end, _ in markdown.structure(source):
        prose[start:end] = blanked(text[start:end])
    text, position = "".join(prose), 0
    for block in markdown.blocks(source):
        if block.kind in ("heading", "display", "given") or block.text == UNCHECKED:
            yield from running_text(sheet, scanner, text[position : block.opening], position)
            yield from _of_block(sheet, scanner, block)
            position = max(position, _end_of(block, text))
        elif block.kind == "macros" and block.at == block.opening:
            yield from running_text(sheet, scanner, text[position : block.at], position)
            position = _end_of_definitions(text, block)
            scanner.formula("inline", text[block.at : position], sheet.start + block.at)
    yield from running_text(sheet, scanner, text[position:], position)


def of_notebook(text: str, name: str, sheets: Sheets, scanner: Scanner) -> Iterator[Passage]:
    try:
        book = json.loads(text)
        cells = book["cells"] if "cells" in book else book["worksheets"][0]["cells"]
        found = [(cell["cell_type"], "".join(cell.get("source", ""))) for cell in cells]
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        cause = f": {error}" if isinstance(error, ValueError) else ", as it has no list of cells"
        raise InputError(f"{name!r} is not a Jupyter notebook{cause}") from None
    for number, (kind, source) in enumerate(found, 1):
        if kind == "markdown" or _MAGIC.match(source):
            yield from of_markdown(sheets.add(unify_lines(source), name, number), scanner)


def _without_fence(found: re.Match[str]) -> str:
    start, end = found.start(2) - found.start(), found.end(2) - found.start()
    return blanked(found[0][:start]) + found[2] + blanked(found[0][end:])


def _of_block(sheet: Sheet, scanner: Scanner, block: Block) -> list[Passage]:
    at = sheet.start + block.at
    if block.kind == "display":
        formula = _OPTION.sub(lambda found: blanked(found[0]), block.text)
        return scanner.formula("display", formula, at, block.fault.message if block.fault else "")
    if block.kind == "given":
        return [] if block.fault else scanner.given(block.text, at)
    return [
        sheet.passage("heading" if block.kind == "heading" else "unchecked", block.text, at, at)
    ]


def _end_of(block: Block, text: str) -> int:
    if block.kind == "heading":
        return block.at
    if block.kind == "marker":
        return text.index("-->", block.at) + len("-->")
    end = block.at + len(block.text)
    closer = re.compile(r"\$\$|\\{1,2}\]").match(text, end)
    return closer.end() if closer else end


def _end_of_definitions(text: str, block: Block) -> int:
    """A definition in the open text runs on for as many lines as its braces stay open."""
    end = block.at + len(block.text)
    while text.count("{", block.at, end) > text.count("}", block.at, end):
        if (line := re.compile(r"\n[^\n]+").match(text, end)) is None:
            break
        end = line.end()
    return end


def running_text(
    sheet: Sheet, scanner: Scanner, text: str, offset: int, pattern: re.Pattern[str] = _IN_TEXT
) -> Iterator[Passage]:
    """Prose, and what the pattern's groups find in it: a comment, code, or else a formula."""
    at, position = sheet.start + offset, 0
    for found in [*pattern.finditer(text), None]:
        words = text[position : found.start() if found else None]
        if words.strip() or "\n\n" in words:
            start = at + position + len(words) - len(words.lstrip())
            yield sheet.passage("prose", words, start, start)
        if found and (group := found.lastgroup) and group != "ticks":
            inside = found[group], at + found.start(group)
            is_comment = group == "comment"
            yield from (
                scanner.comment(*inside) if is_comment else scanner.formula("inline", *inside)
            )
        position = found.end() if found else position
