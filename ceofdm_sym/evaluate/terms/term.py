"""What is left of a formula once its declared symbols have values: a function of bound variables.

A `Value` is a scalar or a `Term`, and the arithmetic operators take either. Definitions are written
out and finite sums unrolled. Bound variables are real. Each is a number, odd if it runs over the
integers.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import ONE, ZERO, Scalar
from ceofdm_sym.evaluate.numbers.ledger import spend
from ceofdm_sym.evaluate.numbers.scalars import is_zero, settle

# Scalar | Term. The ends of a range may also be the floats ±inf.
Value = Any
Monomial = tuple[int, ...]

_MAX_DEGREE = 24
_MAX_EXPANSION = 100
_NO_VARIABLES = frozenset[int]()
_serial = itertools.count()


def fresh(*, integer: bool = False) -> int:
    return 2 * next(_serial) + integer


class Term:
    """`real` and `total` (defined everywhere) are True only if that is sure."""

    __slots__ = ("free", "parts", "real", "total")
    free: frozenset[int]
    real: bool
    total: bool

    def __init__(self, parts: Iterable[Value]) -> None:
        self.parts = tuple(parts)
        spend(3 + len(self.parts))
        free, real, total = _NO_VARIABLES, True, True
        for part in self.parts:
            if isinstance(part, Term):
                free = free | part.free if free else part.free
                real, total = real and part.real, total and part.total
            elif real and type(part) is not fmpq:
                real = scalars.is_real(part)
        self.free, self.real, self.total = free, real, total

    def __add__(self, other: Value) -> Value:
        return plus((self, other))

    def __mul__(self, other: Value) -> Value:
        return times((self, other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Value:
        return times((self, -ONE))

    def __sub__(self, other: Value) -> Value:
        return plus((self, -other))

    def __rsub__(self, other: Value) -> Value:
        return plus((-self, other))


class Poly(Term):
    """A polynomial that is not constant. A monomial lists its variables in order, with repeats."""

    __slots__ = ("coefficients",)

    def __init__(self, coefficients: dict[Monomial, Scalar]) -> None:
        self.coefficients, self.parts = coefficients, tuple(coefficients.values())
        spend(3 + len(coefficients))
        self.free = _NO_VARIABLES.union(*coefficients)
        self.real, self.total = all(map(scalars.is_real, self.parts)), True

    @property
    def degree(self) -> int:
        return max(map(len, self.coefficients))

    @property
    def constant(self) -> Scalar:
        return self.coefficients.get((), ZERO)

    def in_powers_of(self, variable: int) -> list[Value]:
        """The coefficients in one variable, lowest first; they may hold the others."""
        if len(self.free) == 1 and variable in self.free:
            return [self.coefficients.get((variable,) * k, ZERO) for k in range(self.degree + 1)]
        rows: dict[int, dict[Monomial, Scalar]] = {}
        for monomial, c in self.coefficients.items():
            others = tuple(v for v in monomial if v != variable)
            rows.setdefault(len(monomial) - len(others), {})[others] = c
        return [polynomial(rows.get(k, {})) for k in range(max(rows) + 1)]

    def steps_by(self, period: int) -> bool:
        """Whether it always differs from its constant by an integer multiple of the period."""
        return all(v % 2 for v in self.free) and all(
            scalars.is_integer(c) and c.p % period == 0 for m, c in self.coefficients.items() if m
        )


class Plus(Term):
    """At most one part is a scalar or a polynomial, and it comes first."""

    __slots__ = ()


class Times(Term):
    """The first part is a scalar, and the others are terms."""

    __slots__ = ()


class Pow(Term):
    __slots__ = ("exponent",)

    def __init__(self, base: Term, exponent: int) -> None:
        super().__init__((base,))
        self.exponent = exponent
        self.total &= exponent > 0


class Apply(Term):
    """A function of `functions`. `extra` is its parameter that is not a value, if it has one."""

    __slots__ = ("extra", "name")

    def __init__(self, name: str, arguments: Iterable[Value], extra: Any = None) -> None:
        super().__init__(arguments)
        self.name, self.extra = name, extra
        self.total &= name in _TOTAL
        self.real = name in _REAL or (self.real and name in _KEEP_REAL)


_TOTAL = {"exp", "sin", "cos", "sinc", "erfc", "abs", "abs2", "re", "conj", "floor"}
_REAL = {"abs", "abs2", "re", "must_be_real", "arg", "floor", "factorial", "binomial", "impulse"}
# Entire functions that are real on the real line.
ENTIRE = ("exp", "sin", "cos", "sinc", "erfc", "gbf")
_KEEP_REAL = {*ENTIRE, "conj"}


class Switch(Term):
    """The parts are a real test, and the values where it is negative, zero and positive."""

    __slots__ = ()


class Hole(Term):
    """A branch or a body that raised. It raises again if it is ever needed."""

    __slots__ = ("error",)

    def __init__(self, error: ArithmeticError) -> None:
        super().__init__(())
        self.error, self.total = error, False


class Binder(Term):
    """A sum, integral or the like that waits for outer variables. Parts: lower, upper, body.

    `build(variable, lower, upper, body)` works it out. An infinite end is a float.
    """

    __slots__ = ("build", "kind", "variable")

    def __init__(self, kind: str, build: Callable[..., Value], variable: int, *parts: Value):
        super().__init__(part for part in parts if type(part) is not float)
        self.parts, self.kind, self.build, self.variable = parts, kind, build, variable
        self.free -= {variable}
        self.total &= kind == "integral" and float not in map(type, parts)

    def with_body(self, body: Value) -> Value:
        return self.build(self.variable, self.parts[0], self.parts[1], body)


@dataclass(frozen=True)
class Periodic:
    """A sequence that repeats, apart from some members of index below `reach` in size.

    If it is known to be 0 at all but a few indices, `support` lists those.
    """

    at: Callable[[int], Value]
    period: int
    reach: int
    real: bool
    support: tuple[int, ...] | None = None


def symbol(variable: int) -> Poly:
    return Poly({(variable,): ONE})


def polynomial(coefficients: dict[Monomial, Scalar]) -> Value:
    kept = {m: c for m, c in coefficients.items() if not is_zero(c)}
    return Poly(kept) if any(kept) else kept.get((), ZERO)


def free_in(value: Value) -> frozenset[int]:
    return value.free if isinstance(value, Term) else _NO_VARIABLES


def depends(value: Value, variable: int) -> bool:
    return isinstance(value, Term) and variable in value.free


def is_real(value: Value) -> bool:
    return value.real if isinstance(value, Term) else scalars.is_real(value)


def is_total(value: Value) -> bool:
    return not isinstance(value, Term) or value.total


def is_whole(value: Value) -> bool:
    """Whether the value is surely an integer."""
    if type(value) is Poly:
        return value.steps_by(1) and scalars.is_integer(value.constant)
    return scalars.is_integer(value)


def vanishes(value: Value) -> bool:
    """Whether the value is zero wherever it is defined."""
    return is_zero(value.parts[0] if type(value) is Times else value)


def linear_in(value: Value, variable: int) -> tuple[Value, Scalar] | None:
    """(b, a) if the value is b + a·variable, with a number a."""
    first, *rest = value.parts if type(value) is Plus else (value,)
    if type(first) is not Poly or any(depends(part, variable) for part in rest):
        return None
    row = first.in_powers_of(variable)
    if len(row) != 2 or isinstance(row[1], Term):
        return None
    return plus([row[0], *rest]), row[1]


def factors_of(value: Value) -> tuple[Value, ...]:
    return value.parts if type(value) is Times else (value,)


def separate(value: Value, variable: int) -> tuple[Value, Value]:
    """The product of the factors without the variable, and that of the factors with it."""
    factors = factors_of(value)
    inside = times(f for f in factors if depends(f, variable))
    return times(f for f in factors if not depends(f, variable)), inside


def subterms(value: Value, variable: int) -> Iterator[Term]:
    """Each term within that depends on the variable, once, and inner ones first."""
    found: dict[int, Term] = {}

    def visit(term: Term) -> None:
        for part in term.parts if type(term) is not Poly else ():
            if isinstance(part, Term) and variable in part.free and id(part) not in found:
                visit(part)
        found[id(term)] = term

    if depends(value, variable):
        visit(value)
    spend(len(found))
    return iter(found.values())


def plus(values: Iterable[Value]) -> Value:
    constant: Scalar = ZERO
    coefficients: dict[Monomial, Scalar] = {}
    rest: list[Term] = []
    for value in values:
        for part in value.parts if type(value) is Plus else (value,):
            if type(part) is Poly:
                for m, c in part.coefficients.items():
                    coefficients[m] = coefficients[m] + c if m in coefficients else c
            elif isinstance(part, Term):
                rest.append(part)
            else:
                constant = settle(
                    part if constant is ZERO and type(part) is not int else constant + part
                )
    if coefficients:
        coefficients[()] = coefficients.get((), ZERO) + constant
        constant = polynomial(coefficients)
    parts = rest if rest and is_zero(constant) else [constant, *rest]
    return parts[0] if len(parts) == 1 else Plus(parts)


def times(values: Iterable[Value]) -> Value:
    scale: Scalar = ONE
    factors: list[Term] = []
    for value in values:
        for part in value.parts if type(value) is Times else (value,):
            if isinstance(part, Term):
                factors.append(part)
            else:
                scale = part if scale is ONE else scale if part is ONE else scale * part
    if scale is not ONE:
        scale = settle(fmpq(scale) if type(scale) is int else scale)
    # A zero factor does not hide a place where another is undefined.
    if not factors or (is_zero(scale) and all(factor.total for factor in factors)):
        return scale
    if len(factors) == 1 and type(scale) is fmpq and scale == 1:
        return factors[0]
    if len(factors) == 1 and type(factors[0]) is Plus:
        # The constant and the slope of a sum stay in sight, and exact.
        first, *rest = factors[0].parts
        if type(first) is Poly or not isinstance(first, Term):
            return plus((times((scale, first)), times((scale, plus(rest)))))
    expanded = _expand(scale, factors) if type(factors[0]) is Poly else None
    return Times([scale, *factors]) if expanded is None else expanded


def _expand(scale: Scalar, factors: list[Term]) -> Value | None:
    """The product as one polynomial, if it is a small one."""
    polynomials = [factor for factor in factors if type(factor) is Poly]
    if len(polynomials) < len(factors):
        return None
    if len(factors) > 1 and sum(p.degree for p in polynomials) > _MAX_DEGREE:
        return None
    product = {m: scale * c for m, c in polynomials[0].coefficients.items()}
    for factor in polynomials[1:]:
        pairs = list(itertools.product(product.items(), factor.coefficients.items()))
        if len(pairs) > _MAX_EXPANSION:
            return None
        spend(3 * len(pairs))
        product = {}
        for (m1, c1), (m2, c2) in pairs:
            m = tuple(sorted(m1 + m2))
            product[m] = product.get(m, ZERO) + c1 * c2
    return polynomial({m: settle(c) for m, c in product.items()})


def small_power(base: Poly, exponent: int) -> Value:
    """A positive power of a polynomial, multiplied out unless that is large."""
    expanded = _expand(ONE, [base] * exponent) if exponent <= _MAX_DEGREE else None
    return Pow(base, exponent) if expanded is None else expanded
