"""Built-in names that take subscripts: Kronecker's delta and the generalized Bessel function."""

from __future__ import annotations

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import free_variables, substitute
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal, Undeclared
from ceofdm_sym.notation.meaning import evident
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.typesetting.rows import (
    Item,
    Row,
    everything_in,
    has_sign,
    split_at,
    without_punctuation,
)
from ceofdm_sym.notation.typesetting.spelling import whole_name

TONES_HINT = r"write \mathcal{J}_m(\{z_\ell\}_{\ell=1}^L; \{\gamma_\ell\}_{\ell=2}^L)"
_CONTINUOUS = ("t", r"\tau", "f", r"\omega")


def index(context: Context, row: Row, at: int) -> n.Expr:
    """A subscript, in which an undeclared i or j is a slip and not the imaginary unit."""
    for item in everything_in(row):
        if item.text in ("i", "j") and not item.upright and not context.knows(item.text):
            hint = (
                f"add `{item.text} : integer` to a ```given block, or bracket the terms of its sum"
            )
            raise Undeclared(item.at, item.text, f"the index {item.text} is not declared", hint)
    return context.expression(row, at)


def check_superscript(item: Item) -> None:
    """On these names, anything but a number or a star is an index or a label as often as not."""
    if not all(each.kind == "number" or each.is_sign(*v.STARS) for each in item.sup or ()):
        hint = r"leave a label out, write \delta_{m,n} for two indices, or (…)^n for a power"
        raise Refusal(item.at, "this superscript could be a power, an index or a label", hint)


def check_not_impulse(context: Context, indices: tuple[n.Expr, ...], at: int) -> None:
    """In δ[a(t - T)] the brackets are square only because they are the outer ones."""
    for name in sorted(free_variables(n.Add(indices))):
        running = name in context.bound and context.bound[name].real
        if (running or name in _CONTINUOUS) and not context.is_integer_name(name):
            hint = r"write \delta(…) for Dirac's, or \delta_{a,b} for Kronecker's"
            raise Refusal(at, f"{name} is no integer, so this delta could be an impulse", hint)


def kronecker(context: Context, sub: Row) -> n.Expr:
    parts, at = split_at(sub, ","), sub[0].at
    if len(parts) == 1:
        # 2n would be a product, and 10 a number.
        multiple = sub[0].kind == "number" and sub[0].text != "0"
        if len(sub) == 2 and not multiple and not has_sign(sub, ("+", "-")):
            parts = [sub[:1], sub[1:]]
        elif (len(sub) == 1 and not sub[0].text[1:].isdigit()) or _is_difference(sub):
            return n.Call("delta", (index(context, sub, at), evident.ZERO))
    if len(parts) != 2:
        raise Refusal(at, "the two indices of this delta are unclear", r"write \delta_{m,n}")
    return n.Call("delta", tuple(index(context, part, at) for part in parts))


def _is_difference(row: Row) -> bool:
    """m - n, but not mn - 1, which could be m and n - 1."""
    terms = [term for term in split_at(row, "+", "-") if term]
    return has_sign(row, ("+", "-")) and all(
        len(term) == 1 or (len(term) == 2 and term[0].kind == "number") for term in terms
    )


def lists_tones(group: Item | None) -> bool:
    if not group or not group.is_group("(") or not group.parts[0]:
        return False
    return has_sign(group.parts[0], (",", ";")) or _is_family(group.parts[0])


def generalized_bessel(context: Context, sub: Row, group: Item) -> n.Expr:
    order = index(context, sub, group.at)
    parts = split_at(group.parts[0], ";")
    if len(parts) == 1 and _is_family(split_at(parts[0], ",")[0]):
        parts = split_at(parts[0], ",")
    if len(parts) > 2 or group.closer != ")":
        raise Refusal(group.at, "this function takes the z and then the γ", TONES_HINT)
    variable, count, z = _tones(context, parts[0], 1, group.at)
    gamma: n.Expr = evident.ONE
    if parts[1:]:
        other, last, gamma = _tones(context, parts[1], 2, group.at)
        if last != count:
            raise Refusal(parts[1][0].at, "the z and the γ must end at the same tone", TONES_HINT)
        if other != variable:
            taken = (free_variables(z) - {variable}) | (free_variables(gamma) - {other})
            shared = evident.fresh(variable, taken)
            z = substitute(z, {variable: n.Variable(shared)})
            variable, gamma = shared, substitute(gamma, {other: n.Variable(shared)})
    return n.GeneralizedBessel(order, variable, count, z, gamma)


def _is_family(row: Row) -> bool:
    return len(row) == 1 and row[0].is_group(r"\{") and row[0].sub is not None


def _tones(context: Context, row: Row, first: int, at: int) -> tuple[str, n.Expr, n.Expr]:
    """The variable, the last tone and the value at each, from {z_l}_{l=1}^L or from a list."""
    if not _is_family(row):
        values = [context.expression(part, at) for part in split_at(without_punctuation(row), ",")]
        name = evident.fresh(r"\ell", free_variables(n.Add(tuple(values))))
        branches = [
            (value, n.Compare(n.Variable(name), "=", n.number(tone)))
            for tone, value in enumerate(values[:-1], first)
        ]
        body = n.Cases((*branches, (values[-1], None))) if branches else values[0]
        return name, n.number(first + len(values) - 1), body
    family = row[0]
    start = split_at(family.sub or (), "=")
    variable = whole_name(start[0])
    if not variable or len(start) != 2 or family.sup is None or family.primes:
        raise Refusal(family.at, "these tones lack their range", TONES_HINT)
    if context.expression(start[1], family.at) != n.number(first):
        raise Refusal(family.at, f"these tones must start at {first}", TONES_HINT)
    last = context.expression(family.sup, family.at)
    with context.binding({variable: Binding(True, n.number(first))}):
        return variable, last, context.expression(family.parts[0], family.at)
