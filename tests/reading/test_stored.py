"""Workbooks, Parquet, Stata and R's objects."""

import io
import sys
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from support.files import CLEAN, LONG, assert_clean, read

import ccgarch_py as cc

FROM_R = Path(__file__).parents[1] / "reference" / "r-objects"
EVENINGS = CLEAN.shift(freq="20h")


@pytest.fixture
def book(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as writer:
        pd.DataFrame({"About": ["Daily closes"]}).to_excel(writer, sheet_name="Notes", index=False)
        for name, series in CLEAN.items():
            series.rename("Close").to_excel(writer, sheet_name=name)
    return path


def test_a_sheet_for_each_series(book):
    with pytest.raises(ValueError, match=r"sheet=\['DAX', 'SMI', 'CAC'\]"):
        cc.read_data(book)
    assert_clean(cc.read_data(book, sheet=["DAX", "SMI", "CAC"]))
    assert_clean(cc.read_data(book, sheet=[3, "DAX"], columns=["Close"]), CLEAN[["CAC", "DAX"]])
    with pytest.raises(ValueError, match="'Notes': it holds no rows of numbers"):
        cc.read_data(book, sheet=["Notes", "DAX"])


def test_the_only_sheet_with_numbers(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as writer:
        pd.DataFrame({"About": ["Daily closes"]}).to_excel(writer, sheet_name="Notes")
        CLEAN.to_excel(writer, sheet_name="Data")
    assert_clean(cc.read_data(path))


def test_a_workbook_with_an_empty_sheet_or_a_broken_one(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as writer:
        pd.DataFrame().to_excel(writer, sheet_name="Empty")
        CLEAN.to_excel(writer, sheet_name="Data")
    assert_clean(cc.read_data(path))
    with pytest.raises(ValueError, match="it is empty"):
        cc.read_data(path, sheet="Empty")
    with pytest.raises(ValueError, match="not a readable workbook"):
        read(b"\xd0\xcf\x11\xe0" + bytes(600))


NUMBERED = CLEAN.set_axis(["7203", "6758", "9984"], axis=1).reset_index(drop=True)
STORED = {
    "index": (CLEAN, CLEAN),
    "column": (CLEAN.reset_index().iloc[::-1], CLEAN),
    "long": (LONG.astype({"name": "category"}), CLEAN),
    "periods": (CLEAN.to_period("D"), CLEAN),
    "zone": (EVENINGS.tz_localize("America/New_York"), EVENINGS),
    "numbers as names": (NUMBERED, NUMBERED),
    "all digits": (CLEAN / 7, CLEAN / 7),
}


@pytest.mark.parametrize("form", STORED)
def test_parquet(form):
    stored, expected = STORED[form]
    assert_clean(read(stored.to_parquet()), expected)


def test_parquet_that_is_cut_short_or_lacks_the_extra(monkeypatch):
    content = CLEAN.to_parquet()
    with pytest.raises(ValueError, match="not a readable Parquet file"):
        read(content[:-50])
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(ImportError, match=r"ccgarch_py\[files\]"):
        read(content)


MORNINGS = CLEAN.shift(freq="8h")
IN_TOKYO = pa.timestamp("ms", "Asia/Tokyo")


@pytest.mark.parametrize("as_index", [True, False])
@pytest.mark.parametrize(
    ("kind", "zone", "expected"),
    [
        (pd.ArrowDtype(IN_TOKYO), "Asia/Tokyo", MORNINGS),
        (pd.ArrowDtype(pa.timestamp("ns", "America/New_York")), "America/New_York", EVENINGS),
        (pd.ArrowDtype(pa.timestamp("s", "+09:00")), "+09:00", MORNINGS),
        (pd.ArrowDtype(pa.date32()), None, CLEAN),
        (pd.ArrowDtype(pa.date64()), None, CLEAN),
    ],
    ids=range(5),
)
def test_daily_times_keep_their_clock_in_any_storage(kind, zone, expected, as_index):
    stored = expected.tz_localize(zone).reset_index().astype({"date": kind})
    assert_clean(read((stored.set_index("date") if as_index else stored).to_parquet()), expected)


def test_arrows_own_types():
    times = pa.array(MORNINGS.index.tz_localize("Asia/Tokyo")).cast(IN_TOKYO).dictionary_encode()
    decimals = {
        name: pa.array(x.astype(str).tolist()).cast(pa.decimal128(9, 2))
        for name, x in CLEAN.items()
    }
    parquet.write_table(pa.table({"date": times, **decimals}), file := io.BytesIO())
    assert_clean(read(file.getvalue()), MORNINGS)


def test_times_within_a_day_become_utc_in_any_storage():
    hourly = CLEAN.set_axis(pd.date_range("2021-03-01", periods=30, freq="h", name="date"))
    stored = hourly.tz_localize("UTC").reset_index().astype({"date": pd.ArrowDtype(IN_TOKYO)})
    assert_clean(read(stored.to_parquet()), hourly)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cbind.rds", CLEAN.iloc[:, :2].set_axis(["Close", "Close.1"], axis=1)),
        ("tokyo-xts.rds", CLEAN),
        ("tokyo-zoo.rds", CLEAN),
        ("tokyo-frame.rds", CLEAN),
        ("new-york-xts.rds", EVENINGS),
        ("strptime.rds", CLEAN),
        ("long.rds", CLEAN),
        ("seed.rda", CLEAN),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_objects_are_read_as_r_prints_them(name, expected):
    assert_clean(cc.read_data(FROM_R / name), expected)


def test_a_workspace_with_a_function():
    with pytest.raises(ValueError, match="saveRDS"):
        cc.read_data(FROM_R / "function.rda")
