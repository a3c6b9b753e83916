"""The pattern of a file's rows of data, which tells them from titles, headers and footers."""

from __future__ import annotations

import re
import statistics
from collections.abc import Sequence

from ccgarch_py.reading.cells import SAMPLE, Cells, mostly, padded
from ccgarch_py.reading.dates.parsing import is_date
from ccgarch_py.reading.languages import LABEL_NAME
from ccgarch_py.reading.numbers import is_missing, is_number
from ccgarch_py.reading.options import Source

_FRACTIONS = re.compile(r"\n*+(?:-?\d++[.,]\d++(?:[eE][-+]?\d+)?(?:\n++|\Z))+")


class RowPattern:
    """The width of a table's rows of data, and which of their cells hold dates, numbers or text."""

    def __init__(self, cells: Cells, source: Source) -> None:
        self.source = source
        if not len(cells):
            raise ValueError("it is empty")
        rows = _with_numbers(cells.rows(slice(None, None, max(1, len(cells) // SAMPLE))))
        if not rows:
            rows = _with_numbers(cells.rows(slice(SAMPLE)) + cells.rows(slice(-SAMPLE, None)))
        if not rows:
            raise ValueError(
                "it holds no rows of numbers; if sep= or encoding= would help, pass it"
            )
        self._usual_width = usual = statistics.mode(map(len, reversed(rows)))
        self.width = self._full_width(cells, usual)
        rows = [padded(row, self.width) for row in rows if usual <= len(row) <= self.width]
        self.numeric: set[int] = set()
        self.textual: set[int] = set()  # a column without values here is neither
        self.date_column: int | None = None
        # The columns that could label rows of their own, as an expiry date or a volume could not.
        self.dated: list[int] = []
        for k, column in enumerate(zip(*rows, strict=True)):
            self._classify(k, column)

    def _classify(self, k: int, column: Sequence[str]) -> None:
        if self.source.options.date_format is None and _FRACTIONS.fullmatch("\n".join(column)):
            self.numeric.add(k)  # the common case, seen at a glance
            return
        values = [cell for cell in column if not is_missing(cell, self.source)]
        if mostly(values, self._is_date):
            if self.date_column is None and 2 * len(values) > len(column):
                self.date_column = k
                self.dated.append(k)
            elif len(set(values)) == len(values) and not is_number(values[0]):
                self.dated.append(k)
        if k != self.date_column and mostly(values, is_number):
            self.numeric.add(k)
        elif values:
            self.textual.add(k)

    def _full_width(self, cells: Cells, usual: int) -> int:
        """Take the header's width if some rows fill it, though most lack their last fields."""
        wider = [row for row in cells.rows(slice(SAMPLE)) if len(row) > usual]
        header = next((row for row in wider if row[-1] and not self.may_hold_data(row)), None)
        if header is None or cells.sep == " ":
            return usual
        as_wide = (cells.widths == len(header)).nonzero()[0]
        filled = any(self.may_hold_data(cells[k]) for k in as_wide)
        return len(header) if filled else usual

    def is_data(self, row: list[str]) -> bool:
        """Tell whether a row has the table's shape."""
        values = [row[k] for k in self.numeric if k < len(row)]
        if self.date_column is not None:
            return self._is_date(self._label(row)) and any(map(self._is_value, values))
        if len(row) < self._usual_width:
            return False
        return all(map(self._is_value, values)) and any(map(str.strip, values))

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
        if self._is_date(label):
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

    def may_hold_data(self, row: list[str]) -> bool:
        """Tell whether a row has any number or date."""
        return any(is_number(x) or self._is_date(x) for x in row)

    def _label(self, row: list[str]) -> str:
        k = self.date_column
        return row[k].strip() if k is not None and k < len(row) else ""

    def _is_date(self, cell: str) -> bool:
        return is_date(cell, self.source.options)

    def _is_value(self, cell: str) -> bool:
        return is_number(cell) or is_missing(cell, self.source)


def _with_numbers(rows: list[list[str]]) -> list[list[str]]:
    return [row for row in rows if any(map(is_number, row))]
