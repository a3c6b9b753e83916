"""Choosing links by stepwise score tests, with the share of false ones controlled."""

from __future__ import annotations

import numpy as np
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats

# The chance that an equation takes on a false source while the others are judged. It does not
# depend on `fdr`, so a stricter network is always part of a looser one.
_SELECTION_LEVEL = 0.075
# The controls and the selection widen the statistic's tails by about this over T, in simulations.
_WIDENING = 120
FEWEST_ROWS_FOR_LINKS = 100
# A common regressor leaves fewer series no way to tell a link from the factor.
FEWEST_FOR_FACTOR = 5


def link_model(eps: Floats, leverage: bool, factor: bool) -> tuple[Floats, bool, Floats]:
    """Describe the equations to the core, for residuals of unit mean square."""
    common = np.append(1, np.mean(eps[:-1] ** 2, axis=1))[:, None] if factor else eps[:, :0]
    return eps, leverage, common


def link_tests(model: tuple[Floats, bool, Floats]) -> tuple[Floats, Floats]:
    """Give each pair's statistic, and its p-value as Benjamini and Hochberg adjust it."""
    from statsmodels.stats.multitest import fdrcorrection

    nobs, n = model[0].shape
    statistics = _core.network_statistics(model, -scipy.special.ndtri(_SELECTION_LEVEL / (n - 1)))
    if n > 2:
        statistics /= 1 + _WIDENING / nobs
    adjusted, tested = np.full_like(statistics, np.nan), ~np.isnan(statistics)
    adjusted[tested] = fdrcorrection(scipy.special.ndtr(-statistics[tested]))[1]
    return statistics, adjusted


def links_to_forecast_with(eps: Floats) -> np.ndarray:
    """Give the mask, whose row receives, of the links that `spillovers="auto"` fits."""
    return link_tests(link_model(eps, True, eps.shape[1] >= FEWEST_FOR_FACTOR))[1] <= 0.05
