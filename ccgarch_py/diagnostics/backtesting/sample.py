"""The returns of a backtest, with all that has a row for each of their dates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.models.model import Model, two_variables
from ccgarch_py.models.options import REGRESSORS, TRANSITIONS
from ccgarch_py.models.stcc.transition import is_time
from ccgarch_py.parts.means.regressors import check_regressors


@dataclass(frozen=True, eq=False)
class BacktestSample:
    """The forecast for a row is of the sum of `horizon` returns from that row on."""

    data: Observations
    weights: Floats
    alpha: float
    horizon: int
    empirical: bool  # whether the tails are the windows' own
    dated: Mapping[str, Observations | str]  # regressors, a factor and transition variables

    @classmethod
    def of(
        cls,
        data: Observations,
        weights: Floats,
        alpha: float,
        horizon: int,
        empirical: bool,
        given: dict[str, Any],
    ) -> Self:
        """Align "exog", "variance_exog", "factor" and "tr_var" with the returns."""
        tr_var = given.pop("tr_var")
        is_pair = isinstance(tr_var, Mapping) or (
            isinstance(tr_var, list | tuple) and len(tr_var) == 2
        )
        is_pair |= isinstance(tr_var, pd.DataFrame) and tr_var.shape[1] == 2
        given |= two_variables(tr_var) if is_pair else {"tr_var1": tr_var}
        dated: dict[str, Observations | str] = {}
        for name, x in given.items():
            if x is not None:
                argument = "tr_var" if name == "tr_var1" and not is_pair else name
                is_word = name.startswith("tr_var") and is_time(x, argument)
                dated[name] = x if is_word else check_regressors(x, argument, data, signed=True)
        return cls(data, weights, alpha, horizon, empirical, dated)

    def targets(self, rows: slice) -> Floats:
        """Give what the forecasts for these rows are of."""
        values = self.data.values[rows.start : rows.stop + self.horizon - 1]
        return np.lib.stride_tricks.sliding_window_view(values, self.horizon, axis=0).sum(axis=2)

    def for_fit(self, model: Model, rows: slice) -> dict[str, Any]:
        """Give the regressors and the "tr_var" with which a model is fitted to some rows."""
        variables = [self._cut(name, rows) for name in self._variables_of(model)]
        tr_var = tuple(variables) if len(variables) > 1 else next(iter(variables), None)
        return {"tr_var": tr_var} | self._regressors(model, rows)

    def for_filter(self, model: Model, rows: Any) -> dict[str, Any]:
        """Give those with which its fit goes on through some rows, which may repeat."""
        names = [x for x in self._variables_of(model) if not isinstance(self.dated.get(x), str)]
        variables = {name: self._cut(name, rows) for name in names}
        tr_var = variables if len(variables) > 1 else next(iter(variables.values()), None)
        return {"tr_var": tr_var} | self._regressors(model, rows)

    def _regressors(self, model: Model, rows: Any) -> dict[str, Any]:
        names = (*REGRESSORS, "factor") if model.factors else REGRESSORS
        return {name: self._cut(name, rows) for name in names}

    def _variables_of(self, model: Model) -> list[str]:
        if model.correlations not in TRANSITIONS or self.data.series == 1:
            return []
        return ["tr_var1", "tr_var2"][: 1 + TRANSITIONS.index(model.correlations)]

    def _cut(self, name: str, rows: Any) -> Any:
        given = self.dated.get(name)
        if not isinstance(given, Observations):
            return given
        values = given.values[rows]
        return values if given.names is None else pd.DataFrame(values, columns=given.names)
