"""How an estimation ended, in the user's unit: all that a fit keeps besides its equations."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.inference.status import Status
from ccgarch_py.parts.laws.elliptical import TAIL_LABEL, TAIL_LIMITS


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

    def with_covariance(self, covariance: Floats) -> Self:
        """Add the covariance matrix, and note the parameters that the data do not identify."""
        unknown = [self.labels[p] for p in np.flatnonzero(np.isnan(covariance.diagonal()))]
        named = tuple(label for label in unknown if label not in self.status.without_errors)
        return replace(self, covariance=covariance, status=replace(self.status, unidentified=named))


def outcome_of(
    labels: tuple[str, ...],
    point: Floats,
    covariance: Floats | None,
    status: Status,
    loglik: float | None,
    student: bool,
    targeted: int = 0,
) -> Outcome:
    """Report ν for the η that follows the labelled parameters, and warn of what is amiss.

    The point and its covariance are spent.
    """
    if student:
        eta, labels = point[-1], (*labels, TAIL_LABEL)
        point[-1] = 1 / eta
        if covariance is not None:
            covariance[-1] *= -(eta**-2)
            covariance[:, -1] *= -(eta**-2)
        if np.isclose(eta, TAIL_LIMITS, 1e-4).any() and not status.given:
            status = replace(status, on_bound=(*status.on_bound, TAIL_LABEL))
    unknown = np.broadcast_to(np.nan, (len(point), len(point)))
    outcome = Outcome(labels, point, unknown, status, loglik, targeted)
    if covariance is not None:
        outcome = outcome.with_covariance(covariance)
    outcome.status.announce()
    return outcome
