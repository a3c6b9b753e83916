"""A fit's parts, put together from a first stage and a model of the correlations."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.outcome import Outcome, outcome_of
from ccgarch_py.models.options import ModelOptions
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.first_stage import FirstStage
from ccgarch_py.models.stages.fit import TwoStepDetails
from ccgarch_py.models.stages.second_stage import (
    CorrelationLikelihood,
    ReportedCorrelations,
    SecondStage,
    SecondStageData,
    uses,
)
from ccgarch_py.parts.laws.copula import Copula, normal_scores_of
from ccgarch_py.parts.laws.elliptical import TAIL_LABEL
from ccgarch_py.parts.protocols import JointLaw


def fit_in_two_steps(
    first: FirstStage,
    likelihood_of: Callable[[Floats, bool], CorrelationLikelihood],
    model: ModelOptions,
    request: FitRequest,
) -> tuple[FilteredSample, Outcome, TwoStepDetails]:
    """Fit the correlations of a first stage's residuals, and join the two."""
    values = normal_scores_of(first.z, first.laws) if model.copula else first.z
    data = SecondStageData(likelihood_of, values, model.dist == "t", model.copula)
    second = (
        data.given(request.fixed)
        if request.fixed
        else data.fit(request.start or request.correlation_start)
    )
    finish_parameters(request, data.student)
    return join_stages(first, second, request.with_errors)


def finish_parameters(request: FitRequest, student: bool) -> None:
    """Refuse parameters of the user's that are left over once every stage has taken its own."""
    if given := request.fixed or request.start:
        given.find([TAIL_LABEL] * student)
        given.finish(exactly=given is request.fixed)


def join_stages(
    first: FirstStage, second: SecondStage, with_errors: bool
) -> tuple[FilteredSample, Outcome, TwoStepDetails]:
    """Give the likelihood and the sandwich of both stages, and warn of what is amiss."""
    law: JointLaw = second.base
    z, likelihood, found = first.z, second.likelihood, second.found
    of_series = -(first.log_h + len(z) * math.log(2 * math.pi)) / 2
    if second.data.copula:
        law = Copula(second.base, first.laws)
        of_series += law.log_slopes(z, likelihood.shocks).sum(axis=0)
    shares = float(second.data.margins_share(likelihood, 1 / second.base.df).sum())
    pairs = len(likelihood.pairs)
    # A composite likelihood is reported as the mean of its pairs'.
    loglik = float(of_series @ uses(likelihood) - found.value + shares) / max(pairs, 1)
    covariance = first.covariance(second, law) if with_errors else None
    tail = found.point[-1] if second.data.student else None
    filtered, outcome = assemble(
        first, second.reported, law, tail, covariance, None if pairs else loglik, found.converged
    )
    reported = found._replace(point=outcome.values[len(first.labels) :], value=found.value - shares)
    composite = loglik if pairs else None
    details = TwoStepDetails(
        second.reported.shrinkage, pairs, first.search, reported, composite, first.each
    )
    return filtered, outcome, details


def assemble(
    first: FirstStage,
    reported: ReportedCorrelations,
    law: JointLaw,
    tail: float | None,
    covariance: Floats | None,
    loglik: float | None,
    converged: bool = True,
) -> tuple[FilteredSample, Outcome]:
    """Join variances and correlations, however they were estimated, and warn of what is amiss.

    `tail` is η, if that is a parameter. The covariance is of the first stage's values, of the
    correlations' parameters as they were searched but for abrupt speeds, and of η. It is spent.
    """
    margins, status = first.frozen(law)
    labels = (*first.labels, *reported.labels)
    point = np.concatenate([first.values, reported.values, [] if tail is None else [tail]])
    if covariance is not None and reported.variables is not None:
        free = np.delete(np.arange(len(point)), [labels.index(x) for x in reported.abrupt])
        slopes, searched = np.ones(len(point)), covariance
        slopes[len(first.labels) : len(labels)] = reported.slopes
        covariance = np.full((len(point), len(point)), np.nan)
        covariance[np.ix_(free, free)] = searched * np.outer(slopes[free], slopes[free])
    status = replace(
        status,
        converged=status.converged and converged,
        on_bound=() if status.given else (*status.on_bound, *reported.on_bound),
        abrupt=() if status.given else reported.abrupt,
    )
    targeted = first.targeted + reported.targeted
    outcome = outcome_of(labels, point, covariance, status, loglik, tail is not None, targeted)
    filtered = FilteredSample.of(first.returns, margins, reported.correlations, law, first.effects)
    if reported.variables is not None:
        filtered = replace(filtered, variables=reported.variables, is_time=reported.is_time)
    return filtered, outcome
