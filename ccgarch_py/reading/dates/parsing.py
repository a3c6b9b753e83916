"""Dates as they are written."""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ccgarch_py.reading.dates.months import in_english, is_english_month, is_month, is_weekday
from ccgarch_py.reading.dates.periods import first_day, is_period
from ccgarch_py.reading.languages import any_of, words
from ccgarch_py.reading.options import Options

_WORD = re.compile(r"[^\W\d_]{3,20}")
_FILLERS = frozenset(words("filler"))
_OF = rf"(?: (?:{any_of('filler')}) ?)??"  # as in 1 de abril de 2021
_MONTH = rf"{_WORD.pattern}\.?"
_WEEKDAY = r"(?P<weekday>[^\W\d_]{2,20}(?:-feira)?)[,. ]+"
_DAY = rf"\d\d?\.?(?:{any_of('ordinal')})?"
CLOCK = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)?"
_TIME = rf"(?:[t ,]+(?P<clock>{CLOCK}) ?(?P<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?"
_SHAPES = (
    r"\d{1,4}(?P<mark>[-/.]) ?\d\d?(?P=mark) ?(?:\d\d?|\d{4})\.?",
    r"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d",
    r"\d{4} ?[年년] ?\d\d? ?[月월](?: ?\d\d? ?[日일])?",
    rf"(?:{_DAY}|\d{{4}}\.?){_OF}[-/ ]?{_MONTH}{_OF}[-/, ]*\d{{1,4}}\.?",
    rf"{_MONTH}[-/ ]{_DAY}[-/, ]+\d{{2,4}}",
    r"\d{4}(?:[-/]|[- ]?m)\d\d?|(?:\d\d?[-/]|m\d\d?[-/ ])\d{4}",
    rf"{_MONTH}{_OF}[-/, ']{{0,2}}(?:\d\d){{1,2}}|\d{{4}}\.?[-/ ]{_MONTH}",
)
_DATE = re.compile(
    rf"(?:{_WEEKDAY})??(?P<date>{'|'.join(_SHAPES)})(?: ?(?:{any_of('filler')})\.?)??{_TIME}"
)
# SET 50 is an index, and no September.
_LIKE_A_TICKER = re.compile(r"[^\W\d_]+ ?(?!(?:19|20)\d\d)\d+")
_FIELD = re.compile(rf"\d+|{_WORD.pattern}")
_ONLY_DIGITS = re.compile("(?:%[dmyYHMS])+")
_ISO_SHAPES = {b"0000-00-00", b"0000-00-00 00:00", b"0000-00-00 00:00:00"}
ISO_CELL = "S20"  # one byte more than any of them, so that a longer cell is not cut to fit
_ISO_DIGITS = [k for k, x in enumerate("0000-00-00 00:00:00") if x == "0"]
_AS_SHAPE = bytes.maketrans(b"123456789T", b"000000000 ")
_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_NUMERIC_SHAPE = re.compile(
    r"(?:(?P<year_last>00?(?P<mark>[-/.])00?(?P=mark)0000)|0000(?P<sign>[-/.])00?(?P=sign)00?)"
    r"(?P<minutes> 00?:00(?P<seconds>:00)?)?"
)
_DAY_FIRST, _MONTH_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y")
_NAMED = ("%d %b %Y", "%d %b %y", "%b %d %Y", "%b %d %y", "%Y %b %d")
_NAMED_MONTHS = ("%b %Y", "%b %y", "%Y %b")


def is_date(cell: str, options: Options) -> bool:
    """Tell whether a cell has the shape of a date."""
    if options.date_format is None:
        return bool(_match(cell.strip())) or is_period(cell.strip())
    try:
        (text,), spelling = _for_strptime([cell.strip()], options.date_format)
        datetime.datetime.strptime(text, spelling)
    except ValueError:
        return False
    except re.error:
        raise ValueError(f"date_format={options.date_format!r} repeats a code") from None
    return True


def _match(cell: str) -> re.Match[str] | None:
    """Match the shape of a date whose words are a month and a weekday."""
    found = _DATE.fullmatch(unicodedata.normalize("NFC", cell).replace("İ", "i").lower())
    if not found or (found["weekday"] and not is_weekday(found["weekday"])):
        return None
    month = max(_WORD.findall(found["date"]), key=lambda x: x not in _FILLERS, default=None)
    if month is None or is_english_month(month):
        return found
    return found if not _LIKE_A_TICKER.fullmatch(found["date"]) and is_month(month) else None


