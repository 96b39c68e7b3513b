"""A cache for functions of a tree, whose parts are shared and slow to hash."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

T = TypeVar("T")

_MOST_ENTRIES = 1 << 14


def by_identity(function: Callable[[Any], T]) -> Callable[[Any], T]:
    """For an immutable argument. Each entry keeps it alive, so that no other takes its identity."""
    known: dict[int, tuple[T, object]] = {}

    @wraps(function)
    def remembered(subject: object) -> T:
        entry = known.get(id(subject))
        if entry is None:
            if len(known) >= _MOST_ENTRIES:
                known.clear()
            entry = known[id(subject)] = function(subject), subject
        return entry[0]

    return remembered
