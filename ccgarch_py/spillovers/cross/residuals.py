"""From returns, residuals or fits to standardised residuals on common dates."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, option, switch, whole_number
from ccgarch_py.data.observations import Observations, observe_pair
from ccgarch_py.data.screening import (
    centered_series,
    check_date_order,
    require_distinct,
    require_size,
    screen_returns,
)
from ccgarch_py.exceptions import ConvergenceWarning, warn
from ccgarch_py.fits.univariate import UnivariateFit
from ccgarch_py.models.garch.equation import GarchEquation
from ccgarch_py.parts.univariate.regression import lagged
from ccgarch_py.parts.variance.coefficients import check_order
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS, ROWS_PER_PARAMETER


@dataclass(frozen=True)
class FirstStage:
    """How series become standardised residuals, and which of their moments is tested."""

    moment: str
    standardized: bool
    equation: GarchEquation
    chosen: bool  # whether the user set the equation

    @classmethod
    def check(cls, moment: object, standardized: object, order: object, mean_lags: object) -> Self:
        """Check the tests' options."""
        lags = 1 if mean_lags is None else whole_number(mean_lags, "mean_lags", least=0)
        return cls(
            option(moment, "moment", ("variance", "mean")),
            switch(standardized, "standardized"),
            GarchEquation((1, 1) if order is None else check_order(order), ar=lags),
            order is not None or mean_lags is not None,
        )

    def of_pair(self, x: object, y: object) -> Observations:
        """Give the residuals of two series or fits."""
        fits = [isinstance(one, UnivariateFit) for one in (x, y)]
        if not any(fits):
            return self.of_all(observe_pair(x, y))
        if not (all(fits) or self.standardized):
            raise ValueError(
                "one of x and y is a fit, so the other must be a fit too, or standardised "
                "residuals passed with standardized=True"
            )
        return replace(self, standardized=True).of_all(_on_common_dates(x, y))

    def of_all(self, data: Observations) -> Observations:
        """Give the residuals of every column."""
        require_size(data, FEWEST_ROWS, 2, "a test of causality")
        if not self.standardized:
            screen_returns(data, zero_mean=False)
            z = np.column_stack([self._fitted(data, i) for i in range(data.series)])
            return replace(data.rows(slice(self.equation.ar, None)), values=z)
        if self.chosen:
            raise ValueError(
                "order and mean_lags set a first stage, which residuals and fits have had"
            )
        deviations = centered_series(data)
        require_distinct(data, deviations @ deviations.T)
        check_date_order(data)
        _require_unit_variance(data)
        return data

    def _fitted(self, data: Observations, i: int) -> Floats:
        # Filtering on the other series' past would remove the very causality in mean to be tested.
        others = [j for j in range(data.series) if j != i and self.moment == "variance"]
        lags = range(1, self.equation.ar + 1)
        terms = len(lags) * (1 + len(others))
        purpose = f"filtering each mean on {terms} lagged values (see mean_lags)"
        require_size(
            data, len(lags) + max(FEWEST_ROWS, ROWS_PER_PARAMETER * (terms + 4)), 2, purpose
        )
        past = np.zeros((data.nobs, len(others), len(lags)))
        for place, j in enumerate(others):
            past[len(lags) :, place] = lagged(data.values[:, j], lags, len(lags))
        labels = pd.Index([f"lag {k} of column {j}" for j in others for k in lags])
        exog = Observations(past.reshape(data.nobs, -1), "exog", None, labels)
        fit = replace(self.equation, exog=exog).fit(data.column(i))
        if not fit.outcome.status.converged:
            warn(
                ConvergenceWarning(
                    f"The GARCH fit of {data.name_of(i)} did not converge, so the test is "
                    "unreliable. Look for outliers and stale prices."
                )
            )
        return fit.alone(data.column(i)).z[:, 0]


def _on_common_dates(x: object, y: object) -> Observations:
    """Align on the fits' whole samples, then drop the rows that either used only as lags."""

    def whole(given: object) -> object:
        if not isinstance(given, UnivariateFit):
            return given
        padding = np.zeros(given._series.nobs - given.nobs)
        return given._series.as_column(np.append(padding, given._z))

    pair = observe_pair(whole(x), whole(y))
    first = 0
    for given in (x, y):
        if isinstance(given, UnivariateFit):
            skipped = given._series.rows(slice(given._series.nobs - given.nobs))
            if skipped.dates is None or pair.dates is None:
                first = max(first, skipped.nobs)
            else:
                first = max(first, int(pair.dates[: skipped.nobs].isin(skipped.dates).sum()))
    return pair.rows(slice(first, None))


def _require_unit_variance(data: Observations) -> None:
    squares = data.values**2
    level = squares.mean(axis=0)
    error = np.sqrt(np.maximum(squares.var(axis=0), 2) / data.nobs)
    unscaled = (np.abs(level - 1) > np.maximum(6 * error, 0.25)) | (level < 0.1)
    if unscaled.any():
        i = unscaled.argmax()
        raise ValueError(
            f"{data.name_of(i)} has mean square {level[i]:.3g}, so it holds no standardised "
            "residuals: for returns, leave standardized=False"
        )
