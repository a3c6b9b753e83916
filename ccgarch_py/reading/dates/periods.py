"""Quarters, half-years and weeks as they are written."""

from __future__ import annotations

import datetime
import re

from ccgarch_py.reading.languages import any_of

_UNITS = {unit: any_of(f"{unit}_mark") for unit in ("quarter", "half", "week")}
_UNIT = rf"(?P<unit>{'|'.join(_UNITS.values())})\.?"
_NUMBER = r"(?P<number>\d\d?)"
_ORDINAL = rf"第?{_NUMBER}(?:{any_of('ordinal')}|\.)? ?"
_YEAR = r"(?P<year>(?:1[6-9]|2\d)\d\d)"
_ANY_YEAR = r"(?P<year>(?:1[6-9]|2\d)?\d\d)"
_GAP = r"[-/:._,'’年 ]"
_SPELLINGS = [
    re.compile(spelling, re.IGNORECASE)
    for spelling in (
        rf"{_YEAR}{_GAP}*{_UNIT} ?{_NUMBER}",  # 2005Q1
        rf"{_YEAR}{_GAP}+{_ORDINAL}{_UNIT}",  # 2005 1st quarter
        rf"{_UNIT} ?{_NUMBER}{_GAP}+{_ANY_YEAR}",  # Q1-2005
        rf"(?P<unit>q)(?P<number>[1-4]){_YEAR}",  # Q12005
        rf"{_ORDINAL}{_UNIT}{_GAP}*{_ANY_YEAR}",  # 1Q05
        rf"(?P<year>\d\d){_GAP}?(?P<unit>q)(?P<number>[1-4])",  # 05Q1
    )
]
_LETTER = re.compile(r"[^\W\d]")


def is_period(cell: str) -> bool:
    """Tell whether a cell names a quarter, a half-year or a week of some year."""
    return bool(_LETTER.search(cell) and first_day(cell))


def first_day(cell: str) -> str:
    """Give the day on which a period starts, year first, or nothing if the cell names none."""
    found = next(filter(None, (spelling.fullmatch(cell) for spelling in _SPELLINGS)), None)
    if found is None:
        return ""
    year, number = int(found["year"]), int(found["number"])
    if year < 100:  # up to ten years ahead, as forecasts are
        latest = datetime.date.today().year + 10
        year = latest - (latest - year) % 100
    unit = next(x for x, words in _UNITS.items() if re.fullmatch(words, found["unit"].lower()))
    try:
        if unit == "week":
            return datetime.date.fromisocalendar(year, number, 1).isoformat()
        months = 3 if unit == "quarter" else 6
        return datetime.date(year, months * (number - 1) + 1, 1).isoformat()
    except ValueError:
        return ""
