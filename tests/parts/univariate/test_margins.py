"""Every variance equation of one series under every law."""

import itertools

import numpy as np
import pandas as pd
import pytest
from support import margins
from support.margins import DISTS, TRUTH, VARIANCES, our_options, recorded
from support.twins import central_differences

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.parts.univariate.regression import Regression

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")
EVERY_MODEL = pytest.mark.parametrize(
    ("variance", "dist"), list(itertools.product(VARIANCES.values(), DISTS.values()))
)


@EVERY_MODEL
def test_scores_recovery_and_the_power_of_two(variance, dist):
    truth = pd.Series({"mu": 0.05, "ar1": 0.1} | TRUTH[variance] | TRUTH[dist])
    z = margins.draws((5000, 16), np.random.default_rng(0), **TRUTH[dist])
    samples = margins.driven(z, variance, truth).T
    fits = [cc.garch_estimation(y, variance=variance, dist=dist, ar=1) for y in samples]
    assert all(fit.converged and fit.params.index.equals(truth.index) for fit in fits)
    errors = np.array([(fit.params - truth) / fit.bse for fit in fits])
    assert np.abs(errors.mean(axis=0)).max() < 1
    assert 0.75 < errors.std() < 1.25

    fit, y = fits[0], samples[0]
    assert fit.loglik == pytest.approx(margins.log_densities(y, variance, fit.params).sum(), 1e-10)
    scaled, point = fit._details.scaled, fit._details.found.point * 1.01

    def densities(x):
        return margins.log_densities(
            y, variance, dict(zip(truth.index, scaled.reported(x), strict=True))
        )

    scores = _core.regression_derivatives(scaled.model, point)[0]
    numerical = central_differences(densities, point, 1e-7)
    assert scores == pytest.approx(numerical, rel=1e-4, abs=1e-4)

    if variance == "gjr":
        squares = scaled.model.split(point)._replace(power=np.array([2.0])).joined()
        aparch = scaled.model._replace(variance="aparch")
        values = [model.objective(x) for model, x in [(scaled.model, point), (aparch, squares)]]
        assert values[0] == pytest.approx(values[1], rel=1e-13)


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize("counts", [(0, 0, 1, 1), (1, 2, 2, 3), (0, 1, 3, 0)])
@EVERY_MODEL
def test_the_derivatives_with_every_term(counts, variance, dist):
    rng = np.random.default_rng(2)
    y, x, w = rng.standard_normal(41), rng.standard_normal((41, 2)), rng.uniform(1, 2, (41, 2))
    model = Regression(y, x, w, *counts, variance, dist)
    shapes = len(model.family.labels)
    point = model.split(rng.uniform(0.05, 0.15, model.bounds.shape[1]))
    point = point._replace(power=point.power + 1.3, shape=np.array([0.2, 0.8])[:shapes]).joined()

    def paths(p):
        e, h = _core.regression_filter(model, p)
        shape = dict(zip(("nu", "skew"), model.split(p).shape ** [-1, 1][:shapes], strict=False))
        return np.array([e, np.log(h), margins.log_pdf(e / h**0.5, **shape) - np.log(h) / 2])

    de, d_log_h, scores = central_differences(paths, point)
    of_mean, of_log_h = _core.regression_slopes(model, point)
    assert of_mean * np.exp(paths(point)[1, :, None] / 2) == pytest.approx(de, abs=1e-6)
    assert of_log_h == pytest.approx(d_log_h, abs=1e-6)
    assert _core.regression_derivatives(model, point)[0] == pytest.approx(scores, abs=1e-6)
    state = _core.regression_start(model, point)
    margin = model._replace(x=x[:, :0]), point[2:], state
    rows, added = (y - x @ point[:2])[:, None], w @ model.split(point).intercepts[:, None]
    e, h, *_ = _core.continue_margins(rows, False, added, [margin], np.zeros(1, int), None)
    assert pytest.approx(paths(point)[:2], abs=1e-12) == np.hstack([e, np.log(h)]).T


