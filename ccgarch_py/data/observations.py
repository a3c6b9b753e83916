"""Time series as the core takes them, with the labels that their results get back."""

from __future__ import annotations

import datetime
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ccgarch_py.data.arguments import Floats, as_array, is_real, unmasked
from ccgarch_py.data.dates import plain_dates
from ccgarch_py.data.record import Record
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.data.tables import as_pandas
from ccgarch_py.exceptions import DroppedRowsWarning, warn

Data: TypeAlias = ArrayLike | pd.DataFrame | Mapping[Any, Any]
Table: TypeAlias = Floats | pd.DataFrame
Column: TypeAlias = Floats | pd.Series


@stored("observations")
@dataclass(frozen=True)
class Observations:
    """A finite T×N array, the argument that it came as, and its labels if it had any.

    It shares nothing with the user's input, and each result gets labels of its own.
    """

    values: Floats
    argument: str
    dates: pd.Index | None = None
    names: pd.Index | None = None

    @property
    def nobs(self) -> int:
        """The number of dates."""
        return len(self.values)

    @property
    def series(self) -> int:
        """The number of series."""
        return int(self.values.shape[1])

    @property
    def columns(self) -> pd.Index:
        """The names of the series, or else their positions."""
        return pd.RangeIndex(self.series) if self.names is None else _own(self.names)

    def rows(self, chosen: slice | NDArray[Any]) -> Observations:
        """Keep some dates."""
        dates = None if self.dates is None else self.dates[chosen]
        return replace(self, values=self.values[chosen], dates=dates)

    def column(self, i: int) -> Observations:
        """Keep one series."""
        names = None if self.names is None else self.names[[i]]
        return replace(self, values=self.values[:, [i]], names=names)

    def name_of(self, column: SupportsIndex) -> str:
        """Name a series for a message."""
        name = None if self.names is None else self.names[int(column)]
        if name is None:
            return self.argument if self.series == 1 else f"column {column} of {self.argument}"
        return f"column {_shown(name)} of {self.argument}"

    def label_of(self, column: SupportsIndex) -> str:
        """Name a series in a word or two."""
        name = None if self.names is None else self.names[int(column)]
        if name is None:
            return "the series" if self.series == 1 else f"series {column}"
        return str(name)

    def listed(self, chosen: Iterable[int] | None = None) -> str:
        """Name all the series, or some, for a sentence."""
        if self.names is not None:
            return listed(map(str, self.names if chosen is None else self.names[list(chosen)]))
        return (
            f"the {self.series} series" if chosen is None else f"series {listed(map(str, chosen))}"
        )

    def date_of(self, row: SupportsIndex) -> str:
        """Name a row for a message."""
        if self.dates is None:
            return f"row {row}"
        label = self.dates[int(row)]
        return f"row {row}" if _shown(label) == str(row) else f"{_shown(label)} (row {row})"

    def positions(self, *keys: Hashable) -> list[int]:
        """Find series by name or position. Where names are integers, there are no positions."""
        names = [] if self.names is None else list(self.names)
        numbered = any(isinstance(name, int | np.integer) for name in names)
        found = []
        for key in keys:
            if isinstance(key, int | np.integer) and not numbered:
                if not -self.series <= key < self.series:
                    raise ValueError(f"positions run from 0 to {self.series - 1}, got {key}")
                found.append(int(key) % self.series)
            elif names.count(key) == 1:
                found.append(names.index(key))
            else:
                ways = [] if numbered else ["a position"]
                if names:
                    ways.append(f"one of {names!r:.200}")
                raise ValueError(
                    f"{names.count(key) or 'no'} series are named {key!r}: give {' or '.join(ways)}"
                )
        return found

    def row_of(self, date: Hashable) -> int:
        """Find a date by label or position. Where dates are integers, there are no positions."""
        dates = self.dates
        if dates is None or (
            isinstance(date, int | np.integer) and dates.inferred_type != "integer"
        ):
            if not (isinstance(date, int | np.integer) and -self.nobs <= date < self.nobs):
                raise ValueError(f"date must be a position from 0 to {self.nobs - 1}, got {date!r}")
            return int(date) % self.nobs
        try:
            key = (
                pd.Timestamp(date)
                if isinstance(date, datetime.date) and dates.dtype.kind == "M"
                else date
            )
            rows = np.atleast_1d(np.arange(self.nobs)[dates.get_loc(key)])
        except (KeyError, TypeError, pd.errors.InvalidIndexError):
            rows = np.arange(0)
        if len(rows) != 1:
            raise ValueError(
                f"date must name one of the dates from {_shown(dates[0])} to {_shown(dates[-1])}, "
                f"but {date!r:.60} names {len(rows) or 'none'}"
            )
        return int(rows[0])

    def order_of(self, names: pd.Index, argument: str) -> NDArray[np.intp]:
        """Find each series among the names of another argument that has as many."""
        unnamed = counts_rows(names) and set(names) != set(self.columns)
        if self.names is None or names.equals(self.names) or unnamed:
            return np.arange(self.series)
        places = names.get_indexer(self.names) if names.is_unique else np.array([-1])
        if places.min() < 0 or not self.names.is_unique:
            raise ValueError(
                f"{argument} must have the series {self.listed()}, got {listed(map(str, names))}"
            )
        return places

    def by_date(self, rows: Floats, columns: Any = None) -> Table:
        """Label a result that has one row for each date."""
        if self.dates is None:
            return rows
        return pd.DataFrame(rows, index=_own(self.dates), columns=columns, copy=False)

    def by_series(self, rows: Floats) -> Table:
        """Label a T×N result."""
        return self.by_date(rows, None if self.names is None else _own(self.names))

    def shaped(self, rows: Floats) -> Table | Column:
        """Label a model's T×N result. That of a single series is a vector."""
        return self.as_column(rows[:, 0]) if self.series == 1 else self.by_series(rows)

    def by_pair(self, rows: Floats) -> Table:
        """Label a T×N² result whose rows are vec of a symmetric matrix."""
        if self.names is None:
            return rows
        names = self.names.to_flat_index()
        return self.by_date(rows, pd.MultiIndex.from_arrays(_both_ways(names)))

    def as_column(self, values: Floats, name: Hashable = None) -> Column:
        """Label a result that has one value for each date."""
        if self.dates is None or self.names is None:
            return values
        return pd.Series(values, _own(self.dates), name=self.names[0] if name is None else name)


