"""Where the search for a univariate model starts: at guesses, and at the models that it nests."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.univariate.regression import ParameterGroups, Regression
from ccgarch_py.parts.variance.estimation.nesting import FEW_ORDERS, shorter_orders
from ccgarch_py.parts.variance.estimation.search import CLEAR_GAIN, ladder_starts

_FEW_MA = 5
# (ω, α, β) near the maxima that leverage and fat tails add: a short memory, and a long one that
# matters only where the ARCH is weak or the power is free.
_RIVALS = np.array([[0.15, 0.12, 0.73], [0.003, 0.02, 0.977]])


def arch_gain(model: Regression, simple: Minimum) -> float:
    """Give the log-likelihood that the residuals' GARCH(1,1) gains over a constant variance."""
    return float(len(model.y) * (1 + np.log(2 * np.pi)) / 2 - simple.value)


def guesses(model: Regression, simple: Minimum) -> Floats:
    """Give starts from the best GARCH(1,1) of the least-squares residuals, and from its rivals."""
    triples, gain = simple.point[None], arch_gain(model, simple)
    if gain < CLEAR_GAIN or model.w.shape[1] > 1 or (model.arch, model.garch) != (1, 1):
        triples = np.vstack([triples, ladder_starts(1)])
    elif (model.variance, model.dist) != ("garch", "normal"):
        is_clear = gain > 2 * CLEAR_GAIN and not model.volatility.powers
        triples = np.vstack([triples, _RIVALS[:1] if is_clear else _RIVALS])
    shape = np.array(model.family.start)
    starts = [widened(model, triple, shape, spread=False) for triple in triples]
    if max(model.arch, model.garch) > 1:
        starts += [widened(model, triple, shape, spread=True) for triple in triples[:2]]
    return np.array(starts)


def widened(model: Regression, triple: Floats, shape: Floats, spread: bool) -> Floats:
    """Put a GARCH(1,1)'s coefficients on the first lags, or spread them over all."""

    def shares(lags: int) -> Floats:
        return np.ones(lags) / max(lags, 1) if spread else 1.0 * (np.arange(lags) == 0)

    omega, alpha, beta = triple
    if not model.garch:
        omega = max(1 - alpha, 0.1)
    omega, news, beta, power = model.volatility.start(omega, alpha, beta)
    intercepts = np.append(omega, np.zeros(model.w.shape[1] - 1))
    by_lag = np.outer(news, shares(model.arch)), beta * shares(model.garch)
    return ParameterGroups(np.zeros(model.means), intercepts, *by_lag, power, shape).joined()


def nested_models(model: Regression) -> list[Regression]:
    """List the models that are one step simpler. The t counts as nesting the normal."""
    nested = [model._replace(garch=p, arch=q) for p, q in shorter_orders(model.garch, model.arch)]
    if model.garch * model.arch > FEW_ORDERS:
        return nested
    if model.garch == 1:
        nested.append(model._replace(garch=0))
    if model.volatility.nests:
        nested.append(model._replace(variance=model.volatility.nests))
    if model.family.nests:
        nested.append(model._replace(dist=model.family.nests))
    if model.w.shape[1] > 1:
        nested.append(model._replace(w=model.w[:, :1]))
    if model.in_mean:
        nested.append(model._replace(in_mean=0))
    if 0 < model.ma <= _FEW_MA:
        nested.append(model._replace(ma=model.ma - 1))
    return nested


def embedded(point: Floats, inner: Regression, outer: Regression) -> Floats:
    """Give the point at which a model is the one that it nests."""
    own, whole = inner.split(point), outer.split(np.zeros(outer.size))
    before_ma = inner.means - inner.ma
    whole.mean[:before_ma] = own.mean[:before_ma]
    whole.mean[outer.means - outer.ma :][: inner.ma] = own.mean[before_ma:]
    whole.intercepts[: len(own.intercepts)] = own.intercepts
    whole.news[:, : inner.arch] = own.news
    whole.beta[: inner.garch] = own.beta
    whole.power[:] = own.power if len(own.power) else 2
    whole.shape[:] = [*own.shape, *outer.family.nested_at * (inner.dist != outer.dist)]
    return whole.joined()
