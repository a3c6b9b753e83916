"""The univariate fit against arch and scivol, and the pairwise tests, on one thread."""

import arch
import numpy as np
import scivol
from threadpoolctl import threadpool_limits
from timing import describe_machine, medians, report

import ccgarch_py as cc


def garch() -> None:
    """Time a GARCH(1,1) with standard errors, with and without a mean."""
    y = cc.uni_vola_sim([0.05, 0.08, 0.9], 2000, seed=1).eps
    jobs = {
        "ccgarch_py": lambda: cc.garch_estimation(y, mean="zero").bse,
        "scivol": lambda: (scivol.GARCH(1, 1) + scivol.Normal()).fit(y).std_errors,
        "arch": lambda: arch.arch_model(y, mean="Zero").fit(disp="off").std_err,
    }
    report("GARCH(1,1), T=2000", medians(jobs, 101))
    jobs = {
        "ccgarch_py": lambda: cc.garch_estimation(y).bse,
        "arch": lambda: arch.arch_model(y).fit(disp="off").std_err,
    }
    report("The same with a constant mean", medians(jobs, 101))


def comovement() -> None:
    """Time one statistic, estimation included, as the mean over 20 samples of the paper's null."""
    for rho, sigma in (0.7, 1), (0.9, 1), (0.95, 0.45):
        samples = [cc.sv_sim(500, rho, sigma, seed=seed).y for seed in range(20)]
        jobs = {
            method: lambda m=method, ys=samples: [cc.comovement_test(y, m, bootstrap=0) for y in ys]
            for method in ("raw", "joint")
        }
        seconds = {name: total / len(samples) for name, total in medians(jobs, 7).items()}
        report(f"Co-movement, T=500, rho={rho}, sigma={sigma}", seconds)


def hong() -> None:
    """Time Daniell's kernel, which uses every lag."""
    z = np.random.default_rng(1).standard_normal((2, 10**6))
    jobs = {
        f"T={nobs:,}": lambda n=nobs: cc.hong_test(*z[:, :n], standardized=True)
        for nobs in (10**4, 10**5, 10**6)
    }
    report("Hong's test of standardised residuals", medians(jobs, 9))


if __name__ == "__main__":
    describe_machine()
    with threadpool_limits(1):
        garch()
        comovement()
        hong()
