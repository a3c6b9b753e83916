"""Series from several files, and series that share names or lack common dates."""

import pytest
from support.files import CLEAN, assert_clean, read, written

import ccgarch_py as cc


@pytest.fixture
def paths(tmp_path):
    for name, series in CLEAN.items():
        series.to_frame("Price").assign(Twice=2 * series).to_csv(tmp_path / f"{name}.csv")
    return [tmp_path / f"{name}.csv" for name in CLEAN]


def test_a_shared_name_selects_it_in_every_file(paths):
    assert_clean(cc.read_data(*paths, columns=["Price"]))
    assert_clean(cc.read_data(*paths, columns=["Twice"]), 2 * CLEAN)
    assert_clean(cc.read_data(*paths, columns=["SMI", "DAX"]), CLEAN[["SMI", "DAX"]])


def test_every_name_in_a_result_can_be_asked_for(paths):
    whole = cc.read_data(*paths)
    assert whole.shape == (30, 6)
    for name in whole:
        assert_clean(cc.read_data(*paths, columns=[name]), whole[[name]])


def test_columns_of_one_name_can_all_be_read():
    text = written(CLEAN.set_axis(["Close"] * 3, axis=1))
    names = ["Close", "Close.1", "Close.2"]
    with pytest.raises(ValueError, match=r"columns=\['Close', 'Close.1', 'Close.2'\]"):
        read(text)
    assert_clean(read(text, columns=names), CLEAN.set_axis(names, axis=1))


def test_series_without_a_common_row_are_named():
    apart = CLEAN.assign(SMI=CLEAN.SMI[:10], CAC=CLEAN.CAC[15:])
    with pytest.raises(ValueError, match="SMI ends at 2021-03-10, but CAC starts at 2021-03-16"):
        read(written(apart))
    alternating = CLEAN.assign(SMI=CLEAN.SMI[::2], CAC=CLEAN.CAC[1::2])
    with pytest.raises(ValueError, match="CAC has other dates, such as 2021-03-02"):
        read(written(alternating))
