"""Balls as scaled integers. FLINT multiplies integer matrices and polynomials several times
faster than balls, and exactly, so the only error is the one of this conversion."""

from collections.abc import Sequence
from fractions import Fraction

from flint import acb, arb, fmpz

from ceofdm_sym.errors import PrecisionError
from ceofdm_sym.numerics.balls.tones import size_bits
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import working_precision

# What `reciprocals` may be off by, in units of 2^-bits.
RECIPROCAL_ERROR = 2


def to_fixed(balls: Sequence[acb], bits: int) -> tuple[list[fmpz], list[fmpz], arb]:
    """The real and imaginary parts in units of 2^-bits, and a bound on the sum of the errors."""
    # Adding balls adds their radii.
    total = sum(balls, acb(0))
    error = total.real.rad() + total.imag.rad() + arb((2 * len(balls), -bits))
    return [_floor(x.real, bits) for x in balls], [_floor(x.imag, bits) for x in balls], error


def _floor(ball: arb, bits: int) -> fmpz:
    mantissa, exponent = ball.mid().man_exp()
    shift = int(exponent) + bits
    return mantissa << shift if shift >= 0 else mantissa >> -shift


def near_rational(number: Exact, bits: int) -> Fraction:
    """A rational with few digits within 2^-bits of a real number: itself, if it is one such."""
    ratio = number.rational
    if ratio is not None and ratio.denominator.bit_length() <= bits:
        return ratio
    with working_precision(bits + size_bits(number) + 16):
        ball = number.arb()
        if not ball.rad() < arb((1, -bits - 1)):
            raise PrecisionError(f"cannot evaluate {str(number)[:80]} to {bits} bits")
        return Fraction(int(_floor(ball, bits + 1)), 2 << bits)


def reciprocals(offset: Exact, orders: range, bits: int) -> tuple[list[int], int]:
    """1/(offset + m) in units of 2^-bits, and the order nearest the pole, whose entry is 0.

    Elsewhere |offset + m| is at least about 1/2, so the error of the offset grows about fourfold.
    """
    ratio = near_rational(offset, bits + 3)
    pole, step = -round(ratio), ratio.denominator
    scaled, start = step << bits, ratio.numerator
    return [0 if m == pole else scaled // (start + m * step) for m in orders], pole
