"""Choosing links by stepwise score tests, with the share of false ones controlled."""

from __future__ import annotations

import numpy as np
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.parts.variance.link_equations import LinkModel

# The chance that an equation takes on a false source while the others are judged. It does not
# depend on `fdr`, so a stricter network is always part of a looser one.
_SELECTION_LEVEL = 0.075
# The controls and the selection widen the statistic's tails by about this over T, in simulations.
_WIDENING = 120


def link_tests(model: LinkModel) -> tuple[Floats, Floats]:
    """Give each pair's statistic, and its p-value as Benjamini and Hochberg adjust it."""
    from statsmodels.stats.multitest import fdrcorrection

    nobs, n = model.eps.shape
    threshold = -scipy.special.ndtri(_SELECTION_LEVEL / (n - 1))
    statistics = _core.network_statistics(model.tested.for_core, threshold)
    if n > 2:
        statistics /= 1 + _WIDENING / nobs
    adjusted, tested = np.full_like(statistics, np.nan), ~np.isnan(statistics)
    adjusted[tested] = fdrcorrection(scipy.special.ndtr(-statistics[tested]))[1]
    return statistics, adjusted
