"""Finding the table among a file's rows: its header, its labels, and its first and last row."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ccgarch_py.data.arguments import Indices
from ccgarch_py.data.observations import listed
from ccgarch_py.reading.cells import SAMPLE, Cells, from_rows, mostly, padded
from ccgarch_py.reading.languages import LABEL_NAME
from ccgarch_py.reading.layout.columns import Columns
from ccgarch_py.reading.layout.row_pattern import RowPattern
from ccgarch_py.reading.numbers import is_missing, is_number
from ccgarch_py.reading.options import Source

_EVENTS = ("dividend", "split")  # Yahoo lists these among the prices


@dataclass(frozen=True)
class Table:
    """The cells of a table."""

    columns: Columns
    headers: list[list[str]]  # the rows above it, each as wide as the table
    date_column: int | None


def find_tables(cells: Cells, source: Source) -> list[Table]:
    """Give one table, or several if series stand side by side, each with its own dates."""
    if cells.has_header and source.options.header is None:
        source = replace(source, options=replace(source.options, header=True))
    pattern = RowPattern(cells, source)
    starts = [0]
    for before, k in itertools.pairwise(pattern.dated):
        if not pattern.numeric.isdisjoint(range(before, k)) and k < max(pattern.numeric):
            starts.append(k)
    if len(starts) == 1:
        return [_table(cells, pattern)]
    rows = cells.rows(slice(None))
    parts = [
        from_rows((row[start:end] for row in rows), cells.sep, cells.places)
        for start, end in itertools.pairwise([*starts, pattern.width])
    ]
    return [_table(part, RowPattern(part, source)) for part in parts]


def _table(cells: Cells, pattern: RowPattern) -> Table:
    """Set aside titles, comments and footers, and report those that hold numbers."""
    source = pattern.source
    first, last = _extent(cells, pattern)
    headers = [] if source.options.header is False else _headers(cells.rows(slice(first)), pattern)
    if not headers and _is_numeric_header(cells.rows(slice(first, first + SAMPLE)), pattern):
        first += 1
        headers = _headers(cells.rows(slice(first)), pattern)
    unusual = _unusual_rows(cells, first, last, pattern)
    last = _end_of_first_table(cells, first, last, unusual, pattern)
    unusual = [k for k in unusual if k <= last]

    above = set(map(tuple, cells.rows(slice(first))))
    has_labels = any(LABEL_NAME.fullmatch(row[0]) for row in headers)
    skipped = {*range(first - len(headers)), *range(last + 1, len(cells))}
    for k in unusual:
        row = cells[k]
        is_void = has_labels and all(is_missing(cell, source) for cell in row)
        is_comment = row[0].startswith("#") and not is_missing(row[0], source)
        if is_void or is_comment or tuple(row) in above or _is_event(row):
            skipped.add(k)
    if lost := [k for k in sorted(skipped) if pattern.may_hold_data(cells[k])]:
        source.dropped(f"left out {listed(map(cells.place, lost))}, which are no rows of the table")
    kept = np.delete(np.arange(len(cells)), [*range(first), *skipped])
    if not len(kept):
        raise ValueError("it holds no rows of numbers")
    names = [row for row in headers if not _is_rule(row)]
    return Table(Columns(_evened(cells, kept, pattern), pattern), names, pattern.date_column)


def _unusual_rows(cells: Cells, first: int, last: int, pattern: RowPattern) -> list[int]:
    """List the rows that may be no data, so that the many others need not be split."""
    if first > SAMPLE:
        return list(range(first, last + 1))
    signs = [x.encode(errors="replace") for x in ("#", *_EVENTS, *pattern.source.options.missing)]
    unusual = (cells.widths != pattern.width) | ~cells.has_digits
    unusual[cells.holding([*signs, *map(cells.line, range(first))])] = True
    return (first + np.flatnonzero(unusual[first : last + 1])).tolist()


def _is_event(row: list[str]) -> bool:
    return len(row) > 1 and row[1][:1].isdigit() and any(x in row[1].lower() for x in _EVENTS)


def _is_rule(row: list[str]) -> bool:
    """Tell whether a row only underlines the header."""
    return any(row) and not "".join(row).strip("-=_+: ")


def _evened(cells: Cells, kept: Indices, pattern: RowPattern) -> Cells:
    """Give some rows, each as wide as the table."""
    evened, short = {}, []
    for k in kept[cells.widths[kept] != pattern.width].tolist():
        row = cells[k]
        is_short = len(row) < pattern.width
        # With spaces between them, nothing says which value a short row lacks.
        if "".join(row[pattern.width :]).strip() or (is_short and cells.sep == " "):
            raise ValueError(
                f"{cells.place(k)} has {len(row)} fields, and the others have {pattern.width}"
            )
        if is_short and any(map(is_number, row[1:])):
            short.append(k)
        evened[k] = padded(row, pattern.width)[: pattern.width]
    if short:
        pattern.source.assumed(
            f"the fields that {cells.place(short[0])} lacks were taken to be its last"
        )
    return cells.only(kept, evened)


def _extent(rows: Cells, pattern: RowPattern) -> tuple[int, int]:
    """Find the first and last row of data."""

    def next_data(places: Iterable[int]) -> int | None:
        return next((k for k in places if pattern.is_data(rows[k])), None)

    first, last = next_data(range(len(rows))), next_data(reversed(range(len(rows))))
    if first is None or last is None:
        raise ValueError("it holds no rows of numbers")
    top = rows.rows(slice(first + 2))
    words = next((k for k, row in enumerate(top) if pattern.is_words(row)), len(rows))
    # A title may look like data, as "Rows, 1860" does, but then it stands above the header.
    if words == first + 1:
        first = next_data(range(words, len(rows))) or first
    while (
        first
        and not pattern.source.options.header
        and pattern.is_spoilt(rows[first - 1], under_words=words < first - 1)
    ):
        first -= 1
    if last + 1 < len(rows) and pattern.is_misdated(rows[last + 1]):
        last += 1
    return first, last


def _is_numeric_header(rows: list[list[str]], pattern: RowPattern) -> bool:
    """Tell whether the first row names the columns, though it could be data."""
    if pattern.source.options.header is not None:
        return pattern.source.options.header
    top = [cell.strip() for cell in rows[0]]
    names = top if top[0] else top[1:]
    below = [cell.strip() for row in rows[1:] for cell in row[len(top) - len(names) :]]
    if (
        pattern.date_column is not None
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


def _end_of_first_table(
    rows: Cells, first: int, last: int, unusual: list[int], pattern: RowPattern
) -> int:
    """Stop where the header returns under a new title and the labels start again."""
    if not first:
        return last
    header, earliest = rows[first - 1], rows[first][0].strip()
    for k in unusual:
        if first + 2 <= k < last and rows[k] == header and not pattern.is_data(rows[k - 1]):
            label = rows[k + 1][0].strip()
            if label == earliest or (earliest.isdigit() and len(label) != len(earliest)):
                return next(
                    (end for end in range(k, first, -1) if pattern.is_data(rows[end])), first
                )
    return last


def _headers(above: list[list[str]], pattern: RowPattern) -> list[list[str]]:
    """Keep the last rows that are as wide as the table, or leave out just its row names."""
    headers: list[list[str]] = []
    for row in reversed(above):
        names = [tidy(cell) for cell in row]
        while len(names) > pattern.width and not names[-1]:
            names.pop()
        if names[0].startswith("#") and len(names) >= pattern.width:  # as NumPy writes it
            names = [names[0].lstrip("# "), *names[1:]][len(names) - pattern.width :]
        if len(names) == 1 and not headers and names[0] and LABEL_NAME.fullmatch(names[0]):
            names += [""] * (pattern.width - 1)  # as pandas prints its index's name
        # A short header that starts with the dates' name has lost a later name, not the first.
        unlabelled = pattern.date_column == 1 or not LABEL_NAME.fullmatch(names[0])
        if len(names) == pattern.width - 1 and unlabelled and not any(any(x[1:]) for x in headers):
            names.insert(0, "")
        if len(names) != pattern.width:
            if row[0].startswith("#") and not headers:
                continue
            if not headers and len(names) > 1 and pattern.source.options.header is None:
                raise ValueError(
                    f"its header has {len(names)} fields and its rows have {pattern.width}: a "
                    "separator may stand inside a name or a number, or every row may lack a "
                    "field. Correct that, or pass header=False"
                )
            break
        headers.insert(0, names)
    return headers


def tidy(cell: str) -> str:
    """Put a name on one line, without control characters, a guarding quote or Stooq's brackets."""
    name = " ".join("".join(x if x.isprintable() else " " for x in cell).split())
    return re.sub(r"^'(?=[-=+@])|^<(\w+)>$", r"\1", name)
