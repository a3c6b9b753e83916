"""From text to rows of cells: which character parts them."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Iterable
from typing import NamedTuple

from ccgarch_py.reading.dates import CLOCK, is_date
from ccgarch_py.reading.numbers import is_missing, is_number
from ccgarch_py.reading.options import Source

# A comma or a space may stand inside a number, so they come last.
_SEPARATORS = "\t;|, "
_HINT = re.compile(r'"?sep=(.)"?[ \t]*$', re.MULTILINE)
_MARKUP = re.compile(r"\s*(?:\{|<(?!\w+>[,;\t]))")  # Stooq's header is <TICKER>,<PER>,...
_TIME = re.compile(CLOCK, re.IGNORECASE)
_ENDS = 200  # the lines looked at, at the start and in the middle


class Cells(NamedTuple):
    """Rows of text, and the separator if they came from a text file."""

    rows: list[list[str]]
    sep: str | None = None

    def place(self, row: int) -> str:
        """Name a row for a message."""
        return f"{'row' if self.sep is None else 'line'} {row + 1}"


def split_text(text: str, source: Source) -> Cells:
    """Part the lines."""
    text = re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff"))
    if _MARKUP.match(text):
        raise ValueError("it holds HTML, XML or JSON rather than a table: save it as CSV")
    hint = _HINT.match(text)
    sep = source.options.sep or (hint[1] if hint else _detect(text, source))
    try:
        rows = _rows(io.StringIO(text), sep)
    except csv.Error as error:
        raise ValueError(f"a quotation mark is never closed ({error})") from None
    if sep == " ":
        rows = _with_times_joined(rows)
    if hint:
        rows[0] = []
    quoted = enumerate(rows) if '"' in text else ()
    for row in (row for row, cells in quoted if any(x.count("\n") > 3 for x in cells)):
        raise ValueError(f"a quotation mark in line {row + 1} is not closed")
    return Cells(rows, sep)


def _rows(lines: Iterable[str], sep: str) -> list[list[str]]:
    if sep == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return list(csv.reader(lines, delimiter=sep, skipinitialspace=True))


def _with_times_joined(rows: list[list[str]]) -> list[list[str]]:
    """Put together the dates and times that a space parted, if the header names them once."""

    def is_timed(row: list[str]) -> bool:
        return len(row) > 2 and bool(_TIME.fullmatch(row[1]))

    first = next((k for k, row in enumerate(rows[:_ENDS]) if is_timed(row)), 0)
    if not first or len(rows[first - 1]) != len(rows[first]) - 1:
        return rows
    return [[" ".join(row[:2]), *row[2:]] if is_timed(row) else row for row in rows]


def _detect(text: str, source: Source) -> str:
    """Choose the separator under which most lines are rows of data."""
    middle = io.StringIO(text[len(text) // 2 :][: 2**20])
    lines = [
        *itertools.islice(io.StringIO(text[: 2**20]), _ENDS),
        *itertools.islice(middle, 1, _ENDS),
    ]
    lines = [line[: 2**12].strip("\n") for line in lines if line.strip()]

    def is_data(cells: list[str]) -> bool:
        numbers = sum(map(is_number, cells[1:]))
        known = sum(is_missing(x, source) or is_date(x, source.options) for x in cells[1:])
        return numbers > 0 and 2 * (numbers + known) >= len(cells) - 1

    scores = {sep: sum(is_data(_rows([line], sep)[0]) for line in lines) for sep in _SEPARATORS}
    sep = next(sep for sep in _SEPARATORS if scores[sep] >= 0.8 * max(scores.values()))
    alone = [line.strip() for line in lines if is_number(line)]
    if len(alone) <= len(lines) / 2:
        return sep if scores[sep] else ","
    # Each line could be one number. Only a header can say that "1,5" is two.
    above = list(itertools.takewhile(lambda line: not is_number(line), lines))
    if scores[sep] > len(lines) / 2 and source.options.decimal != sep:
        if not above or (sep == "," and ", " in above[-1]):
            raise ValueError(
                f"{alone[0]!r} may be one number or several: pass sep=';' or sep={sep!r}"
            )
        if len(_rows(above[-1:], sep)[0]) == len(_rows(alone[:1], sep)[0]):
            return sep
    return "\t"
