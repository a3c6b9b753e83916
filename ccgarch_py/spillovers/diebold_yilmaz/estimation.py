"""Diebold and Yilmaz's connectedness, and its split by frequency."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ccgarch_py.data.arguments import Floats, Seed, option, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, listed, observe
from ccgarch_py.data.screening import (
    centered_series,
    check_date_order,
    require_independent,
    require_no_date_column,
    require_size,
)
from ccgarch_py.exceptions import CcgarchWarning, NonStationaryWarning, warn
from ccgarch_py.fits.connectedness.measures import Dated
from ccgarch_py.fits.connectedness.report import Description
from ccgarch_py.fits.connectedness.result import Connectedness
from ccgarch_py.parts.means.var import fit_mean
from ccgarch_py.spillovers.bootstrap import Bootstrap
from ccgarch_py.spillovers.diebold_yilmaz.autoregressions import (
    Autoregressions,
    fit_whole,
    floats_held,
    least_rows,
)
from ccgarch_py.spillovers.diebold_yilmaz.bands import check_edges, labels
from ccgarch_py.spillovers.diebold_yilmaz.decomposition import Decomposition
from ccgarch_py.spillovers.diebold_yilmaz.holidays import without_holidays
from ccgarch_py.spillovers.diebold_yilmaz.resampling import drawn_tables
from ccgarch_py.spillovers.diebold_yilmaz.windows import roll

_METHODS = {"generalized": "generalized", "cholesky": "Cholesky, in the order of the series"}
_HORIZON, _HORIZON_OF_BANDS = 10, 100
_LEAST_REPLICATIONS = 20


def connectedness(
    dvar: Data,
    lags: int | str = 4,
    horizon: int | None = None,
    method: str = "generalized",
    window: int | None = None,
    bands: Sequence[float] | None = None,
    *,
    bootstrap: int = 0,
    seed: Seed = None,
    n_jobs: int | None = None,
) -> Connectedness:
    """Split the variance of each series' forecast errors by source, as Diebold and Yilmaz do.

    Parameters
    ----------
    dvar : array_like
        Volatilities, their logarithms or returns, T×N. They are used as they come, except that
        dates on which a volatility is 0, far from its other values, are taken for holidays and left
        out with a warning. Adding a constant to the series keeps them, and changes nothing else.
    lags : int or {"aic", "bic"}
        The order of the VAR, which has a constant. A criterion chooses it once, on all the rows,
        from 1 to at most 10.
    horizon : int, optional
        How many dates are forecast: 10 by default, and 100 with `bands`.
    method : {"generalized", "cholesky"}
        That of the 2012 paper, or that of 2009, which depends on the order of the series.
    window : int, optional
        Adds `by_date`, from every run of so many rows, dated by its last. The other results stay
        those of all the rows.
    bands : list of float, optional
        Adds `by_band`, the split of Baruník and Křehlík (2018). These are the periods, in dates, at
        which the bands meet: [5, 20] gives three. A period on an edge goes to the faster band.
    bootstrap : int
        The number of replications for the intervals of `conf_int` and the summary, which are for
        the results of all the rows. By default there are none.
    seed, n_jobs
        As in `monte_carlo`.

    Returns
    -------
    Connectedness

    Examples
    --------
    >>> cc.connectedness(returns.abs()).table.round(1)
    from   DAX   SMI   CAC  FTSE
    to
    DAX   52.2  18.7  17.7  11.4
    SMI   20.4  57.9  11.7   9.9
    CAC   20.1  12.1  56.1  11.6
    FTSE  14.0  10.1  12.6  63.3
    """
    data = observe(dvar, "dvar")
    steps = _HORIZON if bands is None else _HORIZON_OF_BANDS
    steps = steps if horizon is None else whole_number(horizon, "horizon", least=1)
    edges = np.empty(0) if bands is None else check_edges(bands, steps)
    kind = option(method, "method", _METHODS)
    resampling = _check_bootstrap(bootstrap, seed, n_jobs)
    order = 1 if isinstance(lags, str) else whole_number(lags, "lags", least=1)
    data = without_holidays(data)
    _check_size(data, order, steps, len(edges), window is not None)
    data = _standardized(data, order)
    if isinstance(lags, str):
        _fit(data, order)  # names a series that the criterion would stumble on
        order = max(order, fit_mean(data, "var", lags).lags)
    rows = None if window is None else _check_window(window, data, order)

    decomposition, whole = Decomposition(order, steps, kind, edges), _fit(data, order)
    tables = decomposition.tables(whole)[0]
    if np.isnan(tables).any():
        raise ValueError(f"the VAR of dvar is so explosive that it overflows by horizon {steps}")
    facts = _facts(data, decomposition, lags)
    faults: list[CcgarchWarning] = []
    if whole.explosive()[0]:
        faults.append(
            NonStationaryWarning(
                "the VAR of all the rows is explosive, so its shares hold for this horizon only: "
                "prices cause that, and so do volatilities that trend through the sample"
            )
        )
    dated: Sequence[Dated | None] = [None] * len(tables)
    if rows is not None:
        dated, of_windows = roll(data, decomposition, rows)
        faults += of_windows
        facts.append(
            ("Windows", f"{data.nobs - rows + 1} of {rows} rows; the table is of all rows")
        )
    for fault in faults:
        warn(fault)
    draws: Sequence[Floats | None] = [None] * len(tables)
    if resampling is not None:
        drawn, root = drawn_tables(data.values, decomposition, resampling)
        draws = list(drawn.swapaxes(0, 1))
        facts.append(("Bootstrap", f"{len(drawn)} replications, seed {root}"))

    notes = [f"Warning: {fault}." for fault in faults]
    about = Description("Diebold-Yilmaz connectedness", facts, notes, order, steps)
    by_band = {
        periods: Connectedness(
            data,
            tables[k],
            about._replace(title=f"Baruník-Křehlík connectedness at periods {periods}"),
            dated[k],
            draws[k],
        )
        for k, periods in enumerate(labels(edges), start=1)
    }
    return Connectedness(data, tables[0], about, dated[0], draws[0], by_band)


def _check_size(data: Observations, lags: int, horizon: int, edges: int, rolls: bool) -> None:
    purpose = f"the connectedness of a VAR({lags})"
    require_size(data, least_rows(data.series, lags), 2, purpose)
    floats = floats_held(data.nobs, data.series, lags, horizon, edges)
    floats += rolls * 4 * data.nobs * data.series * (edges + 1)
    instead = "series, lags or bands" if edges else "series or lags"
    check_memory(floats, purpose, f"use fewer {instead}, or a shorter horizon")


def _standardized(data: Observations, lags: int) -> Observations:
    """Refuse series that no VAR fits. Unlike returns, they may be persistent and far from zero."""
    require_no_date_column(data)
    deviations = centered_series(data)
    try:
        require_independent(data, deviations @ deviations.T)
    except ValueError:
        _require_shocks(data, lags)
        raise
    check_date_order(data)
    return replace(data, values=data.values / deviations.std(axis=1))


def _check_window(window: object, data: Observations, lags: int) -> int:
    rows, least = whole_number(window, "window", least=1), least_rows(data.series, lags)
    if rows < least:
        raise ValueError(
            f"a VAR({lags}) of {data.series} series needs a window of at least {least} rows, got "
            f"{rows}: lengthen it, or use fewer lags"
        )
    if rows > data.nobs:
        raise ValueError(f"window must be at most the {data.nobs} rows of dvar, got {rows}")
    return rows


def _check_bootstrap(bootstrap: object, seed: Seed, n_jobs: object) -> Bootstrap | None:
    checked = Bootstrap.check(bootstrap, seed, n_jobs)
    if checked is not None and checked.replications < _LEAST_REPLICATIONS:
        raise ValueError(
            f"bootstrap must be 0 or at least {_LEAST_REPLICATIONS} replications, got {bootstrap}"
        )
    return checked


def _fit(data: Observations, lags: int) -> Autoregressions:
    whole = fit_whole(data.values, lags)
    if whole.singular[0]:
        _require_shocks(data, lags)
        raise ValueError(
            f"the VAR({lags}) is singular: {data.name_of(whole.dependent[0])} follows exactly from "
            "the other series and the lags, as a trend or a lagged copy does; drop it"
        )
    return whole


def _require_shocks(data: Observations, lags: int) -> None:
    """Refuse series that their own past determines, which look collinear with one another."""
    fixed = [k for k in range(data.series) if fit_whole(data.values[:, [k]], lags).singular[0]]
    if fixed:
        each = "each of " if len(fixed) > 1 else ""
        raise ValueError(
            f"{each}{listed(map(data.name_of, fixed))} follows exactly from its own past, as does "
            "a trend, or the fitted variance of a series with no ARCH effect: leave it out, or "
            "measure volatility in another way, such as by absolute returns"
        ) from None


def _facts(data: Observations, decomposition: Decomposition, lags: object) -> list[tuple[str, str]]:
    chosen = f", chosen by {lags.upper()}" if isinstance(lags, str) else ""
    return [
        ("Model", f"VAR({decomposition.lags}){chosen}"),
        ("Decomposition", _METHODS[decomposition.method]),
        ("Horizon", str(decomposition.horizon)),
        ("Rows", str(data.nobs)),
    ]
