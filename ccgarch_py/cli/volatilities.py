"""From the command's files to the series whose connectedness is measured."""

from __future__ import annotations

from argparse import Namespace
from typing import NamedTuple

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.prices import (
    FEWEST_ROWS,
    MOSTLY,
    advice_to_keep,
    are_prices,
    autocorrelation,
    reverts,
    wanders,
)
from ccgarch_py.cli.sample import (
    CHANGES,
    as_returns,
    described_changes,
    origin,
    read_tables,
    refuse,
)
from ccgarch_py.data.jumps import described_dates
from ccgarch_py.data.observations import listed, observe
from ccgarch_py.data.prices import described_values
from ccgarch_py.exceptions import collected_warnings, warn
from ccgarch_py.reading.files import default_frame
from ccgarch_py.reading.ranges import highs_and_lows

KINDS = {
    "prices": "use the GARCH(1,1) variances of their returns",
    "differences": "use those of their first differences, for levels such as yields",
    "returns": "use them as they are",
    "ranges": "use Parkinson's variances, from highs and lows",
    "volatilities": "use them as they are (by default it says what it took them for)",
}
# A GARCH's variance rises in leaps and falls in small steps, for a decile skewness of about 0.6.
_LEAPS = 0.4
# The decile skewness of log squared returns is about -0.3, and that of returns about 0.
_SINKS = -0.2
_SMALL_STEP = 0.025  # more than the median daily move of most prices, even in a crisis
_DECAY = 0.94  # RiskMetrics'
_LEAST_ARCH = 1e-6
# These concern a GARCH fit's inference and forecasts, which its variances do not need.
_OF_ESTIMATES = (cc.BoundaryWarning, cc.SingularInformationWarning)


class Measured(NamedTuple):
    """The series, and a sentence on how they were made."""

    series: pd.DataFrame
    source: str


def read_series(arguments: Namespace) -> Measured:
    """Read highs and lows if every series has them, and otherwise tell what the numbers are."""
    tables = read_tables(arguments, arguments.columns)
    dates = arguments.start, arguments.end
    quotes = highs_and_lows(tables, *dates) if arguments.kind in (None, "ranges") else None
    if quotes is not None:
        kind, (series, reading) = "ranges", _of_ranges(*quotes, arguments)
        others = ["prices"] if (pd.concat(quotes) > 0).all(axis=None) else ["differences"]
    elif arguments.kind == "ranges":
        raise ValueError(
            "--ranges needs a high and a low of every series, in columns such as High and Low or "
            "DAX High and DAX Low; --columns then names the files or assets"
        )
    else:
        frame = default_frame(tables, *dates)
        kind = arguments.kind or _kind_of(frame, arguments)
        if kind == "volatilities":
            series, reading = _of_volatilities(frame, arguments)
        else:
            series, reading = _of_returns(frame, kind, arguments)
        levels = "prices" if (frame > 0).all(axis=None) else "differences"
        others = [x for x in (levels, "returns", "volatilities") if x != kind]
    if arguments.files and arguments.kind is None:
        reading += f" (if not, pass {' or '.join(f'--{x}' for x in others)})"
    return Measured(series, f"Data: {origin(arguments)}, taken for {reading}.")


def _of_ranges(high: pd.DataFrame, low: pd.DataFrame, arguments: Namespace) -> Measured:
    refuse(arguments, ["garch"], "highs and lows: pass --prices to use the closes")
    sound = _kept(high, (low <= 0) | (high <= 0), "a price of zero or less", "pass --differences")
    high, low = high[sound], low[sound]
    sound = _kept(high, high < low, "a high below its low", "see whether the two are swapped")
    variances: pd.DataFrame = cc.range_variance(high[sound], low[sound])
    if arguments.log is False:
        return Measured(
            _with_zeros(variances), "highs and lows, and turned into Parkinson's variances"
        )
    remedy = "pass --no-log to keep them, or --prices to use the closes"
    traded = _kept(variances, variances == 0, "a range of zero", remedy, "; --no-log keeps them")
    reading = "highs and lows, and turned into the logarithms of Parkinson's variances"
    return Measured(variances[traded].apply(np.log), reading)


def _of_volatilities(frame: pd.DataFrame, arguments: Namespace) -> Measured:
    refuse(arguments, ["garch"], "volatilities")
    if not arguments.log:
        series = frame if arguments.log is None else _with_zeros(frame)
        return Measured(series, "volatilities or their logarithms, and used as they are")
    if (negative := frame.to_numpy() < 0).any():
        found = described_values(observe(frame, "dvar"), negative, "a negative value")
        raise ValueError(
            f"{found}. A volatility under --log must be positive: leave --log out if these are "
            "logarithms already"
        )
    traded = _kept(frame, frame == 0, "a volatility of zero", "leave --log out")
    return Measured(frame[traded].apply(np.log), "volatilities, and turned into their logarithms")


def _kept(
    frame: pd.DataFrame, marked: pd.DataFrame, fault: str, remedy: str, note: str = ""
) -> np.ndarray:
    """Tell which dates have no marks, and report the others. Refuses to lose most of them."""
    data, marks = observe(frame, "dvar"), marked.to_numpy()
    faulty = marks.any(axis=1)
    if faulty.any():
        found = described_dates(data, marks, fault)
        if faulty.mean() > 0.5:
            raise ValueError(f"there are {found}, which are too many to leave out: {remedy}")
        warn(cc.DroppedRowsWarning(f"left out {found}{note}"))
    return np.asarray(~faulty)


