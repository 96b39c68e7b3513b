"""How names are spelt."""

import re

from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.typesetting.rows import Item, Row, split_at

# `\Delta f` is one name, if it is declared or defined as one.
PREFIXES = (r"\Delta", r"\delta")


def stem(item: Item) -> str | None:
    """The spelling of a letter or word with its accents, but not its scripts."""
    if item.kind == "letter":
        return item.text
    if item.kind == "word":
        return None if item.text in v.KEYWORDS else rf"\mathrm{{{item.text}}}"
    if item.kind == "command" and (item.text in v.ACCENTS or item.text in v.ALPHABETS):
        content = item.parts[0]
        if len(content) == 1 and content[0].bare and (inner := stem(content[0])):
            return f"{item.text}{{{inner}}}"
    return None


def stem_of(name: str) -> str:
    return re.split("[_'^]", name)[0]


def label(row: Row) -> str | None:
    """A subscript as part of a name, where fonts do not count: `max`, `0`, `\\tau`."""
    spelt = ""
    for item in row:
        text = item.text if item.kind in ("word", "number", "sign") else stem(item)
        if text is None or item.sup or (text := spell(text, item)) is None:
            return None
        spelt += " " + text if re.search(r"\\[A-Za-z]+$", spelt) and text[0].isalpha() else text
    return spelt


def subscripted(start: str, text: str) -> str:
    return f"{start}_{text}" if re.fullmatch(r"\w|\\[A-Za-z]+", text) else f"{start}_{{{text}}}"


def spell(start: str, item: Item) -> str | None:
    """`start` with the item's subscript and primes, taken as parts of a name."""
    if item.sub is not None:
        text = label(item.sub)
        if text is None:
            return None
        start = subscripted(start, text)
    return start + "'" * item.primes


def leading_name(row: Row) -> tuple[str, Item, Row] | None:
    """The stem that a row starts with, the item that carries its scripts, and the rest."""
    start = stem(row[0]) if row else None
    if start in PREFIXES and row[0].bare and row[1:] and (second := stem(row[1])):
        return f"{start} {second}", row[1], row[2:]
    return (start, row[0], row[1:]) if start else None


def whole_name(row: Row) -> str | None:
    """The name that the row consists of, if it does."""
    found = leading_name(row)
    if not found or found[2] or found[1].sup:
        return None
    return spell(found[0], found[1])


def index_names(sub: Row | None) -> tuple[str, ...]:
    """The different letters that a subscript such as `k`, `m,n` or `mn` lists, if it does."""
    parts = split_at(sub or (), ",")
    if sub and len(parts) == 1 and len(sub) == 2:
        parts = [sub[:1], sub[1:]]
    found = tuple(whole_name(part) or "" for part in parts)
    letters = all(found) and not any(part[0].upright or part[0].kind == "word" for part in parts)
    return found if letters and len(set(found)) == len(found) else ()
