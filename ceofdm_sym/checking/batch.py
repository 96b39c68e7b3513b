"""Many pieces of work at once. Each thread only waits for its worker process."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import count
from typing import TypeVar

from ceofdm_sym.numerics.jobs import Progress

T = TypeVar("T")

# A task is given the event that tells it to stop.
Task = Callable[[threading.Event], T]


def run_tasks(tasks: Sequence[Task[T]], jobs: int, progress: Progress | None = None) -> list[T]:
    """The tasks' values, in order. An error or Ctrl-C ends the workers that are busy with them."""
    with started(tasks, jobs, progress) as values:
        return values()


@contextmanager
def started(
    tasks: Sequence[Task[T]], jobs: int, progress: Progress | None = None
) -> Iterator[Callable[[], list[T]]]:
    """The tasks run while the block does, and it is given a function that waits for the values."""
    cancel, done = threading.Event(), count(1)

    def run(task: Task[T]) -> T:
        value = task(cancel)
        if progress is not None:
            progress(next(done), len(tasks))
        return value

    def value_of(future: Future[T]) -> T:
        # On Windows, Ctrl-C cannot break into a wait that has no limit.
        while not wait([future], timeout=0.2).done:
            pass
        return future.result()

    threads = ThreadPoolExecutor(jobs)
    try:
        futures = [threads.submit(run, task) for task in tasks]
        yield lambda: list(map(value_of, futures))
    finally:
        cancel.set()
        threads.shutdown(cancel_futures=True)
