"""Reading one or more files into a table."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd

from ccgarch_py.data.arguments import option, switch
from ccgarch_py.data.observations import counts_rows, listed
from ccgarch_py.exceptions import DroppedRowsWarning, warn
from ccgarch_py.reading.content import decode, read_content
from ccgarch_py.reading.delimited import Cells, split_text
from ccgarch_py.reading.options import Options, Source
from ccgarch_py.reading.r_data import R_FILES, WORKBOOKS, read_r_data, read_workbook
from ccgarch_py.reading.series import read_frame, stem
from ccgarch_py.reading.table import side_by_side

File: TypeAlias = str | os.PathLike[str] | IO[Any]
_Read: TypeAlias = tuple[Source, pd.DataFrame, list[str]]  # with the names that were on offer

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "\\s+": " "}


def read_data(
    *paths: File,
    columns: Sequence[str] | None = None,
    start: object = None,
    end: object = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dayfirst: bool | None = None,
    date_format: str | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    missing: Sequence[object] = (),
    dropna: bool = True,
) -> pd.DataFrame:
    r"""Read series from text files, workbooks or R data, and join them on their dates.

    The layout is detected. Where a file leaves it open, the error names the option that settles
    it, and rows that are left out are reported by a `DroppedRowsWarning`.

    Parameters
    ----------
    *paths : str, Path or open file
        Workbooks and R's .rds and .rda need the extra ``files``.
    columns : list of str, optional
        The series to keep, in this order. Of a table of quotes, by default the adjusted close,
        under the file's name.
    start, end : str, date or number, optional
        The first and last date to keep, year first.
    sep, decimal, encoding : str, optional
        The separator, the decimal mark ("." or ",") and the text's encoding.
    dayfirst : bool, optional
        Whether 01/02/2003 is in February.
    date_format : str, optional
        Any other spelling, in the codes of ``strptime``.
    header : bool, optional
        Whether a row names the columns. Without one they are V1, V2 and so on.
    sheet : str or int, optional
        The sheet of a workbook, or the object of an .rda file, by name or position from 0.
    missing : list, optional
        Further marks of a missing value, as they are written.
    dropna : bool
        Leave out the dates on which any series is missing.

    Returns
    -------
    DataFrame
        Numbers, oldest first.

    Examples
    --------
    >>> import io
    >>> cc.read_data(io.StringIO("Datum;DAX\n14.01.2025;20.271,33\n13.01.2025;20.132,85"))
                     DAX
    Datum
    2025-01-13  20132.85
    2025-01-14  20271.33
    """
    files = (
        list(paths[0]) if len(paths) == 1 and isinstance(paths[0], list | tuple) else list(paths)
    )
    if not files:
        raise ValueError("read_data needs at least one file")
    for name, text in {"sep": sep, "encoding": encoding, "date_format": date_format}.items():
        if not isinstance(text, str | None):
            raise ValueError(f"{name} must be a string, got {text!r:.60}")
    separator = None if sep is None else _SEPARATOR_NAMES.get(sep, sep)
    if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
        raise ValueError(f"sep must be one character, 'tab' or 'space', got {sep!r}")
    options = Options(
        None if columns is None else _texts(columns) or None,
        separator,
        None if decimal is None else option(decimal, "decimal", (".", ",")),
        encoding,
        None if dayfirst is None else switch(dayfirst, "dayfirst"),
        date_format,
        None if header is None else switch(header, "header"),
        sheet,
        frozenset(mark.strip().lower() for mark in _texts(missing)),
    )
    tables = [table for file in files for table in _read(file, options)]
    frame = _between(_joined(tables, options), start, end)
    return _complete(frame) if switch(dropna, "dropna") else frame


def _texts(given: Any) -> tuple[str, ...]:
    return tuple(map(str, given if pd.api.types.is_list_like(given) else [given]))


def _read(file: File, options: Options) -> list[_Read]:
    is_path = isinstance(file, str | os.PathLike)
    if not (is_path or hasattr(file, "read")):
        raise ValueError(f"read_data takes paths or open files, got {file!r:.60}")
    source = Source(str(file if is_path else getattr(file, "name", "the stream")), options)
    try:
        if isinstance(file, str | os.PathLike):
            with Path(file).expanduser().open("rb") as stream:
                content = read_content(stream)
        else:
            content = read_content(file)
        tables = side_by_side(_cells(content, source), source)
        return [(source, *read_frame(cells, source)) for cells in tables]
    except ValueError as error:
        raise ValueError(f"{source.name}: {error}") from None


def _cells(content: bytes | str, source: Source) -> Cells:
    if isinstance(content, bytes) and content.startswith(WORKBOOKS):
        return read_workbook(content, source)
    if isinstance(content, bytes) and content.startswith(R_FILES):
        return read_r_data(content, source)
    if source.options.sheet is not None:
        source.assumed("it is text, so sheet= does not apply to it")
    return split_text(content if isinstance(content, str) else decode(content, source), source)


def _joined(files: list[_Read], options: Options) -> pd.DataFrame:
    offered = [name for *_, names in files for name in names]
    found = [name for _, frame, _ in files for name in frame.columns]
    if not (found or options.columns):
        raise ValueError(f"{files[0][0].name}: it holds dates, but no series")
    uses = Counter(found)
    for name in (name for name in options.columns or () if name not in uses):
        raise ValueError(
            f"there is no column {name!r}: the columns are {listed(map(repr, offered), 12)}"
        )
    used = [(source, frame) for source, frame, _ in files if frame.shape[1]]
    frames = [frame for _, frame in used]
    if len(frames) > 1:
        dated = {isinstance(frame.index, pd.DatetimeIndex) for frame in frames}
        if dated != {True} and not all(frame.index.equals(frames[0].index) for frame in frames):
            raise ValueError("the files cannot be joined: each needs dates, or all the same rows")
    joined = pd.concat(frames, axis=1, sort=isinstance(frames[0].index, pd.DatetimeIndex))
    joined.index.name = frames[0].index.name
    names = [
        name
        if uses[name] == 1 or all(other is source for other, _ in used)
        else stem(source)
        if frame.shape[1] == 1
        else f"{stem(source)} {name}"
        for source, frame in used
        for name in frame.columns
    ]
    for name in (name for name, count in Counter(names).items() if count > 1):
        raise ValueError(
            f"two columns are named {name!r}: rename one, or leave them out with columns="
        )
    rank = {name: k for k, name in enumerate(options.columns or ())}
    order = sorted(range(len(found)), key=lambda k: rank.get(found[k], 0))
    return joined.set_axis(pd.Index(names), axis=1).iloc[:, order]


def _between(frame: pd.DataFrame, start: Any, end: Any) -> pd.DataFrame:
    if start is None and end is None:
        return frame
    dated = isinstance(frame.index, pd.DatetimeIndex)
    if not dated and (
        frame.index.dtype.kind not in "if"
        or counts_rows(frame.index)
        or not frame.index.is_monotonic_increasing
    ):
        raise ValueError("start and end need a column of dates, and none was found")
    ends = [_limit(value, name, dated) for value, name in [(start, "start"), (end, "end")]]
    kept = frame.loc[ends[0] : ends[1]]
    if kept.empty:
        first, last = (str(frame.index[k]).removesuffix(" 00:00:00") for k in (0, -1))
        raise ValueError(f"no row is within start and end: the rows run from {first} to {last}")
    return kept


def _limit(value: Any, name: str, dated: bool) -> Any:
    if value is None:
        return None
    text = str(value)
    try:
        if not dated:
            return float(text)
        if text[:4].isdigit() and pd.Timestamp(text).tz is None:
            return text  # as text, "2005" reaches to the end of that year
    except ValueError:
        pass
    wanted = (
        "a date, year first, such as 2005-12-02" if dated else "a number, as the rows' labels are"
    )
    raise ValueError(f"{name} must be {wanted}, got {text!r}")


def _complete(frame: pd.DataFrame) -> pd.DataFrame:
    gaps = frame.isna()
    lacking = gaps.any(axis=1).to_numpy()
    if lacking.all():
        raise ValueError("no row has a value of every series: choose others with columns=")
    if lacking.any():
        counts = listed(f"{count:,} in {name}" for name, count in gaps.sum().items() if count)
        first = str(frame.index[lacking][0]).removesuffix(" 00:00:00")
        warn(
            DroppedRowsWarning(
                f"left out {lacking.sum():,} of {len(frame):,} rows with missing values "
                f"({counts}), the first at {first}"
            )
        )
    return frame[~lacking] if lacking.any() else frame
