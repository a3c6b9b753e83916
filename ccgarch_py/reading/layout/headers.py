"""What a table's columns are called."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ccgarch_py.reading.languages import LABEL_NAME
from ccgarch_py.reading.layout.table import Table

_UNIT = re.compile(r"[^\w]+|[(\[].*[)\]]|in .+|.*[$€£¥%]")


def column_names(table: Table, filled: list[int]) -> list[str]:
    """Take the header row that tells the columns apart, or else join the rows."""
    width = table.columns.width
    named = [k for k in filled if k not in (0, table.date_column)] or filled
    complete = [row for row in table.headers if all(row[k] for k in named)]
    distinct = [row for row in complete if len({row[k] for k in named}) == len(named)]
    if distinct:
        # The last such row, unless it holds the units.
        best = min(reversed(distinct), key=lambda row: _units_in(row[k] for k in named))
        names = list(best)
    elif complete:
        names = [" ".join(row[k] for row in complete) for k in range(width)]
    else:
        names = list(table.headers[-1]) if table.headers else [""] * width
    for k in {0, table.date_column or 0}:  # the labels' name may be in another row, as in Yahoo's
        called = [row[k] for row in table.headers if row[k] and LABEL_NAME.fullmatch(row[k])]
        if called:
            names[k] = called[-1]
    return names


def _units_in(names: Iterable[str]) -> int:
    return sum(bool(_UNIT.fullmatch(name)) for name in names)


def made_unique(names: Iterable[str]) -> list[str]:
    """Give the repeats of a name numbers, as R and pandas do: Close, Close.1."""
    given = list(names)
    taken, unique = set(given), dict[str, None]()
    for name in given:
        numbered, count = name, 0
        while numbered in unique or (count and numbered in taken):
            count += 1
            numbered = f"{name}.{count}"
        unique[numbered] = None
    return list(unique)
