"""`given` blocks: declarations and conditions, and the scope that they make for each claim."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.letters import LETTERS
from ceofdm_sym.formula.traversal import free_variables, walk
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.declarations import quantifiers
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import conditions, sets
from ceofdm_sym.notation.meaning.expressions import FormulaReader
from ceofdm_sym.notation.meaning.names import Defined, Key, Names
from ceofdm_sym.notation.typesetting.layout import lay_out
from ceofdm_sym.notation.typesetting.macros import Macro
from ceofdm_sym.notation.typesetting.rows import Row, has_sign, split_at, without_punctuation
from ceofdm_sym.notation.typesetting.spelling import (
    index_names,
    leading_name,
    spell,
    stem_of,
    whole_name,
)
from ceofdm_sym.notation.typesetting.tokens import tokenize

_DOMAIN_WORDS = {
    "kind": ("real", "complex", "integer"),
    "sign": ("positive", "nonnegative"),
    "parity": ("even", "odd"),
    "sequence": ("sequence",),
    "function": ("signal", "function"),
}
_DOMAIN_HINT = (
    "a domain is real, complex, integer, positive, nonnegative, even or odd, or a mix such as "
    "`positive integer`, with `signal` or `function` for s(t), and `sequence` for an indexed "
    "family; a condition goes on its own line"
)
_COLON = re.compile(r"(?<!\\):(?!=)")


@dataclass(frozen=True)
class _Fault:
    line: int
    letters: frozenset[str]


class Givens:
    """All that the `given` blocks so far have said."""

    def __init__(self, names: Names, macros: dict[str, Macro]) -> None:
        self._names, self._macros = names, macros
        self._declarations: dict[Key, Declaration] = {}
        self.conditions: list[quantifiers.Given] = []
        self.cautions: list[str] = []
        self._blocks: list[set[n.Condition]] = []  # the conditions of each
        self._faults: list[_Fault] = []
        self._scope: Scope | None = None

    def read(self, text: str, at: int, line: int) -> list[tuple[str, Refusal]]:
        """Take in a block, declarations first. Gives each line that is refused, with the reason."""
        refused: list[tuple[str, Refusal]] = []
        before = len(self.conditions)
        lines = [(*entry, line + number) for number, entry in _lines(text, at)]
        for content, start, number in sorted(lines, key=lambda entry: not _declares(entry[0])):
            try:
                self._line(content, start)
            except Refusal as refusal:
                self.spoil(content, number)
                refused.append((content.strip(), refusal))
        self._blocks.append({each.general or each.condition for each in self.conditions[before:]})
        self._scope = None
        return sorted(refused, key=lambda entry: entry[1].at)

    def spoil(self, text: str, line: int) -> None:
        """No claim about the symbols of these lines can be checked without them."""
        for content in text.splitlines():
            # Domains and keywords are not symbols.
            symbols = re.sub(
                r"(?<![\\A-Za-z])(?<!mathrm\{)[a-z]{3,}", " ", _COLON.split(content)[0]
            )
            self._faults.append(_Fault(line, _letters(symbols) or _letters(content)))

    def scope(self) -> Scope:
        if self._scope is None:
            stated = tuple(given.general or given.condition for given in self.conditions)
            self._scope = Scope(tuple(self._declarations.values()), stated)
        return self._scope

    def scope_of(self, claim: n.Node, provisos: list[quantifiers.Given], at: int) -> Scope:
        if self._faults:
            letters = _letters(" ".join(self._linked(claim, provisos)))
            for fault in self._faults:
                if fault.letters & letters:
                    message = f"this claim depends on line {fault.line}, which could not be read"
                    raise Refusal(at, message, "mend that line first")
        if not provisos and not any(given.general for given in self.conditions):
            return self.scope()
        chosen = [quantifiers.reading_for(g, claim, at) for g in (*self.conditions, *provisos)]
        return replace(self.scope(), conditions=tuple(chosen))

    def ranges_passed_over(
        self, claim: n.Node, scope: Scope, provisos: list[n.Condition], at: int
    ) -> Iterator[str]:
        """A range of k that is stated apart from c_k = 0, and after it, does not limit it.

        If the two are in one block, and the claim may leave the range, it is refused.
        """
        read_for_all = [c for c in scope.conditions if isinstance(c, n.ForEvery)]
        unmarked = [(g.general, g.running) for g in self.conditions if g.general in read_for_all]
        unmarked += [(c, (c.variable,)) for c in read_for_all if c.body in provisos]
        for general, running in unmarked:
            assert general
            inside = set(walk(general))
            for guard in quantifiers.guards_of(running, list(scope.conditions)):
                if guard in inside:
                    continue
                together = any({general, guard} <= block for block in self._blocks)
                name = min(free_variables(guard).intersection(running))
                reader = FormulaReader(self._names)
                if together and not quantifiers.keeps_to(reader, claim, general, name, guard):
                    message = f"it is unclear whether {plain(guard)} limits the condition before it"
                    raise Refusal(at, message, rf"put the two on one line, or add `\forall {name}`")
                yield f"{plain(general)} is assumed, not just where {plain(guard)}"

    def check_free_to_define(self, key: Key, at: int) -> None:
        """A condition would go on speaking of the symbol, and not of its new definition."""
        if key in self._names.meanings and any(
            key.name in given.symbols and len(given.symbols) > 1 for given in self.conditions
        ):
            message = f"a condition ties {key.name} to other symbols, so it cannot be defined"
            raise Refusal(at, message, f"use a new name, or make `{key.name} = …` a condition too")

    def _linked(self, claim: n.Node, provisos: list[quantifiers.Given]) -> set[str]:
        """The names in a claim, and all that conditions tie to them."""
        linked = set(quantifiers.symbols_of(claim))
        linked |= {part.definition.name for part in walk(claim) if isinstance(part, n.Use)}
        ties = {given.symbols for given in (*self.conditions, *provisos)}
        while touching := {tie for tie in ties if tie & linked}:
            linked, ties = linked.union(*touching), ties - touching
        return linked

    def _line(self, text: str, at: int) -> None:
        colon = _COLON.search(text)
        if colon and not re.search(r"\\forall|∀|\bfor\b", text[: colon.start()]):
            domain, start = text[colon.end() :], at + colon.end()
            domain = re.sub(r"\\text\{([a-z -]*)\}|\\\\\s*$", r"\1", domain)
            if "\\" in domain or not domain.isascii():
                domain = sets.domain_of(self._row(domain, start)) or domain
            self._declare_all(self._row(text[: colon.start()], at), _domain(domain, start), at)
            return
        row = self._row(text, at)
        sides = split_at(row, r"\in")
        if has_sign(row, (":=",)):
            raise Refusal(
                at, "a definition cannot stand in a given block", "put it between $$ and $$"
            )
        if len(sides) == 2 and self._are_symbols(sides[0]) and (system := sets.domain_of(sides[1])):
            self._declare_all(sides[0], _domain(system, at), at)
        elif row:
            earlier = [given.condition for given in self.conditions]
            reader = FormulaReader(self._names)
            for given in quantifiers.read(reader, row, at, earlier):
                self.conditions.append(given)
                self.cautions += reader.cautions
                if given.symbols == free_variables(given.condition) and not given.general:
                    self._names.conditions.append(given.condition)
                self._names.conditioned |= given.symbols

    def _are_symbols(self, row: Row) -> bool:
        """Whether the row lists names, none of them defined or a member of a sequence."""
        meanings = self._names.meanings
        for part in split_at(row, ","):
            name = whole_name(part)
            if not name or isinstance(meanings.get(Key(name)), Defined):
                return False
            if part[-1].sub and Key(stem_of(name), indexed=True) in meanings:
                return False
        return True

    def _row(self, text: str, at: int) -> Row:
        tokens = tokenize(text, at, self._macros, keywords=True)
        for brace in tokens.braces:
            if any(map(conditions.is_relation, brace.label)):
                raise Refusal(brace.at, "a condition goes on its own line, and not in a label")
        return without_punctuation(lay_out(tokens.items))

    def _declare_all(self, row: Row, template: Declaration, at: int) -> None:
        for part in split_at(row, ","):
            place = part[0].at if part else at
            part, variable = _without_argument(part, template)
            name, indices = _sequence(part) if template.sequence else (whole_name(part), ())
            if name is None or (part[0].upright and part[0].text in ("e", "i", "j")):
                hint = r"a name is one letter with accents or a subscript, or \mathrm{word}"
                if any(item.is_group("(") for item in part):
                    hint = "add `signal` or `function` to the domain, or define it with :="
                elif any(item.is_group("[") for item in part):
                    hint = "declare it as a `real sequence` or a `complex sequence`"
                raise Refusal(place, "this is not a name", hint)
            if template.sequence and template.function and "_" in name:
                raise Refusal(place, "a family of functions cannot have a label", "write u_k(t)")
            self._declare(replace(template, name=name, two_indices=len(indices) == 2), place)
            if indices:
                self._names.index_letters[name] = indices
            if variable:
                self._names.variables[name] = variable

    def _declare(self, new: Declaration, at: int) -> None:
        key = Key(new.name, new.sequence, bool(new.function))
        if isinstance(meaning := self._names.meanings.get(key), Defined):
            message = f"{new.name} is defined on line {meaning.line}, so it cannot be declared"
            raise Refusal(at, message, "use a new name, or state a condition on it")
        if old := self._declarations.get(key):
            if old.parity and new.parity and old.parity != new.parity:
                raise Refusal(at, f"{new.name} is {old.parity} already", "use a new name")
            if old.two_indices != new.two_indices:
                message = f"{new.name} is declared with another number of indices already"
                raise Refusal(at, message, "use a new name")
            if old.function == "signal":
                new = replace(new, function="signal")
            kind = max(old.kind, new.kind, key=("complex", "real", "integer").index)
            sign = max(old.sign, new.sign, key=(None, "nonnegative", "positive").index)
            new = replace(new, kind=kind, sign=sign, parity=old.parity or new.parity)
        self._declarations[key] = new
        self._names.set(key, new)


def _lines(text: str, at: int) -> Iterator[tuple[int, tuple[str, int]]]:
    for number, line in enumerate(text.split("\n")):
        content = re.split(r"(?<![\\0-9])%|#(?![1-9])|//", line)[0].replace("$", " ")
        for part in re.finditer(r"(?:\\.|[^;])+" if content.count(":") > 1 else ".+", content):
            if part.group().strip():
                yield number, (part.group(), at + part.start())
        at += len(line) + 1


def _declares(line: str) -> bool:
    return bool(_COLON.search(line) or re.search(r"(?:\\in|∈)\s*(?:\\mathbb|[ℝℤℂℕ])|command", line))


def _letters(text: str) -> frozenset[str]:
    found = (v.ALIASES.get(letter, letter) for letter in re.findall(r"\\[A-Za-z]+|\w", text))
    return frozenset(letter for letter in found if letter in LETTERS or letter.isalpha())


def _without_argument(row: Row, domain: Declaration) -> tuple[Row, str | None]:
    """s and t, from s(t)."""
    if not (domain.function and row[1:] and row[-1].is_group("(") and row[-1].bare):
        return row, None
    inside = row[-1].parts[0]
    if not whole_name(inside) and [item.text for item in inside] != [r"\cdot"]:
        message = f"a {domain.function} has one argument, which is a letter"
        raise Refusal(row[-1].at, message, "write s(t)")
    return row[:-1], whole_name(inside)


def _sequence(row: Row) -> tuple[str | None, tuple[str, ...]]:
    """The name and the indices of x_n, x[n], x_{m,n} or x."""
    found = leading_name(row)
    if not found or found[1].sup or found[1].primes:
        return None, ()
    start, item, rest = found
    if rest and (len(rest) > 1 or not rest[0].is_group("[") or not rest[0].bare):
        return None, ()
    written = rest[0].parts[0] if rest else item.sub
    indices = index_names(written)
    if written is not None and len(indices) not in (1, 2):
        message = "a sequence has one index or two, and each is a letter"
        raise Refusal(item.at, message, f"write {start}_n or {start}_{{m,n}}")
    return spell(start, item) if rest else start, indices


def _domain(text: str, at: int) -> Declaration:
    words = re.sub(r"\bnon[- ]", "non", text.lower()).strip(" \t.,;").replace(",", " ").split()
    fields: dict[str, Any] = {}
    known = {word: field for field, options in _DOMAIN_WORDS.items() for word in options}
    for word in (
        word.removesuffix("s") for word in words if word not in ("number", "numbers", "of")
    ):
        if word not in known or known[word] in fields:
            near = get_close_matches(word[:20], known, n=1, cutoff=0.8) if word not in known else []
            hint = f"did you mean {near[0]}?" if near else _DOMAIN_HINT
            raise Refusal(
                at + len(text) - len(text.lstrip()), f"unknown domain {text.strip()[:60]!r}", hint
            )
        fields[known[word]] = word
    sequence = bool(fields.pop("sequence", None))
    function = fields.pop("function", None)
    if function and ("parity" in fields or fields.get("kind") == "integer" or not fields):
        hint = f"write `real {function}` or `complex {function}`, and x(-t) = x(t) for a symmetry"
        raise Refusal(at, f"{text.strip()!r} is not a domain", hint)
    kind = fields.get("kind", "integer" if "parity" in fields else "real")
    if (
        not fields
        or (kind == "complex" and len(fields) > 1)
        or (kind == "real" and "parity" in fields)
    ):
        raise Refusal(at, f"{text.strip()!r} is not a domain", _DOMAIN_HINT)
    if sequence and "parity" in fields and "kind" not in fields:
        hint = "write `even integer sequence`, or the condition x_{-n} = x_n"
        raise Refusal(at, f"{text.strip()!r} could speak of the values or of a symmetry", hint)
    return Declaration("", kind, fields.get("sign"), fields.get("parity"), sequence, function)
