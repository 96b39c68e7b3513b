"""Reading a derivation file from top to bottom."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace

from ceofdm_sym.formula.claims import Claim
from ceofdm_sym.formula.nodes import Definition
from ceofdm_sym.notation.claims.displays import DisplayReader, Part
from ceofdm_sym.notation.declarations.given import Givens
from ceofdm_sym.notation.entries import Document, Entry
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.finding.blocks import AFRESH, EXPECT_REFUTED, UNCHECKED, Block
from ceofdm_sym.notation.finding.markdown import blocks
from ceofdm_sym.notation.meaning.names import Names
from ceofdm_sym.notation.source import Source
from ceofdm_sym.notation.typesetting.macros import Macro, Stream
from ceofdm_sym.notation.typesetting.tags import tags_in
from ceofdm_sym.textfile import read_text_file, unify_lines

MAX_FILE_BYTES = 8 * 2**20


def read_file(path: str | os.PathLike[str]) -> Document:
    """As `read_text`. Raises `InputError` only if the file cannot be read as text."""
    return read_text(read_text_file(path, max_bytes=MAX_FILE_BYTES), os.fspath(path))


def read_text(text: str, name: str, *, assumed: Sequence[str] = ()) -> Document:
    """The entries of a derivation, in order. What is refused is an entry of kind "error".

    `assumed` holds lines of a `given` block that is taken to stand before the text.
    """
    reader = _DocumentReader(Source(unify_lines(text), name))
    reader.givens.read("\n".join(assumed), 0, 0)
    return reader.read()


class _DocumentReader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.macros: dict[str, Macro] = {}
        self.start_afresh()
        self.entries: list[Entry] = []
        self.headings: list[str] = []
        self.marker: Block | None = None
        self.tagged: dict[str, int] = {}

    def start_afresh(self) -> None:
        names = Names()
        self.givens = Givens(names, self.macros)
        self.displays = DisplayReader(self.source, names, self.givens, self.macros)

    def read(self) -> Document:
        for block in blocks(self.source):
            if block.kind in ("heading", "marker"):
                self.drop_marker()
            if block.kind == "heading":
                self.headings.append(block.text)
            elif block.kind == "marker" and block.text == AFRESH:
                self.start_afresh()
            elif block.kind == "marker":
                self.marker = block
            elif block.kind == "display":
                self.display(block)
            elif block.fault:
                self.givens.spoil(block.text, self.source.line(block.opening))
                self.refuse("", block.fault)
            elif block.kind == "given":
                for line, refusal in self.givens.read(
                    block.text, block.at, self.source.line(block.at)
                ):
                    self.refuse(line, refusal)
            else:
                self.commands(block)
        self.drop_marker()
        title = self.headings[0] if self.headings else None
        return Document(tuple(self.entries), title, self.source.text)

    def drop_marker(self) -> None:
        if marker := self.marker:
            hint = "put it just before the display that it is for"
            self.refuse("", Refusal(marker.at, f"no display follows <!-- {marker.text} -->", hint))
        self.marker = None

    def commands(self, block: Block) -> None:
        try:
            stream = Stream(block.text, block.at, self.macros)
            while stream.next():
                pass
        except Refusal as refusal:
            self.refuse(block.text, refusal)

    def display(self, block: Block) -> None:
        marker, self.marker = self.marker.text if self.marker else None, None
        if marker == UNCHECKED and not block.fault:
            tags = tags_in(block.text, block.at)
            ids = [tag for tag in tags if not tag.is_label] or tags[:1]
            for tag in ids or (None,):
                self.add(block, Part(block.opening, tag, None), block.opening)
            return
        parts = self.displays.read(block)
        if marker == EXPECT_REFUTED and all(isinstance(part.content, Definition) for part in parts):
            self.refuse(
                block.text,
                Refusal(block.opening, "a definition cannot be refuted", "remove the marker"),
            )
        for number, part in enumerate(parts):
            self.add(block, part, part.at if number else block.opening, marker == EXPECT_REFUTED)

    def add(self, block: Block, part: Part, at: int, expect_refuted: bool = False) -> None:
        line, content, tag = self.source.line(at), part.content, part.tag
        name = tag.text or None if tag else None
        if tag and name in self.tagged:
            message = f"the id {name!r} is taken by line {self.tagged[name]}"
            name = None
            if not isinstance(content, Refusal):
                content = Refusal(tag.at, message, "give each formula a tag of its own")
        elif name:
            self.tagged[name] = line
        entry = Entry(
            "unchecked", name, line, block.text.strip(), self.heading, scope=self.givens.scope()
        )
        if isinstance(content, Refusal):
            entry = replace(
                entry, kind="error", error=self.source.error(content), undeclared=content.use
            )
        elif isinstance(content, Claim):
            entry = replace(
                entry,
                kind="claim",
                claim=content,
                scope=content.scope,
                expect_refuted=expect_refuted,
            )
        elif content:
            entry = replace(entry, kind="definition", definition=content)
        self.entries.append(entry)

    def refuse(self, text: str, refusal: Refusal) -> None:
        error = self.source.error(refusal)
        self.entries.append(
            Entry(
                "error",
                None,
                error.line,
                text.strip(),
                self.heading,
                error=error,
                undeclared=refusal.use,
            )
        )

    @property
    def heading(self) -> str | None:
        return self.headings[-1] if self.headings else None
