"""Bootstrap samples and p-values."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Seed, generator, whole_number
from ccgarch_py.inference.replication import monte_carlo
from ccgarch_py.inference.threads import check_jobs
from ccgarch_py.parts.variance.problem import Problem


@dataclass(frozen=True)
class Bootstrap:
    """How many samples to draw, and how."""

    replications: int
    seed: Seed
    n_jobs: int | None

    @classmethod
    def check(cls, bootstrap: object, seed: Seed, n_jobs: object) -> Self | None:
        """Check a test's options. None if they ask for no bootstrap."""
        replications = whole_number(bootstrap, "bootstrap, the number of replications,", least=0)
        generator(seed)
        jobs = check_jobs(n_jobs)
        return cls(replications, seed, jobs) if replications else None

    def pvalues(
        self,
        observed: Floats,
        statistics: Callable[[Floats], Floats],
        problem: Problem,
        theta: Floats,
    ) -> Floats:
        """Rank the observed statistics among those of samples from the null fit θ.

        Whole rows of z are resampled, which keeps their correlations and their tails.
        """
        z = problem.standardized(theta)
        z = (z - z.mean(axis=0)) / z.std(axis=0)
        return self.rank(observed, functools.partial(_replicate, statistics, z, problem, theta))

    def rank(self, observed: Floats, experiment: Callable[[np.random.Generator], object]) -> Floats:
        """Give the share of an experiment's statistics that reach the observed ones."""
        drawn = self.run(experiment).to_numpy()
        return (1 + np.sum(drawn >= observed, axis=0)) / (1 + len(drawn))

    def run(self, experiment: Callable[[np.random.Generator], object]) -> pd.DataFrame:
        """Give the results of the replications that did not fail."""
        table = monte_carlo(experiment, self.replications, self.seed, self.n_jobs)
        drawn = table[table["error"].isna()].iloc[:, :-2]
        if not len(drawn):
            raise ValueError(f"every bootstrap sample failed: {table['error'].iloc[0]}")
        return drawn


def _replicate(
    statistics: Callable[[Floats], Floats],
    z: Floats,
    problem: Problem,
    theta: Floats,
    rng: np.random.Generator,
) -> Floats:
    # The rescaled returns have unit mean square, so this is the fit's own start.
    start = problem.layout.state(np.ones(problem.data.series))
    drawn = z[rng.integers(len(z), size=len(z))]
    return statistics(
        _core.simulate_variances(drawn, problem.layout.terms, theta, start, len(z))[1]
    )