@pytest.mark.parametrize("case", recorded("margin"), ids=lambda x: f"{x['columns']} {x['options']}")
def test_against_rugarch(case, request):
    y = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)
    if case["data"] == "dow":
        y = request.getfixturevalue("dow")
    y, options = y[case["columns"]].to_numpy()[slice(*case["rows"])], our_options(case["options"])
    fit = cc.garch_estimation(y, **options)
    assert fit.forecast(1).variance[0] ** 0.5 == pytest.approx(case["sigma_forecast"], rel=0.02)
    theirs = pd.Series(case["params"]).rename({"shape": "nu"})
    theirs["mu"] *= 1 - theirs.get("ar1", 0)
    if options["variance"] == "egarch":
        theirs = theirs.rename({"alpha1": "gamma1", "gamma1": "alpha1"})
    assert (
        0 <= fit.loglik - margins.log_densities(y, options["variance"], theirs).sum() + 1e-7 < 0.1
    )


@EVERY_MODEL
def test_any_unit(variance, dist, returns):
    options = {"variance": variance, "dist": dist, "ma": 1, "in_mean": True}
    options["variance_exog"] = returns.CAC.shift(fill_value=0) ** 2
    fit, small = (cc.garch_estimation(returns.FTSE * unit, **options) for unit in (1, 1e-3))
    assert small.loglik == pytest.approx(fit.loglik + fit.nobs * np.log(1e3), abs=1e-3)
    assert small.loglik == pytest.approx(small._filtered.loglik, abs=1e-7)
    assert np.allclose(1e6 * small.h, fit.h, rtol=2e-3)
    assert np.allclose(small.bse["alpha1":], fit.bse["alpha1":], rtol=0.02)


def test_the_errors_of_an_egarchs_intercept_follow_the_unit(returns):
    fit, small = (cc.garch_estimation(returns.FTSE * x, variance="egarch") for x in (1, 0.01))
    weights = pd.Series({"omega": 1, "beta1": -np.log(1e-4)})
    covariance = fit.cov_params().loc[weights.index, weights.index]
    assert small.bse["omega"] == pytest.approx((weights @ covariance @ weights) ** 0.5, rel=1e-3)


@EVERY_MODEL
def test_forecasts_risk_and_saving(variance, dist, returns, tmp_path):
    fit = cc.garch_estimation(returns.FTSE.iloc[:-5], (1, 2), variance=variance, dist=dist, ar=1)
    fit.save(tmp_path / "fit")
    longer, ahead = cc.load(tmp_path / "fit").append(returns.FTSE.iloc[-5:]), fit.forecast(8)
    assert ahead.variance.iloc[0] == pytest.approx(longer.h.iloc[-5], rel=1e-12)
    paths = fit.simulate(8, 50000, seed=0)
    power = fit.params.get("delta", 2) / 2
    expected = np.mean(paths.h**power, axis=0) ** (1 / power)
    if variance == "egarch" and dist != "normal":
        expected = np.exp(np.log(paths.h).mean(axis=0))
    assert ahead.variance.to_numpy() == pytest.approx(expected, rel=0.005)
    assert ("exact" in ahead.method) == (variance != "aparch" and "exp(E ln h)" not in ahead.method)
    for weight in 1, -1:
        losses = -weight * paths.returns[:, 0]
        var = ahead.value_at_risk([weight]).iloc[0]
        assert np.mean(losses > var) == pytest.approx(0.05, abs=0.004)
        shortfall = ahead.expected_shortfall([weight]).iloc[0]
        assert losses[losses > var].mean() == pytest.approx(shortfall, rel=0.02)


@pytest.mark.parametrize("variance", VARIANCES.values())
@pytest.mark.parametrize(("sign", "side"), [("positive", 1), ("negative", -1)])
def test_the_response_is_the_slope_at_a_typical_residual(variance, sign, side, returns):
    fit = cc.garch_estimation(returns.FTSE, variance=variance, dist="t")
    following, _ = margins.step(variance, fit.params)
    typical, higher = (following(side * square**0.5, 1) for square in (1, 1 + 1e-6))
    slope = (higher - typical) / 1e-6
    if variance in ("egarch", "aparch"):  # as if the variance stayed at 1
        slope /= typical ** (1 - fit.params.get("delta", 0) / 2)
    assert fit.impulse_response(1, sign).iloc[0, 0] == pytest.approx(slope, rel=1e-4)


