"""R's search over root parameters, on the returns as they are given."""

from collections.abc import Callable

import numpy as np

from ccgarch_py import _core
from ccgarch_py.compat.formulas import usable_correlations
from ccgarch_py.compat.optimizers import bfgs, central_differences, nelder_mead
from ccgarch_py.data.arguments import Floats, option
from ccgarch_py.inference.layout import VarianceLayout
from ccgarch_py.inference.optimum import METHODS, Optimum
from ccgarch_py.models.variance.problem import Problem


def starting_roots(problem: Problem, **given: object) -> Floats:
    """Check starting values of a, A and B, which R requires."""
    for name in (name for name, value in given.items() if value is None):
        raise ValueError(f"{name} is required, as in R; ccgarch_py needs no starting values")
    return np.sqrt(problem.layout.pack(problem.check_start(**given)))


def search(
    eps: Floats,
    layout: VarianceLayout,
    start: Floats,
    tolerance: float,
    method: str = "BFGS",
    maximum: Callable[[], Optimum] | None = None,
    most_steps: int = 100_000,
) -> Optimum:
    """Minimise R's objective. The methods whose path is not reproduced go to the `maximum`."""

    def objective(points: Floats) -> Floats:
        with np.errstate(over="ignore"):
            plain = np.hstack([points[:, : layout.size] ** 2, points[:, layout.size :]])
        if plain.shape[1] > layout.size:
            plain[:, layout.size :] = usable_correlations(plain[:, layout.size :], layout.series)
        return _core.ccc_objective(eps, layout.terms, plain)

    if option(method, "method", METHODS) == "Nelder-Mead":
        return nelder_mead(objective, start, tolerance, most_steps)
    if method == "BFGS" or maximum is None:
        return bfgs(objective, central_differences(objective), start, tolerance, most_steps)
    return maximum()


def inverse(matrix: Floats) -> Floats:
    """Invert an information matrix, refusing the ones that R refuses."""
    if not np.linalg.cond(matrix, 1) < 2**52:
        raise ValueError(
            "the information matrix at R's estimates is singular, and R stops here too: use "
            "ccgarch_py's estimator, which rescales the returns and copes with this"
        )
    return np.linalg.inv(matrix).astype(float)


def standard_errors(covariance: Floats) -> Floats:
    """Give the roots of the diagonal, and NaN as in R where rounding has made it negative."""
    return np.sqrt(np.where(covariance.diagonal() < 0, np.nan, covariance.diagonal()))
