"""A table whose dates run across the top gives the same series as one whose dates run down."""

import io

import numpy as np
import pandas as pd
import pytest
from support.files import CLEAN, MONTHLY, SPRING, assert_clean, read, written

import ccgarch_py as cc


def across(spelling="%Y-%m-%d", frame=SPRING):
    return frame.set_axis(frame.index.strftime(spelling)).T


def workbook(frame):
    frame.to_excel(file := io.BytesIO())
    return file.getvalue()


YEARLY = CLEAN.set_axis(range(1991, 2021))
TOKYO = SPRING.set_axis(["7203", "6758", "9984"], axis=1)
FORMS = {
    "plain": (written(across()), SPRING),
    "headed": (written(across(), index_label="Date"), SPRING),
    "German": (written(across("%d.%m.%Y"), sep=";", decimal=",").replace("\n", ";\n"), SPRING),
    "newest first": (written(across("%m/%d/%Y").iloc[:, ::-1]), SPRING),
    "digits": (written(across("%Y%m%d")), SPRING),
    "months": (written(across("%Y%m", MONTHLY), index_label="name"), MONTHLY),
    "years": (written(YEARLY.T, index_label="Country"), YEARLY),
    "R's": (written(across("X%Y.%m.%d"), sep=" ").lstrip(), SPRING),
    "titles": (f"Closing prices\n\n{written(across())}\nSource: Erste Bank\n", SPRING),
    "units": (written(across().assign(unit="points").set_index("unit", append=True)), SPRING),
    "codes": (written(across(frame=TOKYO)), TOKYO),
    "one series": (written(across().iloc[:1]), SPRING[["DAX"]]),
    "workbook": (workbook(SPRING.T), SPRING),
    "Parquet": (across().to_parquet(), SPRING),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    content, expected = FORMS[form]
    with pytest.warns(cc.AssumptionWarning, match="dates run across the top"):
        assert_clean(read(content), expected)


def test_a_fault_is_found_in_the_files_own_terms():
    with (
        pytest.raises(ValueError, match="'oops' in column 'DAX', field 3"),
        pytest.warns(cc.AssumptionWarning),
    ):
        read(written(across()).replace("1613.63", "oops"))


def test_contracts_that_are_named_by_their_expiry_stay_columns():
    curve = CLEAN.set_axis(["2021-06-18", "2021-09-17", "2021-12-17"], axis=1)
    assert_clean(read(written(curve)), curve)
    with pytest.warns(cc.AssumptionWarning, match="looks transposed"):
        assert np.array_equal(read(written(curve, index=False)), curve)


def test_dates_that_are_asked_for_stay_columns():
    frame = read(written(across()), columns=["2021-03-20"])
    assert_clean(frame, pd.DataFrame({"2021-03-20": CLEAN.iloc[0]}))
