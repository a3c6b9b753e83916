"""Short paths of a DCC of many series, without a factorisation for every path and date.

After k dates, Q = CC' + VV'. The first part is the same on all paths, and V has a column or two for
each of the path's shocks so far. With W = C⁻¹V, a root of Q is C·(I + WW')^½, which needs only the
eigenvalues of the small W'W.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.fits.matrices import cholesky

if TYPE_CHECKING:
    from ccgarch_py.models.dcc.dynamics import DccDynamics

# Up to this many series, and for long paths, the core's Cholesky factors are as fast.
_MANY_SERIES, _SERIES_PER_DATE = 100, 8
_PATHS_AT_ONCE = 250


def are_wide(draws: Floats) -> bool:
    """Tell whether paths have so many series for their length that `correlate_wide` is faster."""
    return bool(draws.shape[2] > max(_MANY_SERIES, _SERIES_PER_DATE * draws.shape[1]))


def correlate_wide(dynamics: DccDynamics, draws: Floats) -> Floats:
    """Give paths of correlated shocks, from paths of uncorrelated draws."""
    (paths, dates, n), z = draws.shape, np.empty_like(draws)
    common, variances = dynamics.Q, np.tile(dynamics.Q.diagonal(), (paths, 1))
    news = np.empty((paths, dates, n)) if dynamics.corrected else z
    for t in range(dates):
        C = cholesky(common)
        inverse = scipy.linalg.solve_triangular(C, np.eye(n), lower=True)
        decay = np.sqrt(dynamics.beta ** np.arange(t)[::-1, None])
        for first in range(0, paths, _PATHS_AT_ONCE):
            some = slice(first, first + _PATHS_AT_ONCE)
            V = dynamics.alpha**0.5 * decay * news[some, :t]
            if dynamics.gamma:
                V = np.hstack([V, dynamics.gamma**0.5 * decay * z[some, :t].clip(max=0)])
            W = (V.reshape(-1, n) @ inverse.T).reshape(V.shape)
            x = _times_root(W, draws[some, t]) @ C.T
            z[some, t] = x / np.sqrt(variances[some])
            if dynamics.corrected:
                news[some, t] = x
        common = dynamics.intercept + dynamics.beta * common
        variances = dynamics.intercept.diagonal() + dynamics.beta * variances
        variances += dynamics.alpha * news[:, t] ** 2 + dynamics.gamma * z[:, t].clip(max=0) ** 2
    return z


def _times_root(W: Floats, draws: Floats) -> Floats:
    """Multiply each path's draw by (I + W'W)^½, for its own rows of W."""
    values, vectors = np.linalg.eigh(W @ W.swapaxes(1, 2))
    along = vectors.swapaxes(1, 2) @ (W @ draws[:, :, None])
    stretch = vectors @ (along / (1 + np.sqrt(1 + values))[:, :, None])
    return np.asarray(draws + (stretch.swapaxes(1, 2) @ W)[:, 0])
