"""Estimating a factor DCC: the mean and the loadings by least squares, and then a DCC."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.models.dcc.dynamics import DccDynamics
from ccgarch_py.models.dcc.fit import DccFit
from ccgarch_py.models.factor.sample import FactorSample, check_factor, labelled_components
from ccgarch_py.models.factor.structure import FactorStructure, components_of, market_of
from ccgarch_py.models.garch.fit import FittedMargin
from ccgarch_py.models.request import FitRequest
from ccgarch_py.parts.means.var import fit_mean
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS

if TYPE_CHECKING:
    from ccgarch_py.models.model import Model

_NEGLIGIBLE = 1e-10  # as a share of a variance


def fit_factor(model: Model, request: FitRequest, start: object, n_jobs: object) -> DccFit:
    """Fit the model without its factor to the components, and restate it for the series."""
    data = request.data
    _refuse_what_belongs_to_series(request)
    require_size(data, FEWEST_ROWS, 2 + (request.factor is None), "a factor model")
    screen_returns(data, zero_mean=model.mean == "zero")
    effects, mean = check_factor(request.factor, data), fit_mean(data, model.mean, model.lags)
    eps = replace(data.rows(slice(mean.lags, None)), values=mean.residuals(data.values))
    factor, factor_mean = market_of(eps.values), None
    if request.factor is not None:
        given = effects.mean[mean.lags :]
        screen_returns(Observations(given, "factor", eps.dates), zero_mean=model.mean == "zero")
        factor_mean = 0.0 if model.mean == "zero" else float(given.mean())
        factor = given[:, 0] - factor_mean
    loadings = factor @ eps.values / (factor @ factor)
    components = components_of(eps.values, factor, loadings)
    _require_own_variance(eps, components[:, :-1])
    if model.likelihood == "full" and model.correlations != "constant":
        _require_full_rank(eps.values, factor)

    of_components = replace(
        request,
        data=labelled_components(eps, components),
        factor=None,
        margins=None,
        of_factor=True,
    )
    plain = model.replace(factors=0, mean="zero", lags=None)
    fit: DccFit = plain._estimate(of_components, start, n_jobs)
    inner, level = fit._filtered, np.mean(eps.values**2, axis=0)
    dynamics = inner.correlations
    if not isinstance(dynamics, DccDynamics):
        dynamics = DccDynamics.constant(dynamics.expected(inner.variables[:1])[0])
    structure = FactorStructure(mean, loadings, factor_mean, level, inner.margins, dynamics)
    filtered = FactorSample.of(data, structure, structure, inner.law, effects)
    targeted = fit._outcome.targeted + mean.params.size + len(loadings)
    outcome = replace(fit._outcome, loglik=None, targeted=targeted)
    return DccFit(model, filtered, outcome, fit._details)


def _refuse_what_belongs_to_series(request: FitRequest) -> None:
    given = {"exog": request.exog, "variance_exog": request.variance_exog, "target": request.target}
    for margin in request.margins or ():
        if isinstance(margin, FittedMargin) or margin.exog or margin.variance_exog:
            given["margins that are fitted or hold regressors"] = margin
    for name, x in (given | dict(request.variance_starts)).items():
        if x is not None:
            raise ValueError(
                f"factors does not go with {name}: its equations are those of the factor and the "
                "residuals, not of the series"
            )


def _require_own_variance(eps: Observations, residuals: Floats) -> None:
    exact = np.sum(residuals**2, axis=0) < _NEGLIGIBLE * np.sum(eps.values**2, axis=0)
    if exact.any():
        raise ValueError(f"{eps.name_of(exact.argmax())} is the factor itself: drop it")


def _require_full_rank(eps: Floats, factor: Floats) -> None:
    if len(eps) < eps.shape[1] + 3:  # then every series is such a portfolio
        return
    left = factor - eps @ np.linalg.lstsq(eps, factor, rcond=None)[0]
    if left @ left < _NEGLIGIBLE * (factor @ factor):
        raise ValueError(
            "the factor is a portfolio of the series, so its residuals are collinear and have no "
            "full likelihood: pass likelihood='composite'"
        )
