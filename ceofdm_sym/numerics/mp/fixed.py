"""Complex numbers as pairs of integers scaled by 2^prec, and their Fourier transform.

Integers are several times faster than mpmath's floats, and their rounding error is absolute,
which is what sums of terms of modulus at most 1 need.
"""

import sys
from collections.abc import Iterable, Sequence
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal, localcontext
from functools import lru_cache
from typing import Any

from mpmath.libmp.libelefun import cos_sin_fixed, exp_fixed, pi_fixed

Fixed = tuple[int, int]


def to_fixed(ctx: Any, value: Any) -> Fixed:
    return ctx.to_fixed(ctx.re(value), ctx.prec), ctx.to_fixed(ctx.im(value), ctx.prec)


def from_fixed(ctx: Any, value: Fixed) -> Any:
    return ctx.mpc((value[0], -ctx.prec), (value[1], -ctx.prec))


def times(a: Fixed, b: Fixed, prec: int) -> Fixed:
    return (a[0] * b[0] - a[1] * b[1]) >> prec, (a[0] * b[1] + a[1] * b[0]) >> prec


def exp(value: Fixed, prec: int) -> Fixed:
    cos, sin = cos_sin_fixed(value[1], prec)
    tiny = 2 * value[0].bit_length() < prec
    modulus = (1 << prec) + value[0] if tiny else exp_fixed(value[0], prec)
    return modulus * cos >> prec, modulus * sin >> prec


def powers(base: Fixed, count: int, prec: int) -> list[Fixed]:
    """base^0, …, base^(count-1). For |base| = 1, base^k is off by a few times k units."""
    result = [(1 << prec, 0)]
    for _ in range(count - 1):
        result.append(times(result[-1], base, prec))
    return result


def transform(values: Sequence[Fixed], prec: int) -> list[Fixed]:
    """Σ_n values[n] e^{+j2πnk/N} for each k. The length N is a power of two."""
    return _butterflies(values, _roots(len(values), prec), prec)


def inverse_transform(values: Sequence[Fixed], prec: int) -> list[Fixed]:
    """(1/N) Σ_k values[k] e^{-j2πnk/N} for each n."""
    sums = transform(values, prec)
    shift = len(values).bit_length() - 1
    return [(re >> shift, im >> shift) for re, im in sums[:1] + sums[:0:-1]]


def correlate(a: Sequence[Fixed], b: Sequence[Fixed], prec: int) -> list[Fixed]:
    """Σ_n a[n+k] conj(b[n]) at index k, for |k| < len(a) = len(b); negative k from the end."""
    # Kronecker's substitution: each list becomes one long number, with a slot for each entry.
    # The decimal module multiplies those exactly, and by a transform, which int does not.
    largest = max(abs(part) for value in (*a, *b) for part in value)
    half = 5 * 10 ** (Decimal(2 * len(a) * largest**2).adjusted() + 1)
    width, slots = Decimal(half).adjusted() + 1, 2 * len(a) - 1
    # int is quicker with text, but may refuse a long one.
    via = int if width < sys.int_info.str_digits_check_threshold else Decimal

    def joined(entries: Iterable[int]) -> Decimal:
        return Decimal("".join(str(via(entry + half)).zfill(width) for entry in entries))

    def split(number: Decimal) -> list[int]:
        text = str(number).zfill(slots * width)
        starts = range(0, len(text), width)
        return [(int(via(text[k : k + width])) - half) >> prec for k in starts]

    with localcontext(Context(prec=MAX_PREC, Emax=MAX_EMAX)):
        # Half a slot is added to each entry, so that none is negative.
        zeros, offset = (Decimal(str(via(half)) * count) for count in (len(a), slots))
        w, x, y, z = (
            joined(part) - zeros for each in (a, b[::-1]) for part in zip(*each, strict=True)
        )
        shared = y * (w + x)
        real, imag = split(shared + x * (z - y) + offset), split(shared - w * (y + z) + offset)
    found = list(zip(real, imag, strict=True))
    return found[len(a) - 1 :] + found[: len(a) - 1]


@lru_cache(maxsize=4)
def _roots(size: int, prec: int) -> list[Fixed]:
    """The first half of the roots of unity of order `size`, each right to a unit or two."""
    guard = size.bit_length() + 8
    step = cos_sin_fixed(2 * pi_fixed(prec + guard) // size, prec + guard)
    return [(re >> guard, im >> guard) for re, im in powers(step, size // 2, prec + guard)]


def _butterflies(values: Sequence[Fixed], roots: Sequence[Fixed], prec: int) -> list[Fixed]:
    if len(values) == 1:
        return list(values)
    if len(values) == 2:
        (a, b), (c, d) = values
        return [(a + c, b + d), (a - c, b - d)]
    even = _butterflies(values[::2], roots[::2], prec)
    odd = _butterflies(values[1::2], roots[::2], prec)
    low, high = [], []
    for (a, b), (c, d), (cos, sin) in zip(even, odd, roots, strict=True):
        re, im = (c * cos - d * sin) >> prec, (c * sin + d * cos) >> prec
        low.append((a + re, b + im))
        high.append((a - re, b - im))
    return low + high
