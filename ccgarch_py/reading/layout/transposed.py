"""Tables whose dates run across the top, with a row for each series."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from ccgarch_py.data.observations import listed
from ccgarch_py.reading.cells import SAMPLE, Cells, from_rows, mostly, padded
from ccgarch_py.reading.dates.parsing import is_date
from ccgarch_py.reading.dates.serial import is_steady, keeps_time
from ccgarch_py.reading.numbers import is_missing, is_number
from ccgarch_py.reading.options import Source

_FEWEST_DATES = 3
_TOP = 12  # the rows, and the first cells in each, among which the dates start
_R_PREFIX = re.compile(r"^X(?=\d)")  # R writes the name 2021-03-01 as X2021.03.01
_MONTH = re.compile(r"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])")
_COUNT = re.compile(r"1[7-9]\d\d|[2-9]\d{3}|[1-9]\d{4,12}")  # from the year 1700


def dates_down(cells: Cells, source: Source) -> Cells:
    """Turn a table if its dates run across the top, and else leave it as it is."""
    if source.options.header is False:
        return cells
    for top, row in enumerate(cells.rows(slice(_TOP))):
        header = [_R_PREFIX.sub("", cell.strip()) for cell in row]
        while header and not header[-1]:
            header.pop()
        if (first := _first_date(header, source)) is None:
            continue
        below = [x for x in cells.rows(slice(top + 1, top + SAMPLE)) if any(x[1:])]
        if below and not first and not is_number(below[0][0]) and len(below[0]) == len(row) + 1:
            header, first = ["", *header], 1  # R gives its row names no heading
        is_wide = len(header) - first > len(cells) - top - 1
        is_asked_for = not set(header[first:]).isdisjoint(source.options.columns or ())
        if below and not is_asked_for and _hold_series(below, first, is_wide, source):
            return _turned(cells, top, header, first, source)
        break
    return cells


def _first_date(header: list[str], source: Source) -> int | None:
    """Find where the dates start in a row that consists of a few headings and then dates."""
    for first, cell in enumerate(header[: min(_TOP, len(header) - _FEWEST_DATES + 1)]):
        rest = header[first:]
        if is_date(cell, source.options):
            sample = rest[:: max(1, len(rest) // SAMPLE)]
            are_dates = mostly(sample, lambda x: is_date(x, source.options))
            return first if are_dates and len(set(rest)) > len(rest) / 2 else None
        if is_number(cell):
            if not all(map(_COUNT.fullmatch, rest)):
                return None
            numbers = pd.Index(list(map(int, rest)))
            are_months = len(rest) > _TOP and all(map(_MONTH.fullmatch, rest))
            are_times = (are_months and is_steady(numbers)) or keeps_time(numbers, source)
            return first if are_times else None
    return None


def _hold_series(rows: list[list[str]], first: int, is_wide: bool, source: Source) -> bool:
    """Tell series from the rows of a curve of futures, whose columns are named by dates too."""
    values = [x for row in rows for x in row[first : first + _TOP] if not is_missing(x, source)]
    if values and not mostly(values, is_number):
        return False
    names = [padded(row, first)[:first] for row in rows]
    if any(mostly(x, lambda cell: is_date(cell, source.options)) for x in zip(*names, strict=True)):
        return False
    are_named = first and mostly(["".join(x) for x in names], lambda x: not re.search(r"\d", x))
    return is_wide or bool(are_named)


def _turned(cells: Cells, top: int, header: list[str], first: int, source: Source) -> Cells:
    series, lost = [], []
    for k, row in enumerate(cells.rows(slice(None))):
        if k > top and "".join(row[len(header) :]).strip():
            raise ValueError(
                f"its dates run across the top, and {cells.place(k)} has more fields than they do"
            )
        if k > top and "".join(row[max(first, 1) :]).strip():
            series.append(padded(row, len(header))[: len(header)])
        elif k != top and any(map(is_number, row)):
            lost.append(cells.place(k))
    if lost:
        source.dropped(f"left out {listed(lost)}, which are no rows of the table")
    source.assumed("its dates run across the top, so it was transposed: each row is a series")
    rows = zip(["date"] * first + header[first:], *series, strict=True)
    turned = from_rows(rows, cells.sep)
    return replace(turned, has_header=bool(first), is_transposed=True)
