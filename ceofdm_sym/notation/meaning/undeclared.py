"""What to say of a name with no meaning. The advice must fit the way in which it is used."""

from __future__ import annotations

import re
from itertools import islice

from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Undeclared, Usage
from ceofdm_sym.notation.meaning import delta_and_gbf, evident
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, Row, is_sum, split_at
from ceofdm_sym.notation.typesetting.spelling import index_names, label, spell, stem, whole_name

BRACKETS_HINT = (
    "a sum or limit ends at the next + or -, so put brackets around all that it should cover"
)
_UNITS = frozenset(
    [
        "m",
        "s",
        "g",
        "W",
        "V",
        "A",
        "K",
        "J",
        "Hz",
        "kHz",
        "MHz",
        "GHz",
        "ms",
        "ns",
        "us",
        "km",
        "cm",
        "mm",
        "nm",
        "kg",
        "mW",
        "kW",
        "rad",
        "deg",
        "dB",
        "dBm",
        "dBW",
    ]
)


def refusal(
    context: Context, start: str, item: Item, before: Item | None, cursor: Cursor, dotted: bool
) -> Undeclared:
    """`item` bears the scripts of the name that `start` begins, and the cursor stands after it."""
    name = spell(start, item) or start
    if name in context.ended:
        return Undeclared(item.at, name, f"{name} is used outside its sum", BRACKETS_HINT)
    use = _usage(context, start, item, cursor.peek(), dotted)
    if start == r"\mathcal{J}":
        use, hint = Usage(), delta_and_gbf.TONES_HINT
    elif name == "d" and not use.called:
        use, hint = Usage(), r"a differential needs its \int, outside any brackets that hold it"
    elif is_unit(item, before, cursor.peek()):
        use, hint = (
            Usage(),
            f"units are not read: leave {item.text} out, or declare it if it is a symbol",
        )
    elif use.operator:
        hint = (
            rf"no operator is built in: define it, as in {name}\{{x(t)\}} := \int … dt; "
            "random variables are out of reach"
        )
    elif not use.declaration:
        hint = (
            f"define it with {name.rstrip(chr(39))}(…) := …; a declared function has one argument"
        )
    else:
        hint = f"add `{use.declaration}` (or another domain) to a ```given block"
        if use.called:
            hint = (
                f"define it with {use.declaration.split(' :')[0]} := …, or {hint}; "
                r"write \cdot before the bracket for a product"
            )
    if near := _look_alike(context, name):
        hint += f"; or did you mean {near}?"
    return Undeclared(item.at, name, f"{name} is not declared", hint, use)


def _usage(context: Context, start: str, item: Item, group: Item | None, dotted: bool) -> Usage:
    name = spell(start, item.stripped() if item.sub is None else item) or start
    inside: Row = group.parts[0] if group and group.is_group("(", "[", r"\{") else ()
    has_power = bool(item.sup) and not (
        item.sup and (item.sup[0].is_sign(*v.STARS) or item.sup[0].is_group("("))
    )
    if group and inside and _is_operator(context, item, group):
        return Usage(operator=True)
    bracketed = bool(group and group.is_group("[") and not has_power and _is_index(context, inside))
    indices = split_at(inside, ",") if bracketed else _indices(context, item.sub)
    called = bool(group and group.is_group("("))
    if called and not (dotted or item.primes) and _is_factor(name, group):
        called = False
    if not indices and not called:
        name = spell(start, item) or start
        return Usage(name, f"{name} : {'integer' if is_index_letter(name) else 'real'}")
    if len(indices) > 2 or (called and len(split_at(inside, ",", ";")) > 1):
        return Usage(called=called, indices=len(indices))
    written = name.rstrip("'")
    if indices:
        letters = index_names(inside if bracketed else item.sub)
        listed = ",".join(letters if len(letters) == len(indices) else ("m", "n")[-len(indices) :])
        braced = f"{{{listed}}}" if indices[1:] else listed
        written = f"{written}[{listed}]" if bracketed else f"{start}_{braced}"
    if called:
        letters = tuple(filter(None, (stem(each) for each in inside if each.kind == "letter")))
        written += f"({next((x for x in letters if x in _VARIABLES), 't')})"
    words = ["complex", *["function"] * called, *["sequence"] * bool(indices)]
    return Usage(
        start if indices and not bracketed else name.rstrip("'"),
        f"{written} : {' '.join(words)}",
        called,
        len(indices),
    )


_VARIABLES = ("t", "f", r"\omega", r"\nu", "x")


def _is_factor(name: str, group: Item | None) -> bool:
    """As in L(L + 1) and a(-1)^n."""
    inside = group.parts[0] if group else ()
    sign = bool(group and group.sup) and [item.text for item in inside] == ["-", "1"]
    return sign or (is_sum(inside) and name in map(stem, inside))


def _is_operator(context: Context, item: Item, group: Item) -> bool:
    """F{…}, E[x(t)] or E[XY]: brackets that hold no index."""
    if group.is_group(r"\{"):
        return True
    decorated = item.text in v.ALPHABETS and item.text != r"\mathbf"
    if group.is_group("["):
        return decorated or not _is_index(context, group.parts[0])
    return decorated and any(inner.is_group("(") for inner in group.parts[0])


def _is_index(context: Context, row: Row) -> bool:
    """Whether the row holds integers only, as far as can be told."""
    for item in row:
        name = whole_name((item.stripped(),)) or ""
        if item.kind == "group" or item.parts:
            if not all(_is_index(context, part) for part in item.parts):
                return False
        elif name and not _may_be_integer(context, name):
            return False
    return True


def _may_be_integer(context: Context, name: str) -> bool:
    if context.has_value(name):
        return context.is_integer_name(name)
    return evident.is_counter(name)


def _indices(context: Context, sub: Row | None) -> list[Row]:
    """The indices in a subscript, or none if it is a label."""
    if not sub:
        return []
    running = any(context.is_integer_name(item.text) and not item.upright for item in sub)
    computed = label(sub) is None or is_sum(sub)
    if not (running or computed):
        return []
    pair = index_names(sub)
    if len(pair) == 2 and all(map(context.is_integer_name, pair)):
        return [sub[:1], sub[-1:]]
    return split_at(sub, ",")


def is_unit(item: Item, before: Item | None, after: Item | None) -> bool:
    """The m of 0.375m or 3 \\mathrm{m}, but not of 2m."""
    if before is None or before.kind != "number" or item.sub or item.text not in _UNITS:
        return False
    ends = after is None or after.kind == "sign"
    return item.upright or (ends and ("." in before.text or before.sup is not None))


def _look_alike(context: Context, name: str) -> str | None:
    """A known name that differs only in its case, its variant of a Greek letter, or its font."""

    def bare(text: str) -> str:
        return re.sub(r"\\(?:var|math[a-z]+)?|[{} ]", "", text).lower().replace("ell", "l")

    known = (*context.bound, *(key.name for key in islice(context.names.meanings, 200)))
    return next((other for other in known if other != name and bare(other) == bare(name)), None)
