"""Two-step estimation of the DCC model."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, option, switch
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Table, observe, observe_variances
from ccgarch_py.data.screening import screen_returns
from ccgarch_py.exceptions import SingularTargetWarning, warn
from ccgarch_py.inference.layout import normalized
from ccgarch_py.inference.optimum import (
    METHODS,
    ConstrainedOptimum,
    Minimum,
    Optimum,
    optim_fields,
)
from ccgarch_py.inference.status import Status
from ccgarch_py.inference.threads import core_threads
from ccgarch_py.models.dcc.recursion import (
    LABELS,
    NO_PAIRS,
    Innovations,
    check_phi,
    correlation_objective,
)
from ccgarch_py.models.dcc.search import fit_second_stage
from ccgarch_py.models.dcc.stage import SecondStage, working_floats
from ccgarch_py.models.fit import Fit
from ccgarch_py.models.variance.coefficients import split_parameters
from ccgarch_py.models.variance.equation import ccc_objective, variances
from ccgarch_py.models.variance.problem import Equation, Problem, prepare, require_returns
from ccgarch_py.models.variance.search import fit_first_stage


class DccFit(Fit):
    """A fitted DCC- or EDCC-GARCH model.

    Attributes
    ----------
    shrinkage : float
        The weight of a multiple of the identity in Q̄.
    """

    _family = "DCC"
    _components = ("out", "loglik", "h", "DCC", "std_resid", "first", "second")

    def __init__(
        self,
        problem: Problem,
        innovations: Innovations,
        first: Minimum,
        second: Minimum,
        shrinkage: float = 0.0,
    ) -> None:
        self._innovations, self._first, self._second = innovations, first, second
        self.shrinkage = shrinkage
        # Each stage's objective holds ½·z'z, and the likelihood only the second's.
        value = first.value + second.value - float(np.vdot(innovations.z, innovations.z)) / 2
        point = np.concatenate([first.point, second.point])
        both = Minimum(point, value, first.converged and second.converged, 0, 0)
        covariance = _core.two_step_covariance(
            problem.eps,
            problem.layout.terms,
            first.point,
            _core.dcc_second_stage(innovations, second.point),
        )
        n = problem.data.series
        super().__init__(
            problem, both, covariance, LABELS, _on_bound(second.point), n * (n - 1) // 2
        )

    @property
    def loglik(self) -> float:
        """The log-likelihood at the estimates.

        After a composite fit it is computed when first asked for, at a cost of T·N³/3 operations.
        """
        return self._maximum + self._second.value - self._full_objective

    @cached_property
    def _full_objective(self) -> float:
        if not len(self._innovations.pairs):
            return self._second.value
        n = self._problem.data.series
        if self.nobs <= n and not self.shrinkage:
            raise ValueError(
                "this fit has no full likelihood, since its Q is singular: use shrinkage"
            )
        check_memory(working_floats(self.nobs, n, 0), "the full likelihood", "use second.value")
        return correlation_objective(self._innovations._replace(pairs=NO_PAIRS), self._second.point)

    def _measures(self) -> dict[str, float]:
        pairs = self._innovations.pairs
        if not len(pairs):
            return super()._measures()
        constants = np.log(2 * np.pi * self._variances()).sum(axis=0)[pairs].sum() / 2
        return {"composite loglik": -float(constants + self._second.value) / len(pairs)}

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        title, facts = super()._heading()
        if count := len(self._innovations.pairs):
            facts.append(("Likelihood", f"composite, the mean of {count:,} pairs"))
        if self.shrinkage:
            facts.append(("Shrinkage", f"{self.shrinkage:.4f}"))
        return title, facts

    @cached_property
    def DCC(self) -> Table:
        """The conditional correlation matrices: row t is vec P_t."""
        return self._problem.data.by_pair(self._all_correlations().reshape(self.nobs, -1))

    @cached_property
    def first(self) -> Optimum:
        """The first stage's search, as `dcc_estimation1` reports it."""
        return Optimum(*optim_fields(self._problem.in_user_units(self._first, roots=True)))

    @cached_property
    def second(self) -> ConstrainedOptimum:
        """The second stage's search, as `dcc_estimation2` reports it."""
        return ConstrainedOptimum(*optim_fields(self._second))

    def _typical_correlations(self) -> Floats:
        return normalized(self._innovations.target)

    def _correlations(self, series: Sequence[int]) -> Floats:
        path = _core.dcc_path(self._innovations.among(series), self._second.point, True)
        return path.reshape(self.nobs, len(series), len(series))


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
    order: tuple[int, int] = (1, 1),
    leverage: bool = False,
    negative_spillover: bool = False,
    likelihood: str = "full",
    pairs: str | None = None,
    shrinkage: float | str | None = None,
    n_jobs: int | None = None,
) -> DccFit:
    """Fit a DCC- or EDCC-GARCH by Gaussian quasi-maximum likelihood, in two steps.

    Parameters
    ----------
    inia, iniA, iniB, ini_dcc : array_like, optional
        Starting values of a, A, B and (α, β), tried besides the estimator's own.
    dvar : array_like
        Returns with mean zero, T×N, in any unit.
    model : {"diagonal", "extended"}
        "extended" lets A and B carry spillovers between the series.
    method : str
        One of R's optim methods. All name the same Newton search.
    gradient : int
        R's choice of the second stage's optimiser. Every value names the same search.
    message : int
        Unless 0, print a line when the estimation is done.
    order : (p, q)
        The lags of h and of ε² in the variance equation.
    leverage : bool
        Add GJR terms G, by which a negative return's square counts more than a positive one's.
    negative_spillover : bool
        In the extended model, require only the conditions of `positivity` instead of B ≥ 0.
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
    phi = None if ini_dcc is None else check_phi(ini_dcc, "ini_dcc")
    stage, data = SecondStage.check(likelihood, pairs, shrinkage), observe(dvar, "dvar")
    equation = Equation(model, order, leverage, negative_spillover)
    with core_threads(n_jobs) as threads:
        stage.check_size(data, threads)
        problem = prepare(
            data, equation, "dcc_estimation", series=2, full_rank=stage.needs_full_rank
        )
        first = fit_first_stage(problem, problem.user_start(inia=inia, iniA=iniA, iniB=iniB))
        innovations, weight = stage.innovations(problem.standardized(first.point))
        fit = DccFit(problem, innovations, first, fit_second_stage(innovations, phi), weight)
    if data.nobs <= data.series and not weight:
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
    found = fit_second_stage(innovations, None if para is None else check_phi(para, "para"))
    Status(found.converged, on_bound=_on_bound(found.point)).announce()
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
    return DccFit(problem, innovations, first, second).out


def _prepare_second_stage(dvar: object) -> Innovations:
    """Check standardised residuals for estimation."""
    data = observe(dvar, "dvar")
    SecondStage().check_size(data, threads=1)
    scale = screen_returns(data)
    for i in np.flatnonzero((scale < 1 / 3) | (scale > 3)):
        raise ValueError(
            f"dcc_estimation2 takes standardised residuals, but {data.name_of(i)} has root mean "
            f"square {scale[i]:.3g}: divide the returns by the square root of h"
        )
    return Innovations.of(data.values)


def _on_bound(phi: Floats) -> tuple[str, ...]:
    integrated = phi.sum() >= 1 - 2 * _core.least_room
    return tuple(
        label for label, value in zip(LABELS, phi, strict=True) if value == 0 or integrated
    )
