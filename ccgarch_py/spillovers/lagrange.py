"""The NT and HH tests, which need only a GARCH(1,1) for each series: Nakatani (2010), 3.3."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np
import pandas as pd
import scipy

from ccgarch_py.data.arguments import Floats, Seed, option, switch
from ccgarch_py.data.labels import index_of, table
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, observe
from ccgarch_py.data.screening import require_size
from ccgarch_py.inference.hypotheses.results import family_table
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns, VectorOptions, prepare
from ccgarch_py.parts.variance.estimation.search import fit_univariate
from ccgarch_py.spillovers.auxiliary import NullFit, regress_ones
from ccgarch_py.spillovers.bootstrap import Bootstrap

_NT_ROWS = ("NT", "robNT", "jointNT")


def nt_test(
    dvar: Data,
    *,
    joint: bool = False,
    bootstrap: int = 0,
    seed: Seed = None,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Test for spillovers between variances, by Nakatani and Teräsvirta's LM test.

    The null is that A and B are diagonal. Each series' statistic comes from auxiliary regressions,
    and their sum is referred to χ² with 2N(N-1) degrees of freedom.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×N, in any unit.
    joint : bool
        Add "jointNT", one robust regression for all series. The sums reject too often when the
        series are highly correlated, and it does not.
    bootstrap : int
        Unless 0, add a "bootstrap p-value" from this many samples of the fitted null model.
    seed, n_jobs
        For the bootstrap, as in `monte_carlo`.

    Returns
    -------
    DataFrame
        "Test stat" and "p-value" of "NT" and of "robNT", which does not assume normal innovations.

    Examples
    --------
    >>> cc.nt_test(returns, joint=True).round(2)
             Test stat  p-value
    NT           34.91     0.07
    robNT        38.66     0.03
    jointNT      30.57     0.17
    """
    resampling, jointly = Bootstrap.check(bootstrap, seed, n_jobs), switch(joint, "joint")
    prepared = prepare_test(dvar, "nt_test", jointly)
    statistics = functools.partial(nt_statistics, joint=jointly)
    return nt_table(_run(prepared, statistics, resampling))


def hh_test(
    dvar: Data, *, bootstrap: int = 0, seed: Seed = None, n_jobs: int | None = None
) -> pd.Series[float]:
    """Test for spillovers between variances, by Hafner and Herwartz's LM test.

    The alternative multiplies each variance by a linear function of the other series' lagged
    squares and variances. The statistics' sum is referred to χ² with 2N(N-1) degrees of freedom.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×N, in any unit.
    bootstrap : int
        Unless 0, add a "bootstrap p-value" from this many samples of the fitted null model.
    seed, n_jobs
        For the bootstrap, as in `monte_carlo`.

    Returns
    -------
    Series
        "Test Stat" and "p-Value".

    Examples
    --------
    >>> cc.hh_test(returns).round(2).to_dict()
    {'Test Stat': 22.87, 'p-Value': 0.53}
    """
    resampling = Bootstrap.check(bootstrap, seed, n_jobs)
    return hh_table(_run(prepare_test(dvar, "hh_test"), hh_statistics, resampling))