def _for_strptime(cells: list[str], spelling: str) -> tuple[list[str], str]:
    """Give cells and a format as strptime needs them, with every digit and English months."""
    if _ONLY_DIGITS.fullmatch(spelling):  # saved as a number, 01112021 reads as 11 January
        width = len(spelling) + 2 * spelling.count("%Y")
        return [x.zfill(width) if len(x) == width - 1 else x for x in cells], spelling
    if not re.search("%[bB]", spelling):
        return cells, spelling
    names = {x for x in set(_WORD.findall("\n".join(cells))) if x not in spelling}
    if re.search("%[aA]", spelling):
        names = {x for x in names if is_english_month(x) or not is_weekday(x)}
    english = in_english(list(filter(is_month, names)))
    texts = [_WORD.sub(lambda word: english.get(word[0], word[0]), cell) for cell in cells]
    return texts, spelling.replace("%B", "%b")


def parse_dates(
    raw: Sequence[str], where: Callable[[int], str], options: Options
) -> pd.DatetimeIndex:
    """Convert a column of dates that share one spelling. `where` names a row."""
    if options.date_format is None and are_iso(raw):
        return _one_reading(raw, raw, ["ISO8601"], where)
    # A long table repeats its dates, and each is read once.
    codes, distinct = pd.factorize(np.array(raw, dtype=object))
    cells = [cell.strip() for cell in distinct]
    return _parse_distinct(cells, lambda k: where(int(np.argmax(codes == k))), options)[codes]


def iso_dates(cells: NDArray[np.bytes_]) -> pd.DatetimeIndex | None:
    """Convert a column without making a string of each cell, if all are ISO dates of one shape."""
    content = cells.tobytes()
    shapes = content.translate(_AS_SHAPE)
    if not any(shapes == x.ljust(cells.itemsize, b"\0") * len(cells) for x in _ISO_SHAPES):
        return None
    # NumPy's own cast to dates can crash Python on a day that does not exist.
    characters = np.frombuffer(content, np.uint8).reshape(len(cells), -1)
    digits = characters[:, _ISO_DIGITS] & 15  # the padding of a shorter shape gives zeros
    pairs = (10 * digits[:, ::2] + digits[:, 1::2]).T.astype(np.int32, order="C")
    century, year, month, day, hour, minute, second = pairs
    codes, distinct = pd.factorize(((100 * century + year) * 100 + month) * 100 + day)
    days = _converted(distinct.astype(str).astype(object), "%Y%m%d")
    is_clock = (hour < 24) & (minute < 60) & (second < 60)
    if days.hasnans or century.min() < 10 or not is_clock.all():
        return None  # `parse_dates` names the cell at fault
    clocks = ((60 * hour + minute) * 60 + second).astype("timedelta64[s]")
    return pd.DatetimeIndex(days.to_numpy()[codes] + clocks)


def are_iso(cells: Sequence[str]) -> bool:
    """Tell whether all cells have the same one of the usual ISO shapes."""
    shapes = "\n".join(cells).encode(errors="replace").translate(_AS_SHAPE)
    return any(shapes + b"\n" == (shape + b"\n") * len(cells) for shape in _ISO_SHAPES)


def _parse_distinct(
    cells: list[str], where: Callable[[int], str], options: Options
) -> pd.DatetimeIndex:
    if options.date_format is not None:
        texts, spelling = _for_strptime(cells, options.date_format)
        return _one_reading(texts, cells, [spelling], where)
    if is_period(cells[0]):
        return _one_reading([first_day(cell) for cell in cells], cells, ["ISO8601"], where)
    if formats := _numeric_formats(cells, options):
        return _one_reading(cells, cells, formats, where)
    parts = []
    for row, cell in enumerate(cells):
        if not (found := _match(cell)):
            raise ValueError(
                f"{cell!r:.40} in {where(row)} is not a date: correct it, or pass date_format="
            )
        parts.append(found.group("date", "clock", "zone"))
    days, clocks, zones = zip(*parts, strict=True)
    fields = _fields(set(days))
    formats = _formats(fields[days[0]].split(), options)
    dates = _one_reading([fields[day] for day in days], cells, formats, where)
    times = _offsets(clocks, lambda x: pd.Timestamp(f"2000-01-01 {x}") - pd.Timestamp("2000-01-01"))
    if not times.to_numpy().any():
        return dates  # midnight in any zone stands for the day
    ahead = _offsets(zones, lambda x: pd.Timestamp(f"2000-01-01 00:00{x.upper()}").utcoffset())
    return dates + times - ahead


def _numeric_formats(cells: list[str], options: Options) -> list[str]:
    """Give the formats of dates that are only numbers with full years, which pandas reads fast."""
    shapes = "\n".join(cells).encode(errors="replace").translate(_AS_ZEROS).decode()
    distinct = set(shapes.split("\n"))
    if distinct == {"00000000"} and min(cells) > "18" and max(cells) < "21":
        return ["%Y%m%d"]
    spellings = {_formats_of_shape(shape, options.dayfirst) for shape in distinct}
    return list(spellings.pop()) if len(spellings) == 1 else []


