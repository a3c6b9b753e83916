"""Tables with a row for each date and name."""

import itertools
import unicodedata

import numpy as np
import pandas as pd
import pytest
from support.files import CLEAN, LONG, assert_clean, read, written

import ccgarch_py as cc


@pytest.mark.parametrize("order", list(itertools.permutations(LONG.columns)), ids="-".join)
@pytest.mark.parametrize("form", [{}, {"sep": ";", "decimal": ","}, {"header": False}], ids=str)
def test_any_order_of_the_columns(order, form):
    assert_clean(read(written(LONG[list(order)], index=False, **form)))


def test_one_series_after_another_newest_first_with_row_numbers():
    rows = LONG.sort_values(["name", "date"], ascending=[True, False], ignore_index=True)
    assert_clean(read(written(rows.assign(currency="EUR"))), CLEAN.sort_index(axis=1))


def test_series_are_chosen_by_their_names():
    assert_clean(read(written(LONG), columns=["CAC", "DAX"]), CLEAN[["CAC", "DAX"]])


def test_one_of_several_values_must_be_named():
    text = written(LONG.assign(twice=2 * LONG.value))
    with pytest.raises(ValueError, match=r"columns=\['value'\]"):
        read(text)
    assert_clean(read(text, columns=["twice"]), 2 * CLEAN)


def test_codes_as_names_keep_their_zeros():
    codes = {"DAX": "000001", "SMI": "600000", "CAC": "000002"}
    with pytest.warns(cc.AssumptionWarning, match="taken for names"):
        frame = read(written(LONG.assign(name=LONG.name.map(codes)), index=False))
    assert_clean(frame, CLEAN.rename(columns=codes))


def test_an_accent_may_be_composed_either_way():
    text = written(LONG).replace("DAX", unicodedata.normalize("NFD", "Börse"), 1)
    assert_clean(read(text.replace("DAX", "Börse")), CLEAN.rename(columns={"DAX": "Börse"}))


def test_years_under_any_name():
    years = np.arange(1991, 2021)
    text = written(LONG.assign(date=years.repeat(3)).rename(columns={"date": "Jahr"}), index=False)
    assert_clean(read(text), CLEAN.set_axis(years))


def test_a_date_that_one_series_lacks_or_has_twice():
    with pytest.warns(cc.DroppedRowsWarning, match="1 in SMI"):
        assert_clean(read(written(LONG.drop(1), index=False)), CLEAN[["DAX", "CAC", "SMI"]][1:])
    twice = pd.concat([LONG, LONG[5:6].assign(value=3.0)])
    with pytest.raises(ValueError, match=r"2021-03-02.* several rows of CAC"):
        read(written(twice, index=False))


def test_names_never_pass_for_one_series_in_silence():
    with (
        pytest.raises(ValueError, match=r"long table.*date_format="),
        pytest.warns(cc.AssumptionWarning),
    ):
        read(text := written(LONG, index=False, date_format="D%Y_%j"))
    assert_clean(read(text, date_format="D%Y_%j"))
    with pytest.warns(cc.AssumptionWarning, match="needs a column of dates"):
        read(written(LONG[["name", "value"]], index=False))
    spliced = pd.concat([LONG[0:45:3], LONG[46::3]])
    with pytest.warns(cc.AssumptionWarning, match="changes from 'DAX' to 'SMI'"):
        read(written(spliced, index=False), columns=["value"])
