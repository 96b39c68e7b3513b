"""From expanded lexemes to passages: displays, formulas in the text, headings and prose."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.finding.passages import Kind, Passage, Sheet, Sheets, directive
from ceofdm_sym.notation.finding.tex.commands import optional
from ceofdm_sym.notation.finding.tex.expansion import Expander
from ceofdm_sym.notation.finding.tex.files import Folder
from ceofdm_sym.notation.finding.tex.lexer import PARAGRAPH, joined
from ceofdm_sym.notation.typesetting.macros import Lexeme
from ceofdm_sym.notation.vocabulary import DISPLAY_ENVIRONMENTS

_DISPLAY = re.compile(rf"\\begin\{{({'|'.join([*DISPLAY_ENVIRONMENTS, 'empheq'])})\*?\}}")
_CLOSERS = {r"\[": r"\]", r"\(": r"\)", r"\begin{math}": r"\end{math}", "$": "$", "$$": "$$"}
_HEADINGS = {rf"\{word}" for word in ("part", "chapter", "section", "subsection", "subsubsection")}
_INTERJECTIONS = (r"\intertext", r"\shortintertext")
_GAP_AFTER_ROW = re.compile(r"(?<=\\\\)\*?\[ *-?[\d.]+ *(?:pt|em|ex|mm|cm|in|\\[a-z]+) *\]")


class Scanner:
    """One for each document, since a command holds from its definition on."""

    def __init__(self, sheets: Sheets, folder: Folder | None = None) -> None:
        self._sheets, self._stream = sheets, Expander(sheets, folder)

    def preamble(self, sheet: Sheet) -> Iterator[Passage]:
        """The main file of a thesis will do: its body is not read."""
        body = re.search(r"^[^%\n]*\\begin\s*\{document\}", sheet.source.text, re.MULTILINE)
        return self.document(sheet, body.start() if body else None)

    def document(self, sheet: Sheet, end: int | None = None) -> Iterator[Passage]:
        self._stream.feed(sheet.source.text[:end], sheet.start)
        words: list[Lexeme] = []
        while lexeme := self._next_of_text():
            found = self._starting_at(lexeme)
            if found is None and not self._stream.missing:
                words.append(lexeme)
                continue
            yield from self._words("prose", words)
            words = [] if found is not None else [lexeme]
            yield from self._missing()
            yield from found or ()
        yield from self._words("prose", words)
        yield from self._missing()

    def formula(self, kind: Kind, text: str, at: int, fault: str = "") -> list[Passage]:
        """The passages of mathematics that another format has set apart."""
        self._stream.feed(text, at)
        found = self._mathematics(kind, Lexeme("", at), None)
        own = (
            replace(p, source=text, fault=fault or p.fault) if p.kind == kind else p for p in found
        )
        return list(own)

    def comment(self, text: str, at: int) -> list[Passage]:
        """What a comment says to us: one passage for each line of `given`, with macros followed."""
        sheet, addressed = self._sheets.holding(at), directive(text)
        if not addressed:
            return []
        kind, start = addressed
        if kind == "unchecked":
            return [sheet.passage(kind, "", at, at + len(text))]
        return self.given(text[start:], at + start)

    def given(self, text: str, at: int) -> list[Passage]:
        found = []
        with self._stream.set_aside():
            for line in re.finditer(r"[^\s$].*[^\s$]", text):
                found += self.formula("given", line.group(), at + line.start())
        return found

    def _next_of_text(self) -> Lexeme | None:
        while True:
            with suppress(Refusal):
                return self._stream.next()

    def _missing(self) -> Iterator[Passage]:
        while self._stream.missing:
            at, name = self._stream.missing.pop(0)
            fault = f"the included file {name!r} was not found"
            yield self._sheets.holding(at).passage("problem", "", at, at, fault)

    def _starting_at(self, lexeme: Lexeme) -> list[Passage] | None:
        """None if it is a piece of prose."""
        text, stream = lexeme.text, self._stream
        if text == "$" and stream.ahead(1) == "$" and stream.skip("$"):
            text = "$$"
        if text in _CLOSERS:
            kind: Kind = "display" if text in ("$$", r"\[") else "inline"
            return self._mathematics(kind, Lexeme("", lexeme.at), _CLOSERS[text])
        if _DISPLAY.fullmatch(text):
            return self._mathematics("display", lexeme, text.replace("begin", "end", 1))
        if text == r"\ensuremath" and stream.skip("{"):
            return self._mathematics("inline", Lexeme("", lexeme.at), "}")
        if text[0] == "%":
            return self._directive(lexeme)
        if text in _HEADINGS:
            with suppress(Refusal):
                stream.skip("*")
                optional(stream, lexeme)
                return self._words("heading", stream.argument(lexeme))
        return None

    def _directive(self, lexeme: Lexeme) -> list[Passage]:
        text = lexeme.text.lstrip("%")
        return self.comment(text, lexeme.at + len(lexeme.text) - len(text))

    def _words(self, kind: Kind, words: list[Lexeme]) -> list[Passage]:
        text = joined("\n\n" if word.text == PARAGRAPH else word.text for word in words)
        if not words or (kind == "prose" and text == " "):
            return []
        first = next((word for word in words if word.text not in (" ", PARAGRAPH)), words[0])
        return [self._sheets.holding(first.at).passage(kind, text, first.at, first.at)]

    def _mathematics(self, kind: Kind, opener: Lexeme, closer: str | None) -> list[Passage]:
        """Comments for us come before the formula, and what `\\intertext` says after it."""
        before: list[Passage] = []
        after: list[Passage] = []
        self._stream.in_mathematics = True
        body, fault = self._until(closer, before, after)
        self._stream.in_mathematics = False
        if opener.text:
            body = [opener, *body, Lexeme(closer or "", self._stream.reached - 1)]
        sheet = self._sheets.holding(opener.at)
        text = _GAP_AFTER_ROW.sub("", self._in_lines(body, sheet, opener.at))
        found = [sheet.passage(kind, text, opener.at, self._stream.reached, fault)]
        return [*before, *(found if text.strip() or fault else []), *after]

    def _until(
        self, closer: str | None, before: list[Passage], after: list[Passage]
    ) -> tuple[list[Lexeme], str]:
        stream, body, fault, depth = self._stream, list[Lexeme](), "", 0
        while True:
            try:
                lexeme = stream.next()
                if lexeme and lexeme.text in _INTERJECTIONS:
                    after += self._words("prose", stream.argument(lexeme))
                    body.append(lexeme._replace(text="\\\\"))  # It ends the row before it.
                    continue
            except Refusal as refusal:
                fault = fault or refusal.message
                continue
            if lexeme is None or (closer and lexeme.text in (PARAGRAPH, *_HEADINGS)):
                if lexeme and lexeme.text == PARAGRAPH and self._goes_on(closer):
                    continue
                if lexeme:
                    stream.back(lexeme)
                return body, fault or (f"it is never closed by {closer}" if closer else "")
            text = lexeme.text
            if text == "$" and closer == "$$" and depth <= 0 and stream.skip("$"):
                text = "$$"
            if text == closer and (depth <= 0 or closer[0] == "\\"):
                return body, fault
            depth += (text == "{") - (text == "}")
            if text[0] == "%":
                before += self._directive(lexeme)
            elif text != PARAGRAPH:
                body.append(lexeme)

    def _goes_on(self, closer: str | None) -> bool:
        """TeX ends mathematics at a blank line, but a draft's display may be closed after one."""
        if not closer or closer[0] != "\\":
            return False
        inside, found, _ = self._stream.ahead(2000).partition(closer)
        return bool(found) and closer.replace("end", "begin", 1).replace("]", "[") not in inside

    def _in_lines(self, body: list[Lexeme], sheet: Sheet, start: int) -> str:
        texts, line = list[str](), sheet.line(start)
        for lexeme in body:
            if self._sheets.holding(lexeme.at) is sheet and (now := sheet.line(lexeme.at)) > line:
                texts.append("\n" * (now - line))
                line = now
            texts.append(lexeme.text)
        return joined(texts)
