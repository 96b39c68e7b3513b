"""From tokens to rows of items, by the grammar in `grammar.lark`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedToken
from lark.lexer import Lexer

from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.typesetting.delimiters import match_delimiters
from ceofdm_sym.notation.typesetting.rows import Item, Row, Space, has_sign, split
from ceofdm_sym.notation.typesetting.shorthand import written_out

_TERMINALS = {"{": "BRACE", "}": "UNBRACE", "_": "SUBSCRIPT", "^": "SUPERSCRIPT", "'": "PRIME"}
_MAX_UNBRACED = 4
_CONDITIONAL = ("even", "odd", "mod")
_BRACES_HINT = "put the whole script or argument in braces, as in x^{10} or e^{-t}"


def lay_out(tokens: list[Item]) -> Row:
    tokens = match_delimiters(tokens)
    try:
        row: Any = _parser().parse(tokens)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise Refusal(tokens[-1].at, "the formula stops before an argument") from None
        item = error.token.value
        raise Refusal(item.at, f"{item.shown} cannot stand here", _BRACES_HINT) from None
    return tuple(row)


def _unbraced_depth(item: Item) -> int:
    """Commands nest without braces too, as in \\sqrt\\sqrt x and \\frac1\\frac12."""
    inner = [part[0] for part in item.parts if part and part[0].closer == "unbraced"]
    return 1 + max((_unbraced_depth(each) for each in inner if each.parts), default=0)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, start="row", parser="lalr", lexer=_Terminals, transformer=_Builder())


class _Terminals(Lexer):
    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: list[Item]) -> Iterator[Token]:  # type: ignore[override]
        for item in tokens:
            if item.kind == "command":
                terminal = "TAKES_TWO" if item.text in {*v.TWO_ARGUMENTS, r"\root"} else "TAKES_ONE"
            elif item.kind in ("open", "close", "script"):
                terminal = _TERMINALS.get(item.text, item.kind.upper())
            else:
                terminal = "SYMBOL"
            token = Token(terminal, item.text)
            token.value = item
            yield token


class _Builder(Transformer[Token, Any]):
    def symbol(self, children: list[Token]) -> Any:
        return children[0].value

    def group(self, children: list[Any]) -> Item:
        opener: Item = children[0].value
        return replace(opener, kind="group", parts=(children[1],), closer=children[2].value.text)

    def command(self, children: list[Any]) -> Item:
        command = _command(children[0].value, tuple(map(_content, children[1:])))
        if _unbraced_depth(command) > _MAX_UNBRACED:
            raise Refusal(command.at, "too many commands in a row", "put each argument in braces")
        return command

    def script(self, children: list[Any]) -> tuple[Item, Row]:
        return children[0].value, _content(children[1]) if children[1:] else ()

    def item(self, children: list[Any]) -> Item:
        item: Item = children[0]
        scripts = children[1:]
        if item.is_group("{") and len(item.parts[0]) == 1:
            inner = item.parts[0][0]
            if inner.bare or all(_has_room(inner, mark.text) for mark, _ in scripts):
                item = replace(inner, space=item.space, aligned=item.aligned)
        for mark, row in scripts:
            item = _attach(item, mark, row)
        return item

    def row(self, items: list[Item]) -> Row:
        row: list[Item] = []
        empty: Item | None = None
        for item in items:
            if empty:
                space, aligned = max(empty.space, item.space), empty.aligned or item.aligned
                item, empty = replace(item, space=space, aligned=aligned), None
            if item.is_group("{") and item.bare and not item.parts[0]:
                empty = item
            elif item.is_group(r"\boxed") and item.bare:
                row += _spliced(item)
            elif item.kind == "number" and item.space == Space.NONE and row:
                row[-1:] = _joined(row[-1], item)
            else:
                row.append(item)
        return _with_infix_commands(written_out(tuple(row)))


def _command(command: Item, parts: tuple[Row, ...]) -> Item:
    lone = parts[-1][0] if len(parts[-1]) == 1 else None
    if command.text in (r"\overset", r"\underset") and lone and lone.bare:
        if lone.is_word("max", "min", "lim") and command.text == r"\underset":
            return _in_place_of(command, replace(lone, sub=parts[0]))
        if lone.is_sign(*v.RELATIONS, r"\approx"):
            signs = (*v.RELATIONS, *v.CONDITION_SIGNS, r"\to", r"\approx", r"\bmod", r"\pmod")
            if any(item.is_sign(*signs) or item.is_word(*_CONDITIONAL) for item in parts[0]):
                hint = r"write a condition after the formula, with \text{for }"
                raise Refusal(command.at, "this note on a relation could be a condition", hint)
            defines = "".join(item.text for item in parts[0]) in ("def", r"\Delta")
            return _in_place_of(command, replace(lone, text=":=" if defines else lone.text))
    if command.text == r"\mathfrak" and (word := "".join(i.text for i in parts[0])) in ("Re", "Im"):
        return replace(command, kind="word", text=word)
    if command.text == r"\boxed":
        return replace(command, kind="group", parts=parts)
    decorates = command.text in v.ACCENTS or command.text in v.ALPHABETS
    if decorates and lone and lone.kind != "group" and not lone.primes:
        # The derivative of a conjugate is the conjugate of the derivative.
        starred = lone.sup and len(lone.sup) == 1 and lone.sup[0].is_sign(*v.STARS)
        if lone.sup is None or (starred and command.text in (r"\dot", r"\ddot")):
            return replace(command, parts=((lone.stripped(),),), sub=lone.sub, sup=lone.sup)
    return replace(command, parts=parts)


def _in_place_of(old: Item, new: Item) -> Item:
    return replace(new, at=old.at, space=old.space, aligned=old.aligned)


def _content(argument: Item) -> Row:
    if not argument.is_group("{"):
        # Marked, so that `_joined` can tell x^23 from x^{2}3, and nesting can be counted.
        marked = argument.kind == "number" or argument.parts
        return (replace(argument, closer="unbraced") if marked else argument,)
    row = argument.parts[0]
    if len(row) == 1 and row[0].text == r"\substack":
        return row[0].parts[0]
    return row


def _spliced(box: Item) -> Row:
    content = box.parts[0]
    return content and (_in_place_of(box, content[0]), *content[1:])


def _has_room(item: Item, mark: str) -> bool:
    return item.sub is None if mark == "_" else item.sup is None


def _attach(item: Item, mark: Item, row: Row) -> Item:
    if not _has_room(item, mark.text) and not (mark.text == "'" and item.kind != "group"):
        raise Refusal(mark.at, "two scripts in one place", "add brackets, as in (x^a)^b")
    if mark.text == "'":
        return replace(item, primes=item.primes + 1)
    if not row:
        raise Refusal(mark.at, "this script is empty")
    if mark.text == "_":
        return replace(item, sub=row)
    star = row[:1] if row[0].is_sign(*v.STARS) else ()
    row = row[len(star) :]
    while row and row[0].is_sign(r"\prime") and row[0].bare:
        item, row = replace(item, primes=item.primes + 1), row[1:]
    return replace(item, sup=star + row or None)


def _joined(before: Item, digit: Item) -> list[Item]:
    """Digits are single tokens, as \\frac12 needs. Those typed together make one number."""
    if before.kind == "number" and before.bare:
        return [_in_place_of(before, replace(digit, text=before.text + digit.text))]
    for part in (before.sub, before.sup, *before.parts[-1:]):
        if part and part[-1].closer == "unbraced" and part[-1].at + 1 == digit.at:
            raise Refusal(digit.at, "TeX takes only one digit here", _BRACES_HINT)
    return [before, digit]


def _with_infix_commands(row: Row) -> Row:
    if not has_sign(row, (r"\over", r"\choose")):
        return row
    parts, marks = split(row, lambda item: item.is_sign(r"\over", r"\choose"))
    if len(marks) > 1:
        raise Refusal(marks[1].at, f"a second {marks[1].text} in one group", r"write \frac{a}{b}")
    command = r"\frac" if marks[0].text == r"\over" else r"\binom"
    return (Item("command", command, row[0].at, parts=tuple(parts), braces=marks[0].braces),)
