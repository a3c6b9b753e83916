"""Connectedness: its speed beside statsmodels and pyconnectedness, its memory, and its intervals.

Name some of "peers", "growth" and "coverage" to run only those.
"""

import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsmodels.tsa.api import VAR
from threadpoolctl import threadpool_limits
from timing import describe_machine, medians, report, simulated_returns

import ccgarch_py as cc

WINDOW, LAGS, HORIZON = 200, 4, 10


def log_variances(nobs: int, n: int) -> pd.DataFrame:
    """Give those of a DCC-GARCH. They are persistent, which is our slowest case."""
    eye = np.eye(n)
    h = cc.vector_garch(simulated_returns(nobs, n), [0.05] * n, 0.08 * eye, 0.9 * eye)
    return pd.DataFrame(np.log(h)).add_prefix("s")


def ours(y: pd.DataFrame, window: int = WINDOW) -> np.ndarray:
    """Give the rolling total."""
    return cc.connectedness(y, LAGS, HORIZON, window=window).by_date["total"].to_numpy()


def with_statsmodels(y: pd.DataFrame) -> np.ndarray:
    """Give the same from a loop, which does not test the windows' stability as we do."""
    values, totals = y.to_numpy(), []
    for first in range(len(y) - WINDOW + 1):
        fit = VAR(values[first : first + WINDOW]).fit(LAGS)
        squares = ((fit.ma_rep(HORIZON - 1) @ fit.sigma_u) ** 2).sum(axis=0) / np.diag(fit.sigma_u)
        totals.append(100 * (1 - np.mean(squares.diagonal() / squares.sum(axis=1))))
    return np.array(totals)


def with_pyconnectedness(y: pd.DataFrame) -> np.ndarray:
    """Give the same from the Python peer."""
    from pyconnectedness import dynamic_connectedness

    return dynamic_connectedness(y, WINDOW, HORIZON, lags=LAGS).total.to_numpy()


def peers() -> None:
    """Time the rolling index, and compare the answers."""
    y, totals = log_variances(5000, 10), {}
    ways = {
        "ccgarch_py": ours,
        "statsmodels": with_statsmodels,
        "pyconnectedness": with_pyconnectedness,
    }
    jobs = {name: lambda name=name: totals.update({name: ways[name](y)}) for name in ways}
    report(f"Rolling index, N=10, T=5000, window {WINDOW}", medians(jobs, 3, time.process_time))
    for name in list(ways)[1:]:
        gap = np.abs(totals[name] - totals["ccgarch_py"]).max()
        print(f"  largest difference from {name}: {gap:.1e}")


def growth() -> None:
    """Time longer samples, and measure the memory of wider ones."""
    y = log_variances(20_000, 10)
    jobs = {f"T={nobs:,}": partial(ours, y[:nobs]) for nobs in (5000, 10_000, 20_000)}
    report("Rolling index, N=10", medians(jobs, 3, time.process_time))
    _cost("Rolling index, N=30, T=5000", partial(ours, log_variances(5000, 30)))
    wide = log_variances(5000, 100)
    _cost("The same, N=100, one lag, window 500", partial(cc.connectedness, wide, 1, window=500))
    fit = cc.dcc_estimation(dvar=simulated_returns(5000, 100), likelihood="composite")
    _cost("A diagonal fit's own table, N=100, T=5000", fit.connectedness)


def _cost(name: str, job: Callable[[], object]) -> None:
    tracemalloc.start()
    start = time.process_time()
    job()
    seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(f"{name}: {seconds:.2f} s, at most {peak / 1e6:.0f} MB")


def _autoregression(
    n: int, own: float, rho: float, noise: float, nobs: int, rng: np.random.Generator
) -> np.ndarray:
    """Simulate a VAR(1) in which each series passes 0.05 on to the next, seen through noise."""
    y = rng.multivariate_normal(np.zeros(n), rho + (1 - rho) * np.eye(n), nobs + 200)
    for i in range(n):
        if i:
            y[1:, i] += 0.05 * y[:-1, i - 1]
        y[:, i] = lfilter([1], [1, -own], y[:, i])
    return y[200:] + noise * rng.standard_normal((nobs, n))


def _returns(nobs: int, rng: np.random.Generator) -> np.ndarray:
    eye = np.eye(4)
    garch = [0.05] * 4, 0.08 * eye, 0.88 * eye
    return cc.dcc_sim(nobs, *garch, 0.4 + 0.6 * eye, [0.03, 0.94], d_f=8, seed=rng).eps


def coverage(samples: int = 200) -> None:
    """Count how often 95% intervals from 1,000 dates hold the values of a million."""
    designs = {
        "4 persistent series": partial(_autoregression, 4, 0.85, 0.3, 0),
        "4 persistent series seen through noise": partial(_autoregression, 4, 0.93, 0.5, 3),
        "10 weakly connected series": partial(_autoregression, 10, 0.6, 0.1, 0),
        "4 returns of a DCC-GARCH with t(8) shocks": _returns,
    }
    rng = np.random.default_rng(1)
    for name, draw in designs.items():
        truth = cc.connectedness(draw(10**6, rng), 2)
        wanted = {"total": truth.total, "net": truth.net, "table": truth.table.unstack()}
        hits, totals = dict.fromkeys(wanted, 0.0), []
        for _ in range(samples):
            found = cc.connectedness(draw(1000, rng), 2, bootstrap=100, seed=rng)
            totals.append(found.total)
            for measure, value in wanted.items():
                ends = found.conf_int(of=measure)
                hits[measure] += ((ends[0] <= value) & (value <= ends[1])).mean() / samples
        shares = ", ".join(f"{measure} {share:.0%}" for measure, share in hits.items())
        print(f"{name}: total {truth.total:.1f}, estimated {np.mean(totals):.1f}; covered {shares}")


if __name__ == "__main__":
    describe_machine()
    warnings.simplefilter("ignore", cc.NonStationaryWarning)
    with threadpool_limits(1):
        for part in peers, growth, coverage:
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                part()
