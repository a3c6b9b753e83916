"""Stata's files, as rows of cells."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.reading.cells import Cells
from ccgarch_py.reading.data_frames.frames import frame_cells
from ccgarch_py.reading.dates.parsing import is_date
from ccgarch_py.reading.numbers import is_number
from ccgarch_py.reading.options import Coding, Source

# Before Stata 13, a file starts with its version, its byte order, a 1 and a 0.
STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01\x00(?!\0\0)")
_EPOCH = "1960-01-01"
_TIME_FORMAT = re.compile(r"%-?(?:t(?P<unit>[a-zC])|d)")  # %d is the old spelling of %td
_MONTHS_IN = {"m": 1, "q": 3, "h": 6}
_NO_CALENDAR = ("b", "g")  # business days, whose calendar is in another file, and generic times
# The months that a leap second came before. The format %tC counts them.
_LEAP_MONTHS = (
    "1972-07 1973 1974 1975 1976 1977 1978 1979 1980 1981-07 1982-07 1983-07 1985-07 1988 1990 "
    "1991 1992-07 1993-07 1994-07 1996 1997-07 1999 2006 2009 2012-07 2015-07 2017"
)


def read_stata(content: bytes, source: Source) -> Cells:
    """Read a Stata file's numbers and dates. Value labels are kept to name series."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of labels in Latin-1
            reader: Any = pd.read_stata(io.BytesIO(content), iterator=True)
            with reader:
                frame = reader.read(convert_dates=False, convert_categoricals=False)
                label_sets = reader.value_labels()
    except Exception as error:  # broken bytes raise many kinds
        raise ValueError(f"it is not a readable Stata file ({error})") from None
    # pandas has no public way to tell a column's format, or which set of labels is its own.
    formats, set_names = reader._fmtlist, reader._lbllist
    epoch: str | None = _EPOCH
    value_labels = {}
    for name, spelling, set_name in zip(frame.columns, formats, set_names, strict=True):
        if frame[name].dtype.kind not in "if":
            continue
        if time := _TIME_FORMAT.match(spelling):
            if time["unit"] in _NO_CALENDAR:
                epoch = None
            else:
                frame[name] = _dates(frame[name].to_numpy(float), time["unit"] or "d")
        elif labels := {int(code): x for code, x in label_sets.get(set_name, {}).items()}:
            if _is_encoded_text(frame[name], labels, source):
                frame[name] = frame[name].map(labels)
            else:
                value_labels[name] = {str(code): label for code, label in labels.items()}
    return frame_cells(frame, Coding(epoch, value_labels))


def _dates(counts: Any, unit: str) -> Any:
    """Give the start of each of the periods that Stata counts from 1960."""
    start = np.datetime64(_EPOCH)
    if unit in "cC":
        times = start + counts.astype("timedelta64[ms]")
        if unit == "C":
            leaps = np.array(_LEAP_MONTHS.split(), dtype="datetime64[ms]")
            leaps += np.arange(len(leaps)).astype("timedelta64[s]")
            times -= np.searchsorted(leaps, times).astype("timedelta64[s]")
        return times
    counts = np.floor(counts)
    if unit == "d":
        return start + counts.astype("timedelta64[D]")
    if unit == "w":  # each year has 52, from its first of January
        years = start.astype("datetime64[Y]") + (counts // 52).astype("timedelta64[Y]")
        return years.astype("datetime64[D]") + (7 * (counts % 52)).astype("timedelta64[D]")
    months = _MONTHS_IN[unit] * counts if unit in _MONTHS_IN else 12 * (counts - 1960)
    return (start.astype("datetime64[M]") + months.astype("timedelta64[M]")).astype("datetime64[D]")


def _is_encoded_text(codes: pd.Series[Any], labels: Mapping[int, str], source: Source) -> bool:
    """Tell whether labels are a column's content, as `encode` leaves dates, prices or a name."""
    used = codes.dropna().unique()
    if not len(used) or not all(code in labels for code in used):
        return False
    texts = [labels[code] for code in used]
    if not any(map(is_number, texts)):
        return len(used) == 1 or all(is_date(text, source.options) for text in texts)
    are_ranks = sorted(labels) in ([*range(len(labels))], [*range(1, len(labels) + 1)])
    if are_ranks and len(used) > len(codes) / 2:
        source.assumed(f"the codes under {codes.name!r} only number their labels, which were read")
        return True
    return False
