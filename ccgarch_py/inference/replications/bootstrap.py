"""What every bootstrap test does, whatever its null."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Seed, generator, whole_number
from ccgarch_py.inference.execution.threads import check_jobs
from ccgarch_py.inference.replications.monte_carlo import monte_carlo


@dataclass(frozen=True)
class Replications:
    """How many samples to draw, and how."""

    replications: int
    seed: Seed
    n_jobs: int | None

    @classmethod
    def check(cls, bootstrap: object, seed: Seed, n_jobs: object) -> Self | None:
        """Check a test's options. None if they ask for no bootstrap."""
        replications = whole_number(bootstrap, "bootstrap, the number of replications,", least=0)
        if seed is not None:  # which would draw on the system's entropy for nothing
            generator(seed)
        jobs = check_jobs(n_jobs)
        return cls(replications, seed, jobs) if replications else None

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
