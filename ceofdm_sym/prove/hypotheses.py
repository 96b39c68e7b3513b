"""From declarations and conditions to the cases that a proof must cover.

A condition that cannot be used is dropped, which only makes the claim harder to prove.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.formula.traversal import free_variables, sequence_names
from ceofdm_sym.prove.forms.algebra import ZERO, fraction, generators
from ceofdm_sym.prove.forms.atoms import Exp, Form, Log, Member, Root, symbols_of
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.structure import (
    imaginary_part,
    linear,
    real_part,
    squared_size,
    substitute,
)
from ceofdm_sym.prove.interpret import Interpreter, unknowns
from ceofdm_sym.prove.reasoning.cases import (
    in_every_case,
    plainest,
    rewriting,
    settled,
    solve_for_power,
)
from ceofdm_sym.prove.reasoning.context import Context, Rewrite, Split, Trace
from ceofdm_sym.prove.reasoning.linear import Fact, Schema
from ceofdm_sym.prove.reasoning.patterns import real_factors, surd
from ceofdm_sym.prove.reasoning.signs import known_nonnegative, require_real
from ceofdm_sym.prove.records import GiveUp

Names = frozenset[tuple[str, bool]]


def names_in(nodes: Iterable[n.Node]) -> Names:
    """Each declared name that occurs, and whether it is a sequence's."""
    return frozenset(
        (name, is_sequence)
        for node in nodes
        for is_sequence, names in ((False, free_variables(node)), (True, sequence_names(node)))
        for name in names
    )


def useful_conditions(scope: Scope, names: Names) -> list[list[n.Condition]]:
    """First those on the given names alone, then, if that is more, all that are linked to them."""
    conditions = [part for condition in scope.conditions for part in _conjuncts(condition)]
    own = [c for c in conditions if names_in([c]) <= names]
    linked = own
    while (
        wider := [c for c in conditions if c in own or names_in([c]) & (names | names_in(linked))]
    ) != linked:
        linked = wider
    return [own] if linked == own else [own, linked]


def _conjuncts(condition: n.Condition) -> list[n.Condition]:
    if isinstance(condition, n.All):
        return [part for inner in condition.conditions for part in _conjuncts(inner)]
    return [condition]


def cases_of(
    scope: Scope, names: Names, conditions: list[n.Condition], trace: Trace
) -> list[Context]:
    """Contexts that together hold every point which meets the conditions."""
    interpreter = Interpreter(scope)
    context = _declared(scope, names | names_in(conditions), Context(trace))
    for condition in conditions:
        if isinstance(condition, n.ForEvery):
            with suppress(GiveUp, Split):
                context = _with_schema(interpreter, context, condition)
    contexts = [context]
    for condition in conditions:
        if not isinstance(condition, n.ForEvery):
            contexts = [case for c in contexts for case in _assuming(interpreter, c, condition)]
    trace.notes.clear()
    return contexts


def _declared(scope: Scope, names: Names, context: Context) -> Context:
    for declaration in scope.declarations:
        if (declaration.name, declaration.sequence) not in names or declaration.kind == "complex":
            continue
        [unknown] = unknowns(scope, declaration.name, sequence=declaration.sequence)
        strict = declaration.sign == "positive"
        if declaration.sign and declaration.sequence:
            index = fresh(integer=True)
            schema = Schema(index, Fact(Member(unknown, index), strict))
            context = replace(context, schemas=(*context.schemas, schema))
        elif declaration.sign:
            context = context.knowing(Fact(unknown, strict))
        if declaration.parity and not declaration.sequence:
            value = 2 * fresh(integer=True) + int(declaration.parity == "odd")
            context = replace(
                rewriting(context, unknown, Rewrite(1, value)),
                case=(*context.case, (unknown, "=", value)),
            )
    return context


def _gap(interpreter: Interpreter, context: Context, condition: n.Condition) -> Fact | None:
    """An order relation as a fact."""
    if not isinstance(condition, n.Compare) or condition.relation in ("=", "!="):
        return None
    left, right = (
        require_real(context, interpreter.form(context, side))
        for side in (condition.left, condition.right)
    )
    gap = right - left if "<" in condition.relation else left - right
    return Fact(gap, strict="=" not in condition.relation)


def _assuming(interpreter: Interpreter, context: Context, condition: n.Condition) -> list[Context]:
    found: list[Context] = []

    def sort_out(case: Context) -> None:
        try:
            fact = _gap(interpreter, case, condition)
            if fact is not None and _is_plain((fact := plainest(case, fact)).form):
                found.extend(filter(None, [settled(case.knowing(fact))]))
            elif interpreter.holds(case, condition):
                found.append(case)
        except GiveUp:
            found.append(case)

    try:
        in_every_case(context, sort_out)
    except GiveUp:
        return [context]
    return found


def _is_plain(form: Form) -> bool:
    """Whether a question about its sign would be asked in just this form."""
    exponents = [k for _, k in real_factors(form)[1]]
    return exponents in ([], [1]) and not any(
        isinstance(g, Exp | Log | Root) and symbols_of(g) for g in generators(form)
    )


def _with_schema(interpreter: Interpreter, context: Context, condition: n.ForEvery) -> Context:
    index = fresh(integer=True)
    interpreter, anywhere = (
        interpreter.at(condition.variable, index),
        context.binding(index, "fixed"),
    )
    body, guard = condition.body, []
    match body:
        case n.AnyOf((n.Not(limits), inner)):
            body = inner
            for limit in _conjuncts(limits):
                if (fact := _gap(interpreter, anywhere, limit)) is None:
                    return context
                guard.append(fact)
    within = anywhere.knowing(*guard)
    for part in _conjuncts(body):
        if not isinstance(part, n.Compare):
            continue
        difference = interpreter.form(within, part.left) - interpreter.form(within, part.right)
        if part.relation == "=":
            for equation in (real_part(difference), imaginary_part(difference)):
                context = _with_member_rewrite(
                    context, context.reduce(equation), index, tuple(guard)
                )
        else:
            fact = _gap(interpreter, within, part) or Fact(squared_size(difference), strict=True)
            schemas = (Schema(index, each, tuple(guard)) for each in _consequences(within, fact))
            context = replace(context, schemas=(*context.schemas, *schemas))
    return context


def _consequences(context: Context, fact: Fact) -> Iterator[Fact]:
    yield fact
    parts = surd(fact.form)
    if parts is not None and known_nonnegative(context, -parts[1]):
        yield Fact(parts[2], fact.strict)


def _with_member_rewrite(
    context: Context, equation: Form, index: Form, guard: tuple[Fact, ...]
) -> Context:
    if (parts := surd(equation)) is not None:
        equation = parts[2]
    equation = fraction(equation)[0]
    for atom in reversed(generators(equation)):
        if not isinstance(atom, Member) or atom.args[0] in context.rewrites:
            continue
        label, position = atom.args
        slope, offset = linear(position, index) or (ZERO, ZERO)
        rewrite = (
            solve_for_power(context.binding(index, "fixed"), equation, atom)
            if slope in (1, -1)
            else None
        )
        if rewrite is None:
            continue
        moved = {index: slope * (index - offset)}
        value, mirror = substitute(rewrite.value, moved), Member(label, -index)
        if label in symbols_of(value) and (rewrite.degree != 1 or value not in (mirror, -mirror)):
            continue
        general = Rewrite(rewrite.degree, value, index, tuple(fact.at(moved) for fact in guard))
        return replace(context, rewrites={**context.rewrites, label: general})
    return context
