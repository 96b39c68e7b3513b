"""Which of a document's statements a link may rest on: for some of its names, one fact each.

An identity has the same unknowns on both sides. So the search writes out the names that only one
side has, by the nearest facts first, and prefers whatever leaves the sides in balance.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from ceofdm_sym.reviewing.facts import Fact, Ledger
from ceofdm_sym.reviewing.names import Name, mentions, name_of
from ceofdm_sym.reviewing.questions import Question

_MOST_STATES = 120
_MOST_FACTS = 14
_MOST_BALANCED = 6
_MOST_UNBALANCED = 3
_IMBALANCE_COST = 1.5

Choice = Mapping[Name, Fact]


@dataclass(frozen=True, eq=False)
class Unfolding:
    """`left` and `right` are the names that stay unknown on each side."""

    choice: Choice
    left: frozenset[Name]
    right: frozenset[Name]
    cost: float

    @property
    def unknowns(self) -> frozenset[Name]:
        return self.left | self.right

    @property
    def imbalance(self) -> int:
        return sum(1 if name.is_symbol else 2 for name in self.left ^ self.right)

    @property
    def is_nested(self) -> bool:
        """Whether one side has all the unknowns."""
        return self.left <= self.right or self.right <= self.left


class _Circle(Exception):
    pass


def unfoldings(question: Question, ledger: Ledger) -> list[Unfolding]:
    """Those under which the link could be an identity, the likeliest first."""
    found = [
        u for u in _Search(question, ledger).run() if u.is_nested and not _is_bare(question, u)
    ]
    found.sort(key=lambda u: u.cost + u.imbalance / 2)
    # One side may have more unknowns, if its value does not depend on them.
    balanced = [u for u in found if not u.imbalance][:_MOST_BALANCED]
    others = [u for u in found if u.imbalance][:_MOST_UNBALANCED]
    return [*balanced[:2], *others[:1], *balanced[2:], *others[1:]]


def _is_bare(question: Question, unfolding: Unfolding) -> bool:
    """A side that is one unknown, which the other side lacks, says only what that unknown is."""
    return any(name_of(tree) in unfolding.left ^ unfolding.right for tree in question.trees) or (
        question.subject in unfolding.left ^ unfolding.right
    )


class _Search:
    def __init__(self, question: Question, ledger: Ledger) -> None:
        self._question, self._ledger = question, ledger
        self._sides = [frozenset(mentions(tree)) for tree in question.trees]
        self._fixed = {fact.name: fact for fact in question.fixed}
        self._options: dict[Name, list[tuple[float, Fact]]] = {}

    def run(self) -> Iterator[Unfolding]:
        serial, seen = count(), set[frozenset[Fact]]()
        start = self._state({}, 0)
        pending = [(0.0, next(serial), start)] if start else []
        for _ in range(_MOST_STATES):
            if not pending:
                return
            state = heapq.heappop(pending)[2]
            yield state
            for cost, fact in self._moves(state) if len(state.choice) < _MOST_FACTS else ():
                if (key := frozenset([*state.choice.values(), fact])) not in seen:
                    seen.add(key)
                    if new := self._state({**state.choice, fact.name: fact}, state.cost + cost):
                        rank = new.cost + _IMBALANCE_COST * new.imbalance
                        heapq.heappush(pending, (rank, next(serial), new))

    def _moves(self, state: Unfolding) -> Iterator[tuple[float, Fact]]:
        for name in sorted(state.unknowns):
            is_shared = name in state.left and name in state.right
            for cost, fact in self._facts(name):
                # A value put on both sides would only test a special case.
                is_remote = fact.place.display > self._question.place.display + 1 or (
                    fact.origin in ("habit", "alias") and name.is_symbol
                )
                if not (is_shared and (fact.is_value or is_remote or self._is_old_example(fact))):
                    yield cost + is_shared, fact

    def _is_old_example(self, fact: Fact) -> bool:
        """Whether it is one of several particular signals, from another section, of this name."""
        place = self._question.place
        if fact.name.is_symbol or fact.place.section in (place.section, -1):
            return False
        is_particular = not any(bound - set(fact.parameters) for _, bound in fact.needs)
        others = {each.place.section for each in self._ledger.earlier(fact.name, place)}
        return is_particular and len(others) > 1

    def _facts(self, name: Name) -> list[tuple[float, Fact]]:
        if name not in self._options:
            self._options[name] = [o for o in self._priced(name) if o[1].body is not None]
        return self._options[name]

    def _priced(self, name: Name) -> Iterator[tuple[float, Fact]]:
        place, ledger = self._question.place, self._ledger
        earlier = ledger.earlier(name, place)
        declared = ledger.authors_domains.get(name, [])
        since = max((at.order for at, _ in declared if at < place), default=-1)
        for age, fact in enumerate(fact for fact in earlier if fact.place.order > since):
            # A number from another section is most likely another example's.
            distance = (fact.place.section != place.section) * (1.5 if fact.is_value else 0.4)
            yield 0.5 + 0.4 * age + distance, fact
        if since >= 0:
            return
        for fact in ledger.later(name, place) if name != self._question.subject else ():
            # "… where k = 2π/λ" comes just after the display that uses k.
            is_next = (
                fact.place.display <= place.display + 1 and fact.place.section == place.section
            )
            if is_next and fact.origin == "prose":
                yield 1, fact
            elif self._question.restates:
                continue  # What follows from a definition would seem to prove it.
            elif is_next:
                yield 2, fact
            elif not earlier and not fact.is_value:
                yield 3, fact
        for fact in ledger.habits.get(name, ()):
            if not (earlier and fact.origin == "alias" and name.indices):
                yield 2 if earlier else 1, fact

    def _state(self, choice: dict[Name, Fact], cost: float) -> Unfolding | None:
        known: dict[Name, frozenset[Name] | None] = {}

        def unknowns(needs: Iterable[tuple[Name, frozenset[str]]]) -> frozenset[Name]:
            found: set[Name] = set()
            for name, bound in needs:
                found |= below(name) - set(map(Name, bound))
            return frozenset(found)

        def below(name: Name) -> frozenset[Name]:
            if name not in choice:
                said = self._fixed.get(name) or self._ledger.authors_fact(
                    name, self._question.place
                )
                if said is None:
                    return frozenset([name])
                choice[name] = said
            if name not in known:
                known[name] = None
                known[name] = unknowns(choice[name].needs)
            if (found := known[name]) is None:
                raise _Circle
            return found

        try:
            return Unfolding(choice, unknowns(self._sides[0]), unknowns(self._sides[1]), cost)
        except _Circle:
            return None
