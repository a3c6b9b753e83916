"""Constant conditional correlations: Bollerslev's (1990) CCC and Jeantheau's (1998) extension."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import (
    Floats,
    Seed,
    correlation_matrix,
    finite_numbers,
    generator,
    option,
)
from ccgarch_py.data.labels import table
from ccgarch_py.data.observations import Data, Observations, observe
from ccgarch_py.data.stored import stored
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.outcome import conclude, unit_slopes
from ccgarch_py.inference.execution.threads import core_threads
from ccgarch_py.inference.layout import (
    VarianceLayout,
    correlation_labels,
    normalized,
    pack_correlations,
    unpack_correlations,
    variance_layout,
)
from ccgarch_py.inference.optimization.optimum import METHODS, Minimum, Optimum, optim_fields
from ccgarch_py.inference.optimization.starts import usable_start
from ccgarch_py.parts.correlations.likelihood import MOST_MIXTURE_PARAMETERS, TransitionLikelihood
from ccgarch_py.parts.correlations.states import StateCorrelations
from ccgarch_py.parts.laws.elliptical import EllipticalLaw, starting_tail
from ccgarch_py.parts.variance.coefficients import check_equation, split_parameters
from ccgarch_py.parts.variance.equation import ccc_objective, variances
from ccgarch_py.parts.variance.estimation.likelihood import ConstantLikelihood
from ccgarch_py.parts.variance.estimation.multistart import FEW_SERIES
from ccgarch_py.parts.variance.estimation.nesting import widen
from ccgarch_py.parts.variance.estimation.prepared import (
    MOST_JOINT_PARAMETERS,
    Equation,
    PreparedReturns,
    check_joint_parameters,
    find_returns,
    prepare,
)
from ccgarch_py.parts.variance.estimation.search import fit_jointly, fit_univariate, ladder_starts
from ccgarch_py.parts.variance.links import Spillovers
from ccgarch_py.parts.variance.margins import VectorMargins
from ccgarch_py.parts.variance.properties.moments import Moments, moments_of
from ccgarch_py.parts.variance.simulation import (
    Design,
    Draw,
    MatrixCheck,
    Simulation,
    check_design,
    unit_draws,
)

OUT_ROWS = ("para.estimates", "Inv. Hessian", "Outer Prod.", "Robust")


@stored("ccc details")
@dataclass(frozen=True, eq=False)
class CccDetails:
    """What only a CCC fit reports."""

    other_errors: Floats  # from the information, and from the outer product
    search: Minimum  # in R's parameters


class CccFit(Fit):
    """A fitted CCC- or ECCC-GARCH model."""

    _kind = "ccc"
    _components = ("out", "h", "std_resid", "opt", "para_mat")
    _details: CccDetails

    @cached_property
    def out(self) -> pd.DataFrame:
        """The estimates, and standard errors from the information, the outer product and both."""
        rows = [self._values, *self._details.other_errors, self._errors]
        return table(rows, OUT_ROWS, self._labels)

    @cached_property
    def opt(self) -> Optimum:
        """The search, as R's optim reports it."""
        return Optimum(*optim_fields(self._details.search))

    def moments(self, lags: int = 10) -> Moments:
        """Give the unconditional moments that the estimates imply, as `implied_moments` does."""
        if self._law != EllipticalLaw():
            raise ValueError("moments assumes normal innovations, and this fit has dist='t'")
        equation = cast(VectorMargins, self._filtered.margins).equation()
        return moments_of(equation, self._typical_correlations(), lags)

    def _typical_correlations(self) -> Floats:
        return cast(StateCorrelations, self._filtered.correlations).states[0].copy()


