"""Reading one or more files into a table."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePath
from typing import IO, Any, TypeAlias

import pandas as pd

from ccgarch_py.data.arguments import option, switch
from ccgarch_py.reading.cells import Cells
from ccgarch_py.reading.content import decode, read_content
from ccgarch_py.reading.data_frames.parquet import PARQUET, read_parquet
from ccgarch_py.reading.data_frames.r_data import R_FILES, read_r_data
from ccgarch_py.reading.data_frames.stata import STATA, read_stata
from ccgarch_py.reading.formats.delimited import split_text
from ccgarch_py.reading.formats.workbooks import WORKBOOKS, read_workbook
from ccgarch_py.reading.layout.table import find_tables
from ccgarch_py.reading.layout.transposed import dates_down
from ccgarch_py.reading.options import Options, Source
from ccgarch_py.reading.panel.joining import between, closes_only, complete, joined
from ccgarch_py.reading.panel.selection import choose
from ccgarch_py.reading.series import TableSeries

File: TypeAlias = str | os.PathLike[str] | IO[Any]

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "\\s+": " "}
_ENDINGS = re.compile(
    r"(\.(csv|tsv|txt|dat|xlsx?|rds|rda|parquet|dta|gz|bz2|xz|zip))+$", re.IGNORECASE
)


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
    sheet: str | int | Sequence[str | int] | None = None,
    missing: Sequence[object] = (),
    dropna: bool = True,
) -> pd.DataFrame:
    r"""Read series from text, workbooks, Parquet, R or Stata data, and join them on their dates.

    The layout is detected. Where a file leaves it open, the error names the option that settles
    it, and rows that are left out are reported by a `DroppedRowsWarning`.

    Parameters
    ----------
    *paths : str, Path or open file
        Workbooks, Parquet and R's .rds and .rda need the extra ``files``.
    columns : list of str, optional
        The series to keep, in this order. Of a table of quotes, by default the adjusted close,
        under the file's name. A name that several files, sheets or series of a long table have
        selects it in each, and "spot Price" selects the column Price of spot.csv alone.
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
    sheet : str, int or list, optional
        The sheet of a workbook, or the object of an .rda file, by name or position from 0. Those of
        a list are joined on their dates.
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
    tables = read_series(
        *paths,
        columns=columns,
        sep=sep,
        decimal=decimal,
        encoding=encoding,
        dayfirst=dayfirst,
        date_format=date_format,
        header=header,
        sheet=sheet,
        missing=missing,
    )
    return default_frame(tables, start, end, switch(dropna, "dropna"))


def read_series(
    *paths: File,
    columns: object,
    sep: Any,
    decimal: object,
    encoding: Any,
    dayfirst: object,
    date_format: Any,
    header: object,
    sheet: object,
    missing: object,
) -> list[TableSeries]:
    """Check the options of `read_data`, and find the tables of all the files."""
    files = list(paths)
    if len(files) == 1 and isinstance(files[0], list | tuple):
        files = list(files[0])
    if not files:
        raise ValueError("read_data needs at least one file")
    for name, text in {"sep": sep, "encoding": encoding, "date_format": date_format}.items():
        if not isinstance(text, str | None):
            raise ValueError(f"{name} must be a string, got {text!r:.60}")
    separator = None if sep is None else _SEPARATOR_NAMES.get(sep, sep)
    if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
        raise ValueError(f"sep must be one character, 'tab' or 'space', got {sep!r}")
    options = Options(
        columns=None if columns is None else _texts(columns) or None,
        sep=separator,
        decimal=None if decimal is None else option(decimal, "decimal", (".", ",")),
        encoding=encoding,
        dayfirst=None if dayfirst is None else switch(dayfirst, "dayfirst"),
        date_format=date_format,
        header=None if header is None else switch(header, "header"),
        sheet=_sheets(sheet),
        missing=frozenset(mark.strip().lower() for mark in _texts(missing)),
    )
    names = [_name(file) for file in files]
    tables = []
    for file, name, label in zip(files, names, _labels(names), strict=True):
        tables += _read(file, Source(name, label, options), is_alone=len(files) == 1)
    return tables


def default_frame(
    tables: Sequence[TableSeries], start: object, end: object, dropna: bool = True
) -> pd.DataFrame:
    """Join the series that are named, or else the usual ones."""
    wanted = tables[0].source.options.columns
    choices = choose(tables, wanted)
    frame = joined(choices)
    if wanted is None and any(table.groups for table in tables):
        frame = closes_only(frame)
    frame = between(frame, start, end)
    return complete(frame, choices) if dropna else frame


def _texts(given: Any) -> tuple[str, ...]:
    return tuple(map(str, given if pd.api.types.is_list_like(given) else [given]))


def _sheets(given: Any) -> Any:
    if not pd.api.types.is_list_like(given):
        return given
    if not (sheets := tuple(given)):
        raise ValueError("sheet must name at least one sheet, got an empty list")
    return sheets


def _name(file: File) -> str:
    if isinstance(file, str | os.PathLike):
        return str(file)
    if not hasattr(file, "read"):
        raise ValueError(f"read_data takes paths or open files, got {file!r:.60}")
    return str(getattr(file, "name", "the stream"))


def _labels(names: list[str]) -> list[str]:
    """Call files by their names without endings, or by as much more as tells them apart."""
    paths = [PurePath(name) for name in names]
    labels = [_ENDINGS.sub("", path.name) for path in paths]
    for fuller in (
        [_ENDINGS.sub("", "/".join(path.parts[-2:])) for path in paths],
        [path.as_posix() for path in paths],
    ):
        uses = Counter(labels)
        labels = [x if uses[x] == 1 else more for x, more in zip(labels, fuller, strict=True)]
    return labels


def _read(file: File, source: Source, is_alone: bool) -> list[TableSeries]:
    with source.blamed():
        if isinstance(file, str | os.PathLike):
            with Path(file).expanduser().open("rb") as stream:
                content = read_content(stream)
        else:
            content = read_content(file)
        sheets = sheets_of(content, source)
    tables = []
    for sheet, cells in sheets.items():
        own = replace(source, coding=cells.coding)
        if sheet and isinstance(source.options.sheet, tuple):
            label = sheet if is_alone else f"{source.label} {sheet}"
            own = replace(own, name=f"{source.name}, {sheet!r}", label=label)
        with own.blamed():
            tables += [
                TableSeries(table, own) for table in find_tables(dates_down(cells, own), own)
            ]
    return tables


def sheets_of(content: bytes | str, source: Source) -> dict[str, Cells]:
    """Tell a file's kind by its first bytes. The one table of most kinds has no name."""
    if isinstance(content, bytes) and content.startswith(WORKBOOKS):
        return read_workbook(content, source)
    if isinstance(content, bytes) and content.startswith(R_FILES):
        return read_r_data(content, source)
    if source.options.sheet is not None:
        source.assumed("it has no sheets, so sheet= does not apply to it")
    if isinstance(content, str):
        return {"": split_text(content, source)}
    if content.startswith(PARQUET) and b"\0" in content:
        return {"": read_parquet(content)}
    if STATA.match(content):
        return {"": read_stata(content, source)}
    return {"": split_text(decode(content, source), source)}
