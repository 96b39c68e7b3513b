"""How a process is told to stop, and how a worker stops with its parent."""

import os
import signal
import sys

STOP_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


def die_with_pipe(descriptor: int) -> None:
    """On Linux, have the kernel kill this process when the other end of an unused pipe closes.

    A watching thread does that on any system, but not during a long call into C.
    """
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(descriptor, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(descriptor, fcntl.F_SETFL, fcntl.fcntl(descriptor, fcntl.F_GETFL) | os.O_ASYNC)
