r"""Which branch an `\if` takes, where that can be told without running TeX."""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping

from ceofdm_sym.notation.finding.tex.commands import ABSENT, Command
from ceofdm_sym.notation.finding.tex.lexer import spelt
from ceofdm_sym.notation.typesetting.macros import Lexeme, Stream

_ORDERS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
# xparse's tests take their branches as arguments.
XPARSE_TEST = re.compile(r"\\If(Boolean|Value|NoValue)(TF|T|F)")


def opens(text: str, following: str) -> bool:
    r"""Whether a `\fi` will close this. Tests such as `\ifthenelse{…}` take braces instead."""
    is_primitive = text in (r"\if", r"\iffalse", r"\iftrue")
    return is_primitive or (text.startswith(r"\if") and text != r"\iff" and following != "{")


def outcome(
    stream: Stream, test: Lexeme, commands: Mapping[str, Command], in_mathematics: bool
) -> bool | None:
    """Reads the operands of a test. None is one that only TeX could decide."""

    def value(text: str) -> str:
        return spelt(commands[text].body) if text in commands else text

    match test.text:
        case r"\iftrue" | r"\iffalse":
            return test.text == r"\iftrue"
        case r"\ifmmode":
            return in_mathematics
        case r"\ifdefined":
            return stream.text_argument(test) in commands
        case r"\if":
            first = value(stream.text_argument(test))
            return first[1] == first[0] if first[1:] else _is_next(stream, first, commands)
        case r"\ifx":
            return value(stream.text_argument(test)) == value(stream.text_argument(test))
        case r"\ifnum":
            written = ""
            while stream.ahead(1) and not re.fullmatch(r"\d+[<=>]\d+", written):
                written += value(stream.text_argument(test))
                if not re.fullmatch(r"\d+([<=>]\d*)?", written) or len(written) > 20:
                    return None
            while stream.ahead(1).isdecimal() and len(written) < 20:
                written += stream.text_argument(test)
            found = re.fullmatch(r"(\d+)([<=>])(\d+)", written)
            return _ORDERS[found[2]](int(found[1]), int(found[3])) if found else None
    return None


def _is_next(stream: Stream, text: str, commands: Mapping[str, Command]) -> bool:
    following = stream.ahead(1)
    same = (spelt(commands[following].body) if following in commands else following) == text
    return same and stream.skip(following)


def xparse_branch(stream: Stream, test: Lexeme, subject: str, branches: str) -> list[Lexeme]:
    holds = (stream.text_argument(test) == ABSENT) == (subject == "NoValue")
    arguments = {branch: stream.argument(test) for branch in branches}
    return arguments.get("T" if holds else "F", [])
