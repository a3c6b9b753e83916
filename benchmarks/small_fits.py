"""Fits of three and four series against multigarch, multiarch and R's ccgarch, on one thread."""

import warnings

import multiarch
import multigarch
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits
from timing import describe_machine, medians, r_median, report, simulated_returns

import ccgarch_py as cc
from ccgarch_py import compat

ROUNDS = 31
DCC_IN_R = "dcc.estimation(a, A, B, dcc, y, 'diagonal', message = 0)"


def dcc(nobs: int, n: int) -> None:
    """Time the diagonal DCC. Ours includes its standard errors; multigarch is timed without."""
    y = simulated_returns(nobs, n)
    frame = pd.DataFrame(y)
    jobs = {
        "ccgarch_py, with standard errors": lambda: cc.dcc_estimation(dvar=y).out,
        "multigarch, without": lambda: multigarch.DCC(method="full", n_jobs=1).fit(y),
        "multiarch, with two-step ones": lambda: multiarch.DCC(frame, mean="zero").fit(),
    }
    in_r = r_median(DCC_IN_R, y)
    report(f"DCC, T={nobs}, N={n}", {**medians(jobs, ROUNDS), "R ccgarch": in_r})


def against_r() -> None:
    """Time the models that no Python peer has."""
    y = simulated_returns(2000, 4)
    # R's root parameters cannot leave zero, so its spillovers start just above.
    extended = "dcc.estimation(a, A + 0.001, B + 0.001, dcc, y, 'extended', message = 0)"
    for name, job, call in [
        ("EDCC", lambda: cc.dcc_estimation(dvar=y, model="extended").out, extended),
        (
            "CCC",
            lambda: cc.eccc_estimation(dvar=y).out,
            "eccc.estimation(a, A, B, R, y, 'diagonal')",
        ),
    ]:
        ours = medians({"ccgarch_py": job}, ROUNDS)
        report(f"{name}, T=2000, N=4", {**ours, "R ccgarch": r_median(call, y)})


def r_rules() -> None:
    """Time R's own search and standard errors, reproduced from the same start."""
    y, eye = simulated_returns(2000, 4), np.eye(4)
    arguments = [0.05] * 4, 0.08 * eye, 0.9 * eye, [0.03, 0.95], y, "diagonal"
    ours = medians({"compat": lambda: compat.dcc_estimation(*arguments, message=0)}, ROUNDS)
    report("DCC by R's rules, T=2000, N=4", {**ours, "R ccgarch": r_median(DCC_IN_R, y)})


def smooth_transition() -> None:
    """Time an STCC fit against our DCC fit of the same data."""
    eye = np.eye(3)
    design = [0.05] * 3, 0.08 * eye, 0.9 * eye, 0.2 + 0.8 * eye, 0.6 + 0.4 * eye
    path = cc.stcc_sim(2500, *design, [3, 0], [0.02, 0.04, 0.95], seed=1)
    jobs = {
        "DCC": lambda: cc.dcc_estimation(dvar=path.eps).out,
        "STCC": lambda: cc.stcc_estimation(path.eps, path.tr_var).out,
    }
    report("STCC, T=2500, N=3", medians(jobs, ROUNDS))


if __name__ == "__main__":
    warnings.simplefilter("ignore", cc.BoundaryWarning)
    warnings.simplefilter("ignore", cc.SingularInformationWarning)  # a DCC of the STCC's data
    describe_machine()
    with threadpool_limits(1):
        dcc(2000, 4)
        dcc(5000, 3)
        against_r()
        r_rules()
        smooth_transition()
