"""A fitted DCC model, put together from its two stages."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Table
from ccgarch_py.data.stored import stored
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.outcome import Outcome, conclude, outcome_of
from ccgarch_py.inference.layout import normalized
from ccgarch_py.inference.optimization.optimum import (
    ConstrainedOptimum,
    Minimum,
    Optimum,
    optim_fields,
)
from ccgarch_py.models.dcc.correlated import Correlated
from ccgarch_py.models.dcc.dynamics import CONSTANT, DccDynamics
from ccgarch_py.models.dcc.margins import FittedMargins, MarginFits
from ccgarch_py.models.dcc.sandwich import covariance_of
from ccgarch_py.models.garch.fit import GarchDetails
from ccgarch_py.parts.correlations.states import StateCorrelations
from ccgarch_py.parts.laws.copula import Copula
from ccgarch_py.parts.protocols import JointLaw
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns


@stored("dcc details")
@dataclass(frozen=True, eq=False)
class DccDetails:
    """What only a DCC fit reports."""

    dynamics: str
    shrinkage: float
    pairs: int  # of a composite likelihood
    first: Minimum  # the two searches, in R's parameters
    second: Minimum
    composite: float | None = None  # the mean of the pairs' log-likelihoods
    margins: tuple[tuple[Outcome, GarchDetails], ...] = ()  # if each series has its own


class DccFit(Fit):
    """A fitted DCC-, cDCC- or aDCC-GARCH model.

    After a composite fit, `loglik` is computed when first asked for, in T·N³/3 operations.
    """

    _kind = "dcc"
    _components = ("out", "loglik", "h", "DCC", "std_resid", "first", "second")
    _details: DccDetails

    @property
    def shrinkage(self) -> float:
        """The weight of a multiple of the identity in Q̄."""
        return float(self._details.shrinkage)

    @cached_property
    def margins(self) -> MarginFits:
        """Each series' own `GarchFit`, by name or position, if the fit was given `margins`."""
        if not self._details.margins:
            raise AttributeError("this fit's series share one vector equation: see para_mat")
        return MarginFits(self._filtered, self._details.margins)

    @cached_property
    def DCC(self) -> Table:
        """The conditional correlation matrices: row t is vec P_t.

        Under a copula these are the copula's. `correlation` gives those of the returns.
        """
        return self._vec_correlations()

    @cached_property
    def first(self) -> Optimum:
        """The first stage's search, as `dcc_estimation1` reports it."""
        return Optimum(*optim_fields(self._details.first))

    @cached_property
    def second(self) -> ConstrainedOptimum:
        """The second stage's search, as `dcc_estimation2` reports it."""
        return ConstrainedOptimum(*optim_fields(self._details.second))

    @property
    def _family(self) -> str:
        dynamics = self._details.dynamics
        return "CCC" if dynamics == CONSTANT else dynamics.replace("dcc", "DCC")

    def _title(self) -> str:
        if self._details.margins:
            return self._filtered.margins.title(self._family + self._law.suffix)
        return super()._title()

    @property
    def _filtered_loglik(self) -> float:
        if self._filtered.estimated <= self._data.series and not self.shrinkage:
            raise ValueError(
                "this fit has no full likelihood, since its Q is singular: use shrinkage"
            )
        return super()._filtered_loglik

    def _measures(self) -> dict[str, float]:
        if self._details.composite is None:
            return super()._measures()
        return {"composite loglik": self._details.composite}

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        title, facts = super()._heading()
        names = [str(fit._margin) for fit in self.margins] if self._details.margins else []
        if len(set(names)) > 1:
            facts.append(("Margins", ", ".join(f"{i + 1} {x}" for i, x in enumerate(names))))
        if self._details.dynamics == CONSTANT:
            facts.append(("Correlations", "constant, estimated in a second step"))
        if self._details.pairs:
            facts.append(("Likelihood", f"composite, the mean of {self._details.pairs:,} pairs"))
        if self.shrinkage:
            facts.append(("Shrinkage", f"{self.shrinkage:.4f}"))
        return title, facts

    def _typical_correlations(self) -> Floats:
        correlations = self._filtered.correlations
        if isinstance(correlations, StateCorrelations):
            return correlations.states[0].copy()
        return normalized(cast(DccDynamics, correlations).target)


