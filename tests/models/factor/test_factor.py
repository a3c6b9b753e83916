"""A factor DCC is a plain DCC of the residuals and the factor, restated for the series."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ccgarch_py as cc

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")
RETURNS = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)
PAST, LATER = RETURNS.iloc[:1500], RETURNS.iloc[1500:1600]
CASES = {
    "trimmed mean": (cc.Model(factors=1), False),
    "own factor": (cc.Model("cdcc", factors=1, dist="t", shrinkage="nonlinear"), True),
    "margins": (cc.Model("adcc", factors=1, variance="gjr", long_run=True, mean="zero"), False),
    "var": (cc.Model("constant", factors=1, mean="var", likelihood="composite"), True),
}


@pytest.fixture(params=CASES, scope="module")
def case(request):
    model, has_own = CASES[request.param]
    series = list(RETURNS.columns[has_own:])
    given = {"factor": RETURNS["DAX"]} if has_own else {}
    return model.fit(PAST[series], **given), series, given


def test_it_restates_a_dcc_of_the_components(case):
    fit, series, given = case
    e = fit.resid.to_numpy()
    f = given["factor"][fit.resid.index].to_numpy() if given else stats.trim_mean(e, 0.25, axis=1)
    f = f - f.mean() * bool(given)
    b = np.linalg.lstsq(f[:, None], e, rcond=None)[0][0]
    plain = fit.model.replace(factors=0, mean="zero").fit(np.column_stack([e - np.outer(f, b), f]))
    L = np.column_stack([np.eye(len(b)), b])
    assert_allclose(fit.loadings[series], b)
    assert_allclose(fit.params, plain.params, rtol=1e-4, atol=1e-6)
    assert_allclose(fit.covariance, L @ plain.covariance @ L.T, rtol=1e-4)
    assert_allclose(fit.forecast(20).covariance, L @ plain.forecast(20).covariance @ L.T, rtol=1e-4)
    nu = fit.params.get("nu")
    densities = [
        stats.multivariate_t.logpdf(x, shape=H * (1 - 2 / nu), df=nu)
        if nu
        else stats.multivariate_normal.logpdf(x, cov=H)
        for x, H in zip(e, fit.covariance, strict=True)
    ]
    assert fit.loglik == pytest.approx(sum(densities))


def test_it_appends_applies_filters_and_saves(case, tmp_path):
    fit, series, given = case
    ahead, later = fit.forecast(1), fit.append(LATER[series], **given)
    assert_allclose(later.covariance[fit.nobs], ahead.covariance[0])
    assert later.value_at_risk().iloc[fit.nobs] == pytest.approx(ahead.value_at_risk().item())
    whole = fit.apply(RETURNS[series].iloc[:1600], **given)
    assert_allclose(whole.forecast(3).covariance, later.forecast(3).covariance)
    filtered = fit.model.filter(PAST[series], fit, **given)
    assert filtered.loglik == pytest.approx(fit.loglik, abs=0.05)
    later.save(tmp_path / "fit.ccgarch")
    loaded = cc.load(tmp_path / "fit.ccgarch")
    assert loaded.model == fit.model
    assert_allclose(loaded.forecast(3).covariance, later.forecast(3).covariance)
    assert "One-factor" in str(loaded.summary())
    assert later.plot().axes
    assert later.forecast(3, "simulation", paths=50, seed=0).plot().axes


@pytest.mark.parametrize("innovations", ["model", "empirical"])
def test_paths_have_the_covariances_that_they_report(case, innovations):
    fit = case[0]
    paths = fit.simulate(3, 40_000, seed=1, innovations=innovations)
    s = np.sqrt(paths.h[:, -1])
    reported = np.mean(paths.correlation[:, -1] * s[:, :, None] * s[:, None], axis=0)
    assert_allclose(reported, fit.forecast(3).covariance[-1], rtol=0.04)
    assert_allclose(np.cov(paths.eps[:, -1].T), reported, rtol=0.1)


def test_a_backtest_cuts_the_factor_to_its_windows(case):
    fit, series, given = case
    result = cc.backtest(RETURNS[series][:1600], {"x": fit.model}, 1500, 100, **given)
    later = fit.append(LATER[series], **given)
    assert_allclose(result.value_at_risk["x"], later.value_at_risk(alpha=0.01)[-100:], rtol=1e-6)
    sums = cc.backtest(RETURNS[series][:1504], {"x": fit.model}, 1500, 100, horizon=2, **given)
    if fit.model.mean != "var":
        assert_allclose(sums.variance["x"].iloc[0], fit.forecast(2).variance.sum(), rtol=1e-6)


@pytest.mark.parametrize("shrinkage", [None, "nonlinear"])
def test_the_plain_mean_may_be_the_factor(shrinkage):
    market, options = PAST.mean(axis=1), {"likelihood": "composite", "shrinkage": shrinkage}
    fit = cc.dcc_estimation(dvar=PAST, factors=market, mean="constant", **options)
    own = cc.garch_estimation(market - market.mean(), mean="zero")
    assert_allclose(fit.params[["a5", "A55", "B55"]], own.params, rtol=1e-3)
    assert np.median(fit.covariance.mean(axis=(1, 2)) / own.h) == pytest.approx(1, abs=0.02)
    assert fit.loglik > cc.Model("ccc").fit(PAST).loglik


@pytest.mark.parametrize("scale", [0.01, 100])
def test_a_later_factor_in_another_unit_earns_a_warning(scale):
    fit = cc.Model(factors=1).fit(PAST.iloc[:, 1:], factor=PAST["DAX"])
    with pytest.warns(cc.UnitWarning, match="the factor is"):
        fit.append(LATER.iloc[:, 1:], factor=scale * LATER["DAX"])


def test_rolling_cuts_the_factor():
    y, factor = PAST.iloc[:, 1:], PAST["DAX"].to_numpy()
    table = cc.rolling(y, 1000, 500, estimator=cc.dcc_estimation, factor=factor)
    last = cc.dcc_estimation(dvar=y[500:], factor=factor[500:])
    assert table["loglik"].iloc[-1] == pytest.approx(last.loglik)


def test_the_unit_moves_nothing():
    percent, decimal = (cc.Model(factors=1).fit(y) for y in (PAST, PAST / 100))
    assert_allclose(decimal.covariance * 1e4, percent.covariance, rtol=1e-4)


@pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
def test_it_holds_no_matrix_for_every_date():
    rng, (nobs, n) = np.random.default_rng(0), (1500, 150)
    y = rng.normal(size=(nobs, n)) + rng.normal(size=(nobs, 1))
    tracemalloc.start()
    fit = cc.Model(factors=1, likelihood="composite", shrinkage="nonlinear").fit(y[:-5])
    fit.append(y[-5:]).forecast(5).value_at_risk(innovations="empirical")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.6 * 8 * nobs * n**2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cc.Model(factors=2), "factors must be 0 or 1"),
        (lambda: cc.Model(factors=PAST["DAX"]), "go to the fit, as factor"),
        (lambda: cc.Model("stcc", factors=1), "factors does not go with"),
        (lambda: cc.Model(factors=1, margins={}, copula=True), "does not go with copula"),
        (lambda: cc.Model(factors=1, ar=1), "the margins' ar"),
        (lambda: cc.Model().fit(PAST, factor=PAST["DAX"]), "pass factors=1"),
        (lambda: cc.Model(factors=1).fit(PAST, factor=PAST["DAX"]), "'DAX'.* is the factor itself"),
        (lambda: cc.Model(factors=1).fit(PAST, factor=0 * PAST["DAX"]), "factor"),
        (lambda: cc.Model(factors=1).fit(PAST, factor=PAST.mean(axis=1)), "a portfolio of the"),
        (lambda: cc.Model(factors=1).fit(PAST.iloc[:, :2]), "at least 3"),
        (lambda: cc.Model(factors=1).fit(PAST).append(LATER, factor=LATER["DAX"]), "takes no"),
        (lambda: cc.Model(factors=1).fit(PAST).connectedness(), "a factor model has no"),
        (
            lambda: (
                cc.Model(factors=1)
                .fit(PAST.iloc[:, 1:], factor=PAST["DAX"])
                .append(LATER.iloc[:, 1:])
            ),
            "needs factor",
        ),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
