"""The correlations of a first stage's residuals, whatever their law of motion and joint law."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.inference.optimization.given import GivenParameters
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.laws.elliptical import TAIL_LABEL, TAIL_LIMITS, EllipticalLaw
from ccgarch_py.parts.protocols import Correlations

# Far enough from the normal to find the same dynamics, and near enough for no quantile to overflow.
_FIRST_TAIL = 0.02
_TAIL_TOLERANCE, _HOPELESS, _MOST_VALLEYS = 1e-5, 1e15, 3


class Derivatives(NamedTuple):
    """What the two-step sandwich needs of the second stage, in the core's form."""

    scores: Floats
    information: Floats
    log_h_weights: list[Floats]  # one for each parameter, or none if there is no closed form


class ReportedCorrelations(NamedTuple):
    """A model of the correlations before the first date, and its parameters as users see them."""

    correlations: Correlations
    labels: tuple[str, ...]
    values: Floats
    on_bound: tuple[str, ...] = ()
    abrupt: tuple[str, ...] = ()  # speeds on their upper bound, which the sandwich leaves out
    slopes: Floats | float = 1.0  # of the values in the parameters that are searched
    targeted: int = 0  # sample moments that `labels` leaves out
    shrinkage: float = 0.0
    variables: Floats | None = None  # of any transitions
    is_time: tuple[bool, ...] = ()


class CorrelationLikelihood(Protocol):
    """A model's negative log-likelihood of some shocks, without the normal's constant.

    A point holds the model's own parameters, and then η if that is searched too.
    """

    @property
    def shocks(self) -> Floats:
        """The shocks, T×N."""

    @property
    def pairs(self) -> Indices:
        """The pairs over which a composite likelihood sums. The full one has none."""

    def holding(self, eta: float) -> Self:
        """Give the likelihood with η held at a value, and so left out of the point."""

    def start(self, given: GivenParameters) -> Floats | None:
        """Read the user's start of the model's own parameters, if it is of use."""

    def at(self, given: GivenParameters) -> tuple[Self, Floats]:
        """Read the model's own parameters, and put any sample moments in the likelihood."""

    def search(self, start: Floats | None) -> Minimum:
        """Find the lowest minimum, from the likelihood's own starts and `start`."""

    def descend(self, start: Floats) -> Minimum:
        """Find the minimum that is nearest to a point."""

    def objective(self, points: Floats) -> Floats:
        """Give the negative log-likelihood at each row of points."""

    def dated(self, point: Floats) -> Floats:
        """Give each date's log-likelihood."""

    def log_h_slopes(self, point: Floats, shocks: Floats) -> Floats:
        """Differentiate the log-likelihood in each ln h, through these shocks alone."""

    def derivatives(self, point: Floats) -> Derivatives:
        """Give the scores and the information of the point."""

    def moments(self) -> Floats:
        """Give the scores of any sample moments that are reported before the point."""

    def reported(self, point: Floats) -> ReportedCorrelations:
        """Freeze the model at its own parameters."""


@dataclass(frozen=True, eq=False)
class SecondStageData:
    """What a second stage is fitted to. Under a Student copula its shocks depend on η."""

    likelihood_of: Callable[[Floats, bool], CorrelationLikelihood]  # shocks, and whether of a t
    values: Floats  # z, or a copula's normal scores
    student: bool
    copula: bool = False

    @property
    def moves_with_tail(self) -> bool:
        """Whether the shocks depend on η."""
        return self.student and self.copula

    def at(self, eta: float) -> CorrelationLikelihood:
        """Give the likelihood of the shocks at this η, which stays among its parameters."""
        if not self.moves_with_tail:
            return self._fixed
        return self.likelihood_of(EllipticalLaw(1 / eta).from_normal(self.values), True)

    def margins_share(self, likelihood: CorrelationLikelihood, eta: float) -> Floats:
        """Give, by date, the one-series log-densities that a Student copula divides by."""
        if not self.moves_with_tail:
            return np.zeros(len(self.values))
        return EllipticalLaw(1 / eta).log_pdf(likelihood.shocks) @ uses(likelihood)

    def fit(self, start: GivenParameters | None) -> SecondStage:
        """Maximise the likelihood of the correlations."""
        likelihood = self.at(_FIRST_TAIL)
        user = likelihood.start(start) if start else None
        if self.moves_with_tail:
            return self._by_profile(likelihood.holding(_FIRST_TAIL).search(user).point)
        return SecondStage(self, likelihood, likelihood.search(user))

    def given(self, params: GivenParameters) -> SecondStage:
        """Give the second stage at the user's parameters, with no search."""
        tail = [checked_tail(params)] if self.student else []
        likelihood, own = self.at(sum(tail)).at(params)
        point = np.append(own, tail)
        value = (
            likelihood.objective(point[None])[0] + self.margins_share(likelihood, sum(tail)).sum()
        )
        if not np.isfinite(value):
            raise ValueError("params gives a correlation matrix that is not positive definite")
        return SecondStage(self, likelihood, Minimum(point, float(value), True, 0, 0))

    def _by_profile(self, start: Floats, valleys: int = 0) -> SecondStage:
        """Search over η alone, with the other parameters at their best for each."""
        visits: list[Minimum] = []

        def profile(eta: float) -> float:
            likelihood = self.at(eta)
            # A far η can lead the last best point into a valley that has been left already.
            nearby = min(visits, key=_value).point if visits and not valleys else start
            best = likelihood.holding(eta).descend(nearby)
            visits.append(
                best._replace(value=best.value + self.margins_share(likelihood, eta).sum())
            )
            return visits[-1].value

        eta = search_tail(profile)
        likelihood, nearby = self.at(eta), min(visits, key=_value).point
        found = likelihood.holding(eta).search(nearby).after(*visits)
        is_new = found.value < likelihood.holding(eta).descend(nearby).value - 1e-3
        if is_new and valleys < _MOST_VALLEYS:
            return self._by_profile(found.point, valleys + 1)
        value = found.value + float(self.margins_share(likelihood, eta).sum())
        return SecondStage(
            self, likelihood, found._replace(point=np.append(found.point, eta), value=value)
        )

    @cached_property
    def _fixed(self) -> CorrelationLikelihood:
        return self.likelihood_of(self.values, self.student)


