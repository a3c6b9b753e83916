"""A file's square matrix, with the series' names along its top and its side."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import listed
from ccgarch_py.reading.content import read_content
from ccgarch_py.reading.files import sheets_of
from ccgarch_py.reading.numbers import parse_numbers
from ccgarch_py.reading.options import Options, Source


def read_matrix(path: str, names: Sequence[str]) -> Floats:
    """Give the entries of these series, in their order. The file may hold others too."""
    source = Source(path, path, Options())
    with source.blamed():
        with Path(path).expanduser().open("rb") as stream:
            cells = next(iter(sheets_of(read_content(stream), source).values()))
        rows = [[cell.strip() for cell in row] for row in cells.rows(slice(None))]
        width = max(map(len, rows), default=0)
        # R leaves out the cell above the names of the rows.
        is_short = len(rows) > 1 and len(rows[0]) == len(rows[1]) - 1
        rows[:1] = [[""] * is_short + row for row in rows[:1]]
        grid = np.array([row + [""] * (width - len(row)) for row in rows], dtype=str, ndmin=2)
        entries = grid[np.ix_(_places(grid.T, names, "column"), _places(grid, names, "row"))]

        def where(column: int, row: int) -> str:
            return f"the entry of {names[row]} and {names[column]}"

        matrix = np.column_stack(parse_numbers(entries.T.tolist(), where, (), cells.sep, source))
        if np.isnan(matrix).any():
            row, column = np.argwhere(np.isnan(matrix))[0]
            raise ValueError(f"{where(column, row)} is missing")
    return matrix


def _places(lines: np.ndarray, names: Sequence[str], kind: str) -> list[int]:
    """Find the first line that names each series once, in its own case or else in any."""
    for spelled in str, str.casefold:
        wanted = list(map(spelled, names))
        for line in ([spelled(cell) for cell in cells] for cells in lines):
            if len(set(wanted)) == len(wanted) and all(line.count(x) == 1 for x in wanted):
                return [line.index(x) for x in wanted]
    raise ValueError(f"a matrix needs a {kind} that names each of {listed(names, 12)} once")
