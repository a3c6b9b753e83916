"""Many series, long samples and many replications. Name parts to run only those."""

import compileall
import functools
import json
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits
from timing import children_time, describe_machine, medians, report, simulated_returns

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.models.dcc.options import DccOptions

NT_DESIGN = [0.1, 0.2], np.diag([0.1, 0.2]), np.diag([0.8, 0.7]), [[1, 0.3], [0.3, 1]]
NT_LENGTHS = 1000, 2500, 5000, 10000


def full() -> None:
    """Time the full likelihood against multigarch, and on two threads."""
    import multigarch

    for n, rounds in [(30, 15), (100, 5)]:
        y = simulated_returns(2500, n)
        jobs = {
            "ccgarch_py, with standard errors": lambda y=y: cc.dcc_estimation(dvar=y).out,
            "the same on two threads": lambda y=y: cc.dcc_estimation(dvar=y, n_jobs=2).out,
            "multigarch, without": lambda y=y: multigarch.DCC(method="full", n_jobs=1).fit(y),
        }
        report(f"Full likelihood, T=2500, N={n}", medians(jobs, rounds))


def composite() -> None:
    """Time the contiguous pairs' likelihood against multigarch's, and compare the estimates."""
    import multigarch

    y = simulated_returns(2500, 100)

    def ours() -> cc.DccFit:
        return cc.dcc_estimation(dvar=y, likelihood="composite")

    def theirs() -> multigarch.DCC:
        return multigarch.DCC(method="cl", n_jobs=1).fit(y)

    jobs = {"ccgarch_py, with standard errors": lambda: ours().out, "multigarch, without": theirs}
    report("Composite likelihood, T=2500, N=100", medians(jobs, 15))
    print(
        f"  alpha, beta: {ours().second.par.round(5)} and {np.round([theirs().a, theirs().b], 5)}"
    )


def thousand() -> None:
    """Fit 1,000 series, and time the contiguous pairs' likelihood as N grows."""
    y = np.hstack([simulated_returns(2500, 50, seed=seed) for seed in range(20)])
    print("Composite fit with standard errors, T=2500, N=1000:", in_new_process(y, "composite"))
    point, stage = np.array([[0.03, 0.95]]), DccOptions("contiguous")
    samples = {n: stage.innovations(y[:, :n] / y[:, :n].std(axis=0)) for n in (125, 250, 500, 1000)}
    jobs = {f"N={n}": lambda x=x: _core.dcc_objective(x, point, 1) for n, x in samples.items()}
    report("One value of the contiguous pairs' likelihood", medians(jobs, 15))


def long() -> None:
    """Fit ever longer samples."""
    for nobs in (10**4, 10**5, 10**6):
        print(f"DCC fit, T={nobs:,}, N=4:", in_new_process(simulated_returns(nobs, 4), "full"))


def flops() -> None:
    """Set the full likelihood's rate of useful operations against dgemm's."""
    nobs, n = 2500, 100
    fit, square = cc.dcc_estimation(dvar=simulated_returns(nobs, n)), np.ones((2000, 2000))
    data, phi = DccOptions().likelihood(fit.std_resid).innovations, fit.second.par
    work = {  # the leading terms only
        "dgemm": (2 * 2000**3, lambda: square @ square),
        "likelihood": (nobs * n**3 / 3, lambda: _core.dcc_objective(data, phi[None], 1)),
        "score and sandwich": (5 * nobs * n**3, lambda: _core.dcc_second_stage(data, phi)),
    }
    seconds = medians({name: job for name, (_, job) in work.items()}, 9)
    rates = {name: count / seconds[name] / 1e9 for name, (count, _) in work.items()}
    print("GFLOP/s at T=2500, N=100")
    for name, rate in rates.items():
        print(f"  {name:38}{rate:11.1f}{rate / rates['dgemm']:13.0%}")


def nt_pvalue(nobs: int, rng: np.random.Generator) -> float:
    """Test a sample from one column of Nakatani's (2010) Table 2.2."""
    return cc.nt_test(cc.eccc_sim(nobs, *NT_DESIGN, cut=500, seed=rng).eps).iloc[0, 1]


def replications() -> None:
    """Find the NT test's size, on two cores."""
    start = time.perf_counter()
    for nobs in NT_LENGTHS:
        table = cc.monte_carlo(functools.partial(nt_pvalue, nobs), 5000, seed=nobs, n_jobs=2)
        size = np.mean(table["value"] < 0.05)
        print(f"  T={nobs}: NT rejects {size:.3f} at 5%")
    print(f"20,000 replications on two cores: {time.perf_counter() - start:.1f} s")


def replication() -> None:
    """Project the same from the CPU time of a hundredth of it, for a machine that is shared."""

    def share() -> None:
        for nobs in NT_LENGTHS:
            cc.monte_carlo(functools.partial(nt_pvalue, nobs), 50, seed=nobs)

    seconds = medians({"share": share}, 5, time.process_time)["share"]
    print(f"A replication: {5 * seconds:.2f} ms; projected for two cores: {50 * seconds:.0f} s")


def negative() -> None:
    """Time an extended DCC with negative spillovers, and without."""
    y = simulated_returns(2500, 8)
    jobs = {
        f"negative_spillover={signed}": lambda signed=signed: (
            cc.dcc_estimation(dvar=y, model="extended", negative_spillover=signed).out
        )
        for signed in (True, False)
    }
    report("Extended DCC, T=2500, N=8, CPU time", medians(jobs, 3, time.process_time))


def imports() -> None:
    """Time a new Python that imports the package, and one that goes on to use its names."""
    compileall.compile_dir(Path(cc.__file__).parent, quiet=1)  # as pip does
    scripts = {
        "import pandas": "import pandas",
        "import ccgarch_py": "import ccgarch_py",
        "with read_data": "from ccgarch_py import read_data",
        "with dcc_estimation": "from ccgarch_py import dcc_estimation",
        "with every name": "from ccgarch_py import *",
    }
    jobs = {
        name: lambda script=script: subprocess.run([sys.executable, "-c", script], check=True)
        for name, script in scripts.items()
    }
    report("Import, CPU time", medians(jobs, 9, children_time))


def in_new_process(y: np.ndarray, kind: str) -> str:
    """Fit where nothing else has raised the peak memory. `kind` is a likelihood, or "network"."""
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "y.npy"), y)
        command = [sys.executable, __file__, "--measure", Path(folder, "y.npy"), kind]
        seconds, before, peak = json.loads(subprocess.check_output(command))
    return f"{seconds:.3f} s; peak {peak:.0f} MB, of which the fit adds {peak - before:.0f} MB"


def measure(path: str, kind: str) -> None:
    """Print a fit's median time, and the peak memory before it and after."""

    def peak() -> float:
        status = Path("/proc/self/status")  # ru_maxrss would start from the parent's
        if status.exists():
            return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6

    def fit() -> object:
        if kind == "network":
            return cc.dcc_estimation(dvar=y, spillovers=cc.spillover_network(y)).out
        return cc.dcc_estimation(dvar=y, likelihood=kind).out

    y, before = np.load(path), peak()
    seconds = medians({"fit": fit}, 3)
    print(json.dumps([seconds["fit"], before, peak()]))


if __name__ == "__main__":
    warnings.simplefilter("ignore", cc.CcgarchWarning)
    parts = [full, composite, thousand, long, flops, replications, replication, negative, imports]
    with threadpool_limits(1):
        if sys.argv[1:2] == ["--measure"]:
            sys.exit(measure(*sys.argv[2:]))
        describe_machine()
        for part in parts:
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part()
