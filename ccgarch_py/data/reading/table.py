"""Finding the table among a file's rows: its header, its labels, and its first and last row."""

import itertools
import re
import statistics
from dataclasses import dataclass

from ccgarch_py.data.observations import listed
from ccgarch_py.data.reading.cells import Cells
from ccgarch_py.data.reading.dates import is_date
from ccgarch_py.data.reading.numbers import is_missing, is_number
from ccgarch_py.data.reading.options import Source

LABEL_NAME = re.compile(
    r"|unnamed: 0|\.\.\.1|#|t|id|no\.?|rows?|row\.?names|obs\w*|index|days?|weeks?|months?|years?"
    r"|period|datum|fecha|\w*dates?|\w*time\w*",
    re.IGNORECASE,
)
_EVENT = re.compile(r"dividend|split", re.IGNORECASE)  # Yahoo lists these among the prices
_SAMPLE = 60


@dataclass(frozen=True)
class Table:
    """The cells of a table."""

    columns: list[tuple[str, ...]]
    headers: list[list[str]]  # the rows above it, each as wide as the table
    date_column: int | None
    places: list[int]  # each row's number in the file


def find_table(cells: Cells, source: Source) -> Table:
    """Set aside titles, comments and footers, and report those that hold numbers."""
    filled = [k for k, row in enumerate(cells.rows) if "".join(row).strip()]
    if not filled:
        raise ValueError("it is empty")
    shape = _Shape([cells.rows[k] for k in filled[:: max(1, len(filled) // _SAMPLE)]], source)
    first, last = _extent(cells, filled, shape)
    first += source.options.header is True and first == 0
    above = [cells.rows[k] for k in filled[:first]]
    headers = [] if source.options.header is False else _headers(above, shape)

    has_labels = any(LABEL_NAME.fullmatch(row[0]) for row in headers)
    places, skipped = [], [*filled[: first - len(headers)], *filled[last + 1 :]]
    for k in filled[first : last + 1]:
        row = cells.rows[k]
        if has_labels and all(is_missing(cell, source) for cell in row):
            continue
        is_aside = row[0].startswith("#") and not is_missing(row[0], source)
        if (
            is_aside
            or row in above
            or (len(row) > 1 and _EVENT.search(row[1]) and row[1][0].isdigit())
        ):
            skipped.append(k)
        else:
            places.append(k)
    if lost := sorted(k for k in skipped if shape.may_hold_data(cells.rows[k])):
        source.dropped(f"left out {listed(map(cells.place, lost))}, which are no rows of the table")
    if not places:
        raise ValueError("it holds no rows of numbers")
    rows = [_fitted(cells, k, shape.width) for k in places]
    columns = list(zip(*rows, strict=True))
    return Table(columns, headers, shape.date_column, places)


class _Shape:
    """What most rows look like."""

    def __init__(self, sample: list[list[str]], source: Source) -> None:
        self.source = source
        rows = [row for row in sample if any(map(is_number, row))]
        if not rows:
            raise ValueError(
                "it holds no rows of numbers; if sep= or encoding= would help, pass it"
            )
        self.width = statistics.mode(map(len, reversed(rows)))
        columns = list(zip(*(row for row in rows if len(row) == self.width), strict=True))
        dated = [
            2 * sum(is_date(x, source.options) for x in column) > len(column) for column in columns
        ]
        self.date_column = dated.index(True) if any(dated) else None
        self.numeric = [
            k
            for k, column in enumerate(columns)
            if k != self.date_column
            and 2 * sum(map(is_number, column)) > sum(not is_missing(x, source) for x in column)
        ]

    def is_data(self, row: list[str]) -> bool:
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

    def may_hold_data(self, row: list[str]) -> bool:
        return any(is_number(x) or is_date(x, self.source.options) for x in row)

    def _is_value(self, cell: str) -> bool:
        return is_number(cell) or is_missing(cell, self.source)


def _extent(cells: Cells, filled: list[int], shape: _Shape) -> tuple[int, int]:
    """Find the first and last row of data among the filled ones."""

    def is_data(place: int) -> bool:
        return shape.is_data(cells.rows[filled[place]])

    def is_words(place: int) -> bool:
        row = cells.rows[filled[place]]
        return (
            len(row) >= shape.width - 1
            and all(x.strip() for x in row[1:])
            and not shape.may_hold_data(row)
        )

    first = next((place for place in range(len(filled)) if is_data(place)), None)
    if first is None:
        raise ValueError("it holds no rows of numbers")
    # A title may look like data, as "Rows, 1860" does, but then it stands above the header.
    if not any(map(is_words, range(first))) and first + 2 < len(filled) and is_words(first + 1):
        first = next((place for place in range(first + 1, len(filled)) if is_data(place)), first)
    # A spoilt first row must not pass for a header.
    while (
        first > 1
        and _is_mostly_numbers(cells.rows[filled[first - 1]], shape)
        and any(map(is_words, range(first - 1)))
    ):
        first -= 1
    return first, next(place for place in reversed(range(len(filled))) if is_data(place))


def _is_mostly_numbers(row: list[str], shape: _Shape) -> bool:
    labelled = bool(row[0].strip()) and bool(LABEL_NAME.fullmatch(row[0].strip()))
    return (
        len(row) >= shape.width
        and not labelled
        and 2 * sum(map(is_number, row)) >= max(len(shape.numeric) - 1, 1)
    )


def _headers(above: list[list[str]], shape: _Shape) -> list[list[str]]:
    """Keep the last rows that are as wide as the table, or leave out just its row names."""
    headers: list[list[str]] = []
    for row in reversed(above):
        names = [_tidy(cell) for cell in row]
        while len(names) > shape.width and not names[-1]:
            names.pop()
        if names[0].startswith("#") and len(names) >= shape.width:  # as NumPy writes it
            names = [names[0].lstrip("# "), *names[1:]][len(names) - shape.width :]
        # A short header that starts with the dates' name has lost a later name, not the first.
        unlabelled = shape.date_column == 1 or not LABEL_NAME.fullmatch(names[0])
        if len(names) == shape.width - 1 and not headers and unlabelled:
            names.insert(0, "")
        if len(names) != shape.width:
            if row[0].startswith("#") and not headers:
                continue
            if not headers and len(names) > 1 and shape.source.options.header is None:
                raise ValueError(
                    f"its header has {len(names)} fields and its rows have {shape.width}: a "
                    "separator may stand inside a name or a number. Quote those, or pass "
                    "header=False"
                )
            break
        headers.insert(0, names)
    return headers


def _tidy(cell: str) -> str:
    """Put a name on one line, without control characters or a spreadsheet's guarding quote."""
    name = " ".join("".join(x if x.isprintable() else " " for x in cell).split())
    return re.sub(r"^'(?=[-=+@])", "", name)


def _fitted(cells: Cells, place: int, width: int) -> list[str]:
    row = cells.rows[place]
    if len(row) == width:
        return row
    # With spaces between them, nothing says which value a short row lacks.
    if "".join(row[width:]).strip() or (cells.sep == " " and len(row) < width):
        raise ValueError(f"{cells.place(place)} has {len(row)} fields, and the others have {width}")
    return list(itertools.islice(itertools.chain(row, itertools.repeat("")), width))
