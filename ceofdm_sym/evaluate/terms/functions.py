"""Functions of values, and the substitution of a value for a variable."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from flint import fmpq

from ceofdm_sym.evaluate.numbers import bessel, scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, ZERO, J, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Imprecise, Undefined, spend
from ceofdm_sym.evaluate.terms.term import (
    ENTIRE,
    Apply,
    Binder,
    Hole,
    Periodic,
    Plus,
    Poly,
    Pow,
    Switch,
    Term,
    Times,
    Value,
    depends,
    is_real,
    is_total,
    is_whole,
    plus,
    polynomial,
    small_power,
    times,
)

Lazy = Callable[[], Value]


def _plain(name: str, of_scalars: Callable[..., Value]) -> Callable[..., Value]:
    def function(*arguments: Value) -> Value:
        for argument in arguments:
            if isinstance(argument, Term):
                return Apply(name, arguments)
        spend(4)
        return of_scalars(*arguments)

    return function


log = _plain("log", scalars.log)
sin = _plain("sin", scalars.sin)
cos = _plain("cos", scalars.cos)
argument = _plain("arg", scalars.argument)
factorial = _plain("factorial", scalars.factorial)
binomial = _plain("binomial", scalars.binomial)
erfc = _plain("erfc", lambda x: ONE if scalars.is_zero(x) else scalars.settle(ball(x).erfc()))


def impulse(x: Value) -> Value:
    if not isinstance(x, Term):
        raise Undefined("the argument of an impulse does not change with the variable")
    if type(x) is Poly:
        x = polynomial({m: scalars.as_real(c) for m, c in x.coefficients.items()})
    return Apply("impulse", (must_be_real(x),))


def exp(x: Value) -> Value:
    if type(x) is Poly and all(v % 2 for v in x.free):
        # Whole turns drop out, as in (-1)^(2k).
        turns = (scalars.turns(c, -1) for m, c in x.coefficients.items() if m)
        if all(r is not None and scalars.is_integer(r / 2) for r in turns):
            x = x.constant
    spend(4)
    return Apply("exp", (x,)) if isinstance(x, Term) else scalars.exp(x)


def sinc(x: Value, order: int = 0) -> Value:
    spend(5)
    return Apply("sinc", (x,), order) if isinstance(x, Term) else scalars.sinc(x, order)


def integer_power(base: Value, exponent: int) -> Value:
    if not isinstance(base, Term):
        return scalars.integer_power(base, exponent)
    if exponent == 1:
        return base
    if exponent == 0:
        return ONE + times((ZERO, base))
    if type(base) is Poly and exponent > 0:
        return small_power(base, exponent)
    if type(base) is Times:
        return times(integer_power(part, exponent) for part in base.parts)
    if type(base) is Pow and (base.exponent > 0 or exponent > 0):
        return integer_power(base.parts[0], base.exponent * exponent)
    if type(base) is Apply:
        inner = base.parts[0]
        if base.name == "exp":
            return exp(inner * exponent)
        if base.name == "abs" and exponent % 2 == 0:
            return integer_power(absolute_square(inner), exponent // 2)
        if base.name == "pow" and type(base.parts[1]) is fmpq and base.parts[1] > 0:
            return power(inner, base.parts[1] * exponent)
    return Pow(base, exponent)


def divide(numerator: Value, denominator: Value) -> Value:
    return times((numerator, integer_power(denominator, -1)))


def power(base: Value, exponent: Value) -> Value:
    if scalars.is_integer(exponent):
        return integer_power(base, int(exponent.p))
    if isinstance(base, Term):
        return Apply("pow", (base, exponent))
    if not isinstance(exponent, Term):
        spend(8)
        return scalars.power(base, exponent)
    if scalars.is_zero(base):
        return switch(must_be_real(exponent), lambda: divide(ONE, ZERO), lambda: ONE, lambda: ZERO)
    return exp(exponent * scalars.log(base))


def conjugate(x: Value) -> Value:
    done: dict[int, Value] = {}

    def visit(term: Value) -> Value:
        if not isinstance(term, Term):
            return scalars.conjugate(term)
        if id(term) not in done:
            done[id(term)] = term if term.real else mirrored(term)
        return done[id(term)]

    def mirrored(term: Term) -> Value:
        if type(term) is Poly:
            return Poly({m: scalars.conjugate(c) for m, c in term.coefficients.items()})
        if type(term) is Apply and term.name == "conj":
            return term.parts[0]
        # Only functions that are real on the real line and have no cut commute with conjugation.
        if type(term) is Binder or (type(term) is Apply and term.name not in ENTIRE):
            return Apply("conj", (term,))
        return rebuild(term, visit)

    return visit(x)


def real_part(x: Value) -> Value:
    if not isinstance(x, Term):
        return scalars.real_part(x)
    if x.real:
        return x
    if type(x) is Poly:
        return polynomial({m: scalars.real_part(c) for m, c in x.coefficients.items()})
    if type(x) is Plus:
        return plus(map(real_part, x.parts))
    if type(x) is Times and all(part.real for part in x.parts[1:]):
        return times((scalars.real_part(x.parts[0]), *x.parts[1:]))
    return Apply("re", (x,))


def imaginary_part(x: Value) -> Value:
    return real_part(x * -J)


def must_be_real(x: Value) -> Value:
    if not isinstance(x, Term):
        return scalars.as_real(x)
    return x if x.real else Apply("must_be_real", (x,))


def absolute_square(x: Value) -> Value:
    if not isinstance(x, Term):
        return scalars.absolute_square(x)
    if x.real:
        return integer_power(x, 2)
    if type(x) is Poly:
        return real_part(x * conjugate(x))
    if type(x) is Times:
        return times(map(absolute_square, x.parts))
    if type(x) is Pow:
        return integer_power(absolute_square(x.parts[0]), x.exponent)
    if type(x) is Apply and x.name == "exp":
        return exp(real_part(x.parts[0]) * 2)
    if type(x) is Switch:
        return map_branches(x, absolute_square)
    return Apply("abs2", (x,))


def zero_test(x: Value) -> Value:
    """Something real with the same zeros, and the same sign if x is real."""
    return x if is_real(x) else absolute_square(x)


def absolute(x: Value) -> Value:
    if not isinstance(x, Term):
        return scalars.absolute(x)
    if type(x) is Apply and x.name == "exp":
        return exp(real_part(x.parts[0]))
    if type(x) is Times:
        return times(map(absolute, x.parts))
    return Apply("abs", (x,))


def floor(x: Value) -> Value:
    if type(x) is Poly and x.steps_by(1):
        return x - x.constant + scalars.floor(x.constant)
    return Apply("floor", (x,)) if isinstance(x, Term) else scalars.floor(x)


def bessel_j(order: Value, x: Value) -> Value:
    if not isinstance(order, Term) and not isinstance(x, Term):
        return bessel.bessel_j(order, x)
    term = Apply("besselj", (order, x))
    if is_whole(order):
        term.real, term.total = is_real(x), is_total(x)
    return term


def generalized_bessel(order: Value, *coefficients: Value) -> Value:
    """The coefficient of q^order in exp(Σ a_l q^l + b_l q^-l), from a_1, b_1, a_2, b_2, …"""
    if any(isinstance(c, Term) for c in coefficients):
        return Apply("gbf", (order, *coefficients))
    return from_table(order, bessel.table_of(coefficients))


def from_table(order: Value, table: bessel.Table) -> Value:
    if isinstance(order, Term):
        return Apply("table", (order,), table)
    spend(8)
    return table.at(scalars.as_integer(order, "the order of a generalized Bessel function"))


def member(index: Value, sequence: Periodic) -> Value:
    if type(index) is Poly and not sequence.reach and index.steps_by(sequence.period):
        index = index.constant
    if not isinstance(index, Term):
        return sequence.at(scalars.as_integer(index, "the index of a sequence"))
    term = Apply("member", (index,), sequence)
    term.real, term.total = sequence.real, is_whole(index)
    return term


def deferred(make: Lazy) -> Value:
    """The value, or a hole if making it raises: it may never be needed."""
    try:
        return make()
    except (Undefined, CannotEvaluate) as error:
        return Hole(error)


def needed(value: Value) -> Value:
    if type(value) is Hole:
        raise value.error
    return value


def switch(test: Value, below: Lazy, at: Lazy, above: Lazy) -> Value:
    """One of three values, by the sign of a real test."""
    if isinstance(test, Term):
        made = {branch: deferred(branch) for branch in dict.fromkeys((below, at, above))}
        return Switch((test, made[below], made[at], made[above]))
    side = scalars.sign(test)
    if side is not None:
        return needed((below, at, above)[side + 1]())
    spread = ball(test).real
    possible = [at, *([] if spread >= 0 else [below]), *([] if spread <= 0 else [above])]
    values = [deferred(branch) for branch in dict.fromkeys(possible)]
    if any(isinstance(value, Term) for value in values):
        raise Imprecise("a comparison cannot be decided")
    return reduce(scalars.hull, values)


def choose(test: Value, below: Value, at: Value, above: Value) -> Value:
    return switch(test, lambda: below, lambda: at, lambda: above)


def map_branches(term: Term, change: Callable[[Value], Value], test: Value = None) -> Value:
    """A switch with each of its values changed, and with another test if one is given."""
    below, at, above = term.parts[1:]
    return switch(
        term.parts[0] if test is None else test,
        lambda: change(needed(below)),
        lambda: change(needed(at)),
        lambda: change(needed(above)),
    )


def as_switch(term: Term) -> Term:
    """The absolute value of something real as a switch; any other term as it is."""
    if type(term) is Apply and term.name == "abs" and is_real(term.parts[0]):
        return Switch((term.parts[0], -term.parts[0], ZERO, term.parts[0]))
    return term


_BY_NAME: dict[str, Callable[..., Value]] = {
    "exp": exp,
    "log": log,
    "sin": sin,
    "cos": cos,
    "sinc": sinc,
    "erfc": erfc,
    "impulse": impulse,
    "pow": power,
    "arg": argument,
    "abs": absolute,
    "abs2": absolute_square,
    "re": real_part,
    "must_be_real": must_be_real,
    "conj": conjugate,
    "floor": floor,
    "factorial": factorial,
    "binomial": binomial,
    "besselj": bessel_j,
    "gbf": generalized_bessel,
    "table": from_table,
    "member": member,
}


def rebuild(term: Term, change: Callable[[Value], Value]) -> Value:
    """A term that is not a polynomial, with each part changed and what follows worked out."""
    if type(term) is Plus:
        return plus([change(part) for part in term.parts])
    if type(term) is Times:
        return times([change(part) for part in term.parts])
    if type(term) is Apply:
        extra = () if term.extra is None else (term.extra,)
        return _BY_NAME[term.name](*map(change, term.parts), *extra)
    if type(term) is Pow:
        return integer_power(change(term.parts[0]), term.exponent)
    if type(term) is Switch:
        return map_branches(term, change, change(term.parts[0]))
    if type(term) is Binder:
        lower, upper, body = term.parts
        return term.build(
            term.variable, change(lower), change(upper), deferred(lambda: change(body))
        )
    return term


def rewrite(value: Value, variable: int, replace: Callable[[Term], Value | None]) -> Value:
    """Put `replace(term)`, where it is not None, for the outermost terms in the variable."""
    done: dict[int, Value] = {}

    def visit(term: Value) -> Value:
        if not depends(term, variable):
            return term
        if id(term) not in done:
            spend(4)
            new = replace(term)
            if new is None:
                new = term if type(term) is Poly else rebuild(term, visit)
            done[id(term)] = new
        return done[id(term)]

    return visit(value)


def bind(value: Value, variable: int, to: Value) -> Value:
    """Put a real value for a variable."""

    def replace(term: Term) -> Value | None:
        if type(term) is not Poly:
            return None
        if isinstance(to, Term):
            row = term.in_powers_of(variable)
            return plus(times((c, integer_power(to, k) if k else ONE)) for k, c in enumerate(row))
        coefficients: dict[tuple[int, ...], Value] = {}
        for monomial, c in term.coefficients.items():
            others = tuple(v for v in monomial if v != variable)
            for _ in range(len(monomial) - len(others)):
                c = c * to
            coefficients[others] = coefficients[others] + c if others in coefficients else c
        spend(3 * len(term.parts))
        return polynomial(coefficients)

    return rewrite(value, variable, replace)


def take_branch(value: Value, variable: int, test: Term, side: int) -> Value:
    """The value where the test has this sign."""

    def replace(term: Term) -> Value | None:
        if type(term) in (Switch, Apply) and term.parts[0] is test:
            chosen = as_switch(term)
            if type(chosen) is Switch:
                return take_branch(needed(chosen.parts[2 + side]), variable, test, side)
        return None

    return rewrite(value, variable, replace)
