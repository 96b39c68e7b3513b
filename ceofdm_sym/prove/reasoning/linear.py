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


def all_follow(
    known: tuple[Fact, ...], wanted: Iterable[Fact], values: Mapping[Form, Form]
) -> bool:
    return all(_follows(known, fact.at(values)) for fact in wanted)


@lru_cache(CACHE_SIZE)
def _follows(known: tuple[Fact, ...], fact: Fact) -> bool:
    against = frozenset({-1, 0} if fact.strict else {-1})
    return not linear_signs(fact.form, against, list(known), lambda _: [])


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


@lru_cache(CACHE_SIZE)
def facts_within(facts: tuple[Fact, ...], symbols: frozenset[Form]) -> tuple[Fact, ...]:
    """The facts that hold no other symbol."""
    return tuple(fact for fact in facts if symbols_of(fact.form) <= symbols)


def relevant_facts(facts: tuple[Fact, ...], schemas: tuple[Schema, ...], form: Form) -> list[Fact]:
    found = list(connected_facts(facts, symbols_of(form)))
    if not schemas:
        return found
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
    seen = dict.fromkeys([*monomials(form), *_monomials_of(tuple(facts))])
    known, numbers = _rows((*facts, *(fact for unknown in seen for fact in about(unknown))))
    numbers = dict(numbers)
    above, below = (_row(form, numbers, side) for side in (1, -1))
    suppose = {
        1: [above._replace(strict=True)],
        0: [above, below],
        -1: [below._replace(strict=True)],
    }
    integers = frozenset(number for unknown, number in numbers.items() if is_integer(unknown))
    return frozenset(s for s in candidates if not contradict((*known, *suppose[s]), integers))


@lru_cache(CACHE_SIZE)
def _monomials_of(facts: tuple[Fact, ...]) -> list[Form]:
    return list(dict.fromkeys(m for fact in facts for m in monomials(fact.form)))


@lru_cache(CACHE_SIZE)
def _rows(facts: tuple[Fact, ...]) -> tuple[list[Row], dict[Form, int]]:
    """The facts as rows, and the number of each monomial."""
    numbers: dict[Form, int] = {}
    return [_row(fact.form, numbers, strict=fact.strict) for fact in facts], numbers


def _row(form: Form, numbers: dict[Form, int], side: int = 1, *, strict: bool = False) -> Row:
    weights, constant = _cleared(form)
    numbered = [(numbers.setdefault(rest, len(numbers)), side * w) for rest, w in weights]
    return Row(tuple(sorted(numbered)), side * constant, strict)
