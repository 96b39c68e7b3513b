"""Three routes to the coefficients of G(q) = exp(Σ (z/2)(γ q^ℓ - 1/(γ q^ℓ))), which is (29).

Each works on a circle |q| = e^x, and gives J_m to within 2^-bits of Cauchy's estimate there.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ceofdm_sym.errors import PrecisionError
from ceofdm_sym.numerics.mp import fixed
from ceofdm_sym.numerics.mp.cauchy import Majorant, Tone
from ceofdm_sym.numerics.mp.estimate import GUARD_BITS, Estimate, whole_bits
from ceofdm_sym.numerics.mp.fixed import Fixed
from ceofdm_sym.numerics.mp.quadrature import mean_value

MAX_ORDERS = 2**20
MAX_ORDER_BITS = 2**29
_MAX_POWER_SERIES = 10_000

# The tones, to the precision that the context has at the time of the call.
Tones = Callable[[Any], list[Tone]]


@dataclass(frozen=True)
class Circle:
    """The generating function on |q| = e^x, divided by exp(height) so that it is at most 1."""

    tones: Tones
    majorant: Majorant
    x: float

    @cached_property
    def height(self) -> float:
        # What is left where |G| = 1 is the rounding of |γ|, far inside the margin of the bounds.
        height = self.majorant.height(self.x)
        return height if height > 1e-9 else 0.0

    def window(self, bits: int) -> range:
        return _orders_within(self.majorant.window(self.x, bits), bits)

    def precision(self, ctx: Any, bits: int) -> int:
        """Bits to work with: large exponents and long sums each cost some."""
        size = sum(abs(up) + abs(down) for _, up, down in self.exponent(ctx))
        terms = len(self.window(bits)) + len(self.majorant.tones)
        return bits + whole_bits(ctx, size) + terms.bit_length() + GUARD_BITS

    def exponent(self, ctx: Any) -> list[tuple[int, Any, Any]]:
        """(ℓ, A, B) such that log G = Σ A e^{jℓθ} + B e^{-jℓθ} on the circle."""
        terms = []
        for harmonic, z, gamma in self.tones(ctx):
            weight = gamma * ctx.exp(ctx.fmul(harmonic, self.x, exact=True))
            terms.append((harmonic, z * weight / 2, -z / weight / 2))
        return terms

    def scale(self, ctx: Any) -> Callable[[int], Any]:
        """Cauchy's estimate exp(height - m x), as a function of m."""
        height, x = ctx.mpf(self.height), ctx.mpf(self.x)
        return lambda m: ctx.exp(ctx.fsub(height, ctx.fmul(m, x, exact=True), exact=True))


class Table(NamedTuple):
    """The coefficients of a `Circle`, scaled by 2^prec. Those of other orders count as zero."""

    orders: range
    coefficients: list[Fixed]
    prec: int


def trapezoid_table(ctx: Any, circle: Circle, bits: int, wanted: Sequence[int] = ()) -> Table:
    """Coefficients from equally spaced samples: those that span `wanted`, or else all.

    The rule is exact but for aliasing, and there are enough samples for every alias to lie outside
    the window. So the errors sum to less than 2^-bits.
    """
    window, prec = circle.window(bits + 2), circle.precision(ctx, bits)
    inside = [m for m in wanted if m in window] or window
    orders = range(min(inside), max(inside) + 1)
    size = 1 << max(window[-1] - orders[0], orders[-1] - window[0]).bit_length()
    with ctx.workprec(prec):
        terms = {0: -ctx.mpf(circle.height)}
        for harmonic, up, down in circle.exponent(ctx):
            for index, term in ((harmonic % size, up), (-harmonic % size, down)):
                terms[index] = terms.get(index, 0) + term
        exponent = [fixed.to_fixed(ctx, terms[n]) if n in terms else (0, 0) for n in range(size)]
    samples = [fixed.exp(value, prec) for value in fixed.transform(exponent, prec)]
    aliased = fixed.inverse_transform(samples, prec)
    return Table(orders, [aliased[m % size] for m in orders], prec)


def by_trapezoid(ctx: Any, circle: Circle, orders: Sequence[int], bits: int) -> list[Estimate]:
    """The trapezoid rule for Cauchy's integral, for all orders at once."""
    span, coefficients, prec = trapezoid_table(ctx, circle, bits, orders)
    with ctx.workprec(prec):
        found = {
            m: fixed.from_fixed(ctx, coefficients[m - span.start]) for m in orders if m in span
        }
        return _rescaled(ctx, circle, orders, found, bits)


