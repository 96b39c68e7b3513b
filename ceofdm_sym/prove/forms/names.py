"""Symbols, and made-up ones that nothing can capture.

Made-up symbols are handed out like a stack. The same work then meets the same symbols, and so
finds its results in the caches.
"""

import threading
from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from sympy import Symbol

P = ParamSpec("P")
R = TypeVar("R")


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


class releasing_symbols:
    """For work whose result, and whose exceptions, hold none of the symbols that it makes up.

    A context manager and a decorator, written out because contextlib's are slow for the rules.
    """

    def __enter__(self) -> None:
        self.top = _stack.top

    def __exit__(self, *_: object) -> None:
        _stack.top = self.top

    def __call__(self, work: Callable[P, R]) -> Callable[P, R]:
        @wraps(work)
        def released(*arguments: P.args, **options: P.kwargs) -> R:
            top = _stack.top
            try:
                return work(*arguments, **options)
            finally:
                _stack.top = top

        return released


def reserve_released_symbols() -> None:
    """Make later symbols differ from released ones too, which the notes of a proof still hold."""
    _stack.top = _stack.highest
