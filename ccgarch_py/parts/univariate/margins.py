"""The `Margins` of series that each have a model of their own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.stored import stored
from ccgarch_py.parts.means.arma import Arma, ArmaMeans
from ccgarch_py.parts.means.regressors import Regressors
from ccgarch_py.parts.protocols import Shifts
from ccgarch_py.parts.univariate.regression import Regression


@stored("margin")
@dataclass(frozen=True, eq=False)
class Margin:
    """One series' frozen model."""

    mean: Arma
    omega: float
    variance_exog: Regressors
    alpha: Floats
    beta: Floats
    level: float
    # What past dates still add to each of the next means, and then to each of the next variances.
    state: Floats

    def __str__(self) -> str:
        name = f"GARCH({len(self.beta)},{len(self.alpha)})"
        parts = [str(self.mean), name, "M" if len(self.mean.in_mean) else ""]
        return "-".join(filter(None, parts))

    @property
    def memory(self) -> Floats:
        """The coefficients of the autoregression that the expected variance follows."""
        total = np.zeros(max(len(self.alpha), len(self.beta)))
        total[: len(self.alpha)] += self.alpha
        total[: len(self.beta)] += self.beta
        return total

    def along(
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
        """Forecast h."""
        return self._propagated(self.omega + variance_shift, self.state[len(self.mean.ma) :])

    def responses(self, horizon: int, fall: float) -> Floats:
        """Give the effect on E h of a unit surprise in e²."""
        return self._propagated(np.zeros(horizon), self.alpha)

    def _propagated(self, drift: Floats, pushes: Floats) -> Floats:
        shocks, memory = drift.copy(), self.memory
        shocks[: len(pushes)] += pushes[: len(shocks)]
        calm = np.zeros(len(memory))
        return _core.continue_autoregression(shocks[:, None], memory[None], calm, len(shocks))[:, 0]

    def _for_core(self, y: Floats, variance_shift: Floats) -> tuple[Regression, Floats]:
        """Pass all that the variance's regressors add as one regressor, of weight 1."""
        mean, w = self.mean, (self.omega + variance_shift)[:, None]
        counts = len(mean.in_mean), len(mean.ma), len(self.alpha), len(self.beta)
        point = np.concatenate([mean.in_mean, mean.ma, [1], self.alpha, self.beta])
        return Regression(y, np.empty((len(y), 0)), w, *counts), point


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
        return "Means and variances are exact."

    def title(self, family: str) -> str:
        names = {str(margin) for margin in self.each}
        if len(names) > 1:
            return f"{family} on separate margins"
        return "-".join(filter(None, [family, *names]))

    def shifts(self, exog: object, variance_exog: object, like: Observations) -> Shifts:
        of_means = [margin.mean.exog for margin in self.each]
        of_variances = [margin.variance_exog for margin in self.each]
        return Shifts(
            _effects(of_means, exog, "exog", like),
            _effects(of_variances, variance_exog, "variance_exog", like),
        )

    def along(self, returns: Floats, shifts: Shifts) -> tuple[Floats, Floats, Self]:
        shared = slice(self.mean.lags - len(returns), None)
        filtered = [
            margin.along(returns[:, i], shifts.mean[:, i], shifts.variance[:, i])
            for i, margin in enumerate(self.each)
        ]
        eps = np.column_stack([e[shared] for e, _, _ in filtered])
        h = np.column_stack([h[shared] for _, h, _ in filtered])
        return eps, h, type(self)(tuple(after for _, _, after in filtered))

    def expected(self, ahead: Shifts) -> Floats:
        return np.column_stack([x.expected(ahead.variance[:, i]) for i, x in enumerate(self.each)])

    def simulated(self, z: Floats, ahead: Shifts) -> tuple[Floats, Floats]:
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


def _effects(
    regressors: list[Regressors], given: object, argument: str, like: Observations
) -> Floats:
    return np.column_stack([own.effect(given, argument, like) for own in regressors])
