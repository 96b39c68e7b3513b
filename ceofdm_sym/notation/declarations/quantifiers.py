"""Conditions that speak of every member of a sequence, such as |c_l| = 1."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.formula.traversal import (
    bound_variable,
    children,
    free_variables,
    sequence_names,
    unfold,
    walk,
)
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal, Undeclared
from ceofdm_sym.notation.meaning import conditions, evident, sets
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.typesetting.rows import (
    Item,
    Row,
    has_sign,
    split,
    split_at,
    without_punctuation,
)
from ceofdm_sym.notation.typesetting.spelling import whole_name


@dataclass(frozen=True)
class Given:
    """A condition. If its index is a declared integer, `general` is the reading for all of them.

    `plainly_general` is set if nothing suggests that one member is being singled out.
    """

    condition: n.Condition
    general: n.ForEvery | None = None
    plainly_general: bool = False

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
        return with_readings(context, parts, earlier)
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


def with_readings(
    context: Context, parts: list[n.Condition], earlier: list[n.Condition]
) -> list[Given]:
    return [_readings(context, part, [*earlier, *parts]) for part in parts]


def reading_for(given: Given, claim: n.Node, at: int) -> n.Condition:
    """Whether |c_k| = 1, with k declared, is about every k, or about the k of the claim.

    If the claim has no k, only the first makes sense. If it uses no members but those that the
    condition names, the two agree on it.
    """
    general = given.general
    if general is None:
        return given.condition
    if given.plainly_general and general.variable not in free_variables(claim):
        return general
    named, sequences = set(_members(unfold(given.condition))), sequence_names(given.condition)
    if all(m in named and m[1] for m in _members(unfold(claim)) if m[0].name in sequences):
        return given.condition
    index = general.variable
    raise Refusal(
        at,
        f"the condition on {min(sequences)} could hold for every {index}, or for just one",
        rf"add `\forall {index}` to that given line, or write p for a single index",
    )


def _members(node: n.Node, bound: frozenset[str] = frozenset()) -> Iterator[tuple[n.Element, bool]]:
    """Each member of a sequence, and whether its index is free of bound variables."""
    if isinstance(node, n.Element):
        yield node, not free_variables(node.index) & bound
    for child, is_bound in children(node):
        yield from _members(child, bound | {bound_variable(node) or ""} if is_bound else bound)


def _conjuncts(context: Context, row: Row, at: int, index: str | None) -> list[n.Condition]:
    with context.binding({index: Binding(True)} if index else {}):
        parts = conditions.conjuncts(context, row, at)
    context.measure(n.All(tuple(parts)), at)
    return parts


def indices_of(condition: n.Condition) -> frozenset[str]:
    members = (part for part in walk(unfold(condition)) if isinstance(part, n.Element))
    return free_variables(condition) & frozenset().union(
        *(free_variables(m.index) for m in members)
    )


def _readings(context: Context, condition: n.Condition, others: list[n.Condition]) -> Given:
    """In c_N = 0 or c_p = 0 the subscript picks one member; in |c_k| = 1 it may run."""
    own = {context.names.index_letters.get(name) for name in sequence_names(condition)}
    running = sorted(
        name
        for name in indices_of(condition)
        if context.is_integer_name(name)
        and (name in own or (is_index_letter(name) and name.islower()))
    )
    if not running:
        return Given(condition)
    index, guards = running[0], guards_of(running[0], others)
    general = for_every(index, condition, _domain(context, index, 0) + guards)
    return Given(condition, general, len(running) == 1 and (index in own or not guards))


def guards_of(index: str, stated: list[n.Condition]) -> list[n.Condition]:
    """The conditions that only limit the index."""
    return [c for c in stated if index in free_variables(c) and not sequence_names(c)]


def for_every(index: str, condition: n.Condition, guards: list[n.Condition]) -> n.ForEvery:
    return n.ForEvery(
        index, n.AnyOf((n.Not(evident.every(guards)), condition)) if guards else condition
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
        guards.append(
            n.Compare(variable, ">" if declared.sign == "positive" else ">=", evident.ZERO)
        )
    if declared.parity:
        guards.append(conditions.parity(variable, declared.parity))
    return guards


def _without_quantifier(row: Row) -> tuple[Row, str | None]:
    """The line with `for all k` taken out, and k. A range of k stays, as one more condition."""
    parts, marks = split(row, lambda item: item.is_word("for") or item.is_sign(r"\forall"))
    if not marks:
        return row, None
    comma = Item("sign", ",", marks[0].at)
    before = without_punctuation(parts[0])
    rest = tuple(comma if i.is_sign(":") else i for i in parts[1] if not i.is_word(*v.EVERY_WORDS))
    first = split_at(rest, ",")[0]
    sides = split(first, conditions.is_relation)[0]
    index = whole_name(sides[1 if len(sides) == 3 else 0])
    if not index or marks[1:]:
        raise Refusal(marks[0].at, "it is unclear which index this is for", r"write \forall k")
    if len(sides) == 1 or (has_sign(first, (r"\in",)) and sets.domain_of(sides[1]) == "integer"):
        rest = rest[len(first) + 1 :]
    return (*before, comma, *rest) if before and rest else before + rest, index
