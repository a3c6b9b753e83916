"""Bootstrap samples and p-values."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.replications.bootstrap import Replications
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns


class Bootstrap(Replications):
    """A bootstrap whose null is a fitted variance equation."""

    def pvalues(
        self,
        observed: Floats,
        statistics: Callable[[Floats], Floats],
        prepared: PreparedReturns,
        theta: Floats,
    ) -> Floats:
        """Rank the observed statistics among those of samples from the null fit θ.

        Whole rows of z are resampled, which keeps their correlations and their tails.
        """
        z = prepared.standardized(theta)
        z = (z - z.mean(axis=0)) / z.std(axis=0)
        return self.rank(observed, functools.partial(_replicate, statistics, z, prepared, theta))


def _replicate(
    statistics: Callable[[Floats], Floats],
    z: Floats,
    prepared: PreparedReturns,
    theta: Floats,
    rng: np.random.Generator,
) -> Floats:
    # The rescaled returns have unit mean square, so this is the fit's own start.
    start = prepared.layout.state(np.ones(prepared.data.series))
    drawn = z[rng.integers(len(z), size=len(z))]
    return statistics(
        _core.simulate_variances(drawn, prepared.layout.terms, theta, start, len(z))[1]
    )
