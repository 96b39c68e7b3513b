"""Calls that can be stopped at any moment, because they run in reusable worker processes.

`multiprocessing` would import the caller's main script again, or fork a process that has threads,
and it cannot fix the hash seed. Signals reach only the main thread, and cannot stop a call into C.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from io import FileIO
from typing import Any, Generic, NamedTuple, TypeVar, cast

import psutil

from ceofdm_sym.checking import worker
from ceofdm_sym.errors import InternalError

T = TypeVar("T")

MEMORY_LIMIT = 1024 * 2**20
_POLL_SECONDS = 0.05
_START_SECONDS = 120.0


class Stopped(Exception):
    """A call gave no answer. The message completes a sentence such as "the prover …"."""

    def __init__(self, message: str, seconds: float = 0.0) -> None:
        super().__init__(message)
        self.seconds = seconds


class Cancelled(Exception):
    """The caller no longer wants the answer."""


class Timed(NamedTuple, Generic[T]):
    value: T
    seconds: float


class _Worker:
    def __init__(self, modules: Sequence[str], memory_limit: int) -> None:
        path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path if entry)
        # A group of its own: Ctrl-C goes to the parent alone, which then ends its workers.
        apart: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", worker.__name__, *modules],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,  # never read: the worker dies when it closes
            bufsize=0,
            env={**os.environ, "PYTHONHASHSEED": "0", "PYTHONPATH": path},
            **apart,
        )
        self._requests = cast(FileIO, self._process.stdin)
        self._inbox: worker.Inbox = queue.SimpleQueue()
        self._memory_limit = memory_limit
        # On Windows the process started above may be only a launcher of the one that works.
        self._working: psutil.Process | None = None
        listener = (self._process.stdout, self._inbox)
        threading.Thread(target=worker.receive_all, args=listener, daemon=True).start()

    def wait_until_ready(self, cancel: threading.Event) -> None:
        if self._working is None:
            try:
                self._working = psutil.Process(self._wait(_START_SECONDS, cancel))
            except (Stopped, psutil.Error) as error:
                raise InternalError(f"a worker process did not start: it {error}") from None

    def call(self, request: bytes, seconds: float, cancel: threading.Event) -> Any:
        with suppress(OSError):  # If it has died, the wait says so.
            worker.send(self._requests, request)
        return self._wait(seconds, cancel)

    def is_reusable(self) -> bool:
        # What one claim left in the caches must not push the next over the limit.
        return self._process.poll() is None and self._memory() < self._memory_limit // 4

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        self._requests.close()
        cast(FileIO, self._process.stderr).close()

    def _memory(self) -> int:
        try:
            return 0 if self._working is None else int(self._working.memory_info().rss)
        except psutil.Error:
            return 0

    def _wait(self, seconds: float, cancel: threading.Event) -> Any:
        deadline = time.monotonic() + seconds
        while True:
            try:
                message = self._inbox.get(timeout=min(_POLL_SECONDS, seconds))
                break
            except queue.Empty:
                pass
            if cancel.is_set():
                raise Cancelled
            if time.monotonic() >= deadline:
                raise Stopped("reached the time limit")
            if self._memory() > self._memory_limit:
                raise Stopped(f"reached the memory limit of {self._memory_limit >> 20} MB")
        if message is None:
            raise Stopped(f"crashed (exit status {self._process.wait()})")
        outcome, value = pickle.loads(message)
        if outcome == "returned":
            return value
        raise value if outcome == "raised" else Stopped(value)


class Pool:
    """Workers that have loaded `modules`; as many as there are calls at once. Thread-safe."""

    def __init__(self, modules: Sequence[str] = (), *, memory_limit: int = MEMORY_LIMIT) -> None:
        self._modules = modules
        self._memory_limit = memory_limit
        self._disown()
        atexit.register(self.close)
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=self._disown)

    def warm(self, count: int) -> None:
        """Start workers now, so that they load while the caller reads its input."""
        with self._lock:
            while len(self._idle) < count:
                self._idle.insert(0, _Worker(self._modules, self._memory_limit))

    def call(
        self,
        function: Callable[..., T],
        *arguments: object,
        seconds: float,
        cancel: threading.Event | None = None,
    ) -> Timed[T]:
        """`function(*arguments)` within `seconds`, which leave out the start of a worker.

        This package's own errors pass through. Any other end without an answer raises `Stopped`.
        """
        cancel = cancel or threading.Event()
        if cancel.is_set():
            raise Cancelled
        try:
            request = pickle.dumps((function, arguments, seconds))
        except RecursionError:
            raise Stopped("met a formula that is nested too deeply") from None
        hired = self._hire()
        try:
            hired.wait_until_ready(cancel)
            start = time.monotonic()
            try:
                value = hired.call(request, seconds, cancel)
            except Stopped as stopped:
                stopped.seconds = time.monotonic() - start
                raise
        except BaseException:
            hired.end()
            raise
        with self._lock:
            self._idle.append(hired)
        return Timed(value, time.monotonic() - start)

    def close(self) -> None:
        """End the idle workers. The pool stays usable."""
        with self._lock:
            while self._idle:
                self._idle.pop().end()

    def _hire(self) -> _Worker:
        with self._lock:
            while self._idle:
                candidate = self._idle.pop()
                if candidate.is_reusable():
                    return candidate
                candidate.end()
        return _Worker(self._modules, self._memory_limit)

    def _disown(self) -> None:
        """Begin with no workers: after a fork, those there are belong to the parent."""
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []


# The parent never loads SymPy. A worker does so before its clock starts.
POOL = Pool(["ceofdm_sym.checking.claims", "ceofdm_sym.prove.search"])
