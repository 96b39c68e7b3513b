"""The program that a worker process runs, and the messages that it exchanges with its parent.

Only objects made by this package travel between the two, over pipes that nobody else holds.
"""

import faulthandler
import gc
import os
import pickle
import queue
import sys
import threading
from importlib import import_module
from io import FileIO
from typing import Any

from ceofdm_sym.errors import InputError, InternalError, PrecisionError
from ceofdm_sym.numerics.stopping import die_with_pipe

_HEADER_BYTES = 8
_GRACE_SECONDS = 2.0
_RECURSION_LIMIT = 5000

Inbox = queue.SimpleQueue[bytes | None]


def send(pipe: FileIO, payload: bytes) -> None:
    rest = memoryview(len(payload).to_bytes(_HEADER_BYTES) + payload)
    while rest:
        rest = rest[pipe.write(rest) :]


def receive_all(pipe: FileIO, inbox: Inbox) -> None:
    """Put each message in the inbox, and None when the other end has gone."""
    try:
        with pipe:
            while True:
                inbox.put(_read(pipe, int.from_bytes(_read(pipe, _HEADER_BYTES))))
    except (EOFError, OSError):
        inbox.put(None)


def _read(pipe: FileIO, size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        chunk = pipe.read(min(size - len(data), 1 << 16))
        if not chunk:
            raise EOFError
        data += chunk
    return bytes(data)


def _listen(requests: FileIO, inbox: Inbox) -> None:
    receive_all(requests, inbox)
    os._exit(0)  # The parent has gone, so nobody wants the answer.


def _failure(error: BaseException) -> bytes:
    for kind in (InputError, InternalError, PrecisionError):
        if isinstance(error, kind):
            return pickle.dumps(("raised", kind(str(error))))
    if isinstance(error, MemoryError):
        return pickle.dumps(("failed", "ran out of memory"))
    if isinstance(error, RecursionError):
        return pickle.dumps(("failed", "met a formula that is nested too deeply"))
    return pickle.dumps(("failed", f"failed ({type(error).__name__}: {str(error)[:200]})"))


def _answer(request: bytes, nowhere: int) -> bytes:
    try:
        function, arguments, seconds = pickle.loads(request)
        # A long call into C keeps `_listen` from running. This watchdog needs no interpreter lock,
        # so on any system it ends the process even then, should the parent have been killed.
        faulthandler.dump_traceback_later(seconds + _GRACE_SECONDS, file=nowhere, exit=True)
        value: Any = function(*arguments)
        return pickle.dumps(("returned", value))
    except Exception as error:
        return _failure(error)
    finally:
        faulthandler.cancel_dump_traceback_later()


def serve(modules: list[str]) -> None:
    """Load the modules, say so, then answer calls one at a time."""
    # Private copies of the pipes: a stray print cannot spoil a message, and on Windows a pending
    # read of the standard input cannot block the loading of a library.
    requests, answers = FileIO(os.dup(0), "r"), FileIO(os.dup(1), "w")
    nowhere = os.open(os.devnull, os.O_RDWR)
    die_with_pipe(os.dup(2))
    for standard in range(3):
        os.dup2(nowhere, standard)
    inbox: Inbox = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    sys.setrecursionlimit(_RECURSION_LIMIT)
    # The prover's caches hold many objects and few cycles, so frequent collection only costs time.
    gc.set_threshold(200_000, 50, 100)
    try:
        for module in modules:
            import_module(module)
    except Exception as error:
        send(answers, _failure(error))
        return
    send(answers, pickle.dumps(("returned", os.getpid())))
    while (request := inbox.get()) is not None:
        send(answers, _answer(request, nowhere))


if __name__ == "__main__":
    serve(sys.argv[1:])
