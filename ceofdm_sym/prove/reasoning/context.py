"""The hypotheses in force, and how a rule asks for a case distinction.

A rule that needs to know a sign asks. If the hypotheses do not tell, `Split` is raised. The
innermost sum or integral whose variable is in the question cuts its range there and tries again;
a question about declared symbols reaches the top, which goes through the cases. So no special case
is ever assumed away.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, Literal, NoReturn

from ceofdm_sym.prove.forms.algebra import (
    ZERO,
    generators,
    looks_negative,
    monomial,
    multiply,
    power,
    powers,
    subtract,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form, Member, symbols_of
from ceofdm_sym.prove.forms.statements import Side
from ceofdm_sym.prove.forms.structure import linear, map_bases, substitute
from ceofdm_sym.prove.reasoning.linear import Fact, Schema, all_follow
from ceofdm_sym.prove.records import GiveUp, OutOfWork

# An index takes integers, an integration variable may skip finitely many points, a local variable
# stays as near to one point as need be, and a fixed one allows no case distinction.
Role = Literal["index", "integration", "local", "fixed"]

_MOST_WORK = 60_000
_MOST_REWRITES = 12


@dataclass(frozen=True)
class Rewrite:
    """A power of an atom has this value. For a sequence's label, at every value of the indices."""

    degree: int
    value: Form
    index: tuple[Form, ...] | None = None
    guard: tuple[Fact, ...] = ()


class LawKind(IntEnum):
    """In the order of their use."""

    VALUE = 0
    SHAPE = 1  # only for what the claim names: a symmetry or a size lasts through all the rules
    PERIOD = 2


@dataclass(frozen=True, eq=False)
class Law:
    """An equation on a whole function or family: it gives an equal for an atom, or None."""

    rewrite: Callable[[Context, Form], Form | None]
    symbols: frozenset[Form]  # those that the equation holds
    kind: LawKind


@dataclass(frozen=True)
class Question:
    """The sign of the subject, its floor, or its remainder on division by the modulus."""

    kind: Literal["sign", "floor", "remainder"]
    subject: Form
    modulus: int = 0


class Split(Exception):
    def __init__(self, question: Question) -> None:
        self.question = question

    def concerns(self, variable: Form) -> bool:
        return variable in symbols_of(self.question.subject)


class Unanswerable(GiveUp):
    """The answer varies with a bound variable in a way that no cut of its range follows."""


@dataclass(frozen=True)
class Note:
    """A rule's use: sides with relations between them, claimed under the context's hypotheses."""

    rule: str
    chain: tuple[Side, ...]
    context: Context


@dataclass(frozen=True, eq=False)
class Equations:
    """Stands for the schemas and rewrites of a context in the key of a cache."""

    reachable_symbols: frozenset[Form]  # those that they can bring into a question
    rewritten_symbols: frozenset[Form]  # a form with none of these has no atom to rewrite


@dataclass
class Trace:
    notes: list[Note] = field(default_factory=list)
    work: int = 0
    signs: dict[Any, frozenset[int]] = field(default_factory=dict)
    nesting: int = 0
    equations: dict[Any, Equations] = field(default_factory=dict)
    questions: int = 0
    reusable: dict[Any, Any] = field(default_factory=dict)


def gaps_to_limits(point: Form, lower: Form | None, upper: Form | None) -> list[Form]:
    """Forms that are all nonnegative just if the point is in the range. None is no limit."""
    above = [] if lower is None else [subtract(point, lower)]
    return above if upper is None else [*above, subtract(upper, point)]


def _is_once_each(schema: Schema, member: Form) -> bool:
    """Whether no member has two instances: infinitely many strict bounds may leave it no room."""

    def fixes(index: Form, variable: Form) -> bool:
        slope, offset = linear(index, variable) or (ZERO, ZERO)
        moves = slope.is_Rational and slope is not ZERO
        return moves and symbols_of(offset).isdisjoint(schema.variables)

    return all(any(fixes(index, x) for index in member.args[1:]) for x in schema.variables)


