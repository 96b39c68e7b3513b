"""Run independent pieces of work here or on an executor, and report progress."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, as_completed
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
    if executor is not None and hasattr(executor, "get_executor"):
        # A Dask client has futures of its own. It need not hash the jobs to look for repeats.
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise _no_executor(executor)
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
            future = executor.submit(job)
            if not isinstance(future, Future):
                raise _no_executor(executor)
            futures[future] = size
        for future in as_completed(futures):
            future.result()
            advance(futures[future])
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()


def _no_executor(given: object) -> InputError:
    return InputError(
        f"executor must be a concurrent.futures.Executor or a Dask client, not {quote(given)}"
    )
