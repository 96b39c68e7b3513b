"""Limits: the point, the side, and whether the variable is an integer."""

from __future__ import annotations

from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.formula.traversal import substitute, unfold, walk
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import domains, evident, sets, ties
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.meaning.operands import check_may_be_real, operand
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, Row, has_sign, split, split_at
from ceofdm_sym.notation.typesetting.spelling import whole_name


def read(context: Context, operator: Item, cursor: Cursor) -> n.Expr:
    arrows = {r"\to": 0, r"\downarrow": 1, r"\uparrow": -1}
    approach, *more = split_at(operator.sub or (), ",", "\\\\")
    sides, marks = split(approach, lambda item: item.is_sign(*arrows))
    name = whole_name(sides[0])
    said = [
        (whole_name(row[:-2]), sets.domain_of(row[-1:])) for row in more if has_sign(row, (r"\in",))
    ]
    unread = said != [(name, "integer")] * len(more) or operator.sup or operator.primes
    if not name or len(marks) != 1 or not sides[1] or unread:
        raise Refusal(operator.at, "this limit cannot be read", r"write \lim_{x \to a}")
    target, side = _side(sides[1])
    point, side = context.limit(target, operator.at), side or arrows[marks[0].text]
    declared = context.names.domain(name)
    integers = bool(more) or (declared is not None and declared.kind == "integer")
    # On the way to infinity, the variable is above 1 in the end.
    lower = evident.ONE if point == n.INFINITY else None
    with context.binding({name: Binding(integers, lower, real=True)}):
        body, after = operand(context, operator, cursor, [name], {})
    context.check_not_defined(name, body, point, operator.at)
    if declared and declared.kind == "complex":
        message = f"a limit runs over all reals or all integers, but {name} is declared otherwise"
        raise Refusal(operator.at, message, "use another variable")
    if evident.is_infinite(point):
        guessed = not (integers or declared or evident.looks_real(name, body))
        guessed = guessed and _counts(context, name, body)
        side, integers = 0, integers or guessed
        check_may_be_real(name, integers, body, operator)
    elif integers:
        raise Refusal(
            operator.at, f"the integer {name} cannot approach a point", "use a real variable"
        )
    else:
        domains.check_seems_real(context, name, body, operator.at)
        if not declared and _steps_in_the_plane(context, name, body):
            message = f"it is unclear whether {name} is real or complex"
            raise Refusal(
                operator.at, message, f"declare `{name} : real` for a step along the reals"
            )
    for condition in domains.restrictions(context, name):
        side = _side_within(context, condition, name, (point, side), operator)
    for low, high, _ in filter(None, map(evident.ordering, context.names.conditions)):
        # Under 0 < t < T, the point T can be reached from below only.
        variable = n.Variable(name)
        side = side or {(point, variable): 1, (variable, point): -1}.get((low, high), 0)
    context.end(name)
    return evident.product([n.Limit(name, point, body, side, integers), *after])


def _steps_in_the_plane(context: Context, name: str, body: n.Expr) -> bool:
    """Whether the variable is added to a complex symbol, in what is not plainly analytic."""
    body = unfold(body)
    sums = (p.terms for p in walk(body) if isinstance(p, n.Add) and n.Variable(name) in p.terms)
    beside = (term.name for terms in sums for term in terms if isinstance(term, n.Variable))
    is_complex = any(domains.is_complex_name(context, other) for other in beside)
    return is_complex and not evident.is_holomorphic(body, name, context.is_integer_name)


def _counts(context: Context, name: str, body: n.Expr) -> bool:
    """Whether an undeclared variable goes to infinity through the integers."""
    if evident.needs_integer(name, body):
        return True
    if is_index_letter(name) and evident.tells_integers_apart(name, body):
        context.caution(f"{name} is taken as an integer in its limit; declare it to be sure")
        return True
    return False


def _side_within(
    context: Context, condition: n.Condition, name: str, way: tuple[n.Expr, int], operator: Item
) -> int:
    """The side from which the point is approached, for a variable that meets the condition."""
    (point, side), variable = way, n.Variable(name)
    refusal = Refusal(
        operator.at,
        f"it is unclear whether {plain(condition)}, as given, holds in this limit too",
        "give the variable an undeclared letter",
    )
    if isinstance(condition, n.Compare) and condition.relation in ("=", "!="):
        return side
    low, high, _ = evident.ordering(condition) or (None, None, False)
    if low is None or high is None:
        raise refusal
    edges = [(low, 1)] if high == variable else [(high, -1)] if low == variable else []
    if low == n.Call("abs", (variable,)):
        edges = [(n.Negate(high), 1), (high, -1)]
    if not edges and evident.is_infinite(point):
        if ties.breaks(name, point, unfold(low), unfold(high)):
            raise refusal
    elif not edges:
        there = (substitute(end, {name: point}) for end in (high, low))
        if domains.is_below(context, *there, strictly=bool(side)):
            raise refusal
    for edge, inward in edges:
        pair = (point, edge) if inward > 0 else (edge, point)
        if domains.is_below(context, *pair, strictly=side != -inward):
            raise refusal
        if domains.is_below(context, *pair):
            side = inward
    return side


def _side(target: Row) -> tuple[Row, int]:
    """0^+ or 0+ as 0, approached from above."""
    last, sides = target[-1], {"+": 1, "-": -1}
    if len(target) > 1 and last.is_sign(*sides) and last.bare:
        return target[:-1], sides[last.text]
    if last.sup and len(last.sup) == 1 and last.sup[0].is_sign(*sides):
        return (*target[:-1], replace(last, sup=None)), sides[last.sup[0].text]
    return target, 0
