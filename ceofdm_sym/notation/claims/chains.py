"""From a chain of relations to the links of a claim."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.traversal import walk
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import conditions, impulses
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.meaning.expressions import decimal
from ceofdm_sym.notation.meaning.scripts import refuse_scripts
from ceofdm_sym.notation.typesetting.rows import Item, Row

_MAX_EXPONENT = 2000


def links(context: Context, sides: list[Row], signs: list[Item]) -> list[Link]:
    in_decibels = [len(side) > 1 and side[-1].is_word("dB") and side[-1].bare for side in sides]
    sides = [side[:-1] if unit else side for side, unit in zip(sides, in_decibels, strict=True)]
    places = [signs[0].at, *(sign.at for sign in signs)]
    values = [_side(context, side, at) for side, at in zip(sides, places, strict=True)]
    if any(in_decibels) and not any(map(_has_logarithm, values)):
        raise Refusal(
            signs[0].at, "dB is only a label, and converts nothing", r"write 10\log_{10}(…)"
        )
    found = []
    for sign, rows, (left, right) in zip(signs, pairwise(sides), pairwise(values), strict=True):
        refuse_scripts(sign)
        if sign.text == ":=":
            raise Refusal(
                sign.at, ":= must follow the first name of a statement", "split the display"
            )
        if conditions.could_be_congruence(rows[0], sign, rows[1]):
            # Nobody takes the remainder of a number as in n(n + 1) = 0 mod 2.
            if (
                conditions.has_letter(rows[0])
                and rows[1][0].text in ("0", "1")
                and rows[1][1].is_sign(r"\bmod")
            ):
                raise Refusal(sign.at, conditions.CONGRUENCE, conditions.CONGRUENCE_HINT)
            context.caution(conditions.CONGRUENCE)
        if sign.text in v.RELATIONS:
            found.append(Link(left, v.RELATIONS[sign.text], right))
        elif printed := _printed(rows[1]):
            found.append(Link(left, "~", *printed))
        elif printed := _printed(rows[0]):
            found.append(Link(right, "~", *printed))
        else:
            hint = r"compare with a decimal such as 0.2673 or 1.2 \times 10^{-3}, or state a bound"
            raise Refusal(sign.at, r"\approx needs a printed decimal on one side", hint)
    return found


def _side(context: Context, row: Row, at: int) -> n.Expr:
    value = context.expression(row, at)
    context.measure(value, row[0].at)
    return impulses.integrated(value, row[0].at)


def _has_logarithm(value: n.Expr) -> bool:
    return any(isinstance(part, n.Call) and part.function == "log" for part in walk(value))


def _printed(row: Row) -> tuple[n.Expr, Fraction] | None:
    """The value of a decimal, and what its last digit is worth."""
    negative, row = _signed(row)
    if not row or row[0].kind != "number" or not row[0].bare:
        return None
    scale = _scale(row[1:])
    if scale is None:
        return None
    value = n.Number(decimal(row[0]) * scale)
    return n.Negate(value) if negative else value, scale / 10 ** len(row[0].text.partition(".")[2])


def _scale(row: Row) -> Fraction | None:
    match [item.text for item in row]:
        case []:
            return Fraction(1)
        case [r"\%"]:
            return Fraction(1, 100)
        case [r"\cdot", "10"] if row[1].sup:
            negative, digits = _signed(row[1].sup)
            if len(digits) == 1 and digits[0].bare and digits[0].text.isdigit():
                if int(digits[0].text) > _MAX_EXPONENT:
                    raise Refusal(row[1].at, f"this exponent passes the limit of {_MAX_EXPONENT:,}")
                return Fraction(10) ** (-int(digits[0].text) if negative else int(digits[0].text))
    return None


def _signed(row: Row) -> tuple[bool, Row]:
    if row and row[0].is_sign("+", "-"):
        return row[0].text == "-", row[1:]
    return False, row
