"""Tables of any library keep their names and dates, and results share nothing with a fit."""

import dataclasses

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from support.fits import KINDS, LATER, PAST, fitted, tr_var

import ccgarch_py as cc


def as_polars(frame, dates=None):
    table = pl.from_pandas(frame.reset_index())
    return table if dates is None else table.with_columns(dates(pl.col("date")))


LIBRARIES = {
    "polars": as_polars,
    "polars, lazy": lambda x: as_polars(x).lazy(),
    "polars, Date": lambda x: as_polars(x, lambda date: date.cast(pl.Date)),
    "pyarrow": lambda x: pa.table(dict(x.reset_index().items())),
    "pyarrow, from pandas": pa.Table.from_pandas,
    "pyarrow, batch": pa.RecordBatch.from_pandas,
    "DataArray": lambda x: xr.DataArray(x, dims=["date", "series"]),
    "DataArray, dates last": lambda x: xr.DataArray(x, dims=["date", "series"]).T,
    "Dataset": lambda x: x.to_xarray(),
    "records": lambda x: x.to_records(),
}
libraries = pytest.mark.parametrize("convert", LIBRARIES.values(), ids=LIBRARIES)


def assert_same(got, expected):
    assert list(got.columns) == list(expected.columns)
    assert list(got.index) == list(expected.index)
    assert got.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-12)


@libraries
def test_dates_are_no_asset(convert):
    prices = np.exp(PAST.cumsum() / 100)
    assert_same(cc.log_returns(convert(prices)), cc.log_returns(prices))


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%m/%d/%Y", "%Y%m%d"])
def test_dates_that_polars_read_as_text_or_numbers(form):
    def written(date):
        return date.dt.strftime(form).cast(pl.Int64 if form == "%Y%m%d" else pl.String)

    assert list(cc.log_returns(as_polars(PAST.abs() + 1, written)).columns) == list(PAST.columns)


def test_a_pandas_column_of_numbered_dates_is_refused():
    prices = (PAST.abs() + 1).assign(day=PAST.index.strftime("%Y%m%d").astype(int))
    with pytest.raises(ValueError, match=r"'day'.*holds dates"):
        cc.log_returns(prices)


def test_polars_keeps_its_time_zone():
    prices = (PAST.abs() + 1).tz_localize("Asia/Tokyo")
    assert_same(cc.log_returns(as_polars(prices)), cc.log_returns(prices))


@libraries
def test_new_rows_and_weights_are_matched_by_name(convert):
    fit, order = fitted("dcc"), ["FTSE", "SMI", "CAC"]
    assert_same(fit.append(convert(LATER[order])).h, fit.append(LATER).h)
    weights = 0 * PAST + [0.7, 0.2, 0.1]
    assert fit.value_at_risk(convert(weights[order])).equals(fit.value_at_risk(weights))


def test_one_row_of_another_library():
    fit, row = fitted("dcc"), xr.DataArray(LATER.iloc[:, ::-1], dims=["date", "series"])[0]
    expected = fit.append(LATER.iloc[:1]).h
    for new in row, pl.Series("x", LATER.iloc[0].to_numpy()):
        assert_same(fit.append(new).h, expected)
    held = {"FTSE": 0.1, "SMI": 0.9, "CAC": 0.0}
    for weights in pl.DataFrame(held), xr.DataArray(pd.Series(held)), pl.Series([0.9, 0, 0.1]):
        assert fit.value_at_risk(weights).equals(fit.value_at_risk(held))


INDEXES = {
    "arrow": lambda x: pd.Index(x, dtype="timestamp[us][pyarrow]"),
    "arrow, zoned": lambda x: pd.Index(
        x.tz_localize("Europe/Berlin"), dtype=pd.ArrowDtype(pa.timestamp("us", "Europe/Berlin"))
    ),
    "arrow dates": lambda x: pd.Index(x.date, dtype="date32[pyarrow]"),
    "20201231": lambda x: x.strftime("%Y%m%d").astype(int),
    "20201231.0": lambda x: x.strftime("%Y%m%d").astype(float),
    "12/31/2020": lambda x: x.strftime("%m/%d/%Y"),
    "31/12/2020": lambda x: x.strftime("%d/%m/%Y"),
    "31.12.20": lambda x: x.strftime("%d.%m.%y"),
    "Dec 31, 2020": lambda x: x.strftime("%b %d, %Y"),
    "categorical": pd.CategoricalIndex,
    "categorical text": lambda x: pd.CategoricalIndex(x.strftime("%m/%d/%Y")),
    "a level": lambda x: pd.MultiIndex.from_arrays([["close"] * len(x), x]),
    "year, month, day": lambda x: pd.MultiIndex.from_arrays([x.year, x.month, x.day]),
}


@pytest.mark.parametrize("written", INDEXES.values(), ids=INDEXES)
def test_dates_of_any_form_must_run_forwards(written, tmp_path):
    past, later = (x.set_axis(written(x.index)) for x in (PAST, LATER))
    with pytest.warns(cc.DateOrderWarning):
        cc.dcc_estimation(dvar=past[::-1])
    fit = cc.dcc_estimation(dvar=past)
    fit.save(tmp_path / "fit")
    for one in fit, cc.load(tmp_path / "fit"):
        longer = one.append(later.iloc[:50]).append(later.iloc[50:])
        assert longer.nobs == len(longer.h.index.unique()) == 1300
        with pytest.raises(ValueError, match="must run forwards"):
            one.append(later[::-1])
        with pytest.raises(ValueError, match="repeats"):
            one.append(past.iloc[-3:])


