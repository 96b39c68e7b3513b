"""The left side of `:=`, and making a definition of it."""

from __future__ import annotations

from dataclasses import dataclass

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import free_variables
from ceofdm_sym.notation.errors import Refusal, Undeclared
from ceofdm_sym.notation.meaning import evident, impulses, multiples
from ceofdm_sym.notation.meaning.context import Binding
from ceofdm_sym.notation.meaning.expressions import FormulaReader
from ceofdm_sym.notation.meaning.names import Broken, Defined, Key, Names
from ceofdm_sym.notation.meaning.size_limits import measure
from ceofdm_sym.notation.typesetting.rows import Row, split_at
from ceofdm_sym.notation.typesetting.spelling import index_names, leading_name, spell, whole_name

_HINT = r"write a name such as \rho, w(t), X_k, u_m(t) or \mathrm{SNR} on the left of :="


@dataclass(frozen=True)
class Head:
    name: str
    indices: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()
    squared: bool = False

    @property
    def key(self) -> Key:
        return Key(self.name, bool(self.indices), bool(self.arguments))


def heads(row: Row, names: Names, at: int) -> list[Head]:
    """The reading of a left side; then, for an undeclared subscript, that with it as an index."""
    found = leading_name(row)
    if not found or len(found[2]) > 1 or (found[2] and not found[2][0].is_group("(", "[")):
        raise Refusal(row[0].at if row else at, "this cannot be defined", _HINT)
    start, item, rest = found
    squared = item.sup is not None
    if (squared and [(i.text, i.bare) for i in item.sup or ()] != [("2", True)]) or (
        rest and not rest[0].bare
    ):
        raise Refusal(item.at, "only a name or its square can be defined", _HINT)
    if item.upright and item.text in ("e", "i", "j") and item.sub is None:
        raise Refusal(item.at, f"an upright {item.text} is always the constant", "use another name")
    listed = tuple(
        whole_name(part) or "" for group in rest for part in split_at(group.parts[0], ",", ";")
    )
    if not all(listed):
        raise Refusal(rest[0].at, "the parameters of a definition must be names", _HINT)
    name = spell(start, item)
    if rest and rest[0].text == "[" and name and not item.sub:
        options = [Head(name, listed, (), squared)]
    else:
        options = [Head(name, (), listed, squared)] if name else []
        if indices := index_names(item.sub) if not item.primes else ():
            kinds = [d.kind if (d := names.declared(index)) else None for index in indices]
            indexed = Head(start, indices, listed, squared)
            if all(kind == "integer" for kind in kinds):
                options = [indexed]
            elif set(kinds) <= {"integer", None} and not set(indices) & set(listed):
                options.append(indexed)
    if not options:
        raise Refusal(item.at, "this subscript is neither an index nor a label", _HINT)
    for head in options[:1]:
        if len({*head.indices, *head.arguments}) < len(head.indices + head.arguments):
            raise Refusal(item.at, "a parameter is named twice")
    return options


def define(
    options: list[Head], body: Row, provisos: list[Row], names: Names, at: int, line: int
) -> tuple[Head, Defined]:
    try:
        return options[0], _defined(options[0], body, provisos, names, at, line)
    except Undeclared as error:
        if len(options) == 1 or error.name not in options[1].indices:
            raise
    return options[1], _defined(options[1], body, provisos, names, at, line)


def _defined(
    head: Head, row: Row, provisos: list[Row], names: Names, at: int, line: int
) -> Defined:
    reader = FormulaReader(names)
    bindings = dict.fromkeys(head.arguments, Binding())
    for name in head.indices:
        bindings[name] = Binding(reader.is_integer_name(name) or evident.is_counter(name))
    with reader.binding(bindings):
        body = reader.expression(row, at)
        limits = multiples.of_provisos(reader, provisos, assumed=False)
    if limits:
        body = n.Cases(((body, evident.every(limits)),))
    if head.key in reader.needs:
        raise Refusal(
            at, f"{head.name} is defined by itself", "use a new name; there is no recursion"
        )
    measure(body, names.measures, at)
    free = free_variables(body)
    if reader.open_results and free and (unused := set(head.arguments) - free):
        message = f"the right side is in {', '.join(sorted(free))}, and not in {min(unused)}"
        raise Refusal(at, message, "give the parameter the letter that the operator's result has")
    body = impulses.placed(body, at)
    name = head.name + "^2" * head.squared
    definition = n.Definition(name, head.indices + head.arguments, body, len(head.indices))
    names.measures[id(definition)] = measure(body, names.measures, at)
    notes = tuple(reader.cautions), tuple(reader.substitutions)
    return Defined(definition, line, reader.needs, head.squared, *notes)


def spoil(options: list[Head], names: Names, line: int) -> None:
    for head in options:
        names.set(head.key, Broken(line))
