"""Correctly rounded doubles: precision rises until the rounding of each part is settled."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ceofdm_sym.errors import PrecisionError
from ceofdm_sym.numerics.value import Value
from ceofdm_sym.tables.quantities import Point

# A part that is zero, though not by structure, is settled only by a radius below 2^-1075.
_DIGITS = (22, 50, 330, 700, 1500)
_BELOW_DOUBLES, _ABOVE_DOUBLES = -1200, 1200


def correctly_rounded(
    compute: Callable[[Sequence[Point], int], Sequence[Value]],
    points: Sequence[Point],
    known: Sequence[Value] = (),
) -> list[complex]:
    """The double nearest to each part of each value; `compute(points, digits)` gives the values.

    `known` holds the values to a first precision, if the caller has them already.
    """
    results: dict[int, complex] = {}
    pending = list(range(len(points)))
    for digits in _DIGITS:
        values, known = known or compute([points[index] for index in pending], digits), ()
        for index, value in zip(pending, values, strict=True):
            if (rounded := settled(value)) is not None:
                results[index] = rounded
        pending = [index for index in pending if index not in results]
        if not pending:
            return [results[index] for index in range(len(points))]
    place = ", ".join(map(str, points[pending[0]]))
    raise PrecisionError(
        f"the value at ({place}) cannot be told from the midpoint of two doubles at "
        f"{_DIGITS[-1]} digits; write CSV or JSON instead"
    )


def settled(value: Value) -> complex | None:
    """The nearest doubles, if every number within the radius rounds to the same ones."""
    parts = value.mid._mpc_ if hasattr(value.mid, "_mpc_") else (value.mid._mpf_,)
    rounded = [_settled_part(part, value.radius._mpf_) for part in parts]
    return None if None in rounded else complex(*rounded)  # type: ignore[arg-type]


def _settled_part(mid: Any, radius: Any) -> float | None:
    if max(_size(mid), _size(radius)) < _BELOW_DOUBLES:
        return 0.0
    if max(_size(mid), _size(radius)) > _ABOVE_DOUBLES:
        return (-math.inf if mid[0] else math.inf) if _size(radius) < _size(mid) - 2 else None
    centre, error = _fraction(mid), _fraction(radius)
    low, high = _nearest(centre - error), _nearest(centre + error)
    # Adding 0.0 turns -0.0 into 0.0: the sign of a zero is not known.
    return low + 0.0 if low == high else None


def _size(raw: Any) -> float:
    """The number is below 2^size."""
    return float(raw[2] + raw[3]) if raw[1] else -math.inf


def _fraction(raw: Any) -> Fraction:
    negative, mantissa, exponent, _ = raw
    return (-1 if negative else 1) * int(mantissa) * Fraction(2) ** int(exponent)


def _nearest(number: Fraction) -> float:
    """Python divides integers with correct rounding, ties to even, subnormals included."""
    try:
        return number.numerator / number.denominator
    except OverflowError:
        return math.inf if number > 0 else -math.inf