def eccc_estimation(
    a: ArrayLike | None = None,
    A: ArrayLike | None = None,
    B: ArrayLike | None = None,
    R: ArrayLike | None = None,
    dvar: Data | None = None,
    model: str = "diagonal",
    method: str = "BFGS",
    *,
    mean: str = "zero",
    lags: int | str | None = None,
    order: tuple[int, int] = (1, 1),
    leverage: bool = False,
    negative_spillover: bool = False,
    spillovers: Spillovers | None = None,
    dist: str = "normal",
    n_jobs: int | None = None,
) -> CccFit:
    """Fit a CCC- or ECCC-GARCH by quasi-maximum likelihood, all parameters jointly.

    Parameters
    ----------
    a, A, B, R : array_like, optional
        Starting values, tried besides the estimator's own.
    dvar : array_like
        Returns, T×N, in any unit.
    model : {"diagonal", "extended"}
        "extended" lets A and B carry spillovers between the series.
    method : str
        One of R's optim methods. It is accepted for R's sake, and changes nothing.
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
    spillovers : Network, list of (from, to) pairs, boolean N×N mask or "arch", optional
        Add just these links to A of the diagonal model. A mask's row receives, and "arch" is all
        of A. Standard errors are optimistic for links that were chosen on the same data.
    dist : {"normal", "t"}
        "t" is the multivariate Student t, whose degrees of freedom "nu" are estimated too.
    n_jobs : int, optional
        Threads; -1 for every core. The results do not depend on it.

    Returns
    -------
    CccFit
        `out` holds the estimates and three kinds of standard error, `para_mat` the matrices and `h`
        the variances. Like every `Fit`, it also forecasts, tests and plots.

    Examples
    --------
    >>> fit = cc.eccc_estimation(dvar=returns)
    >>> round(fit.loglik, 2)
    -7986.35
    """
    dvar, (a, *_) = find_returns(dvar, [a, A, B, R], "eccc_estimation")
    option(method, "method", METHODS)
    prepared = prepare_ccc(
        dvar, Equation(model, order, leverage, negative_spillover, mean, lags, dist, spillovers)
    )
    theta = prepared.user_start(a=a, A=A, B=B)
    rho = None if R is None else _starting_correlations(R, prepared.data.series)
    with core_threads(n_jobs):
        if prepared.student:
            likelihood = TransitionLikelihood(
                prepared.eps, np.empty((prepared.data.nobs, 0)), student=True
            )
            found = _search_with_tails(prepared, likelihood, theta, rho)
            *others, robust = _core.covariances(
                *likelihood.derivatives(prepared.layout.terms, found.point)
            )
        else:
            found = search_ccc(prepared, theta, rho)
            *others, robust = _core.ccc_covariances(
                prepared.eps, prepared.layout.terms, found.point
            )
    n, size = prepared.data.series, prepared.layout.size
    R = unpack_correlations(found.point[size : size + math.comb(n, 2)], n)
    filtered, outcome = conclude(
        prepared, found, robust, StateCorrelations.constant(R), correlation_labels(n)
    )
    search = prepared.in_user_units(found, roots=True)
    search.point[size:] = outcome.values[size:]
    errors = np.sqrt([matrix.diagonal() for matrix in others]) * np.abs(
        unit_slopes(prepared, found)
    )
    return CccFit(filtered, outcome, CccDetails(errors, search))


def eccc_sim(
    nobs: int,
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike | None,
    R: ArrayLike,
    d_f: float = math.inf,
    cut: int = 1000,
    model: str | None = None,
    *,
    order: tuple[int, int] | None = None,
    leverage: ArrayLike | None = None,
    seed: Seed = None,
) -> Simulation:
    """Simulate a CCC- or ECCC-GARCH.

    Parameters
    ----------
    nobs : int
        The number of dates.
    a, A, B : array_like
        A stationary variance equation that satisfies `positivity`. A and B may be lists of
        matrices, one for each lag.
    R : array_like
        The correlation matrix.
    d_f : float
        Above 2, the degrees of freedom of multivariate Student t innovations with unit variances.
        Infinity gives normal ones.
    cut : int
        The dates of burn-in.
    model : {"diagonal", "extended"}, optional
        "diagonal" keeps only the diagonals of A and B. By default they are used as they are.
    order : (p, q), optional
        The lags of B and of A, which are checked against it.
    leverage : array_like, optional
        G, shaped like A: what a negative return's square adds besides.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    Simulation

    Examples
    --------
    >>> cc.eccc_sim(250, a, A, B, R, seed=1).eps.shape
    (250, 2)
    """
    design = check_design(check_equation(a, A, B, order, leverage), nobs, cut, model)
    return simulate_ccc(design, R, unit_draws(d_f, generator(seed)))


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


