"""R's two-step estimation of the DCC model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.compat.dcc_derivatives import r_derivatives
from ccgarch_py.compat.information import inverse, standard_errors
from ccgarch_py.compat.optimizers import barrier
from ccgarch_py.compat.search import (
    RETRACED,
    as_optim,
    check_method,
    prepare_as_r,
    search,
    starting_roots,
    warn_if_short,
)
from ccgarch_py.data.arguments import Floats, switch
from ccgarch_py.data.labels import table
from ccgarch_py.data.observations import Data, Observations, Table, observe, observe_variances
from ccgarch_py.data.record import Record
from ccgarch_py.fits.fit import OUT_ROWS
from ccgarch_py.inference.execution.progress import progress
from ccgarch_py.inference.layout import VarianceLayout, variance_layout
from ccgarch_py.inference.optimization.optimum import ConstrainedOptimum, Optimum
from ccgarch_py.models.dcc.recursion import (
    LABELS,
    DccPaths,
    Innovations,
    check_innovations,
    check_phi,
    full_loglik,
)
from ccgarch_py.parts.variance.coefficients import split_parameters
from ccgarch_py.parts.variance.derivatives import dated_scores, variance_slopes
from ccgarch_py.parts.variance.equation import variances
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns
from ccgarch_py.parts.variance.estimation.search import fit_first_stage

_STEP = 1e-5  # of the second stage's forward differences


@dataclass(frozen=True, eq=False, repr=False)
class DccEstimation(Record):
    """The list that R's ``dcc.estimation`` returns, with R's numbers.

    Attributes
    ----------
    out : DataFrame
        The estimates and their standard errors.
    loglik : float
        The log-likelihood, as R computes it.
    h, std_resid : ndarray or DataFrame
        The conditional variances and the standardised residuals, T×N.
    first, second : Optimum, ConstrainedOptimum
        The searches for the variance parameters and for (α, β).
    """

    _components = ("out", "loglik", "h", "DCC", "std_resid", "first", "second")

    out: pd.DataFrame
    loglik: float
    h: Table
    std_resid: Table
    first: Optimum
    second: ConstrainedOptimum
    _paths: DccPaths

    @cached_property
    def DCC(self) -> Table:
        """The conditional correlation matrices: row t is vec P_t."""
        return self._paths.DCC


def dcc_estimation(
    inia: ArrayLike,
    iniA: ArrayLike,
    iniB: ArrayLike,
    ini_dcc: ArrayLike,
    dvar: Data,
    model: str,
    method: str = "BFGS",
    gradient: int = 1,
    message: int = 1,
) -> DccEstimation:
    """Fit a DCC as R does: stopping short (D9), and with R's standard errors (D1, D3).

    Parameters
    ----------
    inia, iniA, iniB, ini_dcc, dvar, model
        As in `ccgarch_py.dcc_estimation`.
    method : str
        One of R's optim methods. "BFGS" and "Nelder-Mead" follow R's path.
    gradient : int
        The second stage's optimiser: Nelder-Mead if 0, and otherwise BFGS.
    message : int
        Unless 0, print a message when the estimation is done.

    Returns
    -------
    DccEstimation
        R's list: `out`, `loglik`, `h`, `DCC`, `std_resid`, `first` and `second`.

    Examples
    --------
    >>> start = [0.05] * 4, 0.075 * np.eye(4), 0.845 * np.eye(4), [0.02, 0.9]
    >>> compat.dcc_estimation(*start, returns, "diagonal", message=0).out.iloc[:, -2:].round(4)
               dcc alpha  dcc beta
    estimates     0.0247    0.9250
    std.err       0.0014    0.0105
    """
    with_gradient, speaks = switch(gradient, "gradient"), switch(message, "message")
    prepared = prepare_as_r(dvar, model, "dcc_estimation", series=2)
    data, layout, phi = prepared.data, prepared.layout, _interior(ini_dcc, "ini_dcc")
    with progress():
        first = _first_stage(prepared, method, inia=inia, iniA=iniA, iniB=iniB)
        h = variances(data, layout.unpack(first.par**2))
        innovations = Innovations.of(data.values / np.sqrt(h))
        second = _second_stage(innovations, phi, with_gradient)
    fit = DccEstimation(
        _results(data, layout, first.par**2, second.par, h),
        full_loglik(data, h, second.par),
        data.by_series(h),
        data.by_series(innovations.z.copy()),
        first,
        second,
        DccPaths(data, innovations, second.par.copy()),
    )
    if speaks:
        print(f"The estimation is done: {fit!r}")
    return fit


def dcc_estimation1(
    dvar: Data, a: ArrayLike, A: ArrayLike, B: ArrayLike, model: str, method: str = "BFGS"
) -> Optimum:
    """Run R's first stage, which stops at a relative gain of 1e-5 (D9).

    Parameters
    ----------
    dvar, a, A, B, model
        As in `ccgarch_py.dcc_estimation1`.
    method : str
        One of R's optim methods. "BFGS" and "Nelder-Mead" follow R's path.

    Returns
    -------
    Optimum

    Examples
    --------
    >>> start = [0.05] * 4, 0.075 * np.eye(4), 0.845 * np.eye(4)
    >>> round(compat.dcc_estimation1(returns, *start, "diagonal").value, 2)
    9940.11
    """
    prepared = prepare_as_r(dvar, model, "dcc_estimation1", series=1)
    with progress():
        return _first_stage(prepared, method, a=a, A=A, B=B)


def dcc_estimation2(dvar: Data, para: ArrayLike, gradient: int = 0) -> ConstrainedOptimum:
    """Run R's second stage: a barrier method around Nelder-Mead, or with `gradient` BFGS (D9).

    Parameters
    ----------
    dvar, para
        As in `ccgarch_py.dcc_estimation2`.
    gradient : int
        The second stage's optimiser: Nelder-Mead if 0, and otherwise BFGS.

    Returns
    -------
    ConstrainedOptimum

    Examples
    --------
    >>> compat.dcc_estimation2(z, [0.05, 0.9]).outer_iterations
    2
    """
    data = observe(dvar, "dvar")
    innovations = check_innovations(data, data.values)
    warn_if_short(data, parameters=2)
    with progress():
        return _second_stage(innovations, _interior(para, "para"), switch(gradient, "gradient"))


def dcc_results(
    u: Data, garch_para: ArrayLike, dcc_para: ArrayLike, h: Data, model: str
) -> pd.DataFrame:
    """Tabulate two-step estimates with R's standard errors (D1, D3).

    Examples
    --------
    >>> fit = cc.dcc_estimation(dvar=returns)
    >>> out = compat.dcc_results(returns, fit.first.par, fit.second.par, fit.h, "diagonal")
    >>> bool(np.isclose(out.loc["std.err", "a2"], fit.bse["A11"]))
    True
    """
    data = observe(u, "u")
    layout = variance_layout(data.series, model)
    roots, _ = split_parameters(garch_para, "garch_para", layout)
    phi = check_phi(dcc_para, "dcc_para")
    return _results(data, layout, roots**2, phi, observe_variances(h, data))


def _interior(values: object, name: str) -> Floats:
    phi = check_phi(values, name)
    if phi.min() <= 0 or phi.sum() >= 1:
        raise ValueError(
            f"R's barrier method needs {name} to have alpha > 0, beta > 0 and alpha + beta < 1, "
            f"got ({phi[0]:.6g}, {phi[1]:.6g})"
        )
    return phi


def _first_stage(prepared: PreparedReturns, method: str, **start: object) -> Optimum:
    method = check_method(method)
    roots = starting_roots(prepared, method, **start)
    if method in RETRACED:
        return search(prepared.data.values, prepared.layout, roots, 1e-5, method)
    return as_optim(prepared, fit_first_stage(prepared, roots**2 / prepared.units))


def _second_stage(innovations: Innovations, start: Floats, gradient: bool) -> ConstrainedOptimum:
    def objective(points: Floats) -> Floats:
        return _core.dcc_objective(innovations, points, 1)

    def forward_differences(point: Floats) -> Floats:
        values = objective(np.vstack([point, point + _STEP * np.eye(2)]))
        return (values[1:] - values[0]) / _STEP

    return barrier(objective, forward_differences if gradient else None, start)


def _results(
    data: Observations, layout: VarianceLayout, theta: Floats, phi: Floats, h: Floats
) -> pd.DataFrame:
    garch, k = layout.unpack(theta), layout.size
    slopes = variance_slopes(data.values, garch.B, h, np.sort(layout.cells))
    second = r_derivatives(data, h, slopes, phi)
    relative = (slopes / h[:, :, None]).reshape(-1, k)
    G = np.block(
        [
            [relative.T @ relative / 2, np.zeros((k, 2))],
            [second.cross.sum(axis=0).T, second.information.sum(axis=0)],
        ]
    )
    influence = np.hstack([dated_scores(data, garch, layout), second.scores]) @ inverse(G).T
    # The errors are in equation order and the labels in block order (D1).
    rows = np.concatenate([theta, phi]), standard_errors(influence.T @ influence)
    return table(rows, OUT_ROWS, (*layout.labels, *LABELS))
