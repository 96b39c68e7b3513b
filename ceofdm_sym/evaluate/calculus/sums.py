"""Sums and products over the integers."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import partial

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.calculus.double_sums import double_sum
from ceofdm_sym.evaluate.calculus.estimates import estimate_sum
from ceofdm_sym.evaluate.calculus.integrals import gap, scaled, waiting
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, ZERO, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import (
    CannotEvaluate,
    NoBound,
    Undefined,
    current,
    estimating,
    reserve,
)
from ceofdm_sym.evaluate.numbers.scalars import as_integer, is_zero, size
from ceofdm_sym.evaluate.tails.to_infinity import Head, tends_to_zero, to_infinity
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.exponentials import as_waves, sum_waves
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Binder,
    Plus,
    Pow,
    Switch,
    Term,
    Times,
    Value,
    depends,
    factors_of,
    free_in,
    is_real,
    is_total,
    is_whole,
    linear_in,
    plus,
    separate,
    subterms,
    symbol,
    times,
    vanishes,
)

_MAX_PERIOD = 16
_PRODUCT_HEAD = 32


def index_range(lower: Value, upper: Value) -> range | None:
    """The indices, if the limits are finite numbers or leave nothing."""
    ends = [
        end if isinstance(end, Term | float) else as_integer(end, "a limit of a sum or product")
        for end in (lower, upper)
    ]
    if math.inf in ends[:1] or -math.inf in ends[1:]:
        return range(0)
    return range(ends[0], ends[1] + 1) if type(ends[0]) is type(ends[1]) is int else None


def _each(variable: int, indices: range, body: Value) -> list[Value]:
    reserve(10 * (indices.stop - indices.start))
    return [f.bind(f.needed(body), variable, fmpq(k)) for k in indices]


def _waits(variable: int, *parts: Value) -> bool:
    return any(free_in(part) - {variable} for part in parts)


def summate(variable: int, lower: Value, upper: Value, body: Value) -> Value:
    indices = index_range(lower, upper)
    if indices is not None and indices.stop - indices.start < 64:
        return plus(_each(variable, indices, body))
    if vanishes(body):
        current().assumed_defined |= not is_total(body)
        return ZERO
    if not all(type(end) is float or is_whole(end) for end in (lower, upper)):
        if _waits(variable, lower, upper):
            return Binder("sum", summate, variable, lower, upper, body)
        lower, upper = (e if type(e) is float else fmpq(as_integer(e, "")) for e in (lower, upper))
    total = _closed_sum(variable, lower, upper, f.needed(body))
    if total is None and indices is not None:
        total = plus(_each(variable, indices, body))
    elif total is None:
        return _open_sum(variable, lower, upper, *separate(body, variable))
    return f.real_part(total) if is_real(body) else total


def _open_sum(variable: int, lower: Value, upper: Value, outside: Value, body: Value) -> Value:
    if not _waits(variable, lower, upper, body):
        return scaled(outside, lambda: _series(variable, lower, upper, body))
    binder = partial(Binder, "sum", summate, variable, lower, upper)
    total = waiting(binder, outside, body)
    # An empty sum is 0, even where the factor is undefined.
    return total if is_total(outside) else f.choose(gap(lower, upper), ZERO, total, total)


def _closed_sum(variable: int, lower: Value, upper: Value, body: Value) -> Value | None:
    def within(a: Value, b: Value, value: f.Lazy) -> Value:
        return f.switch(gap(a, b), lambda: ZERO, value, value)

    for factor in factors_of(body) if is_total(body) else ():
        if type(factor) is Switch and is_zero(factor.parts[1]) and is_zero(factor.parts[3]):
            line = linear_in(factor.parts[0], variable)
            if line is not None and line[1] in (ONE, -ONE) and is_whole(factor.parts[0]):
                root = -line[0] * line[1]
                term = f.bind(body, variable, root)
                return within(lower, root, lambda: within(root, upper, lambda: term))  # noqa: B023
    if is_total(body) and (roots := _support(body, variable)) is not None:
        terms = ((root, partial(f.bind, body, variable, root)) for root in roots)
        return plus(within(lower, k, partial(within, k, upper, term)) for k, term in terms)
    waves = as_waves(body, variable)
    total = None if waves is None else sum_waves(waves, lower, upper)
    return None if total is None else within(lower, upper, lambda: total)


def _support(term: Value, variable: int) -> list[Value] | None:
    """Distinct indices outside which the term is 0, as it is with a sequence of few members."""
    if not depends(term, variable):
        return None
    if type(term) is Apply and term.name == "member":
        line = linear_in(term.parts[0], variable)
        if term.extra.support is None or line is None or line[1] not in (ONE, -ONE):
            return None
        return [(fmpq(k) - line[0]) * line[1] for k in term.extra.support]
    if type(term) is Times:
        found = (_support(part, variable) for part in term.parts)
        return min((roots for roots in found if roots is not None), key=len, default=None)
    if type(term) is Plus:
        parts = [_support(part, variable) for part in term.parts]
        union = [root for roots in parts for root in roots or ()]
        return sorted(set(union)) if None not in parts and not any(map(free_in, union)) else None
    keeps_zero = type(term) is Apply and term.name in ("conj", "re", "abs", "abs2")
    return _support(term.parts[0], variable) if keeps_zero or type(term) is Pow else None


def _series(variable: int, lower: Value, upper: Value, body: Value) -> Scalar:
    if any(type(term) is Binder and term.kind == "sum" for term in subterms(body, variable)):
        with suppress(CannotEvaluate):
            return double_sum(variable, lower, upper, body)
        if type(body) is Plus:
            with suppress(Undefined):
                return plus(summate(variable, lower, upper, part) for part in body.parts)
    halves = []
    if type(upper) is float:
        halves.append((0 if type(lower) is float else int(lower.p), body))
    if type(lower) is float:
        mirrored = f.bind(body, variable, -symbol(variable))
        halves.append((1 if type(upper) is float else -int(upper.p), mirrored))
    return plus(_from(variable, first, half) for first, half in halves)


def _from(variable: int, first: int, body: Value) -> Scalar:
    def segment(a: int, b: int, _: arb) -> tuple[Scalar, arb]:
        terms = _each(variable, range(a + 1, b + 1), body)
        return plus(terms), max(map(size, terms))

    period = _period(variable, body)
    if 1 < period <= _MAX_PERIOD:
        k = symbol(variable) * period + fmpq(first)
        grouped = plus(f.bind(body, variable, k + fmpq(r)) for r in range(period))
        is_simpler = _period(variable, grouped) == 1 and depends(grouped, variable)
        # Terms that tend to zero have a sum if the groups have one, and it is the same.
        if is_simpler and tends_to_zero(body, variable, first):
            return _from(variable, 0, grouped)
    head, total = Head(first - 1, segment), None
    with suppress(NoBound):
        total = to_infinity(head, body, variable)
        if ball(total).rad() <= head.scale * current().tolerance.sqrt():
            return total
    if estimating():
        return estimate_sum(lambda k: ball(f.bind(body, variable, fmpq(first + k))))
    if total is None:
        raise NoBound
    return total


def _period(variable: int, body: Value) -> int:
    """A step along which the floors and the repeating sequences become simple."""
    periods = [1]
    for term in subterms(body, variable):
        if type(term) is Apply and term.name == "member" and not term.extra.reach:
            periods.append(term.extra.period)
        elif type(term) is Apply and term.name == "floor":
            line = linear_in(term.parts[0], variable)
            if line is not None and type(line[1]) is fmpq:
                periods.append(int(line[1].q))
    return math.lcm(*periods)


def multiply_out(variable: int, lower: Value, upper: Value, body: Value) -> Value:
    indices = index_range(lower, upper)
    if indices is not None:
        return product_of(_each(variable, indices, body))
    if _waits(variable, lower, upper, body):
        return Binder("product", multiply_out, variable, lower, upper, body)
    body = f.needed(body)
    if type(lower) is float:
        mirrored = f.bind(body, variable, -symbol(variable))
        if type(upper) is not float:
            return multiply_out(variable, -upper, math.inf, mirrored)
        return multiply_out(variable, ONE, upper, mirrored) * multiply_out(
            variable, ZERO, upper, body
        )
    middle = fmpq(as_integer(lower, "a limit of a product") + _PRODUCT_HEAD)
    try:
        rest = summate(variable, middle + 1, upper, f.log(body))
    except Undefined:
        raise CannotEvaluate("an infinite product is zero or has no value") from None
    total = multiply_out(variable, lower, middle, body) * scalars.exp(rest)
    return acb(total.real) if is_real(body) and type(total) is acb else total


def product_of(factors: list[Value]) -> Value:
    """In runs, so that an exact product is rounded before it grows large."""
    while len(factors) > 16:
        factors = [times(factors[k : k + 16]) for k in range(0, len(factors), 16)]
    return times(factors)
