"""Superscripts, and other small steps that every kind of factor shares."""

from __future__ import annotations

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.typesetting.rows import Item, Row, split_at


def starts_factor(item: Item) -> bool:
    if item.kind == "sign":
        return item.text in (r"\sum", r"\prod", r"\int")
    return not (item.kind == "word" and (item.text in v.KEYWORDS or item.text == "mod"))


def refuse_scripts(item: Item) -> None:
    if not item.bare:
        raise Refusal(item.at, f"{item.shown} cannot carry a script")


def refuse_decimal_comma(row: Row) -> None:
    for before, comma, after in zip(row, row[1:], row[2:], strict=False):
        if comma.is_sign(",") and before.kind == after.kind == "number" and not after.space:
            hint = "write a decimal point, or put a space after the comma"
            raise Refusal(comma.at, "this could be a decimal comma", hint)


def raised(context: Context, value: n.Expr, item: Item) -> n.Expr:
    """The value under the superscript of an item that may have no other script."""
    if item.sub is not None:
        raise Refusal(item.sub[0].at, "only a name can have a subscript")
    if item.primes:
        hint = r"write \frac{d}{dt}, or put the prime on the function: f'(t)"
        raise Refusal(item.at, "a prime needs the name of a function", hint)
    return power(context, value, item.sup)


def power(context: Context, value: n.Expr, sup: Row | None) -> n.Expr:
    if sup and sup[0].is_sign(*v.STARS) and sup[0].bare:
        value, sup = n.Call("conj", (value,)), sup[1:]
    if not sup:
        return value
    if len(sup) == 1 and sup[0].is_sign(r"\circ"):
        return n.Divide(n.Multiply((value, n.Constant("pi"))), n.number(180))
    return n.Power(value, context.expression(sup, sup[0].at))


def is_inverse(sup: Row | None) -> bool:
    return sup is not None and [item.text for item in sup] == ["-", "1"]


def arguments(context: Context, group: Item) -> tuple[n.Expr, ...]:
    if group.closer != v.BRACKETS[group.text]:
        raise Refusal(group.at, f"this {group.shown} is closed by {group.closer}")
    return tuple(context.expression(part, group.at) for part in split_at(group.parts[0], ",", ";"))
