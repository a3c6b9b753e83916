"""Rows that continue a sample."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.dates import as_times, plain_dates
from ccgarch_py.data.observations import Observations, counts_rows, observe
from ccgarch_py.data.tables import as_labelled_row
from ccgarch_py.exceptions import AssumptionWarning, DateOrderWarning, warn

# So many equal rows in a run are no coincidence, even among rounded returns.
_TELLING_RUN = 3
# Markets close for up to ten days in a row, as Tokyo did in 2019. Numbered rows skip fewer.
_CLOSED_DAYS, _CLOSED_ROWS = 10, 5


def observe_later(new: object, argument: str, like: Observations) -> Observations:
    """Check further rows, or one row. They get the sample's columns, and dates if it has any."""
    data = observe(as_rows(new, argument, like), argument, like.series)
    values = data.values
    if data.names is not None:
        values = values[:, like.order_of(data.names, argument)]
    if like.dates is None or data.dates is None or counts_rows(data.dates):
        _require_unseen(values, like.values, argument)
        dates = None if like.dates is None else _continued(like.dates, data)
    else:
        _require_same_kind(data.dates, like.dates, argument)
        _require_later(data, plain_dates(data.dates), like, plain_dates(like.dates))
        _report_gap(data, like)
        dates = data.dates
    return Observations(values, argument, dates, like.names)


def check_dates_ahead(labels: pd.Index, argument: str, like: Observations) -> pd.Index | None:
    """Refuse values for a forecast whose dates do not follow the sample's, and give those dates.

    Labels that only count the horizons, or name a regressor, are no dates.
    """
    times, count = _local_times(labels), len(labels)
    known = None if like.dates is None else _local_times(like.dates)
    if times is None:
        if like.dates is None or known is not None or any(map(counts_rows, (labels, like.dates))):
            return None
        numbered = labels.dtype.kind in "iu" and like.dates.dtype.kind in "iu"
        if not numbered or list(labels) == list(range(1, count + 1)):
            return None
        times, known = labels, like.dates
    elif known is None or like.dates is None:
        if not (times.is_monotonic_increasing and times.is_unique):
            raise ValueError(f"the dates of {argument} must run forwards")
        return times
    elif _kind(plain_dates(labels)) == _kind(plain_dates(like.dates)):
        times, known = plain_dates(labels), plain_dates(like.dates)
    data, sample = Observations(np.empty((count, 0)), argument, times), replace(like, dates=known)
    if count == 1 and times[0] == known[-1]:  # which is right for a lagged variable
        warn(
            AssumptionWarning(
                f"{argument} is dated {like.date_of(like.nobs - 1)}, the fit's last date, and was "
                "taken for the next date's value: if that is meant, pass it without its date"
            )
        )
        return None
    _require_later(data, times, sample, known)
    _report_gap(data, sample)
    return times


def joined(first: Observations, later: Observations) -> Observations:
    """Put checked rows after a sample."""
    dates = first.dates
    if dates is not None and later.dates is not None:
        dates = _appended(dates, later.dates).set_names(dates.names)
    return replace(first, values=np.vstack([first.values, later.values]), dates=dates)


def as_rows(given: object, argument: str, like: Observations) -> Any:
    """Turn one row into a table. With one series, a vector runs over the dates instead."""
    new = as_labelled_row(given, argument)
    if isinstance(new, Mapping) and all(map(np.isscalar, new.values())):
        return pd.DataFrame([dict(new)])
    if like.series == 1:
        return [new] if np.isscalar(new) else new
    if isinstance(new, pd.Series) and len(new) == like.series:
        row = new.to_frame().T
        return row.reset_index(drop=True) if new.name is None else row
    is_vector = isinstance(new, list | tuple | np.ndarray) and np.iterable(new)
    return [new] if is_vector and all(np.ndim(x) == 0 for x in new) else new


def _appended(known: pd.Index, later: pd.Index) -> pd.Index:
    if known.dtype != later.dtype:
        known, later = plain_dates(known), plain_dates(later)
    if isinstance(known, pd.DatetimeIndex) and isinstance(later, pd.DatetimeIndex) and known.tz:
        later = later.tz_convert(known.tz)
    return known.append(later)


