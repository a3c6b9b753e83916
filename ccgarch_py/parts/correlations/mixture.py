"""Correlations that are a weighted mean of constant states. With one state they are constant."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.models.stcc.transition import logistic, state_weights


@dataclass(frozen=True, eq=False)
class Mixture:
    """The `Correlations` of CCC and STCC models."""

    exact_forecasts: ClassVar[bool] = True
    saved: ClassVar[tuple[str, ...]] = ("states", "transitions")

    states: Floats  # 2^d×N×N
    transitions: Floats  # (γ, c) for each variable

    def among(self, series: Sequence[int]) -> Self:
        return replace(self, states=self.states[:, series][:, :, series])

    def along(self, z: Floats, variables: Floats) -> tuple[Floats, Self]:
        return self.expected(variables), self

    def after(self, z: Floats) -> Self:
        return self

    def expected(self, variables: Floats) -> Floats:
        return np.tensordot(self._weights(variables), self.states, 1)

    def colored(self, draws: Floats, variables: Floats) -> Floats:
        rows, states = draws.reshape(-1, draws.shape[-1]), self.states.reshape(len(self.states), -1)
        return _core.color_mixture(rows, self._weights(variables), states).reshape(draws.shape)

    def of_paths(self, draws: Floats, variables: Floats) -> Floats:
        return np.broadcast_to(self.expected(variables), (*draws.shape, draws.shape[-1]))

    def _weights(self, variables: Floats) -> Floats:
        return state_weights(logistic(self.transitions, variables))
