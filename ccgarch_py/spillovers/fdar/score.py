"""The score test that the factor has no effect."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ccgarch_py.data.observations import Data, Observations, observe_pair
from ccgarch_py.inference.hypotheses.regression import quadratic_form, residuals
from ccgarch_py.inference.hypotheses.results import HypothesisTest, chi_squared_test
from ccgarch_py.inference.status import Status
from ccgarch_py.models.fdar.equation import Orders, Solution, solve
from ccgarch_py.parts.univariate.regression import require_full_rank
from ccgarch_py.spillovers.fdar.estimation import choose_orders


@dataclass(frozen=True, eq=False, repr=False)
class FdarTest(HypothesisTest):
    """The result of `fdar_test`, the score test of causality in a factor double autoregression.

    Attributes
    ----------
    statistic, pvalue : float
        The p-value is from χ² with `df` degrees of freedom.
    null : str
        The null hypothesis, in words.
    p, q : int
        The lags of x and of y.
    """

    p: int = 0
    q: int = 0


def fdar_test(
    x: Data,
    y: Data,
    p: int | None = None,
    q: int | None = None,
    *,
    extended: bool = False,
    max_order: int = 4,
) -> FdarTest:
    """Test whether y causes x, in mean or in variance, by the score test of an FDAR.

    It needs no model of y, and allows skewed and fat-tailed innovations.

    Parameters
    ----------
    x, y, p, q, max_order
        As in `fdar_estimation`. After a choice by AIC, a 5% test rejects about 9% of true nulls.
    extended : bool
        Test lag 0 too, so that correlation on the same date counts as causality.

    Returns
    -------
    FdarTest
        With two degrees of freedom for each lag of y.

    Examples
    --------
    >>> cc.fdar_test(returns["CAC"], returns["FTSE"], 2, 1)
    H0: FTSE does not cause CAC in mean or variance (p = 2, q = 1)
    statistic = 3.8960, df = 2, p-value = 0.1426
    """
    data = observe_pair(x, y)
    orders = choose_orders(data, p, q, extended, max_order)
    return score_test(data, orders, fit_null(data, orders), chosen=p is None or q is None)


def fit_null(data: Observations, orders: Orders) -> Solution:
    """Fit x on its own past, on the rows of the full model."""
    if not orders.factor_lags:
        raise ValueError("q must be at least 1, or the model extended, for y to have an effect")
    null = solve(data, Orders(orders.p, 0, extended=False), max(orders.p, orders.q))
    Status(null.found.converged).announce()
    return null


def score_test(data: Observations, orders: Orders, null: Solution, chosen: bool) -> FdarTest:
    """Give S_n. Projecting out the null's own scores keeps it valid when an α_i is at 0."""
    K, own = orders.regressors(data, max(orders.p, orders.q)), orders.p + 1
    both = null.slopes(K, K**2)
    names = orders.labels[: K.shape[1]], orders.labels[K.shape[1] :]
    for slopes, labels, equation in zip(both, names, ("mean", "variance"), strict=True):
        require_full_rank(slopes.T, labels, equation)
    a, b = (residuals(slopes[own:], slopes[:own]) for slopes in both)
    score = np.append(a @ null.surprises[0], b @ null.surprises[1])
    x, y = data.columns
    when = ", even on the same date" if orders.extended else ""
    how = ", by AIC, after which it over-rejects" if chosen else ""
    lags = f"p = {orders.p}, q = {orders.q}{how}"
    words = f"{y} does not cause {x} in mean or variance{when} ({lags})"
    test = chi_squared_test(quadratic_form(score, null.score_variance(a, b)), len(score), words)
    return FdarTest(test.statistic, test.pvalue, test.df, words, None, orders.p, orders.q)
