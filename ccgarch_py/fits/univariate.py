"""What the fits of one series share, whether or not they can forecast."""

from __future__ import annotations

import itertools
from abc import abstractmethod

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.labels import table
from ccgarch_py.data.observations import Observations
from ccgarch_py.fits.outcome import Outcome
from ccgarch_py.inference.estimates import Estimates
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.status import Status
from ccgarch_py.parts.univariate.regression import EDGE, ScaledRegression


class UnivariateFit(Estimates):
    """A fit that can be the first step of a test of causality."""

    @property
    @abstractmethod
    def _series(self) -> Observations:
        """The series, with the first rows that serve only as lags."""

    @property
    @abstractmethod
    def _z(self) -> Floats:
        """The standardised residuals."""

    def _out(self, normal_errors: Floats) -> pd.DataFrame:
        rows = [self._values, self._errors, normal_errors]
        return table(rows, ("estimates", "std.err", "normal std.err"), self._labels)

    def __repr__(self) -> str:
        state = "" if self.converged else ", not converged"
        return f"<{self._heading()[0]} fit: {self.nobs} dates, loglik {self.loglik:.3f}{state}>"


def regression_outcome(
    scaled: ScaledRegression, found: Minimum, labels: list[str], covariance: Floats | None
) -> Outcome:
    """Restate a scaled regression's estimates in the user's unit, which their covariance has."""
    model, point = scaled.model, found.point
    at_limits = (point == model.bounds).any(axis=0) | (point != model.inside(point, 2 * EDGE))
    searched = model.split(at_limits)
    touching = searched._replace(news=model.volatility.bound(searched.news)).joined()
    status = Status(
        found.converged,
        on_bound=tuple(itertools.compress(labels, touching)),
        cusped=("delta",) if (model.split(point).power < 1).any() else (),
    )
    loglik = -found.value - len(model.y) * float(np.log(scaled.scale))
    unknown = np.full((len(point), len(point)), np.nan)
    outcome = Outcome(tuple(labels), scaled.reported(point), unknown, status, loglik, 0)
    return outcome if covariance is None else outcome.with_covariance(covariance)
