"""What stands under and over a sum, a product, an integral or a maximum."""

from __future__ import annotations

from dataclasses import dataclass, field

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.notation import conditions, facts, sets
from ceofdm_sym.notation.context import Binding, Context
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.items import Item, Row, split, split_at
from ceofdm_sym.notation.names import whole_name
from ceofdm_sym.notation.sets import Interval

_RISING, _FALLING = ("<", r"\le"), (">", r"\ge")
_HINT = r"write _{n=1}^{N}, _{1 \le n \le N} or _{n \in \mathbb{Z}}"


@dataclass
class Ranges:
    """`spans` run from the outermost variable in; None is a range left unsaid."""

    spans: dict[str, Interval | None] = field(default_factory=dict)
    filters: list[Row] = field(default_factory=list)
    of_magnitude: set[str] = field(default_factory=set)  # the span is that of |x|


def of_integral(context: Context, sign: Item) -> tuple[n.Expr, n.Expr]:
    if sign.sub and sign.sup and not sign.primes:
        lower, upper = (split_at(row, "=") for row in (sign.sub, sign.sup))
        if len(lower) == len(upper) == 1:
            return context.limit(lower[0], sign.at), context.limit(upper[0], sign.at)
    elif sign.sub and not sign.primes:
        span = sets.interval(context, sign.sub)
        if span and not span.integers:
            return span.lower, span.upper
    raise Refusal(sign.at, "this integral needs its two limits", r"write \int_{a}^{b}")


def read(context: Context, operator: Item) -> Ranges:
    if not operator.sub or operator.primes:
        raise Refusal(operator.at, f"{operator.text} lacks its variable and range", _HINT)
    found, upper_used = Ranges(), False
    for clause in _clauses(operator.sub):
        if not clause:
            raise Refusal(operator.at, "a condition here is empty", _HINT)
        with context.binding(dict.fromkeys(found.spans, Binding(True))):
            sides, signs = split(clause, conditions.is_relation)
            names = _new_names(sides[0], found)
            texts = [sign.text for sign in signs]
            if names and texts == ["="] and operator.sup:
                lower = context.limit(sides[1], operator.at)
                upper, upper_used = context.limit(_upper(operator.sup, names), operator.at), True
                found.spans |= dict.fromkeys(names, Interval(lower, upper, integers=True))
            elif names and texts in (["="], [r"\in"]):
                _members(context, found, names, signs[0], sides[1])
            elif names and not texts:
                found.spans |= dict.fromkeys(names)
            elif not _between(context, found, sides, texts):
                if not found.spans:
                    found.spans |= dict.fromkeys(_implied_names(context, clause, operator))
                found.filters.append(clause)
    if operator.sup and not upper_used:
        raise Refusal(operator.at, "this range has an upper limit but no lower one", _HINT)
    return found


def _clauses(sub: Row) -> list[Row]:
    return [clause for line in split_at(sub, "\\\\") for clause in conditions.clauses(line)]


def _upper(sup: Row, names: list[str]) -> Row:
    sides = split_at(sup, "=")
    return sides[1] if len(sides) == 2 and [whole_name(sides[0])] == names else sup


def _new_names(row: Row, found: Ranges) -> list[str]:
    names = [whole_name(part) or "" for part in split_at(row, ",")]
    fresh = all(name and found.spans.get(name) is None for name in names)
    return names if fresh and len(set(names)) == len(names) else []


def _members(context: Context, found: Ranges, names: list[str], sign: Item, row: Row) -> None:
    whole, *removed = split_at(row, r"\setminus")
    span = sets.interval(context, whole) if sign.text == r"\in" else sets.progression(context, row)
    if span is None:
        raise Refusal(sign.at, "this range cannot be read", _HINT)
    found.spans |= dict.fromkeys(names, span)
    outside = Item("sign", r"\notin", sign.at)
    found.filters += [
        (Item("letter", name, sign.at), outside, *part) for name in names for part in removed
    ]


def _between(context: Context, found: Ranges, sides: list[Row], signs: list[str]) -> bool:
    """Read 1 ≤ m < n ≤ L, n ≥ 1 or |m| ≤ M, if that is what the clause is."""
    if not signs or not (set(signs) <= set(_RISING) or set(signs) <= set(_FALLING)):
        return False
    at = next((side[0].at for side in sides if side), 0)
    if len(sides) == 2:
        unbounded = [
            (Item("sign", "-", at), Item("sign", r"\infty", at)),
            (Item("sign", r"\infty", at),),
        ]
        if not _subject(sides[0], found):
            sides, signs = (
                sides[::-1],
                [
                    _FALLING[_RISING.index(s)] if s in _RISING else _RISING[_FALLING.index(s)]
                    for s in signs
                ],
            )
        other = whole_name(sides[1])
        # In m < n with n an index too, the other end is left unsaid.
        if (
            other
            and (not context.has_value(other) or other in context.bound)
            and not sides[0][0].is_group(r"\lvert")
            if sides[0]
            else True
        ):
            return False
        rising = signs[0] in _RISING
        sides, signs = (
            [unbounded[0 if rising else 1], *sides],
            [r"\le" if rising else r"\ge", *signs],
        )
    if signs[0] in _FALLING:
        sides, signs = sides[::-1], signs[::-1]
    subjects = [_subject(side, found) for side in sides[1:-1]]
    if not all(subjects):
        return False
    lower, upper = context.limit(sides[0], at), context.limit(sides[-1], at)
    strict = [sign in ("<", ">") for sign in signs]
    for place, (side, names) in enumerate(zip(sides[1:-1], subjects, strict=True)):
        if len(subjects) > 1 and (len(names) > 1 or side[0].is_group(r"\lvert")):
            raise Refusal(at, "this range cannot be read", _HINT)
        if side[0].is_group(r"\lvert"):
            found.of_magnitude.update(names)
        found.spans |= dict.fromkeys(names, Interval(lower, upper, strict[place], strict[-1]))
        lower = n.Variable(names[0])
    return True


def _subject(side: Row, found: Ranges) -> list[str]:
    if len(side) == 1 and side[0].is_group(r"\lvert") and side[0].bare:
        side = side[0].parts[0]
    return _new_names(side, found)


def _implied_names(context: Context, clause: Row, operator: Item) -> list[str]:
    """The indices of a sum over `m ≠ n` or `n odd`: the first name, and the second if it is new."""
    sides, _ = split(clause, lambda item: conditions.is_relation(item) or item.kind == "word")
    names = [name for side in sides for name in _new_names(side, Ranges())]
    new = [name for name in names if not context.has_value(name)]
    unbound = [name for name in names if name not in context.bound]
    if len(unbound) == 1 or (new and len(new) == len(names)):
        return unbound
    if new == names[:1] and new:
        return new
    hint = r"name the indices and their range: \sum_{\substack{m, n = 1 \\ m \ne n}}^{L}"
    raise Refusal(operator.at, "it is unclear which names are summed over", hint)


def integer_ends(context: Context, span: Interval) -> tuple[n.Expr, n.Expr]:
    """The first and last integer of a span."""
    lower, upper = span.lower, span.upper
    if not (span.integers or facts.is_infinite(lower) or context.is_integer(lower)):
        lower = n.Call("floor" if span.lower_open else "ceil", (lower,))
    if not (span.integers or facts.is_infinite(upper) or context.is_integer(upper)):
        upper = n.Call("ceil" if span.upper_open else "floor", (upper,))
    return (
        facts.shifted(lower, 1) if span.lower_open else lower,
        facts.shifted(upper, -1) if span.upper_open else upper,
    )
