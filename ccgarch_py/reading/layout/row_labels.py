"""The columns that label a table's rows, and the index that they make."""

from __future__ import annotations

import itertools
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.reading.cells import SAMPLE, mostly
from ccgarch_py.reading.dates.parsing import CLOCK, is_date, parse_dates
from ccgarch_py.reading.dates.serial import as_dates, is_stacked, is_steady, keeps_time
from ccgarch_py.reading.dates.unseparated import fitting_formats, may_be_dates, with_second_point
from ccgarch_py.reading.languages import LABEL_NAME, meaning
from ccgarch_py.reading.layout.table import Table
from ccgarch_py.reading.numbers import is_missing, is_number
from ccgarch_py.reading.options import Source

_COUNT = re.compile(r"\d{1,18}")
_TIMES = re.compile("date|time", re.IGNORECASE)
_STEPS = re.compile("t|.*(?:date|time).*|(?:day|week|month|quarter|year|period)s?", re.IGNORECASE)
# Months that could be numbers, so that only a whole column of them counts.
_MONTHS = {
    "%Y%m": re.compile(r"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])"),
    "%m.%Y": re.compile(r"(?:0[1-9]|1[0-2])\.(?:19|20)\d\d"),
}
_FIRST_YEAR = 1700  # smaller numbers without a name may count rows, in any order
_YEAR = re.compile(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)")


class RowLabels(NamedTuple):
    """The rows' labels, and the columns that are no series."""

    rows: pd.Index
    columns: set[int]
    doubtful: tuple[int, ...] = ()  # those of them that only their names mark as labels

    @property
    def tell_time(self) -> bool:
        """Whether the labels are dates or named numbers, by which the rows can be sorted."""
        numbered = bool(self.rows.name) and self.rows.dtype.kind in "if"
        return numbered or isinstance(self.rows, pd.DatetimeIndex)

    @property
    def settle_order(self) -> bool:
        """Whether the labels say which row is the oldest, as line numbers do not."""
        rows = self.rows
        if not self.tell_time:
            return runs_backwards(rows) or runs_backwards(rows[::-1])
        counts_lines = rows.dtype.kind == "i" and rows[0] in (0, 1)
        return not counts_lines or bool(_STEPS.fullmatch(str(rows.name)))


def find_labels(table: Table, names: list[str], filled: list[int], source: Source) -> RowLabels:
    """Find the dates, or what stands for them."""
    first, k = filled[0], table.date_column
    if k is None:
        names = _with_parts_in_english(names)
    suspects = [j for j in filled if j == first or (names[j] and LABEL_NAME.fullmatch(names[j]))]
    suspects = [j for j in suspects if j != k and len(filled) > 1]
    found = {j: _counts(table, j, names[j], j == first and k is None, source) for j in suspects}
    counts = {j: labels for j, labels in found.items() if labels is not None}
    if k is None:
        if source.options.date_format is not None:
            raise ValueError(f"no column has dates in date_format={source.options.date_format!r}")
        if not any(labels.name for labels in counts.values()):
            counts = _evident_times(table, names, filled, source) | counts
        return (
            _from_parts(table, filled, counts, source)
            or _from_months(table, names, suspects, counts)
            or _from_digits(table, names, filled, counts, source)
            or _undated(table, names, filled, counts, source)
        )
    used, columns = {k, *counts}, table.columns
    if k + 1 < len(names) and re.fullmatch(CLOCK, columns.first(k + 1).lower()):
        used.add(k + 1)
        days = (day.removesuffix("T00:00:00") for day in columns.text(k))  # as stored dates are
        texts = [f"{day} {clock}" for day, clock in zip(days, columns.text(k + 1), strict=True)]
        dates = parse_dates(texts, columns.place, source.options)
    elif k in columns.dates:
        dates = columns.dates[k]
    else:
        dates = parse_dates(columns.text(k), columns.place, source.options)
    doubtful = tuple(j for j, labels in counts.items() if not is_steady(labels))
    return RowLabels(dates.rename(names[k] or "date"), used, doubtful)


def runs_backwards(labels: pd.Index) -> bool:
    """Tell whether labels that are no known dates hold years, or periods, that only fall."""
    if labels.dtype.kind != "O":
        return False
    years = pd.Index([year[0] for year in map(_YEAR.search, labels) if year])
    if len(years) == len(labels) and years[0] != years[-1]:
        return years.is_monotonic_decreasing
    fields = [tuple(map(int, _COUNT.findall(label))) for label in labels]
    if {len(row) for row in fields} != {2}:  # a year and its part, in either order
        return False
    orders = fields, [row[::-1] for row in fields]
    return any(map(_falls, orders)) and not any(_falls(order[::-1]) for order in orders)


