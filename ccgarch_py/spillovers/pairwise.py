"""One pairwise test over all pairs of N series."""

from __future__ import annotations

import inspect
import itertools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Seed, option, switch
from ccgarch_py.data.observations import Data, Observations, observe
from ccgarch_py.data.screening import require_size
from ccgarch_py.inference.hypotheses.results import HypothesisTest, chi_squared_test, family_table
from ccgarch_py.models.fdar.equation import Orders, Solution
from ccgarch_py.spillovers.auxiliary import NullFit
from ccgarch_py.spillovers.comovement import comovement_test
from ccgarch_py.spillovers.cross.cheung_ng import CheungNg
from ccgarch_py.spillovers.cross.hong import Hong
from ccgarch_py.spillovers.cross.residuals import FirstStage
from ccgarch_py.spillovers.fdar.estimation import choose_orders
from ccgarch_py.spillovers.fdar.score import fit_null, score_test
from ccgarch_py.spillovers.lagrange import null_estimates, prepare_test

# Tests whether the series in the second position causes the one in the first.
_Test: TypeAlias = Callable[[int, int], HypothesisTest]


def spillover_table(dvar: Data, method: str = "hong", **options: Any) -> pd.DataFrame:
    """Test every pair of series for spillovers, fitting each series' first stage once.

    Each pair is tested by itself, so a series may be blamed for moving with the true source;
    `nt_breakdown` allows for that.

    Parameters
    ----------
    dvar : array_like
        Returns, T×N.
    method : {"hong", "cheung-ng", "fdar", "nt", "hh", "comovement"}
        For the first two, a test of variances filters each mean on the past of all N series.
        "comovement" has no direction, and tests each pair once.
    **options
        Those of the method's own function, without `direction`. "nt" takes `robust`, and
        "comovement" takes its own `method` as `variant`.

    Returns
    -------
    DataFrame
        Indexed by "from" and "to": "Test stat", "df", "p-value", and "Holm p-value", which keeps
        the chance of any false rejection in the table at the level chosen.

    Examples
    --------
    >>> cc.spillover_table(returns[["DAX", "CAC", "FTSE"]], "cheung-ng", lags=2).round(3)
               Test stat  df  p-value  Holm p-value
    from to
    DAX  CAC       1.485   2    0.476         1.000
         FTSE      1.976   2    0.372         1.000
    CAC  DAX       0.431   2    0.806         1.000
         FTSE     10.474   2    0.005         0.032
    FTSE DAX       0.091   2    0.955         1.000
         CAC       0.328   2    0.849         1.000
    """
    prepare = _METHODS[option(method, "method", _METHODS)]
    allowed = list(inspect.signature(prepare).parameters)[1:]
    if unknown := sorted(options.keys() - allowed):
        raise ValueError(f"method={method!r} has no option {unknown[0]!r}; it takes {allowed}")
    data = observe(dvar, "dvar")
    # Far more series than dates are a table on its side, whose pairs would exhaust the memory.
    require_size(data, max(2, data.series // 10), 2, "spillover_table")
    test = prepare(data, **options)
    arrange = itertools.combinations if method == "comovement" else itertools.permutations
    routes = list(arrange(range(data.series), 2))
    results = [test(to, source) for source, to in routes]
    names = [(data.columns[source], data.columns[to]) for source, to in routes]
    statistics, df, pvalues = np.array([(x.statistic, x.df, x.pvalue) for x in results], float).T
    index = pd.MultiIndex.from_tuples(names, names=["from", "to"])
    return family_table(statistics, df if np.isnan(df).any() else df.astype(int), pvalues, index)


def _pair(data: Observations, *columns: int) -> Observations:
    return replace(data, values=data.values[:, columns], names=data.columns[list(columns)])


def _of_residuals(data: Observations, statistic: Hong | CheungNg, stage: FirstStage) -> _Test:
    z = stage.of_all(data)
    return lambda to, source: statistic.test(_pair(z, to, source), stage.moment, "y->x")


def _hong(
    data: Observations,
    lags: object = 5,
    kernel: object = "daniell",
    form: object = "plain",
    moment: object = "variance",
    standardized: object = False,
    order: object = None,
    mean_lags: object = None,
) -> _Test:
    stage = FirstStage.check(moment, standardized, order, mean_lags)
    return _of_residuals(data, Hong.check(lags, kernel, form), stage)


def _cheung_ng(
    data: Observations,
    lags: object = 5,
    weights: object = None,
    window: object = 0,
    moment: object = "variance",
    standardized: object = False,
    order: object = None,
    mean_lags: object = None,
) -> _Test:
    stage = FirstStage.check(moment, standardized, order, mean_lags)
    return _of_residuals(data, CheungNg.check(lags, weights, window), stage)


def _fdar(
    data: Observations,
    p: object = None,
    q: object = None,
    extended: object = False,
    max_order: object = 4,
) -> _Test:
    nulls: dict[tuple[int, Orders], Solution] = {}

    def test(to: int, source: int) -> HypothesisTest:
        pair = _pair(data, to, source)
        orders = choose_orders(pair, p, q, extended, max_order)
        if (to, orders) not in nulls:
            nulls[to, orders] = fit_null(pair, orders)
        return score_test(pair, orders, nulls[to, orders], chosen=p is None or q is None)

    return test


def _of_null_fit(data: Observations, statistic: Callable[[NullFit], float]) -> _Test:
    prepared = prepare_test(data.by_series(data.values), "spillover_table")
    null = NullFit.at(prepared, null_estimates(prepared))

    def test(*pair: int) -> HypothesisTest:
        chosen = list(pair)
        value = statistic(NullFit(null.eps[:, chosen], null.h[:, chosen], null.feedback[chosen]))
        return chi_squared_test(value, 2, "no spillover")

    return test


def _nt(data: Observations, robust: object = False) -> _Test:
    use_robust = switch(robust, "robust")
    return _of_null_fit(data, lambda null: null.nt(0)[1] if use_robust else null.nt(0)[0])


def _hh(data: Observations) -> _Test:
    return _of_null_fit(data, lambda null: null.hh(0))


def _comovement(
    data: Observations,
    variant: str = "joint",
    bootstrap: int | None = None,
    seed: Seed = 0,
    n_jobs: int | None = None,
) -> _Test:
    def test(to: int, source: int) -> HypothesisTest:
        pair = _pair(data, source, to)
        frame = pd.DataFrame(pair.values, pair.dates, pair.names)
        return comovement_test(frame, variant, bootstrap=bootstrap, seed=seed, n_jobs=n_jobs)

    return test


_METHODS: dict[str, Callable[..., _Test]] = {
    "hong": _hong,
    "cheung-ng": _cheung_ng,
    "fdar": _fdar,
    "nt": _nt,
    "hh": _hh,
    "comovement": _comovement,
}
