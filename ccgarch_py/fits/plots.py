"""From fits and forecasts to the labelled arrays that are drawn."""

import itertools
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import option
from ccgarch_py.data.observations import Observations
from ccgarch_py.inference.layout import by_lag
from ccgarch_py.plotting import grids, lines
from ccgarch_py.plotting.canvas import plain, short_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ccgarch_py.fits.fit import Fit
    from ccgarch_py.fits.forecast import Forecast

_MOST_FANS, _MOST_RESPONSES = 4, 6


def plot_fit(fit: "Fit", kind: object, series: Sequence[Hashable] | None) -> "Figure":
    """Draw one view of a fit."""
    draw = _KINDS[option(kind, "kind", _KINDS)]
    return draw(fit, _chosen(fit._data, series, _MOST_RESPONSES if draw is _responses else None))


def plot_forecast(forecast: "Forecast", series: Sequence[Hashable] | None) -> "Figure":
    """Draw volatilities, then the pairs' correlations."""
    history, paths = forecast._future.history, forecast._paths
    chosen, names = _chosen(history.data, series, _MOST_FANS), _names(history.data)
    recent = slice(-max(60, 2 * forecast._rows.nobs), None)
    fans = [
        lines.Fan(
            f"Volatility of {plain(names[i])}",
            history.h[recent, i] ** 0.5,
            forecast._variances[:, i] ** 0.5,
            None if paths is None else paths.h[:, :, i] ** 0.5,
        )
        for i in chosen
    ]
    past = forecast._future.start.among(chosen).along(history.z[:, chosen], history.variables)[0]
    expected = forecast.correlation
    for (a, i), (b, j) in itertools.combinations(enumerate(chosen), 2):
        drawn = None if paths is None else paths.correlation[:, :, i, j]
        title = f"Correlation of {plain(names[i])} and {plain(names[j])}"
        fans.append(lines.Fan(title, past[recent, a, b], expected[:, i, j], drawn))
    return lines.fans(fans)


def _chosen(data: Observations, series: Sequence[Hashable] | None, most: int | None) -> list[int]:
    if series is None:
        return list(range(data.series))[:most]
    keys = [series] if isinstance(series, str | int | np.integer) else list(series)
    if not keys:
        raise ValueError("series must name at least one series")
    return list(dict.fromkeys(data.positions(*keys)))


def _names(data: Observations, most: int = 28) -> list[str]:
    if data.names is None:
        return [f"series {i}" for i in range(data.series)]
    return short_names(data.names, most)


def _paths(fit: "Fit", chosen: list[int]) -> "Figure":
    dates, names = fit._data.dates, _names(fit._data)
    columns = [names[i] for i in chosen]
    panels: dict[str, pd.DataFrame | lines.Spread] = {
        "Volatility": pd.DataFrame(fit._history.h[:, chosen] ** 0.5, dates, columns)
    }
    i, j = np.triu_indices(len(chosen), 1)
    if len(i) > lines.MOST_LINES:
        blocks = fit._correlation_blocks(chosen)
        panels["Correlation"] = lines.Spread.of(P[:, i, j] for _, P in blocks)
    elif len(i):
        brief = _names(fit._data, 16)
        pairs = [f"{brief[a]}, {brief[b]}" for a, b in itertools.combinations(chosen, 2)]
        panels["Correlation"] = pd.DataFrame(fit._correlations(chosen)[:, i, j], dates, pairs)
    return lines.dated_panels(pd.DataFrame(fit._explained[:, chosen], dates, columns), panels)


def _spillovers(fit: "Fit", chosen: list[int]) -> "Figure":
    layout, names = fit._history.layout, pd.Index(_names(fit._data))[chosen]
    if not layout.extended:
        raise ValueError("a diagonal model has no spillovers to draw: fit model='extended'")
    # As for series of equal variance, so that the entries can be compared.
    garch = layout.unpack(fit._history.theta / layout.units(fit._history.level**0.5))
    titles = {"A: squared returns": garch.A, "B: variances": garch.B, "G: squared falls": garch.G}
    matrices = {
        f"{title}, at unit variances": pd.DataFrame(
            by_lag(x).sum(axis=0)[np.ix_(chosen, chosen)], names, names
        )
        for title, x in titles.items()
        if x is not None
    }
    return grids.heat_maps(matrices)


def _responses(fit: "Fit", chosen: list[int]) -> "Figure":
    names, responses = _names(fit._data), fit._history.responses(50, 0.5)
    index, columns = pd.RangeIndex(1, 51), [names[i] for i in chosen]
    return lines.responses(
        [(names[j], pd.DataFrame(responses[:, chosen, j], index, columns)) for j in chosen]
    )


def _transition(fit: "Fit", chosen: list[int]) -> "Figure":
    history = fit._history
    if not history.is_time:
        raise ValueError("only a smooth-transition model has a transition function")
    names = ["time" if timed else "transition variable" for timed in history.is_time]
    G = np.asarray(fit["st"]).reshape(fit.nobs, -1)
    return lines.transitions(pd.DataFrame(history.variables, fit._data.dates, names), G)


_KINDS = {
    "paths": _paths,
    "spillovers": _spillovers,
    "responses": _responses,
    "transition": _transition,
}
