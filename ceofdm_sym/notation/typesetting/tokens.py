"""From LaTeX to tokens: one spelling for each thing, and nothing that only affects its looks."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import count
from typing import NamedTuple

from ceofdm_sym.formula.letters import LETTERS
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.typesetting.macros import Lexeme, Macro, Stream
from ceofdm_sym.notation.typesetting.rows import Item, Kind, Space

# These cannot be typed: each would be several lexemes.
_END_FONT, _END_BRACE = "end of font", "end of brace"
_BARE_FUNCTION = re.compile(r"(sinc?|cos|tan|exp|log)(?: [A-Za-z0-9]| ?\^| ?\\)")
_LIMITS = re.compile(r" ?(?:\^(?:\{.*?\}|\\[A-Za-z]+|\w) ?)?_")
_CONDITION = re.compile(
    r"(?:\\text\{ ?)?(?:for|if|when) .*(?:[=<>]|\\(?:ne|le|ge|in)|even|odd)|\$?\w\$? (?:even|odd)\b"
)
_NEGATED = {"=": r"\ne", r"\in": r"\notin", r"\mid": r"\nmid", r"\equiv": r"\nequiv"}
_ANGLES = {"<": r"\langle", ">": r"\rangle"}  # as TeX sets them after \left and \right
_BARE_WORDS = (v.KEYWORDS - {"an"}) | {"some", "real", "integers"}
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(v.SIGNS | {"|"}, "sign"),
    **dict.fromkeys(v.ONE_ARGUMENT | v.TWO_ARGUMENTS | {r"\sqrt"}, "command"),
    **dict.fromkeys(v.BRACKETS, "open"),
    **dict.fromkeys(v.BRACKETS.values(), "close"),
    **dict.fromkeys("^_'", "script"),
    **dict.fromkeys(LETTERS, "letter"),
}


class Brace(NamedTuple):
    """The tokens under an \\underbrace, which also stand in the formula, and those of its label."""

    at: int
    content: list[Item]
    label: list[Item]


@dataclass
class Tokens:
    items: list[Item] = field(default_factory=list)
    environments: set[str] = field(default_factory=set)
    braces: list[Brace] = field(default_factory=list)


def tokenize(text: str, at: int, macros: dict[str, Macro], *, keywords: bool = False) -> Tokens:
    """With `keywords`, words such as `even` need no \\text around them."""
    return _Tokenizer(Stream(text, at, macros), keywords).run()


class _Tokenizer:
    def __init__(self, stream: Stream, keywords: bool, *, is_aside: bool = False) -> None:
        self.is_aside = is_aside
        self.stream, self.keywords, self.tokens = stream, keywords, Tokens()
        self.space, self.aligned = Space.NONE, False
        self.fonts: list[str] = []  # "text", "word", or "math" between dollars in text
        self.environments: list[tuple[str, str, int]] = []  # name, role, offset
        self.lefts: list[int] = []  # for each \left that is open, the index of its token
        self.braces: tuple[int, ...] = ()  # a number for each \underbrace that is open
        self.brace_numbers = count()

    def run(self) -> Tokens:
        while lexeme := self.stream.next():
            self.read(lexeme)
        if self.environments:
            name, _, at = self.environments[-1]
            raise Refusal(at, rf"\begin{{{name}}} is never ended", rf"add \end{{{name}}}")
        return self.tokens

    def emit(self, kind: Kind, text: str, at: int, *, upright: bool = False) -> None:
        item = Item(kind, text, at, self.space, self.aligned, upright, braces=self.braces)
        self.tokens.items.append(item)
        self.space, self.aligned = Space.NONE, False

    def read(self, lexeme: Lexeme) -> None:
        text, at = v.ALIASES.get(lexeme.text, lexeme.text), lexeme.at
        if len(text) == 1 and text.isascii() and text.isalpha():
            self.letter(text, at)
        elif text in "0123456789" or (text == "." and re.match("[0-9]", self.stream.ahead(1))):
            self.digit(text, at)
        elif text == "&" and not any(role == "cases" for _, role, _ in self.environments[-1:]):
            self.space, self.aligned = Space.WIDE, True
        elif text == "\\\\":
            if re.match(r"\[-?[\d.]+ ?(?:pt|ex|em|mm|cm|in)\]", self.stream.ahead(12)):
                self.stream.until("]", lexeme)
            self.emit("sign", text, at)
        elif text == r"\sqrt" and self.stream.skip("["):
            self.emit("command", r"\root", at)
            self.stream.push([Lexeme("{", at), *self.stream.until("]", lexeme), Lexeme("}", at)])
        elif text == "!" and (self.keywords or self.space) and self.stream.ahead(1) == "=":
            raise Refusal(at, "!= could be 'differs from', or a factorial", r"write \ne, or n! = …")
        elif text in _KINDS:
            self.emit(_KINDS[text], text, at)
            if lexeme.text in v.DOUBLE_BARS:
                self.tokens.items[-1] = replace(self.tokens.items[-1], doubled=True)
        elif text in v.COMMAND_WORDS:
            self.emit("word", v.COMMAND_WORDS[text], at)
        elif not self.spacing(lexeme):
            self.command(lexeme)

    def letter(self, letter: str, at: int) -> None:
        font = self.fonts[-1] if self.fonts else "math"
        if font != "math":
            word = letter
            while re.fullmatch(
                "[A-Za-z]" if len(word) < 2 else "[A-Za-z0-9]", self.stream.ahead(1)
            ):
                word += self.stream.text_argument(Lexeme(word, at))
            if re.fullmatch("d[a-z]", word):
                self.emit("letter", "d", at, upright=True)
                self.emit("letter", word[1], at)
            else:
                self.emit("word" if word[1:] else "letter", word, at, upright=True)
            return
        last = self.tokens.items[-1] if self.tokens.items else None
        if self.space or not (last and last.kind == "letter" and len(last.text) == 1):
            run = re.split("[^A-Za-z]", ahead := letter + self.stream.ahead(10))[0]
            in_cases = any(role == "cases" for _, role, _ in self.environments)
            if run in _BARE_WORDS and (self.keywords or (in_cases and len(run) > 2)):
                for _ in run[1:]:
                    self.stream.next()
                self.emit("word", run, at)
                return
            called = ahead[len(run) :].startswith(("(", r"\left"))
            if (called and run in {*v.FUNCTION_WORDS, "sqrt"}) or _BARE_FUNCTION.match(ahead):
                raise Refusal(at, f"{run} would be a product of letters", rf"write \{run}")
        self.emit("letter", letter, at)

    def digit(self, digit: str, at: int) -> None:
        if re.match("[eE][-+]?[0-9]", self.stream.ahead(3)):
            hint = r"write 1.5 \times 10^{-3}, or put a space after Euler's e"
            raise Refusal(at, "this could be a power of ten, or a multiple of e", hint)
        self.emit("number", digit, at)

    def spacing(self, lexeme: Lexeme) -> bool:
        text = lexeme.text
        if text in v.UNSEEN_WITH_ARGUMENT:
            self.stream.skip("*")
            self.stream.argument(lexeme)
        if text == " ":
            self.space = max(self.space, Space.TYPED)
        elif text in v.THIN_SPACES:
            self.space = max(self.space, Space.THIN)
        elif text in v.WIDE_SPACES or text == r"\hspace":
            self.space = Space.WIDE
        else:
            return text in v.UNSEEN or text in v.UNSEEN_WITH_ARGUMENT
        return True

    def command(self, lexeme: Lexeme) -> None:
        text, at = lexeme
        if text in v.SIZES:
            self.sized(lexeme)
        elif text in v.TEXT_FONTS or text in v.WORD_FONTS:
            self.font(lexeme)
        elif text == r"\rm":
            content = self.stream.until("}", lexeme)
            self.stream.push([Lexeme(_END_FONT, at), Lexeme("}", at)])
            self.stream.push(content)
            self.fonts.append("word")
        elif text == _END_FONT:
            del self.fonts[-1:]
        elif text == "$" and self.fonts:
            self.fonts[-1] = "text" if self.fonts[-1] == "math" else "math"
        elif text in (r"\tag", r"\label"):
            self.stream.skip("*")
            if _CONDITION.match(self.stream.text_argument(lexeme)) and text == r"\tag":
                hint = r"write it after the formula, with \text{for }"
                raise Refusal(at, "this tag looks like a condition", hint)
        elif text == r"\begin":
            self.begin(lexeme)
        elif text == r"\end":
            self.end(lexeme)
        elif text == r"\not":
            negated = self.stream.text_argument(lexeme)
            if v.ALIASES.get(negated, negated) not in _NEGATED:
                raise Refusal(at, rf"\not cannot stand before {negated}")
            self.emit("sign", _NEGATED[v.ALIASES.get(negated, negated)], at)
        elif text in (r"\underbrace", r"\overbrace"):
            content = self.stream.argument(lexeme)
            if self.stream.skip("_" if text == r"\underbrace" else "^"):
                self.brace(at, content, self.stream.argument(lexeme))
            if self.stream.ahead(2).lstrip().startswith(("^", "_", "'")):
                content = [Lexeme("{", at), *content, Lexeme("}", at)]
            else:
                self.braces += (next(self.brace_numbers),)
                content = [*content, Lexeme(_END_BRACE, at)]
            self.stream.push(content)
        elif text == _END_BRACE:
            self.braces = self.braces[:-1]
        else:
            raise _unknown(lexeme)

    def brace(self, at: int, content: list[Lexeme], label: list[Lexeme]) -> None:
        if self.is_aside:
            return
        said = _Tokenizer(self.stream.of(label), self.keywords, is_aside=True)
        try:
            said.run()
        except Refusal:
            # Whatever stands in a label that only names the part does no harm.
            for text in (v.ALIASES.get(each.text, each.text) for each in label):
                if text in (*v.RELATIONS, r"\approx"):
                    raise
                if text.isalnum() or text in LETTERS:
                    break
            return
        under = _Tokenizer(self.stream.of(content), self.keywords, is_aside=True).run()
        self.tokens.braces.append(Brace(at, under.items, said.tokens.items))

    def font(self, lexeme: Lexeme) -> None:
        self.stream.skip("*")
        content = [*self.stream.argument(lexeme), Lexeme(_END_FONT, lexeme.at)]
        last = self.tokens.items[-1] if self.tokens.items else None
        if last and (last.kind == "command" or (last.kind == "script" and last.text != "'")):
            content = [Lexeme("{", lexeme.at), *content, Lexeme("}", lexeme.at)]
        self.fonts.append("text" if lexeme.text in v.TEXT_FONTS else "word")
        self.stream.push(content)

    def sized(self, size: Lexeme) -> None:
        typed = self.stream.text_argument(size)
        delimiter = _ANGLES.get(typed) or v.ALIASES.get(typed, typed)
        items = self.tokens.items
        if size.text == r"\left":
            self.lefts.append(len(items))
            if delimiter == ".":
                self.emit("open", ".", size.at)
                return
        elif size.text == r"\right" and self.lefts:
            left = self.lefts.pop()
            opener = items[left] if left < len(items) else None
            if opener and (opener.kind, opener.text) == ("open", "."):
                if delimiter in ("|", r"\rvert") and _LIMITS.match(self.stream.ahead(40)):
                    self.emit("close", ".", size.at)
                    return
                del items[left]
            elif opener and opener.text == r"\{" and delimiter == "." and items[-1].text == "cases":
                del items[left]
        if delimiter == "|" and size.text.endswith(("left", "l")):
            delimiter = r"\lvert"
        elif delimiter == "|" and size.text.endswith(("right", "r")):
            delimiter = r"\rvert"
        if typed in v.DOUBLE_BARS:
            delimiter = typed if delimiter == "|" else delimiter.replace("vert", "Vert")
        if delimiter != ".":
            self.stream.push([Lexeme(delimiter, size.at)])

    def begin(self, lexeme: Lexeme) -> None:
        name = self.stream.text_argument(lexeme)
        plain, items = name.rstrip("*"), self.tokens.items
        if plain in v.WITH_COLUMNS:
            self.stream.argument(lexeme)
        braced = bool(items) and items[-1].text == r"\{" and self.lefts[-1:] == [len(items) - 1]
        if plain in ("cases", "dcases") or (braced and plain in ("array", "matrix", "aligned")):
            self.emit("open", "cases", lexeme.at)
            self.environments.append((name, "cases", lexeme.at))
        elif plain in v.LAYOUT_ENVIRONMENTS:
            self.tokens.environments.add(plain)
            self.environments.append((name, "layout", lexeme.at))
        else:
            raise Refusal(lexeme.at, f"the environment {name!r} is not supported")

    def end(self, lexeme: Lexeme) -> None:
        name = self.stream.text_argument(lexeme)
        if not self.environments or self.environments[-1][0] != name:
            raise Refusal(lexeme.at, rf"\end{{{name}}} has no \begin{{{name}}} to match")
        if self.environments.pop()[1] == "cases":
            self.emit("close", "cases", lexeme.at)


def _unknown(lexeme: Lexeme) -> Refusal:
    text, at = lexeme
    if text in v.ADVICE:
        return Refusal(at, f"{text} is not supported", v.ADVICE[text])
    if not re.fullmatch(r"\\[A-Za-z]+", text):
        return Refusal(
            at,
            f"unknown character {text!r}",
            "write it as a LaTeX command, and save the file as UTF-8",
        )
    near = get_close_matches(text[:40], [*_KINDS, *v.COMMAND_WORDS, *v.ALIASES], n=1, cutoff=0.75)
    hint = f"did you mean {near[0]}?" if near else rf"define it with \newcommand{{{text}}}{{…}}"
    return Refusal(at, f"unknown command {text}", hint)
