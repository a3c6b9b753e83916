"""The law of the innovations: multivariate Student t with unit variances, or normal."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.parts.laws import normal_scores
from ccgarch_py.parts.laws.bivariate import conditional_quantile, quantile_at
from ccgarch_py.parts.protocols import MarginalLaw

# Searches run on η = 1/ν, in which the likelihood stays regular up to the normal.
TAIL_LABEL, TAIL_LIMITS = "nu", (1 / _core.most_df, 1 / _core.least_df)


@stored("elliptical law")
@dataclass(frozen=True)
class EllipticalLaw:
    """Student's t of unit variances, or with infinite `df` the normal. Portfolios share it.

    It is both a `JointLaw` and a `MarginalLaw`.
    """

    forecast_note: ClassVar[str] = ""
    mode: ClassVar[float] = 0

    df: float = math.inf

    @property
    def is_normal(self) -> bool:
        """Whether the tails are the normal's."""
        return math.isinf(self.df)

    @property
    def suffix(self) -> str:
        return "" if self.is_normal else "-t"

    @property
    def shape(self) -> Floats:
        return np.array([] if self.is_normal else [1 / self.df])

    def log_pdf(self, z: Floats) -> Floats:
        return self.log_density(z * z, 1)

    def to_normal(self, z: Floats) -> Floats:
        return z if self.is_normal else normal_scores.to_normal(z, self.df)

    def from_normal(self, scores: Floats) -> Floats:
        return scores if self.is_normal else normal_scores.from_normal(scores, self.df)

    def marginal(self, series: int) -> MarginalLaw:
        return self

    def shocks(self, z: Floats) -> Floats:
        return z

    def innovations(self, shocks: Floats) -> Floats:
        return shocks

    def draws(self, dates: int, series: int, rng: np.random.Generator) -> Floats:
        normal = rng.standard_normal((dates, series))
        if self.is_normal:
            return normal
        normal *= np.sqrt((self.df - 2) / rng.chisquare(self.df, (dates, 1)))
        return normal

    def even_draws(self, count: int, series: int) -> Floats:
        """Give the same quasi-random draws at every call. `count` is a power of 2."""
        points = scipy.stats.qmc.Sobol(series + 1, seed=0).random(count).clip(1e-9, 1 - 1e-9)
        normal = scipy.special.ndtri(points[:, 1:])
        if not self.is_normal:
            normal *= np.sqrt((self.df - 2) / scipy.special.chdtri(self.df, points[:, :1]))
        return np.asarray(normal)

    def log_densities(self, z: Floats, shocks: Floats, distances: Floats) -> Floats:
        return self.log_density(distances, z.shape[1])

    def correlations(self, P: Floats, series: Sequence[int]) -> Floats:
        return P

    def tail(
        self, exposures: Floats, P: Floats, series: Sequence[int], alpha: float
    ) -> tuple[Floats, Floats]:
        spread = np.sqrt(np.einsum("ti,tij,tj->t", exposures, P, exposures).clip(min=0))
        return self.quantile(alpha) * spread, self.tail_mean(alpha) * spread

    def distress_quantile(self, rho: Floats, target: int, alpha: float, level: float) -> Floats:
        return conditional_quantile(rho, self.df, alpha, level)

    def quantile_at(self, rho: Floats, target: int, alpha: float, level: float) -> Floats:
        """Do as `distress_quantile`, with the other series exactly at its `level` quantile."""
        return quantile_at(rho, self.df, alpha, self.quantile(level))

    def calm_quantile(self, rho: Floats, target: int, given: int, alpha: float) -> Floats:
        """Do as `distress_quantile`, with the other series' z between -1 and 1."""
        return conditional_quantile(rho, self.df, alpha, *calm_levels(self))

    def distress_mean(self, rho: Floats, target: int, level: float) -> Floats:
        return rho * self.tail_mean(level)

    def log_density(self, m: Floats, n: int) -> Floats:
        """Give the log-density of n uncorrelated series whose squares add up to m."""
        if self.is_normal:
            return -(n * math.log(2 * math.pi) + m) / 2
        df = self.df
        constant = math.lgamma((df + n) / 2) - math.lgamma(df / 2)
        return constant - (n * math.log(math.pi * (df - 2)) + (df + n) * np.log1p(m / (df - 2))) / 2

    def quantile(self, alpha: float) -> float:
        """Give the value that one series falls below with probability alpha."""
        if self.is_normal:
            return float(scipy.special.ndtri(alpha))
        return float(scipy.special.stdtrit(self.df, alpha)) * math.sqrt(1 - 2 / self.df)

    def tail_mean(self, alpha: float) -> float:
        """Give the mean of one series below its `alpha` quantile."""
        q = self.quantile(alpha)
        fatness = 1 if self.is_normal else (self.df - 2 + q * q) / (self.df - 1)
        return -fatness * math.exp(self.log_density(np.array(q * q), 1)) / alpha


def calm_levels(law: MarginalLaw) -> tuple[float, float]:
    """Give the probabilities that z is below 1, and below -1."""
    upper, lower = scipy.special.ndtr(law.to_normal(np.array([1.0, -1.0])))
    return float(upper), float(lower)


def starting_tail(z: Floats) -> float:
    """Give the η that matches the typical kurtosis of standardised residuals."""
    squares = z * z
    excess = max(float(np.median(np.einsum("ti,ti->i", squares, squares))) / len(z) - 3, 0.15)
    return min(excess / (4 * excess + 6), 0.18)
