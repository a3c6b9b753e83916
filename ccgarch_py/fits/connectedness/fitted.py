"""A fit's own connectedness: its variances, split by source at every date."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.fits.connectedness.measures import Dated
from ccgarch_py.fits.connectedness.report import Description
from ccgarch_py.fits.connectedness.result import Connectedness
from ccgarch_py.fits.filtered import FilteredSample


def fitted_connectedness(filtered: FilteredSample, model: str, converged: bool) -> Connectedness:
    """Average the shares over the dates, holding one source's at a time."""
    data, caused = filtered.data, _caused(filtered)
    table = np.zeros((data.series, data.series))
    sent, received = np.zeros((2, data.nobs, data.series))
    for source, receivers, shares in _shares(filtered, caused):
        table[receivers, source] = shares.mean(axis=0)
        others = receivers != source
        sent[:, source] = shares[:, others].sum(axis=1)
        received[:, receivers[others]] += shares[:, others]

    dates = pd.RangeIndex(data.nobs) if data.dates is None else data.dates
    flags = pd.Series(index=dates[:0], dtype=str, name="flag")
    dated = Dated(dates, sent, received, partial(_tables_of, filtered, caused), flags)
    if sent.any():
        covered = 100 * (caused / filtered.h).mean(axis=0)
        notes = [
            "The shares are means over the dates, and are of the part of each variance that past "
            f"residuals caused: from {covered.min():.0f}% ({data.columns[covered.argmin()]}) to "
            f"{covered.max():.0f}% ({data.columns[covered.argmax()]}) of it."
        ]
    else:
        notes = ["This fit has no spillovers, so each variance is wholly its own."]
    market = filtered.margins.from_market(data.values, filtered.h)
    if market is not None:
        market = 100 * np.divide(market, caused, out=np.zeros(market.shape), where=caused > 0).mean(
            0
        )
        notes.append(
            "The table credits what the market carries to the series whose residuals made it. The "
            "last table sets it apart from the links."
        )
    if not converged:
        notes.append("The fit did not converge.")
    facts = [("Model", model), ("Observations", str(data.nobs))]
    return Connectedness(
        data, table, Description("Connectedness of a fit", facts, notes), dated, market=market
    )


def _parts(filtered: FilteredSample) -> Iterator[tuple[Indices, Floats]]:
    return filtered.margins.by_source(filtered.data.values, filtered.h)


def _caused(filtered: FilteredSample) -> Floats:
    """Sum the parts. Subtracting the rest from h would lose the small ones to rounding."""
    caused = np.zeros_like(filtered.h)
    for receivers, part in _parts(filtered):
        caused[:, receivers] += part
    return caused


def _shares(filtered: FilteredSample, caused: Floats) -> Iterator[tuple[int, Indices, Floats]]:
    """Give each source's percentages by date. What nothing has yet moved is wholly its own."""
    for source, (receivers, part) in enumerate(_parts(filtered)):
        whole = caused[:, receivers]
        unmoved = np.tile(receivers == source, (len(part), 1)).astype(float)
        yield source, receivers, 100 * np.divide(part, whole, out=unmoved, where=whole > 0)


def _tables_of(filtered: FilteredSample, caused: Floats, series: Sequence[int]) -> Floats:
    chosen = list(series)
    tables = np.zeros((len(caused), len(chosen), len(chosen)))
    for source, receivers, shares in _shares(filtered, caused):
        if source in chosen:
            _, rows, columns = np.intersect1d(chosen, receivers, return_indices=True)
            tables[:, rows, chosen.index(source)] = shares[:, columns]
    return tables
