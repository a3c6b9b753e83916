"""The analytic derivatives of the constant-correlation likelihood, in equation order."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, correlation_matrix, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, Table, observe
from ccgarch_py.inference.layout import (
    Garch,
    VarianceLayout,
    correlation_labels,
    pack_correlations,
    pairs,
    variance_layout,
)
from ccgarch_py.parts.variance.coefficients import check_garch
from ccgarch_py.parts.variance.derivatives import ccc_arguments, equation_labels


def analytical_grad(
    a: ArrayLike, A: ArrayLike, B: ArrayLike, R: ArrayLike, u: Data, model: str = "diagonal"
) -> Table:
    """Give the score of a CCC- or ECCC-GARCH(1,1) at each date: Nakatani (2010), (2.11).

    Parameters
    ----------
    a, A, B, R : array_like
        The parameters.
    u : array_like
        The residuals, T×N.
    model : {"diagonal", "extended"}
        Which parameters to differentiate in.

    Returns
    -------
    ndarray or DataFrame
        npar×T, in equation order and then the correlations.

    Examples
    --------
    >>> cc.analytical_grad(a, A, B, R, eps).shape
    (7, 500)
    """
    data, layout, garch, rho = check_ccc(a, A, B, R, u, model)
    scores = _core.ccc_scores(*ccc_arguments(data, garch, np.sort(layout.cells), rho))
    return data.by_date(scores, [*equation_labels(layout), *correlation_labels(data.series)]).T


def analytical_Hessian(
    a: ArrayLike, A: ArrayLike, B: ArrayLike, R: ArrayLike, u: Data, model: str
) -> Floats:
    """Give the information matrix of a CCC- or ECCC-GARCH(1,1): Nakatani (2010), (2.12).

    It is minus the conditional expectation of the Hessian, summed over the dates.

    Parameters
    ----------
    a, A, B, R : array_like
        The parameters.
    u : array_like
        The residuals, T×N.
    model : {"diagonal", "extended"}
        Which parameters to differentiate in.

    Returns
    -------
    ndarray
        npar×npar, in equation order and then the correlations.

    Examples
    --------
    >>> cc.analytical_Hessian(a, A, B, R, eps, "extended").shape
    (11, 11)
    """
    data, layout, garch, rho = check_ccc(a, A, B, R, u, model)
    return _core.ccc_curvature(*ccc_arguments(data, garch, np.sort(layout.cells), rho), False)


def vdR(n: int) -> Floats:
    """Differentiate vec R in the correlations below its diagonal.

    Parameters
    ----------
    n : int
        The number of series.

    Returns
    -------
    ndarray
        N(N-1)/2×N², of zeros and ones.

    Examples
    --------
    >>> cc.vdR(2)
    array([[0., 1., 1., 0.]])
    """
    n = whole_number(n, "n", least=2)
    check_memory(n**4 / 2, "vdR", "analytical_grad gives the scores without it")
    rows, columns = pairs(n)
    own = np.arange(len(rows))
    derivative = np.zeros((len(rows), n * n))
    derivative[own, rows * n + columns] = derivative[own, columns * n + rows] = 1
    return derivative


def check_ccc(
    a: object, A: object, B: object, R: object, u: object, model: object
) -> tuple[Observations, VarianceLayout, Garch, Floats]:
    """Check a model's matrices against its residuals."""
    garch = check_garch(a, A, B)
    n = len(garch.a)
    rho = pack_correlations(correlation_matrix(R, "R", n))
    return observe(u, "u", n), variance_layout(n, model), garch, rho
