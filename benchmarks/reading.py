"""The time and memory of `read_data` on large clean files, beside `pandas.read_csv`.

The times are the processor's, because pandas may read a large file on several threads.
"""

import csv
import functools
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from timing import describe_machine, medians

import ccgarch_py as cc


def prices(nobs: int, n: int, freq: str) -> pd.DataFrame:
    """Simulate prices in cents."""
    moves = np.random.default_rng(1).normal(0, 0.5 / np.sqrt(nobs), (nobs, n))
    dates = pd.date_range("2000", periods=nobs, freq=freq, name="date")
    return pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), dates).add_prefix("S").round(2)


def compare(job: str, write: Callable[[Path], object], **options: str) -> None:
    """Print one row of the table. `options` are what pandas must be told."""
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "data.csv"))
        peer = functools.partial(pd.read_csv, path, **options)
        jobs = {
            "ours": lambda: cc.read_data(path),
            "dates parsed": lambda: peer(index_col=0, parse_dates=True),
            "dates as text": peer,
        }
        ours, parsed, unparsed = medians(jobs, 9, time.process_time).values()
        tracemalloc.start()
        cc.read_data(path)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
    print(f"{job:42}{ours:6.2f} s{ours / parsed:13.1f}×{ours / unparsed:14.1f}×{peak:7.0f} MB")


if __name__ == "__main__":
    describe_machine()
    print(f"{'':50}{'dates parsed':>14}{'dates as text':>15}")
    for nobs in (10**4, 10**5, 10**6):
        compare(f"{nobs:,} times, 4 prices", prices(nobs, 4, "min").to_csv)
    minutes, days = prices(10**5, 4, "min"), prices(2500, 500, "B")
    quoted = functools.partial(minutes.to_csv, quoting=csv.QUOTE_NONNUMERIC)
    compare("100,000 times in quotes, 4 prices", quoted)
    german = {"sep": ";", "decimal": ","}
    compare("100,000 times, decimal commas", functools.partial(minutes.to_csv, **german), **german)
    american = functools.partial(prices(10**5, 4, "61s").to_csv, date_format="%m/%d/%Y %H:%M:%S")
    compare("100,000 times, month first", american)
    named = functools.partial(prices(10**4, 4, "B").to_csv, date_format="%d %b %Y")
    compare("10,000 days, months by name", named)
    compare("2,500 days, 500 prices", days.to_csv)
    compare("2,500 days, 500 returns to 17 digits", cc.log_returns(days).to_csv)
    long = days.iloc[:, :100].rename_axis(columns="symbol").stack().rename("close")
    compare("2,500 days of 100 symbols, long", long.to_csv)
