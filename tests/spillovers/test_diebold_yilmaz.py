"""Connectedness from an autoregression, against published tables and statsmodels."""

import pickle
import re
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from conftest import outside_file
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.api import VAR
from support.models import tolerating

import ccgarch_py as cc
from ccgarch_py.spillovers.diebold_yilmaz.autoregressions import Autoregressions


def sample(nobs=400, n=3, seed=0, own=0.6):
    """A VAR(1) in which each series moves the next, with correlated shocks."""
    y = np.random.default_rng(seed).standard_normal((nobs, n)) @ (np.eye(n) + 0.2)
    slopes = own * np.eye(n) + 0.2 * np.eye(n, k=-1)
    for t in range(1, nobs):
        y[t] += slopes @ y[t - 1]
    return pd.DataFrame(y, pd.bdate_range("2020-01-01", periods=nobs)).add_prefix("s")


def plain_table(y, lags, horizon):
    fit = VAR(np.asarray(y)).fit(lags)
    squares = ((fit.ma_rep(horizon - 1) @ fit.sigma_u) ** 2).sum(axis=0) / np.diag(fit.sigma_u)
    return 100 * squares / squares.sum(axis=1, keepdims=True)


def test_diebold_and_yilmaz_2012():
    found = cc.connectedness(pd.read_csv(outside_file("diebold_yilmaz_2012.csv"), index_col=0))
    assert round(found.total, 4) == 12.5921
    assert found.table.round(2).to_numpy().tolist() == [
        [88.76, 7.29, 0.35, 3.61],
        [10.21, 81.45, 2.73, 5.61],
        [0.47, 3.70, 93.69, 2.14],
        [5.69, 7.03, 1.55, 85.73],
    ]


def test_diebold_and_yilmaz_2009():
    returns = pd.read_csv(outside_file("diebold_yilmaz_2009.csv"), index_col=0)
    assert round(cc.connectedness(returns, lags=2, method="cholesky").total, 4) == 35.5282


def test_barunik_and_krehlik():
    y = pd.read_csv(outside_file("barunik_krehlik.csv"))
    bands = cc.connectedness(y, lags=2, horizon=101, bands=[8]).by_band
    totals = {periods: round(band.total, 4) for periods, band in bands.items()}
    assert totals == {"up to 8": 1.9286, "over 8": 58.2386}


@given(st.integers(2, 6), st.integers(1, 5), st.integers(1, 30), st.integers(0, 10**6))
def test_both_methods_agree_with_statsmodels(n, lags, horizon, seed):
    y = sample(200, n, seed).to_numpy()
    expected = 100 * VAR(y).fit(lags).fevd(horizon).decomp[:, -1]
    cholesky = cc.connectedness(y, lags, horizon, "cholesky").table.to_numpy()
    assert cholesky == pytest.approx(expected, abs=1e-9)
    generalized = cc.connectedness(y, lags, horizon).table.to_numpy()
    assert generalized == pytest.approx(plain_table(y, lags, horizon), abs=1e-9)
    assert generalized.sum(axis=1) == pytest.approx(100)


def test_the_generalized_table_is_free_of_order_unit_and_level():
    y = sample()
    changed = ((y + 1e5) * [1e-12, -3, 1e12])[["s2", "s0", "s1"]]
    table = cc.connectedness(changed).table.loc[y.columns, y.columns]
    assert table.to_numpy() == pytest.approx(cc.connectedness(y).table.to_numpy(), abs=1e-7)


@pytest.mark.parametrize("horizon", [20, 21])
def test_bands_are_sums_over_their_frequencies(horizon):
    y = sample()
    found, fit = cc.connectedness(y, 2, horizon, bands=[4, 10]), VAR(y.to_numpy()).fit(2)
    expected = np.zeros((3, 3, 3))
    for k in range(horizon):
        waves = np.exp(-2j * np.pi * k * np.arange(horizon) / horizon)
        response = np.tensordot(waves, fit.ma_rep(horizon - 1), 1) @ fit.sigma_u
        period = horizon / min(k, horizon - k) if k else np.inf
        expected[(period > 4) + (period > 10)] += abs(response) ** 2 / np.diag(fit.sigma_u)
    expected *= 100 / expected.sum(axis=(0, 2))[:, None]
    tables = np.array([band.table for band in found.by_band.values()])
    assert list(found.by_band) == ["up to 4", "4 to 10", "over 10"]
    assert tables == pytest.approx(expected)
    assert tables.sum(axis=0) == pytest.approx(found.table.to_numpy())
    within = 100 * (1 - np.trace(expected[0]) / expected[0].sum())
    assert found.by_band["up to 4"].within == pytest.approx(within)


