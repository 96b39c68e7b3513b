"""The brackets that authors leave out, and that the strict reader will not guess."""

from __future__ import annotations

from dataclasses import replace

from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.meaning.scripts import starts_factor
from ceofdm_sym.notation.typesetting.rows import Item, Row, Space, everything_in, split_at
from ceofdm_sym.reviewing.formulas.usage import summed

CALLED = "§"  # starts the text of each item that stands for a sequence or function
_ANGLES = (r"\theta", r"\vartheta", r"\phi", r"\varphi", r"\psi")


def bracket(content: Row) -> Item:
    return Item("group", "(", 0, parts=(content,), closer=")")


def divided(row: Row) -> Row:
    """Authors mean a/(bc) by a/bc; but a gap, a bracket or a function ends the divisor."""
    out: list[Item] = []
    rest = list(row)
    while rest:
        out.append(item := rest.pop(0))
        if item.is_sign("/") and rest and rest[0].kind != "word" and starts_factor(rest[0]):
            end = 1
            while end < len(rest) and _clings(rest[end - 1], rest[end]):
                end += 1
            if end > 1:
                rest[:end] = [bracket(tuple(rest[:end]))]
            if rest[1:] and starts_factor(rest[1]) and rest[1].text != "d":
                rest.insert(1, Item("sign", r"\cdot", 0))
        elif (
            item.kind == "number" and rest and (rest[0].text == r"\frac" or rest[0].is_word("log"))
        ):
            rest[0] = replace(rest[0], space=Space.THIN)
            if rest[0].is_word("log") and rest[0].sub is None and item.text in ("10", "20"):
                rest[0] = replace(rest[0], sub=(Item("number", "10", 0),))
    return tuple(out)


def _clings(before: Item, item: Item) -> bool:
    if before.text.startswith(CALLED) and item.is_group("("):
        return True
    is_plain = item.kind == "letter" or item.text == r"\sqrt"
    is_apart = item.text == "d" or (item.text == "e" and item.sup) or item.text.startswith(CALLED)
    return is_plain and not is_apart and item.space < Space.THIN and before.kind != "group"


def reaching(row: Row) -> Row:
    """A sum takes in the terms after it that use its index."""
    for place, item in enumerate(row):
        if item.is_sign(r"\sum"):
            terms = split_at(row[place + 1 :], "+", "-")
            count = 1
            while count < len(terms) and _uses(terms[count], summed(item)):
                count += 1
            if count > 1 and terms[0]:
                end = place + sum(map(len, terms[:count])) + count
                return (*row[: place + 1], bracket(row[place + 1 : end]), *reaching(row[end:]))
    return row


def _uses(term: Row, indices: set[str]) -> bool:
    inside = list(everything_in(term))
    is_own = any(item.is_sign(r"\sum", r"\prod") and summed(item) & indices for item in inside)
    return not is_own and any(item.kind == "letter" and item.text in indices for item in inside)


def with_arguments(row: Row) -> Row:
    """Each function's argument in brackets: up to a gap, a call or the end of an angle."""
    out: list[Item] = []
    rest = list(row)
    while rest:
        item = rest.pop(0)
        sub, sup = (script and with_arguments(script) for script in (item.sub, item.sup))
        out.append(replace(item, parts=tuple(map(with_arguments, item.parts)), sub=sub, sup=sup))
        if item.is_word(*v.FUNCTION_WORDS) and rest and rest[0].kind not in ("group", "sign"):
            end = 1
            while end < len(rest) and _is_in_argument(rest[end - 1], rest[end]):
                end += 1
            if rest[end + 1 :] and rest[end].is_sign("/") and rest[end + 1].kind == "number":
                end += 2
            rest[:end] = [bracket(tuple(rest[:end]))]
    return tuple(out)


def _is_in_argument(before: Item, item: Item) -> bool:
    if before.text.partition("_")[0] in _ANGLES and item.text not in ("t", "n"):
        return False
    is_factor = item.text == r"\frac" or item.is_group("(")
    return _clings(before, item) or (
        is_factor and item.space < Space.THIN and before.kind != "group"
    )
