"""Readings as the text of a derivation file, with each guess marked."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.latex import latex
from ceofdm_sym.printable import printable
from ceofdm_sym.reviewing.readings import Reading


def section(reading: Reading) -> str:
    """A derivation file whose one claim is the reading."""
    draft = Draft()
    draft.add(reading)
    return draft.text


class Draft:
    """What is declared or defined stays in force until a reading needs it to be something else."""

    def __init__(self) -> None:
        self._blocks: list[str] = []
        self._in_force: dict[str, object] = {}
        self._conditions: list[n.Condition] = []

    @property
    def text(self) -> str:
        return "\n\n".join(self._blocks) + "\n"

    def heading(self, level: int, text: str) -> None:
        self._blocks.append(f"{'#' * level} {_inert(text)}")

    def remark(self, text: str) -> None:
        self._blocks.append(_inert(text))

    def add(self, reading: Reading, remark: str = "") -> None:
        things: dict[str, object] = {d.name: d for d, _ in reading.declarations}
        things |= {d.name.removesuffix("^2"): d for d, _ in reading.definitions}
        lasting = [(c, why) for c, why in reading.conditions if isinstance(c, n.ForEvery)]
        if self._in_force and not self._admits(things, [c for c, _ in lasting]):
            self._blocks.append("<!-- afresh -->")
            self._in_force, self._conditions = {}, []
        if remark:
            self.remark(remark)
        self._given(
            [(_declared(d), why) for d, why in reading.declarations if d.name not in self._in_force]
        )
        for definition, why in reading.definitions:
            if definition.name.removesuffix("^2") not in self._in_force:
                self._blocks.append("".join(_marks([why])) + f"$$ {latex(definition)} $$")
        self._given([(latex(c), why) for c, why in lasting if c not in self._conditions])
        self._in_force |= things
        self._conditions += [condition for condition, _ in lasting]
        provisos = [(c, why) for c, why in reading.conditions if not isinstance(c, n.ForEvery)]
        guesses = [*reading.guesses, *(f"{latex(c)} ({why})" for c, why in provisos if why)]
        stated = r" \text{ and } ".join(
            f"({latex(c)})" if isinstance(c, n.AnyOf | n.Not) else latex(c) for c, _ in provisos
        )
        claim = latex(reading.link) + (rf" \quad \text{{for }} {stated}" if stated else "")
        self._blocks.append("".join(_marks(guesses)) + f"$$ {claim} $$")

    def _admits(self, things: dict[str, object], conditions: list[n.Condition]) -> bool:
        """Only if one set of names holds the other, since a new name could clash with an old."""
        same = all(self._in_force.get(name, thing) == thing for name, thing in things.items())
        return (
            same
            and set(self._conditions) <= set(conditions)
            and (set(self._in_force) <= set(things) or set(things) <= set(self._in_force))
        )

    def _given(self, lines: list[tuple[str, str]]) -> None:
        if lines:
            rows = (f"{text}  % guess: {_inert(why)}" if why else text for text, why in lines)
            self._blocks.append("\n".join(["```given", *rows, "```"]))


def _declared(declaration: Declaration) -> str:
    return re.sub(r"\\text\{([a-z ]*)\}$", r"\1", latex(declaration))


def _marks(guesses: list[str]) -> Iterator[str]:
    return (
        f"<!-- guess: {' '.join(guess.replace('--', '- -').split())} -->\n"
        for guess in dict.fromkeys(guesses)
        if guess
    )


def _inert(text: str) -> str:
    """The document's own words, as one line that opens no formula, fence or comment."""
    return " ".join(
        printable(" ".join(text.split())).translate(dict.fromkeys(map(ord, "$`<\\"), " ")).split()
    )
