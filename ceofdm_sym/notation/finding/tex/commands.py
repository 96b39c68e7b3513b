r"""The author's own commands: each way to define one, and what a use of it stands for."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Literal, NamedTuple

from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.finding.tex.lexer import lexemes, spelt
from ceofdm_sym.notation.typesetting.macros import Lexeme, Stream

# What an argument is if a star, or an optional argument with no default, is there or not.
PRESENT, ABSENT = r"\BooleanTrue", r"\NoValue"


class Parameter(NamedTuple):
    """`value` is the default of an optional one, or the lexeme that ends a delimited one."""

    kind: Literal["plain", "optional", "star", "delimited"] = "plain"
    value: str = ""


class Command(NamedTuple):
    """The body of a `primitive`, which `\\let` makes, is not looked up again."""

    body: list[Lexeme]
    parameters: tuple[Parameter, ...] = ()
    primitive: bool = False

    def used(self, stream: Stream, use: Lexeme) -> list[Lexeme]:
        values = {f"#{k}": _argument(stream, use, p) for k, p in enumerate(self.parameters, 1)}
        if "##" in (texts := [lexeme.text for lexeme in self.body]):
            texts = [lexeme.text for lexeme in _inner_parameters(self.body)]
        return [new for text in texts for new in values.get(text, [_own(text, use)])]


def _own(text: str, use: Lexeme) -> Lexeme:
    return Lexeme(text[1:] if text.startswith("##") else text, use.at)


def _inner_parameters(body: list[Lexeme]) -> list[Lexeme]:
    """`##1`, the parameter of a definition within a definition, as one lexeme."""
    out: list[Lexeme] = []
    for lexeme in body:
        is_number = out and out[-1].text == "##"
        out.append(Lexeme(out.pop().text + lexeme.text, lexeme.at) if is_number else lexeme)
    return out


def _argument(stream: Stream, use: Lexeme, parameter: Parameter) -> list[Lexeme]:
    match parameter.kind:
        case "star":
            return [Lexeme(PRESENT if stream.skip("*") else ABSENT, use.at)]
        case "optional" if stream.skip("["):
            return stream.until("]", use)
        case "optional":
            return [Lexeme(lexeme.text, use.at) for lexeme in lexemes(parameter.value, 0)]
        case "delimited":
            return stream.until(parameter.value, use)
    return stream.argument(use)


def optional(stream: Stream, command: Lexeme) -> str | None:
    return spelt(stream.until("]", command)) if stream.skip("[") else None


def _counted(stream: Stream, definer: Lexeme) -> tuple[Parameter, ...]:
    count = optional(stream, definer) or "0"
    if not re.fullmatch("[0-9]", count):
        raise Refusal(definer.at, f"a command takes 0 to 9 arguments, not {count!r}")
    default = optional(stream, definer)
    first = Parameter() if default is None else Parameter("optional", default)
    return (first, *[Parameter()] * 8)[: int(count)]


def _latex(stream: Stream, definer: Lexeme) -> Command:
    parameters = _counted(stream, definer)
    return Command(stream.argument(definer), parameters)


def _plain_tex(stream: Stream, definer: Lexeme) -> Command | None:
    pattern = [lexeme.text for lexeme in stream.until("{", definer) if lexeme.text != " "]
    body, parameters = stream.until("}", definer), list[Parameter]()
    for text in pattern:
        if text.startswith("#"):
            parameters.append(Parameter())
        elif parameters and parameters[-1].kind == "plain":
            parameters[-1] = Parameter("delimited", text)
        else:
            return None
    return Command(body, tuple(parameters))


def _xparse(stream: Stream, definer: Lexeme) -> Command | None:
    kinds = {"m": Parameter(), "s": Parameter("star"), "o": Parameter("optional", ABSENT)}
    found = re.findall(r"O\s*\{([^{}]*)\}|([^\s+])", spelt(stream.argument(definer)))
    body = stream.argument(definer)
    if any(letter and letter not in kinds for _, letter in found):
        return None
    return Command(body, tuple(kinds.get(k, Parameter("optional", value)) for value, k in found))


def _operator(stream: Stream, definer: Lexeme) -> Command:
    return Command(lexemes(rf"\operatorname{{{spelt(stream.argument(definer))}}}", 0))


def _delimiters(stream: Stream, definer: Lexeme) -> Command:
    """mathtools' pairs, whose star and size change only the looks."""
    extended = definer.text.endswith("X")
    parameters = _counted(stream, definer) if extended else (Parameter(),)
    opener, closer = spelt(stream.argument(definer)), spelt(stream.argument(definer))
    inside = spelt(stream.argument(definer)).replace(r"\delimsize", "") if extended else "#1"
    inside = re.sub(r"#([1-7])", lambda found: f"#{int(found[1]) + 2}", inside)
    body = lexemes(rf"\left{opener} {inside} \right{closer}", 0)
    return Command(body, (Parameter("star"), Parameter("optional"), *parameters))


def environment(stream: Stream, definer: Lexeme) -> tuple[Command, Command]:
    return _latex(stream, definer), Command(stream.argument(definer))


# Each reads what follows the name. None is a definition that cannot be followed.
DEFINERS: dict[str, Callable[[Stream, Lexeme], Command | None]] = {
    **{rf"\{word}command": _latex for word in ("new", "renew", "provide")},
    **{rf"\{word}def": _plain_tex for word in ("", "g", "e", "x")},
    **{rf"\{word}DocumentCommand": _xparse for word in ("New", "Renew", "Provide", "Declare")},
    r"\DeclareRobustCommand": _latex,
    r"\DeclareMathOperator": _operator,
    r"\DeclarePairedDelimiter": _delimiters,
    r"\DeclarePairedDelimiterX": _delimiters,
}

# What well-known packages define, as far as it has one meaning.
PACKAGES = {
    "physics": r"""
        \DeclarePairedDelimiter\abs||  \DeclarePairedDelimiter\pqty()
        \DeclarePairedDelimiter\bqty[]  \DeclarePairedDelimiter\Bqty\{\}
        \NewDocumentCommand\dd{}{\,\mathrm{d}}""",
    "trfsigns": r"\providecommand\e{\mathrm{e}} \providecommand\im{\mathrm{j}}",
    "commath": r"\DeclarePairedDelimiter\abs|| \newcommand\dif{\,\mathrm{d}}",
}
