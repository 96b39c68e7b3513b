"""Maxima and minima over a range."""

from __future__ import annotations

from itertools import takewhile
from typing import Literal

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.letters import is_index_letter
from ceofdm_sym.formula.traversal import free_variables, substitute
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import domains, evident, ranges
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.meaning.operands import check_may_be_real, operand
from ceofdm_sym.notation.meaning.sets import Interval
from ceofdm_sym.notation.typesetting.rows import Cursor, Item


def read(context: Context, operator: Item, found: ranges.Ranges, cursor: Cursor) -> n.Expr:
    if found.filters:
        raise Refusal(operator.at, "this range is not an interval", r"write \max_{a \le x \le b}")
    kinds = {name: _is_integer(context, found, name, operator) for name in found.spans}
    with context.binding({name: Binding(bool(kind), real=True) for name, kind in kinds.items()}):
        body, after = operand(context, operator, cursor, list(found.spans), found.rivals)
    _check_never_empty(found, kinds, operator)
    kind: Literal["max", "min"] = "max" if operator.text == "max" else "min"
    for name, span in reversed(found.spans.items()):
        integers = evident.needs_integer(name, body) if kinds[name] is None else bool(kinds[name])
        doubtful = evident.looks_real(name, body) if integers else is_index_letter(name)
        if kinds[name] is None and doubtful:
            hint = f"declare `{name} : integer` or `{name} : real`"
            raise Refusal(operator.at, f"it is unclear whether {name} is an integer", hint)
        check_may_be_real(name, integers, body, operator)
        if name in found.of_magnitude and not integers:
            domains.check_seems_real(context, name, body, operator.at)
        with context.binding(
            {outer: Binding(bool(kinds[outer])) for outer in takewhile(name.__ne__, kinds)}
        ):
            ends = _closed(
                context, span or _whole_domain(context, name, operator), integers, operator
            )
            ranges.check_domain(context, found, name, ends, integers, operator.at)
            _note_bounds(context, name, ends, integers)
            pieces = ranges.both_signs(context, *ends) if name in found.of_magnitude else [ends]
        context.check_not_defined(name, body, n.Add(ends), operator.at)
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


def _note_bounds(context: Context, name: str, ends: tuple[n.Expr, n.Expr], integers: bool) -> None:
    """A condition such as x ≤ a is about the free x, and does not cut a range that is stated."""
    for condition in filter(evident.ordering, context.names.conditions):
        names = free_variables(condition)
        shared = name in names and len(names) > 1
        if shared and not domains.holds_between(context, condition, name, ends, integers):
            context.caution(f"{name} takes its whole range, not just where {plain(condition)}")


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


def _is_integer(context: Context, found: ranges.Ranges, name: str, operator: Item) -> bool | None:
    span, declared = found.spans[name], context.names.domain(name)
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
    declared = context.names.domain(name)
    if name in context.names.conditioned or (
        declared and (declared.kind == "complex" or declared.parity)
    ):
        raise Refusal(operator.at, f"the range of {name} is unclear", r"write \max_{a \le x \le b}")
    if declared and declared.sign:
        return Interval(evident.ZERO, lower_open=declared.sign == "positive")
    return Interval()
