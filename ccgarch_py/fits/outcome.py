"""How an estimation ended, in the user's unit: all that a fit keeps besides its equations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.stored import stored
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.status import Status
from ccgarch_py.parts.laws.elliptical import TAIL_LABEL, TAIL_LIMITS, EllipticalLaw
from ccgarch_py.parts.protocols import Correlations
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns
from ccgarch_py.parts.variance.margins import VectorMargins


@stored("outcome")
@dataclass(frozen=True, eq=False)
class Outcome:
    """The estimates and what is known of them."""

    labels: tuple[str, ...]
    values: Floats
    covariance: Floats
    status: Status
    loglik: float | None  # None until it is asked for
    targeted: int  # the sample moments and the mean's parameters, which `labels` leaves out


def conclude(
    prepared: PreparedReturns,
    found: Minimum,
    covariance: Floats,
    correlations: Correlations,
    labels: Sequence[str],
    on_bound: Sequence[str] = (),
    held: Sequence[str] = (),
) -> tuple[FilteredSample, Outcome]:
    """Restate the results of a vector equation for `problem.eps`, and warn of what is amiss.

    `labels` and `on_bound` concern what stands between θ and η. The covariance is conditional on
    the parameters `held`, and is spent.
    """
    reported, size = prepared.in_user_units(found), prepared.layout.size
    status = prepared.status(found.point[:size], found.converged)
    units = np.append(prepared.units, np.ones(len(found.point) - size))
    covariance *= units
    covariance *= units[:, None]
    outcome = outcome_of(
        (*prepared.layout.labels, *labels),
        reported.point,
        covariance,
        replace(status, on_bound=(*status.on_bound, *on_bound), abrupt=tuple(held)),
        -reported.value,
        prepared.student,
        prepared.mean.params.size,
    )
    law = EllipticalLaw(float(outcome.values[-1])) if prepared.student else EllipticalLaw()
    margins = VectorMargins(
        prepared.mean, prepared.layout, reported.point[:size], prepared.scale**2
    )
    return FilteredSample.of(prepared.returns, margins, correlations, law), outcome


def outcome_of(
    labels: tuple[str, ...],
    point: Floats,
    covariance: Floats,
    status: Status,
    loglik: float,
    student: bool,
    targeted: int = 0,
) -> Outcome:
    """Report ν for the η that follows the labelled parameters, and warn of what is amiss.

    The point and its covariance are spent.
    """
    if student:
        eta, labels = point[-1], (*labels, TAIL_LABEL)
        point[-1] = 1 / eta
        covariance[-1] *= -(eta**-2)
        covariance[:, -1] *= -(eta**-2)
        if np.isclose(eta, TAIL_LIMITS, 1e-4).any():
            status = replace(status, on_bound=(*status.on_bound, TAIL_LABEL))
    unknown = [labels[p] for p in np.flatnonzero(np.isnan(covariance.diagonal()))]
    status = replace(status, unidentified=tuple(x for x in unknown if x not in status.abrupt))
    status.announce()
    return Outcome(labels, point, covariance, status, loglik, targeted)


def unit_slopes(prepared: PreparedReturns, found: Minimum) -> Floats:
    """Give the derivative of each reported parameter in the one searched."""
    slopes = np.append(prepared.units, np.ones(len(found.point) - prepared.layout.size))
    if prepared.student:
        slopes[-1] = -(found.point[-1] ** -2)
    return slopes