@pytest.mark.parametrize("bands", [[60, 80], [2], [5, 5.2], [150, 400]])
def test_an_empty_band_names_a_horizon_that_serves(bands):
    with pytest.raises(ValueError, match="holds no frequency") as refusal:
        cc.connectedness(sample(), horizon=99, bands=bands)
    horizon = int(re.search(r"horizon=(\d+)", str(refusal.value))[1])
    found = cc.connectedness(sample(), horizon=horizon, bands=bands)
    assert min(band.total for band in found.by_band.values()) > 0


@pytest.mark.parametrize(("window", "method"), [(60, "generalized"), (330, "cholesky")])
def test_each_window_is_the_static_table_of_its_rows(window, method):
    y, options = sample(), {"lags": 2, "method": method, "bands": [5]}
    rolled = cc.connectedness(y, window=window, **options)
    assert rolled.by_date.index.equals(y.index[window - 1 :])
    assert rolled.table.equals(cc.connectedness(y, **options).table)
    for first in [*range(0, 400 - window, 29), 400 - window]:
        static = cc.connectedness(y.iloc[first : first + window], **options)
        for whole, part in (rolled, static), (rolled.by_band["over 5"], static.by_band["over 5"]):
            assert whole.tables[first] == pytest.approx(part.table.to_numpy(), abs=1e-9)
            assert whole.by_date["total"].iloc[first] == pytest.approx(part.total)
            for side in "to_others", "from_others", "net":
                assert dict(whole.by_date[side].iloc[first]) == pytest.approx(dict(part[side]))
    parts = sum(band.by_date for band in rolled.by_band.values())
    assert parts.to_numpy() == pytest.approx(rolled.by_date.to_numpy())


def test_an_outlier_or_a_break_leaves_no_trace_in_other_windows():
    y = sample()
    spoiled = y.copy()
    spoiled.iloc[20, 0] = 1e12
    spoiled.iloc[150:, 1] += 1e6
    with tolerating(cc.FailedJobsWarning, cc.NonStationaryWarning):
        found = cc.connectedness(spoiled, 1, window=80).by_date.iloc[150:]
    clean = cc.connectedness(y, 1, window=80).by_date.iloc[150:]
    assert found.to_numpy() == pytest.approx(clean.to_numpy(), abs=1e-6)


def test_singular_windows_are_named_and_do_not_stop_the_others():
    y = sample()
    y.iloc[100:170, 1] = 0.3
    with tolerating(cc.NonStationaryWarning), pytest.warns(cc.FailedJobsWarning) as caught:
        found = cc.connectedness(y, 1, window=60)
    # Either the 59 values explained or their 59 lags are all alike.
    dates = y.index[158:171]
    assert found.flags.index[found.flags == "singular"].equals(dates)
    assert found.by_date.index[found.by_date["total"].isna()].equals(dates)
    message = str(caught.pop(cc.FailedJobsWarning).message)
    assert str(dates[0].date()) in message
    assert "'s1'" in message
    assert found.tables[-1] == pytest.approx(plain_table(y[-60:], 1, 10))


def test_explosive_windows_are_named_and_keep_their_shares():
    y = sample(200)
    y.iloc[100:130, 0] += 1.15 ** np.arange(30)
    with pytest.warns(cc.NonStationaryWarning) as caught:
        found = cc.connectedness(y, 2, window=50)
    unstable = [t for t in range(49, 200) if not VAR(y.values[t - 49 : t + 1]).fit(2).is_stable()]
    assert found.flags.index.equals(y.index[unstable])
    assert str(y.index[unstable[0]].date()) in str(caught[0].message)
    first = unstable[0] - 49
    assert found.tables[first] == pytest.approx(plain_table(y[first : first + 50], 2, 10))
    assert "explosive" in str(found.summary())


