"""Conditions that speak of every member of a sequence, or of a function at every point."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.formula.traversal import (
    bound_variable,
    children,
    free_variables,
    function_names,
    map_children,
    sequence_names,
    substitute,
    unfold,
    walk,
)
from ceofdm_sym.notation.declarations.for_all import Line, without_quantifiers
from ceofdm_sym.notation.errors import Refusal, Undeclared
from ceofdm_sym.notation.meaning import domains, evident, impulses, multiples, ties
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.typesetting.rows import (
    Row,
    everything_in,
)

_MAX_VARIABLES = 4


@dataclass(frozen=True)
class Given:
    """A condition. If it has declared symbols that may be `running`, `general` is for all of them.

    `plainly_general` is set if nothing suggests that one member or point is being singled out.
    `names_point` is set if the letters are foreign to the function, so that a claim that has them
    too is about the same point.
    A symmetry or an orthogonality makes no sense for just one, and is general from the start.
    """

    condition: n.Condition
    general: n.ForEvery | None = None
    plainly_general: bool = False
    running: tuple[str, ...] = ()
    names_point: bool = False

    @property
    def symbols(self) -> frozenset[str]:
        return symbols_of(self.condition)


def symbols_of(node: n.Node) -> frozenset[str]:
    return free_variables(node) | _families(node)


def _families(node: n.Node) -> frozenset[str]:
    return sequence_names(node) | function_names(node)


def read(context: Context, row: Row, at: int, earlier: list[n.Condition]) -> list[Given]:
    some = any(item.is_word("some") for item in row)
    line = Line(row) if some else without_quantifiers(context, row)
    parts, variables = _with_variables(context, line, at)
    _check_one_range(context, parts, variables, at)
    if not variables:
        return with_readings(context, parts, earlier)
    guards = guards_of(variables, parts)
    found = []
    for part in (part for part in parts if part not in guards):
        own = _reached(part, guards, variables)
        if not own:
            found.append(Given(part))
            continue
        unsaid = {name: variables[name] for name in own if name not in line.named}
        if any(unsaid.values()) and has_other_reading(part, unsaid):
            message = f"this could hold at every {min(unsaid)}, or of the functions as a whole"
            raise Refusal(at, message, rf"add `\forall {min(unsaid)}`, or name a point t_0")
        limits = [c for name in own for c in _domain(context, name)] + guards_of(own, guards)
        general = for_every({name: variables[name] for name in own}, part, limits)
        # In <u_m, u_n> = 0 for all m ≠ n, a declared n may run too.
        paired = any(isinstance(p, n.Pair | n.Sample) for p in walk(part))
        found.append(_readings(context, general, earlier) if paired else Given(general))
    quantified = (part for part in parts if part not in guards)
    if idle := set(variables).difference(*(_reached(p, guards, variables) for p in quantified)):
        message = f"{min(idle)} is not the index of a sequence or the argument of a function here"
        raise Refusal(at, message, "remove 'for all'")
    return found


def _check_one_range(
    context: Context, parts: list[n.Condition], variables: Collection[str], at: int
) -> None:
    """In `c_k = 1, k > 0, d_k = 0, k < 9` each range belongs to one of the conditions."""
    for name in sorted({*variables, *_running(context, n.All(tuple(parts)))}):
        about = [part for part in parts if name in free_variables(part)]
        runs = [is_guard for is_guard, _ in groupby(about, guards_of([name], about).__contains__)]
        if runs.count(False) > 1:
            message = f"it is unclear which of these conditions the range of {name} is for"
            raise Refusal(at, message, "give each condition a line of its own, with its range")


def _reached(part: n.Condition, guards: list[n.Condition], variables: Collection[str]) -> list[str]:
    """The variables of a condition, and those that the guards compare with them."""
    names = free_variables(part).intersection(variables)
    for _ in variables:
        names = names.union(*map(free_variables, guards_of(names, guards))).intersection(variables)
    return [name for name in variables if name in names]


def _with_variables(
    context: Context, line: Line, at: int
) -> tuple[list[n.Condition], dict[str, bool]]:
    """The conditions, and for each variable that they run over whether it is real."""
    unsaid: list[Undeclared] = []
    while True:
        names = [*line.named, *(error.name for error in unsaid)]
        assumed = {name: not _looks_integer(context, line, name) for name in names}
        try:
            parts = _conjuncts(context, line.row, at, assumed)
            break
        except Undeclared as error:
            if error.name in names or len(names) == _MAX_VARIABLES:
                raise (unsaid or [error])[0] from None
            unsaid.append(error)
        except Refusal as refusal:
            raise unsaid[-1] if unsaid and refusal.at <= unsaid[-1].at else refusal from None
    whole = n.All(tuple(parts))
    for missing in unsaid:
        alone = len(names) == 1 and missing.name in indices_of(whole)
        if not alone and missing.name not in _running(context, whole):
            raise missing
    variables = {name: _is_real(context, line, name, whole, at) for name in names}
    return parts if variables == assumed else _conjuncts(
        context, line.row, at, variables
    ), variables


def _looks_integer(context: Context, line: Line, name: str) -> bool:
    if name in line.systems or context.names.declared(name):
        return line.systems.get(name) == "integer" or context.is_integer_name(name)
    indices = (i.parts[0] if i.is_group("[") else i.sub or () for i in everything_in(line.row))
    return is_index_letter(name) or any(item.text == name for row in indices for item in row)


def _is_real(context: Context, line: Line, name: str, condition: n.Condition, at: int) -> bool:
    declared = context.names.declared(name)
    kind = declared.kind if declared else None
    if kind == "complex":
        message = f"a condition cannot be for every complex {name}"
        raise Refusal(at, message, "give the variable another letter")
    if kind == "integer" or line.systems.get(name) == "integer":
        return False
    if name in indices_of(condition) and evident.needs_integer(name, condition):
        if kind:
            raise Refusal(at, f"{name} is not an integer", "give the index another letter")
        return False
    if kind or name in line.systems or name in _variables_of_functions(context, condition):
        return True
    deltas = (p for p in walk(condition) if isinstance(p, n.Call) and p.function == "delta")
    if evident.needs_integer(name, condition) or any(name in free_variables(p) for p in deltas):
        return False
    if evident.is_counter(name) and function_names(condition):
        hint = rf"write \forall {name} \in \mathbb{{Z}}, or \mathbb{{R}}"
        raise Refusal(at, f"it is unclear whether {name} is an integer", hint)
    return not is_index_letter(name)


def with_readings(
    context: Context, parts: list[n.Condition], earlier: list[n.Condition]
) -> list[Given]:
    return [_readings(context, part, [*earlier, *parts]) for part in parts]


def reading_for(given: Given, claim: n.Node, at: int) -> n.Condition:
    """Whether |c_k| = 1, with k declared, is about every k, or about the k of the claim.

    If the claim has no k, only the first makes sense. If it uses no members but those that the
    condition names, the two agree on it.
    """
    if given.general is None:
        return given.condition
    absent = free_variables(claim).isdisjoint(given.running)
    if given.plainly_general and absent:
        return given.general
    if (given.names_point and not absent) or names_all_members(given.condition, claim):
        return given.condition
    family, running = min(_families(given.condition)), ", ".join(given.running)
    single = "t_0 for a single point" if given.general.over_reals else "p for a single index"
    raise Refusal(
        at,
        f"the condition on {family} could hold for every {running}, or for just one",
        rf"add `\forall {running}` to that given line, or write {single}",
    )


def names_all_members(condition: n.Condition, claim: n.Node) -> bool:
    """Whether the claim takes the condition's sequences and functions only where that does."""
    families, condition, claim = _families(condition), unfold(condition), unfold(claim)
    # What differs from 0 at a point does so near it, where a derivative there is taken.
    if isinstance(condition, n.Compare) and condition.relation in ("!=", "<", ">"):
        claim = _without_derivatives(claim)
    named = set(_members(condition))
    # A condition on the energy of u_k names all of u_k.
    whole = {(m.name, m.index) for m, is_fixed in named if not is_fixed and isinstance(m, n.Sample)}
    rebound = set(map(bound_variable, walk(claim)))
    return all(
        (is_fixed and (m, True) in named)
        or (
            len(whole) == 1
            and (m.name, m.index) in whole
            and m.index is not None
            and not free_variables(m.index) & rebound
        )
        for m, is_fixed in _members(claim)
        if m.name in families
    )


