"""GARCH(p, q) with ARMA, in-mean and exogenous terms: the family of Cheung and Ng (1996)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, option, switch, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, observe, require_same_dates
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.descriptive import portmanteau
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.parts.univariate.regression import (
    Regression,
    Scaled,
    UnivariateFit,
    lagged,
    scale_regression,
)
from ccgarch_py.parts.variance.coefficients import check_order
from ccgarch_py.parts.variance.problem import FEWEST_ROWS, ROWS_PER_PARAMETER
from ccgarch_py.parts.variance.search import CLEAR_GAIN, fit_univariate, ladder_starts
from ccgarch_py.parts.variance.stationarity import lag_radius

_FEW_MA = 5


class GarchFit(UnivariateFit):
    """A fitted univariate GARCH model. `bse` holds Bollerslev and Wooldridge's standard errors."""

    def __init__(self, data: Observations, scaled: Scaled, labels: Sequence[str]) -> None:
        model = scaled.model
        found = _search(model)
        normal, _, robust = _core.covariances(*_core.regression_derivatives(model, found.point))
        alpha, beta = np.split(found.point[-model.arch - model.garch :], [model.arch])
        memory = np.zeros((1, max(model.arch, model.garch)))
        memory[0, : model.arch] = alpha
        memory[0, : model.garch] += beta
        super().__init__(data, scaled, found, labels, (normal, robust), lag_radius(memory))

    def box_pierce(self, lags: int = 10) -> pd.DataFrame:
        """Give Box and Pierce's Q of the standardised residuals and of their squares.

        The p-values are from χ² with `lags` degrees of freedom, which is conservative for a fit.
        """
        both = np.column_stack([self._z, self._z**2])
        cells = np.column_stack(portmanteau(both, lags, ljung_box=False))
        return pd.DataFrame(cells, index=["z", "z^2"], columns=["test stat", "p-value"])

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        model, ar = self._scaled.model, self._data.nobs - self.nobs
        mean = f"ARMA({ar},{model.ma})-" if ar or model.ma else ""
        return f"{mean}GARCH({model.garch},{model.arch}){'-M' * model.in_mean}", self._named()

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
    given = _regressors(exog, "exog", data), _regressors(variance_exog, "variance_exog", data)
    fit = equation.fit(data, *given)
    fit._status.announce()
    return fit


# Columns for the dates of a series, and their parameters' names.
Regressors = tuple[Floats, Sequence[str]]


@dataclass(frozen=True)
class GarchEquation:
    """The checked options of `garch_estimation`."""

    order: tuple[int, int]
    constant: bool = True
    ar: int = 0
    ma: int = 0
    in_mean: bool = False

    def fit(
        self, data: Observations, exog: Regressors | None, variance_exog: Regressors | None = None
    ) -> GarchFit:
        """Fit the model, without a warning."""
        nothing: Regressors = np.empty((data.nobs, 0)), []
        (x, x_labels), (w, w_labels) = exog or nothing, variance_exog or nothing
        (p, q), series = self.order, data.values[:, 0]
        count = self.constant + self.ar + len(x_labels) + self.in_mean + self.ma
        count += 1 + len(w_labels) + p + q
        purpose = f"a GARCH model of {count} parameters"
        require_size(data, self.ar + max(FEWEST_ROWS, ROWS_PER_PARAMETER * count), 1, purpose)
        check_memory(data.nobs * (8 * count + 24), purpose, "use fewer regressors or dates")
        labels = ["mu"] * self.constant + [*_numbered("ar", self.ar), *x_labels]
        labels += ["lambda"] * self.in_mean + [*_numbered("ma", self.ma), "omega", *w_labels]
        labels += _numbered("alpha", q) + _numbered("beta", p)
        for label in {label for label in labels if labels.count(label) > 1}:
            raise ValueError(f"two parameters would be named {label!r}: rename the regressor")
        ones = np.ones((data.nobs - self.ar, 1))
        own = lagged(series, range(1, self.ar + 1), self.ar)
        x = np.hstack([ones[:, : self.constant], own, x[self.ar :]])
        w = np.hstack([ones, w[self.ar :]])
        model = Regression(series[self.ar :], x, w, int(self.in_mean), self.ma, q, p)
        return GarchFit(data, scale_regression(model, labels, None), labels)


def _regressors(given: object, argument: str, like: Observations) -> Regressors | None:
    if given is None:
        return None
    data, in_variance = observe(given, argument), argument == "variance_exog"
    require_same_dates(data, like)
    for row, column in np.argwhere(data.values < 0) if in_variance else ():
        raise ValueError(
            f"{data.name_of(column)} is negative at {data.date_of(row)}, and could make a variance "
            "negative: pass squares or absolute values"
        )
    if data.names is None or not all(isinstance(name, str) for name in data.names):
        return data.values, _numbered("delta" if in_variance else "xi", data.series)
    return data.values, [f"delta {name}" if in_variance else name for name in data.names]


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}{i + 1}" for i in range(count)]


def _search(model: Regression) -> Minimum:
    """Start from the best GARCH(1,1) of the least-squares residuals, which is cheap to find."""
    simple = fit_univariate(model.y[:, None])
    triples = simple.point[None]
    gain = len(model.y) * (1 + np.log(2 * np.pi)) / 2 - simple.value
    if gain < CLEAR_GAIN or model.w.shape[1] > 1 or (model.arch, model.garch) != (1, 1):
        triples = np.vstack([triples, ladder_starts(1)])
    starts = [_widened(model, triple, spread=False) for triple in triples]
    if max(model.arch, model.garch) > 1:
        starts += [_widened(model, triple, spread=True) for triple in triples[:2]]
    if 1 < model.ma <= _FEW_MA:  # so that it ends no lower than the model that it nests
        nested = _search(model._replace(ma=model.ma - 1)).point
        starts.append(np.insert(nested, model.means - 1, 0))
    return model.fit(np.array(starts))


def _widened(model: Regression, triple: Floats, spread: bool) -> Floats:
    """Put a GARCH(1,1)'s coefficients on the first lags, or spread them over all."""

    def shared(total: float, lags: int) -> Floats:
        return total * (np.ones(lags) / max(lags, 1) if spread else np.arange(lags) == 0)

    omega, alpha, beta = triple
    intercept = omega if model.garch else max(1 - alpha, 0.1)
    others = np.zeros(model.w.shape[1] - 1)
    variance = [[intercept], others, shared(alpha, model.arch), shared(beta, model.garch)]
    return np.concatenate([np.zeros(model.means), *variance])