def _with_zeros(volatilities: pd.DataFrame) -> pd.DataFrame:
    """Keep zeros from being left out as holidays. A shift changes no share of a VAR's table."""
    data = observe(volatilities, "dvar")
    if not (zeros := data.values == 0).any():
        return volatilities
    found = described_dates(data, zeros, "a volatility of zero")
    warn(cc.AssumptionWarning(f"--no-log kept {found}; zeros that series share raise the total"))
    return volatilities + 2 * volatilities.abs().max()


def _of_returns(frame: pd.DataFrame, kind: str, arguments: Namespace) -> Measured:
    returns, from_levels = as_returns(frame, kind), kind in CHANGES
    if not (from_levels if arguments.garch is None else arguments.garch):
        refuse(arguments, ["log"], "returns: pass --garch to use their variances")
        made = described_changes(kind) if from_levels else "returns, and used as they are"
        return Measured(returns, f"{made}, with no --garch to find their variances")
    variances = _variances(returns)
    made = "GARCH(1,1) variances" + " of their first differences" * (kind == "differences")
    taken = "levels" if kind == "differences" else kind
    if arguments.log is False:
        return Measured(variances, f"{taken}, and turned into {made}")
    return Measured(variances.apply(np.log), f"{taken}, and turned into the logarithms of {made}")


def _variances(returns: pd.DataFrame) -> pd.DataFrame:
    """Give GARCH variances. One without an ARCH effect is a mere trend, which no shock moves."""
    variances, calm = {}, []
    for name, x in returns.items():
        with collected_warnings() as caught:
            fit = cc.garch_estimation(x)
        ignored: tuple[type[Warning], ...] = _OF_ESTIMATES
        if fit.params["alpha1"] < _LEAST_ARCH:
            calm.append(str(name))
            ignored += (cc.NonStationaryWarning, cc.ConvergenceWarning)
            variances[name] = _weighted_variances(x)
        else:
            variances[name] = pd.Series(fit.h)
        for warning in caught:
            if not isinstance(warning, ignored):
                warn(type(warning)(f"the GARCH fit of {name}: {warning}"))
    if calm:
        warn(
            cc.AssumptionWarning(
                f"the GARCH fits find no ARCH effect in {listed(calm, 12)}, so exponentially "
                f"weighted variances (decay {_DECAY}) stand in for theirs, and their shares say "
                "little; --no-garch uses the returns instead"
            )
        )
    return pd.DataFrame(variances)


def _weighted_variances(returns: pd.Series[float]) -> pd.Series[float]:
    """Like a GARCH variance, each rests on the dates before it, and the first on the sample."""
    squares = (returns - returns.mean()) ** 2
    return squares.shift(fill_value=squares.mean()).ewm(alpha=1 - _DECAY, adjust=False).mean()


def _kind_of(frame: pd.DataFrame, arguments: Namespace) -> str:
    if len(frame) >= FEWEST_ROWS:
        volatile = frame.apply(_is_volatility)
        if volatile.mean() <= 0.5:
            volatile &= ~frame.apply(_is_range_bound_price)
        like_prices = ~volatile & ((frame > 0).sum() >= MOSTLY * (frame != 0).sum())
        if volatile.any() and like_prices.any():
            levels = "--differences" if (frame < 0).any(axis=None) else "--prices"
            raise ValueError(
                f"{volatile.idxmax()} moves as a volatility does, but {like_prices.idxmax()} as a "
                f"price: {advice_to_keep(frame.loc[:, like_prices])}, or pass {levels}, --returns "
                "or --volatilities"
            )
        if not (arguments.garch or like_prices.any()):
            volatile |= frame.apply(_is_log_square)
        if volatile.any():  # returns and volatilities are both used as they are
            return "volatilities" if volatile.mean() > 0.5 else "returns"
    if are_prices(frame):
        return "prices"
    return "volatilities" if (frame >= 0).all(axis=None) else "returns"


def _is_volatility(series: pd.Series[float]) -> bool:
    """Tell a volatility from a price, which wanders, and its logarithm from a return."""
    x: np.ndarray = series.to_numpy()
    if x.min() == 0 and np.mean(x > 0) < MOSTLY:
        return not wanders(x[x > 0])
    x = x[x != 0]  # they may be holidays, in any kind of series
    if np.mean(x > 0) < MOSTLY:
        return bool(abs(x.mean()) > x.std() or autocorrelation(x) > 0.4)
    return _leaps(np.diff(np.log(x[x > 0]))) or reverts(x)


def _is_range_bound_price(series: pd.Series[float]) -> bool:
    """Tell a price that happens to revert by its small and symmetric steps."""
    if (series <= 0).any():
        return False
    changes = np.diff(np.log(series.to_numpy()))
    return bool(np.median(np.abs(changes)) < _SMALL_STEP) and not _leaps(changes)


def _leaps(changes: np.ndarray) -> bool:
    return bool(np.median(changes) < 0) and _decile_skewness(changes) > _LEAPS


def _is_log_square(series: pd.Series[float]) -> bool:
    """Know log squared or log absolute returns, which barely persist, by their mean or shape."""
    x, noise = series.to_numpy(), len(series) ** -0.5
    mean = x.mean() / (x.std() or 1)
    is_off_center = mean < -max(0.25, 4 * noise) or mean > max(0.5, 4 * noise)
    return bool(is_off_center or _decile_skewness(x) < min(_SINKS, -3 * noise))


def _decile_skewness(x: np.ndarray) -> float:
    low, middle, high = np.quantile(x, [0.1, 0.5, 0.9])
    return float((high + low - 2 * middle) / (high - low or 1))
