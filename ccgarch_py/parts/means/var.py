"""The conditional mean, which least squares takes out before the variances are modelled."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, option, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.data.screening import require_size
from ccgarch_py.parts.protocols import RegressorEffects

_MOST_CHOSEN_LAGS = 10


@stored("var mean")
@dataclass(frozen=True, eq=False)
class VarMean:
    """r_t = c + Σ Φ_j·r_{t-j} + ε_t. Each column of `params` is an equation: c, Φ_1, Φ_2, ...

    A zero mean has no rows.
    """

    params: Floats

    @property
    def lags(self) -> int:
        """The rows that serve only as lags."""
        return max(len(self.params) - 1, 0) // int(self.params.shape[1])

    @property
    def has_memory(self) -> bool:
        return self.lags > 0

    @property
    def description(self) -> str:
        return f"VAR({self.lags})" if self.lags else "constant" if self.params.size else ""

    def residuals(self, returns: Floats) -> Floats:
        """Give ε, on the dates after the lags."""
        if not len(self.params):
            return returns
        return returns[self.lags :] - self._regressors(returns) @ self.params

    def least_squares(self, returns: Observations) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Give the estimates and White's standard errors, labelled as statsmodels does."""
        X = self._regressors(returns.values)
        size = np.linalg.norm(X, axis=0)
        influence = np.linalg.pinv(X / size) / size[:, None]
        errors = np.sqrt(influence**2 @ self.residuals(returns.values) ** 2)
        lagged = [f"L{lag + 1}.{name}" for lag in range(self.lags) for name in returns.columns]
        rows = ["const", *lagged][: len(self.params)]
        return (
            pd.DataFrame(self.params, rows, returns.columns, copy=True),
            pd.DataFrame(errors, rows, returns.columns),
        )

    def continued(
        self, returns: Floats, past_eps: Floats, eps: Floats, h: Floats, ahead: RegressorEffects
    ) -> Floats:
        return self._run(eps + self.params[:1].sum(axis=0), returns[::-1][: self.lags].ravel())

    def responses(self, horizon: int) -> Floats:
        """Give the moving-average matrices from lag 0 on."""
        return self.passed_on(np.eye(horizon, 1).repeat(self.params.shape[1], axis=1))

    def passed_on(self, impulses: Floats) -> Floats:
        """Give the responses to each series' column of residuals, by lag, series and source."""
        n = self.params.shape[1]
        shocks = impulses.T[:, :, None] * np.eye(n)[:, None]
        return self._run(shocks, np.zeros(n * self.lags)).transpose(1, 2, 0)

    def _run(self, shocks: Floats, state: Floats) -> Floats:
        rows, slopes = shocks.reshape(-1, shocks.shape[-1]), self.params[1:].T
        return _core.continue_autoregression(rows, slopes, state, shocks.shape[1]).reshape(
            shocks.shape
        )

    def _regressors(self, returns: Floats) -> Floats:
        past = [returns[self.lags - lag : -lag] for lag in range(1, self.lags + 1)]
        constant = np.ones((len(returns) - self.lags, min(len(self.params), 1)))
        return np.hstack([constant, *past])


def check_mean(mean: object, lags: object) -> str:
    """Check the estimators' options, and give the mean's kind."""
    kind = option(mean, "mean", ("zero", "constant", "var"))
    if lags is not None and kind != "var":
        raise ValueError("lags belongs to mean='var'; the variances' lags are set by order")
    return kind


def check_lags(lags: object) -> int | str | None:
    """Check the order of a VAR. The default of 1 is None."""
    if isinstance(lags, str):
        return option(lags, "lags, unless a number,", ("aic", "bic"))
    count = 1 if lags is None else whole_number(lags, "lags", least=1)
    return None if count == 1 else count


def fit_mean(returns: Observations, kind: str, lags: object) -> VarMean:
    """Estimate the mean by least squares."""
    nobs, n = returns.values.shape
    if kind == "zero":
        return VarMean(np.empty((0, n)))
    if kind == "constant":
        return VarMean(returns.values.mean(axis=0, keepdims=True))
    from statsmodels.tsa.vector_ar.var_model import VAR

    order = check_lags(lags) or 1
    criterion = order if isinstance(order, str) else None
    count = min(_MOST_CHOSEN_LAGS, max(nobs // (5 * n), 1)) if isinstance(order, str) else order
    require_size(returns, count + 2 * n * (count + 1), 2, f"a VAR({count})")
    check_memory(4 * nobs * n * count, f"a VAR({count})", "use fewer lags")
    scale = returns.values.std(axis=0)
    params = np.asarray(VAR(returns.values / scale).fit(count, ic=criterion).params)
    return VarMean(params * scale / np.append(1, np.tile(scale, len(params) // n))[:, None])
