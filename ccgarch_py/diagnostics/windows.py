"""An estimator's options that have a row for each date, cut to a window of the sample."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Indices
from ccgarch_py.data.dates import plain_dates
from ccgarch_py.data.observations import Observations, counts_rows
from ccgarch_py.data.record import Record
from ccgarch_py.data.tables import as_pandas

_REGRESSORS = ("exog", "variance_exog")
_DATED = (*_REGRESSORS, "factor", "tr_var", "tr_var1", "tr_var2")
# These are too common to mean the same in a user's function, which may want all the dates.
_DATED_IN_LIBRARY = (*_DATED, "y", "var", "u", "h", "low", "open", "close")


@dataclass(frozen=True)
class _Rows:
    """A table, and its row for each date of the sample, or -1 where it has none."""

    table: Any
    places: Indices
    dates: pd.Index | None

    def cut(self, window: slice) -> Any:
        places = self.places[window]
        known = places >= 0
        if isinstance(self.table, np.ndarray):
            return self.table[places]
        part = self.table.iloc[places[known]]
        if self.dates is None:
            return part.reset_index(drop=True) if counts_rows(self.table.index) else part
        return part.set_axis(self.dates[window][known])


@dataclass(frozen=True)
class Windows:
    """The windows of a sample, for a function of this library's or else of the user's."""

    sample: Observations
    length: int | None  # None where they expand
    for_library: bool

    def matched(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Give the options that may have dates, with their rows matched to the sample's."""
        dated = _DATED_IN_LIBRARY if self.for_library else _DATED
        return {
            name: self._margins(value) if name == "margins" else self._rows(value, name)
            for name, value in options.items()
            if name in (*dated, "margins")
        }

    def _margins(self, margins: object) -> Any:
        """Find the regressors in one dict of options, or in a list or a dict of such dicts."""
        if isinstance(margins, Mapping) and not isinstance(margins, Record):
            return {
                key: self._rows(x, f"{key} in margins") if key in _REGRESSORS else self._margins(x)
                for key, x in margins.items()
            }
        return _each(self._margins, margins)

    def _rows(self, given: object, name: str) -> Any:
        table = as_pandas(given, name)
        if _is_columns(table, name):
            return _each(lambda column: self._rows(column, name), table)
        if table is None or np.isscalar(table) or isinstance(table, Record):
            return given
        if not isinstance(table, pd.Series | pd.DataFrame):
            table = np.asanyarray(table)
        if not table.ndim:
            return given
        try:
            return _Rows(table, self._places(table, name), self.sample.dates)
        except ValueError:
            # What has a window's length, such as a trend, serves every window as it is.
            if self.for_library and len(table) != self.length:
                raise
            return given

    def _places(self, table: Any, name: str) -> Indices:
        dates, nobs = self.sample.dates, self.sample.nobs
        own = None if isinstance(table, np.ndarray) else table.index
        if dates is None or own is None or counts_rows(dates) or counts_rows(own):
            if len(table) != nobs:
                raise ValueError(
                    f"{name} must have the {nobs} rows of dvar, got {len(table)}: cut it to the "
                    "same dates, or index both by date"
                )
            return np.arange(nobs)
        own, dates = plain_dates(own), plain_dates(dates)
        if own.equals(dates):
            return np.arange(nobs)
        if not own.is_unique:
            raise ValueError(f"{name} cannot be aligned with dvar: its index repeats a date")
        places: Indices = own.get_indexer(dates)
        if (places < 0).all():
            raise ValueError(f"{name} and dvar have no dates in common")
        return places


def cut(matched: Any, window: slice) -> Any:
    """Give matched options for these rows of the sample."""
    if isinstance(matched, _Rows):
        return matched.cut(window)
    return _each(lambda part: cut(part, window), matched)


def _is_columns(value: object, name: str) -> bool:
    """Tell a dict of series, or a list of labelled ones, from a list of rows."""
    if isinstance(value, list | tuple):
        return bool(value) and isinstance(as_pandas(value[0], name), pd.Series)
    return isinstance(value, Mapping) and not isinstance(value, Record)


def _each(change: Callable[[Any], Any], parts: Any) -> Any:
    """Change the parts of a dict, a list or a tuple. Anything else stays as it is."""
    if isinstance(parts, Mapping) and not isinstance(parts, Record):
        return {key: change(part) for key, part in parts.items()}
    if isinstance(parts, list | tuple):
        changed = [change(part) for part in parts]
        return tuple(changed) if isinstance(parts, tuple) else changed
    return parts
