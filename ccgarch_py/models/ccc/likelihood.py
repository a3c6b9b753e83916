"""The likelihood of a CCC- or ECCC-GARCH(1,1), in R's parameters."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import (
    Floats,
    correlation_matrix,
)
from ccgarch_py.data.observations import Data, Observations, observe
from ccgarch_py.inference.layout import (
    VarianceLayout,
    unpack_correlations,
    variance_layout,
)
from ccgarch_py.parts.variance.coefficients import split_parameters
from ccgarch_py.parts.variance.equation import ccc_objective, variances


def loglik_eccc(param: ArrayLike, dvar: Data, model: str) -> float:
    """Give the *negative* log-likelihood of a CCC- or ECCC-GARCH(1,1).

    Parameters
    ----------
    param : array_like
        The square roots of a, A and B in block order, then the lower triangle of R by columns.
    dvar : array_like
        The residuals, T×N.
    model : {"diagonal", "extended"}

    Examples
    --------
    >>> round(cc.loglik_eccc(cc.eccc_estimation(dvar=returns).opt.par, returns, "diagonal"), 2)
    7986.35
    """
    data, layout, theta, rho = check_ccc_point(param, dvar, model)
    correlation_matrix(unpack_correlations(rho, data.series), "the R in param")
    return ccc_objective(data.values, layout, np.concatenate([theta, rho]))


def check_ccc_point(
    param: object, dvar: object, model: object
) -> tuple[Observations, VarianceLayout, Floats, Floats]:
    """Check root parameters and correlations against data. Gives the plain θ."""
    data = observe(dvar, "dvar")
    layout = variance_layout(data.series, model)
    roots, rho = split_parameters(param, "param", layout, math.comb(data.series, 2))
    variances(data, layout.unpack(roots**2))
    return data, layout, roots**2, rho
