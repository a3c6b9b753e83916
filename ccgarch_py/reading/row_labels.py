"""The columns that label a table's rows, and the index that they make."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.reading.dates import CLOCK, is_date, is_ordered, parse_dates
from ccgarch_py.reading.layout import LABEL_NAME, SAMPLE, mostly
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
_YEAR = re.compile(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)")


class Labels(NamedTuple):
    """The rows' labels, and the columns that are no series."""

    rows: pd.Index
    columns: set[int]
    doubtful: tuple[int, ...] = ()  # those of them that only their names mark as labels

    @property
    def tell_time(self) -> bool:
        """Whether the rows can be put in order by them."""
        numbered = bool(self.rows.name) and self.rows.dtype.kind in "if"
        return numbered or isinstance(self.rows, pd.DatetimeIndex)


def find_labels(table: Table, names: list[str], filled: list[int], source: Source) -> Labels:
    """Find the dates, or what stands for them."""
    first, k = filled[0], table.date_column
    suspects = [j for j in filled if j == first or (names[j] and LABEL_NAME.fullmatch(names[j]))]
    suspects = [j for j in suspects if j != k and len(filled) > 1]
    found = {j: _counts(table, j, names[j], leading=j == first and k is None) for j in suspects}
    counts = {j: labels for j, labels in found.items() if labels is not None}
    if k is None:
        if source.options.date_format is not None:
            raise ValueError(f"no column has dates in date_format={source.options.date_format!r}")
        return (
            _from_parts(table, filled, counts, source)
            or _from_months(table, names, suspects, counts)
            or _undated(table, names, filled, counts, source)
        )
    used, texts = {k, *counts}, table.columns.text(k)
    if k + 1 < len(names) and re.fullmatch(CLOCK, table.columns.first(k + 1).lower()):
        used.add(k + 1)
        texts = [f"{day} {x}" for day, x in zip(texts, table.columns.text(k + 1), strict=True)]
    dates = parse_dates(texts, table.columns.place, source.options)
    doubtful = tuple(j for j, labels in counts.items() if not _is_steady(labels))
    return Labels(dates.rename(names[k] or "date"), used, doubtful)


def runs_backwards(labels: pd.Index) -> bool:
    """Tell whether labels that are no known dates hold years that only fall."""
    if labels.dtype.kind != "O":
        return False
    years = [_YEAR.search(label) for label in labels]
    found = pd.Index([year[0] for year in years if year])
    return len(found) == len(labels) and found.is_monotonic_decreasing and found[0] != found[-1]


def _from_parts(
    table: Table, filled: list[int], counts: dict[int, pd.Index], source: Source
) -> Labels | None:
    """Put dates together from a column of years and others of quarters, months or days."""
    parts = {str(x.name).lower(): x for x in counts.values()}
    if "year" not in parts:
        return None
    if "quarter" in parts and "month" not in parts:
        parts["month"] = 3 * parts["quarter"] - 2
    if "month" in parts:
        known = {x: parts[x] for x in ("year", "month", "day") if x in parts}
        days = pd.DataFrame({"day": 1} | known)
        dates = pd.DatetimeIndex(pd.to_datetime(days, errors="coerce"), name="date")
        if dates.hasnans:
            raise ValueError(f"{days[dates.isna()].iloc[0].to_dict()} is not a date")
        return Labels(dates, set(counts))
    for k in filled:
        if is_number(table.columns.first(k)):
            continue
        fields = [parts["year"], table.columns.text(k)]  # as in 2005 Jan, or 2005 Q1
        if "day" in parts:
            fields.append(parts["day"])
        texts = [" ".join(map(str, row)) for row in zip(*fields, strict=True)]
        if all(is_date(text, source.options) for text in texts[:SAMPLE]):
            dates = parse_dates(texts, table.columns.place, source.options)
            return Labels(dates.rename("date"), {k, *counts})
    return None


