"""Times that are written as plain numbers: years, and days or seconds from some epoch."""

from __future__ import annotations

import datetime
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.reading.dates.parsing import is_ordered
from ccgarch_py.reading.languages import LABEL_NAME, meaning
from ccgarch_py.reading.options import Source

_FEWEST_TIMES = 10  # to be told from a series without the help of a name
UNIX_EPOCH = "1970-01-01"
_YEARS_AHEAD = 10  # as far as forecasts reach


class _Clock(NamedTuple):
    least: float
    most: float
    unit: Literal["D", "s", "ms"]
    origin: str


_UNITS = {"D": "days", "s": "seconds", "ms": "milliseconds"}
_SPREADSHEET = _Clock(20000, 60000, "D", "1899-12-30")


def as_dates(labels: pd.Index, source: Source) -> pd.Index:
    """Read counts of days or seconds, where the name or the steps say so."""
    name = str(labels.name or "").lower()
    called_dates = "date" in name or bool(meaning(name, "date"))
    if clock := _clock_of(labels, source):
        called_so = called_dates or (clock.unit != "D" and "time" in name)
        is_counter = LABEL_NAME.fullmatch(name) and name != "time"
        if labels.max() < _SPREADSHEET.least:  # so few may count anything, unless they skip days
            is_counter = (np.abs(np.diff(labels.unique())) == 1).all()
        if called_so or (not is_counter and keeps_time(labels, source)):
            source.assumed(
                f"the numbers under {labels.name!r} were read as {_UNITS[clock.unit]} from "
                f"{clock.origin}"
            )
            dates = pd.to_datetime(labels, unit=clock.unit, origin=clock.origin)
            return dates.round("s") if clock.unit == "D" else dates
    if called_dates and not (is_ordered(labels) or is_stacked(labels)):
        raise ValueError(
            f"{labels[0]} under {labels.name!r} is no date that it knows: pass date_format="
        )
    return labels


def keeps_time(numbers: pd.Index, source: Source) -> bool:
    """Tell whether whole numbers step as a calendar does, which no price does for long."""
    if numbers.dtype.kind != "i" or not (is_steady(numbers) or is_stacked(numbers)):
        return False
    steps = np.abs(np.diff(numbers.unique()))
    if len(steps) < _FEWEST_TIMES:
        return False
    if (steps == 1).all():
        return True
    clock = _clock_of(numbers, source)
    if clock is None:
        return False
    if clock.unit == "D":
        periods = [1], [7], [28, 29, 30, 31, 32, 33], [89, 90, 91, 92]
        return any(np.isin(steps, days).mean() > 0.6 for days in periods)
    return bool((steps % (60 if clock.unit == "s" else 60_000) == 0).all())


def is_steady(labels: pd.Index) -> bool:
    """Tell whether labels only rise or only fall."""
    return labels.is_unique and is_ordered(labels)


def is_stacked(labels: pd.Index) -> bool:
    """Tell whether the labels run in order for each of several series, as in a long table."""
    distinct = labels.unique()
    return 3 < len(distinct) <= len(labels) / 1.5 and is_ordered(distinct)


def _clock_of(numbers: pd.Index, source: Source) -> _Clock | None:
    """Count as the file's own program does, unless the dates would then lie far ahead."""
    epoch = source.coding.epoch
    clocks = [
        _SPREADSHEET,
        _Clock(3e8, 4e9, "s", UNIX_EPOCH),
        _Clock(3e11, 4e12, "ms", epoch or UNIX_EPOCH),
    ]
    if epoch:
        elapsed = (datetime.date.today() - datetime.date.fromisoformat(epoch)).days
        # Smaller numbers may count weeks, months or years.
        clocks.insert(0, _Clock(3650, elapsed + 365 * _YEARS_AHEAD, "D", epoch))
    least, most = numbers.min(), numbers.max()
    return next((clock for clock in clocks if clock.least < least <= most < clock.most), None)
