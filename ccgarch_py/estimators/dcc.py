"""Two-step estimation of the DCC model."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, finite_numbers, option, switch, vector
from ccgarch_py.data.observations import Data, observe, observe_variances
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.estimators.arguments import (
    MarginChoice,
    find_returns,
    margin_options,
    refuse_starts,
)
from ccgarch_py.inference.execution.progress import progress
from ccgarch_py.inference.optimization.given import GivenParameters
from ccgarch_py.inference.optimization.optimum import (
    METHODS,
    ConstrainedOptimum,
    Minimum,
    Optimum,
    optim_fields,
)
from ccgarch_py.inference.optimization.starts import usable_start
from ccgarch_py.inference.status import Status
from ccgarch_py.models.dcc.dynamics import ASYMMETRIC, CONSTANT, LABELS
from ccgarch_py.models.dcc.fit import DccFit
from ccgarch_py.models.dcc.likelihood import DccLikelihood
from ccgarch_py.models.dcc.options import DccOptions
from ccgarch_py.models.dcc.recursion import (
    Innovations,
    check_phi,
    correlation_objective,
)
from ccgarch_py.models.dcc.search import fit_second_stage
from ccgarch_py.models.model import Model
from ccgarch_py.models.options import TWO_STEP
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.assembly import (
    join_stages,
)
from ccgarch_py.models.stages.second_stage import (
    SecondStage,
    SecondStageData,
)
from ccgarch_py.models.stages.vector import VectorStage
from ccgarch_py.parts.means.regressors import on_shared_dates
from ccgarch_py.parts.variance.coefficients import split_parameters
from ccgarch_py.parts.variance.equation import variances
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS, VectorOptions, prepare
from ccgarch_py.parts.variance.estimation.search import fit_first_stage
from ccgarch_py.parts.variance.links import Spillovers


def dcc_estimation(
    inia: ArrayLike | None = None,
    iniA: ArrayLike | None = None,
    iniB: ArrayLike | None = None,
    ini_dcc: ArrayLike | None = None,
    dvar: Data | None = None,
    model: str = "diagonal",
    method: str = "BFGS",
    gradient: int = 1,
    message: int = 0,
    *,
    mean: str = "zero",
    lags: int | str | None = None,
    order: tuple[int, int] = (1, 1),
    leverage: bool = False,
    negative_spillover: bool = False,
    spillovers: Spillovers | None = None,
    margins: MarginChoice | None = None,
    copula: bool = False,
    dist: str = "normal",
    dynamics: str = "dcc",
    likelihood: str = "full",
    pairs: str | None = None,
    shrinkage: float | str | None = None,
    target: Data | None = None,
    factors: int | Data | None = None,
    factor: Data | None = None,
    common_factor: bool = False,
    long_run: bool = False,
    stationary: bool = False,
    start: Any = None,
    n_jobs: int | None = None,
) -> DccFit:
    """Fit a DCC- or EDCC-GARCH by quasi-maximum likelihood, in two steps.

    The first step fits the variances, and the second the correlations of the standardised
    residuals. As in R, the first arguments are starting values, but a lone table is `dvar`.

    Parameters
    ----------
    inia, iniA, iniB, ini_dcc : array_like, optional
        Starting values of a, A, B and (α, β), tried besides the estimator's own.
    dvar : array_like
        Returns, T×N, in any unit.
    model : {"diagonal", "extended"}
        "extended" lets A and B carry spillovers between the series.
    method : str
        One of R's optim methods. It is accepted for R's sake, and changes nothing.
    gradient : int
        R's choice of the second stage's optimiser. Every value names the same search.
    message : int
        Unless 0, print a line when the estimation is done.
    mean : {"zero", "constant", "var"}
        A mean to take out first, by least squares.
    lags : int, "aic" or "bic", optional
        The order of the VAR, 1 by default. That many first rows serve only as lags.
    order : (p, q)
        The lags of h and of ε² in the variance equation.
    leverage : bool
        Add GJR terms G, by which a negative return's square counts more than a positive one's.
    negative_spillover : bool
        In the extended model, require only the conditions of `positivity` instead of B ≥ 0.
    spillovers : Network, list of (from, to) pairs, boolean N×N mask, "arch" or "auto", optional
        Add just these links to A of the diagonal model, or to GARCH and GJR `margins`. A mask's row
        receives, "arch" is all of A, and "auto" chooses the links. Standard errors are optimistic
        for links that were chosen on the same data.
    margins : dict or list, optional
        Fit each series a model of its own instead of the vector equation: a dict of
        `garch_estimation`'s options for all of them, or a list with such a dict or a `GarchFit` for
        each. Their means are constant by default, or zero after ``mean="var"``. The result's
        `margins` holds their fits.
    copula : bool
        With `margins`, keep each one's own law and join them by the Gaussian or Student copula
        that `dist` names. Otherwise their laws serve only to estimate them.
    dist : {"normal", "t"}
        "t" gives the second stage the multivariate Student t, and estimates its degrees of freedom
        "nu". A vector equation stays Gaussian, which is consistent under either.
    dynamics : {"dcc", "cdcc", "adcc", "constant"}
        How the correlations move. "dcc" is Engle's (2002) model, and "cdcc" Aielli's (2013), whose
        target is consistent. In Cappiello, Engle and Sheppard's (2006) "adcc", joint falls raise
        them by a further "dcc gamma".
    likelihood : {"full", "composite"}
        The likelihood of the second stage. The composite one sums over pairs of series (Pakel,
        Shephard, Sheppard and Engle, 2021): it is far cheaper, and with many series it biases α
        less.
    pairs : {"contiguous", "all"}, optional
        The composite likelihood's pairs: by default each column with the next.
    shrinkage : "nonlinear", "ledoit-wolf" or float, optional
        Shrink the eigenvalues of Q̄, each by what cross-validation finds; or all towards their mean,
        by Ledoit and Wolf's (2004) weight or a given one from 0 to 1. This allows more series than
        dates.
    factors, factor : optional
        As in `Model` and its `fit`. The factor's own returns, given as either, imply one factor.
    target, common_factor, long_run, stationary, start
        As in `Model` and its `fit`.
    n_jobs : int, optional
        Threads; -1 for every core. The results do not depend on it.

    Returns
    -------
    DccFit
        `out` holds the estimates and their robust standard errors, `h` the variances and `DCC` the
        correlations. Like every `Fit`, it also forecasts, tests and plots.

    Examples
    --------
    >>> fit = cc.dcc_estimation(dvar=returns)
    >>> fit.out[["dcc alpha", "dcc beta"]].round(4)
               dcc alpha  dcc beta
    estimates     0.0273    0.9152
    std.err       0.0056    0.0189
    """
    dvar, (inia, *_) = find_returns(dvar, [inia, iniA, iniB, ini_dcc], "dcc_estimation")
    option(method, "method", METHODS)
    switch(gradient, "gradient")
    speaks = switch(message, "message")
    data, starts = observe(dvar, "dvar"), {"inia": inia, "iniA": iniA, "iniB": iniB}
    if factor is None and not (factors is None or np.isscalar(factors)):
        factors, factor = None, cast(Data, factors)
    data = on_shared_dates(data, factor=factor)
    require_size(data, FEWEST_ROWS, 2, "a DCC model")
    options, checked = margin_options(margins, data, mean)
    chosen = Model(
        option(dynamics, "dynamics", TWO_STEP),
        **options,
        model=model,
        lags=lags,
        order=order,
        leverage=leverage,
        negative_spillover=negative_spillover,
        spillovers=spillovers,
        copula=copula,
        dist=dist,
        likelihood=likelihood,
        pairs=pairs,
        shrinkage=shrinkage,
        factors=int(factor is not None) if factors is None else factors,
        common_factor=common_factor,
        long_run=long_run,
        stationary=stationary,
    )
    refuse_starts(chosen, start, starts, ini_dcc=ini_dcc)
    phi = None if ini_dcc is None else _check_start(ini_dcc, chosen.correlations)
    request = FitRequest(
        data,
        "dcc_estimation",
        factor=factor,
        target=target,
        variance_starts=starts,
        correlation_start=phi,
        margins=checked,
    )
    fit: DccFit = chosen._estimate(request, start, n_jobs)
    if speaks:
        print(f"The estimation is done: {fit!r}")
    return fit


def dcc_estimation1(
    dvar: Data,
    a: ArrayLike | None = None,
    A: ArrayLike | None = None,
    B: ArrayLike | None = None,
    model: str = "diagonal",
    method: str = "BFGS",
) -> Optimum:
    """Run the first stage alone: minimise `loglik_dcc1`.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×N, in any unit.
    a, A, B : array_like, optional
        Starting values, tried besides the estimator's own.
    model : {"diagonal", "extended"}
    method : str
        One of R's optim methods. It is accepted for R's sake, and changes nothing.

    Returns
    -------
    Optimum
        `par` holds the square roots of a, A and B, in block order.

    Examples
    --------
    >>> (cc.dcc_estimation1(returns).par[:4] ** 2).round(4)
    array([0.0475, 0.1247, 0.0882, 0.0085])
    """
    option(method, "method", METHODS)
    prepared = prepare(observe(dvar, "dvar"), VectorOptions(model), "dcc_estimation1", series=1)
    with progress():
        found = fit_first_stage(prepared, prepared.user_start(a=a, A=A, B=B))
    prepared.status(found.point, found.converged).announce()
    return Optimum(*optim_fields(prepared.in_user_units(found, roots=True)))


def dcc_estimation2(
    dvar: Data, para: ArrayLike | None = None, gradient: int = 0
) -> ConstrainedOptimum:
    """Run the second stage alone: minimise `loglik_dcc2`.

    Parameters
    ----------
    dvar : array_like
        The standardised residuals, T×N.
    para : array_like, optional
        A start for (α, β), tried besides the estimator's own.
    gradient : int
        R's choice of optimiser. Every value names the same search.

    Returns
    -------
    ConstrainedOptimum

    Examples
    --------
    >>> cc.dcc_estimation2(cc.dcc_estimation(dvar=returns).std_resid).par.round(4)
    array([0.0273, 0.9152])
    """
    switch(gradient, "gradient")
    innovations = _prepare_second_stage(dvar)
    start = None if para is None else _starting_phi(para, "para")
    with progress():
        found = fit_second_stage(innovations, start)
    on_bound = DccLikelihood(innovations).reported(found.point).on_bound
    Status(found.converged, on_bound=on_bound).announce()
    return ConstrainedOptimum(*optim_fields(found))


def dcc_results(
    u: Data, garch_para: ArrayLike, dcc_para: ArrayLike, h: Data, model: str
) -> pd.DataFrame:
    """Tabulate two-step estimates with their sandwich standard errors.

    Parameters
    ----------
    u : array_like
        The returns, T×N.
    garch_para : array_like
        The first stage's `par`: the square roots of a, A and B, in block order.
    dcc_para : array_like
        α and β.
    h : array_like
        The conditional variances that `garch_para` gives.
    model : {"diagonal", "extended"}

    Returns
    -------
    DataFrame
        The `out` of `dcc_estimation`.

    Examples
    --------
    >>> fit = cc.dcc_estimation(dvar=returns)
    >>> out = cc.dcc_results(returns, fit.first.par, fit.second.par, fit.h, "diagonal")
    >>> np.allclose(out, fit.out)
    True
    """
    prepared = prepare(observe(u, "u"), VectorOptions(model), "dcc_results", series=2)
    DccOptions().check_size(prepared.data, threads=1)
    roots, _ = split_parameters(garch_para, "garch_para", prepared.layout)
    filtered = variances(prepared.data, prepared.layout.unpack(roots**2))
    gap = np.abs(observe_variances(h, prepared.data) / filtered - 1).max()
    if gap > 0.02:  # more than rounding either to four digits explains
        raise ValueError(
            f"h differs by up to {gap:.0%} from the variances that garch_para gives; garch_para "
            "must hold the square roots of a, A and B, as a fit's first.par does"
        )
    theta, phi = roots**2 / prepared.units, check_phi(dcc_para, "dcc_para")
    first = VectorStage(prepared, Minimum(theta, np.nan, True, 0, 0))
    data = SecondStageData(DccOptions().likelihood, first.z, student=False)
    value = correlation_objective(Innovations.of(first.z), phi)
    second = SecondStage(data, data.at(0), Minimum(phi, value, True, 0, 0))
    return DccFit(Model(mean="zero", model=model), *join_stages(first, second, True)).out


def _check_start(ini_dcc: object, dynamics: str) -> GivenParameters | None:
    """Check α and β, which an asymmetric model's γ may follow."""
    if dynamics == CONSTANT:
        raise ValueError("ini_dcc does not go with dynamics='constant', which has no α or β")
    start = finite_numbers(ini_dcc, "ini_dcc").ravel()
    gamma = start[2:3] if dynamics == ASYMMETRIC and len(start) == 3 else start[:0]
    phi = _starting_phi(start[: len(start) - len(gamma)], "ini_dcc")
    return (
        None
        if phi is None
        else GivenParameters(dict(zip(LABELS, [*phi, *gamma], strict=False)), "ini_dcc")
    )


def _starting_phi(values: object, name: str) -> Floats | None:
    phi = vector(values, name, 2, " (alpha, beta)")
    return usable_start(lambda: check_phi(phi, name))


def _prepare_second_stage(dvar: object) -> Innovations:
    """Check standardised residuals for estimation."""
    data = observe(dvar, "dvar")
    DccOptions().check_size(data, threads=1)
    scale = screen_returns(data)
    unscaled = (scale < 1 / 3) | (scale > 3)
    if unscaled.any():
        i = unscaled.argmax()
        raise ValueError(
            f"dcc_estimation2 takes standardised residuals, but {data.name_of(i)} has root mean "
            f"square {scale[i]:.3g}: divide the returns by the square root of h"
        )
    return Innovations.of(data.values)
