"""Exact sums of rational multiples of π^k √d, where d is squarefree and √-1 is j.

These are linearly independent over the rationals, because π is transcendental, so a sum is zero
only if every coefficient is. Rationals themselves are plain `fmpq`, and whatever leaves the ring
or grows large becomes a ball.
"""

from __future__ import annotations

from functools import lru_cache
from math import gcd, isqrt
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz

# fmpq | Exact | acb
Scalar = Any
# (k, d) for π^k √d
Unit = tuple[int, int]
Parts = dict[Unit, fmpq]

MAX_HEIGHT_BITS = 16_384
_MAX_PARTS = 8
_MAX_FACTORED_BITS = 48
_RATIONAL = (0, 1)

ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)


class Exact:
    """An irrational member of the ring. `parts` maps (k, d) to a coefficient other than 0."""

    __slots__ = ("_ball", "_bits", "is_settled", "parts")

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self._bits = 0
        # It is known to be small enough to keep exact.
        self.is_settled = False

    def ball(self) -> acb:
        if self._bits != (bits := ctx.prec):
            terms = [_unit(*key, bits) * c for key, c in self.parts.items()]
            self._ball: acb = sum(terms[1:], terms[0])
            self._bits = bits
        return self._ball

    def multiple_of(self, power: int, radicand: int) -> fmpq | None:
        """The rational r, if this number is r π^power √radicand."""
        return self.parts.get((power, radicand)) if len(self.parts) == 1 else None

    def conjugate(self) -> Exact:
        return Exact({key: -c if key[1] < 0 else c for key, c in self.parts.items()})

    def inverse(self) -> Scalar:
        if len(self.parts) == 1:
            (((power, radicand), coefficient),) = self.parts.items()
            return Exact({(-power, radicand): 1 / (coefficient * radicand)})
        norm = self * self.conjugate()
        if type(norm) is fmpq or (type(norm) is Exact and len(norm.parts) == 1):
            return self.conjugate() / norm
        return 1 / self.ball()

    def __neg__(self) -> Exact:
        return Exact({key: -c for key, c in self.parts.items()})

    def __add__(self, other: Any) -> Any:
        kind = type(other)
        if kind is acb:
            return self.ball() + other
        if kind is Exact:
            extra = other.parts
        elif kind is fmpq or kind is int:
            if not other:
                return self
            extra = {_RATIONAL: fmpq(other)}
        else:
            return NotImplemented
        parts = self.parts.copy()
        for key, c in extra.items():
            parts[key] = parts[key] + c if key in parts else c
        return from_parts(parts)

    def __mul__(self, other: Any) -> Any:
        kind = type(other)
        if kind is fmpq or kind is int:
            if other is ONE:
                return self
            return Exact({key: c * other for key, c in self.parts.items()}) if other else ZERO
        if kind is acb:
            return self.ball() * other
        if kind is not Exact:
            return NotImplemented
        if len(self.parts) == 1 == len(other.parts):
            ((first, c1),), ((second, c2),) = self.parts.items(), other.parts.items()
            key, factor = _unit_product(first, second)
            c = c1 * c2 if factor == 1 else c1 * c2 * factor
            return c if key == _RATIONAL else Exact({key: c})
        parts: Parts = {}
        for first, c1 in self.parts.items():
            for second, c2 in other.parts.items():
                key, factor = _unit_product(first, second)
                c = c1 * c2 if factor == 1 else c1 * c2 * factor
                parts[key] = parts[key] + c if key in parts else c
        return from_parts(parts)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (ONE / other)

    def __rtruediv__(self, other: Any) -> Any:
        return self.inverse() * other


@lru_cache(maxsize=1024)
def _unit(power: int, radicand: int, bits: int) -> acb:
    """π^power √radicand. `bits` is the precision in force, which the cache must tell apart."""
    size = arb.pi() ** power * arb(abs(radicand)).sqrt()
    return acb(size) if radicand > 0 else acb(0, size)


@lru_cache(maxsize=4096)
def _unit_product(first: Unit, second: Unit) -> tuple[Unit, int]:
    (k1, d1), (k2, d2) = first, second
    common = gcd(d1, d2)
    return (k1 + k2, d1 * d2 // common**2), -common if d1 < 0 and d2 < 0 else common


def from_parts(parts: Parts) -> Scalar:
    kept = {key: c for key, c in parts.items() if c}
    if not kept:
        return ZERO
    if len(kept) == 1 and _RATIONAL in kept:
        return kept[_RATIONAL]
    return Exact(kept) if len(kept) <= _MAX_PARTS else Exact(kept).ball()


PI = Exact({(1, 1): ONE})
J = Exact({(0, -1): ONE})


def ball(x: Scalar) -> acb:
    kind = type(x)
    return x if kind is acb else x.ball() if kind is Exact else acb(x)


def parts_of(x: Scalar) -> Parts:
    """The parts of a scalar that is not a ball."""
    return x.parts if type(x) is Exact else {_RATIONAL: x} if x else {}


def height_bits(x: Scalar) -> int:
    """About the size of an exact scalar."""
    if type(x) is fmpq:
        return int(x.height_bits())
    bits = 0
    for (power, radicand), c in x.parts.items():
        bits += c.height_bits() + abs(power) + radicand.bit_length() - 1
    return bits


def square_root(x: Scalar) -> Scalar | None:
    """The principal root of a rational times an even power of π, unless it is hard to factor."""
    if type(x) is acb or len(parts_of(x)) != 1:
        return None
    (((power, radicand), coefficient),) = parts_of(x).items()
    if power % 2 or radicand != 1:
        return None
    outside, inside = fmpq(1, coefficient.q), 1 if coefficient > 0 else -1
    for whole in (abs(int(coefficient.p)), int(coefficient.q)):
        if isqrt(whole) ** 2 == whole:
            outside *= isqrt(whole)
            continue
        if whole.bit_length() > _MAX_FACTORED_BITS:
            return None
        for prime, count in fmpz(whole).factor():
            outside *= prime ** (count // 2)
            inside *= int(prime) ** int(count % 2)
    return from_parts({(power // 2, inside): outside})


_COSINES: dict[int, Scalar] = {
    0: ONE,
    2: Exact({(0, 3): HALF}),
    3: Exact({(0, 2): HALF}),
    4: HALF,
    6: ZERO,
}


def cos_pi(r: fmpq) -> Scalar:
    """cos(πr), exact at multiples of 30° and 45°."""
    if r.q not in (1, 2, 3, 4, 6):
        return acb(arb.cos_pi_fmpq(r))
    twelfths = int((12 * r).p % 24)
    twelfths = min(twelfths, 24 - twelfths)
    return _COSINES[twelfths] if twelfths <= 6 else -_COSINES[12 - twelfths]