def on_vector_equation(prepared: PreparedReturns, first: Minimum, second: Correlated) -> DccFit:
    """Finish a fit whose first stage is one vector equation."""
    z = second.innovations.z
    # Each stage's objective holds ½·z'z, and the likelihood only the second's.
    value = first.value + second.found.value - float(np.vdot(z, z)) / 2
    converged = first.converged and second.found.converged
    both = Minimum(np.append(first.point, second.point), value, converged, 0, 0)
    derivatives = second.with_correlations(second.expected_derivatives())
    terms = prepared.layout.terms
    if len(second.point):
        covariance = _core.two_step_covariance(prepared.eps, terms, first.point, derivatives)
    else:
        covariance = _core.ccc_covariances(prepared.eps, terms, first.point)[2]
    filtered, outcome = conclude(
        prepared, both, covariance, second.frozen(), second.labels, second.on_bound
    )
    composite = None
    if len(second.innovations.pairs):
        composite = _loglik(second, -np.log(filtered.h).sum(axis=0) / 2)
    return _finished(
        filtered, outcome, prepared.in_user_units(first, roots=True), second, composite
    )


def on_separate_margins(first: FittedMargins, second: Correlated) -> DccFit:
    """Finish a fit whose series each have a model of their own."""
    law: JointLaw = second.base
    of_series = -first.log_h / 2
    if second.data.copula:
        law = Copula(second.base, tuple(fit._margin.law for fit in first.fits))
        of_series += law.log_slopes(first.z, second.innovations.z).sum(axis=0)
    loglik, theta = _loglik(second, of_series), np.concatenate([x._values for x in first.fits])
    status = first.status
    outcome = outcome_of(
        (*first.labelled(lambda fit: fit._labels), *second.labels),
        np.append(theta, second.point),
        covariance_of(first, second, law),
        replace(
            status,
            converged=status.converged and second.found.converged,
            on_bound=(*status.on_bound, *second.on_bound),
        ),
        loglik,
        student=second.data.student,
    )
    total = Minimum(theta, -sum(fit.loglik for fit in first.fits), status.converged, 0, 0)
    return _finished(
        first.filtered(second.frozen(), law),
        outcome,
        total.after(*(fit._details.found for fit in first.fits)),
        second,
        loglik if len(second.innovations.pairs) else None,
        tuple((fit._outcome, fit._details) for fit in first.fits),
    )


def _loglik(second: Correlated, of_series: Floats) -> float:
    """Add what each series brings to the second stage's likelihood, or the mean of its pairs'."""
    innovations = second.innovations
    constants = of_series - len(innovations.z) * math.log(2 * math.pi) / 2
    return float(constants @ innovations.uses - second.found.value) / max(len(innovations.pairs), 1)


def _finished(
    filtered: FilteredSample,
    outcome: Outcome,
    first: Minimum,
    second: Correlated,
    composite: float | None,
    margins: tuple[tuple[Outcome, GarchDetails], ...] = (),
) -> DccFit:
    details = DccDetails(
        second.data.stage.dynamics,
        second.innovations.model.shrinkage,
        len(second.innovations.pairs),
        first,
        second.found._replace(point=outcome.values[len(first.point) :]),
        composite,
        margins,
    )
    targets = 0 if second.reports_correlations else math.comb(filtered.returns.series, 2)
    loglik = outcome.loglik if composite is None else None
    return DccFit(
        filtered, replace(outcome, loglik=loglik, targeted=outcome.targeted + targets), details
    )
