"""What is wrong, or looks wrong, with series that are about to be modelled."""

from __future__ import annotations

from typing import SupportsIndex

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.dates import as_times, compact_dates, plain_dates
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations, listed
from ccgarch_py.exceptions import (
    CcgarchWarning,
    DateOrderWarning,
    MostlyZerosWarning,
    NonzeroMeanWarning,
    PricesWarning,
    warn,
)

# Fourth powers and their ratios must stay within double precision.
_LARGEST_MAGNITUDE = 1e35
# A series with a smaller share of its variance unexplained by the others is one of their
# combinations, up to rounding at about the fifth digit.
LEAST_UNEXPLAINED = 1e-9
# Holidays and coarse ticks make runs of equal returns too, but not for three weeks of trading.
# A shorter run counts at the end of the sample, where every forecast starts.
_STALE_RUN, _STALE_LAST_RUN = 15, 10


def require_size(data: Observations, rows: int, series: int, purpose: str) -> None:
    """Refuse too few series or dates."""
    shape = data.values.shape
    if data.series < series:
        raise ValueError(
            f"{purpose} needs at least {series} series, one in each column of {data.argument}, "
            f"got shape {shape}"
        )
    if data.nobs < rows:
        hint = f"; {_transposed(data)}" if data.nobs < data.series else ""
        raise ValueError(
            f"{purpose} needs at least {rows} rows of {data.argument}, got shape {shape}{hint}"
        )


def _transposed(data: Observations) -> str:
    return "it looks transposed: dates go in rows" if data.nobs < data.series else ""


def centered_series(data: Observations) -> Floats:
    """Give the deviations from the means, N×T. Refuses a constant or absurdly scaled series."""
    series = np.array(data.values.T, order="C")
    highest, lowest = series.max(axis=1), series.min(axis=1)
    magnitude = np.maximum(highest, -lowest)
    constant = highest - lowest <= 1e-14 * magnitude
    if constant.any():
        i = constant.argmax()
        raise ValueError(f"{data.name_of(i)} is constant: it is {highest[i]:.6g} in every row")
    extreme = (magnitude > _LARGEST_MAGNITUDE) | (magnitude < 1 / _LARGEST_MAGNITUDE)
    if extreme.any():
        i = extreme.argmax()
        raise ValueError(
            f"{data.name_of(i)} has values of size {magnitude[i]:.0e}, too far from 1 for double "
            "precision to hold their moments: rescale it"
        )
    series -= series.mean(axis=1, keepdims=True)
    return series


def require_independent(data: Observations, products: Floats) -> None:
    """Refuse a series that earlier ones determine, given the deviations' cross products."""
    spread = np.sqrt(products.diagonal())
    correlations = products / np.outer(spread, spread)
    # The ridge lets the factorisation run on to the first small pivot.
    ridge = LEAST_UNEXPLAINED / 1000 * np.eye(len(products))
    unexplained = np.linalg.cholesky(correlations + ridge).diagonal() ** 2
    if unexplained.min() < LEAST_UNEXPLAINED:
        i = np.argmax(unexplained < LEAST_UNEXPLAINED)
        weights = np.abs(np.linalg.solve(correlations[:i, :i], correlations[:i, i]))
        _refuse_dependent(data, i, np.flatnonzero(weights > 1e-3 * weights.max()))


def require_distinct(data: Observations, products: Floats) -> None:
    """Refuse a series that is a multiple of another, given the deviations' cross products."""
    spread = np.sqrt(products.diagonal())
    alike = np.triu(np.abs(products) / spread / spread[:, None] > 1 - LEAST_UNEXPLAINED, 1)
    if alike.any():
        pair = np.argwhere(alike)[0]
        _refuse_dependent(data, pair[1], pair[:1])


def _refuse_dependent(data: Observations, column: SupportsIndex, others: Indices) -> None:
    relation = "is collinear with" if len(others) > 1 else "duplicates (is collinear with)"
    names = listed([data.name_of(j) for j in others])
    raise ValueError(f"{data.name_of(column)} {relation} {names}: drop one of them")


