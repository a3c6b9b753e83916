"""Two-step estimation of the DCC model."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, finite_numbers, option, switch, vector
from ccgarch_py.data.observations import Data, Table, observe, observe_variances
from ccgarch_py.data.screening import screen_returns
from ccgarch_py.data.stored import stored
from ccgarch_py.exceptions import SingularTargetWarning, warn
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.outcome import conclude
from ccgarch_py.inference.layout import normalized
from ccgarch_py.inference.optimum import (
    METHODS,
    ConstrainedOptimum,
    Minimum,
    Optimum,
    optim_fields,
)
from ccgarch_py.inference.starts import usable_start
from ccgarch_py.inference.status import Status
from ccgarch_py.inference.threads import core_threads
from ccgarch_py.models.dcc.dynamics import ASYMMETRIC, LABELS, DccDynamics, DccModel
from ccgarch_py.models.dcc.recursion import (
    Innovations,
    check_phi,
    correlation_objective,
)
from ccgarch_py.models.dcc.search import fit_second_stage
from ccgarch_py.models.dcc.second_stage import SecondStage
from ccgarch_py.parts.variance.coefficients import split_parameters
from ccgarch_py.parts.variance.equation import ccc_objective, variances
from ccgarch_py.parts.variance.links import Spillovers
from ccgarch_py.parts.variance.problem import Equation, Problem, prepare, require_returns
from ccgarch_py.parts.variance.search import fit_first_stage


@stored("dcc details")
@dataclass(frozen=True, eq=False)
class DccDetails:
    """What only a DCC fit reports."""

    dynamics: str
    shrinkage: float
    pairs: int  # of a composite likelihood
    first: Minimum  # the two searches, in R's parameters
    second: Minimum
    composite: float | None = None  # the mean of the pairs' log-likelihoods


class DccFit(Fit):
    """A fitted DCC-, cDCC- or aDCC-GARCH model.

    After a composite fit, `loglik` is computed when first asked for, in T·N³/3 operations.
    """

    _kind = "dcc"
    _components = ("out", "loglik", "h", "DCC", "std_resid", "first", "second")
    _details: DccDetails

    @property
    def shrinkage(self) -> float:
        """The weight of a multiple of the identity in Q̄."""
        return float(self._details.shrinkage)

    @cached_property
    def DCC(self) -> Table:
        """The conditional correlation matrices: row t is vec P_t."""
        return self._vec_correlations()

    @cached_property
    def first(self) -> Optimum:
        """The first stage's search, as `dcc_estimation1` reports it."""
        return Optimum(*optim_fields(self._details.first))

    @cached_property
    def second(self) -> ConstrainedOptimum:
        """The second stage's search, as `dcc_estimation2` reports it."""
        return ConstrainedOptimum(*optim_fields(self._details.second))

    @property
    def _family(self) -> str:
        return self._details.dynamics.replace("dcc", "DCC")

    @property
    def _filtered_loglik(self) -> float:
        if self._history.estimated <= self._data.series and not self.shrinkage:
            raise ValueError(
                "this fit has no full likelihood, since its Q is singular: use shrinkage"
            )
        return super()._filtered_loglik

    def _measures(self) -> dict[str, float]:
        if self._details.composite is None:
            return super()._measures()
        return {"composite loglik": self._details.composite}

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        title, facts = super()._heading()
        if self._details.pairs:
            facts.append(("Likelihood", f"composite, the mean of {self._details.pairs:,} pairs"))
        if self.shrinkage:
            facts.append(("Shrinkage", f"{self.shrinkage:.4f}"))
        return title, facts

    def _typical_correlations(self) -> Floats:
        return normalized(cast(DccDynamics, self._history.correlations).target)


