"""An estimate is the maximum found, above nested models', free of unit and sign, and stable."""

import signal
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import soundness

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.inference.execution.threads import in_threads

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
EUROPE = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)
FURTHER_TERMS = [
    {"variance": variance} | terms
    for variance in soundness.VARIANCES
    for terms in ({"order": (2, 2)}, {"ma": 1, "in_mean": True})
]


def check_a_window(data, options, series):
    length = data.draw(st.sampled_from([150, 250, 500]))
    first = data.draw(st.integers(0, len(EUROPE) - 2 * length))
    columns = data.draw(st.permutations(range(4)))[:series]
    returns, later = np.split(EUROPE.to_numpy()[first : first + 2 * length, columns].squeeze(), 2)
    sizes = st.floats(1e-3, 1e3)
    factor = sizes if options.get("leverage") else sizes | sizes.map(np.negative)
    factors = np.array([data.draw(factor) for _ in columns])

    fit = soundness.fit_of(returns, options)
    assert soundness.reporting_gap(fit) < 1e-4
    assert soundness.nesting_gap(fit, returns, options) < 1e-3
    assert soundness.invariance_gap(fit, returns, options, factors) < 1e-4
    assert soundness.overshoot(fit, returns, later) < 1e4


@pytest.mark.parametrize("options", soundness.UNIVARIATE + FURTHER_TERMS, ids=str)
@settings(max_examples=6)
@given(data=st.data())
def test_one_series(options, data):
    check_a_window(data, {"order": (1, 1)} | options, series=1)


@pytest.mark.parametrize("options", soundness.BEKKS, ids=str)
@settings(max_examples=5)
@given(data=st.data())
def test_a_bekk(options, data):
    check_a_window(data, options, series=data.draw(st.integers(2, 3)))


def test_an_aparch_with_a_small_power_stays_on_its_bound(us_stocks):
    x = us_stocks.MAS.iloc[1261:1761]
    fit = cc.garch_estimation(x, variance="aparch")
    assert fit.loglik > cc.garch_estimation(x, variance="gjr").loglik > -1223
    assert fit.params["gamma1"] == 1
    assert "gamma1" in fit.on_bound


def test_an_egarch_with_many_maxima_is_the_same_in_any_unit(us_stocks):
    x = us_stocks.HSP.iloc[934:1184]
    percent, decimal = (cc.garch_estimation(x / unit, variance="egarch") for unit in (1, 100))
    assert np.allclose(percent.h, 1e4 * decimal.h, rtol=1e-9)


@pytest.mark.parametrize(("name", "first"), [("GPC", 158), ("NDAQ", 1280)])
def test_an_egarch_filters_the_next_year(us_stocks, name, first):
    returns, later = np.split(us_stocks[name].to_numpy()[first : first + 500], 2)
    fit = cc.garch_estimation(returns, variance="egarch")
    assert soundness.overshoot(fit, returns, later) < 100


def test_a_restricted_egarch_says_so(us_stocks):
    with pytest.warns(cc.BoundaryWarning, match="NDAQ are restricted to a filter that is stable"):
        fit = cc.garch_estimation(us_stocks.NDAQ.iloc[1280:1530], variance="egarch")
    assert fit.on_bound == ("gamma1",)


@pytest.mark.parametrize(
    ("name", "least"), [("DAX", -2589.3), ("SMI", -2387.9), ("FTSE", -2118.9), ("CAC", -2771.85)]
)
def test_an_egarch_of_two_lags_does_not_run_to_a_unit_root(returns, name, least):
    fit = cc.garch_estimation(returns[name], (2, 2), variance="egarch")
    assert fit.converged
    assert fit.loglik > least
    assert np.isfinite(fit.bse).all()


def test_a_bekk_does_not_depend_on_a_sign(us_stocks):
    X = us_stocks[["K", "HSP", "GE"]].iloc[543:1043]
    fit, flipped = cc.bekk_estimation(X), cc.bekk_estimation(X * [-1, 1, 1])
    assert flipped.loglik == pytest.approx(fit.loglik, abs=1e-6)
    assert flipped.spillover_test("K").pvalue == pytest.approx(fit.spillover_test("K").pvalue, 1e-3)


@pytest.mark.parametrize(
    "estimate",
    [
        lambda y: cc.garch_estimation(y.SMI),
        lambda y: cc.dcc_estimation(y),
        lambda y: cc.dcc_estimation(y, margins={}),
        lambda y: cc.eccc_estimation(y),
    ],
)
def test_the_warning_of_an_explosive_variance_names_the_series(returns, estimate):
    growing = returns.assign(SMI=returns.SMI * np.exp(np.linspace(0, 12, len(returns))))
    with pytest.warns(cc.NonStationaryWarning, match="variances of SMI are not"):
        estimate(growing)


def test_absurd_sizes_are_refused(returns):
    with pytest.raises(ValueError, match="ar=10000000"):
        cc.garch_estimation(returns.DAX, ar=10**7)
    with pytest.raises(ValueError, match="starts may be at most 10,000"):
        cc.bekk_estimation(returns, starts=10**9)


def test_ctrl_c_ends_the_searches_of_other_threads():
    started, ended = threading.Event(), threading.Event()

    def search(item):
        if item:
            assert started.wait(60)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            return
        started.set()
        try:
            for _ in range(20_000):
                _core.fit_garch11(EUROPE.to_numpy(), np.full((1, 12), 0.3))
        except KeyboardInterrupt:
            ended.set()

    with pytest.raises(KeyboardInterrupt):
        in_threads(search, [1, 0], 2)
    assert ended.wait(60)


@pytest.mark.parametrize("estimator", [cc.dcc_estimation, cc.eccc_estimation])
def test_a_lone_table_is_the_returns(returns, estimator):
    expected = estimator(dvar=returns).loglik
    for table in returns, returns.to_numpy(), dict(returns.items()):
        assert estimator(table).loglik == expected
    with pytest.raises(ValueError, match="dvar=returns"):
        estimator([0.1] * 4)


def test_margins_serve_as_a_dict_and_as_a_list(returns):
    margins = cc.dcc_estimation(returns, margins={}).margins
    assert list(dict(margins)) == [name for name, _ in margins.items()] == list(returns)
    assert all(a is b for a, b in zip(margins, margins.values(), strict=True))
    assert dict(margins)["CAC"] is margins[2]
    assert "CAC" in margins
    assert "Gold" not in margins
