"""The tests of Cheung and Ng and of Hong."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.pairs import FIXED_X, FIXED_Y, one_way

import ccgarch_py as cc
from ccgarch_py.inference.hypotheses.weighted_squares import upper_tail

TESTS = [cc.cheung_ng_test, cc.hong_test]


def fixed(test, **options):
    return test(FIXED_X, FIXED_Y, standardized=True, **options)


def test_the_correlations_and_their_sign():
    table = fixed(cc.cheung_ng_test).correlations
    assert table.r.loc[-1:1].tolist() == pytest.approx([-0.004794, -0.023804, 0.166754], abs=1e-6)
    assert table.leader.loc[-1:1].tolist() == ["x", "neither", "y"]
    assert table.upper[1] == pytest.approx(1.959964 / 200**0.5)
    alone = fixed(cc.cheung_ng_test, lags=(3, 3))
    assert (alone.df, alone.pvalue) == (1, pytest.approx(table.pvalue[3]))
    swapped = cc.cheung_ng_test(FIXED_Y, FIXED_X, standardized=True).correlations
    assert swapped.r.to_numpy() == pytest.approx(table.r.to_numpy()[::-1])


@pytest.mark.parametrize(
    ("weights", "value"), [(None, 6.494379), ("T", 6.540408), ("T+2", 6.605812)]
)
def test_cheung_ng_values(weights, value):
    test = fixed(cc.cheung_ng_test, weights=weights)
    assert test.statistic == pytest.approx(value, abs=1e-5)
    assert test.pvalue == pytest.approx(stats.chi2.sf(value, 5), abs=1e-6)


def test_koch_yang():
    test = fixed(cc.cheung_ng_test, direction="both", window=2)
    assert (test.statistic, test.pvalue) == pytest.approx((17.343014, 0.65391), abs=1e-5)
    windows = np.array([np.roll([1.0] * 3 + [0] * 8, i) for i in range(9)])
    assert upper_tail(61.585, np.linalg.eigvalsh(windows @ windows.T)) == pytest.approx(0.05, 1e-4)


@pytest.mark.parametrize("df", [1, 2, 7, 300, 2000])
@pytest.mark.parametrize("p", [1 - 1e-6, 0.9, 0.3, 1e-3, 1e-40])
def test_equal_weights_give_chi_squared(df, p):
    assert upper_tail(3 * stats.chi2.isf(p, df), np.full(df, 3.0)) == pytest.approx(p, 1e-6, 0)


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ({"kernel": "truncated"}, 0.457573),
        ({"kernel": "bartlett"}, 2.271828),
        ({"kernel": "daniell"}, 2.081321),
        ({"kernel": "parzen"}, 2.881736),
        ({"kernel": "qs"}, 2.064716),
        ({"kernel": "tukey-hanning"}, 2.436929),
        ({"form": "starred"}, 2.072722),
        ({"direction": "x->y"}, -0.015546),
        ({"direction": "both"}, 0.867899),
        ({"direction": "both", "form": "starred"}, 0.867698),
        ({"form": "regression"}, 0.499504),
    ],
)
def test_hong_values(options, value):
    test = fixed(cc.hong_test, **options)
    assert test.statistic == pytest.approx(value, abs=1e-5)
    assert test.pvalue == pytest.approx(stats.norm.sf(value), abs=1e-5)


@pytest.mark.parametrize(("direction", "df"), [("y->x", 5), ("both", 11)])
def test_trun_is_the_normalised_sum(direction, df):
    options = {"moment": "mean", "direction": direction}
    S = fixed(cc.cheung_ng_test, **options).statistic
    trun = fixed(cc.hong_test, form="trun", **options).statistic
    assert trun == pytest.approx((S - df) / (2 * df) ** 0.5)


def two_way(lag_zero, one_ways, nobs, M):
    j = np.arange(1, nobs)
    D = np.sum((1 - j / nobs) * (1 - (j + 1) / nobs) * np.sinc(j / M) ** 4)
    return (lag_zero - 1 + sum(one_ways) * (2 * D) ** 0.5) / (2 * (1 - 1 / nobs + 2 * D)) ** 0.5


def test_q2_is_made_of_its_parts_as_in_hongs_table_7():
    assert two_way(163.058, (5.420, -0.203), 1035, 5) == pytest.approx(65.941, abs=2e-3)
    test = fixed(cc.hong_test, direction="both")
    parts = {name: part.statistic for name, part in test.parts.items()}
    assert test.statistic == pytest.approx(
        two_way(parts["lag 0"], (parts["y->x"], parts["x->y"]), 200, 5)
    )
    without = fixed(cc.hong_test, direction="both", lag_zero=False).statistic
    assert without == parts["both without lag 0"]
    assert without == pytest.approx((2.081321 - 0.015546) / 2**0.5, abs=1e-5)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("moment", ["variance", "mean"])
def test_one_way_spillover_is_found_in_its_direction_only(test, moment):
    def experiment(rng):
        pair = one_way(moment, rng)
        parts = test(pair.oil, pair.gold, moment=moment, direction="both").parts
        return {way: parts[way].pvalue for way in ("y->x", "x->y")}

    rejected = (cc.monte_carlo(experiment, 150, seed=1)[["y->x", "x->y"]] < 0.05).mean()
    assert rejected["y->x"] > 0.9
    assert rejected["x->y"] < 0.15
    pair = one_way(moment, np.random.default_rng(0))
    assert test(pair.oil, pair.gold, moment=moment).null == f"gold does not cause oil in {moment}"


@pytest.mark.parametrize("test", TESTS)
def test_causality_in_mean_is_not_taken_for_causality_in_variance(test):
    def experiment(rng):
        return test(*one_way("mean", rng).to_numpy().T).pvalue

    assert (cc.monte_carlo(experiment, 150, seed=2)["value"] < 0.05).mean() < 0.15


def test_same_date_correlation_makes_only_lag_zero_reject():
    def experiment(rng):
        z = rng.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], 500)
        test = cc.hong_test(*z.T, 10, direction="both", standardized=True)
        return {"both": test.pvalue, **{name: x.pvalue for name, x in test.parts.items()}}

    rejected = (cc.monte_carlo(experiment, 400, seed=3).iloc[:, :-2] < 0.05).mean()
    assert rejected[["both", "lag 0"]].min() > 0.9
    assert rejected[["y->x", "x->y", "both without lag 0"]].between(0.02, 0.12).all()


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("labelled", [True, False])
def test_returns_fits_and_residuals_agree(test, labelled, returns):
    x, y = (returns[name] if labelled else returns[name].to_numpy() for name in ("DAX", "FTSE"))
    fits = cc.garch_estimation(x, ar=1), cc.garch_estimation(y, ar=1)
    expected = test(x, 0.01 * y + 5, moment="mean").statistic
    assert test(*fits, moment="mean").statistic == pytest.approx(expected, 1e-4)

    longer = cc.garch_estimation(y, ar=3)
    by_hand = np.asarray(fits[0].std_resid)[2:], np.asarray(longer.std_resid)
    expected = test(*by_hand, standardized=True).statistic
    assert test(fits[0], longer).statistic == pytest.approx(expected)


def test_a_range_with_a_step_is_a_set_of_labels(returns):
    x, y = (returns[name].reset_index(drop=True) for name in ("CAC", "FTSE"))
    with pytest.warns(cc.DroppedRowsWarning):
        assert cc.hong_test(x.iloc[:900], y.iloc[:1800:2]).nobs == 449


def test_series_are_aligned_on_their_dates(returns):
    with pytest.warns(cc.DroppedRowsWarning):
        test = cc.hong_test(returns.DAX.iloc[50:], returns.FTSE.iloc[:-50])
    common = returns.iloc[50:-50]
    assert test.statistic == cc.hong_test(common.DAX, common.FTSE).statistic


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"y": FIXED_Y[1:]}, "equal length, got 200 and 199"),
        ({"y": pd.Series(FIXED_Y[1:]), "x": pd.Series(FIXED_X)}, "equal length"),
        ({"y": np.append(FIXED_Y[1:], np.nan)}, "y has a missing value.*row 199"),
        ({"y": np.ones(200)}, "'y'.* is constant"),
        ({"y": -FIXED_X}, "duplicates"),
        ({"y": np.sign(FIXED_Y + 1e-9)}, "squares of .*'y'.* are constant"),
        ({"y": FIXED_Y / 100}, "no standardised residuals"),
        ({"lags": 199}, "lags up to 198"),
        ({"lags": 0}, "lags must be a whole number"),
        ({"direction": "y<-x"}, "direction must be one of"),
        ({"moment": "skew"}, "moment must be one of"),
        ({"order": (1, 2)}, "first stage"),
    ],
)
def test_refusals(test, change, message):
    with pytest.raises(ValueError, match=message):
        test(**{"x": FIXED_X, "y": FIXED_Y, "standardized": True} | change)


@pytest.mark.parametrize(
    ("test", "options", "message"),
    [
        (cc.hong_test, {"lags": 1}, "zero weight"),
        (cc.hong_test, {"form": "regression", "direction": "both"}, "one direction"),
        (cc.hong_test, {"form": "regression", "lags": 100}, "lags up to 66"),
        (cc.hong_test, {"form": "trun", "kernel": "parzen"}, "no kernel"),
        (cc.cheung_ng_test, {"window": 5}, "window must be below"),
    ],
)
def test_own_refusals(test, options, message):
    with pytest.raises(ValueError, match=message):
        fixed(test, **options)