def _require_unseen(new: Floats, known: Floats, argument: str) -> None:
    """Without dates, tell a repeated stretch by its values."""
    for run, within in (new[:_TELLING_RUN], known), (known[-_TELLING_RUN:], new):
        if len(new) < _TELLING_RUN or not np.ptp(run, axis=0).any():
            continue
        for first in np.flatnonzero((within == run[0]).all(axis=1)):
            if np.array_equal(within[first : first + _TELLING_RUN], run):
                raise ValueError(
                    f"{argument} repeats rows that the fit has seen: pass only the new ones"
                )


def _require_same_kind(given: pd.Index, known: pd.Index, argument: str) -> None:
    """Refuse labels that would turn the fit's into another kind. Their storage may differ."""
    came, wanted = _kind(plain_dates(given)), _kind(plain_dates(known))
    python_dates = known.dtype == object and known.inferred_type == "date"
    if python_dates and isinstance(given, pd.DatetimeIndex):
        wanted = _kind(known)
    if came != wanted:
        raise ValueError(f"{argument} must be indexed by {wanted}, as the fit is, not by {came}")


def _require_later(
    data: Observations, given: pd.Index, like: Observations, known: pd.Index
) -> None:
    last = like.date_of(like.nobs - 1)
    repeated = given.isin(known) | given.duplicated()
    if repeated.any():
        raise ValueError(
            f"{data.argument} repeats {data.date_of(repeated.argmax())}: pass each row after "
            f"{last} once"
        )
    both = _appended(known, given)  # all of them, to tell 01/02/2020 from 02/01/2020
    times = both if both.dtype.kind in "iuf" else as_times(both)
    if times is not None and not times[len(known) - 1 :].dropna().is_monotonic_increasing:
        raise ValueError(f"the dates of {data.argument} must run forwards from {last}")


def _report_gap(later: Observations, like: Observations) -> None:
    """Warn of a step between later dates that is far longer than the sample's steps."""
    if like.dates is None or later.dates is None or like.nobs < 3:
        return
    both = _appended(like.dates, later.dates)
    times = _local_times(both)
    if times is not None:
        steps = np.diff(times.to_numpy()) / np.timedelta64(1, "D")
    elif both.dtype.kind in "iuf":
        steps = np.diff(both.to_numpy(float))
    else:
        return
    known, added = np.sort(np.nan_to_num(np.abs(steps[: like.nobs - 1]))), steps[like.nobs - 1 :]
    usual = known[len(known) // 2]
    closed = _CLOSED_ROWS * usual if times is None else usual + _CLOSED_DAYS
    skips = added > max(closed, 1.5 * known[-2])  # the longest may itself be a hole
    if skips.any():
        row = int(skips.argmax())
        before = later.date_of(row - 1) if row else like.date_of(like.nobs - 1)
        warn(
            DateOrderWarning(
                f"the dates of {later.argument} skip from {before} to {later.date_of(row)}, which "
                "was taken for the next date: append the rows between them first"
            )
        )


def _local_times(labels: pd.Index) -> pd.Index | None:
    """Give labels that tell the time, however they are stored, without periods or time zones."""
    times = as_times(labels)
    if isinstance(times, pd.PeriodIndex):
        return times.to_timestamp()
    if isinstance(times, pd.DatetimeIndex):
        return times.tz_localize(None)
    return times if isinstance(times, pd.TimedeltaIndex) else None


def _kind(index: pd.Index) -> str:
    if isinstance(index, pd.DatetimeIndex):
        return f"dates {'without' if index.tz is None else 'with'} a time zone"
    if index.nlevels > 1:
        return f"{index.nlevels} levels"
    return "numbers" if index.dtype.kind in "iuf" else f"{index.inferred_type} labels"


def _continued(known: pd.Index, data: Observations) -> pd.Index:
    if known.dtype.kind in "iu":
        return pd.RangeIndex(known[-1] + 1, known[-1] + 1 + data.nobs)
    if isinstance(known, pd.PeriodIndex):
        return pd.period_range(known[-1] + 1, periods=data.nobs)
    if isinstance(known, pd.DatetimeIndex) and known.freq is not None:
        return pd.date_range(known[-1], periods=data.nobs + 1, freq=known.freq)[1:]
    raise ValueError(
        f"the fitted returns have dates that do not say what comes next, so {data.argument} must "
        "be a DataFrame indexed by its own"
    )
