"""Hong's (2001) test: squared cross-correlations at all lags, weighted by a kernel."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats, option, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations
from ccgarch_py.fits.univariate import UnivariateFit
from ccgarch_py.inference.hypotheses.regression import explained_squares
from ccgarch_py.parts.univariate.regression import lagged
from ccgarch_py.spillovers.cross.correlations import (
    Correlogram,
    CrossCorrelationTest,
    check_direction,
    require_lags,
)
from ccgarch_py.spillovers.cross.residuals import FirstStage


def _quadratic_spectral(z: Floats) -> Floats:
    # This scale gives Daniell's curvature at 0, and is the one that reproduces Hong's tables.
    x = np.sqrt(5 / 3) * np.pi * z
    return np.where(x < 0.01, 1 - x**2 / 10 + x**4 / 280, 3 / x**2 * (np.sin(x) / x - np.cos(x)))


# For z > 0. Each is 1 at 0.
_KERNELS: dict[str, Callable[[Floats], Floats]] = {
    "truncated": lambda z: np.where(z <= 1, 1.0, 0.0),
    "bartlett": lambda z: (1 - z).clip(min=0),
    "daniell": np.sinc,
    "parzen": lambda z: np.where(z <= 0.5, 1 - 6 * z**2 + 6 * z**3, 2 * (1 - z).clip(min=0) ** 3),
    "quadratic-spectral": _quadratic_spectral,
    "tukey-hanning": lambda z: (1 + np.cos(np.pi * z.clip(max=1))) / 2,
}
_FORMS = ("plain", "starred", "trun", "regression")


def hong_test(
    x: Data | UnivariateFit,
    y: Data | UnivariateFit,
    lags: int = 5,
    kernel: str = "daniell",
    moment: str = "variance",
    direction: str = "y->x",
    standardized: bool = False,
    *,
    form: str = "plain",
    lag_zero: bool = True,
    order: tuple[int, int] | None = None,
    mean_lags: int | None = None,
) -> CrossCorrelationTest:
    """Test for causality in variance or in mean, with more weight on recent lags.

    The statistic is Q1 for one direction and Q2 for both. It is referred to the upper tail of
    N(0, 1), so a negative one is never evidence. At the 5% level it rejects about 7% of true nulls.

    Parameters
    ----------
    x, y : array_like or fit
        Returns, standardised residuals, or fits of `garch_estimation` or `fdar_estimation`.
    lags : int
        The bandwidth M: lag j has the weight k(j/M)².
    kernel : str
        "daniell", "bartlett", "parzen", "quadratic-spectral" (or "qs"), "tukey-hanning" or
        "truncated".
    moment, direction, standardized, lag_zero, order, mean_lags
        As in `cheung_ng_test`.
    form : {"plain", "starred", "trun", "regression"}
        Q; Q*, which divides r(j)² by ``1 - |j|/T``; or, with no kernel, (S - df)/√(2·df) or the
        same of n·R² from a regression on M lags, which tests one direction only.

    Returns
    -------
    CrossCorrelationTest

    Examples
    --------
    >>> cc.hong_test(returns["CAC"], returns["FTSE"], direction="both")
    H0: neither of CAC and FTSE causes the other in variance, even on the same date
    statistic = 137.9579, p-value = 0
      H0: CAC and FTSE are unrelated in variance on the same date
        statistic = 354.3484, df = 1, p-value = 4.789e-79
      H0: FTSE does not cause CAC in variance
        statistic = -0.9948, p-value = 0.8401
      H0: CAC does not cause FTSE in variance
        statistic = 2.6787, p-value = 0.003696
      H0: neither of CAC and FTSE causes the other in variance at a later date
        statistic = 1.1907, p-value = 0.1169
    """
    way, statistic = check_direction(direction, lag_zero), Hong.check(lags, kernel, form)
    stage = FirstStage.check(moment, standardized, order, mean_lags)
    return statistic.test(stage.of_pair(x, y), stage.moment, way)


@dataclass(frozen=True)
class Hong:
    """The checked options of the statistic."""

    bandwidth: int
    kernel: str
    form: str

    @classmethod
    def check(cls, lags: object = 5, kernel: object = "daniell", form: object = "plain") -> Self:
        """Check the user's options."""
        name = option(
            kernel.lower() if isinstance(kernel, str) else kernel, "kernel", [*_KERNELS, "qs"]
        )
        name = "quadratic-spectral" if name == "qs" else name
        bandwidth, kind = whole_number(lags, "lags", least=1), option(form, "form", _FORMS)
        if kind in ("trun", "regression"):
            if name not in ("daniell", "truncated"):
                raise ValueError(f"form={kind!r} weighs all lags alike, so it takes no kernel")
            name = "truncated"
        if bandwidth == 1 and name not in ("truncated", "quadratic-spectral"):
            raise ValueError(f"with lags=1 the {name} kernel gives every lag zero weight: raise it")
        return cls(bandwidth, name, kind)

    def test(self, z: Observations, moment: str, way: str) -> CrossCorrelationTest:
        """Test a pair of standardised residuals."""
        require_lags(self.bandwidth, z.nobs)
        pair = Correlogram(z, moment, about_one=True)
        if self.form == "regression":
            return pair.test(self._regression, self._one_way(way, z.nobs), self.bandwidth)
        return pair.test(functools.partial(_weighted, *self._weights(z.nobs)), way, self.bandwidth)

    def _weights(self, nobs: int) -> tuple[Floats, Floats, Floats]:
        """Give, from lag 0 on, the weight of T·r² and what it adds to C and to D."""
        everywhere = self.kernel in ("daniell", "quadratic-spectral")
        j = np.arange(nobs if everywhere else self.bandwidth + 1)
        k2, share = np.append(1, _KERNELS[self.kernel](j[1:] / self.bandwidth) ** 2), 1 - j / nobs
        if self.form == "trun":
            return k2, k2, k2
        if self.form == "starred":
            return k2 / share, k2, (1 - 1 / (nobs - j)) * k2**2
        return k2, share * k2, share * (share - 1 / nobs) * k2**2

    def _one_way(self, way: str, nobs: int) -> str:
        if way not in ("y->x", "x->y"):
            raise ValueError("form='regression' tests one direction: pass 'y->x' or 'x->y'")
        if 3 * self.bandwidth > nobs:
            raise ValueError(
                f"a regression on {nobs} residuals carries lags up to {nobs // 3}, got "
                f"lags={self.bandwidth}"
            )
        check_memory(3 * nobs * self.bandwidth, "this regression", "use fewer lags")
        return way

    def _regression(self, pair: Correlogram, way: str) -> tuple[float, float, None]:
        M, (effect, cause) = self.bandwidth, pair.series[:: 1 if way == "y->x" else -1]
        u, past = effect[M:] - effect[M:].mean(), lagged(cause, range(1, M + 1), M)
        # Hong multiplies R² by T; by the T - M rows used, the test keeps its size at large M.
        explained = len(u) * explained_squares(u, (past - past.mean(axis=0)).T) / float(u @ u)
        return _normal(explained - M, M)


def _weighted(
    weights: Floats, C: Floats, D: Floats, pair: Correlogram, way: str
) -> tuple[float, float, None]:
    ahead, behind = pair.r[1 : len(weights)], pair.r[: -len(weights) : -1]
    sides = {"y->x": [ahead], "x->y": [behind]}.get(way, [ahead, behind])
    excess = sum(pair.nobs * (r * r) @ weights[1:] - C[1:].sum() for r in sides)
    variance = len(sides) * D[1:].sum()
    if way == "both":
        excess, variance = excess + pair.nobs * pair.r[0] ** 2 - C[0], variance + D[0]
    return _normal(excess, variance)


def _normal(excess: float, D: float) -> tuple[float, float, None]:
    statistic = float(excess / np.sqrt(2 * D))
    return statistic, float(scipy.special.ndtr(-statistic)), None
