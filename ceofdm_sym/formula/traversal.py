"""Walking and rewriting formula trees without capturing a bound variable."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar, cast, get_args

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.remembering import by_identity

N = TypeVar("N", bound=n.Node)

_BOUND_FIELDS = ("body", "z", "gamma")
# The fields of each kind of node, and whether its variable is bound there. A leaf needs none.
_FIELDS: dict[type, tuple[tuple[str, bool], ...]] = {
    kind: tuple((field.name, field.name in _BOUND_FIELDS) for field in fields(kind))
    for kind in get_args(n.Node)
} | dict.fromkeys((n.Number, n.Constant, n.Variable), ())


def bound_variable(node: n.Node) -> str | None:
    return getattr(node, "variable", None)


def children(node: n.Node) -> list[tuple[n.Node, bool]]:
    """Each direct part, and whether the node's variable is bound in it. Not a definition's body."""
    found: list[tuple[n.Node, bool]] = []
    for name, is_bound in _FIELDS[type(node)]:
        _collect(getattr(node, name), is_bound, found)
    return found


def _collect(value: Any, is_bound: bool, found: list[tuple[n.Node, bool]]) -> None:
    if type(value) in _FIELDS:
        found.append((value, is_bound))
    elif type(value) is tuple:
        for item in value:
            _collect(item, is_bound, found)


def map_children(node: N, change: Callable[[Any, bool], n.Node]) -> N:
    """The node with `change(part, is_bound)` for each part that `children` gives."""
    kind: Any = type(node)
    parts = [_mapped(getattr(node, name), is_bound, change) for name, is_bound in _FIELDS[kind]]
    return cast(N, kind(*parts)) if parts else node


def _mapped(value: Any, is_bound: bool, change: Callable[[Any, bool], n.Node]) -> Any:
    if type(value) is tuple:
        return tuple([_mapped(item, is_bound, change) for item in value])
    return change(value, is_bound) if type(value) in _FIELDS else value


def walk(node: n.Node) -> Iterator[n.Node]:
    """The node and all below it, with the body of each definition in use visited once."""
    pending, entered = [node], set()
    while pending:
        current = pending.pop()
        yield current
        if isinstance(current, n.Use) and id(current.definition) not in entered:
            entered.add(id(current.definition))
            pending.append(current.definition.body)
        pending.extend(reversed([child for child, _ in children(current)]))


@by_identity
def free_variables(node: n.Node) -> frozenset[str]:
    """Names of the variables that the node depends on, through definitions too."""
    if isinstance(node, n.Variable):
        return frozenset([node.name])
    names: frozenset[str] = frozenset()
    if isinstance(node, n.Use):
        names = free_variables(node.definition.body) - {*node.definition.parameters}
    for child, is_bound in children(node):
        own = free_variables(child) - {bound_variable(node)} if is_bound else free_variables(child)
        if not own <= names:
            names = names | own if names else own
    return names


def sequence_names(node: n.Node) -> frozenset[str]:
    return frozenset(part.name for part in walk(node) if isinstance(part, n.Element))


def function_names(node: n.Node) -> frozenset[str]:
    return frozenset(part.name for part in walk(node) if isinstance(part, n.Sample))


def substitute(node: N, values: Mapping[str, n.Expr]) -> N:
    """Put values for free variables, all at once. Bodies of definitions are left alone."""
    if isinstance(node, n.Variable):
        return cast(N, values.get(node.name, node))
    if free_variables(node).isdisjoint(values):
        return node
    variable = bound_variable(node)
    inner = {name: value for name, value in values.items() if name != variable}
    if variable is not None:
        # A value that is not put in below the binder cannot be captured by it.
        below = (free_variables(child) for child, is_bound in children(node) if is_bound)
        wanted = frozenset().union(*below).intersection(inner)
        incoming = frozenset().union(*(free_variables(inner[name]) for name in wanted))
        if variable in incoming:
            node = _rename(node, incoming | frozenset(inner))
    return map_children(node, lambda part, bound: substitute(part, inner if bound else values))


def unfold(node: N) -> N:
    """The same formula with every definition written out."""
    variable = bound_variable(node)
    if variable is not None:
        uses = (part.definition for part in walk(node) if isinstance(part, n.Use))
        declared = frozenset().union(*(free_variables(d.body) - {*d.parameters} for d in uses))
        if variable in declared:
            node = _rename(node, declared)
    node = map_children(node, lambda part, _: unfold(part))
    if isinstance(node, n.Use):
        values = dict(zip(node.definition.parameters, node.arguments, strict=True))
        # Parameters get unwritable names first: they may be spelt like a symbol of an inner use.
        hidden = {name: n.Variable(f"{name}#") for name in values}
        body = unfold(substitute(node.definition.body, hidden))
        return cast(N, substitute(body, {hidden[name].name: values[name] for name in values}))
    return node


def avoiding(node: N, names: frozenset[str]) -> N:
    """The node with its own variable renamed, if it binds one of these names."""
    return _rename(node, names) if bound_variable(node) in names else node


def _rename(binder: N, taken: frozenset[str]) -> N:
    old = new = cast(str, bound_variable(binder))
    taken = taken.union(*(free_variables(child) for child, _ in children(binder)))
    while new in taken:
        new = rf"\hat{{{new}}}"
    values = {old: n.Variable(new)}
    renamed = map_children(binder, lambda part, bound: substitute(part, values) if bound else part)
    return cast(N, replace(cast(Any, renamed), variable=new))
