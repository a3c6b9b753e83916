"""Empirical tails, contributions and stress scenarios, against plain formulas and paths."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ccgarch_py as cc
from ccgarch_py.fits.empirical import decorrelated, sample_tail

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")
RETURNS = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)
WEIGHTS = np.array([0.7, 0, 0.6, -0.3])
MODELS = {
    "normal": cc.Model("ccc"),
    "t": cc.Model("cdcc", dist="t"),
    "copula": cc.Model(margins={"dist": "skew-t"}, copula=True, dist="t"),
    "bekk": cc.Model("bekk", form="scalar"),
}


@pytest.fixture(params=MODELS, scope="module")
def fit(request):
    return MODELS[request.param].fit(RETURNS[:999])


def test_the_empirical_tail_is_that_of_the_standardised_portfolio(fit):
    later = fit.append(RETURNS[999:1200])
    spread = np.sqrt(later.covariance @ WEIGHTS @ WEIGHTS)
    worst = np.sort((later.resid @ WEIGHTS / spread)[:999])[:10]
    mean = (RETURNS[:1200] - later.resid) @ WEIGHTS
    options = {"weights": WEIGHTS, "alpha": 0.01, "innovations": "empirical"}
    var = later.value_at_risk(**options)
    assert_allclose(var, -mean - spread * worst[-1])
    shortfall = worst[-1] + (worst - worst[-1]).sum() / 9.99
    assert_allclose(later.expected_shortfall(**options), -mean - spread * shortfall)
    assert fit.forecast(2).value_at_risk(**options)[1] == pytest.approx(var.iloc[999])
    assert_allclose(fit.apply(RETURNS[:1200]).value_at_risk(**options), var)
    result = cc.backtest(RETURNS[:1200], {"x": fit.model}, 999, 300, **options)
    assert_allclose(result.value_at_risk["x"], var[999:], rtol=1e-6)


def test_each_dates_weights_have_a_tail_of_their_own(fit):
    weights = np.random.default_rng(0).normal(size=(999, 4))
    var = fit.value_at_risk(weights, innovations="empirical")
    for t in 0, 500, 998:
        alone = fit.value_at_risk(weights[t], innovations="empirical")
        assert var.iloc[t] == pytest.approx(alone.iloc[t])


def test_an_empirical_quantile_is_exceeded_as_often_as_it_says():
    quantiles = sample_tail(np.random.default_rng(0).uniform(size=(250, 20_000)), 0.01)[:, 0]
    assert quantiles.mean() == pytest.approx(0.01, rel=0.02)


def test_the_sample_benchmark_is_then_historical_simulation():
    result = cc.backtest(RETURNS[:1100], ["sample", "ewma"], 999, 200, innovations="empirical")
    portfolio = RETURNS.mean(axis=1).to_numpy()
    assert_allclose(result.value_at_risk["sample"], -np.sort(portfolio[:999])[9])
    h = [np.mean(portfolio[:999] ** 2)]
    for r in portfolio[:1099]:
        h.append(0.94 * h[-1] + 0.06 * r * r)
    quantile = np.sort(portfolio[:999] / np.sqrt(h[:999]))[9]
    assert_allclose(result.value_at_risk["ewma"], -quantile * np.sqrt(h[999:]))


def test_a_short_sample_has_no_far_tail(fit):
    with pytest.raises(ValueError, match="needs 9,999 dates"):
        fit.value_at_risk(alpha=1e-4, innovations="empirical")
    with pytest.warns(cc.SmallSampleWarning, match="only 2 of"):
        fit.value_at_risk(alpha=0.002, innovations="empirical")
    with pytest.raises(ValueError, match="innovations must be"):
        fit.value_at_risk(innovations="historical")


def test_the_resampled_draws_would_give_the_sample_back(fit):
    filtered = fit._filtered
    z = filtered.correlations.correlate(decorrelated(filtered)[None, :50], filtered.variables[:50])
    assert_allclose(z[0], filtered.shocks.z[:50], atol=1e-8)
    ahead = fit.forecast(2, "simulation", paths=20_000, seed=1, innovations="empirical")
    assert len(np.unique(ahead._paths.returns[:, 0].round(9), axis=0)) == 999
    closed = fit.forecast(1).value_at_risk(innovations="empirical")[1]
    assert ahead.value_at_risk()[1] == pytest.approx(closed, rel=0.05)
    with pytest.raises(ValueError, match="drawn already"):
        ahead.value_at_risk(innovations="model")


@pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
def test_resampled_paths_of_many_series_keep_the_forecast_variances(us_stocks):
    fit = cc.Model(likelihood="composite", factors=1).fit(us_stocks.iloc[-400:, :80])
    drawn = fit.simulate(1, 20_000, seed=1, innovations="empirical").eps[:, 0]
    ratios = drawn.var(axis=0) / fit.forecast(1).variance.iloc[0]
    assert ratios.median() == pytest.approx(1, abs=0.02)


def test_contributions_are_the_slopes_of_the_risk_and_add_up(fit):
    ahead, drawn = fit.forecast(3), fit.forecast(1, "simulation", paths=400_000, seed=1)
    parts = ahead.risk_contributions(WEIGHTS, 0.025)
    assert list(parts.index) == list(RETURNS.columns)
    for name, risk in {"VaR": ahead.value_at_risk, "ES": ahead.expected_shortfall}.items():
        assert parts[name].sum() == pytest.approx(risk(WEIGHTS, 0.025)[1])
        steps = 0.02 * np.diag(WEIGHTS)
        slopes = [(risk(WEIGHTS + x, 0.025) - risk(WEIGHTS - x, 0.025))[1] / 0.04 for x in steps]
        if not fit.model.copula:  # whose risk is too rough for differences; the paths check it
            assert_allclose(parts[name], slopes, atol=1e-4)
    from_paths = drawn.risk_contributions(WEIGHTS, 0.025)
    assert_allclose(from_paths, parts, atol=0.03)
    assert from_paths["ES"].sum() == pytest.approx(drawn.expected_shortfall(WEIGHTS, 0.025)[1])
    options = {"weights": WEIGHTS, "innovations": "empirical"}
    total = ahead.risk_contributions(**options)["VaR"].sum()
    assert total == pytest.approx(ahead.value_at_risk(**options)[1])


def test_a_stress_scenario_is_the_law_of_the_paths_that_come_near_it(fit):
    ahead = fit.forecast(1)
    value = ahead.mean["CAC"][1] - 2 * ahead.variance["CAC"][1] ** 0.5
    returns = fit.simulate(1, 1_000_000, seed=1).returns[:, 0]
    near = returns[np.abs(returns[:, 2] - value) < 0.1]
    stress = ahead.stress({"CAC": value})
    assert_allclose(stress.mean, near.mean(axis=0), atol=0.03)
    assert_allclose(stress.covariance, np.cov(near.T), atol=0.05)
    losses = -near @ WEIGHTS
    var = np.quantile(losses, 0.9)
    assert stress.value_at_risk(WEIGHTS, 0.1) == pytest.approx(var, rel=0.03)
    assert stress.expected_shortfall(WEIGHTS, 0.1) == pytest.approx(
        losses[losses > var].mean(), rel=0.03
    )
    assert stress.table().loc["CAC"].tolist() == pytest.approx([value, 0, -value, -value])


def test_a_t_scenario_of_two_series_in_closed_form():
    fit = MODELS["t"].fit(RETURNS)
    ahead, nu = fit.forecast(1), fit.params["nu"]
    H, e = ahead.covariance[0], np.array([-6, 2]) - ahead.mean.iloc[0, :2].to_numpy()
    stress, slopes = ahead.stress({"SMI": 2, "DAX": -6}), H[2:, :2] @ np.linalg.inv(H[:2, :2])
    assert_allclose(stress.mean[2:], ahead.mean.iloc[0, 2:] + slopes @ e)
    widening = (nu - 2 + e @ np.linalg.solve(H[:2, :2], e)) / nu
    assert_allclose(stress.covariance.iloc[2:, 2:], widening * (H[2:, 2:] - slopes @ H[:2, 2:]))


def test_bad_scenarios_are_named(fit):
    ahead = fit.forecast(1)
    messages = ["must be a dict", "no series are named", "twice", "every series", "given"]
    wrong = [[-5], {"Nikkei": -5}, {"DAX": -5, 0: -4}, RETURNS.iloc[0], {"DAX": np.nan}]
    for given, message in zip(wrong, messages, strict=True):
        with pytest.raises(ValueError, match=message):
            ahead.stress(given)
    with pytest.warns(cc.UnitWarning, match="in the unit of the returns"):
        ahead.stress({"DAX": -0.05})


def test_an_optimised_portfolio_of_many_series_earns_a_warning(us_stocks):
    with pytest.warns(cc.CcgarchWarning):
        fit = cc.Model(likelihood="composite").fit(us_stocks.iloc[-500:, :60])
    ahead = fit.forecast(1)
    with pytest.warns(cc.ForecastWarning, match="optimised over 60 series"):
        weights = ahead.min_variance_weights()
    with pytest.warns(cc.ForecastWarning, match="optimised over 60 series"):
        optimised = ahead.value_at_risk(weights)
    assert optimised[1] < ahead.value_at_risk()[1]
