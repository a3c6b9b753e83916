"""Pairs of series for the tests of causality."""

import numpy as np
import pandas as pd

import ccgarch_py as cc

_t = np.arange(1, 201)
FIXED_Y = ((37 * _t**2 + 11 * _t) % 101 - 50) / 29
FIXED_X = np.sqrt(0.7 + 0.3 * np.append(0, FIXED_Y[:-1]) ** 2) * (
    ((53 * _t**2 + 7 * _t) % 103 - 51) / 30
)


def one_way(moment, rng):
    """Gold moves oil's variance or its mean, and oil does not move gold."""
    A = [[0.1, 0.3 * (moment == "variance")], [0, 0.1]]
    eps = cc.eccc_sim(1000, [0.1, 0.1], A, 0.5 * np.eye(2), np.eye(2), seed=rng).eps
    eps[1:, 0] += 0.6 * (moment == "mean") * eps[:-1, 1]
    return pd.DataFrame(eps, columns=["oil", "gold"])
