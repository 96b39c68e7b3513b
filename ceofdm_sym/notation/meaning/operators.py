"""Sums, products, extrema and limits. Each acts on the product that follows it."""

from __future__ import annotations

from contextlib import ExitStack

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import free_variables, walk
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import conditions, evident, extrema, limits, ranges, sets
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.meaning.operands import operand
from ceofdm_sym.notation.meaning.sets import Interval
from ceofdm_sym.notation.typesetting.rows import Cursor, Item, split_at
from ceofdm_sym.notation.typesetting.spelling import whole_name

_ALL_INTEGERS = (n.MINUS_INFINITY, n.INFINITY)
_RANGE_HINT = r"give the range: \sum_{n=1}^{N}, \sum_{n \in \mathbb{Z}}, or \substack with m \ne n"


def read(context: Context, operator: Item, cursor: Cursor) -> n.Expr:
    if operator.is_word("sup", "inf"):
        raise Refusal(
            operator.at, f"{operator.text} is not supported", r"use \max, \min or a bound"
        )
    if operator.is_word("lim"):
        return limits.read(context, operator, cursor)
    found = ranges.read(context, operator)
    if operator.kind == "sign":
        return _series(context, operator, found, cursor)
    return extrema.read(context, operator, found, cursor)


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
            if ends[name][0] == n.INFINITY or ends[name][1] == n.MINUS_INFINITY:
                raise Refusal(operator.at, "this range starts or ends at the wrong infinity")
            if not any(map(evident.is_infinite, ends[name])):
                context.ranges.add(ends[name])
            scopes.enter_context(context.binding({name: Binding(True, ends[name][0])}))
        filters += [conditions.condition(context, row, operator.at) for row in found.filters]
        body, after = operand(context, operator, cursor, list(ends), found.rivals)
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
