"""A table's columns. pandas converts those that hold plain numbers, and the rest stay text."""

from __future__ import annotations

import functools
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ccgarch_py.data.arguments import Floats
from ccgarch_py.reading.cells import Cells
from ccgarch_py.reading.dates.parsing import ISO_CELL, are_iso, iso_dates
from ccgarch_py.reading.layout.row_pattern import RowPattern
from ccgarch_py.reading.numbers import (
    MISSING,
    evident_mark,
    is_missing,
    is_number,
    parse_numbers,
    rough_numbers,
    screened,
)

# Before 3.1, pandas gets the last bit of a number right only if it is asked to.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACTLY = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}
_COMMON_MARKS = sorted({*MISSING, *map(str.upper, MISSING), "NaN"})
_MILLIONS = re.compile(rb"\.\d{3}\.\d{3}")
_UNCLEAR = "its quotation marks leave it unclear where the cells end"


class Columns:
    """The cells of rows that are all as wide as the table."""

    def __init__(self, cells: Cells, pattern: RowPattern) -> None:
        self.place = cells.place
        self.height, self.width = len(cells), pattern.width
        self._cells, self._source = cells, pattern.source
        ends = cells.rows(slice(10)) + cells.rows(slice(-10, None))
        if any(len(row) != self.width for row in ends):
            raise ValueError(_UNCLEAR)
        self._ends = list(zip(*ends, strict=True))  # by column
        self._mark = self._source.options.decimal or self._evident_mark(pattern.numeric) or "."
        self._texts: dict[int, list[str]] = {}
        self.plain: dict[int, NDArray[Any]] = {}  # as integers if all are written so
        self.dates: dict[int, pd.DatetimeIndex] = {}  # the rows' labels, if they are plain ISO

        if self._mark != cells.delimiter:
            self._convert(pattern)
        converted = {*self.plain, *self.dates}
        self._load_texts(k for k in range(self.width) if k not in converted)

    def text(self, k: int) -> list[str]:
        """Give a column as it is written."""
        self._load_texts([k])
        return self._texts[k]

    def first(self, k: int) -> str:
        """Give a column's first cell."""
        return self._ends[k][0].strip()

    def ends(self, k: int) -> list[str]:
        """Give a column's first and last few cells."""
        return [cell.strip() for cell in self._ends[k]]

    def is_empty(self, k: int) -> bool:
        """Tell whether a column has only missing values."""
        if not is_missing(self.first(k), self._source):
            return False
        if k in self.plain and not self._source.options.missing:
            return bool(np.isnan(self.plain[k]).all())
        return all(is_missing(cell, self._source) for cell in self.text(k))

    def has_numbers(self, k: int) -> bool:
        """Tell whether any cell of a column that is not empty is a number."""
        return k in self.plain or any(map(is_number, set(self.text(k))))

    def roughly(self, k: int) -> Floats:
        """Convert a column unchecked, with NaN for whatever is no number."""
        if k in self.plain:
            return self.plain[k].astype(float, copy=False)
        return rough_numbers(self.text(k), self._mark, self._source)

    def numbers(self, names: Mapping[int, str], beside: Iterable[int]) -> dict[int, Floats]:
        """Convert the named columns, or say which cell is at fault.

        Those `beside` them are not read, but may show the decimal mark.
        """
        kept = list(names)

        def where(k: int, row: int) -> str:
            return f"column {names[k]!r}, {self.place(row)}"

        if self._are_settled(kept):
            values = [self.roughly(k) for k in kept]
        else:
            self._load_texts(kept)
            texts = [self._texts[k] for k in kept]
            others = self._each_text([k for k in beside if k not in names])
            values = parse_numbers(
                texts, lambda j, row: where(kept[j], row), others, self._cells.sep, self._source
            )
        return {
            k: screened(column, functools.partial(where, k), self._source)
            for k, column in zip(kept, values, strict=True)
        }

    def _are_settled(self, kept: list[int]) -> bool:
        """Tell whether columns are plain, and 1.234 in them could not be a thousand and more."""
        if not all(k in self.plain for k in kept):
            return False
        if self._source.options.decimal or self._evident_mark(kept) == self._mark:
            return True
        if all(self.plain[k].dtype.kind == "i" for k in kept):
            return True
        csv = self._cells.csv
        return (
            (self._cells.sep, self._mark) == (",", ".")
            and csv.count(b",") == self.height * (self.width - 1)  # so no cell holds a comma
            and not _MILLIONS.search(csv)
            and not any(_may_cross_a_thousand(self.plain[k]) for k in kept)
        )

    def _each_text(self, columns: list[int]) -> Iterator[list[str]]:
        """Give columns as they are written, and load none until one is asked for."""
        self._load_texts(columns)
        yield from (self._texts[k] for k in columns)

    def _evident_mark(self, columns: Iterable[int]) -> str | None:
        return evident_mark(itertools.chain.from_iterable(self._ends[k] for k in columns))

    def _convert(self, pattern: RowPattern) -> None:
        types = dict.fromkeys(pattern.textual, "object")
        dated = pattern.date_column if self._source.options.date_format is None else None
        if dated is not None and are_iso(self._ends[dated]):
            types[dated] = ISO_CELL
        frame = self._parsed(
            dtype=types,
            decimal=self._mark,
            na_values=_COMMON_MARKS,
            keep_default_na=False,
            **_EXACTLY,
        )
        for k, (_, column) in enumerate(frame.items()):
            values = column.to_numpy()
            if values.dtype.kind in "if" and not np.isinf(values).any():
                self.plain[k] = values
            elif types.get(k) == ISO_CELL:
                if (dates := iso_dates(values.astype(ISO_CELL, copy=False))) is not None:
                    self.dates[k] = dates
            elif k in types and not column.hasnans:
                self._texts[k] = values.tolist()

    def _load_texts(self, wanted: Iterable[int]) -> None:
        if lacking := [k for k in wanted if k not in self._texts]:
            frame = self._parsed(dtype=object, usecols=lacking, na_filter=False)
            self._texts |= {k: frame[k].tolist() for k in lacking}

    def _parsed(self, **options: Any) -> pd.DataFrame:
        frame: pd.DataFrame = pd.read_csv(
            io.BytesIO(self._cells.csv),
            sep=self._cells.delimiter,
            header=None,
            skipinitialspace=True,
            low_memory=False,
            **options,
        )
        if len(frame) != self.height:
            raise ValueError(_UNCLEAR)
        return frame


def _may_cross_a_thousand(values: NDArray[Any]) -> bool:
    """Tell whether a column holds both 945 and 1.046, or the like."""
    return bool(values.dtype.kind == "f" and (values >= 100).any() and (values < 10).any())
