"""What a whole document's use of its letters says of them: which are called, and which indexed."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.typesetting.rows import Item, Row, everything_in, has_sign, is_sum
from ceofdm_sym.notation.typesetting.spelling import spell, stem
from ceofdm_sym.reviewing.formulas.cutting import Chain
from ceofdm_sym.reviewing.formulas.lexemes import TEXT_COMMAND
from ceofdm_sym.reviewing.formulas.spelling import Unreadable, spelt
from ceofdm_sym.reviewing.names import FREQUENCIES, INDEX_LETTERS, TIMES, Name

_ACRONYMS = frozenset(
    {"SNR", "SINR", "SIR", "PRF", "PRI", "CPI", "BER", "PAPR", "PSD", "RCS", "DFT", "FFT", "ACF"}
    | {"AF", "EF", "HPBW", "ISL", "PSL", "PSLR", "SLL", "ICI", "ISI", "EIRP", "MSE", "BW"}
)
_COEFFICIENT = re.compile(r"(?:\\(?:[oO]mega|alpha|beta|mu|lambda)|[kABKLMNT])(?:_[^#]*)?|f_[^#]*")
_LENGTHS = ("N", "M", "L", "K", "P")
_NEVER_CALLED = (r"\pi", "j", "i", r"\mathrm{j}")


class Usage:
    def __init__(self, chains: Iterable[Chain], prose: str) -> None:
        chains = list(chains)
        self.words = _words(chains, prose)
        self.speaks_of_conjugates = "conjugat" in prose
        self.indices = set(INDEX_LETTERS)
        self.heads: set[str] = set()  # what stands first in a statement
        self.conjugated: set[str] = set()
        self.symbols: set[str] = set()  # those that the author declares
        self._called: set[tuple[str, str]] = set()
        self._bare: Counter[str] = Counter()
        self._families: set[str] = set()
        self._continuous: set[str] = set()  # called, somewhere, with more than indices
        self._roots: set[str] = set()
        rows: list[Row] = []
        for chain in chains:
            for place, side in enumerate(chain.sides):
                with suppress(Unreadable):
                    rows.append(row := spelt(side.text, self.words)[0])
                    if place == 0 and chain.relations:
                        self._head(row)
        for item in (item for row in rows for item in everything_in(row)):
            if item.is_sign(r"\sum", r"\prod"):
                self.indices |= summed(item)
        for row in rows:
            self._survey(row)
        self.frequency = max((r"\omega", "f", r"\Omega"), key=self._bare.__getitem__)

    def declare(self, name: Name) -> None:
        """Take the author's word for what is called or indexed."""
        if name.arguments:
            self._called.add((name.text, "("))
            self._continuous.add(name.text)
        if name.indices:
            self._called.add((name.text, "["))
            self._families.add(name.text)
        elif name.is_symbol:
            self.symbols.add(name.text)

    def is_index(self, start: str, sub: Row, summed_here: Iterable[str]) -> bool:
        """Whether this subscript picks a member, rather than being part of a name."""
        letters = [item for item in everything_in(sub) if item.kind in ("letter", "word")]
        if not letters or any(item.upright or item.kind == "word" for item in letters):
            return False
        texts = {item.text for item in letters}
        if has_sign(sub, ("+", "-")):
            return True
        is_word = len(sub) > 2 and not has_sign(sub, (",",))
        if is_word or not texts <= self.indices:
            return False
        return bool(texts & set(summed_here)) or (start in self._families and len(sub) != 2)

    def is_sequence(self, name: str) -> bool:
        """Whether x(n) is x[n]."""
        return name not in self._continuous and (name, "[") not in self._called

    def brackets_of(self, name: str) -> str | None:
        """Those that hold the name's argument, if it has one."""
        return next((bracket for bracket in "([" if (name, bracket) in self._called), None)

    def is_root_of_unity(self, start: str, sub: Row) -> bool:
        """As W_N, W_{N/2} and W_8 are, where some W_N is raised to a power."""
        texts = (item.text for item in everything_in(sub) if item.kind in ("letter", "word"))
        return (
            start in self._roots and all(text in _LENGTHS for text in texts) and sub[0].text != "0"
        )

    def is_call(self, name: str, group: Item, symbols_here: Iterable[str]) -> bool:
        """Whether the bracket holds the arguments of the name before it, or is a factor."""
        content = group.parts[0]
        if (
            name in _NEVER_CALLED
            or not content
            or group.text == r"\{"
            or group.closer != v.BRACKETS.get(group.text)
        ):
            return False
        if has_sign(content, (",", ";", "=")):
            return True
        if name in self.symbols:
            return False
        if (name, group.text) in self._called or (name, "(") in self._called:
            is_factor = is_sum(content) or content[0].is_sign("-") or group.sup is not None
            return not (is_factor and name in symbols_here)
        lead = content[content[0].is_sign("-") and len(content) > 1]
        runs = lead.text in (*TIMES, *FREQUENCIES) and lead.bare
        return (
            not self._bare[name]
            and not _COEFFICIENT.fullmatch(name)
            and (runs or not is_sum(content))
        )

    def _holds_indices(self, group: Item) -> bool:
        letters = (item.text for item in everything_in(group.parts[0]) if item.kind == "letter")
        is_whole = not any(
            item.text in ("/", r"\frac") or "." in item.text for item in group.parts[0]
        )
        return is_whole and all(
            text in self.indices - {"j"} or text in _LENGTHS for text in letters
        )

    def _head(self, row: Row) -> None:
        if row and (start := stem(row[0])) and len(row) <= 2:
            self.heads.add(start)
            if row[1:] and row[1].is_group("(", "[") and not is_sum(row[1].parts[0]):
                self._called.add((spell(start, row[0]) or start, row[1].text))

    def _survey(self, row: Row) -> None:
        for item, after in zip(row, (*row[1:], None), strict=False):
            start = stem(item)
            if start and (name := spell(start, replace(item, primes=0))):
                group = after if after and after.is_group("(", "[") else None
                if group is None:
                    self._bare.update([name, member_of(start)] if item.sub else [name])
                elif _holds_arguments(group) and (item.sup is None or _is_starred(item)):
                    self._called.add((name, group.text))
                    if item.sub and item.sub[0].text in self.indices:
                        self._called.add((member_of(start), group.text))
                if group and not self._holds_indices(group):
                    self._continuous.add(name)
                if start in ("W", "w", r"\omega") and item.sup and name == f"{start}_N":
                    self._roots.add(start)
                if _is_starred(item) or (group and _is_starred(group)):
                    self.conjugated.add(start)
                sub = item.sub or ()
                if (
                    len(sub) == 1
                    and sub[0].text in self.indices - {"p", "q"}
                    and not sub[0].upright
                ):
                    self._families.add(start)
            for part in inner_rows(item):
                self._survey(part)


