"""Times that are written as plain numbers: years, a spreadsheet's days and Unix time."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.reading.dates import is_ordered
from ccgarch_py.reading.layout import LABEL_NAME
from ccgarch_py.reading.options import Source

_FEWEST_TIMES = 10  # to be told from a series without the help of a name


class _Clock(NamedTuple):
    name: str  # a pattern for what such a column is called
    least: float
    most: float
    unit: Literal["D", "s", "ms"]
    origin: str
    meaning: str


_CLOCKS = (
    _Clock("date|datum", 20000, 60000, "D", "1899-12-30", "days from 1899-12-30"),
    _Clock("date|time", 3e8, 4e9, "s", "unix", "seconds from 1970"),
    _Clock("date|time", 3e11, 4e12, "ms", "unix", "milliseconds from 1970"),
)


def as_dates(labels: pd.Index, source: Source) -> pd.Index:
    """Read a spreadsheet's days or Unix time, where the name or the steps say so."""
    name = str(labels.name or "").lower()
    if clock := _clock_of(labels):
        is_counter = LABEL_NAME.fullmatch(name) and name != "time"
        if re.search(clock.name, name) or (not is_counter and keeps_time(labels)):
            source.assumed(f"the numbers under {labels.name!r} were read as {clock.meaning}")
            dates = pd.to_datetime(labels, unit=clock.unit, origin=clock.origin)
            return dates.round("s") if clock.unit == "D" else dates
    if re.search("date|datum", name) and not (is_ordered(labels) or is_stacked(labels)):
        raise ValueError(
            f"{labels[0]} under {labels.name!r} is no date that it knows: pass date_format="
        )
    return labels


def keeps_time(numbers: pd.Index) -> bool:
    """Tell whether whole numbers step as a calendar does, which no price does for long."""
    if numbers.dtype.kind != "i" or not (is_steady(numbers) or is_stacked(numbers)):
        return False
    steps = np.abs(np.diff(numbers.unique()))
    if len(steps) < _FEWEST_TIMES:
        return False
    if (steps == 1).all():
        return True
    clock = _clock_of(numbers)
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


def _clock_of(numbers: pd.Index) -> _Clock | None:
    least, most = numbers.min(), numbers.max()
    return next((clock for clock in _CLOCKS if clock.least < least <= most < clock.most), None)
