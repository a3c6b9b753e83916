"""However a file tells the time, its rows come out oldest first."""

import numpy as np
import pandas as pd
import pytest
from support.files import CLEAN, assert_clean, read, written

import ccgarch_py as cc

QUARTERS = pd.period_range("2005Q1", periods=30, freq="Q")
WEEKDAYS = pd.bdate_range("2021-03-01", periods=30)
SECONDS = WEEKDAYS.as_unit("s").astype("int64")


def newest_first(labels, name="date"):
    return written(CLEAN.set_axis(pd.Index(labels).rename(name)).iloc[::-1])


@pytest.mark.parametrize(
    "spelling",
    ["Q%q-%Y", "%YQ%q", "%Y-Q%q", "Q%q %Y", "%qQ%y", "Q%q/%y", "%qT%Y", "%Y年第%q季度"],
)
def test_quarters(spelling):
    frame = read(newest_first(QUARTERS.strftime(spelling)))
    assert_clean(frame, CLEAN.set_axis(QUARTERS.to_timestamp()))


def test_half_years_and_weeks():
    halves = pd.date_range("2005", periods=30, freq="6MS")
    labels = [f"H{1 + day.month // 7} {day.year}" for day in halves]
    assert_clean(read(newest_first(labels)), CLEAN.set_axis(halves))
    weeks = pd.date_range("2020-11-02", periods=30, freq="7D")
    assert_clean(read(newest_first(weeks.strftime("%G-W%V"))), CLEAN.set_axis(weeks))


@pytest.mark.parametrize("spelling", ["%Y:%q", "%q кв. %Y", "FY%y Q%q"])
def test_unknown_periods_that_run_backwards(spelling):
    labels = QUARTERS.strftime(spelling)
    with pytest.warns(cc.AssumptionWarning, match="were reversed"):
        assert_clean(read(newest_first(labels)), CLEAN.set_axis(labels))
    with pytest.warns(cc.AssumptionWarning, match="stay in the file's order"):
        assert_clean(read(written(CLEAN.set_axis(labels))), CLEAN.set_axis(labels))


@pytest.mark.parametrize("name", ["year", "Jahr", None])
def test_years(name):
    years = np.arange(1991, 2021)
    assert_clean(read(newest_first(years, name)), CLEAN.set_axis(years))


@pytest.mark.parametrize("name", ["Date", "日期", None])
@pytest.mark.parametrize(
    ("numbers", "meaning"),
    [(SECONDS // 86400 + 25569, "days"), (SECONDS, "seconds"), (1000 * SECONDS, "milliseconds")],
    ids=["days", "seconds", "milliseconds"],
)
def test_times_as_numbers_under_any_name(numbers, meaning, name):
    with pytest.warns(cc.AssumptionWarning, match=f"as {meaning} from"):
        assert_clean(read(newest_first(numbers, name)), CLEAN.set_axis(WEEKDAYS))


def test_unix_time_beside_the_dates_is_no_series():
    assert_clean(read(written(CLEAN.reset_index().set_axis(SECONDS.rename("unix")))))


def test_whole_numbers_that_only_rise_are_a_series():
    output = CLEAN.assign(DAX=21000 + CLEAN.DAX.cumsum().astype(int) // 10).reset_index(drop=True)
    assert_clean(read(written(output, index=False)), output)


def test_after_row_numbers_years_are_labels_and_smaller_counts_are_a_series():
    numbered = CLEAN.reset_index(drop=True)
    years = CLEAN.set_axis(pd.RangeIndex(1991, 2021, name="Wann"))
    assert_clean(read(written(years.reset_index())), years)
    counted = numbered.assign(DAX=np.arange(58, 88))
    assert_clean(read(written(counted)), counted)
