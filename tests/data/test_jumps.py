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


def test_a_crash_is_a_return():
    returns = cc.log_returns(changed(slice(12, None), 0.4), demean=False)
    assert returns.SMI.min() == pytest.approx(100 * np.log(0.4), abs=2)
