"""R's classes of dates, numbers and time series, as pandas objects.

Each function takes an object's values and its attributes, as rdata gives them.
"""

from __future__ import annotations

import zoneinfo
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.reading.layout.headers import made_unique

Attributes: TypeAlias = Mapping[str, Any]

_CALENDAR_YEARS = range(1700, 2200)
_DIVISIONS_OF_A_YEAR = (1, 2, 3, 4, 6, 12)  # into whole months
_TIME_DIGITS = 7  # so that two series agree on a time, whatever their starts
_CENTRES_WITHOUT_A_ZONE = {"Frankfurt": "Europe/Berlin"}


class UnknownZoneError(ValueError):
    """A time zone without which an object's dates cannot be told."""


def as_frame(x: Any) -> pd.DataFrame:
    """Give a vector or a matrix as a data frame, with R's names for columns that have none."""
    if isinstance(x, pd.DataFrame):
        return x
    frame = pd.DataFrame(x.to_pandas() if hasattr(x, "to_pandas") else x)
    if frame.columns.dtype.kind == "i":
        names = [f"V{k + 1}" for k in range(frame.shape[1])]
    else:
        names = made_unique(map(str, frame.columns))
    return frame.set_axis(pd.Index(names), axis=1).rename_axis(None)


def _data_frame(columns: Any, attributes: Attributes) -> pd.DataFrame:
    """Put columns side by side. One may be a matrix, as scale() gives, or a time series."""
    named = columns.items() if isinstance(columns, Mapping) else enumerate(columns, 1)
    names, parts, times = [], [], []
    for name, column in named:
        if isinstance(column, list):
            column = pd.Series([np.ravel(x)[0] if np.size(x) == 1 else str(x) for x in column])
        part = as_frame(column)
        own = f"V{name}" if isinstance(name, int) else str(name)
        names += [own] if part.shape[1] == 1 else [f"{own}.{inner}" for inner in part.columns]
        parts.append(part.reset_index(drop=True))
        times += [part.index] * isinstance(part.index, pd.DatetimeIndex)
    if not parts:
        return pd.DataFrame()
    frame = pd.concat(parts, axis=1).set_axis(pd.Index(made_unique(names)), axis=1)
    rows = attributes["row.names"]
    if not np.ma.is_masked(rows):  # as R abbreviates 1, 2, 3
        return frame.set_axis(pd.Index(rows))
    is_undated = not any(dtype.kind == "M" for dtype in frame.dtypes)
    if is_undated and len(times) == len(parts) and all(x.equals(times[0]) for x in times):
        return frame.set_axis(times[0])
    return frame.set_axis(pd.RangeIndex(1, len(frame) + 1))


def _matrix(values: Any, attributes: Attributes) -> Any:
    """Give a matrix of text its shape and names, as one of numbers has them already."""
    shape = tuple(attributes.get("dim", ()))
    if len(shape) != 2 or np.ndim(values) == 2:
        return values
    names = attributes.get("dimnames") or (None, None)
    rows, columns = names.values() if isinstance(names, Mapping) else names
    frame = as_frame(np.reshape(values, shape, order="F"))
    if columns is not None:
        frame.columns = pd.Index(made_unique(map(str, columns)))
    return frame if rows is None else frame.set_axis(pd.Index(rows))


def _floats(values: Any) -> Floats:
    return np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)


def _text(attribute: Any) -> str:
    return str(np.ravel(attribute)[0])


def _integer64(values: Any, _: Attributes) -> Any:
    """Read bit64's integers, which it keeps in the bits of doubles. The lowest is NA."""
    whole = np.asarray(values).view(np.int64)
    numbers = np.where(whole == np.iinfo(np.int64).min, np.nan, whole)
    return values.copy(data=numbers) if hasattr(values, "coords") else numbers


def _nanotimes(values: Any, _: Attributes) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.asarray(values).view("datetime64[ns]"))


def _dates(values: Any, _: Attributes) -> pd.DatetimeIndex:
    return pd.to_datetime(_floats(values), unit="D")


def _chron_dates(values: Any, attributes: Attributes) -> pd.DatetimeIndex:
    month, day, year = map(int, np.asarray(attributes.get("origin", (1, 1, 1970))))
    return (pd.Timestamp(year, month, day) + pd.to_timedelta(_floats(values), unit="D")).round("s")


def _times_of_day(seconds: Any, _: Attributes) -> pd.Index:
    return pd.to_datetime(_floats(seconds), unit="s").strftime("%H:%M:%S")


def _months(values: Any, _: Attributes) -> pd.DatetimeIndex:
    """Read years with fractions, in which ts and zoo keep months and quarters."""
    return pd.DatetimeIndex(np.round(12 * (_floats(values) - 1970)).astype("datetime64[M]"))


