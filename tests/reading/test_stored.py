"""Workbooks, Parquet, Stata and R's objects."""

import sys
from pathlib import Path

import pandas as pd
import pytest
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


@pytest.mark.parametrize("version", [114, 117, 118])
@pytest.mark.parametrize("table", [CLEAN, LONG.astype({"name": "category"})], ids=["wide", "long"])
def test_stata(table, version, tmp_path):
    table.to_stata(path := tmp_path / "a.dta", convert_dates={"date": "td"}, version=version)
    assert_clean(cc.read_data(path))
    with pytest.raises(ValueError, match="not a readable Stata file"):
        read(path.read_bytes()[:200])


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
