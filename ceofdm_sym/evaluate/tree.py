"""The meaning of each node of a formula at a point."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache
from typing import Any

from flint import acb, fmpq

from ceofdm_sym.evaluate.calculus import existence
from ceofdm_sym.evaluate.calculus.everywhere import everywhere
from ceofdm_sym.evaluate.calculus.extrema import maximum
from ceofdm_sym.evaluate.calculus.impulses import integrate_with_impulses
from ceofdm_sym.evaluate.calculus.integrals import gap
from ceofdm_sym.evaluate.calculus.limits import derivative_at, limit
from ceofdm_sym.evaluate.calculus.sums import index_range, multiply_out, product_of, summate
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, PI, ZERO, J, ball
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined, reserve, spend
from ceofdm_sym.evaluate.point import ARGUMENT, MEMBER, Point
from ceofdm_sym.evaluate.sequences import Sequences, in_cycle
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.catalogue import call
from ceofdm_sym.evaluate.terms.term import (
    Term,
    Value,
    fresh,
    plus,
    symbol,
    times,
)
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import free_variables, walk

Bound = Mapping[str, Value]

_MAX_UNROLLED = 2000
_TRUTH = {
    "=": (ZERO, ONE, ZERO),
    "!=": (ONE, ZERO, ONE),
    "<": (ONE, ZERO, ZERO),
    "<=": (ONE, ONE, ZERO),
    ">": (ZERO, ZERO, ONE),
    ">=": (ZERO, ONE, ONE),
}


class Evaluator:
    """Values of formulas at one point, within one `work.doing`. A condition's value is 1 or 0.

    `symbols` remembers what the point gave, and may be filled beforehand.
    """

    def __init__(self, point: Point) -> None:
        self.point = point
        self.symbols: dict[str, Value] = {}
        self.sequences = Sequences(point, self.value)
        self._remembered: dict[Hashable, Value] = {}
        # Under a derivative in a member: its sequence, its indices, and the step added to it.
        self._steps: tuple[tuple[str, list[Value], Value], ...] = ()
        self._at_rest = self

    def value(self, node: n.Node, bound: Bound) -> Value:
        spend(3)
        return _RULES[type(node)](self, node, bound)

    def _number(self, node: n.Number, _: Bound) -> Value:
        return scalars.settle(fmpq(*node.value.as_integer_ratio()))

    def _constant(self, node: n.Constant, _: Bound) -> Value:
        if node.name == "inf":
            raise Undefined("infinity is not a number")
        return PI if node.name == "pi" else J if node.name == "j" else acb(1).exp()

    def _variable(self, node: n.Variable, bound: Bound) -> Value:
        if node.name in bound:
            return f.needed(bound[node.name])
        if node.name not in self.symbols:
            if node.name not in self.point.values:
                raise CannotEvaluate(f"{node.name} has no value")
            self.symbols[node.name] = self._at_rest.value(self.point.values[node.name], {})
        return self.symbols[node.name]

    def _indices(self, index: n.Expr, bound: Bound) -> list[Value]:
        parts = (index.first, index.second) if type(index) is n.Pair else (index,)
        return [self.value(part, bound) for part in parts]

    def _element(self, node: n.Element, bound: Bound) -> Value:
        indices = self._indices(node.index, bound)
        value = self.sequences.element(node.name, indices)
        for name, moved, step in self._steps:
            if name == node.name:
                is_it = (call("delta", pair) for pair in zip(indices, moved, strict=True))
                value += times((step, *is_it))
        return value

    def _sample(self, node: n.Sample, bound: Bound) -> Value:
        function = self.point.functions.get((node.name, node.index is not None))
        if function is None:
            raise CannotEvaluate(f"the function {node.name} has no formula")
        inner = {ARGUMENT.name: f.must_be_real(self.value(node.argument, bound))}
        if node.index is None:
            return self._at_rest.value(function.cycle[0], inner)
        indices = self._indices(node.index, bound)
        if len(indices) == 1:
            inner[MEMBER.name] = indices[0]
        return in_cycle(indices, function.cycle, lambda x: self._at_rest.value(x, inner))

    def _impulse(self, node: n.Impulse, bound: Bound) -> Value:
        return f.impulse(self.value(node.argument, bound))

    def _add(self, node: n.Add, bound: Bound) -> Value:
        return plus([self.value(term, bound) for term in node.terms])

    def _negate(self, node: n.Negate, bound: Bound) -> Value:
        return -self.value(node.operand, bound)

    def _multiply(self, node: n.Multiply, bound: Bound) -> Value:
        return product_of([self.value(factor, bound) for factor in node.factors])

    def _divide(self, node: n.Divide, bound: Bound) -> Value:
        quotient = f.divide(self.value(node.numerator, bound), self.value(node.denominator, bound))
        match node.numerator, node.denominator:
            case n.Call("log", (x,)), n.Call("log", (base,)) if type(quotient) is acb:
                return _exact_logarithm(self.value(x, bound), self.value(base, bound), quotient)
        return quotient

    def _power(self, node: n.Power, bound: Bound) -> Value:
        exponent = self.value(node.exponent, bound)
        if type(node.base) is n.Constant and node.base.name == "e":
            return f.exp(exponent)
        return f.power(self.value(node.base, bound), exponent)

    def _call(self, node: n.Call, bound: Bound) -> Value:
        return call(node.function, [self.value(x, bound) for x in node.arguments])

    def _use(self, node: n.Use, bound: Bound) -> Value:
        definition = node.definition
        if _hides_members(scalars.Identity(node)):
            raise CannotEvaluate("a member is passed to a definition that differentiates in one")
        arguments = [self._later(x, bound) for x in node.arguments]
        name = scalars.Identity(definition), *map(scalars.key, arguments)
        if name not in self._remembered:
            inner = dict(zip(definition.parameters, arguments, strict=True))
            self._remembered[name] = self.value(definition.body, inner)
        return self._remembered[name]

    def _later(self, node: n.Expr, bound: Bound) -> Value:
        return f.deferred(lambda: self.value(node, bound))

    def _cases(self, node: n.Cases, bound: Bound, first: int = 0) -> Value:
        if first == len(node.branches):
            raise Undefined("no case applies")
        value, condition = node.branches[first]
        if condition is None:
            return self.value(value, bound)

        def otherwise() -> Value:
            return self._cases(node, bound, first + 1)

        test = self.value(condition, bound) - HALF
        return f.switch(test, otherwise, otherwise, lambda: self.value(value, bound))

    def _binder(self, node: n.Expr, bound: Bound) -> Value:
        """Inside a loop, a part that does not change with the index is worked out once."""
        subject = scalars.Identity(node)
        used = [name for name in bound if (name, False, False) in names_in(subject)]
        if bound and len(used) == len(bound):
            return _BINDERS[type(node)](self, node, bound)
        name = subject, *((x, scalars.key(bound[x])) for x in used)
        if name not in self._remembered:
            self._remembered[name] = _BINDERS[type(node)](self, node, bound)
        return self._remembered[name]

    def _end(self, node: n.Expr, bound: Bound) -> Value:
        if type(node) is n.Constant and node.name == "inf":
            return math.inf
        if type(node) is n.Negate:
            return -self._end(node.operand, bound)
        return f.must_be_real(self.value(node, bound))

    def _body(self, node: Any, bound: Bound, *, integer: bool) -> tuple[int, Value]:
        x = fresh(integer=integer)
        return x, self._later(node.body, {**bound, node.variable: symbol(x)})

    def _series(self, node: n.Sum | n.Product, bound: Bound) -> Value:
        lower, upper = self._end(node.lower, bound), self._end(node.upper, bound)
        indices = index_range(lower, upper)
        adding = type(node) is n.Sum
        if indices is not None and indices.stop - indices.start <= _MAX_UNROLLED:
            parts = [self.value(node.body, {**bound, node.variable: fmpq(k)}) for k in indices]
            return plus(parts) if adding else product_of(parts)
        x, body = self._body(node, bound, integer=True)
        value = (summate if adding else multiply_out)(x, lower, upper, body)
        existence.require(existence.of_series, x, lower, upper, body)
        return value

    def _integral(self, node: n.Integral, bound: Bound) -> Value:
        lower, upper = self._end(node.lower, bound), self._end(node.upper, bound)
        if scalars.is_zero(gap(lower, upper)):
            return ZERO
        x, body = self._body(node, bound, integer=False)
        value = integrate_with_impulses(x, lower, upper, body)
        existence.require(existence.of_integral, x, lower, upper, body)
        return value

    def _extremum(self, node: n.Extremum, bound: Bound) -> Value:
        lower, upper = self._end(node.lower, bound), self._end(node.upper, bound)
        x, body = self._body(node, bound, integer=node.over_integers)
        side = ONE if node.kind == "max" else -ONE
        value = maximum(x, lower, upper, f.needed(body) * side) * side
        existence.require(existence.of_extremum, x, lower, upper, body)
        return value

    def _derivative(self, node: n.Derivative, bound: Bound) -> Value:
        x, body = self._body(node, bound, integer=False)
        point = f.must_be_real(self.value(node.point, bound))
        value = derivative_at(x, point, f.needed(body))
        existence.require(existence.of_derivative, x, point, body)
        return value

    def _member_derivative(self, node: n.MemberDerivative, bound: Bound) -> Value:
        indices = self._indices(node.member.index, bound)
        self.sequences.element(node.member.name, indices)
        x, moving = fresh(), copy.copy(self)
        moving._steps += ((node.member.name, indices, symbol(x)),)
        moving._remembered = {}
        body = moving.value(node.operand, bound)
        value = derivative_at(x, ZERO, body)
        existence.require(existence.of_derivative, x, ZERO, body)
        return value

    def _limit(self, node: n.Limit, bound: Bound) -> Value:
        x, body = self._body(node, bound, integer=node.over_integers)
        point = self._end(node.point, bound)
        value = limit(x, point, fmpq(node.side), body)
        existence.require(existence.of_limit, x, point, body)
        return value

    def _generalized_bessel(self, node: n.GeneralizedBessel, bound: Bound) -> Value:
        count = self.value(node.count, bound)
        if isinstance(count, Term):
            raise CannotEvaluate("the number of tones runs with a bound variable")
        tones = scalars.as_integer(count, "the number of tones")
        if tones < 1:
            raise Undefined("a generalized Bessel function has no tones")
        reserve(50 * tones)
        coefficients = []
        for tone in range(1, tones + 1):
            inner = {**bound, node.variable: fmpq(tone)}
            half = self.value(node.z, inner) * HALF
            gamma = self.value(node.gamma, inner) if tone > 1 else ONE
            coefficients += [half * gamma, -f.divide(half, gamma)]
        return f.generalized_bessel(self.value(node.order, bound), *coefficients)

    def _compare(self, node: n.Compare, bound: Bound) -> Value:
        left, right = self.value(node.left, bound), self.value(node.right, bound)
        if node.relation not in ("=", "!="):
            left, right = f.must_be_real(left), f.must_be_real(right)
        return f.choose(f.zero_test(left - right), *_TRUTH[node.relation])

    def _is_integer(self, node: n.IsInteger, bound: Bound) -> Value:
        x = self.value(node.operand, bound)
        return f.choose(f.zero_test(x - f.floor(f.real_part(x))), *_TRUTH["="])

    def _not(self, node: n.Not, bound: Bound) -> Value:
        return ONE - self.value(node.condition, bound)

    def _all(self, node: n.All, bound: Bound) -> Value:
        return times([self.value(condition, bound) for condition in node.conditions])

    def _any(self, node: n.AnyOf, bound: Bound) -> Value:
        return ONE - times([ONE - self.value(condition, bound) for condition in node.conditions])

    def _for_every(self, node: n.ForEvery, bound: Bound) -> Value:
        if not node.over_reals:
            raise CannotEvaluate(f"a condition for every {node.variable} stands inside a formula")
        return everywhere(*self._body(node, bound, integer=False))


@lru_cache(maxsize=1024)
def names_in(node: scalars.Identity) -> frozenset[tuple[str, bool, bool]]:
    """Each free name of a tree, whether it has an index, and whether it is a function's.

    By identity: hashing a tree is slow.
    """
    names = {(name, False, False) for name in free_variables(node.subject)}
    for part in walk(node.subject):
        if type(part) is n.Element or type(part) is n.Sample:
            names.add((part.name, part.index is not None, type(part) is n.Sample))
    return frozenset(names)


@lru_cache(maxsize=1024)
def _hides_members(use: scalars.Identity) -> bool:
    """Arguments are worked out before the body, whose derivative would miss their members."""
    passed = {x.name for a in use.subject.arguments for x in walk(a) if type(x) is n.Element}
    parts = walk(use.subject.definition.body) if passed else ()
    return any(type(x) is n.MemberDerivative and x.member.name in passed for x in parts)


def _exact_logarithm(x: Value, base: Value, quotient: acb) -> Value:
    if type(x) is type(base) is fmpq and x > 0 and base > 0 and abs(quotient) < 10_000:
        guess = round(float(quotient.real))
        if ball(quotient).contains(guess) and scalars.integer_power(base, guess) == x:
            return fmpq(guess)
    return quotient


Rule = Callable[[Evaluator, Any, Bound], Value]
_BINDERS: dict[type, Rule] = {
    n.Sum: Evaluator._series,
    n.Product: Evaluator._series,
    n.Integral: Evaluator._integral,
    n.Extremum: Evaluator._extremum,
    n.Derivative: Evaluator._derivative,
    n.MemberDerivative: Evaluator._member_derivative,
    n.Limit: Evaluator._limit,
    n.GeneralizedBessel: Evaluator._generalized_bessel,
}
_RULES: dict[type, Rule] = {
    **dict.fromkeys(_BINDERS, Evaluator._binder),
    n.Number: Evaluator._number,
    n.Constant: Evaluator._constant,
    n.Variable: Evaluator._variable,
    n.Element: Evaluator._element,
    n.Sample: Evaluator._sample,
    n.Impulse: Evaluator._impulse,
    n.Add: Evaluator._add,
    n.Negate: Evaluator._negate,
    n.Multiply: Evaluator._multiply,
    n.Divide: Evaluator._divide,
    n.Power: Evaluator._power,
    n.Call: Evaluator._call,
    n.Use: Evaluator._use,
    n.Cases: Evaluator._cases,
    n.Compare: Evaluator._compare,
    n.IsInteger: Evaluator._is_integer,
    n.Not: Evaluator._not,
    n.All: Evaluator._all,
    n.AnyOf: Evaluator._any,
    n.ForEvery: Evaluator._for_every,
}
