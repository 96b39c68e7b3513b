"""The formulas that are tried for a declared function. Each lies in the declared class.

Signals are sums of Gaussians, whose integrals have closed forms. Other functions are mostly
polynomials and waves, which have no decay for a false claim to lean on.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from flint import fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, PI, ZERO, J, Scalar
from ceofdm_sym.evaluate.point import ARGUMENT, as_tree
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import substitute

_T = ARGUMENT
_TWO = fmpq(2)
_SQUARE = n.Power(_T, n.number(2))
_DENOMINATORS = (7, 11, 13)
_FAMILY_PERIOD, _TILE = 5, 9
# Factors for the height and for the argument.
_STRETCHES = [(fmpq(9), ONE), (fmpq(1, 9), ONE), (ONE, fmpq(5)), (ONE, fmpq(1, 5))]
_STRETCHES += [(fmpq(1000), ONE), (fmpq(1, 1000), ONE), (fmpq(7), fmpq(40)), (ONE, fmpq(1, 40))]


class Shapes:
    """For one function or family. With a `period`, every shape has that period."""

    def __init__(self, declaration: Declaration, period: n.Expr | None = None) -> None:
        self._declaration, self._period = declaration, period
        self._is_complex = declaration.kind == "complex" and not declaration.sign
        self._is_signal = declaration.function == "signal"
        # Functions of one kind can share a shape.
        self.kind = declaration.kind, declaration.sign, declaration.function, period
        # The simplest first.
        self.simple = self._of_class(*self._simple())

    def generic(self, rng: Random, turn: int) -> tuple[n.Expr, ...]:
        """A shape for each member of a cycle, with no symmetry and no special size."""
        d = self._declaration
        count = _TILE if d.two_indices else _FAMILY_PERIOD if d.sequence else 1
        return tuple(self._generic(rng, turn) for _ in range(count))

    def stretched(self, shape: n.Expr) -> Iterator[n.Expr]:
        """The shape made tall, low, narrow and wide."""
        for height, rate in _STRETCHES:
            if rate == 1 or self._period is None:
                yield _scaled(height, substitute(shape, {_T.name: _scaled(rate, _T)}))

    def special(self, rng: Random) -> Iterator[n.Expr]:
        """Shapes for the conditions that no construction meets, the least special first."""
        if self._period is None and not self._declaration.sign:
            yield from self._centred(rng)
        wave = self._wave(rng, 1)
        small = _scaled(fmpq(1, 5), _sum(wave, self._wave(rng, 2)))
        if not self._is_signal:
            offset = _sum(as_tree(HALF + _fraction(rng) / 20), small)
            rising = _sum(_scaled(2 + abs(_fraction(rng)), _T), wave)
            steady = [] if self._period else [rising, n.Negate(rising)]
            yield from self._of_class([offset], [small, *steady], [])
        yield _scaled(fmpq(1, 9), self._generic(rng, 0))
        yield from self.simple

    def _of_class(
        self, positive: list[n.Expr], real: list[n.Expr], others: list[n.Expr]
    ) -> list[n.Expr]:
        if self._declaration.sign:
            return positive
        return [*positive[:2], *real[:1], *others * self._is_complex, *real[1:], *positive[2:]]

    def _simple(self) -> tuple[list[n.Expr], list[n.Expr], list[n.Expr]]:
        """Positive shapes, other real ones, and complex ones."""
        one, two = n.number(1), n.number(2)
        positive: list[n.Expr]
        real: list[n.Expr]
        if self._period is not None:
            angle = self._angle(1)
            sine, cosine, turn = _call("sin", angle), _call("cos", angle), _exp(_scaled(J, angle))
            both = _sum(cosine, _call("sin", self._angle(2)))
            positive = [one, _sum(two, cosine), _sum(two, sine), two]
            return positive, [cosine, sine, both], [as_tree(J), turn, _sum(one, turn)]
        bell, late = _bell(ONE), _bell(ONE, centre=ONE)
        if not self._is_signal:
            rising = _exp(_T)
            positive = [one, rising, _sum(one, _SQUARE), two, as_tree(HALF), bell, late]
            real = [_T, _SQUARE, n.number(-1), _call("sin", _T), _call("atan", _T)]
            turn = _exp(_scaled(J, _T))
            return positive, real, [as_tree(J), turn, _sum(one, _scaled(J, _T))]
        positive = [bell, late, _scaled(_TWO, bell), _bell(PI), _sum(bell, _bell(ONE, fmpq(3)))]
        real = [_product(_T, bell), n.Negate(bell), _product(_sum(one, _T), bell)]
        real += [_product(_call("cos", _scaled(fmpq(6), _T)), bell)]
        others = [_scaled(J, bell), _bell(ONE, carrier=ONE), _bell(ONE - J)]
        others += [_bell(ONE, ONE, ONE), _bell(ONE - J, ONE), _bell(ONE, carrier=fmpq(-9))]
        return positive, real, others

    def _generic(self, rng: Random, turn: int) -> n.Expr:
        if self._period is None and (self._is_signal or turn % 6 == 3):
            return _sum(*(self._pulse(rng, side) for side in (1, -1)))
        waves = [self._wave(rng, k) for k in ((1, 2) if self._period else (1,))]
        level = self._weight(rng)
        if self._declaration.sign:
            # Each wave is smaller than 1.
            level += len(waves)
        if self._period:
            return _sum(as_tree(level), *waves)
        square = n.Power(_shifted(_fraction(rng)), n.number(2))
        bowl = _scaled(self._weight(rng) / 2, square)
        # Without the wave, exp(jφ) is a chirp, and keeps the integrals of a signal in closed form.
        return _sum(as_tree(level), bowl, *waves[: turn % 3 != 1])

    def _weight(self, rng: Random) -> Scalar:
        if self._declaration.sign:
            return abs(_fraction(rng))
        return _fraction(rng) + (J * _fraction(rng) if self._is_complex else ZERO)

    def _pulse(self, rng: Random, side: int) -> n.Expr:
        width, centre = HALF + abs(_fraction(rng)), abs(_fraction(rng)) * side
        if not self._is_complex:
            return _scaled(2 * self._weight(rng), _bell(width, centre))
        bell = _bell(width + J * _fraction(rng), centre, 2 * _fraction(rng))
        return _scaled(2 * self._weight(rng), bell)

    def _angle(self, harmonic: int) -> n.Expr:
        assert self._period is not None
        return n.Divide(_scaled(PI * 2 * harmonic, _T), self._period)

    def _wave(self, rng: Random, harmonic: int) -> n.Expr:
        rate = harmonic + _fraction(rng) / 2
        angle = self._angle(harmonic) if self._period else _scaled(rate, _T)
        return _scaled(self._weight(rng), _call("sin", _sum(angle, as_tree(3 * _fraction(rng)))))

    def _centred(self, rng: Random) -> Iterator[n.Expr]:
        """Centred in time alone, in frequency alone, and in both, and then also even.

        Neither t nor d/dt links the Hermite functions of orders 0 and 3, so a sum of those two is
        centred without being symmetric. With one Gaussian the moments cancel exactly.
        """
        cubic = _sum(_scaled(fmpq(4), n.Power(_T, n.number(3))), _scaled(fmpq(-3), _T))
        lopsided = _sum(as_tree(self._weight(rng)), _scaled(self._weight(rng), cubic))
        chirp, carrier = (_fraction(rng) * self._is_complex for _ in range(2))
        rate = _scaled(ONE + _fraction(rng) / 3, _T)
        for argument, bell in (
            (rate, _bell(ONE + J * chirp, carrier=carrier)),
            (_shifted(_fraction(rng)), _bell(ONE)),
            (rate, _bell(ONE + J * chirp)),
        ):
            yield substitute(_product(lopsided, bell), {_T.name: argument})
        widths = (ONE + J * chirp, HALF + abs(_fraction(rng)))
        yield _sum(*(_scaled(self._weight(rng), _bell(width)) for width in widths))


def _fraction(rng: Random) -> fmpq:
    """Of either sign, and between 1/7 and 1 in size."""
    q = rng.choice(_DENOMINATORS)
    return fmpq(rng.choice((-1, 1)) * rng.randint(2, q - 1), q)


def _bell(width: Scalar, centre: Scalar = ZERO, carrier: Scalar = ZERO) -> n.Expr:
    fall = n.Negate(_scaled(width, n.Power(_shifted(centre), n.number(2))))
    return _exp(fall if scalars.is_zero(carrier) else _sum(fall, _scaled(J * carrier, _T)))


def _shifted(centre: Scalar) -> n.Expr:
    return _T if scalars.is_zero(centre) else _sum(_T, as_tree(-centre))


def _scaled(factor: Scalar, shape: n.Expr) -> n.Expr:
    match as_tree(factor):
        case n.Number(value) if value < 0:
            return n.Negate(_scaled(-factor, shape))
        case n.Negate():
            return n.Negate(_scaled(-factor, shape))
        case n.Number(value) if value == Fraction(1):
            return shape
        case tree:
            return _product(tree, shape)


def _product(*factors: n.Expr) -> n.Expr:
    return n.Multiply(factors)


def _sum(*terms: n.Expr) -> n.Expr:
    return n.Add(terms)


def _exp(x: n.Expr) -> n.Expr:
    return n.Power(n.Constant("e"), x)


def _call(function: str, x: n.Expr) -> n.Expr:
    return n.Call(function, (x,))
