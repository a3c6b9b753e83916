"""From fits and forecasts to the labelled arrays that are drawn."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, option
from ccgarch_py.data.observations import Observations
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.paths import Paths
from ccgarch_py.parts.correlations.transitions import logistic
from ccgarch_py.plotting import grids, lines
from ccgarch_py.plotting.canvas import plain, short_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_FANS, _MOST_RESPONSES, _RESPONSE_HORIZON = 4, 6, 50


def plot_fit(filtered: FilteredSample, kind: object, series: Sequence[Hashable] | None) -> Figure:
    """Draw one view of a fit."""
    name = option(kind, "kind", _KINDS)
    most = _MOST_RESPONSES if name == "responses" else None
    return _KINDS[name](filtered, chosen_series(filtered.data, series, most))


def plot_forecast(
    filtered: FilteredSample,
    variances: Floats,
    correlations_of: Callable[[Sequence[int]], Floats],
    paths: Paths | None,
    series: Sequence[Hashable] | None,
) -> Figure:
    """Draw volatilities, then the pairs' correlations."""
    chosen, names = chosen_series(filtered.data, series, _MOST_FANS), series_names(filtered.data)
    recent = slice(-max(60, 2 * len(variances)), None)
    fans = [
        lines.Fan(
            f"Volatility of {plain(names[i])}",
            filtered.h[recent, i] ** 0.5,
            variances[:, i] ** 0.5,
            None if paths is None else paths.h[:, :, i] ** 0.5,
        )
        for i in chosen
    ]
    past, expected = filtered.return_correlations(chosen), correlations_of(chosen)
    for (a, i), (b, j) in itertools.combinations(enumerate(chosen), 2):
        drawn = None if paths is None else paths.correlation[:, :, i, j]
        title = f"Correlation of {plain(names[i])} and {plain(names[j])}"
        fans.append(lines.Fan(title, past[recent, a, b], expected[:, a, b], drawn))
    return lines.fans(fans)


def chosen_series(
    data: Observations, series: Sequence[Hashable] | None, most: int | None
) -> list[int]:
    """Find the series to draw: those named, or else the first `most`."""
    if series is None:
        return list(range(data.series))[:most]
    keys = [series] if isinstance(series, str | int | np.integer) else list(series)
    if not keys:
        raise ValueError("series must name at least one series")
    return list(dict.fromkeys(data.positions(*keys)))


def series_names(data: Observations, most: int = 28) -> list[str]:
    """Name the series for a figure."""
    if data.names is None or list(data.names) == [None]:
        return [f"series {i}" for i in range(data.series)]
    return short_names(data.names, most)


def _paths(filtered: FilteredSample, chosen: list[int]) -> Figure:
    dates, names = filtered.data.dates, pd.Index(series_names(filtered.data))[chosen]
    panels: dict[str, pd.DataFrame | lines.Spread] = {
        "Volatility": pd.DataFrame(filtered.h[:, chosen] ** 0.5, dates, names)
    }
    i, j = np.triu_indices(len(chosen), 1)
    if len(i) > lines.MOST_LINES:
        blocks = (
            filtered.law.correlations(P, chosen) for _, P in filtered.correlation_blocks(chosen)
        )
        panels["Correlation"] = lines.Spread.of(P[:, i, j] for P in blocks)
    elif len(i):
        brief = series_names(filtered.data, 16)
        pairs = [f"{brief[a]}, {brief[b]}" for a, b in itertools.combinations(chosen, 2)]
        paths = filtered.return_correlations(chosen)[:, i, j]
        panels["Correlation"] = pd.DataFrame(paths, dates, pairs)
    return lines.dated_panels(pd.DataFrame(filtered.explained[:, chosen], dates, names), panels)


def _spillovers(filtered: FilteredSample, chosen: list[int]) -> Figure:
    margins, names = filtered.margins, pd.Index(series_names(filtered.data))[chosen]
    unitless, estimates = margins.spillover_matrices(True), margins.spillover_matrices(False)
    if not unitless:
        raise ValueError(
            "a diagonal model has no spillovers to draw: fit model='extended', or a BEKK with "
            "form='full'"
        )
    garch, block = margins.equation(), np.ix_(chosen, chosen)
    summed = ", summed over the lags" if garch is not None and max(garch.order) > 1 else ""
    return grids.heat_maps(
        [
            grids.HeatMap(
                title + summed, pd.DataFrame(x[block], names, names), unitless[title][block]
            )
            for title, x in estimates.items()
        ]
    )


def _responses(filtered: FilteredSample, chosen: list[int]) -> Figure:
    names = series_names(filtered.data)
    responses = filtered.next_margins.responses(_RESPONSE_HORIZON, 0.5)
    index, columns = pd.RangeIndex(1, _RESPONSE_HORIZON + 1), [names[i] for i in chosen]
    return lines.responses(
        [(names[j], pd.DataFrame(responses[:, chosen, j], index, columns)) for j in chosen]
    )


def _transition(filtered: FilteredSample, chosen: list[int]) -> Figure:
    if not filtered.is_time:
        raise ValueError("only a smooth-transition model has a transition function")
    names = ["time" if timed else "transition variable" for timed in filtered.is_time]
    G = logistic(filtered.correlations.transitions, filtered.variables)
    return lines.transitions(pd.DataFrame(filtered.variables, filtered.data.dates, names), G)


_KINDS = {
    "paths": _paths,
    "spillovers": _spillovers,
    "responses": _responses,
    "transition": _transition,
}
