"""Hong's (2001) size and power tables, and the first stage's bias.

Cells are percent rejected at 5%: ours / published / an independent NumPy implementation's. A star
marks one further from the last than 3.5 points in size or 9 in power. Power is size-adjusted.
"""

import functools

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from studies import replicate, run

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.inference.layout import Garch, VarianceLayout

NOBS, CUT, REPLICATIONS = 500, 1000, 2000
# α at each lag, β, the spillovers (δ, γ) into each series, and their delay.
DESIGNS = {
    "NULL1A": ([0.2], 0.5, [(0, 0), (0, 0)], 1),
    "NULL1B": ([0.2], 0.8, [(0, 0), (0, 0)], 1),
    "NULL2A": ([0.1] * 4, 0.3, [(0, 0), (0, 0)], 1),
    "ALTER1A": ([0.2], 0.5, [(0.2, 0.5), (0, 0)], 1),
    "ALTER1B": ([0.2], 0.5, [(0.2, 0.5), (0, 0)], 4),
    "ALTER2A": ([0.2], 0.5, [(0.1, 0.19)] * 2, 1),
    "ALTER2B": ([0.2], 0.5, [(0.1, 0.19)] * 2, 4),
}
S, Q, BOTH = cc.cheung_ng_test, cc.hong_test, {"direction": "both"}
TESTS = {
    "Q1 Bartlett, 10": (Q, {"kernel": "bartlett"}),
    "Q1 Bartlett, 30": (Q, {"kernel": "bartlett"}),
    "Q1 Daniell, 10": (Q, {}),
    "Q1 Daniell, 20": (Q, {}),
    "Q1 QS, 10": (Q, {"kernel": "qs"}),
    "Q1* Daniell, 10": (Q, {"form": "starred"}),
    "Q1 TRUN, 30": (Q, {"form": "trun"}),
    "S1, 10": (S, {}),
    "S1w, 20": (S, {"weights": "T"}),
    "Q2 Daniell, 10": (Q, BOTH),
    "Q2* Daniell, 10": (Q, {"form": "starred", **BOTH}),
    "S2, 20": (S, BOTH),
}
# A row for each test, and for each design the published cell and then the independent one.
CELLS = """
6.9 6.9 7.2 7.2 6.4 6.2 64.1 63.0 27.4 26.7 66.2 66.2 50.2 49.8
6.8 7.2 6.3 7.1 6.6 7.1 63.6 58.5 54.4 48.2 69.2 66.1 73.5 72.0
7.4 7.1 7.4 7.4 6.7 6.3 64.8 63.8 33.2 31.1 67.2 67.2 56.3 55.6
6.5 7.1 6.7 7.1 7.2 6.8 64.9 60.9 55.3 50.7 70.4 67.6 74.0 73.0
7.3 7.1 7.4 7.4 6.4 6.3 64.7 63.9 33.9 32.5 67.4 67.3 57.6 56.6
7.4 7.1 7.4 7.4 6.7 6.3 nan 63.8 nan 31.3 nan 67.2 nan 55.7
5.5 5.4 6.4 5.8 4.8 5.4 35.5 35.4 35.1 35.0 44.5 42.7 60.3 61.8
4.6 5.4 4.8 5.2 5.2 5.0 59.0 54.6 55.9 52.7 64.4 62.2 74.7 73.7
6.1 6.2 6.1 5.9 5.8 6.2 41.7 40.1 43.4 40.8 50.2 48.6 65.4 66.3
7.1 7.0 7.6 7.4 7.4 6.5 47.1 47.8 17.9 20.4 90.4 89.8 73.0 74.5
7.1 7.0 7.4 7.4 7.4 6.4 nan 47.8 nan 20.5 nan 89.8 nan 74.9
4.7 4.8 5.5 5.1 4.0 4.8 32.5 30.4 32.8 30.1 78.2 77.1 89.1 87.8
"""


