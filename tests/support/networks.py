"""Returns with known links."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import ccgarch_py as cc


def linked_returns(n, links, nobs=4000, size=0.1, seed=0, df=8):
    """Simulate series named a, b, ... with these (from, to) links."""
    names, eye = list("abcdefghijklmnopqrstuvwxyz"[:n]), np.eye(n)
    A = 0.05 * eye
    for source, to in links:
        A[names.index(to), names.index(source)] = size
    path = cc.dcc_sim(nobs, [0.04] * n, A, 0.85 * eye, (1 + eye) / 2, [0.02, 0.96], df, seed=seed)
    return pd.DataFrame(path.eps, pd.bdate_range("2000", periods=nobs), names)


def with_shared_volatility(returns, seed=0):
    """Give all series one more log-variance, with autocorrelation 0.98 and deviation 0.5."""
    shocks = np.random.default_rng([seed, 1]).standard_normal(len(returns))
    return returns.mul(np.exp(lfilter([0.1], [1, -0.98], shocks) / 2), axis=0)
