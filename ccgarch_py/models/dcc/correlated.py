"""The second stage at its maximum, whatever the margins, the dynamics and the joint law."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.layout import correlation_labels, normalized, pairs
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.dcc.dynamics import LABELS
from ccgarch_py.models.dcc.recursion import Innovations
from ccgarch_py.models.dcc.search import constant_objective, descend, fit_second_stage, search_tail
from ccgarch_py.models.dcc.second_stage import SecondStage
from ccgarch_py.parts.correlations.states import StateCorrelations
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.protocols import Correlations

# More constant correlations than these series have stay out of `params`, as a DCC's targets do.
_MOST_REPORTED_SERIES = 50
# Far enough from the normal to find the same dynamics, and near enough for no quantile to overflow.
_FIRST_TAIL = 0.02


class Derivatives(NamedTuple):
    """What the two-step sandwich needs of the second stage, in the core's form."""

    scores: Floats
    information: Floats
    log_h_weights: list[Floats]  # an empty matrix stands for zeros


@dataclass(frozen=True, eq=False)
class Shocked:
    """The data of a second stage. Under a Student copula they depend on its η."""

    stage: SecondStage
    values: Floats  # z, or a copula's normal scores
    student: bool
    copula: bool = False

    @property
    def moves_with_tail(self) -> bool:
        """Whether they do."""
        return self.student and self.copula

    def at(self, eta: float) -> Innovations:
        """Set up the recursion, with η among its parameters."""
        if not self.moves_with_tail:
            return self._fixed
        return self.stage.innovations(EllipticalLaw(1 / eta).from_normal(self.values), True)

    def margins_share(self, innovations: Innovations, eta: float) -> Floats:
        """Give, by date, the one-series log-densities that a Student copula divides by."""
        if not self.moves_with_tail:
            return np.zeros(len(self.values))
        return EllipticalLaw(1 / eta).log_pdf(innovations.z) @ innovations.uses

    @cached_property
    def _fixed(self) -> Innovations:
        return self.stage.innovations(self.values, self.student)


@dataclass(frozen=True, eq=False)
class Correlated:
    """A fitted second stage. `found` holds φ, which is zero for constant correlations, and η."""

    data: Shocked
    innovations: Innovations
    found: Minimum

    @property
    def base(self) -> EllipticalLaw:
        """The law of the shocks."""
        return EllipticalLaw(1 / float(self.found.point[-1]) if self.data.student else math.inf)

    @property
    def searched(self) -> range:
        """The places in `found` of the parameters that were searched."""
        return range(2 if self.data.stage.constant else 0, len(self.found.point))

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the parameters before η."""
        if not self.data.stage.constant:
            return LABELS[: len(self.innovations.model.weights)]
        return correlation_labels(len(self._R)) if self.reports_correlations else ()

    @property
    def point(self) -> Floats:
        """The values of those, and then η."""
        searched = self.found.point[self.searched]
        if not self.reports_correlations:
            return searched
        return np.append(self._R[pairs(len(self._R))], searched)

    @property
    def on_bound(self) -> tuple[str, ...]:
        """Those of them that lie on a bound."""
        return () if self.data.stage.constant else on_bound(self.found.point, self.innovations)

    @property
    def reports_correlations(self) -> bool:
        """Whether the sample correlations are among the parameters."""
        return self.data.stage.constant and len(self.innovations.target) <= _MOST_REPORTED_SERIES

    def frozen(self) -> Correlations:
        """Give the correlations before the first date."""
        if self.data.stage.constant:
            return StateCorrelations.constant(self._R)
        return self.innovations.frozen(self.found.point)

    def expected_derivatives(self) -> Derivatives:
        """Give those of the searched parameters, for shocks that are z itself."""
        first = self.searched.start
        if not self.searched:
            return Derivatives(np.empty((len(self.innovations.z), 0)), np.empty((0, 0)), [])
        scores, information, weights = _core.dcc_second_stage(self.innovations, self.found.point)
        return Derivatives(scores[:, first:], information[first:, first:], list(weights[first:]))

    def with_correlations(self, searched: Derivatives) -> Derivatives:
        """Put the sample correlations' own equations first, if they are reported.

        No parameter of a margin moves them, to first order.
        """
        if not self.reports_correlations:
            return searched
        x = self.innovations.z - self.innovations.presample
        x /= x.std(axis=0)
        i, j = pairs(x.shape[1])
        rho, squares = (x.T @ x)[i, j] / len(x), x * x
        scores = x[:, i] * x[:, j] - rho / 2 * (squares[:, i] + squares[:, j])
        scores *= 1 - self.innovations.model.shrinkage
        information = len(x) * np.eye(len(self.point))
        information[len(i) :, len(i) :] = searched.information
        weights = [np.empty((0, 0))] * len(i) + searched.log_h_weights
        return Derivatives(np.hstack([scores, searched.scores]), information, weights)

    @cached_property
    def _R(self) -> Floats:
        return normalized(self.innovations.target)


def on_bound(point: Floats, innovations: Innovations) -> tuple[str, ...]:
    """Name the entries of φ that lie on a bound."""
    weights = innovations.model.weights
    phi = point[: len(weights)]
    integrated = phi @ weights >= 1 - 2 * _core.least_room
    return tuple(LABELS[p] for p, value in enumerate(phi) if value == 0 or integrated)


def correlate(data: Shocked, user: Floats | None) -> Correlated:
    """Maximise the second stage's likelihood."""

    def constant(innovations: Innovations, _: Floats | None = None) -> Minimum:
        return Minimum(np.zeros(2), constant_objective(innovations, np.empty(0)), True, 1, 0)

    if not data.student or not (data.copula or data.stage.constant):
        innovations = data.at(0)
        found = (
            constant(innovations) if data.stage.constant else fit_second_stage(innovations, user)
        )
        return Correlated(data, innovations, found)
    if data.stage.constant:
        return _by_profile(data, np.zeros(2), constant, constant)
    first = fit_second_stage(data.at(_FIRST_TAIL).holding(_FIRST_TAIL), user)
    return _by_profile(data, first.point, lambda x, phi: descend(x, phi[None]), fit_second_stage)


def _by_profile(
    data: Shocked,
    phi: Floats,
    nearby: Callable[[Innovations, Floats], Minimum],
    anywhere: Callable[[Innovations, Floats], Minimum],
) -> Correlated:
    """Search over η alone, with φ at its best for each."""
    visits: list[Minimum] = []

    def profile(eta: float) -> float:
        innovations = data.at(eta)
        best = nearby(innovations.holding(eta), min(visits, key=_value).point if visits else phi)
        visits.append(best._replace(value=best.value + data.margins_share(innovations, eta).sum()))
        return visits[-1].value

    eta = search_tail(profile)
    innovations, start = data.at(eta), min(visits, key=_value).point
    found = anywhere(innovations.holding(eta), start).after(*visits)
    if found.value < nearby(innovations.holding(eta), start).value - 1e-3:  # another valley
        return _by_profile(data, found.point, nearby, anywhere)
    return Correlated(data, innovations, found._replace(point=np.append(found.point, eta)))


def _value(visit: Minimum) -> float:
    return visit.value if math.isfinite(visit.value) else math.inf
