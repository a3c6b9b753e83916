"""Cross-correlations, the directions that their lags test, and the tests' result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd
import scipy

from ccgarch_py.data.arguments import Floats, option, switch
from ccgarch_py.data.observations import Observations
from ccgarch_py.inference.hypotheses.results import HypothesisTest
from ccgarch_py.plotting.canvas import plain, short_names
from ccgarch_py.plotting.grids import correlogram

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DIRECTIONS = ("y->x", "x->y", "both")
# A direction, or both without lag 0.
LAGGED = "both without lag 0"
# Gives the statistic, its p-value and its degrees of freedom for a direction.
Statistic: TypeAlias = Callable[["Correlogram", str], tuple[float, float, int | None]]


def check_direction(direction: object, lag_zero: object) -> str:
    """Check which lags are tested."""
    way = option(direction, "direction", DIRECTIONS)
    return LAGGED if not switch(lag_zero, "lag_zero") and way == "both" else way


def require_lags(longest: int, nobs: int) -> None:
    """Refuse a lag at which fewer than two dates overlap."""
    if longest > nobs - 2:
        raise ValueError(f"{nobs} residuals carry lags up to {nobs - 2}, got lags={longest}")


class Correlogram:
    """r(k) pairs x at date t with y at t - k, so a positive lag tests whether y leads x."""

    def __init__(self, z: Observations, moment: str, about_one: bool) -> None:
        """For variances, `about_one` centres the squares at 1 rather than at their means."""
        series = z.values.T**2 if moment == "variance" else z.values.T
        center = 1 if about_one and moment == "variance" else series.mean(axis=1, keepdims=True)
        self.series, self.nobs, self.moment = np.ascontiguousarray(series - center), z.nobs, moment
        self.names = [str(name) for name in z.columns]
        lengths = np.linalg.norm(self.series, axis=1, keepdims=True)
        if lengths.min() < 1e-10:
            raise ValueError(
                f"the squares of {z.name_of(lengths.argmin())} are constant, and correlate with "
                "nothing"
            )
        self.series /= lengths

    @cached_property
    def r(self) -> Floats:
        """The correlations, so that r[k] is r(k) for negative k too."""
        size = scipy.fft.next_fast_len(2 * self.nobs - 1, real=True)
        u, v = scipy.fft.rfft(self.series, size)
        return scipy.fft.irfft(u * v.conj(), size)

    def null(self, way: str) -> str:
        """Say what a direction's test denies."""
        x, y = self.names
        neither = f"neither of {x} and {y} causes the other in {self.moment}"
        return {
            "y->x": f"{y} does not cause {x} in {self.moment}",
            "x->y": f"{x} does not cause {y} in {self.moment}",
            "both": f"{neither}, even on the same date",
            LAGGED: f"{neither} at a later date",
            "lag 0": f"{x} and {y} are unrelated in {self.moment} on the same date",
        }[way]

    def test(self, statistic: Statistic, way: str, longest: int) -> CrossCorrelationTest:
        """Test one direction, or both with the parts that they are made of."""
        parts = {}
        if way in ("both", LAGGED):
            same_date = self.nobs * float(self.r[0]) ** 2
            pvalue = float(scipy.special.chdtrc(1, same_date))
            parts["lag 0"] = HypothesisTest(same_date, pvalue, 1, self.null("lag 0"))
            for part in ("y->x", "x->y", LAGGED):
                parts[part] = HypothesisTest(*statistic(self, part), self.null(part))
        lags = np.arange(-longest, longest + 1)
        return CrossCorrelationTest(
            *statistic(self, way),
            self.null(way),
            None,
            parts,
            self.nobs,
            self.r[lags],
            self.names,
            self.moment,
        )


@dataclass(frozen=True, eq=False, repr=False)
class CrossCorrelationTest(HypothesisTest):
    """The result of `cheung_ng_test` or `hong_test`, which ask whether one series leads another.

    Attributes
    ----------
    statistic, pvalue : float
    df : int or None
        The degrees of freedom. None where the statistic is not referred to χ².
    null : str
        The null hypothesis, in words.
    parts : dict
        Of a two-way test: the tests "lag 0", "y->x", "x->y" and "both without lag 0". Correlation
        on the same date is enough to make the whole reject, so read these too.
    nobs : int
        The dates of the residuals.
    """

    _components = ("statistic", "pvalue", "df", "null", "parts", "correlations")

    parts: Mapping[str, HypothesisTest] = field(default_factory=dict)
    nobs: int = 0
    _r: Floats = field(default_factory=lambda: np.empty(0))
    _series: list[str] = field(default_factory=list)
    _moment: str = ""

    @cached_property
    def correlations(self) -> pd.DataFrame:
        """By lag: r, its own two-sided test √T·r, the 95% band around 0, and who leads."""
        longest, root = len(self._r) // 2, self.nobs**0.5
        band, (x, y) = -scipy.special.ndtri(0.025) / root, self._series
        columns = {
            "r": self._r,
            "statistic": root * self._r,
            "pvalue": 2 * scipy.special.ndtr(-root * np.abs(self._r)),
            "lower": -band,
            "upper": band,
            "leader": [x] * longest + ["neither"] + [y] * longest,
        }
        return pd.DataFrame(columns, pd.RangeIndex(-longest, longest + 1, name="lag"))

    def plot(self) -> Figure:
        """Draw the cross-correlogram. This needs the extra ``plot``."""
        x, y = map(plain, short_names(self._series))
        return correlogram(
            self.correlations, f"Cross-correlations of {x} and {y} in {self._moment}"
        )

    def __str__(self) -> str:
        lines = [f"  H0: {part.null}\n    {part._figures()}" for part in self.parts.values()]
        return "\n".join([super().__str__(), *lines])
