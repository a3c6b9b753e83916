"""Simulating a BEKK."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, Seed, generator, square_matrix, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.fits.matrices import scaled
from ccgarch_py.models.bekk.recursion import BekkInput, walk
from ccgarch_py.models.bekk.stationarity import long_run_covariance, persistence
from ccgarch_py.parts.variance.simulation import Simulation, unit_draws


@dataclass(frozen=True, eq=False, repr=False)
class BekkSimulation(Simulation):
    """A simulated BEKK path.

    Attributes
    ----------
    covariance : ndarray
        The conditional covariance matrices, T×N×N.
    """

    covariance: Floats


def bekk_sim(
    nobs: int,
    C: ArrayLike,
    A: ArrayLike,
    B: ArrayLike,
    d_f: float = math.inf,
    cut: int = 1000,
    *,
    leverage: ArrayLike | None = None,
    seed: Seed = None,
) -> BekkSimulation:
    """Simulate the model of `bekk_estimation`, from its long-run covariance matrix.

    Parameters
    ----------
    nobs : int
        The number of dates.
    C : array_like
        N×N and lower triangular.
    A, B : array_like
        N×N, where entry (i, j) runs from series j into series i, or a number for that multiple of
        the identity. The model must be stationary.
    d_f : float
        Above 2, the degrees of freedom of multivariate Student t innovations with unit variances.
        Infinity gives normal ones.
    cut : int
        The dates of burn-in.
    leverage : array_like, optional
        G, given as A is.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    BekkSimulation
        The returns `eps` and their conditional variances `h`, T×N, and `covariance`, T×N×N.

    Examples
    --------
    >>> into_second = [[0.3, 0.0], [0.1, 0.3]]
    >>> cc.bekk_sim(250, 0.2 * np.eye(2), into_second, 0.9, seed=1).eps.shape
    (250, 2)
    """
    root = square_matrix(C, "C")
    n = len(root)
    if np.triu(root, 1).any():
        raise ValueError(
            "C must be lower triangular, since the intercept is CC': transpose an upper triangular "
            "one, or take np.linalg.cholesky of an intercept"
        )
    given = {"A": A, "B": B, "leverage": 0 if leverage is None else leverage}
    matrices = np.array([root, *(_matrix(x, name, n) for name, x in given.items())])
    kept, burn_in = whole_number(nobs, "nobs", least=1), whole_number(cut, "cut", least=0)
    check_memory((kept + burn_in) * n * (n + 5), "this simulation", "lower nobs or cut")
    if (rate := persistence(matrices)) > 1 - 1e-14:
        raise ValueError(
            "the model is explosive, or not stationary: its persistence (without leverage, the "
            f"spectral radius of A⊗A + B⊗B) must be below 1, got {rate:.6g}"
        )
    H = long_run_covariance(matrices, rate)
    spread = np.sqrt(H.diagonal())
    if spread.min() == 0 or np.linalg.eigvalsh(H / spread / spread[:, None])[0] < 1e-12:
        raise ValueError("C is too singular: some combination of the series would have no variance")
    draws = unit_draws(d_f, generator(seed))(kept + burn_in, n)
    h, z, P = (x[burn_in:] for x in walk(matrices, H, draws, BekkInput.DRAWS, range(n))[:3])
    return BekkSimulation(h, z * np.sqrt(h), scaled(P, h))


def _matrix(value: object, name: str, n: int) -> Floats:
    if np.isscalar(value):
        return square_matrix(value, name) * np.eye(n)
    return square_matrix(value, name, n)
