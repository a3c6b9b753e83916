"""What the benchmarks share: one thread, interleaved medians, the data, and R as a peer."""

import os
import platform
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from threadpoolctl import threadpool_info

import ccgarch_py as cc
from ccgarch_py._core import loader

# The data's parameters, as R expressions. R starts from them, which favours R.
_R_SETUP = """
suppressMessages(library(commandArgs(TRUE)[2], character.only = TRUE))
y <- as.matrix(read.csv(commandArgs(TRUE)[1], header = FALSE)); n <- ncol(y)
a <- rep(0.05, n); A <- diag(0.08, n); B <- diag(0.9, n); R <- diag(0.6, n) + 0.4
dcc <- c(0.03, 0.95)
"""


def simulated_returns(
    nobs: int, n: int, dcc: tuple[float, float] = (0.03, 0.95), seed: int = 1
) -> NDArray[np.float64]:
    """Simulate a DCC-GARCH with a = 0.05, A = 0.08·I, B = 0.9·I and correlations 0.4."""
    eye = np.eye(n)
    return cc.dcc_sim(nobs, [0.05] * n, 0.08 * eye, 0.9 * eye, 0.4 + 0.6 * eye, dcc, seed=seed).eps


def medians(
    jobs: Mapping[str, Callable[[], object]],
    rounds: int,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[str, float]:
    """Time warm jobs in turn, so that the machine's moods reach all of them alike."""
    for job in jobs.values():
        job()
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            start = clock()
            job()
            seconds[name].append(clock() - start)
    return {name: statistics.median(times) for name, times in seconds.items()}


def children_time() -> float:
    """Give the CPU seconds of the processes that this one started and has waited for."""
    times = os.times()
    return times.children_user + times.children_system


def r_median(call: str, y: ArrayLike, rounds: int = 3, package: str = "ccgarch") -> float | None:
    """Time an R expression on the returns `y`. None where its package is not installed."""
    if not shutil.which("Rscript"):
        return None
    script = f"{_R_SETUP}cat(median(replicate({rounds}, system.time({call})[['elapsed']])))"
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "y.csv")
        np.savetxt(data, y, delimiter=",")
        command = ["Rscript", "-e", script, data, package]
        done = subprocess.run(command, capture_output=True, text=True)
    if "no package called" in done.stderr:
        return None
    done.check_returncode()
    return float(done.stdout.split()[-1])


def report(job: str, seconds: Mapping[str, float | None]) -> None:
    """Print times, each with its ratio to the first."""
    (_, ours), *_ = seconds.items()
    print(job)
    for name, taken in seconds.items():
        if taken is None or ours is None:
            print(f"  {name:38}not installed")
        else:
            print(f"  {name:38}{1000 * taken:11.2f} ms{taken / ours:10.1f}×")


def describe_machine() -> None:
    """Print what a figure depends on."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    blas = {pool.get("architecture") for pool in threadpool_info() if pool["user_api"] == "blas"}
    print(f"{names[0] if names else platform.processor()}, {os.cpu_count()} cores")
    print(f"{loader.instruction_set()} core; BLAS kernels {', '.join(map(str, blas))}\n")
