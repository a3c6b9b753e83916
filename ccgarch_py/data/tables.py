"""The door through which the labelled tables of other libraries become pandas'."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.data.dates import as_times

_NEEDS_NO_DOOR = ("builtins", "collections", "numpy", "pandas", "ccgarch_py")


def as_pandas(value: object, argument: str) -> Any:
    """Give another library's table as a DataFrame or Series, and all else as it came.

    A table that has no index of its own is indexed by its column of dates.
    """
    if isinstance(value, np.ndarray) and value.dtype.names and value.ndim == 1:
        return _indexed_by_dates(pd.DataFrame(value), argument)
    if isinstance(value, pd.DataFrame | pd.Series) or _library(type(value)) in _NEEDS_NO_DOOR:
        return value
    libraries = set(map(_library, type(value).__mro__))  # a subclass lives in its author's module
    if "xarray" in libraries:
        return _from_xarray(value, argument)
    # narwhals reads neither the index that pyarrow remembers from pandas, nor Dask's Series.
    if "pyarrow" in libraries:
        labelled = _from_arrow(value)
    elif libraries & {"dask", "dask_expr"} and hasattr(value, "compute"):
        labelled = value.compute()
    else:
        labelled = _from_narwhals(value)
    if isinstance(labelled, pd.DataFrame) and labelled is not value:
        return _indexed_by_dates(labelled, argument)
    return labelled


def as_labelled_row(value: object, argument: str) -> Any:
    """Do as `as_pandas` for what may have an entry for each series.

    A polars Series says nothing of which entry is which, so it becomes an array.
    """
    table = as_pandas(value, argument)
    unlabelled = isinstance(table, pd.Series) and isinstance(table.index, pd.RangeIndex)
    return table.to_numpy() if unlabelled and table is not value else table


def _library(kind: type) -> str:
    return kind.__module__.partition(".")[0]


def _from_xarray(value: Any, argument: str) -> Any:
    if not hasattr(value, "dims"):
        return value
    if len(value.dims) > 2 or (hasattr(value, "data_vars") and len(value.dims) != 1):
        raise ValueError(
            f"{argument} has the dimensions {', '.join(map(str, value.dims))}, but a table has "
            "dates and series alone: select one value of the others with sel()"
        )
    if hasattr(value, "data_vars"):
        return value.reset_coords(drop=True).to_pandas()
    if not getattr(value, "indexes", None):  # a Variable has no coordinates at all
        return value.to_numpy()
    labelled = value.to_pandas()
    # Dimensions have names, and so no order.
    if value.ndim == 2 and _tells_time(labelled.columns) and not _tells_time(labelled.index):
        return labelled.T
    if value.ndim == 1 and not _tells_time(labelled.index):  # one date's row, which it names
        dates = [x for x in value.coords.values() if x.ndim == 0 and x.dtype.kind == "M"]
        if dates:
            return labelled.rename(pd.Timestamp(dates[0].to_numpy()[()]))
    return labelled


def _from_arrow(value: Any) -> Any:
    if not hasattr(value, "column_names"):
        return value
    return value.to_pandas(date_as_object=False)


def _from_narwhals(value: Any) -> Any:
    import narwhals.stable.v2 as nw

    table = nw.from_native(value, pass_through=True, allow_series=True)
    if isinstance(table, nw.LazyFrame):
        table = table.collect()
    if not isinstance(table, nw.DataFrame | nw.Series):
        return value
    if table.implementation.is_pandas_like():
        return table.to_pandas()
    if isinstance(table, nw.Series):
        return _as_series(table)
    # Column by column, since polars' own conversion needs pyarrow.
    return pd.DataFrame({column.name: _as_series(column) for column in table.iter_columns()})


def _as_series(column: Any) -> pd.Series[Any]:
    series = pd.Series(column.to_numpy(), name=column.name or None)
    zone = getattr(column.dtype, "time_zone", None)
    return series if zone is None else series.dt.tz_localize("UTC").dt.tz_convert(zone)


def _indexed_by_dates(frame: pd.DataFrame, argument: str) -> pd.DataFrame:
    if _tells_time(frame.index) or frame.shape[1] < 2:
        return frame
    dated = [name for name, column in frame.items() if _holds_dates(column)]
    if len(dated) > 1:
        raise ValueError(
            f"{argument} has dates in the columns {', '.join(map(repr, dated))}: keep one of them"
        )
    return frame.set_index(dated[0]) if dated else frame


def _holds_dates(column: pd.Series[Any]) -> bool:
    # Six digits are as likely a price as a month.
    may_be_price = column.dtype.kind in "iuf" and not column.min() > 10**7
    return not may_be_price and _tells_time(pd.Index(column))


def _tells_time(labels: pd.Index) -> bool:
    return as_times(labels) is not None
