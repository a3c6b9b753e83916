"""Tables 1 and 2 of Chen, Kobayashi and McAleer (2017), with χ² p-values.

Cells are percent rejected at 5%: ours / an independent implementation's (the gap in standard
errors). The published cell, for "raw", follows the design.
"""

import numpy as np
from studies import beside, replicate, run

import ccgarch_py as cc

REPLICATIONS = 1000


def row(nobs: int, design: tuple, published: float | None, *others: tuple[float, int]) -> None:
    """Print a design of `sv_sim`, given the independent rate and count for raw, pre and joint."""
    cells = []
    for method, (theirs, count) in zip(("raw", "pre", "joint"), others, strict=False):

        def experiment(rng: np.random.Generator, method: str = method) -> float:
            y = cc.sv_sim(nobs, *design, r=0.6 * (method != "raw"), seed=rng).y
            return cc.comovement_test(y, method, bootstrap=0).pvalue

        p = replicate(f"{nobs} {design} {method}", experiment, REPLICATIONS)["value"]
        cells.append(f"{method} {beside(p < 0.05, theirs, count)}")
    print(f"T={nobs} {np.round(design, 2)!s:28}{published!s:6}", *cells, flush=True)


def size() -> None:
    """Table 1, by (ρ, σ)."""
    row(500, (0.7, 1), 7.1, (7.4, 1000), (6.0, 500), (5.7, 1000))
    row(500, (0.9, 1), 6.3, (6.6, 1000), (17.2, 500), (8.4, 1000))
    row(500, (0.95, 0.45), 7.4, (6.8, 1000), (8.8, 500), (9.3, 1000))
    row(500, (0.7, 0.32), None, (10.4, 500), (9.2, 500), (10.0, 500))
    row(500, (0.98, 0.15), None, (9.0, 300), (8.3, 300), (16.9, 800))
    for design, short, longer in [
        ((0.7, 1), (10.2, 12.2), (8.3, 10.8)),
        ((0.9, 1), (21.0, 12.6), (13.1, 7.4)),
        ((0.95, 0.45), (22.5, 15.8), (14.7, 12.8)),
    ]:
        row(100, design, short[0], (short[1], 500))
        row(200, design, longer[0], (longer[1], 500))


def power() -> None:
    """Table 2, by (ρ, σ, ψ, ω, λ)."""
    for alternative, published, others in [
        ((0.7, 0.32, 0.32**2), 28, (26.3, 15.0, 37.0)),
        ((0.7, 0.32, 0.45**2), 72, (71.7, 47.3, 84.0)),
        ((0.5, 0.32, 0), 14, (13.0, 9.0, 16.7)),
        ((0.9, 0.32, 0), 8, (88.7, 81.0, 92.7)),
        ((0.7, 0.25, 0), 24, (12.7, 8.0, 16.7)),
        ((0.7, 0.19, 0), 51, (19.3, 11.7, 24.3)),
    ]:
        row(500, (0.7, 0.32, *alternative), published, *((rate, 300) for rate in others))


def bootstrap() -> None:
    """Give the size of "joint" with 19 bootstrap samples, where χ² does worst."""

    def experiment(rng: np.random.Generator) -> float:
        y = cc.sv_sim(500, 0.98, 0.15, r=0.6, seed=rng).y
        return cc.comovement_test(y, bootstrap=19, seed=rng).pvalue

    print(beside(replicate("bootstrap", experiment, 500)["value"] <= 0.05, 7.0, 800))


if __name__ == "__main__":
    run([size, power, bootstrap])
