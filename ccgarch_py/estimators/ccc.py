"""Joint estimation of the CCC and its extension."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import (
    correlation_matrix,
    finite_numbers,
    option,
)
from ccgarch_py.data.observations import Data, observe
from ccgarch_py.data.screening import require_size
from ccgarch_py.estimators.arguments import (
    find_returns,
    refuse_starts,
)
from ccgarch_py.inference.layout import (
    correlation_labels,
    pack_correlations,
)
from ccgarch_py.inference.optimization.given import GivenParameters
from ccgarch_py.inference.optimization.optimum import METHODS
from ccgarch_py.inference.optimization.starts import usable_start
from ccgarch_py.models.ccc.fit import CccFit
from ccgarch_py.models.model import Model
from ccgarch_py.models.request import FitRequest
from ccgarch_py.parts.variance.links import Spillovers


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
    common_factor: bool = False,
    long_run: bool = False,
    stationary: bool = False,
    start: Any = None,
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
    spillovers : Network, list of (from, to) pairs, boolean N×N mask, "arch" or "auto", optional
        Add just these links to A of the diagonal model. A mask's row receives, "arch" is all of A,
        and "auto" chooses the links. Standard errors are optimistic for links that were chosen on
        the same data.
    dist : {"normal", "t"}
        "t" is the multivariate Student t, whose degrees of freedom "nu" are estimated too.
    common_factor, long_run, stationary, start
        As in `Model` and its `fit`. The first two are estimated in two steps, and give a `DccFit`.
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
    data, starts = observe(dvar, "dvar"), {"a": a, "A": A, "B": B}
    require_size(data, 0, 2, "eccc_estimation")
    chosen = Model(
        "ccc",
        model=model,
        mean=mean,
        lags=lags,
        order=order,
        leverage=leverage,
        negative_spillover=negative_spillover,
        spillovers=spillovers,
        dist=dist,
        common_factor=common_factor,
        long_run=long_run,
        stationary=stationary,
    )
    refuse_starts(chosen, start, starts, R=R)
    rho = None if R is None else _starting_correlations(R, data.series)
    request = FitRequest(data, "eccc_estimation", variance_starts=starts, correlation_start=rho)
    return chosen._estimate(request, start, n_jobs)


def _starting_correlations(R: object, n: int) -> GivenParameters | None:
    given = finite_numbers(R, "R")
    rho = usable_start(lambda: pack_correlations(correlation_matrix(given, "R", n)))
    return (
        None
        if rho is None
        else GivenParameters(dict(zip(correlation_labels(n), rho, strict=True)), "R")
    )
