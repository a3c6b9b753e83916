"""The `Margins` of one vector variance equation, which can carry spillovers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.inference.layout import FALL, SQUARE, VARIANCE, Garch, Links, VarianceLayout, by_lag
from ccgarch_py.parts.means.regressors import refuse_regressors
from ccgarch_py.parts.means.var import VarMean
from ccgarch_py.parts.protocols import RegressorEffects
from ccgarch_py.parts.variance.link_score import link_statistics
from ccgarch_py.parts.variance.sources import driven_by


@stored("vector margins")
@dataclass(frozen=True, eq=False)
class VectorMargins:
    """A least-squares mean, and h_t = a + Σ A_j·ε²_{t-j} + Σ B_j·h_{t-j} on its residuals."""

    forecast_note: ClassVar[str] = "Means and variances are exact."

    mean: VarMean
    layout: VarianceLayout
    theta: Floats
    level: Floats  # also the pre-sample ε² and h
    state: Floats | None = None  # the core's regressors, once there is a past

    @property
    def links(self) -> Links:
        return self.layout.all_links

    def title(self, family: str, law: str) -> str:
        layout = self.layout
        if layout.extended:
            family = f"E{family}" if family.isupper() else f"Extended {family}"
        name = f"{family}-{'GJR-GARCH' if layout.leverage else 'GARCH'}({layout.p},{layout.q}){law}"
        return f"Sparse {name}" if layout.links else name

    def effects(self, exog: object, variance_exog: object, like: Observations) -> RegressorEffects:
        refuse_regressors(exog=exog, variance_exog=variance_exog)
        return RegressorEffects.none(like.nobs)

    def filter(self, returns: Floats, effects: RegressorEffects) -> tuple[Floats, Floats, Self]:
        eps = self.mean.residuals(returns)
        h = _core.continue_variances(eps, self.layout.terms, self.theta, self._state)
        return eps, h, replace(self, state=self.layout.state(self.level, eps, h))

    def expected_h(self, ahead: RegressorEffects) -> Floats:
        """Forecast h exactly: its mean follows a VAR, which the known surprises still push."""
        recent = self._state[1:].reshape(self.layout.lags, -1, self.layout.series)
        h = recent[:, VARIANCE]
        pushes = self._pushes(recent[:, SQUARE] - h, recent[:, FALL] - h / 2, ahead.dates)
        return self._propagated(pushes + self.equation().a, h)

    def simulated(self, z: Floats, ahead: RegressorEffects) -> tuple[Floats, Floats]:
        rows, terms = z.reshape(-1, z.shape[-1]), self.layout.terms
        h, eps = _core.simulate_variances(rows, terms, self.theta, self._state, ahead.dates)
        return h.reshape(z.shape), eps.reshape(z.shape)

    def responses(self, horizon: int, fall: float) -> Floats:
        n, lags = self.layout.series, self.layout.lags
        surprises = np.zeros((n, lags, n))
        surprises[:, 0] = np.eye(n)
        calm = np.zeros((lags, n))
        paths = [self._propagated(self._pushes(x, fall * x, horizon), calm) for x in surprises]
        return np.stack(paths, axis=-1)

    def by_source(self, eps: Floats, h: Floats) -> Iterator[tuple[Indices, Floats]]:
        garch = self.equation()
        return (driven_by(source, garch, eps) for source in range(self.layout.series))

    def from_market(self, eps: Floats, h: Floats) -> None:
        return None

    def equation(self) -> Garch:
        return self.layout.unpack(self.theta)

    def spillover_matrices(self, unitless: bool) -> dict[str, Floats]:
        if not self.layout.all_links:
            return {}
        units = self.layout.units(self.level**0.5) if unitless else 1
        _, A, B, G = self.layout.unpack(self.theta / units)
        titles = {"A: squared returns": A, "B: variances": B, "G: squared falls": G}
        return {title: by_lag(x).sum(axis=0) for title, x in titles.items() if x is not None}

    def link_statistics(
        self, eps: Floats, h: Floats, effects: RegressorEffects, target: int, sources: list[int]
    ) -> Floats:
        return link_statistics(self.layout, eps, h, target, sources)

    @property
    def _state(self) -> Floats:
        return self.layout.state(self.level) if self.state is None else self.state

    def _pushes(self, squares: Floats, falls: Floats, horizon: int) -> Floats:
        """Give what past surprises, the latest first, add to each later variance directly."""
        garch, q = self.equation(), self.layout.q
        pushes = np.zeros((horizon, self.layout.series))
        for matrices, surprises in (garch.A, squares), (garch.G, falls):
            if matrices is None:
                continue
            for k in range(min(horizon, q)):
                pushes[k] += np.einsum("lij,lj->i", by_lag(matrices)[k:], surprises[: q - k])
        return pushes

    def _propagated(self, pushes: Floats, recent: Floats) -> Floats:
        _, A, B, _ = self.equation().expected()
        return _core.continue_autoregression(pushes, A + B, recent.ravel(), len(pushes))
