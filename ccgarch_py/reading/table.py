"""Finding the table among a file's rows: its header, its labels, and its first and last row."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass

from ccgarch_py.data.observations import listed
from ccgarch_py.reading.delimited import Cells
from ccgarch_py.reading.layout import LABEL_NAME, SAMPLE, Shape, mostly
from ccgarch_py.reading.numbers import is_missing, is_number
from ccgarch_py.reading.options import Source

_EVENT = re.compile(r"dividend|split", re.IGNORECASE)  # Yahoo lists these among the prices


@dataclass(frozen=True)
class Table:
    """The cells of a table."""

    columns: list[tuple[str, ...]]
    headers: list[list[str]]  # the rows above it, each as wide as the table
    date_column: int | None
    places: list[int]  # each row's number in the file


def side_by_side(cells: Cells, source: Source) -> list[Cells]:
    """Part series that each have a column of dates, which need not agree along a row."""
    shape = Shape(cells.rows, source)
    starts = [0]
    for before, k in itertools.pairwise(shape.dated):
        if not shape.numeric.isdisjoint(range(before, k)) and k < max(shape.numeric):
            starts.append(k)
    if len(starts) == 1:
        return [cells]
    return [
        Cells([row[start:end] for row in cells.rows], cells.sep)
        for start, end in itertools.pairwise([*starts, shape.width])
    ]


def find_table(cells: Cells, source: Source) -> Table:
    """Set aside titles, comments and footers, and report those that hold numbers."""
    filled = [k for k, row in enumerate(cells.rows) if "".join(row).strip()]
    shape = Shape(cells.rows, source)
    rows = [cells.rows[k] for k in filled]
    first, last = _extent(rows, shape)
    headers = [] if source.options.header is False else _headers(rows[:first], shape)
    if not headers and _is_numeric_header(rows[first : first + SAMPLE], shape):
        first += 1
        headers = _headers(rows[:first], shape)
    above = set(map(tuple, rows[:first]))
    last = _end_of_first_table(rows, first, last, shape)

    has_labels = any(LABEL_NAME.fullmatch(row[0]) for row in headers)
    places, skipped = [], [*filled[: first - len(headers)], *filled[last + 1 :]]
    for k in filled[first : last + 1]:
        row = cells.rows[k]
        if has_labels and all(is_missing(cell, source) for cell in row):
            continue
        is_aside = row[0].startswith("#") and not is_missing(row[0], source)
        if (
            is_aside
            or tuple(row) in above
            or (len(row) > 1 and _EVENT.search(row[1]) and row[1][0].isdigit())
        ):
            skipped.append(k)
        else:
            places.append(k)
    if lost := sorted(k for k in skipped if shape.may_hold_data(cells.rows[k])):
        source.dropped(f"left out {listed(map(cells.place, lost))}, which are no rows of the table")
    if not places:
        raise ValueError("it holds no rows of numbers")
    short = [k for k in places if 2 <= len(cells.rows[k]) < shape.width and cells.sep != " "]
    if short and any(map(is_number, cells.rows[short[0]][1:])):
        source.assumed(f"the fields that {cells.place(short[0])} lacks were taken to be its last")
    columns = list(zip(*(_fitted(cells, k, shape.width) for k in places), strict=True))
    return Table(columns, headers, shape.date_column, places)


def _extent(rows: list[list[str]], shape: Shape) -> tuple[int, int]:
    """Find the first and last row of data."""

    def next_data(places: Iterable[int]) -> int | None:
        return next((k for k in places if shape.is_data(rows[k])), None)

    first, last = next_data(range(len(rows))), next_data(reversed(range(len(rows))))
    if first is None or last is None:
        raise ValueError("it holds no rows of numbers")
    words = next((k for k, row in enumerate(rows[: first + 2]) if shape.is_words(row)), len(rows))
    # A title may look like data, as "Rows, 1860" does, but then it stands above the header.
    if words == first + 1:
        first = next_data(range(words, len(rows))) or first
    while (
        first
        and not shape.source.options.header
        and shape.is_spoilt(rows[first - 1], under_words=words < first - 1)
    ):
        first -= 1
    if last + 1 < len(rows) and shape.is_misdated(rows[last + 1]):
        last += 1
    return first, last


def _is_numeric_header(rows: list[list[str]], shape: Shape) -> bool:
    """Tell whether the first row names the columns, though it could be data."""
    if shape.source.options.header is not None:
        return shape.source.options.header
    top = [cell.strip() for cell in rows[0]]
    names = top if top[0] else top[1:]
    below = [cell.strip() for row in rows[1:] for cell in row[len(top) - len(names) :]]
    if (
        shape.date_column is not None
        or len(top) < 2
        or len(set(names)) < len(names)
        or not all(map(str.isdecimal, names))
        or not mostly(below, lambda cell: not cell.lstrip("-").isdigit())
    ):
        return False
    if top[0] and rows[1][0].strip() == str(int(top[0]) + 1):  # the rows are numbered
        return False
    if names == list(map(str, range(len(names)))):  # as pandas numbers its columns
        return True
    if len(rows) > 10 and not any(all(x.strip().isdigit() for x in row) for row in rows[1:]):
        raise ValueError(
            f"its first row ({listed(names)}) may be names or values: pass header=True or "
            "header=False"
        )
    return False


def _end_of_first_table(rows: list[list[str]], first: int, last: int, shape: Shape) -> int:
    """Stop where the header returns under a new title and the labels start again."""
    for k in range(first + 2, last) if first else ():
        if rows[k] == rows[first - 1] and not shape.is_data(rows[k - 1]):
            label, earliest = rows[k + 1][0].strip(), rows[first][0].strip()
            if label == earliest or (earliest.isdigit() and len(label) != len(earliest)):
                return next(
                    end for end in range(k, -1, -1) if end <= first or shape.is_data(rows[end])
                )
    return last


def _headers(above: list[list[str]], shape: Shape) -> list[list[str]]:
    """Keep the last rows that are as wide as the table, or leave out just its row names."""
    headers: list[list[str]] = []
    for row in reversed(above):
        names = [_tidy(cell) for cell in row]
        while len(names) > shape.width and not names[-1]:
            names.pop()
        if names[0].startswith("#") and len(names) >= shape.width:  # as NumPy writes it
            names = [names[0].lstrip("# "), *names[1:]][len(names) - shape.width :]
        if len(names) == 1 and not headers and names[0] and LABEL_NAME.fullmatch(names[0]):
            names += [""] * (shape.width - 1)  # as pandas prints its index's name
        # A short header that starts with the dates' name has lost a later name, not the first.
        unlabelled = shape.date_column == 1 or not LABEL_NAME.fullmatch(names[0])
        if len(names) == shape.width - 1 and unlabelled and not any(any(x[1:]) for x in headers):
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
    """Put a name on one line, without control characters, a guarding quote or Stooq's brackets."""
    name = " ".join("".join(x if x.isprintable() else " " for x in cell).split())
    return re.sub(r"^'(?=[-=+@])|^<(\w+)>$", r"\1", name)


def _fitted(cells: Cells, place: int, width: int) -> list[str]:
    row = cells.rows[place]
    if len(row) == width:
        return row
    # With spaces between them, nothing says which value a short row lacks.
    if "".join(row[width:]).strip() or (cells.sep == " " and len(row) < width):
        raise ValueError(f"{cells.place(place)} has {len(row)} fields, and the others have {width}")
    return list(itertools.islice(itertools.chain(row, itertools.repeat("")), width))
