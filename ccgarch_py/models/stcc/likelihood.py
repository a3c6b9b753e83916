"""The likelihood of correlations that are a weighted mean of constant states."""

from dataclasses import dataclass, field

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.inference.optimum import Minimum


@dataclass(frozen=True)
class TransitionLikelihood:
    """After θ, a point holds each state's correlations, then (γ, c) for each variable."""

    eps: Floats
    variables: Floats
    limits: Floats = field(default_factory=lambda: np.empty((0, 2)))

    def values(self, terms: Indices, points: Floats) -> Floats:
        return _core.stcc_objective((self.eps, self.variables), terms, points)

    def derivatives(self, terms: Indices, point: Floats) -> tuple[Floats, Floats]:
        """Give the scores and the information in one pass."""
        return _core.stcc_derivatives((self.eps, self.variables), terms, point)

    def scores(self, terms: Indices, point: Floats) -> Floats:
        return self.derivatives(terms, point)[0]

    def information(self, terms: Indices, point: Floats) -> Floats:
        return self.derivatives(terms, point)[1]

    def minimize(self, terms: Indices, starts: Floats) -> Minimum:
        return Minimum(*_core.fit_stcc((self.eps, self.variables), terms, starts, self.limits))