def member_of(family: str) -> str:
    """One spelling for all members of a family."""
    return f"{family}_#"


def inner_rows(item: Item) -> Iterator[Row]:
    """Those that hold mathematics: not the letter under an accent, nor a name's subscript."""
    if stem(item) is None:
        yield from (*item.parts, item.sub or ())
    yield item.sup or ()


def summed(operator: Item) -> set[str]:
    """The indices of a sum or product."""
    sub = operator.sub or ()
    end = next((k for k, item in enumerate(sub) if item.is_sign("=", r"\in", r"\ne")), len(sub))
    return {item.text for item in sub[:end] if item.kind == "letter" and not item.text.isupper()}


def _is_starred(item: Item) -> bool:
    return bool(item.sup and item.sup[0].is_sign("*"))


def _holds_arguments(group: Item) -> bool:
    """Nobody brackets a lone letter to multiply by it."""
    content = group.parts[0]
    if len(content) == 2 and content[0].text in ("j", "i", "e"):
        content = content[1:]
    lone = len(content) == 1 and stem(content[0]) is not None
    return (lone and (group.sup is None or _is_starred(group))) or has_sign(content, (",",))


def _words(chains: list[Chain], prose: str) -> frozenset[str]:
    """Runs of letters that are one name: those that the prose spells too, or that are defined."""
    in_prose = set(re.findall(r"[A-Za-z]{2,}", prose))
    runs: set[str] = set()
    heads: set[str] = set()
    for chain in chains:
        runs.update(
            re.findall(
                r"[A-Za-z]+", re.sub(rf"{TEXT_COMMAND}\{{.*?\}}|\\[A-Za-z]+", " ", chain.text)
            )
        )
        head = re.fullmatch(
            r"([A-Za-z]{2,})(?:_\w|_\{.*\})?\s*(?:\([^()+-]*\))?", chain.sides[0].text
        )
        if head and chain.relations:
            heads.add(head[1])
    defined = {
        run
        for run in heads
        if (run in in_prose or not set(run) <= runs) and (run.isupper() or len(run) > 3)
    }
    spoken = {run for run in runs & in_prose if len(run) > 3 - run.isupper()}
    return frozenset((defined | spoken | _ACRONYMS) - set(v.FUNCTION_WORDS) - v.KEYWORDS)
