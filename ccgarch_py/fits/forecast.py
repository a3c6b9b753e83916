"""What follows a fit's last date: forecasts and simulated paths."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import (
    Floats,
    coverage_error,
    option,
    switch,
    tail_probability,
)
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Column, Observations, Table
from ccgarch_py.data.record import Record
from ccgarch_py.fits.history import History
from ccgarch_py.fits.plots import plot_forecast
from ccgarch_py.fits.risk import Risk, Weights, check_weights
from ccgarch_py.parts.laws.elliptical import Law
from ccgarch_py.parts.protocols import Correlations
from ccgarch_py.parts.variance.simulation import Simulation, unit_draws

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Future:
    """A fit's state after its last date, and the transition variables from there on."""

    history: History
    start: Correlations  # before the first date
    correlations: Correlations
    law: Law
    variables: Floats

    @property
    def shape(self) -> tuple[int, int]:
        """The horizon and the number of series."""
        return len(self.variables), self.history.layout.series

    def simulate(self, paths: int | None, rng: np.random.Generator) -> "Paths":
        """Draw paths; with None, one without an axis of its own."""
        (horizon, n), count = self.shape, paths or 1
        check_memory(8 * count * horizon * n, "this simulation", "lower paths or horizon")
        draws = unit_draws(self.law.df, rng)(count * horizon, n).reshape(count, horizon, n)
        h, eps = self.history.simulated(self.correlations.colored(draws, self.variables))
        returns = self.history.mean.continued(self.history.returns.values, eps)
        kept = 0 if paths is None else slice(None)
        return Paths(h[kept], eps[kept], returns[kept], self, draws)


@dataclass(frozen=True, eq=False, repr=False)
class Paths(Simulation):
    """Paths that continue a fit, by path, date and series.

    Attributes
    ----------
    h, eps : ndarray
        The conditional variances and the residuals.
    returns : ndarray
        The residuals with the mean added.
    """

    _components = ("h", "eps", "returns", "correlation")

    returns: Floats
    _future: Future
    _draws: Floats

    @cached_property
    def correlation(self) -> Floats:
        """The conditional correlation matrices, in the last two axes."""
        n = self.h.shape[-1]
        check_memory(self.h.size * n, "a matrix for every path and date", "lower paths or horizon")
        matrices = self._future.correlations.of_paths(self._draws, self._future.variables)
        return matrices.reshape(*self.h.shape, n)


class Forecast(Risk, Record):
    """The expected values of a fit's conditional moments, horizon first."""

    _components = ("mean", "variance", "correlation", "covariance", "error_covariance", "method")

    def __init__(self, future: Future) -> None:
        self._future, self._law, history = future, future.law, future.history
        mean = history.mean.continued(history.returns.values, np.zeros((1, *future.shape)))[0]
        horizons = None if history.data.dates is None else horizon_index(len(mean))
        self._rows = replace(history.data, values=mean, dates=horizons, argument="the forecast")

    @property
    def method(self) -> str:
        """How the forecast was made, in words."""
        correlations = (
            "Correlations are exact."
            if self._future.correlations.exact_forecasts
            else "Beyond horizon 1, correlations are Engle and Sheppard's (2001) approximation."
        )
        return (
            f"Means and variances are exact. {correlations} Beyond horizon 1, covariances "
            "approximate by taking the product of those forecasts."
        )

    @property
    def mean(self) -> Table:
        """The returns, horizon×N."""
        return self._rows.by_series(self._rows.values.copy())

    @property
    def variance(self) -> Table:
        """The conditional variances h, horizon×N."""
        return self._rows.by_series(self._variances.copy())

    @property
    def correlation(self) -> Floats:
        """The conditional correlation matrices, horizon×N×N."""
        self._check_size()
        return self._future.correlations.expected(self._future.variables)

    @property
    def covariance(self) -> Floats:
        """The conditional covariance matrices, horizon×N×N."""
        deviations = np.sqrt(self._variances)
        return self.correlation * deviations[:, :, None] * deviations[:, None]

    @property
    def error_covariance(self) -> Floats:
        """The covariance matrices of the returns around `mean`. A VAR adds to `covariance`."""
        mean, own = self._future.history.mean, self.covariance
        total = own.copy()
        for lag, Psi in enumerate(mean.responses(len(own))[1:] if mean.lags else (), 1):
            total[lag:] += Psi @ own[:-lag] @ Psi.T
        return total

    def pair(self, i: Hashable, j: Hashable) -> pd.DataFrame:
        """Give one pair's correlation and covariance at each horizon.

        Parameters
        ----------
        i, j : name or int
            The series, by column name or, unless those are integers, by position from 0.

        Examples
        --------
        >>> cc.dcc_estimation(dvar=returns).forecast(2).pair("DAX", "CAC").round(3)
                 correlation  covariance
        horizon
        1              0.786       1.610
        2              0.783       1.566
        """
        correlation, covariance = self._of_pair(*self._rows.positions(i, j))
        columns = {"correlation": correlation, "covariance": covariance}
        return pd.DataFrame(columns, horizon_index(self._rows.nobs))

    def value_at_risk(
        self, weights: Weights = None, alpha: float = 0.05, cumulative: bool = False
    ) -> Column:
        """Give the VaR as a fit does: of each date, or with `cumulative` of the sum up to it."""
        losses = self._losses(weights, alpha, cumulative)
        if losses is None:
            return super().value_at_risk(weights, alpha)
        return self._rows.as_column(np.quantile(losses, 1 - alpha, axis=0), "VaR")

    def expected_shortfall(
        self, weights: Weights = None, alpha: float = 0.05, cumulative: bool = False
    ) -> Column:
        """Give the mean of the losses beyond `value_at_risk`, whose arguments it takes."""
        losses = self._losses(weights, alpha, cumulative)
        if losses is None:
            return super().expected_shortfall(weights, alpha)
        beyond = losses >= np.quantile(losses, 1 - alpha, axis=0)
        return self._rows.as_column(np.mean(losses, axis=0, where=beyond), "ES")

    def interval(self, of: str = "variance", alpha: float = 0.05) -> tuple[Table, Table]:
        """Give the lower and upper ends of a simulated forecast's prediction intervals.

        They cover with probability 1 - `alpha` if the estimates are right.

        Parameters
        ----------
        of : {"variance", "correlation", "covariance", "returns"}
        alpha : float
        """
        raise ValueError("intervals come from paths: call forecast(horizon, method='simulation')")

    def plot(self, series: Sequence[Hashable] | None = None) -> "Figure":
        """Draw the volatilities and correlations after their last dates, with fans if simulated.

        Parameters
        ----------
        series : list of names or positions, optional
            By default the first four.
        """
        return plot_forecast(self, series)

    @cached_property
    def _variances(self) -> Floats:
        return self._future.history.expected_variances(self._rows.nobs)

    @property
    def _paths(self) -> "Paths | None":
        return None

    def _of_pair(self, i: int, j: int) -> tuple[Floats, Floats]:
        future, h = self._future, self._variances
        correlation = future.correlations.among([i, j]).expected(future.variables)[:, 0, 1]
        return correlation, correlation * np.sqrt(h[:, i] * h[:, j])

    def _losses(self, weights: Weights, alpha: float, cumulative: bool) -> Floats | None:
        """Give a portfolio's losses by path and horizon, if there are paths."""
        if switch(cumulative, "cumulative"):
            raise ValueError("a sum's risk comes from paths: call forecast(horizon, 'simulation')")
        return None

    def _check_size(self) -> None:
        check_memory(
            3 * self._rows.values.size * self._rows.series,
            "a matrix for every horizon",
            "shorten it",
        )

    def _means(self) -> Observations:
        return self._rows

    def _covariance_blocks(self, series: Sequence[int]) -> Iterator[Floats]:
        yield self.error_covariance[:, series][:, :, series]

    def __repr__(self) -> str:
        return f"<Forecast to horizon {self._rows.nobs}: {', '.join(self)}. {self.method}>"


