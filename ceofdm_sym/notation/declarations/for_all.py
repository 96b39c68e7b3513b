"""Taking `for all` and its variables out of a line of a `given` block."""

from __future__ import annotations

from dataclasses import dataclass, field

from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import conditions, sets
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.typesetting.rows import (
    Item,
    Row,
    Space,
    has_sign,
    split,
    split_at,
    without_punctuation,
)
from ceofdm_sym.notation.typesetting.spelling import whole_name

_SYSTEMS = ("real", "integer", "integers")


@dataclass
class Line:
    """A line without its `for all`. A range of a variable stays, as one more condition."""

    row: Row
    named: list[str] = field(default_factory=list)
    systems: dict[str, str] = field(default_factory=dict)  # where ∈ ℤ or ∈ ℝ says so


def without_quantifiers(context: Context, row: Row) -> Line:
    parts, marks = split(row, lambda item: item.is_word("for") or item.is_sign(r"\forall"))
    line, kept = Line(row), [parts[0]]
    for mark, part in zip(marks, parts[1:], strict=True):
        part = tuple(item for item in part if not item.is_word(*v.EVERY_WORDS))
        if len(part) > 1 and part[0].is_word(*_SYSTEMS):
            line.systems[whole_name(part[1:2]) or ""], part = part[0].text.rstrip("s"), part[1:]
        heading, rest = _heading(_without_and(part), leads=not parts[0] and mark is marks[-1])
        kept += [_range(context, line, heading, mark), rest]
    kept = [part for part in map(_without_and, kept) if part] if marks else [row]
    comma = Item("sign", ";", row[0].at)
    line.row = tuple(item for part in kept for item in (comma, *part))[1:]
    return line


def _without_and(row: Row) -> Row:
    row = without_punctuation(row)
    return without_punctuation(row[:-1]) if row and row[-1].is_word("and") else row


def _heading(row: Row, *, leads: bool) -> tuple[Row, Row]:
    """What follows `for all`, apart from a condition that comes after it."""
    for place, item in enumerate(row):
        if item.is_sign(":"):
            return row[:place], row[place + 1 :]
    if not leads:
        return row, ()
    start = 0
    for place, item in enumerate(row):
        if item.is_sign(","):
            if not whole_name(row[start:place]):
                return row[:place], row[place + 1 :]
            start = place + 1
        elif (
            place > start
            and item.space >= Space.THIN
            and "sign" not in (item.kind, row[place - 1].kind)
        ):
            return row[:place], row[place:]
    return row[: max(start - 1, 0)], row[start:]


def _range(context: Context, line: Line, heading: Row, mark: Item) -> Row:
    """Note the variables of `m, n`, `t ∈ ℝ`, `1 ≤ k ≤ L` or `|t| > T`, and give their range."""
    heading = tuple(Item("sign", ",", i.at) if i.is_word("and") else i for i in heading)
    pieces = split_at(heading, ",")
    count = next((k for k, piece in enumerate(pieces) if not whole_name(piece)), len(pieces))
    names = [whole_name(piece) or "" for piece in pieces[:count]]
    after = heading[sum(len(piece) + 1 for piece in pieces[:count]) :]
    subject = _subject(context, pieces[count]) if after else None
    # In `for all k, x > 0` a new condition starts; in `for all m, n > 0` the list goes on.
    if subject and (
        not names
        or (is_index_letter(subject) and subject.islower())
        or not context.has_value(subject)
    ):
        names.append(subject)
        sides = split_at(pieces[count], r"\in")
        system = sets.domain_of(sides[-1]) if has_sign(pieces[count], (r"\in",)) else None
        if system and system != "complex":
            line.systems |= dict.fromkeys(names, system.split()[-1])
        elif has_sign(heading, (r"\dots",)):
            line.systems |= dict.fromkeys(names, "integer")
        if system in ("integer", "real"):
            after = after[len(pieces[count]) + 1 :]
        elif whole_name(split(pieces[count], conditions.is_relation)[0][0]) == subject:
            after = heading
    if not names:
        raise Refusal(mark.at, "it is unclear which index this is for", r"write \forall k")
    line.named += [name for name in names if name not in line.named]
    return after


def _subject(context: Context, row: Row) -> str | None:
    """The variable of a range. In T < t it is the one that is undeclared, or in lower case."""
    sides = split(row, lambda item: conditions.is_relation(item) or item.is_word("even", "odd"))[0]
    names = [
        whole_name(side[0].parts[0] if len(side) == 1 and side[0].is_group(r"\lvert") else side)
        for side in (
            sides[1:2] if len(sides) == 3 else sides[:1] if has_sign(row, (r"\in",)) else sides
        )
    ]
    ranked = sorted(
        filter(None, names), key=lambda x: (context.has_value(x), not x.islower(), "_" in x)
    )
    return ranked[0] if ranked else None
