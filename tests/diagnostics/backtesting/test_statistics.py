"""The tests of a backtest keep their size, and find what is there."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from ccgarch_py.diagnostics.backtesting import statistics


def test_diebold_mariano_is_a_hac_test_of_the_mean():
    d = np.convolve(np.random.default_rng(0).normal(0.02, size=1002), np.ones(3), "valid")
    fit = sm.OLS(d, np.ones(1000)).fit(cov_type="HAC", cov_kwds={"maxlags": 10})
    assert statistics.diebold_mariano(d, 3) == pytest.approx((fit.tvalues[0], fit.pvalues[0]))


def test_diebold_mariano_allows_for_an_overlap():
    noise = np.random.default_rng(0).normal(size=(1000, 2000))
    pvalues = [statistics.diebold_mariano(np.convolve(x, np.ones(10)), 10)[1] for x in noise]
    assert 0.03 < np.mean(np.array(pvalues) < 0.05) < 0.09


def test_the_confidence_set_drops_the_worse_and_treats_twins_alike():
    losses = np.random.default_rng(0).normal([0.5, 0, 0.3, 0], size=(1000, 4))
    losses[:, 3] = losses[:, 1]
    pvalues = statistics.confidence_set_pvalues(losses, 1)
    assert pvalues[1] == pvalues[3] == 1
    assert pvalues[[0, 2]].max() < 0.01


@pytest.mark.parametrize(("spread", "least", "most"), [(1, 0.03, 0.07), (1.15, 0.9, 1)])
def test_the_shortfall_tests_size_and_power(spread, least, most):
    z = stats.norm.ppf(0.975)
    var, shortfall = np.full(1000, z), np.full(1000, stats.norm.pdf(z) / 0.025)
    losses = np.random.default_rng(0).normal(scale=spread, size=(2000, 1000))
    pvalues = [statistics.tail_tests(x, var, shortfall, 0.025)["ES p-value"] for x in losses]
    assert least < np.mean(np.array(pvalues) < 0.05) <= most


@pytest.mark.parametrize(
    ("breaches", "zone"), [(0, "green"), (4, "green"), (5, "yellow"), (9, "yellow"), (10, "red")]
)
def test_the_basel_zones(breaches, zone):
    loss = np.r_[np.full(30, 2), np.zeros(250 - breaches), np.full(breaches, 2)]
    assert statistics.tail_tests(loss, np.ones(280), np.full(280, 2), 0.01)["Basel zone"] == zone
