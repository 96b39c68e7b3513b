"""The pieces of a typeset formula, before any of them has a meaning."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Literal

from ceofdm_sym.notation.errors import Refusal

# "open", "close" and "script" are tokens only: the grammar makes groups and scripts of them.
Kind = Literal["number", "letter", "word", "sign", "command", "group", "open", "close", "script"]


class Space(IntEnum):
    NONE = 0
    TYPED = 1  # white space, which TeX does not show
    THIN = 2
    WIDE = 3


@dataclass(frozen=True, slots=True)
class Item:
    """One thing in a row, with its scripts.

    A group's `text` is its opening bracket and its content is `parts[0]`; a command's `parts` are
    its arguments. `space` and `aligned` tell what stands before it: room, or an `&`.
    """

    kind: Kind
    text: str
    at: int
    space: Space = Space.NONE
    aligned: bool = False
    upright: bool = False
    parts: tuple[Row, ...] = ()
    closer: str = ""
    sub: Row | None = None
    sup: Row | None = None
    primes: int = 0
    doubled: bool = False  # of a bar: ‖ and not |
    braces: tuple[int, ...] = field(default=(), compare=False)  # each \underbrace that spans it

    @property
    def bare(self) -> bool:
        return self.sub is None and self.sup is None and not self.primes

    @property
    def shown(self) -> str:
        return self.text.replace(r"\lvert", "|").replace(r"\rvert", "|")

    def stripped(self) -> Item:
        return replace(self, sub=None, sup=None, primes=0)

    def is_sign(self, *texts: str) -> bool:
        return self.kind == "sign" and self.text in texts

    def is_word(self, *texts: str) -> bool:
        return self.kind == "word" and self.text in texts

    def is_group(self, *openers: str) -> bool:
        return self.kind == "group" and self.text in openers


Row = tuple[Item, ...]


class Cursor:
    """A place in a row. `at` is the offset to blame if the row is empty."""

    def __init__(self, row: Row, at: int) -> None:
        self.row, self.index, self._at = row, 0, at

    def peek(self, ahead: int = 0) -> Item | None:
        index = self.index + ahead
        return self.row[index] if index < len(self.row) else None

    def take(self) -> Item:
        item = self.peek()
        if item is None:
            after = f" after {self.row[-1].shown}" if self.row else " here"
            raise Refusal(self.at, f"something is missing{after}")
        self.index += 1
        return item

    def take_sign(self, *texts: str) -> Item | None:
        item = self.peek()
        return self.take() if item and item.is_sign(*texts) else None

    @property
    def at(self) -> int:
        return self.row[min(self.index, len(self.row) - 1)].at if self.row else self._at


def split(row: Row, is_separator: Callable[[Item], bool]) -> tuple[list[Row], list[Item]]:
    """The stretches between separators, and the separators."""
    places = [index for index, item in enumerate(row) if is_separator(item)]
    edges = zip([-1, *places], [*places, len(row)], strict=True)
    return [row[before + 1 : end] for before, end in edges], [row[index] for index in places]


def split_at(row: Row, *signs: str) -> list[Row]:
    return split(row, lambda item: item.is_sign(*signs))[0]


def has_sign(row: Row, signs: Container[str]) -> bool:
    return any(item.kind == "sign" and item.text in signs for item in row)


def is_sum(row: Row) -> bool:
    """Whether the row has several terms, so that brackets around it could be those of a factor."""
    return has_sign(row[1:], ("+", "-"))


def without_punctuation(row: Row) -> Row:
    end = len(row)
    while end and row[end - 1].is_sign(",", ".", ";", "\\\\") and row[end - 1].bare:
        end -= 1
    return row[:end]


def everything_in(row: Row) -> Iterator[Item]:
    for item in row:
        yield item
        for part in (*item.parts, item.sub or (), item.sup or ()):
            yield from everything_in(part)
