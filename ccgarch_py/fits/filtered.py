"""The returns that a fit has seen, and what its frozen model makes of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.continuation import joined
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations, observe
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.data.screening import check_date_order, require_size
from ccgarch_py.fits.matrices import cholesky, whitened
from ccgarch_py.parts.correlations.transitions import later_variables
from ccgarch_py.parts.means.regressors import on_dates, refuse_regressors
from ccgarch_py.parts.protocols import (
    Correlations,
    JointLaw,
    Margins,
    Mean,
    RegressorEffects,
    Shocks,
)

_FLOATS_AT_ONCE = 2**21


@stored("history")
@dataclass(frozen=True, eq=False)
class FilteredSample:
    """Returns, and the frozen parts of a model in their state before the first date.

    Everything is in the user's unit.
    """

    returns: Observations
    margins: Margins
    correlations: Correlations
    law: JointLaw
    effects: RegressorEffects  # on the returns' dates
    variables: Floats  # the transition variables, on the residuals' dates
    is_time: tuple[bool, ...]  # which of them count the dates
    estimated: int  # the residuals that the estimates saw
    origin: FilteredSample | None = None  # where those are, unless they are the first of these

    @classmethod
    def of(
        cls,
        returns: Observations,
        margins: Margins,
        correlations: Correlations,
        law: JointLaw,
        effects: RegressorEffects | None = None,
    ) -> Self:
        """Take the sample that a model without transition variables was estimated on."""
        nobs, effects = (
            returns.nobs - margins.mean.lags,
            effects or RegressorEffects.none(returns.nobs),
        )
        return cls(returns, margins, correlations, law, effects, np.empty((nobs, 0)), (), nobs)

    @property
    def mean(self) -> Mean:
        """The conditional means."""
        return self.margins.mean

    @property
    def nobs(self) -> int:
        """The number of residuals."""
        return len(self.variables)

    @property
    def source(self) -> FilteredSample:
        """The sample whose first residuals the estimates saw."""
        return self.origin or self

    @property
    def components(self) -> FilteredSample:
        """The series that have equations: these, or a factor model's residuals and its factor."""
        return self

    def in_components(self, holdings: Floats) -> Floats:
        """Restate rows of holdings of the series as holdings of the `components`."""
        return holdings

    @property
    def in_sample(self) -> int:
        """How many of these residuals, from the first, the estimates saw."""
        return 0 if self.origin else self.estimated

    @property
    def explained(self) -> Floats:
        """The returns on the residuals' dates."""
        return self.returns.values[-self.nobs :]

    @cached_property
    def data(self) -> Observations:
        """The residuals of the mean."""
        return replace(self.returns.rows(slice(-self.nobs, None)), values=self._paths[0])

    @cached_property
    def h(self) -> Floats:
        """The conditional variances."""
        return require_finite_variances(self._paths[1], self.data, dated=True)

    @property
    def z(self) -> Floats:
        """The standardised residuals."""
        return self.data.values / np.sqrt(self.h)

    @cached_property
    def shocks(self) -> Shocks:
        """The shocks, variances and transition variables that move the correlations."""
        return Shocks(self.law.shocks(self.z), self.h, self.variables)

    @property
    def next_margins(self) -> Margins:
        """The margins in their state after the last date."""
        return self._paths[2]

    @cached_property
    def next_correlations(self) -> Correlations:
        """The correlations in their state after the last date."""
        return self.correlations.after(self.shocks)

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood of all the dates."""
        n, z, shocks = self.returns.series, self.z, self.shocks.z
        total = -float(np.log(self.h).sum()) / 2
        for rows, P in self.correlation_blocks(range(n)):
            # With the shocks as its last row, the factor holds L⁻¹ of them, whatever the corner.
            bordered = np.full((len(P), n + 1, n + 1), 1e300)
            bordered[:, :n, :n], bordered[:, n, :n] = P, shocks[rows]
            L = cholesky(bordered)
            distances = np.sum(L[:, n, :n] ** 2, axis=1)
            total += float(self.law.log_densities(z[rows], shocks[rows], distances).sum())
            total -= float(np.log(L.diagonal(0, 1, 2)[:, :n]).sum())
        return total

    @cached_property
    def whitened(self) -> Floats:
        """The shocks, made uncorrelated by each date's correlation matrix."""
        blocks = self.correlation_blocks(range(self.returns.series))
        return np.vstack([whitened(self.shocks.z[rows], P) for rows, P in blocks])

    def correlation_blocks(self, series: Sequence[int]) -> Iterator[tuple[slice, Floats]]:
        """Give P_t of some series, a few dates at a time."""
        size = max(1, _FLOATS_AT_ONCE // len(series) ** 2)
        for k, P in enumerate(self.correlations.blocks(self.shocks, series, size)):
            yield slice(k * size, (k + 1) * size), P

    def correlation_path(self, series: Sequence[int]) -> Floats:
        """Give P_t of some series for every date."""
        check_memory(
            self.nobs * len(series) ** 2,
            "a matrix for every date",
            "correlation(i, j) gives one pair's path",
        )
        return next(self.correlations.blocks(self.shocks, series, self.nobs))

    def return_correlations(self, series: Sequence[int]) -> Floats:
        """Give the correlations of some series' returns for every date."""
        return self.law.correlations(self.correlation_path(series), series)

    def outside(
        self, like: Observations, tr_var: object, exog: object, variance_exog: object
    ) -> tuple[Floats, RegressorEffects]:
        """Check the transition variables and the regressors of further dates."""
        time = (self.nobs + np.arange(1.0, like.nobs + 1)) / self.estimated
        variables = later_variables(on_dates(tr_var, "tr_var", like), self.is_time, time, like)
        return variables, self.margins.effects(exog, variance_exog, like)

    def continued(
        self,
        later: Observations,
        tr_var: object,
        exog: object,
        variance_exog: object,
        factor: object = None,
    ) -> Self:
        """Give the filtered sample with later returns added."""
        variables, effects = self.outside(later, tr_var, exog, variance_exog)
        effects = self._with_factor(effects, factor, later)
        longer = replace(
            self,
            returns=joined(self.returns, later),
            effects=RegressorEffects(*map(np.vstack, zip(self.effects, effects, strict=True))),
            variables=np.vstack([self.variables, variables]),
        )
        # So that a daily update does not run the correlations through the whole past again.
        if "next_correlations" in vars(self):
            added = longer.shocks.rows(slice(self.nobs, None))
            vars(longer)["next_correlations"] = self.next_correlations.after(added)
        return longer

    def applied(
        self,
        other: object,
        tr_var: object,
        exog: object,
        variance_exog: object,
        factor: object = None,
    ) -> Self:
        """Filter another sample with this one's frozen parts and first state."""
        data, lags = observe(other, "dvar", self.returns.series), self.mean.lags
        require_size(data, lags + 1, 1, "a mean with these lags")
        check_date_order(data)
        if data.names is not None and self.returns.series > 1:
            data = replace(data, values=data.values[:, self.returns.order_of(data.names, "dvar")])
        if self.returns.names is not None:
            dates = pd.RangeIndex(data.nobs) if data.dates is None else data.dates
            data = replace(data, dates=dates, names=self.returns.names)
        time = np.arange(1.0 - lags, data.nobs + 1 - lags) / self.estimated
        variables = later_variables(on_dates(tr_var, "tr_var", data), self.is_time, time, data)
        effects = self._with_factor(self.margins.effects(exog, variance_exog, data), factor, data)
        return replace(
            self, returns=data, effects=effects, variables=variables[lags:], origin=self.source
        )

    def _with_factor(
        self, effects: RegressorEffects, factor: object, like: Observations
    ) -> RegressorEffects:
        """Put the user's own factor among the effects of further dates, if the model has one."""
        refuse_regressors(factor=factor)
        return effects

    @cached_property
    def _paths(self) -> tuple[Floats, Floats, Margins]:
        return self.margins.filter(self.returns.values, self.effects)


def require_finite_variances(h: Floats, like: Observations, dated: bool = False) -> Floats:
    """Refuse variances that have overflowed. If `dated`, their rows are those of `like`."""
    if not (h.min() > 0 and h.max() < np.inf):
        *_, row, column = np.argwhere(~((h > 0) & (h < np.inf)))[0]
        when = like.date_of(row) if dated else f"horizon {row + 1}"
        raise ValueError(
            f"the variance of {like.label_of(column)} is not positive and finite at {when}: "
            "the fit is explosive, or a return huge. Check the returns before then, or fit another "
            "variance equation"
        )
    return h
