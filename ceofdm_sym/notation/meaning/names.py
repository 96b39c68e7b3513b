"""What each name means at a point of a file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.nodes import Condition, Definition, Expr
from ceofdm_sym.notation.meaning.size_limits import Measure
from ceofdm_sym.notation.meaning.ties import Substitution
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
    cautions: tuple[str, ...] = ()
    substitutions: tuple[Substitution, ...] = ()


@dataclass(frozen=True, eq=False)
class UserOperator:
    """A definition with `count` functions of `variable` as parameters, which are slots in `body`.

    `indices` are the parameters in its subscript, and `arguments` those of F{x}(f), which stand in
    `bracket`. `outputs` are the other free names of the body, such as the f of F{x(t)}.
    """

    symbol: str
    label: str
    written: str
    count: int
    variable: str
    names_variable: bool
    discrete: bool
    indices: tuple[str, ...]
    arguments: tuple[str, ...]
    bracket: str
    outputs: tuple[str, ...]
    body: Expr
    needs: Mapping[Key, Meaning]
    squared: bool
    cautions: tuple[str, ...]
    substitutions: tuple[Substitution, ...]

    @property
    def key(self) -> Key:
        return Key(self.written)

    @property
    def keeps_variable(self) -> bool:
        """Whether the result is a function of the operands' variable, as a convolution is."""
        return self.variable in (*self.arguments, *self.outputs)

    def replaces(self, old: UserOperator) -> bool:
        """One sign may be defined for x(t), for X(f) and for x[n]."""
        shapes = [(o.label, len(o.indices), o.count, o.discrete) for o in (self, old)]
        named = self.names_variable and old.names_variable
        return shapes[0] == shapes[1] and (not named or self.variable == old.variable)


@dataclass(frozen=True)
class Broken:
    """A name whose definition was refused."""

    line: int


Meaning = Declaration | Defined | UserOperator | Broken


class Names:
    def __init__(self) -> None:
        self.meanings: dict[Key, Meaning] = {}
        self.stems: set[str] = set()
        self.numbered: dict[str, set[int]] = {}  # x -> {0} once x_0 is a name of its own
        self.measures: dict[int, Measure] = {}  # by the id of a definition
        self.index_letters: dict[str, tuple[str, ...]] = {}  # c -> (k,), if declared as c_k
        self.variables: dict[str, str] = {}  # s -> t, if it was declared as s(t)
        self.conditioned: set[str] = set()  # the symbols that some condition mentions
        self.conditions: list[Condition] = []  # those on plain symbols
        self.operators: dict[str, list[Key]] = {}  # by symbol

    def copy(self) -> Names:
        other = Names()
        vars(other).update({field: copy(value) for field, value in vars(self).items()})
        return other

    def set_operator(self, symbol: str, key: Key, meaning: UserOperator | Broken) -> None:
        kept = []
        for old_key in self.operators.get(symbol, ()):
            old = self.meanings[old_key]
            if (
                isinstance(old, UserOperator)
                and isinstance(meaning, UserOperator)
                and not meaning.replaces(old)
            ):
                kept.append(old_key)
            else:
                del self.meanings[old_key]
        self.operators[symbol], self.meanings[key] = [*kept, key], meaning

    def set(self, key: Key, meaning: Meaning) -> None:
        self.meanings[key] = meaning
        self.stems.add(stem_of(key.name))
        if numbered := re.fullmatch(r"(.*)_\{?(-?\d{1,9})\}?", key.name):
            self.numbered.setdefault(numbered[1], set()).add(int(numbered[2]))

    def declared(self, name: str) -> Declaration | None:
        meaning = self.meanings.get(Key(name))
        return meaning if isinstance(meaning, Declaration) else None

    def domain(self, name: str) -> Declaration | None:
        """The declaration of a symbol, or that of the sequence whose member it is spelt like."""
        if "_" not in name or Key(name) in self.meanings:
            return self.declared(name)
        family = self.meanings.get(Key(stem_of(name), indexed=True))
        return replace(family, name=name) if isinstance(family, Declaration) else None
