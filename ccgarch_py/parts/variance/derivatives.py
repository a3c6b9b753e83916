"""Derivatives of the variances, and of the first stage's likelihood, in equation order."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices, square_matrix
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, Table, observe, observe_variances
from ccgarch_py.inference.layout import Garch, VarianceLayout, variance_layout
from ccgarch_py.parts.variance.coefficients import check_garch, split_parameters
from ccgarch_py.parts.variance.equation import variances


def vec_garch_derivative(dvar: Data, B: ArrayLike, h: Data) -> Table:
    """Differentiate the variances of the extended model: Nakatani (2010), (2.24).

    Parameters
    ----------
    dvar : array_like
        The residuals, T×N.
    B : array_like
        N×N.
    h : array_like
        The conditional variances, T×N.

    Returns
    -------
    ndarray or DataFrame
        Row t holds ∂h_{1,t}/∂ω', ..., ∂h_{N,t}/∂ω', each with N(2N+1) entries in equation order.

    Examples
    --------
    >>> cc.vec_garch_derivative(eps, B, cc.vector_garch(eps, a, A, B)).shape
    (500, 20)
    """
    data, feedback, given = check_filtered(dvar, "dvar", B, h)
    cells = np.arange(data.series * (2 * data.series + 1))
    return data.by_date(variance_slopes(data.values, feedback, given, cells).reshape(data.nobs, -1))


def dlv(u: Data, a: ArrayLike, A: ArrayLike, B: ArrayLike, model: str) -> Table:
    """Give the first stage's score at each date: Nakatani (2010), (5.16).

    Parameters
    ----------
    u : array_like
        The residuals, T×N.
    a, A, B : array_like
        The variance parameters.
    model : {"diagonal", "extended"}
        Which parameters to differentiate in.

    Returns
    -------
    ndarray or DataFrame
        k×T, in equation order.

    Examples
    --------
    >>> cc.dlv(eps, a, A, B, "diagonal").shape
    (6, 500)
    """
    garch = check_garch(a, A, B)
    data = observe(u, "u", len(garch.a))
    layout = variance_layout(data.series, model)
    return data.by_date(dated_scores(data, garch, layout), equation_labels(layout)).T


def dlv_est(par: ArrayLike, dvar: Data, model: str) -> Floats:
    """Give the first stage's score, summed over the dates.

    Parameters
    ----------
    par : array_like
        The square roots of a, A and B, in block order.
    dvar : array_like
        The residuals, T×N.
    model : {"diagonal", "extended"}

    Returns
    -------
    ndarray
        The log-likelihood's derivatives in the plain parameters, in equation order.

    Examples
    --------
    >>> roots = cc.dcc_estimation1(eps).par
    >>> bool(np.abs(cc.dlv_est(roots, eps, "diagonal")).max() < 1e-4)
    True
    """
    data = observe(dvar, "dvar")
    layout = variance_layout(data.series, model)
    roots, _ = split_parameters(par, "par", layout)
    return dated_scores(data, layout.unpack(roots**2), layout).sum(axis=0)


def d2lv(u: Data, B: ArrayLike, h: Data, model: str) -> Table:
    """Give the first stage's information at each date: Nakatani (2010), (5.17).

    Parameters
    ----------
    u : array_like
        The residuals, T×N.
    B : array_like
        N×N.
    h : array_like
        The conditional variances, T×N.
    model : {"diagonal", "extended"}

    Returns
    -------
    ndarray or DataFrame
        Row t is vec(½·Σ_i ∇h_{i,t}∇h_{i,t}'/h²_{i,t}), a k×k matrix in equation order.

    Examples
    --------
    >>> cc.d2lv(eps, B, cc.vector_garch(eps, a, A, B), "diagonal").shape
    (500, 36)
    """
    data, feedback, given = check_filtered(u, "u", B, h)
    layout = variance_layout(data.series, model)
    check_memory(data.nobs * layout.size**2, "d2lv", "analytical_Hessian gives the sum over dates")
    slopes = log_variance_slopes(data.values, feedback, given, np.sort(layout.cells))
    return data.by_date((slopes.transpose(0, 2, 1) @ (slopes / 2)).reshape(data.nobs, -1))


def check_filtered(
    u: object, name: str, B: object, h: object
) -> tuple[Observations, Floats, Floats]:
    """Check residuals, with the B and h that a derivative's recursion runs on."""
    feedback = square_matrix(B, "B")
    data = observe(u, name, len(feedback))
    return data, feedback, observe_variances(h, data)


def equation_labels(layout: VarianceLayout) -> list[str]:
    """Name the parameters in equation order."""
    return [layout.labels[p] for p in layout.equation_order]


def all_terms(n: int) -> Indices:
    """List every cell of [a A B] by rows, so that a cell's position is its parameter's."""
    extended = variance_layout(n, "extended")
    return extended.terms[extended.equation_order]


def variance_slopes(
    eps: Floats, B: Floats, h: Floats, cells: Indices, series: Indices | None = None
) -> Floats:
    """Give ∂h_{i,t}/∂θ_p as T×series×cells, for ascending cells of [a A B]."""
    nobs, n = eps.shape
    series = np.arange(n) if series is None else series
    check_memory(
        2 * nobs * len(series) * len(cells),
        "the variances' derivatives at every date",
        "the estimators give standard errors without them",
    )
    theta = np.column_stack([np.zeros((n, 1 + n)), B]).ravel()
    slopes = _core.variance_derivatives(eps, all_terms(n), theta, h, series, cells)
    return slopes.reshape(nobs, len(series), len(cells))


def log_variance_slopes(eps: Floats, B: Floats, h: Floats, cells: Indices) -> Floats:
    """Give ∂ln h_{i,t}/∂θ_p as T×N×cells."""
    return variance_slopes(eps, B, h, cells) / h[:, :, None]


def ccc_arguments(
    data: Observations, garch: Garch, cells: Indices, rho: Floats
) -> tuple[Floats, Indices, Floats, Indices]:
    """Prepare the core's derivatives in the given cells of [a A B] and in the correlations."""
    variances(data, garch)
    table = np.column_stack([garch.a, garch.A, garch.B]).ravel()
    chosen = np.concatenate([cells, len(table) + np.arange(len(rho))])
    check_memory(
        2 * len(chosen) * max(data.nobs, len(chosen)),
        f"the derivatives in {len(chosen):,} parameters",
        "use fewer series or the diagonal model",
    )
    return data.values, all_terms(data.series), np.concatenate([table, rho]), chosen


def dated_scores(data: Observations, garch: Garch, layout: VarianceLayout) -> Floats:
    """Give the first stage's scores, T×k in equation order."""
    return _core.ccc_scores(*ccc_arguments(data, garch, np.sort(layout.cells), np.empty(0)))
