"""The rows of any file, kept as CSV so that only those that are looked at need be split."""

from __future__ import annotations

import csv
import datetime
import decimal
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ccgarch_py.data.arguments import Indices
from ccgarch_py.reading.options import Coding

SAMPLE = 60  # rows, from which a file's layout is judged
_LOWER_CASE = bytes(range(256)).lower()


@dataclass(frozen=True)
class Cells:
    """The rows that are not blank."""

    csv: bytes  # in UTF-8, with a line for each row
    delimiter: str  # within the lines
    sep: str | None  # the file's own, if it is text
    places: Indices  # each row's position in the file
    has_header: bool = False  # for certain, as a stored data frame has
    coding: Coding = field(default_factory=Coding)
    is_transposed: bool = False  # so that each row was a column of the file

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, row: int) -> list[str]:
        return split_rows([self.line(row).decode()], self.delimiter)[0]

    def line(self, row: int) -> bytes:
        """Give a row as it is kept, with the end of its line."""
        return self.csv[self._bounds[row] : self._bounds[row + 1]]

    def rows(self, chosen: slice) -> list[list[str]]:
        """Split some rows into their cells."""
        return [self[k] for k in range(len(self))[chosen]]

    def place(self, row: int) -> str:
        """Name a row for a message."""
        unit = "field" if self.is_transposed else "row" if self.sep is None else "line"
        return f"{unit} {self.places[row] + 1}"

    def only(self, kept: Indices, rewritten: Mapping[int, list[str]]) -> Cells:
        """Keep some rows, in order, and give a few of them new cells."""
        is_new = np.isin(kept, list(rewritten))
        breaks = (np.diff(kept) > 1) | is_new[1:] | is_new[:-1]
        pieces = []
        for run in filter(len, np.split(kept, 1 + np.flatnonzero(breaks))):
            if run[0] in rewritten:
                pieces.append(f"{joined_row(rewritten[run[0]], self.delimiter)}\n".encode())
            else:
                pieces.append(self.csv[self._bounds[run[0]] : self._bounds[run[-1] + 1]])
        return replace(self, csv=b"".join(pieces), places=self.places[kept])

    def holding(self, signs: Iterable[bytes]) -> Indices:
        """Find the rows that hold any of some signs, whatever their case, spaces and quotes."""
        text = self.csv.translate(_LOWER_CASE, b' "')
        offsets: list[int] = []
        for sign in {sign.translate(_LOWER_CASE, b' "\n') for sign in signs} - {b""}:
            end = text.rfind(max(sign)) + len(sign)  # a letter is rare, and is found at once
            offsets += (x.start() for x in re.compile(re.escape(sign)).finditer(text, 0, end))
        return np.searchsorted(_find(text[: max(offsets, default=0)], "\n"), offsets)

    @cached_property
    def widths(self) -> Indices:
        """The number of cells in each row."""
        delimiters = _find(self.csv, self.delimiter)
        if b'"' in self.csv:
            delimiters = delimiters[np.searchsorted(_find(self.csv, '"'), delimiters) % 2 == 0]
        return 1 + np.diff(np.searchsorted(delimiters, self._bounds))

    @cached_property
    def has_digits(self) -> NDArray[np.bool_]:
        """Whether each row holds a digit."""
        codes = np.frombuffer(self.csv, np.uint8)
        return np.logical_or.reduceat((codes >= ord("0")) & (codes <= ord("9")), self._bounds[:-1])

    @cached_property
    def _bounds(self) -> Indices:
        return np.concatenate([[0], 1 + _find(self.csv, "\n")])


def from_text(text: str, delimiter: str, sep: str | None, places: Indices | None = None) -> Cells:
    """Keep the lines that hold anything. No quotation may run over the end of a line."""
    content = text.encode(errors="replace")
    if not content.endswith(b"\n"):
        content += b"\n"
    if places is None:
        places = np.arange(np.count_nonzero(np.frombuffer(content, np.uint8) == ord("\n")))
    cells = Cells(content, delimiter, sep, places)
    wordy = np.flatnonzero(~cells.has_digits).tolist()
    blank = [k for k in wordy if not "".join(cells[k]).strip()]
    return cells.only(np.delete(np.arange(len(cells)), blank), {}) if blank else cells


def from_rows(
    rows: Iterable[Sequence[str]], sep: str | None, places: Indices | None = None
) -> Cells:
    """Keep the rows that hold anything."""
    # A vertical tab stands in for a break within a cell, and counts as a space as that does.
    lines = (joined_row(row, ",").replace("\n", "\v").replace("\r", "\v") for row in rows)
    return from_text("".join(f"{line}\n" for line in lines), ",", sep, places)


def from_values(rows: Iterable[Iterable[object]]) -> Cells:
    """Spell out the values of a file that is not text."""
    return from_rows(([_as_text(value) for value in row] for row in rows), None)


def split_rows(lines: Iterable[str], delimiter: str) -> list[list[str]]:
    """Read lines of CSV."""
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"a quotation mark is never closed ({error})") from None


def joined_row(row: Sequence[str], delimiter: str) -> str:
    """Write one line of CSV."""
    line = io.StringIO()
    csv.writer(line, delimiter=delimiter, lineterminator="\r\n").writerow(row)
    return line.getvalue().removesuffix("\r\n")


def mostly(cells: Sequence[str], test: Callable[[str], bool]) -> bool:
    """Tell whether more than half of some cells pass a test, trying no more than it takes."""
    passed = failed = 0
    for cell in cells:
        if test(cell):
            passed += 1
        else:
            failed += 1
        if 2 * max(passed, failed) > len(cells):
            break
    return passed > failed


def padded(row: list[str], width: int) -> list[str]:
    """Fill a short row with empty cells."""
    return row + [""] * (width - len(row))


def _find(content: bytes, character: str) -> Indices:
    return np.flatnonzero(np.frombuffer(content, np.uint8) == ord(character))


def _as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float | np.floating | decimal.Decimal):
        return _as_number(float(value))
    if pd.isna(value) is True:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()
    return str(value)


def _as_number(value: float) -> str:
    """Spell a number so that it leaves no doubt of the decimal mark, as 1.234 would."""
    text = repr(value).removesuffix(".0")
    if text == "nan":
        return ""
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
