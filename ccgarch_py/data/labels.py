"""Labelled tables. pandas takes longer to build an index of text than a small fit takes."""

from __future__ import annotations

import functools

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


def index_of(labels: tuple[str, ...]) -> pd.Index:
    """Give an index that its receiver may rename."""
    return _shared_index(labels).copy(deep=True)


def table(values: ArrayLike, rows: tuple[str, ...], columns: tuple[str, ...]) -> pd.DataFrame:
    """Label a matrix, which the table takes over."""
    return pd.DataFrame(np.asarray(values), index_of(rows), index_of(columns), copy=False)


@functools.lru_cache(maxsize=64)
def _shared_index(labels: tuple[str, ...]) -> pd.Index:
    return pd.Index(labels)
