"""A backtest's forecasts are those of a plain loop, and none of them looks ahead."""

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from support.models import tolerating

import ccgarch_py as cc
from ccgarch_py.diagnostics.backtesting import forecasters

RETURNS = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False).iloc[900:1420, :3]
WINDOW, STEP = 400, 50
WEIGHTS = np.array([0.5, -0.2, 0.7])
GJR = {"variance": "gjr", "dist": "t"}
MODELS = {
    "dcc": cc.Model(),
    "var-t": cc.Model("cdcc", mean="var", dist="t"),
    "extended": cc.Model("ccc", spillovers="all"),
    "market": cc.Model(margins=GJR, common_factor=True, long_run=True),
    "arma": cc.Model(margins={"variance": "egarch", "ar": 1}),
    "bekk": cc.Model("bekk", form="diagonal"),
}


def refitted(model, window=WINDOW, step=STEP, expanding=False):
    """Give each later date's position, and the fit that has seen everything before it."""
    for start in range(window, len(RETURNS), step):
        fit = model.fit(RETURNS.iloc[0 if expanding else start - window : start])
        for t in range(start, min(start + step, len(RETURNS))):
            yield t, fit.append(RETURNS.iloc[start:t]) if t > start else fit


def plain_losses(mean, H, y):
    e, h = y - mean, np.diag(H)
    w = np.linalg.solve(H, np.ones(len(y)))
    return [
        100 * np.mean(np.log(h) + e**2 / h),
        np.linalg.slogdet(H)[1] + e @ np.linalg.solve(H, e),
        (w @ y / w.sum()) ** 2,
    ]


def losses_of(result, name):
    return np.column_stack(
        [result.losses(x)[name] for x in ("qlike", "covariance", "min-variance")]
    )


@pytest.mark.parametrize("name", MODELS)
def test_a_model_forecasts_as_its_fits_do(name):
    result = cc.backtest(RETURNS, {name: MODELS[name]}, WINDOW, STEP, weights=WEIGHTS, alpha=0.05)
    assert result.variance[name].index.equals(RETURNS.index[WINDOW:])
    with tolerating():
        ahead = {t: fit.forecast(1) for t, fit in refitted(MODELS[name]) if t % 7 == 1}
    rows = [t - WINDOW for t in ahead]
    expected = [
        plain_losses(np.asarray(x.mean)[0], x.covariance[0], RETURNS.to_numpy()[t])
        for t, x in ahead.items()
    ]
    assert_allclose(losses_of(result, name)[rows], expected, rtol=1e-6, atol=1e-7)
    for measure in "value_at_risk", "expected_shortfall":
        risk = [np.asarray(getattr(x, measure)(WEIGHTS, 0.05))[0] for x in ahead.values()]
        assert_allclose(result[measure][name].iloc[rows], risk, rtol=1e-6)


def test_an_expanding_window_starts_at_the_first_date():
    result = cc.backtest(RETURNS, {"x": cc.Model()}, WINDOW, STEP, expanding=True)
    with tolerating():
        fit = cc.Model().fit(RETURNS.iloc[:500])
    assert_allclose(result.variance["x"].iloc[100], fit.forecast(1).variance.iloc[0], rtol=1e-7)


def test_the_benchmarks_and_their_average():
    models = {"e": "ewma", "s": "sample", "both": ["ewma", "sample"]}
    result, y = cc.backtest(RETURNS, models, WINDOW, STEP, weights=WEIGHTS), RETURNS.to_numpy()
    for t in 400, 449, 450, 519:
        start = t - (t - WINDOW) % STEP
        past = y[start - WINDOW : start]
        ewma = past.T @ past / WINDOW
        for row in y[start - WINDOW : t]:
            ewma = 0.94 * ewma + 0.06 * np.outer(row, row)
        moments = {"e": (np.zeros(3), ewma), "s": (past.mean(axis=0), np.cov(past.T))}
        moments["both"] = [(a + b) / 2 for a, b in zip(*moments.values(), strict=True)]
        for name, (mean, H) in moments.items():
            assert_allclose(losses_of(result, name)[t - WINDOW], plain_losses(mean, H, y[t]))
            spread, z = np.sqrt(WEIGHTS @ H @ WEIGHTS), stats.norm.ppf(0.01)
            v, e = WEIGHTS @ mean + spread * np.array([z, -stats.norm.pdf(z) / 0.01])
            r = WEIGHTS @ y[t]
            fz0 = -max(v - r, 0) / (0.01 * e) + v / e + np.log(-e) - 1
            assert result.value_at_risk[name].iloc[t - WINDOW] == pytest.approx(-v)
            assert result.losses("tail")[name].iloc[t - WINDOW] == pytest.approx(fz0)


