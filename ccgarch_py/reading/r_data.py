"""R's data files, as rows of cells."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.reading.cells import Cells
from ccgarch_py.reading.extras import optional
from ccgarch_py.reading.frames import frame_cells
from ccgarch_py.reading.names import made_unique
from ccgarch_py.reading.options import Source
from ccgarch_py.reading.sheets import chosen_sheets

R_FILES = (b"X\n\0", b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"A\n2\n", b"A\n3\n")
_ADVICE = 'in R, save the table alone with saveRDS(x, "x.rds")'


def read_r_data(content: bytes, source: Source) -> dict[str, Cells]:
    """Read the chosen data frames, matrices, vectors, or series of class ts, zoo or xts."""
    tables = {
        name: _as_frame(x)
        for name, x in _objects(content).items()
        if getattr(x, "ndim", 0) in (1, 2) and len(x) > 1 and name != ".Random.seed"
    }
    if not tables:
        raise ValueError(f"it holds no data frame, matrix or time series: {_ADVICE}")

    def rows_of_numbers(name: str) -> int:
        return len(tables[name].select_dtypes("number").dropna(how="all"))

    names = chosen_sheets(list(tables), rows_of_numbers, "object", source)
    return {name: frame_cells(tables[name]) for name in names}


def _objects(content: bytes) -> dict[str, Any]:
    rdata = optional("rdata", "R data")
    classes = {
        "Date": _dates,
        "POSIXct": _times,
        "POSIXlt": _clock_times,
        "yearmon": _months,
        "yearqtr": _months,
        "ts": _numbered,
        "mts": _numbered,
        "zoo": _indexed,
        "xts": _indexed,
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of the classes that it knows no better than we need
            extension = ".rda" if content.startswith(b"RD") else ".rds"
            parsed = rdata.parser.parse_data(content, extension=extension)
            _prepare(parsed.object)
            found = rdata.conversion.convert(
                parsed, {**rdata.conversion.DEFAULT_CLASS_MAP, **classes}
            )
    except Exception as error:  # these raise many kinds, and say little
        raise ValueError(
            f"it is damaged, or holds something that cannot be read, such as a function: {_ADVICE}"
        ) from error
    if isinstance(found, Mapping):
        return {str(name): x for name, x in found.items()}
    return {"x": found}


def _prepare(node: Any) -> None:
    """Keep what the conversion would lose: columns that share a name, and an xts's time zone."""
    attributes = {_tag(cell): cell for cell in _pairs(node.attributes)}
    if node.info.type.name == "LIST":
        for cell in _pairs(node):
            _prepare(cell.value[0])
    elif node.info.type.name == "VEC":
        for item in node.value:
            _prepare(item)
        if "names" in attributes:
            _number_repeats(attributes["names"].value[0].value)
    elif "index" in attributes:
        own = attributes["index"].value[0].attributes
        if "tzone" in map(_tag, _pairs(own)) and "class" not in map(_tag, _pairs(own)):
            *_, last = attributes.values()
            last.value = (last.value[0], own)  # the series takes on its index's attributes


def _pairs(cell: Any) -> Iterator[Any]:
    """Walk along one of R's linked lists, whose cells each hold a value and the next cell."""
    while cell is not None and cell.info.type.name == "LIST":
        yield cell
        cell = cell.value[1]


def _tag(cell: Any) -> str:
    symbol = cell.tag.referenced_object or cell.tag
    return str(symbol.value.value.decode("latin-1"))


def _number_repeats(strings: list[Any]) -> None:
    names = made_unique((x.value or b"").decode("latin-1") for x in strings)
    for string, name in zip(strings, names, strict=True):
        string.value = name.encode("latin-1")  # which leaves any encoding's bytes as they were


def _as_frame(x: Any) -> pd.DataFrame:
    if isinstance(x, pd.DataFrame):
        return x
    frame = pd.DataFrame(x.to_pandas() if hasattr(x, "to_pandas") else x)
    if frame.columns.dtype.kind == "i":
        names = [f"V{k + 1}" for k in range(frame.shape[1])]
    else:
        names = made_unique(map(str, frame.columns))
    return frame.set_axis(pd.Index(names), axis=1).rename_axis(None)


def _floats(values: Any) -> Any:
    return np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)


def _dates(values: Any, _: Mapping[str, Any]) -> pd.DatetimeIndex:
    return pd.to_datetime(_floats(values), unit="D")


def _months(values: Any, _: Mapping[str, Any]) -> pd.DatetimeIndex:
    """Read years with fractions, in which zoo keeps months and quarters."""
    return pd.DatetimeIndex(np.round(12 * (_floats(values) - 1970)).astype("datetime64[M]"))


def _times(values: Any, attributes: Mapping[str, Any]) -> pd.DatetimeIndex:
    """Read seconds since 1970, in the zone in which R prints them."""
    zone = str(np.ravel(attributes.get("tzone", attributes.get(".indexTZ", "")))[0])
    times = pd.to_datetime(_floats(values), unit="s", utc=True).tz_convert(zone or "tzlocal()")
    return times.tz_localize(None).normalize() if "Date" in attributes.get("tclass", ()) else times


def _clock_times(fields: Mapping[str, Any], _: Mapping[str, Any]) -> pd.DatetimeIndex:
    """Read what strptime gives, whose years count from 1900 and months from 0."""
    year, month, day, hour, minute, second = (
        _floats(fields[name]) for name in ("year", "mon", "mday", "hour", "min", "sec")
    )
    days = pd.to_datetime(pd.DataFrame({"year": year + 1900, "month": month + 1, "day": day}))
    return pd.DatetimeIndex(days) + pd.to_timedelta(3600 * hour + 60 * minute + second, unit="s")


def _numbered(values: Any, _: Mapping[str, Any]) -> pd.DataFrame:
    return _as_frame(values)


def _indexed(values: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    index = attributes["index"]
    if "xts" in attributes["class"] and not isinstance(index, pd.DatetimeIndex):
        index = _times(index, attributes)
    return _as_frame(values).set_axis(pd.Index(index))
