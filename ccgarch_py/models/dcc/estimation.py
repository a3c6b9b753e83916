"""Estimating dynamic or constant correlations in two steps."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ccgarch_py.exceptions import SingularTargetWarning, warn
from ccgarch_py.models.dcc.fit import DccFit
from ccgarch_py.models.dcc.options import DccOptions
from ccgarch_py.models.dcc.targets import check_target
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.assembly import fit_in_two_steps
from ccgarch_py.models.stages.equation_by_equation import fit_separately
from ccgarch_py.models.stages.first_stage import FirstStage
from ccgarch_py.models.stages.vector import VectorStage, prepare_vector

if TYPE_CHECKING:
    from ccgarch_py.models.model import Model


def fit_dcc(model: Model, request: FitRequest) -> DccFit:
    """Fit the variances, and then the correlations of their standardised residuals."""
    data = request.data
    target = None if request.target is None else check_target(request.target, data)
    options = DccOptions.of(model, target)
    options.check_size(data, request.threads, short=request.fixed is not None)
    first: FirstStage
    if model._has_separate_margins:
        first = fit_separately(model, request)
    else:
        first = VectorStage.fit(
            prepare_vector(model, request, options.needs_full_rank), model, request
        )
    fit = DccFit(model, *fit_in_two_steps(first, options.likelihood, model, request))
    if data.nobs <= data.series and not fit.shrinkage:
        warn(
            SingularTargetWarning(
                f"{data.nobs} dates leave the correlation matrices of {data.series} series "
                "singular, though each pair's path is valid: pass shrinkage='ledoit-wolf' or "
                "'nonlinear'"
            )
        )
    return fit