def _falls(rows: list[tuple[int, ...]]) -> bool:
    return all(earlier > later for earlier, later in itertools.pairwise(rows))


def _with_parts_in_english(names: list[str]) -> list[str]:
    """Translate the names of a date's parts. One such name alone may be a ticker, as DIA is."""
    parts = [meaning(name, "year", "quarter", "month", "day") for name in names]
    if "year" not in parts or {"quarter", "month"}.isdisjoint(parts):
        return names
    return [
        part if part and part not in parts[:k] else name
        for k, (part, name) in enumerate(zip(parts, names, strict=True))
    ]


def _evident_times(
    table: Table, names: list[str], filled: list[int], source: Source
) -> dict[int, pd.Index]:
    """Find times among the first columns by their numbers, whatever they are called."""
    plain = [k for k in filled[:-1] if k in table.columns.plain]
    # Row numbers or codes may stand before them.
    columns = {k: pd.Index(table.columns.plain[k], name=names[k] or "time") for k in plain[:2]}
    times = [k for k, labels in columns.items() if keeps_time(labels, source)]
    return {k: columns[k] for k in sorted(times, key=lambda k: columns[k].min() <= _FIRST_YEAR)[:1]}


def _from_parts(
    table: Table, filled: list[int], counts: dict[int, pd.Index], source: Source
) -> RowLabels | None:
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
        return RowLabels(dates, set(counts))
    for k in filled:
        if is_number(table.columns.first(k)):
            continue
        fields = [parts["year"], table.columns.text(k)]  # as in 2005 Jan, or 2005 Q1
        if "day" in parts:
            fields.append(parts["day"])
        texts = [" ".join(map(str, row)) for row in zip(*fields, strict=True)]
        if all(is_date(text, source.options) for text in texts[:SAMPLE]):
            dates = parse_dates(texts, table.columns.place, source.options)
            return RowLabels(dates.rename("date"), {k, *counts})
    return None


def _from_months(
    table: Table, names: list[str], suspects: list[int], counts: dict[int, pd.Index]
) -> RowLabels | None:
    for k in suspects:
        for spelling, pattern in _MONTHS.items():
            if not pattern.fullmatch(table.columns.first(k)):
                continue
            texts = [x.strip() for x in table.columns.text(k)]
            if all(map(pattern.fullmatch, texts)):
                months = pd.to_datetime(texts, format=spelling)
                if is_steady(months) or is_stacked(months):
                    return RowLabels(months.rename(names[k] or "date"), {k, *counts})
    return None


def _from_digits(
    table: Table, names: list[str], filled: list[int], counts: dict[int, pd.Index], source: Source
) -> RowLabels | None:
    """Find dates that pass for numbers, under any name, and refuse those that need a format."""
    if len(filled) == 1:
        return None
    for k in filled:
        if not may_be_dates(table.columns.ends(k)):
            continue
        cells, name = [x.strip() for x in table.columns.text(k)], names[k] or "date"
        if texts := with_second_point(cells):
            dates = parse_dates(texts, table.columns.place, source.options)
            source.assumed(f"{cells[0]} under {name!r} was read as the date {dates[0]:%Y-%m-%d}")
            return RowLabels(dates.rename(name), {k, *counts})
        if formats := fitting_formats(cells):
            advice = " or ".join(f"date_format={spelling!r}" for spelling in formats)
            raise ValueError(
                f"{cells[0]} under {name!r} is no date that it knows, but the column spells dates "
                f"in order: pass {advice}"
            )
    return None


def _undated(
    table: Table, names: list[str], filled: list[int], counts: dict[int, pd.Index], source: Source
) -> RowLabels:
    if counts:
        best = max(counts, key=lambda k: (bool(names[k]), names[k].lower() != "id"))
        return RowLabels(as_dates(counts[best], source), set(counts))
    first, numbered = filled[0], RowLabels(pd.RangeIndex(table.columns.height), set())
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
            order = "were reversed, since their numbers run backwards"
        source.assumed(
            f"{labels[0]!r} is no date that it knows, so the rows {order}; or pass date_format="
        )
    return RowLabels(labels, {first})


def _counts(table: Table, k: int, name: str, leading: bool, source: Source) -> pd.Index | None:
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
        called_times = _TIMES.search(name) or meaning(name, "date")
        is_time = called_so and (called_times or (leading and is_steady(labels)))
        return labels if is_time else None
    if len(labels) > 2 and (np.diff(values) == 1).all():
        return labels
    if keeps_time(labels, source) and labels.min() > _FIRST_YEAR:
        return labels.rename(name or "time") if labels[0] > labels[-1] else labels
    if name.lower() in ("index", "t") or (leading and meaning(name, "also_series")):
        # These may name a series too.
        return labels if is_steady(labels) or is_stacked(labels) else None
    return labels if called_so else None