def _times(values: Any, attributes: Attributes) -> pd.DatetimeIndex:
    """Read seconds since 1970, in the zone in which R prints them."""
    zone = _text(attributes.get("tzone", attributes.get(".indexTZ", "")))
    times = pd.to_datetime(_floats(values), unit="s", utc=True).tz_convert(zone or "tzlocal()")
    return times.tz_localize(None).normalize() if "Date" in attributes.get("tclass", ()) else times


def _clock_times(fields: Attributes, _: Attributes) -> pd.DatetimeIndex:
    """Read what strptime gives, whose years count from 1900 and months from 0."""
    year, month, day, hour, minute, second = (
        _floats(fields[name]) for name in ("year", "mon", "mday", "hour", "min", "sec")
    )
    days = pd.to_datetime(pd.DataFrame({"year": year + 1900, "month": month + 1, "day": day}))
    return pd.DatetimeIndex(days) + pd.to_timedelta(3600 * hour + 60 * minute + second, unit="s")


def _zone_of_centre(attributes: Attributes) -> str:
    """Find the zone of a financial centre, which may be a city alone, as Zurich or NewYork."""
    centre = _text(attributes["FinCenter"]) or "GMT"
    city = centre.rpartition("/")[2].replace("_", "")
    zones = sorted(zoneinfo.available_timezones(), key=lambda zone: (zone != centre, zone))
    named = (zone for zone in zones if zone.rpartition("/")[2].replace("_", "") == city)
    if zone := next(named, _CENTRES_WITHOUT_A_ZONE.get(city)):
        return zone
    raise UnknownZoneError(f"its FinCenter {centre!r} is no known time zone: in R, set another")


def _time_dates(_: Any, attributes: Attributes) -> pd.DatetimeIndex:
    return attributes["Data"].tz_convert(_zone_of_centre(attributes))


def _regular_times(times: Floats, frequency: float) -> pd.Index:
    """Give dates where the times are years and whole months, and else the times themselves."""
    months = 12 * times
    are_months = frequency in _DIVISIONS_OF_A_YEAR and np.allclose(months, months.round(), 0, 1e-3)
    if are_months and int(times[0]) in _CALENDAR_YEARS and int(times[-1]) in _CALENDAR_YEARS:
        return _months(times, {})
    if np.array_equal(times, np.arange(1, len(times) + 1)):  # as ts() gives, if told nothing
        return pd.RangeIndex(len(times))
    return pd.Index(times.round(_TIME_DIGITS), name="time")


def _ts(values: Any, attributes: Attributes) -> pd.DataFrame:
    start, _, frequency = _floats(attributes["tsp"])
    frame = as_frame(_matrix(values, attributes))
    return frame.set_axis(_regular_times(start + np.arange(len(frame)) / frequency, frequency))


def _zoo(values: Any, attributes: Attributes) -> pd.DataFrame:
    index = attributes["index"]
    if isinstance(index, np.ndarray) and index.dtype.kind in "if" and len(index):
        if "xts" in attributes["class"]:
            index = _times(index, attributes)
        else:
            index = _regular_times(_floats(index), _floats(attributes.get("frequency", [0]))[0])
    return as_frame(_matrix(values, attributes)).set_axis(pd.Index(index))


def _time_series(values: Any, attributes: Attributes) -> pd.DataFrame:
    frame = as_frame(values)
    if len(attributes["units"]) == frame.shape[1]:
        frame.columns = pd.Index(made_unique(map(str, attributes["units"])))
    if _text(attributes["format"]) == "counts" or not len(attributes["positions"]):
        return frame.reset_index(drop=True)
    return frame.set_axis(_times(attributes["positions"], {"tzone": _zone_of_centre(attributes)}))


def _irts(fields: Attributes, _: Attributes) -> pd.DataFrame:
    """Read tseries' irregular series, which R prints in GMT."""
    return as_frame(fields["value"]).set_axis(fields["time"].tz_convert("UTC"))


CLASSES: dict[str, Callable[[Any, Attributes], Any]] = {
    "data.frame": _data_frame,
    "matrix": _matrix,
    "integer64": _integer64,
    **dict.fromkeys(["Date", "yearmonth", "yearquarter", "yearweek"], _dates),
    **dict.fromkeys(["yearmon", "yearqtr"], _months),
    **dict.fromkeys(["ITime", "hms"], _times_of_day),
    "dates": _chron_dates,
    "POSIXct": _times,
    "POSIXlt": _clock_times,
    "nanotime": _nanotimes,
    "timeDate": _time_dates,
    **dict.fromkeys(["ts", "mts"], _ts),
    **dict.fromkeys(["zoo", "xts"], _zoo),
    "timeSeries": _time_series,
    "irts": _irts,
}
