r"""What the label of an \underbrace or \overbrace claims: `= 1` is one more link."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.traversal import bound_variable, free_variables, walk
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.claims import chains
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning.expressions import FormulaReader
from ceofdm_sym.notation.meaning.names import Names
from ceofdm_sym.notation.typesetting.layout import lay_out
from ceofdm_sym.notation.typesetting.rows import Item, split
from ceofdm_sym.notation.typesetting.tokens import Brace

_CLAIMING = (*v.RELATIONS, r"\approx")
UNCHECKED = "the label of a brace is not checked; start it with = to claim a value"
_HINT = r"state it in a display of its own, and leave the label out or put it in \text{…}"


def links(
    brace: Brace, reader: FormulaReader, around: n.Node, parameters: tuple[str, ...]
) -> list[Link]:
    """`around` is the formula that holds the brace. A name or words claim nothing."""
    label = _unwrapped(brace.label)
    if label and label[0].is_sign(*_CLAIMING):
        return _claimed(brace, label, reader, around, parameters)
    # No count is negative, and no name is 0.
    if label and (label[0].is_sign("-") or [item.text for item in label] == ["0"]):
        with suppress(Refusal):
            label = [Item("sign", "=", label[0].at), *label]
            return _claimed(brace, label, reader, around, parameters)
    return []


def _unwrapped(label: list[Item]) -> list[Item]:
    r"""= 1, from {= 1}, (= 1), \text{gain} = 1 or \equiv 1. In n = 0 a term is only named."""
    signs = (*_CLAIMING, *[r"\equiv"] * all(item.kind != "letter" for item in label))
    place = next((k for k, item in enumerate(label) if item.is_sign(*signs)), None)
    if place is None or any(item.kind in ("letter", "number") for item in label[:place]):
        return label
    sign = label[place] if label[place].is_sign(*_CLAIMING) else replace(label[place], text="=")
    rest, depth = [sign], 0
    for item in label[place + 1 :]:
        if depth or item.kind != "close":
            depth += (item.kind == "open") - (item.kind == "close")
            rest.append(item)
    return rest if rest[1:] or not place else label


def _claimed(
    brace: Brace,
    label: list[Item],
    reader: FormulaReader,
    around: n.Node,
    parameters: tuple[str, ...],
) -> list[Link]:
    sides, signs = split(lay_out(label), lambda item: item.is_sign(*_CLAIMING))
    try:
        found = chains.links(reader, [lay_out(brace.content), *sides[1:]], signs)
    except Refusal as refusal:
        message = f"this label is a claim, which cannot be read by itself: {refusal.message}"
        raise Refusal(label[0].at, message, _HINT) from None
    used = free_variables(n.Add(tuple(side for link in found for side in (link.left, link.right))))
    if bound := used & {*parameters, *map(bound_variable, walk(around))}:
        message = f"this label is a claim about {min(bound)}, which is bound around it"
        raise Refusal(label[0].at, message, _HINT)
    return found


def is_left_unchecked(
    brace: Brace, names: Names, around: n.Node, parameters: tuple[str, ...]
) -> bool:
    """Whether a label such as `1`, which may be a value, a count or a name, is no claim."""
    label = _unwrapped(brace.label)
    if not label or label[0].is_sign(":=", "=:", *_CLAIMING):
        return False
    if links(brace, FormulaReader(names), around, parameters):
        return False
    if any(item.is_sign(*_CLAIMING, r"\to", r"\equiv", r"\in") for item in label):
        return True
    try:
        row = lay_out(label)
        FormulaReader(names).expression(row, label[0].at)
    except Refusal:
        return False
    return not (len(row) == 1 and row[0].is_group("("))
