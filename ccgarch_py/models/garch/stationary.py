"""The search among the univariate models that are stationary."""

from __future__ import annotations

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimization.constrained import MOST_PERSISTENCE, ConstrainedProgram
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.garch.starts import widened
from ccgarch_py.parts.univariate.regression import ScaledRegression

_USUAL = np.array([0.05, 0.05, 0.9])


def held_stationary(scaled: ScaledRegression, free: Minimum, loads: Floats) -> Minimum:
    """Give the free minimum if its persistence is below 1, and else the best whose is.

    `loads` has what the last regressors' coefficients add to the persistence, in the user's unit.
    A stable EGARCH is always stationary.
    """
    model = scaled.model
    places = model.split(np.arange(model.size))
    linked = places.intercepts[len(places.intercepts) - len(loads) :].astype(np.intp)
    unit_loads = loads * scaled.units.diagonal()[linked] * scaled.scale**2

    def persistence(point: Floats) -> float:
        _, _, news, beta, power, shape = model.split(point)
        mean_news = model.volatility.mean_news(model.family.law(shape), power)
        if not np.isfinite(mean_news).all():
            return np.inf
        return float(mean_news @ news.sum(axis=1) + beta.sum() + unit_loads @ point[linked])

    if model.volatility.signed or persistence(free.point) < 1:
        return free
    program = ConstrainedProgram(
        model.objective,
        lambda point: -_core.regression_derivatives(model, point)[0].sum(axis=0),
        lambda point: _core.regression_derivatives(model, point)[1],
        model.bounds,
        lambda point: np.array([MOST_PERSISTENCE - persistence(point)]),
        np.concatenate([linked, places.news.ravel(), places.beta]),
        (*places.power, *places.shape),
    )
    usual = widened(model, _USUAL, model.split(free.point).shape, spread=True)
    return program.minimize(np.array([free.point, usual])).after(free)
