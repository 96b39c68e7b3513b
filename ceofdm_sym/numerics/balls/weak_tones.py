"""Orders that only very weak tones can reach, such as the odd ones of z = (1e-10000, 1).

They lie far below their neighbours on every circle, so a transform would need that many more bits.
Instead G = S·exp(W), where S holds the strong tones, and exp(W) is summed as a power series.
"""

import math
from collections import defaultdict

from flint import acb, arb

from ceofdm_sym.numerics.balls.fourier import disc, selected_coefficients
from ceofdm_sym.numerics.balls.landscape import Landscape
from ceofdm_sym.numerics.balls.tails import height_bound
from ceofdm_sym.numerics.balls.tones import Tones

_MOST_PRODUCTS = 200_000


def across_weak_tones(
    tones: Tones, orders: list[int], log_error: float, bits: int
) -> list[acb] | None:
    """Enclosures of c_m, each to about e^log_error times the weak terms that reach it.

    None unless the tones above 2^-bits share a factor that the others break.
    """
    small = arb((1, -bits))
    is_weak = {tone: abs(up) + abs(down) < small for tone, up, down in tones.terms}
    step = math.gcd(*(tone for tone, weak in is_weak.items() if not weak))
    classes = {m % step for m in orders} if step else {0}
    if classes == {0}:
        return None
    found = _exponential([term for term in tones.terms if is_weak[term[0]]], step, classes, small)
    if found is None:
        return None
    series, remainder = found
    strong = Tones(
        tuple((tone // step, up, down) for tone, up, down in tones.terms if not is_weak[tone]),
        tones.unimodular,
    )
    needed = sorted({(m - k) // step for m in orders for k in series[m % step]})
    lines = dict(zip(needed, selected_coefficients(strong, needed, log_error), strict=True))
    # By Cauchy's estimate, no coefficient of S exceeds its largest modulus.
    error = disc(remainder * height_bound(strong, Landscape(strong).probes(0.0)).exp())
    return [
        sum((x * lines[(m - k) // step] for k, x in series[m % step].items()), error)
        for m in orders
    ]


def _exponential(
    terms: list[tuple[int, acb, acb]], step: int, classes: set[int], small: arb
) -> tuple[dict[int, dict[int, acb]], arb] | None:
    """The coefficients of exp(W), by order modulo `step`, and a bound on the sum of their errors.

    That bound is below `small` times the largest coefficient in each of `classes`.
    """
    exponent = [(k, x) for tone, up, down in terms for k, x in ((tone, up), (-tone, down))]
    norm = sum((x.abs_upper() for _, x in exponent), arb(0))
    series: dict[int, dict[int, acb]] = defaultdict(dict)
    power, degree, bound, products = {0: acb(1)}, 0, norm.exp(), 0
    while True:
        for k, x in power.items():
            series[k % step][k] = series[k % step].get(k, 0) + x
        degree += 1
        bound *= norm / degree
        if all(any(bound < small * x.abs_upper() for x in series[n].values()) for n in classes):
            return series, bound
        products += len(power) * len(exponent)
        if products > _MOST_PRODUCTS:
            return None
        following: dict[int, acb] = defaultdict(acb)
        for k, x in power.items():
            for n, y in exponent:
                following[k + n] += x * y / degree
        power = following
