"""Conditions, in `given` lines, in `cases`, under sums and after formulas."""

from __future__ import annotations

from itertools import pairwise, permutations

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import free_variables, function_names, sequence_names
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import domains, evident, sets
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.meaning.scripts import refuse_decimal_comma, refuse_scripts
from ceofdm_sym.notation.typesetting.rows import (
    Item,
    Row,
    Space,
    everything_in,
    has_sign,
    split,
    split_at,
    without_punctuation,
)
from ceofdm_sym.notation.typesetting.spelling import whole_name

CONGRUENCE = r"\bmod gives a remainder, but this could be a congruence"
CONGRUENCE_HINT = (
    r"bracket a remainder, as in (b \bmod N); as a condition, write a \equiv b \pmod{N}"
)

_INDICES = ("i", "j", "k", "l", r"\ell", "m", "n")
_KINDS_OF_NUMBER = ("even", "odd", "integer")
_FILLERS = ("is", "are", "an", "both")
_MAX_COMMAS = 100
_MAX_BOUNDS = 16  # that are compared in pairs
_ORDERS = ({"<", r"\le"}, {">", r"\ge"})


def is_relation(item: Item) -> bool:
    return item.kind == "sign" and (item.text in v.RELATIONS or item.text in v.CONDITION_SIGNS)


def states_something(row: Row) -> bool:
    if len(row) == 1 and row[0].is_group("(", "{"):
        return states_something(row[0].parts[0])
    return any(
        is_relation(item) or item.is_word(*_KINDS_OF_NUMBER, "and", "or", "not") for item in row
    )


def condition(context: Context, row: Row, at: int) -> n.Condition:
    return evident.every(conjuncts(context, row, at))


def conjuncts(context: Context, row: Row, at: int) -> list[n.Condition]:
    """The parts that must all hold. Commas bind least, then `or`, then `and`."""
    found: list[n.Condition] = []
    for clause in clauses(row):
        choices = split(clause, lambda item: item.is_word("or"))[0]
        options = [
            _conjunction(context, choice, clause[0].at if clause else at) for choice in choices
        ]
        found += options[0] if len(options) == 1 else [n.AnyOf(tuple(map(evident.every, options)))]
    _check_not_alternatives(context, found, row[-1].at if row else at)
    return found


def _check_not_alternatives(context: Context, parts: list[n.Condition], at: int) -> None:
    """In `for t < 0 and t > T`, or `for x = 1, x = -1`, the author means `or`."""
    bounds = [ordered for part in parts if (ordered := evident.ordering(part))]
    for part in parts:
        if isinstance(part, n.Compare) and part.relation == "=":
            bounds += [(part.left, part.right, False), (part.right, part.left, False)]
    for (low, name, strict), (same, high, other_strict) in permutations(bounds[:_MAX_BOUNDS], 2):
        if name != same or not isinstance(name, n.Variable):
            continue
        if domains.is_below(context, high, low, strictly=not (strict or other_strict)):
            hint = r"join alternatives by \text{ or }, or state them one at a time"
            raise Refusal(at, f"no {name.name} meets all of these conditions", hint)


def clauses(row: Row) -> list[Row]:
    """The row cut at the commas that part conditions, but not those of `m, n > 0` or `n = 1, 2`."""
    row = without_punctuation(row)
    while row and row[0].is_word(*v.CONDITION_WORDS):
        row = row[1:]
    pieces, commas = split(row, lambda item: item.is_sign(",", ";", "\\\\"))
    if len(commas) > _MAX_COMMAS:
        raise Refusal(commas[_MAX_COMMAS].at, f"a condition has more than {_MAX_COMMAS} commas")
    found = [pieces[0]]
    for place, (comma, piece) in enumerate(zip(commas, pieces[1:], strict=True), 1):
        last = found[-1]
        if piece and piece[0].is_word("and", "or"):
            found[-1] = last + piece
        elif comma.text == "," and piece and _continues(last, pieces[place:]):
            found[-1] = (*last, comma, *piece)
        else:
            found.append(piece)
    return found


