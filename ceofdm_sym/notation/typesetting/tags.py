"""The \\tag and \\label of each line of a display."""

from __future__ import annotations

import re
from typing import NamedTuple

from ceofdm_sym.notation.errors import Refusal

_TAG = re.compile(r"%[^\n]*|\\(tag|label)\*?\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\d))|\\.", re.DOTALL)


class Tag(NamedTuple):
    text: str
    at: int
    is_label: bool


def tags_in(text: str, at: int) -> list[Tag]:
    """Found in the text itself, so that a display that is refused still has its id."""
    return [
        Tag(_plain(found[2] or found[3] or ""), at + found.start(), found[1] == "label")
        for found in _TAG.finditer(text)
        if found[1]
    ]


def chosen(tags: list[Tag]) -> Tag:
    """The id among the tags and labels of one line."""
    proper = [tag for tag in tags if not tag.is_label]
    if proper[1:]:
        raise Refusal(
            proper[1].at, "a second tag on one line", r"remove it, or break the line with \\"
        )
    return (proper or tags)[0]


def _plain(text: str) -> str:
    text = re.sub(r"\\(?:text|mathrm)\{([^{}]*)\}", r"\1", text)
    return " ".join(text.replace(r"\_", "_").split())
