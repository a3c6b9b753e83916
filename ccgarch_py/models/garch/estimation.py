"""One series' mean, variance equation and law, estimated together."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, option, switch, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, observe
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.fits.univariate import regression_outcome
from ccgarch_py.inference.execution.progress import progress
from ccgarch_py.models.garch.fit import GarchDetails, GarchFit, filtered_alone
from ccgarch_py.models.garch.search import search_garch
from ccgarch_py.parts.laws.marginal import DISTS, SHAPE_LABELS, law_of
from ccgarch_py.parts.means.arma import Arma
from ccgarch_py.parts.means.regressors import Regressors, check_regressors, on_shared_dates
from ccgarch_py.parts.protocols import RegressorEffects
from ccgarch_py.parts.univariate.margins import Margin
from ccgarch_py.parts.univariate.regression import (
    Regression,
    ScaledRegression,
    lagged,
    scale_regression,
    transformed,
)
from ccgarch_py.parts.univariate.volatility import VARIANCES
from ccgarch_py.parts.variance.coefficients import check_order
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS, ROWS_PER_PARAMETER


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
    equation = GarchEquation.check(
        data, order, mean, ar, ma, in_mean, exog, variance_exog, variance, dist
    )
    require_size(data, FEWEST_ROWS, 1, "garch_estimation")
    screen_returns(data, equation.has_zero_mean)
    with progress():
        fit = equation.fit(data)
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
    exog: Observations | None = None
    variance_exog: Observations | None = None
    variance: str = "garch"
    dist: str = "normal"

    @classmethod
    def check(
        cls,
        data: Observations,
        order: object = (1, 1),
        mean: object = "constant",
        ar: object = 0,
        ma: object = 0,
        in_mean: object = False,
        exog: object = None,
        variance_exog: object = None,
        variance: object = "garch",
        dist: object = "normal",
    ) -> Self:
        """Check the user's options for these dates."""
        kind, ma_lags = option(variance, "variance", VARIANCES), whole_number(ma, "ma", 0)
        if ma_lags > _core.most_lags:
            raise ValueError(f"ma may be at most {_core.most_lags}, got {ma}")

        def regressors(given: object, argument: str, signed: bool) -> Observations | None:
            return None if given is None else check_regressors(given, argument, data, signed)

        return cls(
            check_order(order),
            option(mean, "mean", ("constant", "zero")) == "constant",
            whole_number(ar, "ar", 0),
            ma_lags,
            switch(in_mean, "in_mean"),
            regressors(exog, "exog", True),
            regressors(variance_exog, "variance_exog", VARIANCES[kind].signed),
            kind,
            option(dist, "dist", DISTS),
        )

    @property
    def has_zero_mean(self) -> bool:
        """Whether no parameter can take up the series' mean."""
        return not (self.constant or self.ar or self.in_mean or self.exog is not None)

    def fit(self, data: Observations) -> GarchFit:
        """Fit the model, without a warning."""
        require_size(data, (1 + ROWS_PER_PARAMETER) * self.ar, 1, f"a mean with ar={self.ar}")
        labels = self._labels()
        purpose = f"a GARCH model of {len(labels)} parameters"
        require_size(data, self.ar + max(FEWEST_ROWS, ROWS_PER_PARAMETER * len(labels)), 1, purpose)
        check_memory(data.nobs * (8 * len(labels) + 48), purpose, "use fewer regressors or dates")
        series, given = data.values[:, 0], (self.exog, self.variance_exog)
        x, w = (np.empty((data.nobs, 0)) if v is None else v.values for v in given)
        scaled = scale_regression(self._regression(series, x, w), labels, None)
        found, restricted, held = search_garch(scaled.model)
        derivatives = _core.regression_derivatives(scaled.model, found.point)
        normal, _, robust = _core.covariances(*derivatives)
        jacobian = scaled.jacobian(found.point)
        normal, robust = transformed(normal, jacobian), transformed(robust, jacobian)

        margin = self._margin(scaled, found.point, x.shape[1])
        of_mean, of_variance = (
            x @ margin.mean.exog.coefficients,
            w @ margin.variance_exog.coefficients,
        )
        effects = RegressorEffects(of_mean[:, None], of_variance[:, None])
        filtered = filtered_alone(data, margin.started(series, of_mean), effects)
        outcome = regression_outcome(scaled, found, labels, robust)
        name = data.label_of(0)
        limited = [labels[p] for p in held if labels[p] not in outcome.status.on_bound]
        status = replace(
            outcome.status,
            persistence=margin.persistence,
            explosive=(name,) if margin.persistence >= 1 else (),
            restricted=(name,) if restricted else (),
            on_bound=(*outcome.status.on_bound, *limited),
        )
        outcome = replace(outcome, status=status)
        return GarchFit(filtered, outcome, GarchDetails(np.sqrt(normal.diagonal()), scaled, found))

    def _margin(self, scaled: ScaledRegression, point: Floats, regressors: int) -> Margin:
        """Freeze the model, as yet without its state."""
        mean, intercepts, news, beta, power, shape = scaled.in_units(point)
        counts = [self.constant, self.ar, regressors, self.in_mean]
        mu, ar, xi, in_mean, ma = np.split(mean, np.cumsum(counts))
        return Margin(
            Arma(float(mu.sum()), ar, Regressors.of(self.exog, xi, True), in_mean, ma),
            self.variance,
            float(intercepts[0]),
            Regressors.of(self.variance_exog, intercepts[1:], VARIANCES[self.variance].signed),
            news,
            beta,
            power,
            law_of(shape),
            scaled.scale**2,
            np.empty(0),
        )

    def _labels(self) -> list[str]:
        (p, q), volatility = self.order, VARIANCES[self.variance]
        labels = ["mu"] if self.constant else []
        labels += [*_numbered("ar", self.ar), *_regressor_labels(self.exog, "xi", "")]
        if self.in_mean:
            labels.append("lambda")
        labels += [*_numbered("ma", self.ma), "omega"]
        labels += _regressor_labels(self.variance_exog, "delta", "delta ")
        for stem in ("alpha", "gamma")[: volatility.kinds]:
            labels += _numbered(stem, q)
        labels += [*_numbered("beta", p), *["delta"] * volatility.powers]
        labels += SHAPE_LABELS[: DISTS.index(self.dist)]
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
        counts = int(self.in_mean), self.ma, q, p
        kinds = list(VARIANCES).index(self.variance), DISTS.index(self.dist)
        return Regression(series[first:], of_mean, of_variance, *counts, *kinds)


def _regressor_labels(data: Observations | None, stem: str, prefix: str) -> list[str]:
    if data is None:
        return []
    if data.names is None or not all(isinstance(name, str) for name in data.names):
        return _numbered(stem, data.series)
    return [prefix + name for name in data.names]


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}{i + 1}" for i in range(count)]
