"""What the searches over variance equations need of a likelihood."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.inference.layout import VarianceLayout
from ccgarch_py.inference.optimization.optimum import Minimum


class Likelihood(Protocol):
    """A negative log-likelihood. A point is θ for the given terms, then parameters of its own."""

    def values(self, terms: Indices, points: Floats) -> Floats:
        """Give the negative log-likelihood at each row, not finite outside the domain."""

    def gradient(self, terms: Indices, point: Floats) -> Floats:
        """Give the gradient of the negative log-likelihood."""

    def scores(self, terms: Indices, point: Floats) -> Floats:
        """Give the log-likelihood's score at each date."""

    def information(self, terms: Indices, point: Floats) -> Floats:
        """Give the sum of the dates' conditional information."""

    def minimize(self, terms: Indices, starts: Floats) -> Minimum:
        """Search over θ ≥ 0 from each row."""

    @property
    def limits(self) -> Floats:
        """The lower and upper bound of each of the last parameters."""


@dataclass(frozen=True)
class ConstantLikelihood:
    """The Gaussian likelihood with constant correlations, or none if the point is θ alone."""

    eps: Floats
    limits = np.empty((0, 2))

    def values(self, terms: Indices, points: Floats) -> Floats:
        return _core.ccc_objective(self.eps, terms, points)

    def gradient(self, terms: Indices, point: Floats) -> Floats:
        return _core.ccc_gradient(self.eps, terms, point)

    def scores(self, terms: Indices, point: Floats) -> Floats:
        return _core.ccc_scores(self.eps, terms, point, np.arange(len(point)))

    def information(self, terms: Indices, point: Floats) -> Floats:
        return _core.ccc_curvature(self.eps, terms, point, np.arange(len(point)), False)

    def minimize(self, terms: Indices, starts: Floats) -> Minimum:
        return Minimum(*_core.fit_ccc(self.eps, terms, starts))


class SeparateLikelihood(ConstantLikelihood):
    """The Gaussian likelihood with R = I and a diagonal B, searched one equation at a time."""

    def minimize(self, terms: Indices, starts: Floats) -> Minimum:
        points, values, converged, *work = zip(
            *_core.fit_equations(self.eps, terms, starts), strict=True
        )
        return Minimum(np.sum(points, axis=0), sum(values), all(converged), *map(sum, work))


def search(likelihood: Likelihood, layout: VarianceLayout, starts: Floats) -> Minimum:
    """Minimise from points in the layout's own parameters."""
    found = likelihood.minimize(layout.search_terms, layout.for_search(starts))
    return found._replace(point=layout.for_search(found.point, -1))
