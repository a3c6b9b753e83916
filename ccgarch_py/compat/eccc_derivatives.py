"""The constant-correlation model's derivatives as R has them: at any R, and with D2."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.compat.formulas import is_positive_definite
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.observations import Data, Observations
from ccgarch_py.inference.layout import Garch, VarianceLayout, pairs, unpack_correlations
from ccgarch_py.models.ccc.derivatives import check_ccc
from ccgarch_py.parts.variance.derivatives import ccc_arguments, log_variance_slopes
from ccgarch_py.parts.variance.equation import variances


def analytical_Hessian(
    a: ArrayLike, A: ArrayLike, B: ArrayLike, R: ArrayLike, u: Data, model: str
) -> Floats:
    """Give R's information matrix, which for "diagonal" keeps the wrong parameters (D2).

    Examples
    --------
    >>> arguments = a, A, B, R, eps, "diagonal"
    >>> np.allclose(compat.analytical_Hessian(*arguments), cc.analytical_Hessian(*arguments))
    False
    """
    return r_information(*check_ccc(a, A, B, R, u, model))


def r_scores(data: Observations, layout: VarianceLayout, garch: Garch, rho: Floats) -> Floats:
    """Give each date's score in a row: Nakatani (2010), (2.11)."""
    R, cells = unpack_correlations(rho, data.series), np.sort(layout.cells)
    if is_positive_definite(R):
        return _core.ccc_scores(*ccc_arguments(data, garch, cells, rho))
    # R's search can end at an indefinite R (D10), which the core cannot factorise.
    h, precision = variances(data, garch), np.linalg.inv(R)
    slopes = log_variance_slopes(data.values, garch.B, h, cells)
    z = data.values / np.sqrt(h)
    v = z @ precision
    i, j = pairs(data.series)
    of_variances = np.einsum("ti,tip->tp", z * v - 1, slopes) / 2
    return np.hstack([of_variances, v[:, i] * v[:, j] - precision[i, j]])


def r_information(data: Observations, layout: VarianceLayout, garch: Garch, rho: Floats) -> Floats:
    """Give the information, summed over the dates: Nakatani (2010), (2.12)."""
    R, cells = unpack_correlations(rho, data.series), _masked_cells(layout)
    if is_positive_definite(R):
        return _core.ccc_curvature(*ccc_arguments(data, garch, cells, rho), False)
    P = np.linalg.inv(R)
    slopes = log_variance_slopes(data.values, garch.B, variances(data, garch), cells)
    weighted = (np.eye(data.series) + P * R) @ slopes
    of_variances = np.tensordot(slopes, weighted, axes=([0, 1], [0, 1])) / 4
    i, j = pairs(data.series)
    totals = slopes.sum(axis=0)
    cross = P[i, j, None] * (totals[i] + totals[j]) / 2
    of_correlations = P[np.ix_(i, i)] * P[np.ix_(j, j)] + P[np.ix_(i, j)] * P[np.ix_(j, i)]
    return np.block([[of_variances, cross.T], [cross, data.nobs * of_correlations]])


def _masked_cells(layout: VarianceLayout) -> Indices:
    """Apply the block-order mask of the model's parameters to cells that are in equation order."""
    n = layout.series
    kept = np.ones((n, n)) if layout.extended else np.eye(n)
    return np.flatnonzero(np.concatenate([np.ones(n), kept.ravel(), kept.ravel()]))
