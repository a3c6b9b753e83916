"""A price in another unit is named, and a crash is not."""

import numpy as np
import pytest
from support.files import CLEAN

import ccgarch_py as cc


def changed(rows, factor):
    prices = CLEAN.copy()
    prices.iloc[rows, 1] *= factor
    return prices


@pytest.mark.parametrize(
    ("rows", "factor"),
    [(12, 100), (12, 0.01), (12, 2.6), (slice(12, None), 0.5), (slice(12, None), 1000), (-1, 10)],
)
def test_a_jump_is_named(rows, factor):
    prices = changed(rows, factor)
    date = prices.index[-1 if rows == -1 else 12]
    message = f"'SMI' of prices jumps .* to {prices.SMI[date]:.10g} at {date:%Y-%m-%d}"
    with pytest.warns(cc.AssumptionWarning, match=message):
        cc.log_returns(prices)


def test_every_odd_price_is_counted_once():
    prices = changed([5, 7, 20], 0.01)
    prices.iloc[25:, 0] /= 2
    dates = "{:%F}, {:%F}, {:%F} and {:%F}".format(*prices.index[[5, 7, 20, 25]])
    with pytest.warns(cc.AssumptionWarning, match=rf"4 of .*1 in DAX and 3 in SMI.* at {dates}"):
        cc.log_returns(prices)


def test_prices_of_zero_or_less_are_counted():
    prices = changed([5, 7, 20], np.array([0, -1, 0]))
    dates = "{:%F}, {:%F} and {:%F}".format(*prices.index[[5, 7, 20]])
    with pytest.raises(ValueError, match=rf"3 of .* at {dates}.* diff\(\)"):
        cc.log_returns(prices)


def test_a_lone_return_is_not_demeaned_in_silence():
    prices = cc.datasets.eu_stock_markets()
    with pytest.warns(cc.AssumptionWarning, match="demean=False"):
        assert (cc.log_returns(prices.iloc[-2:]) == 0).all(axis=None)
    for rows in 2, 1000, len(prices):
        assert cc.log_returns(prices.iloc[:rows], demean=False).DAX.iloc[0].round(4) == -0.9327


def test_a_crash_is_a_return():
    returns = cc.log_returns(changed(slice(12, None), 0.4), demean=False)
    assert returns.SMI.min() == pytest.approx(100 * np.log(0.4), abs=2)
