"""The BEKK: its speed beside its peers, how often it misses a maximum, and its test's size.

--data names a folder that holds dji30_returns.csv.gz, which is rugarch's dji30ret in percent.
"""

import functools
import importlib.util
import resource
import time

import numpy as np
import pandas as pd
from studies import data_folder, replicate, run
from threadpoolctl import threadpool_limits
from timing import describe_machine, medians, r_median, report

import ccgarch_py as cc

IN_R = "bekk_fit(bekk_spec(), y, QML_t_ratios = TRUE)"
# C, A and B. In each, the first series does not move the second.
DESIGNS = {
    "N=2, no spillover": ([[0.3, 0], [0.1, 0.25]], np.diag([0.3, 0.25]), np.diag([0.93, 0.94])),
    "N=2, one the other way": (
        [[0.2, 0], [0.1, 0.2]],
        [[0.3, 0.1], [0, 0.3]],
        [[0.93, -0.03], [0, 0.94]],
    ),
    "N=3, no spillover": (
        np.linalg.cholesky(0.025 * (1 + np.eye(3))),
        np.diag([0.3, 0.28, 0.25]),
        np.diag([0.93, 0.94, 0.95]),
    ),
}


def dow() -> pd.DataFrame | None:
    """Read the thirty stocks, if they were given."""
    folder = data_folder()
    return None if folder is None else pd.read_csv(folder / "dji30_returns.csv.gz", index_col=0)


def peers() -> None:
    """Whole fits with standard errors. pymgarch has no full form, and targets the intercept."""
    samples = {"four indices": cc.log_returns(cc.datasets.eu_stock_markets())}
    if (stocks := dow()) is not None:
        three = stocks[["GE", "IBM", "XOM"]].iloc[3000:]
        samples["GE, IBM and XOM"] = three - three.mean()
    for name, y in samples.items():
        seconds = medians({"ccgarch_py": functools.partial(cc.bekk_estimation, y)}, 9)
        seconds["BEKKs"] = r_median(IN_R, y, 1, "BEKKs")
        report(f"Full, {name}: log-likelihood {cc.bekk_estimation(y).loglik:.2f}", seconds)
        if importlib.util.find_spec("pymgarch") is None:
            continue
        import pymgarch

        for form in "diagonal", "scalar":
            jobs = {
                "ccgarch_py": functools.partial(cc.bekk_estimation, y, form),
                "pymgarch": functools.partial(pymgarch.BEKK(form).fit, y),
            }
            report(f"{form.capitalize()}, {name}", medians(jobs, 3))


def dates() -> None:
    """Three series in full, from eight starts, as the sample grows."""
    y = cc.bekk_sim(64_000, *DESIGNS["N=3, no spillover"], seed=1).eps
    jobs = {
        f"T={nobs:,}": functools.partial(cc.bekk_estimation, y[:nobs], starts=8)
        for nobs in (4000, 16_000, 64_000)
    }
    report("Simulated", medians(jobs, 3))


def series() -> None:
    """Many Dow stocks, once each. The memory is the whole process's highest so far."""
    if (stocks := dow()) is None:
        return
    for form, n, nobs in (
        ("diagonal", 30, 5521),
        ("full", 6, 2500),
        ("full", 10, 2500),
        ("full", 12, 2500),
    ):
        start = time.process_time()
        fit = cc.bekk_estimation(stocks.iloc[-nobs:, :n], form, mean="constant")
        seconds = time.process_time() - start
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        cost = f"{seconds:7.1f} s{memory / 1024:6.0f} MB, {len(fit.maxima)} starts"
        print(f"  {form:9}N={n:<3}T={nobs}{cost}, converged: {fit.converged}")


def _shortfall(stocks: pd.DataFrame, n: int, rng: np.random.Generator) -> dict[str, float]:
    first = rng.integers(len(stocks) - 1500)
    y = stocks.iloc[first : first + 1500, rng.choice(30, n, replace=False)]
    usual, long = (cc.bekk_estimation(y, mean="constant", starts=x) for x in (None, 100))
    return {"usual": long.loglik - usual.loglik, "first": long.loglik - usual.maxima[0]}


def maxima() -> None:
    """How often 100 starts find a higher maximum of the full model, in 1,500 days of Dow stocks."""
    if (stocks := dow()) is None:
        return
    for n in 2, 3, 4:
        table = replicate(f"maxima {n}", functools.partial(_shortfall, stocks, n), 30)
        for name, gaps in table.items():
            missed = gaps[gaps > 0.05]
            share = f"{len(missed):3} of {len(gaps)}"
            print(f"  N={n}, {name:6}{share}, by a median of {missed.median():.1f}")


def _pvalues(design: str, d_f: float, bootstrap: int, rng: np.random.Generator) -> list[float]:
    fit = cc.bekk_estimation(cc.bekk_sim(2500, *DESIGNS[design], d_f, seed=rng).eps)
    test = fit.spillover_test(0, 1, bootstrap=bootstrap, seed=rng, n_jobs=1)
    return [test.bootstrap_pvalue or test.pvalue]


def _rejections(bootstrap: int, replications: int) -> None:
    for design in DESIGNS:
        for d_f in np.inf, 8:
            experiment = functools.partial(_pvalues, design, d_f, bootstrap)
            pvalues = replicate(f"{design} {d_f} {bootstrap}", experiment, replications)
            rate = 100 * (pvalues <= 0.05).mean().iloc[0]
            print(f"  {design:24}d_f={d_f:<4}{rate:5.1f}% of {len(pvalues)}")


def size() -> None:
    """Rejections of a true null by the spillover test at 5%, T=2500."""
    _rejections(0, 1000)


def bootstrap() -> None:
    """Rejections by its bootstrap. 19 samples make a test whose nominal size is 5% exactly."""
    _rejections(19, 300)


if __name__ == "__main__":
    describe_machine()
    with threadpool_limits(1):
        run([series, peers, dates, maxima, size, bootstrap])
