"""How names are spelt, and what each one means at a point of a file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.nodes import Definition
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.items import Item, Row
from ceofdm_sym.notation.limits import Measure

# `\Delta f` is one name, if it is declared or defined as one.
PREFIXES = (r"\Delta", r"\delta")


class Key(NamedTuple):
    """`x`, `x_n`, `x(t)` and `x_n(t)` are four different things."""

    name: str
    indexed: bool = False
    called: bool = False


@dataclass(frozen=True, eq=False)
class Defined:
    """`needs` holds the meanings that the body was read with, through other definitions too."""

    definition: Definition
    line: int
    needs: Mapping[Key, Meaning]
    squared: bool


@dataclass(frozen=True)
class Broken:
    """A name whose definition was refused."""

    line: int


Meaning = Declaration | Defined | Broken


class Names:
    def __init__(self) -> None:
        self.meanings: dict[Key, Meaning] = {}
        self.stems: set[str] = set()
        self.numbered: dict[str, set[int]] = {}  # x -> {0} once x_0 is a name of its own
        self.measures: dict[int, Measure] = {}  # by the id of a definition
        self.index_letters: dict[str, str] = {}  # c -> k, if it was declared as c_k
        self.conditioned: set[str] = set()  # the symbols that some condition mentions

    def set(self, key: Key, meaning: Meaning) -> None:
        self.meanings[key] = meaning
        self.stems.add(stem_of(key.name))
        if numbered := re.fullmatch(r"(.*)_\{?(-?\d{1,9})\}?", key.name):
            self.numbered.setdefault(numbered[1], set()).add(int(numbered[2]))

    def declared(self, name: str) -> Declaration | None:
        meaning = self.meanings.get(Key(name))
        return meaning if isinstance(meaning, Declaration) else None


def stem(item: Item) -> str | None:
    """The spelling of a letter or word with its accents, but not its scripts."""
    if item.kind == "letter":
        return item.text
    if item.kind == "word":
        return None if item.text in v.KEYWORDS else rf"\mathrm{{{item.text}}}"
    if item.kind == "command" and (item.text in v.ACCENTS or item.text in v.ALPHABETS):
        content = item.parts[0]
        if len(content) == 1 and content[0].bare and (inner := stem(content[0])):
            return f"{item.text}{{{inner}}}"
    return None


def stem_of(name: str) -> str:
    return re.split("[_'^]", name)[0]


def label(row: Row) -> str | None:
    """A subscript as part of a name, where fonts do not count: `max`, `0`, `\\tau`."""
    spelt = ""
    for item in row:
        text = item.text if item.kind in ("word", "number", "sign") else stem(item)
        if text is None or item.sup or (text := spell(text, item)) is None:
            return None
        spelt += " " + text if re.search(r"\\[A-Za-z]+$", spelt) and text[0].isalpha() else text
    return spelt


def subscripted(start: str, text: str) -> str:
    return f"{start}_{text}" if re.fullmatch(r"\w|\\[A-Za-z]+", text) else f"{start}_{{{text}}}"


def spell(start: str, item: Item) -> str | None:
    """`start` with the item's subscript and primes, taken as parts of a name."""
    if item.sub is not None:
        text = label(item.sub)
        if text is None:
            return None
        start = subscripted(start, text)
    return start + "'" * item.primes


def leading_name(row: Row) -> tuple[str, Item, Row] | None:
    """The stem that a row starts with, the item that carries its scripts, and the rest."""
    start = stem(row[0]) if row else None
    if start in PREFIXES and row[0].bare and row[1:] and (second := stem(row[1])):
        return f"{start} {second}", row[1], row[2:]
    return (start, row[0], row[1:]) if start else None


def whole_name(row: Row) -> str | None:
    """The name that the row consists of, if it does."""
    found = leading_name(row)
    if not found or found[2] or found[1].sup:
        return None
    return spell(found[0], found[1])
