"""What stands under and over a sum, a product, an integral or a maximum."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import conditions, domains, evident, sets
from ceofdm_sym.notation.meaning.context import Binding, Context
from ceofdm_sym.notation.meaning.sets import Interval
from ceofdm_sym.notation.typesetting.rows import Item, Row, has_sign, split, split_at
from ceofdm_sym.notation.typesetting.spelling import whole_name

_RISING, _FALLING = ("<", r"\le"), (">", r"\ge")
_HINT = r"write _{n=1}^{N}, _{1 \le n \le N} or _{n \in \mathbb{Z}}"


@dataclass
class Ranges:
    """`spans` run from the outermost variable in; None is a range left unsaid."""

    spans: dict[str, Interval | None] = field(default_factory=dict)
    filters: list[Row] = field(default_factory=list)
    of_magnitude: set[str] = field(default_factory=set)  # the span is that of |x|
    is_integer: dict[str, bool] = field(default_factory=dict)  # where ∈ ℤ or ∈ ℝ says so
    rivals: dict[str, str] = field(default_factory=dict)  # in a ≤ x, x could be the variable too
    counted: set[str] = field(default_factory=set)  # given as n = a with b above
    summed: bool = False  # under a sum or a product


class Piece(NamedTuple):
    """An oriented range, which counts only `when` a condition holds, if there is one."""

    lower: n.Expr
    upper: n.Expr
    when: n.Condition | None = None

    def integral(self, variable: str, body: n.Expr) -> n.Expr:
        whole = n.Integral(variable, self.lower, self.upper, body)
        return n.Cases(((whole, self.when), (evident.ZERO, None))) if self.when else whole


def of_integral(context: Context, sign: Item, variable: str) -> list[Piece]:
    """Limits are oriented. A set is not: where its ends cross, it is empty."""
    if sign.sub and sign.sup and not sign.primes:
        lower, upper = (_unnamed(row, [variable]) for row in (sign.sub, sign.sup))
        return [Piece(context.limit(lower, sign.at), context.limit(upper, sign.at))]
    span = sets.interval(context, sign.sub) if sign.sub and not sign.primes else None
    by_magnitude = False
    if span and not sets.domain_of(sign.sub or ()):
        check_domain(context, Ranges({variable: span}), variable, span[:2], False, sign.at)
    if span is None and any(map(conditions.is_relation, sign.sub or ())):
        found = read(context, sign)
        span = found.spans.get(variable) if len(found.spans) == 1 and not found.filters else None
        by_magnitude = bool(found.of_magnitude)
        if span:
            check_domain(context, found, variable, (span.lower, span.upper), False, sign.at)
    if not span or span.integers:
        raise Refusal(sign.at, "this integral needs its two limits", r"write \int_{a}^{b}")
    if span.lower == n.INFINITY or span.upper == n.MINUS_INFINITY:
        raise Refusal(sign.at, "this range starts or ends at the wrong infinity")
    ends = (span.lower, span.upper)
    context.repeated(n.Add(ends), sign.at, 4)
    return [
        Piece(
            lower,
            upper,
            None if domains.is_below(context, lower, upper) else n.Compare(lower, "<=", upper),
        )
        for lower, upper in (both_signs(context, *ends) if by_magnitude else [ends])
    ]


def both_signs(context: Context, least: n.Expr, most: n.Expr) -> list[tuple[n.Expr, n.Expr]]:
    """The ranges of x in which least ≤ |x| ≤ most. A negative inner radius leaves nothing out."""
    if domains.is_below(context, least, evident.ZERO):
        return [(n.Negate(most), most)]
    if not domains.is_below(context, evident.ZERO, least):
        least = n.Call("max", (least, evident.ZERO))
    return [(n.Negate(most), n.Negate(least)), (least, most)]


def check_domain(
    context: Context, found: Ranges, name: str, ends: tuple[n.Expr, n.Expr], integers: bool, at: int
) -> None:
    """Refuse a range that is written as a condition, if the declared domain would cut it.

    Both the condition alone and the two together are usual readings.
    """
    span, declared = found.spans[name], context.names.domain(name)
    if not span:
        return
    thinned = any(isinstance(c, n.IsInteger) for c in domains.restrictions(context, name))
    whole = span[:2] == Interval()[:2] or (found.summed and name in found.counted) or not thinned
    if (span.integers and whole) or found.is_integer.get(name) is False:
        _note_domain(context, name, ends, integers, signs=name not in found.counted)
        return
    if name in found.of_magnitude:
        ends = (n.Negate(ends[1]), ends[1])
        if (
            declared.kind == "complex"
            if declared
            else name in domains.COMPLEX_LETTERS and not integers
        ):
            hint = rf"write {name} = r e^{{j\theta}} with ranges for both, or use a real variable"
            raise Refusal(at, f"a range of the complex {name} is not supported", hint)
    restrictions = domains.restrictions(context, name)
    if found.summed:
        restrictions += [c for c in context.names.conditions if _closes(c, name, ends)]
    for condition in restrictions:
        if not domains.holds_between(context, condition, name, ends, integers):
            message = f"it is unclear whether {plain(condition)}, as given, holds in this range too"
            hint = "give the variable an undeclared letter, and its whole range"
            raise Refusal(at, message, hint + r"; or write limits, _{n=0}^{N}" * found.summed)


def _closes(condition: n.Condition, name: str, ends: tuple[n.Expr, n.Expr]) -> bool:
    """Whether the condition supplies the end that a range such as n ≤ 5 leaves unsaid."""
    sides = evident.ordering(condition) or ()
    pairs = zip(reversed(sides[:2]), ends, strict=False)
    return any(side == n.Variable(name) and evident.is_infinite(end) for side, end in pairs)


def _note_domain(
    context: Context, name: str, ends: tuple[n.Expr, n.Expr], integers: bool, *, signs: bool
) -> None:
    """Point out what is given for the symbol, but not kept to in a range that is stated whole."""
    for condition in domains.restrictions(context, name):
        if (signs or not evident.ordering(condition)) and not domains.holds_between(
            context, condition, name, ends, integers
        ):
            every = "every integer" if integers else "every value"
            context.caution(f"{name} takes {every} of its range, not just where {plain(condition)}")


def read(context: Context, operator: Item) -> Ranges:
    if not operator.sub or operator.primes:
        raise Refusal(operator.at, f"{operator.text} lacks its variable and range", _HINT)
    found = Ranges(summed=operator.is_sign(r"\sum", r"\prod"))
    clauses = _clauses(operator.sub)
    for clause in clauses:
        if not all(split(clause, conditions.is_relation)[0]):
            raise Refusal(operator.at, "this range is incomplete", _HINT)
        with context.binding(dict.fromkeys(found.spans, Binding(True))):
            if _add_span(context, found, clause, operator):
                continue
        if not found.spans:
            found.spans |= dict.fromkeys(_implied_names(context, clause, operator))
        found.filters.append(clause)
    if operator.sup and not any(has_sign(c, ("=",)) and c not in found.filters for c in clauses):
        raise Refusal(operator.at, "this range has an upper limit but no lower one", _HINT)
    return found


def _add_span(context: Context, found: Ranges, clause: Row, operator: Item) -> bool:
    """Take the clause as the range of new variables, unless it only restricts known ones."""
    sides, signs = split(clause, conditions.is_relation)
    names, texts = _new_names(context, sides[0], found), [sign.text for sign in signs]
    if names and texts == ["="] and operator.sup:
        lower = context.limit(sides[1], operator.at)
        upper = context.limit(_unnamed(operator.sup, names), operator.at)
        found.spans |= dict.fromkeys(names, Interval(lower, upper, integers=True))
        found.counted.update(names)
    elif names and texts in (["="], [r"\in"]):
        _members(context, found, names, signs[0], sides[1])
    elif names and not texts:
        found.spans |= dict.fromkeys(names)
    elif texts == [r"\in"] and whole_name(sides[0]) in found.spans:
        domain = sets.domain_of(sides[1])
        if domain != "integer" and (domain != "real" or operator.kind == "sign"):
            return False
        found.is_integer[whole_name(sides[0]) or ""] = domain == "integer"
    elif texts and (set(texts) <= set(_RISING) or set(texts) <= set(_FALLING)):
        return _between(context, found, sides, texts)
    else:
        return False
    return True


def _clauses(sub: Row) -> list[Row]:
    return [clause for line in split_at(sub, "\\\\") for clause in conditions.clauses(line)]


def _unnamed(limit: Row, names: list[str]) -> Row:
    """N, from N or from n = N."""
    sides = split_at(limit, "=")
    return sides[1] if len(sides) == 2 and [whole_name(sides[0])] == names else limit


def _new_names(context: Context, row: Row, found: Ranges) -> list[str]:
    """After the first range, the index of an outer sum can only be compared with."""
    names = [whole_name(part) or "" for part in split_at(row, ",")]
    outer = set(context.bound) - set(found.spans) if found.spans else set()
    fresh = all(name and found.spans.get(name) is None and name not in outer for name in names)
    return names if fresh and len(set(names)) == len(names) else []


def _members(context: Context, found: Ranges, names: list[str], sign: Item, row: Row) -> None:
    whole, *removed = split_at(row, r"\setminus")
    span = sets.interval(context, whole) if sign.text == r"\in" else sets.progression(context, row)
    if span is None:
        raise Refusal(sign.at, "this range cannot be read", _HINT)
    found.spans |= dict.fromkeys(names, span)
    found.is_integer |= dict.fromkeys(names, span.integers) if sets.domain_of(whole) else {}
    outside = Item("sign", r"\notin", sign.at)
    found.filters += [
        (Item("letter", name, sign.at), outside, *part) for name in names for part in removed
    ]


def _between(context: Context, found: Ranges, sides: list[Row], signs: list[str]) -> bool:
    """Read 1 ≤ m < n ≤ L, n ≥ 1 or |m| ≤ M, if that is what the clause is."""
    at, rising = sides[0][0].at, signs[0] in _RISING
    strict = [sign in ("<", ">") for sign in signs]
    if len(sides) == 2:
        if not _subject(context, sides[0], found):
            sides, rising = sides[::-1], not rising
        subject, other = _subject(context, sides[0], found), whole_name(sides[1])
        if found.spans and any(name not in found.spans for name in subject):
            return False
        # In m < n with n an index too, the other end is left unsaid.
        among_indices = other and (other in context.bound or not context.has_value(other))
        if among_indices and not _is_magnitude(sides[0]):
            return False
        found.rivals |= (
            dict.fromkeys(subject, other) if other and not _is_magnitude(sides[0]) else {}
        )
        far_end = (Item("sign", "-" if rising else "+", at), Item("sign", r"\infty", at))
        sides, strict = [far_end, *sides], [False, *strict]
    if not rising:
        sides, strict = sides[::-1], strict[::-1]
    subjects = [_subject(context, side, found) for side in sides[1:-1]]
    if not all(subjects):
        return False
    lower, upper = context.limit(sides[0], at), context.limit(sides[-1], at)
    for place, (side, names) in enumerate(zip(sides[1:-1], subjects, strict=True)):
        if len(subjects) > 1 and (len(names) > 1 or _is_magnitude(side)):
            raise Refusal(at, "this range cannot be read", _HINT)
        if _is_magnitude(side):
            found.of_magnitude.update(names)
        found.spans |= dict.fromkeys(names, Interval(lower, upper, strict[place], strict[-1]))
        lower = n.Variable(names[0])
    return True


def _is_magnitude(side: Row) -> bool:
    return len(side) == 1 and side[0].is_group(r"\lvert") and side[0].bare


def _subject(context: Context, side: Row, found: Ranges) -> list[str]:
    return _new_names(context, side[0].parts[0] if _is_magnitude(side) else side, found)


def _implied_names(context: Context, clause: Row, operator: Item) -> list[str]:
    """The indices of a sum over `m ≠ n` or `n odd`: the first name, and the second if it is new."""
    sides, _ = split(clause, lambda item: conditions.is_relation(item) or item.kind == "word")
    names = [name for side in sides for name in _new_names(context, side, Ranges())]
    new = [name for name in names if not context.has_value(name)]
    unbound = [name for name in names if name not in context.bound]
    simple = _new_names(context, sides[0], Ranges()) or all(i.kind == "number" for i in sides[0])
    if simple and (len(unbound) == 1 or (new and new in (names, names[:1]))):
        return new or unbound
    hint = r"name the indices and their range: \sum_{\substack{m, n = 1 \\ m \ne n}}^{L}"
    raise Refusal(operator.at, "it is unclear which names are summed over", hint)


def integer_ends(context: Context, span: Interval) -> tuple[n.Expr, n.Expr]:
    """The first and last integer of a span."""
    lower, upper = span.lower, span.upper
    if not (span.integers or evident.is_infinite(lower) or context.is_integer(lower)):
        lower = n.Call("floor" if span.lower_open else "ceil", (lower,))
    if not (span.integers or evident.is_infinite(upper) or context.is_integer(upper)):
        upper = n.Call("ceil" if span.upper_open else "floor", (upper,))
    return (
        evident.shifted(lower, 1) if span.lower_open else lower,
        evident.shifted(upper, -1) if span.upper_open else upper,
    )
