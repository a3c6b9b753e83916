"""Portmanteau tests of several plain series."""

import pandas as pd
import pytest
from statsmodels.stats.diagnostic import acorr_ljungbox

import ccgarch_py as cc


@pytest.mark.parametrize(
    "names", [["DAX", "SMI", "CAC", "FTSE"], [3, 2, 1, 0], [("a", 1), ("a", 2), ("b", 1), ("b", 2)]]
)
def test_each_series_has_its_ljung_box_table_under_its_name(returns, names):
    table = cc.ljung_box_test(returns.set_axis(pd.Index(names), axis=1))
    for name, (_, series) in zip(names, returns.items(), strict=True):
        pd.testing.assert_frame_equal(table[name], cc.ljung_box_test(series))
        expected = acorr_ljungbox(series, range(5, 51, 5)).to_numpy()
        assert table[name].to_numpy() == pytest.approx(expected, rel=1e-10)


def test_unnamed_series_go_by_position_and_a_lone_one_has_the_plain_table(returns):
    plain = cc.ljung_box_test(returns.CAC)
    assert cc.ljung_box_test(returns.to_numpy())[2].equals(plain)
    assert cc.ljung_box_test(returns[["CAC"]]).equals(plain)
    assert list(plain) == ["test stat", "p-value"]
