"""The symbols, members and functions that a link reads at a point, written out."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

from flint import acb

from ceofdm_sym.evaluate.enclosure import enclose
from ceofdm_sym.evaluate.point import ARGUMENT, MEMBER, Index, Point, SequenceValue
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.formula.traversal import free_variables, map_children, substitute
from ceofdm_sym.refute.cells import Cell
from ceofdm_sym.refute.comparison import Outcome
from ceofdm_sym.refute.decimals import DIGITS, decimal_text
from ceofdm_sym.refute.domain import Domain
from ceofdm_sym.refute.functions.structure import rewritten
from ceofdm_sym.refute.trials import Trials

_MAX_LISTED = 4
_INDEX = n.Variable(r"\ell")


@dataclass(frozen=True)
class Assignment:
    name: str
    value: str
    name_latex: str
    value_latex: str


def assignments_at(trials: Trials, point: Point, outcome: Outcome) -> tuple[Assignment, ...]:
    domain = trials.domain
    shown = {*trials.symbols, *(d for side in trials.sides for d in domain.mentioned(side))}
    found: list[Assignment] = []
    functions = _Functions(domain, point)
    for d in domain.scope.declarations:
        if d in shown and d.function:
            found += functions.of(d)
        elif d in shown and d.two_indices:
            read = sorted(k for name, k in outcome.members if name == d.name)
            found += _of_grid(d, point.sequences[d.name], read)
        elif d in shown and d.sequence:
            read = sorted(k for name, k in outcome.members if name == d.name)
            if read or d.name in outcome.running:
                found += _of_sequence(d, point.sequences[d.name], read, d.name in outcome.running)
        elif d in shown:
            found.append(_assignment(n.Variable(d.name), point.values[d.name]))
    return (*found, *functions.constants)


class _Functions:
    """Functions written out in full. A constant that a condition fixes is given apart."""

    def __init__(self, domain: Domain, point: Point) -> None:
        self._domain, self._point = domain, point
        self._names: dict[Hashable, n.Expr] = {}
        self.constants: list[Assignment] = []

    def of(self, d: Declaration) -> list[Assignment]:
        def written(index: n.Expr | None, residue: int = 0, *where: tuple[str, str]) -> Assignment:
            sample = n.Sample(d.name, ARGUMENT, index)
            names = {ARGUMENT.name: n.Variable("t"), MEMBER.name: _INDEX}
            value = self._written(sample, {MEMBER.name: n.number(residue)})
            return _assignment(substitute(sample, names), substitute(value, names), *where)

        if not d.sequence:
            return [written(None)]
        beneath = self._domain.symbols_in(n.Sample(d.name, ARGUMENT, MEMBER))
        cycles = (
            self._point.functions[x.name, True].cycle for x in beneath if x.function and x.sequence
        )
        period = math.lcm(*(SequenceValue(c).period(two_indices=d.two_indices) for c in cycles))
        if d.two_indices:
            pairs = (n.Pair(n.number(a), n.number(b)) for a in range(period) for b in range(period))
            return [written(pair, 0, _modulo(period)) for pair in pairs]
        return [written(MEMBER, k, _residue(k, period)) for k in range(period)]

    def _written(self, node: Any, residue: dict[str, n.Expr]) -> Any:
        """`residue` gives the one index that stands for all those with the same shapes."""
        if isinstance(node, n.Use):
            body = node.definition.body
            unindexed = rewritten(
                body, lambda x: replace(x, index=None) if type(x) is n.Sample else x
            )
            if node.arguments == (MEMBER,) and MEMBER.name in free_variables(unindexed):
                return self._written(body, residue)
            return self._constant(substitute(node, residue))
        if not isinstance(node, n.Sample):
            return _tidied(map_children(node, lambda part, _: self._written(part, residue)))
        family = SequenceValue(self._point.functions[node.name, node.index is not None].cycle)
        shape = family.cycle[0]
        if node.index is not None and len(family.cycle) > 1:
            index = substitute(node.index, residue)
            parts = (index.first, index.second) if isinstance(index, n.Pair) else (index,)
            if any(free_variables(part) - self._point.values.keys() for part in parts):
                return node
            first, *rest = (int(enclose(part, self._point).ball.unique_fmpz()) for part in parts)
            shape = family.at((first, rest[0]) if rest else first)
        values = {ARGUMENT.name: node.argument, MEMBER.name: node.index or MEMBER}
        return self._written(substitute(shape, values), residue)

    def _constant(self, use: n.Use) -> n.Expr:
        if use not in self._names:
            value = enclose(use, self._point, digits=2 * DIGITS)
            taken = {d.name for d in self._domain.declarations}
            names = (x for k in itertools.count(1) if (x := rf"\kappa_{{{k}}}") not in taken)
            name = n.Variable(next(itertools.islice(names, len(self.constants), None)))
            self._names[use] = value.closed or name
            if value.closed is None:
                self.constants.append(rounded(name, value.ball))
        return self._names[use]


def _tidied(node: n.Expr) -> n.Expr:
    """Without what a reflection leaves behind in a shape that was even already."""
    match node:
        case n.Power(n.Negate(x), n.Number(2) as two):
            return n.Power(x, two)
        case n.Divide(n.Add((x, y)), n.Number(2)) if x == y:
            return x
    return node


def rounded(name: n.Expr, value: acb) -> Assignment:
    digits = decimal_text(value, DIGITS)
    return Assignment(
        plain(name), f"{digits} (rounded)", latex(name), rf"{digits} \text{{ (rounded)}}"
    )


def _modulo(period: int) -> tuple[str, str]:
    return f" with indices mod {period}", rf" \text{{ with indices}} \bmod {period}"


def _residue(residue: int, period: int, other: str = "") -> tuple[str, str]:
    words = {1: "all", 2: ("even", "odd")[residue % 2]}.get(period, "")
    words = " ".join(filter(None, ("for", words, other)))
    text, typeset = f" {words} ℓ", rf" \text{{ {words} }} \ell"
    if period <= 2:
        return text, typeset
    return f"{text} ≡ {residue} mod {period}", rf"{typeset} \equiv {residue} \bmod {period}"


def _of_grid(d: Declaration, sequence: SequenceValue, read: list[Index]) -> list[Assignment]:
    """A sequence with two indices."""
    is_plain = len(sequence.cycle) == 1
    listed = sorted(sequence.members) if is_plain else read
    found = [_assignment(Cell(d, k).label, sequence.at(k)) for k in listed]
    if is_plain:
        member = n.Element(d.name, n.Pair(n.Variable("k"), _INDEX))
        words = "for all other" if listed else "for all"
        where = f" {words} k, ℓ", rf" \text{{ {words} }} k, \ell"
        found.append(_assignment(member, sequence.cycle[0], where))
    return found


def _assignment(name: n.Expr, value: n.Expr, where: tuple[str, str] = ("", "")) -> Assignment:
    return Assignment(plain(name), plain(value) + where[0], latex(name), latex(value) + where[1])


def _of_sequence(
    d: Declaration, sequence: SequenceValue, read: list[Index], running: bool
) -> list[Assignment]:
    cycle, member = sequence.cycle, n.Element(d.name, _INDEX)
    if sequence.index is not None:
        formula = substitute(cycle[0], {sequence.index: _INDEX})
        return [_assignment(member, formula, _residue(0, 1))]
    is_constant = len(cycle) == 1 and not sequence.members
    in_general = running or len(read) > (1 if is_constant else max(_MAX_LISTED, len(cycle)))
    listed = sorted(sequence.members) if in_general else read
    found = [_assignment(Cell(d, k).label, sequence.at(k)) for k in listed]
    for residue, value in enumerate(cycle if in_general else ()):
        where = _residue(residue, len(cycle), "other" if listed else "")
        found.append(_assignment(member, value, where))
    return found
