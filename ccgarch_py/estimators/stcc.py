"""Estimation of the single and double smooth-transition models."""

from __future__ import annotations

from typing import Any

from ccgarch_py.data.observations import Data, observe
from ccgarch_py.data.screening import require_size
from ccgarch_py.estimators.arguments import (
    MarginChoice,
    margin_options,
)
from ccgarch_py.models.model import Model
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stcc.fit import DstccFit, StccFit
from ccgarch_py.parts.variance.links import Spillovers


def stcc_estimation(
    dvar: Data,
    tr_var: Data,
    model: str = "diagonal",
    *,
    mean: str = "zero",
    lags: int | str | None = None,
    order: tuple[int, int] = (1, 1),
    leverage: bool = False,
    negative_spillover: bool = False,
    spillovers: Spillovers | None = None,
    dist: str = "normal",
    margins: MarginChoice | None = None,
    copula: bool = False,
    common_factor: bool = False,
    long_run: bool = False,
    stationary: bool = False,
    start: Any = None,
    n_jobs: int | None = None,
) -> StccFit:
    """Fit an STCC- or ESTCC-GARCH, P_t = (1 - G_t)·R1 + G_t·R2, all parameters jointly.

    γ is positive, and at most 500 over the variable's standard deviation. On that bound the change
    is an abrupt break, and the other results are conditional on γ.

    Parameters
    ----------
    dvar : array_like
        Returns, T×N, in any unit.
    tr_var : array_like or "time"
        The transition variable s_t, in any unit; "time" is t/T. Row t sets P_t, so it must be known
        before date t: lag returns yourself.
    model, mean, lags, order, leverage, negative_spillover, spillovers, dist, n_jobs
        As in `eccc_estimation`.
    margins, copula, common_factor, long_run, stationary, start
        As in `dcc_estimation`. With separate margins, the correlations are a second step.

    Returns
    -------
    StccFit
        A `Fit` that also has the two states `R1` and `R2`.

    Examples
    --------
    >>> path = cc.stcc_sim(4000, a, A, B, np.eye(2), R, [20, 0.5], tr_var="time", seed=1)
    >>> cc.stcc_estimation(path.eps, "time").out[["R1_21", "R2_21", "gamma", "c"]].round(2)
               R1_21  R2_21  gamma     c
    estimates  -0.03   0.48  34.77  0.47
    std.err     0.03   0.02  13.15  0.01
    """
    return _estimate(
        "stcc",
        dvar,
        {"tr_var": tr_var},
        model=model,
        mean=mean,
        lags=lags,
        order=order,
        leverage=leverage,
        negative_spillover=negative_spillover,
        spillovers=spillovers,
        dist=dist,
        margins=margins,
        copula=copula,
        common_factor=common_factor,
        long_run=long_run,
        stationary=stationary,
        start=start,
        n_jobs=n_jobs,
    )


def dstcc_estimation(
    dvar: Data,
    tr_var1: Data,
    tr_var2: Data,
    model: str = "diagonal",
    *,
    mean: str = "zero",
    lags: int | str | None = None,
    order: tuple[int, int] = (1, 1),
    leverage: bool = False,
    negative_spillover: bool = False,
    spillovers: Spillovers | None = None,
    dist: str = "normal",
    margins: MarginChoice | None = None,
    copula: bool = False,
    common_factor: bool = False,
    long_run: bool = False,
    stationary: bool = False,
    start: Any = None,
    n_jobs: int | None = None,
) -> DstccFit:
    """Fit a double transition, P_t = (1-G2)·[(1-G1)·R1 + G1·R2] + G2·[(1-G1)·R3 + G1·R4].

    Parameters
    ----------
    dvar : array_like
        Returns, T×N, in any unit.
    tr_var1, tr_var2 : array_like or "time"
        Two different transition variables, as in `stcc_estimation`.
    model, mean, lags, order, leverage, negative_spillover, spillovers, dist, n_jobs
        As in `eccc_estimation`.
    margins, copula, common_factor, long_run, stationary, start
        As in `dcc_estimation`. With separate margins, the correlations are a second step.

    Returns
    -------
    DstccFit
        A `Fit` that also has the four states `R1` to `R4`.

    Examples
    --------
    >>> s, low = np.sin(np.arange(8000.0)), np.eye(2)
    >>> path = cc.dstcc_sim(8000, a, A, B, low, R, R, R**0.2, [6, 0], [20, 0.5], s, "time", seed=1)
    >>> cc.dstcc_estimation(path.eps, s, "time").params[["R2_21", "R4_21", "c2"]].round(1).tolist()
    [0.5, 0.9, 0.5]
    """
    return _estimate(
        "dstcc",
        dvar,
        {"tr_var1": tr_var1, "tr_var2": tr_var2},
        model=model,
        mean=mean,
        lags=lags,
        order=order,
        leverage=leverage,
        negative_spillover=negative_spillover,
        spillovers=spillovers,
        dist=dist,
        margins=margins,
        copula=copula,
        common_factor=common_factor,
        long_run=long_run,
        stationary=stationary,
        start=start,
        n_jobs=n_jobs,
    )


def _estimate(
    family: str,
    dvar: object,
    tr_vars: dict[str, object],
    *,
    margins: object,
    mean: object,
    start: object,
    n_jobs: object,
    **options: Any,
) -> Any:
    data, purpose = observe(dvar, "dvar"), f"{family}_estimation"
    require_size(data, 0, 2, purpose)
    of_margins, checked = margin_options(margins, data, mean)
    request = FitRequest(data, purpose, tr_vars, margins=checked)
    return Model(family, **of_margins, **options)._estimate(request, start, n_jobs)
