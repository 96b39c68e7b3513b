"""From the tree of a formula to its normal form.

The result equals the formula at every point that the hypotheses allow, and getting it shows that
the formula is defined there: each division, root and limit is checked on the way, before any
algebra can cancel it.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from sympy import I, Integer, Rational, pi

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.formula.traversal import free_variables, sequence_names, walk
from ceofdm_sym.prove.forms.algebra import ONE, ZERO, exp, multiply, power, subtract, total
from ceofdm_sym.prove.forms.atoms import Form, Member, depends
from ceofdm_sym.prove.forms.names import fresh, symbol
from ceofdm_sym.prove.forms.samples import APERIODIC, Sampled, function_label
from ceofdm_sym.prove.forms.statements import (
    Described,
    Side,
    Substituted,
)
from ceofdm_sym.prove.forms.structure import squared_size
from ceofdm_sym.prove.reasoning.context import Context, gaps_to_limits
from ceofdm_sym.prove.reasoning.decisions import (
    is_whole,
    is_zero,
    nonnegative,
    require_integer,
)
from ceofdm_sym.prove.reasoning.reuse import at_any_arguments, once
from ceofdm_sym.prove.reasoning.signs import known_nonnegative, require_real
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.bessel import generalized_bessel
from ceofdm_sym.prove.rules.derivatives import derivative
from ceofdm_sym.prove.rules.elementary import inverse, raised
from ceofdm_sym.prove.rules.functions import FUNCTIONS
from ceofdm_sym.prove.rules.impulses import sifted
from ceofdm_sym.prove.rules.integrals import integral
from ceofdm_sym.prove.rules.limits import limit_at_infinity, limit_at_point
from ceofdm_sym.prove.rules.member_derivatives import member_derivative
from ceofdm_sym.prove.rules.products import product
from ceofdm_sym.prove.rules.rebuild import Body, member, sample
from ceofdm_sym.prove.rules.series import series
from ceofdm_sym.prove.rules.sums import summation

_CONSTANTS = {"pi": pi, "j": I, "e": exp(ONE)}
_MOVES_OUTSIDE = "a derivative in a member reaches a value that was fixed outside it"


def unknowns(scope: Scope, name: str, *, sequence: bool = False) -> tuple[Form, ...]:
    """The symbol of a declared name, or those of its real and imaginary parts."""
    declaration = scope.find(name, sequence=sequence)
    if declaration is None:
        raise GiveUp(f"{name} is not declared")
    name = f"{name}[]" if sequence else name
    if declaration.kind == "complex":
        return symbol(f"{name}:re"), symbol(f"{name}:im")
    return (symbol(name, integer=declaration.kind == "integer"),)


def function_at(scope: Scope, name: str, *, family: bool = False) -> Sampled:
    """The value of a declared function at 0, as a model for its others."""
    declaration = scope.find(name, sequence=family, function=True)
    if declaration is None or declaration.function is None:
        raise GiveUp(f"{name} is not declared")
    label = function_label(name, declaration.function, family=family)
    return Sampled(label, Integer(declaration.kind == "complex"), ZERO, APERIODIC, ZERO)


class _Same:
    """A tree as a key, by its identity, since its hash would walk it."""

    def __init__(self, tree: Any) -> None:
        self.tree = tree

    def __hash__(self) -> int:
        return id(self.tree)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.tree is self.tree


@lru_cache(256)
def _own_symbols(definition: _Same, scope: _Same) -> frozenset[Form] | None:
    """The declared symbols of a definition, if it is a sum that is worth reusing."""
    body, parameters = definition.tree.body, definition.tree.parameters
    kinds = {type(part) for part in walk(body)}
    if n.Sum not in kinds or kinds & {n.Integral, n.Sample, n.MemberDerivative}:
        return None
    plain = [unknowns(scope.tree, name) for name in free_variables(body) - {*parameters}]
    labels = [unknowns(scope.tree, name, sequence=True) for name in sequence_names(body)]
    return frozenset().union(*plain, *labels)


@lru_cache(256)
def _varied_in(definition: _Same) -> frozenset[str]:
    parts = walk(definition.tree.body)
    return frozenset(x.member.name for x in parts if isinstance(x, n.MemberDerivative))


def _infinity(node: n.Expr) -> int:
    if isinstance(node, n.Negate):
        return -_infinity(node.operand)
    return int(node == n.INFINITY)


@dataclass(frozen=True)
class Interpreter:
    scope: Scope
    values: Mapping[str, Form] = field(default_factory=dict)

    def form(self, context: Context, node: n.Expr) -> Form:
        return context.reduce(self._form(context, node))

    def body(self, variable: str, node: n.Expr) -> Body:
        def reduce(context: Context, value: Form) -> Form:
            return self.at(variable, value).form(context, node)

        outer = {name: value for name, value in self.values.items() if name != variable}
        return Described(reduce, variable, Substituted(node, outer))

    def written(self, node: n.Expr) -> Side:
        """The node as a side of a step."""
        return Substituted(node, self.values)

    def at(self, variable: str, value: Form) -> Interpreter:
        return Interpreter(self.scope, {**self.values, variable: value})

    def inside(self, context: Context, use: n.Use) -> Interpreter:
        if _varied_in(_Same(use.definition)):
            # An argument is reduced first, and a derivative in a member would not see it move.
            named = frozenset().union(*map(sequence_names, use.arguments))
            if named & _varied_in(_Same(use.definition)):
                raise GiveUp(_MOVES_OUTSIDE)
        arguments = (self.form(context, argument) for argument in use.arguments)
        return replace(self, values=dict(zip(use.definition.parameters, arguments, strict=True)))

    def _form(self, context: Context, node: n.Expr) -> Form:
        def value(part: n.Expr) -> Form:
            return self.form(context, part)

        match node:
            case n.Number(number):
                return Rational(number.numerator, number.denominator)
            case n.Constant(name) if name != "inf":
                return _CONSTANTS[name]
            case n.Variable(name):
                return (
                    self.values[name]
                    if name in self.values
                    else _joined(unknowns(self.scope, name))
                )
            case n.Element(name, index):
                labels, at = (
                    unknowns(self.scope, name, sequence=True),
                    self._indices(context, index),
                )
                parts = tuple(member(context, label, *at) for label in labels)
                return context.lawful(_joined(parts), as_written=True)
            case n.Sample(name, argument, index):
                model = function_at(self.scope, name, family=index is not None)
                found = sample(context, model, value(argument), *self._indices(context, index))
                return context.lawful(found, as_written=True)
            case n.MemberDerivative():
                return self._member_derivative(context, node)
            case n.Add(parts):
                return total(map(value, parts))
            case n.Negate(operand):
                return subtract(ZERO, value(operand))
            case n.Multiply(parts):
                return multiply(*map(value, parts))
            case n.Divide(numerator, denominator):
                return multiply(value(numerator), self._inverse(context, denominator))
            case n.Power(n.Constant("e"), exponent):
                return exp(value(exponent))
            case n.Power(n.Call("abs", (inner,)), n.Number(k)) if k >= 0 and k % 2 == 0:
                return power(squared_size(value(inner)), int(k) // 2)
            case n.Power(base, exponent):
                return raised(context, value(base), value(exponent))
            case n.Call(function, arguments):
                return FUNCTIONS[function](context, *map(value, arguments))
            case n.Use():
                return self._use(context, node)
            case n.Cases(branches):
                for result, condition in branches:
                    if condition is None or self.holds(context, condition):
                        return value(result)
                raise GiveUp("no case applies")
            case n.Sum(variable, _, _, body):
                term = self.body(variable, body)
                return once(context, self.key(node), lambda c: self.summed(c, node, term))
            case n.Integral(variable, _, _, body):
                if any(_impulse_in(term) for term in _terms(body)):
                    return total(self._sifted(context, node, term) for term in _terms(body))
                term = self.body(variable, body)
                return once(context, self.key(node), lambda c: self.integrated(c, node, term))
            case n.Product(variable, lower, upper, body):
                return product(context, self.body(variable, body), value(lower), value(upper))
            case n.Derivative(variable, point, body):
                return derivative(context, self.body(variable, body), value(point), variable)
            case n.Limit(variable, point, body, side, integers):
                if direction := _infinity(point):
                    return limit_at_infinity(
                        context, self.body(variable, body), direction, integers=integers
                    )
                if not integers:
                    return limit_at_point(context, self.body(variable, body), value(point), side)
            case n.Extremum():
                return self._extremum(context, node)
            case n.GeneralizedBessel(order, variable, count, z, gamma):
                bodies = self.body(variable, z), self.body(variable, gamma)
                return generalized_bessel(context, value(order), *bodies, value(count))
        raise GiveUp("an infinity or an impulse stands where no rule takes one")

    def key(self, node: n.Expr) -> Hashable:
        """For remembering work on the node."""
        return _Same(node), *self.values.items()

    def _indices(self, context: Context, index: n.Expr | None) -> list[Form]:
        parts = (index.first, index.second) if isinstance(index, n.Pair) else (index,)
        return [self.form(context, part) for part in parts if part is not None]

    def _member_derivative(self, context: Context, node: n.MemberDerivative) -> Form:
        label, *imaginary = unknowns(self.scope, node.member.name, sequence=True)
        if imaginary or label.is_integer:
            raise GiveUp("only a member of a real sequence can be varied")
        if any(depends(value, label) for value in self.values.values()):
            raise GiveUp(_MOVES_OUTSIDE)
        indices = (require_integer(context, x) for x in self._indices(context, node.member.index))
        slope = member_derivative(
            context, lambda near: self.form(near, node.operand), Member(label, *indices)
        )
        return context.equated("member derivative", self.written(node), slope)

    def _sifted(self, context: Context, whole: n.Integral, term: n.Expr) -> Form:
        """The integral of one term of an integrand that holds impulses."""
        node = replace(whole, body=term)
        if (found := _impulse_in(term)) is None:
            return self.form(context, node)
        start, end = _infinity(node.lower), _infinity(node.upper)
        if start and start == end:
            return ZERO
        direction = -1 if start > end else 1
        limits = self.limits(context, node.lower, node.upper)[::direction]
        argument, weight = (self.body(node.variable, part) for part in found)
        value = direction * sifted(context, argument, weight, limits[0], limits[1])
        return context.equated("sifting", self.written(node), value)

    def _inverse(self, context: Context, node: n.Expr) -> Form:
        """Factor by factor, since a product of waves cannot be factored once it is expanded."""
        match node:
            case n.Multiply(parts):
                return multiply(*(self._inverse(context, part) for part in parts))
            case n.Power(base, n.Number(k)) if k > 0 and k.denominator == 1 and not _is_size(base):
                return power(self._inverse(context, base), int(k))
        return inverse(context, self.form(context, node))

    def _use(self, context: Context, use: n.Use) -> Form:
        inner = self.inside(context, use)
        definition, arguments = _Same(use.definition), tuple(inner.values.values())

        def work(within: Context, values: tuple[Form, ...] = arguments) -> Form:
            named = dict(zip(use.definition.parameters, values, strict=True))
            result = Interpreter(self.scope, named).form(within, use.definition.body)
            if not use.arguments and not within.bound:
                within.note("definition", use, "=", result)
            return result

        own = _own_symbols(definition, _Same(self.scope)) if arguments else None
        found = None if own is None else at_any_arguments(context, definition, work, own, arguments)
        return once(context, (definition, arguments), work) if found is None else found

    def limits(self, context: Context, *limits: n.Expr) -> list[Form | None]:
        return [None if _infinity(limit) else self.form(context, limit) for limit in limits]

    def summed(self, context: Context, node: n.Sum, body: Body) -> Form:
        if _infinity(node.lower) > 0 or _infinity(node.upper) < 0:
            raise GiveUp("a sum runs from an infinity the wrong way")
        lower, upper = self.limits(context, node.lower, node.upper)
        rule = series if lower is None or upper is None else summation
        return rule(context, body, lower, upper, node.variable)

    def integrated(self, context: Context, node: n.Integral, body: Body) -> Form:
        start, end = _infinity(node.lower), _infinity(node.upper)
        if start and start == end:
            return ZERO
        direction = -1 if start > end else 1
        limits = self.limits(context, node.lower, node.upper)[::direction]
        return direction * integral(context, body, limits[0], limits[1], node.variable)

    def _extremum(self, context: Context, node: n.Extremum) -> Form:
        check = require_integer if node.over_integers else require_real
        lower, upper = (
            x if x is None else check(context, x)
            for x in self.limits(context, node.lower, node.upper)
        )
        body, variable = (
            self.body(node.variable, node.body),
            fresh(node.variable, integer=node.over_integers),
        )
        if _infinity(node.lower) > 0 or _infinity(node.upper) < 0:
            raise GiveUp("a range runs from an infinity the wrong way")
        within = context.ranging(variable, lower, upper, "fixed")
        form = require_real(within, body(within, variable))
        points = [x for x in (lower, upper, ZERO) if x is not None]
        if lower is not None and upper is not None and not node.over_integers:
            points.append((lower + upper) / 2)
        for point in points:
            gaps = gaps_to_limits(point, lower, upper)
            if all(known_nonnegative(context, gap) for gap in gaps):
                best = require_real(context, body(context, point))
                if known_nonnegative(within, best - form if node.kind == "max" else form - best):
                    return context.equated("extremum", self.written(node), best)
        raise GiveUp("a maximum or minimum could not be found")

    def holds(self, context: Context, condition: n.Condition) -> bool:
        """Every part is looked at, so a condition that is undefined is never taken for false."""
        match condition:
            case n.Compare(left, relation, right):
                sides = [self.form(context, side) for side in (left, right)]
                if relation in ("=", "!="):
                    return is_zero(context, sides[1] - sides[0]) == (relation == "=")
                small, large = (
                    require_real(context, s) for s in sides[:: 1 if "<" in relation else -1]
                )
                if "=" in relation:
                    return nonnegative(context, large - small)
                return not nonnegative(context, small - large)
            case n.IsInteger(operand):
                return is_whole(context, require_real(context, self.form(context, operand)))
            case n.Not(inner):
                return not self.holds(context, inner)
            case n.All(parts) | n.AnyOf(parts):
                answers = [self.holds(context, part) for part in parts]
                return all(answers) if isinstance(condition, n.All) else any(answers)
        raise GiveUp("a condition on a whole sequence stands inside a formula")


def _terms(node: n.Expr) -> list[n.Expr]:
    if isinstance(node, n.Negate):
        return [n.Negate(term) for term in _terms(node.operand)]
    return [x for term in node.terms for x in _terms(term)] if isinstance(node, n.Add) else [node]


def _impulse_in(term: n.Expr) -> tuple[n.Expr, n.Expr] | None:
    """The argument of an impulse that is a factor of the term, and the other factors."""
    match term:
        case n.Impulse(argument):
            return argument, n.number(1)
        case n.Negate(operand) if found := _impulse_in(operand):
            return found[0], n.Negate(found[1])
        case n.Multiply(factors):
            for k, factor in enumerate(factors):
                if found := _impulse_in(factor):
                    return found[0], n.Multiply((*factors[:k], found[1], *factors[k + 1 :]))
    return None


def _is_size(node: n.Expr) -> bool:
    return isinstance(node, n.Call) and node.function == "abs"


def _joined(parts: tuple[Form, ...]) -> Form:
    return total([parts[0], multiply(I, parts[1])]) if len(parts) == 2 else parts[0]
