"""All that a document says of its names: what each may equal, its domain, and conditions."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.reviewing.names import Name, mentions, name_of, names_in, parts, values_of

# "alias" is another spelling of the same thing, and "habit" is the field's and not the document's.
Origin = Literal["author", "display", "prose", "habit", "alias"]

_MOST_EARLIER = 8
_MOST_LATER = 2
_MOST_HINTS = 12


class Place(NamedTuple):
    """`order` counts statements. Those in the words after a display have the next `display`."""

    order: int
    display: int
    section: int
    text: str


NOWHERE = Place(-1, -1, -1, "")


@dataclass(frozen=True, eq=False)
class Fact:
    """That `name`, or its square, is `body`. With no body, it is something that cannot be read."""

    name: Name
    parameters: tuple[str, ...]
    body: n.Expr | None
    origin: Origin
    place: Place = NOWHERE
    guesses: tuple[str, ...] = ()
    squared: bool = False
    partial: bool = False  # stated only under some condition

    @cached_property
    def needs(self) -> frozenset[tuple[Name, frozenset[str]]]:
        """The names in the body, each with the variables that are bound where it stands."""
        own = frozenset(self.parameters)
        found = mentions(self.body) if self.body else ()
        return frozenset(
            (name, bound | own)
            for name, bound in found
            if not (name.is_symbol and name.text in own)
        )

    @cached_property
    def is_value(self) -> bool:
        return self.body is not None and not names_in(self.body)

    @cached_property
    def is_written_in_place(self) -> bool:
        """An impulse can stand only in an integrand, so no definition can hold it."""
        found = parts(self.body) if self.body else ()
        return self.origin == "alias" or any(isinstance(part, n.Impulse) for part, _ in found)


class Head(NamedTuple):
    name: Name
    parameters: tuple[str, ...]
    squared: bool


def head_of(tree: n.Expr) -> Head | None:
    """What a side would define: a name with letters as its arguments, or the square of one."""
    squared = isinstance(tree, n.Power) and tree.exponent == n.number(2)
    tree = tree.base if isinstance(tree, n.Power) and squared else tree
    name, values = name_of(tree), values_of(tree)
    letters = tuple(value.name for value in values if isinstance(value, n.Variable))
    if not name or len(set(letters)) < len(values) or (squared and values):
        return None
    return Head(name, letters, squared)


class Hint(NamedTuple):
    condition: n.Condition
    place: Place


class Ledger:
    """Each list is in the order of the document."""

    def __init__(self) -> None:
        self.facts: defaultdict[Name, list[Fact]] = defaultdict(list)
        self.domains: defaultdict[Name, list[tuple[Place, Declaration]]] = defaultdict(list)
        self.hints: list[Hint] = []
        self.moduli: dict[n.Condition, Place] = {}
        self.authors_facts: defaultdict[Name, list[Fact]] = defaultdict(list)
        self.authors_domains: defaultdict[Name, list[tuple[Place, Declaration]]] = defaultdict(list)
        self.authors_conditions: list[Hint] = []
        self.habits: dict[Name, list[Fact]] = {}
        self.conjugated: set[str] = set()
        self.sinc: Literal["plain", "normalised"] | None = None

    def add(self, fact: Fact) -> None:
        if all(name != fact.name for name, _ in fact.needs):
            (self.authors_facts if fact.origin == "author" else self.facts)[fact.name].append(fact)

    def earlier(self, name: Name, place: Place) -> list[Fact]:
        """The latest first, and each only once."""
        facts = self.facts.get(name, [])
        end = bisect_left(facts, place.order, key=lambda fact: fact.place.order)
        distinct: dict[object, Fact] = {}
        for fact in reversed(facts[max(0, end - 4 * _MOST_EARLIER) : end]):
            distinct.setdefault((fact.parameters, fact.body), fact)
        return list(distinct.values())[:_MOST_EARLIER]

    def later(self, name: Name, place: Place) -> list[Fact]:
        facts = self.facts.get(name, [])
        start = bisect_right(facts, place.order, key=lambda fact: fact.place.order)
        return facts[start : start + _MOST_LATER]

    def authors_fact(self, name: Name, place: Place) -> Fact | None:
        said = (f for f in reversed(self.authors_facts.get(name, [])) if f.place < place)
        return next(said, None)

    def authors_domain(self, name: Name, place: Place) -> Declaration | None:
        return next(
            (d for at, d in reversed(self.authors_domains.get(name, [])) if at < place), None
        )

    def domain(self, name: Name, place: Place) -> tuple[Place, Declaration] | None:
        """The last that the prose gives before the next display."""
        stated = self.domains.get(name, [])
        end = bisect_right(stated, place.display + 1, key=lambda entry: entry[0].display)
        return stated[end - 1] if end else None

    def hints_near(self, place: Place) -> list[Hint]:
        """The conditions of this section, up to the next display; the latest first."""
        end = bisect_right(self.hints, place.display + 1, key=lambda hint: hint.place.display)
        near = reversed(self.hints[max(0, end - _MOST_HINTS) : end])
        return [hint for hint in near if hint.place.section == place.section]
