"""Estimating smooth transitions: jointly with a vector equation, or after separate margins."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.screening import require_size
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.outcome import Outcome
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.options import ModelOptions
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.assembly import (
    assemble,
    finish_parameters,
    fit_in_two_steps,
)
from ccgarch_py.models.stages.equation_by_equation import fit_separately
from ccgarch_py.models.stages.second_stage import (
    checked_tail,
)
from ccgarch_py.models.stages.vector import VectorStage, prepare_vector, starting_theta
from ccgarch_py.models.stcc.fit import DstccFit, StccFit
from ccgarch_py.models.stcc.likelihood import StccLikelihood, Transitions
from ccgarch_py.models.stcc.search import search_stcc
from ccgarch_py.models.stcc.transition import check_variables, is_time, require_different
from ccgarch_py.parts.correlations.likelihood import MOST_MIXTURE_PARAMETERS, TransitionLikelihood
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.variance.estimation.likelihood import search
from ccgarch_py.parts.variance.estimation.prepared import (
    check_joint_parameters,
)
from ccgarch_py.parts.variance.estimation.stationary import fit_stationary, is_explosive

if TYPE_CHECKING:
    from ccgarch_py.models.model import Model


def fit_stcc(model: Model, request: FitRequest) -> StccFit:
    """Fit a model of one or two transitions."""
    kind = StccFit if model.correlations == "stcc" else DstccFit
    if not model._has_separate_margins:
        return kind(model, *_fit_jointly(model, request))
    count = _check_size(model, request, 0)
    check_memory(3 * count * request.data.values.size, request.purpose, "use fewer series")
    first = fit_separately(model, request)
    transitions = _transitions(request, request.data.nobs - len(first.z))
    return kind(
        model, *fit_in_two_steps(first, partial(StccLikelihood, transitions), model, request)
    )


def _fit_jointly(model: ModelOptions, request: FitRequest) -> tuple[FilteredSample, Outcome]:
    prepared = prepare_vector(model, request)
    layout, student, held = prepared.layout, prepared.student, False
    _check_size(model, request, layout.size)
    transitions = _transitions(request, prepared.mean.lags)
    likelihood = TransitionLikelihood(
        prepared.eps, transitions.standard, transitions.limits, student
    )
    if params := request.fixed:
        theta, own = VectorStage.at(prepared, params).found.point, transitions.given(params)
        point = np.concatenate([theta, own, [checked_tail(params)] if student else []])
        found = Minimum(point, float(likelihood.values(layout.terms, point[None])[0]), True, 0, 0)
    else:
        found = search_stcc(prepared, likelihood)
        if request.start:
            start = starting_theta(prepared, request), transitions.start(request.start)
            *parts, tail = np.split(found.point, [layout.size, len(found.point) - student])
            point = np.concatenate(
                [*(x if y is None else y for x, y in zip(parts, start, strict=True)), tail]
            )
            if (rival := search(likelihood, layout, point[None])).value < found.value - 1e-6:
                found = rival.after(found)
        if held := model.stationary and is_explosive(layout, found.point):
            found = fit_stationary(likelihood, layout, found, prepared.signed)
    finish_parameters(request, student)

    theta, own, tail = np.split(found.point, [layout.size, len(found.point) - student])
    first = VectorStage(prepared, found._replace(point=theta), held, request.fixed is not None)
    reported, covariance = transitions.reported(own), None
    if request.with_errors:
        abrupt = [layout.size + reported.labels.index(label) for label in reported.abrupt]
        free = np.delete(np.arange(len(found.point)), abrupt)
        scores, information = likelihood.derivatives(layout.terms, found.point)
        covariance = first.in_units(
            _core.covariances(scores[:, free], information[np.ix_(free, free)])[2]
        )
    law, loglik = EllipticalLaw(*(1 / tail).tolist()), -prepared.in_user_units(found).value
    return assemble(first, reported, law, tail[0] if student else None, covariance, loglik)


def _check_size(model: ModelOptions, request: FitRequest, of_variances: int) -> int:
    """Refuse a search in too many parameters for the sample, and give their number."""
    data, d = request.data, len(request.tr_vars)
    count = of_variances + 2**d * math.comb(data.series, 2) + 2 * d + (model.dist == "t")
    check_joint_parameters(
        count, data, "use fewer series, or dcc_estimation", MOST_MIXTURE_PARAMETERS
    )
    require_size(data, 0 if request.fixed else 5 * count // data.series, 2, request.purpose)
    return count


def _transitions(request: FitRequest, lags: int) -> Transitions:
    given = request.tr_vars
    timed = tuple(is_time(value, name) for name, value in given.items())
    variables = check_variables(given, request.data, lags)
    require_different(variables, " and ".join(given))
    return Transitions(variables, timed, request.data.series)