class SimulatedForecast(Forecast):
    """A forecast from simulated paths, whose VaR and expected shortfall are those of the paths."""

    def __init__(self, future: Future, paths: Paths) -> None:
        super().__init__(future)
        self._drawn = paths

    @property
    def method(self) -> str:
        return f"The second moments are means of {len(self._drawn.h):,} simulated paths."

    @property
    def correlation(self) -> Floats:
        return self._drawn.correlation.mean(axis=0)

    @property
    def covariance(self) -> Floats:
        s = np.sqrt(self._drawn.h)
        return np.einsum("pti,ptij,ptj->tij", s, self._drawn.correlation, s) / len(s)

    def interval(self, of: str = "variance", alpha: float = 0.05) -> tuple[Table, Table]:
        paths, tail = self._drawn, coverage_error(alpha) / 2
        if option(of, "of", ("variance", "correlation", "covariance", "returns")) in (
            "variance",
            "returns",
        ):
            lower, upper = np.quantile(
                paths.h if of == "variance" else paths.returns, [tail, 1 - tail], axis=0
            )
            return self._rows.by_series(lower), self._rows.by_series(upper)
        s = np.sqrt(paths.h) if of == "covariance" else np.ones_like(paths.h)
        ends = [
            np.quantile(
                paths.correlation[:, t] * s[:, t, :, None] * s[:, t, None], [tail, 1 - tail], axis=0
            )
            for t in range(self._rows.nobs)
        ]
        lower, upper = np.stack(ends, axis=1)
        return lower, upper

    @cached_property
    def _variances(self) -> Floats:
        return self._drawn.h.mean(axis=0)

    @property
    def _paths(self) -> Paths:
        return self._drawn

    def _of_pair(self, i: int, j: int) -> tuple[Floats, Floats]:
        correlations, h = self._drawn.correlation[:, :, i, j], self._drawn.h
        covariances = correlations * np.sqrt(h[:, :, i] * h[:, :, j])
        return correlations.mean(axis=0), covariances.mean(axis=0)

    def _losses(self, weights: Weights, alpha: float, cumulative: bool) -> Floats:
        needed = 10 / tail_probability(alpha)
        if len(self._drawn.h) < needed:
            raise ValueError(f"alpha={alpha} needs a forecast of at least {needed:,.0f} paths")
        losses = -np.einsum("pti,ti->pt", self._drawn.returns, check_weights(weights, self._rows))
        return losses.cumsum(axis=1) if switch(cumulative, "cumulative") else losses


def horizon_index(horizon: int) -> pd.RangeIndex:
    """Label the dates after a fit."""
    return pd.RangeIndex(1, horizon + 1, name="horizon")