def _formats_of_shape(shape: str, dayfirst: bool | None) -> tuple[str, ...]:
    if not (found := _NUMERIC_SHAPE.fullmatch(shape)):
        return ()
    orders = ["%Y %m %d"]
    if found["year_last"]:
        either = {True: "%d %m %Y", False: "%m %d %Y"}
        orders = list(either.values()) if dayfirst is None else [either[dayfirst]]
    clock = " %H:%M" * bool(found["minutes"]) + ":%S" * bool(found["seconds"])
    return tuple(order.replace(" ", found["mark"] or found["sign"]) + clock for order in orders)


def _fields(days: set[str]) -> dict[str, str]:
    """Write each date as its numbers and its month's English name, with spaces between them."""
    split = {
        day: [day[:4], day[4:6], day[6:]] if day.isdigit() else _FIELD.findall(day) for day in days
    }
    months = in_english({x for row in split.values() for x in row if x.isalpha()} - _FILLERS)
    return {
        day: " ".join(months.get(x, x) for x in row if x not in _FILLERS)
        for day, row in split.items()
    }


def _formats(fields: list[str], options: Options) -> list[str]:
    if not all(map(str.isdigit, fields)):
        return list(_NAMED if len(fields) == 3 else _NAMED_MONTHS)
    if len(fields[0]) == 4:
        return ["%Y %m %d" if len(fields) == 3 else "%Y %m"]
    if len(fields) == 2:
        return ["%m %Y"]
    if options.dayfirst is None:
        return [*_DAY_FIRST, *_MONTH_FIRST, "%y %m %d"]
    return list(_DAY_FIRST if options.dayfirst else _MONTH_FIRST)


def _one_reading(
    texts: Sequence[str], cells: Sequence[str], formats: list[str], where: Callable[[int], str]
) -> pd.DatetimeIndex:
    """Keep the formats that read every cell; of several, those that put the rows in order."""
    labels = np.array(texts, dtype=object)
    sample = labels[:: max(1, len(labels) // 97)]  # spares reading every row in a wrong format
    likely = [x for x in formats if not _converted(sample, x).hasnans]
    readings = {x: _converted(labels, x) for x in likely or formats}
    whole = {
        x: _in_the_past(dates) if "%y" in x else dates
        for x, dates in readings.items()
        if not dates.hasnans
    }
    if not whole:
        row = int(min((dates.isna() for dates in readings.values()), key=np.sum).argmax())
        raise ValueError(
            f"{cells[row]!r:.40} in {where(row)} is not a date as the others are: correct it, or "
            "pass date_format="
        )
    ordered = {x: dates for x, dates in whole.items() if is_ordered(dates)}
    (spelling, first), *others = (ordered or whole).items()
    for _, other in others:
        if not first.equals(other):
            row = int(np.argmax(first != other))
            year_first = re.sub(r"\d+(\D+)\d+(\D+)\d+", r"%y\1%m\2%d", cells[row], count=1)
            raise ValueError(
                f"{cells[row]!r} in {where(row)} may be {first[row]:%Y-%m-%d} or "
                f"{other[row]:%Y-%m-%d}: pass dayfirst=True or dayfirst=False"
                + (f", or date_format={year_first!r}" if "%y %m %d" in whole else "")
            )
    if "%y" in spelling and not ordered and first.year.max() - first.year.min() > 90:
        raise ValueError("its two-digit years do not say the century: write them in full")
    if spelling == "%b %y" and not ordered:
        as_year = re.sub(r"\w+?(\W*)\d\d", r"%b\1%y", cells[0], count=1)
        raise ValueError(
            f"{cells[0]!r} may hold a year or a day: for a year, pass date_format={as_year!r}"
        )
    return first


def _converted(texts: NDArray[Any], spelling: str) -> pd.DatetimeIndex:
    dates = pd.to_datetime(texts, format=spelling, errors="coerce", utc=True, cache=False)
    return dates.tz_convert(None)


def is_ordered(labels: pd.Index) -> bool:
    """Tell whether labels run oldest first or newest first."""
    return labels.is_monotonic_increasing or labels.is_monotonic_decreasing


def _in_the_past(dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Take the year 62 for 1962, where strptime has 2062, unless that breaks the rows' order."""
    past = dates.where(dates.year <= datetime.date.today().year, dates - pd.DateOffset(years=100))
    return past if is_ordered(past) else dates


def _offsets(texts: Sequence[str | None], convert: Callable[[str], object]) -> pd.TimedeltaIndex:
    codes, distinct = pd.factorize(np.array([text or "" for text in texts], dtype=object))
    offsets = pd.TimedeltaIndex([convert(text) if text else pd.Timedelta(0) for text in distinct])
    return offsets[codes]
