r"""Definitions with functions as parameters: \mathcal{F}\{x(t)\}, a(t) * b(t), ⟨a, b⟩ and ‖a‖."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.formula.traversal import map_children
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal, Undeclared
from ceofdm_sym.notation.meaning import templates
from ceofdm_sym.notation.meaning.context import Binding
from ceofdm_sym.notation.meaning.expressions import FormulaReader
from ceofdm_sym.notation.meaning.names import Broken, Defined, Key, Names, UserOperator
from ceofdm_sym.notation.meaning.user_operators import (
    ANGLES,
    NORM,
    OPERAND_BRACKETS,
    enclosed,
    symbol_of,
)
from ceofdm_sym.notation.typesetting.rows import Item, Row, everything_in, split, split_at
from ceofdm_sym.notation.typesetting.spelling import index_names, label, stem, whole_name

_HINT = r"write \mathcal{F}\{x(t)\}, \mathcal{F}\{x\}(f), a(t) * b(t) or \langle a(t), b(t) \rangle"


class _Parameter(NamedTuple):
    """x(t), x[n] or x_n. A name that stands alone has no variable."""

    name: str
    variable: str | None = None
    discrete: bool = False

    @property
    def written(self) -> str:
        brackets = "{}[{}]" if self.discrete else "{}({})"
        return brackets.format(self.name, self.variable) if self.variable else self.name


@dataclass(frozen=True)
class OperatorHead:
    """`mark` is the item that bears the subscript, and `place` the brackets of F{x}(f)."""

    symbol: str
    mark: Item
    operands: list[Row]
    place: Item | None = None
    squared: bool = False


def head_of(row: Row, body: Row, names: Names) -> OperatorHead | None:
    """The left side of := as that of an operator, if it has the shape of one."""
    if not row:
        return None
    first = row[0]
    if len(row) == 1 and (found := enclosed(first)):
        squared = [(item.text, item.bare) for item in first.sup or ()] == [("2", True)]
        if first.primes or (first.sup and not squared):
            return None
        return OperatorHead(found[0], first, found[1], squared=squared)
    pointed = len(row) == 2 and all(item.is_group("(", "[") and item.bare for item in row)
    sides, signs = split(first.parts[0] if pointed else row, lambda i: i.is_sign(*v.INFIX_SIGNS))
    if len(signs) == 1 and not signs[0].sup:
        return OperatorHead(signs[0].text, signs[0], sides, row[1] if pointed else None)
    groups = row[1:]
    if (
        not stem(first)
        or len(groups) not in (1, 2)
        or not all(g.is_group(*OPERAND_BRACKETS) and g.bare for g in groups)
    ):
        return None
    operands = split_at(groups[0].parts[0], ",", ";")
    if groups[1:] or groups[0].text == r"\{" or _takes_functions(first, groups[0], body, names):
        return OperatorHead(symbol_of(first), first, operands, groups[1] if groups[1:] else None)
    return None


def _takes_functions(name: Item, group: Item, body: Row, names: Names) -> bool:
    """In E[x(t)], or in E[x] := ∫ x(t) dt; but X[k] is a sequence and w(t) a function."""
    for operand in split_at(group.parts[0], ",", ";"):
        parameter = whole_name(operand)
        if parameter is None:
            return len(operand) == 2 and operand[1].is_group("(", "[")
        known = Key(parameter, called=True) in names.meanings or name.text in v.ALPHABETS
        after = _brackets_after(parameter, body)
        if (
            (known or group.text == "[")
            and not _is_index(parameter, names)
            and any(whole_name(g.parts[0]) for g in after)
        ):
            return True
    return False


def _brackets_after(name: str, body: Row) -> list[Item]:
    rows = [body, *(part for item in everything_in(body) for part in (*item.parts, item.sup or ()))]
    return [
        after
        for row in rows
        for item, after in pairwise(row)
        if whole_name((replace(item, sup=None, primes=0),)) == name and after.is_group("(", "[")
    ]


def _parameter(row: Row, body: Row, at: int) -> _Parameter:
    if len(row) == 2 and row[1].is_group("(", "[") and row[1].bare:
        name, variable = whole_name(row[:1]), whole_name(row[1].parts[0])
        if name and variable:
            return _Parameter(name, variable, row[1].text == "[")
    elif name := whole_name(row):
        after, index = _brackets_after(name, body), index_names(row[0].sub)
        if len(index) == 1 and not after:
            return _Parameter(stem(row[0]) or "", index[0], True)
        indexed = any(stem(item) == name and item.sub for item in everything_in(body))
        return _Parameter(name, None, indexed or any(group.text == "[" for group in after))
    raise Refusal(
        row[0].at if row else at, "the parameters of an operator must be functions", _HINT
    )


def define(
    head: OperatorHead, row: Row, provisos: list[Row], names: Names, at: int, line: int
) -> n.Definition:
    """Give the operator its meaning. The definition that is returned is only for display."""
    try:
        if provisos:
            raise Refusal(provisos[0][0].at, "the definition of an operator takes no condition")
        parameters = [_parameter(operand, row, at) for operand in head.operands]
        operator = _operator(head, parameters, row, names, at)
    except Refusal:
        names.set_operator(head.symbol, Key(f"the operator {head.symbol}"), Broken(line))
        raise
    names.set_operator(head.symbol, operator.key, operator)
    shown = {templates.slot(number): each.name for number, each in enumerate(parameters)}
    return n.Definition(operator.written + "^2" * head.squared, (), _renamed(operator.body, shown))


def _operator(
    head: OperatorHead, parameters: list[_Parameter], row: Row, names: Names, at: int
) -> UserOperator:
    if len({each[1:] for each in parameters}) > 1:
        raise Refusal(at, "the parameters of an operator must have the same variable", _HINT)
    _, variable, discrete = parameters[0]
    listed = split_at(head.place.parts[0], ",", ";") if head.place else []
    arguments = tuple(whole_name(part) or "" for part in listed)
    if not all(arguments):
        raise Refusal(at, "the parameters of a definition must be names", _HINT)
    if len({*arguments, *(p.name for p in parameters)}) < len(arguments) + len(parameters):
        raise Refusal(at, "a parameter is named twice")
    bracket = head.place.text if head.place else ""
    indices = index_names(head.mark.sub)
    bindings = {name: Binding(_is_index(name, names)) for name in indices}
    bindings |= {variable: Binding(discrete)} if variable else {}
    bindings |= dict.fromkeys(arguments, Binding(bracket == "["))
    body, reader = _body(row, _with_slots(names, parameters), bindings, at)
    for number, parameter in enumerate(parameters):
        if not templates.points(body, templates.slot(number)):
            raise Refusal(at, f"the right side does not use the parameter {parameter.name}", _HINT)
    free = templates.written_variables(body)
    # In F_t{x(t)} the subscript only names the variable.
    indices = indices if free.issuperset(indices) and variable not in indices else ()
    outputs = tuple(sorted(free - {*indices, *arguments}))
    inherited = {
        k for m in reader.needs.values() if isinstance(m, Defined | UserOperator) for k in m.needs
    }
    own = {*map(Key, outputs), *(Key(p.name, discrete, not discrete) for p in parameters)}
    return UserOperator(
        symbol=head.symbol,
        label="" if indices or not head.mark.sub else label(head.mark.sub) or "",
        written=_written(head, parameters, arguments),
        count=len(parameters),
        variable=variable or _variable(head, body, arguments, discrete),
        names_variable=variable is not None,
        discrete=discrete,
        indices=indices,
        arguments=arguments,
        bracket=bracket,
        outputs=outputs,
        body=body,
        needs={k: m for k, m in reader.needs.items() if k not in own or k in inherited},
        squared=head.squared,
        cautions=tuple(reader.cautions),
        substitutions=tuple(reader.substitutions),
    )


def _is_index(name: str, names: Names) -> bool:
    declared = names.declared(name)
    return declared.kind == "integer" if declared else is_index_letter(name)


def _with_slots(names: Names, parameters: list[_Parameter]) -> Names:
    """The names as the right side sees them: a parameter hides all else that is spelt like it."""
    local = names.copy()
    for number, (name, variable, discrete) in enumerate(parameters):
        for key in [key for key in local.meanings if key.name == name]:
            del local.meanings[key]
        slot = Declaration(templates.slot(number), "complex", sequence=discrete)
        local.set(
            Key(name, discrete, not discrete),
            slot if discrete else replace(slot, function="function"),
        )
        local.numbered.pop(name, None)
        local.variables[name] = variable or "t"
    return local


def _body(
    row: Row, names: Names, bindings: dict[str, Binding], at: int
) -> tuple[n.Expr, FormulaReader]:
    """One undeclared name may be the variable of the result, as f is of a transform."""
    try:
        return _read(row, names, bindings, at)
    except Undeclared as first:
        if first.use.called or first.use.indices:
            raise
        try:
            return _read(
                row, names, bindings | {first.name: Binding(_is_index(first.name, names))}, at
            )
        except Undeclared:
            raise first from None


def _read(
    row: Row, names: Names, bindings: dict[str, Binding], at: int
) -> tuple[n.Expr, FormulaReader]:
    reader = FormulaReader(names)
    with reader.binding(bindings):
        body = reader.expression(row, at)
    reader.measure(body, at)
    return body, reader


def _variable(head: OperatorHead, body: n.Expr, arguments: tuple[str, ...], discrete: bool) -> str:
    """That of operands whose parameters are written without one."""
    if head.mark.kind == "sign" and len(arguments) == 1:
        return arguments[0]
    taken_at = templates.points(body, templates.slot(0))
    return next((p.name for p in taken_at if isinstance(p, n.Variable)), "n" if discrete else "t")


def _written(head: OperatorHead, parameters: list[_Parameter], arguments: tuple[str, ...]) -> str:
    sub = f"_{{{label(head.mark.sub)}}}" if head.mark.sub else ""
    listed = ", ".join(parameter.written for parameter in parameters)
    if head.symbol in (ANGLES, NORM):
        return rf"{head.symbol} {listed} \r{head.symbol[2:]}{sub}"
    if head.mark.kind == "sign":
        text = f" {head.symbol}{sub} ".join(parameter.written for parameter in parameters)
        text = f"({text})" if head.place else text
    else:
        text = rf"{head.symbol}{sub}\{{{listed}\}}"
    return text + (head.place.text + ", ".join(arguments) + head.place.closer if head.place else "")


def _renamed(body: n.Expr, names: dict[str, str]) -> n.Expr:
    if isinstance(body, n.Sample | n.Element):
        body = replace(body, name=names.get(body.name, body.name))
    return map_children(body, lambda part, _: _renamed(part, names))
