"""SymPy's symbols and their assumptions, as names, declarations and conditions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal

import sympy as sp

from ceofdm_sym.errors import InputError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Scope
from ceofdm_sym.formula.letters import LETTERS
from ceofdm_sym.formula.traversal import free_variables, walk
from ceofdm_sym.notation.declarations.quantifiers import (
    for_every,
    guards_of,
    has_other_reading,
    indices_of,
    may_run,
    names_all_members,
)
from ceofdm_sym.notation.meaning import evident
from ceofdm_sym.notation.typesetting.spelling import subscripted

Kind = Literal["integer", "real", "complex"]

# In a condition on a function, a symbol of one of these names runs over all points.
_POINTS = ("t", "f", "x", r"\omega")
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
        self._bound: dict[Any, Kind] = {}

    @contextmanager
    def binding(self, variables: dict[Any, Kind]) -> Iterator[list[str]]:
        outer = self._bound
        self._bound = outer | variables
        try:
            yield [self.name(variable) for variable in variables]
        finally:
            self._bound = outer

    def bound_names(self) -> list[str]:
        return [self.name(variable) for variable in self._bound]

    def is_continuous(self, symbol: Any) -> bool:
        if symbol in self._bound:
            return self._bound[symbol] == "real"
        return bool(symbol.is_real and not symbol.is_integer)

    def is_complex(self, symbol: Any) -> bool:
        return self._bound[symbol] == "complex" if symbol in self._bound else not symbol.is_real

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
        indices = dict.fromkeys(("m", "n")[-len(member.indices) :], False)
        index = n.Pair(*map(n.Variable, indices)) if len(indices) > 1 else n.Variable("n")
        declaration, more = _declared(member, name, n.Element(name, index))
        declaration = replace(declaration, two_indices=len(indices) > 1)
        if member.base not in self._free:
            self._free[member.base] = declaration
            self._conditions += [for_every(indices, condition, []) for condition in more]
        if self._free[member.base].two_indices != declaration.two_indices:
            raise InputError(f"{member.base} is used with one index and with two")
        if self._free[member.base] != declaration:
            raise _two_meanings(member.base)
        return name

    def function(self, call: Any) -> str:
        """Nothing is assumed of its growth, unless it was made with signal=True."""
        name = self._spelt(call.func, "function")
        if call.func not in self._free:
            declaration, more = _declared(call, name, n.Sample(name, n.Variable("t")))
            if declaration.kind == "integer":
                raise InputError(
                    f"{call.func} is smooth, so it cannot be an integer; use IndexedBase"
                )
            is_signal = getattr(call.func, "signal", False) is True
            self._free[call.func] = replace(
                declaration, function="signal" if is_signal else "function"
            )
            self._conditions += [for_every({"t": True}, condition, []) for condition in more]
        return name

    def scope(self, conditions: list[n.Condition], claim: n.Node) -> Scope:
        """A condition on c[k] or s(t) is about every k or t, if the claim has none."""
        stated = [self._reading(condition, conditions, claim) for condition in conditions]
        return Scope(tuple(self._free.values()), (*self._conditions, *stated))

    def _reading(
        self, condition: n.Condition, others: list[n.Condition], claim: n.Node
    ) -> n.Condition:
        claimed, indices = free_variables(claim), indices_of(condition)
        running = {name: False for name in sorted(indices - claimed) if name.islower()}
        paired = any(isinstance(part, n.Pair) for part in walk(condition))
        if len(running) > 1 and not paired:
            raise InputError("a condition on every member of a sequence takes one index")
        if labelled := [name for name in running if "_" in name]:
            raise InputError(
                f"a condition could be for every {labelled[0]} or for one; write k for every"
            )
        arguments = (part.argument for part in walk(condition) if isinstance(part, n.Sample))
        taken_at = free_variables(n.Add(tuple(arguments))) & free_variables(condition)
        points = taken_at & {*_POINTS}
        if points & claimed and not names_all_members(condition, claim):
            raise InputError(
                f"a condition could hold for every {min(points & claimed)}, or for the claim's; "
                "for every point, use whichever of t, f, x and omega the claim does not have"
            )
        doubtful = [] if points or running else sorted(filter(may_run, taken_at - claimed))
        if doubtful and not names_all_members(condition, claim):
            raise InputError(
                f"a condition could hold for every {doubtful[0]}, or for just one; "
                "use t, f, x or omega for every point, and t_0 for one"
            )
        plain = Scope(tuple(self._free.values()))
        declared = [d for name in (*running, *sorted(points - claimed)) if (d := plain.find(name))]
        running |= {d.name: d.kind != "integer" for d in declared if d.name in points}
        if not running:
            return condition
        if has_other_reading(condition, running):
            if names_all_members(condition, claim):
                return condition
            raise InputError(
                f"a condition could hold for every {min(running)}, or for just one; "
                "use a number for one, or put the member on the left of an Eq for every"
            )
        guards = [guard for each in declared for guard in evident.domain_of(each)]
        return for_every(
            running, condition, guards + guards_of(running, [*self._conditions, *others])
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
    kind: Kind = "integer" if "integer" in known else "real" if "real" in known else "complex"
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
