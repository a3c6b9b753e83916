"""The `CorrelationLikelihood` of a DCC, and of correlations that stay at its target."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices, correlation_matrix
from ccgarch_py.inference.layout import correlation_labels, normalized, pairs, unpack_correlations
from ccgarch_py.inference.optimization.given import GivenParameters
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.optimization.starts import usable_start
from ccgarch_py.models.dcc.dynamics import LABELS, check_dynamic
from ccgarch_py.models.dcc.recursion import Innovations, check_phi
from ccgarch_py.models.dcc.search import constant_objective, descend, fit_second_stage
from ccgarch_py.models.stages.second_stage import Derivatives, ReportedCorrelations, search_tail
from ccgarch_py.parts.correlations.states import StateCorrelations

# More constant correlations than these series have stay out of `params`, as a DCC's targets do.
_MOST_REPORTED_SERIES = 50


@dataclass(frozen=True, eq=False)
class DccLikelihood:
    """A point holds α, β and any γ."""

    innovations: Innovations
    shrinkage: float = 0.0  # the share of the sample's correlations that the target gave up

    @property
    def shocks(self) -> Floats:
        return self.innovations.z

    @property
    def pairs(self) -> Indices:
        return self.innovations.pairs

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the reported parameters."""
        return LABELS[: len(self.innovations.model.weights)]

    def holding(self, eta: float) -> Self:
        return replace(self, innovations=self.innovations.holding(eta))

    def start(self, given: GivenParameters) -> Floats | None:
        phi = given.find(self.labels)
        if np.isnan(phi[:2]).any():
            return None
        usable = usable_start(lambda: check_phi(phi[:2], given.argument))
        return None if usable is None else phi[~np.isnan(phi)]

    def at(self, given: GivenParameters) -> tuple[Self, Floats]:
        name = f"{given.argument}' {', '.join(self.labels)}"
        return self, check_dynamic(given.take(self.labels), name, self.innovations.model)

    def search(self, start: Floats | None) -> Minimum:
        return fit_second_stage(self.innovations, start)

    def descend(self, start: Floats) -> Minimum:
        return descend(self.innovations, start[None])

    def objective(self, points: Floats) -> Floats:
        return _core.dcc_objective(self.innovations, self._whole(points), 1)

    def dated(self, point: Floats) -> Floats:
        return _core.dcc_dated_likelihood(self.innovations, self._whole(point))[0]

    def log_h_slopes(self, point: Floats, shocks: Floats) -> Floats:
        moved = self.innovations._replace(z=shocks)
        return _core.dcc_dated_likelihood(moved, self._whole(point))[1]

    def derivatives(self, point: Floats) -> Derivatives:
        if not len(point):
            return Derivatives(self.shocks[:, :0], np.empty((0, 0)), [])
        scores, information, weights = _core.dcc_second_stage(self.innovations, self._whole(point))
        own = slice(-len(point), None)
        return Derivatives(scores[:, own], information[own, own], list(weights[own]))

    def moments(self) -> Floats:
        return self.shocks[:, :0]

    def reported(self, point: Floats) -> ReportedCorrelations:
        model = self.innovations.model
        integrated = point @ model.weights >= 1 - 2 * _core.least_room
        return ReportedCorrelations(
            self.innovations.frozen(point),
            self.labels,
            point,
            tuple(
                x for x, value in zip(self.labels, point, strict=True) if value == 0 or integrated
            ),
            targeted=math.comb(self.shocks.shape[1], 2),
            shrinkage=self.shrinkage,
        )

    def _whole(self, points: Floats) -> Floats:
        """Give the core's parameters, along the last axis."""
        return points


class ConstantTargetLikelihood(DccLikelihood):
    """A DCC with α = β = 0. Its correlations are sample moments, so a point holds at most η."""

    @property
    def labels(self) -> tuple[str, ...]:
        n = self.shocks.shape[1]
        return correlation_labels(n) if n <= _MOST_REPORTED_SERIES else ()

    def start(self, given: GivenParameters) -> None:
        given.find(self.labels)

    def at(self, given: GivenParameters) -> tuple[Self, Floats]:
        if not self.labels:
            return self, np.empty(0)
        R = unpack_correlations(given.take(self.labels), self.shocks.shape[1])
        target = correlation_matrix(R, f"the R in {given.argument}")
        return replace(self, innovations=self.innovations._replace(target=target)), np.empty(0)

    def search(self, start: Floats | None) -> Minimum:
        def objective(*tail: float) -> float:
            return constant_objective(self.innovations, np.array(tail))

        tail = [search_tail(objective)] if self.innovations.model.student else []
        return Minimum(np.array(tail), objective(*tail), True, 1, 0)

    descend = search

    def moments(self) -> Floats:
        if not self.labels:
            return self.shocks[:, :0]
        x = self.shocks - self.innovations.presample
        x /= x.std(axis=0)
        i, j = pairs(x.shape[1])
        rho, squares = (x.T @ x)[i, j] / len(x), x * x
        scores = x[:, i] * x[:, j] - rho / 2 * (squares[:, i] + squares[:, j])
        return scores * (1 - self.shrinkage)

    def reported(self, point: Floats) -> ReportedCorrelations:
        R = normalized(self.innovations.target)
        rho = R[pairs(len(R))]
        return ReportedCorrelations(
            StateCorrelations.constant(R),
            self.labels,
            rho[: len(self.labels)],
            targeted=len(rho) - len(self.labels),
            shrinkage=self.shrinkage,
        )

    def _whole(self, points: Floats) -> Floats:
        return np.concatenate([np.zeros((*points.shape[:-1], 2)), points], axis=-1)
