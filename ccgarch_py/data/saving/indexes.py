"""pandas indexes as plain values and arrays, for an archive."""

from __future__ import annotations

import datetime
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.data.dates import plain_dates

_STEPS = {
    "weeks": (7, "D"),
    "days": (1, "D"),
    "hours": (1, "h"),
    "minutes": (1, "min"),
    "seconds": (1, "s"),
}


def encode_index(index: pd.Index | None) -> dict[str, Any] | None:
    """Describe an index."""
    if index is None:
        return None
    if isinstance(index, pd.MultiIndex):
        levels = [encode_index(index.get_level_values(k)) for k in range(index.nlevels)]
        return {"kind": "levels", "levels": levels}
    return {"name": _encode_label(index.name), **_encode_values(index)}


def decode_index(node: dict[str, Any] | None) -> pd.Index | None:
    """Rebuild an index."""
    if node is None:
        return None
    if node["kind"] == "levels":
        return pd.MultiIndex.from_arrays([_decode(level) for level in node["levels"]])
    return _decode(node)


def _encode_values(index: pd.Index) -> dict[str, Any]:
    if (
        index.dtype != object or index.inferred_type != "date"
    ):  # Python's dates come back as they were
        index = plain_dates(index)
    if isinstance(index, pd.RangeIndex):
        return {"kind": "range", "range": [index.start, index.stop, index.step]}
    if isinstance(index, pd.DatetimeIndex):
        values = (index if index.tz is None else index.tz_convert(None)).to_numpy()
        return {"kind": "dates", "values": values, "zone": _zone(index), "freq": _frequency(index)}
    if isinstance(index, pd.PeriodIndex):
        return {"kind": "periods", "labels": list(index.astype(str)), "freq": index.freqstr}
    if isinstance(index.dtype, np.dtype) and index.dtype.kind in "biufm":
        return {"kind": "array", "values": index.to_numpy()}
    return {"kind": "labels", "labels": [_encode_label(label) for label in index]}


def _decode(node: dict[str, Any]) -> pd.Index:
    index: pd.Index
    match node["kind"]:
        case "range":
            index = pd.RangeIndex(*node["range"])
        case "dates":
            dates = pd.DatetimeIndex(node["values"])
            dates = (
                dates if node["zone"] is None else dates.tz_localize("UTC").tz_convert(node["zone"])
            )
            try:
                index = pd.DatetimeIndex(dates, freq=node["freq"])
            except ValueError:  # pandas renames its frequencies from time to time
                index = pd.DatetimeIndex(dates, freq="infer")
        case "periods":
            index = pd.PeriodIndex(node["labels"], freq=node["freq"])
        case "array":
            index = pd.Index(node["values"])
        case _:
            index = pd.Index([_decode_label(x) for x in node["labels"]], tupleize_cols=False)
    return index.set_names([_decode_label(node["name"])])


def _zone(index: pd.DatetimeIndex) -> str | None:
    """Name the time zone. One without a name that pandas knows becomes UTC."""
    if index.tz is None:
        return None
    try:
        index[:1].tz_convert(str(index.tz))
    except (KeyError, ValueError):
        return "UTC"
    return str(index.tz)


def _frequency(index: pd.DatetimeIndex) -> str | None:
    """Name the frequency, unless the name leaves something out, as of a calendar of holidays."""
    if index.freqstr is None:
        return None
    try:
        named = pd.tseries.frequencies.to_offset(index.freqstr)
    except ValueError:  # a DateOffset has no name, but may step as a named frequency does
        return _name_of_offset(index.freq)
    return index.freqstr if named == index.freq else None


def _name_of_offset(offset: Any) -> str | None:
    if len(offset.kwds) != 1:
        return None
    ((unit, count),) = offset.kwds.items()
    if unit not in _STEPS:
        return None
    multiple, name = _STEPS[unit]
    return f"{offset.n * count * multiple}{name}"


def _encode_label(label: object) -> object:
    label = label.item() if isinstance(label, np.generic) else label
    if label is None or isinstance(label, str | int | float):
        return label
    if isinstance(label, tuple):
        return {"tuple": [_encode_label(part) for part in label]}
    if isinstance(label, datetime.date):
        return {"time" if isinstance(label, datetime.datetime) else "date": label.isoformat()}
    raise ValueError(
        f"the label {label!r} is a {type(label).__name__}, which a saved fit cannot hold: "
        "label the returns with text, numbers or dates"
    )


def _decode_label(node: Any) -> Any:
    match node:
        case {"tuple": parts}:
            return tuple(map(_decode_label, parts))
        case {"time": text}:
            return pd.Timestamp(text)
        case {"date": text}:
            return datetime.date.fromisoformat(text)
    return node
