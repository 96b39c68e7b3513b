"""Sums of polynomials times Gaussians, in several variables.

Integrating over the line in one variable gives another such sum in the rest. So transforms,
convolutions and multiple integrals of the refuter's signals need no quadrature.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import reduce

from flint import acb, fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, PI, ZERO, J, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import spend
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.exponentials import as_waves, integrate_waves
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Monomial,
    Plus,
    Poly,
    Pow,
    Term,
    Times,
    Value,
    depends,
    plus,
    polynomial,
    subterms,
    times,
)

Polynomial = dict[Monomial, Scalar]

_MAX_BELLS = 3000
_MAX_POWER = 64
_WAVES = ("exp", "sin", "cos")


class _OtherShape(Exception):
    pass


@dataclass(frozen=True)
class _Bell:
    """scale · amplitude · exp(exponent) · others, where the others are free of the variable.

    A ball stays in `scale`, so that an exact amplitude can cancel exactly.
    """

    amplitude: Polynomial = field(default_factory=lambda: {(): ONE})
    exponent: Polynomial = field(default_factory=dict)
    scale: Scalar = ONE
    others: tuple[Term, ...] = ()

    def __mul__(self, other: _Bell) -> _Bell:
        scales = [x for x in (self.scale, other.scale) if x is not ONE]
        return _Bell(
            _product(self.amplitude, other.amplitude),
            _sum(self.exponent, other.exponent),
            scales[0] * scales[1] if len(scales) == 2 else (*scales, ONE)[0],
            self.others + other.others,
        )

    def conjugate(self) -> _Bell:
        amplitude, exponent = (
            {m: scalars.conjugate(c) for m, c in p.items()} for p in (self.amplitude, self.exponent)
        )
        others = tuple(map(f.conjugate, self.others))
        return _Bell(amplitude, exponent, scalars.conjugate(self.scale), others)

    def value(self) -> Value:
        growth = f.exp(polynomial(self.exponent))
        return times((self.scale, polynomial(self.amplitude), growth, *self.others))


def integrate_gaussians(body: Value, variable: int, lower: Value, upper: Value) -> Value | None:
    """The integral; None if the body has another shape, or does not decay at an infinite end."""
    if not any(_is_quadratic_wave(term, variable) for term in subterms(body, variable)):
        return None
    try:
        bells = _as_bells(body, variable)
        return plus([_integral(bell, variable, lower, upper) for bell in bells])
    except _OtherShape:
        return None


def _is_quadratic_wave(term: Term, variable: int) -> bool:
    if type(term) is not Apply or term.name not in _WAVES or type(term.parts[0]) is not Poly:
        return False
    return (variable, variable) in term.parts[0].coefficients


def _as_bells(value: Value, variable: int) -> list[_Bell]:
    done: dict[scalars.Identity, list[_Bell]] = {}

    def visit(term: Value) -> list[_Bell]:
        if not isinstance(term, Term):
            return [_Bell(scale=term) if type(term) is acb else _Bell({(): term})]
        if type(term) is Poly:
            return [_Bell(term.coefficients)]
        if not depends(term, variable):
            return [_Bell(others=(term,))]
        if (name := scalars.Identity(term)) not in done:
            done[name] = convert(term)
        return done[name]

    def convert(term: Term) -> list[_Bell]:
        x = term.parts[0]
        if type(term) is Plus:
            return _collected(bell for part in term.parts for bell in visit(part))
        if type(term) is Times:
            return reduce(_multiplied, sorted(map(visit, term.parts), key=len))
        if type(term) is Pow and 0 < term.exponent <= _MAX_POWER:
            return reduce(_multiplied, [visit(x)] * term.exponent)
        match term.name if type(term) is Apply else None:
            case "exp":
                return [_exponential(x, variable)]
            case "sin" | "cos" as name:
                ahead, back = (HALF, HALF) if name == "cos" else (-J * HALF, J * HALF)
                up, down = (_exponential(x * turn, variable) for turn in (J, -J))
                return [up * _Bell({(): ahead}), down * _Bell({(): back})]
            case "conj":
                return [bell.conjugate() for bell in visit(x)]
            case "abs2":
                return _multiplied(visit(x), [bell.conjugate() for bell in visit(x)])
            case "re":
                return _multiplied([*visit(x), *(b.conjugate() for b in visit(x))], visit(HALF))
        raise _OtherShape

    return visit(value)


def _exponential(x: Value, variable: int) -> _Bell:
    first, *rest = x.parts if type(x) is Plus else (x,)
    if type(first) is not Poly or any(depends(part, variable) for part in rest):
        raise _OtherShape
    return _Bell(exponent=first.coefficients, others=tuple(map(f.exp, rest)))


def _multiplied(left: list[_Bell], right: list[_Bell]) -> list[_Bell]:
    if len(left) * len(right) > _MAX_BELLS:
        raise _OtherShape
    product = [a * b for a in left for b in right]
    return product if 1 in (len(left), len(right)) else _collected(product)


def _collected(bells: Iterable[_Bell]) -> list[_Bell]:
    """With those that differ only in amplitude and scale added up."""
    total: dict[Hashable, _Bell] = {}
    for bell in bells:
        spend(6 + 2 * len(bell.exponent))
        exponent = frozenset((m, scalars.key(c)) for m, c in bell.exponent.items())
        name = exponent, *map(scalars.Identity, bell.others)
        if (like := total.get(name)) is not None:
            both = (_product(b.amplitude, {(): b.scale}) for b in (like, bell))
            bell = replace(bell, amplitude=_sum(*both), scale=ONE)
        total[name] = bell
    return list(total.values())


def _integral(bell: _Bell, variable: int, lower: Value, upper: Value) -> Value:
    """Of P exp(q) with q = ax² + bx + c: by parts, P = R' + q'R + M with M free of x."""
    c, b, a, *higher = _rows(bell.exponent, variable) + [Polynomial()] * 2
    if any(higher) or a.keys() - {()}:
        raise _OtherShape
    if not a:
        waves = as_waves(bell.value(), variable)
        total = None if waves is None else integrate_waves(waves, lower, upper)
        if total is None:
            raise _OtherShape
        return total
    rows, square = _rows(bell.amplitude, variable), a[()]
    is_infinite = float in (type(lower), type(upper))
    if ball(square).contains(0) or (is_infinite and not _converges(square, b, rows)):
        raise _OtherShape
    variance: Polynomial = {(): -scalars.inverse(2 * square)}
    primitive: Polynomial = {}
    for k in range(len(rows) - 1, 0, -1):
        step = _product(rows[k], variance)
        primitive = _sum(primitive, _product(step, {(variable,) * (k - 1): -ONE}))
        rows[k - 1] = _sum(rows[k - 1], _product(step, b))
        if k > 1:
            rows[k - 2] = _sum(rows[k - 2], _product(step, {(): fmpq(k - 1)}))
    centre = _product(b, variance)
    peak = _sum(c, _product(_product(b, {(): HALF}), centre))
    area = scalars.power(2 * PI * variance[()], HALF)
    whole = _Bell(rows[0], peak, bell.scale * area, bell.others).value()
    if type(lower) is type(upper) is float:
        return whole
    edge = replace(bell, amplitude=primitive).value()
    pieces = [whole * _share(scalars.power(PI, HALF) / area, centre, lower, upper)]
    for end, side in ((upper, ONE), (lower, -ONE)):
        if type(end) is not float:
            pieces.append(f.bind(edge, variable, end) * side)
    return plus(pieces)


def _converges(square: Scalar, rate: Polynomial, rows: list[Polynomial]) -> bool:
    """It decays, or it is a chirp of constant size, as in Fresnel's integral."""
    is_flat = len(rows) == 1 and all(scalars.is_zero(scalars.real_part(c)) for c in rate.values())
    return scalars.sign(square) == -1 or (scalars.sign(square) == 0 and is_flat)


