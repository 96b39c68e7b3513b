"""Going through a document once, to gather its facts and the questions that its displays ask."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import free_variables
from ceofdm_sym.notation.finding.passages import Passage
from ceofdm_sym.notation.meaning.evident import parity
from ceofdm_sym.notation.typesetting.tags import tags_in
from ceofdm_sym.reviewing import comments
from ceofdm_sym.reviewing.asking import EQUAL, Asker
from ceofdm_sym.reviewing.cues import Cue, cue_of, last_sentence
from ceofdm_sym.reviewing.facts import Fact, Hint, Ledger, Origin, Place, head_of
from ceofdm_sym.reviewing.formulas.cutting import Chain, Stretch, chains
from ceofdm_sym.reviewing.formulas.operators import transform
from ceofdm_sym.reviewing.formulas.sides import Side, SideReader, Statement
from ceofdm_sym.reviewing.formulas.spelling import Unreadable
from ceofdm_sym.reviewing.formulas.usage import Usage
from ceofdm_sym.reviewing.habits import habits
from ceofdm_sym.reviewing.names import Name, name_of, parts, values_of
from ceofdm_sym.reviewing.questions import SURPRISES, Display, surprise

_LONGEST_FORMULA = 20_000
_PAIRS = {
    **dict.fromkeys([("t", r"\omega"), ("t", r"\Omega"), ("t", "f")], "F"),
    **dict.fromkeys([("n", r"\omega"), ("n", r"\Omega")], "DTFT"),
    ("t", "s"): "L",
    ("n", "z"): "Z",
}
_NUMBERS = re.compile(r"\\math(?:bb|cal|bf)\s*\{?\s*([RCZN])\s*\}?(?!\^\{?[A-Za-z2-9])(.*)")


@dataclass
class Survey:
    """`problems` are faults in comments and files, each with its place."""

    displays: list[Display] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    problems: list[str] = field(default_factory=list)


def walk(passages: Sequence[Passage]) -> Survey:
    return _Walker(passages).run()


def located(passage: Passage, line: int | None = None) -> str:
    cell = f":cell {passage.cell}" if passage.cell else ""
    return f"{passage.file}{cell}:{line or passage.line}"


def _cut(passage: Passage) -> list[Chain]:
    is_usable = not passage.fault and len(passage.text) <= _LONGEST_FORMULA
    return chains(passage.text) if passage.kind in ("display", "inline") and is_usable else []


class _Walker:
    def __init__(self, passages: Sequence[Passage]) -> None:
        self._passages = [(passage, _cut(passage)) for passage in passages]
        prose = " ".join(passage.text for passage in passages if passage.kind == "prose")
        self._usage = Usage((chain for _, cut in self._passages for chain in cut), prose)
        for passage in passages:
            with suppress(Unreadable):
                for name in comments.declarations(passage.text) if passage.kind == "given" else ():
                    self._usage.declare(name)
        self._reader = SideReader(self._usage)
        self._survey = Survey()
        self._ledger = self._survey.ledger
        self._known: defaultdict[Name, set[str]] = defaultdict(set)
        self._order = self._section = 0
        self._heading: str | None = None
        self._prose = ""  # since the last display
        self._last_side: Stretch | None = None
        self._asker = Asker()

    def run(self) -> Survey:
        skipped = False
        for passage, cut in self._passages:
            if passage.kind == "display":
                try:
                    self._display(passage, cut, skipped)
                except SURPRISES as fault:
                    self._survey.displays[-1].passed_over.append((passage.line, surprise(fault)))
                self._prose, skipped = "", False
            elif passage.kind == "inline":
                try:
                    self._inline(passage, cut)
                except SURPRISES as fault:
                    self._survey.problems.append(f"{located(passage)}: {surprise(fault)}")
                self._prose += f" {passage.text.replace('.', '')} "
            elif passage.kind == "prose":
                self._parity_in(passage)
                self._prose += passage.text
            elif passage.kind == "heading":
                self._heading, self._section, self._prose = passage.text, self._section + 1, ""
            elif passage.kind == "unchecked":
                skipped = True
            else:
                self._comment(passage)
        ledger, operators = self._ledger, self._reader.operators
        ledger.habits = {name: habits(name, self._known, operators) for name in list(self._known)}
        ledger.conjugated = self._usage.conjugated
        return self._survey

    def _place(self, passage: Passage, offset: int = 0) -> Place:
        self._order += 1
        text = f"cell {passage.cell}, " * bool(passage.cell) + f"line {passage.line + offset}"
        shown = self._survey.displays
        if shown and shown[0].passage.file != passage.file:
            text += f" of {passage.file}"
        return Place(self._order, len(shown) - (passage.kind == "display"), self._section, text)

    def _comment(self, passage: Passage) -> None:
        try:
            if passage.fault:
                raise Unreadable(passage.fault)
            comments.take(passage.text, self._place(passage), self._reader, self._ledger)
        except Unreadable as fault:
            lead = "this comment is not used: " * (passage.kind == "given")
            self._survey.problems.append(f"{located(passage)}: {lead}{fault}")

    def _inline(self, passage: Passage, cut: list[Chain]) -> None:
        place = self._place(passage)
        if word := re.search(r"\b(even|odd)\W*$", self._prose[-20:]):
            self._parity(passage.text, word[1], place)
        for chain in cut:
            if chain.relations and set(chain.relations) <= {"=", ":="} and "dots" not in chain.text:
                statement = self._statement(chain, place)
                self._facts(statement, place, "prose")
                self._modulus(statement, place)
            self._hints(chain.text, chain, place)

    def _modulus(self, statement: Statement, place: Place) -> None:
        """That a code or a signal has modulus 1 is said once, and holds from there on."""
        match statement.sides[0].tree, statement.sides[-1].tree:
            case n.Call("abs", (value,)) as modulus, one if one == n.number(1) and head_of(value):
                condition = comments.quantified(n.Compare(modulus, "=", n.number(1)))
                self._ledger.moduli.setdefault(condition, place)

    def _parity_in(self, passage: Passage) -> None:
        word = re.match(r"\s*(?:is|be|being|as being)?\s*(?:an )?(even|odd)\b", passage.text)
        if word and (letter := re.search(r" ([A-Za-z]) $", self._prose[-4:])):
            self._parity(letter[1], word[1], self._place(passage))

    def _parity(self, text: str, kind: str, place: Place) -> None:
        if re.fullmatch("[K-Nk-n]", text.strip()):
            self._ledger.hints.append(Hint(parity(n.Variable(text.strip()), kind), place))

    def _hints(self, text: str, chain: Chain, place: Place) -> None:
        """Domains and conditions that are stated in passing."""
        numbers = _NUMBERS.match(chain.sides[-1].text) if chain.relations == [r"\in"] else None
        if numbers:
            self._domains(chain.sides[0].text, numbers, place)
        elif chain.relations and (
            not set(chain.relations) & {*EQUAL, "?", r"\approx"} or "dots" in text
        ):
            with suppress(Unreadable):
                self._ledger.hints += [Hint(c, place) for c in self._reader.conditions(text)]

    def _domains(self, listed: str, numbers: re.Match[str], place: Place) -> None:
        is_positive = bool(re.match(r"\s*[_^]\{?\s*(?:\+|>)", numbers[2]))
        domain = {
            "R": Declaration("", "real", "positive" if is_positive else None),
            "C": Declaration("", "complex"),
            "Z": Declaration("", "integer", "positive" if is_positive else None),
            "N": Declaration("", "integer", "nonnegative"),
        }[numbers[1]]
        texts = re.split(r",(?![^(\[{]*[)\]}])", listed)
        for side in self._reader.statement(Chain([Stretch(t, 0) for t in texts], [])).sides:
            if side.tree and (name := name_of(side.tree)):
                self._ledger.domains[name].append((place, domain))

    def _statement(self, chain: Chain, place: Place) -> Statement:
        statement = self._reader.statement(chain)
        sides = statement.sides
        if statement.relations == ["pair"] and (pair := _as_equation(*sides)):
            sides, statement.relations = pair, ["="]
        raw = [side.tree for side in sides]
        for head, body in pairwise(raw) if set(statement.relations) <= {*EQUAL} else ():
            if head and body and self._reader.operators.define(head, body, place.text):
                statement.defines_operator = True
        statement.sides = self._reader.written_out(sides)
        for part, _ in (
            found for side in statement.sides if side.tree for found in parts(side.tree)
        ):
            if name := name_of(part):
                self._known[name] |= free_variables(n.Add(values_of(part)))
        return statement

    def _facts(self, statement: Statement, place: Place, origin: Origin) -> None:
        """Each name that is a whole side may be defined by each side that is equal to it."""
        groups = [[statement.sides[0]]]
        for relation, side in zip(statement.relations, statement.sides[1:], strict=True):
            groups[-1:] = [[*groups[-1], side]] if relation in EQUAL else [groups[-1], [side]]
        is_partial = statement.has_unread_proviso or bool(statement.provisos)
        for group in groups:
            self._sinc(group)
            for side in group:
                head = side.tree and head_of(side.tree)
                if not head:
                    continue
                guess = (
                    ()
                    if ":=" in statement.relations
                    else (f"{head.name.shown} is as on {place.text}",)
                )
                others = [other for other in group if other is not side]
                # The ledger puts the latest first, and the first form is the defining one.
                for other in reversed(others if len(others) < 4 else [others[0], others[-1]]):
                    # "x[k] = 0" speaks of some k, and is no definition.
                    if other.tree != n.number(0) or not (is_partial or head.parameters):
                        guesses = (*guess, *other.guesses)
                        fact = Fact(head.name, head.parameters, other.tree, origin, place, guesses)
                        self._ledger.add(replace(fact, squared=head.squared, partial=is_partial))

    def _sinc(self, equal: list[Side]) -> None:
        match [side.tree for side in equal[:2]]:
            case [n.Call("sinc", (n.Variable(),)), body] if body:
                has_pi = any(part == n.Constant("pi") for part, _ in parts(body))
                self._ledger.sinc = "normalised" if has_pi else "plain"

    def _display(self, passage: Passage, cut: list[Chain], skipped: bool) -> None:
        display = Display(passage, self._heading)
        self._survey.displays.append(display)
        tags = sorted(tags_in(passage.text, 0), key=lambda tag: tag.is_label)
        display.tag = tags[0].text if tags else None
        if skipped or not cut:
            reason = "marked as unchecked" if skipped else passage.fault
            display.passed_over.append((passage.line, reason or "no formula of a usable size"))
            return
        cue = cue_of(last_sentence(self._prose))
        for number, chain in enumerate(cut):
            if not chain.sides[0].text and self._last_side:
                chain.sides[0] = self._last_side._replace(line=chain.sides[0].line)
            place = self._place(passage, chain.sides[0].line)
            statement = self._statement(chain, place)
            own_cue: Cue = "defines" if chain.joint == "where" else cue
            if chain.joint == "arrow" and number and cue != "approximates":
                own_cue = "requires"  # It follows from the statement before, which is assumed.
            self._asker.ask(display, statement, place, own_cue)
            self._facts(statement, place, "display")
            self._ledger.hints += [Hint(condition, place) for condition in statement.provisos]
            if not set(chain.relations) & {*EQUAL} and cue != "derives":
                self._hints(chain.text, chain, place._replace(display=place.display + 1))
            self._last_side = chain.sides[-1]
        if not display.questions and not display.passed_over:
            display.passed_over.append((passage.line, "no relation"))


def _as_equation(signal: Side, spectrum: Side) -> list[Side] | None:
    """x(t) ↔ X(ω) says that X is the transform of x."""
    if not signal.tree or not spectrum.tree:
        return None
    here, there = free_variables(signal.tree), free_variables(spectrum.tree)
    for (time, spectral), operator in _PAIRS.items():
        if time in here - there and spectral in there - here:
            guesses = (*signal.guesses, f"the arrow stands for the transform {operator}")
            return [
                replace(signal, tree=transform(operator, signal.tree), guesses=guesses),
                spectrum,
            ]
    return None
