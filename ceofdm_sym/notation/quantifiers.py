"""Conditions that speak of every member of a sequence, such as |c_l| = 1."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import (
    bound_variable,
    children,
    free_variables,
    sequence_names,
    unfold,
    walk,
)
from ceofdm_sym.notation import conditions, facts
from ceofdm_sym.notation.context import Binding, Context
from ceofdm_sym.notation.errors import Refusal, Undeclared
from ceofdm_sym.notation.items import Item, Row, split, split_at, without_punctuation
from ceofdm_sym.notation.names import whole_name

_EVERY = ("all", "every", "each", "any")


@dataclass(frozen=True)
class Given:
    """A condition. If its index is a declared integer, `general` is the reading for all of them."""

    condition: n.Condition
    general: n.ForEvery | None = None

    @property
    def symbols(self) -> frozenset[str]:
        return free_variables(self.condition) | sequence_names(self.condition)


def read(context: Context, row: Row, at: int, earlier: list[n.Condition]) -> list[Given]:
    row, index = _without_quantifier(row)
    try:
        parts = _conjuncts(context, row, at, index)
    except Undeclared as error:
        if index:
            raise
        index = error.name
        try:
            parts = _conjuncts(context, row, at, index)
        except Refusal as second:
            raise second if second.at > error.at else error from None
        if not any(index in indices_of(part) for part in parts):
            raise
    if index is None:
        return [Given(part, _general(context, part, [*earlier, *parts])) for part in parts]
    about = [part for part in parts if index in free_variables(part)]
    guards = guards_of(index, parts)
    if len(guards) == len(about):
        raise Refusal(at, f"{index} is not the index of a sequence here", "remove 'for all'")
    domain = _domain(context, index, at)
    return [
        Given(for_every(index, part, domain + guards) if part in about else part)
        for part in parts
        if part not in guards
    ]


def reading_for(given: Given, claim: n.Node, at: int) -> n.Condition:
    """Whether |c_k| = 1, with k declared, is about every k, or about the k of the claim.

    If the claim has no k, only the first makes sense. If it uses no members but those that the
    condition names, the two agree on it.
    """
    general = given.general
    if general is None:
        return given.condition
    if general.variable not in free_variables(claim):
        return general
    named, sequences = set(_members(unfold(given.condition))), sequence_names(given.condition)
    if all(m in named and m[1] for m in _members(unfold(claim)) if m[0].name in sequences):
        return given.condition
    index = general.variable
    raise Refusal(
        at,
        f"the condition on {min(sequences)} could hold for every {index}, or for this claim's only",
        rf"add `\forall {index}` to that given line, or give its index another letter",
    )


def _members(node: n.Node, bound: frozenset[str] = frozenset()) -> Iterator[tuple[n.Element, bool]]:
    """Each member of a sequence, and whether its index is free of bound variables."""
    if isinstance(node, n.Element):
        yield node, not free_variables(node.index) & bound
    for child, is_bound in children(node):
        yield from _members(child, bound | {bound_variable(node) or ""} if is_bound else bound)


def _conjuncts(context: Context, row: Row, at: int, index: str | None) -> list[n.Condition]:
    with context.binding({index: Binding(True)} if index else {}):
        return conditions.conjuncts(context, row, at)


def indices_of(condition: n.Condition) -> frozenset[str]:
    members = (part for part in walk(unfold(condition)) if isinstance(part, n.Element))
    return free_variables(condition) & frozenset().union(
        *(free_variables(m.index) for m in members)
    )


def _general(
    context: Context, condition: n.Condition, others: list[n.Condition]
) -> n.ForEvery | None:
    indices = indices_of(condition)
    if len(indices) != 1 or not context.is_integer_name(index := next(iter(indices))):
        return None
    return for_every(index, condition, _domain(context, index, 0) + guards_of(index, others))


def guards_of(index: str, stated: list[n.Condition]) -> list[n.Condition]:
    """The conditions that only limit the index."""
    return [c for c in stated if index in free_variables(c) and not sequence_names(c)]


def for_every(index: str, condition: n.Condition, guards: list[n.Condition]) -> n.ForEvery:
    return n.ForEvery(
        index, n.AnyOf((n.Not(facts.every(guards)), condition)) if guards else condition
    )


def _domain(context: Context, index: str, at: int) -> list[n.Condition]:
    declared = context.names.declared(index)
    if declared and declared.kind != "integer":
        raise Refusal(at, f"{index} is not an integer", "give the index another letter")
    return domain_of(declared) if declared else []


def domain_of(declared: Declaration) -> list[n.Condition]:
    variable = n.Variable(declared.name)
    guards: list[n.Condition] = []
    if declared.sign:
        guards.append(n.Compare(variable, ">" if declared.sign == "positive" else ">=", facts.ZERO))
    if declared.parity:
        guards.append(conditions.parity(variable, declared.parity))
    return guards


def _without_quantifier(row: Row) -> tuple[Row, str | None]:
    """The line with `for all k` taken out, and k. A range of k stays, as one more condition."""
    for place, item in enumerate(row):
        worded = item.is_word("for")
        if not worded and not item.is_sign(r"\forall"):
            continue
        rest = row[place + 1 :]
        said_all = not worded or bool(rest and rest[0].is_word(*_EVERY))
        rest = rest[1:] if worded and said_all else rest
        comma = Item("sign", ",", item.at)
        rest = tuple(comma if other.is_sign(":") else other for other in rest)
        before = without_punctuation(row[:place])
        first = split_at(rest, ",")[0]
        index = whole_name(first)
        if index:
            rest = rest[len(first) + 1 :]
        else:
            sides = split(first, conditions.is_relation)[0]
            index = whole_name(sides[len(sides) // 2 if len(sides) > 2 else 0])
            if (
                len(sides) == 2
                and first[len(sides[0])].is_sign(r"\in")
                and sides[1][:1]
                and sides[1][0].text == r"\mathbb"
                and sides[1][0].bare
            ):
                rest = rest[len(first) + 1 :]
        if not index:
            raise Refusal(item.at, "it is unclear which index this is for", r"write \forall k")
        return (*before, comma, *rest) if before and rest else before + rest, index
    return row, None
