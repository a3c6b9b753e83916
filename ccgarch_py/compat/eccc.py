"""R's estimation of the constant-correlation model."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ccgarch_py.compat.eccc_derivatives import r_information, r_scores
from ccgarch_py.compat.formulas import (
    is_positive_definite,
    recycled_correlations,
    usable_correlations,
)
from ccgarch_py.compat.information import standard_errors, well_conditioned_inverse
from ccgarch_py.compat.search import (
    RETRACED,
    as_optim,
    check_method,
    search,
    starting_roots,
    warn_if_short,
)
from ccgarch_py.data.arguments import Floats, finite_numbers
from ccgarch_py.data.labels import table
from ccgarch_py.data.observations import Data, Table, observe
from ccgarch_py.data.record import Record
from ccgarch_py.exceptions import ConvergenceWarning, StartWarning, warn
from ccgarch_py.inference.execution.progress import progress
from ccgarch_py.inference.layout import correlation_labels, unpack_correlations
from ccgarch_py.inference.optimization.optimum import Optimum
from ccgarch_py.models.ccc.estimation import check_ccc_size
from ccgarch_py.models.ccc.fit import OUT_ROWS
from ccgarch_py.models.ccc.search import search_ccc
from ccgarch_py.parts.variance.equation import ParameterMatrices, variances
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns, VectorOptions, prepare


@dataclass(frozen=True, eq=False, repr=False)
class EcccEstimation(Record):
    """The list that R's ``eccc.estimation`` returns, with R's numbers.

    Attributes
    ----------
    out : DataFrame
        The estimates and their standard errors.
    h, std_resid : ndarray or DataFrame
        The conditional variances and the standardised residuals, T×N.
    opt : Optimum
        The result of the search.
    para_mat : ParameterMatrices
        The estimates as a, A, B and R.
    """

    out: pd.DataFrame
    h: Table
    std_resid: Table
    opt: Optimum
    para_mat: ParameterMatrices


def eccc_estimation(
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike,
    R: ArrayLike,
    dvar: Data,
    model: str,
    method: str = "BFGS",
) -> EcccEstimation:
    """Fit a CCC as R does: with a coarse gradient (D9) and R's standard errors (D1, D2).

    As in R, the search starts from whatever lies below the diagonal of `R`, which may be a
    covariance matrix or a vector.

    Parameters
    ----------
    a, A, B, R, dvar, model
        As in `ccgarch_py.eccc_estimation`.
    method : str
        One of R's optim methods. "BFGS" and "Nelder-Mead" follow R's path.

    Returns
    -------
    EcccEstimation
        R's list: `out`, `h`, `std_resid`, `opt` and `para_mat`.

    Examples
    --------
    >>> start = [0.05] * 4, 0.08 * np.eye(4), 0.85 * np.eye(4), 0.5 + 0.5 * np.eye(4)
    >>> round(compat.eccc_estimation(*start, returns, "diagonal").opt.value, 2)
    7986.39
    """
    given = observe(dvar, "dvar")
    prepared = prepare(given, VectorOptions(model), "eccc_estimation", series=2, short=True)
    check_ccc_size(prepared)
    data, layout, method = prepared.data, prepared.layout, check_method(method)
    warn_if_short(data, layout.size)
    roots = starting_roots(prepared, method, a=a, A=A, B=B)
    with progress():
        opt = _joint_search(prepared, roots, _below_diagonal(R), method)

    theta = opt.par[: layout.size] ** 2
    rho = recycled_correlations(opt.par[layout.size :], data.series)
    garch, estimated_R = layout.unpack(theta), unpack_correlations(rho, data.series)
    scores = r_scores(data, layout, garch, rho)
    outer = scores.T @ scores
    bread = well_conditioned_inverse(r_information(data, layout, garch, rho))
    covariances = bread, well_conditioned_inverse(outer), bread @ outer @ bread
    if not is_positive_definite(estimated_R):
        warn(
            ConvergenceWarning(
                "R's search ends at an R that is no correlation matrix, for which its likelihood "
                "takes the identity (D10): these estimates mean nothing, so use ccgarch_py's"
            )
        )
    # The errors are in equation order and the labels in block order (D1).
    rows = [np.concatenate([theta, rho]), *map(standard_errors, covariances)]
    h = variances(data, garch)
    return EcccEstimation(
        table(rows, OUT_ROWS, (*layout.labels, *correlation_labels(data.series))),
        data.by_series(h),
        data.by_series(data.values / np.sqrt(h)),
        opt,
        ParameterMatrices(garch.a, garch.A, garch.B, estimated_R),
    )


def _below_diagonal(R: object) -> Floats:
    """Read a starting R as R does: whatever lies below the diagonal, a vector being a column."""
    given = finite_numbers(R, "R")
    if given.ndim not in (1, 2) or len(given) < 2 or given.size == 0:
        raise ValueError(
            f"R must be a matrix with entries below its diagonal, got shape {given.shape}"
        )
    columns = given.reshape(len(given), -1).T
    return np.concatenate([column[j + 1 :] for j, column in enumerate(columns)])


def _joint_search(prepared: PreparedReturns, roots: Floats, rho: Floats, method: str) -> Optimum:
    n = prepared.data.series
    if len(rho) < math.comb(n, 2):
        warn(
            StartWarning(
                f"R has too few entries below its diagonal for {n} series, so R's search repeats "
                f"them and estimates several correlations as one: give a {n}×{n} matrix"
            )
        )
    if method in RETRACED:
        return search(prepared.data.values, prepared.layout, np.append(roots, rho), 1e-15, method)
    usable = usable_correlations(rho[None], n)[0]
    return as_optim(prepared, search_ccc(prepared, roots**2 / prepared.units, usable))
