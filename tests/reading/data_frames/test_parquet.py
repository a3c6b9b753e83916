"""Parquet files, from pandas and from Arrow."""

import io
import sys

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from support.files import CLEAN, LONG, assert_clean, read

EVENINGS = CLEAN.shift(freq="20h")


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
