"""A fit of each kind on the first rows of the bundled returns, and the rows that follow."""

import functools

import numpy as np
import pandas as pd

import ccgarch_py as cc
from support.models import tolerating

RETURNS = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False).iloc[:1300, 1:]
RETURNS.index = pd.bdate_range("1991-07-02", periods=len(RETURNS), name="date")
PAST, LATER = RETURNS.iloc[:1200], RETURNS.iloc[1200:]
WAVE = np.sin(np.arange(len(RETURNS)) / 50)

_RECIPES = {
    "ccc": lambda: cc.eccc_estimation(dvar=PAST),
    "eccc-t": lambda: cc.eccc_estimation(dvar=PAST, model="extended", dist="t", mean="constant"),
    "dcc": lambda: cc.dcc_estimation(dvar=PAST, order=(2, 2), leverage=True),
    "cdcc": lambda: cc.dcc_estimation(dvar=PAST, dynamics="cdcc", mean="var", lags=2),
    "adcc-t": lambda: cc.dcc_estimation(dvar=PAST, model="extended", dynamics="adcc", dist="t"),
    "sparse": lambda: cc.dcc_estimation(dvar=PAST, spillovers=[(2, 0), (0, 1)], leverage=True),
    "composite": lambda: cc.dcc_estimation(dvar=PAST, likelihood="composite", shrinkage=0.1),
    "margins": lambda: cc.dcc_estimation(
        dvar=PAST, margins=[{"variance": "egarch", "ar": 2}, {"ma": 1}, {"variance": "gjr"}]
    ),
    "copula": lambda: cc.dcc_estimation(
        dvar=PAST, margins={"variance": "gjr", "dist": "skew-t", "ar": 1}, copula=True, dist="t"
    ),
    "constant": lambda: cc.dcc_estimation(dvar=PAST, dynamics="constant", dist="t"),
    "stcc": lambda: cc.stcc_estimation(PAST, WAVE[:1200], mean="var"),
    "dstcc-t": lambda: cc.dstcc_estimation(PAST, "time", WAVE[:1200], dist="t"),
    "bekk": lambda: cc.bekk_estimation(PAST, leverage=True, mean="var", dist="t"),
    "linked": lambda: cc.Model(
        variance="gjr", mean="var", spillovers=[("SMI", "CAC")], common_factor=True, long_run=True
    ).fit(PAST),
    "stcc copula": lambda: cc.stcc_estimation(
        PAST,
        WAVE[:1200],
        margins={"dist": "t"},
        copula=True,
    ),
    "diagonal bekk": lambda: cc.bekk_estimation(PAST, "diagonal"),
}
KINDS = list(_RECIPES)


@functools.cache
def fitted(kind):
    with tolerating(cc.BoundaryWarning, cc.SingularInformationWarning):
        return _RECIPES[kind]()


def tr_var(kind, first, last):
    """Give the keyword for these of the later rows."""
    return {"tr_var": WAVE[1200 + first : 1200 + last]} if "stcc" in kind else {}
