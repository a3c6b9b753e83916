"""What is read off connectedness tables. These lie in the last two axes, and rows receive."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats


class Dated(NamedTuple):
    """The margins of every date's table. The tables themselves are made only when asked for."""

    dates: pd.Index
    to_others: Floats
    from_others: Floats
    tables_of: Callable[[Sequence[int]], Floats]  # the rows and columns of some series
    flags: pd.Series[str]


def to_others(tables: Floats) -> Floats:
    """Sum each column, but for its own share."""
    return _between(tables).sum(axis=-2)


def from_others(tables: Floats) -> Floats:
    """Sum each row, but for its own share."""
    return _between(tables).sum(axis=-1)


def net(tables: Floats) -> Floats:
    """Give what each series sends, less what it receives."""
    return to_others(tables) - from_others(tables)


def pairwise(tables: Floats) -> Floats:
    """Give what each column sends to each row, less what it receives from it."""
    return tables - tables.swapaxes(-2, -1)


def total(tables: Floats) -> Floats:
    """Give the mean share that comes from others."""
    return from_others(tables).mean(axis=-1)


def _between(tables: Floats) -> Floats:
    return tables * (1 - np.eye(tables.shape[-1]))
