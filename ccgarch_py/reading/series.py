"""The series that one table holds, and which of them are read by default."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Indices
from ccgarch_py.data.observations import listed
from ccgarch_py.reading.dates.parsing import is_date, is_ordered
from ccgarch_py.reading.layout.headers import column_names
from ccgarch_py.reading.layout.long_tables import find_long_layout, report_splices
from ccgarch_py.reading.layout.row_labels import find_labels, runs_backwards
from ccgarch_py.reading.layout.table import Table
from ccgarch_py.reading.numbers import is_number
from ccgarch_py.reading.options import Source
from ccgarch_py.reading.quotes.by_names import (
    Range,
    named_closes,
    named_opens_and_closes,
    named_prices,
    named_ranges,
    quote_field,
)
from ccgarch_py.reading.quotes.by_numbers import Quote, find_quotes, runs_newest_first


class DefaultColumns(NamedTuple):
    """The columns that are read by default."""

    columns: dict[int, str | None]  # None stands for the file's name, or a long table's own names
    assumption: str = ""  # to report if they are read
    doubt: str = ""  # why there are none


def only_closes(names: Sequence[str]) -> str:
    """Say which columns were kept of a table of quotes."""
    how = "was read, as the close" if len(names) == 1 else "were read, as the closes"
    return f"only {listed(map(repr, names))} {how}; name any others with columns="


class TableSeries:
    """A table's series. Each is a column, or in a long table the rows of one name in a column."""

    def __init__(self, table: Table, source: Source) -> None:
        self.source, self._table = source, table
        filled = [k for k in range(table.columns.width) if not table.columns.is_empty(k)]
        if not filled:
            raise ValueError("it holds only missing values")
        names = column_names(table, filled)
        self._labels = labels = find_labels(table, names, filled, source)
        others = [k for k in filled if k not in labels.columns]
        self.names = {k: names[k] or f"V{count}" for count, k in enumerate(others, 1)}

        self.groups: dict[str, Indices] = {}
        keys = {k: names[k] for k in labels.doubtful} | self.names
        if labels.tell_time and (stack := find_long_layout(table, labels.rows, keys, source)):
            self.groups = stack.rows
            self.names = {k: x for k, x in self.names.items() if k not in stack.columns}
        else:
            report_splices(table, labels.rows, self.names, source)
        self._numeric = {k: x for k, x in self.names.items() if table.columns.has_numbers(k)}
        self._is_reversed = not (self.groups or labels.settle_order) and self._opens_run_backwards()
        self.usual = self._closes() or self._values()

        if source.options.columns is None:
            self._report_layout(names, filled)

    def frames(self, wanted: Mapping[str | None, Sequence[int]]) -> list[pd.DataFrame]:
        """Read some columns for each name of a long table, or else for None, oldest first."""
        names = {k: self.names[k] for columns in wanted.values() for k in columns}
        numbers = self._table.columns.numbers(dict(sorted(names.items())), beside=self.names)
        frames = []
        for group, columns in wanted.items():
            rows = slice(None) if group is None else self.groups[group]
            values = np.array([numbers[k][rows] for k in columns]).T
            frames.append(self._in_order(pd.DataFrame(values, self._labels.rows[rows]), group))
        return frames

    def _report_layout(self, names: list[str], filled: list[int]) -> None:
        source = self.source
        for k in sorted(set(range(len(names))) - set(filled)):
            if names[k]:
                source.assumed(f"the column {names[k]!r} has no values, and was left out")
        for k in self._labels.doubtful:
            if not self.groups:
                source.assumed(f"the column {names[k]!r} was taken for labels, and left out")
        for k in self.usual.columns:
            labels = source.coding.value_labels.get(names[k])
            if labels and not any(is_number(labels.get(x, x)) for x in self._table.columns.text(k)):
                source.assumed(f"the codes under {names[k]!r} were read, and not their labels")
        are_dates = all(is_date(name, source.options) for name in self._numeric.values())
        if are_dates and len(self._numeric) > 1 and not self._labels.tell_time:
            source.assumed("its columns are named by dates, so it looks transposed")

    def ranges(self) -> dict[int, Range]:
        """Find each asset's high and low, under a column that can stand for the asset."""
        if named := named_ranges(self._table, self._numeric):
            return {x.high: x for x in named}
        quotes = self._quotes()
        return {
            x.close: Range(self.names[x.close] if len(quotes) > 1 else None, x.high, x.low)
            for x in quotes
        }

    def _opens_run_backwards(self) -> bool:
        """Tell the order of undated quotes from the columns that are named as open and close."""
        numbers = self._table.columns.roughly
        pairs = named_opens_and_closes(self._table, self._numeric)
        if not pairs or not all(runs_newest_first(numbers(j), numbers(k)) for j, k in pairs):
            return False
        self.source.assumed(
            "it has no dates that it knows, and each open follows the close of the row below, so "
            "the rows were reversed"
        )
        return True

    def _closes(self) -> DefaultColumns | None:
        """Keep the closing prices of a table of quotes."""
        if closes := named_closes(self._table, self.names):
            if list(closes.values()).count(None) > 1:
                closes = {k: ticker or self.names[k] for k, ticker in closes.items()}
            return DefaultColumns(closes)
        quotes = self._quotes()
        if not quotes:
            return None
        first = quotes[0]
        high, low = self.names[first.high], self.names[first.low]
        cause = f"{high!r} and {low!r} move as a high and a low do"
        named = named_prices(self._numeric)
        closes = dict.fromkeys(named if len(named) == len(quotes) else [x.close for x in quotes])
        names = [self.names[k] for k in closes]
        if list(closes) != named and (doubt := self._doubt_of_closes(quotes)):
            return DefaultColumns({}, doubt=f"{cause}, but {doubt}")
        return DefaultColumns(
            closes if len(closes) == 1 else dict(zip(closes, names, strict=True)),
            f"{cause}, so {only_closes(names)}",
        )

    def _doubt_of_closes(self, quotes: list[Quote]) -> str:
        """Say why the closes that the numbers point to may be the opens, if they may."""
        is_dated = self._labels.settle_order
        closes = [self.names[x.close] for x in quotes]
        for name in closes:
            if (field := quote_field(name)) and field.kind == "open":
                return (
                    f"the numbers point to {name!r} as the close, and its name says otherwise: "
                    "name the series with columns="
                )
        others = [
            self.names[x.close if x.open is None or (x.certain and is_dated) else x.open]
            for x in quotes
        ]
        if others == closes:
            return ""
        why = "" if is_dated else "without dates that it knows, "
        order = "" if is_dated else ". Its rows must run oldest first"
        return (
            f"{why}the numbers do not tell the close from the open: pass columns={closes!r} or "
            f"columns={others!r}{order}"
        )

    def _quotes(self) -> list[Quote]:
        """Recognise quotes from the numbers, and give their positions in the table."""
        columns = list(self._numeric)
        if len(columns) < 3:
            return []
        values = np.array([self._table.columns.roughly(k) for k in columns]).T
        labels = self._labels.rows
        if self.groups:
            values = values[np.concatenate([x[labels[x].argsort()] for x in self.groups.values()])]
        elif self._labels.tell_time and not labels.is_monotonic_increasing:
            values = values[labels.argsort()]
        elif self._is_reversed or runs_backwards(labels):
            values = values[::-1]
        return [quote.among(columns) for quote in find_quotes(values)]

    def _values(self) -> DefaultColumns:
        """Keep all the columns of numbers, or the one column of values of a long table."""
        numeric = self._numeric
        if not self.groups:
            words = [repr(name) for k, name in self.names.items() if k not in numeric]
            if not words:
                return DefaultColumns(dict(numeric))
            if len(words) == 1:
                left_out = f"the column {words[0]} holds no numbers, and was left out"
            else:
                left_out = f"the columns {listed(words)} hold no numbers, and were left out"
            return DefaultColumns(dict(numeric), left_out)
        if len(numeric) <= 1:
            return DefaultColumns(dict.fromkeys(numeric))
        prices = named_prices(numeric)
        if len(prices) == 1:
            chosen = numeric[prices[0]]
            return DefaultColumns(
                {prices[0]: None}, f"only {chosen!r} was read; name others with columns="
            )
        return DefaultColumns(
            {},
            doubt=f"each of its series has the values {listed(map(repr, numeric.values()), 12)}: "
            f"name one, as in columns={list(numeric.values())[:1]!r}",
        )

    def _in_order(self, frame: pd.DataFrame, group: str | None) -> pd.DataFrame:
        if self._is_reversed:  # numbers only count the rows, and names stay with theirs
            backwards = frame.iloc[::-1]
            return backwards.set_axis(frame.index) if frame.index.dtype.kind == "i" else backwards
        if not self._labels.tell_time:
            return frame.iloc[::-1] if runs_backwards(frame.index) else frame
        whose = "" if group is None else f" of {group}"
        if frame.index.has_duplicates:
            copies = frame.reset_index(names="date").duplicated().to_numpy()
            frame = frame[~copies]
            if frame.index.has_duplicates:
                date = frame.index[frame.index.duplicated()][0]
                raise ValueError(
                    f"{date} has several rows{whose} that differ: a series needs one row for each "
                    "date"
                )
            self.source.dropped(f"left out {copies.sum()} rows{whose} that repeat another")
        if not is_ordered(frame.index):
            self.source.assumed("its rows are not in the order of their dates, and were sorted")
        return frame.sort_index()
