"""Simulating the bivariate stochastic volatility model of Chen, Kobayashi and McAleer (2017)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, Seed, generator, number, vector, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import observe
from ccgarch_py.data.record import Record


@dataclass(frozen=True, eq=False, repr=False)
class SvSimulation(Record):
    """Two series simulated from a stochastic-volatility model.

    Attributes
    ----------
    y : ndarray
        The returns, T×2.
    h : ndarray
        The logarithms of their variances, before scaling.
    """

    y: Floats
    h: Floats


def sv_sim(
    nobs: int,
    rho: float,
    sigma: float,
    psi: float | None = None,
    omega: float | None = None,
    lam: float = 0.0,
    *,
    scale: ArrayLike = (1, 1),
    r: float = 0.0,
    shocks: ArrayLike | None = None,
    seed: Seed = None,
) -> SvSimulation:
    """Simulate two returns y_i = s_i·exp(h_i/2)·e_i with stochastic log-variances.

    h1_t = ρ·h1_{t-1} + σ·u1_t and h2_t = ψ·h2_{t-1} + ω·u1_t + √λ·u2_t. Each starts from its
    stationary distribution. By default the two are one, which is the null of `comovement_test`.

    Parameters
    ----------
    nobs : int
        The number of dates.
    rho, sigma : float
        Between -1 and 1, and above 0.
    psi, omega : float, optional
        By default ρ and σ.
    lam : float
        λ, a variance.
    scale : array_like
        s1 and s2.
    r : float
        The correlation of e1 and e2.
    shocks : array_like, optional
        Your own standard normal draws, T×4: u1, u2, and the two behind e.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    SvSimulation

    Examples
    --------
    >>> cc.sv_sim(500, 0.9, 0.5, seed=1).y.shape
    (500, 2)
    """
    count = whole_number(nobs, "nobs", least=1)
    check_memory(12 * count, "this simulation", "lower nobs")
    rho, sigma = _between(rho, "rho", -1, 1), _between(sigma, "sigma", 0, math.inf)
    psi = rho if psi is None else _between(psi, "psi", -1, 1)
    omega = sigma if omega is None else _between(omega, "omega", -math.inf, math.inf)
    own = 0 if number(lam, "lam") == 0 else _between(lam, "lam, unless 0,", 0, math.inf) ** 0.5
    r = _between(r, "r", -1, 1)
    scales = [_between(s, "scale", 0, math.inf) for s in vector(scale, "scale", 2)]
    draws = (
        generator(seed).standard_normal((count, 4))
        if shocks is None
        else observe(shocks, "shocks", 4).values
    )
    if len(draws) != count:
        raise ValueError(f"shocks must have {count} rows, got {len(draws)}")

    u1, u2, n1, n2 = draws.T
    paths = []
    for memory, news in (rho, sigma * u1), (psi, omega * u1 + own * u2):
        news[0] /= math.sqrt(1 - memory**2)
        paths.append(scipy.signal.lfilter([1], [1, -memory], news))
    h = np.column_stack(paths)
    if np.abs(h).max() > 700:
        raise ValueError("the log-variances vary so much that the variances overflow: lower sigma")
    e = np.column_stack([n1, r * n1 + math.sqrt(1 - r**2) * n2])
    return SvSimulation(np.exp(h / 2) * e * scales, h)


def _between(value: object, name: str, low: float, high: float) -> float:
    if not low < (checked := number(value, name)) < high:
        raise ValueError(f"{name} must lie strictly between {low:g} and {high:g}, got {checked:g}")
    return checked
