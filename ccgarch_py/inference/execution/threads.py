"""How many threads a fit may use, and work that is spread over them."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ccgarch_py import _core
from ccgarch_py.data.arguments import number
from ccgarch_py.inference.execution.progress import progress

Item = TypeVar("Item")
Result = TypeVar("Result")


def check_jobs(n_jobs: object) -> int | None:
    """Check a count of workers, where -1 means every core and -2 all but one."""
    if n_jobs is None:
        return None
    count = number(n_jobs, "n_jobs")
    if count == 0 or not count.is_integer():
        raise ValueError(
            f"n_jobs must be a number of workers, or -1 for every core, got {n_jobs!r}"
        )
    return int(count)


@contextlib.contextmanager
def core_threads(n_jobs: object) -> Iterator[int]:
    """Run a fit, with its `progress`, on `n_jobs` threads of the core. Yields their number."""
    count = check_jobs(n_jobs) or 1
    if count < 0:
        from joblib import cpu_count

        count = max(1, cpu_count() + 1 + count)
    count = min(count, 1024)
    previous = _core.limit_threads(count)
    try:
        with progress():
            yield count
    finally:
        _core.limit_threads(previous)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """Map over some threads. An error or Ctrl-C also ends the work that is under way."""
    if threads == 1:
        return list(map(work, items))
    abandoned = threading.Event()
    with ThreadPoolExecutor(threads, initializer=_core.abandon_on, initargs=(abandoned,)) as pool:
        try:
            return list(pool.map(work, items))
        finally:
            abandoned.set()
