"""Forecasts of the dates after a fit's last."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import (
    Floats,
    switch,
)
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Column, Observations, Table
from ccgarch_py.data.record import Record
from ccgarch_py.fits.checks.closed_form import ClosedFormCheck
from ccgarch_py.fits.checks.optimised import MANY_SERIES, is_optimised, report_optimised
from ccgarch_py.fits.checks.plausibility import report_forecast
from ccgarch_py.fits.empirical import is_empirical
from ccgarch_py.fits.filtered import require_finite_variances
from ccgarch_py.fits.matrices import scaled
from ccgarch_py.fits.paths import Future, Paths
from ccgarch_py.fits.reports.plots import plot_forecast
from ccgarch_py.fits.risk.contributions import adding_up, parts_in_scenarios
from ccgarch_py.fits.risk.measures import Risk
from ccgarch_py.fits.risk.stress import Stress
from ccgarch_py.fits.risk.weights import Weights, check_weights
from ccgarch_py.inference.layout import normalized
from ccgarch_py.parts.laws.copula import Copula
from ccgarch_py.parts.laws.portfolio import tail_scenarios

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Forecast(Risk, Record):
    """The expected values of a fit's conditional moments, horizon first.

    For one series, `mean` and `variance` are vectors.
    """

    _components = ("mean", "variance", "correlation", "covariance", "error_covariance", "method")

    def __init__(self, future: Future) -> None:
        filtered = future.filtered
        self._future, self._filtered, self._law = future, filtered, filtered.law
        self._expected_h = self._expect_h()
        mean = future.returns(np.zeros((1, *future.shape)), self._expected_h[None])[0]
        horizons = None if filtered.returns.dates is None else horizon_index(len(mean))
        self._rows = replace(filtered.returns, values=mean, dates=horizons, argument="the forecast")
        report_forecast(filtered, self._variances, mean)

    def _expect_h(self) -> Floats:
        filtered = self._filtered
        h = filtered.next_margins.expected_h(self._future.effects)
        return require_finite_variances(h, filtered.returns)

    @property
    def method(self) -> str:
        """How the forecast was made, in words."""
        filtered = self._filtered
        if self._rows.series == 1:
            return filtered.margins.forecast_note
        parts = filtered.margins, filtered.correlations, filtered.law
        notes = dict.fromkeys(part.forecast_note for part in parts)  # a BEKK is two of the parts
        return " ".join(filter(None, notes))

    @property
    def mean(self) -> Table | Column:
        """The expected returns, horizon×N."""
        return self._rows.shaped(self._rows.values.copy())

    @property
    def variance(self) -> Table | Column:
        """The conditional variances h, horizon×N."""
        return self._rows.shaped(self._variances.copy())

    @property
    def correlation(self) -> Floats:
        """The conditional correlation matrices, horizon×N×N."""
        return self._correlations(range(self._rows.series))

    @property
    def covariance(self) -> Floats:
        """The conditional covariance matrices, horizon×N×N."""
        return self._covariances(range(self._rows.series))

    @property
    def error_covariance(self) -> Floats:
        """The covariance matrices of the returns around `mean`. Lags in the mean add to them."""
        return self._through_mean(self.covariance)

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
        both = list(dict.fromkeys(self._rows.positions(i, j)))
        columns = {
            "correlation": self._correlations(both)[:, 0, -1],
            "covariance": self._covariances(both)[:, 0, -1],
        }
        return pd.DataFrame(columns, horizon_index(self._rows.nobs))

    def value_at_risk(
        self,
        weights: Weights = None,
        alpha: float = 0.05,
        cumulative: bool = False,
        *,
        innovations: str | None = None,
    ) -> Column:
        """Give the VaR as a fit does: of each date, or with `cumulative` of the sum up to it."""
        losses = self._losses(weights, alpha, cumulative, innovations)
        if losses is None:
            return super().value_at_risk(weights, alpha, innovations=innovations)
        return self._rows.as_column(np.quantile(losses, 1 - alpha, axis=0), "VaR")

    def expected_shortfall(
        self,
        weights: Weights = None,
        alpha: float = 0.05,
        cumulative: bool = False,
        *,
        innovations: str | None = None,
    ) -> Column:
        """Give the mean of the losses beyond `value_at_risk`, whose arguments it takes."""
        losses = self._losses(weights, alpha, cumulative, innovations)
        if losses is None:
            return super().expected_shortfall(weights, alpha, innovations=innovations)
        beyond = losses >= np.quantile(losses, 1 - alpha, axis=0)
        return self._rows.as_column(np.mean(losses, axis=0, where=beyond), "ES")

    def risk_contributions(
        self, weights: Weights = None, alpha: float = 0.05, *, innovations: str | None = None
    ) -> pd.DataFrame:
        """Split the first date's VaR and expected shortfall among the series.

        A series' part is its weight times the slope of the risk in that weight, so a hedge has a
        negative one. Parts from paths or from a copula are means over scenarios in the tail. Those
        of an empirical quantile follow the series' shares of the portfolio's variance.

        Parameters
        ----------
        weights, alpha, innovations
            As in `value_at_risk`.

        Returns
        -------
        DataFrame
            A row for each series. The columns "VaR" and "ES" add up to the portfolio's figures.

        Examples
        --------
        >>> tomorrow = cc.dcc_estimation(dvar=returns).forecast(1)
        >>> tomorrow.risk_contributions({"DAX": 1, "FTSE": -0.5}, alpha=0.01).round(2)
               VaR    ES
        DAX   3.34  3.82
        SMI   0.00  0.00
        CAC   0.00  0.00
        FTSE -0.61 -0.70
        """
        measures = self.value_at_risk, self.expected_shortfall
        totals = [np.asarray(x(weights, alpha, innovations=innovations))[0] for x in measures]
        w = check_weights(weights, self._rows)[0]
        if not w.any():
            raise ValueError("weights holds nothing at horizon 1")
        parts = np.tile(-w * self._rows.values[0], (2, 1)).T
        if scenarios := self._scenarios(w, innovations):
            parts = parts_in_scenarios(-scenarios[0] * w, scenarios[1], alpha)
        parts = adding_up(parts, np.array(totals), w, self._first_covariance)
        return pd.DataFrame(parts + 0, self._rows.columns, ["VaR", "ES"])

    def stress(self, given: Mapping[Any, float] | pd.Series[float]) -> Stress:
        """Fix some series' returns on the first date, and give the others' distribution then.

        Parameters
        ----------
        given : dict or Series
            Returns by the series' names or positions, in the unit of the data.

        Returns
        -------
        Stress

        Examples
        --------
        >>> tomorrow = cc.dcc_estimation(dvar=returns, dist="t").forecast(1)
        >>> tomorrow.stress({"DAX": -8}).table(alpha=0.01).round(1)
              mean  volatility   VaR    ES
        DAX   -8.0         0.0   8.0   8.0
        SMI   -6.3         2.0  11.4  12.6
        CAC   -5.6         1.8  10.0  11.0
        FTSE  -4.5         1.7   8.8   9.8
        """
        return Stress(
            self._rows.rows(slice(1)), self._expected_h[0], self._first_P, self._law, given
        )

    def monte_carlo_error(
        self, weights: Weights = None, alpha: float = 0.05, cumulative: bool = False
    ) -> pd.DataFrame:
        """Give the standard deviations, over seeds, of a simulated VaR and expected shortfall.

        Four times the paths halve them. They do not allow for the error of the estimates.

        Parameters
        ----------
        weights, alpha, cumulative
            As in `value_at_risk`.

        Returns
        -------
        DataFrame
            The errors of "VaR" and "ES" at each horizon.
        """
        losses = self._losses(weights, alpha, cumulative, None)
        if losses is None:
            raise ValueError("only paths have this error: call forecast(horizon, 'simulation')")
        # The share of paths beyond a quantile is binomial, with this standard deviation.
        spread = np.sqrt(alpha * (1 - alpha) / len(losses))
        low, var, high = np.quantile(losses, 1 - alpha + spread * np.array([-2, 0, 2]), axis=0)
        of_shortfall = (losses - var).clip(min=0).std(axis=0) / alpha / np.sqrt(len(losses))
        errors = {"VaR": (high - low) / 4, "ES": of_shortfall}
        return pd.DataFrame(errors, horizon_index(self._rows.nobs))

    def interval(
        self, of: str = "variance", alpha: float = 0.05
    ) -> tuple[Table | Column, Table | Column]:
        """Give the lower and upper ends of a simulated forecast's prediction intervals.

        They cover with probability 1 - `alpha` if the estimates are right.

        Parameters
        ----------
        of : {"variance", "correlation", "covariance", "returns"}
        alpha : float
        """
        raise ValueError("intervals come from paths: call forecast(horizon, method='simulation')")

    def plot(self, series: Sequence[Hashable] | None = None) -> Figure:
        """Draw the volatilities and correlations after their last dates, with fans if simulated.

        Parameters
        ----------
        series : list of names or positions, optional
            By default the first four.
        """
        filtered = self._filtered
        return plot_forecast(filtered, self._variances, self._correlations, self._paths, series)

    @property
    def _variances(self) -> Floats:
        return self._expected_h

    @property
    def _paths(self) -> Paths | None:
        return None

    def _own_correlations(self, series: Sequence[int]) -> Floats:
        """Forecast P on the joint law's scale."""
        size = 3 * self._rows.nobs * len(series) ** 2
        check_memory(size, "a matrix for every horizon", "shorten it")
        return self._filtered.next_correlations.expected(self._future.variables, series)

    def _correlations(self, series: Sequence[int]) -> Floats:
        return self._law.correlations(self._own_correlations(series), series)

    def _covariances(self, series: Sequence[int]) -> Floats:
        return scaled(self._correlations(series), self._variances[:, series])

    def _through_mean(self, covariances: Floats) -> Floats:
        """Add what the unknown returns in between pass on."""
        mean, total = self._filtered.mean, covariances.copy()
        if mean.has_memory:
            for lag, Psi in enumerate(mean.responses(len(total))[1:], 1):
                total[lag:] += Psi @ covariances[:-lag] @ Psi.T
        return total

    def _losses(
        self, weights: Weights, alpha: float, cumulative: bool, innovations: object
    ) -> Floats | None:
        """Give a portfolio's losses by path and horizon, if there are paths."""
        if switch(cumulative, "cumulative"):
            raise ValueError("a sum's risk comes from paths: call forecast(horizon, 'simulation')")
        return None

    @cached_property
    def _closed_form(self) -> ClosedFormCheck:
        components = self._filtered.components
        if components is self._filtered:
            return ClosedFormCheck(self._future, self._variances)
        given = dict.fromkeys(["tr_var", "exog", "variance_exog"])
        future = Future.of(components, self._rows.nobs, given)
        return ClosedFormCheck(future, components.next_margins.expected_h(future.effects))

    @cached_property
    def _first_P(self) -> Floats:
        return np.asarray(self._filtered.next_correlations.expected(self._future.variables[:1])[0])

    @property
    def _first_covariance(self) -> Floats:
        P = self._law.correlations(self._first_P[None].copy(), range(self._rows.series))
        return np.asarray(scaled(P, self._expected_h[:1])[0])

    def _scenarios(self, weights: Floats, innovations: object) -> tuple[Floats, Floats] | None:
        """Give rows of the first date's returns and their probabilities, if the risk needs them."""
        law, deviations = self._law, np.sqrt(self._expected_h[0])
        if not isinstance(law, Copula) or len(weights) == 1 or is_empirical(innovations):
            return None
        z, probabilities = tail_scenarios(
            law.base, law.margins, weights * deviations, self._first_P
        )
        return self._rows.values[0] + deviations * z, probabilities

    def _report_doubts(self, holdings: Floats) -> None:
        self._report_if_optimised(holdings)
        if self._rows.nobs > 1:
            self._closed_form.report(self._filtered.in_components(holdings))

    def _report_if_optimised(self, holdings: Floats) -> None:
        if np.count_nonzero(holdings[0]) >= MANY_SERIES and is_optimised(
            holdings[0], self._first_covariance
        ):
            report_optimised(self._filtered)

    def _means(self) -> Observations:
        return self._rows

    def _moment_blocks(self, series: Sequence[int]) -> Iterator[tuple[slice, Floats, Floats]]:
        own = scaled(self._own_correlations(range(self._rows.series)), self._variances)
        errors = self._through_mean(own)[:, series][:, :, series]
        yield slice(None), errors.diagonal(0, 1, 2), normalized(errors)

    def _covariance_blocks(self, series: Sequence[int]) -> Iterator[Floats]:
        yield self.error_covariance[:, series][:, :, series]

    def __repr__(self) -> str:
        return f"<Forecast to horizon {self._rows.nobs}: {', '.join(self)}. {self.method}>"


def horizon_index(horizon: int) -> pd.RangeIndex:
    """Label the dates after a fit."""
    return pd.RangeIndex(1, horizon + 1, name="horizon")
