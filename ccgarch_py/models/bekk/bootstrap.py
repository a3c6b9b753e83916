"""Samples of a BEKK without some spillovers, and the Wald statistics that they give."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.matrices import scaled
from ccgarch_py.inference.hypotheses.wald import zero_test
from ccgarch_py.models.bekk.recursion import BekkInput, BekkRecursion, walk
from ccgarch_py.models.bekk.search import BekkLikelihood
from ccgarch_py.models.bekk.starts import Starts, lower_root
from ccgarch_py.parts.laws.elliptical import EllipticalLaw


def null_experiment(
    filtered: FilteredSample, entries: Indices
) -> Callable[[np.random.Generator], float]:
    """Fit the model with these entries at zero, to the dates that the estimates saw.

    Whole rows of its whitened residuals are resampled, which keeps their tails.
    """
    recursion, law = cast(BekkRecursion, filtered.margins), cast(EllipticalLaw, filtered.law)
    layout, scale = recursion.layout, np.sqrt(recursion.level)
    eps = filtered.source.data.values[: filtered.estimated] / scale
    products, tail = eps.T @ eps / len(eps), [] if law.is_normal else [1 / law.df]
    free = BekkLikelihood(eps, layout, not law.is_normal)
    restricted = replace(free, zeros=tuple(entries))
    starts = recursion.theta / layout.units(scale), *Starts(layout, products).plain()
    found = (restricted.finish(np.append(x, tail)) for x in starts)
    null = min(found, key=lambda x: x.value).point

    dates = walk(layout.unpack(null), products, eps, BekkInput.RESIDUALS, range(layout.series))
    draws = _whitened(eps, scaled(dates.correlations, dates.h))
    draws -= draws.mean(axis=0)
    draws = _whitened(draws, draws.T @ draws / len(draws))
    return functools.partial(_statistic, free, null, entries, products, draws)


def _whitened(rows: Floats, covariances: Floats) -> Floats:
    """Undo the colouring of `walk`, which takes Cholesky's factor."""
    return np.linalg.solve(np.linalg.cholesky(covariances), rows[:, :, None])[:, :, 0]


def _statistic(
    free: BekkLikelihood,
    null: Floats,
    entries: Indices,
    first: Floats,
    draws: Floats,
    rng: np.random.Generator,
) -> float:
    layout = free.layout
    sample = walk(
        layout.unpack(null),
        first,
        draws[rng.integers(len(draws), size=len(draws))],
        BekkInput.DRAWS,
    )
    likelihood = replace(free, eps=sample.z * np.sqrt(sample.h))
    # No search leaves a column of C that is zero.
    start = layout.unpack(null)
    start[0] = lower_root(start[0])
    np.fill_diagonal(start[0], start[0].diagonal().clip(min=0.01))
    point = likelihood.finish(likelihood.point(start, null)).point
    covariance = likelihood.covariance(point)[: layout.size, : layout.size]
    return zero_test(entries, layout.labels, point[: layout.size], covariance).statistic
