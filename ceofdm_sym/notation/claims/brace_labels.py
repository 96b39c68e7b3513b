r"""What the label of an \underbrace or \overbrace claims: `= 1` is one more link."""

from __future__ import annotations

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
_HINT = r"state it in a display of its own, and leave the label out or put it in \text{…}"


def links(
    brace: Brace, reader: FormulaReader, around: n.Node, parameters: tuple[str, ...]
) -> list[Link]:
    """`around` is the formula that holds the brace. A name or words claim nothing."""
    label = brace.label
    if not label or label[0].is_sign(":=", "=:") or (label[0].kind == "word" and label[0].upright):
        return []
    if not label[0].is_sign(*_CLAIMING):
        _check_claims_nothing(label, reader.names)
        return []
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


def _check_claims_nothing(label: list[Item], names: Names) -> None:
    if not any(item.is_sign(*_CLAIMING, r"\to", r"\equiv") for item in label):
        try:
            row = lay_out(label)
            FormulaReader(names).expression(row, label[0].at)
        except Refusal:
            return
        if len(row) == 1 and row[0].is_group("("):
            return
    hint = r"start it with = to claim a value, or put a name in \text{…}"
    raise Refusal(label[0].at, "it is unclear what this label claims", hint)