@dataclass(frozen=True, eq=False)
class SecondStage:
    """The correlations at their estimates. Under a Student copula, the value is the copula's."""

    data: SecondStageData
    likelihood: CorrelationLikelihood
    found: Minimum

    @property
    def base(self) -> EllipticalLaw:
        """The law of the shocks."""
        return EllipticalLaw(1 / float(self.found.point[-1]) if self.data.student else math.inf)

    @cached_property
    def reported(self) -> ReportedCorrelations:
        """The correlations, frozen at their estimates."""
        return self.likelihood.reported(
            self.found.point[: len(self.found.point) - self.data.student]
        )

    @cached_property
    def free(self) -> Indices:
        """The places in `found` of the parameters that the sandwich covers."""
        labels, abrupt = self.reported.labels, self.reported.abrupt
        return np.delete(np.arange(len(self.found.point)), [labels.index(x) for x in abrupt])

    def derivatives(self) -> Derivatives:
        """Give the free parameters' scores and information, for shocks that are z itself."""
        scores, information, weights = self.likelihood.derivatives(self.found.point)
        if not self.reported.abrupt:
            return Derivatives(scores, information, weights)
        return Derivatives(scores[:, self.free], information[np.ix_(self.free, self.free)], [])

    def with_moments(self, searched: Derivatives) -> Derivatives:
        """Put the equations of the reported sample moments first.

        No parameter of a margin moves them, to first order.
        """
        scores = self.likelihood.moments()
        if not (count := scores.shape[1]):
            return searched
        information = len(scores) * np.eye(count + len(searched.information))
        information[count:, count:] = searched.information
        weights = [np.empty((0, 0))] * count + searched.log_h_weights
        return Derivatives(np.hstack([scores, searched.scores]), information, weights)


def uses(likelihood: CorrelationLikelihood) -> Floats:
    """Count how many of a likelihood's terms hold each series."""
    n, pairs = likelihood.shocks.shape[1], likelihood.pairs
    return np.bincount(pairs.ravel(), minlength=n).astype(float) if len(pairs) else np.ones(n)


def checked_tail(params: GivenParameters) -> float:
    """Give η for the user's ν, which is the last of the parameters."""
    nu = params.last(TAIL_LABEL)
    if not nu > 2:
        raise ValueError(f"params needs a {TAIL_LABEL} above 2 for dist='t', got {nu:g}")
    return 1 / nu


def search_tail(objective: Callable[[float], float]) -> float:
    """Minimise a function of η, which may fail where fat tails make a quantile overflow."""

    def guarded(eta: float) -> float:
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                value = objective(eta)
        except np.linalg.LinAlgError:
            value = math.nan
        return value if value < _HOPELESS else _HOPELESS * (1 + eta)

    options = {"xatol": _TAIL_TOLERANCE}
    eta = float(scipy.optimize.minimize_scalar(guarded, bounds=TAIL_LIMITS, options=options).x)  # type: ignore[call-overload]
    return next((limit for limit in TAIL_LIMITS if abs(eta - limit) < 3 * _TAIL_TOLERANCE), eta)


def _value(visit: Minimum) -> float:
    return visit.value if math.isfinite(visit.value) else math.inf
