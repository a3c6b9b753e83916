"""How an estimation ended, in the user's unit: all that a fit keeps besides its equations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.fits.history import History
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.inference.status import Status
from ccgarch_py.parts.laws.elliptical import TAIL_LABEL, TAIL_LIMITS, Law
from ccgarch_py.parts.variance.problem import Problem


@dataclass(frozen=True, eq=False)
class Outcome:
    """The estimates and what is known of them."""

    labels: tuple[str, ...]
    values: Floats
    covariance: Floats
    status: Status
    loglik: float | None  # None until it is asked for
    targeted: int  # the sample moments and the mean's parameters, which `labels` leaves out
    details: dict[str, Any] = field(default_factory=dict)  # the model's own: numbers and arrays

    @property
    def law(self) -> Law:
        """The law of the innovations."""
        return Law(float(self.values[-1]) if self.labels[-1] == TAIL_LABEL else math.inf)


def conclude(
    problem: Problem,
    found: Minimum,
    covariance: Floats,
    labels: Sequence[str],
    on_bound: Sequence[str] = (),
    held: Sequence[str] = (),
) -> tuple[History, Outcome]:
    """Restate results for `problem.eps`, and warn of what is amiss.

    `labels` and `on_bound` concern what stands between θ and η. The covariance is conditional on
    the parameters `held`, and is spent.
    """
    names, size = (
        (*problem.layout.labels, *labels, *[TAIL_LABEL] * problem.student),
        problem.layout.size,
    )
    reported = problem.in_user_units(found)
    if problem.student:
        reported.point[-1] = 1 / found.point[-1]
        on_bound = [
            *on_bound,
            *[TAIL_LABEL] * int(np.isclose(found.point[-1], TAIL_LIMITS, 1e-4).any()),
        ]
    status = problem.status(found.point[:size], found.converged)
    unknown = [names[p] for p in np.flatnonzero(np.isnan(covariance.diagonal()))]
    status = replace(
        status,
        on_bound=(*status.on_bound, *on_bound),
        unidentified=tuple(label for label in unknown if label not in held),
        abrupt=tuple(held),
    )
    status.announce()
    units = unit_slopes(problem, found)
    covariance *= units
    covariance *= units[:, None]
    nobs, theta = problem.data.nobs, reported.point[:size]
    history = History(
        problem.returns,
        problem.mean,
        problem.layout,
        theta,
        problem.scale**2,
        np.empty((nobs, 0)),
        (),
        nobs,
    )
    return history, Outcome(
        names, reported.point, covariance, status, -reported.value, problem.mean.params.size
    )


def unit_slopes(problem: Problem, found: Minimum) -> Floats:
    """Give the derivative of each reported parameter in the one searched."""
    slopes = np.append(problem.units, np.ones(len(found.point) - problem.layout.size))
    if problem.student:
        slopes[-1] = -(found.point[-1] ** -2)
    return slopes