def keeps_to(
    context: Context, claim: n.Node, general: n.ForEvery, name: str, guard: n.Condition
) -> bool:
    """Whether the claim plainly takes the condition's families only where the guard holds."""
    families = _families(general)

    def visit(node: n.Node, spans: Mapping[n.Expr, tuple[n.Expr, n.Expr]]) -> bool:
        if isinstance(node, n.Element | n.Sample) and node.name in families:
            real = isinstance(node, n.Sample) and name not in indices_of(general.body)
            place = node.argument if isinstance(node, n.Sample) and real else node.index
            places = (place.first, place.second) if isinstance(place, n.Pair) else (place,)
            ends = (spans.get(each, (each, each)) for each in places if each)
            return all(domains.holds_between(context, guard, name, e, not real) for e in ends)
        inner = spans
        if isinstance(node, n.Sum | n.Product | n.Integral | n.Extremum):
            inner = {**spans, n.Variable(node.variable): (node.lower, node.upper)}
        return all(visit(child, inner if bound else spans) for child, bound in children(node))

    return visit(unfold(claim), {})


def _without_derivatives(node: n.Node) -> n.Node:
    node = map_children(node, lambda part, _: _without_derivatives(part))
    return (
        substitute(node.body, {node.variable: node.point})
        if isinstance(node, n.Derivative)
        else node
    )


