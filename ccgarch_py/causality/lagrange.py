"""The NT and HH tests, which need only a GARCH(1,1) for each series: Nakatani (2010), 3.3."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.labels import index_of, table
from ccgarch_py.data.observations import Data
from ccgarch_py.data.screening import require_size
from ccgarch_py.models.variance.problem import Problem, prepare
from ccgarch_py.models.variance.search import fit_univariate


def nt_test(dvar: Data) -> pd.DataFrame:
    """Test for spillovers between variances, by Nakatani and Teräsvirta's LM test.

    The null is that A and B are diagonal. Each series' statistic comes from auxiliary regressions,
    and their sum is referred to χ² with 2N(N-1) degrees of freedom.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×N, in any unit.

    Returns
    -------
    DataFrame
        "Test stat" and "p-value" of "NT" and of "robNT", which does not assume normal innovations.

    Examples
    --------
    >>> cc.nt_test(returns).round(2)
           Test stat  p-value
    NT         34.91     0.07
    robNT      38.66     0.03
    """
    return nt_table(_fit_null(prepare_test(dvar, "nt_test")))


def hh_test(dvar: Data) -> "pd.Series[float]":
    """Test for spillovers between variances, by Hafner and Herwartz's LM test.

    The alternative multiplies each variance by a linear function of the other series' lagged
    squares and variances. The statistics' sum is referred to χ² with 2N(N-1) degrees of freedom.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×N, in any unit.

    Returns
    -------
    Series
        "Test Stat" and "p-Value".

    Examples
    --------
    >>> cc.hh_test(returns).round(2).to_dict()
    {'Test Stat': 22.87, 'p-Value': 0.53}
    """
    return hh_table(_fit_null(prepare_test(dvar, "hh_test")))


@dataclass(frozen=True)
class NullFit:
    """Univariate GARCH(1,1) fits, from which the auxiliary regressions are built."""

    eps: Floats
    h: Floats
    feedback: Floats  # the diagonal of B

    @classmethod
    def at(cls, problem: Problem, theta: Floats) -> "NullFit":
        """Take estimates for `problem.eps`."""
        return cls(problem.eps, problem.filter(theta), theta[2 * problem.data.series :])

    @property
    def series(self) -> int:
        """The number of series."""
        return len(self.feedback)

    def surprise(self, i: int) -> Floats:
        """Give u = z² - 1."""
        return self.eps[:, i] ** 2 / self.h[:, i] - 1

    def columns(self, i: int) -> tuple[list[int], list[int]]:
        """Part the entries of (1, ε², h) into series i's own and the others'."""
        own = [0, 1 + i, 1 + self.series + i]
        return own, [column for column in range(2 * self.series + 1) if column not in own]

    def slopes(self, i: int, columns: list[int]) -> Floats:
        """Give k = ∂ln h_i/∂θ for the coefficients of the given entries in equation i."""
        terms = np.array([(i, column) for column in columns])
        theta = np.where(terms[:, 1] == 1 + self.series + i, self.feedback[i], 0)
        every = np.arange(len(columns))
        slopes = _core.variance_derivatives(self.eps, terms, theta, self.h, np.array([i]), every)
        return slopes / self.h[:, i, None]

    def lagged(self) -> Floats:
        """Give (1, ε²_{t-1}, h_{t-1}) for every date."""
        squares = self.eps**2
        current = np.column_stack([np.ones(len(squares)), squares, self.h])
        return np.vstack([np.concatenate([[1], np.tile(squares.mean(axis=0), 2)]), current[:-1]])


def prepare_test(dvar: object, name: str) -> Problem:
    """Check returns for the auxiliary regressions."""
    problem = prepare(dvar, "diagonal", name, series=2)
    require_size(problem.data, 2 * (2 * problem.data.series + 1), series=2, purpose=name)
    return problem


def nt_table(null: NullFit) -> pd.DataFrame:
    """Run the auxiliary regressions of the NT test and of its robust form."""
    statistics = np.zeros(2)
    for i in range(null.series):
        own, others = null.columns(i)
        u, slopes = null.surprise(i), null.slopes(i, own + others)
        residuals = slopes[:, 3:] - _fitted(slopes[:, 3:], slopes[:, :3])
        statistics += _t_r_squared(u, slopes), _t_r_squared(np.ones_like(u), u[:, None] * residuals)
    cells = np.column_stack([statistics, _pvalue(statistics, null.series)])
    return table(cells, ("NT", "robNT"), ("Test stat", "p-value"))


def hh_table(null: NullFit) -> "pd.Series[float]":
    """Run the auxiliary regressions of the HH test."""
    lagged = null.lagged()
    statistic = 0.0
    for i in range(null.series):
        own, others = null.columns(i)
        regressors = np.hstack([null.slopes(i, own), lagged[:, others]])
        statistic += _t_r_squared(null.surprise(i), regressors)
    cells = np.array([statistic, _pvalue(statistic, null.series)])
    return pd.Series(cells, index=index_of(("Test Stat", "p-Value")))


def _fit_null(problem: Problem) -> NullFit:
    found = fit_univariate(problem.eps)
    problem.status(found.point, found.converged).announce()
    return NullFit.at(problem, found.point)


def _fitted(y: Floats, X: Floats) -> Floats:
    # A series without ARCH has a constant h, and then some regressors are collinear.
    return X @ np.linalg.lstsq(X, y, rcond=1e-10)[0]


def _t_r_squared(y: Floats, X: Floats) -> float:
    """Give T times the uncentred R² of a regression without an intercept."""
    fitted = _fitted(y, X)
    return len(y) * float(fitted @ fitted / (y @ y))


def _pvalue(statistic: Floats | float, n: int) -> Floats:
    return np.asarray(special.chdtrc(2 * n * (n - 1), statistic))