def prepare_ccc(dvar: object, equation: Equation, *, short: bool = False) -> PreparedReturns:
    """Check returns against a constant-correlation model."""
    prepared = prepare(observe(dvar, "dvar"), equation, "eccc_estimation", series=2, short=short)
    count = prepared.layout.size + math.comb(prepared.data.series, 2)
    most = MOST_MIXTURE_PARAMETERS if prepared.student else MOST_JOINT_PARAMETERS
    check_joint_parameters(
        count, prepared.data, "use dcc_estimation, which estimates in two steps", most
    )
    return prepared


def simulate_ccc(
    design: Design, R: object, draw: Draw, check: MatrixCheck = correlation_matrix
) -> Simulation:
    """Simulate from a given source of innovations."""
    correlations = check(R, "R", design.shape[1])
    return design.run(draw(*design.shape) @ np.linalg.cholesky(correlations).T)


def search_ccc(prepared: PreparedReturns, theta: Floats | None, rho: Floats | None) -> Minimum:
    """Maximise the likelihood, trying the user's start too if there is one."""
    eps, diagonal = prepared.eps, prepared.layout.simplest
    univariate = fit_univariate(eps)
    h = _core.filter_variances(eps, diagonal.terms, univariate.point)
    z = eps / np.sqrt(h)
    sample_rho = pack_correlations(normalized(z.T @ z))
    user = None if theta is None else np.concatenate([theta, sample_rho if rho is None else rho])

    if prepared.layout == diagonal:
        return fit_jointly(eps, univariate, h, sample_rho, user)
    found = fit_jointly(eps, univariate, h, sample_rho, None)
    return widen(ConstantLikelihood(eps), prepared.layout, found, user, prepared.signed)


def search_constant(
    prepared: PreparedReturns, likelihood: TransitionLikelihood | None = None
) -> Minimum:
    """Fit the diagonal GARCH(1,1), under Student's t if its likelihood is given."""
    simplest = replace(prepared, layout=prepared.layout.simplest, signed=False)
    normal, size = search_ccc(simplest, None, None), simplest.layout.size
    if likelihood is None:
        return normal
    theta, rho = np.split(normal.point, [size])
    rest = np.append(rho, starting_tail(simplest.standardized(theta)))
    # Outliers weigh less under fat tails, and another of the maxima may then be the highest.
    rungs = ladder_starts(prepared.data.series)[: None if prepared.data.series <= FEW_SERIES else 0]
    starts = np.array([np.append(x, rest) for x in (theta, *rungs)])
    return likelihood.minimize(simplest.layout.terms, starts).after(normal)


def _starting_correlations(R: object, n: int) -> Floats | None:
    given = finite_numbers(R, "R")
    return usable_start(lambda: pack_correlations(correlation_matrix(given, "R", n)))


def _search_with_tails(
    prepared: PreparedReturns,
    likelihood: TransitionLikelihood,
    theta: Floats | None,
    rho: Floats | None,
) -> Minimum:
    found, user = search_constant(prepared, likelihood), None
    if theta is not None:
        own_rho, tail = np.split(found.point[prepared.layout.simplest.size :], [-1])
        user = np.concatenate([theta, own_rho if rho is None else rho, tail])
        if prepared.layout == prepared.layout.simplest:
            return likelihood.minimize(prepared.layout.terms, np.array([found.point, user])).after(
                found
            )
    return widen(likelihood, prepared.layout, found, user, prepared.signed)