def listed(names: Iterable[str], most: int = 5) -> str:
    """Join names in words, cutting a long list short."""
    *first, last = names
    if len(first) >= most:
        first, last = first[: most - 1], f"{len(first) + 2 - most} more"
    return f"{', '.join(first)} and {last}" if first else last


def observe(data: object, argument: str, series: int | None = None) -> Observations:
    """Check data with one row for each date, and `series` columns if that is given."""
    data = as_pandas(data, argument)
    cells: NDArray[Any]
    dates: pd.Index | None
    if isinstance(data, pd.Series):
        cells, dates = data.to_numpy(), _own(data.index)
        names: pd.Index | None = pd.Index([data.name], tupleize_cols=False)
    elif (frame := _as_frame(data, argument)) is None:
        cells = as_array(data, argument)
        if cells.dtype.kind in "US" and not isinstance(data, np.ndarray):
            cells = np.array(unmasked(data), dtype=object)  # numbers among the text stay numbers
        dates = names = None
    else:
        cells, dates, names = frame.to_numpy(), _own(frame.index), _own(frame.columns)
    if cells.ndim not in (1, 2) or cells.size == 0:
        came = f"shape {cells.shape}" if cells.ndim else f"{data!r:.60}"
        raise ValueError(
            f"{argument} must have a row for each date and a column for each series, got {came}"
        )
    cells = cells.reshape(len(cells), -1)
    if series not in (None, cells.shape[1]):
        hint = "; it looks transposed" if len(cells) == series else ""
        wanted = "one series" if series == 1 else f"{series} columns, one for each series"
        raise ValueError(f"{argument} must have {wanted}, got shape {cells.shape}{hint}")
    unchecked = Observations(cells, argument, dates, names)
    checked = replace(unchecked, values=_as_floats(cells, unchecked))
    if not np.isfinite(checked.values).all():
        row, column = np.argwhere(~np.isfinite(checked.values))[0]
        value = checked.values[row, column]
        fault = "a missing value (NaN)" if np.isnan(value) else f"an infinite value ({value})"
        raise ValueError(f"{checked.name_of(column)} has {fault} at {checked.date_of(row)}")
    return checked


def observe_pair(x: object, y: object) -> Observations:
    """Check two series, and name them. Labelled ones are put on the dates that they share."""
    both = observe(x, "x", series=1), observe(y, "y", series=1)
    names = [
        one.argument if one.names is None or one.names[0] is None else one.names[0] for one in both
    ]
    labels = pd.Index(["x", "y"] if names[0] == names[1] else names, tupleize_cols=False)
    indexes = [one.dates for one in both if one.dates is not None]
    if len(indexes) == 2 and not all(map(counts_rows, indexes)):
        frame = _aligned([one.as_column(one.values[:, 0]) for one in both], "x and y")
        return Observations(frame.to_numpy().copy(), "x and y", frame.index, labels)
    if both[0].nobs != both[1].nobs:
        raise ValueError(
            f"x and y must be of equal length, got {both[0].nobs} and {both[1].nobs}: cut them to "
            "the same dates, or pass Series indexed by date"
        )
    values = np.hstack([one.values for one in both])
    return Observations(values, "x and y", indexes[0] if indexes else None, labels)


def observe_variances(h: object, like: Observations) -> Floats:
    """Check conditional variances that belong to the given residuals."""
    variances = observe(h, "h", like.series)
    require_same_dates(variances, like)
    names, expected = variances.names, like.names
    # Variances may have names of their own, but not the residuals' names in another order.
    if names is not None and expected is not None and _reordered(names, expected):
        raise ValueError(f"h must have the columns of {like.argument} in the same order")
    require_positive(variances, "a variance")
    return variances.values