def _members(
    node: n.Node, bound: frozenset[str] = frozenset()
) -> Iterator[tuple[n.Element | n.Sample, bool]]:
    """Each member of a sequence or value of a function, and whether no binder moves it."""
    if isinstance(node, n.Element | n.Sample):
        yield node, not free_variables(node) & bound
    for child, is_bound in children(node):
        yield from _members(child, bound | {bound_variable(node) or ""} if is_bound else bound)


def _conjuncts(
    context: Context, row: Row, at: int, variables: Mapping[str, bool]
) -> list[n.Condition]:
    with context.binding({name: Binding(not real) for name, real in variables.items()}):
        parts = multiples.conjuncts(context, row, at, assumed=True)
    context.measure(n.All(tuple(parts)), at)
    return [impulses.integrated(part, at) for part in parts]


def indices_of(condition: n.Condition) -> frozenset[str]:
    members = (p for p in walk(unfold(condition)) if isinstance(p, n.Element | n.Sample))
    indices = (free_variables(member.index) for member in members if member.index)
    return free_variables(condition) & frozenset().union(*indices)


def _variables_of_functions(context: Context, condition: n.Condition) -> frozenset[str]:
    """The t of s(t) and the f of S(f), if they stand where a declaration or definition has them."""
    own = {context.names.variables.get(name, "t") for name in function_names(condition)}
    for part in walk(condition):
        if isinstance(part, n.Use) and function_names(part):
            own.update(part.definition.parameters[part.definition.subscripts :])
    return free_variables(condition) & own


def _own_indices(context: Context, condition: n.Condition) -> set[str]:
    letters = context.names.index_letters
    return {letter for name in _families(condition) for letter in letters.get(name, ())}


def _running(context: Context, condition: n.Condition) -> frozenset[str]:
    """In c_N = 0 or s(t_0) = 0 one member or point is picked; in |c_k| = 1 the letter may run."""
    own = _own_indices(context, condition)
    return _variables_of_functions(context, condition) | {
        name
        for name in indices_of(condition)
        if name in own or (is_index_letter(name) and name.islower())
    }