def by_product(ctx: Any, circle: Circle, orders: Sequence[int], bits: int) -> list[Estimate]:
    """The product of the Bessel sums Σ_k J_k(z_ℓ) γ_ℓ^k q^{ℓk}, one tone at a time.

    Each scaled factor is at most 1 on the circle, so the errors of cutting the factors and the
    partial products only add up, in the ℓ² norm.
    """
    bounds = circle.majorant.tones
    cut = bits + (8 * len(bounds)).bit_length()
    with ctx.workprec(circle.precision(ctx, cut)):
        product = {0: ctx.one}
        for count, (harmonic, z, gamma) in enumerate(circle.tones(ctx), 1):
            alone = Majorant(bounds[count - 1 : count])
            weight = gamma * ctx.exp(ctx.fmul(harmonic, circle.x, exact=True))
            factor = [
                (m, _bessel(ctx, m // harmonic, z) * weight ** (m // harmonic))
                for m in _orders_within(alone.window(circle.x, cut), cut)
                if m % harmonic == 0
            ]
            window = _orders_within(Majorant(bounds[:count]).window(circle.x, cut), cut)
            product = {
                m: ctx.fdot((product[m - k], term) for k, term in factor if m - k in product)
                for m in (window if count < len(bounds) else orders)
            }
        divisor = ctx.exp(circle.height)
        return _rescaled(ctx, circle, orders, {m: product[m] / divisor for m in orders}, bits)


def by_integral(ctx: Any, circle: Circle, orders: Sequence[int], bits: int) -> list[Estimate]:
    """The mean of G(q) q^-m over the circle, by Gauss–Legendre quadrature."""
    prec = circle.precision(ctx, bits) + max(abs(m) for m in orders).bit_length()
    with ctx.workprec(prec):
        terms = [
            (harmonic, fixed.to_fixed(ctx, up), fixed.to_fixed(ctx, down))
            for harmonic, up, down in circle.exponent(ctx)
        ]
        pi, height = ctx.to_fixed(+ctx.pi, prec), ctx.to_fixed(ctx.mpf(circle.height), prec)

        def coefficient(m: int) -> Any:
            def integrand(position: int) -> Fixed:
                theta = position * pi >> prec
                powers = fixed.powers(fixed.exp((0, theta), prec), terms[-1][0] + 1, prec)
                real, imag = -height, -m * theta
                for harmonic, (a, b), (c, d) in terms:
                    cos, sin = powers[harmonic]
                    real += ((a + c) * cos + (d - b) * sin) >> prec
                    imag += ((b + d) * cos + (a - c) * sin) >> prec
                return fixed.exp((real, imag), prec)

            def growth(y: float) -> float:
                sides = (circle.majorant.height(circle.x + d) - m * d for d in (-y, y))
                return max(sides) - circle.height

            mean = mean_value(integrand, growth, length=2 * math.pi, bits=bits + 2, prec=prec)
            return fixed.from_fixed(ctx, mean)

        return _rescaled(ctx, circle, orders, {m: coefficient(m) for m in orders}, bits)


def one_tone(ctx: Any, tones: Tones, order: int, bits: int) -> Estimate:
    """J_m(z) γ^m. With one factor there is no sum to cut, so z may be of any size."""
    size = whole_bits(ctx, abs(tones(ctx)[0].z) + abs(order))
    with ctx.workprec(bits + size + GUARD_BITS):
        ((_, z, gamma),) = tones(ctx)
        bessel, power = _bessel(ctx, order, z), gamma**order
        # The rounding of z acts through z J' = m J_m - z J_{m+1}, which matters near a zero.
        envelope = abs(bessel) + abs(_bessel(ctx, abs(order) + 1, z))
        return Estimate(bessel * power, ctx.ldexp(envelope * abs(power), -bits))


def bessel_is_quick(order: int, z: Any) -> bool:
    """mpmath's power series of J_order(z) is short, or else its asymptotic series converges."""
    return bool(abs(z) <= _MAX_POWER_SERIES or order**2 <= abs(z))


def _bessel(ctx: Any, order: int, z: Any) -> Any:
    if not bessel_is_quick(abs(order) - 1, z):
        raise PrecisionError(
            f"the product of Bessel sums is limited to |z| ≤ {_MAX_POWER_SERIES:,}, and z is "
            f'{ctx.nstr(z)}; use method="series"'
        )
    # mpmath's besselj loses most of its digits at a small imaginary z: J_19(0.011j), for one.
    n, half = abs(order), z / 2 if order >= 0 else -z / 2
    square = ctx.fmul(half, -half, exact=True)
    series = ctx.hyp0f1(n + 1, square, maxprec=4 * ctx.prec + 100_000, maxterms=1_000_000)
    return half**n / ctx.factorial(n) * series


def _rescaled(
    ctx: Any, circle: Circle, orders: Sequence[int], found: dict[int, Any], bits: int
) -> list[Estimate]:
    scales = map(circle.scale(ctx), orders)
    return [
        Estimate(found.get(m, 0) * scale, ctx.ldexp(scale, -bits))
        for m, scale in zip(orders, scales, strict=True)
    ]


def _orders_within(window: tuple[float, float], bits: int) -> range:
    low, high = window
    most = min(MAX_ORDERS, MAX_ORDER_BITS // bits)
    if not high - low < most:
        raise PrecisionError(
            f"the series needs more than {most:,} orders, which is the limit of the mpmath engine "
            f"at {bits:,} bits"
        )
    return range(math.floor(low), math.ceil(high) + 1)
