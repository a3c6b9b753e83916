"""Regressors and transition variables are matched to the returns by their dates."""

import numpy as np
import pandas as pd
import pytest
from support.fits import LATER, PAST, RETURNS, WAVE, fitted

import ccgarch_py as cc

VARIABLE = pd.Series(WAVE + 1, RETURNS.index, name="wave")
INDEXES = {
    "times": RETURNS.index,
    "zoned": RETURNS.index.tz_localize("Asia/Tokyo"),
    "text": RETURNS.index.strftime("%d/%m/%Y"),
    "periods": RETURNS.index.to_period("D"),
    "numbers": pd.RangeIndex(2, 1302),
}


def test_a_longer_regressor_is_cut_to_the_returns(returns):
    for r in returns, returns.set_axis(pd.bdate_range("1991-07-02", periods=len(returns))):
        fit = cc.garch_estimation(r.DAX.iloc[100:], exog=r.CAC)
        assert fit.params["CAC"] == pytest.approx(0.6347, abs=5e-5)


@pytest.mark.parametrize("argument", ["exog", "variance_exog"])
def test_every_dated_form_gives_the_same_fit(argument):
    x, lagged = PAST.SMI.iloc[100:], RETURNS.CAC.abs().shift()
    expected = cc.garch_estimation(x, **{argument: lagged[x.index]})
    for given in lagged, lagged[::-1], lagged.to_frame(), {"CAC": lagged}, [lagged]:
        assert cc.garch_estimation(x, **{argument: given}).params.equals(expected.params)
    appended = expected.append(LATER.SMI, **{argument: lagged})
    assert appended.h.equals(expected.append(LATER.SMI, **{argument: lagged[LATER.index]}).h)
    with pytest.warns(cc.DroppedRowsWarning, match=f"the 1100 that it shares with {argument}"):
        shortened = cc.garch_estimation(PAST.SMI, **{argument: lagged.iloc[100:]})
    assert shortened.h.equals(expected.h)
    for apart in lagged[LATER.index], lagged.tz_localize("UTC"):
        with pytest.raises(ValueError, match="no dates in common"):
            cc.garch_estimation(x, **{argument: apart})


@pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")
def test_a_transition_variable_is_aligned():
    fit = cc.stcc_estimation(PAST, VARIABLE[::-1] - 1, mean="var")
    assert fit.loglik == pytest.approx(fitted("stcc").loglik)
    assert fit.append(LATER, VARIABLE - 1).loglik == pytest.approx(
        fit.append(LATER, WAVE[1200:]).loglik
    )
    with pytest.raises(ValueError, match="lacks 2 of the 1200, first 1991-07-02"):
        cc.stcc_estimation(PAST, VARIABLE.iloc[2:])


@pytest.mark.parametrize("index", INDEXES)
@pytest.mark.parametrize("argument", ["exog", "variance_exog", "tr_var"])
@pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")
@pytest.mark.filterwarnings("ignore::ccgarch_py.SingularInformationWarning")
def test_the_dates_of_a_forecast_must_follow_the_fit(index, argument):
    r, v = RETURNS.set_axis(INDEXES[index]).iloc[:1200], VARIABLE.set_axis(INDEXES[index])
    if argument == "tr_var":
        fit = cc.stcc_estimation(r.iloc[:, :2], v)
    else:
        fit = cc.garch_estimation(r.SMI, **{argument: v})
    right = v.iloc[1200:1205]
    expected = fit.forecast(5, **{argument: right.to_numpy()}).value_at_risk()
    for given in right, right.reset_index(drop=True), right.set_axis(range(1, 6)):
        assert fit.forecast(5, **{argument: given}).value_at_risk().equals(expected)
    for call in fit.forecast, fit.simulate:
        for given, message in [
            (right[::-1], "must run forwards"),
            (v.iloc[100:105], "repeats"),
            (v.iloc[1199:1204], "repeats"),
        ]:
            with pytest.raises(ValueError, match=f"{argument} {message}"):
                call(5, **{argument: given})
    with pytest.warns(cc.DateOrderWarning, match="skip"):
        fit.forecast(5, **{argument: v.iloc[1250:1255]})
    with pytest.warns(cc.AssumptionWarning, match="the fit's last date"):
        fit.forecast(1, **{argument: v.iloc[1199:1200]})


def test_dates_count_in_any_form():
    table = pd.DataFrame({"wave": VARIABLE, "CAC": RETURNS.CAC})
    fit = cc.garch_estimation(PAST.SMI, exog=table, variance_exog=RETURNS.CAC.abs())
    for index in "zoned", "text", "periods":
        other = table.set_axis(INDEXES[index])
        fit.forecast(20, exog=other.iloc[1200:1220], variance_exog=1)
        with pytest.raises(ValueError, match="repeats"):
            fit.forecast(20, exog=other.iloc[:20], variance_exog=1)
    with pytest.raises(ValueError, match="repeats 1991-07-02"):
        fit.forecast(1, exog=table.iloc[0], variance_exog=1)
    with pytest.raises(ValueError, match="exog and variance_exog must have the same dates"):
        fit.forecast(2, exog=table.iloc[1200:1202], variance_exog=VARIABLE.iloc[1201:1203])
    undated = cc.garch_estimation(np.asarray(PAST.SMI), exog=np.asarray(PAST.CAC))
    with pytest.raises(ValueError, match="must run forwards"):
        undated.forecast(100, exog=LATER.CAC[::-1])
