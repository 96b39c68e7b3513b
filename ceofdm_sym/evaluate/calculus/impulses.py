"""Dirac's delta under an integral."""

from __future__ import annotations

from collections.abc import Iterator

from ceofdm_sym.evaluate.calculus.existence import may_jump
from ceofdm_sym.evaluate.calculus.integrals import gap, integrate
from ceofdm_sym.evaluate.calculus.limits import limit
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, ZERO, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined, current
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Hole,
    Plus,
    Switch,
    Term,
    Times,
    Value,
    depends,
    free_in,
    linear_in,
    plus,
    subterms,
    times,
)


def integrate_with_impulses(variable: int, lower: Value, upper: Value, body: Value) -> Value:
    if not _has_impulse(body, variable):
        return integrate(variable, lower, upper, body)
    terms = list(_terms(body, variable))

    def between(a: Value, b: Value) -> Value:
        return plus(_sifted(variable, a, b, at, weight) for at, weight in terms if at is not None)

    sifted = f.switch(
        gap(lower, upper),
        lambda: -between(upper, lower),
        lambda: ZERO,
        lambda: between(lower, upper),
    )
    return sifted + integrate(variable, lower, upper, plus(x for at, x in terms if at is None))


def _has_impulse(value: Value, variable: int) -> bool:
    return any(type(x) is Apply and x.name == "impulse" for x in subterms(value, variable))


def _terms(value: Value, variable: int) -> Iterator[tuple[Term | None, Value]]:
    """The argument of each term's impulse, if it has one, and the term's other factors."""
    if not _has_impulse(value, variable):
        yield None, value
    elif type(value) is Plus:
        for part in value.parts:
            yield from _terms(part, variable)
    elif type(value) is Times:
        carriers = [part for part in value.parts if _has_impulse(part, variable)]
        if len(carriers) > 1:
            raise CannotEvaluate("two impulses are multiplied")
        others = [part for part in value.parts if part is not carriers[0]]
        yield from ((at, times((x, *others))) for at, x in _terms(carriers[0], variable))
    elif type(value) is Apply and value.name == "impulse":
        yield value.parts[0], ONE
    else:
        raise CannotEvaluate("an impulse is not a factor of a term of the integrand")


def _sifted(variable: int, lower: Value, upper: Value, argument: Term, weight: Value) -> Value:
    line = linear_in(argument, variable)
    if line is None:
        raise CannotEvaluate("the slope of an impulse's argument is not a number")
    root = -f.divide(*line)

    def at_limit() -> Value:
        raise Undefined("an impulse lies at a limit of its integral")

    def inside() -> Value:
        return f.divide(_continuous_at(variable, root, weight), scalars.absolute(line[1]))

    def above_lower() -> Value:
        return f.switch(gap(root, upper), lambda: ZERO, at_limit, inside)

    return f.switch(gap(lower, root), lambda: ZERO, at_limit, above_lower)


def _continuous_at(variable: int, root: Value, weight: Value) -> Value:
    """The weight at the root, where it must be continuous."""
    jumps = [term for term in subterms(weight, variable) if may_jump(term)]
    if not jumps:
        return f.bind(weight, variable, root)
    if isinstance(root, Term) or free_in(weight) - {variable}:
        if any(type(term) is not Switch for term in jumps):
            raise CannotEvaluate("an impulse may meet a jump")
        return f.bind(_off_edges(weight, variable), variable, root)
    value = f.bind(weight, variable, root)
    for side in (ONE, -ONE):
        step = value - limit(variable, root, side, weight)
        if not ball(step).contains(0):
            raise Undefined("an impulse meets a jump")
        current().assumed_defined |= not scalars.is_zero(step)
    return value


def _off_edges(weight: Value, variable: int) -> Value:
    """The weight, with a hole wherever one of its switches turns."""

    def replace(term: Term) -> Value | None:
        if type(term) is not Switch or not depends(term.parts[0], variable):
            return None
        test, below, _, above = (_off_edges(part, variable) for part in term.parts)
        return f.choose(test, below, Hole(CannotEvaluate("an impulse may meet a jump")), above)

    return f.rewrite(weight, variable, replace)
