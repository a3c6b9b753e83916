"""Tables of bootstrap samples."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.limits import check_memory
from ccgarch_py.spillovers.bootstrap import Bootstrap
from ccgarch_py.spillovers.diebold_yilmaz.autoregressions import regression_rows, solved
from ccgarch_py.spillovers.diebold_yilmaz.decomposition import Decomposition


def drawn_tables(
    values: Floats, decomposition: Decomposition, bootstrap: Bootstrap
) -> tuple[Floats, int]:
    """Give tables by replication and layer, and the seed that repeats them."""
    n = values.shape[1]
    floats = 4 * bootstrap.replications * (len(decomposition.edges) + 2) * n**2
    check_memory(floats, "this bootstrap", "use fewer replications")
    rows = regression_rows(values - values.mean(axis=0), decomposition.lags)
    drawn = bootstrap.run(partial(_replicate, rows, n, decomposition))
    return np.stack(list(drawn["tables"])), drawn.attrs["seed"]


def _replicate(
    rows: Floats, n: int, decomposition: Decomposition, rng: np.random.Generator
) -> dict[str, Floats]:
    """Resample circular blocks of dates, each date with its lags.

    Unlike a resampling of residuals, this keeps clustered volatility and what the VAR leaves out.
    """
    count = len(rows)
    length = math.isqrt(count)
    firsts = rng.integers(count, size=count // length + 1)
    drawn = rows[(firsts[:, None] + np.arange(length)).ravel()[:count] % count]
    tables = decomposition.tables(solved((drawn.T @ drawn)[None], n))[0]
    if np.isnan(tables).any():
        raise ValueError("the resampled rows give a singular VAR: use more rows or fewer lags")
    return {"tables": tables}
