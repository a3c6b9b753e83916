"""The DCC's options against the Python peers that have them, at T = 2,500 on one thread."""

import warnings

import multiarch
import multigarch
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits
from timing import describe_machine, medians, report

import ccgarch_py as cc

# Our keywords, multigarch's and multiarch's. multigarch's t is in the margins only.
OPTIONS = {
    "aDCC": ({"dynamics": "adcc"}, {"asymmetric": True}, {"model": "adcc"}),
    "GJR": ({"leverage": True}, {"o": 1}, {"vol": "gjr"}),
    "Student t": ({"dist": "t"}, {"dist": "t"}, {"corr_dist": "t"}),
    "cDCC": ({"dynamics": "cdcc"}, None, None),
}


def compare(n: int, rounds: int) -> None:
    """Time each option on data that have them all."""
    eye = np.eye(n)
    design = [0.05] * n, 0.04 * eye, 0.9 * eye, 0.4 + 0.6 * eye, [0.02, 0.95, 0.02]
    y = cc.dcc_sim(2500, *design, d_f=8, leverage=0.08 * eye, dynamics="adcc", seed=1).eps
    frame = pd.DataFrame(y)
    for name, (ours, garch, arch) in OPTIONS.items():
        jobs = {"ccgarch_py": lambda x=ours: cc.dcc_estimation(dvar=y, **x).out}
        if garch and arch:
            jobs["multigarch"] = lambda x=garch: multigarch.DCC(method="full", n_jobs=1, **x).fit(y)
            jobs["multiarch"] = lambda x=arch: multiarch.DCC(frame, mean="zero", **x).fit(se=None)
        else:
            jobs["our Gaussian DCC"] = lambda: cc.dcc_estimation(dvar=y).out
        report(f"{name}, N={n}; the peers without standard errors", medians(jobs, rounds))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    describe_machine()
    with threadpool_limits(1):
        compare(4, 15)
        compare(30, 3)
