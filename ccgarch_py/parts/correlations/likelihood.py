"""The likelihood of correlations that are a weighted mean of constant states."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.laws.elliptical import TAIL_LIMITS

# The information's correlation block costs T times the square of this.
MOST_MIXTURE_PARAMETERS = 1000


@dataclass(frozen=True)
class TransitionLikelihood:
    """After θ, a point holds each state's correlations, then (γ, c) for each variable, then η."""

    eps: Floats
    variables: Floats
    transition_limits: Floats = field(default_factory=lambda: np.empty((0, 2)))
    student: bool = False
    held_tail: float = 0.0  # unless 0, searches keep η there
    held_variances: bool = False  # whether they keep θ where it starts

    @property
    def limits(self) -> Floats:
        if self.student:
            return np.vstack(
                [self.transition_limits, [self.held_tail] * 2 if self.held_tail else TAIL_LIMITS]
            )
        return self.transition_limits

    @property
    def _data(self) -> tuple[Floats, Floats, bool]:
        return self.eps, self.variables, self.student

    def values(self, terms: Indices, points: Floats) -> Floats:
        return _core.stcc_objective(self._data, terms, points)

    def derivatives(self, terms: Indices, point: Floats) -> tuple[Floats, Floats]:
        """Give the scores and the information in one pass."""
        return _core.stcc_derivatives(self._data, terms, point)

    def gradient(self, terms: Indices, point: Floats) -> Floats:
        return -self.scores(terms, point).sum(axis=0)

    def scores(self, terms: Indices, point: Floats) -> Floats:
        return self.derivatives(terms, point)[0]

    def variance_slopes(self, terms: Indices, point: Floats) -> Floats:
        """Differentiate each date's log-likelihood in each h."""
        return _core.stcc_variance_slopes(self._data, terms, point)

    def information(self, terms: Indices, point: Floats) -> Floats:
        return self.derivatives(terms, point)[1]

    def minimize(self, terms: Indices, starts: Floats) -> Minimum:
        return Minimum(*_core.fit_stcc(self._data, terms, starts, self.limits, self.held_variances))