def screen_returns(data: Observations, zero_mean: bool = True, residuals: bool = False) -> Floats:
    """Refuse series that no model fits, and warn of odd ones. Gives the root mean squares.

    A factor's `residuals` may be collinear.
    """
    require_no_date_column(data)
    check_memory(
        3 * data.series**2, f"comparing {data.series:,} series", _transposed(data) or "use fewer"
    )
    deviations = centered_series(data)
    products = deviations @ deviations.T
    # With no more dates than series, some are always combinations of the others.
    if data.nobs >= data.series + 2 and not residuals:
        require_independent(data, products)
    else:
        require_distinct(data, products)
    variance = products.diagonal() / data.nobs
    mean = data.values[0] - deviations[:, 0]

    check_date_order(data)
    autocovariance = np.einsum("it,it->i", deviations[:, 1:], deviations[:, :-1]) / data.nobs
    # A short random walk's autocorrelation falls well short of 1.
    wandering = autocovariance > max(0.5, min(0.9, 1 - 20 / data.nobs)) * variance
    _warn_of(data, wandering, PricesWarning, "prices rather than returns: pass log_returns(prices)")
    off_center = ~wandering & (mean**2 > max(0.25**2, 4**2 / data.nobs) * variance)
    _warn_of(
        data,
        off_center & zero_mean,
        NonzeroMeanWarning,
        "a mean far from zero, which the model would take for variance: subtract the mean, or pass "
        "mean='constant' to an estimator",
    )
    _warn_of(
        data,
        _mostly_one_value(deviations),
        MostlyZerosWarning,
        "mostly zeros (or one repeated value), which a GARCH model fits badly: use a lower "
        "frequency or drop the days without trading",
    )
    check_stale_prices(data)
    return np.sqrt(variance + mean**2)


def check_stale_prices(data: Observations) -> None:
    """Warn of long runs of one return, which for demeaned zeros is no longer zero."""
    runs = _stale_runs(data.values)
    if not runs:
        return
    places = [
        f"{data.name_of(i)} for the {last - first + 1} dates from {data.date_of(first)} to "
        f"{data.date_of(last)}"
        for i, first, last in runs
    ]
    warn(
        MostlyZerosWarning(
            f"prices seem to be stale, since the return does not change in {listed(places)}. A "
            "GARCH model takes that for a variance near zero, which distorts its estimates and "
            "forecasts: drop those dates, or the series"
        )
    )


def _stale_runs(returns: Floats) -> list[tuple[int, int, int]]:
    """Give each run's column, first row and last row: those at the end first, then by length."""
    nobs = len(returns)
    repeats = np.zeros(returns.shape[::-1], dtype=bool)  # the first date parts the series
    np.equal(returns[1:], returns[:-1], out=repeats.T[1:])
    places = np.flatnonzero(repeats)
    span = _STALE_LAST_RUN - 2
    if not (places[span:] - places[:-span] == span).any():
        return []
    breaks = np.diff(places) > 1
    columns, firsts = np.divmod(places[np.append(True, breaks)] - 1, nobs)
    lasts = places[np.append(breaks, True)] % nobs
    lengths, at_end = lasts - firsts + 1, lasts == nobs - 1
    stale = lengths >= np.where(at_end, _STALE_LAST_RUN, _STALE_RUN)
    order = np.lexsort((-lengths, ~at_end))
    return [(int(columns[k]), int(firsts[k]), int(lasts[k])) for k in order[stale[order]]]


def _mostly_one_value(series: Floats) -> np.ndarray:
    """Tell which rows are over half one value, which for demeaned zeros is no longer zero."""
    nobs = series.shape[1]
    # Such a value must follow itself somewhere, unless it takes exactly every other date.
    suspect = (series[:, 1:] == series[:, :-1]).any(axis=1) | (series[:, 0] == series[:, -1])
    for i in np.flatnonzero(suspect):
        median = np.partition(series[i], nobs // 2)[nobs // 2]
        suspect[i] = np.count_nonzero(series[i] == median) > nobs / 2
    return suspect


def check_date_order(data: Observations) -> None:
    """Warn if the index holds dates that do not run forwards."""
    if data.dates is None or (times := as_times(data.dates)) is None:
        return
    if times.is_monotonic_increasing:
        return
    backwards = np.asarray(times[1:]) < np.asarray(times[:-1])
    if not backwards.any():
        return
    if plain_dates(data.dates).inferred_type != "string" or _sorts_as_dates(data.dates, times):
        remedy = "sort it by date, in pandas with sort_index()"
    else:  # text such as 12/31/2020 sorts by its month
        remedy = "convert them with pandas.to_datetime, then call sort_index()"
    place = data.date_of(backwards.argmax() + 1)
    warn(
        DateOrderWarning(
            f"the dates of {data.argument} run backwards at {place}, "
            f"and rows are taken as oldest first: {remedy}"
        )
    )


def _sorts_as_dates(text: pd.Index, times: pd.Index) -> bool:
    return times[np.argsort(text.to_numpy(str))].dropna().is_monotonic_increasing


def require_no_date_column(data: Observations) -> None:
    """Refuse a column of dates such as 20201231, which would pass for a series."""
    for i in np.flatnonzero(data.values[0] > 10**7):
        if data.series > 1 and compact_dates(pd.Index(data.values[:, i])) is not None:
            raise ValueError(
                f"{data.name_of(i)} holds dates, from {data.values[0, i]:.0f}: drop it, or make "
                "it the index"
            )


def _warn_of(
    data: Observations, suspect: np.ndarray, kind: type[CcgarchWarning], what: str
) -> None:
    if suspect.any():
        names = [data.name_of(i) for i in np.flatnonzero(suspect)]
        warn(kind(f"{listed(names)} {'seems' if len(names) == 1 else 'seem'} to hold {what}"))
