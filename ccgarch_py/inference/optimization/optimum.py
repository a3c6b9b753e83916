"""Where a search ended: as the core reports it, and in the shape of R's optim."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.labels import index_of
from ccgarch_py.data.record import Record
from ccgarch_py.data.saving.stored import stored

# Every one of R's methods names the same search here.
METHODS = ("BFGS", "Nelder-Mead", "CG", "L-BFGS-B", "SANN")


@stored("minimum")
class Minimum(NamedTuple):
    """The lowest point that a search found, and the work that it took."""

    point: Floats
    value: float
    converged: bool
    evaluations: int
    gradients: int

    def after(self, *earlier: Minimum) -> Minimum:
        """Add the work of the searches that led up to this one."""
        return self._replace(
            evaluations=sum(search.evaluations for search in (self, *earlier)),
            gradients=sum(search.gradients for search in (self, *earlier)),
        )


@dataclass(frozen=True, eq=False)
class Optimum(Record):
    """The result of a search, as R's ``optim`` gives it.

    Attributes
    ----------
    par : ndarray
        The minimiser. Variance parameters stand as their square roots.
    value : float
        The objective there.
    counts : Series
        The evaluations of the "function" and of its "gradient".
    convergence : int
        0 if the search converged.
    message : str or None
        Why it did not.
    """

    par: Floats
    value: float
    counts: pd.Series[float]
    convergence: int
    message: str | None


@dataclass(frozen=True, eq=False)
class ConstrainedOptimum(Optimum):
    """The result of a constrained search, as R's ``constrOptim`` gives it.

    Attributes
    ----------
    outer_iterations : int
        The passes of the barrier method: 1 where bounds are handled exactly.
    barrier_value : float
        The barrier's share of the last objective: 0 where bounds are handled exactly.
    """

    outer_iterations: int = 1
    barrier_value: float = 0.0


def optim_fields(
    found: Minimum,
) -> tuple[Floats, float, pd.Series[float], int, str | None]:
    """Give the five components that every R optimiser reports."""
    counts = call_counts(found.evaluations, found.gradients)
    message = None if found.converged else "stopped before converging"
    return found.point.copy(), found.value, counts, int(not found.converged), message


def call_counts(function: float, gradient: float) -> pd.Series[float]:
    """Label the work of a search as R does."""
    return pd.Series(np.array([function, gradient]), index_of(("function", "gradient")))
