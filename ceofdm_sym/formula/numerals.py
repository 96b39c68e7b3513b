"""Exact numbers in decimal digits."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

_MAX_PLACES = 40


def digits(value: int) -> str:
    """`str` refuses integers of more than 4,300 digits."""
    return format(Decimal(value), "f")


@lru_cache(1024)
def as_decimal(value: Fraction) -> str | None:
    """The number in full, unless a fraction such as 3/4 or 1/3 reads better."""
    places = next((k for k in range(_MAX_PLACES) if 10**k % value.denominator == 0), None)
    if places is None or value.denominator in (2, 4, 8, 16):
        return None
    return format(Decimal(f"{digits(int(value * 10**places))}e-{places}"), "f")


def as_printed(value: Fraction, last_place: Fraction) -> tuple[str, str]:
    """The mantissa, with its zeros down to `last_place`, and any power of ten; else nothing."""
    exponent = len(digits(last_place.numerator)) - len(digits(last_place.denominator))
    if value % last_place or Fraction(10) ** exponent != last_place:
        return "", ""
    mantissa, _, scale = str(Decimal(f"{digits(value // last_place)}e{exponent}")).partition("E")
    return mantissa, scale.lstrip("+")
