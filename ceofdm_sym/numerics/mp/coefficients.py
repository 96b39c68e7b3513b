"""GBF values to a number of significant digits: choose the circle, and raise the precision."""

import math
from collections.abc import Sequence
from typing import Any

from ceofdm_sym.numerics.mp import routes
from ceofdm_sym.numerics.mp.cauchy import Majorant, Tone
from ceofdm_sym.numerics.mp.estimate import Estimate, first_bits, more_bits
from ceofdm_sym.numerics.mp.routes import Circle, Tones

ROUTES = {
    "series": routes.by_trapezoid,
    "product": routes.by_product,
    "trapezoid": routes.by_trapezoid,
    "integral": routes.by_integral,
}
_FEW_ORDERS = 16


def coefficients(
    ctx: Any, tones: Tones, orders: Sequence[int], digits: int, method: str
) -> list[Estimate]:
    """J_m for each order, by one of `ROUTES`."""
    step = math.gcd(*(tone.harmonic for tone in tones(ctx)))
    if not step:
        return [Estimate(ctx.mpf(int(m == 0)), ctx.zero) for m in orders]

    # G is a function of q^step, so the other orders are exactly zero.
    def reduced(ctx: Any) -> list[Tone]:
        return [tone._replace(harmonic=tone.harmonic // step) for tone in tones(ctx)]

    wanted = sorted({m // step for m in orders if m % step == 0})
    if _suits_bessel(tones(ctx), wanted, method):
        found = {m: _bessel(ctx, reduced, m, digits) for m in wanted}
    else:
        found = _on_circles(ctx, reduced, wanted, digits, method)
    return [Estimate(ctx.zero, ctx.zero) if m % step else found[m // step] for m in orders]


def _suits_bessel(tones: list[Tone], orders: list[int], method: str) -> bool:
    """One tone is Bessel's function, but a long table of it is still quicker by transform."""
    if len(tones) > 1 or method != "series":
        return len(tones) == 1 and method == "product"
    z = tones[0].z
    few = len(orders) <= _FEW_ORDERS or abs(z) > len(orders) ** 2
    return few and all(routes.bessel_is_quick(m, z) for m in orders)


def _bessel(ctx: Any, tones: Tones, order: int, digits: int) -> Estimate:
    bits: int | None = first_bits(digits)
    while bits is not None:
        estimate = routes.one_tone(ctx, tones, order, bits)
        bits = more_bits(ctx, estimate, bits, digits)
    return estimate


def _on_circles(
    ctx: Any, tones: Tones, orders: list[int], digits: int, method: str
) -> dict[int, Estimate]:
    """Work on the best circle for the middle order, keep all that it settles, and go on."""
    majorant = Majorant.of(ctx, tones(ctx))
    # An order that only a weak tone can reach is as small as that tone.
    depth = max(0, *(-ctx.mag(tone.z) for tone in tones(ctx)))
    found = {}
    # Quadrature has no work to share between orders.
    groups = [[m] for m in orders] if method == "integral" else [orders]
    while groups:
        group = groups.pop()
        if not group:
            continue
        middle = group[len(group) // 2]
        circle = Circle(tones, majorant, majorant.saddle(middle))
        bits: int | None = first_bits(digits) + _bits_to_cover(circle, group, digits)
        while bits is not None:
            estimates = dict(zip(group, ROUTES[method](ctx, circle, group, bits), strict=True))
            found.update(estimates)
            group = [m for m in group if not estimates[m].meets(digits)]
            bits = more_bits(ctx, estimates[middle], bits, digits, depth)
        groups += [[m for m in group if m < middle], [m for m in group if m > middle]]
    return found


def _bits_to_cover(circle: Circle, group: list[int], digits: int) -> int:
    """Extra bits for the ends of a group to be settled on this circle too, if that is cheap."""
    majorant = circle.majorant
    loss = 0.0
    for m in (group[0], group[-1]):
        best = majorant.saddle(m)
        loss = max(loss, circle.height - majorant.height(best) - m * (circle.x - best))
    # Cauchy's estimate is itself too high in the tail. The allowance for that is empirical.
    return int(min(1.5 * loss / math.log(2), 2 * first_bits(digits)))
