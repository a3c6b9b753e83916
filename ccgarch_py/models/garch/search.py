"""The search for a univariate model, and where it starts."""

from __future__ import annotations

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.parts.univariate.regression import EDGE, Point, Regression
from ccgarch_py.parts.variance.search import CLEAR_GAIN, fit_univariate, ladder_starts

_FEW_MA, _USUAL_TAIL = 5, 1 / 8
# (ω, α, β) near the maxima that leverage and fat tails add: a short memory, and a long one that
# matters only where the ARCH is weak or the power is free.
_RIVALS = np.array([[0.15, 0.12, 0.73], [0.003, 0.02, 0.977]])


def search_garch(model: Regression) -> Minimum:
    """Start from the best GARCH(1,1) of the least-squares residuals, which is cheap to find."""
    simple = fit_univariate(model.y[:, None])
    triples = simple.point[None]
    gain = len(model.y) * (1 + np.log(2 * np.pi)) / 2 - simple.value
    if gain < CLEAR_GAIN or model.w.shape[1] > 1 or (model.arch, model.garch) != (1, 1):
        triples = np.vstack([triples, ladder_starts(1)])
    elif model.variance or model.shapes:
        is_clear = gain > 2 * CLEAR_GAIN and not model.volatility.powers
        triples = np.vstack([triples, _RIVALS[:1] if is_clear else _RIVALS])
    shape = np.array([_USUAL_TAIL, 1])[: model.shapes]
    starts = [_widened(model, triple, shape, spread=False) for triple in triples]
    if max(model.arch, model.garch) > 1:
        starts += [_widened(model, triple, shape, spread=True) for triple in triples[:2]]
    if 1 < model.ma <= _FEW_MA:  # so that it ends no lower than the model that it nests
        nested = search_garch(model._replace(ma=model.ma - 1)).point
        starts.append(np.insert(nested, model.means - 1, 0))
    return _off_the_edge(model, model.fit(np.array(starts)))


def _widened(model: Regression, triple: Floats, shape: Floats, spread: bool) -> Floats:
    """Put a GARCH(1,1)'s coefficients on the first lags, or spread them over all."""

    def shares(lags: int) -> Floats:
        return np.ones(lags) / max(lags, 1) if spread else 1.0 * (np.arange(lags) == 0)

    omega, alpha, beta = triple
    if not model.garch:
        omega = max(1 - alpha, 0.1)
    omega, news, beta, power = model.volatility.start(omega, alpha, beta)
    intercepts = np.append(omega, np.zeros(model.w.shape[1] - 1))
    by_lag = np.outer(news, shares(model.arch)), beta * shares(model.garch)
    return Point(np.zeros(model.means), intercepts, *by_lag, power, shape).joined()


def _off_the_edge(model: Regression, found: Minimum) -> Minimum:
    point = model.inside(found.point, EDGE)
    if np.array_equal(point, found.point):
        return found
    _, value, *_ = _core.fit_regression(model, point[None], point, point)
    return found._replace(point=point, value=value)
