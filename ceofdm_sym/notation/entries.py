"""What the reader makes of a derivation file."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from ceofdm_sym.formula.claims import Claim, Scope
from ceofdm_sym.formula.nodes import Definition
from ceofdm_sym.notation.errors import NotationError, Usage


@dataclass(frozen=True)
class Entry:
    """A statement, or a fault. Statements under one tag make one claim with all their links.

    `source` is the whole display as typed, or the `given` line at fault. `undeclared` is set if
    the fault is a name with no meaning as it is used.
    """

    kind: Literal["claim", "definition", "unchecked", "error"]
    id: str | None
    line: int
    source: str
    heading: str | None = None
    expect_refuted: bool = False
    claim: Claim | None = None
    definition: Definition | None = None
    scope: Scope = field(default_factory=Scope)
    error: NotationError | None = None
    undeclared: Usage | None = None


@dataclass(frozen=True)
class Document:
    """`title` is the first heading, and `text` all that was read."""

    entries: tuple[Entry, ...]
    title: str | None = None
    text: str = field(default="", compare=False, repr=False)
