"""The likelihoods, derivatives and moments that R computes by another formula."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Data, Observations, Table
from ccgarch_py.inference.layout import pairs
from ccgarch_py.models.ccc.likelihood import check_ccc_point
from ccgarch_py.models.dcc.derivatives import check_dcc_matrices, check_step
from ccgarch_py.models.dcc.recursion import LABELS, check_dcc_point, full_loglik
from ccgarch_py.parts.variance.equation import ccc_objective, variances
from ccgarch_py.parts.variance.properties.stationarity import check_fourth, fourth_moment_radius


def fourth(A: ArrayLike, B: ArrayLike, R: ArrayLike) -> float:
    """Give R's fourth-moment condition, which drops the off-diagonal part of A⊗A (D6).

    Examples
    --------
    >>> round(compat.fourth(A + 0.02, B, R), 4), round(cc.fourth(A + 0.02, B, R), 4)
    (0.9032, 0.9094)
    """
    arch, persistence, squares = check_fourth(A, B, R)
    return fourth_moment_radius(persistence, np.diag(arch.diagonal()), squares)


def loglik_eccc(param: ArrayLike, dvar: Data, model: str) -> float:
    """Give `ccgarch_py.loglik_eccc`, with R = I in place of an invalid R (D10).

    Examples
    --------
    >>> roots = [0.3, 0.3, 0.3, 0.3, 0.9, 0.9]
    >>> invalid = compat.loglik_eccc([*roots, 7], eps, "diagonal")
    >>> invalid == cc.loglik_eccc([*roots, 0], eps, "diagonal")
    True
    """
    data, layout, theta, rho = check_ccc_point(param, dvar, model)
    point = np.concatenate([theta, usable_correlations(rho[None], data.series)[0]])
    value = ccc_objective(data.values, layout, point)
    if not np.isfinite(value):
        raise ValueError("the R in param is singular")
    return value


def loglik_dcc(param: ArrayLike, dvar: Data, model: str) -> float:
    """Give R's DCC log-likelihood, which lacks the ½ on ln h (D4).

    Examples
    --------
    >>> round(compat.loglik_dcc(cc.dcc_estimation(dvar=returns).params, returns, "diagonal"), 1)
    -7332.2
    """
    return _loglik(*check_dcc_point(param, dvar, model))


def grad_dcc_full(
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike,
    dcc_para: ArrayLike,
    dvar: Data,
    d: float = 1e-5,
    model: str | None = None,
) -> Table:
    """Give the forward difference of R's whole `loglik_dcc`, repeated in every row (D5).

    Examples
    --------
    >>> rows = compat.grad_dcc_full(a, A, B, [0.05, 0.9], eps, model="diagonal")
    >>> bool((rows == rows[0]).all())
    True
    """
    step = check_step(d)
    data, layout, garch, phi = check_dcc_matrices(a, A, B, dcc_para, dvar, model)

    def loglik(point: Floats) -> float:
        return _loglik(data, variances(data, layout.unpack(point[:-2])), point[-2:])

    point = np.concatenate([layout.pack(garch), phi])
    ahead = np.array([loglik(moved) for moved in point + step * np.eye(len(point))])
    rows = np.tile((ahead - loglik(point)) / step, (data.nobs, 1))
    return data.by_date(rows, [*layout.labels, *LABELS])


def usable_correlations(rho: Floats, n: int) -> Floats:
    """Read the correlations of n series from each row, with zeros for invalid ones (D10)."""
    rho = recycled_correlations(rho, n)
    bounded = (np.abs(rho) <= 1).all(axis=1, keepdims=True)
    rho = np.where(bounded, rho, 0)
    matrices = np.tile(np.eye(n), (len(rho), 1, 1))
    matrices[:, *pairs(n)] = rho
    return np.where(np.linalg.eigvalsh(matrices)[:, :1] < 0, 0, rho)


def recycled_correlations(rho: Floats, n: int) -> Floats:
    """Fit the last axis to n series as R does: by repeating too few, and cutting too many."""
    return np.take(rho, range(math.comb(n, 2)), axis=-1, mode="wrap")


def is_positive_definite(R: Floats) -> bool:
    """Judge a symmetric matrix."""
    return bool(np.linalg.eigvalsh(R)[0] > 0)


def _loglik(data: Observations, h: Floats, phi: Floats) -> float:
    return full_loglik(data, h, phi) - float(np.log(h).sum()) / 2
