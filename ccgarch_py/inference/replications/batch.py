"""Many independent jobs on joblib, gathered in one table."""

from __future__ import annotations

import contextlib
import functools
import io
import math
import os
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import is_real
from ccgarch_py.exceptions import FailedJobsWarning, collected_warnings, warn
from ccgarch_py.inference.estimates import Estimates
from ccgarch_py.inference.execution.progress import counting, no_progress
from ccgarch_py.inference.execution.threads import check_jobs
from ccgarch_py.inference.hypotheses.results import HypothesisTest

Row: TypeAlias = dict[Hashable, Any]
Item = TypeVar("Item")
Result = TypeVar("Result")

_OUTCOME = ["warnings", "error"]


def tabulate(
    job: Callable[[Item], object],
    items: Sequence[Item],
    index: pd.Index,
    n_jobs: object,
    progress: bool | None,
    name: str,
) -> pd.DataFrame:
    """Run the job on each item. One that fails leaves its reason in its row."""
    rows = run_jobs(functools.partial(_run, job), items, n_jobs, progress, name)
    table = pd.DataFrame(rows, index=index)
    with _open_streams():
        failures = table["error"].dropna()
        if len(failures):
            warn(
                FailedJobsWarning(
                    f"{len(failures)} of {len(table)} jobs failed, and the column 'error' says "
                    f"why. The first: {failures.iloc[0]}"
                )
            )
    return table[[*table.columns.drop(_OUTCOME), *_OUTCOME]]


def run_jobs(
    job: Callable[[Item], Result],
    items: Sequence[Item],
    n_jobs: object,
    progress: bool | None,
    name: str,
    prefer: str | None = None,
) -> list[Result]:
    """Run the job on each item, on joblib's backend or else the kind that is preferred."""
    with _open_streams(), counting(name, len(items), progress) as count:
        return _run_all(job, items, n_jobs, count, prefer)


@contextlib.contextmanager
def _open_streams() -> Iterator[None]:
    """Stand in for a missing or closed stream, which joblib flushes and warnings are written to."""
    redirects = (sys.stdout, contextlib.redirect_stdout), (sys.stderr, contextlib.redirect_stderr)
    with contextlib.ExitStack() as stack:
        for stream, redirect in redirects:
            if stream is None or getattr(stream, "closed", False):
                stack.enter_context(redirect(io.StringIO()))
        # Workers would lack it too, and die in enabling faulthandler unless this variable is set.
        if sys.__stderr__ is None and "PYTHONFAULTHANDLER" not in os.environ:
            os.environ["PYTHONFAULTHANDLER"] = ""
            stack.callback(os.environ.pop, "PYTHONFAULTHANDLER", None)
        yield


def _run_all(
    job: Callable[[Item], Result],
    items: Sequence[Item],
    n_jobs: object,
    count: Callable[[int], None],
    prefer: str | None,
) -> list[Result]:
    from joblib import Parallel, delayed, effective_n_jobs, wrap_non_picklable_objects
    from joblib.parallel import get_active_backend
    from threadpoolctl import threadpool_limits

    jobs = check_jobs(n_jobs)
    size = min(100, math.ceil(len(items) / (32 * max(1, effective_n_jobs(jobs)))))
    # The multiprocessing backend gives no result before the last, and cannot send a lambda.
    streams = get_active_backend()[0].supports_return_generator
    parallel = Parallel(
        jobs, batch_size=1, return_as="generator" if streams else "list", prefer=prefer
    )
    if not streams:
        job = wrap_non_picklable_objects(job, keep_wrapper=False)
    # As part of the function, a batch travels with its task. Dask would keep arguments on one
    # worker, and lose them with it.
    tasks = (
        delayed(functools.partial(_run_batch, job, items[first : first + size]))()
        for first in range(0, len(items), size)
    )
    rows: list[Result] = []
    _thread_pools()  # before any thread runs: listing libraries while one is loaded can deadlock
    with threadpool_limits(1):
        for batch in parallel(tasks):
            rows += batch
            count(len(rows))
    return rows


def _run_batch(job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    # BLAS rounds differently on more threads, and the table must not depend on the backend.
    with _thread_pools().limit(limits=1), no_progress():
        return list(map(job, items))


@functools.cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401  It brings a second BLAS, which a job may load too late.
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _run(job: Callable[[Item], object], item: Item) -> Row:
    with collected_warnings() as caught:
        try:
            row, reason = _as_row(job(item)), None
        except Exception as error:
            row, reason = {}, f"{type(error).__name__}: {error}"
    kinds = sorted({type(warning).__name__ for warning in caught})
    return {**row, "warnings": ", ".join(kinds) or None, "error": reason}


def _as_row(result: object) -> Row:
    row = _flattened(result)
    if taken := row.keys() & _OUTCOME:
        raise ValueError(
            f"a result may not be named {taken.pop()!r}, which is a column of the table"
        )
    return row


def _flattened(result: object) -> Row:
    if isinstance(result, Estimates):
        return result._as_row()
    if isinstance(result, HypothesisTest):
        return {name: x for name, x in result.items() if is_real(x)}
    if isinstance(result, pd.DataFrame):
        return {f"{i} {j}": x for i, row in result.iterrows() for j, x in row.items()}
    if isinstance(result, pd.Series | Mapping):
        return dict(result.items())
    if isinstance(result, list | tuple):
        return dict(enumerate(result))
    if isinstance(result, np.ndarray):
        return dict(enumerate(result.ravel())) if result.ndim else {"value": result.item()}
    return {"value": result}