def _fit_of(problem: Problem, innovations: Innovations, first: Minimum, second: Minimum) -> DccFit:
    z, _, _, pairs, model = innovations
    # Each stage's objective holds ½·z'z, and the likelihood only the second's.
    value = first.value + second.value - float(np.vdot(z, z)) / 2
    both = Minimum(
        np.append(first.point, second.point), value, first.converged and second.converged, 0, 0
    )
    derivatives = _core.dcc_second_stage(innovations, second.point)
    covariance = _core.two_step_covariance(
        problem.eps, problem.layout.terms, first.point, derivatives
    )
    labels, on_bound = LABELS[: len(model.weights)], _on_bound(second.point, model)
    dynamics = innovations.frozen(second.point)
    history, outcome = conclude(problem, both, covariance, dynamics, labels, on_bound)
    composite = None
    if len(pairs):
        constants = np.log(2 * np.pi * history.h).sum(axis=0)[pairs].sum() / 2
        composite = -float(constants + second.value) / len(pairs)
    details = DccDetails(
        model.dynamics,
        model.shrinkage,
        len(pairs),
        problem.in_user_units(first, roots=True),
        second._replace(point=outcome.values[problem.layout.size :]),
        composite,
    )
    outcome = replace(
        outcome,
        loglik=None if len(pairs) else outcome.loglik,
        targeted=outcome.targeted + math.comb(problem.data.series, 2),
    )
    return DccFit(history, outcome, details)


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
    dist: str = "normal",
    dynamics: str = "dcc",
    likelihood: str = "full",
    pairs: str | None = None,
    shrinkage: float | str | None = None,
    n_jobs: int | None = None,
) -> DccFit:
    """Fit a DCC- or EDCC-GARCH by quasi-maximum likelihood, in two steps.

    Parameters
    ----------
    inia, iniA, iniB, ini_dcc : array_like, optional
        Starting values of a, A, B and (α, β), tried besides the estimator's own.
    dvar : array_like
        Returns, T×N, in any unit.
    model : {"diagonal", "extended"}
        "extended" lets A and B carry spillovers between the series.
    method : str
        One of R's optim methods. All name the same Newton search.
    gradient : int
        R's choice of the second stage's optimiser. Every value names the same search.
    message : int
        Unless 0, print a line when the estimation is done.
    mean : {"zero", "constant", "var"}
        A mean to take out first, by least squares.
    lags : int, "aic" or "bic", optional
        The VAR's: 1 by default. That many first rows serve only as lags.
    order : (p, q)
        The lags of h and of ε² in the variance equation.
    leverage : bool
        Add GJR terms G, by which a negative return's square counts more than a positive one's.
    negative_spillover : bool
        In the extended model, require only the conditions of `positivity` instead of B ≥ 0.
    spillovers : Network, list of (from, to) pairs, boolean N×N mask or "arch", optional
        Add just these links to A of the diagonal model. A mask's row receives, and "arch" is all
        of A. Standard errors are optimistic for links that were chosen on the same data.
    dist : {"normal", "t"}
        "t" gives the second stage the multivariate Student t, and estimates its degrees of freedom
        "nu". The first stage stays Gaussian, which is consistent under either.
    dynamics : {"dcc", "cdcc", "adcc"}
        Engle's (2002); Aielli's (2013), whose target is consistent; or Cappiello, Engle and
        Sheppard's (2006), in which joint falls add "dcc gamma".
    likelihood : {"full", "composite"}
        The second stage's. The composite one sums over pairs of series (Pakel, Shephard, Sheppard
        and Engle, 2021): it is far cheaper, and with many series it biases α less.
    pairs : {"contiguous", "all"}, optional
        The composite likelihood's pairs: by default each column with the next.
    shrinkage : "ledoit-wolf" or float, optional
        Shrink Q̄ towards a multiple of the identity, by Ledoit and Wolf's (2004) weight or a given
        one from 0 to 1. This allows more series than dates.
    n_jobs : int, optional
        Threads; -1 for every core. The results do not depend on it.

    Returns
    -------
    DccFit

    Examples
    --------
    >>> fit = cc.dcc_estimation(dvar=returns)
    >>> fit.out[["dcc alpha", "dcc beta"]].round(4)
               dcc alpha  dcc beta
    estimates     0.0273    0.9152
    std.err       0.0056    0.0189
    """
    require_returns(dvar, inia, "dcc_estimation")
    option(method, "method", METHODS)
    switch(gradient, "gradient")
    speaks = switch(message, "message")
    stage, data = SecondStage.check(likelihood, pairs, shrinkage, dynamics), observe(dvar, "dvar")
    phi = None if ini_dcc is None else _check_start(ini_dcc, stage)
    equation = Equation(model, order, leverage, negative_spillover, mean, lags, dist, spillovers)
    with core_threads(n_jobs) as threads:
        stage.check_size(data, threads)
        problem = prepare(
            data, equation, "dcc_estimation", series=2, full_rank=stage.needs_full_rank
        )
        first = fit_first_stage(problem, problem.user_start(inia=inia, iniA=iniA, iniB=iniB))
        innovations = stage.innovations(problem.standardized(first.point), problem.student)
        fit = _fit_of(problem, innovations, first, fit_second_stage(innovations, phi))
    if data.nobs <= data.series and not fit.shrinkage:
        warn(
            SingularTargetWarning(
                f"{data.nobs} dates leave the correlation matrices of {data.series} series "
                "singular, though each pair's path is valid: pass shrinkage='ledoit-wolf'"
            )
        )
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
        One of R's optim methods. All name the same Newton search.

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
    problem = prepare(observe(dvar, "dvar"), Equation(model), "dcc_estimation1", series=1)
    found = fit_first_stage(problem, problem.user_start(a=a, A=A, B=B))
    problem.status(found.point, found.converged).announce()
    return Optimum(*optim_fields(problem.in_user_units(found, roots=True)))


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
    found = fit_second_stage(innovations, None if para is None else _starting_phi(para, "para"))
    Status(found.converged, on_bound=_on_bound(found.point, innovations.model)).announce()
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
    problem = prepare(observe(u, "u"), Equation(model), "dcc_results", series=2)
    SecondStage().check_size(problem.data, threads=1)
    roots, _ = split_parameters(garch_para, "garch_para", problem.layout)
    filtered = variances(problem.data, problem.layout.unpack(roots**2))
    gap = np.abs(observe_variances(h, problem.data) / filtered - 1).max()
    if gap > 0.02:  # more than rounding either to four digits explains
        raise ValueError(
            f"h differs by up to {gap:.0%} from the variances that garch_para gives; garch_para "
            "must hold the square roots of a, A and B, as a fit's first.par does"
        )
    theta, phi = roots**2 / problem.units, check_phi(dcc_para, "dcc_para")
    innovations = Innovations.of(problem.standardized(theta))
    first = Minimum(theta, ccc_objective(problem.eps, problem.layout, theta), True, 0, 0)
    second = Minimum(phi, correlation_objective(innovations, phi), True, 0, 0)
    return _fit_of(problem, innovations, first, second).out