def test_stability_is_that_of_the_eigenvalues():
    rng = np.random.default_rng(0)
    slopes, units = rng.standard_normal((600, 8, 8)), 10 ** rng.uniform(-4, 4, (600, 8, 1))
    radii = 1 + rng.choice([-1, 1], 600) * 10 ** rng.uniform(-8, -0.1, 600)
    slopes *= (radii / abs(np.linalg.eigvals(slopes)).max(axis=1))[:, None, None]
    fits = Autoregressions(slopes * units / units.swapaxes(1, 2), slopes, np.full(600, -1))
    assert (fits.explosive() == (radii > 1)).all()


def test_an_explosive_sample_warns_and_an_overflow_is_refused():
    y = sample(60)
    y["s0"] += 1.15 ** np.arange(60)
    with pytest.warns(cc.NonStationaryWarning, match="all the rows"):
        cc.connectedness(y, 1)
    with pytest.raises(ValueError, match="overflows"):
        cc.connectedness(y, 1, horizon=10_000)


def test_persistent_series_far_from_zero_draw_no_warning(returns):
    volatilities = cc.dcc_estimation(dvar=returns).h ** 0.5
    assert cc.connectedness(volatilities).table.to_numpy() == pytest.approx(
        plain_table(volatilities, 4, 10)
    )


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_a_criterion_chooses_the_lags(returns, criterion):
    y = returns.abs()
    expected = VAR(y.to_numpy()).select_order(10).selected_orders[criterion]
    found = cc.connectedness(y, criterion)
    assert found.lags == max(expected, 1)
    assert found.table.equals(cc.connectedness(y, found.lags).table)
    assert cc.connectedness(np.random.default_rng(0).normal(size=(500, 3)), "bic").lags == 1


@pytest.mark.parametrize("series", [slice(None), 1], ids=["shared", "own"])
@pytest.mark.parametrize(
    "volatility",
    [lambda y: np.exp(y / 4), lambda y: np.exp(y / 2) / 1e6, lambda y: y - 10, lambda y: y + 1.5],
    ids=["deviations", "variances", "negative logarithms", "logarithms"],
)
def test_holidays_of_zero_are_left_out(volatility, series):
    y, holidays = volatility(sample()), np.arange(400) % 25 == 2
    expected = cc.connectedness(y[~holidays], 1, window=200)
    y.iloc[holidays, series] = 0
    with pytest.warns(cc.DroppedRowsWarning, match="16 of 400 .* 2020-01-03, 2020-02-07"):
        found = cc.connectedness(y, 1, window=200)
    assert found.by_date.equals(expected.by_date)
    with pytest.warns(cc.DroppedRowsWarning):
        unlabelled = cc.connectedness(y.to_numpy(), 1, window=200)
    assert unlabelled.by_date.index.equals(pd.Index(np.flatnonzero(~holidays)[199:]))
    assert cc.connectedness(y + 100).table.to_numpy() == pytest.approx(plain_table(y, 4, 10))


@pytest.mark.parametrize("change", [np.positive, np.abs, np.square, lambda y: y.round() ** 2])
def test_the_zeros_of_returns_are_kept(change):
    y = change(cc.log_returns(cc.datasets.eu_stock_markets(), demean=False))
    assert (y == 0).any().all()
    assert cc.connectedness(y).table.to_numpy() == pytest.approx(plain_table(y, 4, 10))


def test_the_zeros_of_a_coarse_tick_are_kept(dow):
    y = dow[["AA", "BAC", "C"]].iloc[:1000].abs()
    assert (y == 0).any(axis=1).mean() > 0.25
    assert cc.connectedness(y).table.to_numpy() == pytest.approx(plain_table(y, 4, 10))


def test_weekends_of_zero_are_left_out_of_absolute_returns_too():
    y = sample(own=0).abs()
    with pytest.warns(cc.DroppedRowsWarning):
        found = cc.connectedness(y.asfreq("D", fill_value=0))
    assert found.table.equals(cc.connectedness(y).table)


