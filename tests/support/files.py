"""Small tables, and the means to write and read them."""

import io

import numpy as np
import pandas as pd

import ccgarch_py as cc

CLEAN = (
    cc.datasets.eu_stock_markets()
    .iloc[:30, :3]
    .set_axis(pd.date_range("2021-03-01", periods=30, name="date"))
)
SPRING = CLEAN.set_axis(pd.date_range("2021-03-20", periods=30, name="date"))
MONTHLY = CLEAN.set_axis(pd.date_range("2001-01", periods=30, freq="MS"))
LONG = CLEAN.rename_axis(columns="name").stack().rename("value").reset_index()


def read(text, **options):
    return cc.read_data(io.BytesIO(text.encode() if isinstance(text, str) else text), **options)


def written(frame=CLEAN, **options):
    return frame.to_csv(lineterminator="\n", **options)


def assert_clean(frame, expected=CLEAN):
    assert frame.columns.tolist() == expected.columns.tolist()
    assert frame.index.tolist() == expected.index.tolist()
    assert np.array_equal(frame, expected)


def quotes(nobs=60, seed=0, gap=0.003):
    """Simulate each day's trades, and give their open, high, low and close in Chinese."""
    rng = np.random.default_rng(seed)
    moves = rng.normal(0, 0.002, (nobs, 25))
    moves[:, 0] = rng.normal(0, gap, nobs)
    trades = 100 * np.exp(moves.ravel().cumsum()).reshape(moves.shape).round(4)
    fields = {"开": trades[:, 0], "高": trades.max(1), "低": trades.min(1), "收": trades[:, -1]}
    return pd.DataFrame(fields, pd.bdate_range("2021-03-01", periods=nobs, name="日期")).round(2)
