"""The joint search for variances and constant correlations."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import (
    Floats,
)
from ccgarch_py.inference.layout import (
    normalized,
    pack_correlations,
)
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.correlations.likelihood import TransitionLikelihood
from ccgarch_py.parts.laws.elliptical import starting_tail
from ccgarch_py.parts.variance.estimation.likelihood import ConstantLikelihood
from ccgarch_py.parts.variance.estimation.multistart import FEW_SERIES
from ccgarch_py.parts.variance.estimation.nesting import widen
from ccgarch_py.parts.variance.estimation.prepared import (
    PreparedReturns,
)
from ccgarch_py.parts.variance.estimation.search import fit_jointly, fit_univariate, ladder_starts


def search_ccc(prepared: PreparedReturns, theta: Floats | None, rho: Floats | None) -> Minimum:
    """Maximise the likelihood, trying the user's start too if there is one."""
    eps, diagonal = prepared.eps, prepared.layout.simplest
    univariate = fit_univariate(eps)
    h = _core.filter_variances(eps, diagonal.terms, univariate.point)
    z = eps / np.sqrt(h)
    sample_rho = pack_correlations(normalized(z.T @ z))
    user = None if theta is None else np.concatenate([theta, sample_rho if rho is None else rho])

    if prepared.layout == diagonal:
        return fit_jointly(eps, univariate, h, sample_rho, user)
    found = fit_jointly(eps, univariate, h, sample_rho, None)
    return widen(ConstantLikelihood(eps), prepared.layout, found, user, prepared.signed)


def search_constant(
    prepared: PreparedReturns, likelihood: TransitionLikelihood | None = None
) -> Minimum:
    """Fit the diagonal GARCH(1,1), under Student's t if its likelihood is given."""
    simplest = replace(prepared, layout=prepared.layout.simplest, signed=False)
    normal, size = search_ccc(simplest, None, None), simplest.layout.size
    if likelihood is None:
        return normal
    theta, rho = np.split(normal.point, [size])
    rest = np.append(rho, starting_tail(simplest.standardized(theta)))
    # Outliers weigh less under fat tails, and another of the maxima may then be the highest.
    rungs = ladder_starts(prepared.data.series)[: None if prepared.data.series <= FEW_SERIES else 0]
    starts = np.array([np.append(x, rest) for x in (theta, *rungs)])
    return likelihood.minimize(simplest.layout.terms, starts).after(normal)


def search_with_tails(
    prepared: PreparedReturns,
    likelihood: TransitionLikelihood,
    theta: Floats | None,
    rho: Floats | None,
) -> Minimum:
    """Do as `search_ccc`, under Student's t."""
    found, user = search_constant(prepared, likelihood), None
    if theta is not None:
        own_rho, tail = np.split(found.point[prepared.layout.simplest.size :], [-1])
        user = np.concatenate([theta, own_rho if rho is None else rho, tail])
        if prepared.layout == prepared.layout.simplest:
            return likelihood.minimize(prepared.layout.terms, np.array([found.point, user])).after(
                found
            )
    return widen(likelihood, prepared.layout, found, user, prepared.signed)
