"""A portfolio's lower tail under a copula, by one fixed set of quasi-random scenarios.

At each date the scenarios are turned so that their first coordinate points along the portfolio, and
that coordinate is drawn mostly from the tail. What remains random is only the margins' curvature.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.protocols import MarginalLaw

_SCENARIOS, _DATES_AT_ONCE = 4096, 4
# The first coordinate's probability is about a uniform number to this power. That of the others'
# length is one squared, since a hedged portfolio loses most where they are large.
_TILT = 3
# Each margin is tabulated at this many evenly spaced values of arcsinh of the shock.
_CELLS = 4096


def simulated_tail(
    base: EllipticalLaw, margins: Sequence[MarginalLaw], exposures: Floats, P: Floats, alpha: float
) -> tuple[Floats, Floats]:
    """Give the `alpha` quantile of exposures'·z at each date, and the mean below it."""
    scenarios, weights = _scenarios(base, len(margins))
    tails = np.empty((2, len(P)))
    for rows, z in _innovations(base, margins, scenarios, exposures, P):
        tails[:, rows] = _weighted_tail(np.einsum("ti,tis->ts", exposures[rows], z), weights, alpha)
    return tails[0], tails[1]


def simulated_mean_in_tail(
    base: EllipticalLaw,
    margins: Sequence[MarginalLaw],
    at_risk: Floats,
    exposures: Floats,
    P: Floats,
    alpha: float,
) -> Floats:
    """Give the mean of at_risk'·z at each date, given exposures'·z below its `alpha` quantile."""
    (scenarios, weights), means = _mirrored_scenarios(base, len(margins)), np.empty(len(P))
    for rows, z in _innovations(base, margins, scenarios, exposures, P):
        order = np.argsort(np.einsum("ti,tis->ts", exposures[rows], z), axis=1)
        masses = np.diff(weights[order].cumsum(axis=1).clip(max=alpha), prepend=0)
        ranked = np.take_along_axis(np.einsum("ti,tis->ts", at_risk[rows], z), order, axis=1)
        means[rows] = np.einsum("ts,ts->t", masses, ranked) / alpha
    return means


def tail_scenarios(
    base: EllipticalLaw, margins: Sequence[MarginalLaw], exposures: Floats, P: Floats
) -> tuple[Floats, Floats]:
    """Give rows of z for one date, mostly from the portfolio's tail, and their probabilities."""
    scenarios, weights = _mirrored_scenarios(base, len(margins))
    _, z = next(_innovations(base, margins, scenarios, exposures[None], P[None]))
    return z[0].T, weights


def _mirrored_scenarios(base: EllipticalLaw, n: int) -> tuple[Floats, Floats]:
    """Add each scenario's mirror image about the portfolio's axis, so what is linear cancels."""
    scenarios, weights = _scenarios(base, n)
    mirrored = np.vstack([scenarios[:1], -scenarios[1:]])
    return np.hstack([scenarios, mirrored]), np.tile(weights / 2, 2)


def _innovations(
    base: EllipticalLaw,
    margins: Sequence[MarginalLaw],
    scenarios: Floats,
    exposures: Floats,
    P: Floats,
) -> Iterator[tuple[slice, Floats]]:
    """Give z by date, series and scenario, a few dates at a time."""
    reach = 1.01 * np.arcsinh(np.linalg.norm(scenarios, axis=0).max())
    scores = base.to_normal(np.sinh(np.linspace(-reach, reach, _CELLS + 1)))
    tables = np.array([law.from_normal(scores) for law in margins])
    for first in range(0, len(P), _DATES_AT_ONCE):
        rows = slice(first, first + _DATES_AT_ONCE)
        shocks = _loadings(exposures[rows], P[rows]) @ scenarios
        yield rows, _looked_up(tables, (np.arcsinh(shocks) / reach + 1) * (_CELLS / 2))


@functools.lru_cache(maxsize=8)
def _scenarios(base: EllipticalLaw, n: int) -> tuple[Floats, Floats]:
    """Give uncorrelated shocks in columns, and their probabilities."""
    points = scipy.stats.qmc.Sobol(n + 1, seed=0).random(_SCENARIOS)
    points = points[np.argsort(points[:, 0]), 1:].clip(1e-7, 1 - 1e-7).T
    outward, directions = points[0], scipy.special.ndtri(points[1:])
    weights = np.diff(np.linspace(0, 1, _SCENARIOS + 1) ** _TILT) * outward
    weights /= weights.sum()
    first = base.from_normal(scipy.special.ndtri(weights.cumsum() - weights / 2))
    if base.is_normal:
        squares = scipy.special.chdtri(n - 1, outward**2)
    else:  # given one coordinate, the others are a t with one more degree of freedom
        ratios = 1 / scipy.special.fdtri(base.df + 1, n - 1, outward**2)
        squares = (n - 1) * ratios * (base.df - 2 + first**2) / (base.df + 1)
    others = directions * np.sqrt(squares) / np.linalg.norm(directions, axis=0)
    return np.vstack([first, others]), weights


def _loadings(exposures: Floats, P: Floats) -> Floats:
    """Give roots of P whose first column is the shocks' regression on the portfolio's own."""
    values, vectors = np.linalg.eigh(P)
    roots = (vectors * np.sqrt(values.clip(min=0))[:, None]) @ vectors.swapaxes(1, 2)
    direction = np.einsum("tij,tj->ti", roots, exposures)
    # Householder's reflection of the first axis onto that direction.
    mirror = -direction / np.linalg.norm(direction, axis=1, keepdims=True).clip(min=1e-300)
    mirror[:, 0] += 1
    mirror /= np.linalg.norm(mirror, axis=1, keepdims=True).clip(min=1e-300)
    return roots - 2 * (roots @ mirror[:, :, None]) * mirror[:, None]


def _looked_up(tables: Floats, places: Floats) -> Floats:
    """Interpolate in a table for each series, at places by date, series and scenario."""
    cells = places.astype(np.intp)
    fractions = places - cells
    cells += np.arange(len(tables))[:, None] * tables.shape[1]
    flat = tables.ravel()
    return flat[cells] + fractions * np.diff(flat)[cells]


def _weighted_tail(returns: Floats, weights: Floats, alpha: float) -> Floats:
    order = np.argsort(returns, axis=1)
    ranked, masses = np.take_along_axis(returns, order, axis=1), weights[order]
    middles = masses.cumsum(axis=1) - masses / 2
    quantiles = np.array([np.interp(alpha, *row) for row in zip(middles, ranked, strict=True)])
    shortfalls = (returns - quantiles[:, None]).clip(max=0) @ weights / alpha
    return np.array([quantiles, quantiles + shortfalls])
