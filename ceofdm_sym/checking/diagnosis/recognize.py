"""Name a number that is known to about twelve digits, if it is a simple one."""

import math
from collections.abc import Mapping
from fractions import Fraction

from ceofdm_sym.checking.diagnosis import algebra as a
from ceofdm_sym.formula import nodes as n

_TOLERANCE = 1e-11
_LARGEST = 1000
_PI_POWERS = (0, 1, -1, 2, -2, 3, -3, 4, -4, Fraction(1, 2), Fraction(-1, 2))
_RADICANDS = (1, 2, 3, 5, 6)


def half_integer(value: float) -> Fraction | None:
    nearest = Fraction(round(2 * value), 2)
    return nearest if abs(nearest) <= 6 and abs(value - nearest) < 1e-8 else None


def monomial(constant: complex, powers: Mapping[n.Expr, Fraction]) -> n.Expr | None:
    """The powers times the constant, if that is ±1 or ±j times a fraction, a root and π^k."""
    size = abs(constant)
    if not 1e-9 < size < 1e9:
        return None
    turns = next((k for k in range(4) if abs(constant / size - 1j**k) < _TOLERANCE), None)
    if turns is None:
        return None
    for radicand in _RADICANDS:
        for pi_power in _PI_POWERS:
            rest = size / math.sqrt(radicand) / math.pi ** float(pi_power)
            ratio = Fraction(rest).limit_denominator(_LARGEST)
            if ratio.numerator <= _LARGEST and abs(ratio - rest) < _TOLERANCE * rest:
                bases: dict[n.Expr, Fraction] = {
                    a.J: Fraction(turns % 2),
                    n.number(radicand): Fraction(radicand > 1, 2),
                    a.PI: Fraction(pi_power),
                    **powers,
                }
                above = [_power(base, k) for base, k in bases.items() if k > 0]
                below = [_power(base, -k) for base, k in bases.items() if k < 0]
                result = a.quotient(
                    a.product(n.number(ratio.numerator), *above),
                    a.product(n.number(ratio.denominator), *below),
                )
                return n.Negate(result) if turns >= 2 else result
    return None


def _power(base: n.Expr, exponent: Fraction) -> n.Expr:
    if exponent == Fraction(1, 2):
        return n.Call("sqrt", (base,))
    return base if exponent == 1 else n.Power(base, a.exact(exponent))
