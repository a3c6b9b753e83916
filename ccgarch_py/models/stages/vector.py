"""The `FirstStage` of one vector variance equation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations, listed
from ccgarch_py.inference.layout import VARIANCE
from ccgarch_py.inference.optimization.given import GivenParameters
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.status import Status
from ccgarch_py.models.options import ModelOptions
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.second_stage import SecondStage
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.protocols import JointLaw, MarginalLaw, Margins, RegressorEffects
from ccgarch_py.parts.variance.equation import ccc_objective, variances
from ccgarch_py.parts.variance.estimation.likelihood import ConstantLikelihood
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns, prepare
from ccgarch_py.parts.variance.estimation.search import fit_first_stage
from ccgarch_py.parts.variance.estimation.stationary import (
    fit_each_stationary,
    fit_stationary,
    is_explosive,
)
from ccgarch_py.parts.variance.margins import VectorMargins


@dataclass(frozen=True, eq=False)
class VectorStage:
    """`found` holds θ for the rescaled residuals. A joint model's variances are one too."""

    prepared: PreparedReturns
    found: Minimum
    held_stationary: bool = False
    given: bool = False
    each = ()

    @classmethod
    def fit(cls, prepared: PreparedReturns, model: ModelOptions, request: FitRequest) -> Self:
        """Maximise the likelihood with R = I, or take the parameters that are given."""
        if request.fixed:
            return cls.at(prepared, request.fixed)
        eps, layout = prepared.eps, prepared.layout
        found = fit_first_stage(prepared, starting_theta(prepared, request))
        if not (model.stationary and is_explosive(layout, found.point)):
            return cls(prepared, found)
        if layout.all_links:
            found = fit_stationary(ConstantLikelihood(eps), layout, found, prepared.signed)
        else:
            found = fit_each_stationary(eps, layout, found)
        return cls(prepared, found, held_stationary=True)

    @classmethod
    def at(cls, prepared: PreparedReturns, given: GivenParameters) -> Self:
        """Take θ from the user's parameters."""
        layout = prepared.layout
        theta = given.take(layout.labels)
        negative = layout.for_search(theta) < 0
        negative[layout.of(VARIANCE)] &= not prepared.signed
        if negative.any():
            labels = listed(layout.labels[p] for p in np.flatnonzero(negative))
            raise ValueError(f"params gives {labels} a value that this model cannot have")
        variances(prepared.data, layout.unpack(theta))
        theta = theta / prepared.units
        found = Minimum(theta, ccc_objective(prepared.eps, layout, theta), True, 0, 0)
        return cls(prepared, found, given=True)

    @property
    def returns(self) -> Observations:
        return self.prepared.returns

    @property
    def labels(self) -> tuple[str, ...]:
        return self.prepared.layout.labels

    @property
    def values(self) -> Floats:
        return self.found.point * self.prepared.units

    @property
    def targeted(self) -> int:
        return self.prepared.mean.params.size

    @cached_property
    def z(self) -> Floats:
        return self.prepared.eps / np.sqrt(self._h)

    @property
    def log_h(self) -> Floats:
        return np.einsum("ti->i", np.log(self._h)) + 2 * len(self._h) * np.log(self.prepared.scale)

    @property
    def laws(self) -> tuple[MarginalLaw, ...]:
        return (EllipticalLaw(),) * self.returns.series

    @property
    def effects(self) -> RegressorEffects:
        return RegressorEffects.none(self.returns.nobs)

    @property
    def search(self) -> Minimum:
        return self.prepared.in_user_units(self.found, roots=True)

    def frozen(self, law: JointLaw) -> tuple[Margins, Status]:
        prepared = self.prepared
        status = prepared.status(self.found.point, self.found.converged)
        if self.given:
            status = replace(status, on_bound=(), given=True)
        if self.held_stationary:
            status = replace(status, held_stationary=True)
        return VectorMargins(prepared.mean, prepared.layout, self.values, prepared.scale**2), status

    def covariance(self, second: SecondStage, law: JointLaw) -> Floats:
        own = self.prepared.eps, self.prepared.layout.terms, self.found.point
        derivatives = second.with_moments(second.derivatives())
        if len(derivatives.information):
            return self.in_units(_core.two_step_covariance(*own, derivatives))
        return self.in_units(_core.ccc_covariances(*own)[2])

    def in_units(self, covariance: Floats) -> Floats:
        """Restate, in place, a covariance matrix whose first parameters are θ."""
        units = self.prepared.units
        covariance[: len(units)] *= units[:, None]
        covariance[:, : len(units)] *= units
        return covariance

    @cached_property
    def _h(self) -> Floats:
        return self.prepared.filter(self.found.point)


def prepare_vector(
    model: ModelOptions, request: FitRequest, full_rank: bool = True
) -> PreparedReturns:
    """Check the returns against a model whose variances follow one equation."""
    for name in "exog", "variance_exog":
        if getattr(request, name) is not None:
            raise ValueError(
                f"{name} needs a model with margins, such as margins={{}}, which estimate their "
                "regressors' coefficients"
            )
    options, short = model._vector_options, request.fixed is not None
    return prepare(
        request.data,
        options,
        request.purpose,
        series=2,
        full_rank=full_rank,
        short=short,
        of_factor=request.of_factor,
    )


def starting_theta(prepared: PreparedReturns, request: FitRequest) -> Floats | None:
    """Give the user's start for the rescaled residuals. What a simpler model lacks starts at 0."""
    if request.start is None:
        return prepared.user_start(**request.variance_starts)
    theta = request.start.find(prepared.layout.labels)
    return None if np.isnan(theta).all() else np.nan_to_num(theta) / prepared.units
