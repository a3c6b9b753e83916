"""The laws of motion of Q_t: their parameters, and the recursion at frozen values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple, Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, vector
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.inference.layout import normalized
from ccgarch_py.models.dcc.wide_paths import are_wide, correlate_wide
from ccgarch_py.parts.protocols import Shocks

DYNAMICS = ENGLE, CORRECTED, ASYMMETRIC = "dcc", "cdcc", "adcc"
CONSTANT = "constant"
LABELS = ("dcc alpha", "dcc beta", "dcc gamma")


class DccModel(NamedTuple):
    """The core's description of a second stage, whose parameters are α, β, then γ and η."""

    motion: int = 0  # a place in DYNAMICS
    student: bool = False
    shrinkage: float = 0.0
    fall_target: Floats = np.empty((0, 0))
    fall_weight: float = 1.0
    held_tail: float = 0.0  # η, where it is not among the parameters

    @property
    def dynamics(self) -> str:
        """The name of the law of motion, as the option `dynamics` spells it."""
        return DYNAMICS[self.motion]

    @property
    def weights(self) -> Floats:
        """Q_t is positive definite while its parameters times these add up to less than 1."""
        return np.array([1.0, 1.0, self.fall_weight] if self.dynamics == ASYMMETRIC else [1.0, 1.0])


def fall_weight(target: Floats, falls: Floats) -> float:
    """Give δ, the largest eigenvalue of Q̄⁻¹N̄, over a stack of such matrices."""
    inverse_root = np.linalg.inv(np.linalg.cholesky(target))
    return float(np.linalg.eigvalsh(inverse_root @ falls @ inverse_root.swapaxes(-1, -2)).max())


def expected_falls(R: Floats) -> Floats:
    """Give E[nn'] for normal or Student t innovations with these correlations."""
    return (R * (np.pi / 2 + np.arcsin(R)) + np.sqrt(1 - R**2)) / (2 * np.pi)


