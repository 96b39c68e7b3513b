"""The lexemes that TeX would typeset: commands written out, files included, branches taken."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.finding.passages import Sheets
from ceofdm_sym.notation.finding.tex import conditionals
from ceofdm_sym.notation.finding.tex.commands import (
    DEFINERS,
    PACKAGES,
    Command,
    environment,
    optional,
)
from ceofdm_sym.notation.finding.tex.files import Folder
from ceofdm_sym.notation.finding.tex.lexer import PARAGRAPH, lexemes, spelt
from ceofdm_sym.notation.typesetting.macros import MAX_LEXEMES, Lexeme, Stream

_PICTURES = ("picture", "tikzpicture", "pspicture", "circuitikz", "tikzcd", "pgfpicture")
_DRAWING = {r"\tikz", r"\includegraphics", r"\put", r"\draw"}
_INCLUDERS = {r"\input": 1, r"\include": 1, r"\subfile": 1, r"\import": 2, r"\subimport": 2}
_OPENERS, _CLOSERS = ("{", r"\begingroup"), ("}", r"\endgroup")
_SILENT = (r"\relax", r"\protect", r"\xspace", r"\global", r"\long", r"\ignorespaces")
# However a class or an author restyles these, they mean the same.
_KEPT = {r"\begin", r"\end", r"\[", r"\]", r"\(", r"\)", r"\\", r"\label", r"\section", PARAGRAPH}


class Expander(Stream):
    r"""`\begin{name}` and `\end{name}` come out as one lexeme each.

    A `Refusal` spoils only the command that it is about: `next` can be called again.
    """

    def __init__(self, sheets: Sheets, folder: Folder | None) -> None:
        super().__init__("", 0, {})
        self.in_mathematics = False
        self.missing: list[tuple[int, str]] = []
        self.reached = 0  # just after the last lexeme that was typed, and not written out
        self._sheets, self._folder = sheets, folder
        self._commands: dict[str, Command] = {}
        self._hidden = set(_PICTURES)
        self._branches: list[bool | None] = []
        self._groups: list[dict[str, Command]] | None = None
        self._typed = 0  # so many of the pending lexemes, the last to come, are as typed
        self._endless: set[str] = set()
        self._use = Lexeme("", 0)

    def feed(self, text: str, at: int) -> None:
        self._pending += reversed(lexemes(text, at))
        self._typed = len(self._pending)

    @contextmanager
    def set_aside(self) -> Iterator[None]:
        """Read something else, with the same commands, and then go on here."""
        state = self._pending, self._typed, self.reached, self.in_mathematics
        self._pending = []
        yield
        self._pending, self._typed, self.reached, self.in_mathematics = state

    def back(self, lexeme: Lexeme) -> None:
        self._pending.append(lexeme)

    def next(self) -> Lexeme | None:
        while self._pending:
            if len(self._pending) <= self._typed:
                self._use, self._budget = self._pending[-1], 10 * MAX_LEXEMES
                self._typed = len(self._pending) - 1
                self.reached = self._use.at + len(self._use.text)
            lexeme = self._pending.pop()
            if lexeme.text[0] != "\\":
                self._nest(lexeme.text in _OPENERS, lexeme.text in _CLOSERS)
                return lexeme
            found = self._obey(lexeme)
            if len(self._pending) < self._typed:
                self._typed = len(self._pending)
                self.reached = self._pending[-1].at if self._pending else self._sheets.size
            if found:
                return found
        return None

    def push(self, more: list[Lexeme]) -> None:
        self._typed = min(self._typed, len(self._pending))
        self._budget -= len(more) + 1
        if self._budget < 0 or self._use.text in self._endless:
            del self._pending[self._typed :]
            self._endless.add(self._use.text)
            raise Refusal(self._use.at, f"{self._use.text} never ends: it is defined by itself")
        self._pending += reversed(more)

    def _obey(self, lexeme: Lexeme) -> Lexeme | None:
        if command := self._commands.get(lexeme.text):
            if not command.primitive:
                self.push(command.used(self, lexeme))
                return None
            lexeme = Lexeme(command.body[0].text, lexeme.at)
        text = lexeme.text
        if text in (r"\begin", r"\end"):
            return self._environment(lexeme)
        if text in DEFINERS or text in (r"\let", r"\newif", r"\newenvironment"):
            self._definition(lexeme)
        elif text in _INCLUDERS and self._folder:
            self._include(lexeme, self._folder)
        elif text in (r"\usepackage", r"\RequirePackage"):
            self._packages(lexeme)
        elif text == r"\excludecomment":
            self._hidden.add(self.text_argument(lexeme))
        elif text == r"\endinput":
            sheet = self._sheets.holding(lexeme.at)
            while self._pending and self._sheets.holding(self._pending[-1].at) is sheet:
                self._pending.pop()
        elif test := conditionals.XPARSE_TEST.fullmatch(text):
            self.push(conditionals.xparse_branch(self, lexeme, test[1], test[2]))
        elif text in (r"\else", r"\fi") or conditionals.opens(text, self.ahead(1)):
            self._branch(lexeme)
        elif text not in _SILENT:
            self._nest(text in _OPENERS, text in _CLOSERS)
            return lexeme
        return None

    def _environment(self, lexeme: Lexeme) -> Lexeme | None:
        name, begins = self.text_argument(lexeme), lexeme.text == r"\begin"
        whole = Lexeme(f"{lexeme.text}{{{name}}}", lexeme.at)
        if name in self._hidden and begins:
            self._pass_environment(name, lexeme)
            return Lexeme(r"\picture", lexeme.at) if name in _PICTURES else None
        if command := self._commands.get(whole.text):
            self.push(command.used(self, whole))
            return None
        if name == "document" and begins:
            self._groups = []
        elif name == "document":
            self.push([Lexeme(r"\endinput", lexeme.at)])
        self._nest(begins, not begins)
        return whole

    def _pass_environment(self, name: str, opener: Lexeme) -> None:
        depth = 1
        while depth and self._pending:
            text = self._pending.pop().text
            if text in (r"\begin", r"\end") and self.text_argument(opener) == name:
                depth += 1 if text == r"\begin" else -1

    def _nest(self, opens: bool, closes: bool) -> None:
        """In the body of a document, a command that a group redefines is restored after it."""
        if self._groups is not None and opens:
            self._groups.append({})
        elif self._groups and closes:
            self._commands.update(self._groups.pop())

    def _definition(self, definer: Lexeme) -> None:
        self.skip("*")
        name = self.text_argument(definer)
        if definer.text == r"\newenvironment":
            opening, closing = environment(self, definer)
            self._set(rf"\begin{{{name}}}", opening)
            self._set(rf"\end{{{name}}}", closing)
        elif definer.text == r"\newif":
            self._set(name, Command([Lexeme(r"\iffalse", 0)], primitive=True))
            for value in ("true", "false"):
                self._set(f"\\{name[3:]}{value}", Command(lexemes(rf"\let{name}\if{value}", 0)))
        elif definer.text == r"\let":
            self.skip("=")
            other = self.argument(definer)
            self._set(name, self._commands.get(spelt(other), Command(other, (), len(other) == 1)))
        else:
            command = DEFINERS[definer.text](self, definer)
            if "rovide" not in definer.text or name not in self._commands:
                self._set(name, command, is_global=definer.text in (r"\gdef", r"\xdef"))

    def _set(self, name: str, command: Command | None, is_global: bool = False) -> None:
        old = self._commands.pop(name, None)
        if old and self._groups and not is_global:
            self._groups[-1].setdefault(name, old)
        self._endless.discard(name)
        # A command that draws something is a sign in its own right, and keeps its name.
        if command and name not in _KEPT and not any(x.text in _DRAWING for x in command.body):
            self._commands[name] = command

    def _include(self, command: Lexeme, folder: Folder) -> None:
        if self.skip("{"):
            parts = [self.until("}", command)]
            parts += [self.argument(command) for _ in range(1, _INCLUDERS[command.text])]
        else:
            parts = [self.argument(command)]
            while self._pending and self._pending[-1].text[0] not in " \\}%":
                parts[0].append(self._pending.pop())
        name = "/".join(self._path(part) for part in parts)
        if sheet := folder.include(name, ".tex", command.at):
            self.feed(sheet.source.text, sheet.start)
        else:
            self.missing.append((command.at, name))

    def _path(self, written: list[Lexeme]) -> str:
        known = self._commands
        pieces = (spelt(known[x.text].body) if x.text in known else x.text for x in written)
        return "".join(pieces).strip(' "')

    def _packages(self, command: Lexeme) -> None:
        optional(self, command)
        for name in map(str.strip, reversed(self.text_argument(command).split(","))):
            if self._folder and (sheet := self._folder.include(f"{name}.sty", "", command.at)):
                self.feed(sheet.source.text, sheet.start)
            elif name in PACKAGES:
                self.push([Lexeme(x.text, command.at) for x in lexemes(PACKAGES[name], 0)])

    def _branch(self, lexeme: Lexeme) -> None:
        r"""Both branches of an `\if` that cannot be decided are read, unless it is in a formula."""
        if lexeme.text == r"\fi":
            del self._branches[-1:]
        elif lexeme.text == r"\else":
            if self._branches and self._branches[-1]:
                self._pass_branch()
        else:
            taken = conditionals.outcome(self, lexeme, self._commands, self.in_mathematics)
            self._branches.append(taken)
            if taken is False:
                self._pass_branch()
            elif taken is None and self.in_mathematics:
                raise Refusal(lexeme.at, f"only TeX can tell which branch {lexeme.text} takes")

    def _pass_branch(self) -> None:
        depth = 0
        while self._pending:
            text = self._pending.pop().text
            if depth == 0 and text in (r"\else", r"\fi"):
                if text == r"\fi":
                    self._branches.pop()
                return
            if text == r"\newif":
                self.argument(self._use)
            depth += conditionals.opens(text, self.ahead(1)) - (text == r"\fi")
