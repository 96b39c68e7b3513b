"""SymPy's symbols and their assumptions, as names, declarations and conditions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

import sympy as sp

from ceofdm_sym.errors import InputError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Scope
from ceofdm_sym.formula.letters import LETTERS
from ceofdm_sym.notation.declarations.quantifiers import domain_of, for_every, guards_of, indices_of
from ceofdm_sym.notation.meaning import evident
from ceofdm_sym.notation.typesetting.spelling import subscripted

_SPELLINGS = (
    {command[1:]: command for command in LETTERS}
    | {letter: command for command, letter in LETTERS.items()}
    | {"lamda": r"\lambda"}
)
_COMPARED_WITH_ZERO: dict[str, n.Relation] = {"zero": "=", "negative": "<", "nonpositive": "<="}
_UNDERSTOOD = [
    "complex",
    "real",
    "integer",
    "positive",
    "nonnegative",
    "even",
    "odd",
    "zero",
    "negative",
    "nonpositive",
    "imaginary",
]


def quoted(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:60] + "…"


class SymbolTable:
    def __init__(self) -> None:
        self._names: dict[Any, str] = {}
        self._free: dict[Any, Declaration] = {}
        self._conditions: list[n.Condition] = []
        self._bound: dict[Any, bool] = {}  # whether each is the index of a sum or a product

    @contextmanager
    def binding(self, *variables: Any, index: bool = False) -> Iterator[list[str]]:
        outer = self._bound
        self._bound = outer | dict.fromkeys(variables, index)
        try:
            yield [self.name(variable) for variable in variables]
        finally:
            self._bound = outer

    def is_continuous(self, symbol: Any) -> bool:
        if symbol in self._bound:
            return not self._bound[symbol]
        return bool(symbol.is_real and not symbol.is_integer)

    def is_nonnegative(self, value: Any) -> bool:
        """By the assumptions on free symbols alone: an index may leave what was assumed of it."""
        anything = {variable: sp.Dummy(integer=True) for variable in self._bound}
        return bool(value.xreplace(anything).is_nonnegative)

    def name(self, symbol: Any) -> str:
        if not isinstance(symbol, sp.Symbol | sp.Idx):
            raise InputError(f"{quoted(symbol)} cannot be the variable of a sum, integral or limit")
        name = self._spelt(symbol, "symbol")
        if symbol not in self._free and symbol not in self._bound:
            self._free[symbol], more = _declared(symbol, name, n.Variable(name))
            self._conditions += more
            if isinstance(symbol, sp.Idx) and symbol.lower is not None:
                raise InputError(f"state the range of {symbol} in given, and use an integer Symbol")
        return name

    def sequence(self, member: Any) -> str:
        name = self._spelt(member.base, "sequence")
        declaration, more = _declared(member, name, n.Element(name, n.Variable("n")))
        if member.base not in self._free:
            self._free[member.base] = declaration
            self._conditions += [n.ForEvery("n", condition) for condition in more]
        if self._free[member.base] != declaration:
            raise _two_meanings(member.base)
        return name

    def scope(self, conditions: list[n.Condition], claimed: frozenset[str]) -> Scope:
        """A condition on c[k] is about every k, if nothing else speaks of k."""
        stated = []
        for condition in conditions:
            indices = {name for name in indices_of(condition) - claimed if name.islower()}
            if len(indices) > 1:
                raise InputError("a condition on every member of a sequence takes one index")
            stated.append(
                self._for_every(min(indices), condition, conditions) if indices else condition
            )
        return Scope(tuple(self._free.values()), (*self._conditions, *stated))

    def _for_every(
        self, index: str, condition: n.Condition, others: list[n.Condition]
    ) -> n.ForEvery:
        declaration = next(d for d in self._free.values() if (d.name, d.sequence) == (index, False))
        return for_every(
            {index: False},
            condition,
            domain_of(declaration) + guards_of(index, [*self._conditions, *others]),
        )

    def _spelt(self, symbol: Any, role: str) -> str:
        key = (symbol, role)
        if key not in self._names:
            name = _latex_name(symbol.name)
            rivals = [s for (s, r), spelt in self._names.items() if (r, spelt) == (role, name)]
            if any(rival.name == symbol.name for rival in rivals) and not any(
                isinstance(each, sp.Dummy) for each in (symbol, *rivals)
            ):
                raise _two_meanings(symbol)
            while name in self._names.values() and rivals:
                name += "'"
            self._names[key] = name
        return self._names[key]


def _two_meanings(symbol: Any) -> InputError:
    return InputError(
        f"two symbols are named {symbol.name!r} but have different assumptions, "
        "so SymPy takes them for different things; use one symbol throughout"
    )


def _latex_name(name: str) -> str:
    def word(text: str) -> str:
        return _SPELLINGS.get(text, re.sub("[^A-Za-z0-9]", "", text) or "x")

    start, _, label = re.sub(r"^([^\W\d_]+)(\d+)$", r"\1_\2", name).partition("_")
    start = word(start.lstrip("\\"))
    start = start if start in LETTERS or re.fullmatch("[A-Za-z]", start) else rf"\mathrm{{{start}}}"
    return subscripted(start, word(label.strip("{\\}"))) if label else start


def _declared(symbol: Any, name: str, value: n.Expr) -> tuple[Declaration, list[n.Condition]]:
    known = {fact: True for fact in _UNDERSTOOD if getattr(symbol, f"is_{fact}")}
    if symbol.is_zero is False:
        known["zero"] = False
    model = sp.Dummy(**{"complex": True, **known})
    for fact, holds in symbol.assumptions0.items():
        if holds is not None and getattr(model, f"is_{fact}", None) != holds:
            raise InputError(
                f"the assumptions on {quoted(symbol)} are not supported ({fact}={holds}); "
                "use real, integer, positive, nonnegative, even, odd and nonzero, "
                "or a condition in given"
            )
    kind: Literal["integer", "real", "complex"] = (
        "integer" if "integer" in known else "real" if "real" in known else "complex"
    )
    declaration = Declaration(
        name,
        kind,
        "positive" if "positive" in known else "nonnegative" if "nonnegative" in known else None,
        "even" if "even" in known else "odd" if "odd" in known else None,
        isinstance(value, n.Element),
    )
    relation = next((sign for fact, sign in _COMPARED_WITH_ZERO.items() if known.get(fact)), None)
    if symbol.is_zero is False and not {"positive", "odd"} & set(known):
        relation = relation or "!="
    conditions: list[n.Condition] = [n.Compare(value, relation, evident.ZERO)] if relation else []
    if "imaginary" in known:
        conditions.append(n.Compare(n.Call("re", (value,)), "=", evident.ZERO))
    return declaration, conditions
