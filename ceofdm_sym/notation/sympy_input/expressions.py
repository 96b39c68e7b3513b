"""From SymPy expressions to a claim. What has no exact counterpart is refused."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom

from ceofdm_sym.errors import InputError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Claim, Link
from ceofdm_sym.formula.traversal import free_variables, substitute
from ceofdm_sym.notation.claims.provisos import unreached
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.meaning import cautions, evident, impulses, ties
from ceofdm_sym.notation.meaning.size_limits import MAX_ORDER, MAX_TREE_DEPTH, MAX_TREE_SIZE
from ceofdm_sym.notation.sympy_input.symbols import Kind, SymbolTable, quoted
from ceofdm_sym.notation.vocabulary import QUOTIENTS

N = TypeVar("N", bound=n.Node)

_RELATIONS: dict[str, n.Relation] = {
    **{"=": "=", "==": "=", "!=": "!=", "≠": "!=", "<": "<", ">": ">"},
    **{"<=": "<=", "≤": "<=", ">=": ">=", "≥": ">="},
}
_CONSTANTS = {sp.pi: n.Constant("pi"), sp.E: n.Constant("e"), sp.I: n.Constant("j")}
_SYMPY_NAMES = {
    **{"abs": "Abs", "conj": "conjugate", "ceil": "ceiling", "min": "Min", "max": "Max"},
    "delta": "KroneckerDelta",
}
_FUNCTIONS = {
    kind: name
    for name in (*n.FUNCTIONS, *QUOTIENTS)
    if isinstance(kind := getattr(sp, _SYMPY_NAMES.get(name, name), None), type)
}


def claim_from_sympy(lhs: Any, rhs: Any, given: Any = (), relation: str = "=") -> Claim:
    """The claim `lhs relation rhs`, for all values that the symbols' assumptions and `given` allow.

    The expressions are taken as SymPy has built them, so what it has already rewritten (`x/x` to 1)
    cannot be checked. A symbol with no assumptions is complex. With `relation="~"`, `rhs` is a
    `Decimal` that `lhs` must round to. An undefined function is any smooth one, or with
    `signal=True` any Schwartz function. Raises `InputError` for strings, inexact floats, and
    whatever else has no exact counterpart.
    """
    if relation not in (*_RELATIONS, "~", "≈"):
        raise InputError(f"relation must be one of =, !=, <, <=, >, >= and ~, not {relation!r}")
    convert = _Converter()
    left = _integrated(convert.expr(_sympy(lhs, "lhs")))
    if relation in _RELATIONS:
        link = Link(left, _RELATIONS[relation], _integrated(convert.expr(_sympy(rhs, "rhs"))))
    else:
        link = Link(left, "~", *_printed(rhs))
    claimed = n.Add((link.left, link.right))
    alone = isinstance(given, str | sp.Basic) or not isinstance(given, Iterable)
    stated = [
        convert.condition(each) for each in ([given] if alone else given) if given is not None
    ]
    conditions = [_integrated(part) for whole in stated for part in _conjuncts(whole)]
    scope = convert.symbols.scope(conditions, claimed)
    if conflict := ties.conflict(claimed, scope, convert.substitutions):
        raise InputError(f"{conflict.message}; {conflict.hint}")
    notes = [*cautions.of_tree(claimed), *_unreached(claimed, conditions)]
    return Claim((link,), scope, tuple(dict.fromkeys(notes)))


def _unreached(claim: n.Node, conditions: list[n.Condition]) -> Iterator[str]:
    for part in unreached(claim, conditions):
        message = f"the condition on {part.variable} does not reach into its range"
        multiples = (c for c in conditions if isinstance(c, n.IsInteger))
        if isinstance(part, n.Limit) and part.variable in free_variables(n.All(tuple(multiples))):
            raise InputError(f"{message}; write the limit in an integer symbol of its own")
        yield message


def _integrated(node: N) -> N:
    try:
        return impulses.integrated(node, 0)
    except Refusal as refusal:
        raise InputError(refusal.message) from None


def _conjuncts(condition: n.Condition) -> tuple[n.Condition, ...]:
    return condition.conditions if isinstance(condition, n.All) else (condition,)


def _printed(value: Any) -> tuple[n.Expr, Fraction]:
    exponent = value.as_tuple().exponent if isinstance(value, Decimal) else None
    if not isinstance(exponent, int) or abs(exponent) > 2000:
        raise InputError(
            f"with relation='~', rhs must be a printed decimal such as Decimal('0.2673'), "
            f"not {quoted(value)}"
        )
    size = n.Number(abs(Fraction(value)))
    return n.Negate(size) if value < 0 else size, Fraction(10) ** exponent


def _sympy(value: Any, role: str) -> Any:
    if isinstance(value, sp.Basic):
        return value
    if isinstance(value, str):
        raise InputError(
            f"{role} must be a SymPy expression, not the string {quoted(value)}; "
            "check_text reads LaTeX"
        )
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) <= 2000:
        return sp.Rational(*value.as_integer_ratio())
    if isinstance(value, float):
        return sp.Float(value)
    if isinstance(value, complex):
        return sp.Float(value.real) + sp.I * sp.Float(value.imag)
    raise InputError(f"{role} must be a SymPy expression or a number, not {quoted(value)}")


class _Converter:
    def __init__(self) -> None:
        self.symbols = SymbolTable()
        self.substitutions: list[ties.Substitution] = []
        self._depth = self._size = 0

    def expr(self, value: Any) -> n.Expr:
        self._depth, self._size = self._depth + 1, self._size + 1
        if self._depth > MAX_TREE_DEPTH // 2 or self._size > MAX_TREE_SIZE:
            raise InputError(
                f"the expression is nested more than {MAX_TREE_DEPTH // 2} deep "
                f"or has more than {MAX_TREE_SIZE:,} parts"
            )
        converted = self._leaf(value) or self._arithmetic(value) or self._call(value)
        converted = converted or self._binder(value)
        self._depth -= 1
        return converted

    def _leaf(self, value: Any) -> n.Expr | None:
        if isinstance(value, sp.Float):
            value = _exact(value)
        if isinstance(value, sp.Rational):
            size: n.Expr = n.number(abs(value.p))
            size = size if value.q == 1 else n.Divide(size, n.number(value.q))
            return n.Negate(size) if value.p < 0 else size
        if isinstance(value, sp.Idx) and not value.label.is_Symbol:
            return self.expr(value.label)
        if isinstance(value, sp.Symbol | sp.Idx):
            return n.Variable(self.symbols.name(value))
        if isinstance(value, sp.Indexed):
            return self._member(value)
        if isinstance(value, AppliedUndef):
            return self._sample(value)
        return _CONSTANTS.get(value) if value.is_Atom else None

    def _member(self, value: Any) -> n.Element:
        if len(value.indices) > 2:
            raise InputError(f"a sequence has one index or two, unlike {quoted(value)}")
        name, indices = self.symbols.sequence(value), [self.expr(each) for each in value.indices]
        return n.Element(name, n.Pair(*indices) if indices[1:] else indices[0])

    def _sample(self, value: Any) -> n.Sample:
        if len(value.args) != 1:
            raise InputError(f"an undefined function takes one argument, unlike {quoted(value)}")
        for symbol in sorted(value.args[0].atoms(sp.Symbol) & value.free_symbols, key=str):
            if self.symbols.is_complex(symbol) and not value.args[0].is_real:
                raise InputError(
                    f"{quoted(value)} needs a real argument: declare {symbol} with real=True"
                )
        return n.Sample(self.symbols.function(value), self.expr(value.args[0]))

    def _arithmetic(self, value: Any) -> n.Expr | None:
        if isinstance(value, sp.UnevaluatedExpr):
            return self.expr(value.args[0])
        if isinstance(value, sp.Add):
            return n.Add(tuple(map(self.expr, value.args)))
        if isinstance(value, sp.Mul) or _is_reciprocal(value):
            return self._product(sp.Mul.make_args(value))
        if isinstance(value, sp.Pow):
            return self._power(value.base, value.exp)
        return None

    def _power(self, base: Any, exponent: Any) -> n.Expr:
        if exponent == sp.S.Half:
            return n.Call("sqrt", (self.expr(base),))
        return self.expr(base) if exponent == 1 else n.Power(self.expr(base), self.expr(exponent))

    def _product(self, factors: tuple[Any, ...]) -> n.Expr:
        above: list[n.Expr] = []
        below: list[n.Expr] = []
        negative = False
        for factor in factors:
            if isinstance(factor, sp.Rational):
                negative ^= factor.p < 0
                above += [n.number(abs(factor.p))] * (abs(factor.p) != 1)
                below += [n.number(factor.q)] * (factor.q != 1)
            elif _is_reciprocal(factor):
                below.append(self._power(factor.base, -factor.exp))
            else:
                above.append(self.expr(factor))
        value = evident.product(above or [evident.ONE])
        value = n.Divide(value, evident.product(below)) if below else value
        return n.Negate(value) if negative else value

    def _call(self, value: Any) -> n.Expr | None:
        kind = type(value)
        if kind is sp.Piecewise:
            return n.Cases(
                tuple(
                    (self.expr(branch), None if when is sp.true else self.condition(when))
                    for branch, when in value.args
                )
            )
        if kind is sp.DiracDelta and len(value.args) == 1:
            return n.Impulse(self.expr(value.args[0]))
        if kind not in (*_FUNCTIONS, sp.Mod, sp.Heaviside):
            return None
        values = tuple(map(self.expr, value.args))
        if kind is sp.Mod:
            return evident.remainder(*values)
        if kind is sp.Heaviside:
            above, at = (n.Compare(values[0], sign, evident.ZERO) for sign in _ABOVE_AND_AT)
            return n.Cases(((evident.ONE, above), (values[1], at), (evident.ZERO, None)))
        if kind is sp.log and len(values) == 2:
            return n.Divide(n.Call("log", values[:1]), n.Call("log", values[1:]))
        function = _FUNCTIONS[kind]
        if function in QUOTIENTS:
            return evident.quotient(*QUOTIENTS[function], values)
        return n.Call(function, values) if n.FUNCTIONS[function] in (None, len(values)) else None

    def _binder(self, value: Any) -> n.Expr:
        if isinstance(value, sp.Sum | sp.Product | sp.Integral):
            return self._over(value, list(value.limits))
        if isinstance(value, sp.Derivative):
            return self._derivative(value)
        if isinstance(value, sp.Limit):
            return self._limit(*value.args)
        if isinstance(value, sp.Subs):
            points = [self.expr(point) for point in value.point]
            with self.symbols.binding(
                dict(
                    zip(value.variables, map(self._kind, value.variables, value.point), strict=True)
                )
            ) as names:
                body, bound = self.expr(value.expr), self.symbols.bound_names()
            self.substitutions += [ties.substitution(name, body, points, bound) for name in names]
            return substitute(body, dict(zip(names, points, strict=True)))
        if value in (sp.oo, -sp.oo, sp.zoo, sp.nan):
            raise InputError(f"{value} is not a number; infinity can only be a limit of a range")
        if isinstance(value, Relational | BooleanAtom):
            raise InputError(f"{quoted(value)} is a statement; pass its two sides, and relation=")
        raise InputError(f"{type(value).__name__} is not supported, in {quoted(value)}")

    def _kind(self, variable: Any, point: Any) -> Kind:
        """That of a variable that is given a value. SymPy's own dummies take that of the value."""
        if variable.is_integer:
            return "integer"
        if isinstance(variable, sp.Dummy) and not point.has(sp.I):
            return "complex" if any(map(self.symbols.is_complex, point.free_symbols)) else "real"
        return "real" if variable.is_real else "complex"

    def _end(self, value: Any) -> n.Expr:
        if value in (sp.oo, -sp.oo):
            return n.INFINITY if value is sp.oo else n.MINUS_INFINITY
        return self.expr(value)

    def _over(self, value: Any, limits: list[Any]) -> n.Expr:
        if not limits:
            return self.expr(value.function)
        if len(limits[-1]) != 3:
            raise InputError(f"{quoted(value)} needs both of its limits")
        variable, first, last = limits[-1]
        lower, upper = self._end(first), self._end(last)
        with self.symbols.binding(
            {variable: "real" if isinstance(value, sp.Integral) else "integer"}
        ) as (name,):
            body = self._over(value, limits[:-1])
        if isinstance(value, sp.Integral):
            return n.Integral(name, lower, upper, body)
        kind = n.Sum if isinstance(value, sp.Sum) else n.Product
        forward = kind(name, lower, upper, body)
        if first is sp.oo or last is -sp.oo:
            raise InputError(f"the limits of {quoted(value)} are reversed")
        if first is -sp.oo or last is sp.oo or self.symbols.is_nonnegative(last - first + 1):
            return forward
        # For reversed limits SymPy takes away the terms between them (Karr's convention).
        between = kind(name, evident.shifted(upper, 1), evident.shifted(lower, -1), body)
        return n.Add((forward, n.Negate(between))) if kind is n.Sum else n.Divide(forward, between)

    def _derivative(self, value: Any) -> n.Expr:
        body = self.expr(value.expr)
        for variable, count in value.variable_count:
            if not variable.is_symbol or not count.is_Integer or count > MAX_ORDER:
                raise InputError(f"{quoted(value)} must be of low order, and taken in a symbol")
            for _ in range(count):
                body = self._differentiated(body, variable)
        return body

    def _differentiated(self, body: n.Expr, variable: Any) -> n.Expr:
        if self.symbols.is_continuous(variable):
            if isinstance(variable, sp.Indexed):
                return n.MemberDerivative(self._member(variable), body)
            name = self.symbols.name(variable)
            return n.Derivative(name, n.Variable(name), body)
        if variable.is_Symbol and self.symbols.is_complex(variable):
            name = self.symbols.name(variable)
            if evident.is_holomorphic(body, name, lambda _: False):
                return evident.complex_derivative(name, n.Variable(name), body)
        raise InputError(f"to differentiate in {variable}, declare it with real=True")

    def _limit(self, body: Any, variable: Any, target: Any, direction: Any) -> n.Expr:
        point = self._end(target)
        side = 0 if evident.is_infinite(point) else {"+": 1, "-": -1}.get(str(direction), 0)
        if variable.is_integer and not evident.is_infinite(point):
            raise InputError(f"the integer {variable} cannot approach {quoted(target)}")
        leaves = any(
            signed and ((way * target).is_extended_positive or (target == 0 and way * side > 0))
            for signed, way in ((variable.is_nonnegative, -1), (variable.is_nonpositive, 1))
        )
        parts = body.atoms(sp.conjugate, sp.re, sp.im, sp.arg) if not variable.is_real else ()
        if any(part.has(variable) and not part.has(sp.I) for part in parts):
            raise InputError(f"a limit runs along the reals: declare {variable} with real=True")
        if variable.is_even or variable.is_odd or leaves:
            raise InputError(
                f"this limit would leave what is assumed of {variable}; use another symbol"
            )
        with self.symbols.binding({variable: "integer" if variable.is_integer else "real"}) as (
            name,
        ):
            return n.Limit(name, point, self.expr(body), side, bool(variable.is_integer))

    def condition(self, value: Any) -> n.Condition:
        if value is sp.true:
            return n.All(())
        if isinstance(value, bool) or value is sp.false:
            raise InputError(
                f"a condition is already {value}: the symbols' assumptions may settle it, "
                "and == and != compare spelling, so write Eq(a, b) and Ne(a, b)"
            )
        if isinstance(value, sp.And | sp.Or):
            parts = [self.condition(part) for part in value.args]
            return evident.every(parts) if isinstance(value, sp.And) else evident.some(parts)
        if isinstance(value, sp.Not):
            return n.Not(self.condition(value.args[0]))
        if isinstance(value, sp.Contains) and value.args[1] is sp.S.Integers:
            return n.IsInteger(self.expr(value.args[0]))
        if isinstance(value, sp.Contains) and isinstance(value.args[1], sp.Interval):
            member, interval = value.args
            if member.is_real:
                return self.condition(interval.as_relational(member))
            on_line = n.Compare(n.Call("im", (self.expr(member),)), "=", evident.ZERO)
            return n.All((on_line, self.condition(interval.as_relational(sp.re(member)))))
        if not isinstance(value, Relational):
            raise InputError(
                f"a condition must be a SymPy relation such as Ne(m, n), not {quoted(value)}"
            )
        relation = _RELATIONS[value.rel_op]
        if relation in ("=", "!=") and isinstance(value.lhs, sp.Mod) and value.rhs == 0:
            divides = n.IsInteger(n.Divide(*map(self.expr, value.lhs.args)))
            return divides if relation == "=" else n.Not(divides)
        return n.Compare(self.expr(value.lhs), relation, self.expr(value.rhs))


_ABOVE_AND_AT: tuple[n.Relation, n.Relation] = (">", "=")


def _is_reciprocal(value: Any) -> bool:
    return isinstance(value, sp.Pow) and value.exp.is_Rational and value.exp.p < 0


def _exact(value: Any) -> Any:
    """A float that is exactly the short decimal it prints as, such as 0.5. Others were rounded."""
    if abs(value) < 2**53 and (value.is_zero or abs(value) > 2**-53):
        exact = sp.Rational(value)
        if exact == sp.Rational(*Decimal(f"{float(value):.12g}").as_integer_ratio()):
            return exact
    raise InputError(
        f"the float {value} is rounded, so nothing exact can be proved about it: "
        "write Rational(1, 3) or Rational('0.1'), or compare with a Decimal by relation='~'"
    )
