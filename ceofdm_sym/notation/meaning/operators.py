"""Sums, products, extrema and limits. Each acts on the product that follows it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from itertools import takewhile
from typing import Literal

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.formula.traversal import free_variables, substitute, walk
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import conditions, domains, evident, ranges, sets
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.meaning.sets import Interval
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, Row, has_sign, split, split_at
from ceofdm_sym.notation.typesetting.spelling import whole_name

_ALL_INTEGERS = (n.MINUS_INFINITY, n.INFINITY)
_RANGE_HINT = r"give the range: \sum_{n=1}^{N}, \sum_{n \in \mathbb{Z}}, or \substack with m \ne n"


def is_operator(item: Item) -> bool:
    ranged = item.is_word("max", "min") and item.sub is not None
    return ranged or item.is_sign(r"\sum", r"\prod") or item.is_word("lim", "sup", "inf")


def read(context: Context, operator: Item, cursor: Cursor) -> n.Expr:
    if operator.is_word("sup", "inf"):
        raise Refusal(
            operator.at, f"{operator.text} is not supported", r"use \max, \min or a bound"
        )
    if operator.is_word("lim"):
        return _limit(context, operator, cursor)
    found = ranges.read(context, operator)
    if operator.kind == "sign":
        return _series(context, operator, found, cursor)
    return _extremum(context, operator, found, cursor)


def _body(
    context: Context, operator: Item, cursor: Cursor, indices: list[str], rivals: Mapping[str, str]
) -> tuple[n.Expr, list[n.Expr]]:
    """The operand, and any later operators of the same product that stand by themselves."""
    start = cursor.index
    body = context.term(cursor)
    row = cursor.row[start : cursor.index]
    for name, rival in rivals.items():
        if free_variables(body) & {name, rival} == {rival}:
            message = f"it is unclear whether {name} or {rival} is the variable of this range"
            raise Refusal(operator.at, message, "write the variable first")

    def is_apart(factor: n.Expr) -> bool:
        return not free_variables(factor).intersection(indices)

    def is_operator_apart(factor: n.Expr) -> bool:
        first = factor.factors[0] if isinstance(factor, n.Multiply) else factor
        return isinstance(first, n.Operator) and is_apart(factor)

    doubtful = False
    match body:
        case n.Multiply(factors) if len(row) > 1 and not is_apart(body):
            end = len(factors)
            while is_operator_apart(factors[end - 1]):
                end -= 1
            # An operator in brackets, or inside an inner product, is a factor like any other.
            written = any(is_operator(item) or item.is_sign(r"\int") for item in row)
            if end < len(factors) and (written or operator.text in (r"\sum", "lim")):
                return evident.product(list(factors[:end])), list(factors[end:])
            doubtful = end < len(factors) or (has_sign(row, (r"\cdot",)) and is_apart(factors[-1]))
        case n.Divide(_, bottom) if has_sign(row, ("/",)):
            doubtful = is_operator_apart(bottom)
    # A factor without the index gives the same value inside a sum or a limit as outside it.
    if doubtful and operator.text not in (r"\sum", "lim"):
        message = f"it is unclear how far this {operator.text} reaches"
        raise Refusal(operator.at, message, "put brackets around it, or around its operand")
    return body, []


def _series(context: Context, operator: Item, found: ranges.Ranges, cursor: Cursor) -> n.Expr:
    if not all(found.is_integer.values()):
        raise Refusal(operator.at, f"{operator.text} runs over integers only", _RANGE_HINT)
    ends: dict[str, tuple[n.Expr, n.Expr]] = {}
    filters: list[n.Condition] = []
    earlier, met = set(context.ranges), {*context.bound, *(key.name for key in context.needs)}
    with ExitStack() as scopes:
        for name, span in found.spans.items():
            if span and name in found.of_magnitude:
                span = _by_magnitude(context, name, span, filters)
            ends[name] = ranges.integer_ends(context, span or Interval())
            context.repeated(n.Add(ends[name]), operator.at, 2)
            ranges.check_domain(context, found, name, ends[name], True, operator.at)
            if name in found.counted and (
                parity := getattr(context.names.declared(name), "parity", None)
            ):
                context.caution(
                    f"the index {name} takes every integer of its range, not just {parity} ones"
                )
            if ends[name][0] == n.INFINITY or ends[name][1] == n.MINUS_INFINITY:
                raise Refusal(operator.at, "this range starts or ends at the wrong infinity")
            if not any(map(evident.is_infinite, ends[name])):
                context.ranges.add(ends[name])
            scopes.enter_context(context.binding({name: Binding(True, ends[name][0])}))
        filters += [conditions.condition(context, row, operator.at) for row in found.filters]
        body, after = _body(context, operator, cursor, list(ends), found.rivals)
    if unsaid := [name for name, span in found.spans.items() if span is None]:
        compared = _compared(filters)
        for row in found.filters:
            if whole_name(split_at(row, r"\mid")[0]) in unsaid:
                hint = r"write \sum_{\substack{d = 1 \\ d \mid N}}^{N}"
                raise Refusal(operator.at, "it is unclear whether negative divisors count", hint)
            if any(item.is_word("even", "odd") for item in row):
                context.caution(f"the index {unsaid[0]} runs over negative integers too")
        # In a sum over m ≠ n, an n that has not appeared yet may be meant as an index too.
        if earlier and not compared <= met | set(ends):
            raise Refusal(operator.at, "it is unclear which names are summed over", _RANGE_HINT)
        implied = _implied_range(context, operator, unsaid, body, bool(compared), earlier)
        ends |= dict.fromkeys(unsaid, implied)
    kind, neutral = (n.Sum, evident.ZERO) if operator.text == r"\sum" else (n.Product, evident.ONE)
    if filters:
        body = n.Cases(((body, evident.every(filters)), (neutral, None)))
    for name in reversed(ends):
        body = kind(name, *ends[name], body)
    context.end(*ends)
    return evident.product([body, *after])


def _by_magnitude(
    context: Context, name: str, span: Interval, filters: list[n.Condition]
) -> Interval:
    if span.lower != n.MINUS_INFINITY:
        least = Interval(span.lower, lower_open=span.lower_open)
        filters.append(sets.within(context, n.Call("abs", (n.Variable(name),)), least))
    return Interval(n.Negate(span.upper), span.upper, span.upper_open, span.upper_open)


def _compared(filters: list[n.Condition]) -> set[str]:
    """The names in conditions such as m ≠ n."""
    names: set[str] = set()
    for part in walk(n.All(tuple(filters))):
        match part:
            case n.Compare(n.Variable(left), _, n.Variable(right)):
                names |= {left, right}
    return names


def _implied_range(
    context: Context,
    operator: Item,
    indices: list[str],
    body: n.Expr,
    compared: bool,
    earlier: set[tuple[n.Expr, n.Expr]],
) -> tuple[n.Expr, n.Expr]:
    """All integers; but m ≠ n among finite sums has their range, if it could not converge else."""
    restricted = any(
        (d := context.names.declared(name)) and (d.sign or d.parity) for name in indices
    )
    restricted = restricted or not context.names.conditioned.isdisjoint(indices)
    decays = evident.may_decay(body, set(indices))
    if not restricted and (not earlier or (decays and not compared)):
        return _ALL_INTEGERS
    if len(earlier) == 1 and compared and not decays:
        span = next(iter(earlier))
        names = free_variables(n.Add(span))
        if not names & {*indices, *context.ended} and all(map(context.has_value, names)):
            return span
    raise Refusal(operator.at, f"the range of {indices[0]} is unclear", _RANGE_HINT)


def _extremum(context: Context, operator: Item, found: ranges.Ranges, cursor: Cursor) -> n.Expr:
    if found.filters:
        raise Refusal(operator.at, "this range is not an interval", r"write \max_{a \le x \le b}")
    kinds = {name: _is_integer(context, found, name, operator) for name in found.spans}
    with context.binding({name: Binding(bool(kind), real=True) for name, kind in kinds.items()}):
        body, after = _body(context, operator, cursor, list(found.spans), found.rivals)
    _check_never_empty(found, kinds, operator)
    kind: Literal["max", "min"] = "max" if operator.text == "max" else "min"
    for name, span in reversed(found.spans.items()):
        integers = evident.needs_integer(name, body) if kinds[name] is None else bool(kinds[name])
        if not integers and kinds[name] is None and is_index_letter(name):
            hint = f"declare `{name} : integer` or `{name} : real`"
            raise Refusal(operator.at, f"it is unclear whether {name} is an integer", hint)
        _check_may_be_real(name, integers, body, operator)
        if name in found.of_magnitude and not integers:
            domains.check_seems_real(context, name, body, operator.at)
        with context.binding(
            {outer: Binding(bool(kinds[outer])) for outer in takewhile(name.__ne__, kinds)}
        ):
            ends = _closed(
                context, span or _whole_domain(context, name, operator), integers, operator
            )
            ranges.check_domain(context, found, name, ends, integers, operator.at)
            pieces = ranges.both_signs(context, *ends) if name in found.of_magnitude else [ends]
        one_sided = n.INFINITY in ends or (
            n.MINUS_INFINITY in ends and name not in found.of_magnitude
        )
        if one_sided and name not in found.is_integer and _is_bounded_by_others(context, name):
            raise Refusal(
                operator.at, f"the range of {name} is unclear", r"write \max_{a \le x \le b}"
            )
        context.repeated(n.Add((body, *ends)) if pieces[1:] else ends[1], operator.at, len(pieces))
        if pieces[1:] and evident.is_infinite(ends[1]):
            # On a half line the value need not be attained, though it is on the two together.
            mirrored = substitute(body, {name: n.Negate(n.Variable(name))})
            pieces, body = pieces[1:], n.Call(kind, (body, mirrored))
        parts = tuple(n.Extremum(kind, name, *piece, body, integers) for piece in pieces)
        body = parts[0] if len(parts) == 1 else n.Call(kind, parts)
    context.end(*found.spans)
    return evident.product([body, *after])


def _is_bounded_by_others(context: Context, name: str) -> bool:
    named = (free_variables(c) for c in context.names.conditions if evident.ordering(c))
    return any(name in names and len(names) > 1 for names in named)


def _check_never_empty(found: ranges.Ranges, kinds: dict[str, bool | None], operator: Item) -> None:
    """An inner extremum over nothing would be undefined, though the whole set is not empty."""
    for name, span in found.spans.items():
        ends = n.Add((span.lower, span.upper)) if span else evident.ZERO
        for outer in free_variables(ends).intersection(takewhile(name.__ne__, found.spans)):
            around, start = found.spans[outer], n.Variable(outer)
            inside = (
                around
                and span
                and (
                    span[:4] == (start, around.upper, False, around.upper_open)
                    or span[:4] == (around.lower, start, around.lower_open, False)
                )
            )
            if not inside or kinds[name] != kinds[outer]:
                message = f"the range of {name} may be empty for some {outer}"
                raise Refusal(
                    operator.at, message, rf"write one \{operator.text} for each variable"
                )


def _check_may_be_real(name: str, integers: bool, body: n.Expr, operator: Item) -> None:
    if not integers and evident.needs_integer(name, body):
        hint = rf"declare `{name} : integer`, or round it with \lfloor … \rfloor"
        raise Refusal(operator.at, f"{name} is real, but stands where only an integer can", hint)


def _is_integer(context: Context, found: ranges.Ranges, name: str, operator: Item) -> bool | None:
    span, declared = found.spans[name], context.names.declared(name)
    if name in found.counted and (
        declared.kind != "integer" if declared else not is_index_letter(name)
    ):
        hint = rf"write a \le {name} \le b, or declare `{name} : integer`"
        raise Refusal(operator.at, f"it is unclear whether {name} is an integer", hint)
    if name in found.is_integer or (span and span.integers):
        return found.is_integer.get(name, True)
    return declared.kind == "integer" if declared else None


def _closed(
    context: Context, span: Interval, integers: bool, operator: Item
) -> tuple[n.Expr, n.Expr]:
    if integers:
        return ranges.integer_ends(context, span)
    for end, is_open in ((span.lower, span.lower_open), (span.upper, span.upper_open)):
        if is_open and not evident.is_infinite(end):
            raise Refusal(operator.at, f"{operator.text} needs a closed range", r"write \le for <")
    return span.lower, span.upper


def _whole_domain(context: Context, name: str, operator: Item) -> Interval:
    declared = context.names.declared(name)
    if name in context.names.conditioned or (
        declared and (declared.kind == "complex" or declared.parity)
    ):
        raise Refusal(operator.at, f"the range of {name} is unclear", r"write \max_{a \le x \le b}")
    if declared and declared.sign:
        return Interval(evident.ZERO, lower_open=declared.sign == "positive")
    return Interval()


def _limit(context: Context, operator: Item, cursor: Cursor) -> n.Expr:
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
    declared = context.names.declared(name)
    integers = bool(more) or (declared is not None and declared.kind == "integer")
    # On the way to infinity, the variable is above 1 in the end.
    lower = evident.ONE if point == n.INFINITY else None
    with context.binding({name: Binding(integers, lower, real=True)}):
        body, after = _body(context, operator, cursor, [name], {})
    if declared and declared.kind == "complex":
        message = f"a limit runs over all reals or all integers, but {name} is declared otherwise"
        raise Refusal(operator.at, message, "use another variable")
    if evident.is_infinite(point):
        side, integers = 0, integers or (not declared and _counts(context, name, body))
        _check_may_be_real(name, integers, body, operator)
    elif integers:
        raise Refusal(
            operator.at, f"the integer {name} cannot approach a point", "use a real variable"
        )
    else:
        domains.check_seems_real(context, name, body, operator.at)
    for condition in domains.restrictions(context, name):
        side = _side_within(context, condition, name, (point, side), operator)
    for low, high, _ in filter(None, map(evident.ordering, context.names.conditions)):
        # Under 0 < t < T, the point T can be reached from below only.
        variable = n.Variable(name)
        side = side or {(point, variable): 1, (variable, point): -1}.get((low, high), 0)
    context.end(name)
    return evident.product([n.Limit(name, point, body, side, integers), *after])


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
