"""Double series Σ_m Σ_n A(m) B(n) C(m, n), where A and B fall fast and C grows at most as a power.

The ambiguity function is one. A factor of C that depends only on m - n, or on m + n, is tabled.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from flint import acb, acb_poly, arb, fmpq

from ceofdm_sym.evaluate.calculus.existence import may_jump
from ceofdm_sym.evaluate.numbers.exact import ONE, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import NoBound, current, spend
from ceofdm_sym.evaluate.numbers.scalars import disc, settle, size
from ceofdm_sym.evaluate.tails.growth import uniform_bound
from ceofdm_sym.evaluate.tails.to_infinity import Head, falls_fast, tail_bound
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.compiled import Program
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Binder,
    Poly,
    Term,
    Value,
    depends,
    factors_of,
    free_in,
    polynomial,
    subterms,
    symbol,
    times,
)


@dataclass
class _Axis:
    """(weight, index, value) for each term kept, heaviest first, and a bound of the weight left."""

    terms: list[tuple[arb, int, acb]]
    tail: arb

    @property
    def weight(self) -> arb:
        return sum((weight for weight, _, _ in self.terms), arb(0))


def double_sum(m: int, lower: Value, upper: Value, body: Value) -> Scalar:
    sums = [x for x in factors_of(body) if type(x) is Binder and x.kind == "sum"]
    if len(sums) != 1 or any(isinstance(end, Term) for end in sums[0].parts[:2]):
        raise NoBound
    n, inner = sums[0].variable, sums[0].parts
    whole = times([inner[2], *(x for x in factors_of(body) if x is not sums[0])])
    ranges = (lower, upper), (inner[0], inner[1])
    candidates = [whole]
    if all(type(end) is float for ends in ranges for end in ends):
        # A shear permutes the lattice, and may bring the decay onto the axes.
        for a, b in ((m, n), (n, m)):
            candidates += [f.bind(whole, a, symbol(a) + symbol(b) * s) for s in (1, -1)]
    for candidate in candidates:
        with suppress(NoBound):
            return _separated(m, n, ranges, candidate)
    raise NoBound


def _factors(body: Value) -> Iterator[Value]:
    for factor in factors_of(body):
        if type(factor) is Apply and factor.name == "exp" and type(factor.parts[0]) is Poly:
            yield from (f.exp(polynomial({m: c})) for m, c in factor.parts[0].coefficients.items())
        else:
            yield factor


def _separated(m: int, n: int, ranges: tuple[tuple[Value, Value], ...], body: Value) -> Scalar:
    factors = list(_factors(body))
    first = times(x for x in factors if not depends(x, n))
    second = times(x for x in factors if free_in(x) == {n})
    shared = [x for x in factors if free_in(x) == {m, n}]
    bound, power = uniform_bound(times(shared))
    rows, columns = _axis(first, m, *ranges[0], power), _axis(second, n, *ranges[1], power)
    outside = rows.tail * (columns.weight + columns.tail) + rows.weight * columns.tail
    for shear in (1, -1):
        sheared = f.bind(times(shared), m, symbol(m) + symbol(n) * shear)
        if not depends(sheared, n):
            total = _by_convolution(rows, columns, _on_integers(sheared, m), shear)
            return settle(total + disc(bound * outside))
    negligible = (rows.weight * columns.weight * current().tolerance / 2**12).upper()
    couplings = [_coupling(factor, m, n) for factor in shared]
    total, left_out = acb(0), 0
    for row_weight, i, a in rows.terms:
        row, used = acb(0), 0
        for weight, k, b in columns.terms:
            if weight * row_weight <= negligible:
                break
            for coupling in couplings:
                b = b * coupling(i, k)
            row, used = row + b, used + 1
        spend(used * (2 + len(couplings)))
        total, left_out = total + a * row, left_out + len(columns.terms) - used
    return settle(total + disc(bound * (outside + left_out * negligible)))


def _by_convolution(rows: _Axis, columns: _Axis, coupling: Callable[[int], acb], shear: int) -> acb:
    """With a coupling in m - shear·n alone, one product of polynomials adds up each diagonal."""
    first, product = 0, acb_poly([1])
    for axis, side in ((rows, 1), (columns, -shear)):
        ordered = sorted(axis.terms, key=lambda term: side * term[1])
        first += side * ordered[0][1]
        product *= acb_poly([value for _, _, value in ordered])
    spend(len(rows.terms) * len(columns.terms) // 8)
    return sum((c * coupling(k) for k, c in enumerate(product.coeffs(), first)), acb(0))


def _on_integers(term: Value, variable: int) -> Callable[[int], acb]:
    """On balls where that is sure to be finite; exactly at a pole, a tie or a hole."""
    program = Program(term, (variable,), analytic=False)
    is_smooth = not any(map(may_jump, subterms(term, variable)))

    def at(k: int) -> acb:
        if is_smooth and (value := program(acb(k))).is_finite():
            return value
        return ball(f.bind(term, variable, fmpq(k)))

    return at


def _coupling(factor: Term, m: int, n: int) -> Callable[[int, int], acb]:
    for shear in (1, -1):
        sheared = f.bind(factor, m, symbol(m) + symbol(n) * shear)
        if not depends(sheared, n):
            return _tabled(sheared, m, shear)
    row = cache(lambda i: f.bind(factor, m, fmpq(i)))
    return lambda i, k: ball(f.bind(row(i), n, fmpq(k)))


def _tabled(sheared: Value, m: int, shear: int) -> Callable[[int, int], acb]:
    table = cache(_on_integers(sheared, m))
    return lambda i, k: table(i - shear * k)


def _axis(factor: Value, variable: int, lower: Value, upper: Value, power: int) -> _Axis:
    """The weight of a term is |factor| (1 + |index|)^power."""
    axis, x, at = _Axis([], arb(0)), symbol(variable), _on_integers(factor, variable)
    halves = [(1, 0 if type(lower) is float else int(lower.p))] if type(upper) is float else []
    if type(lower) is float:
        halves.append((-1, 1 if type(upper) is float else -int(upper.p)))
    for side, first in halves:
        weighted = f.bind(factor, variable, x * side) * f.integer_power(x + ONE, power)
        if not falls_fast(weighted, variable, first):
            raise NoBound

        def segment(a: int, b: int, _: arb, side: int = side) -> tuple[Scalar, arb]:
            for k in range(a + 1, b + 1):
                value = at(side * k)
                axis.terms.append(((size(value) * (1 + abs(k)) ** power).upper(), side * k, value))
            return ONE, max(weight for weight, _, _ in axis.terms[a - b :])

        head = Head(first - 1, segment)
        head.advance(max(first, 4))
        head.advance_while_large()
        while not head.dwarfs(tail := tail_bound(weighted, variable, head.end)):
            head.advance(head.end + 3 + head.end // 4)
        axis.tail += tail
    axis.terms.sort(key=lambda term: term[0], reverse=True)
    return axis
