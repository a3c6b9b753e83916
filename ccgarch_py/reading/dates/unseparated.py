"""Dates that have lost their separators, such as 22.052020 and 22052020, and pass for numbers."""

from __future__ import annotations

import contextlib
import datetime
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ccgarch_py.reading.cells import SAMPLE, mostly
from ccgarch_py.reading.dates.serial import is_stacked, is_steady

# Saved as a number, 02.032020 becomes 2.03202.
_ONE_POINT = re.compile(r"(0?[1-9]|[12]\d|3[01])[.,](0[1-9]|[12]\d|3[01])((?:19|20)\d\d?|20?)")
_DIGITS = re.compile(r"(\d+)([.,]?)(\d*)")
_LAYOUTS = {
    6: ("%y %m %d", "%d %m %y", "%m %d %y", "%m %Y", "%Y %m"),
    8: ("%Y %m %d", "%d %m %Y", "%m %d %Y"),
    12: ("%Y %m %d %H %M", "%d %m %Y %H %M"),
    14: ("%Y %m %d %H %M %S", "%d %m %Y %H %M %S"),
}
_FEWEST_DATES = 8  # in order, which no price spells by chance
_YEARS = range(1900, 2100)


def may_be_dates(cells: Sequence[str]) -> bool:
    """Tell whether a few of a column's numbers spell dates, so that all are worth a look."""
    return mostly(cells, lambda x: bool(_ONE_POINT.fullmatch(x)) or _spells_a_date(_digits(x)))


def with_second_point(cells: Sequence[str]) -> list[str] | None:
    """Write 22.052020 as 22.05.2020, if most of a column is spelt so, and leave any others."""

    def has_year(cell: str) -> bool:
        found = _ONE_POINT.fullmatch(cell)
        return found is not None and len(found[3]) > 2

    def restored(cell: str) -> str:
        found = _ONE_POINT.fullmatch(cell)
        return f"{found[1]}.{found[2]}.{found[3]:0<4}" if found else cell

    distinct = list(dict.fromkeys(cells))
    sample = distinct[:: max(1, len(distinct) // SAMPLE)]
    return list(map(restored, cells)) if len(distinct) > 3 and mostly(sample, has_year) else None


def fitting_formats(cells: Sequence[str]) -> list[str]:
    """Give the formats under which a column of numbers spells dates, all of them and in order."""
    if not (first := _digits(cells[0])):
        return []
    digits = pd.Index([_digits(cell) for cell in cells])
    if digits.nunique() < _FEWEST_DATES or set(map(len, digits)) != {len(first)}:
        return []
    if len(first) == 6 and (np.abs(np.diff(digits.astype(int))) == 1).all():
        return []  # it may only count the rows
    _, mark, fraction = _DIGITS.findall(cells[0])[0]
    formats = []
    for layout in _LAYOUTS[len(first)]:
        codes = layout.split()
        if mark:  # it must part two fields
            widths = [4 if code == "%Y" else 2 for code in codes]
            ends = [sum(widths[k:]) for k in range(len(codes))]
            if len(fraction) not in ends:
                continue
            codes.insert(ends.index(len(fraction)), mark)
        dates = pd.to_datetime(digits, format=layout.replace(" ", ""), errors="coerce")
        if dates.year.isin(_YEARS).all() and (is_steady(dates) or is_stacked(dates)):
            formats.append("".join(codes))
    return formats


def _digits(cell: str) -> str:
    """Give a cell's digits, with the zero that a number loses in front, if a date has as many."""
    if not (found := _DIGITS.fullmatch(cell)):
        return ""
    digits = found[1] + found[3]
    digits = "0" * (len(digits) % 2) + digits
    is_like_a_price = found[2] and len(digits) == 6  # as 2005.12 is
    return digits if len(digits) in _LAYOUTS and not is_like_a_price else ""


def _spells_a_date(digits: str) -> bool:
    for layout in _LAYOUTS.get(len(digits), ()):
        with contextlib.suppress(ValueError):
            if datetime.datetime.strptime(digits, layout.replace(" ", "")).year in _YEARS:
                return True
    return False
