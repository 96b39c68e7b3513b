"""How far a sum, a product, an extremum or a limit reaches."""

from __future__ import annotations

from collections.abc import Mapping

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import free_variables
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import evident
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, has_sign


def is_operator(item: Item) -> bool:
    ranged = item.is_word("max", "min") and item.sub is not None
    return ranged or item.is_sign(r"\sum", r"\prod") or item.is_word("lim", "sup", "inf")


def operand(
    context: Context, operator: Item, cursor: Cursor, indices: list[str], rivals: Mapping[str, str]
) -> tuple[n.Expr, list[n.Expr]]:
    """The operand, and any later operators of the same product that stand by themselves."""
    start = cursor.index
    body = context.term(cursor)
    row = cursor.row[start : cursor.index]
    for name, rival in rivals.items():
        if free_variables(body) & {name, rival} == {rival}:
            message = f"it is unclear whether {name} or {rival} is the variable of this range"
            raise Refusal(operator.at, message, "write the variable first")

    def is_apart(factor: n.Expr) -> bool:
        return not free_variables(factor).intersection(indices)

    def is_operator_apart(factor: n.Expr) -> bool:
        first = factor.factors[0] if isinstance(factor, n.Multiply) else factor
        return isinstance(first, n.Operator) and is_apart(factor)

    doubtful = False
    match body:
        case n.Multiply(factors) if len(row) > 1 and not is_apart(body):
            end = len(factors)
            while is_operator_apart(factors[end - 1]):
                end -= 1
            # An operator in brackets, or inside an inner product, is a factor like any other.
            written = any(is_operator(item) or item.is_sign(r"\int") for item in row)
            if end < len(factors) and (written or operator.text in (r"\sum", "lim")):
                return evident.product(list(factors[:end])), list(factors[end:])
            doubtful = end < len(factors) or (has_sign(row, (r"\cdot",)) and is_apart(factors[-1]))
        case n.Divide(_, bottom) if has_sign(row, ("/",)):
            doubtful = is_operator_apart(bottom)
    # A factor without the index gives the same value inside a sum or a limit as outside it.
    if doubtful and operator.text not in (r"\sum", "lim"):
        message = f"it is unclear how far this {operator.text} reaches"
        raise Refusal(operator.at, message, "put brackets around it, or around its operand")
    return body, []


def check_may_be_real(name: str, integers: bool, body: n.Expr, operator: Item) -> None:
    if not integers and evident.needs_integer(name, body):
        hint = rf"declare `{name} : integer`, or round it with \lfloor … \rfloor"
        raise Refusal(operator.at, f"{name} is real, but stands where only an integer can", hint)
