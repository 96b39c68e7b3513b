"""Fourier-Motzkin elimination, which shows that linear inequalities contradict each other."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import lru_cache
from math import floor, gcd
from typing import NamedTuple

_MOST_ROWS = 600

Weights = tuple[tuple[int, int], ...]


class Row(NamedTuple):
    """constant + sum of weight * unknown is > 0 if strict, else >= 0. Unknowns are numbered."""

    weights: Weights
    constant: int | Fraction
    strict: bool


@lru_cache(1 << 14)
def contradict(rows: tuple[Row, ...], integers: frozenset[int]) -> bool:
    """True only if no real values, integer where so marked, satisfy all rows."""
    pending = list(rows)
    while True:
        strongest: dict[Weights, Row] = {}
        for current in pending:
            if not current.weights:
                if current.constant < 0 or (current.strict and current.constant == 0):
                    return True
                continue
            current = _tightened(current, integers)
            rival = strongest.setdefault(current.weights, current)
            if (current.constant, not current.strict) < (rival.constant, not rival.strict):
                strongest[current.weights] = current
        if not strongest or len(strongest) > _MOST_ROWS:
            return False
        pending = _eliminate_one(list(strongest.values()), integers)


def _tightened(current: Row, integers: frozenset[int]) -> Row:
    divisor = gcd(*(weight for _, weight in current.weights))
    weights, constant = current.weights, current.constant
    if divisor > 1:
        weights = tuple((unknown, weight // divisor) for unknown, weight in weights)
        constant = Fraction(constant, divisor)
    if any(unknown not in integers for unknown, _ in weights):
        return Row(weights, constant, current.strict)
    whole = floor(constant)
    return Row(weights, whole - (current.strict and whole == constant), False)


def _eliminate_one(rows: list[Row], integers: frozenset[int]) -> list[Row]:
    uses = Counter((unknown, weight > 0) for r in rows for unknown, weight in r.weights)
    one_sided = {unknown for unknown, up in uses if (unknown, not up) not in uses}
    if one_sided:
        return [r for r in rows if not any(unknown in one_sided for unknown, _ in r.weights)]
    # Real unknowns go first, so that what is left can be rounded.
    chosen = min(
        (u for u, _ in uses), key=lambda u: (u in integers, uses[u, True] * uses[u, False], u)
    )
    weight = [dict(r.weights).get(chosen, 0) for r in rows]
    result = [r for r, w in zip(rows, weight, strict=True) if w == 0]
    for above, a in zip(rows, weight, strict=True):
        for below, b in zip(rows, weight, strict=True):
            if a > 0 > b:
                merged = Counter({unknown: -b * w for unknown, w in above.weights})
                merged.update({unknown: a * w for unknown, w in below.weights})
                weights = tuple(sorted(item for item in merged.items() if item[1]))
                constant = a * below.constant - b * above.constant
                result.append(Row(weights, constant, above.strict or below.strict))
    return result
