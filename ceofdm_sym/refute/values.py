"""The values that are tried for a symbol: all exact, and the simplest first."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from functools import cache
from random import Random

from flint import acb, fmpq

from ceofdm_sym.evaluate.numbers import scalars
from ceofdm_sym.evaluate.numbers.exact import HALF, ONE, PI, ZERO, J, Scalar, height_bits
from ceofdm_sym.evaluate.point import Index, SequenceValue, as_tree
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.nodes import Expr

_INTEGERS = [fmpq(k) for k in (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, 7, 8, 9, 10, 11, 12)]
_FRACTIONS = [HALF, -HALF, fmpq(1, 4), fmpq(-1, 4), fmpq(1, 3), fmpq(3, 2), fmpq(1, 10)]
_ANGLES = [PI * HALF, PI, -PI * HALF, -PI, PI * 2, PI / 3, PI / 4]
_REALS = [*_INTEGERS[:4], *_FRACTIONS[:2], *_ANGLES[:2]]
_REALS += [*_INTEGERS[4:8], *_FRACTIONS[2:], *_ANGLES[2:]]
_COMPLEX = [J, -J, ONE + J, *_REALS[3:6], J * HALF, (3 + 4 * J) / 5, 2 * J, J * PI]
_SIMPLE = {"integer": _INTEGERS, "real": _REALS, "complex": _REALS[:3] + _COMPLEX}
_MAX_HEIGHT_BITS = 4000
_PRIMES = (13, 17, 19, 29, 31, 37)
# One denominator for the members of a sequence keeps their sums, and roots of those, small.
_MEMBER_DENOMINATOR = 23


def fits(declaration: Declaration, x: Scalar) -> bool:
    """Whether x is exact, short enough to print, and lies in the declared set."""
    if type(x) is acb or height_bits(x) > _MAX_HEIGHT_BITS:
        return False
    if declaration.kind != "complex" and not scalars.is_real(x):
        return False
    if declaration.kind == "integer" or declaration.parity:
        if not scalars.is_integer(x):
            return False
        if declaration.parity and x.p % 2 != (declaration.parity == "odd"):
            return False
    signs = {"positive": (1,), "nonnegative": (0, 1)}.get(declaration.sign or "")
    return signs is None or (scalars.is_real(x) and scalars.sign(x) in signs)


def fitting(declaration: Declaration, values: Iterable[Scalar]) -> list[Scalar]:
    """Those that fit, each once."""
    return list({scalars.key(x): x for x in values if fits(declaration, x)}.values())


@cache
def simple(declaration: Declaration) -> list[Scalar]:
    return fitting(declaration, _SIMPLE[declaration.kind])


def unit(rng: Random) -> Scalar:
    """A rational point of the unit circle."""
    slope = fmpq(rng.choice((-1, 1)) * rng.randint(1, 7), rng.randint(2, 5))
    return (1 - slope**2 + 2 * slope * J) / (1 + slope**2)


def generic(declaration: Declaration, rng: Random, size: int = 1, side: int = 0) -> Scalar:
    """A value with nothing special about it, of about this size, and of this sign if allowed."""
    side = 1 if declaration.sign else side or rng.choice((-1, 1))
    if declaration.kind == "integer":
        whole = rng.randint(2, 2 * size + 1)
        return fmpq(side * (whole if fits(declaration, fmpq(whole)) else whole + 1))

    def part() -> fmpq:
        q = _MEMBER_DENOMINATOR if declaration.sequence else rng.choice(_PRIMES)
        p = rng.randint(q // 6, q * size - 1)
        return fmpq(p + (p % q == 0), q)

    if declaration.kind == "real" or declaration.sign:
        return part() * side
    return part() * side + part() * rng.choice((-J, J))


@cache
def generic_members(declaration: Declaration, size: int) -> list[Expr]:
    rng = Random(size)
    if declaration.kind == "integer":
        return [as_tree(x) for x in fitting(declaration, map(fmpq, range(-3 * size, 4 * size + 1)))]
    return [as_tree(generic(declaration, rng, size)) for _ in range(64)]


def around(x: Scalar) -> list[Scalar]:
    """The value, and its neighbours among the integers and the reals."""
    near = [x]
    if scalars.is_real(x) and scalars.size(x) < 2**200:
        whole = scalars.floor(x)
        near += [whole + 1, whole - 1, whole, whole + 2]
    step = fmpq(1, 1000) * (ONE if scalars.is_zero(x) else x)
    return [*near, x + step, x - step]


@cache
def patterns(declaration: Declaration) -> list[tuple[Scalar, ...]]:
    """Cycles of simple members: constant ones, then alternating and longer ones."""
    values = simple(declaration)
    first, second = values[:2]
    cycles: list[tuple[Scalar, ...]] = [(x,) for x in values[:5]]
    cycles += [(first, second), (second, first), (ONE, -ONE), (-ONE, ONE), (ZERO, PI), (PI, ZERO)]
    cycles += [(PI,), (PI * HALF,), (ONE, J), (ONE, J, -ONE, -J), (ONE, ONE + ONE)]
    cycles += [tuple(values[:3]), (first, first, second), (ONE, ONE, -ONE, -ONE)]
    cycles.append(tuple(fmpq(k or 7) for k in range(7)))
    allowed = (cycle for cycle in cycles if all(fits(declaration, x) for x in cycle))
    return list({tuple(map(scalars.key, cycle)): cycle for cycle in allowed}.values())


def far_patterns(declaration: Declaration) -> list[tuple[Scalar, ...]]:
    """Short cycles with half a turn in them: π for a phase, -1 for a gain, 1 or 2 for a code."""
    far = {"integer": (ONE, ONE + ONE), "real": (PI, -ONE), "complex": (-ONE, J)}[declaration.kind]
    rest = simple(declaration)[0]
    cycles = (cycle for x in far for cycle in ((x,), (rest, x), (x, rest)))
    return [cycle for cycle in cycles if all(fits(declaration, x) for x in cycle)]


def repeating(cycle: Iterable[Scalar]) -> SequenceValue:
    return SequenceValue(tuple(map(as_tree, cycle)))


def sparse(declaration: Declaration, rng: Random, reach: int) -> SequenceValue:
    """Generic members up to an index, and the simplest value beyond it."""
    pool = generic_members(declaration, 2)
    indices: Iterable[Index] = range(-reach, reach + 1)
    if declaration.two_indices:
        indices = itertools.product(range(-1, 1 + min(reach, 2)), range(-1, 2))
    members = {k: rng.choice(pool) for k in indices}
    return SequenceValue((as_tree(simple(declaration)[0]),), members)
