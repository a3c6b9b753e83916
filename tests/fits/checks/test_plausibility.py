"""Appended rows, forecasts and risk figures that are absurd beside the sample."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.fits import KINDS, LATER, PAST, RETURNS, fitted, tr_var

import ccgarch_py as cc
from ccgarch_py.exceptions import ForecastWarning, collected_warnings


def with_margin(variance, **changes):
    """Give a fit of the SMI whose variance equation has other coefficients."""
    with collected_warnings():
        fit = cc.garch_estimation(PAST.SMI, variance=variance, mean="zero")
    margin = replace(fit._margin, **{name: np.array(x) for name, x in changes.items()})
    margins = replace(fit._filtered.margins, each=(margin,))
    return type(fit)(fit.model, replace(fit._filtered, margins=margins), fit._outcome, fit._details)


@pytest.mark.parametrize("kind", KINDS)
def test_one_row_gets_the_warnings_of_a_table(kind):
    fit, row, later = fitted(kind), LATER.iloc[:1], tr_var(kind, 0, 1)
    with pytest.warns(cc.UnitWarning, match="times the size"):
        fit.append(row / 100, **later)
    with pytest.warns(cc.DateOrderWarning, match="skip from 1996-02-05 .* to 1996-04-05"):
        fit.append(LATER.iloc[43:44], **later)
    with pytest.warns(cc.UnitWarning, match="'FTSE' of new is 9900 at 1996-02-06"):
        spoilt = fit.append(row.assign(FTSE=9900.0), **later)
    for call in spoilt.forecast, spoilt.simulate:
        with pytest.warns(ForecastWarning, match="9900 in FTSE at 1996-02-06|mean of FTSE"):
            call(1, **tr_var(kind, 1, 2))


@pytest.mark.parametrize("series", ["CAC", ["SMI", "CAC"]])
def test_one_series_in_decimals_shows_within_five_rows(series):
    fit = cc.garch_estimation(PAST.CAC) if series == "CAC" else cc.dcc_estimation(dvar=PAST[series])
    rows = (LATER * [1, 0.01, 1])[series]
    with collected_warnings() as caught:
        for k in range(5):
            fit = fit.append(rows.iloc[k : k + 1])
    assert {type(x) for x in caught} == {cc.UnitWarning}
    assert "'CAC'" in str(caught[0])


def test_holidays_and_ordinary_days_are_quiet(returns):
    fit = cc.dcc_estimation(dvar=returns.iloc[:500])
    for k in range(500, len(returns)):
        fit = fit.append(returns.iloc[k : k + 1])
    assert fit.append([0, 0, 0, 0]).nobs == len(returns) + 1


@pytest.mark.parametrize(
    ("index", "skipped"),
    [
        (pd.RangeIndex(2, 1302), 43),
        (RETURNS.index.astype(str), 43),
        (pd.period_range("1900-01", periods=1300, freq="M"), 1),
        (pd.date_range("1990-01-05", periods=1300, freq="W"), 2),
    ],
)
def test_a_gap_in_every_kind_of_date(index, skipped):
    x = RETURNS.SMI.set_axis(index)
    fit = cc.garch_estimation(x.iloc[:1200])
    for rows in [1200 + skipped], [1200, 1201 + skipped]:
        with pytest.warns(cc.DateOrderWarning, match="append the rows between them"):
            fit.append(x.iloc[rows])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("size", [1e3, 1e12, 1e100, 1e200])
def test_an_error_comes_from_append_itself(kind, size):
    for row in 0, 4:
        new = LATER.iloc[:5].copy()
        new.iloc[row, :2] = -size
        with collected_warnings() as caught:
            try:
                longer = fitted(kind).append(new, **tr_var(kind, 0, 5))
            except ValueError as error:
                refusal = str(error)
            else:
                assert caught
                assert np.isfinite([longer.loglik, longer.h.max(axis=None)]).all()
                continue
        assert "check" in refusal.lower()


def test_an_unstable_filter_is_reported_by_append():
    fit = with_margin("egarch", news=[[0.1], [-0.6]], beta=[0.0])
    with pytest.warns(ForecastWarning, match="variance of SMI at 1996-02-07"):
        fit.append(LATER.SMI.iloc[:2].mask([True, False], -20.0))
    with pytest.raises(
        ValueError, match="variance of SMI is not positive and finite at 1996-02-07"
    ):
        fit.append(LATER.SMI.iloc[:2].mask([True, False], -1e4))


def test_an_explosive_forecast_warns():
    fit = with_margin("garch", news=[[2.7]], beta=[0.0], omega=0.5)
    with pytest.warns(ForecastWarning, match="SMI at horizon 21 .* grows with the horizon"):
        fit.forecast(21)


def test_stale_prices_make_a_variance_too_small():
    fit = with_margin("garch", news=[[0.2]], beta=[0.8], omega=1e-9)
    with pytest.warns(cc.UnitWarning):
        stale = fit.append(0 * LATER.SMI)
    for call in stale.forecast, stale.value_at_risk, stale.expected_shortfall:
        with pytest.warns(ForecastWarning, match="SMI .* stale from 1996-02-06"):
            call()


def test_only_the_series_held_count():
    with pytest.warns(cc.UnitWarning):
        fit = fitted("ccc").append(LATER.iloc[:2].assign(FTSE=9900.0))
    fit.value_at_risk({"SMI": 1})
    fit.covar("SMI", "CAC")
    for call in fit.value_at_risk, lambda: fit.covar("FTSE", "CAC"):
        with pytest.warns(ForecastWarning, match="FTSE at 1996-02-07"):
            call()


def test_a_regressor_in_another_unit_makes_the_mean_absurd():
    fit = cc.garch_estimation(PAST.SMI, exog=PAST.CAC)
    with pytest.warns(ForecastWarning, match="mean of SMI at horizon 2"):
        fit.forecast(2, exog=[0, 150])


def test_the_closed_form_agrees_with_simulation_or_points_to_it():
    fit = with_margin("aparch", news=[[0.1], [0.1]], beta=[0.2], power=[6.0], omega=0.3)
    closed, drawn = fit.forecast(10), fit.forecast(10, "simulation", paths=20000, seed=0)
    with pytest.warns(ForecastWarning, match="horizon 10.* SMI .*'simulation'"):
        ratios = closed.value_at_risk() / drawn.value_at_risk()
    assert ratios.iloc[-1] > 1.3
    for kind in "adcc-t", "copula", "bekk":
        closed, drawn = fitted(kind).forecast(10), fitted(kind).forecast(10, "simulation", seed=0)
        assert np.allclose(closed.value_at_risk(), drawn.value_at_risk(), rtol=0.3)


@pytest.mark.parametrize("variance", ["garch", "gjr", "egarch", "aparch"])
def test_the_crashes_of_1987_and_2008_are_quiet(dow, variance):
    for name in dow:
        with collected_warnings():
            fit = cc.garch_estimation(dow[name].loc[:"2006"], variance=variance, dist="t")
        longer = fit.append(dow[name].loc["2007":"2008-10-15"])
        assert longer.value_at_risk().max() < 100
        assert longer.forecast(10).value_at_risk().max() < 100
