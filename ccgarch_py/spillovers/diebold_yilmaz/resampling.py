"""Tables of samples drawn from the fitted autoregression."""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.limits import check_memory
from ccgarch_py.spillovers.bootstrap import Bootstrap
from ccgarch_py.spillovers.diebold_yilmaz.autoregressions import fit_whole
from ccgarch_py.spillovers.diebold_yilmaz.decomposition import Decomposition


def drawn_tables(
    values: Floats, slopes: Floats, decomposition: Decomposition, bootstrap: Bootstrap
) -> tuple[Floats, int]:
    """Give tables by replication and layer, and the seed that repeats them."""
    (nobs, n), p = values.shape, decomposition.lags
    floats = 4 * bootstrap.replications * (len(decomposition.edges) + 2) * n**2
    check_memory(floats, "this bootstrap", "use fewer replications")
    past = sliding_window_view(values[:-1], p, axis=0)[:, :, ::-1].swapaxes(1, 2)
    shocks = values[p:] - past.reshape(nobs - p, -1) @ slopes.T  # the constant stays in them
    drawn = bootstrap.run(partial(_replicate, values[:p], shocks, slopes, decomposition))
    return np.stack(list(drawn["tables"])), drawn.attrs["seed"]


def _replicate(
    start: Floats,
    shocks: Floats,
    slopes: Floats,
    decomposition: Decomposition,
    rng: np.random.Generator,
) -> dict[str, Floats]:
    """Resample circular blocks of whole rows, which keeps correlations and calm or wild spells."""
    count = len(shocks)
    length = round(count ** (1 / 3))
    firsts = rng.integers(count, size=count // length + 1)
    rows = (firsts[:, None] + np.arange(length)).ravel()[:count] % count
    later = _core.continue_autoregression(shocks[rows], slopes, start[::-1].ravel(), count)
    with np.errstate(all="ignore"):
        tables = decomposition.tables(fit_whole(np.vstack([start, later]), decomposition.lags))[0]
    if np.isnan(tables).any():
        raise ValueError("the sample's VAR is singular or overflows")
    return {"tables": tables}
