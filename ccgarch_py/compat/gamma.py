"""Ahrens and Dieter's gamma and exponential samplers, in their papers' symbols."""

from __future__ import annotations

import functools
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable

_LN2 = math.log(2)
# q_k = Σ_{i ≤ k} (ln 2)^i / i!, which tends to 1.
_PARTIAL_SUMS = [*itertools.accumulate(_LN2**i / math.factorial(i) for i in range(1, 16)), 1.0]


class Source(ABC):
    """Where a sampler gets its raw draws."""

    @abstractmethod
    def uniform(self) -> float:
        """Draw from (0, 1)."""

    @abstractmethod
    def normal(self) -> float:
        """Draw from the standard normal distribution."""


def gamma_sampler(shape: float) -> Callable[[Source], float]:
    """Choose the sampler for a shape, at unit scale."""
    if shape >= 1:
        return _NearNormal(shape)
    return functools.partial(_small_shape, shape)


def _exponential(source: Source) -> float:
    """Draw by algorithm SA of Ahrens and Dieter (1972)."""
    u, whole = 2 * source.uniform(), 0.0
    while u <= 1:
        u, whole = 2 * u, whole + _LN2
    u -= 1
    count = next(k for k, q in enumerate(_PARTIAL_SUMS, start=1) if u <= q)
    if count == 1:
        return whole + u
    return whole + _LN2 * min(source.uniform() for _ in range(count))


def _small_shape(a: float, source: Source) -> float:
    """Draw by algorithm GS of Ahrens and Dieter (1974)."""
    b = 1 + a / math.e
    while True:
        p = b * source.uniform()
        if p < 1:
            x = threshold = p ** (1 / a)
        else:
            x = -math.log((b - p) / a)
            threshold = (1 - a) * math.log(x)
        if _exponential(source) >= threshold:
            return x


class _NearNormal:
    """Algorithm GD of Ahrens and Dieter (1982): X = (s + T/2)², where T is nearly normal."""

    def __init__(self, a: float) -> None:
        self.s = s = math.sqrt(a - 0.5)
        self.d = 4 * math.sqrt(2) - 12 * s
        self.q0 = math.log(2 * math.pi) / 2 - math.lgamma(a) + s * s * (math.log(s * s) - 1)
        # The Laplace hat's centre and scale, and the bound on the densities' difference.
        if a <= 3.686:
            self.hat = 0.463 + s + 0.178 * s * s, 1.235, 0.195 / s - 0.079 + 0.16 * s
        elif a <= 13.022:
            self.hat = 1.654 + 0.0076 * s * s, 1.68 / s + 0.275, 0.062 / s + 0.024
        else:
            self.hat = 1.77, 0.75, 0.1515 / s

    def __call__(self, source: Source) -> float:
        t = source.normal()
        if t < 0 and not self._keeps(t, source.uniform()):
            t = self._from_difference(source)
        return (self.s + t / 2) ** 2

    def _log_quotient(self, t: float) -> float:
        """Give the logarithm of T's density over the normal's."""
        s = self.s
        return self.q0 - s * t + t * t / 4 + 2 * s * s * math.log1p(t / (2 * s))

    def _keeps(self, t: float, u: float) -> bool:
        if self.d * u <= t**3:
            return True
        return self.s + t / 2 > 0 and math.log(1 - u) <= self._log_quotient(t)

    def _from_difference(self, source: Source) -> float:
        b, sigma, c = self.hat
        while True:
            e = _exponential(source)
            u = 2 * source.uniform() - 1
            t = b + math.copysign(sigma * e, u)
            if t < -0.71874483771719:
                continue
            q = self._log_quotient(t)
            if q > 0 and c * abs(u) <= math.expm1(q) * math.exp(e - t * t / 2):
                return t
