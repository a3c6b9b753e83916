"""What the univariate models share: a regression with a conditional variance."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.observations import listed
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.laws.marginal import DISTS, LawFamily
from ccgarch_py.parts.univariate.volatility import VARIANCES, Volatility

# A regressor with a smaller share of its length unexplained by the earlier ones is one of them.
_COLLINEAR = 1e-9
# How near an APARCH's γ may come to ±1, and how far from there its errors are then taken.
EDGE, _WELL_INSIDE = 1e-8, 0.1
_STEP = 1e-40


class ParameterGroups(NamedTuple):
    """A regression's parameters by group. Each may have a further axis, for several points."""

    mean: Floats
    intercepts: Floats  # ω, and the coefficients of the variance's regressors
    news: Floats  # a row for each kind
    beta: Floats
    power: Floats
    shape: Floats

    def joined(self) -> Floats:
        """Join the groups of parameters into one vector, in the core's order."""
        return np.concatenate([self.mean, self.intercepts, *self.news, *self[3:]])


@stored("regression")
class Regression(NamedTuple):
    """The core's model of y. Its mean's parameters are ξ on x, λ and θ."""

    y: Floats
    x: Floats
    w: Floats  # its first column is the constant
    in_mean: int = 0
    ma: int = 0
    arch: int = 0
    garch: int = 0
    variance: str = "garch"
    dist: str = "normal"

    @property
    def means(self) -> int:
        """The number of parameters of the mean, which come first."""
        return int(self.x.shape[1]) + self.in_mean + self.ma

    @property
    def volatility(self) -> Volatility:
        """The kind of variance equation."""
        return VARIANCES[self.variance]

    @property
    def family(self) -> LawFamily:
        """The kind of law."""
        return DISTS[self.dist]

    @property
    def bounds(self) -> Floats:
        """A row of the least values of the parameters, and a row of the greatest."""
        reach = np.full(self.means, np.inf)
        if self.ma == 1:
            reach[-1] = 1
        of_variance = self.volatility.limits(self.w.shape[1], self.garch, self.arch)
        return np.hstack([[-reach, reach], of_variance, np.reshape(self.family.limits, (-1, 2)).T])

    @property
    def size(self) -> int:
        """The number of parameters."""
        return sum(self._group_sizes())

    def _group_sizes(self) -> list[int]:
        kinds, powers = self.volatility.kinds, self.volatility.powers
        shapes = len(self.family.labels)
        return [self.means, self.w.shape[1], kinds * self.arch, self.garch, powers, shapes]

    def split(self, point: np.ndarray) -> ParameterGroups:
        """Group the parameters along the first axis, as views."""
        ends = [0, *itertools.accumulate(self._group_sizes())]
        mean, intercepts, news, *rest = (point[a:b] for a, b in itertools.pairwise(ends))
        news = news.reshape(self.volatility.kinds, self.arch, *point.shape[1:])
        return ParameterGroups(mean, intercepts, news, *rest)

    def mirrored(self, point: Floats) -> Floats:
        """Give the point that has the same likelihood when y changes its sign."""
        groups = self.split(point.copy())
        groups.mean[: self.means - self.ma] *= -1
        news, shape = self.volatility.mirrored(groups.news), self.family.mirrored(groups.shape)
        return groups._replace(news=news, shape=shape).joined()

    def searched(self, values: Floats) -> ParameterGroups:
        """Give the core's parameters for those that are reported."""
        groups = self.split(values)
        news = self.volatility.searched(groups.news, groups.power)
        return groups._replace(news=news, shape=self.family.searched(groups.shape))

    def outside_domain(self, point: Floats) -> Indices:
        """Find the parameters at which there is no such model. A search has tighter bounds."""
        places, (lower, upper) = self.split(np.arange(self.size)), self.bounds
        upper[: self.size - len(places.shape)] = np.inf
        lower[: self.size - len(places.shape)] = -np.inf
        if not self.volatility.signed:
            lower[self.means : self.size - len(places.shape)] = 0
        lower[places.shape] = self.family.least
        return np.flatnonzero(~((lower <= point) & (point <= upper) & np.isfinite(point)))

    def objective(self, point: Floats) -> float:
        """Give the negative log-likelihood."""
        return _core.regression_objective(self, point)

    def fit(self, starts: Floats) -> Minimum:
        """Minimise the negative log-likelihood."""
        lower, upper = self.bounds
        return Minimum(*_core.fit_regression(self, starts, lower, upper, np.empty((0, 0))))

    def inside(self, point: Floats, margin: float) -> Floats:
        """Move a point so far within the open limits of the reported parameters."""
        groups = self.split(point)
        news = self.volatility.inside(groups.news, groups.power, margin)
        return groups._replace(news=news).joined()