def test_row_numbers_in_any_order_are_no_dates():
    fit = cc.dcc_estimation(dvar=PAST.set_axis(np.arange(3000, 1800, -1)))
    assert fit.h.index[0] == 3000


def test_a_date_offset_is_saved(tmp_path):
    dates = pd.date_range("2000-01-01", periods=len(PAST), freq=pd.DateOffset(days=1))
    cc.dcc_estimation(dvar=PAST.set_axis(dates)).save(tmp_path / "fit")
    longer = cc.load(tmp_path / "fit").append(LATER.to_numpy()[:1])
    assert list(longer.h.index) == [*dates, dates[-1] + pd.Timedelta(days=1)]


def test_labelled_restrictions_are_aligned():
    fit = fitted("ccc")
    expected = fit.wald_test("A11 = A22").statistic
    weights = 0 * fit.params
    weights[["A11", "A22"]] = 1, -1
    backwards = weights[::-1]
    for given in (
        backwards,
        backwards[backwards != 0],
        backwards.to_frame().T,
        [backwards],
        (backwards, 0),
        pl.DataFrame({"A22": -1, "A11": 1}),
    ):
        assert fit.wald_test(given).statistic == pytest.approx(expected)
    R = pd.DataFrame({"B11": [0, 1], "A11": [1, 0]}, ["news", "memory"])
    test = fit.wald_test((R, pd.Series({"memory": 0.9, "news": 0.1})))
    assert test.statistic == pytest.approx(fit.wald_test("A11 = 0.1, B11 = 0.9").statistic)
    with pytest.raises(ValueError, match="'A99' is none"):
        fit.wald_test(pd.Series({"A99": 1}))


def test_masks_within_lists_and_dicts_count():
    masked = np.ma.masked_greater(PAST.to_numpy(), 3)
    for given in list(masked), [list(row) for row in masked], dict(enumerate(masked.T)):
        with pytest.raises(ValueError, match="missing value"):
            cc.dcc_estimation(dvar=given)


@pytest.mark.parametrize("method", ["hong", "fdar", "nt", "comovement"])
def test_a_transposed_table_of_pairs(method):
    with pytest.raises(ValueError, match="looks transposed"):
        cc.spillover_table(np.random.default_rng(0).standard_normal((30, 30_000)), method)


def results_of(fit, ahead):
    forecast, simulated = fit.forecast(3, **ahead), fit.forecast(3, "simulation", seed=1, **ahead)
    names = "covariance", "resid", "para_mat", "params", "bse", "mean_params", "tr_par"
    return [
        *fit.values(),
        *(getattr(fit, name, None) for name in names),
        fit.cov_params(),
        fit.correlation(0, 1),
        fit.value_at_risk(),
        fit.diagnostics(),
        fit.impulse_response(2),
        fit.simulate(3, 2, seed=1, **ahead),
        forecast,
        simulated,
        simulated.interval(),
    ]


def leaves(result):
    if isinstance(result, np.ndarray | pd.Series | pd.DataFrame):
        yield result
    elif isinstance(result, list | tuple):
        for part in result:
            yield from leaves(part)
    elif hasattr(result, "values"):
        yield from leaves(list(result.values()))
        if dataclasses.is_dataclass(result):
            yield from leaves(getattr(result, "G", None))


@pytest.mark.parametrize("kind", KINDS)
def test_editing_results_changes_nothing(kind, tmp_path):
    fitted(kind).save(tmp_path / "before")
    fit, ahead = cc.load(tmp_path / "before"), tr_var(kind, 0, 3)
    for result in leaves(results_of(fit, ahead)):
        if isinstance(result, np.ndarray):
            if result.flags.writeable:
                result *= 2
            continue
        result.iloc[:] = 2
        for axis in result.axes:
            axis.names = ["edited"] * axis.nlevels
    fit.save(tmp_path / "after")
    expected = list(leaves(results_of(cc.load(tmp_path / "before"), ahead)))
    for got, right in zip(
        leaves(results_of(cc.load(tmp_path / "after"), ahead)), expected, strict=True
    ):
        assert got.equals(right) if hasattr(got, "equals") else np.array_equal(got, right)
        assert "edited" not in repr(getattr(got, "axes", ""))
    assert fit.value_at_risk().equals(fitted(kind).value_at_risk())
    assert fit.summary().as_text() == fitted(kind).summary().as_text()
    assert np.array_equal(
        fit.forecast(3, **ahead).covariance, fitted(kind).forecast(3, **ahead).covariance
    )


def test_results_and_input_share_no_labels():
    given = PAST.copy(deep=True).set_axis(PAST.index.copy(deep=True))
    fit, single = cc.dcc_estimation(dvar=given), cc.garch_estimation(given.CAC)
    for result in fit.h, single.h, cc.log_returns(given.abs() + 1), cc.rolling(given, 1200):
        result.index.name, result.index.freq = "edited", None
    fit.h.columns.name = "edited"
    assert (given.index.name, given.index.freqstr, given.columns.name) == ("date", "B", None)
    given.index.name = "renamed"
    given.iloc[:] = 0
    assert fit.resid.equals(PAST)
    assert fit.resid.index.name == single.resid.index.name == "date"
