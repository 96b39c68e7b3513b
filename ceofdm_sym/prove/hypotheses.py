"""From declarations and conditions to the cases that a proof must cover.

A condition that cannot be used is dropped, which only makes the claim harder to prove.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Literal

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Scope
from ceofdm_sym.formula.traversal import free_variables, function_names, sequence_names, walk
from ceofdm_sym.prove.forms.algebra import ZERO, fraction, generators
from ceofdm_sym.prove.forms.atoms import Binder, Exp, Form, Log, Member, Root, symbols_of
from ceofdm_sym.prove.forms.names import fresh
from ceofdm_sym.prove.forms.samples import Sampled, samples_in
from ceofdm_sym.prove.forms.structure import (
    conjugate,
    imaginary_part,
    linear,
    real_part,
    squared_size,
    substitute,
)
from ceofdm_sym.prove.forms.zero import vanishes
from ceofdm_sym.prove.interpret import Interpreter, function_at, unknowns
from ceofdm_sym.prove.laws import Quantified, solved, with_integral_law, with_law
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
from ceofdm_sym.prove.reasoning.signs import known_nonnegative, possible_signs, require_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.support import with_support

Kind = Literal["symbol", "sequence", "function"]
Names = frozenset[tuple[str, Kind]]

_FINDERS: dict[Kind, Callable[[n.Node], frozenset[str]]] = {
    "symbol": free_variables,
    "sequence": sequence_names,
    "function": function_names,
}


def names_in(nodes: Iterable[n.Node]) -> Names:
    """Each declared name that occurs, and what it names."""
    return frozenset(
        (name, kind) for node in nodes for kind, names in _FINDERS.items() for name in names(node)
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
    on_functions = [condition for condition in conditions if function_names(condition)]
    conditions = [condition for condition in conditions if condition not in on_functions]
    for condition in conditions:
        if isinstance(condition, n.ForEvery):
            with suppress(GiveUp, Split):
                context = _with_schema(interpreter, context, condition)
    for condition in conditions:
        context = with_support(interpreter, context, condition)
    contexts = [context]
    for condition in conditions:
        if not isinstance(condition, n.ForEvery):
            contexts = [case for c in contexts for case in _assuming(interpreter, c, condition)]
    # Those on functions come last, since their integrals may need the others. Each speaks of the
    # functions as the earlier ones have left them.
    for condition in sorted(on_functions, key=_stage):
        contexts = [case for c in contexts for case in _on_functions(interpreter, c, condition)]
    trace.notes.clear()
    return contexts


def _declared(scope: Scope, names: Names, context: Context) -> Context:
    for declaration in scope.declarations:
        kind = (
            "function" if declaration.function else "sequence" if declaration.sequence else "symbol"
        )
        if (declaration.name, kind) not in names or declaration.kind == "complex":
            continue
        variables, unknown = _anywhere(scope, declaration)
        if declaration.sign:
            context = _knowing(context, variables, Fact(unknown, declaration.sign == "positive"))
        if declaration.parity and not variables:
            value = 2 * fresh(integer=True) + int(declaration.parity == "odd")
            context = replace(
                rewriting(context, unknown, Rewrite(1, value)),
                case=(*context.case, (unknown, "=", value)),
            )
    return context


def _anywhere(scope: Scope, declaration: Declaration) -> tuple[tuple[Form, ...], Form]:
    """Fresh indices and an argument, as far as the real unknown takes them, and its value there."""
    count = declaration.sequence + declaration.two_indices
    indices = tuple(fresh(integer=True) for _ in range(count))
    if declaration.function:
        model, argument = function_at(scope, declaration.name, family=declaration.sequence), fresh()
        return (*indices, argument), Sampled(*model.args[:4], argument, *indices)
    [unknown] = unknowns(scope, declaration.name, sequence=declaration.sequence)
    return indices, Member(unknown, *indices) if indices else unknown


def _knowing(
    context: Context, variables: tuple[Form, ...], fact: Fact, guard: tuple[Fact, ...] = ()
) -> Context:
    if not variables:
        return context.knowing(fact)
    return replace(context, schemas=(*context.schemas, Schema(variables, fact, guard)))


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


def _quantified(
    interpreter: Interpreter, condition: n.Condition
) -> tuple[Quantified, list[n.Compare]]:
    """The variables and the guard of a condition, and the relations that it states under them."""
    variables, guard = dict[str, Form](), list[n.Condition]()
    parts = (unknowns(interpreter.scope, x, sequence=True) for x in sequence_names(condition))
    labels = frozenset().union(*parts)
    while True:
        match condition:
            case n.ForEvery(name, condition, over_reals) if name not in variables:
                variables[name] = fresh(name, integer=not over_reals)
            case n.AnyOf((n.Not(limits), inner)):
                guard, condition = guard + _conjuncts(limits), inner
            case _:
                relations = [part for part in _conjuncts(condition) if isinstance(part, n.Compare)]
                return Quantified(interpreter, variables, tuple(guard), labels), relations


def _guard_facts(over: Quantified, context: Context) -> tuple[Fact, ...]:
    facts = [_gap(over.at({}), over.anywhere(context), limit) for limit in over.guard]
    if None in facts:
        raise GiveUp("a guard is not a range")
    return tuple(filter(None, facts))


def _difference(interpreter: Interpreter, context: Context, relation: n.Compare) -> Form:
    return interpreter.form(context, relation.left) - interpreter.form(context, relation.right)


def _with_schema(interpreter: Interpreter, context: Context, condition: n.ForEvery) -> Context:
    over, relations = _quantified(interpreter, condition)
    for relation in relations:
        if relation.relation != "=":
            context = _with_bound(context, over, relation)
            continue
        guard = _guard_facts(over, context)
        difference = _difference(over.at({}), over.anywhere(context).knowing(*guard), relation)
        for part in (real_part(difference), imaginary_part(difference)):
            equation = context.reduce(part)
            rewritten = _with_member_rewrite(context, equation, over.symbols, guard)
            context = with_law(context, over, equation) if rewritten is None else rewritten
    return context


def _with_bound(context: Context, over: Quantified, relation: n.Compare) -> Context:
    guard = _guard_facts(over, context)
    interpreter, within = over.at({}), over.anywhere(context).knowing(*guard)
    fact = _gap(interpreter, within, relation) or Fact(
        squared_size(_difference(interpreter, within, relation)), strict=True
    )
    for each in _consequences(within, fact):
        context = _knowing(context, over.symbols, each, guard)
    return context


def _holds_integral(node: n.Node) -> bool:
    return any(isinstance(part, n.Integral) and function_names(part) for part in walk(node))


def _stage(condition: n.Condition) -> tuple[bool, bool, bool]:
    bounds = any(isinstance(x, n.Compare) and x.relation != "=" for x in _relations(condition))
    return not isinstance(condition, n.ForEvery), _holds_integral(condition), bounds


def _relations(condition: n.Condition) -> list[n.Condition]:
    while isinstance(condition, n.ForEvery | n.AnyOf):
        condition = (
            condition.body if isinstance(condition, n.ForEvery) else condition.conditions[-1]
        )
    return _conjuncts(condition)


def _on_functions(
    interpreter: Interpreter, context: Context, condition: n.Condition
) -> list[Context]:
    if not isinstance(condition, n.ForEvery):
        with suppress(GiveUp, Split):
            if isinstance(condition, n.Compare) and condition.relation == "=":
                difference = _difference(interpreter, context, condition)
                if (found := _with_value(context, difference)) is not None:
                    return found
        return _assuming(interpreter, context, condition)
    over, relations = _quantified(interpreter, condition)
    for relation in relations:
        with suppress(GiveUp, Split):
            if relation.relation != "=":
                context = _with_bound(context, over, relation)
            elif _holds_integral(relation):
                sides = relation.left, relation.right
                known, other = sides if _holds_integral(relation.left) else sides[::-1]
                form = over.at({}).form(over.anywhere(context), known)
                context = with_integral_law(context, over, form, other)
            else:
                lawless = over.anywhere(replace(context, laws=()))
                context = with_law(context, over, _difference(over.at({}), lawless, relation))
    return list(filter(None, [settled(context)]))


def _with_value(context: Context, equation: Form) -> list[Context] | None:
    """The context with a complex equation solved for samples or integrals, if it can be."""
    for part in (real_part(equation), imaginary_part(equation)):
        if 0 not in possible_signs(context, part):
            return []
    for form in (equation, conjugate(equation)):
        if vanishes(form := context.reduce(form)):
            continue
        atoms = [x for x in generators(form) if isinstance(x, Sampled | Binder) and samples_in(x)]
        found = ((atom, solved(context, form, atom)) for atom in reversed(atoms))
        atom, value = next((pair for pair in found if pair[1] is not None), (None, None))
        if value is None:
            return None
        if conjugate(atom) == atom and known_nonnegative(context, atom):
            context = context.knowing(Fact(real_part(value)))
        context = rewriting(context, atom, Rewrite(1, value))
    return list(filter(None, [settled(context)]))


def _consequences(context: Context, fact: Fact) -> Iterator[Fact]:
    yield fact
    parts = surd(fact.form)
    if parts is not None and known_nonnegative(context, -parts[1]):
        yield Fact(parts[2], fact.strict)


def _with_member_rewrite(
    context: Context, equation: Form, indices: tuple[Form, ...], guard: tuple[Fact, ...]
) -> Context | None:
    if (parts := surd(equation)) is not None:
        equation = parts[2]
    equation, within = fraction(equation)[0], context
    for index in indices:
        within = within.binding(index, "fixed")
    for atom in reversed(generators(equation)):
        if not isinstance(atom, Member) or atom.args[0] in context.rewrites:
            continue
        label, *positions = atom.args
        moved = _to_positions(indices, positions)
        if moved is None or (rewrite := solve_for_power(within, equation, atom)) is None:
            continue
        value, mirror = substitute(rewrite.value, moved), Member(label, -indices[0])
        if label in symbols_of(value) and (rewrite.degree != 1 or value not in (mirror, -mirror)):
            continue
        general = Rewrite(rewrite.degree, value, tuple(moved), tuple(f.at(moved) for f in guard))
        return replace(context, rewrites={**context.rewrites, label: general})
    return None


def _to_positions(indices: tuple[Form, ...], positions: list[Form]) -> dict[Form, Form] | None:
    """A change of the indices after which each position is one of them, in the same order."""
    moved = {}
    for position in positions:
        held = [index for index in indices if index in symbols_of(position)]
        slope, offset = (linear(position, held[0]) if len(held) == 1 else None) or (ZERO, ZERO)
        if slope not in (1, -1):
            return None
        moved[held[0]] = slope * (held[0] - offset)
    return moved if len(moved) == len(indices) == len(positions) else None
