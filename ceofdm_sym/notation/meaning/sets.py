"""Sets as they are written after \\in: number systems, intervals and lists."""

from __future__ import annotations

from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import domains, evident
from ceofdm_sym.notation.meaning.context import Context
from ceofdm_sym.notation.typesetting.rows import Item, Row, has_sign, is_sum, split_at
from ceofdm_sym.notation.typesetting.spelling import label, stem

_SIGNS = {"": None, "+": "positive", ">0": "positive", r"\ge0": "nonnegative"}
_SYSTEMS = {r"\mathbb{Z}": "integer", r"\mathbb{R}": "real", r"\mathbb{C}": "complex"}


class Interval(NamedTuple):
    lower: n.Expr = n.MINUS_INFINITY
    upper: n.Expr = n.INFINITY
    lower_open: bool = False
    upper_open: bool = False
    integers: bool = False


def domain_of(row: Row) -> str | None:
    """A number system in the words of a declaration, such as `positive integer`."""
    name = stem(row[0]) if len(row) == 1 else None
    if name not in (*_SYSTEMS, r"\mathbb{N}"):
        return None
    item = row[0]
    mark = "".join(label(script) or "?" for script in (item.sub, item.sup) if script)
    if name == r"\mathbb{N}" and mark in ("0", "+", ">0", "*"):
        return "nonnegative integer" if mark == "0" else "positive integer"
    unclear = name == r"\mathbb{N}" or (item.sub and mark == "+") or mark not in _SIGNS
    if unclear or item.primes or (mark and name == r"\mathbb{C}"):
        hint = r"write \mathbb{Z}_{>0} or \mathbb{Z}_{\ge 0}, and likewise with \mathbb{R}"
        raise Refusal(item.at, "authors differ on what this set holds", hint)
    return f"{_SIGNS[mark] or ''} {_SYSTEMS[name]}".strip()


def interval(context: Context, row: Row) -> Interval | None:
    if (domain := domain_of(row)) and domain != "complex":
        lower: n.Expr = n.MINUS_INFINITY if " " not in domain else evident.ZERO
        return Interval(lower, lower_open="positive" in domain, integers="integer" in domain)
    if len(row) != 1 or not row[0].is_group("(", "[", r"\{") or not row[0].bare:
        return None
    group = row[0]
    if group.text == r"\{":
        return progression(context, group.parts[0])
    ends = split_at(group.parts[0], ",")
    if len(ends) != 2:
        return None
    lower, upper = (context.limit(end, group.at) for end in ends)
    return Interval(lower, upper, group.text == "(", group.closer == ")")


def progression(context: Context, row: Row) -> Interval | None:
    """1, 2, …, N: consecutive integers."""
    if not has_sign(row, (r"\dots",)):
        return None
    at = row[0].at
    halves = [[part for part in split_at(half, ",") if part] for half in split_at(row, r"\dots")]
    if len(halves) == 2 and halves[0] and len(halves[1]) <= 1:
        firsts = [context.expression(part, at) for part in halves[0]]
        steps = all(value == evident.shifted(firsts[0], k) for k, value in enumerate(firsts) if k)
        last = context.limit(halves[1][0], at) if halves[1] else n.INFINITY
        if not firsts[1:] and _falls(firsts[0], last):
            raise Refusal(at, "this list seems to count down", "write the smaller end first")
        if steps and context.is_integer(firsts[0]):
            return Interval(firsts[0], last, integers=True)
    raise Refusal(at, "only consecutive integers can be listed with dots", r"write 1, 2, \dots, N")


def _falls(first: n.Expr, last: n.Expr) -> bool:
    """Whether the list looks like N, …, 1 or -1, …, -N."""
    if evident.is_infinite(last):
        return last == n.MINUS_INFINITY
    rise = domains.linear(n.Add((last, n.Negate(first))))
    constant = rise.pop(evident.ONE, 0)
    return all(coefficient < 0 for coefficient in rise.values()) if rise else constant < 0


def multiple_of(context: Context, value: n.Expr, step: n.Expr) -> n.Condition:
    """Whether the value is an integer times the step. The only multiple of 0 is 0."""
    quotient = value if step == evident.ONE else n.Divide(value, step)
    if domains.is_nonzero(context, step):
        return n.IsInteger(quotient)
    context.repeated(n.Add((value, step)), 0)
    usual, both = n.Compare(step, "!=", evident.ZERO), n.Compare(value, "=", evident.ZERO)
    half = n.Divide(evident.ONE, evident.TWO)
    return n.IsInteger(n.Cases(((quotient, usual), (evident.ZERO, both), (half, None))))


def membership(context: Context, value: n.Expr, row: Row, sign: Item) -> n.Condition:
    whole, *removed = split_at(row, r"\setminus")
    if removed:
        parts = [membership(context, value, part, sign) for part in (whole, *removed)]
        return n.All((parts[0], *map(_negated, parts[1:])))
    if found := interval(context, row):
        return within(context, value, found)
    if domain_of(row) == "complex":
        return n.Compare(value, "=", value)
    if len(row) == 1 and row[0].is_group(r"\{") and row[0].bare:
        members = split_at(row[0].parts[0], ",")
        return evident.some(
            [n.Compare(value, "=", context.expression(m, sign.at)) for m in members]
        )
    if len(row) > 1 and domain_of(row[-1:]) == "integer" and not is_sum(row):
        return multiple_of(context, value, context.expression(row[:-1], sign.at))
    hint = r"write \mathbb{Z}, N\mathbb{Z}, an interval [a, b), or a list \{0, \dots, N\}"
    raise Refusal(sign.at, "this set cannot be read", hint)


def within(context: Context, value: n.Expr, span: Interval) -> n.Condition:
    parts: list[n.Condition] = []
    if span[:2] != Interval()[:2] and domains.may_be_complex(context, value):
        # An order is undefined off the real line, where the value is simply not in the set.
        on_line = n.Compare(n.Call("im", (value,)), "=", evident.ZERO)
        return n.All((on_line, within(context, n.Call("re", (value,)), span)))
    if span.lower != n.MINUS_INFINITY:
        parts.append(n.Compare(span.lower, "<" if span.lower_open else "<=", value))
    if span.upper != n.INFINITY:
        parts.append(n.Compare(value, "<" if span.upper_open else "<=", span.upper))
    if span.integers and not (parts and context.is_integer(value)):
        parts.insert(0, n.IsInteger(value))
    return evident.every(parts or [n.Compare(n.Call("im", (value,)), "=", evident.ZERO)])


def _negated(condition: n.Condition) -> n.Condition:
    if isinstance(condition, n.Compare) and condition.relation == "=":
        return n.Compare(condition.left, "!=", condition.right)
    return n.Not(condition)
