"""Raise the precision until an enclosure has the digits that were asked for."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from flint import acb

from ceofdm_sym.errors import PrecisionError
from ceofdm_sym.numerics.balls.tails import TooLarge
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import bits_for, working_precision
from ceofdm_sym.numerics.value import Value, from_balls

Point = TypeVar("Point")

# Bits beyond the digits at the first attempt: enough for a value as small as 1e-5 of its scale.
SPARE_BITS = 22
# How far below its scale a value is followed before it counts as not told from zero.
_PATIENCE_BITS = 4_096


def needed_bits(digits: int) -> int:
    """The relative accuracy at which the radius is under half a unit of the last digit."""
    return bits_for(digits) + 3


def patience(inputs: Iterable[Exact]) -> int:
    """The bits to spend on cancellation. Long inputs, such as 1e-1000, can cause more of it."""
    longest = max(
        (
            max(abs(ratio.numerator), ratio.denominator).bit_length()
            for number in inputs
            for _, ratio in number.terms
        ),
        default=0,
    )
    return _PATIENCE_BITS + 3 * longest


def refine(enclose: Callable[[int], acb], digits: int, inputs: Iterable[Exact]) -> Value:
    """`enclose(bits)` has an error of about 2^-bits times some fixed scale."""
    return refine_all(lambda _, bits: [enclose(bits)], [None], digits, inputs)[0]


def refine_all(
    enclose: Callable[[list[Point], int], Sequence[acb]],
    points: Sequence[Point],
    digits: int,
    inputs: Iterable[Exact],
    deeper: int = 0,
) -> list[Value]:
    """As `refine` for many points; each new attempt takes only those that still fall short.

    A value may be expected as many as `deeper` bits below the scale, beyond the usual patience.
    """
    needed = needed_bits(digits)
    bits, most = needed + SPARE_BITS, 0
    pending = list(range(len(points)))
    balls: dict[int, acb] = {}  # the first attempt sets its order, which is that of the points
    while pending:
        try:
            with working_precision(bits):
                found = enclose([points[n] for n in pending], bits)
        except TooLarge:
            if not balls:
                raise
            break
        balls.update(zip(pending, found, strict=True))
        pending = [n for n in pending if balls[n].rel_accuracy_bits() < needed]
        if pending:
            most = most or 2 * needed + patience(inputs) + deeper
            worst = min(balls[n].rel_accuracy_bits() for n in pending)
            # A ball clear of zero shows how many bits are missing; otherwise search by doubling.
            if worst > 2 and bits < most + needed:
                bits += needed - worst + SPARE_BITS
            elif bits < most:
                bits = min(2 * bits + 32, most)
            else:
                break
    for n in pending:
        if not (balls[n].is_finite() and balls[n].contains(0)):
            raise PrecisionError(
                f"{digits} digits could not be reached within the limits, at {bits:,} bits of "
                f"working precision; the best enclosure is {balls[n].str(20)}"
            )
    return from_balls(balls.values(), digits)
