"""The `Margins` of series that each have a model of their own."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.stored import stored
from ccgarch_py.parts.means.arma import Arma, ArmaMeans
from ccgarch_py.parts.means.regressors import Regressors, weighted_regressors
from ccgarch_py.parts.protocols import MarginalLaw, RegressorEffects
from ccgarch_py.parts.univariate.regression import ParameterGroups, Regression
from ccgarch_py.parts.univariate.volatility import EXACT, VARIANCES, Volatility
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
    law: MarginalLaw
    level: float
    # What past dates still add to each of the next means, and then to each of the next v.
    state: Floats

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
        return replace(self, state=_core.regression_start(*without._for_core(y, np.zeros(len(y)))))

    def filter(
        self, x: Floats, shift: Floats, variance_shift: Floats
    ) -> tuple[Floats, Floats, Self]:
        """Give e and h for the dates after the mean's lags, and the state after them."""
        y = self.mean.less_known(x, shift)
        model, point = self._for_core(y, variance_shift[len(self.mean.ar) :])
        e, h, state = _core.continue_regression(model, point, self.state)
        return e, h, replace(self, state=state)

    def simulated(self, z: Floats, variance_shift: Floats) -> tuple[Floats, Floats]:
        """Give h and e, for a row of innovations for each path."""
        model, point = self._for_core(z.ravel(), np.tile(variance_shift, len(z)))
        e, h = _core.simulate_regression(model, point, self.state, z.shape[1])
        return h.reshape(z.shape), e.reshape(z.shape)

    def expected(self, variance_shift: Floats) -> Floats:
        """Forecast h, under the margin's own law."""
        v = self._propagated(self.omega + variance_shift, self.state[len(self.mean.ma) :])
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

    def _for_core(self, y: Floats, variance_shift: Floats) -> tuple[Regression, Floats]:
        """Pass all that the variance's regressors add as one regressor, of weight 1."""
        mean, w, shape = self.mean, (self.omega + variance_shift)[:, None], self.law.shape
        counts = len(mean.in_mean), len(mean.ma), self.news.shape[1], len(self.beta)
        kinds = list(VARIANCES).index(self.variance), len(shape)
        point = ParameterGroups(
            np.append(mean.in_mean, mean.ma), np.ones(1), self.news, self.beta, self.power, shape
        )
        return Regression(y, np.empty((len(y), 0)), w, *counts, *kinds), point.joined()


@stored("separate margins")
@dataclass(frozen=True, eq=False)
class SeparateMargins:
    """A model for each series, with no spillovers between them."""

    each: tuple[Margin, ...]

    @property
    def mean(self) -> ArmaMeans:
        return ArmaMeans(tuple(margin.mean for margin in self.each))

    @property
    def level(self) -> Floats:
        return np.array([margin.level for margin in self.each])

    @property
    def forecast_note(self) -> str:
        notes = dict.fromkeys(margin.volatility.forecast_note(margin.law) for margin in self.each)
        return " ".join(note for note in notes if note != EXACT) or EXACT

    def title(self, family: str) -> str:
        names = {str(margin) for margin in self.each}
        name = names.pop() if len(names) == 1 else "separate"
        return f"{family} on {name} margins" if family else name

    def effects(self, exog: object, variance_exog: object, like: Observations) -> RegressorEffects:
        of_means = [margin.mean.exog for margin in self.each]
        of_variances = [margin.variance_exog for margin in self.each]
        return RegressorEffects(
            weighted_regressors(of_means, exog, "exog", like),
            weighted_regressors(of_variances, variance_exog, "variance_exog", like),
        )

    def filter(self, returns: Floats, effects: RegressorEffects) -> tuple[Floats, Floats, Self]:
        shared = slice(self.mean.lags - len(returns), None)
        filtered = [
            margin.filter(returns[:, i], effects.mean[:, i], effects.variance[:, i])
            for i, margin in enumerate(self.each)
        ]
        eps = np.column_stack([e[shared] for e, _, _ in filtered])
        h = np.column_stack([h[shared] for _, h, _ in filtered])
        return eps, h, type(self)(tuple(after for _, _, after in filtered))

    def expected_h(self, ahead: RegressorEffects) -> Floats:
        return np.column_stack([x.expected(ahead.variance[:, i]) for i, x in enumerate(self.each)])

    def simulated(self, z: Floats, ahead: RegressorEffects) -> tuple[Floats, Floats]:
        paths = [x.simulated(z[..., i], ahead.variance[:, i]) for i, x in enumerate(self.each)]
        h, eps = np.stack(paths, axis=-1)
        return h, eps

    def responses(self, horizon: int, fall: float) -> Floats:
        own = np.column_stack([margin.responses(horizon, fall) for margin in self.each])
        return own[:, :, None] * np.eye(len(self.each))

    def by_source(self, eps: Floats, h: Floats) -> Iterator[tuple[Indices, Floats]]:
        return ((np.array([i]), h[:, [i]]) for i in range(len(self.each)))

    def equation(self) -> None:
        return None

    def spillover_matrices(self) -> dict[str, Floats]:
        return {}
