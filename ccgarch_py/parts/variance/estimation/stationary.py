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


class _Room:
    """How far an equation is from its greatest persistence.

    For M ≥ 0, (cI - M)⁻¹·1 is positive just where M's radius is below c, and it is smooth.
    """

    def __init__(self, layout: VarianceLayout) -> None:
        self._layout = layout
        # Each parameter adds to one entry of M at most.
        entries = (self._memory(np.eye(1, layout.size, p)[0]) for p in range(layout.size))
        places, self._weights = zip(*((M.argmax(), M.max()) for M in entries), strict=True)
        self._rows, self._columns = np.divmod(places, layout.series)

    def slack(self, point: Floats) -> Floats:
        return 1 / self._inverse(point).sum(axis=1)

    def slopes(self, point: Floats) -> Floats:
        inverse = self._inverse(point)
        sums, slopes = inverse.sum(axis=1), np.zeros((len(inverse), len(point)))
        moved = inverse[:, self._rows] * sums[self._columns] * self._weights
        slopes[:, : self._layout.size] = -moved / sums[:, None] ** 2
        return slopes

    def _memory(self, point: Floats) -> Floats:
        layout = self._layout
        _, A, B, _ = layout.unpack(layout.for_search(point[: layout.size], -1)).expected()
        return np.asarray(by_lag(A + B).sum(axis=0))

    def _inverse(self, point: Floats) -> Floats:
        most = MOST_PERSISTENCE * np.eye(self._layout.series)
        return np.asarray(np.linalg.inv(most - self._memory(point)), dtype=float)


def fit_stationary(
    likelihood: Likelihood, layout: VarianceLayout, free: Minimum, signed: bool = False
) -> Minimum:
    """Minimise among the stationary equations, given the minimum among all."""
    n, size, terms = layout.series, layout.size, layout.search_terms
    bounds = np.tile([[-np.inf], [np.inf]], len(free.point))
    bounds[0, :size] = np.where(np.arange(size) < n, _core.least_intercept, 0)
    bounds[:, len(free.point) - len(likelihood.limits) :] = likelihood.limits.T

    room = _Room(layout)
    program = ConstrainedProgram(
        lambda point: float(likelihood.values(terms, point[None])[0]),
        lambda point: likelihood.gradient(terms, point),
        lambda point: likelihood.information(terms, point),
        bounds,
        room.slack,
        np.arange(n, size),
        slopes=room.slopes,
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