def _continues(last: Row, later: list[Row]) -> bool:
    if not states_something(last):
        return True
    if later[0][0].space == Space.WIDE and states_something(later[0]):
        return False
    following = next((piece for piece in later if not whole_name(piece)), ())
    (before, first), (after, second) = split(last, is_relation), split(following, is_relation)
    names = whole_name(split_at(before[-1], ",")[-1]), whole_name(after[0])
    signs = {item.text for item in (*first, *second)}
    # 0 < a, b < 1 puts both between the two.
    one_way = len(first) == len(second) == 1 and any(signs <= order for order in _ORDERS)
    if one_way and all(names) and names[0] != names[1]:
        if whole_name(before[0]) not in (None, r"\pi") and whole_name(after[1]):
            hint = r"give each condition a line of its own, or join them by \text{ and }"
            raise Refusal(later[0][0].at, "this comma could part names or conditions", hint)
        return True
    # In `n = 1, 2` the list goes on; in `x > 0, m, n > 0` a new one starts.
    return not states_something(later[0]) and not (
        whole_name(later[0]) and states_something(following)
    )


def _conjunction(context: Context, row: Row, at: int) -> list[n.Condition]:
    found: list[n.Condition] = []
    waiting: Row = ()
    for part in split(row, lambda item: item.is_word("and"))[0]:
        if part and not states_something(part) and not part[0].is_word("not"):
            waiting += (*part, Item("sign", ",", part[0].at))
        else:
            found += _simple(context, waiting + part, at)
            waiting = ()
    if waiting:
        raise Refusal(
            waiting[0].at, "this is not a condition", r"write a relation, such as m \ne n"
        )
    return found


def _simple(context: Context, row: Row, at: int) -> list[n.Condition]:
    denies_list = any(item.is_word("not") for item in row) and has_sign(row, (",",))
    if denies_list and not any(item.is_word("both") for item in row):
        hint = "give each a condition of its own"
        raise Refusal(row[0].at, "this could deny the condition of each, or of all together", hint)
    row = tuple(item for item in row if not item.is_word(*_FILLERS))
    at = row[0].at if row else at
    if len(row) == 1 and row[0].is_group("(", "{") and row[0].bare:
        return conjuncts(context, row[0].parts[0], at)
    if sum(item.is_word("not") for item in row) == 1:
        return [n.Not(condition(context, tuple(i for i in row if not i.is_word("not")), at))]
    if len(row) > 1 and row[0].is_word(*_KINDS_OF_NUMBER):
        row = (*row[1:], row[0])
    if row and row[-1].is_word(*_KINDS_OF_NUMBER):
        values = [context.expression(part, at) for part in split_at(row[:-1], ",")]
        return [evident.parity(value, row[-1].text) for value in values]
    row, modulus = _modulus(context, row)
    sides, signs = split(row, is_relation)
    if not signs:
        raise Refusal(at, "this is not a condition", r"write a relation, such as m \ne n")
    if len(signs) > 1 and all(sign.text == r"\ne" for sign in signs):
        hint = r"state each pair: m \ne n, n \ne k, m \ne k"
        raise Refusal(signs[1].at, "this could mean that all differ, or only neighbours", hint)
    found: list[n.Condition] = []
    for (left, right), sign in zip(pairwise(sides), signs, strict=True):
        refuse_scripts(sign)
        for part in split_at(left, ","):
            found += _related(context, part, sign, right, modulus)
    return found


def _modulus(context: Context, row: Row) -> tuple[Row, n.Expr | None]:
    bracketed = row[-1].parts[0] if row and row[-1].is_group("(") and row[-1].bare else ()
    if bracketed and bracketed[0].is_word("mod"):
        row = row[:-1] + bracketed
    congruence = has_sign(row, (r"\equiv", r"\nequiv"))
    parts, marks = split(
        row,
        lambda i: i.is_word("mod") or i.is_sign(r"\pmod") or (congruence and i.is_sign(r"\bmod")),
    )
    if len(marks) != 1:
        return row, None
    if states_something(parts[1]):
        return (*parts[0], Item("sign", r"\bmod", marks[0].at), *parts[1]), None
    return parts[0], context.expression(parts[1], marks[0].at)