def _from_months(
    table: Table, names: list[str], suspects: list[int], counts: dict[int, pd.Index]
) -> Labels | None:
    for k in suspects:
        for spelling, shape in _MONTHS.items():
            if not shape.fullmatch(table.columns.first(k)):
                continue
            texts = [x.strip() for x in table.columns.text(k)]
            if all(map(shape.fullmatch, texts)):
                months = pd.to_datetime(texts, format=spelling)
                if _is_steady(months) or _is_stacked(months):
                    return Labels(months.rename(names[k] or "date"), {k, *counts})
    return None


def _undated(
    table: Table, names: list[str], filled: list[int], counts: dict[int, pd.Index], source: Source
) -> Labels:
    if counts:
        best = max(counts, key=lambda k: (bool(names[k]), names[k].lower() != "id"))
        return Labels(_as_dates(counts[best], source), set(counts))
    first, numbered = filled[0], Labels(pd.RangeIndex(table.columns.height), set())
    if len(filled) == 1 or first in table.columns.plain:
        return numbered
    texts = [x.strip() for x in table.columns.text(first)]
    has_words = mostly(texts[:99], lambda x: not is_number(x))
    if not has_words or any(is_missing(x, source) for x in texts):
        return numbered
    labels = pd.Index(texts, name=names[first] or None)
    if labels.str.contains(r"\d").all() and (labels.name or re.search(r"\d\d", labels[0])):
        order = "stay in the file's order"
        if runs_backwards(labels):
            order = "were reversed, since their years run backwards"
        source.assumed(
            f"{labels[0]!r} is no date that it knows, so the rows {order}; or pass date_format="
        )
    return Labels(labels, {first})


def _as_dates(labels: pd.Index, source: Source) -> pd.Index:
    """Read a spreadsheet's days, from 1954 to 2064, or Unix time, where the name says so."""
    name, least, most = str(labels.name).lower(), labels.min(), labels.max()
    if re.search("date|datum", name) and 20000 < least <= most < 60000:
        source.assumed(f"the numbers under {labels.name!r} were read as days from 1899-12-30")
        return pd.to_datetime(labels, unit="D", origin="1899-12-30").round("s")
    if re.search("date|time", name) and 3e8 < least <= most < 4e9:
        source.assumed(f"the numbers under {labels.name!r} were read as seconds from 1970")
        return pd.to_datetime(labels, unit="s")
    if re.search("date|datum", name) and not (is_ordered(labels) or _is_stacked(labels)):
        raise ValueError(
            f"{labels[0]} under {labels.name!r} is no date that it knows: pass date_format="
        )
    return labels


def _is_steady(labels: pd.Index) -> bool:
    return labels.is_unique and is_ordered(labels)


def _is_stacked(labels: pd.Index) -> bool:
    """Tell whether the labels run in order for each of several series, as in a long table."""
    distinct = labels.unique()
    return 3 < len(distinct) <= len(labels) / 1.5 and is_ordered(distinct)


def _counts(table: Table, k: int, name: str, leading: bool) -> pd.Index | None:
    """Give a column of numbers that only label the rows, or None if it is a series.

    Fractions are labels only if they are called times, or lead an undated table in order.
    """
    values = table.columns.plain.get(k)
    if values is None:
        texts = [x.strip().replace(",", ".") for x in table.columns.text(k)]
        try:
            values = np.array(texts, dtype=np.int64 if all(map(_COUNT.fullmatch, texts)) else float)
        except ValueError:
            return None
    if np.isnan(values).any():
        return None
    labels = pd.Index(values, name=name or None)
    called_so = bool(table.headers) and bool(LABEL_NAME.fullmatch(name))
    if values.dtype.kind == "f" or values.min() < 0:
        is_time = called_so and (_TIMES.search(name) or (leading and _is_steady(labels)))
        return labels if is_time else None
    if len(labels) > 2 and (np.diff(values) == 1).all():
        return labels
    if name.lower() in ("index", "t"):  # which may name a series too
        return labels if _is_steady(labels) or _is_stacked(labels) else None
    return labels if called_so else None
