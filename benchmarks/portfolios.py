"""Minimum-variance portfolios and values at risk, out of sample on real stocks and indices."""

from pathlib import Path

import numpy as np
import pandas as pd
from markets import read, usable_returns

import ccgarch_py as cc

WINDOW, MONTH = 1000, 21
DCC = cc.Model(likelihood="composite")
NONLINEAR = DCC.replace(shrinkage="nonlinear")
FACTOR = NONLINEAR.replace(factors=1)
GJR = {"variance": "gjr", "dist": "t"}
MANY = {
    "sample covariance": "sample",
    "DCC, weight 0.2": DCC.replace(shrinkage=0.2),
    "DCC, nonlinear": NONLINEAR,
    "factor, nonlinear": FACTOR,
    "factor, nonlinear, GJR-t, long run": FACTOR.replace(margins=GJR, long_run=True),
}


def _simple(log_returns: pd.DataFrame) -> pd.DataFrame:
    return 100 * np.expm1(log_returns / 100)


def _stocks(folder: Path) -> pd.DataFrame:
    return _simple(cc.log_returns(read(folder, "us_stocks.csv.gz"), demean=False))


def _panels(folder: Path) -> dict[str, pd.DataFrame]:
    return {
        "Dow": _simple(read(folder, "dji30_returns.csv.gz")),
        "World": _simple(usable_returns(read(folder, "world_indices.csv.gz"), True)),
        "Hang Seng": _simple(usable_returns(read(folder, "hang_seng_stocks.csv.gz"), True)),
    }