def test_a_longer_horizon_forecasts_the_sum():
    result = cc.backtest(RETURNS, {"x": cc.Model()}, WINDOW, STEP, horizon=5)
    sums = RETURNS.rolling(5).sum().shift(-4).iloc[WINDOW:].dropna()
    assert_allclose(result.portfolio_returns, sums.mean(axis=1), atol=1e-12)
    with tolerating():
        ahead = {t: fit.forecast(5) for t, fit in refitted(cc.Model()) if t in (400, 471, 515)}
    for t, x in ahead.items():
        expected = plain_losses(x.mean.sum(), x.covariance.sum(axis=0), sums.iloc[t - WINDOW])
        assert_allclose(losses_of(result, "x")[t - WINDOW], expected, rtol=1e-6)
    assert result.tail_tests()["expected"].item() == pytest.approx(0.01 * len(sums[::5]))


def test_the_variance_of_a_sum_allows_for_the_means_memory():
    y = RETURNS.iloc[:, 0] + 0.6 * RETURNS.iloc[:, 0].shift(fill_value=0)
    model = cc.Model(ar=1)
    result = cc.backtest(y, {"x": model}, WINDOW, 200, horizon=4)
    with tolerating():
        paths = model.fit(y.iloc[:WINDOW]).simulate(4, paths=100_000, seed=1).returns
    assert result.variance["x"].iloc[0].item() == pytest.approx(paths.sum(axis=1).var(), rel=0.02)


CHOOSING = {
    "ewma": "ewma",
    "sample": "sample",
    "links": cc.Model(margins=GJR, common_factor=True, long_run=True, spillovers="auto"),
    "lags": cc.Model("adcc", mean="var", lags="aic", spillovers="auto"),
    "shrinkage": cc.Model("cdcc", shrinkage="ledoit-wolf", likelihood="composite"),
    "stationary": cc.Model("ccc", spillovers="all", stationary=True),
    "copula": cc.Model(margins={"variance": "aparch", "dist": "skew-t"}, copula=True, dist="t"),
    "bekk": cc.Model("bekk", form="scalar", leverage=True),
    "stcc": cc.Model("stcc"),
    "average": ["ewma", cc.Model(margins={"variance": "egarch", "ma": 1, "in_mean": True})],
}
WITH_REGRESSORS = {"x": cc.Model(margins=GJR), "dstcc": cc.Model("dstcc", margins={})}


@pytest.mark.parametrize("horizon", [1, 3])
@pytest.mark.parametrize("models", [CHOOSING, WITH_REGRESSORS])
def test_later_rows_change_no_earlier_forecast(models, horizon):
    """A row's regressors are known before its returns, so they change one row later."""

    def run(first_changed):
        rng, y = np.random.default_rng(0), RETURNS.iloc[:470].copy()
        known = pd.DataFrame(rng.uniform(size=(len(y), 3)), y.index)
        y.iloc[first_changed:] = 3 * y.iloc[first_changed:].to_numpy()[::-1, ::-1] + 1
        known.iloc[first_changed + 1 :] *= 5
        given = {"tr_var": known[0]}
        if models is WITH_REGRESSORS:
            given = {"tr_var": ("time", known[0]), "exog": known[1], "variance_exog": known[2]}
        return cc.backtest(y, models, WINDOW, 40, horizon=horizon, **given)

    whole = run(470)
    assert whole.failures.empty
    for first_changed in 400, 425, 440:
        changed, kept = run(first_changed), first_changed + 1 - WINDOW
        # A forecast mean is the return less its residual, which leaves a rounding error.
        assert_allclose(changed.value_at_risk[:kept], whole.value_at_risk[:kept], rtol=1e-14)
        for name in models:
            assert_array_equal(changed.variance[name][:kept], whole.variance[name][:kept])
            assert first_changed == 440 or not changed.variance[name].equals(whole.variance[name])


