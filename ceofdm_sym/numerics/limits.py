"""The stated limits. Each lies above real use, and is refused before any work starts."""

import operator
from collections.abc import Collection
from typing import Any

from ceofdm_sym.errors import InputError

MAX_DIGITS = 10_000
MAX_TONES = 4_096
MAX_ORDER = 10**9
MAX_POINTS = 4_194_304
# The longest transform, and the most that its length times its precision in bits may reach.
MAX_SAMPLES = 2**21
MAX_SAMPLE_BITS = 2**31
# Oscillations of an integrand, for method="integral".
MAX_CYCLES = 1_000_000
# The numerator and the denominator of an exact input: about 1e±100000.
MAX_INPUT_BITS = 340_000


def quote(value: object) -> str:
    """The value for an error message, cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 200:
        return f"an integer of {value.bit_length()} bits"
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:40]}…{text[-15:]}"


def whole_number(value: Any, name: str, least: int, most: int) -> int:
    """The value as an int, if it is an integer from `least` to `most`."""
    try:
        if isinstance(value, bool):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {quote(value)}") from None
    if not least <= number <= most:
        raise InputError(f"{name} must be from {least:,} to {most:,}, not {quote(number)}")
    return number


def check_digits(digits: Any) -> int:
    return whole_number(digits, "digits", 1, MAX_DIGITS)


def check_points(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(f"{count:,} points were asked for; the limit is {MAX_POINTS:,} in a call")


def check_choice(value: object, name: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{name} must be one of {listed}, not {quote(value)}")
