"""Means that are estimated with each series' variance."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.parts.means.regressors import Regressors
from ccgarch_py.parts.means.var import VarMean
from ccgarch_py.parts.protocols import RegressorEffects


@stored("arma")
@dataclass(frozen=True, eq=False)
class Arma:
    """x_t = μ + Σ ar_i·x_{t-i} + ξ'exog_t + λ·h_t + Σ ma_i·e_{t-i} + e_t."""

    mu: float
    ar: Floats
    exog: Regressors
    in_mean: Floats  # λ, or nothing
    ma: Floats

    def __str__(self) -> str:
        return f"ARMA({len(self.ar)},{len(self.ma)})" if self.has_memory else ""

    @property
    def has_memory(self) -> bool:
        """Whether a residual moves later means."""
        return bool(len(self.ar) or len(self.ma))

    def less_known(self, x: Floats, shift: Floats) -> Floats:
        """Take out what needs no residual and no variance, on the dates after the lags."""
        first = len(self.ar)
        left = x[first:] - self.mu - shift[first:]
        for lag, coefficient in enumerate(self.ar, 1):
            left -= coefficient * x[first - lag : len(x) - lag]
        return left

    def continued(self, x: Floats, past_e: Floats, e: Floats, added: Floats) -> Floats:
        """Run on from x, for a row of e for each path. `added` is all that has no lag."""
        lags, horizon = len(self.ma), e.shape[1]
        before = np.append(np.zeros(lags), past_e)[len(past_e) :]
        every = np.hstack([np.tile(before, (len(e), 1)), e])
        shocks = e + added
        for lag, coefficient in enumerate(self.ma, 1):
            shocks += coefficient * every[:, lags - lag : lags - lag + horizon]
        state = x[::-1][: len(self.ar)]
        rows = _core.continue_autoregression(shocks.reshape(-1, 1), self.ar[None], state, horizon)
        return rows.reshape(e.shape)


@dataclass(frozen=True, eq=False)
class ArmaMeans:
    """The `Mean` of series that each have their own, after a least-squares one if there is any."""

    each: tuple[Arma, ...]
    first: VarMean

    @property
    def lags(self) -> int:
        return self.first.lags + max(len(mean.ar) for mean in self.each)

    @property
    def has_memory(self) -> bool:
        return self.first.has_memory or any(mean.has_memory for mean in self.each)

    @property
    def description(self) -> str:
        return self.first.description

    def continued(
        self, returns: Floats, past_eps: Floats, eps: Floats, h: Floats, ahead: RegressorEffects
    ) -> Floats:
        left, columns = self.first.residuals(returns), []
        for i, mean in enumerate(self.each):
            added = mean.mu + ahead.mean[:, i] + mean.in_mean.sum() * h[..., i]
            columns.append(mean.continued(left[:, i], past_eps[:, i], eps[..., i], added))
        paths = np.stack(columns, axis=-1)
        return self.first.continued(returns, left, paths, h, ahead) if self.description else paths

    def responses(self, horizon: int) -> Floats:
        impulse, calm = np.eye(1, horizon), np.zeros(self.lags)
        own = [mean.continued(calm, calm, impulse, np.zeros(horizon))[0] for mean in self.each]
        return self.first.passed_on(np.transpose(own))

    def least_squares(self, returns: Observations) -> tuple[pd.DataFrame, pd.DataFrame] | None:
        return self.first.least_squares(returns) if self.description else None
