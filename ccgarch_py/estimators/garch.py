"""One series' mean, variance equation and law, estimated together."""

from __future__ import annotations

from typing import Any

from ccgarch_py.data.observations import Data, observe
from ccgarch_py.models.garch.fit import GarchFit
from ccgarch_py.models.model import Model
from ccgarch_py.models.request import FitRequest
from ccgarch_py.parts.means.regressors import on_shared_dates


def garch_estimation(
    x: Data,
    order: tuple[int, int] = (1, 1),
    *,
    variance: str = "garch",
    dist: str = "normal",
    mean: str = "constant",
    ar: int = 0,
    ma: int = 0,
    in_mean: bool = False,
    exog: Data | None = None,
    variance_exog: Data | None = None,
    long_run: bool = False,
    stationary: bool = False,
    start: Any = None,
) -> GarchFit:
    """Fit a univariate GARCH model by maximum likelihood, with robust standard errors.

    The model is x_t = μ + Σ ar_i·x_{t-i} + ξ'exog_t + λ·h_t + Σ ma_i·e_{t-i} + e_t, where
    e_t = √h_t·z_t. All its parameters are estimated together.

    Parameters
    ----------
    x : array_like
        Returns, in any unit.
    order : (p, q)
        The lags of h and of e².
    variance : {"garch", "gjr", "egarch", "aparch"}
        "garch" is h = ω + α·e² + β·h in lagged values, and "gjr" adds γ·e² after a fall. "egarch"
        is ``ln h = ω + α·(|z| - E|z|) + γ·z + β·ln h``, and "aparch" is
        ``σ^δ = ω + α·(|e| - γ·e)^δ + β·σ^δ``.
    dist : {"normal", "t", "skew-t"}
        The law of z. Student's t adds the parameter "nu", and Fernández and Steel's skewed t also
        "skew", which is below 1 when the left tail is the longer.
    mean : {"constant", "zero"}
        Whether to estimate μ.
    ar, ma : int
        The lags of x and of e in the mean. The first `ar` rows serve only as lags.
    in_mean : bool
        Add λ·h_t to the mean.
    exog, variance_exog : array_like, optional
        Regressors of the mean and of the variance, the latter not negative unless in an EGARCH.
        Row t acts on date t, so lag them yourself. Dated ones are aligned with `x` by date.
    long_run, stationary, start
        As in `Model` and its `fit`.

    Returns
    -------
    GarchFit
        A `Fit` of one series: `out` holds the estimates, and `h` the variances.

    Examples
    --------
    >>> cc.garch_estimation(returns["FTSE"], ma=1).out.round(3)
                       mu    ma1  omega  alpha1  beta1
    estimates       0.006  0.086  0.009   0.046  0.941
    std.err         0.018  0.026  0.004   0.012  0.014
    normal std.err  0.018  0.024  0.003   0.009  0.012
    """
    data = on_shared_dates(observe(x, "x", series=1), exog=exog, variance_exog=variance_exog)
    of_mean = {"mean": mean, "ar": ar, "ma": ma, "in_mean": in_mean}
    margin = {"order": order, "variance": variance, "dist": dist, **of_mean}
    model = Model(margins=margin, long_run=long_run, stationary=stationary)
    return model._estimate(FitRequest(data, "garch_estimation", {}, exog, variance_exog), start)
