"""The target Q̄ of a DCC: the shocks' covariance matrix, shrunk, or the user's own."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from ccgarch_py.data.arguments import Floats, correlation_matrix, square_matrix
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.tables import as_pandas
from ccgarch_py.inference.layout import normalized

_FOLDS = 3
# Below this share of the largest, an eigenvalue is a rounded zero.
_NEGLIGIBLE = 1e-10


class Target(NamedTuple):
    """A target, and how much of the sample's correlations it has given up."""

    matrix: Floats
    weight: float
    is_linear: bool  # whether it lies between the sample's matrix and the identity


def shrunk_target(
    centered: Floats, covariance: Floats, shrinkage: float | str, own: Floats | None
) -> Target:
    """Apply the option `shrinkage` to the shocks' covariance matrix, which is spent."""
    if shrinkage == "nonlinear":
        matrix = _with_variances(normalized(_nonlinear(centered)), covariance)
        total = np.vdot(covariance, covariance) - np.sum(covariance.diagonal() ** 2)
        lost = np.vdot(covariance - matrix, covariance) / total
        return Target(matrix, float(np.clip(lost, _NEGLIGIBLE, 1)), False)
    weight = _ledoit_wolf(centered, covariance) if isinstance(shrinkage, str) else shrinkage
    if own is not None:
        weight = weight or 1.0
        matrix = (1 - weight) * covariance + weight * _with_variances(own, covariance)
        return Target(matrix, weight, False)
    if weight:
        level = covariance.diagonal().mean()
        covariance *= 1 - weight
        covariance.flat[:: len(covariance) + 1] += weight * level
    return Target(covariance, weight, True)


def check_target(target: object, data: Observations) -> Floats:
    """Give the correlations of the user's covariance or correlation matrix, in the data's order."""
    table = as_pandas(target, "target")
    matrix = square_matrix(table, "target", data.series)
    if isinstance(table, pd.DataFrame):
        rows, columns = (data.order_of(names, "target") for names in table.axes)
        matrix = matrix[
            np.ix_(columns if isinstance(table.index, pd.RangeIndex) else rows, columns)
        ]
    if matrix.diagonal().min() <= 0:
        raise ValueError(
            "target must be a correlation or covariance matrix, with a diagonal above 0"
        )
    return correlation_matrix(normalized(matrix), "target")


def _with_variances(correlations: Floats, like: Floats) -> Floats:
    deviations = np.sqrt(like.diagonal())
    return correlations * np.outer(deviations, deviations)


def _ledoit_wolf(centered: Floats, covariance: Floats) -> float:
    """Give the weight of a multiple of the identity: Ledoit and Wolf (2004), lemmas 3.2 to 3.4."""
    nobs, n = centered.shape
    S = covariance * ((nobs - 1) / nobs)
    size = np.vdot(S, S)
    distance = size - S.trace() ** 2 / n
    noise = (np.mean(np.einsum("ti,ti->t", centered, centered) ** 2) - size) / nobs
    return float(noise / distance) if noise < distance else 1.0


def _nonlinear(centered: Floats) -> Floats:
    """Give each principal axis the variance that one of its rank has on dates that it did not see.

    Ledoit and Wolf's (2020) formula estimates the same for independent rows. Leaving out runs of
    dates also counts what fat tails and drifting correlations cost.
    """
    (nobs, n), sums = centered.shape, np.zeros(centered.shape[1])
    for run in np.array_split(np.arange(nobs), min(_FOLDS, nobs)):
        unseen, axes = centered[run], _principal_axes(np.delete(centered, run, axis=0))
        along = np.sum((unseen @ axes) ** 2, axis=0)
        sums[: len(along)] += along
        # With more series than dates, the axes that are left cannot be told apart.
        sums[len(along) :] += (np.sum(unseen**2) - along.sum()) / max(n - len(along), 1)
    variances = scipy.optimize.isotonic_regression(sums / nobs, increasing=False).x
    variances = variances.clip(min=_NEGLIGIBLE * variances[0])
    axes = _principal_axes(centered)
    above = variances[: axes.shape[1]] - variances[-1]
    return np.asarray((axes * above) @ axes.T + variances[-1] * np.eye(n))


def _principal_axes(x: Floats) -> Floats:
    """Give the eigenvectors of x'x whose eigenvalues are not zero, largest first."""
    is_wide = x.shape[1] > len(x)
    values, vectors = np.linalg.eigh(x @ x.T if is_wide else x.T @ x)
    kept = np.flatnonzero(values > _NEGLIGIBLE * values[-1])[::-1]
    return np.asarray(
        x.T @ vectors[:, kept] / np.sqrt(values[kept]) if is_wide else vectors[:, kept]
    )
