"""From a table's cells to numbers by date: which columns are labels, and which are wanted."""

import re
from pathlib import PurePath

import numpy as np
import pandas as pd

from ccgarch_py.data.reading.cells import Cells
from ccgarch_py.data.reading.dates import CLOCK, parse_dates
from ccgarch_py.data.reading.numbers import is_missing, is_number, parse_numbers
from ccgarch_py.data.reading.options import Source
from ccgarch_py.data.reading.table import LABEL_NAME, Table, find_table

# Of a quote's fields, the first of these that is present is the price.
_PRICES = ("adj close", "adj_close", "adjusted", "close", "close/last", "last", "price")
_COUNT = re.compile(r"\d{1,18}")


def read_frame(cells: Cells, source: Source) -> tuple[pd.DataFrame, list[str]]:
    """Give the wanted columns, oldest first, and the names of all that were on offer."""
    table = find_table(cells, source)
    filled = [
        k
        for k, column in enumerate(table.columns)
        if not all(is_missing(x, source) for x in column)
    ]
    names = _names(table, filled)
    for k in sorted(set(range(len(names))) - set(filled)):
        if names[k] and source.options.columns is None:
            source.assumed(f"the column {names[k]!r} has no values, and was left out")
    index, labels = _index(table, names, filled, cells, source)
    offered = {k: names[k] for k in filled if k not in labels}
    offered = {k: name or f"V{count}" for count, (k, name) in enumerate(offered.items(), 1)}
    chosen = _chosen(table, offered, source)
    values = parse_numbers(
        [table.columns[k] for k in chosen],
        lambda k, row: f"column {offered[list(chosen)[k]]!r}, {cells.place(table.places[row])}",
        cells.sep,
        source,
    )
    frame = pd.DataFrame(dict(enumerate(values)), index).set_axis(
        pd.Index(list(chosen.values())), axis=1
    )
    return _in_order(frame, source), list(offered.values())


def stem(source: Source) -> str:
    """Give a file's name without its folder and endings."""
    return re.sub(
        r"(\.(csv|tsv|txt|dat|xlsx?|rds|rda|gz|bz2|xz|zip))+$",
        "",
        PurePath(source.name).name,
        flags=re.IGNORECASE,
    )


def _names(table: Table, filled: list[int]) -> list[str]:
    """Take the last header row that tells the columns apart, or else join the rows."""
    width = len(table.columns)
    named = [k for k in filled if k != table.date_column and (k or len(filled) == 1)] or filled
    complete = [row for row in table.headers if all(row[k] for k in named)]
    distinct = [row for row in complete if len({row[k] for k in named}) == len(named)]
    if distinct:
        names = list(distinct[-1])
    elif complete:
        names = [" ".join(row[k] for row in complete) for k in range(width)]
    else:
        names = list(table.headers[-1]) if table.headers else [""] * width
    for k in range(width):  # the labels' name may stand in another row, as in Yahoo's
        called = [row[k] for row in table.headers if row[k] and LABEL_NAME.fullmatch(row[k])]
        if called and (k in (0, table.date_column)):
            names[k] = called[-1]
    return names


def _index(
    table: Table, names: list[str], filled: list[int], cells: Cells, source: Source
) -> tuple[pd.Index, set[int]]:
    """Give the rows' labels, and the columns that hold any."""
    first = filled[0]
    suspects = [k for k in filled if k == first or (names[k] and LABEL_NAME.fullmatch(names[k]))]
    found = {
        k: _counts(table, k, names[k])
        for k in suspects
        if k != table.date_column and len(filled) > 1
    }
    counts = {k: labels for k, labels in found.items() if labels is not None}
    if table.date_column is None:
        if counts:
            return _as_dates(counts[max(counts, key=lambda k: bool(names[k]))], source), set(counts)
        labels = pd.Index([x.strip() for x in table.columns[first]], name=names[first] or None)
        if (
            len(filled) > 1
            and 2 * sum(map(is_number, labels[:99])) < len(labels[:99])
            and not any(is_missing(x, source) for x in labels)
        ):
            if labels.str.contains(r"\d").all() and names[first]:
                source.assumed(
                    f"{labels[0]!r} is no date that it knows, so the rows stay in the "
                    "file's order; or pass date_format="
                )
            return labels, {first}
        return pd.RangeIndex(len(table.places)), set()
    k = table.date_column
    used, texts = {k, *counts}, table.columns[k]
    if k + 1 < len(names) and re.fullmatch(CLOCK, table.columns[k + 1][0].strip().lower()):
        used.add(k + 1)
        texts = tuple(
            f"{day} {time}" for day, time in zip(texts, table.columns[k + 1], strict=True)
        )
    dates = parse_dates(texts, lambda row: cells.place(table.places[row]), source.options)
    return dates.rename(names[k] or "date"), used