@dataclass(frozen=True, eq=False)
class Context:
    trace: Trace = field(default_factory=Trace)
    facts: tuple[Fact, ...] = ()
    schemas: tuple[Schema, ...] = ()
    rewrites: Mapping[Form, Rewrite] = field(default_factory=dict)
    laws: tuple[Law, ...] = ()
    # For a sequence's label, tests of its indices that may ask for cases. If one passes, it is 0.
    zeros: tuple[tuple[Form, Callable[..., bool]], ...] = ()
    floors: tuple[tuple[Form, Form], ...] = ()
    bound: tuple[tuple[Form, Role], ...] = ()
    unanswerable: frozenset[Question] = frozenset()
    # Sums and integrals whose ratio or frequency holds one of these are left as they are.
    lazy: frozenset[Form] = frozenset()
    # Indices of series that are better left whole than cut at a pole between two integers.
    two_sided: frozenset[Form] = frozenset()
    # Two more ways to reach a normal form, tried when the first leaves the sides different.
    always_lazy: bool = False
    from_origin: bool = False
    depth: int = 0
    case: tuple[tuple[Form, str, Form], ...] = ()
    memo: dict[Any, Any] = field(default_factory=dict, init=False)

    @cached_property
    def equations(self) -> Equations:
        key = (self.schemas, *self.rewrites.items())
        if key not in self.trace.equations:
            rewrites = self.rewrites.values()
            facts = [f for s in self.schemas for f in (s.fact, *s.guard)]
            facts += [fact for rewrite in rewrites for fact in rewrite.guard]
            forms = [fact.form for fact in facts] + [rewrite.value for rewrite in rewrites]
            self.trace.equations[key] = Equations(
                *(frozenset().union(*map(symbols_of, part)) for part in (forms, self.rewrites))
            )
        return self.trace.equations[key]

    def but(self, **changes: Any) -> Context:
        """A quick `replace`, for any fields but the schemas and the rewrites."""
        copy = object.__new__(Context)
        vars(copy).update(vars(self), equations=self.equations, memo={}, **changes)
        return copy

    def knowing(self, *facts: Fact) -> Context:
        return self.but(facts=self.facts + facts)

    def binding(self, variable: Form, role: Role, *facts: Fact) -> Context:
        self.spend()
        return self.but(bound=(*self.bound, (variable, role)), facts=self.facts + facts)

    def ranging(self, index: Form, lower: Form | None, upper: Form | None, role: Role) -> Context:
        """With a variable between two limits, strictly if it is one of integration."""
        gaps = gaps_to_limits(index, lower, upper)
        return self.binding(index, role, *(Fact(gap, role == "integration") for gap in gaps))

    def forgetting(self, label: Form) -> Context:
        """Without all that is known of a sequence, except single strict bounds on each member."""

        def is_free(*forms: Form) -> bool:
            return not any(label in symbols_of(form) for form in forms)

        def lasts(schema: Schema) -> bool:
            held = [g for g in generators(schema.fact.form) if not is_free(g)]
            alone = len(held) == 1 and isinstance(held[0], Member) and is_free(*held[0].args[1:])
            bounded = not held or (alone and schema.fact.strict and _is_once_each(schema, held[0]))
            return bounded and is_free(*(fact.form for fact in schema.guard))

        return replace(
            self,
            facts=tuple(fact for fact in self.facts if is_free(fact.form)),
            schemas=tuple(filter(lasts, self.schemas)),
            rewrites={
                atom: rewrite
                for atom, rewrite in self.rewrites.items()
                if is_free(atom, rewrite.value, *(fact.form for fact in rewrite.guard))
            },
            zeros=tuple(zero for zero in self.zeros if zero[0] != label),
            laws=tuple(law for law in self.laws if label not in law.symbols),
            floors=tuple(pair for pair in self.floors if is_free(*pair)),
        )

    def never_asking(self, question: Question) -> Context:
        return self.but(unanswerable=self.unanswerable | {question})

    def lazy_in(self, variable: Form) -> Context:
        return self.but(lazy=self.lazy | {variable})

    def is_lazy(self, form: Form) -> bool:
        lazy = {variable for variable, _ in self.bound} if self.always_lazy else self.lazy
        return not symbols_of(form).isdisjoint(lazy)

    def innermost(self, form: Form) -> tuple[Form, Role] | None:
        return next((pair for pair in reversed(self.bound) if pair[0] in symbols_of(form)), None)

    def ask(self, question: Question) -> NoReturn:
        self.trace.questions += 1
        owner = self.innermost(question.subject)
        if owner is not None:
            variable, role = owner
            cuttable = question.kind != "floor" and linear(question.subject, variable) is not None
            if (
                question in self.unanswerable
                or role == "fixed"
                or not (cuttable or role == "local")
            ):
                raise Unanswerable("a case distinction depends on a bound variable")
        raise Split(question)

    def reduce(self, form: Form) -> Form:
        """Apply the equations among the hypotheses to the outermost atoms."""
        if not self.rewrites or symbols_of(form).isdisjoint(self.equations.rewritten_symbols):
            return form
        for _ in range(_MOST_REWRITES):
            if not any(map(self._rewrite_for, generators(form))):
                break
            reduced = total(map(self._reduce_term, terms(form)))
            if reduced == form:
                break
            form = reduced
        return form

    def lawful(self, form: Form, *, as_written: bool = False) -> Form:
        """Apply the laws, and then the other equations, to the outermost atoms."""
        for law in self.laws:
            if as_written or law.kind != LawKind.SHAPE:
                found = {base: law.rewrite(self, base) for base in generators(form)}
                equals = {base: value for base, value in found.items() if value is not None}
                form = map_bases(form, lambda x: equals.get(x, x)) if equals else form  # noqa: B023
        return self.reduce(form)

    def _reduce_term(self, term: Form) -> Form:
        coefficient, factors = powers(term)
        for base, k in factors:
            rewrite = self._rewrite_for(base)
            if rewrite is not None and abs(k) >= rewrite.degree:
                times = k // rewrite.degree if k > 0 else -(-k // rewrite.degree)
                rest = monomial((b, e - times * rewrite.degree * (b == base)) for b, e in factors)
                return multiply(coefficient * rest, power(rewrite.value, times))
        return term

    def _rewrite_for(self, base: Form) -> Rewrite | None:
        if (found := self.rewrites.get(base)) or not isinstance(base, Member):
            return found
        label, index = base.args[:2]
        if (general := self.rewrites.get(label)) is None:
            return None
        values = dict(zip(general.index or (), base.args[1:], strict=True))
        if not all_follow(self.facts, general.guard, values):
            return None
        value = substitute(general.value, values)
        if label in symbols_of(general.value):
            # x_k = ±x_(-k): used in one direction only, so that rewriting ends.
            if value == -base:
                return Rewrite(1, ZERO)
            if not looks_negative(index):
                return None
        return Rewrite(general.degree, value)

    def spend(self, work: int = 1) -> None:
        self.trace.work += work
        if self.trace.work > _MOST_WORK:
            raise OutOfWork

    def note(self, rule: str, *chain: Side) -> None:
        """Record a step, as in `note(rule, a, "=", b, "<=", c)`. A `case` has no chain.

        It must hold wherever the facts and equations of this context do, and for a variable of
        integration at all but finitely many points. Symbols that are not bound here are arbitrary.
        """
        self.trace.notes.append(Note(rule, chain, self))

    def equated(self, rule: str, side: Side, result: Form) -> Form:
        """Record that the side equals the result, and return that."""
        self.note(rule, side, "=", result)
        return result

    def succeeds(self, work: Callable[[], bool]) -> bool:
        """Whether the work succeeds. If not, its notes are forgotten."""
        start = len(self.trace.notes)
        if work():
            return True
        del self.trace.notes[start:]
        return False

    @contextmanager
    def aside(self) -> Iterator[list[Note]]:
        """Move the notes of some work to a list, to be put back if its result is used."""
        start, notes = len(self.trace.notes), list[Note]()
        try:
            yield notes
        finally:
            notes += self.trace.notes[start:]
            del self.trace.notes[start:]

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Forget the notes of work that ends in an exception."""
        start = len(self.trace.notes)
        try:
            yield
        except Exception:
            del self.trace.notes[start:]
            raise
