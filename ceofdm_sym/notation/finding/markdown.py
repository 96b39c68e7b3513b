"""Finding the displays, `given` blocks, markers and headings of a Markdown text.

markdown-it finds the fences and headings. Displays are looked for in all the text outside code and
comments, since people put them in lists, in quotations and in the middle of a paragraph.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import get_close_matches

from markdown_it import MarkdownIt

from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.finding.blocks import AFRESH, EXPECT_REFUTED, UNCHECKED, Block
from ceofdm_sym.notation.source import Source
from ceofdm_sym.notation.vocabulary import DISPLAY_ENVIRONMENTS

_OPENER = re.compile(
    rf"""(?P<dollars>\$\$)
    | (?P<bracket>(?<!\\)\\\\?\[)
    | \\begin\s*\{{(?P<environment>(?:{"|".join(DISPLAY_ENVIRONMENTS)})\*?)\}}
    | (?P<comment><!--)
    | (?P<macro>\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)\*?\s*\{{?\\)
    | (?P<code>`+)
    | (?P<inline>\$[^\s$](?:[^$\n]{{0,400}}[^\s$\\])?\$(?!\$(?:\s|$)))
    | \\[\\$`<]""",
    re.VERBOSE,
)
_DISPLAY_SIGN = re.compile(r"\$\$|\\\[|\\begin")
_BLANK_LINE = re.compile(r"\n[ \t>]*\n")
_QUOTE_MARKS = re.compile(r"[ \t]*(?:(?:[-*+]|\d+[.)])[ \t]+)?((?:>[ \t]*)+)")


def blocks(source: Source) -> Iterator[Block]:
    text, position = source.text, 0
    opener = _OPENER.search(text)
    spans = list(structure(source))
    fences = [start for start, _, block in spans if not block or block.kind != "heading"]
    fences = [len(text), *reversed(fences)]
    for start, end, block in [*spans, (len(text), len(text), None)]:
        while fences[-1] < start:
            fences.pop()
        while opener and opener.start() < start:
            found, position = _read(source, opener, fences[-1])
            if found:
                yield found
            opener = _OPENER.search(text, position)
        # What looks like a heading or a fence inside a display or a comment is neither.
        if start >= position:
            if block:
                yield block
            position = end
            if opener and opener.start() < end:
                opener = _OPENER.search(text, end)


def structure(source: Source) -> Iterator[tuple[int, int, Block | None]]:
    """The span of each heading and fence. A heading's is empty, as a display may stand in it."""
    parser = MarkdownIt("commonmark").disable(["inline", "html_block", "code", "reference"])
    tokens = parser.parse(source.text)
    for index, token in enumerate(tokens):
        if not token.map:
            continue
        first, last = token.map
        start, end = source.start(first + 1), source.start(last + 1)
        if token.type == "heading_open" and not _DISPLAY_SIGN.search(
            title := tokens[index + 1].content
        ):
            yield start, start, Block("heading", " ".join(title.split()), start, start)
        elif token.type == "fence":
            inside = source.start(first + 2)
            rows = token.content.count("\n") + (token.content[-1:] not in ("", "\n"))
            content = _unquoted(source, start, inside, source.start(first + 2 + rows))
            yield start, end, _fence(token.info, content, inside, start, rows == last - first - 2)


def _fence(info: str, content: str, at: int, opening: int, closed: bool) -> Block | None:
    language = "".join(re.findall("[a-z]+", info.lower())[:1])
    if not closed:
        fault = Refusal(opening, "this fence is never closed", "end it with a line of ```")
        return Block("given" if language == "given" else "fault", content, at, opening, fault)
    if language == "given":
        if info.lower().strip(" {}.:") == "given":
            return Block("given", content, at, opening)
        fault = Refusal(opening, "text follows ```given", "move it to a line of its own")
        return Block("given", f"{info.partition(' ')[2]}\n{content}", at, opening, fault)
    if language == "math":
        bare = re.sub(r"\A(\s*)\$\$(.*)\$\$\s*\Z", r"\1  \2", content, flags=re.DOTALL)
        return Block("display", bare, at, opening)
    if get_close_matches(language, ["given"], cutoff=0.75):
        fault = Refusal(opening, f"unknown kind of block {language!r}", "write ```given")
        return Block("given", content, at, opening, fault)
    return None


def _read(source: Source, opener: re.Match[str], limit: int) -> tuple[Block | None, int]:
    """What begins at `opener`, and where to go on. Only a comment reaches past `limit`."""
    text, (start, inside) = source.text, opener.span()
    match opener.lastgroup:
        case "dollars":
            return _display(source, start, inside, "$$", limit)
        case "bracket":
            closer = opener.group()[:-1] + "]"
            rest = text[inside : inside + 400].partition("\n")[0]
            # In prose, \[1\] is Markdown for [1].
            if closer in rest and not re.search(r"[=<>\\≤≥≈≠]", rest.partition(closer)[0]):
                return None, inside
            return _display(source, start, inside, closer, limit)
        case "environment":
            return _display(source, start, start, rf"\end{{{opener['environment']}}}", limit)
        case "comment":
            end = text.find("-->", inside)
            if end < 0:
                fault = Refusal(start, "this comment is never closed", "end it with -->")
                return Block("fault", "", start, start, fault), len(text)
            return _marker(text[inside:end], start), end + 3
        case "macro":
            end = _line_end(text, inside)
            return Block("macros", text[start:end], start, start), end
        case "inline" if re.search(r"\\(?:\w*command|DeclareMathOperator|def)\b", opener.group()):
            return Block("macros", opener.group()[1:-1], start + 1, start), inside
        case "code":
            end = _line_end(text, inside)
            closing = re.compile(f"(?<!`){opener.group()}(?!`)").search(text, inside, end)
            return None, closing.end() if closing else inside
    return None, inside


def _display(source: Source, start: int, inside: int, closer: str, limit: int) -> tuple[Block, int]:
    text = source.text
    end = text.find(closer, inside, limit)
    stop = _first_break(text, inside, limit if end < 0 else end)
    if end >= 0 and stop < end:
        # A blank line may pad a formula, but what follows one is otherwise the next paragraph.
        after = text[end + len(closer) : _line_end(text, end)]
        if text[stop:end].strip(" \t\n>") or after.strip():
            end = -1
    if end < 0:
        fault = Refusal(
            start, "this display is never closed", f"end it with {closer} before any blank line"
        )
        return Block("display", text[inside:stop], inside, start, fault), max(stop, start + 2)
    last = end + len(closer) if inside == start else end
    return Block("display", _unquoted(source, start, inside, last), inside, start), end + len(
        closer
    )


def _first_break(text: str, start: int, end: int) -> int:
    """The first blank line that follows some of the formula and is in no environment."""
    depth, position = 0, start
    for blank in _BLANK_LINE.finditer(text, start, end):
        before = text[position : blank.start()]
        depth += before.count(r"\begin") - before.count(r"\end")
        if depth <= 0 and before.strip():
            return blank.start()
        position = blank.end()
    return end


def _unquoted(source: Source, opening: int, start: int, end: int) -> str:
    quoted = _QUOTE_MARKS.match(source.text, source.start(source.line(opening)))
    if not quoted:
        return source.text[start:end]
    marks = rf"(?<=\n)(?:[ \t]*>){{1,{quoted[1].count('>')}}}"
    return re.sub(marks, lambda found: " " * len(found[0]), source.text[start - 1 : end])[1:]


def _marker(comment: str, at: int) -> Block | None:
    words = " ".join(comment.lower().replace(":", ": ").split()).replace(" :", ":")
    for marker in (EXPECT_REFUTED, UNCHECKED, AFRESH):
        if re.match(rf"{marker}(?:$|[:;,.]| [-–—(])", words):
            return Block("marker", marker, at, at)
    near = get_close_matches(words[:40], [EXPECT_REFUTED, UNCHECKED, "refuted"], cutoff=0.75)
    if near or re.match(r"expect(?:ed|s)?:|expect refuted|unchecked\b", words):
        hint = (
            f"the markers are <!-- {EXPECT_REFUTED} -->, <!-- {UNCHECKED} --> and <!-- {AFRESH} -->"
        )
        return Block("fault", "", at, at, Refusal(at, f"unknown marker {words[:40]!r}", hint))
    return None


def _line_end(text: str, start: int) -> int:
    end = text.find("\n", start)
    return len(text) if end < 0 else end