def _readings(context: Context, condition: n.Condition, others: list[n.Condition]) -> Given:
    points = _variables_of_functions(context, condition)
    running = {
        name: declared.kind == "real"
        for name in sorted(_running(context, condition))
        if (declared := context.names.declared(name))
        and (declared.kind == "integer" or (declared.kind == "real" and name in points))
    }
    foreign = {} if running else _foreign_letters(context, condition)
    running |= foreign
    if not running:
        return Given(condition)
    guards = guards_of(running, others)
    declared_domains = [guard for name in running for guard in _domain(context, name)]
    general = for_every(running, condition, declared_domains + guards)
    if foreign or has_other_reading(condition, running):
        return Given(condition, general, False, (*running,), bool(foreign))
    if not guards and _is_law(condition, running):
        return Given(general)
    own = points | _own_indices(context, condition)
    # One sequence with two letters, as in c_m = c_n, more likely compares two of its members.
    several = any(isinstance(part, n.Pair | n.Sample) for part in walk(condition))
    plainly = (len(running) == 1 or several) and (own.issuperset(running) or not guards)
    return Given(condition, general, plainly, (*running,))


def _foreign_letters(context: Context, condition: n.Condition) -> dict[str, bool]:
    """The τ of s(-τ) = s(τ) or the k of s(kT) = 0, and whether it is real."""
    if isinstance(condition, n.ForEvery):
        return {}
    taken = (m.argument for m, _ in _members(unfold(condition)) if isinstance(m, n.Sample))
    return {
        name: declared.kind == "real"
        for name in sorted(free_variables(n.Add(tuple(taken))) & free_variables(condition))
        if (declared := context.names.declared(name)) and declared.kind != "complex"
        if may_run(name)
    }


def may_run(name: str) -> bool:
    return name in ties.RUNNING_LETTERS or (is_index_letter(name) and name.islower())


def has_other_reading(condition: n.Condition, running: Mapping[str, bool]) -> bool:
    """y = c_k may name one value; x(t) ≠ y(t), and x(t) = 0 or y(t) = 0, may be about all of x."""

    def moves(node: n.Node) -> bool:
        return bool(_families(node)) and not free_variables(node).isdisjoint(running)

    match condition:
        case n.Compare(n.Variable(name), "=", right):
            return name not in running and moves(right)
        case n.Compare(left, "!=", right):
            return any(running.values()) and moves(left) and moves(right)
        case n.AnyOf(options):
            return any(running.values()) and sum(map(moves, options)) > 1
    return False


def _is_law(condition: n.Condition, running: Mapping[str, bool]) -> bool:
    """Whether it is like x(-t) = x(t), or like ⟨u_m, u_n⟩ = δ_mn."""
    if not isinstance(condition, n.Compare) or condition.relation != "=":
        return False
    if any(running.values()):
        taken = {m for m, _ in _members(unfold(condition)) if isinstance(m, n.Sample)}
        moving = [m.name for m in taken if not free_variables(m.argument).isdisjoint(running)]
        return len(set(moving)) < len(moving)
    deltas = (p for p in walk(condition.right) if isinstance(p, n.Call) and p.function == "delta")
    return bool(function_names(condition)) and any(free_variables(p) == {*running} for p in deltas)


def guards_of(variables: Collection[str], stated: list[n.Condition]) -> list[n.Condition]:
    """The conditions that only limit the variables."""
    about = (c for c in stated if not free_variables(c).isdisjoint(variables))
    return [c for c in about if not _families(c) or _has_fixed_members(c, variables)]


def _has_fixed_members(condition: n.Condition, variables: Collection[str]) -> bool:
    """As k ≤ a_0 has, which is a range of k."""
    members = _members(unfold(condition), frozenset(variables))
    return evident.is_elementary(condition) and all(is_fixed for _, is_fixed in members)


def for_every(
    variables: Mapping[str, bool], condition: n.Condition, guards: list[n.Condition]
) -> n.ForEvery:
    """`variables` tells of each whether it is real. Indices come outermost."""
    variables = dict(variables)
    while isinstance(condition, n.ForEvery):
        variables[condition.variable], condition = condition.over_reals, condition.body
    if guards:
        condition = n.AnyOf((n.Not(evident.every(guards)), condition))
    for name in sorted(variables, key=variables.__getitem__)[::-1]:
        condition = n.ForEvery(name, condition, variables[name])
    assert isinstance(condition, n.ForEvery)
    return condition


def _domain(context: Context, name: str) -> list[n.Condition]:
    declared = context.names.declared(name)
    return evident.domain_of(declared) if declared else []
