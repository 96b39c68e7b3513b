"""Every small value of a link's integers together, where number theory hides its exceptions."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import TypeVar

from flint import fmpq

from ceofdm_sym.evaluate.point import Point
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.refute import values
from ceofdm_sym.refute.cells import Cell
from ceofdm_sym.refute.trials import Family, Trials

T = TypeVar("T")

_LARGEST_ALONE, _LARGEST_TOGETHER = 2000, 36
_AT_A_TIME = 8
# One tree for each integer, so that the domain remembers what it has checked.
_tree = cache(n.number)


def all_integers(trials: Trials) -> Family:
    """By the size of the largest. Each size has a few turns in a round, until none is left."""
    largest = _LARGEST_ALONE if len(trials.integers) == 1 else _LARGEST_TOGETHER
    shells = (_shell(trials, size) for size in range(largest + 1))
    pinned = [Cell(d) for d in trials.integers]
    for point in _in_turns(shells, _AT_A_TIME):
        yield point and trials.repair(point, pinned)


def _shell(trials: Trials, size: int) -> Family:
    """The first integer of this size is chosen first; those before it are smaller."""
    integers = trials.integers
    orders = (
        [
            (top, [size, -size][: size + 1]),
            *((d, range(1 - size, size)) for d in integers[:k]),
            *((d, range(-size, size + 1)) for d in integers[k + 1 :]),
        ]
        for k, top in enumerate(integers)
    )
    return _in_turns(_extended(trials, trials.base(size), [], order) for order in orders)


def _extended(
    trials: Trials,
    point: Point,
    chosen: list[Declaration],
    rest: Sequence[tuple[Declaration, Sequence[int]]],
) -> Family:
    """Each condition prunes as soon as all its symbols are chosen."""
    if not rest:
        return iter([point])
    (d, choices), *later = rest
    options, now = [k for k in choices if values.fits(d, fmpq(k))], [*chosen, d]
    trials.rng.shuffle(options)
    moved = (point.with_value(d.name, _tree(k)) for k in options)
    allowed = (x for x in moved if trials.domain.allows_among(x, now))
    branches = _in_turns(_extended(trials, x, now, later) for x in allowed)
    # A dead end is reported, so that the hunt can stop among many of them.
    return itertools.chain([next(branches, None)], branches)


def _in_turns(sources: Iterable[Iterator[T]], count: int = 1) -> Iterator[T]:
    """A few from each source, and round again."""
    waiting: deque[Iterator[T]] = deque()
    again = (waiting.popleft() for _ in itertools.takewhile(bool, itertools.repeat(waiting)))
    for source in itertools.chain(sources, again):
        taken = list(itertools.islice(source, count))
        yield from taken
        if len(taken) == count:
            waiting.append(source)
