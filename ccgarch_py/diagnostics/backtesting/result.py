"""The results of a backtest."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, option
from ccgarch_py.data.record import Record
from ccgarch_py.diagnostics.backtesting import report, statistics
from ccgarch_py.diagnostics.backtesting.menu import Entries
from ccgarch_py.diagnostics.backtesting.sample import BacktestSample
from ccgarch_py.diagnostics.backtesting.scores import LOSSES, Scores
from ccgarch_py.inference.summary import Summary
from ccgarch_py.plotting.backtests import losses_and_breaches

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SET_LEVEL = 0.1
# Fewer dates than this, in horizons, test nothing.
_FEWEST_TESTED = 10


@dataclass(frozen=True)
class Schedule:
    """Which rows each refit sees, and which it forecasts."""

    window: int
    step: int
    expanding: bool
    stop: int  # the row after the last forecast

    @property
    def refits(self) -> int:
        """Their number."""
        return len(range(self.window, self.stop, self.step))

    def rows(self, refit: int) -> slice:
        """Give the rows that a refit sees."""
        end = self.window + refit * self.step
        return slice(0 if self.expanding else end - self.window, end)

    def block(self, refit: int) -> slice:
        """Give the rows that it forecasts."""
        start = self.rows(refit).stop
        return slice(start, min(start + self.step, self.stop))


class Backtest(Record):
    """Several models' forecasts out of sample, with their losses and tests.

    Results hold only the dates that were forecast. Losses of a portfolio are positive.
    """

    _components = ("variance", "value_at_risk", "expected_shortfall", "portfolio_returns", "refits")

    def __init__(
        self,
        sample: BacktestSample,
        schedule: Schedule,
        entries: Entries,
        scores: Mapping[Hashable, Scores],
        refits: pd.DataFrame,
    ) -> None:
        self._sample, self._schedule, self._entries = sample, schedule, entries
        self._scores, self._refits = scores, refits
        self._rows = slice(schedule.window, schedule.stop)

    @property
    def models(self) -> dict[Hashable, object]:
        """The models by name, as `backtest` takes them."""
        return {name: x[0] if len(x) == 1 else list(x) for name, x in self._entries.items()}

    @property
    def variance(self) -> dict[Hashable, pd.DataFrame]:
        """Each model's forecast variances by name, dates × series."""
        series = self._sample.data.columns
        return {
            name: pd.DataFrame(x.variance, self._dates, series, copy=True)
            for name, x in self._scores.items()
        }

    @property
    def value_at_risk(self) -> pd.DataFrame:
        """The portfolio's forecast VaR, dates × models."""
        return self._by_model([x.risk[:, 0] for x in self._scores.values()])

    @property
    def expected_shortfall(self) -> pd.DataFrame:
        """The portfolio's forecast expected shortfall, dates × models."""
        return self._by_model([x.risk[:, 1] for x in self._scores.values()])

    @property
    def portfolio_returns(self) -> pd.Series[float]:
        """The portfolio's returns that those were forecasts for."""
        returns = self._sample.weights[self._rows] * self._sample.targets(self._rows)
        return pd.Series(returns.sum(axis=1), self._dates, name="portfolio")

    @property
    def refits(self) -> pd.DataFrame:
        """A row for each refit of each "model", with its first "date", "warnings" and "error"."""
        return self._refits.copy()

    @property
    def failures(self) -> pd.DataFrame:
        """The `refits` that failed. Each kept the last estimates before it, or else gave NaN."""
        return self._refits[self._refits["error"].notna()].reset_index(drop=True)

    def losses(self, kind: str = "qlike") -> pd.DataFrame:
        """Give each date's loss, dates × models. Lower is better.

        Parameters
        ----------
        kind : {"qlike", "covariance", "min-variance", "tail"}
            With e the returns less their forecast mean: the series' mean of 100·(ln h + e²/h);
            ln|H| + e'H⁻¹e; the squared return of the minimum-variance portfolio; or Fissler and
            Ziegel's joint loss of the VaR and the expected shortfall.
        """
        column = LOSSES.index(option(kind, "kind", LOSSES))
        return self._by_model([x.losses[:, column] for x in self._scores.values()])

    def compare(self, kind: str = "qlike") -> pd.DataFrame:
        """Compare the models' mean losses, on the dates that all of them have.

        Parameters
        ----------
        kind : str
            As in `losses`.

        Returns
        -------
        DataFrame
            Each model's mean "loss", and its "difference" from the first model's, with Diebold and
            Mariano's "DM statistic" and two-sided "DM p-value". "MCS p-value" is that of Hansen,
            Lunde and Nason's model confidence set, and "in MCS" tells whether a model is in the 90%
            set, which should hold the best. A model that lacks half of the dates gets NaN. For
            "min-variance", "forecast/realised" is the ratio of that portfolio's volatilities.
        """
        losses, horizon = self.losses(kind), self._sample.horizon
        shared = losses.loc[:, losses.notna().mean() > 0.5].dropna()
        table = pd.DataFrame(np.nan, shared.columns, report.COMPARED)
        if (values := shared.to_numpy().T).size:
            differences = values - values[0]
            table["loss"], table["difference"] = np.mean(values, axis=1), differences.mean(axis=1)
            if len(shared) >= _FEWEST_TESTED * horizon:
                tests = [statistics.diebold_mariano(x, horizon) for x in differences]
                table[["DM statistic", "DM p-value"]] = np.array(tests)
                table["MCS p-value"] = statistics.confidence_set_pvalues(shared.to_numpy(), horizon)
        table = table.reindex(losses.columns)
        table["in MCS"] = table["MCS p-value"] >= _SET_LEVEL
        if kind == "min-variance":
            forecast = self._by_model([x.least_variance for x in self._scores.values()])
            table[report.RATIO] = np.sqrt(forecast.mask(losses.isna()).mean() / losses.mean())
        return table

    def tail_tests(self) -> pd.DataFrame:
        """Test each model's VaR and expected shortfall. Sums that overlap are thinned out.

        Returns
        -------
        DataFrame
            The "breaches" and their "expected" number; the p-values of `kupiec_test` and
            `christoffersen_test`; Acerbi and Székely's (2014) Z2 as "ES statistic", which is
            negative where the shortfall was understated, with its one-sided "ES p-value"; and the
            "Basel zone" of the last 250 dates.
        """
        sample, rows = self._sample, []
        lost = -self.portfolio_returns.to_numpy()[:: sample.horizon]
        for scores in self._scores.values():
            var, shortfall = scores.risk[:: sample.horizon].T
            known = np.isfinite(var)
            given = lost[known], var[known], shortfall[known]
            rows.append(statistics.tail_tests(*given, sample.alpha) if known.any() else {})
        return pd.DataFrame(rows, self._model_names)

    def summary(self) -> Summary:
        """Report every loss and test, and say which model did best.

        Returns
        -------
        Summary
        """
        return report.summary(self, *self._tables(), repr)

    def plot(self, kind: str = "qlike") -> Figure:
        """Draw the losses as they add up beside the first model's, and each VaR with its breaches.

        This needs the extra ``plot``.

        Parameters
        ----------
        kind : str
            As in `losses`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        given = self.losses(kind), self.portfolio_returns, self.value_at_risk
        return losses_and_breaches(*given, kind, self._sample.alpha)

    def _tables(self) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
        # One series is its own covariance matrix, and its own minimum-variance portfolio.
        kinds = LOSSES if self._sample.data.series > 1 else (LOSSES[0], LOSSES[-1])
        return {kind: self.compare(kind) for kind in kinds}, self.tail_tests()

    @property
    def _dates(self) -> pd.Index:
        data = self._sample.data
        dates = pd.RangeIndex(data.nobs, name="row") if data.dates is None else data.dates
        return dates[self._rows].copy(deep=True)

    @property
    def _model_names(self) -> pd.Index:
        return pd.Index(list(self._scores), name="model", tupleize_cols=False)

    def _by_model(self, columns: list[Floats]) -> pd.DataFrame:
        return pd.DataFrame(np.column_stack(columns), self._dates, self._model_names)

    def __repr__(self) -> str:
        counts = f"{len(self._scores)} models, {len(self._dates)} dates"
        return f"<Backtest: {counts}, {self._schedule.refits} refits; {', '.join(self)}>"