def _check_start(ini_dcc: object, stage: SecondStage) -> Floats | None:
    """Check α and β, which an asymmetric model's γ may follow."""
    start = finite_numbers(ini_dcc, "ini_dcc").ravel()
    gamma = start[2:3] if stage.dynamics == ASYMMETRIC and len(start) == 3 else start[:0]
    phi = _starting_phi(start[: len(start) - len(gamma)], "ini_dcc")
    return None if phi is None else np.append(phi, gamma)


def _starting_phi(values: object, name: str) -> Floats | None:
    phi = vector(values, name, 2, " (alpha, beta)")
    return usable_start(lambda: check_phi(phi, name))


def _prepare_second_stage(dvar: object) -> Innovations:
    """Check standardised residuals for estimation."""
    data = observe(dvar, "dvar")
    SecondStage().check_size(data, threads=1)
    scale = screen_returns(data)
    unscaled = (scale < 1 / 3) | (scale > 3)
    if unscaled.any():
        i = unscaled.argmax()
        raise ValueError(
            f"dcc_estimation2 takes standardised residuals, but {data.name_of(i)} has root mean "
            f"square {scale[i]:.3g}: divide the returns by the square root of h"
        )
    return Innovations.of(data.values)


def _on_bound(point: Floats, model: DccModel) -> tuple[str, ...]:
    phi = point[: len(model.weights)]
    integrated = phi @ model.weights >= 1 - 2 * _core.least_room
    return tuple(LABELS[p] for p, value in enumerate(phi) if value == 0 or integrated)
