"""Workbooks and R's data files, as rows of cells."""

from __future__ import annotations

import datetime
import importlib
import io
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import listed
from ccgarch_py.reading.content import ZIP
from ccgarch_py.reading.delimited import Cells
from ccgarch_py.reading.options import Source

WORKBOOKS = (ZIP, b"\xd0\xcf\x11\xe0")
R_FILES = (b"X\n\0", b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"A\n2\n", b"A\n3\n")


def read_workbook(content: bytes, source: Source) -> Cells:
    """Read one sheet."""
    calamine = _extra("python_calamine", "a workbook")
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except calamine.CalamineError as error:
        raise ValueError(f"it is not a readable workbook ({error})") from None
    filled = [name for name, sheet in sheets.items() if sheet.height > 1]
    sheet = _chosen(sheets, filled, "sheets", source)
    check_memory(16 * sheet.total_height * sheet.total_width, "this sheet", "save it as CSV")
    return _as_cells(sheet.to_python(skip_empty_area=False))


def read_r_data(content: bytes, source: Source) -> Cells:
    """Read one data frame, matrix, vector, ts, zoo or xts."""
    rdata = _extra("rdata", "R data")
    classes = {
        "Date": _dates,
        "POSIXct": _times,
        "ts": _numbered,
        "mts": _numbered,
        "zoo": _indexed,
        "xts": _indexed,
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of the classes that it knows no better than we need
            parsed = rdata.parser.parse_data(
                content, extension=".rda" if content[:2] == b"RD" else ".rds"
            )
            found = rdata.conversion.convert(
                parsed, {**rdata.conversion.DEFAULT_CLASS_MAP, **classes}
            )
    except Exception as error:  # broken bytes raise many kinds
        raise ValueError(f"it is not readable R data ({type(error).__name__}: {error})") from None
    objects = (
        {str(name): x for name, x in found.items()} if isinstance(found, Mapping) else {"x": found}
    )
    tables = {
        name: _as_frame(x)
        for name, x in objects.items()
        if getattr(x, "ndim", 0) in (1, 2) and len(x) > 1
    }
    frame = _chosen(tables, list(tables), "objects", source)
    return _as_cells([["", *frame.columns], *frame.itertuples(name=None)])


def _extra(module: str, what: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise ImportError(f"reading {what} needs: pip install 'ccgarch_py[files]'") from None


def _chosen(items: Mapping[str, Any], candidates: list[str], kind: str, source: Source) -> Any:
    wanted, names = source.options.sheet, list(items)
    if not candidates:
        raise ValueError("it holds no table")
    if wanted is None and len(candidates) == 1:
        return items[candidates[0]]
    if isinstance(wanted, str) and wanted in items:
        return items[wanted]
    if str(wanted).isdecimal() and int(str(wanted)) < len(names):
        return items[names[int(str(wanted))]]
    raise ValueError(
        f"it holds the {kind} {listed(map(repr, candidates), 12)}: name one with sheet="
    )


def _as_cells(rows: Iterable[Iterable[object]]) -> Cells:
    return Cells([[_as_text(value) for value in row] for row in rows])


def _as_text(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, float):  # in a spelling that leaves no doubt of the decimal mark
        text = repr(float(value)).removesuffix(".0")
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    return str(value)


def _as_frame(x: Any) -> pd.DataFrame:
    if isinstance(x, pd.DataFrame):
        return x
    frame = pd.DataFrame(x.to_pandas() if hasattr(x, "to_pandas") else x)
    if frame.columns.dtype.kind == "i":
        frame.columns = pd.Index([f"V{k + 1}" for k in range(frame.shape[1])])
    return frame


def _dates(values: Any, _: Mapping[str, Any]) -> pd.DatetimeIndex:
    return pd.to_datetime(np.ma.filled(np.ma.asarray(values, dtype=float), np.nan), unit="D")


def _times(values: Any, attributes: Mapping[str, Any]) -> pd.DatetimeIndex:
    zone = str(np.ravel(attributes.get("tzone", ""))[0]) or "UTC"
    return pd.to_datetime(np.asarray(values), unit="s", utc=True).tz_convert(zone)


def _numbered(values: Any, _: Mapping[str, Any]) -> pd.DataFrame:
    return _as_frame(values)


def _indexed(values: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    index = attributes["index"]
    if "xts" in attributes["class"] and not isinstance(index, pd.DatetimeIndex):
        index = _times(index, attributes)
    return _as_frame(values).set_axis(pd.Index(index))
