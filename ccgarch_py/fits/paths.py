"""Simulated paths that continue a fit."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.limits import check_memory
from ccgarch_py.fits.history import History, require_finite_variances
from ccgarch_py.parts.protocols import Shifts
from ccgarch_py.parts.variance.simulation import Simulation


@dataclass(frozen=True, eq=False)
class Future:
    """A fit's history, and what is given of the dates after it."""

    history: History
    variables: Floats
    shifts: Shifts

    @property
    def shape(self) -> tuple[int, int]:
        """The horizon and the number of series."""
        return len(self.variables), self.history.returns.series

    def returns(self, eps: Floats, h: Floats) -> Floats:
        """Add the mean to paths of residuals."""
        history = self.history
        past = history.returns.values, history.data.values
        return history.mean.continued(*past, eps, h, self.shifts)

    def simulate(self, paths: int, rng: np.random.Generator) -> Paths:
        """Draw paths."""
        (horizon, n), history = self.shape, self.history
        check_memory(8 * paths * horizon * n, "this simulation", "lower paths or horizon")
        draws = history.law.draws(paths * horizon, n, rng).reshape(paths, horizon, n)
        z = history.law.innovations(history.next_correlations.colored(draws, self.variables))
        h, eps = history.next_margins.simulated(z, self.shifts)
        return Paths(require_finite_variances(h), eps, self.returns(eps, h), self, draws)


@dataclass(frozen=True, eq=False, repr=False)
class Paths(Simulation):
    """Paths that continue a fit, by path, date and series. One series has no axis of its own.

    Attributes
    ----------
    h, eps : ndarray
        The conditional variances and the residuals.
    returns : ndarray
        The residuals with the mean added.
    """

    _components = ("h", "eps", "returns", "correlation")

    returns: Floats
    _future: Future
    _draws: Floats

    @cached_property
    def correlation(self) -> Floats:
        """The conditional correlation matrices, in the last two axes."""
        history, n = self._future.history, self._future.shape[1]
        check_memory(self.h.size * n, "a matrix for every path and date", "lower paths or horizon")
        P = history.next_correlations.of_paths(self._draws, self._future.variables)
        by_date = self.h.shape[:-1] if n > 1 else self.h.shape[:2]
        return history.law.correlations(P, range(n)).reshape(*by_date, n, n)

    def _squeezed(self, one_path: bool) -> Paths:
        kept = (0 if one_path else slice(None), slice(None))
        cells = (*kept, 0) if self._future.shape[1] == 1 else kept
        return Paths(self.h[cells], self.eps[cells], self.returns[cells], self._future, self._draws)