def nt_breakdown(dvar: Data, by: str = "pair", *, robust: bool = False) -> pd.DataFrame:
    """Find who spills into whom, by the parts of the NT test.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×N, in any unit.
    by : {"pair", "series"}
        "series" tests all spillovers into each series, and its statistics add up to `nt_test`'s.
        "pair" tests each source and receiver, allowing for spillovers from the other series, so
        that a source is not blamed for moving with the true one.
    robust : bool
        Use the form of "robNT".

    Returns
    -------
    DataFrame
        Indexed by "to", or by "from" and "to": "Test stat", "df", "p-value", and "Holm p-value",
        which keeps the chance of any false rejection in the table at the level chosen.

    Examples
    --------
    >>> cc.nt_breakdown(returns, "series").round(3)
          Test stat  df  p-value  Holm p-value
    to
    DAX       4.100   6    0.663         1.000
    SMI       4.005   6    0.676         1.000
    CAC      19.367   6    0.004         0.014
    FTSE      7.443   6    0.282         0.845
    """
    pairwise, use_robust = option(by, "by", ("pair", "series")) == "pair", switch(robust, "robust")
    prepared = prepare_test(dvar, "nt_breakdown")
    null, n = NullFit.at(prepared, null_estimates(prepared)), prepared.data.series
    names = list(prepared.data.columns)
    index: pd.Index
    if pairwise:
        statistics = np.concatenate([null.nt_by_source(i, use_robust) for i in range(n)])
        routes = [(names[j], names[i]) for i in range(n) for j in range(n) if j != i]
        index, df = pd.MultiIndex.from_tuples(routes, names=["from", "to"]), 2
    else:
        statistics = np.array([null.nt(i)[:2] for i in range(n)])[:, int(use_robust)]
        index, df = pd.Index(names, name="to", tupleize_cols=False), 2 * (n - 1)
    return family_table(statistics, df, scipy.special.chdtrc(df, statistics), index)


def prepare_test(dvar: object, name: str, joint: bool = False) -> PreparedReturns:
    """Check returns for the auxiliary regressions."""
    prepared = prepare(observe(dvar, "dvar"), VectorOptions(), name, series=2)
    data, n = prepared.data, prepared.data.series
    require_size(data, 2 * (2 * n + 1), series=2, purpose=name)
    if joint:
        require_size(data, 2 * spillover_count(n), series=2, purpose="the joint NT test")
        check_memory(4 * data.nobs * spillover_count(n), "the joint NT test", "use fewer series")
    return prepared


def spillover_count(n: int) -> int:
    """Count the entries of A and B off their diagonals."""
    return 2 * n * (n - 1)


def nt_statistics(null: NullFit, joint: bool = False) -> Floats:
    """Give NT, its robust form, and perhaps the joint form."""
    sums, products = np.zeros(2), []
    for i in range(null.series):
        plain, robust, own_products = null.nt(i, joint)
        sums += plain, robust
        products += [own_products.T]
    return np.append(sums, regress_ones(np.vstack(products))) if joint else sums


def hh_statistics(null: NullFit) -> Floats:
    """Give HH."""
    return np.array([sum(null.hh(i) for i in range(null.series))])


def with_pvalues(statistics: Floats, n: int) -> Floats:
    """Give a row for each statistic: itself and its asymptotic p-value."""
    return np.column_stack([statistics, scipy.special.chdtrc(spillover_count(n), statistics)])


def nt_table(cells: Floats) -> pd.DataFrame:
    """Label statistics and p-values as R does."""
    columns = "Test stat", "p-value", "bootstrap p-value"
    return table(cells, _NT_ROWS[: len(cells)], columns[: cells.shape[1]])


def hh_table(cells: Floats) -> pd.Series[float]:
    """Label a statistic and its p-values as R does."""
    labels = "Test Stat", "p-Value", "bootstrap p-value"
    return pd.Series(cells[0], index_of(labels[: cells.shape[1]]))


def null_estimates(prepared: PreparedReturns) -> Floats:
    """Fit a GARCH(1,1) to each series, and warn of what is amiss."""
    found = fit_univariate(prepared.eps)
    prepared.status(found.point, found.converged).announce()
    return found.point


def _run(
    prepared: PreparedReturns, statistics: Callable[[NullFit], Floats], resampling: Bootstrap | None
) -> Floats:
    theta = null_estimates(prepared)
    cells = with_pvalues(statistics(NullFit.at(prepared, theta)), prepared.data.series)
    if resampling is None:
        return cells
    afresh = functools.partial(_of_sample, statistics)
    return np.column_stack([cells, resampling.pvalues(cells[:, 0], afresh, prepared, theta)])


def _of_sample(statistics: Callable[[NullFit], Floats], eps: Floats) -> Floats:
    prepared = prepare_test(eps, "the bootstrap")
    return statistics(NullFit.at(prepared, null_estimates(prepared)))