def errors(design: str, rng: np.random.Generator) -> np.ndarray:
    """Simulate with the core, since `eccc_sim` refuses NULL1B's integrated variances."""
    alpha, beta, spillovers, delay = DESIGNS[design]
    A, B = np.zeros((2, 2, 4, 2))
    for i, (delta, gamma) in enumerate(spillovers):
        A[i, : len(alpha), i], B[i, 0, i] = alpha, beta
        A[i, delay - 1, 1 - i], B[i, delay - 1, 1 - i] = delta, gamma
    layout = VarianceLayout(2, True, 4, 4)
    theta = layout.pack(Garch(np.ones(2), A.reshape(2, -1), B.reshape(2, -1)))
    state = layout.state(np.full(2, 1 / max(1 - sum(alpha) - beta, 0.001)))
    z = rng.standard_normal((CUT + NOBS, 2))
    return _core.simulate_variances(z, layout.terms, theta, state, len(z))[1][CUT:]


def pvalues(design: str, rng: np.random.Generator) -> dict[str, float]:
    """Run every test on one sample."""
    m = lfilter([1], [1, -0.8], rng.normal(0, 2, (2, CUT + NOBS)))[:, CUT:]
    order, y = (1, len(DESIGNS[design][0])), 1 + m + errors(design, rng).T
    z = [cc.garch_estimation(y[i], order, exog=m[i]).std_resid for i in range(2)]
    return {
        name: test(*z, int(name[-2:]), standardized=True, **options).pvalue
        for name, (test, options) in TESTS.items()
    }


def tables() -> None:
    """Size and power at T = 500."""
    cells = np.array(CELLS.split(), dtype=float).reshape(len(TESTS), -1, 2).swapaxes(0, 1)
    columns = {}
    for design, theirs in zip(DESIGNS, cells, strict=True):
        p = replicate(design, functools.partial(pvalues, design), REPLICATIONS)
        if design == "NULL1A":
            critical = p.quantile(0.05)
        level, mark = (0.05, 3.5) if design.startswith("NULL") else (critical, 9)
        columns[design] = [
            f"{ours:.1f}/{published:.1f}/{other:.1f}{'*' if abs(ours - other) > mark else ' '}"
            for ours, (published, other) in zip(100 * (p < level).mean(), theirs, strict=True)
        ]
    print(pd.DataFrame(columns, index=list(TESTS)).to_string())


def first_stage() -> None:
    """MA(1)-GARCH(1,1)-M with a regressor in each equation: T = 2,000, 300 replications."""
    truth = {"mu": 0.1, "xi1": 0.2, "lambda": 0.05, "ma1": 0.1}
    truth |= {"omega": 0.04, "delta1": 0.03, "alpha1": 0.14, "beta1": 0.75}

    def experiment(rng: np.random.Generator) -> cc.GarchFit:
        (x, z), y, e, h = rng.standard_normal((2, 2500)), np.empty(2500), 0.0, 1.0
        for t in range(2500):
            h = 0.04 + 0.14 * e**2 + 0.75 * h + 0.03 * x[t] ** 2
            previous, e = e, h**0.5 * z[t]
            y[t] = 0.1 + 0.05 * h + 0.2 * x[t] + e + 0.1 * previous
        terms = {"ma": 1, "in_mean": True, "exog": x[500:], "variance_exog": x[500:] ** 2}
        return cc.garch_estimation(y[500:], **terms)

    fits = replicate("first stage", experiment, 300)
    estimates, bse = fits[list(truth)], fits[[f"{name} std.err" for name in truth]]
    rows = {"true": truth.values(), "mean": estimates.mean(), "SD": estimates.std()}
    rows["mean std.err"] = bse.mean()
    print(pd.DataFrame(map(list, rows.values()), list(rows), list(truth)).round(3).to_string())


if __name__ == "__main__":
    run([tables, first_stage])
