"""Tables of powers, at one product an entry. A running product would widen by √2 at each step."""

from itertools import cycle
from operator import mul

from flint import acb, arb

STRIDE = 64


def turns(angle: arb, orders: range) -> list[acb]:
    """e^{jπ·angle·m}, each as one product of two tabled values."""
    fine = [acb(angle * k).exp_pi_i() for k in range(min(STRIDE, len(orders)))]
    coarse = (acb(angle * m).exp_pi_i() for m in orders[::STRIDE])
    return [a * b for a in coarse for b in fine][: len(orders)]


def geometric_rows(first: list[acb], ratios: list[acb], count: int) -> list[list[acb]]:
    """`count` rows, each the last times `ratios`, by doubling."""
    entries, size = list(first), len(first)
    while (missing := count * size - len(entries)) > 0:
        entries += list(map(mul, entries[:missing], cycle(ratios)))
        if len(entries) < count * size:
            ratios = list(map(mul, ratios, ratios))
    return [entries[k * size : (k + 1) * size] for k in range(count)]
