"""Where 5.090 may be five or five thousand, the table's other columns decide, or the user does."""

from pathlib import Path

import numpy as np
import pytest
from support.files import CLEAN, assert_clean, read, written

import ccgarch_py as cc

VENDORS = Path(__file__).parents[1] / "reference" / "vendors"
WHOLE = CLEAN[["DAX"]].round().astype(int)
SWAPPED = str.maketrans(",.", ".,")


@pytest.mark.parametrize(
    ("language", "first", "last"), [("portuguese", 5090, 4866), ("indonesian", 945, 1046)]
)
def test_a_vendors_thousands(language, first, last):
    prices = cc.read_data(VENDORS / f"{language}-thousands.csv").squeeze()
    assert (prices.iloc[0], prices.iloc[-1]) == (first, last)


@pytest.mark.parametrize("sep", [",", ";", "\t"])
@pytest.mark.parametrize("clue", ["-0.18%", "5.78M", "1,234,567", "12.5"])
@pytest.mark.parametrize("signs", [{}, SWAPPED], ids=["point", "comma"])
@pytest.mark.parametrize("scale", [1, 1000])
def test_a_column_that_is_not_read_shows_the_mark(sep, clue, signs, scale):
    expected = WHOLE / scale
    spelt = expected.map(("{:,.0f}" if scale == 1 else "{:.3f}").format)
    table = spelt.assign(other=np.where(np.arange(30) == 15, clue, "0"))
    text = written(table.map(lambda x: x.translate(signs)), sep=sep)
    assert_clean(read(text, columns=["DAX"]), expected)


def test_prices_that_may_cross_a_thousand_with_no_other_clue():
    prices = WHOLE - 630
    text = written(prices.map("{:,}".format).map(lambda x: x.translate(SWAPPED)))
    with pytest.raises(ValueError, match="decimal="):
        read(text)
    assert_clean(read(text, decimal=","), prices)


def test_clues_that_disagree():
    text = written((WHOLE / 1000).map("{:.3f}".format).assign(a="0,5", b="0.5"))
    with pytest.raises(ValueError, match="decimal="):
        read(text, columns=["DAX"])
