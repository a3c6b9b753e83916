"""R's search over root parameters, on the returns as they are given."""

from __future__ import annotations

import numpy as np

from ccgarch_py import _core
from ccgarch_py.compat.formulas import usable_correlations
from ccgarch_py.compat.optimizers import bfgs, central_differences, nelder_mead
from ccgarch_py.data.arguments import Floats, option
from ccgarch_py.data.observations import Observations, listed, observe
from ccgarch_py.exceptions import SmallSampleWarning, StartWarning, warn
from ccgarch_py.inference.layout import VarianceLayout
from ccgarch_py.inference.optimization.optimum import METHODS, Minimum, Optimum, optim_fields
from ccgarch_py.parts.variance.estimation.prepared import (
    FEWEST_ROWS,
    ROWS_PER_PARAMETER,
    PreparedReturns,
    VectorOptions,
    prepare,
)

# The methods whose every step is R's. The others go to the maximum.
RETRACED = ("BFGS", "Nelder-Mead")


def prepare_as_r(dvar: object, model: object, purpose: str, series: int) -> PreparedReturns:
    """Check returns, of which R takes however few."""
    prepared = prepare(
        observe(dvar, "dvar"), VectorOptions(model), purpose, series=series, short=True
    )
    warn_if_short(prepared.data, prepared.layout.size)
    return prepared


def warn_if_short(data: Observations, parameters: int) -> None:
    """Warn of a sample that `ccgarch_py` would refuse."""
    needed = max(FEWEST_ROWS, ROWS_PER_PARAMETER * parameters // data.series)
    if data.nobs < needed:
        warn(
            SmallSampleWarning(
                f"R fits these {data.nobs} dates, but the estimates mean little: ccgarch_py asks "
                f"for at least {needed}"
            )
        )


def check_method(method: object) -> str:
    """Check the name of one of optim's methods, which R lets its beginning stand for."""
    if isinstance(method, str):
        meant = [name for name in METHODS if name.startswith(method)]
        if len(meant) == 1:
            return meant[0]
    return option(method, "method", METHODS)


def starting_roots(prepared: PreparedReturns, method: str, **given: object) -> Floats:
    """Check starting values of a, A and B, which R requires."""
    missing = [name for name, value in given.items() if value is None]
    if missing:
        raise ValueError(f"{missing[0]} is required, as in R; ccgarch_py needs no starting values")
    roots = np.sqrt(prepared.feasible_start(prepared.check_start(**given), *given))
    stuck = [prepared.layout.labels[p] for p in np.flatnonzero(roots == 0)]
    if stuck and method == "BFGS":
        warn(
            StartWarning(
                f"R never estimates {listed(stuck)}: it searches over square roots, which have no "
                "gradient at a start of 0 (D11). Start above 0, or use ccgarch_py's estimator"
            )
        )
    return roots


def search(
    eps: Floats,
    layout: VarianceLayout,
    start: Floats,
    tolerance: float,
    method: str = "BFGS",
    most_steps: int = 100_000,
) -> Optimum:
    """Minimise R's objective over the roots and any correlations after them, by R's steps."""

    def objective(points: Floats) -> Floats:
        roots, rho = np.hsplit(points, [layout.size])
        with np.errstate(over="ignore"):
            theta = roots**2
        if rho.size:
            rho = usable_correlations(rho, layout.series)
        return _core.ccc_objective(eps, layout.terms, np.hstack([theta, rho]))

    if method == "Nelder-Mead":
        return nelder_mead(objective, start, tolerance, most_steps)
    return bfgs(objective, central_differences(objective), start, tolerance, most_steps)


def as_optim(prepared: PreparedReturns, maximum: Minimum) -> Optimum:
    """Report one of `ccgarch_py`'s own searches as R would."""
    return Optimum(*optim_fields(prepared.in_user_units(maximum, roots=True)))
