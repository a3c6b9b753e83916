"""R's estimation of the constant-correlation model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ccgarch_py.compat.formulas import analytical_Hessian
from ccgarch_py.compat.search import inverse, search, standard_errors, starting_roots
from ccgarch_py.data.arguments import correlation_matrix
from ccgarch_py.data.labels import table
from ccgarch_py.data.observations import Data, Table
from ccgarch_py.data.record import Record
from ccgarch_py.inference.layout import correlation_labels, pack_correlations, unpack_correlations
from ccgarch_py.inference.optimum import Optimum, optim_fields
from ccgarch_py.models.ccc import OUT_ROWS, prepare_ccc, search_ccc
from ccgarch_py.models.ccc_derivatives import analytical_grad
from ccgarch_py.models.variance.equation import ParameterMatrices, variances
from ccgarch_py.models.variance.problem import Equation


@dataclass(frozen=True, eq=False, repr=False)
class EcccEstimation(Record):
    """The list that R's ``eccc.estimation`` returns."""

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

    Examples
    --------
    >>> start = [0.05] * 4, 0.08 * np.eye(4), 0.85 * np.eye(4), 0.5 + 0.5 * np.eye(4)
    >>> round(compat.eccc_estimation(*start, returns, "diagonal").opt.value, 2)
    7986.39
    """
    problem = prepare_ccc(dvar, Equation(model))
    data, layout = problem.data, problem.layout
    roots = starting_roots(problem, a=a, A=A, B=B)
    rho = pack_correlations(correlation_matrix(R, "R", data.series))

    def maximum() -> Optimum:
        found = search_ccc(problem, roots**2 / problem.units, rho)
        return Optimum(*optim_fields(problem.in_user_units(found, roots=True)))

    opt = search(data.values, layout, np.concatenate([roots, rho]), 1e-15, method, maximum)
    theta, estimated_rho = opt.par[: layout.size] ** 2, opt.par[layout.size :]
    garch = layout.unpack(theta)
    estimated_R = correlation_matrix(
        unpack_correlations(estimated_rho, data.series), "the R at which R's search ends (D10)"
    )
    scores = np.asarray(analytical_grad(*garch[:3], estimated_R, data.values, model))
    bread = inverse(analytical_Hessian(*garch[:3], estimated_R, data.values, model))
    outer = scores @ scores.T
    # The errors are in equation order and the labels in block order (D1).
    errors = map(standard_errors, (bread, inverse(outer), bread @ outer @ bread))
    labels = *layout.labels, *correlation_labels(data.series)
    h = variances(data, garch)
    return EcccEstimation(
        table([np.concatenate([theta, estimated_rho]), *errors], OUT_ROWS, labels),
        data.by_series(h),
        data.by_series(data.values / np.sqrt(h)),
        opt,
        ParameterMatrices(*garch[:3], estimated_R),
    )
