"""The returns that a factor model has seen, and its components on their dates."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.fits.filtered import FilteredSample, require_finite_variances
from ccgarch_py.models.factor.structure import FactorStructure
from ccgarch_py.parts.means.regressors import check_regressors
from ccgarch_py.parts.protocols import Margins, RegressorEffects, Shocks


@stored("factor history")
@dataclass(frozen=True, eq=False)
class FactorSample(FilteredSample):
    """A `FilteredSample` whose margins and correlations are one `FactorStructure`."""

    @property
    def structure(self) -> FactorStructure:
        """The frozen model."""
        return cast(FactorStructure, self.margins)

    @cached_property
    def components(self) -> FilteredSample:
        structure = self.structure
        values = structure.components(self.returns.values, self.effects)
        data = labelled_components(self.data, values)
        effects = structure.no_effects(data.nobs)
        own = FilteredSample.of(data, structure.margins, structure.dynamics, self.law, effects)
        return replace(own, estimated=self.estimated, origin=self.origin and self.origin.components)

    def in_components(self, holdings: Floats) -> Floats:
        return np.column_stack([holdings, holdings @ self.structure.loadings])

    @cached_property
    def data(self) -> Observations:
        eps = self.structure.mean.residuals(self.returns.values)
        return replace(self.returns.rows(slice(-self.nobs, None)), values=eps)

    @cached_property
    def h(self) -> Floats:
        h = self.structure.variances(self.components.z, self.components.h)
        return require_finite_variances(h, self.data, dated=True)

    @cached_property
    def shocks(self) -> Shocks:
        return Shocks(self.z, self.h, self.variables, self.components.shocks)

    @property
    def next_margins(self) -> Margins:
        return cast(FactorStructure, self.next_correlations)

    def _with_factor(
        self, effects: RegressorEffects, factor: object, like: Observations
    ) -> RegressorEffects:
        if self.structure.factor_mean is None:
            return super()._with_factor(effects, factor, like)
        if factor is None:
            raise ValueError(f"this fit needs factor, its factor's returns for {like.argument}")
        return check_factor(factor, like)


def check_factor(factor: object, like: Observations) -> RegressorEffects:
    """Give the user's own factor, if there is one, on the dates of some returns."""
    none = RegressorEffects.none(like.nobs)
    if factor is None:
        return none
    rows = [factor] if like.nobs == 1 and np.isscalar(factor) else factor
    return none._replace(mean=check_regressors(rows, "factor", like, True, 1).values)


def labelled_components(residuals: Observations, values: Floats) -> Observations:
    """Name the components by their series, and the factor by a name that no series has."""
    if residuals.names is None:
        return replace(residuals, values=values)
    name, names = "factor", list(residuals.names)
    while name in names:
        name += "*"
    return replace(residuals, values=values, names=pd.Index([*names, name], tupleize_cols=False))
