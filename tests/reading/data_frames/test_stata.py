"""Stata's dates count from 1960, and its value labels are no values."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.files import CLEAN, LONG, assert_clean, read

import ccgarch_py as cc

DAYS = (CLEAN.index - pd.Timestamp("1960")).days
CHANGES = CLEAN.assign(SMI=np.tile([25, 0, -25], 10))


def saved(table, **options):
    table.to_stata(file := io.BytesIO(), write_index=False, **options)
    return file.getvalue()


def with_format(counts, spelling):
    """Save counts as the dates, under a format that pandas may be unable to write."""
    content = saved(CLEAN.reset_index().assign(date=np.asarray(counts, float)))
    return content.replace(b"%10.0g", spelling.encode().ljust(6, b"\0"), 1)


@pytest.mark.parametrize("version", [114, 117, 118])
@pytest.mark.parametrize("table", [CLEAN, LONG.astype({"name": "category"})], ids=["wide", "long"])
def test_versions(table, version, tmp_path):
    table.to_stata(path := tmp_path / "a.dta", convert_dates={"date": "td"}, version=version)
    assert_clean(cc.read_data(path))
    with pytest.raises(ValueError, match="not a readable Stata file"):
        read(path.read_bytes()[:200])


@pytest.mark.parametrize(
    ("spelling", "counts", "dates"),
    [
        ("%td", DAYS, CLEAN.index),
        ("%-td", DAYS, CLEAN.index),
        ("%dD_m", DAYS, CLEAN.index),
        ("%tc", 86_400_000.0 * DAYS, CLEAN.index),
        ("%tC", 86_400_000.0 * DAYS + 27_000, CLEAN.index),
        ("%tw", 3172 + np.arange(30), pd.date_range("2021", periods=30, freq="7D")),
        ("%tm", np.arange(-3, 27), pd.date_range("1959-10", periods=30, freq="MS")),
        ("%tq", 181 + np.arange(30), pd.date_range("2005-04", periods=30, freq="3MS")),
        ("%th", 91 + np.arange(30), pd.date_range("2005-07", periods=30, freq="6MS")),
        ("%ty", 1991 + np.arange(30), pd.date_range("1991", periods=30, freq="YS")),
        ("%tbus", 5000 + np.arange(30), range(5000, 5030)),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_formats_of_dates(spelling, counts, dates):
    assert_clean(read(with_format(counts, spelling)), CLEAN.set_axis(dates))


@pytest.mark.parametrize("start", ["1985-03-01", "2021-03-01"])
@pytest.mark.parametrize("name", ["date", "fecha", "bizday"])
def test_day_numbers_without_a_format(start, name):
    dates = pd.bdate_range(start, periods=30)
    table = CLEAN.set_axis((dates - pd.Timestamp("1960")).days.rename(name)).reset_index()
    with pytest.warns(cc.AssumptionWarning, match="days from 1960-01-01"):
        assert_clean(read(saved(table)), CLEAN.set_axis(dates))


def test_milliseconds_without_a_format():
    with pytest.warns(cc.AssumptionWarning, match="milliseconds from 1960-01-01"):
        assert_clean(read(with_format(86_400_000.0 * DAYS, "%10.0g")))


@pytest.mark.parametrize("labels", [{25: "0.25", 0: "none"}, {25: "hike", -25: "hike"}])
def test_labels_do_not_replace_values(labels):
    options = {"convert_dates": {"date": "td"}, "value_labels": {"SMI": labels}}
    assert_clean(read(saved(CHANGES.reset_index(), **options)), CHANGES)


def test_a_file_with_labelled_changes():
    frame = cc.read_data(Path(__file__).parents[2] / "reference" / "vendors" / "value-labels.dta")
    assert (len(frame), frame.BRAVO.sum()) == (40, 40)


def test_a_column_that_is_all_labels_is_reported():
    labels = {"SMI": {25: "up", 0: "flat", -25: "down"}}
    content = saved(CHANGES.reset_index(), convert_dates={"date": "td"}, value_labels=labels)
    with pytest.warns(cc.AssumptionWarning, match="codes under 'SMI' were read"):
        assert_clean(read(content), CHANGES)


def test_labels_name_the_series_of_a_long_table_and_not_its_values():
    codes = {"DAX": 7, "SMI": 3, "CAC": 5}
    table = LONG.assign(name=LONG.name.map(codes), value=CHANGES.stack().to_numpy())
    labels = {"name": {7: "DAX", 3: "SMI"}, "value": {0: "none"}}
    content = saved(table, convert_dates={"date": "td"}, value_labels=labels)
    assert_clean(read(content), CHANGES.rename(columns={"CAC": "5"}))


def test_encoded_dates_and_prices():
    table = CLEAN.reset_index().astype({"date": str, "DAX": str})
    with pytest.warns(cc.AssumptionWarning, match="'DAX' only number their labels"):
        assert_clean(read(saved(table.astype({"date": "category", "DAX": "category"}))))
