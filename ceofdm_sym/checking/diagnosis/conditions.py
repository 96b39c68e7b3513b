"""Repairs that keep the link and add a condition: "true except at m = n", "true if h > 0"."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, permutations

from ceofdm_sym.checking.diagnosis import algebra as a
from ceofdm_sym.checking.diagnosis.candidate import Candidate, Problem, Proposal
from ceofdm_sym.checking.diagnosis.classes import by_class
from ceofdm_sym.checking.diagnosis.screen import Exhausted, Screen
from ceofdm_sym.evaluate import Point
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration, Link
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import (
    bound_variable,
    children,
    free_variables,
    function_names,
    sequence_names,
    unfold,
    walk,
)
from ceofdm_sym.refute import satisfiable, trial_points

_STEPS = 500_000
_TRIES = 16
_TRIES_IF_MOSTLY_FALSE = 3
_MOST_SYMBOLS = 8
_MOST_PARTS = 24
_HIGHEST_THRESHOLD = 4
_EXCEPTED = 4


@dataclass(frozen=True)
class _Clause:
    """Each of `room` must be possible, or the clause would say too little or be a poor way to."""

    conditions: tuple[n.Condition, ...]
    text: str
    is_exception: bool = False
    room: tuple[n.Condition, ...] = ()


def by_condition(problem: Problem) -> Proposal | None:
    if not _is_variable(n.Add((problem.link.left, problem.link.right))):
        return None
    screen = Screen(problem, _STEPS // 2 if problem.has_edit else _STEPS)
    tried: set[tuple[_Clause, ...]] = set()
    with suppress(Exhausted):
        fits = [(point, screen.fits(problem.link, point)) for point in screen.affordable()]
        screen.failing += [point for point, fit in fits if fit is False]
        # Where both sides are 0, as beyond the end of a pulse, any slip goes unnoticed.
        often_holds = any(fit and not _says_nothing(screen, (point,)) for point, fit in fits)
        if proposal := by_class(screen):
            return proposal
        if not often_holds and (problem.has_edit or screen.is_costly):
            return None
        for _ in range(_TRIES if often_holds else _TRIES_IF_MOSTLY_FALSE):
            choice = next((c for c in _covers(screen, often_holds) if c not in tried), None)
            if choice is None:
                break
            tried.add(choice)
            if all(_is_worth_saying(screen, clause) for clause in choice):
                proposal = screen.hunted(_candidate(problem, choice))
                if proposal and not _says_nothing(screen, proposal.search.agreed[-8:]):
                    return proposal
    return None


def _is_worth_saying(screen: Screen, clause: _Clause) -> bool:
    problem = screen.problem
    if any(_restates(screen, condition) for condition in clause.conditions):
        return False
    if not all(satisfiable(problem.scope.assuming(c)) for c in clause.room):
        return False
    if not clause.is_exception:
        return True
    # An exception must not shut out a wide case in which the link mostly holds.
    excepted = problem.scope.assuming(_opposite(clause.conditions[0]))
    fits = [screen.fits(problem.link, p) for p in trial_points(problem.link, excepted, _EXCEPTED)]
    return 2 * sum(map(bool, fits)) <= len(fits)


def _opposite(exception: n.Condition) -> n.Condition:
    if isinstance(exception, n.Compare):
        return replace(exception, relation="=")
    assert isinstance(exception, n.Not)
    return exception.condition


def _restates(screen: Screen, condition: n.Condition) -> bool:
    """Whether the condition compares what the link does, perhaps with terms moved across."""
    link = screen.problem.link
    if link.relation == "=" or not isinstance(condition, n.Compare):
        return False
    own = Link(condition.left, condition.relation, condition.right)
    gaps = [(screen.gap(own, point), screen.gap(link, point)) for point in screen.affordable()]
    return all(x is not None and y is not None and math.isclose(abs(x), abs(y)) for x, y in gaps)


def _covers(screen: Screen, often_holds: bool) -> Iterator[tuple[_Clause, ...]]:
    """The fewest clauses that shut out every point where the link is known to fail."""
    clauses = list(dict.fromkeys(_clauses(screen)))
    # Two at once only of exceptions that read off the formula: any few points can be listed.
    exceptions = [clause for clause in clauses if clause.is_exception and not clause.room]
    choices: list[tuple[_Clause, ...]] = [(clause,) for clause in exceptions]
    if often_holds:
        choices += combinations(exceptions[:_MOST_PARTS], 2)
    # Almost any restriction makes `≠` true, and so says nothing.
    if screen.problem.link.relation != "!=":
        choices += [(clause,) for clause in clauses if clause not in exceptions]
    for choice in choices:
        conditions = [condition for clause in choice for condition in clause.conditions]
        if all(any(screen.truth(c, p) is False for c in conditions) for p in screen.failing):
            yield choice


def _candidate(problem: Problem, choice: tuple[_Clause, ...]) -> Candidate:
    text = f"true {' and '.join(clause.text for clause in choice)}".replace("and except", "and")
    conditions = tuple(condition for clause in choice for condition in clause.conditions)
    return Candidate("condition", text, problem.link, conditions)


def _says_nothing(screen: Screen, points: tuple[Point, ...]) -> bool:
    link = screen.problem.link
    if a.ZERO in (link.left, link.right):
        return False
    return screen.vanishes(link.left, points) and screen.vanishes(link.right, points)


def _except(left: n.Expr, right: n.Expr, *room: n.Condition) -> _Clause:
    if isinstance(left, n.Number):
        left, right = right, left
    text = f"except at {plain(n.Compare(left, '=', right))}"
    return _Clause((n.Compare(left, "!=", right),), text, is_exception=True, room=room)


def _provided(condition: n.Condition, *room: n.Condition) -> _Clause:
    return _Clause((condition,), f"if {plain(condition)}", room=room)


def _ordered(left: n.Expr, right: n.Expr, *, above: bool = False) -> Iterator[_Clause]:
    """The weaker condition first."""
    strict = n.Compare(left, ">" if above else "<", right)
    yield _provided(
        n.Compare(left, ">=" if above else "<=", right), strict, n.Compare(left, "=", right)
    )
    yield _provided(strict)


def _clauses(screen: Screen) -> Iterator[_Clause]:
    link, scope = screen.problem.link, screen.problem.scope
    both = unfold(n.Add((link.left, link.right)))
    parts = [p for p in dict.fromkeys(_unbound_parts(both, frozenset())) if p is not both]
    used = {False: free_variables(both), True: sequence_names(both)}
    declared = [d for d in scope.declarations if d.name in used[d.sequence] and not d.function]
    symbols = [d for d in declared if not d.sequence][:_MOST_SYMBOLS]
    real = [d for d in symbols if d.kind != "complex"]
    yield from _exceptions(screen.problem, parts, symbols)
    for symbol in real:
        yield from _ordered(n.Variable(symbol.name), a.ZERO, above=True)
    integers = [d for d in symbols if d.kind == "integer"]
    yield from _ranges(both, integers)
    yield from _comparisons(integers)
    for symbol in integers:
        yield from _of_an_integer(screen, symbol)
    for symbol in real:
        if symbol.sign is None:
            yield from _ordered(n.Variable(symbol.name), a.ZERO)
    for declaration in declared:
        if declaration.kind == "complex":
            yield from _of_a_complex(declaration)
    yield from _comparisons([d for d in symbols if d.kind == "real"])


def _unbound_parts(node: n.Node, bound: frozenset[str]) -> Iterator[n.Expr]:
    """Parts of which a condition can speak, and each denominator among them as 1/denominator."""
    if isinstance(node, n.Add | n.Call) and not free_variables(node) & bound:
        yield node
    if isinstance(node, n.Divide) and not free_variables(node.denominator) & bound:
        yield n.Divide(a.ONE, node.denominator)
    for child, is_bound in children(node):
        yield from _unbound_parts(
            child, bound | {bound_variable(node) or ""} if is_bound else bound
        )


def _exceptions(
    problem: Problem, parts: list[n.Expr], symbols: list[Declaration]
) -> Iterator[_Clause]:
    """The narrowest first. A zero of a denominator is likelier than one of a numerator."""
    short = [part for part in parts if len(plain(part)) <= 40][:_MOST_PARTS]
    denominators = [x.denominator for x in short if isinstance(x, n.Divide) and _is_variable(x)]
    below = {part for denominator in denominators for part in walk(denominator)}
    yield from _ties([x for x in short if x in below or isinstance(x, n.Call)])
    for first, second in combinations(symbols, 2):
        if first.kind == second.kind:
            yield _except(n.Variable(first.name), n.Variable(second.name))
            yield _except(n.Variable(first.name), n.Negate(n.Variable(second.name)))
    for symbol in symbols:
        yield _except(n.Variable(symbol.name), a.ZERO)
    yield from _multiples(short, [d for d in symbols if d.kind == "integer"], below)
    yield from (_except(denominator, a.ZERO) for denominator in denominators)
    names = {symbol.name for symbol in symbols}
    for condition in problem.case:
        is_equation = isinstance(condition, n.Compare) and condition.relation == "="
        if isinstance(condition, n.Compare) and is_equation and free_variables(condition) <= names:
            yield _except(condition.left, condition.right)
    yield from _ties(short)


def _is_variable(part: n.Expr) -> bool:
    return bool(free_variables(part) or sequence_names(part) or function_names(part))


def _ties(parts: list[n.Expr]) -> Iterator[_Clause]:
    for part in parts:
        match part:
            case n.Call("delta", (left, right)) if free_variables(part):
                yield _except(left, right)
            case n.Add((left, right)) if free_variables(part) and not _has_call(part):
                yield _except(left, a.negated(right))


def _multiples(
    parts: list[n.Expr], integers: list[Declaration], below: set[n.Node]
) -> Iterator[_Clause]:
    """The frequencies that alias to 0 in a sum over N points."""
    names = {d.name for d in integers}
    sums = [x for x in parts if isinstance(x, n.Add) and not _has_call(x)]
    whole: list[n.Expr] = [
        *(n.Variable(d.name) for d in integers),
        *(x for x in sums if free_variables(x) <= names),
    ]
    for modulus in (n.Variable(d.name) for d in integers if n.Variable(d.name) in below):
        for x in whole:
            if free_variables(x) and modulus.name not in free_variables(x):
                condition = n.Not(n.IsInteger(n.Divide(x, modulus)))
                text = f"unless {plain(modulus)} divides {plain(x)}"
                yield _Clause((condition,), text, is_exception=True)


def _has_call(part: n.Add) -> bool:
    return any(isinstance(term, n.Call | n.Sum | n.Integral) for term in part.terms)


def _ranges(node: n.Node, integers: list[Declaration]) -> Iterator[_Clause]:
    """A symbol that must be one of the indices of a sum."""
    if not isinstance(node, n.Sum):
        for child, is_bound in children(node):
            if not is_bound:
                yield from _ranges(child, integers)
    elif node.upper != n.INFINITY and node.lower != n.MINUS_INFINITY:
        in_limits = free_variables(node.lower) | free_variables(node.upper)
        for symbol in (n.Variable(d.name) for d in integers if d.name not in in_limits):
            ends = (n.Compare(node.lower, "<=", symbol), n.Compare(symbol, "<=", node.upper))
            yield _provided(ends[1], n.Compare(symbol, "<", node.upper))
            yield _Clause(ends, f"if {plain(ends[0])} ≤ {plain(node.upper)}")


def _comparisons(symbols: list[Declaration]) -> Iterator[_Clause]:
    for first, second in permutations(symbols, 2):
        symbol, other = n.Variable(first.name), n.Variable(second.name)
        if second.sign and not first.sign:
            yield from _ordered(n.Call("abs", (symbol,)), other)
            yield from _ordered(n.Call("abs", (symbol,)), n.Divide(other, a.TWO))
        yield from _ordered(symbol, other)
    for symbol in (n.Variable(d.name) for d in symbols if d.kind == "real"):
        yield from _ordered(n.Call("abs", (symbol,)), a.ONE)


def _of_an_integer(screen: Screen, declaration: Declaration) -> Iterator[_Clause]:
    symbol = n.Variable(declaration.name)
    values = (screen.value(symbol, point) for point in screen.failing)
    failing = sorted({round(value.real) for value in values if value is not None})
    if not failing:
        return
    lowest, highest = failing[0], failing[-1]
    # A value that nothing in the formula singles out is only the first failure of many.
    link = screen.problem.link
    written = {x.value for x in walk(n.Add((link.left, link.right))) if isinstance(x, n.Number)}
    is_singled_out = abs(lowest) <= _HIGHEST_THRESHOLD or abs(lowest) in written
    if lowest == highest and len(screen.failing) == 1 and is_singled_out:
        above = n.Compare(symbol, ">", a.exact(lowest))
        yield _except(symbol, a.exact(lowest), above)
    if declaration.parity is None:
        for parity, shift in (("even", 0), ("odd", -1)):
            condition = n.IsInteger(n.Divide(a.shifted(symbol, shift), a.TWO))
            yield _Clause((condition,), f"if {plain(symbol)} is {parity}")
    if highest < _HIGHEST_THRESHOLD:
        yield _provided(n.Compare(symbol, ">", a.exact(highest)))
    if lowest > 2:
        room = n.Compare(symbol, "<", a.exact(lowest - 2))
        yield _provided(n.Compare(symbol, "<", a.exact(lowest)), room)


def _of_a_complex(declaration: Declaration) -> Iterator[_Clause]:
    name = declaration.name
    index = n.Variable("k")
    member = n.Element(name, index) if declaration.sequence else n.Variable(name)
    for function, value in (("im", a.ZERO), ("abs", a.ONE)):
        condition: n.Condition = n.Compare(n.Call(function, (member,)), "=", value)
        yield _provided(n.ForEvery("k", condition) if declaration.sequence else condition)
