"""Proof that a sum, integral, limit, derivative or extremum has a value, once one has been found.

The routes that enclose a value also prove convergence, or else set `Work.assumed_defined`. They do
not look at every point of the body, nor ask whether an extremum is attained. That is done here.
False means only that nothing was shown.

A binder that waits for an outer variable must have a body that is defined everywhere. What is left
of it is then a part of the outer body, and is judged with that.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined, current
from ceofdm_sym.evaluate.tails.envelope import Envelopes
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.compiled import Program
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Binder,
    Pow,
    Switch,
    Term,
    Times,
    Value,
    depends,
    free_in,
    is_real,
    is_total,
    is_whole,
    subterms,
    symbol,
)

# A term, and a test that its values must pass. A positive factor changes no test.
Guard = tuple[Value, Callable[[acb], bool]]

_BISECTIONS = 8
_MAX_HEAD = 2000
_REAL_ANALYTIC = ("exp", "sin", "cos", "sinc", "erfc", "conj", "re", "abs2")


def require(shown: Callable[..., bool], *arguments: Any) -> None:
    """Where the work asks for a proof that values exist, note it if this one is not had."""
    work = current()
    if work.proves_defined and not work.assumed_defined:
        with suppress(Undefined, CannotEvaluate):
            if shown(*arguments):
                return
        work.assumed_defined = True


def of_series(x: int, lower: Value, upper: Value, body: Value) -> bool:
    """Each term of a sum or product, or of an extremum over the integers, is defined."""
    ends = [end for end in (lower, upper) if type(end) is not float]
    if _waits(x, body, *ends):
        return is_total(body) and all(map(is_whole, ends))
    if is_total(body) or (len(ends) == 2 and depends(body, x)):
        # A finite range has been gone through term by term.
        return True
    first, last = _before_tails(x, lower, upper, list(_guards(body, x)))
    indices = range(int(first.lower().ceil().fmpq()), int(last.upper().floor().fmpq()) + 1)
    return indices.stop - indices.start <= _MAX_HEAD and not any(
        isinstance(f.bind(body, x, fmpq(k)), Term) for k in indices
    )


def of_integral(x: int, lower: Value, upper: Value, body: Value) -> bool:
    """The integrand is defined at all but finitely many points."""
    if _waits(x, body, lower, upper):
        return all(map(is_total, (lower, upper, body)))
    guards = list(_guards(body, x))
    span = arb.union(*_before_tails(x, lower, upper, guards))
    return all(_fails_rarely(guard, x, span) for guard in guards)


def of_extremum(x: int, lower: Value, upper: Value, body: Value) -> bool:
    """The body is real and continuous. Its tails are known not to hold the extremum."""
    body = f.must_be_real(body)
    if _waits(x, body, lower, upper):
        return False
    if x % 2:
        return of_series(x, lower, upper, body)
    guards = list(_guards(body, x))
    span = arb.union(*_before_tails(x, lower, upper, guards))
    return not any(map(may_jump, subterms(body, x))) and all(passes(g, x, span) for g in guards)


def of_derivative(x: int, point: Value, body: Value) -> bool:
    """The body is defined around the point."""
    if _waits(x, body, point):
        return is_total(point) and is_total(body)
    return all(passes(guard, x, _around(point)) for guard in _guards(body, x))


def of_limit(x: int, point: Value, body: Value) -> bool:
    """The body is defined near the point, though perhaps not at it."""
    if _waits(x, body, point):
        return is_total(point) and is_total(body)
    if type(point) is float:
        return is_defined_beyond(f.bind(body, x, symbol(x) * _side(point)), x, 2**40)
    return all(_fails_rarely(guard, x, _around(point)) for guard in _guards(body, x))


def is_defined_beyond(body: Value, x: int, start: int) -> bool:
    with suppress(CannotEvaluate):
        return _pass_beyond(list(_guards(body, x)), x, start)
    return False


def may_jump(term: Term) -> bool:
    """Whether the term may be discontinuous where its parts are continuous."""
    if type(term) is not Apply:
        return type(term) is Switch
    if term.name == "besselj":
        return not (is_whole(term.parts[0]) or is_real(term.parts[1]))
    if term.name in ("log", "pow"):
        return not is_real(term.parts[0])
    return term.name in ("floor", "arg")


def _waits(x: int, *parts: Value) -> bool:
    return any(free_in(part) - {x} for part in parts)


def _side(end: float) -> fmpq:
    return ONE if end > 0 else -ONE


def _around(point: Value) -> arb:
    return ball(point).real + arb(0, current().tolerance)


def _nonzero(x: acb) -> bool:
    return not x.contains(0)


def _positive(x: acb) -> bool:
    return bool(x.real > 0)


def _is_positive_number(x: Value) -> bool:
    return not isinstance(x, Term) and is_real(x) and scalars.sign(x) == 1


def _guards(body: Value, x: int) -> Iterator[Guard]:
    """The body is defined wherever all of these pass. Branches that are not taken count too."""
    partial = [term for term in subterms(body, x) if not term.total]
    for part in (body, *(part for term in partial for part in term.parts)):
        if not is_total(part) and (type(part) is Binder or not depends(part, x)):
            raise CannotEvaluate("a part may be undefined")
    for term in partial:
        if type(term) is Pow and term.exponent < 0:
            yield term.parts[0], _nonzero
        elif type(term) is Apply:
            yield from _guards_of_function(term)


def _guards_of_function(term: Apply) -> Iterator[Guard]:
    first, last = term.parts[0], term.parts[-1]
    match term.name:
        case "log" | "arg":
            yield first, _nonzero
        case "pow":
            if not _is_positive_number(last):
                yield first, _nonzero
        case "besselj":
            if not (is_whole(first) or _is_positive_number(first)):
                yield last, _nonzero
        case "must_be_real":
            yield first, scalars.is_real
        case "factorial" | "binomial" if all(map(is_whole, term.parts)):
            yield first + ONE, _positive
        case "table" | "gbf" | "member" if is_whole(first):
            pass
        case name if name not in (*_REAL_ANALYTIC, "abs", "floor"):
            raise CannotEvaluate("an index may not be an integer")


def _before_tails(x: int, lower: Value, upper: Value, guards: list[Guard]) -> tuple[arb, arb]:
    """The ends, with each infinite one moved in to a point beyond which the guards pass."""
    finite = [scalars.size(end) for end in (lower, upper) if type(end) is not float]

    def moved(end: Value) -> arb:
        if type(end) is not float:
            return ball(end).real
        turned = [(f.bind(term, x, symbol(x) * _side(end)), test) for term, test in guards]
        reach = 4 + math.ceil(float(max(finite, default=0)))
        for start in (reach, 16 * reach, 256 * reach):
            with suppress(CannotEvaluate):
                if _pass_beyond(turned, x, start):
                    return arb(_side(end) * start)
        raise CannotEvaluate("a tail may be undefined")

    return moved(lower), moved(upper)


def _pass_beyond(guards: list[Guard], x: int, start: int) -> bool:
    envelopes = Envelopes(x, start)
    return all(test(envelopes.of(term).factor) for term, test in _by_factors(guards))


def _by_factors(guards: list[Guard]) -> Iterator[Guard]:
    """The same guards, with each that keeps a product from zero put on the factors instead."""
    for term, test in guards:
        name = term.name if type(term) is Apply else None
        if test is not _nonzero:
            yield term, test
        elif type(term) in (Times, Pow):
            yield from _by_factors([(part, test) for part in term.parts])
        elif name in ("abs", "abs2", "conj", "pow"):
            yield from _by_factors([(term.parts[0], test)])
        elif name not in ("exp", "factorial"):
            yield term, test


def passes(guard: Guard, x: int, span: arb) -> bool:
    program = Program(guard[0], (x,), analytic=False)

    def on(part: arb, depth: int) -> bool:
        values = program(acb(part))
        if values.is_finite() and guard[1](values):
            return True
        halves = (part.mid().union(end) for end in (part.lower(), part.upper()))
        return depth < _BISECTIONS and all(on(half, depth + 1) for half in halves)

    return on(span, 0)


def _fails_rarely(guard: Guard, x: int, span: arb) -> bool:
    """At finitely many points of the span at most."""
    return all(
        (test is _nonzero and _has_isolated_zeros(term, x)) or passes((term, test), x, span)
        for term, test in _by_factors([guard])
    )


def _has_isolated_zeros(term: Value, x: int) -> bool:
    """As a function has that is analytic on the real line, and is not zero at one point."""
    for part in subterms(term, x):
        if not part.total or type(part) in (Switch, Binder):
            return False
        if type(part) is Apply and part.name not in (*_REAL_ANALYTIC, "besselj"):
            return False
    return _nonzero(ball(f.bind(term, x, fmpq(43, 97))))
