"""Row labels that tell the time, in whichever form they are written."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

# Whole numbers are dates only if they spell one of these years, as in 20201231 or 202012.
_FIRST_YEAR, _LAST_YEAR = 1700, 2200
_COMPACT_FORMATS = {10**4: "%Y%m%d", 10**2: "%Y%m"}
# pandas guesses none of these.
_SHORT_YEAR_FORMATS = ("%m/%d/%y", "%d/%m/%y", "%d.%m.%y", "%d-%b-%y", "%b-%y", "%b %Y")


def plain_dates(index: pd.Index) -> pd.Index:
    """Give dates of any storage (Arrow, categorical, objects) as a DatetimeIndex.

    Other labels, text included, keep their values.
    """
    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(index.to_numpy(), name=index.name, tupleize_cols=False)
    if isinstance(index, pd.DatetimeIndex | pd.MultiIndex):
        return index
    if index.dtype.kind != "M" and index.inferred_type not in ("date", "datetime"):
        return index
    try:
        return pd.DatetimeIndex(index.astype(object))
    except (TypeError, ValueError):  # the zones differ, as do the offsets of summer and winter
        return pd.DatetimeIndex(pd.to_datetime(index, utc=True, errors="coerce"))


def as_times(index: pd.Index) -> pd.Index | None:
    """Give labels that tell the time in a form that can be compared, or None for other labels."""
    index = plain_dates(index)
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        return index
    if isinstance(index, pd.MultiIndex):
        return _times_of_levels(index)
    if isinstance(index, pd.RangeIndex) or index.empty:
        return None
    if index.dtype.kind in "iuf":
        return compact_dates(index)
    return _times_of_text(index) if index.inferred_type == "string" else None


def compact_dates(numbers: pd.Index) -> pd.DatetimeIndex | None:
    """Read numbers such as 20201231 as dates, if every one of them is a date."""
    if numbers.hasnans:
        return None
    for year_unit, form in _COMPACT_FORMATS.items():
        if _FIRST_YEAR <= numbers[0] // year_unit <= _LAST_YEAR:
            whole = numbers.to_numpy(np.int64)
            dates = pd.DatetimeIndex(
                pd.to_datetime(whole.astype(str), format=form, errors="coerce")
            )
            return None if dates.hasnans or (whole != numbers).any() else dates
    return None


def runs_one_way(times: pd.Index) -> bool:
    """Tell whether times are in order, oldest or newest first."""
    return times.is_monotonic_increasing or times.is_monotonic_decreasing


def _times_of_levels(index: pd.MultiIndex) -> pd.Index | None:
    levels = [index.get_level_values(k) for k in range(index.nlevels)]
    timed = [times for times in map(as_times, levels) if times is not None]
    if timed:
        return max(timed, key=lambda times: times.nunique())
    if any(level.dtype.kind not in "iu" for level in levels):
        return None
    # A year, then a month or a quarter, and so on.
    is_year = levels[0].min() >= _FIRST_YEAR and levels[0].max() <= _LAST_YEAR
    return index.to_flat_index() if is_year else None


def _times_of_text(labels: pd.Index) -> pd.Index | None:
    """Read text in the format that makes most of it dates, and of those, one in order."""
    iso = _parsed(labels, "ISO8601")
    if not iso.hasnans:
        return iso
    readings = [iso, *(_parsed(labels, form) for form in _likely_formats(str(labels[0])))]
    best = max(readings, key=lambda times: (len(times.dropna()), runs_one_way(times.dropna())))
    return None if best.isna().all() else best


def _likely_formats(label: str) -> list[str]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas warns when the day cannot come first, or must
        guesses = [guess_datetime_format(label, dayfirst=first) for first in (False, True)]
    forms = [form for form in dict.fromkeys(guesses) if form is not None and "%Y" in form]
    return forms or [form for form in _SHORT_YEAR_FORMATS if _parsed([label], form).notna().all()]


def _parsed(labels: pd.Index | list[str], form: str) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(pd.to_datetime(labels, format=form, errors="coerce", utc=True))
