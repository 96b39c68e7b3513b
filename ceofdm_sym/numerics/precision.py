"""Working precision that neither reads nor disturbs the caller's.

`flint.ctx` is one setting for the whole process, and mpmath's caches of constants are not
thread-safe, so one re-entrant lock guards both. Never wait for another thread while inside.
"""

import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import flint
import mpmath

_lock = threading.RLock()


def _renew_lock() -> None:
    # The thread that held the lock at a fork does not exist in the child.
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


def bits_for(digits: int) -> int:
    """The number of bits that carry as much as `digits` decimal digits."""
    return math.ceil(digits * math.log2(10))


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Run python-flint at `bits`, alone, and put the caller's precision back afterwards."""
    with _lock:
        saved = flint.ctx.prec
        try:
            flint.ctx.prec = bits
            yield
        finally:
            flint.ctx.prec = saved


@contextmanager
def series_length(terms: int) -> Iterator[None]:
    """Let python-flint's power series have `terms` terms, and put the caller's limit back."""
    with _lock:
        saved = flint.ctx.cap
        try:
            flint.ctx.cap = terms
            yield
        finally:
            flint.ctx.cap = saved


@cache
def _private_context() -> Any:
    return mpmath.MPContext()


@contextmanager
def mp_precision(bits: int) -> Iterator[Any]:
    """A private mpmath context at `bits`, for use inside the block only."""
    with _lock:
        context = _private_context()
        saved = context.prec
        try:
            context.prec = bits
            yield context
        finally:
            context.prec = saved
