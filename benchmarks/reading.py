"""The time and memory of `read_data` as a file grows to a million rows."""

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
from timing import describe_machine, medians

import ccgarch_py as cc

if __name__ == "__main__":
    describe_machine()
    for nobs in (10**4, 10**5, 10**6):
        values = np.random.default_rng(1).uniform(100, 5000, (nobs, 4)).round(2)
        frame = pd.DataFrame(values, pd.date_range("2000", periods=nobs, freq="min"), list("ABCD"))
        with tempfile.TemporaryDirectory() as folder:
            frame.to_csv(path := Path(folder, "prices.csv"))
            jobs = {
                "ours": lambda path=path: cc.read_data(path),
                "pandas": lambda path=path: pd.read_csv(path, index_col=0, parse_dates=True),
            }
            ours, plain = medians(jobs, 3).values()
            tracemalloc.start()
            cc.read_data(path)
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
        print(f"{nobs:>9,} rows: {ours:.2f} s ({ours / plain:.0f}× pandas.read_csv), {peak:.0f} MB")
