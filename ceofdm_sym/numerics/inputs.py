"""Turn whatever a caller passes as a number into an `Exact`, or refuse it."""

import math
import numbers
import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Set, Sized
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, SupportsComplex, SupportsFloat, TypeAlias

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics import elementary
from ceofdm_sym.numerics.exact import ONE, Exact, J
from ceofdm_sym.numerics.limits import MAX_INPUT_BITS, MAX_POINTS, quote
from ceofdm_sym.numerics.number_text import FUNCTIONS, read_number

Number: TypeAlias = str | SupportsFloat | SupportsComplex

# A computed float prints this briefly about once in ten thousand times; a typed one nearly always.
_TYPED_DIGITS = 12
_DOUBLE_DIGITS = 15


def exact(value: Number, name: str = "the value") -> Exact:
    """The exact real or complex number that `value` stands for."""
    try:
        return _convert(value)
    except InputError as cause:
        raise InputError(f"cannot use {quote(value)} as {name}: {cause}") from None


def exact_real(value: Number, name: str = "the value") -> Exact:
    number = exact(value, name)
    if not number.is_real:
        raise InputError(f"{name} must be real, not {quote(value)}")
    return number


def as_list(values: Any, name: str, most: int = MAX_POINTS) -> list[Any]:
    """The entries of a list, array or iterator of at most `most` entries."""
    unordered = isinstance(values, str | bytes | Mapping | Set)
    if unordered or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise InputError(f"{name} must be a list, not {quote(values)}")
    try:
        too_long = isinstance(values, Sized) and len(values) > most
    except OverflowError:
        too_long = True
    entries = [] if too_long else list(islice(values, most + 1))
    if too_long or len(entries) > most:
        raise InputError(f"{name} has too many entries; the limit is {most:,}")
    return entries


def exact_list(
    values: Iterable[Number], name: str, *, real: bool = True, most: int = MAX_POINTS
) -> tuple[Exact, ...]:
    convert = exact_real if real else exact
    entries = as_list(values, name, most)
    return tuple(
        Exact.of(x) if _is_plain(x) else convert(x, f"entry {n} of {name}")
        for n, x in enumerate(entries, 1)
    )


def _is_plain(value: Any) -> bool:
    """A ratio that needs no more checks, which a long list notices."""
    if type(value) is not Fraction:
        return False
    numerator, denominator = value.as_integer_ratio()
    is_builtin = type(numerator) is type(denominator) is int  # it may hold NumPy's integers
    return is_builtin and (abs(numerator) | denominator).bit_length() <= MAX_INPUT_BITS


def warn_of_floats(inputs: Iterable[Exact], digits: int) -> None:
    """Warn if more digits are asked for than a float among the inputs was meant to have."""
    typed = next((x.typed_float for x in inputs if x.typed_float), None)
    if typed is None or digits <= _DOUBLE_DIGITS:
        return
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(
        f"the float {typed} stands for its binary value, which is not exactly {typed}; "
        f"for {digits} digits of the decimal, pass the string '{typed}'",
        stacklevel=level,
    )


def _convert(value: Any) -> Exact:
    if isinstance(value, Exact):
        return value
    if isinstance(value, str | Decimal):
        return read_number(str(value))
    if isinstance(value, bool):
        raise InputError("it is a truth value")
    if hasattr(value, "free_symbols"):
        return _from_sympy(value)
    if isinstance(value, numbers.Rational):
        return _from_ratio(int(value.numerator), int(value.denominator))
    if hasattr(value, "as_integer_ratio"):
        return _from_float(value)
    if type(value).__name__ == "constant":  # mpmath's pi and e take the global precision
        return read_number("e" if value.name.startswith("e =") else value.name)
    if hasattr(value, "_mpf_"):
        return _from_binary(*value._mpf_)
    if isinstance(value, numbers.Complex) or hasattr(value, "_mpc_"):
        return _convert(value.real) + J * _convert(value.imag)
    if getattr(value, "ndim", None) == 0 and hasattr(value, "flat") and value.dtype.kind in "iufc":
        return _convert(value.flat[0])
    if hasattr(value, "mid") and hasattr(value, "radius"):
        raise InputError("it is an enclosure; pass its .mid")
    raise InputError("it is not a number")


def _from_ratio(numerator: int, denominator: int) -> Exact:
    if max(abs(numerator), denominator).bit_length() > MAX_INPUT_BITS:
        raise InputError("it has more than 100,000 digits")
    return Exact.of(Fraction(numerator, denominator))


def _from_binary(negative: int, mantissa: int, exponent: int, _bits: int) -> Exact:
    if not mantissa and exponent:
        raise InputError("it is not finite")
    if abs(exponent) > MAX_INPUT_BITS:
        raise InputError("its exponent is beyond ±100,000")
    return Exact.of((-1) ** negative * int(mantissa) * Fraction(2) ** int(exponent))


def _from_float(value: Any) -> Exact:
    try:
        number = _from_ratio(*value.as_integer_ratio())
    except (OverflowError, ValueError):
        raise InputError("it is not finite") from None
    text = str(value)
    brief = len(text.partition("e")[0].replace(".", "").strip("-0")) <= _TYPED_DIGITS
    if brief and Fraction(text) != number.rational:
        return replace(number, typed_float=text)
    return number


def _from_sympy(value: Any) -> Exact:
    """Walk the expression by its class names, so that SymPy need not be imported."""
    kind = type(value).__name__
    if value.free_symbols:
        raise InputError("it contains a symbol")
    if getattr(value, "is_Rational", False):
        return _from_ratio(int(value.p), int(value.q))
    if kind == "Float":
        number = _from_binary(*value._mpf_)
        double = _from_float(float(value)) if math.isfinite(value) else number
        return double if double == number else number
    constants = {"Pi": "pi", "Exp1": "e", "ImaginaryUnit": "j", "GoldenRatio": "(1+sqrt(5))/2"}
    if kind in constants:
        return read_number(constants[kind])
    if kind in ("NaN", "Infinity", "NegativeInfinity", "ComplexInfinity"):
        raise InputError("it is not finite")
    if kind not in ("Add", "Mul", "Pow") and kind.lower() not in FUNCTIONS:
        raise InputError(f"{kind} is not supported; pass a decimal string of enough digits")
    arguments = [_from_sympy(argument) for argument in value.args]
    if kind == "Add":
        return Exact.sum(arguments)
    if kind == "Mul":
        return math.prod(arguments, start=ONE)
    return elementary.power(*arguments) if kind == "Pow" else FUNCTIONS[kind.lower()](*arguments)
