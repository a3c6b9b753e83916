"""The search for a univariate model, and where it starts."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.parts.univariate.regression import Regression
from ccgarch_py.parts.variance.search import CLEAR_GAIN, fit_univariate, ladder_starts

_FEW_MA = 5


def search_garch(model: Regression) -> Minimum:
    """Start from the best GARCH(1,1) of the least-squares residuals, which is cheap to find."""
    simple = fit_univariate(model.y[:, None])
    triples = simple.point[None]
    gain = len(model.y) * (1 + np.log(2 * np.pi)) / 2 - simple.value
    if gain < CLEAR_GAIN or model.w.shape[1] > 1 or (model.arch, model.garch) != (1, 1):
        triples = np.vstack([triples, ladder_starts(1)])
    starts = [_widened(model, triple, spread=False) for triple in triples]
    if max(model.arch, model.garch) > 1:
        starts += [_widened(model, triple, spread=True) for triple in triples[:2]]
    if 1 < model.ma <= _FEW_MA:  # so that it ends no lower than the model that it nests
        nested = search_garch(model._replace(ma=model.ma - 1)).point
        starts.append(np.insert(nested, model.means - 1, 0))
    return model.fit(np.array(starts))


def _widened(model: Regression, triple: Floats, spread: bool) -> Floats:
    """Put a GARCH(1,1)'s coefficients on the first lags, or spread them over all."""

    def shared(total: float, lags: int) -> Floats:
        return total * (np.ones(lags) / max(lags, 1) if spread else np.arange(lags) == 0)

    omega, alpha, beta = triple
    intercept = omega if model.garch else max(1 - alpha, 0.1)
    others = np.zeros(model.w.shape[1] - 1)
    variance = [[intercept], others, shared(alpha, model.arch), shared(beta, model.garch)]
    return np.concatenate([np.zeros(model.means), *variance])
