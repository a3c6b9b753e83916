"""Variances and means that are absurd beside the sample that a fit was estimated on."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.observations import listed
from ccgarch_py.exceptions import ForecastWarning, warn
from ccgarch_py.fits.filtered import FilteredSample

# A variance is absurd at these multiples of the usual one. Crashes reach some hundreds.
_MOST, _LEAST = 1000, 1 / 200
# So is a high one that exceeds the square of every residual, which a crash does not bring about.
_HIGH, _TIMES_THE_PEAK = 25, 2
# In standard deviations. October 1987 and the banks of 2008 stay below it.
INCREDIBLE_MOVE = 40
_MOST_MEAN = 20
_STALE_RUN = 5
_PATHS_FOR_A_MEDIAN = 20


def report_forecast(filtered: FilteredSample, h: Floats, mean: Floats) -> None:
    """Warn of absurd forecasts, which have a row for each horizon."""
    concern = _of_variances(filtered, h, np.arange(h.shape[1]), None) or _of_means(filtered, mean)
    if concern:
        warn(concern)


def report_paths(filtered: FilteredSample, h: Floats, means: Floats) -> None:
    """Warn if the typical path is absurd. A few paths may stray anywhere after their first date."""
    if len(h) >= _PATHS_FOR_A_MEDIAN:
        report_forecast(filtered, np.median(h, axis=0), np.median(means, axis=0))
    else:
        report_forecast(filtered, h[0, :1], means[0, :1])


def report_dates(filtered: FilteredSample, series: Indices, first: int = 0) -> bool:
    """Warn if some series' variances are absurd from a row on, and tell whether they are."""
    if concern := _of_variances(filtered, filtered.h[first:, series], series, first):
        warn(concern)
    return concern is not None


def usual_variances(filtered: FilteredSample, series: Indices) -> Floats:
    """Give the sample's variances, unless a few outliers make up nearly all of them."""
    squares = filtered.source.data.values[: filtered.estimated].T[series] ** 2
    kept = max(len(squares.T) * 99 // 100, 1)
    bulk = np.partition(squares, kept - 1)[:, :kept].mean(axis=1)
    level = filtered.margins.level[series]
    return np.where(bulk > 0, np.minimum(level, 4 * bulk), level)


def _of_variances(
    filtered: FilteredSample, h: Floats, series: Indices, first: int | None
) -> ForecastWarning | None:
    """Judge variances that start at the fit's row `first`, or else at horizon 1."""
    usual = usual_variances(filtered, series)
    highest, lowest = h.max(axis=0), h.min(axis=0)
    high, low = highest / _MOST > usual, lowest < _LEAST * usual
    for k in np.flatnonzero(highest > _HIGH * usual):
        high[k] |= highest[k] > _TIMES_THE_PEAK * _largest_move(filtered, series[k], usual[k]) ** 2
    if not (high | low).any():
        return None
    above, below = high * (np.log(highest) - np.log(usual)), low * (np.log(usual) - np.log(lowest))
    worst, *others = sorted(np.flatnonzero(high | low), key=lambda k: -max(above[k], below[k]))
    too_high = above[worst] > below[worst]
    row = int(h[:, worst].argmax() if too_high else h[:, worst].argmin())
    i, known = series[worst], filtered.nobs if first is None else first + row
    when = f"horizon {row + 1}" if first is None else filtered.data.date_of(known)
    names = [filtered.data.label_of(series[k]) for k in others]
    rest = f" That of {listed(names)} is far from its own too." if names else ""
    if too_high:
        growing = first is None and h[row, worst] > 10 * h[0, worst]
        remedy = _remedy_if_high(filtered, series[high], known, growing)
    else:
        remedy = _remedy_if_low(filtered, i, known)
    return ForecastWarning(
        f"The variance of {filtered.data.label_of(i)} at {when} is "
        f"{_figure(float(h[row, worst]) / float(usual[worst]))} times its usual one in the sample, "
        f"so risk figures that rest on it are unreliable.{rest} {remedy}"
    )


def _largest_move(filtered: FilteredSample, series: int, usual: float) -> float:
    sizes = np.abs(filtered.data.values[:, series])
    credible = sizes < INCREDIBLE_MOVE * np.sqrt(filtered.h[:, series].clip(min=usual))
    return float(sizes.max(where=credible, initial=0))


def _remedy_if_high(filtered: FilteredSample, series: Indices, known: int, growing: bool) -> str:
    if growing:
        return (
            "It grows with the horizon: shorten that, fit another variance equation or a longer "
            "sample, or leave the series out."
        )
    # Under spillovers, the cause may lie in another of these series than the worst.
    sizes = np.abs(filtered.z[: max(known, 1), series])
    row, k = np.unravel_index(sizes.argmax(), sizes.shape)
    regressors = " and the regressors" if filtered.effects.variance.any() else ""
    return (
        f"Check the return of {filtered.explained[row, series[k]]:.4g} in "
        f"{filtered.data.label_of(series[k])} at {filtered.data.date_of(row)}{regressors}, fit "
        "another variance equation, or leave the series out."
    )


def _remedy_if_low(filtered: FilteredSample, series: int, known: int) -> str:
    returns = filtered.explained[: max(known, 1), series]
    start = np.flatnonzero(returns != returns[-1]).max(initial=-1) + 1
    if len(returns) - start >= _STALE_RUN:
        return (
            f"Its price is stale from {filtered.data.date_of(start)}: drop the dates without "
            "trading, or leave the series out."
        )
    return (
        "Look for stale prices or a change of unit, or fit another variance equation or a more "
        "recent sample."
    )


def _of_means(filtered: FilteredSample, mean: Floats) -> ForecastWarning | None:
    sample = filtered.source.explained[: filtered.estimated]
    distances = np.nan_to_num(np.abs(mean - sample.mean(axis=0)) / sample.std(axis=0), nan=np.inf)
    row, i = np.unravel_index(distances.argmax(), distances.shape)
    if distances[row, i] <= _MOST_MEAN:
        return None
    return ForecastWarning(
        f"The mean of {filtered.data.label_of(i)} at horizon {row + 1} is {mean[row, i]:.4g}, "
        f"which is {_figure(distances[row, i])} standard deviations from the sample's. Check the "
        "last returns and the unit of any regressors, or fit a simpler mean."
    )


def _figure(ratio: float) -> str:
    rounded = float(f"{ratio:.2g}")
    return f"{rounded:,.0f}" if 10 <= rounded < 1e7 else f"{rounded:.2g}"
