"""GARCH(p, q) with ARMA, in-mean and exogenous terms: the family of Cheung and Ng (1996)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, option, switch, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Column, Data, Observations, observe
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.data.stored import stored
from ccgarch_py.descriptive import portmanteau
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.history import History
from ccgarch_py.fits.univariate import UnivariateFit, regression_outcome
from ccgarch_py.inference.summary import Section
from ccgarch_py.models.garch.search import search_garch
from ccgarch_py.parts.correlations.mixture import Mixture
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.means.arma import Arma
from ccgarch_py.parts.means.regressors import Regressors, check_regressors
from ccgarch_py.parts.protocols import Shifts
from ccgarch_py.parts.univariate.margins import Margin, SeparateMargins
from ccgarch_py.parts.univariate.regression import Regression, lagged, scale_regression
from ccgarch_py.parts.variance.coefficients import check_order
from ccgarch_py.parts.variance.problem import FEWEST_ROWS, ROWS_PER_PARAMETER
from ccgarch_py.parts.variance.stationarity import lag_radius


@stored("garch details")
@dataclass(frozen=True, eq=False)
class GarchDetails:
    """What only a univariate fit reports."""

    normal_errors: Floats  # from the information alone


class GarchFit(UnivariateFit, Fit):
    """A fitted univariate GARCH model. `bse` holds Bollerslev and Wooldridge's standard errors.

    Results by date are vectors, and leave out the rows that serve only as lags.
    """

    _kind = "garch"
    _components = ("out", "loglik", "h", "resid", "std_resid")
    _details: GarchDetails

    @cached_property
    def out(self) -> pd.DataFrame:
        """The estimates, with robust and normal-theory standard errors."""
        return self._out(self._details.normal_errors)

    @property
    def h(self) -> Column:
        """The conditional variances."""
        return self._data.as_column(self._history.h[:, 0].copy())

    @property
    def resid(self) -> Column:
        """The residuals of the mean equation."""
        return self._data.as_column(self._data.values[:, 0].copy())

    @property
    def std_resid(self) -> Column:
        """The residuals over their conditional standard deviations."""
        return self._data.as_column(self._z)

    def box_pierce(self, lags: int = 10) -> pd.DataFrame:
        """Give Box and Pierce's Q of the standardised residuals and of their squares.

        The p-values are from χ² with `lags` degrees of freedom, which is conservative for a fit.
        """
        both = np.column_stack([self._z, self._z**2])
        cells = np.column_stack(portmanteau(both, lags, ljung_box=False))
        return pd.DataFrame(cells, index=["z", "z^2"], columns=["test stat", "p-value"])

    @property
    def _family(self) -> str:
        return ""

    @property
    def _series(self) -> Observations:
        return self._history.returns

    @property
    def _z(self) -> Floats:
        return self._history.z[:, 0]

    def _tables(self) -> list[Section]:
        return []

    def _remarks(self) -> list[str]:
        cells = [f"{q:.2f} (p = {p:.3f})" for q, p in self.box_pierce().to_numpy()]
        return [f"Box-Pierce Q(10): {cells[0]} for z, {cells[1]} for its square."]


def garch_estimation(
    x: Data,
    order: tuple[int, int] = (1, 1),
    *,
    mean: str = "constant",
    ar: int = 0,
    ma: int = 0,
    in_mean: bool = False,
    exog: Data | None = None,
    variance_exog: Data | None = None,
) -> GarchFit:
    """Fit a univariate GARCH model by Gaussian quasi-maximum likelihood.

    The model is x_t = μ + Σ ar_i·x_{t-i} + ξ'exog_t + λ·h_t + Σ ma_i·e_{t-i} + e_t, with
    h_t = ω + δ'variance_exog_t + Σ α_i·e²_{t-i} + Σ β_i·h_{t-i}.

    Parameters
    ----------
    x : array_like
        Returns, in any unit.
    order : (p, q)
        The lags of h and of e².
    mean : {"constant", "zero"}
        Whether to estimate μ.
    ar, ma : int
        The lags of x and of e in the mean. The first `ar` rows serve only as lags.
    in_mean : bool
        Add λ·h_t to the mean.
    exog, variance_exog : array_like, optional
        Regressors of the mean and of the variance, the latter not negative. Row t acts on date t,
        so lag them yourself.

    Returns
    -------
    GarchFit

    Examples
    --------
    >>> cc.garch_estimation(returns["FTSE"], ma=1).out.round(3)
                       mu    ma1  omega  alpha1  beta1
    estimates       0.006  0.086  0.009   0.046  0.941
    std.err         0.018  0.026  0.004   0.012  0.014
    normal std.err  0.018  0.024  0.003   0.009  0.012
    """
    constant = option(mean, "mean", ("constant", "zero")) == "constant"
    ar, ma = whole_number(ar, "ar", 0), whole_number(ma, "ma", 0)
    if ma > _core.most_lags:
        raise ValueError(f"ma may be at most {_core.most_lags}, got {ma}")
    data = observe(x, "x", series=1)
    require_size(data, FEWEST_ROWS, 1, "garch_estimation")
    screen_returns(data, zero_mean=not (constant or ar or in_mean or exog is not None))
    equation = GarchEquation(check_order(order), constant, ar, ma, switch(in_mean, "in_mean"))
    fit = equation.fit(
        data,
        None if exog is None else check_regressors(exog, "exog", data),
        None if variance_exog is None else check_regressors(variance_exog, "variance_exog", data),
    )
    fit._status.announce()
    return fit


@dataclass(frozen=True)
class GarchEquation:
    """The checked options of `garch_estimation`."""

    order: tuple[int, int]
    constant: bool = True
    ar: int = 0
    ma: int = 0
    in_mean: bool = False

    def fit(
        self,
        data: Observations,
        exog: Observations | None,
        variance_exog: Observations | None = None,
    ) -> GarchFit:
        """Fit the model, without a warning."""
        labels = self._labels(exog, variance_exog)
        purpose = f"a GARCH model of {len(labels)} parameters"
        require_size(data, self.ar + max(FEWEST_ROWS, ROWS_PER_PARAMETER * len(labels)), 1, purpose)
        check_memory(data.nobs * (8 * len(labels) + 24), purpose, "use fewer regressors or dates")
        x, w = (np.empty((data.nobs, 0)) if v is None else v.values for v in (exog, variance_exog))
        scaled = scale_regression(self._regression(data.values[:, 0], x, w), labels, None)
        found = search_garch(scaled.model)
        derivatives = _core.regression_derivatives(scaled.model, found.point)
        normal, _, robust = _core.covariances(*derivatives)

        counts = [self.constant, self.ar, x.shape[1], self.in_mean, self.ma, 1, w.shape[1]]
        mu, ar, xi, in_mean, ma, omega, delta, alpha, beta = np.split(
            scaled.in_units(found.point), np.cumsum([*counts, self.order[1]])
        )
        margin = Margin(
            Arma(float(mu.sum()), ar, Regressors.of(exog, xi), in_mean, ma),
            float(omega[0]),
            Regressors.of(variance_exog, delta),
            alpha,
            beta,
            scaled.scale**2,
            _core.regression_start(scaled.model, found.point) * scaled.scale**2,
        )
        shifts = Shifts((x @ xi)[:, None], (w @ delta)[:, None])
        alone = Mixture.constant(np.ones((1, 1)))
        history = History.of(data, SeparateMargins((margin,)), alone, EllipticalLaw(), shifts)
        outcome = regression_outcome(scaled, found, labels, robust, lag_radius(margin.memory[None]))
        details = GarchDetails(np.sqrt(scaled.covariance_in_units(normal).diagonal()))
        return GarchFit(history, outcome, details)

    def _labels(self, exog: Observations | None, variance_exog: Observations | None) -> list[str]:
        p, q = self.order
        labels = ["mu"] if self.constant else []
        labels += [*_numbered("ar", self.ar), *_regressor_labels(exog, "xi", "")]
        if self.in_mean:
            labels.append("lambda")
        labels += [*_numbered("ma", self.ma), "omega"]
        labels += _regressor_labels(variance_exog, "delta", "delta ")
        labels += [*_numbered("alpha", q), *_numbered("beta", p)]
        if len(set(labels)) < len(labels):
            twice = max(labels, key=labels.count)
            raise ValueError(f"two parameters would be named {twice!r}: rename the regressor")
        return labels

    def _regression(self, series: Floats, x: Floats, w: Floats) -> Regression:
        (p, q), first = self.order, self.ar
        ones = np.ones((len(series) - first, 1))
        own = lagged(series, range(1, first + 1), first)
        of_mean = np.hstack([ones, own, x[first:]] if self.constant else [own, x[first:]])
        of_variance = np.hstack([ones, w[first:]])
        return Regression(series[first:], of_mean, of_variance, int(self.in_mean), self.ma, q, p)


def _regressor_labels(data: Observations | None, stem: str, prefix: str) -> list[str]:
    if data is None:
        return []
    if data.names is None or not all(isinstance(name, str) for name in data.names):
        return _numbered(stem, data.series)
    return [prefix + name for name in data.names]


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}{i + 1}" for i in range(count)]
