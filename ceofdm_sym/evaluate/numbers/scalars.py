"""The functions of the notation on numbers: exact where the ring allows, else on balls."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any

from flint import acb, arb, fmpq, fmpz

from ceofdm_sym.evaluate.numbers.exact import (
    HALF,
    MAX_HEIGHT_BITS,
    ONE,
    PI,
    ZERO,
    Exact,
    J,
    Scalar,
    ball,
    cos_pi,
    from_parts,
    height_bits,
    square_root,
)
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Imprecise, Undefined, current, spend

_LARGEST_INTEGER = arb(2) ** MAX_HEIGHT_BITS
_MAX_EXACT_FACTORIAL = 1500
# exp(jπk/12), where that is exact.
_ROOTS_OF_UNITY = {
    k: cos_pi(fmpq(k, 12)) + J * cos_pi(fmpq(6 - k, 12)) for k in range(24) if math.gcd(k, 6) > 1
}


def settle(x: Scalar) -> Scalar:
    """The same number in bounded memory; a ball without a radius is made exact again."""
    if type(x) is fmpq:
        return x if x.height_bits() <= MAX_HEIGHT_BITS else acb(x)
    if type(x) is Exact:
        if not x.is_settled:
            spend(3 * len(x.parts))
            x.is_settled = height_bits(x) <= MAX_HEIGHT_BITS
        return x if x.is_settled else x.ball()
    if not x.is_finite():
        raise Imprecise("a value is too large, or too near a singularity")
    if x.is_exact() and all(abs(part.man_exp()[1]) < 4096 for part in (x.real, x.imag)):
        return x.real.fmpq() + J * x.imag.fmpq()
    return x


def key(x: Scalar) -> Hashable:
    """Equal only for numbers that are surely equal, or for one and the same ball."""
    if type(x) is fmpq:
        return int(x.p), int(x.q)
    if type(x) is Exact:
        return frozenset([(part, int(c.p), int(c.q)) for part, c in x.parts.items()])
    return Identity(x)


class Identity:
    """A key that equals only another for the same object, and keeps that object alive."""

    __slots__ = ("subject",)

    def __init__(self, subject: Any) -> None:
        self.subject = subject

    def __hash__(self) -> int:
        return id(self.subject)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Identity) and other.subject is self.subject


def is_zero(x: object) -> bool:
    """True only for a number that is surely zero."""
    # Not `fmpq.is_zero`, which in python-flint 0.9 is False for 0.
    return not x if isinstance(x, fmpq) else isinstance(x, acb) and x.is_zero()


def is_integer(x: object) -> bool:
    return isinstance(x, fmpq) and bool(x.q == 1)


def is_real(x: Scalar) -> bool:
    if type(x) is Exact:
        for _, radicand in x.parts:  # noqa: SIM110 (a generator takes three times as long)
            if radicand < 0:
                return False
        return True
    return type(x) is not acb or bool(x.imag.is_zero())


def sign(x: Scalar) -> int | None:
    """The sign of the real part; None if a ball leaves it open."""
    part = x if type(x) is fmpq else ball(x).real
    return 1 if part > 0 else -1 if part < 0 else 0 if part == 0 else None


def size(x: Scalar) -> arb:
    """An upper bound of |x|."""
    return ball(x).abs_upper()


def disc(radius: arb, *, real: bool = False) -> acb:
    """A ball that holds every number of at most this size."""
    spread = arb(0, radius.abs_upper())
    return acb(spread) if real else acb(spread, spread)


def hull(x: Scalar, y: Scalar) -> Scalar:
    return x if key(x) == key(y) else ball(x).union(ball(y))


def conjugate(x: Scalar) -> Scalar:
    return x if type(x) is fmpq else x.conjugate()


def real_part(x: Scalar) -> Scalar:
    if type(x) is Exact:
        return from_parts({part: c for part, c in x.parts.items() if part[1] > 0})
    return settle(acb(x.real)) if type(x) is acb else x


def as_real(x: Scalar) -> Scalar:
    """A number that must be real for the formula to be defined."""
    if is_real(x):
        return x
    if type(x) is Exact or not x.imag.contains(0):
        raise Undefined("a complex number stands where a real one is needed")
    current().assumed_defined = True
    return real_part(x)


def as_integer(x: Scalar, role: str) -> int:
    """A number that must be an integer for the formula to be defined."""
    if is_integer(x):
        return int(x.p)
    if type(x) is not acb or not x.contains_integer():
        raise Undefined(f"{role} is not an integer")
    only = x.unique_fmpz() if size(x) < _LARGEST_INTEGER else None
    if only is None:
        raise Imprecise(f"{role} is not known exactly")
    current().assumed_defined = True
    return int(only)


def inverse(x: Scalar) -> Scalar:
    if is_zero(x):
        raise Undefined("division by zero")
    return ONE / x if type(x) is fmpq else settle(ONE / x)


def integer_power(x: Scalar, exponent: int) -> Scalar:
    if exponent < 0:
        x, exponent = inverse(x), -exponent
    if type(x) is not acb and exponent > 4 and _is_fourth_root_of_unity(x):
        exponent %= 4
    if exponent < 2 or is_zero(x):
        return x if exponent else ONE
    if type(x) is acb or height_bits(x) * exponent > MAX_HEIGHT_BITS:
        if exponent == 2:
            return ball(x) * ball(x)
        spend(exponent.bit_length())
        return settle(ball(x) ** exponent)
    if type(x) is fmpq:
        return x**exponent
    spend(8)
    half = integer_power(x * x, exponent // 2)
    return half * x if exponent % 2 else half


def _is_fourth_root_of_unity(x: Scalar) -> bool:
    return (x if type(x) is fmpq else x.multiple_of(0, -1)) in (1, -1)


def power(base: Scalar, exponent: Scalar) -> Scalar:
    if is_integer(exponent):
        return integer_power(base, int(exponent.p))
    if is_zero(base):
        if sign(exponent) is None:
            raise Imprecise("zero is raised to a power of unknown sign")
        if sign(exponent) == 1 and is_real(ball(exponent)):
            return ZERO
        if sign(exponent) == 1:
            raise CannotEvaluate("zero is raised to a complex power")
        raise Undefined("division by zero")
    if type(exponent) is fmpq:
        root = _exact_root(base, int(exponent.q))
        if root is not None:
            return integer_power(root, int(exponent.p))
    if type(base) is acb:
        if not base.contains(0):
            return settle(base ** ball(exponent))
        if sign(exponent) != 1 or not is_real(exponent):
            raise Imprecise("the base of a power cannot be told from zero")
        return settle(disc(size(base) ** ball(exponent).real))
    return exp(exponent * log(base))


def _exact_root(x: Scalar, degree: int) -> Scalar | None:
    if degree == 2:
        return square_root(x)
    if type(x) is fmpq and x > 0 and degree < 64:
        root = fmpq(x.p.root(degree), x.q.root(degree))
        return root if root**degree == x else None
    return None


def turns(x: Scalar, radicand: int) -> fmpq | None:
    """r, if x is exactly rπ (radicand 1) or rπj (radicand -1)."""
    return ZERO if is_zero(x) else x.multiple_of(1, radicand) if type(x) is Exact else None


def exp(x: Scalar) -> Scalar:
    r = turns(x, -1)
    if r is None:
        return settle(ball(x).exp())
    if r.q > 6 or r.q == 5:
        sine, cosine = arb.sin_cos_pi_fmpq(r)
        return acb(cosine, sine)
    return _ROOTS_OF_UNITY[int((12 * r).p % 24)]


def cos(x: Scalar) -> Scalar:
    r = turns(x, 1)
    return settle(ball(x).cos()) if r is None else cos_pi(r)


def sin(x: Scalar) -> Scalar:
    r = turns(x, 1)
    return settle(ball(x).sin()) if r is None else cos_pi(HALF - r)


def sinc(x: Scalar, order: int = 0) -> Scalar:
    """The derivative of this order of sin(x)/x."""
    if is_zero(x):
        return ZERO if order % 2 else fmpq((-1) ** (order // 2), order + 1)
    if order == 0 and type(x) is not acb:
        return sin(x) / x
    return settle(sinc_of_ball(ball(x), order))


def sinc_of_ball(x: acb, order: int) -> acb:
    """From sinc(x) = ½∫ exp(jxu) du over [-1, 1], differentiated under the integral."""
    if x.rad() > 2**-20:
        # The same integral bounds every derivative, and so the change over a wide ball.
        growth = abs(x.imag).upper().exp()
        near = sinc_of_ball(x.mid(), order) + disc(x.rad() * growth, real=is_real(x))
        if x.contains(0):
            return near
        far = _sinc_by_recurrence(x, order)
        return far if far.rad() < near.rad() else near
    if order == 0:
        return x.sinc()
    if abs(x) > order:
        return _sinc_by_recurrence(x, order)
    turned = x * acb(0, 1)
    ahead, back = (z.hypgeom_1f1(order + 1, order + 2) for z in (turned, -turned))
    value = acb(0, 1) ** order * (ahead + (-1) ** order * back) / (2 * order + 2)
    return acb(value.real) if is_real(x) else value


def _sinc_by_recurrence(x: acb, order: int) -> acb:
    """By Leibniz's rule on x sinc(x) = sin(x)."""
    sine, cosine = x.sin_cos()
    value = sine / x
    for k in range(1, order + 1):
        value = ((sine, cosine, -sine, -cosine)[k % 4] - k * value) / x
    return value


