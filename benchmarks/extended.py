"""Extended models, with their standard errors, on one thread."""

import functools
import time

import multigarch
from studies import data_folder, run
from threadpoolctl import threadpool_limits
from timing import describe_machine, medians, report, simulated_returns

import ccgarch_py as cc


def simulated() -> None:
    """Time the extended DCC against multigarch's diagonal one."""
    describe_machine()
    for n in 10, 15, 20:
        y = simulated_returns(2500, n)
        jobs = {
            "multigarch, diagonal": lambda y=y: multigarch.DCC(method="full", n_jobs=1).fit(y),
            "ccgarch_py, extended": functools.partial(cc.dcc_estimation, dvar=y, model="extended"),
        }
        report(f"T=2500, N={n}", medians(jobs, 5))


def stocks() -> None:
    """Time the extended DCC of Dow stocks, whose spillovers give it many maxima."""
    if (folder := data_folder()) is None:
        return
    for name in "dji30_weekly.csv.gz", "dji30_returns.csv.gz":
        y = cc.read_data(folder / name)
        for n in 10, 30:
            start = time.perf_counter()
            fit = cc.dcc_estimation(dvar=y.iloc[:, :n], model="extended")
            seconds = time.perf_counter() - start
            print(f"T={len(y)}, N={n}: {seconds:.1f} s; first stage {-fit.first.value:.2f}")


if __name__ == "__main__":
    with threadpool_limits(1):
        run([simulated, stocks])
