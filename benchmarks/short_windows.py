"""Fits of short windows of real stocks: how often an estimate breaks one of four promises."""

import functools
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from studies import data_folder, replicate, run

import ccgarch_py as cc

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import soundness

LIMITS = pd.Series(
    [1e-3, 1e-3, 1e-3, 1e3, 0],
    ["misreported", "below nested", "not invariant", "unstable", "not converged"],
)


@functools.cache
def _stocks(folder: Path) -> np.ndarray:
    return cc.log_returns(cc.read_data(folder / "us_stocks.csv.gz"), demean=False).to_numpy()


def _window(folder: Path, options: dict, series: int, rng: np.random.Generator) -> pd.Series:
    stocks, length = _stocks(folder), rng.choice([250, 500, 1000])
    first = rng.integers(len(stocks) - length - 250)
    chosen = stocks[first : first + length + 250, rng.choice(stocks.shape[1], series, False)]
    returns, later = np.split(chosen.squeeze(), [length])
    factors = 10 ** rng.uniform(-3, 2, series)
    if not options.get("leverage"):
        factors *= rng.choice([-1, 1], series)
    fit = soundness.fit_of(returns, options)
    gaps = [
        soundness.reporting_gap(fit),
        soundness.nesting_gap(fit, returns, options),
        soundness.invariance_gap(fit, returns, options, factors),
        soundness.overshoot(fit, returns, later),
    ]
    return pd.Series([*gaps, not fit.converged], LIMITS.index)


def _sweep(models: list[dict], series: int, windows: int) -> None:
    if (folder := data_folder()) is None:
        return
    rows = {}
    for options in models:
        name = " ".join(f"{key}={value}" for key, value in options.items())
        table = replicate(name, functools.partial(_window, folder, options, series), windows)
        rows[name] = {"windows": len(table), **(table > LIMITS).sum()}
    print(pd.DataFrame(rows).T.to_string())


def univariate() -> None:
    """Count the faults of each variance equation and law, in windows of 250 to 1,000 days."""
    _sweep([x | {"order": (1, 1), "mean": "constant"} for x in soundness.UNIVARIATE], 1, 400)


def further_terms() -> None:
    """Count them with more lags, or with a moving average and the variance in the mean."""
    extras = {"order": (2, 2)}, {"ma": 1, "in_mean": True}
    _sweep([{"variance": x} | extra for extra in extras for x in soundness.VARIANCES], 1, 100)


def bekk() -> None:
    """Count them for each form of a BEKK of three stocks."""
    _sweep(soundness.BEKKS, 3, 100)


if __name__ == "__main__":
    run([univariate, further_terms, bekk])
