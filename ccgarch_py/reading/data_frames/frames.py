"""A stored data frame, as rows of cells."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from ccgarch_py.data.dates import plain_dates
from ccgarch_py.reading.cells import Cells, from_values
from ccgarch_py.reading.options import Coding


def frame_cells(frame: pd.DataFrame, coding: Coding) -> Cells:
    """Give a frame as a text file would have it, with its index in front."""
    index = frame.index
    names = [name or "" for name in index.names]
    headers = [
        [*names, *frame.columns.get_level_values(level)] for level in range(frame.columns.nlevels)
    ]
    columns = [index.get_level_values(k) for k in range(index.nlevels)]
    columns += [pd.Index(column) for _, column in frame.items()]
    rows = zip(*map(_as_printed, columns), strict=True)
    return replace(from_values([*headers, *rows]), has_header=True, coding=coding)


def _as_printed(column: pd.Index) -> pd.Index:
    """Give daily times by their own clock. Times within a day keep their zone, and become UTC."""
    column = plain_dates(column)
    if isinstance(column, pd.PeriodIndex):
        return column.to_timestamp()
    if not isinstance(column, pd.DatetimeIndex):
        return column
    local = column.tz_localize(None)
    return local if local.normalize().nunique() == column.nunique() else column
