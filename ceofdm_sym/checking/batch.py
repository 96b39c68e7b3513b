"""Many pieces of work at once. Each thread only waits for its worker process."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from typing import TypeVar

from ceofdm_sym.numerics.jobs import Progress

T = TypeVar("T")

# A task is given the event that tells it to stop.
Task = Callable[[threading.Event], T]


def run_tasks(tasks: Sequence[Task[T]], jobs: int, progress: Progress | None = None) -> list[T]:
    """The tasks' values, in order. An error or Ctrl-C ends the workers that are busy with them."""
    cancel, done = threading.Event(), count(1)

    def run(task: Task[T]) -> T:
        value = task(cancel)
        if progress is not None:
            progress(next(done), len(tasks))
        return value

    threads = ThreadPoolExecutor(jobs)
    try:
        values = []
        for future in [threads.submit(run, task) for task in tasks]:
            # On Windows, Ctrl-C cannot break into a wait that has no limit.
            while not wait([future], timeout=0.2).done:
                pass
            values.append(future.result())
        return values
    finally:
        cancel.set()
        threads.shutdown(cancel_futures=True)
