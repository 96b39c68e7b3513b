"""A number with its absolute error, and the rule by which precision rises until it is enough.

Truncation is bounded by proof throughout this engine. Rounding is only estimated, and covered by
guard bits, since mpmath promises no bound on it. So no value from here is marked as certified.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.precision import bits_for, mp_precision
from ceofdm_sym.numerics.value import Value, from_mp

GUARD_BITS = 24
# Enough to plan with. Each route raises the precision to what its own sums need.
PLANNING_BITS = 64
# How far below its scale to look for a value before saying that it cannot be told from zero.
_SEARCH_BITS = 1500


class Estimate(NamedTuple):
    mid: Any
    error: Any

    def meets(self, digits: int) -> bool:
        return bool(self.error * 2 ** (bits_for(digits) + 2) <= abs(self.mid))

    def value(self, digits: int, *, real: bool = False) -> Value:
        mid = self.mid.real if real else self.mid
        return from_mp(mid, self.error, certified=False, digits=digits)


def first_bits(digits: int) -> int:
    return bits_for(digits) + 20


def more_bits(ctx: Any, estimate: Estimate, bits: int, digits: int, depth: int = 0) -> int | None:
    """The bits to try next; None if the estimate is final, being good enough or too near zero.

    `depth` is how many bits below its scale the value is expected to lie, at most.
    """
    if estimate.meets(digits):
        return None
    if abs(estimate.mid) > estimate.error:
        return bits + first_bits(digits) + int(ctx.mag(estimate.error / estimate.mid))
    return 2 * bits if bits < first_bits(digits) + depth + _SEARCH_BITS else None


def refine(attempt: Callable[[Any, int], Estimate], digits: int) -> Estimate:
    """Call `attempt(context, bits)`, whose error falls as 2^-bits, until it has `digits`."""
    bits: int | None = first_bits(digits)
    with mp_precision(PLANNING_BITS) as ctx:
        while bits is not None:
            estimate = attempt(ctx, bits)
            bits = more_bits(ctx, estimate, bits, digits)
    return estimate


def whole_bits(ctx: Any, number: Any) -> int:
    """A bound on the number of bits before the binary point."""
    return int(max(ctx.mag(number), 0))


def unit(ctx: Any, angle: Exact) -> Any:
    """e^{j·angle} to the context's precision, however large the angle."""
    with ctx.extraprec(whole_bits(ctx, angle.mp(ctx))):
        return ctx.expj(angle.mp(ctx))
