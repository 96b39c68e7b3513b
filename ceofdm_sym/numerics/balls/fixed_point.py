"""Balls as scaled integers. FLINT multiplies integer matrices and polynomials several times
faster than balls, and exactly, so the only error is the one of this conversion."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import floordiv

from flint import acb, arb, fmpz, fmpz_mat, fmpz_poly

from ceofdm_sym.errors import PrecisionError
from ceofdm_sym.numerics.balls.tones import size_bits
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import working_precision

# What `reciprocals` may be off by, in units of 2^-bits.
RECIPROCAL_ERROR = 2
# The most entries of a matrix held at once.
MATRIX_ENTRIES = 400_000
# The orders on each side of a pole that are never left to Taylor's series. A power of two.
_NEAR = 64
_FAR_GUARD_BITS = 3
# Empirical: an entry of a convolution costs as much as this many divisions.
_CONVOLUTION_COST = 20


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
    """For a few rows, dividing each entry costs less than building the matrix of reciprocals.

    Among many offsets, only the orders near the pole are divided. Taylor's series gives the rest.
    """
    ratios = [near_rational(offset, bits + 3) for offset in offsets]
    poles = [-round(ratio) for ratio in ratios]
    shift = max(ratio.denominator.bit_length() for ratio in ratios)
    # The spectrum's rows come in equal pairs.
    distinct = [row for n, row in enumerate(rows) if row not in rows[:n]]
    places = [distinct.index(row) for row in rows]
    numerators = [[int(x) << shift for x in row] for row in distinct]
    moments = _far_moments(distinct, orders, poles, bits)
    for ratio, pole in zip(ratios, poles, strict=True):
        start, step, near = ratio.numerator, ratio.denominator, orders
        if pole in moments:
            near = range(max(orders.start, pole - _NEAR), min(orders.stop, pole + _NEAR + 1))
        divisors = list(range(start + near.start * step, start + near.stop * step, step))
        if pole in near:
            divisors[pole - near.start] = 1 << (shift + 2 * bits)
        part = slice(near.start - orders.start, near.start - orders.start + len(near))
        sums = [
            sum(map(floordiv, row[part], divisors)) * step << bits >> shift for row in numerators
        ]
        against = -(start + pole * step)
        for n, series in enumerate(moments.get(pole, ())):
            far = 0
            for moment in reversed(series):
                far = far * against // step + moment
            sums[n] += far >> _FAR_GUARD_BITS
        yield [fmpz(sums[place]) for place in places], pole


def _far_moments(
    rows: list[list[fmpz]], orders: range, poles: list[int], bits: int
) -> dict[int, list[list[int]]]:
    """By pole p, row and d: Σ row_m/(m - p)^(d+1) over |m - p| > `_NEAR`. Empty if not worthwhile.

    For |η| ≤ 1/2, 1/(k + η) = Σ (-η)^d/k^(d+1), whose terms fall by 2·`_NEAR` or more. Each d is
    one convolution for all the poles, in units of 2^-(2·bits + `_FAR_GUARD_BITS`).
    """
    count, bits = len(orders), bits + _FAR_GUARD_BITS
    served = [pole for pole in poles if orders.start - count <= pole < orders.stop + count]
    terms = -(-bits // _NEAR.bit_length())
    if not served:
        return {}
    lowest, span = min(served), max(served) - min(served)
    if len(served) * (count - 3 * _NEAR) < _CONVOLUTION_COST * terms * (count + span):
        return {}
    ks = range(orders[-1] - lowest, orders[0] - lowest - span - 1, -1)
    sizes = [fmpz(1 << bits if abs(k) > _NEAR else 0) for k in ks]
    moments: dict[int, list[list[int]]] = {pole: [[] for _ in rows] for pole in set(served)}
    polynomials = [fmpz_poly(row) for row in rows]
    for d in range(terms):
        sizes = [size // (abs(k) or 1) for size, k in zip(sizes, ks, strict=True)]
        signed = (-x if k < 0 and d % 2 == 0 else x for x, k in zip(sizes, ks, strict=True))
        kernel = fmpz_poly(list(signed))
        for n, polynomial in enumerate(polynomials):
            product = polynomial.mul_low(kernel, count + span)
            for pole, series in moments.items():
                series[n].append(int(product[count - 1 + pole - lowest]))
    return moments
