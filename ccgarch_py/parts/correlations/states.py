"""Correlations that are a weighted mean of constant states. With one state they are constant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.parts.correlations.transitions import logistic, state_weights
from ccgarch_py.parts.protocols import Shocks


@stored("mixture")
@dataclass(frozen=True, eq=False)
class StateCorrelations:
    """The `Correlations` of CCC and STCC models."""

    forecast_note: ClassVar[str] = (
        "Correlations are exact. Beyond horizon 1, covariances approximate by taking the product "
        "of those forecasts."
    )

    states: Floats  # 2^d×N×N
    transitions: Floats  # (γ, c) for each variable

    @classmethod
    def constant(cls, R: Floats) -> Self:
        """Give correlations that never move."""
        return cls(R[None], np.empty(0))

    @property
    def typical(self) -> Floats | None:
        return self.states[0].copy() if len(self.states) == 1 else None

    def blocks(self, shocks: Shocks, series: Sequence[int], dates: int) -> Iterator[Floats]:
        for first in range(0, len(shocks.z), dates):
            yield self.expected(shocks.variables[first : first + dates], series)

    def after(self, shocks: Shocks) -> Self:
        return self

    def expected(self, variables: Floats, series: Sequence[int] | None = None) -> Floats:
        states = self.states if series is None else self.states[:, series][:, :, series]
        return np.tensordot(self._weights(variables), states, 1)

    def correlate(self, draws: Floats, variables: Floats) -> Floats:
        rows, states = draws.reshape(-1, draws.shape[-1]), self.states.reshape(len(self.states), -1)
        return _core.correlate_states(rows, self._weights(variables), states).reshape(draws.shape)

    def of_paths(self, draws: Floats, variables: Floats, series: Sequence[int]) -> Floats:
        P = self.expected(variables, series)
        return np.broadcast_to(P, (len(draws), *P.shape))

    def _weights(self, variables: Floats) -> Floats:
        return state_weights(logistic(self.transitions, variables))
