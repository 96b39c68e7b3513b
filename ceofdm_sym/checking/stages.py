"""The stages of a check as a worker runs them, and the share of time that each may take."""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, TypeVar

from ceofdm_sym import refute
from ceofdm_sym.checking.pool import POOL, Stopped
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link, Scope

T = TypeVar("T")


class Allowance:
    """Seconds left for some work. What a part spends is spent by the whole too."""

    def __init__(
        self, seconds: float, cancel: threading.Event | None = None, whole: Allowance | None = None
    ) -> None:
        self.seconds = seconds
        self._cancel = cancel
        self._whole = whole

    def part(self, share: float, *, at_most: float = float("inf")) -> Allowance:
        return Allowance(min(self.seconds * share, at_most), self._cancel, self)

    def again(self) -> Allowance:
        """As many seconds once more, which count against nothing else."""
        return Allowance(self.seconds, self._cancel)

    def run(self, function: Callable[..., T], *arguments: object) -> T:
        """The function's value from a worker, or else `Stopped`."""
        if self.seconds <= 0:
            raise Stopped("reached the time limit")
        try:
            timed = POOL.call(function, *arguments, seconds=self.seconds, cancel=self._cancel)
        except Stopped as stopped:
            self._spend(stopped.seconds)
            raise
        self._spend(timed.seconds)
        return timed.value

    def _spend(self, seconds: float) -> None:
        self.seconds -= seconds
        if self._whole is not None:
            self._whole._spend(seconds)


@lru_cache(maxsize=64)  # The claims of a file share a few scopes.
def satisfiable(scope: Scope) -> bool | None:
    return refute.satisfiable(scope)


def hunt(
    link: Link,
    scope: Scope,
    effort: Literal["quick", "full"],
    case: tuple[n.Condition, ...],
    digits: int,
) -> refute.Search:
    return refute.hunt(link, scope, hints=[case] if case else (), effort=effort, digits=digits)
