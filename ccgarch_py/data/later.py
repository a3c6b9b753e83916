"""Rows that continue a sample."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ccgarch_py.data.observations import Observations, counts_rows, listed, observe


def observe_later(new: object, argument: str, like: Observations) -> Observations:
    """Check further rows, or one row. They get the sample's columns, and dates if it has any."""
    if isinstance(new, pd.Series) and len(new) == like.series:
        new = new.to_frame().T if new.name is not None else new.to_frame().T.reset_index(drop=True)
    elif isinstance(new, dict) and all(map(np.isscalar, new.values())):
        new = pd.DataFrame([new])
    elif isinstance(new, list | tuple | np.ndarray) and all(map(np.isscalar, new)):
        new = [new]
    data = observe(new, argument, like.series)
    values = data.values
    if data.names is not None:
        values = values[:, like.order_of(data.names, argument)]
    return Observations(values, argument, _later_dates(data, like), like.names)


def joined(first: Observations, later: Observations) -> Observations:
    """Put checked rows after a sample."""
    dates = first.dates
    if dates is not None and later.dates is not None:
        dates = dates.append(later.dates).set_names(dates.names)
    return replace(first, values=np.vstack([first.values, later.values]), dates=dates)


def _later_dates(data: Observations, like: Observations) -> pd.Index | None:
    known, given = like.dates, data.dates
    if known is None:
        return None
    if given is None or counts_rows(given):
        return _continued(known, data)
    if isinstance(known, pd.DatetimeIndex) and not isinstance(given, pd.DatetimeIndex):
        raise ValueError(f"{data.argument} must be indexed by dates, as the fitted returns are")
    repeated = given.isin(known)
    if repeated.any():
        raise ValueError(
            f"{data.argument} must follow the last date, {like.date_of(like.nobs - 1)}, but "
            f"repeats {listed(map(data.date_of, np.flatnonzero(repeated)[:2]))}: "
            "pass only the new rows"
        )
    ordered = known.dtype.kind in "iufM" or isinstance(known, pd.PeriodIndex)
    if ordered and not known[-1:].append(given).is_monotonic_increasing:
        raise ValueError(
            f"the dates of {data.argument} must run forwards from {like.date_of(like.nobs - 1)}"
        )
    return given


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