@stored("dcc dynamics")
@dataclass(frozen=True, eq=False)
class DccDynamics:
    """The `Correlations` of DCC models: Q_{t+1} = intercept + α·xx' + γ·nn' + β·Q_t."""

    forecast_note: ClassVar[str] = (
        "Beyond horizon 1, correlations are Engle and Sheppard's (2001) approximation. Beyond "
        "horizon 1, covariances approximate by taking the product of those forecasts."
    )

    target: Floats
    intercept: Floats
    Q: Floats
    alpha: float
    beta: float
    gamma: float
    corrected: bool

    @classmethod
    def start(cls, model: DccModel, phi: Floats, target: Floats, Q0: Floats, z0: Floats) -> Self:
        """Set the recursion before its first date, given Q and z of the date before."""
        alpha, beta = phi[:2].tolist()
        intercept, gamma = (1 - alpha - beta) * target, 0.0
        if model.dynamics == ASYMMETRIC:
            gamma = float(phi[2])
            intercept -= gamma * model.fall_target
        before = cls(target, intercept, Q0, alpha, beta, gamma, model.dynamics == CORRECTED)
        return before._after(z0[None])

    @classmethod
    def constant(cls, R: Floats) -> Self:
        """Give the recursion that stays at R."""
        return cls(R, R, R, 0.0, 0.0, 0.0, False)

    @property
    def rule(self) -> tuple[Floats, float, float, float, bool, Floats]:
        """The recursion as the core takes it."""
        return self.intercept, self.alpha, self.beta, self.gamma, self.corrected, self.Q

    @property
    def typical(self) -> Floats:
        return normalized(self.target)

    @property
    def transitions(self) -> Floats:
        return np.empty(0)

    def blocks(self, shocks: Shocks, series: Sequence[int], dates: int) -> Iterator[Floats]:
        state, z = self._among(series), shocks.z[:, series]
        for first in range(0, len(z), dates):
            rows = z[first : first + dates]
            path, Q = _core.continue_dcc(rows, state.rule, len(rows))
            state = replace(state, Q=Q)
            yield path.reshape(len(rows), *Q.shape)

    def after(self, shocks: Shocks) -> Self:
        return self._after(shocks.z)

    def expected(self, variables: Floats, series: Sequence[int] | None = None) -> Floats:
        """Let P_t itself revert as Q_t would: Engle and Sheppard's (2001) approximation."""
        own = self if series is None else self._among(series)
        typical = normalized(own.target)
        return typical + self._decay(len(variables))[:, None, None] * (normalized(own.Q) - typical)

    def correlate(self, draws: Floats, variables: Floats) -> Floats:
        if are_wide(draws):
            return correlate_wide(self, draws)
        rows = draws.reshape(-1, len(self.Q))
        return _core.correlate_dcc(rows, self.rule, draws.shape[1], 0)[0].reshape(draws.shape)

    def of_paths(self, draws: Floats, variables: Floats, series: Sequence[int]) -> Floats:
        shape = *draws.shape[:2], len(series), len(series)
        if are_wide(draws) or list(series) != list(range(len(self.Q))):
            rule, paths = self._among(series).rule, self.correlate(draws, variables)[:, :, series]
            return np.reshape([_core.continue_dcc(z, rule, len(z))[0] for z in paths], shape)
        rows = draws.reshape(-1, len(self.Q))
        return _core.correlate_dcc(rows, self.rule, draws.shape[1], len(rows))[1].reshape(shape)

    def with_last(self, z: Floats) -> Floats:
        """Give the other series' correlations with the last, along one path or each of several."""
        rho, column, diagonal = np.empty_like(z[..., :-1]), self.Q[-1], self.Q.diagonal()
        for t in range(z.shape[-2]):
            sizes, now = np.sqrt(diagonal), z[..., t, :]
            rho[..., t, :] = (column / (sizes * sizes[..., -1:]))[..., :-1]
            x = now * sizes if self.corrected else now
            column = self.intercept[-1] + self.beta * column + self.alpha * x * x[..., -1:]
            diagonal = self.intercept.diagonal() + self.beta * diagonal + self.alpha * x * x
            if self.gamma:
                falls = np.minimum(now, 0)
                column += self.gamma * falls * falls[..., -1:]
                diagonal += self.gamma * falls * falls
        return rho

    def expected_with_last(self, horizon: int) -> Floats:
        """Forecast those correlations, as `expected` does."""
        typical, first = (normalized(Q)[-1, :-1] for Q in (self.target, self.Q))
        return np.asarray(typical + self._decay(horizon)[:, None] * (first - typical))

    def _decay(self, horizon: int) -> Floats:
        persistence = min(self.alpha + self.beta + self.gamma / 2, 1.0)
        return np.asarray(persistence ** np.arange(horizon), dtype=float)

    def _among(self, series: Sequence[int]) -> Self:
        """Keep some series, whose block of Q_t does not depend on the others."""
        block = np.ix_(series, series)
        return replace(
            self, target=self.target[block], intercept=self.intercept[block], Q=self.Q[block]
        )

    def _after(self, z: Floats) -> Self:
        return replace(self, Q=_core.continue_dcc(z, self.rule, 0)[1])


def check_dynamic(values: object, name: str, model: DccModel) -> Floats:
    """Check α, β and perhaps γ, of a stationary and positive definite Q_t."""
    weights = model.weights
    names = ["alpha", "beta", "gamma"][: len(weights)]
    phi = vector(values, name, len(weights), f" ({', '.join(names)})")
    if phi.min() < 0 or phi @ weights >= 1:
        total = "alpha + beta"
        if model.dynamics == ASYMMETRIC:
            total += f" + {model.fall_weight:.4g}·gamma"
        raise ValueError(
            f"{name} must not be negative, and needs {total} < 1 to be stationary rather than "
            f"explosive, got {phi.tolist()}"
        )
    return phi
