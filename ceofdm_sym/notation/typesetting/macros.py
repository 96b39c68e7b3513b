"""Cutting LaTeX into lexemes, with the user's own commands written out."""

from __future__ import annotations

import re
from typing import NamedTuple

from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal

MAX_LEXEMES = 10_000

_LEXEME = re.compile(
    rf"""%[^\n]*|\s+|\\[A-Za-z]+|\\.|:=|=:|<=|>=|\.\.\.|\#[1-9]
    |[{"".join(v.SUPERSCRIPTS)}]+|[{"".join(v.SUBSCRIPTS)}]+|.""",
    re.VERBOSE | re.DOTALL,
)
_INVISIBLE = "\u200b\u2060\u2061\u2062\ufeff"
_DEFINERS = (r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareMathOperator", r"\def")


class Lexeme(NamedTuple):
    text: str
    at: int


class Macro(NamedTuple):
    arguments: int
    body: list[Lexeme]
    default: list[Lexeme] | None = None


def lexemes(text: str, at: int) -> list[Lexeme]:
    found: list[Lexeme] = []
    for match in _LEXEME.finditer(text):
        lexeme, place = match.group(), at + match.start()
        # These are π, ≤ and ≥ from a Macintosh code page, and no power that anyone types.
        if lexeme == "¹" or (lexeme[0] in "²³" and found and found[-1].text == " "):
            raise Refusal(place, f"{lexeme} is out of place", "save the file as UTF-8, or write ^")
        if lexeme[0] in v.SUPERSCRIPTS or lexeme[0] in v.SUBSCRIPTS:
            mark, table = (
                ("^", v.SUPERSCRIPTS) if lexeme[0] in v.SUPERSCRIPTS else ("_", v.SUBSCRIPTS)
            )
            found += [
                Lexeme(part, place) for part in (mark, "{", *map(table.__getitem__, lexeme), "}")
            ]
        elif lexeme in v.EXPANSIONS:
            found += [Lexeme(part.text, place) for part in lexemes(v.EXPANSIONS[lexeme], 0)]
        elif lexeme[0] == "%":
            if found and found[-1].text.isdigit():
                raise Refusal(place, "% starts a comment", r"write \% for per cent")
        elif lexeme not in _INVISIBLE:
            found.append(Lexeme(" " if lexeme.isspace() else lexeme, place))
        if len(found) > MAX_LEXEMES:
            raise Refusal(at, f"this formula is longer than the limit of {MAX_LEXEMES:,} symbols")
    return found


class Stream:
    """Lexemes in order. A definition of a command is taken out and added to `macros`."""

    def __init__(self, text: str, at: int, macros: dict[str, Macro]) -> None:
        self._pending = lexemes(text, at)[::-1]
        self._macros, self._budget = macros, MAX_LEXEMES

    def of(self, part: list[Lexeme]) -> Stream:
        """A stream of lexemes that were taken from this one. They count against its limit again."""
        self._spend(part)
        other = Stream("", 0, self._macros)
        other.push(part)
        return other

    def next(self) -> Lexeme | None:
        while self._pending:
            lexeme = self._pending.pop()
            if lexeme.text in _DEFINERS:
                self._define(lexeme)
            elif lexeme.text in self._macros:
                self._expand(lexeme)
            else:
                return lexeme
        return None

    def push(self, more: list[Lexeme]) -> None:
        self._spend(more)
        self._pending += reversed(more)

    def _spend(self, more: list[Lexeme]) -> None:
        self._budget -= len(more) + 1
        if self._budget < 0:
            raise Refusal(
                more[0].at if more else self._pending[-1].at if self._pending else 0,
                f"written out, this formula passes the limit of {MAX_LEXEMES:,} symbols",
                "see that no command is defined by itself",
            )

    def ahead(self, count: int) -> str:
        return "".join(lexeme.text for lexeme in self._pending[: -count - 1 : -1])

    def skip(self, text: str) -> bool:
        """Pass over `text` if it comes next, white space aside."""
        index = len(self._pending) - 1
        while index >= 0 and self._pending[index].text == " ":
            index -= 1
        if index < 0 or self._pending[index].text != text:
            return False
        del self._pending[index:]
        return True

    def argument(self, command: Lexeme) -> list[Lexeme]:
        if self.skip("{"):
            return self.until("}", command)
        while self._pending and self._pending[-1].text == " ":
            self._pending.pop()
        if not self._pending or self._pending[-1].text == "}":
            raise Refusal(command.at, f"{command.text} lacks an argument")
        return [self._pending.pop()]

    def text_argument(self, command: Lexeme) -> str:
        return "".join(lexeme.text for lexeme in self.argument(command)).strip()

    def until(self, closer: str, command: Lexeme) -> list[Lexeme]:
        found: list[Lexeme] = []
        depth = 0
        while self._pending:
            lexeme = self._pending.pop()
            if lexeme.text == closer and depth == 0:
                return found
            depth += (lexeme.text == "{") - (lexeme.text == "}")
            found.append(lexeme)
        raise Refusal(
            command.at, f"the argument of {command.text} is never closed", f"add {closer}"
        )

    def _define(self, definer: Lexeme) -> None:
        self.skip("*")
        name = self.text_argument(definer)
        if not re.fullmatch(r"\\[A-Za-z]+", name):
            raise Refusal(definer.at, f"{name!r} is not the name of a command")
        count, default = 0, None
        while definer.text == r"\def" and self.skip(f"#{count + 1}"):
            count += 1
        if self.skip("["):
            digits = "".join(lexeme.text for lexeme in self.until("]", definer)).strip()
            if not re.fullmatch("[0-9]", digits):
                raise Refusal(definer.at, f"a command takes 0 to 9 arguments, not {digits!r}")
            count = int(digits)
            default = self.until("]", definer) if self.skip("[") else None
        body = self.argument(definer)
        if definer.text == r"\DeclareMathOperator":
            body = [Lexeme(r"\operatorname", 0), Lexeme("{", 0), *body, Lexeme("}", 0)]
        if definer.text != r"\providecommand" or name not in self._macros:
            self._macros[name] = Macro(count, body, default)

    def _expand(self, use: Lexeme) -> None:
        macro = self._macros[use.text]
        arguments = []
        if macro.default is not None:
            default = [Lexeme(lexeme.text, use.at) for lexeme in macro.default]
            arguments.append(self.until("]", use) if self.skip("[") else default)
        arguments += [self.argument(use) for _ in range(macro.arguments - len(arguments))]
        values = {f"#{number}": value for number, value in enumerate(arguments, 1)}
        for lexeme in reversed(macro.body):
            self.push(values.get(lexeme.text, [Lexeme(lexeme.text, use.at)]))
