"""Whatever has labels keeps them, even if its class is not the library's own."""

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from support.fits import LATER, PAST, fitted

import ccgarch_py as cc


class Prices(pd.Series):
    pass


class Lasting(pd.Series):
    @property
    def _constructor(self):
        return Lasting


class Panel(pd.DataFrame):
    pass


class Cube(xr.DataArray):
    __slots__ = ()


class Bundle(xr.Dataset):
    __slots__ = ()


class Polar(pl.DataFrame):
    pass


def in_dask(x):
    return pytest.importorskip("dask.dataframe").from_pandas(x, npartitions=1, sort=False)


SERIES = {
    "pandas": Prices,
    "pandas, lasting": Lasting,
    "xarray": Cube,
    "narwhals": lambda x: nw.from_native(x, series_only=True),
    "dask": in_dask,
}
TABLES = {
    "pandas": Panel,
    "DataArray": lambda x: Cube(x, dims=["date", "series"]),
    "Dataset": lambda x: Bundle(dict(x.items())),
    "polars": lambda x: Polar(x.reset_index()),
    "dask": in_dask,
}
each_series = pytest.mark.parametrize("kind", SERIES.values(), ids=SERIES)


@each_series
def test_series_are_aligned_by_date(returns, kind):
    x, y = kind(returns.DAX.iloc[1:]), kind(returns.CAC.iloc[:-1])
    with pytest.warns(cc.DroppedRowsWarning):
        assert round(cc.hong_test(x, y).statistic, 4) == -1.0173
    for both in [x, y], {"DAX": x, "CAC": y}:
        with pytest.warns(cc.DroppedRowsWarning):
            assert cc.jb_test(both).equals(cc.jb_test(returns[["DAX", "CAC"]].iloc[1:-1]))


@each_series
def test_weights_rows_and_restrictions_are_matched_by_name(returns, kind):
    fit = cc.dcc_estimation(dvar=returns)
    weights = pd.Series({"FTSE": 0.7, "CAC": 0.1, "SMI": 0.1, "DAX": 0.1})
    assert fit.forecast(1).value_at_risk(kind(weights)).round(3).tolist() == [1.904]
    assert fit.append(kind(weights)).resid.iloc[-1].to_dict() == weights.to_dict()
    equal = pd.Series({"A22": 1.0, "A11": -1.0})
    assert fit.wald_test(kind(equal)).statistic == fit.wald_test("A22 = A11").statistic


@each_series
def test_one_series_keeps_its_dates(kind):
    prices = np.exp(PAST.CAC.cumsum() / 100)
    assert list(cc.log_returns(kind(prices)).items()) == list(cc.log_returns(prices).items())
    with pytest.raises(ValueError, match="dates"):
        cc.stcc_estimation(PAST, kind(PAST.CAC.shift(7, freq="B")))


@pytest.mark.parametrize("kind", TABLES.values(), ids=TABLES)
def test_tables_keep_their_names_and_dates(kind):
    fit = fitted("ccc")
    got, expected = fit.append(kind(LATER.iloc[:, ::-1])).h, fit.append(LATER).h
    assert list(got.index) == list(expected.index)
    assert np.array_equal(got, expected)


def test_an_xarray_variable_is_its_array():
    prices = cc.datasets.eu_stock_markets().to_numpy()
    for dims, values in (("t", "s"), prices), (("t",), prices[:, 0]):
        assert np.array_equal(cc.log_returns(xr.Variable(dims, values)), cc.log_returns(values))
    forecast, weights = fitted("ccc").forecast(1), [0.5, 0.3, 0.2]
    assert forecast.value_at_risk(xr.Variable("s", weights)).equals(forecast.value_at_risk(weights))
