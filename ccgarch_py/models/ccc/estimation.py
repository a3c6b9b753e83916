"""Constant conditional correlations: Bollerslev's (1990) CCC and Jeantheau's (1998) extension."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import (
    Floats,
    correlation_matrix,
)
from ccgarch_py.inference.layout import (
    correlation_labels,
    pack_correlations,
    unpack_correlations,
)
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.optimization.starts import usable_start
from ccgarch_py.models.ccc.fit import CccDetails, CccFit
from ccgarch_py.models.ccc.search import search_ccc, search_with_tails
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.assembly import (
    assemble,
    finish_parameters,
)
from ccgarch_py.models.stages.second_stage import (
    ReportedCorrelations,
    checked_tail,
)
from ccgarch_py.models.stages.vector import VectorStage, prepare_vector, starting_theta
from ccgarch_py.parts.correlations.likelihood import MOST_MIXTURE_PARAMETERS, TransitionLikelihood
from ccgarch_py.parts.correlations.states import StateCorrelations
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.variance.estimation.likelihood import ConstantLikelihood, Likelihood
from ccgarch_py.parts.variance.estimation.prepared import (
    MOST_JOINT_PARAMETERS,
    PreparedReturns,
    check_joint_parameters,
)
from ccgarch_py.parts.variance.estimation.stationary import fit_stationary, is_explosive

if TYPE_CHECKING:
    from ccgarch_py.models.model import Model


def fit_ccc(model: Model, request: FitRequest) -> CccFit:
    """Estimate all the parameters jointly, or take those that are given."""
    prepared = prepare_vector(model, request)
    check_ccc_size(prepared)
    n, layout, student = prepared.data.series, prepared.layout, prepared.student
    labels, held = correlation_labels(n), False
    with_tails = TransitionLikelihood(prepared.eps, prepared.eps[:, :0], student=True)
    likelihood: Likelihood = with_tails if student else ConstantLikelihood(prepared.eps)
    if params := request.fixed:
        theta, rho = VectorStage.at(prepared, params).found.point, params.take(labels)
        correlation_matrix(unpack_correlations(rho, n), "the R in params")
        point = np.concatenate([theta, rho, [checked_tail(params)] if student else []])
        found = Minimum(point, float(likelihood.values(layout.terms, point[None])[0]), True, 0, 0)
    else:
        start = starting_theta(prepared, request), _starting_correlations(request, n)
        found = (
            search_with_tails(prepared, with_tails, *start)
            if student
            else search_ccc(prepared, *start)
        )
        if held := model.stationary and is_explosive(layout, found.point):
            found = fit_stationary(likelihood, layout, found, prepared.signed)
    finish_parameters(request, student)

    theta, rho, tail = np.split(found.point, [layout.size, layout.size + len(labels)])
    first = VectorStage(prepared, found._replace(point=theta), held, request.fixed is not None)
    errors, robust = np.full((2, len(found.point)), np.nan), None
    if request.with_errors:
        if student:
            *others, robust = _core.covariances(*with_tails.derivatives(layout.terms, found.point))
        else:
            *others, robust = _core.ccc_covariances(prepared.eps, layout.terms, found.point)
        slopes = np.concatenate([prepared.units, np.ones(len(rho)), tail**-2])
        errors, robust = np.sqrt([x.diagonal() for x in others]) * slopes, first.in_units(robust)
    constant = StateCorrelations.constant(unpack_correlations(rho, n))
    search = prepared.in_user_units(found, roots=True)
    filtered, outcome = assemble(
        first,
        ReportedCorrelations(constant, labels, rho),
        EllipticalLaw(*(1 / tail).tolist()),
        tail[0] if student else None,
        robust,
        -search.value,
    )
    search.point[layout.size :] = outcome.values[layout.size :]
    return CccFit(model, filtered, outcome, CccDetails(errors, search))


def check_ccc_size(prepared: PreparedReturns) -> None:
    """Refuse a model with too many parameters for one search."""
    count = prepared.layout.size + math.comb(prepared.data.series, 2)
    most = MOST_MIXTURE_PARAMETERS if prepared.student else MOST_JOINT_PARAMETERS
    check_joint_parameters(
        count, prepared.data, "use dcc_estimation, which estimates in two steps", most
    )


def _starting_correlations(request: FitRequest, n: int) -> Floats | None:
    given = request.start or request.correlation_start
    if given is None or np.isnan(rho := given.find(correlation_labels(n))).any():
        return None
    R = unpack_correlations(rho, n)
    return usable_start(lambda: pack_correlations(correlation_matrix(R, given.argument)))
