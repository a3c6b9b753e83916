"""What every fitted conditional-correlation model offers."""

import os
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Seed, generator, option, whole_number
from ccgarch_py.data.labels import table
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Column, Data, Observations, Table
from ccgarch_py.data.record import Record
from ccgarch_py.fits import report
from ccgarch_py.fits.forecast import Forecast, Future, Paths, SimulatedForecast, horizon_index
from ccgarch_py.fits.history import History
from ccgarch_py.fits.outcome import Outcome
from ccgarch_py.fits.plots import plot_fit
from ccgarch_py.fits.risk import Risk, Weights, check_weights, cholesky, whitened
from ccgarch_py.fits.storage import write_fit
from ccgarch_py.inference.estimates import Estimates
from ccgarch_py.inference.summary import Section
from ccgarch_py.parts.protocols import Correlations
from ccgarch_py.parts.variance.equation import ParameterMatrices, as_matrices

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OUT_ROWS = ("estimates", "std.err")
# Beyond this, whitening takes longer than a reader would wait for a summary.
_MOST_SERIES_TESTED = 50
_FLOATS_AT_ONCE = 2**21
_SHARE_OF_FALLS = {"either": 0.5, "negative": 1.0, "positive": 0.0}


class Fit(Estimates, Risk, Record):
    """A fitted model: R's list of components, with statsmodels' vocabulary."""

    _kind: str  # its name in a saved file

    def __init__(self, history: History, outcome: Outcome, correlations: Correlations) -> None:
        """Take the correlations' state before the first date."""
        self._history, self._outcome, self._start = history, outcome, correlations
        self._data, self._law = history.data, outcome.law
        super().__init__(
            outcome.labels,
            outcome.values,
            outcome.covariance,
            self._data.nobs,
            outcome.status,
            outcome.targeted,
        )

    @property
    def loglik(self) -> float:
        """The log-likelihood at the estimates, over appended dates too."""
        return self._filtered_loglik if self._outcome.loglik is None else self._outcome.loglik

    @cached_property
    def para_mat(self) -> ParameterMatrices:
        """The estimates as the matrices a, A, B and G, with the R that correlations revert to."""
        return as_matrices(self._history.garch, self._typical_correlations())

    @cached_property
    def out(self) -> pd.DataFrame:
        """The estimates and their robust standard errors."""
        return table([self._values, self._errors], OUT_ROWS, self._labels)

    @property
    def mean_params(self) -> pd.DataFrame:
        """The least-squares estimates of the mean, with a column for each series' equation."""
        return self._history.mean.labelled(self._history.mean.params, self._data)

    @property
    def mean_bse(self) -> pd.DataFrame:
        """White's standard errors of `mean_params`."""
        history = self._history
        fitted = history.returns.rows(slice(history.mean.lags + history.estimated))
        return history.mean.labelled(history.mean.errors(fitted), self._data)

    @cached_property
    def resid(self) -> Table:
        """The returns less their conditional means, T×N."""
        return self._data.by_series(self._data.values.copy())

    @cached_property
    def h(self) -> Table:
        """The conditional variances, T×N."""
        return self._data.by_series(self._history.h.copy())

    @cached_property
    def std_resid(self) -> Table:
        """The residuals over their conditional standard deviations, T×N."""
        return self._data.by_series(self._history.z)

    @cached_property
    def covariance(self) -> Floats:
        """The conditional covariance matrices, T×N×N."""
        return _scaled(self._all_correlations(), self._history.h)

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
        path = (
            np.ones(self.nobs) if first == second else self._correlations([first, second])[:, 0, 1]
        )
        name = None if data.names is None else f"{data.names[first]}, {data.names[second]}"
        return data.as_column(path.copy(), name)

    def diagnostics(self, lags: int = 10) -> pd.DataFrame:
        """Test each series' standardised residuals for what the model should have removed.

        Returns
        -------
        DataFrame
            Ljung and Box's Q of z and of z², and Jarque and Bera's statistic, with p-values.
        """
        return report.diagnostics(self._history, lags)

    def portmanteau(self, lags: int = 10) -> pd.DataFrame:
        """Test all series together for dependence that the model has left, by Hosking's (1980) Q.

        The residuals are whitened by the symmetric root of each date's correlation matrix, so
        neither the order nor the unit of the series matters.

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
        return report.joint_portmanteau(self._whitened, lags, self._history.mean.lags)

    def hedging_effectiveness(self, i: Hashable, j: Hashable) -> float:
        """Give the share of i's variance that selling `hedge_ratio(i, j)` of j removed.

        This is Ederington's (1979) measure, 1 - var(hedged) / var(unhedged), over all the dates.

        Examples
        --------
        >>> round(cc.dcc_estimation(dvar=returns).hedging_effectiveness("DAX", "CAC"), 3)
        0.56
        """
        held, sold = self._explained[:, self._data.positions(i, j)].T
        hedged = held - np.asarray(self.hedge_ratio(i, j)) * sold
        return float(1 - hedged.var() / held.var())

    def append(self, new: Data, tr_var: Data | None = None) -> Self:
        """Filter on through later returns, with everything that was estimated frozen.

        Nothing looks ahead: each date's moments use only earlier returns.

        Parameters
        ----------
        new : array_like
            The rows after the fit's last, or one row, in the same unit.
        tr_var : array_like, optional
            For an STCC, its transition variable on those dates, unless that is "time"; for two
            such variables, a dict of "tr_var1" and "tr_var2".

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
        longer = type(self)(
            self._history.extended(new, tr_var), replace(self._outcome, loglik=None), self._start
        )
        if "_next" in vars(self):  # so that a daily update does not filter the whole past again
            longer._next = self._next.after(longer._history.z[self.nobs :])
        return longer

    def forecast(
        self,
        horizon: int = 1,
        method: str = "analytic",
        *,
        tr_var: Data | None = None,
        paths: int | None = None,
        seed: Seed = None,
    ) -> Forecast:
        """Forecast the dates after the last.

        Parameters
        ----------
        horizon : int
            How many.
        method : {"analytic", "simulation"}
            In closed form, exact or by the approximation that the result's `method` names; or from
            simulated paths, which also give intervals.
        tr_var : array_like, optional
            As in `append`. One number holds for all the dates.
        paths : int, optional
            For a simulation: 2,000 by default.
        seed : int or numpy.random.Generator, optional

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
        future = self._future(horizon, tr_var)
        if not simulated:
            return Forecast(future)
        count = 2000 if paths is None else whole_number(paths, "paths", least=2)
        return SimulatedForecast(future, future.simulate(count, generator(seed)))

    def simulate(
        self,
        horizon: int,
        paths: int | None = None,
        *,
        tr_var: Data | None = None,
        seed: Seed = None,
    ) -> Paths:
        """Simulate the dates after the last, from the fitted state and law.

        Parameters
        ----------
        horizon, tr_var, seed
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
        count = None if paths is None else whole_number(paths, "paths", least=1)
        return self._future(horizon, tr_var).simulate(count, generator(seed))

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
        responses = self._history.responses(
            count, _SHARE_OF_FALLS[option(sign, "sign", _SHARE_OF_FALLS)]
        )
        columns = pd.MultiIndex.from_product([names, names], names=["from", "to"])
        return pd.DataFrame(
            responses.swapaxes(1, 2).reshape(count, -1), horizon_index(count), columns
        )

    def portfolio_returns(self, weights: Weights = None) -> Column:
        """Give the returns that `value_at_risk` with these weights is to be tested on."""
        returns = np.einsum("ti,ti->t", self._explained, check_weights(weights, self._data))
        return self._data.as_column(returns, "portfolio")

    def plot(self, kind: str = "paths", series: Sequence[Hashable] | None = None) -> "Figure":
        """Draw the fit. This needs the extra ``plot``.

        Parameters
        ----------
        kind : {"paths", "spillovers", "responses", "transition"}
            Returns, volatilities and correlations by date; A and B as heat maps; the impulse
            responses; or an STCC's transition function.
        series : list of names or positions, optional
            By default all, with many drawn as a median and bands; for "responses" the first six.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return plot_fit(self, kind, series)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit, with its returns, to one file that `load` reads in every later version."""
        write_fit(path, self._kind, self._history, self._outcome, self._start)

    @property
    def _family(self) -> str:
        return self._kind.upper()

    @property
    def _explained(self) -> Floats:
        return self._history.returns.values[-self.nobs :]

    @cached_property
    def _next(self) -> Correlations:
        return self._start.after(self._history.z)

    @cached_property
    def _filtered_loglik(self) -> float:
        n, z = self._data.series, self._history.z
        total = -float(np.log(self._history.h).sum()) / 2
        for rows, P in self._correlation_blocks(range(n)):
            # With z as its last row, the factor holds L⁻¹z, whatever the corner.
            bordered = np.full((len(P), n + 1, n + 1), 1e300)
            bordered[:, :n, :n], bordered[:, n, :n] = P, z[rows]
            L = cholesky(bordered)
            densities = self._law.log_density(np.sum(L[:, n, :n] ** 2, axis=1), n)
            total += float(densities.sum() - np.log(L.diagonal(0, 1, 2)[:, :n]).sum())
        return total

    @cached_property
    def _whitened(self) -> Floats:
        z = self._history.z
        blocks = self._correlation_blocks(range(self._data.series))
        return np.vstack([whitened(z[rows], P) for rows, P in blocks])

    def _future(self, horizon: object, tr_var: object) -> Future:
        count = whole_number(horizon, "horizon", least=1)
        check_memory(4 * count * self._data.series, "this horizon", "shorten it")
        like = Observations(np.empty((count, 0)), "the horizon")
        variables = self._history.later_variables(tr_var, like)
        return Future(self._history, self._start, self._next, self._law, variables)

    def _typical_correlations(self) -> Floats | None:
        return None

    def _correlations(self, series: Sequence[int]) -> Floats:
        check_memory(
            self.nobs * len(series) ** 2,
            "a matrix for every date",
            "correlation(i, j) gives one pair's path",
        )
        return self._start.among(series).along(self._history.z[:, series], self._history.variables)[
            0
        ]

    def _all_correlations(self) -> Floats:
        return self._correlations(range(self._data.series))

    def _correlation_blocks(self, series: Sequence[int]) -> Iterator[tuple[slice, Floats]]:
        state, z = self._start.among(series), self._history.z[:, series]
        size = max(1, _FLOATS_AT_ONCE // len(series) ** 2)
        for first in range(0, self.nobs, size):
            rows = slice(first, first + size)
            P, state = state.along(z[rows], self._history.variables[rows])
            yield rows, P

    def _covariance_blocks(self, series: Sequence[int]) -> Iterator[Floats]:
        for rows, P in self._correlation_blocks(series):
            yield _scaled(P, self._history.h[rows, series])

    def _means(self) -> Observations:
        return replace(self._data, values=self._history.mean.fitted(self._history.returns.values))

    def _title(self) -> str:
        return report.title(self._family, self._history.layout, self._law)

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        return self._title(), report.facts(self._history)

    def _tables(self) -> list[Section]:
        return report.tables(self._history, self.mean_params, self.mean_bse)

    def _remarks(self) -> list[str]:
        n, lags = self._data.series, max(10, 2 * self._history.mean.lags)
        if n > _MOST_SERIES_TESTED or self._history.estimated <= 2 * (n + lags):
            return []
        return [report.portmanteau_line(self.portmanteau(lags), lags)]

    def __repr__(self) -> str:
        name, value = next(iter(self._measures().items()))
        return (
            f"<{self._title()} fit: {self._data.series} series, {self.nobs} dates, "
            f"{name} {value:.3f}{'' if self.converged else ', not converged'}; "
            f"{', '.join(self)}>"
        )


def _scaled(correlations: Floats, h: Floats) -> Floats:
    """Turn correlation matrices into covariance matrices, in place."""
    deviations = np.sqrt(h)
    correlations *= deviations[:, :, None]
    correlations *= deviations[:, None, :]
    return correlations
