"""Parquet and Stata files, which hold one data frame, as rows of cells."""

from __future__ import annotations

import io
import re
import warnings
from dataclasses import replace

import pandas as pd

from ccgarch_py.data.limits import check_memory
from ccgarch_py.reading.cells import Cells, from_values
from ccgarch_py.reading.extras import optional

PARQUET = b"PAR1"
# Before Stata 13, a file starts with its version, its byte order, a 1 and a 0.
STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01\x00(?!\0\0)")
_BYTES_PER_CELL = 100


def read_parquet(content: bytes) -> Cells:
    """Read a Parquet file, with the index that pandas may have stored in it."""
    arrow, parquet = optional("pyarrow", "Parquet"), optional("pyarrow.parquet", "Parquet")
    try:
        file = parquet.ParquetFile(arrow.BufferReader(content))
        size = _BYTES_PER_CELL * file.metadata.num_rows * file.metadata.num_columns
        check_memory(size, "this file", "read the part that you need with pandas")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)  # from pandas, about an old pyarrow
            frame = file.read().to_pandas()
    except (arrow.ArrowException, OSError) as error:
        raise ValueError(f"it is not a readable Parquet file ({error})") from None
    return frame_cells(frame)


def read_stata(content: bytes) -> Cells:
    """Read a Stata file, with its dates and the labels of its codes."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of leap seconds, and of labels in Latin-1
            frame = pd.read_stata(io.BytesIO(content))
    except Exception as error:  # broken bytes raise many kinds
        raise ValueError(f"it is not a readable Stata file ({error})") from None
    return frame_cells(frame)


def frame_cells(frame: pd.DataFrame) -> Cells:
    """Give a frame as a text file would have it, with its index in front."""
    index = frame.index
    names = [name or "" for name in index.names]
    headers = [
        [*names, *frame.columns.get_level_values(level)] for level in range(frame.columns.nlevels)
    ]
    columns = [index.get_level_values(k) for k in range(index.nlevels)]
    columns += [pd.Index(column) for _, column in frame.items()]
    rows = zip(*map(_as_printed, columns), strict=True)
    return replace(from_values([*headers, *rows]), has_header=True)


def _as_printed(column: pd.Index) -> pd.Index:
    """Give daily times by their own clock. Times within a day keep their zone, and become UTC."""
    if isinstance(column, pd.PeriodIndex):
        return column.to_timestamp()
    if not isinstance(column, pd.DatetimeIndex):
        return column
    local = column.tz_localize(None)
    return local if local.normalize().nunique() == column.nunique() else column
