"""Generalized Bessel functions and spectral lines, each to a relative accuracy.

An absolute error is of no use at 1e-1000. So the orders are put in groups, and each group is
computed on a circle |q| = e^a where its own terms are near the largest.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import TypeAlias

from flint import acb, arb

from ceofdm_sym.errors import PrecisionError
from ceofdm_sym.numerics.balls import products
from ceofdm_sym.numerics.balls.fourier import check_length, guard_bits, selected_coefficients
from ceofdm_sym.numerics.balls.generator import Generator
from ceofdm_sym.numerics.balls.integrals import coefficient_integral
from ceofdm_sym.numerics.balls.landscape import Landscape
from ceofdm_sym.numerics.balls.refine import needed_bits, refine_all
from ceofdm_sym.numerics.balls.tails import TooLarge, check_size, find_window
from ceofdm_sym.numerics.balls.tones import Tones, size_bits
from ceofdm_sym.numerics.balls.weak_tones import across_weak_tones
from ceofdm_sym.numerics.exact import ONE, Exact
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.value import Value

# Enclosures at some orders, given the bits of accuracy to aim for.
Route: TypeAlias = Callable[[list[int], int], list[acb]]
# Groups of the orders, each with its route and the bits by which it may lie below its scale.
Plan: TypeAlias = Callable[[list[int]], Iterable[tuple[list[int], Route, int]]]

_PLANNING_BITS = 128
# Empirical crossovers between the routes.
_FEW_ORDERS = 64
_LARGE_TONE = 30_000


@dataclass(frozen=True)
class _Group:
    """Orders that share the circle e^shift. There log|G| peaks at about `height`, and Cauchy's
    bound for the smallest of their terms is `depth` nepers lower."""

    orders: list[int]
    shift: float
    height: float
    depth: float


def coefficients(
    generator: Generator, orders: list[int], digits: int, method: str, factor: Exact = ONE
) -> list[Value]:
    """The values at ascending orders, all multiples of the generator's step, times `factor`."""
    orders = [m // generator.step for m in orders]
    found: dict[int, Value] = {}
    failures = []
    pending = orders
    # A plan that is refused, or cannot tell a value from zero, is followed by the next.
    for plan in _plans(generator, orders, digits, method):
        try:
            for chosen, route, deeper in plan(pending):
                enclose = partial(_finished, route, generator.is_real, factor)
                values = refine_all(enclose, chosen, digits, generator.inputs, deeper)
                for m, value in zip(chosen, values, strict=True):
                    if m not in found or value.radius < found[m].radius:
                        found[m] = value
        except (TooLarge, PrecisionError) as failure:
            failures.append(failure)
        pending = [m for m in pending if m not in found or found[m].may_be_zero]
        if not pending:
            break
    if len(found) < len(orders):
        raise failures[0]
    return [found[m] for m in orders]


def _finished(
    route: Route, is_real: bool, factor: Exact, orders: list[int], bits: int
) -> list[acb]:
    balls = route(orders, bits)
    if factor != ONE:
        scale = factor.arb()
        balls = [ball * scale for ball in balls]
    return [acb(ball.real) for ball in balls] if is_real else balls


def significant_orders(generator: Generator, digits: int) -> range:
    """Orders outside of which the moduli sum to less than 10^-digits."""
    if not generator.z:
        return range(1)
    with working_precision(_PLANNING_BITS):
        window = find_window(generator.tones(), -digits * math.log(10) - 1)
        check_length(window.last - window.first)
    step = generator.step
    return range(window.first * step, window.last * step + 1)


def _plans(generator: Generator, orders: list[int], digits: int, method: str) -> list[Plan]:
    """The ways to the orders, the cheapest first."""
    circles = partial(_circles, generator, digits, method)
    if method != "series":
        return [circles]
    if len(generator.z) == 1:
        size = 2.0 ** min(size_bits(generator.z[0]), 60)
        route = partial(products.single_tone, generator)
        is_first = len(orders) <= max(_FEW_ORDERS, size / 200, (orders[-1] - orders[0]) / 200)
    elif dominant := _dominant_tone(generator, orders):
        route, is_first = partial(products.around_tone, generator, dominant[0]), dominant[1]
    else:
        return [circles]

    def by_bessel(chosen: list[int]) -> list[tuple[list[int], Route, int]]:
        return [(chosen, route, 0)]

    return [by_bessel, circles] if is_first else [circles, by_bessel]


def _circles(
    generator: Generator, digits: int, method: str, orders: list[int]
) -> Iterator[tuple[list[int], Route, int]]:
    with working_precision(_PLANNING_BITS):
        tones = generator.tones()
        landscape = Landscape(tones)
    deepest = 0.0 if method == "integral" else 100 + 0.8 * needed_bits(digits)
    for group in _groups(landscape, orders, deepest):
        sparse = _sparse_tones(tones, group) if method == "series" else 0
        route = partial(_on_circle, generator, tones, group, method, sparse)
        # Between the multiples of the top tone ℓ, the values may fall to about 1/ℓ!.
        yield group.orders, route, tones.highest * tones.highest.bit_length() if sparse else 0


def _sparse_tones(tones: Tones, group: _Group) -> int:
    """How many top tones lie so far above the others that a transform would be mostly gaps."""
    with working_precision(_PLANNING_BITS):
        terms = tones.on_circle(group.shift).terms
        lengths = [40 + float(abs(up) + abs(down)) for _, up, down in terms]
    widths = [tone * length for (tone, _, _), length in zip(terms, lengths, strict=True)]
    if len(terms) > 1 and max(lengths) < _LARGE_TONE:
        for count in range(1, min(len(terms), 3) + 1):
            rest = sum(widths[:-count])
            each = math.prod(lengths[-count:][1:]) * (1 + rest / terms[-count][0])
            if widths[-1] > 8 * (len(terms) * rest + len(group.orders) * each):
                return count
    return 0


def _dominant_tone(generator: Generator, orders: list[int]) -> tuple[int, bool] | None:
    """A tone much wider than the rest, and whether a table would be wasteful beside its series."""
    if not generator.unimodular:
        return None
    sizes = list(map(cache(lambda z: min(abs(float(z)), 1e300)), generator.z))
    widths = [tone * size for tone, size in enumerate(sizes, 1)]
    tone = 1 + widths.index(max(widths))
    width, size = widths.pop(tone - 1), sizes[tone - 1]
    rest = sum(widths) + 40 * len(sizes)
    if not width > max(_LARGE_TONE, 4 * rest):
        return None
    # Past the turning point J_k dies away, and the sum would lose its relative accuracy.
    within = max(-orders[0], orders[-1]) < width + 30 * tone * size ** (1 / 3)
    return tone, within and width > 100 * rest * len(orders)


def _groups(landscape: Landscape, orders: list[int], deepest: float) -> Iterator[_Group]:
    @cache
    def best(order: int) -> tuple[float, float]:
        shift = landscape.saddle(order)
        check_size(landscape, shift)
        return shift, landscape.height(shift) - order * shift

    def split(orders: list[int]) -> Iterator[_Group]:
        low, high = orders[0], orders[-1]
        (shift, low_bound), (other_shift, high_bound) = best(low), best(high)
        if low < high:
            # The bound is concave in the order, so the chord's slope serves both ends alike.
            shift = min(max((low_bound - high_bound) / (high - low), shift), other_shift)

        def on(shift: float) -> _Group:
            height = landscape.height(shift)
            depth = height - min(low_bound + low * shift, high_bound + high * shift)
            return _Group(orders, shift, height, max(depth, 0.0))

        # The unit circle is the cheapest to sample, and is worth some depth.
        group, plain = on(shift), on(0.0)
        if plain.depth < min(1.3 * group.depth + 20, 2 * deepest + 20):
            group = plain
        if group.depth <= deepest or low == high:
            yield group
        else:
            middle = bisect_right(orders, (low + high) // 2)
            yield from split(orders[:middle])
            yield from split(orders[middle:])

    return split(orders)


def _on_circle(
    generator: Generator,
    rough: Tones,
    group: _Group,
    method: str,
    sparse: int,
    orders: list[int],
    bits: int,
) -> list[acb]:
    log_error = group.height - group.depth - bits * math.log(2)
    bits += math.ceil(group.depth / math.log(2))
    guard = guard_bits(rough.on_circle(group.shift), bits, summed=False)
    with working_precision(bits + guard + math.ceil(math.log2(1 + abs(group.shift)))):
        tones = generator.tones().on_circle(group.shift)
        if method == "integral":
            scaled = [coefficient_integral(tones, m, log_error) for m in orders]
        elif method == "series" and (weak := across_weak_tones(tones, orders, log_error, bits)):
            scaled = weak
        elif method == "product" or sparse:
            scaled = products.product_of_sums(generator, group.shift, orders, log_error, sparse)
        else:
            scaled = selected_coefficients(tones, orders, log_error)
        if not group.shift:
            return scaled
        shift = arb(group.shift)
        return [x * (-m * shift).exp() for m, x in zip(orders, scaled, strict=True)]
