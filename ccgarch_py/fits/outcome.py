"""How an estimation ended, in the user's unit: all that a fit keeps besides its equations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.stored import stored
from ccgarch_py.fits.history import History
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.inference.status import Status
from ccgarch_py.parts.laws.elliptical import TAIL_LABEL, TAIL_LIMITS, EllipticalLaw
from ccgarch_py.parts.protocols import Correlations
from ccgarch_py.parts.variance.margins import VectorMargins
from ccgarch_py.parts.variance.problem import Problem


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
    problem: Problem,
    found: Minimum,
    covariance: Floats,
    correlations: Correlations,
    labels: Sequence[str],
    on_bound: Sequence[str] = (),
    held: Sequence[str] = (),
) -> tuple[History, Outcome]:
    """Restate the results of a vector equation for `problem.eps`, and warn of what is amiss.

    `labels` and `on_bound` concern what stands between θ and η. The covariance is conditional on
    the parameters `held`, and is spent.
    """
    names, bound, law = [*problem.layout.labels, *labels], list(on_bound), EllipticalLaw()
    reported, size = problem.in_user_units(found), problem.layout.size
    if problem.student:
        law = EllipticalLaw(1 / float(found.point[-1]))
        reported.point[-1] = law.df
        names.append(TAIL_LABEL)
        if np.isclose(found.point[-1], TAIL_LIMITS, 1e-4).any():
            bound.append(TAIL_LABEL)
    status = problem.status(found.point[:size], found.converged)
    unknown = [names[p] for p in np.flatnonzero(np.isnan(covariance.diagonal()))]
    status = replace(
        status,
        on_bound=(*status.on_bound, *bound),
        unidentified=tuple(label for label in unknown if label not in held),
        abrupt=tuple(held),
    )
    status.announce()
    units = unit_slopes(problem, found)
    covariance *= units
    covariance *= units[:, None]
    margins = VectorMargins(problem.mean, problem.layout, reported.point[:size], problem.scale**2)
    outcome = Outcome(
        tuple(names), reported.point, covariance, status, -reported.value, problem.mean.params.size
    )
    return History.of(problem.returns, margins, correlations, law), outcome


def unit_slopes(problem: Problem, found: Minimum) -> Floats:
    """Give the derivative of each reported parameter in the one searched."""
    slopes = np.append(problem.units, np.ones(len(found.point) - problem.layout.size))
    if problem.student:
        slopes[-1] = -(found.point[-1] ** -2)
    return slopes
