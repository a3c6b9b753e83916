"""Workbooks, and the choice among their sheets."""

import pandas as pd
import pytest
from support.files import CLEAN, assert_clean, read

import ccgarch_py as cc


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
