"""Nakatani's (2010) Tables 2.2, 2.4 and 2.6: the size and power of LM_ECCC.

Cells are percent rejected: ours / published (the gap in standard errors).
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from studies import beside, replicate, run

import ccgarch_py as cc

REPLICATIONS, SIZES = 5000, (1000, 2500, 5000, 10000)
EYE = np.eye(2)
DGP7 = [[0.09, 0.001], [0.004, 0.04]], [[0.9, 0.004], [0.02, 0.89]]


def constant(A: object, B: object, rho: float) -> Callable[..., object]:
    """Give a simulator of Tables 2.1 and 2.3."""
    return partial(cc.eccc_sim, a=[0.1, 0.2], A=A, B=B, R=[[1, rho], [rho, 1]])


def column(name: str, simulate: Callable[..., object], published: str) -> None:
    """Print one design, given the published cells at 5% and then at 10%."""
    cells = np.array(published.split(), dtype=float).reshape(2, -1).T
    for nobs, (five, ten) in zip(SIZES, cells, strict=True):

        def experiment(rng: np.random.Generator, nobs: int = nobs) -> float:
            return cc.lm_eccc_test(simulate(nobs, cut=500, seed=rng).eps).pvalue

        p = replicate(f"{name} {nobs}", experiment, REPLICATIONS)["value"]
        rates = beside(p < 0.05, five, REPLICATIONS), beside(p < 0.1, ten, REPLICATIONS)
        print(f"{name:7}T={nobs:<7}5%: {rates[0]}  10%: {rates[1]}", flush=True)


def size() -> None:
    """Table 2.2."""
    moderate = np.diag([0.1, 0.2]), np.diag([0.8, 0.7])
    high = np.diag([0.04, 0.05]), np.diag([0.95, 0.9])
    low = np.diag([0.1, 0.2]), np.diag([0.45, 0.6])
    column("DGP 1", constant(*moderate, 0.3), "6.0 6.2 5.5 5.5 11.2 11.7 10.2 10.6")
    column("DGP 2", constant(*high, 0.9), "10.7 6.4 6.1 6.3 17.0 11.7 11.4 12.4")
    column("DGP 3", constant(*high, 0.3), "7.5 7.3 6.3 5.8 13.5 13.3 11.6 11.2")
    column("DGP 4", constant(*low, 0.9), "5.2 6.2 5.6 5.3 10.6 11.1 10.4 9.9")
    column("DGP 5", constant(*low, 0.3), "5.7 5.3 5.1 5.7 10.0 10.3 9.9 10.5")


def power() -> None:
    """Table 2.4."""
    six = [[0.05, 0.001], [0.004, 0.04]], [[0.9, 0.004], [0.002, 0.85]]
    eight = [[0.05, 0.001], [0.001, 0.04]], [[0.9, 0.001], [0.001, 0.85]]
    nine = [[0.07, 0.01], [0.03, 0.04]], [[0.8, 0.04], [0.03, 0.75]]
    ten = [[0.25, 0.01], [0.02, 0.1]], [[0.35, 0.01], [0.04, 0.2]]
    column("DGP 6", constant(*six, 0.7), "11.3 11.6 14.3 22.1 18.4 18.4 21.9 32.6")
    column("DGP 7", constant(*DGP7, 0.95), "82.0 99.6 100 100 88.3 99.8 100 100")
    column("DGP 8", constant(*eight, 0.7), "8.8 8.3 10.3 10.7 15.1 13.4 16.3 16.5")
    column("DGP 9", constant(*nine, 0.8), "42.7 81.3 98.2 100 54.4 88.3 99.2 100")
    column("DGP 10", constant(*ten, 0.3), "18.2 29.3 49.7 78.3 26.6 39.9 60.3 85.0")


def changing() -> None:
    """Table 2.6, on the designs of Table 2.5."""

    def dcc(A: object, B: object) -> Callable[..., object]:
        R = [[1, 0.6], [0.6, 1]]
        return partial(cc.dcc_sim, a=[0.02] * 2, A=A, B=B, R=R, dcc_para=[0.05, 0.8])

    def stcc(A: object, B: object) -> Callable[..., object]:
        states = {"R1": EYE, "R2": 0.5 + 0.5 * EYE, "tr_par": [5, 0], "st_par": [0.02, 0.04, 0.95]}
        return partial(cc.stcc_sim, a=[0.01] * 2, A=A, B=B, **states)

    plain = dcc(np.diag([0.04, 0.06]), np.diag([0.95, 0.93]))
    column("DCC", plain, "12.7 11.0 11.8 15.9 21.2 19.1 20.5 25.9")
    plain = stcc(np.diag([0.04, 0.05]), np.diag([0.94, 0.92]))
    column("STCC", plain, "8.3 6.3 6.0 5.7 14.6 12.2 11.0 10.1")
    column("EDCC", dcc(*DGP7), "97.9 100 100 100 99.0 100 100 100")
    column("ESTCC", stcc(*DGP7), "80.7 99.4 100 100 86.5 99.7 100 100")


if __name__ == "__main__":
    run([size, power, changing])
