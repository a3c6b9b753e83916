"""What a file's rows of data look like, by which the others are told from them."""

from __future__ import annotations

import re
import statistics
from collections.abc import Callable

from ccgarch_py.reading.dates import is_date
from ccgarch_py.reading.numbers import is_missing, is_number
from ccgarch_py.reading.options import Source

LABEL_NAME = re.compile(
    r"|unnamed: 0|\.\.\.1|#|t|id|no\.?|rows?|row\.?names|index|days?|weeks?|months?|years?"
    r"|obs(?:ervations?)?|period|datum|fecha|\w*dates?|(?:date ?|\w+_)?time(?:_?stamp|_\w+)?",
    re.IGNORECASE,
)
SAMPLE = 60  # rows


class Shape:
    """What most rows look like."""

    def __init__(self, every: list[list[str]], source: Source) -> None:
        self.source = source
        filled = [row for row in every if "".join(row).strip()]
        if not filled:
            raise ValueError("it is empty")
        sample = filled[:: max(1, len(filled) // SAMPLE)]
        rows = [row for row in sample if any(map(is_number, row))] or [
            row for row in (*filled[:SAMPLE], *filled[-SAMPLE:]) if any(map(is_number, row))
        ]
        if not rows:
            raise ValueError(
                "it holds no rows of numbers; if sep= or encoding= would help, pass it"
            )
        self.width = statistics.mode(map(len, reversed(rows)))
        columns = list(zip(*(row for row in rows if len(row) == self.width), strict=True))
        values = [[x for x in column if not is_missing(x, source)] for column in columns]
        dated = [
            k for k, x in enumerate(values) if mostly(x, lambda cell: is_date(cell, source.options))
        ]
        self.date_column = next((k for k in dated if 2 * len(values[k]) > len(columns[k])), None)
        # Those that could label rows of their own, as an expiry date or a volume could not.
        self.dated = [
            k
            for k in dated
            if k == self.date_column
            or (len(set(values[k])) == len(values[k]) and not is_number(values[k][0]))
        ]
        self.numeric = {
            k for k, x in enumerate(values) if k != self.date_column and mostly(x, is_number)
        }

    def is_data(self, row: list[str]) -> bool:
        """Tell whether a row has the table's shape."""
        if self.date_column is not None:
            dated = len(row) > self.date_column and is_date(
                row[self.date_column], self.source.options
            )
            return (
                dated
                and len(row) > 1
                and any(self._is_value(row[k]) for k in self.numeric if k < len(row))
            )
        whole = len(row) >= self.width and all(self._is_value(row[k]) for k in self.numeric)
        return whole and any(row[k].strip() for k in self.numeric)

    def is_words(self, row: list[str]) -> bool:
        """Tell whether a row could be a header without numbers."""
        return (
            len(row) >= self.width - 1
            and all(x.strip() for x in row[1:])
            and not self.may_hold_data(row)
        )

    def is_spoilt(self, row: list[str], under_words: bool) -> bool:
        """Tell whether a row just above the data is one of them, with a fault, and no header."""
        label = self._label(row)
        if is_date(label, self.source.options):
            return under_words or len(row) >= self.width
        if len(row) < self.width or (row[0].strip() and LABEL_NAME.fullmatch(row[0].strip())):
            return False
        # Whole numbers may be tickers; beside a name in the dates' column, any numbers may be.
        named = self.date_column is not None and not re.search(r"\d", label)
        if named and not under_words:
            return False
        numbers = [x for x in row if is_number(x)]
        if named or not under_words:
            numbers = [x for x in numbers if not x.strip().isdigit()]
        return 2 * len(numbers) >= max(len(self.numeric) - 1, 1)

    def is_misdated(self, row: list[str]) -> bool:
        """Tell whether a row just below the data is one of them, and no footer."""
        return (
            self._label(row)[:1].isdigit()
            and len(row) >= self.width
            and all(is_number(row[k]) for k in self.numeric)
        )

    def _label(self, row: list[str]) -> str:
        k = self.date_column
        return row[k].strip() if k is not None and k < len(row) else ""

    def may_hold_data(self, row: list[str]) -> bool:
        """Tell whether a row has any number or date."""
        return any(is_number(x) or is_date(x, self.source.options) for x in row)

    def _is_value(self, cell: str) -> bool:
        return is_number(cell) or is_missing(cell, self.source)


def mostly(cells: list[str], test: Callable[[str], bool]) -> bool:
    """Tell whether more than half of some cells pass a test."""
    return 2 * sum(map(test, cells)) > len(cells)
