"""Long work at the command line: a progress bar, and worker processes that end with it."""

import argparse
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from ceofdm_sym.numerics.limits import whole_number
from ceofdm_sym.numerics.stopping import die_with_pipe

_MAX_JOBS = 61  # the most that a process pool takes on Windows


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A function of (done, total) that draws a bar on stderr, if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    with Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def add_jobs_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="worker processes (default 1)"
    )


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, however that is."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    die_with_pipe(parent.sentinel)
    threading.Thread(target=watch, daemon=True).start()


class _Pool(ProcessPoolExecutor):
    """Its jobs end with its workers, and are never cancelled: if a worker dies while a cancelled
    job is waiting, the pool's own thread fails with a traceback in Python 3.11."""

    def submit(self, function: Callable[..., Any], /, *values: Any, **named: Any) -> Future[Any]:
        future = super().submit(function, *values, **named)
        future.cancel = lambda: False  # type: ignore[method-assign]
        return future


@contextmanager
def worker_pool(jobs: int) -> Iterator[Executor | None]:
    """A pool of `jobs` processes, or None for one job. An error or a signal ends them at once."""
    if whole_number(jobs, "--jobs", 1, _MAX_JOBS) == 1:
        yield None
        return
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    with _Pool(jobs, context, initializer=_follow_parent) as pool:
        try:
            yield pool
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise
