"""Monte Carlo experiments."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Seed, generator, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.inference.replications.batch import tabulate


def monte_carlo(
    experiment: Callable[[np.random.Generator], object],
    replications: int,
    seed: Seed = None,
    n_jobs: int | None = None,
    *,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Repeat an experiment on independent random streams.

    A replication's stream depends on the seed and its number alone, so the table is the same for
    any number of workers and any joblib backend, and a longer run starts with a shorter one's rows.

    Parameters
    ----------
    experiment : callable
        Takes a NumPy Generator, to pass on as a simulator's `seed`. Returns a number, a sequence,
        a dict, a Series, a DataFrame, a test or a fit, which is spread over a row.
    replications : int
    seed : int or numpy.random.Generator, optional
        The table's ``attrs["seed"]`` is an integer that repeats the run.
    n_jobs : int, optional
        Worker processes; -1 for every core. By default one, or what ``joblib.parallel_config``
        says.
    progress : bool, optional
        Whether to show how many are done. By default that shows on a terminal and in a notebook.

    Returns
    -------
    DataFrame
        A row for each replication. The column "warnings" names this library's warnings, which are
        not shown, and "error" gives the reason where the experiment raised an exception.

    Examples
    --------
    >>> def experiment(rng):
    ...     return cc.nt_test(cc.eccc_sim(1000, a, A, B, R, seed=rng).eps)["p-value"]
    >>> cc.monte_carlo(experiment, 3, seed=1)[["NT", "robNT"]].round(3)
                    NT  robNT
    replication
    0            0.808  0.660
    1            0.474  0.607
    2            0.850  0.905
    """
    if not callable(experiment):
        raise ValueError(f"experiment must be a function of a Generator, got {experiment!r:.60}")
    count = whole_number(replications, "replications", least=1)
    check_memory(100 * count, f"{count:,} replications", "run them in parts, with different seeds")
    rng = generator(seed)
    root = int(seed) if isinstance(seed, int | np.integer) else int.from_bytes(rng.bytes(16))
    job = functools.partial(_replicate, experiment, root)
    index = pd.RangeIndex(count, name="replication")
    table = tabulate(job, range(count), index, n_jobs, progress, "replications")
    table.attrs["seed"] = root
    return table


def _replicate(experiment: Callable[[np.random.Generator], object], root: int, k: int) -> object:
    return experiment(np.random.default_rng(np.random.SeedSequence(root, spawn_key=(k,))))
