"""Simulated paths that continue a fit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.continuation import check_dates_ahead
from ccgarch_py.data.dates import as_times
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations, listed
from ccgarch_py.fits.empirical import resampled
from ccgarch_py.fits.filtered import FilteredSample, require_finite_variances
from ccgarch_py.parts.means.regressors import labelled_tables
from ccgarch_py.parts.protocols import RegressorEffects
from ccgarch_py.parts.variance.simulation import Simulation

_FLOATS_AT_ONCE, _MOST_KEPT = 2**22, 2**25


@dataclass(frozen=True, eq=False)
class Future:
    """A fit's filtered sample, and what is given of the dates after it."""

    filtered: FilteredSample
    variables: Floats
    effects: RegressorEffects

    @classmethod
    def of(cls, filtered: FilteredSample, horizon: int, given: Mapping[str, object]) -> Self:
        """Check the horizon's "tr_var", "exog" and "variance_exog"."""
        check_memory(4 * horizon * filtered.returns.series, "this horizon", "shorten it")
        like = Observations(np.empty((horizon, 0)), "the horizon")
        future = cls(filtered, *filtered.outside(like, **given))
        _check_dates(given, horizon, filtered.returns)
        return future

    @property
    def shape(self) -> tuple[int, int]:
        """The horizon and the number of series."""
        return len(self.variables), self.filtered.returns.series

    def returns(self, eps: Floats, h: Floats) -> Floats:
        """Add the mean to paths of residuals."""
        filtered = self.filtered
        past = filtered.returns.values, filtered.data.values
        return filtered.mean.continued(*past, eps, h, self.effects)

    def simulate(self, paths: int, rng: np.random.Generator, empirical: bool = False) -> Paths:
        """Draw paths of the returns on the dates after the sample."""
        (horizon, n), filtered = self.shape, self.filtered
        check_memory(6 * paths * horizon * n, "this simulation", "lower paths or horizon")
        drawn = filtered.components
        if empirical:
            draws = resampled(drawn, paths * horizon, rng)
        else:
            draws = filtered.law.draws(paths * horizon, drawn.returns.series, rng)
        draws = draws.reshape(paths, horizon, -1)
        if len(parts := _in_parts(paths, horizon * n)) == 1:
            return Paths(*self._along(draws), self, draws, empirical)
        h, eps, returns = (np.empty((paths, horizon, n)) for _ in range(3))
        for some in parts:
            h[some], eps[some], returns[some] = self._along(draws[some])
        return Paths(h, eps, returns, self, draws, empirical)

    def _along(self, draws: Floats) -> tuple[Floats, Floats, Floats]:
        """Give h, ε and the returns, for paths of uncorrelated draws."""
        filtered = self.filtered
        z = filtered.law.innovations(filtered.next_correlations.correlate(draws, self.variables))
        h, eps = filtered.next_margins.simulated(z, self.effects)
        return require_finite_variances(h, filtered.returns), eps, self.returns(eps, h)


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
    _empirical: bool  # whether the draws are the sample's own

    @cached_property
    def correlation(self) -> Floats:
        """The conditional correlation matrices, in the last two axes."""
        n = self._future.shape[1]
        check_memory(self.h.size * n, "a matrix for every path and date", "lower paths or horizon")
        by_date = self.h.shape[:-1] if n > 1 else self.h.shape[:2]
        return self._correlations(slice(None), range(n)).reshape(*by_date, n, n)

    def _correlations(self, paths: slice, series: Sequence[int]) -> Floats:
        filtered, variables = self._future.filtered, self._future.variables
        P = filtered.next_correlations.of_paths(self._draws[paths], variables, series)
        return filtered.law.correlations(P, series)

    def _correlation_parts(self, series: Sequence[int]) -> Iterator[tuple[slice, Floats]]:
        """Give some series' correlations for a few paths at a time, or for all if they are few."""
        (paths, horizon, n), chosen = self.h.shape, list(series)
        if self.h.size * n <= _MOST_KEPT:
            yield slice(None), self.correlation[:, :, chosen][:, :, :, chosen]
            return
        for some in _in_parts(paths, horizon * max(n, len(series) ** 2)):
            yield some, self._correlations(some, series)

    def _squeezed(self, one_path: bool) -> Paths:
        kept = (0 if one_path else slice(None), slice(None))
        cells = (*kept, 0) if self._future.shape[1] == 1 else kept
        return replace(self, h=self.h[cells], eps=self.eps[cells], returns=self.returns[cells])


def _in_parts(paths: int, floats_each: int) -> list[slice]:
    size = max(_FLOATS_AT_ONCE // floats_each, 1)
    return [slice(first, first + size) for first in range(0, paths, size)]


def _check_dates(given: Mapping[str, object], horizon: int, returns: Observations) -> None:
    """Refuse dated values that do not follow the returns, or that disagree on the dates."""
    first: tuple[str, pd.Index] | None = None
    for argument, values in given.items():
        for table in labelled_tables(values, argument):
            dates = check_dates_ahead(_labels(table, horizon), argument, returns)
            if dates is None:
                continue
            first = first or (argument, dates)
            if dates.dtype == first[1].dtype and not dates.equals(first[1]):
                both = listed(dict.fromkeys([first[0], argument]))
                raise ValueError(f"the series of {both} must have the same dates")


def _labels(table: pd.DataFrame | pd.Series[Any], horizon: int) -> pd.Index:
    """Give the labels of the rows. A Series may be one row, and then its name may be its date."""
    if isinstance(table, pd.DataFrame) or horizon > 1 or as_times(table.index) is not None:
        return table.index
    if len(table) == 1 and table.index.dtype.kind in "iu":
        return table.index
    name = pd.Index([table.name], tupleize_cols=False)
    return pd.RangeIndex(1) if as_times(name) is None else name