def _as_dates(labels: pd.Index, source: Source) -> pd.Index:
    """Read a spreadsheet's serial numbers, from 1954 to 2064, where the column is called a date."""
    if "date" not in str(labels.name).lower() or not 20000 < labels.min() <= labels.max() < 60000:
        return labels
    source.assumed(f"the numbers under {labels.name!r} were read as days from 1899-12-30")
    return pd.to_datetime(labels, unit="D", origin="1899-12-30").round("s")


def _counts(table: Table, k: int, name: str) -> pd.Index | None:
    """Give a column of numbers that only label the rows, or None if it is a series."""
    column = [x.strip() for x in table.columns[k]]
    try:
        values = np.array(column, dtype=np.int64 if all(map(_COUNT.fullmatch, column)) else float)
    except ValueError:
        return None
    steps, called_so = np.diff(values), bool(table.headers) and bool(LABEL_NAME.fullmatch(name))
    counting = len(steps) > 1 and values.dtype.kind == "i" and (steps == 1).all()
    unnamed = called_so and not name and values.dtype.kind == "i"
    if counting or unnamed or (called_so and ((steps > 0).all() or (steps < 0).all())):
        return pd.Index(values, name=name or None)
    if called_so and name.lower() not in ("index", "t", ""):
        return pd.Index(values, name=name)
    return None


def _chosen(table: Table, offered: dict[int, str], source: Source) -> dict[int, str]:
    """Give the wanted columns' names. Of a table of quotes, that is the closing price."""
    wanted, prices = source.options.columns, _prices(table, offered, source)
    if wanted is None:
        words = [k for k in offered if not prices and not any(map(is_number, table.columns[k]))]
        for k in words:
            source.assumed(f"the column {offered[k]!r} holds no numbers, and was left out")
        return prices or {k: name for k, name in offered.items() if k not in words}
    return {k: name for k, name in (*offered.items(), *prices.items()) if name in wanted}


def _prices(table: Table, offered: dict[int, str], source: Source) -> dict[int, str]:
    for row in table.headers:
        # quantmod writes AAPL.Open, and Yahoo's pages Close*.
        fields = {k: row[k].lower().rstrip("* ").rpartition(".")[2].strip() for k in offered}
        price = next((name for name in _PRICES if name in fields.values()), None)
        if price and {"open", "high", "low"} <= set(fields.values()):
            tickers = next(
                (x for x in table.headers if x is not row and all(x[k] for k in offered)), None
            )
            return {
                k: tickers[k] if tickers else row[k].rpartition(".")[0] or stem(source)
                for k in offered
                if fields[k] == price
            }
    return {}


def _in_order(frame: pd.DataFrame, source: Source) -> pd.DataFrame:
    index = frame.index
    if not (isinstance(index, pd.DatetimeIndex) or (index.name and index.dtype.kind in "if")):
        return frame
    if index.has_duplicates:
        copies = (
            frame.set_axis(range(frame.shape[1]), axis=1)
            .reset_index(names="date")
            .duplicated()
            .to_numpy()
        )
        frame = frame[~copies]
        for label in frame.index[frame.index.duplicated()][:1]:
            raise ValueError(
                f"{label} has several rows that differ: a file needs one row for each date"
            )
        source.dropped(f"left out {copies.sum()} rows that repeat another")
    if not (frame.index.is_monotonic_increasing or frame.index.is_monotonic_decreasing):
        source.assumed("its rows are not in the order of their dates, and were sorted")
    return frame.sort_index()
