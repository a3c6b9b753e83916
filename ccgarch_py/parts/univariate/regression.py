"""What the univariate models share: a regression with a conditional variance."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import listed
from ccgarch_py.inference.optimum import Minimum

# A regressor with a smaller share of its length unexplained by the earlier ones is one of them.
_COLLINEAR = 1e-9


class Regression(NamedTuple):
    """The core's model of y, whose parameters are ξ on x, λ, θ, δ on w, α and β."""

    y: Floats
    x: Floats
    w: Floats  # its first column is the constant
    in_mean: int = 0
    ma: int = 0
    arch: int = 0
    garch: int = 0

    @property
    def means(self) -> int:
        """The number of parameters of the mean, which come first."""
        return int(self.x.shape[1]) + self.in_mean + self.ma

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """The least and the greatest value of each parameter."""
        lower = np.zeros(self.means + self.w.shape[1] + self.arch + self.garch)
        upper = np.full(len(lower), np.inf)
        if self.ma == 1:
            upper[self.means - 1] = 1
        lower[: self.means], lower[self.means] = -upper[: self.means], _core.least_intercept
        return lower, upper

    def fit(self, starts: Floats) -> Minimum:
        """Minimise the negative log-likelihood."""
        return Minimum(*_core.fit_regression(self, starts, *self.bounds))


class Scaled(NamedTuple):
    """A regression on which no unit can upset a search.

    The user's parameters are `offset + units @ point`, and the user's residuals `scale` times its.
    """

    model: Regression
    scale: float
    offset: Floats
    units: Floats

    def in_units(self, point: Floats) -> Floats:
        """Give the user's parameters."""
        return self.offset + self.units @ point

    def covariance_in_units(self, covariance: Floats) -> Floats:
        """Change the variables without spreading a NaN to parameters that do not depend on it."""
        result = self.units @ np.nan_to_num(covariance) @ self.units.T
        affected = self.units[:, np.isnan(covariance.diagonal())].any(axis=1)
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


def scale_regression(model: Regression, labels: Sequence[str], weights: Floats | None) -> Scaled:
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
    factors = [[1 / scale] * model.in_mean, [1] * model.ma, scale**2 / size]
    units = np.diag(np.concatenate([np.ones(k), *factors, np.ones(model.arch + model.garch)]))
    units[:k, :k] = scale * basis
    offset = np.append(basis @ coefficients, np.zeros(len(units) - k))
    return Scaled(model._replace(y=left / scale, x=x, w=w / size), scale, offset, units)
