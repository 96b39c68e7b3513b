"""Balls as scaled integers. FLINT multiplies integer matrices and polynomials several times
faster than balls, and exactly, so the only error is the one of this conversion."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import floordiv

from flint import acb, arb, fmpz, fmpz_mat

from ceofdm_sym.errors import PrecisionError
from ceofdm_sym.numerics.balls.tones import size_bits
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import working_precision

# What `reciprocals` may be off by, in units of 2^-bits.
RECIPROCAL_ERROR = 2
# The most entries of a matrix held at once.
MATRIX_ENTRIES = 400_000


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


def reciprocals(offset: Exact, orders: range, bits: int) -> tuple[list[fmpz], int]:
    """1/(offset + m) in units of 2^-bits, and the order nearest the pole, whose entry is 0.

    Elsewhere |offset + m| is at least about 1/2, so the error of the offset grows about fourfold.
    """
    ratio = near_rational(offset, bits + 3)
    pole, step = -round(ratio), ratio.denominator
    scaled, start = fmpz(step << bits), ratio.numerator
    return [fmpz(0) if m == pole else scaled // (start + m * step) for m in orders], pole


def cauchy_sums(
    rows: list[list[fmpz]], orders: range, offsets: Sequence[Exact], bits: int
) -> Iterator[tuple[list[fmpz], int]]:
    """For each offset, Σ row_m/(offset + m) for each row, without the pole; and that pole.

    The rows are in units of 2^-bits and the sums in units of 2^-2bits. A term is off by at most
    `RECIPROCAL_ERROR`·2^-bits times the larger of 1 and its numerator.
    """
    if len(rows) <= 4:
        yield from _by_division(rows, orders, offsets, bits)
        return
    matrix = fmpz_mat(rows).transpose()
    stride = max(1, MATRIX_ENTRIES // len(orders))
    for start in range(0, len(offsets), stride):
        chosen = offsets[start : start + stride]
        kernel, poles = zip(*(reciprocals(v, orders, bits) for v in chosen), strict=True)
        yield from zip((fmpz_mat(list(kernel)) * matrix).tolist(), poles, strict=True)


def _by_division(
    rows: list[list[fmpz]], orders: range, offsets: Sequence[Exact], bits: int
) -> Iterator[tuple[list[fmpz], int]]:
    """For a few rows, dividing each entry costs less than building the matrix of reciprocals."""
    ratios = [near_rational(offset, bits + 3) for offset in offsets]
    shift = max(ratio.denominator.bit_length() for ratio in ratios)
    # The spectrum's rows come in equal pairs.
    keys = [tuple(int(x) << shift for x in row) for row in rows]
    distinct = [key for n, key in enumerate(keys) if key not in keys[:n]]
    places = [distinct.index(key) for key in keys]
    for ratio in ratios:
        pole, step = -round(ratio), ratio.denominator
        divisors = [ratio.numerator + m * step for m in orders]
        if pole in orders:
            divisors[pole - orders[0]] = 1 << (shift + 2 * bits)
        sums = [sum(map(floordiv, row, divisors)) * step << bits >> shift for row in distinct]
        yield [fmpz(sums[place]) for place in places], pole
