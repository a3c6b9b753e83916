"""R's classes of series keep their dates and their numbers. `r_classes.R` wrote the files."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.files import CLEAN, MONTHLY, assert_clean

import ccgarch_py as cc

FROM_R = Path(__file__).parents[2] / "reference" / "r-classes"
MORNINGS = CLEAN.shift(freq="8h")
YEARLY = CLEAN.set_axis(pd.date_range("1991", periods=30, freq="YS"))
TRADING_DAYS = CLEAN.set_axis((1991 + np.arange(129, 159) / 260).round(7))
EXPECTED = {
    "ts-months": MONTHLY,
    "ts-quarters": CLEAN.set_axis(pd.date_range("2005-04", periods=30, freq="3MS")),
    "ts-half-years": CLEAN.set_axis(pd.date_range("2005-07", periods=30, freq="6MS")),
    "ts-years": YEARLY,
    "ts-untimed": CLEAN.reset_index(drop=True),
    "ts-trading-days": TRADING_DAYS,
    "ts-columns": MONTHLY,
    "zooreg-years": YEARLY,
    "zooreg-trading-days": TRADING_DAYS,
    "timeSeries": CLEAN,
    "timeSeries-tokyo": MORNINGS,
    "timeSeries-untimed": CLEAN.reset_index(drop=True),
    "timeDate-zoo": MORNINGS,
    "irts": MORNINGS,
    "chron-zoo": CLEAN,
    "text-xts": CLEAN,
    "text-matrix": CLEAN,
    "data.table": MORNINGS,
    "tibble": MORNINGS,
    "one-column-matrix": CLEAN,
    "ts-column": CLEAN,
    "zoo-column": CLEAN,
    "list-column": CLEAN,
    "labelled-column": CLEAN,
    "matrix-column": CLEAN.add_prefix("p."),
}


def from_r(*names, **options):
    return cc.read_data(*(FROM_R / f"{name}.rds" for name in names), **options)


@pytest.mark.parametrize("name", EXPECTED)
def test_classes(name):
    assert_clean(from_r(name), EXPECTED[name])


@pytest.mark.parametrize(
    ("name", "whole", "lag"), [("months", MONTHLY, 12), ("trading-days", TRADING_DAYS, 10)]
)
def test_series_are_joined_on_their_times(name, whole, lag):
    with pytest.warns(cc.DroppedRowsWarning, match=f"left out {2 * lag} of"):
        frame = from_r(f"ts-{name}", f"ts-later-{name}")
    assert_clean(frame, whole.assign(V1=whole.SMI.shift(lag)).iloc[lag:])


def test_a_series_without_times_is_not_joined_to_one_with_them():
    with pytest.raises(ValueError, match="cannot be joined"):
        from_r("ts-untimed", "ts-later-trading-days")


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("day-numbers", "days from 1970-01-01"),
        ("spreadsheet-day-numbers", "days from 1899-12-30"),
        ("integer64-times", "milliseconds from 1970-01-01"),
    ],
)
def test_dates_that_lost_their_class(name, meaning):
    with pytest.warns(cc.AssumptionWarning, match=meaning):
        assert_clean(from_r(name))


def test_a_scaled_column():
    scaled = CLEAN.assign(DAX=(CLEAN.DAX - CLEAN.DAX.mean()) / CLEAN.DAX.std())
    np.testing.assert_allclose(from_r("scaled-column"), scaled, rtol=1e-10)


def test_long_integers():
    expected = [np.nan, -5, 2**40, *CLEAN.DAX.round().iloc[3:]]
    np.testing.assert_array_equal(from_r("integer64", dropna=False).DAX, expected)
