"""A fitted model of dynamic or constant correlations, from two steps."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd

from ccgarch_py.data.observations import Table
from ccgarch_py.inference.optimization.optimum import ConstrainedOptimum, Optimum, optim_fields
from ccgarch_py.models.dcc.dynamics import DYNAMICS
from ccgarch_py.models.stages.fit import FitWithMargins, TwoStepDetails


class DccFit(FitWithMargins):
    """A fitted DCC-, cDCC- or aDCC-GARCH model.

    After a composite fit, `loglik` is computed when first asked for, in T·N³/3 operations.
    """

    _kind = "dcc"
    _components = ("out", "loglik", "h", "DCC", "std_resid", "first", "second")
    _details: TwoStepDetails

    @property
    def shrinkage(self) -> float:
        """The weight of the identity or the user's target in Q̄.

        After nonlinear shrinkage it is the mean share by which the correlations fell.
        """
        return float(self._details.shrinkage)

    @property
    def loadings(self) -> pd.Series[float]:
        """Each series' slope on the factor, if the model has `factors`."""
        if not self.model.factors:
            raise AttributeError("this fit has no factor, and so no loadings: pass factors=1")
        slopes = self._filtered.in_components(np.eye(self._data.series))[:, -1]
        return pd.Series(slopes, self._data.columns, name="loading")

    @cached_property
    def DCC(self) -> Table:
        """The conditional correlation matrices: row t is vec P_t.

        Under a copula these are the copula's. `correlation` gives those of the returns.
        """
        return self._vec_correlations()

    @cached_property
    def first(self) -> Optimum:
        """The first stage's search, as `dcc_estimation1` reports it."""
        return Optimum(*optim_fields(self._details.first))

    @cached_property
    def second(self) -> ConstrainedOptimum:
        """The second stage's search, as `dcc_estimation2` reports it."""
        return ConstrainedOptimum(*optim_fields(self._details.second))

    @property
    def _family(self) -> str:
        name = self.model.correlations
        return name.replace("dcc", "DCC") if name in DYNAMICS else "CCC"

    @property
    def _filtered_loglik(self) -> float:
        if self._filtered.estimated <= self._data.series and not self.shrinkage:
            raise ValueError(
                "this fit has no full likelihood, since its Q is singular: use shrinkage"
            )
        return super()._filtered_loglik

    def _measures(self) -> dict[str, float]:
        if self._details.composite is None:
            return super()._measures()
        return {"composite loglik": self._details.composite}

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        title, facts = super()._heading()
        if self.model.correlations not in DYNAMICS:
            facts.append(("Correlations", "constant, estimated in a second step"))
        if self._details.pairs:
            facts.append(("Likelihood", f"composite, the mean of {self._details.pairs:,} pairs"))
        if self.shrinkage:
            kind = "nonlinear, on average " * (self.model.shrinkage == "nonlinear")
            facts.append(("Shrinkage", f"{kind}{self.shrinkage:.4f}"))
        if self.model.factors:
            source = "given" if self._filtered.effects.mean.size else "the series' trimmed mean"
            place = f"equation {self._data.series + 1}; the others are the residuals'"
            facts.append(("Factor", f"{source}, in {place}"))
        return title, facts
