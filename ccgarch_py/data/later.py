"""Rows that continue a sample."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations, counts_rows, observe
from ccgarch_py.data.screening import as_times

# So many equal rows in a run are no coincidence, even among rounded returns.
_TELLING_RUN = 3


def observe_later(new: object, argument: str, like: Observations) -> Observations:
    """Check further rows, or one row. They get the sample's columns, and dates if it has any."""
    if isinstance(new, pd.Series) and len(new) == like.series:
        new = new.to_frame().T if new.name is not None else new.to_frame().T.reset_index(drop=True)
    elif isinstance(new, dict) and all(map(np.isscalar, new.values())):
        new = pd.DataFrame([new])
    elif (
        isinstance(new, list | tuple | np.ndarray)
        and np.iterable(new)
        and all(map(np.isscalar, new))
    ):
        new = [new]
    data = observe(new, argument, like.series)
    values = data.values
    if data.names is not None:
        values = values[:, like.order_of(data.names, argument)]
    if like.dates is None or data.dates is None or counts_rows(data.dates):
        _require_unseen(values, like.values, argument)
        dates = None if like.dates is None else _continued(like.dates, data)
    else:
        _require_later(data, data.dates, like, like.dates)
        dates = data.dates
    return Observations(values, argument, dates, like.names)


def joined(first: Observations, later: Observations) -> Observations:
    """Put checked rows after a sample."""
    dates = first.dates
    if dates is not None and later.dates is not None:
        dates = dates.append(later.dates).set_names(dates.names)
    return replace(first, values=np.vstack([first.values, later.values]), dates=dates)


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


def _require_later(
    data: Observations, given: pd.Index, like: Observations, known: pd.Index
) -> None:
    if (came := _kind(given)) != (wanted := _kind(known)):
        raise ValueError(
            f"{data.argument} must be indexed by {wanted}, as the fit is, not by {came}"
        )
    last = like.date_of(like.nobs - 1)
    for row in np.flatnonzero(given.isin(known) | given.duplicated())[:1]:
        raise ValueError(
            f"{data.argument} repeats {data.date_of(row)}: pass each row after {last} once"
        )
    both = known[-1:].append(given)
    times = both if both.dtype.kind in "iuf" else as_times(both)
    if times is not None and not times.dropna().is_monotonic_increasing:
        raise ValueError(f"the dates of {data.argument} must run forwards from {last}")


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