def absolute_square(x: Scalar) -> Scalar:
    if type(x) is acb:
        return acb(abs(x) * abs(x))
    return real_part(x * conjugate(x))


def absolute(x: Scalar) -> Scalar:
    if type(x) is not acb:
        if is_real(x) and (side := sign(x)) is not None:
            return x * side
        root = square_root(absolute_square(x))
        if root is not None:
            return root
    return acb(abs(ball(x)))


def argument(x: Scalar) -> Scalar:
    if is_zero(x):
        raise Undefined("zero has no argument")
    if is_real(x) and (side := sign(x)) is not None:
        return ZERO if side > 0 else PI
    if ball(x).contains(0):
        raise Imprecise("a number whose argument is needed cannot be told from zero")
    angle = ball(x).arg()
    if type(x) is Exact:
        guess = PI * fmpq(round(float(angle) * 12 / math.pi), 12)
        turned = x * exp(-J * guess)
        if type(turned) is not acb and is_real(turned) and angle.overlaps(ball(guess).real):
            return guess
    return acb(angle)


def log(x: Scalar) -> Scalar:
    if is_zero(x):
        raise Undefined("the logarithm of zero")
    if type(x) is not acb and absolute_square(x) == ONE:
        return J * argument(x)
    return settle(ball(x).log())


def floor(x: Scalar) -> Scalar:
    if type(x) is fmpq:
        return fmpq(x.floor())
    if not size(x) < _LARGEST_INTEGER:
        raise CannotEvaluate("a number is too large to round")
    return settle(acb(ball(x).real.floor()))


def factorial(x: Scalar) -> Scalar:
    count = as_integer(x, "the argument of a factorial")
    if count < 0:
        raise Undefined("the factorial of a negative number")
    spend(4)
    if count <= _MAX_EXACT_FACTORIAL:
        return fmpq(fmpz.fac_ui(count))
    return settle(acb(count + 1).gamma())


def binomial(upper: Scalar, lower: Scalar) -> Scalar:
    total, chosen = (as_integer(x, "a binomial's argument") for x in (upper, lower))
    if total < 0:
        raise Undefined("a binomial coefficient of a negative number")
    if not 0 <= chosen <= total:
        return ZERO
    chosen = min(chosen, total - chosen)
    if min(chosen * total.bit_length(), total) <= MAX_HEIGHT_BITS:
        spend(4 + chosen)
        return fmpq(math.comb(total, chosen))
    rest = factorial(fmpq(chosen)) * factorial(fmpq(total - chosen))
    return settle(factorial(fmpq(total)) / rest)
