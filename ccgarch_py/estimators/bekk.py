"""Estimation of Engle and Kroner's (1995) BEKK."""

from __future__ import annotations

from typing import Any

from ccgarch_py.data.observations import Data, observe
from ccgarch_py.data.screening import require_size
from ccgarch_py.models.bekk.fit import BekkFit
from ccgarch_py.models.model import Model
from ccgarch_py.models.request import FitRequest


def bekk_estimation(
    dvar: Data,
    form: str = "full",
    *,
    leverage: bool = False,
    dist: str = "normal",
    mean: str = "zero",
    lags: int | str | None = None,
    starts: int | None = None,
    stationary: bool = False,
    start: Any = None,
    n_jobs: int | None = None,
) -> BekkFit:
    """Fit a BEKK(1,1) by quasi-maximum likelihood.

    The covariance matrix follows H_{t+1} = CC' + A·ε_t·ε_t'·A' + B·H_t·B'. Entry (i, j) of A and B
    runs from series j into series i, so R's BEKKs and most papers report the transposes.

    Parameters
    ----------
    dvar : array_like
        Returns, T×N, in any unit.
    form : {"full", "diagonal", "scalar"}
        Only "full", for up to 12 series, has spillovers. "scalar" makes A and B multiples of the
        identity.
    leverage : bool
        Add G·η_t·η_t'·G', where η holds the negative residuals and zeros for the others.
    dist : {"normal", "t"}
        "t" is the multivariate Student t, whose degrees of freedom "nu" are estimated too.
    mean : {"zero", "constant", "var"}
        A mean to take out first, by least squares.
    lags : int, "aic" or "bic", optional
        The order of the VAR, 1 by default. That many first rows serve only as lags.
    starts : int, optional
        How many starts to try, since the likelihood has many maxima. By default they go on until
        at least five agree, up to 32 for a small model and fewer for a large one.
    stationary, start
        As in `Model` and its `fit`.
    n_jobs : int, optional
        Threads, of which four can be used; -1 for every core. The results do not depend on it.

    Returns
    -------
    BekkFit
        A `Fit` whose `para_mat` holds the matrices, and `covariance` each date's H.

    Examples
    --------
    >>> fit = cc.bekk_estimation(returns[["DAX", "FTSE"]])
    >>> fit.para_mat.A.round(2)  # -0.13 runs from the FTSE into the DAX
    array([[ 0.32, -0.13],
           [-0.  ,  0.17]])
    """
    data = observe(dvar, "dvar")
    require_size(data, 0, 2, "bekk_estimation")
    options = {"mean": mean, "lags": lags, "starts": starts, "stationary": stationary}
    model = Model("bekk", form=form, leverage=leverage, dist=dist, **options)
    return model._estimate(FitRequest(data, "bekk_estimation"), start, n_jobs)
