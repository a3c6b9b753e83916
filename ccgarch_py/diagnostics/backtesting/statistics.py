"""Tests that compare forecasts' losses, and tests of a VaR and an expected shortfall."""

from __future__ import annotations

import math

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.diagnostics.breaches import breach_pvalues

_BASEL_DATES, _BASEL_ZONES = 250, {0.95: "green", 0.9999: "yellow", math.inf: "red"}
_RESAMPLES = 1000


def diebold_mariano(differences: Floats, horizon: int) -> tuple[float, float]:
    """Give Diebold and Mariano's (1995) statistic of loss differences, and its p-value."""
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    nobs = len(differences)
    # Newey and West's lags, and for an overlap twice its length, since their weights taper.
    lags = min(int(4 * (nobs / 100) ** (2 / 9)) + 2 * (horizon - 1), nobs - 1)
    variance = S_hac_simple(differences - differences.mean(), lags).item()
    if not variance > 0:
        return math.nan, math.nan
    statistic = float(differences.sum() / math.sqrt(variance))
    return statistic, float(2 * scipy.special.ndtr(-abs(statistic)))


def confidence_set_pvalues(losses: Floats, horizon: int) -> Floats:
    """Give each column's p-value in Hansen, Lunde and Nason's (2011) model confidence set.

    The stationary bootstrap is seeded, so they are the same on every call.
    """
    from arch.bootstrap import MCS

    distinct, places = np.unique(losses, axis=1, return_inverse=True)
    if distinct.shape[1] == 1:
        return np.ones(losses.shape[1])
    block = min(max(round(len(losses) ** (1 / 3)), 2 * horizon), len(losses))
    test = MCS(distinct, size=0.1, reps=_RESAMPLES, block_size=block, seed=0)
    test.compute()
    return test.pvalues.iloc[:, 0].sort_index().to_numpy(float)[places.ravel()]


def tail_tests(loss: Floats, var: Floats, shortfall: Floats, alpha: float) -> dict[str, object]:
    """Test a VaR and an expected shortfall against losses that do not overlap."""
    hits = loss > var
    kupiec, christoffersen = breach_pvalues(hits, alpha)
    statistic, pvalue = _acerbi_szekely(loss[hits] / shortfall[hits], len(loss), alpha)
    recent = hits[-_BASEL_DATES:]
    chance = scipy.special.bdtr(recent.sum(), len(recent), alpha)
    return {
        "breaches": int(hits.sum()),
        "expected": alpha * len(hits),
        "Kupiec p-value": kupiec,
        "Christoffersen p-value": christoffersen,
        "ES statistic": statistic,
        "ES p-value": pvalue,
        # No breach at all is never a fault, however short the sample.
        "Basel zone": next(x for top, x in _BASEL_ZONES.items() if chance * recent.any() < top),
    }


def _acerbi_szekely(ratios: Floats, nobs: int, alpha: float) -> tuple[float, float]:
    """Give their (2014) Z2 from each breach's loss over its shortfall, and a one-sided p-value.

    1 - Z2 is a sum of a few positive terms with mean 1, so a gamma law with its variance fits it.
    """
    total = float(ratios.sum()) / (alpha * nobs)
    dispersion = np.mean(ratios**2) / ratios.mean() ** 2 if len(ratios) else 1
    shape = nobs / (dispersion / alpha - 1)
    return 1 - total, float(scipy.special.gammaincc(shape, shape * max(total, 0)))