@stored("scaled regression")
class ScaledRegression(NamedTuple):
    """A regression on which no unit can upset a search.

    The user's residuals are `scale` times its, and `offset + units @ point` undoes what was done to
    the regressors.
    """

    model: Regression
    scale: float
    offset: Floats
    units: Floats

    def in_units(self, point: Floats) -> ParameterGroups:
        """Give the core's parameters for the user's data."""
        groups = self.model.split((self.offset + point.T @ self.units.T).T)
        _, intercepts, _, beta, power, _ = groups
        return groups._replace(
            intercepts=self.model.volatility.in_units(intercepts, beta, power, self.scale)
        )

    def reported(self, point: Floats) -> Floats:
        """Take a point of the search to the parameters that the user sees."""
        groups = self.in_units(point)
        news = self.model.volatility.reported(groups.news, groups.power)
        return groups._replace(news=news, shape=self.model.family.reported(groups.shape)).joined()

    def point_of(self, values: Floats) -> Floats:
        """Take the parameters that the user sees to a point of the search."""
        groups = self.model.searched(values)
        _, intercepts, _, beta, power, _ = groups
        scaled = self.model.volatility.in_units(intercepts, beta, power, 1 / self.scale)
        unitless = groups._replace(intercepts=scaled).joined()
        return np.linalg.solve(self.units, unitless - self.offset).astype(float)

    def jacobian(self, point: Floats) -> Floats:
        """Differentiate `reported`, by a complex step."""
        if not np.array_equal(point, self.model.inside(point, 2 * EDGE)):
            point = self.model.inside(point, _WELL_INSIDE)  # on the edge the slope is infinite
        return self.reported(point[:, None] + _STEP * 1j * np.eye(len(point))).imag / _STEP


def transformed(covariance: Floats, jacobian: Floats) -> Floats:
    """Change the variables without spreading a NaN to parameters that do not depend on it."""
    unknown = np.isnan(covariance.diagonal())
    result = jacobian @ np.where(np.isnan(covariance), 0, covariance) @ jacobian.T
    affected = jacobian[:, unknown].any(axis=1)
    result[affected] = result[:, affected] = np.nan
    return result


def lagged(series: Floats, lags: Sequence[int], first: int) -> Floats:
    """Give a column for each lag, on the rows from `first`."""
    return series[np.arange(first, len(series))[:, None] - np.array(lags, dtype=np.intp)]


def require_full_rank(regressors: Floats, labels: Sequence[str], equation: str) -> Floats:
    """Refuse collinear regressors. Gives the triangular factor R of their QR decomposition."""
    if not labels:
        return np.empty((0, 0))
    R = np.asarray(np.linalg.qr(regressors, mode="r"))
    lengths = np.linalg.norm(R, axis=0)
    dependent = np.abs(R.diagonal()) <= _COLLINEAR * lengths
    if dependent.any():
        j = int(dependent.argmax())
        fault = f"collinear with {listed(labels[:j])}" if lengths[j] else "all zeros"
        raise ValueError(f"in the {equation} equation, the regressor of {labels[j]} is {fault}")
    return R


def scale_regression(
    model: Regression, labels: Sequence[str], weights: Floats | None
) -> ScaledRegression:
    """Take y to its least-squares residuals, x to an orthonormal basis, and w to about 1.

    With weights, squares are divided by them first. `labels` name all the parameters.
    """
    y, x, w = model[:3]
    nobs, k = x.shape
    root = np.ones((nobs, 1)) if weights is None else np.sqrt(weights)[:, None]
    basis = np.linalg.inv(require_full_rank(x / root, labels[:k], "mean")) * nobs**0.5
    x = x @ basis
    coefficients = (y / root[:, 0]) @ (x / root) / nobs
    left = y - x @ coefficients
    scale = float(np.linalg.norm(left / root[:, 0])) / nobs**0.5
    if scale * nobs**0.5 <= _COLLINEAR * np.linalg.norm(y / root[:, 0]):
        raise ValueError("the mean equation fits exactly, and leaves no variance to model")
    size = np.ones(1)
    if w.shape[1] > 1:
        factor = require_full_rank(w / root**2, labels[model.means :], "variance")
        size = np.append(1, np.linalg.norm(factor[:, 1:], axis=0) / nobs**0.5)
    factors = [[1 / scale] * model.in_mean, [1] * model.ma, 1 / size]
    others = np.ones(len(labels) - model.means - len(size))
    units = np.diag(np.concatenate([np.ones(k), *factors, others]))
    units[:k, :k] = scale * basis
    offset = np.append(basis @ coefficients, np.zeros(len(units) - k))
    return ScaledRegression(model._replace(y=left / scale, x=x, w=w / size), scale, offset, units)
