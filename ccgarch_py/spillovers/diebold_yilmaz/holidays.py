"""Zeros that stand for days without trading, whose shared falls would pass for connectedness."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.jumps import described_dates
from ccgarch_py.data.observations import Observations
from ccgarch_py.exceptions import AssumptionWarning, DroppedRowsWarning, warn

_FEWEST_VALUES = 10  # to judge by
_PERSISTENT = 0.5  # an autocorrelation that neither returns nor their log sizes reach
# The quantile skewness of log absolute returns is about -0.3, and that of log ranges about 0.
_SKEWED = -0.13
_MOST_OWN_HOLIDAYS = 0.05  # of the dates; more zeros than that come from a coarse tick
_NEGLIGIBLE = 0.03  # a rise in a correlation


def without_holidays(data: Observations) -> Observations:
    """Leave out the dates on which a volatility is 0, unless that is one of its usual values."""
    zeros = data.values == 0
    if not zeros.any() or (~zeros).sum(axis=0).min() < _FEWEST_VALUES:
        return data
    series = [x[x != 0] for x in data.values.T]
    zeros &= ~np.array([_is_rounded_to_zero(x) or _glides_to_zero(x) for x in data.values.T])
    marked = zeros & _lie_apart(series, zeros)
    shared = zeros.all(axis=1)
    by_chance = max(1, 2 * data.nobs * zeros.mean(axis=0).prod())
    one_signed = all(map(_has_one_sign, series))
    if shared.sum() > by_chance and one_signed and _raise_correlations(data, shared):
        marked[shared] = True
    holidays = marked.any(axis=1)
    if not holidays.any():
        return data
    found = described_dates(data, marked, "a volatility of zero")
    if holidays.mean() > 0.5:
        advice = "if they are days without trading, drop their rows"
        warn(AssumptionWarning(f"kept {found}, which are too many to leave out: {advice}"))
        return data
    advice = "to keep them, add a constant to dvar"
    warn(DroppedRowsWarning(f"left out {found}, as days without trading; {advice}"))
    dates = pd.RangeIndex(data.nobs) if data.dates is None else data.dates
    return replace(data, dates=dates).rows(~holidays)


def _is_rounded_to_zero(x: Floats) -> bool:
    """Tell whether the values lie on a coarse grid, whose next point would be zero."""
    sizes, counts = np.unique(np.abs(x[x != 0]), return_counts=True)
    return len(sizes) == 1 or bool(counts[0] >= _FEWEST_VALUES and sizes[1] > 1.9 * sizes[0])


def _glides_to_zero(x: Floats) -> bool:
    """Tell whether the series comes to zero by its usual steps, as an interest rate may."""
    sizes = np.abs(x[x != 0])
    beside = np.abs(x[np.convolve(x == 0, [1, 0, 1], "same").astype(bool) & (x != 0)])
    near = min(np.quantile(sizes, 0.05), 3 * np.median(np.abs(np.diff(sizes))))
    return len(beside) > 0 and bool(np.median(beside) <= near)


def _raise_correlations(data: Observations, rows: np.ndarray) -> bool:
    with np.errstate(invalid="ignore", divide="ignore"):  # a constant is refused later
        rise = np.corrcoef(data.values.T) - np.corrcoef(data.values[~rows].T)
    return bool((np.abs(rise) > _NEGLIGIBLE).any())


def _lie_apart(series: list[Floats], zeros: np.ndarray) -> np.ndarray:
    """Tell in which series zero is no usual value, given their other values and their zeros."""
    are_measured = not _are_sizes_of_returns(series, zeros)
    return np.array(
        [
            are_measured if _has_one_sign(x) else _is_logarithm_with_holidays(x, count)
            for x, count in zip(series, zeros.sum(axis=0), strict=True)
        ]
    )


def _are_sizes_of_returns(series: list[Floats], zeros: np.ndarray) -> bool:
    """Know absolute and squared returns, which reach down to zero and barely persist.

    One series is too noisy to judge by, and those of one table are mostly of one kind.
    """
    logarithms = [np.log(np.abs(x)) for x in series]
    low, middle, high = np.transpose([np.quantile(x, [0.05, 0.5, 0.95]) for x in logarithms])
    skewness = np.median((high + low - 2 * middle) / np.maximum(high - low, 1e-9))
    reach, persistence = np.median(middle - low), np.median([_persistence(x) for x in logarithms])
    own = zeros & ~zeros.all(axis=1, keepdims=True)
    if np.median(own.mean(axis=0)) > _MOST_OWN_HOLIDAYS and persistence < _PERSISTENT / 2:
        return bool(reach > 0.5)
    return bool(skewness < _SKEWED and reach > 1 and persistence < _PERSISTENT)


def _is_logarithm_with_holidays(x: Floats, zeros: int) -> bool:
    """Tell by its zeros, of which a log volatility has no more than of any other number."""
    is_return = _persistence(x) < _PERSISTENT and abs(x.mean()) < 0.5 * x.std()
    return not is_return and bool(zeros > 2 * np.unique(x, return_counts=True)[1].max())


def _has_one_sign(x: Floats) -> bool:
    return bool(x.min() > 0 or x.max() < 0)


def _persistence(x: Floats) -> float:
    deviations = x - x.mean()
    return float(deviations[1:] @ deviations[:-1] / (deviations @ deviations or 1))