def test_zeros_on_most_dates_are_kept_with_a_warning():
    y = np.exp(sample() / 4)
    y.iloc[np.random.default_rng(0).random(400) < 0.7, 0] = 0
    with pytest.warns(cc.AssumptionWarning, match="too many to leave out"):
        assert cc.connectedness(y).table.to_numpy() == pytest.approx(plain_table(y, 4, 10))


def test_the_least_window_is_named_and_serves():
    with pytest.raises(ValueError, match="at least 20 rows, got 19"):
        cc.connectedness(sample(), window=19)
    with tolerating(cc.NonStationaryWarning, cc.FailedJobsWarning):
        assert cc.connectedness(sample(), window=20).by_date["total"].notna().mean() > 0.9


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda y: y.s0, {}, "at least 2 series"),
        (lambda y: y[:19], {}, "at least 20 rows"),
        (lambda y: y.T, {}, "transposed"),
        (lambda y: y.assign(s1=2.0), {}, "'s1' of dvar is constant"),
        (lambda y: y.assign(copy=2 * y.s0), {}, "'copy' of dvar duplicates"),
        (lambda y: y.assign(trend=np.arange(400)), {}, "'trend' of dvar follows exactly"),
        (lambda y: y.assign(trend=np.arange(400)), {"lags": "aic"}, "'trend' of dvar follows"),
        (lambda y: y.replace(y.s1.iloc[2], -np.inf), {}, "infinite value .* at 2020-01-03"),
        (None, {"lags": 0}, "lags must"),
        (None, {"lags": "hq"}, "'aic', 'bic'"),
        (None, {"horizon": 0}, "horizon must"),
        (None, {"horizon": 10**9}, "GiB"),
        (None, {"method": "pesaran"}, "method must"),
        (None, {"window": 401}, "at most the 400 rows"),
        (None, {"bands": [20, 5]}, "rising periods"),
        (None, {"bands": [0.63, 3.14]}, "rising periods"),
        (None, {"bands": range(2, 5000)}, "limit of 1,000"),
        (None, {"bands": range(2, 10**12)}, "limit of 1,000"),
        (None, {"bands": range(2, 1000)}, "holds no frequency"),
        (None, {"bands": range(2, 1000), "horizon": 2 * 10**6}, "GiB"),
        (
            lambda y: y.assign(s0=0.999 ** np.arange(400), s2=1 + 0.999 ** np.arange(400)),
            {},
            "each of column 's0' of dvar and column 's2' .* no ARCH effect",
        ),
        (None, {"bootstrap": 5}, "at least 20 replications"),
    ],
)
def test_refusals(change, options, message):
    with pytest.raises(ValueError, match=message):
        cc.connectedness(change(sample()) if change else sample(), **options)


def test_the_bootstrap_is_repeatable():
    def ends(seed, **more):
        found = cc.connectedness(sample(), 1, bands=[5], bootstrap=30, seed=seed, **more)
        return found.by_band["over 5"].conf_int(of="table")

    assert ends(1).equals(ends(1, window=100))
    assert not ends(1).equals(ends(2))


def test_intervals_cover_a_total_whose_estimate_is_biased():
    """Percentile intervals cover hardly any of these."""
    rng = np.random.default_rng(0)
    mixing = np.eye(8) + 0.05
    squares = np.corrcoef(rng.standard_normal((10**5, 8)) @ mixing, rowvar=False) ** 2
    truth = 100 * (1 - np.mean(1 / squares.sum(axis=1)))
    samples = rng.standard_normal((20, 500, 8)) @ mixing
    results = [cc.connectedness(y, 2, bootstrap=60, seed=rng) for y in samples]
    assert np.mean([x.total for x in results]) > truth + 2
    lower, upper = np.vstack([x.conf_int() for x in results]).T
    assert np.mean((lower < truth) & (truth < upper)) >= 0.75


def test_a_rolling_index_holds_no_table_for_every_date():
    y = sample(2500, 50, own=0.3)
    tracemalloc.start()
    found = cc.connectedness(y, 1, 2, window=400)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * len(found.by_date) * 50**2 / 3


def test_a_result_can_be_pickled():
    found = cc.connectedness(sample(), window=390)
    assert (pickle.loads(pickle.dumps(found)).tables == found.tables).all()