def test_a_gjr_is_the_first_stage_with_leverage(returns):
    fit = cc.garch_estimation(returns.FTSE, variance="gjr", mean="zero")
    joint = cc.dcc_estimation(dvar=returns, leverage=True).out[["a4", "A44", "G44", "B44"]]
    assert fit.out.to_numpy()[:2] == pytest.approx(joint.to_numpy(), rel=1e-3)


def test_an_aparch_keeps_gamma_inside_and_reports_the_bound():
    truth = {"mu": 0} | TRUTH["aparch"] | {"gamma1": 1}
    samples = margins.driven(margins.draws((2000, 8), np.random.default_rng(0)), "aparch", truth).T
    fits = [cc.garch_estimation(y, variance="aparch") for y in samples]
    assert any("gamma1" in fit.on_bound for fit in fits)
    for fit in fits:
        assert fit.params["gamma1"] < 1
        assert ("gamma1" in fit.on_bound) == (fit.params["gamma1"] > 1 - 1e-6)
        assert fit.loglik == pytest.approx(fit._filtered.loglik, abs=1e-8)


def test_a_power_below_one_is_warned_of():
    truth = {"mu": 0} | TRUTH["aparch"] | {"delta": 0.5}
    y = margins.driven(margins.draws(8000, np.random.default_rng(0)), "aparch", truth)
    with pytest.warns(cc.ConvergenceWarning, match="power is below 1"):
        fit = cc.garch_estimation(y, variance="aparch", mean="zero")
    assert "cusps" in str(fit.summary())


def test_a_power_beyond_the_tails_is_forecast_by_simulation_alone():
    truth = {"mu": 0, "omega": 0.1, "alpha1": 0.02, "gamma1": 0.2, "beta1": 0.7, "delta": 4}
    y = margins.driven(margins.draws(20000, np.random.default_rng(0), nu=3), "aparch", truth)
    with pytest.warns(cc.NonStationaryWarning):
        fit = cc.garch_estimation(y, variance="aparch", dist="t")
    for closed_form in fit.forecast, fit.impulse_response:
        with pytest.raises(ValueError, match=r"delta = .* is not below nu = .*'simulation'"):
            closed_form(3)
    ahead = fit.forecast(3, "simulation", paths=500, seed=1)
    np.testing.assert_allclose(ahead.variance, fit.simulate(3, 500, seed=1).h.mean(axis=0))
    assert ahead.variance[0] == pytest.approx(fit.forecast(1).variance[0])
    np.testing.assert_allclose(ahead.mean, fit.params["mu"])


def test_only_an_egarch_takes_negative_regressors(returns):
    signed = returns.DAX.shift(fill_value=0)
    fit = cc.garch_estimation(returns.FTSE, variance="egarch", variance_exog=signed)
    low, high = (fit.forecast(1, variance_exog=x).variance.iloc[0] for x in (-1, 0))
    assert np.log(high / low) == pytest.approx(fit.params["delta DAX"])
    with pytest.raises(ValueError, match="is negative"):
        cc.garch_estimation(returns.FTSE, variance="aparch", variance_exog=signed)


def test_the_fits_serve_the_tests_and_the_tables(returns):
    x, y = (
        cc.garch_estimation(returns[n], variance="egarch", dist="skew-t") for n in ("DAX", "CAC")
    )
    for test in cc.hong_test, cc.cheung_ng_test:
        assert test(x, y).statistic == test(x.std_resid, y.std_resid, standardized=True).statistic
    table = cc.compare_fits(cc.garch_estimation(returns.DAX), x)
    assert table.aic.idxmin() == "EGARCH(1,1)-skew-t"
    windows = cc.rolling(returns.DAX, 1500, 300, estimator=cc.garch_estimation, dist="t")
    assert windows["nu"].between(3, 15).all()
    assert len(x.plot().axes) == 2


@pytest.mark.parametrize("options", [{"variance": "eGARCH"}, {"dist": "sstd"}])
def test_an_unknown_name_lists_the_known(options, returns):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be one of"):
        cc.garch_estimation(returns.DAX, **options)