def test_a_failed_refit_keeps_the_estimates_before_it():
    y = RETURNS.copy()
    y.iloc[200:300, 1] = 0  # the third window's
    models = {"dcc": cc.Model(), "ewma": "ewma"}
    with (
        tolerating(cc.MostlyZerosWarning),
        pytest.warns(cc.FailedJobsWarning, match="1 of the refits of dcc failed"),
    ):
        result = cc.backtest(y, models, 100, 100)
    assert result.failures[["date", "model"]].to_numpy().tolist() == [[y.index[300], "dcc"]]
    assert "SMI" in result.failures.error[0]
    with tolerating():
        kept = cc.Model().fit(y.iloc[100:200]).append(y.iloc[200:400])
    assert_allclose(result.variance["dcc"].iloc[200:300], kept.h.iloc[-100:], rtol=1e-7)
    assert "Of the 5 refits of dcc, 1 failed" in " ".join(str(result.summary()).split())


def test_a_model_that_never_fits_loses_no_others_results():
    models = {"ewma": "ewma", "wrong": cc.Model(spillovers=[("DAX", "Nikkei")])}
    with pytest.warns(cc.FailedJobsWarning, match="Nikkei"):
        result = cc.backtest(RETURNS, models, WINDOW, STEP)
    alone = cc.backtest(RETURNS, {"ewma": "ewma"}, WINDOW, STEP)
    assert result.compare()["loss"].tolist() == pytest.approx(
        [alone.compare()["loss"].item(), np.nan], nan_ok=True
    )
    with pytest.raises(ValueError, match=r"no model could be fitted.*Nikkei"):
        cc.backtest(RETURNS, [models["wrong"]], WINDOW, STEP)


def assert_same(result, expected):
    for kind in "qlike", "covariance", "tail":
        assert_allclose(result.losses(kind), expected.losses(kind), rtol=1e-9, atol=1e-9)


SEVERAL = {"ewma": "ewma", "dcc": cc.Model(), "both": ["sample", MODELS["market"]]}


def test_threads_and_chunks_change_nothing(monkeypatch):
    expected = cc.backtest(RETURNS, SEVERAL, WINDOW, 30)
    assert_same(cc.backtest(RETURNS, SEVERAL, WINDOW, 30, n_jobs=2), expected)
    monkeypatch.setattr(forecasters, "_FLOATS_AT_ONCE", 7 * 9)
    assert_same(cc.backtest(RETURNS, SEVERAL, WINDOW, 30), expected)


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_the_refits_run_on_dask():
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", silence_logs=50, **settings) as cluster,
        distributed.Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
        distributed.get_task_stream(client) as tasks,
    ):
        result = cc.backtest(RETURNS, SEVERAL, WINDOW, 30)
    assert tasks.data
    assert_same(result, cc.backtest(RETURNS, SEVERAL, WINDOW, 30))


def test_the_unit_of_the_returns_moves_no_comparison():
    percent, decimal = (cc.backtest(y, SEVERAL, WINDOW, STEP) for y in (RETURNS, RETURNS / 100))
    for kind in "qlike", "covariance", "tail":
        differences = [x.compare(kind)["difference"] for x in (percent, decimal)]
        assert_allclose(*differences, atol=1e-4)


def test_demeaned_returns_earn_a_warning():
    with pytest.warns(cc.AssumptionWarning, match="hindsight"):
        cc.backtest(RETURNS - RETURNS.mean(), "ewma", WINDOW, STEP)


def test_a_singular_covariance_has_no_joint_loss():
    y = np.random.default_rng(0).normal(size=(120, 60))
    result = cc.backtest(y, "sample", 50, 35)
    assert result.losses("qlike").notna().all(axis=None)
    assert result.losses("covariance").isna().all(axis=None)
    assert "Covariances" in str(result.summary())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 520}, "a window of 520"),
        ({"step": 0}, "step"),
        ({"horizon": 1.5}, "horizon"),
        ({"alpha": 1}, "alpha"),
        ({"models": {}}, "at least one"),
        ({"models": {"x": "garch"}}, r"models\['x'\] must be a Model"),
        ({"models": {"x": []}}, r"models\['x'\] must be a Model"),
        ({"weights": [1, 2]}, "weights"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        cc.backtest(RETURNS, **options)


def test_a_fit_is_refused_since_it_has_seen_later_dates():
    with tolerating(), pytest.raises(ValueError, match="give its model"):
        cc.backtest(RETURNS, {"x": cc.Model().fit(RETURNS)})
