"""Going through cases that together cover every point the hypotheses allow."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from sympy import Integer

from ceofdm_sym.prove.forms.algebra import (
    ZERO,
    cancel,
    divide,
    fraction,
    generators,
    is_integer,
    product_of,
)
from ceofdm_sym.prove.forms.atoms import Exp, Form, Member, Root, symbols_of
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.structure import polynomial, substitute
from ceofdm_sym.prove.reasoning.context import Context, Question, Rewrite, Split
from ceofdm_sym.prove.reasoning.decisions import known_nonzero
from ceofdm_sym.prove.reasoning.linear import Fact
from ceofdm_sym.prove.reasoning.patterns import is_real, real_factors, sinusoid, surd
from ceofdm_sym.prove.reasoning.signs import possible_signs, signs_by_all_facts
from ceofdm_sym.prove.records import GiveUp

_MOST_NESTED_CASES = 40
_WORK_OF_A_CASE = 40


class StuckInCase(GiveUp):
    def __init__(self, reason: str, context: Context) -> None:
        super().__init__(reason)
        self.context = context


def in_every_case(context: Context, task: Callable[[Context], object]) -> None:
    """Run the task to its end in each case that it asks for."""
    context.spend(_WORK_OF_A_CASE)
    try:
        with context.attempt():
            task(context)
            return
    except Split as split:
        question = split.question
    except StuckInCase:
        raise
    except GiveUp as failure:
        raise StuckInCase(str(failure), context) from None
    if len(context.case) > _MOST_NESTED_CASES:
        raise StuckInCase("there are too many cases", context)
    for branch in _branches(context, question):
        if (possible := settled(branch)) is not None:
            in_every_case(possible, task)


def _branches(context: Context, question: Question) -> Iterator[Context]:
    subject = question.subject

    def named(branch: Context, relation: str, other: Form) -> Context:
        return replace(branch, case=(*context.case, (subject, relation, other)))

    if question.kind == "sign":
        signs = possible_signs(context, subject)
        for direction, relation in ((1, ">"), (-1, "<")):
            if direction in signs:
                yield named(context.knowing(Fact(direction * subject, strict=True)), relation, ZERO)
        if 0 in signs:
            yield named(with_equation(context, subject), "=", ZERO)
    elif question.kind == "remainder":
        for remainder in range(question.modulus):
            value = question.modulus * fresh(integer=True) + remainder
            yield named(rewriting(context, subject, Rewrite(1, value)), "=", value)
    else:
        whole = fresh(integer=True)
        facts = (Fact(subject - whole), Fact(whole + 1 - subject, strict=True))
        branch = context.knowing(*(plainest(context, fact) for fact in facts))
        yield named(replace(branch, floors=(*context.floors, (subject, whole))), "floor", whole)


def plainest(context: Context, fact: Fact) -> Fact:
    """An equivalent fact, without the factors whose sign is known."""
    constant, factors = real_factors(fact.form)
    scale, kept = Integer((constant.p > 0) - (constant.p < 0)), []
    for base, k in factors:
        signs = possible_signs(context, base) - ({0} if k < 0 else set())
        if signs in ({1}, {-1}):
            scale *= min(signs) ** abs(k)
        else:
            kept.append((base, k))
    return Fact(product_of(scale, kept), fact.strict)


def solve_for_power(context: Context, form: Form, atom: Form) -> Rewrite | None:
    """atom^d = value, if the equation form = 0 says just that."""
    found = polynomial(form, atom) or {0: ZERO}
    degree = max(found)
    if degree == 0 or set(found) - {0, degree} or not known_nonzero(context, found[degree]):
        return None
    value = cancel(divide(-found.get(0, ZERO), found[degree]))
    if degree == 1 and (not is_real(value) or (is_integer(atom) and not is_integer(value))):
        return None
    return Rewrite(degree, value)


def with_equation(context: Context, form: Form) -> Context:
    form = context.reduce(form)
    context = context.knowing(Fact(form), Fact(-form))
    if wave := sinusoid(form):
        return with_equation(context, wave.half_turns - fresh(integer=True))
    equation = fraction(form)[0]
    if (parts := surd(equation)) is not None and any(map(symbols_of, equation.atoms(Root))):
        equation = fraction(parts[2])[0]
    atoms = [g for g in generators(equation) if symbols_of(g) and not isinstance(g, Exp | Root)]
    solutions = [(atom, solve_for_power(context, equation, atom)) for atom in reversed(atoms)]

    def plainness(solution: tuple[Form, Rewrite]) -> tuple[int, bool, bool]:
        atom, rewrite = solution
        return (
            rewrite.degree,
            not (atom.is_Symbol or isinstance(atom, Member)),
            bool(fraction(rewrite.value)[1]),
        )

    usable = [(atom, rewrite) for atom, rewrite in solutions if rewrite is not None]
    return rewriting(context, *min(usable, key=plainness)) if usable else context


def rewriting(context: Context, atom: Form, rewrite: Rewrite) -> Context:
    """The context with one more equation, and its old facts put in terms of that."""
    context = replace(context, rewrites={**context.rewrites, atom: rewrite})
    values = {atom: rewrite.value} if atom.is_Symbol and rewrite.degree == 1 else {}

    def updated(form: Form) -> Form:
        try:
            return context.reduce(substitute(form, values))
        except GiveUp:
            return form

    rewrites = {
        key: replace(old, value=updated(old.value))
        if old.degree == 1 and old.index is None
        else old
        for key, old in context.rewrites.items()
    }
    facts = [Fact(updated(fact.form), fact.strict) for fact in context.facts]
    untouched = replace(context, facts=tuple(fact for fact in facts if fact in context.facts))
    facts += [plainest(untouched, fact) for fact in facts if fact not in context.facts]
    return replace(
        context,
        rewrites=rewrites,
        facts=tuple(dict.fromkeys(facts)),
        floors=tuple((updated(form), updated(whole)) for form, whole in context.floors),
    )


def settled(context: Context) -> Context | None:
    """The context with the equations that its inequalities force, or None if nothing meets it."""
    for fact in context.facts:
        if fact.strict and is_integer(fact.form):
            fact = Fact(fact.form - 1)  # so that 0 < L < 2 gives L = 1
        signs = signs_by_all_facts(context, fact.form) & ({1} if fact.strict else {0, 1})
        if not signs:
            return None
        if signs == {0} and fact.form is not ZERO:
            solved = with_equation(context, fact.form) if not sinusoid(fact.form) else context
            if len(solved.rewrites) > len(context.rewrites):
                return settled(solved)
    return replace(context, facts=tuple(f for f in context.facts if not f.form.is_Rational))
