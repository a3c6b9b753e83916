"""One series' mean, variance equation and law, at frozen parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.parts.means.arma import Arma
from ccgarch_py.parts.means.regressors import Regressors
from ccgarch_py.parts.protocols import MarginalLaw
from ccgarch_py.parts.univariate.regression import ParameterGroups, Regression
from ccgarch_py.parts.univariate.volatility import VARIANCES, Volatility
from ccgarch_py.parts.variance.properties.stationarity import lag_radius


@stored("margin")
@dataclass(frozen=True, eq=False)
class Margin:
    """One series' frozen model. The coefficients are those that `volatility` describes."""

    mean: Arma
    variance: str
    omega: float
    variance_exog: Regressors
    news: Floats
    beta: Floats
    power: Floats
    dist: str
    law: MarginalLaw
    level: float
    # What past dates still add to each of the next means, and then to each of the next v.
    state: Floats
    linked: bool = False  # whether its variance has regressors that the residuals make

    def __str__(self) -> str:
        name = f"{self.volatility.name}({len(self.beta)},{self.news.shape[1]})"
        parts = [str(self.mean), name, "M" if len(self.mean.in_mean) else ""]
        return "-".join(filter(None, parts)) + self.law.suffix

    @property
    def volatility(self) -> Volatility:
        """The kind of variance equation."""
        return VARIANCES[self.variance]

    @cached_property
    def memory(self) -> Floats:
        """The coefficients of the autoregression that E v follows."""
        total = np.zeros(max(self.news.shape[1], len(self.beta)))
        total[: self.news.shape[1]] += self.volatility.mean_news(self.law, self.power) @ self.news
        total[: len(self.beta)] += self.beta
        return total

    @property
    def persistence(self) -> float:
        """The rate at which E v forgets a shock."""
        return lag_radius(self.memory[None]) if np.isfinite(self.memory).all() else math.inf

    def started(self, x: Floats, shift: Floats) -> Self:
        """Set the state before the sample, as the likelihood does."""
        y = self.mean.less_known(x, shift) - self.mean.in_mean.sum() * self.level
        without = replace(self, mean=replace(self.mean, in_mean=np.empty(0)))
        return replace(self, state=_core.regression_start(*without.regression(y)))

    def regression(self, y: Floats) -> tuple[Regression, Floats]:
        """Give the core's model of y, less the known part of its mean, and that model's point."""
        mean, ones = self.mean, np.ones((len(y), 1))
        counts = len(mean.in_mean), len(mean.ma), self.news.shape[1], len(self.beta)
        of_mean, omega = np.append(mean.in_mean, mean.ma), np.array([self.omega])
        point = ParameterGroups(of_mean, omega, self.news, self.beta, self.power, self.law.shape)
        return Regression(y, ones[:, :0], ones, *counts, self.variance, self.dist), point.joined()

    def known_variances(self, variance_shift: Floats) -> Floats:
        """Give what ω, the regressors and the past dates add to each of the next v."""
        known, owed = self.omega + variance_shift, self.state[len(self.mean.ma) :]
        known[: len(owed)] += owed[: len(known)]
        return known

    def own_part(self, e: Floats, added: Floats) -> Floats:
        """Run a linear equation from zero and without ω, on these residuals and what is added."""
        squares = [e**2] if len(self.news) == 1 else [e**2 * (e > 0), e**2 * (e < 0)]
        for weights, news in zip(self.news, squares, strict=True):
            added = added + np.convolve(news, np.append(0, weights))[: len(e)]
        return self.remembered(added)

    def remembered(self, added: Floats) -> Floats:
        """Give the part of a linear equation's variances that these additions to it cause."""
        return np.asarray(scipy.signal.lfilter([1.0], np.append(1, -self.beta), added))

    def expected(self, variance_shift: Floats) -> Floats:
        """Forecast h, under the margin's own law."""
        v = self._propagated(self.known_variances(variance_shift), np.empty(0))
        responses = np.array([self._propagated(np.zeros(len(v)), row) for row in self.news])
        with np.errstate(over="ignore"):
            return self.volatility.forecast(v, responses, self.law, self.power)

    def responses(self, horizon: int, fall: float) -> Floats:
        """Give the effect on E h of a unit surprise in e²: its slope, if that is not linear."""
        return self._propagated(np.zeros(horizon), self.volatility.surprise(fall) @ self.news)

    def _propagated(self, drift: Floats, pushes: Floats) -> Floats:
        shocks = drift.copy()
        shocks[: len(pushes)] += pushes[: len(shocks)]
        if len(shocks) == 1:  # which needs no moment of the law
            return shocks
        if not np.isfinite(self.memory).all():
            raise ValueError(
                f"this APARCH has no closed form beyond horizon 1, because its power delta = "
                f"{self.power[0]:.3g} is not below nu = {self.law.df:.3g}: use "
                "forecast(horizon, 'simulation'), or fit variance='gjr'"
            )
        memory, calm = self.memory[None], np.zeros(len(self.memory))
        return _core.continue_autoregression(shocks[:, None], memory, calm, len(shocks))[:, 0]