def _share(root: Scalar, centre: Polynomial, lower: Value, upper: Value) -> Value:
    """The part of the area of exp(-root² (x - centre)²) that lies between the ends."""
    low, high = (
        end if type(end) is float else (end - polynomial(centre)) * root for end in (lower, upper)
    )
    # To the left of the centre both values of erfc are near 2, and would cancel.
    if type(low) is float or (not isinstance(high, Term | float) and scalars.sign(high) == -1):
        low, high = -high, -low
    return (f.erfc(low) - (ZERO if type(high) is float else f.erfc(high))) * HALF


def _rows(p: Polynomial, variable: int) -> list[Polynomial]:
    """The coefficients of the powers of the variable, lowest first."""
    rows: list[Polynomial] = [{}]
    for monomial, c in p.items():
        power = monomial.count(variable)
        rows += [{} for _ in range(power + 1 - len(rows))]
        rows[power][tuple(v for v in monomial if v != variable)] = c
    return rows


def _sum(p: Polynomial, q: Polynomial) -> Polynomial:
    if not p or not q:
        return p or q
    spend(2 * len(q))
    total = dict(p)
    for m, c in q.items():
        total[m] = scalars.settle(total[m] + c) if m in total else c
    return {m: c for m, c in total.items() if not scalars.is_zero(c)}


def _product(p: Polynomial, q: Polynomial) -> Polynomial:
    for one, other in ((p, q), (q, p)):
        if len(one) == 1 and one.get(()) is ONE:
            return other
    spend(3 + 3 * len(p) * len(q))
    total: Polynomial = {}
    for m1, c1 in p.items():
        for m2, c2 in q.items():
            m = tuple(sorted(m1 + m2)) if m1 and m2 else m1 or m2
            total[m] = total[m] + c1 * c2 if m in total else c1 * c2
    return {m: scalars.settle(c) for m, c in total.items() if not scalars.is_zero(c)}
