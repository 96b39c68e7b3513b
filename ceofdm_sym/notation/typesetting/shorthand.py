"""Short forms that stand for longer ones whatever the names mean: √x, \\iint and dw/dt."""

from __future__ import annotations

from dataclasses import replace

from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, Row, Space, everything_in, has_sign
from ceofdm_sym.notation.typesetting.spelling import stem

_FOLDS = {r"\iint": 2, r"\iiint": 3}


def written_out(row: Row) -> Row:
    if not has_sign(row, ("√", "/", *_FOLDS)):
        return row
    cursor, out = Cursor(row, row[0].at), list[Item]()
    while cursor.peek():
        item = cursor.take()
        if item.is_sign("√"):
            out.append(_root(item, cursor))
        elif item.is_sign(*_FOLDS):
            out += _integrals(item)
        else:
            out.append(_derivative(item, cursor) or item)
    return tuple(out)


def _root(sign: Item, cursor: Cursor) -> Item:
    """With no bar over it, a radicand is a bracket, or one symbol that nothing clings to."""
    radicand, after = cursor.take(), cursor.peek()
    runs_on = after is not None and (
        after.is_sign("!", "√")
        or (radicand.kind != "group" and after.kind != "sign" and after.space == Space.NONE)
    )
    if runs_on or radicand.sup or radicand.kind == "sign" or not sign.bare:
        raise Refusal(sign.at, "it is unclear how far this root reaches", r"write \sqrt{…}")
    content = radicand.parts[0] if radicand.is_group("{") and radicand.bare else (radicand,)
    return replace(sign, kind="command", text=r"\sqrt", parts=(content,))


def _integrals(sign: Item) -> list[Item]:
    """One sign for each variable, if all have the same range: two limits, ℝ² or [a, b]²."""
    count, sub = _FOLDS[sign.text], sign.sub or ()
    power = [item.text for item in sub[0].sup or ()] if len(sub) == 1 else []
    if not sign.sup and power == [str(count)]:
        sub = (replace(sub[0], sup=None),)
    elif not sign.sup or not sub or has_sign(sub, ("=",)):
        hint = r"write one \int with limits for each variable"
        raise Refusal(sign.at, f"the region of this {sign.text} cannot be read", hint)
    # The limits are repeated, so nesting in them would grow exponentially.
    if any(item.is_sign(r"\int") for item in everything_in((sign,))):
        raise Refusal(sign.at, f"the region of this {sign.text} holds an integral")
    return [replace(sign, text=r"\int", sub=sub)] * count


def _derivative(mark: Item, cursor: Cursor) -> Item | None:
    """d/dt, dw/dt or dw(t)/dt as a fraction."""
    if mark.text not in ("d", r"\partial") or mark.sub:
        return None
    ahead = cursor.row[cursor.index : cursor.index + 5]
    slash = next((place for place, item in enumerate(ahead) if item.is_sign("/")), len(ahead))
    above, below = ahead[:slash], ahead[slash + 1 : slash + 3]
    brackets = above[1:] if above and stem(above[0]) else above
    if len(brackets) > 1 or not all(item.is_group("(", "[") for item in brackets):
        return None
    if len(below) != 2 or below[0].text != mark.text or not (below[0].bare and ahead[slash].bare):
        return None
    if below[1].kind != "letter" or below[1].text == "d":
        return None
    cursor.index += slash + 3
    return replace(
        mark.stripped(), kind="command", text=r"\frac", upright=False, parts=((mark, *above), below)
    )
