"""A model of one series: a first stage with no correlations to follow it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ccgarch_py.models.garch.fit import GarchFit
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.assembly import finish_parameters
from ccgarch_py.models.stages.equation_by_equation import fit_separately

if TYPE_CHECKING:
    from ccgarch_py.models.model import Model


def fit_one_series(model: Model, request: FitRequest) -> GarchFit:
    """Fit the model's margin to the only series."""
    if model.mean == "var":
        raise ValueError("one series has no VAR: give its lags as ar")
    first = fit_separately(model, request)
    finish_parameters(request, student=False)
    fitted = first.fits[0].with_errors() if request.with_errors else first.fits[0]
    filtered, outcome = fitted.alone(request.data), fitted.outcome
    if first.design:
        margins, status = first.frozen(filtered.law)
        filtered = replace(filtered, margins=margins)
        status = replace(status, unidentified=outcome.status.unidentified)
        outcome = replace(outcome, status=status)
    if first.design or outcome.status.cusped:  # on a cusp, rounding moves the likelihood
        outcome = replace(outcome, loglik=None)
    outcome.status.announce()
    return GarchFit(model, filtered, outcome, fitted.details)
