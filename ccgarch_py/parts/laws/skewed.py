"""Fernández and Steel's (1998) skewed t, with mean 0 and variance 1."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.parts.laws.elliptical import EllipticalLaw

SKEW_LABEL, SKEW_LIMITS = "skew", (0.1, 10.0)


@stored("skewed t")
@dataclass(frozen=True)
class SkewedT:
    """u = s·z + μ is a t whose right half is stretched by ξ, and its left by 1/ξ."""

    suffix: ClassVar[str] = "-skew-t"
    is_normal: ClassVar[bool] = False

    df: float
    skew: float

    @property
    def shape(self) -> Floats:
        return np.array([1 / self.df, self.skew])

    @property
    def mode(self) -> float:
        return -self._center / self._spread

    def log_pdf(self, z: Floats) -> Floats:
        constant = math.log(2 * self._spread / (self.skew + 1 / self.skew))
        return constant + self._symmetric.log_pdf(self._unstretched(z))

    def to_normal(self, z: Floats) -> Floats:
        t = self._unstretched(z)
        scores = self._symmetric.to_normal(-np.abs(t))
        log_tails = scipy.special.log_ndtr(scores) + self._log_mass(t < 0)
        return np.where(t < 0, 1, -1) * scipy.special.ndtri_exp(log_tails)

    def from_normal(self, scores: Floats) -> Floats:
        left = scores < scipy.special.ndtri(1 / (1 + self.skew**2))
        log_tails = scipy.special.log_ndtr(np.where(left, scores, -scores)) - self._log_mass(left)
        t = self._symmetric.from_normal(scipy.special.ndtri_exp(log_tails))
        return (np.where(left, 1 / self.skew, -self.skew) * t - self._center) / self._spread

    def quantile(self, alpha: float) -> float:
        return float(self.from_normal(np.array(scipy.special.ndtri(alpha))))

    def tail_mean(self, alpha: float) -> float:
        xi, t = self.skew, self._symmetric
        left = 1 / (1 + xi**2)
        if alpha <= left:
            total = alpha * t.tail_mean(alpha / left / 2) / xi
        else:  # the whole mean, less what lies above
            total = self._center + (1 - alpha) * xi * t.tail_mean((1 - alpha) / (1 - left) / 2)
        return (total / alpha - self._center) / self._spread

    @property
    def _symmetric(self) -> EllipticalLaw:
        return EllipticalLaw(self.df)

    @cached_property
    def _center(self) -> float:
        return -self._symmetric.tail_mean(0.5) * (self.skew - 1 / self.skew)

    @cached_property
    def _spread(self) -> float:
        return math.sqrt(self.skew**2 + self.skew**-2 - 1 - self._center**2)

    def _unstretched(self, z: Floats) -> Floats:
        u = self._spread * z + self._center
        return u * np.where(u < 0, self.skew, 1 / self.skew)

    def _log_mass(self, left: np.ndarray) -> Floats:
        """Give the logarithm of each half's probability over the symmetric t's."""
        return np.log(2 / (1 + np.array([self.skew**-2, self.skew**2])))[left.astype(np.intp)]
