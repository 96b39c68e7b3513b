"""Elementary functions of exact numbers, with their rational and surd values worked out."""

import math
from dataclasses import replace
from fractions import Fraction

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.exact import ONE, PI, ZERO, Exact, J
from ceofdm_sym.numerics.limits import MAX_INPUT_BITS

_MAX_EXPONENT = 230_000  # exp of this is about 1e100000, the largest input
_MAX_POWER = 4_096  # of an irrational number
# cos²(πr) where it is rational, for 0 ≤ r ≤ 1/2.
_COSINES_SQUARED = {
    Fraction(0): Fraction(1),
    Fraction(1, 6): Fraction(3, 4),
    Fraction(1, 4): Fraction(1, 2),
    Fraction(1, 3): Fraction(1, 4),
    Fraction(1, 2): Fraction(0),
}


def _require_real(name: str, *arguments: Exact) -> None:
    if not all(x.is_real for x in arguments):
        raise InputError(f"{name} takes real arguments only")


def sqrt(x: Exact) -> Exact:
    """The principal square root."""
    if not x.is_real:
        return exp(log(x) / 2)
    if x.sign() < 0:
        return J * sqrt(-x)
    ratio = x.rational
    if ratio is None:
        return Exact.call("sqrt", x)
    outside, inside = Fraction(1, ratio.denominator), ratio.numerator * ratio.denominator
    if inside.bit_length() < 4096:
        for factor in range(2, 100):
            while inside >= factor**2 and inside % factor**2 == 0:
                outside, inside = outside * factor, inside // factor**2
    whole = math.isqrt(inside)
    root = Exact.of(whole) if whole**2 == inside else Exact.call("sqrt", Exact.of(inside))
    return replace(root * outside, typed_float=x.typed_float)


def _direction(angle: Exact) -> Exact | None:
    """exp(j·angle) without trigonometry, if the angle is atan2(y, x)."""
    match angle.terms:
        case [([(atom, 1)], 1)] if atom.name == "atan2":
            point = atom.arguments[1] + J * atom.arguments[0]
            return point / modulus(point)
    return None


def cos(x: Exact) -> Exact:
    _require_real("cos", x)
    if direction := _direction(x):
        return direction.real
    turns = x.over_pi
    if turns is None:
        return Exact.call("cos", x)
    turns = abs((turns + 1) % 2 - 1)
    if turns > Fraction(1, 2):
        return -cos(PI * (1 - turns))
    if turns in _COSINES_SQUARED:
        return sqrt(Exact.of(_COSINES_SQUARED[turns]))
    return Exact.call("cos", PI * turns)


def sin(x: Exact) -> Exact:
    _require_real("sin", x)
    if direction := _direction(x):
        return direction.imag
    return Exact.call("sin", x) if x.over_pi is None else cos(x - PI / 2)


def tan(x: Exact) -> Exact:
    return sin(x) / cos(x)


def exp(x: Exact) -> Exact:
    if abs(float(x.real)) > _MAX_EXPONENT:
        raise InputError(f"the argument of exp must lie within ±{_MAX_EXPONENT:,}")
    size = ONE if x.real.is_zero else Exact.call("exp", x.real)
    return size * (cos(x.imag) + J * sin(x.imag))


def modulus(x: Exact) -> Exact:
    return abs(x) if x.is_real else sqrt(x.real**2 + x.imag**2)


def is_unit(x: Exact) -> bool:
    """Whether |x| = 1 by structure, as for 3/5 + 4j/5 or exp(jθ)."""
    real, imag = x.real, x.imag
    for first, second in ((real, imag), (imag, real)):
        for product, _ in first.terms[:1]:
            if len(product) == 1 and product[0][0].name == "cos":
                (angle,) = product[0][0].arguments
                if Exact.call("cos", angle) in (first, -first) and sin(angle) in (second, -second):
                    return True
    return real * real + imag * imag == ONE


def atan2(y: Exact, x: Exact) -> Exact:
    """The angle of x + jy in (-π, π], and 0 at the origin."""
    _require_real("atan2", y, x)
    if y.is_zero:
        return PI if x.sign() < 0 else ZERO
    if x.is_zero:
        return PI * y.sign() / 2
    if x in (y, -y):
        return PI * y.sign() * (2 - x.sign()) / 4
    y.sign()  # refuses a hidden zero, which could lie on the branch cut
    return Exact.call("atan2", y, x)


def atan(x: Exact) -> Exact:
    return atan2(x, ONE)


def log(x: Exact) -> Exact:
    """The principal natural logarithm."""
    size = modulus(x)
    if size.is_zero:
        raise InputError("log(0) is undefined")
    return (ZERO if size == ONE else Exact.call("log", size)) + J * atan2(x.imag, x.real)


def power(base: Exact, exponent: Exact) -> Exact:
    """The principal power."""
    halves = (2 * exponent).integer
    if halves is None:
        return exp(exponent * log(base))
    ratio = base.rational
    if ratio is None:
        # Each atom counts as a few bits, so that nested powers stay bounded too.
        size = sum(4 * abs(n) for product, _ in base.terms for _, n in product)
        size += max(max(abs(c.numerator), c.denominator).bit_length() for _, c in base.terms)
        too_large = abs(halves) * size > 16 * _MAX_POWER or (
            len(base.terms) > 1 and abs(halves) > 128
        )
    else:
        bits = math.log2(max(abs(ratio.numerator), ratio.denominator, 2))
        too_large = abs(halves) > 2 * MAX_INPUT_BITS / bits
    if too_large:
        raise InputError("the power is too large")
    return sqrt(base) ** halves if halves % 2 else base ** (halves // 2)
