"""Arb's rigorous quadrature, made safe to interrupt."""

import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any

from flint import acb


def integrate(integrand: Callable[[acb, bool], acb], a: Any, b: Any, **options: Any) -> acb:
    """`acb.integral`, except that Ctrl-C stops it at once and raises `KeyboardInterrupt`.

    python-flint does not expect that exception from an integrand: it carries on, with a value that
    was never set. So the exception is held back, and the integrand is 0 until Arb returns.
    """
    held: list[BaseException] = []

    def guarded(x: acb, analytic: bool) -> acb:
        try:
            return acb(0) if held else integrand(x, analytic)
        except BaseException as error:
            held.append(error)
            return acb(0)

    # A signal can also be handled on entry to `guarded`, before its `try` begins.
    def hold(number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            held.append(error)

    handler: Any = signal.getsignal(signal.SIGINT)
    swapped = callable(handler) and threading.current_thread() is threading.main_thread()
    try:
        if swapped:
            signal.signal(signal.SIGINT, hold)
        result = acb.integral(guarded, a, b, **options)
    finally:
        if swapped:
            signal.signal(signal.SIGINT, handler)
    if held:
        raise held[0]
    return result
