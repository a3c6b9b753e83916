"""The rows of any file, kept as lines of CSV so that only those that are looked at are split."""

import csv
import datetime
import decimal
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, repeat
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Indices

_BLANKS = ' "\t\n\r\f\v\xa0\u3000'


@dataclass(frozen=True)
class Cells:
    """The rows that are not blank."""

    lines: list[str]
    delimiter: str  # within the lines
    sep: str | None  # the file's own, if it is text
    places: Indices  # each row's position in the file

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: int) -> list[str]:
        return split_rows([self.lines[row]], self.delimiter)[0]

    def rows(self, chosen: slice) -> list[list[str]]:
        """Split some rows into their cells."""
        return split_rows(self.lines[chosen], self.delimiter)

    def place(self, row: int) -> str:
        """Name a row for a message."""
        return f"{'row' if self.sep is None else 'line'} {self.places[row] + 1}"

    @cached_property
    def widths(self) -> Indices:
        """The number of cells in each row."""
        lines = self.lines
        if any('"' in line for line in lines):
            lines = "".join("\n".join(lines).split('"')[::2]).split("\n")
        return 1 + np.fromiter(map(str.count, lines, repeat(self.delimiter)), np.intp, len(lines))


def from_lines(
    lines: list[str], delimiter: str, sep: str | None, places: Indices | None = None
) -> Cells:
    """Keep the lines that hold anything."""
    stripped = map(str.strip, lines, repeat(_BLANKS + delimiter))
    filled = list(map(bool, stripped))
    kept = np.flatnonzero(filled) if places is None else places[filled]
    return Cells(list(compress(lines, filled)), delimiter, sep, kept)


def from_rows(
    rows: Iterable[Sequence[str]], sep: str | None, places: Indices | None = None
) -> Cells:
    """Keep the rows that hold anything."""
    return from_lines([joined_row(row, ",") for row in rows], ",", sep, places)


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
