"""The estimator and the score test of Guo, Ling and Zhu (2014), at n = 1,000."""

import numpy as np
import pandas as pd
from studies import beside, replicate, run

import ccgarch_py as cc

REPLICATIONS = 2000
FACTORS = {
    "a": {"phi": [0, 0.5], "alpha": [1]},
    "b": {"alpha": [0.1, 0.5]},
    "c": {"phi": [0, 0.5], "psi": [0.5], "alpha": [0.1, 0.2], "beta": [0.3]},
}
TRUTH = pd.Series({"phi0": 0, "phi1": 0.5, "psi1": 0.5, "alpha0": 1, "alpha1": 0.5, "beta1": 0.5})
# Bias, SD and AD, times 10,000.
PUBLISHED = {
    "a": "-12 -27 -9 91 -63 -26  484 351 549 1144 505 1023  487 356 527 1119 489 984",
    "b": "-21 -32 -47 -38 -53 6  419 383 1040 862 542 2921  411 369 1024 850 533 2851",
    "c": "2 -18 -5 -32 -30 -7  714 354 398 1406 469 520  697 354 399 1362 445 514",
}
# The paper has only a figure, so these are an independent NumPy implementation's: by ρ, then κ.
REJECTED = {
    "a": [(5.6, 32.9, 89.9), (5.2, 25.1, 83.3), (4.8, 12.5, 54.3)],
    "b": [(5.1, 9.5, 23.7), (4.8, 9.1, 21.2), (4.3, 5.8, 12.7)],
    "c": [(5.5, 91.7, 100), (6.0, 87.4, 99.9), (4.6, 73.2, 98.6)],
}


def sample(factor: str, kappa: float, rho: float, rng: np.random.Generator) -> tuple:
    """Give x and y."""
    x = {"phi": [0, 0.5], "psi": [kappa], "alpha": [1, 0.5], "beta": [kappa]}
    return tuple(cc.fdar_sim(1000, x, FACTORS[factor], rho=rho, seed=rng).values())


def estimation() -> None:
    """Ours / published, times 10,000. Stars: bias off by 3.5 errors, SD by 12%, AD by 4%."""
    for factor, cells in PUBLISHED.items():

        def experiment(rng: np.random.Generator, factor: str = factor) -> cc.FdarFit:
            return cc.fdar_estimation(*sample(factor, 0.5, 0, rng), 1, 1)

        fits = replicate(factor, experiment, REPLICATIONS)
        estimates, errors = fits[TRUTH.index], fits[TRUTH.index + " std.err"]
        ours = 1e4 * np.array([estimates.mean() - TRUTH, estimates.std(), errors.mean()])
        theirs = np.array(cells.split(), dtype=float).reshape(3, -1)
        marks = [3.5 * ours[1] * (1 / len(fits) + 1e-3) ** 0.5, 0.12 * theirs[1], 0.04 * theirs[2]]
        stars = np.where(np.abs(ours - theirs) > marks, "*", " ")
        text = np.vectorize("{:.0f}/{:.0f}{}".format)(ours, theirs, stars)
        print(pd.DataFrame(text, [f"({factor}) {x}" for x in ("bias", "SD", "AD")], TRUTH.index))


def score() -> None:
    """Percent rejected at κ = 0, 0.04 and 0.1: ours / independent (the gap in standard errors)."""
    for factor, rows in REJECTED.items():
        for rho, row in zip((0, 0.4, 0.8), rows, strict=True):
            cells = []
            for kappa, theirs, count in zip((0, 0.04, 0.1), row, (2000, 1000, 1000), strict=True):
                design = factor, kappa, rho

                def experiment(rng: np.random.Generator, design: tuple = design) -> float:
                    return cc.fdar_test(*sample(*design, rng), 1, 1).pvalue

                p = replicate(str(design), experiment, count)["value"]
                cells.append(beside(p < 0.05, theirs, count))
            print(f"({factor}) rho={rho:<5}", *cells, flush=True)


if __name__ == "__main__":
    run([estimation, score])
