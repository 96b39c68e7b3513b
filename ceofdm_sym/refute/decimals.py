"""Numbers as a witness prints them, with only the digits that their balls justify."""

from __future__ import annotations

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.numbers.exact import Scalar, ball, height_bits
from ceofdm_sym.evaluate.numbers.scalars import size

DIGITS = 8


def decimal_text(x: Scalar, digits: int) -> str:
    if type(x) is fmpq and x.q <= 16 and x.q != 10 and height_bits(x) <= (64 if x.q == 1 else 10):
        return str(x)
    value: acb = ball(x)
    # A part that may be zero, and lies below the last digit of the other, is left out.
    noise = value.abs_lower() * arb(10) ** -digits
    real, imaginary = (
        None if part.contains(0) and part.rad() <= noise else _decimal(part, digits)
        for part in (value.real, value.imag)
    )
    if value.contains(0) and not value.is_zero():
        return f"0 ± {_bound(size(value))}"
    if imaginary is None:
        return real or "0"
    imaginary = f"({imaginary})j" if "±" in imaginary else f"{imaginary}j"
    imaginary = {"1j": "j", "-1j": "-j"}.get(imaginary, imaginary)
    if real is None:
        return imaginary
    return f"{real} - {imaginary[1:]}" if imaginary[0] == "-" else f"{real} + {imaginary}"


def _bound(x: arb) -> str:
    return str((x.upper() * 1.11).mid().str(2, radius=False))


def _decimal(x: arb, digits: int) -> str:
    if x.rel_accuracy_bits() < 10:
        middle = arb(0) if x.contains(0) else arb(x.mid().str(2, radius=False))
        return f"{middle.mid().str(2, radius=False)} ± {_bound(abs(x - middle))}"
    text: str = x.str(digits, radius=False)
    if text.endswith(f"e+{digits - 1}"):
        return text.partition("e")[0].replace(".", "")
    mantissa, mark, exponent = text.partition("e")
    if "." in mantissa and x.rel_accuracy_bits() > 4 * digits + 40:
        shorter = mantissa.rstrip("0").rstrip(".") + mark + exponent
        return shorter if arb(shorter).overlaps(x) else text
    return text
