"""The columns that label a table's rows, and the index that they make."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ccgarch_py.reading.dates import CLOCK, is_ordered, parse_dates
from ccgarch_py.reading.delimited import Cells
from ccgarch_py.reading.layout import LABEL_NAME
from ccgarch_py.reading.numbers import is_missing, is_number
from ccgarch_py.reading.options import Source
from ccgarch_py.reading.table import Table

_COUNT = re.compile(r"\d{1,18}")
_TIMES = re.compile("date|datum|time", re.IGNORECASE)
# Months that could be numbers, so that only a whole column of them counts.
_MONTHS = {
    "%Y%m": re.compile(r"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])"),
    "%m.%Y": re.compile(r"(?:0[1-9]|1[0-2])\.(?:19|20)\d\d"),
}


def find_labels(
    table: Table, names: list[str], filled: list[int], cells: Cells, source: Source
) -> tuple[pd.Index, set[int]]:
    """Give the rows' labels, and the columns that hold any."""
    first, k = filled[0], table.date_column
    suspects = [j for j in filled if j == first or (names[j] and LABEL_NAME.fullmatch(names[j]))]
    counts = {
        j: labels
        for j in suspects
        if j != k and len(filled) > 1
        if (labels := _counts(table, j, names[j], leading=j == first and k is None)) is not None
    }
    if k is None:
        if source.options.date_format is not None:
            raise ValueError(f"no column has dates in date_format={source.options.date_format!r}")
        return _undated(table, names, filled, counts, source)
    for labels in (x for x in counts.values() if not _is_steady(x)):
        if source.options.columns is None:
            source.assumed(f"the column {labels.name!r} was taken for labels, and left out")
    used, texts = {k, *counts}, table.columns[k]
    if k + 1 < len(names) and re.fullmatch(CLOCK, table.columns[k + 1][0].strip().lower()):
        used.add(k + 1)
        texts = tuple(
            f"{day} {time}" for day, time in zip(texts, table.columns[k + 1], strict=True)
        )
    dates = parse_dates(texts, lambda row: cells.place(table.places[row]), source.options)
    return dates.rename(names[k] or "date"), used


def _undated(
    table: Table, names: list[str], filled: list[int], counts: dict[int, pd.Index], source: Source
) -> tuple[pd.Index, set[int]]:
    first = filled[0]
    labels = pd.Index([x.strip() for x in table.columns[first]], name=names[first] or None)
    parts = {str(x.name).lower(): x for x in counts.values()}
    if {"year", "month"} <= set(parts):
        days = pd.DataFrame(
            {"day": 1} | {x: parts[x] for x in ("year", "month", "day") if x in parts}
        )
        dates = pd.DatetimeIndex(pd.to_datetime(days, errors="coerce"), name="date")
        if dates.hasnans:
            raise ValueError(f"{days[dates.isna()].iloc[0].to_dict()} is not a date")
        return dates, set(counts)
    for spelling, shape in _MONTHS.items() if len(filled) > 1 else ():
        if all(map(shape.fullmatch, labels)):
            months = pd.to_datetime(labels, format=spelling)
            if _is_steady(months):
                return months.rename(labels.name or "date"), {first, *counts}
    if counts:
        return _as_dates(counts[max(counts, key=lambda k: bool(names[k]))], source), set(counts)
    if (
        len(filled) == 1
        or 2 * sum(map(is_number, labels[:99])) >= len(labels[:99])
        or any(is_missing(x, source) for x in labels)
    ):
        return pd.RangeIndex(len(labels)), set()
    if labels.str.contains(r"\d").all() and (labels.name or re.search(r"\d\d", labels[0])):
        source.assumed(
            f"{labels[0]!r} is no date that it knows, so the rows stay in the file's order; or "
            "pass date_format="
        )
    return labels, {first}


def _as_dates(labels: pd.Index, source: Source) -> pd.Index:
    """Read a spreadsheet's days, from 1954 to 2064, or Unix time, where the name says so."""
    name, least, most = str(labels.name).lower(), labels.min(), labels.max()
    if re.search("date|datum", name) and 20000 < least <= most < 60000:
        source.assumed(f"the numbers under {labels.name!r} were read as days from 1899-12-30")
        return pd.to_datetime(labels, unit="D", origin="1899-12-30").round("s")
    if re.search("date|time", name) and 3e8 < least <= most < 4e9:
        source.assumed(f"the numbers under {labels.name!r} were read as seconds from 1970")
        return pd.to_datetime(labels, unit="s")
    if re.search("date|datum", name) and not is_ordered(labels):
        raise ValueError(
            f"{labels[0]} under {labels.name!r} is no date that it knows: pass date_format="
        )
    return labels


def _is_steady(labels: pd.Index) -> bool:
    return labels.is_unique and is_ordered(labels)


def _counts(table: Table, k: int, name: str, leading: bool) -> pd.Index | None:
    """Give a column of numbers that only label the rows, or None if it is a series.

    Fractions are labels only if they are called times, or lead an undated table in order.
    """
    column = [x.strip().replace(",", ".") for x in table.columns[k]]
    whole = all(map(_COUNT.fullmatch, column))
    try:
        labels = pd.Index(np.array(column, dtype=np.int64 if whole else float), name=name or None)
    except ValueError:
        return None
    called_so = bool(table.headers) and bool(LABEL_NAME.fullmatch(name))
    steady = _is_steady(labels)
    if not whole:
        return labels if called_so and ((steady and leading) or _TIMES.search(name)) else None
    counting = len(labels) > 2 and (np.diff(labels) == 1).all()
    may_be_series = name.lower() in ("index", "t")
    return labels if counting or (called_so and (steady or not may_be_series)) else None
