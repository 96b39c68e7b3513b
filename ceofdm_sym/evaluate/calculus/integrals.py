"""Integrals: split at the kinks, then by closed form, by quadrature, or with an enclosed tail."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.calculus.quadrature import Quadrature
from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, ZERO, Scalar, ball
from ceofdm_sym.evaluate.numbers.ledger import (
    CannotEvaluate,
    Imprecise,
    NoBound,
    Undefined,
    current,
)
from ceofdm_sym.evaluate.numbers.scalars import sign, size
from ceofdm_sym.evaluate.tails.to_infinity import Head, to_infinity
from ceofdm_sym.evaluate.terms import functions as f
from ceofdm_sym.evaluate.terms.exponentials import as_waves, integrate_waves
from ceofdm_sym.evaluate.terms.gaussians import integrate_gaussians
from ceofdm_sym.evaluate.terms.term import (
    Apply,
    Binder,
    Hole,
    Poly,
    Switch,
    Term,
    Value,
    depends,
    free_in,
    fresh,
    is_real,
    is_total,
    linear_in,
    plus,
    separate,
    subterms,
    symbol,
    vanishes,
)
from ceofdm_sym.evaluate.terms.zeros import Range

_SPARE_BITS = 12


def gap(lower: Value, upper: Value) -> Value:
    """Something with the sign of upper - lower, for ends that may be infinite."""
    if type(lower) is float or type(upper) is float:
        low, high = (end if type(end) is float else 0.0 for end in (lower, upper))
        return fmpq((high > low) - (high < low))
    return upper - lower


def integrate(variable: int, lower: Value, upper: Value, body: Value) -> Value:
    def between(a: Value, b: Value) -> Value:
        return _Integral(variable).ordered(a, b, f.needed(body))

    length = gap(lower, upper)
    # Over no length the integral is 0, even where a factor that comes out of it is undefined.
    if (
        isinstance(length, Term)
        and next(_linear_tests(body, variable), None) is None
        and is_total(separate(body, variable)[0])
    ):
        total = between(lower, upper)
    else:
        total = f.switch(
            length, lambda: -between(upper, lower), lambda: ZERO, lambda: between(lower, upper)
        )
    return f.real_part(total) if is_real(body) else total


def waiting(binder: Callable[[Value], Binder], outside: Value, body: Value) -> Value:
    """A sum or integral of outside·body that waits for outer variables.

    If it might diverge the factor stays inside, since where that is zero it converges after all.
    """
    bare = binder(body)
    may_diverge = not bare.total if bare.kind == "integral" else float in map(type, bare.parts)
    return binder(outside * body) if may_diverge and isinstance(outside, Term) else outside * bare


def scaled(outside: Value, whole: f.Lazy) -> Value:
    """A factor times the sum or integral that it came out of, which may diverge without it."""
    try:
        return outside * whole()
    except Undefined as error:
        if type(outside) is acb and outside.contains(0):
            raise Imprecise("a factor of something divergent cannot be told from zero") from None
        if not isinstance(outside, Term):
            raise
        # Where the factor is zero, so is every term.
        current().assumed_defined = True
        return f.choose(f.zero_test(outside), Hole(error), ZERO, Hole(error))


def _tests(body: Value, variable: int) -> Iterator[Term]:
    """The tests of the switches in the variable, except those that need an inner variable."""
    for term in map(f.as_switch, subterms(body, variable)):
        test = term.parts[0]
        if type(term) is Switch and depends(test, variable) and test.free <= body.free:
            yield test


def _linear_tests(body: Value, variable: int) -> Iterator[tuple[Term, Value, int]]:
    """Each linear test, its root, and its sign above the root."""
    for test in _tests(body, variable):
        line = linear_in(test, variable)
        if line is not None and (side := sign(line[1])):
            yield test, -f.divide(*line), side


def _closed_form(x: int, lower: Value, upper: Value, body: Value) -> Value | None:
    if (waves := as_waves(body, x)) is not None:
        return integrate_waves(waves, lower, upper)
    if float in (type(lower), type(upper)):
        return integrate_gaussians(body, x, lower, upper)
    # Over a short range, or for a wide Gaussian, the closed form cancels and quadrature does not.
    with suppress(Imprecise):
        total = integrate_gaussians(body, x, lower, upper)
        if not isinstance(total, acb) or total.rel_accuracy_bits() > current().goal - _SPARE_BITS:
            return total
    return None


class _Integral:
    def __init__(self, variable: int, scale: arb | None = None) -> None:
        self._variable = variable
        # The size of the largest part so far: quadrature need not resolve what is far below it.
        self.scale = arb(0) if scale is None else scale

    def ordered(self, lower: Value, upper: Value, body: Value) -> Value:
        x = self._variable
        if vanishes(body):
            return ZERO
        if (linear := next(_linear_tests(body, x), None)) is not None:
            test, root, side = linear
            return self._split(lower, upper, root, lambda s: f.take_branch(body, x, test, s * side))
        outside, body = separate(body, x)
        if (closed := _closed_form(x, lower, upper, body)) is not None:
            return outside * closed
        if free_in(body) - {x} or isinstance(lower, Term) or isinstance(upper, Term):
            binder = partial(Binder, "integral", integrate, x, lower, upper)
            return waiting(binder, outside, body)
        if type(lower) is float or type(upper) is float:
            return scaled(outside, lambda: self._improper(lower, upper, body))
        return scaled(outside, lambda: self._finite(Range(x, lower, upper), body))

    def _split(self, lower: Value, upper: Value, root: Value, on: Callable[[int], Value]) -> Value:
        def above() -> Value:
            return self.ordered(lower, upper, on(1))

        def below() -> Value:
            return self.ordered(lower, upper, on(-1))

        def both() -> Value:
            return self.ordered(lower, root, on(-1)) + self.ordered(root, upper, on(1))

        return f.switch(
            gap(lower, root), above, above, lambda: f.switch(gap(root, upper), below, below, both)
        )

    def _finite(self, span: Range, body: Value) -> Scalar:
        pieces = self._between_kinks(span, body)
        if pieces is not None:
            return plus([self.ordered(*piece) for piece in pieces])
        quadrature = Quadrature(body, self._variable)
        if is_total(body):
            return self._regular(quadrature, span.lower, span.upper)
        parts = []
        for a, b in pairwise([span.lower, *span.singular_points(body), span.upper]):
            middle = (a + b) * HALF
            rough = [type(end) is not acb and not quadrature.is_regular_at(end) for end in (a, b)]
            if not any(rough) or not quadrature.is_regular_at(a + (b - a) * fmpq(43, 97)):
                parts.append(self._regular(quadrature, a, b))
                continue
            for end, is_rough, side in zip((a, b), rough, (1, -1), strict=True):
                if is_rough:
                    parts.append(self._from_singularity(end, middle, body) * side)
                else:
                    parts.append(self._regular(quadrature, end, middle) * side)
        return plus(parts)

    def _regular(self, quadrature: Quadrature, lower: Scalar, upper: Scalar) -> Scalar:
        total, self.scale = quadrature.integrate(lower, upper, self.scale)
        return total

    def _between_kinks(self, span: Range, body: Value) -> list[tuple[Scalar, Scalar, Value]] | None:
        """Parts on which one more switch or floor is constant. Quadrature can bisect the rest."""
        x = self._variable

        def parts(points: list[Scalar], inner: Value) -> Iterator[tuple[Scalar, Scalar, Scalar]]:
            for a, b in pairwise([span.lower, *points, span.upper]):
                yield a, b, f.bind(inner, x, (a + b) * HALF)

        for test in _tests(body, x):
            if (points := span.zeros(test)) is not None:
                sides = [(a, b, sign(value)) for a, b, value in parts(points, test)]
                if all(side for _, _, side in sides):
                    return [(a, b, f.take_branch(body, x, test, s or 0)) for a, b, s in sides]
        for term in subterms(body, x):
            is_floor = type(term) is Apply and term.name == "floor" and term.free == {x}
            if is_floor and (points := span.crossings(term.parts[0], ONE)) is not None:
                return [(a, b, _put(body, x, term, n)) for a, b, n in parts(points, term)]
        return None

    def _from_singularity(self, end: Scalar, other: Scalar, body: Value) -> Scalar:
        """The integral from `end` to `other`, as one over y >= 1 with x = end + (other - end)/y."""
        v, y = fresh(), fresh()
        near = f.bind(body, self._variable, symbol(v) * (other - end) + end)
        inverse = f.integer_power(symbol(y), -1)
        far = f.bind(near, v, inverse) * f.integer_power(inverse, 2) * (other - end)
        try:
            return _Integral(y, self.scale).to_infinity(ONE, far, regular=True)
        except CannotEvaluate:
            return self._regular(Quadrature(body, self._variable), end, other)

    def _improper(self, lower: Value, upper: Value, body: Value) -> Scalar:
        x = self._variable
        parts = []
        if type(upper) is float:
            parts.append(self.to_infinity(ZERO if type(lower) is float else lower, body))
        if type(lower) is float:
            mirrored = f.bind(body, x, -symbol(x))
            parts.append(self.to_infinity(ZERO if type(upper) is float else -upper, mirrored))
        return plus(parts)

    def to_infinity(self, lower: Scalar, body: Value, *, regular: bool = False) -> Scalar:
        x = self._variable
        if not depends(body, x):
            if ball(body).contains(0):
                raise NoBound
            raise Undefined("an integral diverges")
        if not size(lower) < 2**50:
            raise CannotEvaluate("an integral starts too far out")
        is_at_one = type(lower) is fmpq and lower == 1
        first = 1 if is_at_one else max(1, math.ceil(float(ball(lower).real.upper())) + 1)
        # Beside a singularity the integrand is a power or a logarithm: smooth in s = log x.
        stretch = f.exp(symbol(x))
        quadrature = Quadrature(f.bind(body, x, stretch) * stretch, x) if regular else None

        def part(a: Scalar, b: Scalar) -> Scalar:
            if quadrature is not None:
                return self._regular(quadrature, scalars.log(a), scalars.log(b))
            return self.ordered(a, b, body)

        def segment(a: int, b: int, _: arb) -> tuple[Scalar, arb]:
            total = part(fmpq(a), fmpq(b))
            return total, self.scale.max(size(total))

        head = Head(first, segment)
        if not is_at_one:
            head.total = part(lower, fmpq(first))
        head.scale = self.scale.max(size(head.total)).upper()
        try:
            return to_infinity(head, body, x)
        except NoBound:
            return self._chirp(head, body)

    def _chirp(self, head: Head, body: Value) -> Scalar:
        """With a quadratic phase, x = √y + centre makes the phase linear."""
        x, y = self._variable, fresh()
        for term in subterms(body, x):
            phase = term.parts[0] if type(term) is Apply and term.name in _WAVES else None
            if type(phase) is Poly and phase.free == {x} and phase.degree == 2:
                _, linear, quadratic = phase.in_powers_of(x)
                centre = scalars.real_part(-linear * scalars.inverse(2 * quadratic))
                head.advance(max(head.end, math.ceil(float(ball(centre).real)) + 1))
                root = f.power(symbol(y), HALF)
                centred = f.bind(f.bind(body, x, symbol(x) + centre), x, root)
                unrolled = f.divide(centred, root * 2)
                start = scalars.integer_power(head.end - centre, 2)
                return head.total + _Integral(y, self.scale).to_infinity(start, unrolled)
        raise NoBound


_WAVES = ("exp", "sin", "cos")


def _put(body: Value, variable: int, term: Term, value: Scalar) -> Value:
    return f.rewrite(body, variable, lambda part: value if part is term else None)
