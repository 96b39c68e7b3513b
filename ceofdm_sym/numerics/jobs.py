"""Run independent pieces of work here or on an executor, and report progress."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, as_completed
from typing import TypeAlias, TypeVar

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.limits import quote

Result = TypeVar("Result")

# Called with the number of points done and the number in all.
Progress: TypeAlias = Callable[[int, int], object]


def run_jobs(
    jobs: Sequence[Callable[[], Result]],
    sizes: Sequence[int],
    executor: Executor | None,
    progress: Progress | None,
) -> list[Result]:
    """The jobs' results, in order. For a process pool the jobs must be picklable.

    An error or an interrupt cancels the jobs that have not started.
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {quote(executor)}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of (done, total), not {quote(progress)}")
    done, total = 0, sum(sizes)

    def advance(size: int) -> None:
        nonlocal done
        done += size
        if progress is not None:
            progress(done, total)

    advance(0)
    if executor is None:
        results = []
        for job, size in zip(jobs, sizes, strict=True):
            results.append(job())
            advance(size)
        return results
    futures = {}
    try:
        for job, size in zip(jobs, sizes, strict=True):
            futures[executor.submit(job)] = size
        for future in as_completed(futures):
            future.result()
            advance(futures[future])
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()
