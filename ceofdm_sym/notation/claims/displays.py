"""From one display to its definitions and claims, each with its id."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from itertools import groupby

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Claim, Link
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.claims import brace_labels, chains, double_signs
from ceofdm_sym.notation.claims.provisos import check_reach, with_provisos
from ceofdm_sym.notation.claims.statements import CHAIN_SIGNS, Statement, statements
from ceofdm_sym.notation.declarations import definitions, operator_definitions, quantifiers
from ceofdm_sym.notation.declarations.given import Givens
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.finding.blocks import Block
from ceofdm_sym.notation.meaning import cautions, impulses, multiples, ties
from ceofdm_sym.notation.meaning.expressions import FormulaReader
from ceofdm_sym.notation.meaning.names import Names
from ceofdm_sym.notation.meaning.size_limits import measure
from ceofdm_sym.notation.source import Source
from ceofdm_sym.notation.typesetting.layout import lay_out
from ceofdm_sym.notation.typesetting.macros import Macro
from ceofdm_sym.notation.typesetting.rows import Row, split
from ceofdm_sym.notation.typesetting.tags import Tag, chosen, tags_in
from ceofdm_sym.notation.typesetting.tokens import Brace, tokenize


@dataclass
class Part:
    """A definition, a claim, a refusal, or None for what is left unchecked."""

    at: int
    tag: Tag | None
    content: n.Definition | Claim | Refusal | None


@dataclass
class _Lines:
    """Which tag covers which place. Without `breaks`, one tag covers the whole display."""

    tags: dict[int, Tag]
    breaks: list[int] = field(default_factory=list)

    def number(self, at: int) -> int:
        return bisect_right(self.breaks, at)

    def tag(self, statement: Row, at: int) -> Tag | None:
        """That of the line at `at`; else the next in the statement; else the one before."""
        first, last = self.number(statement[0].at), self.number(statement[-1].at)
        here = self.number(at)
        order = (*range(here, last + 1), *range(here - 1, first - 1, -1))
        return next((self.tags[line] for line in order if line in self.tags), None)


class DisplayReader:
    def __init__(self, source: Source, names: Names, givens: Givens, macros: dict[str, Macro]):
        self._source, self._names, self._givens, self._macros = source, names, givens, macros
        self._lost_definition: int | None = None

    def read(self, block: Block) -> list[Part]:
        tags = tags_in(block.text, block.at)
        try:
            if block.fault:
                raise block.fault
            tokens = tokenize(block.text, block.at, self._macros)
            row = lay_out(tokens.items)
            if len(row) == 1 and row[0].is_group("{") and row[0].bare:
                row = row[0].parts[0]
            lines = _lines(row, tags, bool(tokens.environments & v.ROW_ENVIRONMENTS))
            whole = bool(tokens.environments & {"multline", "multlined"})
            found = with_provisos(statements(row, one_formula=whole), self._names)
        except Refusal as refusal:
            self._spoil_definitions(block)
            tag = min(tags, key=lambda tag: tag.is_label, default=None)
            return [Part(block.opening, tag, refusal)]
        reader = FormulaReader(self._names)
        starts = sorted(statement.row[0].at for statement in found)
        parts: list[Part] = []
        for statement in found:
            place = bisect_right(starts, statement.row[0].at)
            braces = [b for b in tokens.braces if max(bisect_right(starts, b.at), 1) == place]
            parts += self._statement(statement, braces, lines, reader)
        return _merged(parts)

    def _statement(
        self, statement: Statement, braces: list[Brace], lines: _Lines, reader: FormulaReader
    ) -> list[Part]:
        row, at = statement.row, statement.row[0].at
        sides, signs = split(row, lambda item: item.is_sign(*CHAIN_SIGNS))
        parts: list[Part] = []
        around: list[n.Expr] = []
        parameters: tuple[str, ...] = ()
        reader.cautions = dict.fromkeys(statement.cautions)
        reader.substitutions.clear()
        try:
            if not signs:
                raise _no_relation(row)
            if signs[0].text == ":=":
                definition = self._define(sides[0], sides[1], statement.provisos, signs[0].at)
                parts.append(Part(at, lines.tag(row, signs[0].at), definition))
                sides, signs = sides[1:], signs[1:]
                around, parameters = [definition.body], definition.parameters
            if signs:
                self._check_nothing_lost(at)
                readings = double_signs.readings(sides)
                chain = [link for each in readings for link in chains.links(reader, each, signs)]
                around.append(_sides(chain))
                place = self._names, n.Add(tuple(around)), parameters
                if any(brace_labels.is_left_unchecked(brace, *place) for brace in braces):
                    reader.caution(brace_labels.UNCHECKED)
                claim = self._claim(reader, chain, statement.provisos, at)
                # A link belongs to the line on which its right side ends.
                tags = [lines.tag(row, side[-1].at) for side in sides[1:]]
                firsts = range(0, len(claim.links), len(signs))  # of each reading of ±
                for tag, run in groupby(range(len(signs)), tags.__getitem__):
                    places = list(run)
                    links = tuple(claim.links[first + k] for first in firsts for k in places)
                    start = signs[places[0]].at if parts else at
                    parts.append(Part(start, tag, replace(claim, links=links)))
            for brace in braces:
                if said := brace_labels.links(brace, reader, n.Add(tuple(around)), parameters):
                    claim = self._claim(reader, said, statement.provisos, brace.at)
                    parts.append(Part(brace.at, lines.tag(row, brace.at), claim))
        except Refusal as refusal:
            parts.append(Part(at, lines.tag(row, refusal.at), refusal))
        return parts

    def _claim(
        self, reader: FormulaReader, links: list[Link], provisos: list[Row], at: int
    ) -> Claim:
        stated = multiples.of_provisos(reader, provisos)
        whole = _sides(links)
        for tree in (whole, *stated):
            measure(tree, self._names.measures, at)
        check_reach(reader, links, stated, at)
        stated = [impulses.integrated(condition, at) for condition in stated]
        scope = self._givens.scope_of(whole, quantifiers.with_readings(reader, stated, []), at)
        if conflict := ties.conflict(whole, scope, reader.substitutions):
            raise Refusal(at, conflict.message, conflict.hint)
        reader.caution(*self._givens.ranges_passed_over(whole, scope, stated, at))
        multiples.check_no_stray_multiplier(reader, whole, scope.conditions, at)
        excluded = multiples.with_exclusions(reader, whole, scope.conditions, stated, at)
        scope = scope if excluded == scope.conditions else replace(scope, conditions=excluded)
        reader.caution(*self._givens.cautions, *cautions.of_tree(whole))
        return Claim(tuple(links), scope, tuple(reader.cautions))

    def _check_nothing_lost(self, at: int) -> None:
        if self._lost_definition:
            message = f"the definition on line {self._lost_definition} could not be read"
            raise Refusal(at, message, "mend it first: this claim may depend on it")

    def _define(self, left: Row, body: Row, provisos: list[Row], at: int) -> n.Definition:
        line = self._source.line(at)
        if operator := operator_definitions.head_of(left, body, self._names):
            return operator_definitions.define(operator, body, provisos, self._names, at, line)
        try:
            options = definitions.heads(left, self._names, at)
        except Refusal:
            self._lost_definition = self._lost_definition or line
            raise
        try:
            head, defined = definitions.define(options, body, provisos, self._names, at, line)
            self._givens.check_free_to_define(head.key, left[0].at)
        except Refusal:
            definitions.spoil(options, self._names, line)
            raise
        self._names.set(head.key, defined)
        return defined.definition

    def _spoil_definitions(self, block: Block) -> None:
        """Claims must not be checked against an earlier meaning of what a bad display defines."""
        line = self._source.line(block.opening)
        for before in re.split(r":=|\\coloneqq?|\\triangleq|[≔≜≝]", block.text)[:-1]:
            left = re.split(
                r"\\\\|\\q?quad|\\begin\{\w*\*?\}|,(?![^(]*\))(?![^{]*\})", before[-200:]
            )[-1]
            try:
                row = lay_out(tokenize(left, block.at, self._macros).items)
                definitions.spoil(definitions.heads(row, self._names, block.at), self._names, line)
            except Refusal:
                self._lost_definition = self._lost_definition or line


def _sides(links: list[Link]) -> n.Expr:
    return n.Add(tuple(side for link in links for side in (link.left, link.right)))


def _no_relation(row: Row) -> Refusal:
    hints = {
        r"\equiv": "write := for a definition, and = for a claim",
        "=:": "put the new name on the left of :=",
        r"\to": r"write \lim_{x \to a} … = …",
    }
    hint = next((hints[item.text] for item in row if item.text in hints), None)
    hint = hint or "add a relation, or put <!-- unchecked --> before the display"
    return Refusal(row[0].at, "this display has no relation to check", hint)


def _lines(row: Row, tags: list[Tag], tag_per_line: bool) -> _Lines:
    several = sum(not tag.is_label for tag in tags) > 1
    lines = _Lines({}, [i.at for i in row if i.is_sign("\\\\")] if tag_per_line or several else [])
    last = lines.number(row[-1].at) - row[-1].is_sign("\\\\") if row and lines.breaks else 0
    by_line: dict[int, list[Tag]] = {}
    for tag in tags:
        by_line.setdefault(min(lines.number(tag.at), last), []).append(tag)
    for number, found in by_line.items():
        lines.tags[number] = chosen(found)
    return lines


def _merged(parts: list[Part]) -> list[Part]:
    """One part for each tag: a refusal if there is one, else the claims, else a definition."""
    by_tag: dict[Tag, list[Part]] = {}
    for part in parts:
        if part.tag:
            by_tag.setdefault(part.tag, []).append(part)
    for tag, under in by_tag.items():
        refused = [part for part in under if isinstance(part.content, Refusal)]
        claims = [(part, part.content) for part in under if isinstance(part.content, Claim)]
        for part in under:
            part.tag = None
        if refused or not claims:
            (refused or under)[0].tag = tag
        elif all(claim.scope == claims[0][1].scope for _, claim in claims):
            first, links = claims[0][0], tuple(link for _, claim in claims for link in claim.links)
            notes = tuple(dict.fromkeys(note for _, claim in claims for note in claim.cautions))
            first.tag, first.content = tag, Claim(links, claims[0][1].scope, notes)
            absorbed = {id(part) for part, _ in claims[1:]}
            parts = [part for part in parts if id(part) not in absorbed]
        else:
            for number, (part, _) in enumerate(claims):
                suffix = chr(ord("a") + number) if number < 26 else f".{number + 1}"
                part.tag = tag._replace(text=tag.text + suffix)
    return parts
