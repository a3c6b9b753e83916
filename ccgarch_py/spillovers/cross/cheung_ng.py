"""Cheung and Ng's (1996) test: a sum of squared cross-correlations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats, Indices, option, vector, whole_number
from ccgarch_py.data.observations import Data, Observations
from ccgarch_py.fits.univariate import UnivariateFit
from ccgarch_py.inference.hypotheses.weighted_squares import upper_tail
from ccgarch_py.spillovers.cross.correlations import (
    LAGGED,
    Correlogram,
    CrossCorrelationTest,
    check_direction,
    require_lags,
)
from ccgarch_py.spillovers.cross.residuals import FirstStage

_MOST_LAGS_WITH_WINDOW = 1000


def cheung_ng_test(
    x: Data | UnivariateFit,
    y: Data | UnivariateFit,
    lags: int | tuple[int, int] = 5,
    moment: str = "variance",
    direction: str = "y->x",
    standardized: bool = False,
    *,
    weights: str | None = None,
    window: int = 0,
    lag_zero: bool = True,
    order: tuple[int, int] | None = None,
    mean_lags: int | None = None,
) -> CrossCorrelationTest:
    """Test for causality in variance or in mean, by S = T·Σ r(k)².

    Parameters
    ----------
    x, y : array_like or fit
        Returns, standardised residuals, or fits of `garch_estimation` or `fdar_estimation`.
    lags : int or (first, last)
        The lags 1 to `lags` in each direction tested, or those of a range; (3, 3) is lag 3 alone.
    moment : {"variance", "mean"}
        Whether r correlates the residuals' squares or the residuals.
    direction : {"y->x", "x->y", "both"}
        "y->x" tests whether y causes x.
    standardized : bool
        Whether the series are standardised residuals already.
    weights : {None, "T", "T+2"}
        For small samples, multiply r(k)² by ``T/(T-|k|)`` or ``(T+2)/(T-|k|)``.
    window : int
        Unless 0, Koch and Yang's statistic: each term is the square of a sum of `window` + 1
        neighbouring correlations, which rewards runs of one sign. It is not χ², and has no df.
    lag_zero : bool
        Whether "both" includes the same date.
    order, mean_lags : optional
        The first stage for returns: GARCH(1,1) with a constant and one lag in the mean by default.
        The lags are of both series for a test of variances, and its own for a test of means.

    Returns
    -------
    CrossCorrelationTest
        Its `correlations` has the test of each single lag.

    Examples
    --------
    >>> cc.cheung_ng_test(returns["CAC"], returns["FTSE"])
    H0: FTSE does not cause CAC in variance
    statistic = 1.5086, df = 5, p-value = 0.9121
    """
    way, form = check_direction(direction, lag_zero), CheungNg.check(lags, weights, window)
    stage = FirstStage.check(moment, standardized, order, mean_lags)
    return form.test(stage.of_pair(x, y), stage.moment, way)


@dataclass(frozen=True)
class CheungNg:
    """The checked options of the statistic."""

    first: int
    last: int
    weights: str | None
    window: int

    @classmethod
    def check(cls, lags: object = 5, weights: object = None, window: object = 0) -> Self:
        """Check the user's options."""
        ends = [1, lags] if np.ndim(np.asarray(lags)) == 0 else vector(lags, "lags", 2).tolist()
        first = whole_number(ends[0], "the first of lags", least=1)
        last = whole_number(ends[1], "lags", least=first)
        width = whole_number(window, "window", least=0)
        if width > last - first:
            raise ValueError(f"window must be below the {last - first + 1} lags, got {width}")
        if width and last > _MOST_LAGS_WITH_WINDOW:
            raise ValueError(f"with a window, lags may be at most {_MOST_LAGS_WITH_WINDOW:,}")
        form = None if weights is None else option(weights, "weights", ("T", "T+2"))
        return cls(first, last, form, width)

    def test(self, z: Observations, moment: str, way: str) -> CrossCorrelationTest:
        """Test a pair of standardised residuals."""
        require_lags(self.last, z.nobs)
        return Correlogram(z, moment, about_one=False).test(self._statistic, way, self.last)

    def _runs(self, way: str) -> list[Indices]:
        """List the lags tested, in runs of neighbours."""
        ahead = np.arange(self.first, self.last + 1)
        behind = -ahead[::-1]
        runs = {
            "y->x": [ahead],
            "x->y": [behind],
            LAGGED: [behind, ahead],
            "both": [behind, np.array([0]), ahead],
        }[way]
        return [np.concatenate(runs)] if way == "both" and self.first == 1 else runs

    def _statistic(self, pair: Correlogram, way: str) -> tuple[float, float, int | None]:
        runs, total = self._runs(way), 0.0
        for lags in runs:
            r = pair.r[lags]
            if self.weights:
                top = pair.nobs + 2 if self.weights == "T+2" else pair.nobs
                r = r * np.sqrt(top / (pair.nobs - abs(lags)))
            sums = np.convolve(r, np.ones(min(self.window + 1, len(r))), "valid")
            total += pair.nobs * float(sums @ sums)
        if not self.window:
            df = sum(map(len, runs))
            return total, float(scipy.special.chdtrc(df, total)), df
        return total, upper_tail(total, np.concatenate([self._spectrum(x) for x in runs])), None

    def _spectrum(self, lags: Indices) -> Floats:
        """Give the weights of the χ²(1) variables that a run's windows add up to."""
        if len(lags) == 1:
            return np.ones(1)
        places = np.arange(len(lags) - self.window)
        return np.linalg.eigvalsh((self.window + 1 - abs(places - places[:, None])).clip(min=0))
