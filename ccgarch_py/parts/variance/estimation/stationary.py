"""The search among the vector equations that are stationary."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.layout import VARIANCE, Garch, VarianceLayout, by_lag
from ccgarch_py.inference.optimization.constrained import MOST_PERSISTENCE, ConstrainedProgram
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.variance.estimation.likelihood import ConstantLikelihood, Likelihood
from ccgarch_py.parts.variance.estimation.negative_spillovers import free_signs
from ccgarch_py.parts.variance.properties.stationarity import persistence


def is_explosive(layout: VarianceLayout, point: Floats) -> bool:
    """Tell whether the equation at the start of a point is not stationary."""
    return persistence(layout.unpack(point[: layout.size])) >= 1


def fit_stationary(
    likelihood: Likelihood, layout: VarianceLayout, free: Minimum, signed: bool = False
) -> Minimum:
    """Minimise among the stationary equations, given the minimum among all."""
    n, size, terms = layout.series, layout.size, layout.search_terms
    bounds = np.tile([[-np.inf], [np.inf]], len(free.point))
    bounds[0, :size] = np.where(np.arange(size) < n, _core.least_intercept, 0)
    bounds[:, len(free.point) - len(likelihood.limits) :] = likelihood.limits.T

    def slack(point: Floats) -> Floats:
        # For M ≥ 0, (I - M)⁻¹·1 is positive just where M's radius is below 1, and it is smooth.
        _, A, B, _ = layout.unpack(layout.for_search(point[:size], -1)).expected()
        memory = by_lag(A + B).sum(axis=0)
        return 1 / np.linalg.solve(MOST_PERSISTENCE * np.eye(n) - memory, np.ones(n))

    program = ConstrainedProgram(
        lambda point: float(likelihood.values(terms, point[None])[0]),
        lambda point: likelihood.gradient(terms, point),
        lambda point: likelihood.information(terms, point),
        bounds,
        slack,
        np.arange(n, size),
    )
    usual = free.point.copy()
    memory = 0.9 * np.eye(n) * bool(len(layout.of(VARIANCE)))
    usual[:size] = layout.pack(Garch(0.95 - memory.diagonal(), 0.05 * np.eye(n), memory))
    found = program.minimize(layout.for_search(np.array([free.point, usual])))
    found = found._replace(point=layout.for_search(found.point, -1)).after(free)
    return free_signs(likelihood, layout, found, stationary=True) if signed else found


def fit_each_stationary(eps: Floats, layout: VarianceLayout, free: Minimum) -> Minimum:
    """Minimise among the stationary diagonal equations with R = I, one series at a time."""
    n, alone, point, fits = layout.series, replace(layout, series=1), free.point.copy(), []
    for i in range(n):
        if is_explosive(alone, point[i::n]):
            own = Minimum(point[i::n], np.nan, True, 0, 0)
            fits.append(fit_stationary(ConstantLikelihood(eps[:, [i]]), alone, own))
            point[i::n] = fits[-1].point
    value = float(ConstantLikelihood(eps).values(layout.terms, point[None])[0])
    return Minimum(point, value, all(x.converged for x in fits), 0, 0).after(free, *fits)
