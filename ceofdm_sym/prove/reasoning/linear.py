"""Signs that follow from the facts by linear arithmetic.

Each monomial stands for one unknown: its real part. That loses what links the monomials, so it can
only miss a conclusion, never reach a false one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement

from ceofdm_sym.prove.forms.algebra import ONE, generators, is_integer, multiply, terms
from ceofdm_sym.prove.forms.atoms import Form, Member, symbols_of
from ceofdm_sym.prove.forms.structure import linear, substitute
from ceofdm_sym.prove.reasoning.elimination import Row, contradict, row

Signs = frozenset[int]

_MOST_FACTS_TO_MULTIPLY = 10


@dataclass(frozen=True)
class Fact:
    """form > 0 if strict, else form >= 0."""

    form: Form
    strict: bool = False

    def at(self, values: Mapping[Form, Form]) -> Fact:
        return Fact(substitute(self.form, values), self.strict)


@dataclass(frozen=True)
class Schema:
    """A fact about sequences that holds at every integer index that meets the guard."""

    index: Form
    fact: Fact
    guard: tuple[Fact, ...] = ()


def all_follow(known: Iterable[Fact], wanted: Iterable[Fact], values: Mapping[Form, Form]) -> bool:
    for fact in (fact.at(values) for fact in wanted):
        against = frozenset({-1, 0} if fact.strict else {-1})
        if linear_signs(fact.form, against, list(known), lambda _: []):
            return False
    return True


def monomials(form: Form) -> list[Form]:
    return [rest for _, rest in (term.as_coeff_Mul() for term in terms(form)) if rest is not ONE]


def relevant_facts(facts: tuple[Fact, ...], schemas: tuple[Schema, ...], form: Form) -> list[Fact]:
    """The facts that share a symbol with the form, directly or through each other."""
    reached, waiting, found = set(symbols_of(form)), list(facts), []
    while near := [fact for fact in waiting if not reached.isdisjoint(symbols_of(fact.form))]:
        waiting = [fact for fact in waiting if fact not in near]
        reached = reached.union(*(symbols_of(fact.form) for fact in near))
        found += near
    if schemas:
        forms = [form, *(fact.form for fact in found)]
        members = dict.fromkeys(g for f in forms for g in generators(f) if isinstance(g, Member))
        found += dict.fromkeys(
            fact for member in members for fact in _instances(facts, schemas, member)
        )
    return found


def _instances(
    facts: tuple[Fact, ...], schemas: tuple[Schema, ...], member: Form
) -> Iterable[Fact]:
    label, index = member.args
    for schema in schemas:
        for pattern in generators(schema.fact.form):
            if isinstance(pattern, Member) and pattern.args[0] == label:
                line = linear(pattern.args[1], schema.index)
                if line is not None and line[0] in (1, -1):
                    value = {schema.index: line[0] * (index - line[1])}
                    if all_follow(facts, schema.guard, value):
                        yield schema.fact.at(value)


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

    def as_row(source: Form, strict: bool) -> Row:
        weights, constant = {}, Fraction(0)
        for weight, rest in (term.as_coeff_Mul() for term in terms(source)):
            if rest is ONE:
                constant = Fraction(weight.p, weight.q)
            else:
                weights[numbers.setdefault(rest, len(numbers))] = Fraction(weight.p, weight.q)
        return row(weights, constant, strict)

    known = [as_row(fact.form, fact.strict) for fact in facts]
    suppose = {
        1: [as_row(form, True)],
        0: [as_row(form, False), as_row(-form, False)],
        -1: [as_row(-form, True)],
    }
    integers = frozenset(number for unknown, number in numbers.items() if is_integer(unknown))
    return frozenset(s for s in candidates if not contradict(known + suppose[s], integers))
