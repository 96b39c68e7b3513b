"""Symbols, and made-up ones that nothing can capture.

Made-up symbols are handed out like a stack. The same work then meets the same symbols, and so
finds its results in the caches.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from sympy import Symbol


class _Stack(threading.local):
    top = 0
    highest = 0


_stack = _Stack()


@cache
def symbol(name: str, *, integer: bool = False) -> Any:
    return Symbol(name, integer=True) if integer else Symbol(name)


def fresh(hint: str = "", *, integer: bool = False) -> Any:
    """A symbol that differs from all those in use, and sorts after them."""
    _stack.top += 1
    _stack.highest = max(_stack.highest, _stack.top)
    return symbol(f"~{_stack.top:09d}:{hint}", integer=integer)


def is_made_up(name: Any) -> bool:
    return bool(name.name.startswith("~"))


def hint_of(name: Any) -> str:
    """What the user called a made-up symbol, if anything."""
    return str(name.name.partition(":")[2])


@contextmanager
def releasing_symbols() -> Iterator[None]:
    """For work whose result, and whose exceptions, hold none of the symbols that it makes up."""
    top = _stack.top
    try:
        yield
    finally:
        _stack.top = top


def reserve_released_symbols() -> None:
    """Make later symbols differ from released ones too, which the notes of a proof still hold."""
    _stack.top = _stack.highest
