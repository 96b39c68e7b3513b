"""The author's word: comments that start with `given:`."""

from __future__ import annotations

import re

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import free_variables
from ceofdm_sym.notation import read_text
from ceofdm_sym.notation.typesetting.rows import split_at
from ceofdm_sym.notation.typesetting.spelling import label
from ceofdm_sym.reviewing.facts import Fact, Hint, Ledger, Place, head_of
from ceofdm_sym.reviewing.formulas.cutting import chains
from ceofdm_sym.reviewing.formulas.sides import SideReader
from ceofdm_sym.reviewing.formulas.spelling import Unreadable, spelt
from ceofdm_sym.reviewing.names import (
    FREQUENCIES,
    INDEX_LETTERS,
    TIMES,
    Name,
    name_of,
    parts,
    values_of,
)


def declarations(text: str) -> dict[Name, Declaration]:
    """Those of a line, as a `given` block would read it. Empty if it is not of that kind."""
    if not re.search(r"(?<!\\):(?!=)", text):
        return {}
    entries = read_text(f"```given\n{text}\n```\n<!-- unchecked -->\n$$ 0 $$\n", "").entries
    if entries[0].error:
        raise Unreadable(entries[0].error.message)
    return {
        Name(d.name, d.sequence + d.two_indices, int(bool(d.function))): d
        for d in entries[0].scope.declarations
    }


def take(text: str, place: Place, reader: SideReader, ledger: Ledger) -> None:
    """Raises Unreadable if the line is no declaration, definition or condition."""
    if declared := declarations(text):
        for name, declaration in declared.items():
            ledger.authors_domains[name].append((place, declaration))
        return
    found = chains(text)
    if len(found) != 1 or not found[0].relations:
        conditions = reader.conditions(text)
    elif found[0].relations == [":="]:
        _define(text, place, reader, ledger)
        return
    else:
        guards = [
            c
            for row in found[0].provisos
            if re.search(r"[<>=]|\\[lgn]e", row)
            for c in reader.conditions(row)
        ]
        conditions = reader.conditions(found[0].text)
        if guards:
            conditions = [
                n.AnyOf((n.Not(n.All(tuple(guards)) if guards[1:] else guards[0]), c))
                for c in conditions
            ]
    ledger.authors_conditions += [Hint(quantified(c), place) for c in conditions]


def _define(text: str, place: Place, reader: SideReader, ledger: Ledger) -> None:
    [chain] = chains(text)
    name, value = (spelt(side.text)[0] for side in chain.sides)
    ends = (
        split_at(value[0].parts[0], ",") if len(value) == 1 and value[0].is_group("(", "[") else []
    )
    if len(ends) == 2:
        reader.regions[label(name) or ""] = ends
        return
    left, right = reader.statement(chain).sides
    if left.tree and right.tree and reader.operators.define(left.tree, right.tree, place.text):
        return
    [right] = reader.written_out([right])
    head = left.tree and head_of(left.tree)
    if not head or not right.tree:
        raise Unreadable(left.fault or right.fault or "only a name can stand before :=")
    ledger.add(
        Fact(head.name, head.parameters, right.tree, "author", place, right.guesses, head.squared)
    )


def quantified(condition: n.Condition) -> n.Condition:
    """A condition on c_k, or on x(t), is meant for every k or t."""
    indices: set[str] = set()
    points: set[str] = set()
    for part, bound in parts(condition):
        if name := name_of(part):
            for position, value in enumerate(values_of(part)):
                letters = free_variables(value) - bound
                if position < name.indices:
                    indices |= letters & INDEX_LETTERS
                else:
                    points |= letters & {*TIMES, *FREQUENCIES}
    for variable in sorted(points - indices):
        condition = n.ForEvery(variable, condition, over_reals=True)
    for variable in sorted(indices):
        condition = n.ForEvery(variable, condition)
    return condition
