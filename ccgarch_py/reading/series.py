"""From a table's cells to numbers by date: what the columns are called, and which are wanted."""

from __future__ import annotations

import re
from pathlib import PurePath

import pandas as pd

from ccgarch_py.reading.dates import is_ordered
from ccgarch_py.reading.delimited import Cells
from ccgarch_py.reading.layout import LABEL_NAME
from ccgarch_py.reading.numbers import is_missing, is_number, parse_numbers
from ccgarch_py.reading.options import Source
from ccgarch_py.reading.row_labels import find_labels
from ccgarch_py.reading.table import Table, find_table

# A quote's fields, after a ticker as quantmod writes it: AAPL.Open.
_FIELD = re.compile(
    r"(?:(?P<ticker>.+?)\.)??(?:"
    r"(?P<adjusted>adjusted|adj(?:usted)?[ ._]{0,2}close.*)"
    r"|(?P<close>close(?:/last| close.*| price)?|schluss(?:kurs)?|clôture|zamkniecie)"
    r"|(?P<last>last(?: price)?|px_last|zuletzt|dernier)|(?P<price>price)"
    r"|(?P<high>high(?: price)?|px_high|hoch|plus haut|najwyzszy)"
    r"|(?P<low>low(?: price)?|px_low|tief|plus bas|najnizszy)"
    r")[* ]*",
    re.IGNORECASE,
)
_PRICES = ("adjusted", "close", "last", "price")  # the first that is present is taken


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
    index, labels = find_labels(table, names, filled, cells, source)
    offered = {k: names[k] for k in filled if k not in labels}
    offered = {k: name or f"V{count}" for count, (k, name) in enumerate(offered.items(), 1)}
    chosen = _chosen(table, offered, source)
    kept = list(chosen)
    values = parse_numbers(
        [table.columns[k] for k in kept],
        lambda k, row: f"column {offered[kept[k]]!r}, {cells.place(table.places[row])}",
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


def _chosen(table: Table, offered: dict[int, str], source: Source) -> dict[int, str]:
    """Give the wanted columns' names. Of a table of quotes, that is the closing price."""
    wanted, prices = set(source.options.columns or ()), _prices(table, offered, source)
    if not wanted:
        words = {k for k in offered if not prices and not any(map(is_number, table.columns[k]))}
        for k in sorted(words):
            source.assumed(f"the column {offered[k]!r} holds no numbers, and was left out")
        return prices or {k: name for k, name in offered.items() if k not in words}
    return {k: name for k, name in (*offered.items(), *prices.items()) if name in wanted}


def _prices(table: Table, offered: dict[int, str], source: Source) -> dict[int, str]:
    for row in table.headers:
        fields = {k: found for k in offered if (found := _FIELD.fullmatch(row[k]))}
        kinds = {found.lastgroup for found in fields.values()}
        price = next((kind for kind in _PRICES if kind in kinds), None)
        if price and {"high", "low"} <= kinds:
            tickers = next(
                (x for x in table.headers if x is not row and all(x[k] for k in offered)), None
            )
            return {
                k: tickers[k] if tickers else found["ticker"] or stem(source)
                for k, found in fields.items()
                if found.lastgroup == price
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
    if not is_ordered(frame.index):
        source.assumed("its rows are not in the order of their dates, and were sorted")
    return frame.sort_index()
