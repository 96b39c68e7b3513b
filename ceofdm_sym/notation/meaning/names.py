"""What each name means at a point of a file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.nodes import Definition
from ceofdm_sym.notation.meaning.size_limits import Measure
from ceofdm_sym.notation.typesetting.spelling import stem_of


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
        self.index_letters: dict[str, tuple[str, ...]] = {}  # c -> (k,), if declared as c_k
        self.variables: dict[str, str] = {}  # s -> t, if it was declared as s(t)
        self.conditioned: set[str] = set()  # the symbols that some condition mentions

    def set(self, key: Key, meaning: Meaning) -> None:
        self.meanings[key] = meaning
        self.stems.add(stem_of(key.name))
        if numbered := re.fullmatch(r"(.*)_\{?(-?\d{1,9})\}?", key.name):
            self.numbered.setdefault(numbered[1], set()).add(int(numbered[2]))

    def declared(self, name: str) -> Declaration | None:
        meaning = self.meanings.get(Key(name))
        return meaning if isinstance(meaning, Declaration) else None
