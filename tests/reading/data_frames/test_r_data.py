"""R's files give their objects as R prints them. `files.R` wrote them."""

from pathlib import Path

import pytest
from support.files import CLEAN, assert_clean

import ccgarch_py as cc

FROM_R = Path(__file__).parents[2] / "reference" / "r-objects"
EVENINGS = CLEAN.shift(freq="20h")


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
