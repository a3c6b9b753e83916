"""The parts of a connectedness summary."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.fits.connectedness import measures
from ccgarch_py.inference.summary import Section
from ccgarch_py.plotting.canvas import short_names

_LONGEST_HEADER = 12


class Description(NamedTuple):
    """How a table was made."""

    title: str
    facts: Sequence[tuple[str, str]]
    notes: Sequence[str]
    lags: int | None = None
    horizon: int | None = None


def shares(title: str, table: Floats, names: Sequence[str]) -> Section:
    """Lay a table out as Diebold and Yilmaz (2012) do, with the total index in the corner."""
    sent, received = measures.to_others(table), measures.from_others(table)
    rows = [
        [name, *_cells([*row, others])]
        for name, row, others in zip(names, table, received, strict=True)
    ]
    rows += [
        ["To others", *_cells([*sent, sent.sum()])],
        ["Including own", *_cells(table.sum(axis=0)), "Total index"],
        ["Net", *_cells([*(sent - received), received.mean()])],
    ]
    return Section(title, [*short_names(names, _LONGEST_HEADER), "From others"], rows)


def channels(table: pd.DataFrame) -> Section:
    """Tabulate how each variance's shares reach it."""
    rows = [[str(name), *_cells(x)] for name, x in zip(table.index, table.to_numpy(), strict=True)]
    return Section("By channel", list(table.columns), rows)


def intervals(
    title: str, table: Floats, names: Sequence[str], ends_of: Callable[[str], Floats]
) -> Section:
    """Tabulate the total and each series' margins, with the ends of their intervals."""
    rows = [["Total index", *_cells([measures.total(table), *ends_of("total")])]]
    for measure in measures.to_others, measures.from_others, measures.net:
        label = measure.__name__.replace("_", " ")
        columns = np.column_stack([measure(table), *ends_of(measure.__name__)])
        rows += [[f"{name}: {label}", *_cells(x)] for name, x in zip(names, columns, strict=True)]
    return Section(title, ["estimate", "lower", "upper"], rows)


def _cells(values: Iterable[float | Floats]) -> list[str]:
    return [f"{value:z.2f}" for value in values]
