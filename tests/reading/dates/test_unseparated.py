"""Dates that pass for numbers never become a series, whatever their column is called."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.files import CLEAN, LONG, MONTHLY, SPRING, assert_clean, read, written

import ccgarch_py as cc

NAMES = ["Date", "Tanggal", "Data", "Wann", ""]


def newest_first(spelling, name, frame=SPRING):
    return frame.set_axis(frame.index.strftime(spelling).rename(name)).iloc[::-1]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("as_number", [str, float])
def test_a_second_point_that_is_lacking(name, as_number):
    table = newest_first("%d.%m%Y", name, expected := SPRING.shift(-365, "D"))
    with pytest.warns(cc.AssumptionWarning, match="was read as the date 2020-04-18"):
        assert_clean(read(written(table.rename(index=as_number))), expected)


def test_a_file_of_that_kind():
    path = Path(__file__).parents[2] / "reference" / "vendors" / "dates-without-second-point.csv"
    with pytest.warns(cc.AssumptionWarning, match="'Tanggal'"):
        frame = cc.read_data(path)
    assert_clean(frame, cc.read_data(path, date_format="%d.%m%Y"))
    assert (frame.shape, frame.ALFA.iloc[0]) == ((60, 2), 100.35)


def test_in_a_long_table_and_in_its_last_column():
    table = LONG.assign(Wann=LONG.date.dt.strftime("%d.%m%Y")).drop(columns="date")
    with pytest.warns(cc.AssumptionWarning, match="was read as the date"):
        assert_clean(read(written(table, index=False)))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "spelling", ["%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%Y.%m%d", "%d%m.%Y", "%Y%m%d%H%M"]
)
def test_other_digits_are_refused_with_the_format_that_reads_them(name, spelling):
    text = written(newest_first(spelling, name))
    with pytest.raises(ValueError, match=re.escape(f"date_format={spelling!r}")):
        read(text)
    assert_clean(read(text, date_format=spelling), SPRING)


def test_the_format_reads_digits_that_lost_their_first_zero():
    table = newest_first("%d%m%Y", "Wann", expected := CLEAN.shift(230, "D"))
    text = written(table.rename(index=int))
    with pytest.raises(ValueError, match="date_format='%d%m%Y'"):
        read(text)
    assert_clean(read(text, date_format="%d%m%Y"), expected)


def test_a_series_that_is_called_data_is_kept():
    frame = CLEAN.rename(columns={"DAX": "Data"})
    assert_clean(read(written(frame)), frame)
    assert_clean(read(written(frame, index=False)), frame.reset_index(drop=True))


def test_rising_prices_with_the_digits_of_dates_are_kept():
    frame = pd.DataFrame(
        {"fund": (2005.01 + np.arange(12) / 100).round(2), "x": CLEAN.DAX.values[:12]}
    )
    assert_clean(read(written(frame, index=False)), frame)


@pytest.mark.parametrize("names", ["Jahr Monat Tag", "Ano Mês Dia", "年 月 日", "Tahun Bulan Hari"])
def test_the_parts_of_dates_in_other_languages(names):
    year, month, day = names.split()
    daily = SPRING.assign(**{day: SPRING.index.day, month: SPRING.index.month, year: 2021})
    assert_clean(read(written(daily.iloc[::-1], index=False)), SPRING)
    monthly = MONTHLY.assign(**{year: MONTHLY.index.year, month: MONTHLY.index.month})
    assert_clean(read(written(monthly.iloc[::-1], index=False)), MONTHLY)