def require_positive(data: Observations, meaning: str) -> None:
    """Refuse zero and negative entries."""
    if (data.values <= 0).any():
        row, column = np.argwhere(data.values <= 0)[0]
        raise ValueError(
            f"{data.name_of(column)} is {data.values[row, column]:.6g} at {data.date_of(row)}, "
            f"but {meaning} must be positive"
        )


def require_same_dates(data: Observations, like: Observations) -> None:
    """Refuse data whose rows are not those of `like`. Plain row numbers agree with any dates."""
    if data.nobs != like.nobs:
        raise ValueError(
            f"{data.argument} must have the {like.nobs} rows of {like.argument}, got {data.nobs}"
        )
    dates = [x for x in (data.dates, like.dates) if x is not None and not counts_rows(x)]
    if len(dates) == 2 and not _same_labels(*map(plain_dates, dates)):
        raise ValueError(f"{data.argument} must have the dates of {like.argument}, in their order")


def _same_labels(first: pd.Index, second: pd.Index) -> bool:
    if first.equals(second):
        return True
    # Before pandas 3, the same times in different units are not "equal".
    both = isinstance(first, pd.DatetimeIndex) and isinstance(second, pd.DatetimeIndex)
    return both and list(first) == list(second)


def counts_rows(index: pd.Index) -> bool:
    """Tell whether an index is pandas' default, which says nothing of the dates."""
    return isinstance(index, pd.RangeIndex) and (index.start, index.step) == (0, 1)


def _own(labels: pd.Index) -> pd.Index:
    # A shallow copy would still share its frequency, which can be set in place.
    return labels.copy(deep=True)


def _reordered(names: pd.Index, expected: pd.Index) -> bool:
    return set(names) == set(expected) and not names.equals(expected)


def _both_ways(names: pd.Index) -> list[pd.Index]:
    positions = np.arange(len(names))
    return [names.take(np.tile(positions, len(names))), names.repeat(len(names))]


def _shown(label: object) -> str:
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        return str(label.date())
    return repr(label) if isinstance(label, str) else str(label)


def _as_frame(data: object, argument: str) -> pd.DataFrame | None:
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, Record):
        raise ValueError(
            f"{argument} must be data, not a {type(data).__name__}: pass one of its components"
        )
    if isinstance(data, Mapping):
        names, columns = list(data), [unmasked(as_pandas(x, argument)) for x in data.values()]
    elif isinstance(data, list | tuple) and data and _is_series(data[0], argument):
        columns = [as_pandas(x, argument) for x in data]
        if not all(isinstance(x, pd.Series) for x in columns):
            return None
        names = [i if x.name is None else x.name for i, x in enumerate(columns)]
    else:
        return None
    return _aligned(columns, argument).set_axis(pd.Index(names, tupleize_cols=False), axis=1)


def _is_series(value: object, argument: str) -> bool:
    return isinstance(as_pandas(value, argument), pd.Series)


def _aligned(columns: list[Any], argument: str) -> pd.DataFrame:
    """Put series side by side, on the dates that they share."""
    if not columns or not all(isinstance(x, pd.Series) for x in columns):
        try:
            return pd.DataFrame(dict(enumerate(columns)))
        except ValueError:
            raise ValueError(f"the series of {argument} must be vectors of equal length") from None
    if len({x.index.dtype for x in columns}) > 1:
        columns = [x.set_axis(plain_dates(x.index)) for x in columns]
    same_dates = all(x.index.equals(columns[0].index) for x in columns)
    if not same_dates and not all(x.index.is_unique for x in columns):
        raise ValueError(f"the series of {argument} cannot be aligned: an index repeats a date")
    frame: pd.DataFrame = pd.concat(columns, axis=1, join="inner", ignore_index=True, sort=False)
    if frame.empty:
        raise ValueError(f"the series of {argument} have no dates in common")
    if len(frame) < max(map(len, columns)):
        warn(
            DroppedRowsWarning(
                f"the series of {argument} have up to {max(map(len, columns))} dates, and only the "
                f"{len(frame)} that all share are used; align them yourself to choose otherwise"
            )
        )
    return frame


def _as_floats(cells: NDArray[Any], labels: Observations) -> Floats:
    if cells.dtype.kind in "biuf":
        return cells.astype(np.float64, order="C")
    present = ~pd.isna(cells)
    real = np.vectorize(is_real, otypes=[bool])(cells) & (cells.dtype.kind == "O")
    if (present & ~real).any():
        row, column = np.argwhere(present & ~real)[0]
        cell = cells[row, column]
        kind = "text" if isinstance(cell, str | bytes) else f"a {type(cell).__name__}"
        raise ValueError(
            f"{labels.name_of(column)} must hold real numbers, but has {kind} ({cell!s:.40}) at "
            f"{labels.date_of(row)}; convert it, drop it, or make it the index"
        )
    return np.where(present, cells, np.nan).astype(np.float64, order="C")
