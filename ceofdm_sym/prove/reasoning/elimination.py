"""Fourier-Motzkin elimination, which shows that linear inequalities contradict each other."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import gcd
from typing import Any, NamedTuple

from flint import fmpq

_MOST_ROWS = 600

Weights = tuple[tuple[int, int], ...]
Table = dict[Weights, tuple[Any, bool]]


class Row(NamedTuple):
    """constant + sum of weight * unknown is > 0 if strict, else >= 0. Unknowns are numbered."""

    weights: Weights
    constant: int
    strict: bool


@lru_cache(1 << 14)
def contradict(rows: tuple[Row, ...], integers: frozenset[int]) -> bool:
    """True only if no real values, integer where so marked, satisfy all rows."""
    # For each set of weights, the strongest constant, and whether the row allows equality.
    table: Table = {}
    pending: Iterable[tuple[Weights, Any, bool]] = rows
    while True:
        for weights, constant, strict in pending:
            if not weights:
                if constant < 0 or (strict and constant == 0):
                    return True
                continue
            weights, divisor, whole = _primitive(weights, integers)
            if divisor > 1:
                constant = fmpq(constant) / divisor
            if whole:
                floor = constant if isinstance(constant, int) else int(constant.floor())
                constant, strict = floor - (strict and floor == constant), False
            if weights not in table or (constant, not strict) < table[weights]:
                table[weights] = constant, not strict
        if not table or len(table) > _MOST_ROWS:
            return False
        table, pending = _eliminate_one(table, integers)


@lru_cache(1 << 14)
def _primitive(weights: Weights, integers: frozenset[int]) -> tuple[Weights, int, bool]:
    """The weights over their common divisor, that divisor, and whether all unknowns are whole."""
    divisor = gcd(*(weight for _, weight in weights))
    whole = all(unknown in integers for unknown, _ in weights)
    return tuple((unknown, weight // divisor) for unknown, weight in weights), divisor, whole


def _eliminate_one(
    table: Table, integers: frozenset[int]
) -> tuple[Table, list[tuple[Weights, Any, bool]]]:
    """The rows that stay as they are, and those that take the place of the others."""
    uses: dict[int, tuple[list[tuple[Weights, int]], ...]] = {}
    for weights in table:
        for unknown, weight in weights:
            uses.setdefault(unknown, ([], []))[weight < 0].append((weights, abs(weight)))
    # Nothing follows from the rows of an unknown that is bounded on one side only.
    free = {w for up, down in uses.values() if not (up and down) for w, _ in up + down}
    if free:
        return {weights: row for weights, row in table.items() if weights not in free}, []
    # Real unknowns go first, so that what is left can be rounded.
    chosen = min(uses, key=lambda u: (u in integers, len(uses[u][0]) * len(uses[u][1]), u))
    up, down = uses[chosen]
    rows = [
        (
            _combined(above, b, below, a),
            b * table[above][0] + a * table[below][0],
            not (table[above][1] and table[below][1]),
        )
        for above, a in up
        for below, b in down
    ]
    used = {weights for weights, _ in up + down}
    return {weights: row for weights, row in table.items() if weights not in used}, rows


@lru_cache(1 << 14)
def _combined(first: Weights, a: int, second: Weights, b: int) -> Weights:
    merged = {unknown: a * weight for unknown, weight in first}
    for unknown, weight in second:
        merged[unknown] = merged.get(unknown, 0) + b * weight
    return tuple(sorted(item for item in merged.items() if item[1]))
