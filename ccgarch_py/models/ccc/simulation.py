"""Simulating constant conditional correlations."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import (
    Seed,
    correlation_matrix,
    generator,
)
from ccgarch_py.parts.variance.coefficients import check_equation
from ccgarch_py.parts.variance.simulation import (
    Design,
    Draw,
    MatrixCheck,
    Simulation,
    check_design,
    unit_draws,
)


def eccc_sim(
    nobs: int,
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike | None,
    R: ArrayLike,
    d_f: float = math.inf,
    cut: int = 1000,
    model: str | None = None,
    *,
    order: tuple[int, int] | None = None,
    leverage: ArrayLike | None = None,
    seed: Seed = None,
) -> Simulation:
    """Simulate a CCC- or ECCC-GARCH.

    Parameters
    ----------
    nobs : int
        The number of dates.
    a, A, B : array_like
        A stationary variance equation that satisfies `positivity`. A and B may be lists of
        matrices, one for each lag.
    R : array_like
        The correlation matrix.
    d_f : float
        Above 2, the degrees of freedom of multivariate Student t innovations with unit variances.
        Infinity gives normal ones.
    cut : int
        The dates of burn-in.
    model : {"diagonal", "extended"}, optional
        "diagonal" keeps only the diagonals of A and B. By default they are used as they are.
    order : (p, q), optional
        The lags of B and of A, which are checked against it.
    leverage : array_like, optional
        G, shaped like A: what a negative return's square adds besides.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    Simulation

    Examples
    --------
    >>> cc.eccc_sim(250, a, A, B, R, seed=1).eps.shape
    (250, 2)
    """
    design = check_design(check_equation(a, A, B, order, leverage), nobs, cut, model)
    return simulate_ccc(design, R, unit_draws(d_f, generator(seed)))


def simulate_ccc(
    design: Design, R: object, draw: Draw, check: MatrixCheck = correlation_matrix
) -> Simulation:
    """Simulate from a given source of innovations."""
    correlations = check(R, "R", design.shape[1])
    return design.run(draw(*design.shape) @ np.linalg.cholesky(correlations).T)
