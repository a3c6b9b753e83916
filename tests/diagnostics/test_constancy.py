import numpy as np
import pytest
from scipy import stats
from support import twins

import ccgarch_py as cc

EYE = np.eye(3)
GARCH, R = ([0.1] * 3, 0.1 * EYE, 0.8 * EYE), 0.5 + 0.5 * EYE
METHODS = [("engle-sheppard", None), ("tse", None), ("stcc", "time")]


@pytest.mark.parametrize(("method", "tr_var"), METHODS)
def test_pvalues_are_uniform_under_the_null(method, tr_var):
    def experiment(rng):
        return cc.constancy_test(cc.eccc_sim(2500, *GARCH, R, seed=rng).eps, method, tr_var)

    table = cc.monte_carlo(experiment, 100, seed=0)
    assert stats.kstest(table["pvalue"], "uniform").pvalue > 0.001


@pytest.mark.parametrize(("method", "tr_var"), METHODS)
def test_a_change_is_found_in_any_unit(method, tr_var):
    eps = cc.stcc_sim(6000, *GARCH, 1.3 * EYE - 0.3, R**0.3, [30, 0.5], tr_var="time", seed=0).eps
    test = cc.constancy_test(eps, method, tr_var)
    assert test.pvalue < 0.001
    assert test.df == (5 if method == "engle-sheppard" else 3)
    changed = cc.constancy_test(eps[:, ::-1] * [1e-3, 1, 50], method, tr_var)
    assert changed.statistic == pytest.approx(test.statistic, rel=1e-4)


def test_the_stcc_statistic_is_the_lm_test_of_a_linear_change(returns):
    eps, s = returns.to_numpy()[:800, :2], np.cos(np.arange(800) / 50)
    point = np.append(cc.eccc_estimation(dvar=eps).params, 0)

    def covariances(x):
        P = twins.from_lower(x[-2:-1], 2) + s[:, None, None] * x[-1] * (1 - np.eye(2))
        return twins.scaled(P, np.sqrt(twins.variances(eps, *twins.unstack(x, 2, "diagonal")[:3])))

    score = twins.scores(eps, covariances, point).sum(axis=0)
    expected = score @ np.linalg.solve(twins.information(covariances, point).sum(axis=0), score)
    assert cc.constancy_test(eps, "stcc", s).statistic == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "stcc"}, "needs tr_var"),
        ({"tr_var": "time"}, "no other method takes it"),
        ({"method": "tse", "lags": 2}, "lags belongs to"),
        ({"lags": 1000}, "1000 lags needs at least"),
        ({"method": "stcc", "tr_var": [1, 2]}, "tr_var must have the 1859 rows"),
    ],
)
def test_bad_options_are_named(returns, options, message):
    with pytest.raises(ValueError, match=message):
        cc.constancy_test(returns, **options)
