"""A computed number, with the bound on its error."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath
from flint import acb, arb
from mpmath import libmp

from ceofdm_sym.numerics.precision import working_precision

_RADIUS_BITS = 30
# These wrap mpmath's tuples as they are, whatever its global precision.
_make_mpf, _make_mpc = mpmath.mp.make_mpf, mpmath.mp.make_mpc
_integer = int if libmp.MPZ is int else lambda number: libmp.MPZ(int(number))


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Value:
    """A number that lies within `radius` of `mid`.

    `mid` is an mpmath number: an mpf if the value is real by structure, else an mpc. `radius` is
    an mpf that bounds the modulus of the error. `certified` says that the radius is proven, not
    estimated. `digits` is the number of significant digits that was asked for.

    `str` prints at most `digits` digits, and only those that the radius justifies: each part is
    within one unit of its last place. `complex()` and `float()` round `mid` to the nearest double.

    >>> from ceofdm_sym import gbf
    >>> print(gbf(1, z=[2], digits=20))
    0.57672480775687338720
    """

    mid: Any
    radius: Any
    certified: bool
    digits: int

    def __init__(self, mid: Any, radius: Any, certified: bool, digits: int) -> None:
        # A third of the cost of the generated one, which a large table notices.
        _set_mid(self, mid)
        _set_radius(self, radius)
        _set_certified(self, certified)
        _set_digits(self, digits)

    @property
    def is_zero(self) -> bool:
        """The value is exactly zero."""
        return not self.mid and not self.radius

    @property
    def may_be_zero(self) -> bool:
        """Zero lies within the radius: the value is zero, or cannot be told from it."""
        real, imag = self._parts()
        _, mantissa, exponent, bits = self.radius._mpf_
        if mantissa and real[1] and real[2] + real[3] > exponent + bits:  # by exponents alone
            return False
        square = libmp.mpf_add(libmp.mpf_mul(real, real), libmp.mpf_mul(imag, imag), 64, "d")
        return bool(libmp.mpf_le(square, libmp.mpf_mul(self.radius._mpf_, self.radius._mpf_)))

    def _parts(self) -> tuple[Any, Any]:
        return (self.mid._mpf_, libmp.fzero) if hasattr(self.mid, "_mpf_") else self.mid._mpc_

    def __complex__(self) -> complex:
        return complex(*map(_nearest_double, self._parts()))

    def __float__(self) -> float:
        real, imag = self._parts()
        if not libmp.mpf_le(libmp.mpf_abs(imag), self.radius._mpf_):
            raise TypeError(f"{self} is not real; use complex()")
        return _nearest_double(real)

    def __str__(self) -> str:
        if self.is_zero:
            return "0"
        if self.may_be_zero:
            return f"0 ± {_round_up(_modulus_bound(self))} (cannot be told from zero)"
        real, imag, _ = _decimals(self)
        if hasattr(self.mid, "_mpf_"):
            return real
        return f"{real} - {imag[1:]}j" if imag.startswith("-") else f"{real} + {imag}j"

    def __repr__(self) -> str:
        kind = "certified" if self.certified else "estimated"
        return f"<Value {self}, {kind} radius {radius_text(self)}>"

    def _repr_latex_(self) -> str:
        words = str(self).replace("±", r"\pm").split(" ", 3)
        for n, word in enumerate(words):
            if word.startswith("("):
                words[n] = rf"\ \text{{{word}}}"
            elif "e" in word:
                mantissa, exponent = word.rstrip("j").split("e")
                words[n] = rf"{mantissa} \times 10^{{{int(exponent)}}}" + r"\,j" * ("j" in word)
        note = "" if self.certified else r" \quad \text{(error estimated)}"
        return f"${' '.join(words)}{note}$"


_set_mid, _set_radius, _set_certified, _set_digits = (
    vars(Value)[name].__set__ for name in ("mid", "radius", "certified", "digits")
)


def from_mp(mid: Any, radius: Any, *, certified: bool, digits: int) -> Value:
    """A `Value` from an mpf or mpc, and an mpf, of any mpmath context. Nothing is rounded."""
    real = hasattr(mid, "_mpf_")
    mid = _make_mpf(mid._mpf_) if real else _make_mpc(mid._mpc_)
    return Value(mid, _make_mpf(radius._mpf_), certified, digits)


def from_ball(ball: arb | acb, digits: int) -> Value:
    """The certified `Value` of a finite ball: real if its imaginary part is exactly zero."""
    return Value(_centre(ball), _make_mpf(_raw(ball.rad())), True, digits)


def from_balls(balls: Iterable[acb], digits: int) -> list[Value]:
    """`from_ball` for a table, where converting costs as much as computing.

    Neighbours have nearly equal radii, so they share one that is at most 1.6 times their own.
    """
    values, least, most, radius = [], arb(1), arb(0), None
    with working_precision(_RADIUS_BITS):
        for ball in balls:
            if not least <= (own := ball.rad()) <= most:
                least, most = (0.8 * own).lower(), (1.25 * own).upper()
                radius = _make_mpf(_raw(most))
            values.append(Value(_centre(ball), radius, True, digits))
    return values


def _centre(ball: arb | acb) -> Any:
    real, imag = _raw(ball.real.mid()), ball.imag
    return _make_mpf(real) if imag.is_zero() else _make_mpc((real, _raw(imag.mid())))


def to_ball(value: Value) -> acb:
    """A ball that holds all that the value may be. Call it inside `working_precision`."""

    def ball(raw: Any) -> arb:
        return arb(((-1) ** raw[0] * int(raw[1]), int(raw[2])))

    error = arb(0, ball(value.radius._mpf_))
    real, imag = (ball(part) + error for part in value._parts())
    return acb(real) if hasattr(value.mid, "_mpf_") else acb(real, imag)


def _raw(exact: arb) -> Any:
    """mpmath's tuple for a ball of radius 0. Arb's mantissa is odd or zero, as mpmath needs."""
    mantissa, exponent = exact.man_exp()
    signed = _integer(mantissa)
    if signed < 0:
        return 1, -signed, int(exponent), signed.bit_length()
    return 0, signed, int(exponent), signed.bit_length()


def _nearest_double(raw: Any) -> float:
    negative, mantissa, exponent, bits = raw
    if exponent + bits < -1080:
        return 0.0
    try:
        size = float(int(mantissa) * Fraction(2) ** min(exponent, 1024))
    except OverflowError:
        size = math.inf
    return -size if negative else size


def _decade(raw: Any) -> int:
    """The floor of log10 of the magnitude of a non-zero number."""
    _, mantissa, exponent, _ = raw
    guess = round(math.log10(int(mantissa)) + exponent * math.log10(2))
    return int(guess if _in_units(libmp.mpf_abs(raw), guess, "f") else guess - 1)


def _in_units(raw: Any, place: int, rounding: str) -> int:
    """The number as a whole count of 10^place, from 64 bits more than the count has."""
    if raw == libmp.fzero:
        return 0
    bits = 64 + max(raw[3], raw[2] + raw[3] - int(place * math.log2(10)))
    scale = libmp.mpf_pow_int(libmp.from_int(10), abs(place), bits + 2 * abs(place).bit_length())
    operation = libmp.mpf_div if place > 0 else libmp.mpf_mul
    return int(libmp.to_int(operation(raw, scale, bits, "n"), rounding))


def _spell(units: int, place: int, *, trim: bool = False) -> str:
    if not units:
        return "0"
    digits = str(Decimal(abs(units)))
    decade = place + len(digits) - 1
    if -5 <= decade < 21 and place <= 0:
        digits = digits.rjust(1 - place, "0")
        whole, fraction, suffix = digits[: len(digits) + place], digits[len(digits) + place :], ""
    else:
        whole, fraction, suffix = digits[0], digits[1:], f"e{decade:+d}"
    fraction = fraction.rstrip("0") if trim else fraction
    return "-" * (units < 0) + whole + "." * bool(fraction) + fraction + suffix


def _round_up(raw: Any) -> str:
    if raw == libmp.fzero:
        return "0"
    raw = libmp.mpf_add(raw, libmp.mpf_shift(raw, -40))  # beyond the error of `_in_units`
    place = _decade(raw) - 1
    return _spell(_in_units(raw, place, "f") + 1, place)


def _decimals(value: Value) -> tuple[str, str, int | None]:
    """The justified digits of both parts, and the exponent of their common last place, whose unit
    is over twice the radius. The place is None if the digits are the value, exactly."""
    parts = value._parts()
    place = max(_decade(part) for part in parts if part[1]) + 1 - value.digits
    if value.radius:
        place = max(place, _decade(libmp.mpf_shift(value.radius._mpf_, 1)) + 1)
    units = [_in_units(part, place, "n") for part in parts]
    if max(map(abs, units)) == 10**value.digits:  # 0.9996 to three digits is 1.00
        place += 1
        units = [_in_units(part, place, "n") for part in parts]
    exact = not value.radius and all(place <= min(part[2], 0) for part in parts)
    real, imag = (_spell(count, place, trim=exact) for count in units)
    return real, imag, None if exact else place


def _modulus_bound(value: Value) -> Any:
    real, imag = map(libmp.mpf_abs, value._parts())
    parts = libmp.mpf_add(real, imag, _RADIUS_BITS, "u")
    return libmp.mpf_add(parts, value.radius._mpf_, _RADIUS_BITS, "u")


def radius_text(value: Value) -> str:
    """The radius, rounded up to two digits."""
    return _round_up(value.radius._mpf_)


def as_text(value: Value) -> dict[str, str]:
    """`re`, `im` and `radius` as decimals. This radius also covers the rounding of the parts."""
    if value.may_be_zero:
        return {"re": "0", "im": "0", "radius": _round_up(_modulus_bound(value))}
    real, imag, place = _decimals(value)
    radius = value.radius._mpf_
    if place is not None:
        # Half a unit in each part is under 3/4 of a unit in modulus.
        unit = libmp.mpf_pow_int(libmp.from_int(10), place, _RADIUS_BITS, "u")
        rounding = libmp.mpf_mul(unit, libmp.from_man_exp(3, -2))
        radius = libmp.mpf_add(radius, rounding, _RADIUS_BITS, "u")
    return {"re": real, "im": imag, "radius": _round_up(radius)}
