"""A claim with ± on each side stands for two: one with the upper signs, one with the lower."""

from __future__ import annotations

from dataclasses import replace

from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.typesetting.rows import Item, Row

_UPPER = {r"\pm": "+", r"\mp": "-"}
_LOWER = {r"\pm": "-", r"\mp": "+"}


def readings(sides: list[Row]) -> list[list[Row]]:
    upper = [_chosen(side, _UPPER) for side in sides]
    if upper == sides:
        return [sides]
    for side, chosen in zip(sides, upper, strict=True):
        if side == chosen and side:
            message = "with no ± on this side, the claim could be for both signs or for either"
            raise Refusal(side[0].at, message, "write one statement for each sign")
    return [upper, [_chosen(side, _LOWER) for side in sides]]


def _chosen(row: Row, signs: dict[str, str]) -> Row:
    return tuple(_with_sign(item, signs) for item in row)


def _with_sign(item: Item, signs: dict[str, str]) -> Item:
    # In the condition of a case or of a sum, n = ±1 lists two values.
    if item.is_group("cases") or item.is_sign(r"\sum", r"\prod"):
        return item
    if item.is_sign(*signs):
        return replace(item, text=signs[item.text])
    if item.bare and not item.parts:
        return item
    return replace(
        item,
        parts=tuple(_chosen(part, signs) for part in item.parts),
        sub=item.sub and _chosen(item.sub, signs),
        sup=item.sup and _chosen(item.sup, signs),
    )
