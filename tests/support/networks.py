"""Returns with known links."""

import numpy as np
import pandas as pd

import ccgarch_py as cc


def linked_returns(n, links, nobs=4000, size=0.1, seed=0, df=8):
    """Simulate series named a, b, ... with these (from, to) links."""
    names, eye = list("abcdefghijklmnopqrstuvwxyz"[:n]), np.eye(n)
    A = 0.05 * eye
    for source, to in links:
        A[names.index(to), names.index(source)] = size
    path = cc.dcc_sim(nobs, [0.04] * n, A, 0.85 * eye, (1 + eye) / 2, [0.02, 0.96], df, seed=seed)
    return pd.DataFrame(path.eps, pd.bdate_range("2000", periods=nobs), names)
