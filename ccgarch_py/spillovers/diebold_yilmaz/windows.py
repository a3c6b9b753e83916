"""The table of every window."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations, listed
from ccgarch_py.exceptions import CcgarchWarning, FailedJobsWarning, NonStationaryWarning
from ccgarch_py.fits.connectedness import measures
from ccgarch_py.fits.connectedness.measures import Dated
from ccgarch_py.spillovers.diebold_yilmaz.autoregressions import fit_windows
from ccgarch_py.spillovers.diebold_yilmaz.decomposition import Decomposition


def roll(
    data: Observations, decomposition: Decomposition, window: int
) -> tuple[list[Dated], list[CcgarchWarning]]:
    """Give each layer by date, and what is wrong with some windows."""
    batches = []
    for fits in fit_windows(data.values, decomposition.lags, window):
        tables = decomposition.tables(fits)
        margins = measures.to_others(tables), measures.from_others(tables)
        batches.append((*margins, fits.dependent, fits.explosive()))
    sent, received, dependent, explosive = map(np.concatenate, zip(*batches, strict=True))

    dates = (pd.RangeIndex(data.nobs) if data.dates is None else data.dates)[window - 1 :]
    singular = dependent >= 0
    words = pd.Series(np.where(singular, "singular", "explosive"), dates, dtype=str, name="flag")
    tables_of = partial(_tables_of, data.values, decomposition, window)
    layers = [
        Dated(dates, sent[:, k], received[:, k], partial(tables_of, k), words[singular | explosive])
        for k in range(sent.shape[1])
    ]
    faults: list[CcgarchWarning] = []
    if singular.any():
        faults.append(
            FailedJobsWarning(
                f"the VAR is singular, and the results are NaN, in {_named(singular, data)}. In "
                f"the first, {data.name_of(dependent[singular][0])} is constant, or follows "
                "exactly from the other series and the lags"
            )
        )
    if explosive.any():
        faults.append(
            NonStationaryWarning(
                f"the VAR is explosive in {_named(explosive, data)}. Their shares hold for this "
                "horizon only; logarithms, fewer lags or a longer window may help"
            )
        )
    return layers, faults


def _named(marked: np.ndarray, data: Observations) -> str:
    last_rows = np.flatnonzero(marked) + data.nobs - len(marked)
    dates = listed(map(data.date_of, last_rows))
    return f"{len(last_rows):,} of {len(marked):,} windows, ending at {dates} (see flags)"


def _tables_of(
    values: Floats, decomposition: Decomposition, window: int, layer: int, series: Sequence[int]
) -> Floats:
    rows, columns = np.ix_(series, series)
    batches = fit_windows(values, decomposition.lags, window)
    return np.concatenate([decomposition.tables(fits)[:, layer, rows, columns] for fits in batches])
