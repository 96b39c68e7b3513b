"""Signs that follow from the facts by linear arithmetic.

Each monomial stands for one unknown: its real part. That loses what links the monomials, so it can
only miss a conclusion, never reach a false one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from itertools import combinations_with_replacement
from math import lcm
from typing import NamedTuple

from ceofdm_sym.prove.forms.algebra import ONE, generators, is_integer, multiply, terms
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Form, symbols_of
from ceofdm_sym.prove.forms.instances import guesses, is_placed
from ceofdm_sym.prove.forms.samples import samples_in
from ceofdm_sym.prove.forms.structure import substitute
from ceofdm_sym.prove.reasoning.elimination import Row, contradict

Signs = frozenset[int]

_MOST_FACTS_TO_MULTIPLY = 10


class Fact(NamedTuple):
    """form > 0 if strict, else form >= 0."""

    form: Form
    strict: bool = False

    def at(self, values: Mapping[Form, Form]) -> Fact:
        return Fact(substitute(self.form, values), self.strict)


class Schema(NamedTuple):
    """A fact about sequences or functions that holds wherever its variables meet the guard."""

    variables: tuple[Form, ...]
    fact: Fact
    guard: tuple[Fact, ...] = ()


def all_follow(known: Iterable[Fact], wanted: Iterable[Fact], values: Mapping[Form, Form]) -> bool:
    for fact in (fact.at(values) for fact in wanted):
        against = frozenset({-1, 0} if fact.strict else {-1})
        if linear_signs(fact.form, against, list(known), lambda _: []):
            return False
    return True


@lru_cache(CACHE_SIZE)
def _cleared(form: Form) -> tuple[tuple[tuple[Form, int], ...], int]:
    """Whole weights of the monomials and a constant, in proportion to those of the form."""
    pairs = [term.as_coeff_Mul() for term in terms(form)]
    scale = lcm(*(weight.q for weight, _ in pairs))
    weights = {rest: weight.p * (scale // weight.q) for weight, rest in pairs}
    constant = weights.pop(ONE, 0)
    return tuple(weights.items()), constant


def monomials(form: Form) -> list[Form]:
    return [rest for rest, _ in _cleared(form)[0]]


@lru_cache(CACHE_SIZE)
def connected_facts(facts: tuple[Fact, ...], symbols: frozenset[Form]) -> tuple[Fact, ...]:
    """The facts that hold one of the symbols, or share a symbol with such a fact, and so on."""
    near = tuple(fact for fact in facts if not symbols.isdisjoint(symbols_of(fact.form)))
    reached = symbols.union(*(symbols_of(fact.form) for fact in near))
    return near if reached == symbols else connected_facts(facts, reached)


def relevant_facts(facts: tuple[Fact, ...], schemas: tuple[Schema, ...], form: Form) -> list[Fact]:
    found = list(connected_facts(facts, symbols_of(form)))
    if schemas:
        forms = [form, *(fact.form for fact in found)]
        members = dict.fromkeys(
            g for f in forms for g in generators(f) if is_placed(g) or samples_in(g)
        )
        found += dict.fromkeys(
            fact for member in members for fact in _instances(facts, schemas, member)
        )
    return list(dict.fromkeys([*found, *connected_facts(facts, _symbols(found))]))


def _symbols(facts: list[Fact]) -> frozenset[Form]:
    return frozenset().union(*(symbols_of(fact.form) for fact in facts))


def _instances(
    facts: tuple[Fact, ...], schemas: tuple[Schema, ...], member: Form
) -> Iterable[Fact]:
    for schema in schemas:
        for values in guesses(schema.fact.form, schema.variables, member):
            if all_follow(facts, schema.guard, values):
                yield schema.fact.at(values)


def products(facts: list[Fact]) -> list[Fact]:
    """Products of two linear facts, which bound some monomials of degree two."""
    simple = [f for f in facts if not any(m.is_Mul or m.is_Pow for m in monomials(f.form))]
    pairs = combinations_with_replacement(simple[-_MOST_FACTS_TO_MULTIPLY:], 2)
    return [Fact(multiply(a.form, b.form), a.strict and b.strict) for a, b in pairs]


def linear_signs(
    form: Form, candidates: Signs, facts: list[Fact], about: Callable[[Form], list[Fact]]
) -> Signs:
    """The candidates that are not ruled out. `about` gives what is known of one monomial."""
    seen = dict.fromkeys(m for f in (form, *(fact.form for fact in facts)) for m in monomials(f))
    facts = facts + [fact for unknown in seen for fact in about(unknown)]
    numbers: dict[Form, int] = {}

    def as_row(source: Form, strict: bool, side: int = 1) -> Row:
        weights, constant = _cleared(source)
        numbered = ((numbers.setdefault(rest, len(numbers)), side * w) for rest, w in weights)
        return Row(tuple(sorted(numbered)), side * constant, strict)

    known = [as_row(fact.form, fact.strict) for fact in facts]
    suppose = {
        1: [as_row(form, True)],
        0: [as_row(form, False), as_row(form, False, -1)],
        -1: [as_row(form, True, -1)],
    }
    integers = frozenset(number for unknown, number in numbers.items() if is_integer(unknown))
    return frozenset(s for s in candidates if not contradict((*known, *suppose[s]), integers))
