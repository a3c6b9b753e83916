"""From the command's files to the series whose connectedness is measured."""

from __future__ import annotations

from argparse import Namespace
from typing import NamedTuple

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.prices import are_prices
from ccgarch_py.cli.sample import origin, read_tables, refuse
from ccgarch_py.data.observations import listed, observe, require_positive
from ccgarch_py.exceptions import collected_warnings, warn
from ccgarch_py.reading.files import usual_frame
from ccgarch_py.reading.options import shown
from ccgarch_py.reading.ranges import highs_and_lows

KINDS = {
    "prices": "use the GARCH(1,1) variances of their returns",
    "returns": "use them as they are",
    "ranges": "use Parkinson's variances, from highs and lows",
    "volatilities": "use them as they are (by default it says which of the four it took them for)",
}
_FEWEST_ROWS = 31  # to judge by
_MOSTLY = 0.9  # of a price's values are positive, even if some are mistyped
# Dickey and Fuller's T·(1 - ρ), which a random walk exceeds in about one sample of 1,000.
_REVERTS = 30
# A GARCH's variance rises in leaps and falls in small steps, for a decile skewness of about 0.6.
_LEAPS = 0.4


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
    elif arguments.kind == "ranges":
        raise ValueError(
            "--ranges needs a high and a low of every series, in columns such as High and Low or "
            "DAX High and DAX Low; --columns then names the files or assets"
        )
    else:
        frame = usual_frame(tables, *dates)
        kind = arguments.kind or _kind_of(frame)
        if kind == "volatilities":
            series, reading = _of_volatilities(frame, arguments)
        else:
            series, reading = _of_returns(frame, kind, arguments)
    if arguments.files and arguments.kind is None:
        others = [f"--{x}" for x in KINDS if x not in (kind, "ranges")]
        reading += f" (if not, pass {' or '.join(others)})"
    return Measured(series, f"Data: {origin(arguments)}, taken for {reading}.")


def _of_ranges(high: pd.DataFrame, low: pd.DataFrame, arguments: Namespace) -> Measured:
    refuse(arguments, ["garch"], "highs and lows: pass --prices to use the closes")
    variances: pd.DataFrame = cc.range_variance(high, low)
    if arguments.log is False:
        return Measured(variances, "highs and lows, and turned into Parkinson's variances")
    zeros = variances == 0
    flat = zeros.any(axis=1)
    counts = listed([f"{n:,} in {name}" for name, n in zeros.sum().items() if n] or [""])
    if flat.mean() > 0.5:
        raise ValueError(
            f"the high equals the low on {flat.sum():,} of {len(flat):,} dates ({counts}), and a "
            "range of zero has no logarithm: pass --prices or --no-log"
        )
    if flat.any():
        warn(
            cc.DroppedRowsWarning(
                f"left out {flat.sum():,} of {len(flat):,} dates with a range of zero, which has "
                f"no logarithm ({counts}), the first at {shown(flat.idxmax())}; --no-log keeps them"
            )
        )
    reading = "highs and lows, and turned into the logarithms of Parkinson's variances"
    return Measured(variances[~flat].apply(np.log), reading)


def _of_volatilities(frame: pd.DataFrame, arguments: Namespace) -> Measured:
    refuse(arguments, ["garch"], "volatilities")
    if not arguments.log:
        return Measured(frame, "volatilities or their logarithms, and used as they are")
    require_positive(observe(frame, "dvar"), "a volatility under --log")
    return Measured(frame.apply(np.log), "volatilities, and turned into their logarithms")


def _of_returns(frame: pd.DataFrame, kind: str, arguments: Namespace) -> Measured:
    returns, from_prices = frame, kind == "prices"
    if from_prices:
        returns = cc.log_returns(frame, demean=False)
    if not (from_prices if arguments.garch is None else arguments.garch):
        refuse(arguments, ["log"], "returns: pass --garch to use their variances")
        made = "turned into percentage log returns" if from_prices else "used as they are"
        return Measured(returns, f"{kind}, and {made}, with no --garch to find their variances")
    variances = pd.DataFrame({name: _garch_variances(x) for name, x in returns.items()})
    if arguments.log is False:
        return Measured(variances, f"{kind}, and turned into GARCH(1,1) variances")
    reading = f"{kind}, and turned into the logarithms of GARCH(1,1) variances"
    return Measured(variances.apply(np.log), reading)


def _garch_variances(returns: pd.Series[float]) -> pd.Series[float]:
    with collected_warnings() as caught:
        fit = cc.garch_estimation(returns)
    for warning in caught:
        warn(type(warning)(f"the GARCH fit of {returns.name}: {warning}"))
    return pd.Series(fit.h)


def _kind_of(frame: pd.DataFrame) -> str:
    if len(frame) >= _FEWEST_ROWS:
        volatile = frame.apply(_is_volatility)
        like_prices = ~volatile & ((frame > 0).mean() >= _MOSTLY)
        if volatile.any() and like_prices.any():
            raise ValueError(
                f"{volatile.idxmax()} moves as a volatility does, but {like_prices.idxmax()} as a "
                "price: pass --prices, --returns or --volatilities"
            )
        if volatile.any():  # returns and volatilities are both used as they are
            return "volatilities" if volatile.mean() > 0.5 else "returns"
    return "prices" if are_prices(frame) else "returns"


def _is_volatility(series: pd.Series[float]) -> bool:
    """Tell a volatility from a price, which wanders, and its logarithm from a return."""
    x = series.to_numpy()
    if np.mean(x > 0) < _MOSTLY:
        return bool(x.min() >= 0 or abs(x.mean()) > x.std() or _autocorrelation(x) > 0.4)
    logarithms = np.log(x[x > 0])
    low, middle, high = np.quantile(np.diff(logarithms), [0.1, 0.5, 0.9])
    leaps = middle < 0 and high + low - 2 * middle > _LEAPS * (high - low)
    return bool(leaps or len(x) * (1 - _autocorrelation(logarithms)) > _REVERTS)


def _autocorrelation(x: np.ndarray) -> float:
    """Give Durbin and Watson's estimate, which is 1 for a constant."""
    return float(1 - np.mean(np.diff(x) ** 2) / (2 * x.var() or 1))
