"""What every fitted model offers."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Seed, generator, option, whole_number
from ccgarch_py.data.continuation import observe_later
from ccgarch_py.data.labels import table
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Column, Data, Observations, Table
from ccgarch_py.data.record import Record
from ccgarch_py.fits.checks.appended import check_appended
from ccgarch_py.fits.checks.plausibility import report_dates, report_paths
from ccgarch_py.fits.connectedness.fitted import fitted_connectedness
from ccgarch_py.fits.connectedness.result import Connectedness
from ccgarch_py.fits.empirical import is_empirical
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.forecast import Forecast, horizon_index
from ccgarch_py.fits.matrices import scaled
from ccgarch_py.fits.outcome import Outcome
from ccgarch_py.fits.paths import Future, Paths
from ccgarch_py.fits.reports import links, report
from ccgarch_py.fits.reports.plots import plot_fit
from ccgarch_py.fits.risk.measures import Risk
from ccgarch_py.fits.risk.weights import Weights, check_weights
from ccgarch_py.fits.simulated import SimulatedForecast
from ccgarch_py.fits.storage import write_fit
from ccgarch_py.inference.estimates import Estimates
from ccgarch_py.inference.hypotheses.results import HypothesisTest
from ccgarch_py.inference.layout import Links
from ccgarch_py.inference.summary import Section
from ccgarch_py.parts.protocols import Correlations
from ccgarch_py.parts.variance.equation import ParameterMatrices, as_matrices
from ccgarch_py.parts.variance.links import Group, links_between, no_spillover

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ccgarch_py.models.model import Model

OUT_ROWS = ("estimates", "std.err")
# Beyond this, whitening takes longer than a reader would wait for a summary.
_MOST_SERIES_TESTED = 50
_SHARE_OF_FALLS = {"either": 0.5, "negative": 1.0, "positive": 0.0}


class Fit(Estimates, Risk, Record):
    """A fitted model: R's list of components, with statsmodels' vocabulary."""

    _kind: ClassVar[str]  # its name in a saved file

    def __init__(
        self, model: Model, filtered: FilteredSample, outcome: Outcome, details: Any = None
    ) -> None:
        """Take what only this model reports as `details`, which each subclass gives a type."""
        self._filtered, self._outcome, self._details = filtered, outcome, details
        self._model, self._law = model, filtered.law
        super().__init__(
            outcome.labels,
            outcome.values,
            outcome.covariance,
            filtered.nobs,
            outcome.status,
            outcome.targeted,
        )

    @property
    def model(self) -> Model:
        """The `Model` that was fitted, which can be fitted again or changed."""
        return self._model

    @property
    def persistence(self) -> float:
        """The rate at which forecasts of the variances settle, which is below 1 if they do."""
        return self._status.persistence

    @property
    def loglik(self) -> float:
        """The log-likelihood at the estimates, over appended dates too."""
        return self._filtered_loglik if self._outcome.loglik is None else self._outcome.loglik

    @cached_property
    def para_mat(self) -> ParameterMatrices:
        """The estimates as the matrices a, A, B and G, with the R that correlations revert to."""
        equation = self._filtered.margins.equation()
        if equation is None:
            raise AttributeError("this fit has no vector equation, and so no para_mat: see params")
        return as_matrices(equation, self._filtered.correlations.typical)

    @cached_property
    def out(self) -> pd.DataFrame:
        """The estimates and their robust standard errors."""
        return table([self._values, self._errors], OUT_ROWS, self._labels)

    @property
    def mean_params(self) -> pd.DataFrame:
        """The least-squares estimates of the mean, with a column for each series' equation."""
        return self._mean_estimates()[0]

    @property
    def mean_bse(self) -> pd.DataFrame:
        """White's standard errors of `mean_params`."""
        return self._mean_estimates()[1]

    @cached_property
    def resid(self) -> Table | Column:
        """The returns less their conditional means, T×N."""
        return self._data.shaped(self._data.values.copy())

    @cached_property
    def h(self) -> Table | Column:
        """The conditional variances, T×N."""
        return self._data.shaped(self._filtered.h.copy())

    @cached_property
    def std_resid(self) -> Table | Column:
        """The residuals over their conditional standard deviations, T×N."""
        return self._data.shaped(self._filtered.z)

    @cached_property
    def covariance(self) -> Floats:
        """The conditional covariance matrices, T×N×N."""
        filtered = self._filtered
        return scaled(filtered.return_correlations(range(self._data.series)), filtered.h)

    def correlation(self, i: Hashable, j: Hashable) -> Column:
        """Give one pair's conditional correlation at every date.

        Parameters
        ----------
        i, j : name or int
            The series, by column name or, unless those are integers, by position from 0.

        Examples
        --------
        >>> fit = cc.dcc_estimation(dvar=returns)
        >>> round(float(fit.correlation("DAX", "CAC").mean()), 2)
        0.72
        """
        data = self._data
        first, second = data.positions(i, j)
        path = np.ones(self.nobs)
        if first != second:
            path[:] = self._filtered.return_correlations([first, second])[:, 0, 1]
        name = None if data.names is None else f"{data.names[first]}, {data.names[second]}"
        return data.as_column(path, name)

    def diagnostics(self, lags: int = 10) -> pd.DataFrame:
        """Test each series' standardised residuals for what the model should have removed.

        Parameters
        ----------
        lags : int
            The autocorrelations from 1 to this are tested.

        Returns
        -------
        DataFrame
            Ljung and Box's Q of z and of z², and Jarque and Bera's statistic, with p-values.

        Examples
        --------
        >>> cc.dcc_estimation(dvar=returns).diagnostics().iloc[:2, :4].round(2)
              Q z  Q z p-value  Q z^2  Q z^2 p-value
        DAX   3.2         0.98   0.89            1.0
        SMI  15.4         0.12   0.72            1.0
        """
        return report.diagnostics(self._filtered, lags)

    def portmanteau(self, lags: int = 10) -> pd.DataFrame:
        """Test all series together for dependence that the model has left, by Hosking's (1980) Q.

        The residuals are whitened by the symmetric root of each date's correlation matrix, so
        neither the order nor the unit of the series matters.

        Parameters
        ----------
        lags : int
            The autocorrelations from 1 to this are tested.

        Returns
        -------
        DataFrame
            The "test stat", "df" and "p-value" of the whitened residuals "z", which test the mean,
            and of their squares "z^2", which test the variances and correlations. "chi2 p-value" is
            Hosking's own, which rejects too often under fat tails. "p-value" is from a χ² scaled
            to the variance that the statistic has in this sample.

        Examples
        --------
        >>> cc.dcc_estimation(dvar=returns).portmanteau().round(2)
             test stat   df  p-value  chi2 p-value
        z       251.51  160     0.00          0.00
        z^2     124.58  160     0.52          0.98
        """
        return report.joint_portmanteau(self._filtered.whitened, lags, self._filtered.mean.lags)

    def spillover_test(self, source: Group = None, target: Group = None) -> HypothesisTest:
        """Test that some series do not move others' variances, given the fit's other spillovers.

        This is a one-sided score test, so unlike `wald_test` it is valid although zero lies on the
        parameters' bound. The fit need not have the links. For a group, the statistic is that of
        its strongest link, and Simes' (1986) p-value allows for their number.

        Parameters
        ----------
        source, target : name, position or list of them, optional
            The senders and the receivers. One that is left out stands for all the others.

        Returns
        -------
        HypothesisTest

        Examples
        --------
        >>> cc.dcc_estimation(dvar=returns).spillover_test("DAX", "CAC")
        H0: no spillover from DAX to CAC
        statistic = 3.8541, p-value = 5.807e-05
        """
        tested = links_between(source, target, self._data)
        return self._spillover_test(tested, no_spillover(tested, self._data))

    def hedging_effectiveness(self, i: Hashable, j: Hashable) -> float:
        """Give the share of i's variance that selling `hedge_ratio(i, j)` of j removed.

        This is Ederington's (1979) measure, 1 - var(hedged) / var(unhedged), over all the dates.

        Parameters
        ----------
        i, j : name or int
            The series held, and the one sold.

        Returns
        -------
        float

        Examples
        --------
        >>> round(cc.dcc_estimation(dvar=returns).hedging_effectiveness("DAX", "CAC"), 3)
        0.56
        """
        held, sold = self._explained[:, self._data.positions(i, j)].T
        hedged = held - np.asarray(self.hedge_ratio(i, j)) * sold
        return float(1 - hedged.var() / held.var())

    def append(
        self,
        new: Data,
        tr_var: Data | None = None,
        *,
        exog: Data | None = None,
        variance_exog: Data | None = None,
        factor: Data | None = None,
    ) -> Self:
        """Filter on through later returns, with everything that was estimated frozen.

        Nothing looks ahead: each date's moments use only earlier returns. Rows that skip dates,
        seem to be in another unit or make a variance absurd give a warning.

        Parameters
        ----------
        new : array_like
            The rows after the fit's last, or one row, in the same unit.
        tr_var : array_like, optional
            For an STCC, its transition variable on those dates, unless that is "time"; for two
            such variables, a dict of "tr_var1" and "tr_var2".
        exog, variance_exog, factor : array_like, optional
            The regressors and the factor's returns on those dates, if the fit was given any. Dated
            ones are aligned by date.

        Returns
        -------
        Fit
            A new one, whose results by date, `nobs` and `loglik` cover all the dates.

        Examples
        --------
        >>> fit = cc.dcc_estimation(dvar=returns.iloc[:1500])
        >>> later = fit.append(returns.iloc[1500:])
        >>> np.allclose(later.covariance[1500], fit.forecast(1).covariance)
        True
        """
        later = observe_later(new, "new", self._filtered.returns)
        with np.errstate(over="ignore", invalid="ignore"):  # the check names what overflows
            filtered = self._filtered.continued(later, tr_var, exog, variance_exog, factor)
            check_appended(filtered, self.nobs)
        return type(self)(self.model, filtered, replace(self._outcome, loglik=None), self._details)

    def apply(
        self,
        dvar: Data,
        tr_var: Data | None = None,
        *,
        exog: Data | None = None,
        variance_exog: Data | None = None,
        factor: Data | None = None,
    ) -> Self:
        """Filter another sample of the same series, with everything that was estimated frozen.

        That includes the mean, the correlations' target and the values before the first date, so
        nothing looks ahead. Time, as a transition variable, counts from the sample's first date at
        the pace of the estimation.

        Parameters
        ----------
        dvar : array_like
            Returns in the same unit. Named columns are matched by name.
        tr_var, exog, variance_exog, factor : array_like, optional
            As in `append`.

        Returns
        -------
        Fit
            A new one, with the same estimates, whose results by date are those of `dvar`.

        Examples
        --------
        >>> fit = cc.dcc_estimation(dvar=returns.iloc[:1000])
        >>> fit.apply(returns.iloc[1500:]).h.shape
        (359, 4)
        """
        with np.errstate(over="ignore", invalid="ignore"):  # the check names what overflows
            filtered = self._filtered.applied(dvar, tr_var, exog, variance_exog, factor)
            check_appended(filtered, 0)
        return type(self)(self.model, filtered, replace(self._outcome, loglik=None), self._details)

    def forecast(
        self,
        horizon: int = 1,
        method: str = "analytic",
        *,
        tr_var: Data | None = None,
        exog: Data | None = None,
        variance_exog: Data | None = None,
        paths: int | None = None,
        seed: Seed = None,
        innovations: str | None = None,
    ) -> Forecast:
        """Forecast the dates after the last.

        A forecast that is absurd beside the sample gives a `ForecastWarning`.

        Parameters
        ----------
        horizon : int
            How many.
        method : {"analytic", "simulation"}
            In closed form, exact or by the approximation that the result's `method` names; or from
            simulated paths, which also give intervals.
        tr_var, exog, variance_exog : array_like, optional
            As in `append`. One number holds for all the dates. Dated values must follow the fit's
            last date, oldest first.
        paths : int, optional
            For a simulation: 2,000 by default.
        seed : int or numpy.random.Generator, optional
        innovations : {"model", "empirical"}, optional
            For a simulation: by default draws of the fitted law, or with "empirical" whole dates of
            the sample's own residuals, made uncorrelated and resampled.

        Returns
        -------
        Forecast

        Examples
        --------
        >>> cc.dcc_estimation(dvar=returns).forecast(2).variance.round(3)
                   DAX    SMI    CAC   FTSE
        horizon
        1        2.332  2.344  1.800  1.369
        2        2.277  2.135  1.758  1.361
        """
        simulated = option(method, "method", ("analytic", "simulation")) == "simulation"
        if not simulated and (paths is not None or seed is not None):
            raise ValueError("paths and seed belong to method='simulation'")
        if not simulated and innovations is not None:
            raise ValueError(
                "innovations belongs to method='simulation', or else to a forecast's value_at_risk"
            )
        future = self._future(horizon, tr_var, exog, variance_exog)
        if not simulated:
            return Forecast(future)
        count = 2000 if paths is None else whole_number(paths, "paths", least=2)
        return SimulatedForecast(
            future, future.simulate(count, generator(seed), is_empirical(innovations))
        )

    def simulate(
        self,
        horizon: int,
        paths: int | None = None,
        *,
        tr_var: Data | None = None,
        exog: Data | None = None,
        variance_exog: Data | None = None,
        seed: Seed = None,
        innovations: str | None = None,
    ) -> Paths:
        """Simulate the dates after the last, from the fitted state and law.

        Parameters
        ----------
        horizon, tr_var, exog, variance_exog, seed, innovations
            As in `forecast`.
        paths : int, optional
            By default one, and the results have no axis for it.

        Returns
        -------
        Paths

        Examples
        --------
        >>> cc.dcc_estimation(dvar=returns).simulate(20, paths=100, seed=1).returns.shape
        (100, 20, 4)
        """
        count = 1 if paths is None else whole_number(paths, "paths", least=1)
        future = self._future(horizon, tr_var, exog, variance_exog)
        drawn = future.simulate(count, generator(seed), is_empirical(innovations))
        report_paths(self._filtered, drawn.h, drawn.returns - drawn.eps)
        return drawn._squeezed(one_path=paths is None)

    def impulse_response(self, horizon: int = 20, sign: str = "either") -> pd.DataFrame:
        """Trace how one series' squared residual, if 1 higher than expected, moves all variances.

        Parameters
        ----------
        horizon : int
        sign : {"either", "negative", "positive"}
            The residual's, which matters under leverage.

        Returns
        -------
        DataFrame
            The change of the expected h at each horizon, with a column for each "from" and "to".
            Without spillovers, a series moves only itself.

        Examples
        --------
        >>> cc.dcc_estimation(dvar=returns).impulse_response(2)["DAX"].round(3)
        to         DAX  SMI  CAC  FTSE
        horizon
        1        0.068  0.0  0.0   0.0
        2        0.065  0.0  0.0   0.0
        """
        count, names = whole_number(horizon, "horizon", least=1), self._data.columns.to_flat_index()
        check_memory(2 * count * len(names) ** 2, "these responses", "shorten the horizon")
        fall = _SHARE_OF_FALLS[option(sign, "sign", _SHARE_OF_FALLS)]
        responses = self._filtered.next_margins.responses(count, fall)
        columns = pd.MultiIndex.from_product([names, names], names=["from", "to"])
        return pd.DataFrame(
            responses.swapaxes(1, 2).reshape(count, -1), horizon_index(count), columns
        )

    def connectedness(self) -> Connectedness:
        """Split each fitted variance by the series whose past residuals caused it.

        The split is exact at every date, and needs no window and no ordering. What the intercepts
        and the start add has no source, and is left out. Correlations play no part.

        Returns
        -------
        Connectedness
            Its table is the mean over the dates. Without spillovers it is 100 times the identity.

        Examples
        --------
        >>> fit = cc.dcc_estimation(dvar=returns, spillovers=[("DAX", "SMI")])
        >>> fit.connectedness().table.loc["SMI"].round(1).to_dict()
        {'DAX': 38.0, 'SMI': 62.0, 'CAC': 0.0, 'FTSE': 0.0}
        """
        return fitted_connectedness(self._filtered, self._title(), self.converged)

    def portfolio_returns(self, weights: Weights = None) -> Column:
        """Give the returns that `value_at_risk` with these weights is to be tested on.

        Parameters
        ----------
        weights : array_like or dict, optional
            As in `value_at_risk`.

        Returns
        -------
        Series or ndarray
        """
        returns = np.einsum("ti,ti->t", self._explained, check_weights(weights, self._data))
        return self._data.as_column(returns, "portfolio")

    def plot(self, kind: str = "paths", series: Sequence[Hashable] | None = None) -> Figure:
        """Draw the fit. This needs the extra ``plot``.

        Parameters
        ----------
        kind : {"paths", "spillovers", "responses", "transition"}
            Returns, volatilities and correlations by date; A and B as heat maps; the impulse
            responses; or an STCC's transition function. The heat maps' cells hold the estimates,
            summed over any lags, and their colours are for series scaled to unit variance.
        series : list of names or positions, optional
            By default all, with many drawn as a median and bands; for "responses" the first six.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return plot_fit(self._filtered, kind, series)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit, with its returns, to one file that `load` reads in every later version."""
        write_fit(path, self._kind, (self.model, self._filtered, self._outcome, self._details))

    @property
    def _family(self) -> str:
        return self._kind.upper()

    @property
    def _data(self) -> Observations:
        return self._filtered.data

    @property
    def _explained(self) -> Floats:
        return self._filtered.explained

    @property
    def _next(self) -> Correlations:
        return self._filtered.next_correlations

    @property
    def _filtered_loglik(self) -> float:
        return self._filtered.loglik

    def _future(
        self, horizon: object, tr_var: object, exog: object, variance_exog: object
    ) -> Future:
        given = {"tr_var": tr_var, "exog": exog, "variance_exog": variance_exog}
        return Future.of(self._filtered, whole_number(horizon, "horizon", least=1), given)

    def _mean_estimates(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        estimates = report.mean_estimates(self._filtered)
        if estimates is None:
            raise AttributeError("this fit's mean was estimated with its variance: see params")
        return estimates

    def _vec_correlations(self) -> Table:
        P = self._filtered.correlation_path(range(self._data.series))
        return self._data.by_pair(P.reshape(self.nobs, -1))

    def _moment_blocks(self, series: Sequence[int]) -> Iterator[tuple[slice, Floats, Floats]]:
        for rows, P in self._filtered.correlation_blocks(series):
            yield rows, self._filtered.h[rows, series], P

    def _report_doubts(self, holdings: Floats) -> None:
        report_dates(self._filtered, np.flatnonzero(holdings.any(axis=0)))

    def _means(self) -> Observations:
        return replace(self._data, values=self._explained - self._data.values)

    def _title(self) -> str:
        return self._filtered.margins.title(self._family, self._law.suffix)

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        return self._title(), report.facts(self._filtered)

    def _tables(self) -> list[Section]:
        return [*self._link_table(), *report.tables(self._filtered)]

    def _spillover_test(self, tested: Links, null: str) -> HypothesisTest:
        return links.score_test(self._filtered, tested, null)

    def _link_table(self) -> list[Section]:
        return links.sections(self._filtered, self._spillover_test)

    def _link_remarks(self) -> list[str]:
        return links.remarks(self._filtered)

    def _remarks(self) -> list[str]:
        n, lags = self._data.series, max(10, 2 * self._filtered.mean.lags)
        remarks = self._link_remarks()
        if n <= _MOST_SERIES_TESTED and min(self._filtered.estimated, self.nobs) > 2 * (n + lags):
            remarks.append(report.portmanteau_line(self.portmanteau(lags), lags))
        return remarks

    def __repr__(self) -> str:
        name, value = next(iter(self._measures().items()))
        return (
            f"<{self._title()} fit: {self._data.series} series, {self.nobs} dates, "
            f"{name} {value:.3f}{'' if self.converged else ', not converged'}; "
            f"{', '.join(self)}>"
        )
