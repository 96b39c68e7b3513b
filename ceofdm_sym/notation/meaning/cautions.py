"""Readings that follow the rules, but that an author may not have meant."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.formula.traversal import free_variables, function_names, walk
from ceofdm_sym.notation.meaning import undeclared
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.typesetting.rows import Item, Row, Space, everything_in, is_sum
from ceofdm_sym.notation.typesetting.spelling import spell, stem, whole_name

# Letters that are more often a signal than a factor, even inside a product.
_SIGNAL_LETTERS = ("x", "y", "s", "g", "u", "v", "w", "X", "Y", "S", "H", r"\delta", r"\Gamma")


def of_neighbours(context: Context, row: Row, value: n.Expr, after: Item, leads: bool) -> None:
    """Note a product that looks like a call or a unit. `row` ends in the factor worth `value`."""
    item = row[-1]
    if undeclared.is_unit(after, item, None) and context.has_value(after.text):
        context.caution(f"{after.text} is a symbol here, not a unit")
    start = stem(item)
    if not (start and after.is_group("(", "[", r"\{") and after.space < Space.THIN):
        return
    if item.sup and not (isinstance(value, n.Call) and value.function == "conj"):
        return
    name, inside = spell(start, item) or start, after.parts[0]
    if isinstance(value, n.Constant):
        looks_called = whole_name(inside) is not None
    elif is_sum(inside):
        nested = any(each.kind == "group" for each in inside)
        first = inside[1] if inside[0].kind == "number" and stem(inside[1]) else inside[0]
        opens_with_name = first.kind != "number" and not nested
        opens_with_name &= not first.parts or start in _SIGNAL_LETTERS
        recurs = any(stem(each) == start for each in everything_in(inside))
        plausible = (leads and not after.sup) or start in _SIGNAL_LETTERS
        plausible &= not context.is_integer(value) or after.text == "["
        looks_called = plausible and opens_with_name and not recurs
    else:
        looks_called = after.sup is None or whole_name(inside) is not None
    if looks_called:
        call = f"{unicode_name(name)}{after.text[-1]}…{after.closer[-1]}"
        context.caution(
            f"{call} is a product here, as {unicode_name(name)} is a number and not a function; "
            r"write \cdot if that is meant"
        )


def of_tree(claim: n.Node) -> Iterator[str]:
    """A forgotten `sequence` turns a claim about a family into one about a constant."""
    for part in walk(claim):
        match part:
            case n.Sum(index, _, _, body) | n.Product(index, _, _, body):
                indices: tuple[str, ...] = (index,)
            case n.Use(n.Definition(_, parameters, body, subscripts)):
                indices = parameters[:subscripts]
            case _:
                continue
        for name in sorted(free_variables(body) | function_names(body)):
            if _letters_of_label(name).intersection(indices):
                yield f"{name} is one constant here, as it is not declared a `sequence`"


def _letters_of_label(name: str) -> set[str]:
    """n from a_n and a_{n+1}, but none from a_{min}."""
    return set(re.findall(r"\\?[A-Za-z]+", name.partition("_")[2]))
