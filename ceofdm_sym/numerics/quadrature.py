"""Arb's rigorous quadrature, made safe to interrupt, and to call with FLINT's threads on."""

import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any

import flint
from flint import acb

from ceofdm_sym.numerics.stopping import STOP_SIGNALS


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
            handlers[number](number, frame)
        except BaseException as error:
            held.append(error)

    numbers = STOP_SIGNALS if threading.current_thread() is threading.main_thread() else ()
    handlers = {n: handler for n in numbers if callable(handler := signal.getsignal(n))}
    threads = flint.ctx.threads
    try:
        for number in handlers:
            signal.signal(number, hold)
        # FLINT's own threads would call the integrand without the interpreter lock, and crash.
        if threads > 1:
            flint.ctx.threads = 1
        result = acb.integral(guarded, a, b, **options)
    finally:
        if threads > 1:
            flint.ctx.threads = threads
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if held:
        raise held[0]
    return result