def _related(
    context: Context, left: Row, sign: Item, right: Row, modulus: n.Expr | None
) -> list[n.Condition]:
    ordering = any(sign.text in order for order in _ORDERS)
    value = (context.limit if ordering else context.expression)(left, sign.at)
    context.repeated(value, sign.at, 2 * len(split_at(right, ",")))
    if ordering or not context.is_integer(value):
        refuse_decimal_comma(right)
    denied = sign.text in (r"\ne", r"\notin", r"\nmid", r"\nequiv")
    if modulus and (ordering or sign.text not in ("=", r"\ne", r"\equiv", r"\nequiv")):
        raise Refusal(sign.at, f"{sign.text} cannot be taken modulo a number")
    if could_be_congruence(left, sign, right) and not _names_remainder(left, sign, right):
        raise Refusal(sign.at, CONGRUENCE, CONGRUENCE_HINT)
    if ordering:
        others = [context.limit(part, sign.at) for part in split_at(right, ",")]
        return [c for other in others for c in _ordered(value, sign, other)]
    if sign.text in (r"\in", r"\notin"):
        holds = sets.membership(context, value, right, sign)
    elif sign.text in (r"\mid", r"\nmid"):
        holds = sets.multiple_of(context, context.expression(right, sign.at), value)
    elif modulus:
        differences = [n.Add((value, n.Negate(other))) for other in _options(context, right, sign)]
        holds = evident.some([sets.multiple_of(context, each, modulus) for each in differences])
    elif sign.text not in v.RELATIONS:
        raise Refusal(sign.at, "this congruence lacks its modulus", r"add \pmod{N}")
    elif span := sets.progression(context, right):
        holds = sets.within(context, value, span)
    else:
        relation = v.RELATIONS[sign.text]
        each: list[n.Condition] = [
            n.Compare(value, relation, o) for o in _options(context, right, sign)
        ]
        return each if denied else [evident.some(each)]
    if denied:
        return [n.Not(holds)]
    return list(holds.conditions) if isinstance(holds, n.All) else [holds]


def could_be_congruence(left: Row, sign: Item, right: Row) -> bool:
    """Many write a = b mod N for a ≡ b, with the command that gives a remainder."""
    one_sided = has_sign(right, (r"\bmod",)) and not has_sign(left, (r"\bmod",))
    return one_sided and sign.text in ("=", r"\ne")


def _names_remainder(left: Row, sign: Item, right: Row) -> bool:
    """As r = n mod N does, but neither r = 1 mod N nor m = n mod N."""
    name = whole_name(left)
    is_new = name is not None and name not in _INDICES
    return is_new and sign.text == "=" and has_letter(split_at(right, r"\bmod")[0])


def has_letter(row: Row) -> bool:
    return any(item.kind == "letter" for item in everything_in(row))


def _ordered(left: n.Expr, sign: Item, right: n.Expr) -> list[n.Condition]:
    low, high = (left, right) if sign.text in _ORDERS[0] else (right, left)
    if low == n.INFINITY or high == n.MINUS_INFINITY:
        raise Refusal(sign.at, "nothing lies beyond infinity")
    if evident.is_infinite(low) or evident.is_infinite(high):
        return []
    return [n.Compare(left, v.RELATIONS[sign.text], right)]


def _options(context: Context, row: Row, sign: Item) -> list[n.Expr]:
    values: list[n.Expr] = []
    for part in split_at(row, ","):
        if part and part[0].is_sign(r"\pm") and not has_sign(part, ("+", "-")):
            value = context.repeated(context.expression(part[1:], sign.at), sign.at)
            values += [value, n.Negate(value)]
        else:
            values.append(context.expression(part, sign.at))
    return values


def of_proviso(context: Context, row: Row) -> list[n.Condition]:
    """The conditions after a formula. `for all t` adds none: a claim is about all values anyway."""
    parts, marks = split(row, lambda item: item.is_sign(r"\forall") or item.is_word(*v.EVERY_WORDS))
    found: list[n.Condition] = []
    for place, part in enumerate(parts):
        part = without_punctuation(
            part[:-1] if place < len(marks) and part and part[-1].is_word("for", "and") else part
        )
        for clause in clauses(part) if part else ():
            if place and not states_something(clause):
                for name in split_at(clause, ","):
                    _check_not_quantified(context.expression(name, row[0].at), found, row)
            else:
                found += conjuncts(context, clause, row[0].at)
    return found


def _check_not_quantified(variable: n.Expr, before: list[n.Condition], row: Row) -> None:
    """In `if x(t) = 0 for all t` the words belong to the condition, and not to the claim."""
    for condition in before:
        about = free_variables(variable) & free_variables(condition)
        if about and (
            row[0].is_word("if") or sequence_names(condition) | function_names(condition)
        ):
            message = "this 'for all' could belong to the claim or to its condition"
            raise Refusal(row[0].at, message, "put the condition in a ```given block")
