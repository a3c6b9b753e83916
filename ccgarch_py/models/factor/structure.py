"""ε = u + b·f, where the residuals u and the factor f follow one DCC, with the factor last.

So H = L·H*·L' for L = [I, b] and the components' own covariance matrix H*.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NoReturn, Self

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.fits.matrices import scaled
from ccgarch_py.inference.layout import Links, normalized
from ccgarch_py.models.dcc.dynamics import DccDynamics
from ccgarch_py.parts.means.regressors import refuse_regressors
from ccgarch_py.parts.means.var import VarMean
from ccgarch_py.parts.protocols import Margins, RegressorEffects, Shocks

_TRIMMED = 0.1


def market_of(eps: Floats) -> Floats:
    """Give each date's trimmed mean. The plain one would leave the residuals collinear."""
    cut = max(int(_TRIMMED * eps.shape[1]), 1)
    return np.asarray(np.sort(eps, axis=1)[:, cut:-cut].mean(axis=1))


def components_of(eps: Floats, factor: Floats, loadings: Floats) -> Floats:
    """Give the residuals u, and then the factor."""
    return np.column_stack([eps - np.outer(factor, loadings), factor])


@stored("factor structure")
@dataclass(frozen=True, eq=False)
class FactorStructure:
    """Both the `Margins` and the `Correlations` of the series.

    Paths draw a shock for each series and one for the factor. The user's own factor travels
    as the only column of the mean's effects.
    """

    mean: VarMean
    loadings: Floats
    factor_mean: float | None  # of the user's own factor, if there is one
    level: Floats
    margins: Margins  # of the components
    dynamics: DccDynamics

    @property
    def forecast_note(self) -> str:
        notes = f"{self.margins.forecast_note} {self.dynamics.forecast_note}"
        return f"The series' moments follow from the factor's and the residuals'. {notes}"

    @property
    def links(self) -> Links:
        return ()

    @property
    def typical(self) -> None:
        return None

    @property
    def transitions(self) -> Floats:
        return np.empty(0)

    def title(self, family: str, law: str) -> str:
        return f"One-factor {self.margins.title(family, law)}"

    def effects(self, exog: object, variance_exog: object, like: Observations) -> RegressorEffects:
        refuse_regressors(exog=exog, variance_exog=variance_exog)
        return RegressorEffects.none(like.nobs)

    def no_effects(self, dates: int) -> RegressorEffects:
        """Give the effects that the components' margins take, which have no regressors."""
        return self.margins.effects(None, None, Observations(np.empty((dates, 0)), "the factor"))

    def components(self, returns: Floats, effects: RegressorEffects) -> Floats:
        """Give the residuals u and the factor, on the dates after the mean's lags."""
        eps = self.mean.residuals(returns)
        if self.factor_mean is None:
            return components_of(eps, market_of(eps), self.loadings)
        factor = effects.mean[self.mean.lags :, 0] - self.factor_mean
        return components_of(eps, factor, self.loadings)

    def filter(self, returns: Floats, effects: RegressorEffects) -> tuple[Floats, Floats, Self]:
        x = self.components(returns, effects)
        _, h, margins = self.margins.filter(x, self.no_effects(len(x)))
        shocks = Shocks(x / np.sqrt(h), h, x[:, :0])
        after = replace(self, margins=margins, dynamics=self.dynamics.after(shocks))
        return self.mean.residuals(returns), self.variances(shocks.z, h), after

    def variances(self, z: Floats, h: Floats) -> Floats:
        """Give the series' variances, from the components' along one path or each of several."""
        return self._summed(h, self.dynamics.with_last(z))

    def expected_h(self, ahead: RegressorEffects) -> Floats:
        rho = self.dynamics.expected_with_last(ahead.dates)
        return self._summed(self.margins.expected_h(self.no_effects(ahead.dates)), rho)

    def simulated(self, z: Floats, ahead: RegressorEffects) -> tuple[Floats, Floats]:
        h, x = self.margins.simulated(z, self.no_effects(ahead.dates))
        return self.variances(z, h), x[..., :-1] + x[..., -1:] * self.loadings

    def responses(self, horizon: int, fall: float) -> NoReturn:
        _refuse("impulse responses")

    def by_source(self, eps: Floats, h: Floats) -> NoReturn:
        _refuse("split by source")

    def link_statistics(
        self, eps: Floats, h: Floats, effects: RegressorEffects, target: int, sources: list[int]
    ) -> NoReturn:
        _refuse("tests of spillovers")

    def from_market(self, eps: Floats, h: Floats) -> None:
        return None

    def equation(self) -> None:
        return None

    def spillover_matrices(self, unitless: bool) -> dict[str, Floats]:
        return {}

    def blocks(self, shocks: Shocks, series: Sequence[int], dates: int) -> Iterator[Floats]:
        own, chosen = shocks.components or shocks, self._with_factor(series)
        for k, P in enumerate(self.dynamics.blocks(own, chosen, dates)):
            yield self._correlations(P, own.h[k * dates : (k + 1) * dates], series)

    def after(self, shocks: Shocks) -> Self:
        if not len(shocks.z):
            return self
        own = shocks.components or shocks
        *_, margins = self.margins.filter(own.z * np.sqrt(own.h), self.no_effects(len(own.z)))
        return replace(self, margins=margins, dynamics=self.dynamics.after(own))

    def expected(self, variables: Floats, series: Sequence[int] | None = None) -> Floats:
        chosen = range(len(self.loadings)) if series is None else series
        h = self.margins.expected_h(self.no_effects(len(variables)))
        P = self.dynamics.expected(variables, self._with_factor(chosen))
        return self._correlations(P, h, chosen)

    def correlate(self, draws: Floats, variables: Floats) -> Floats:
        return self.dynamics.correlate(draws, variables)

    def of_paths(self, draws: Floats, variables: Floats, series: Sequence[int]) -> Floats:
        z = self.correlate(draws, variables)
        h, _ = self.margins.simulated(z, self.no_effects(len(variables)))
        P = self.dynamics.of_paths(draws, variables, self._with_factor(series))
        flat = self._correlations(P.reshape(-1, *P.shape[2:]), h.reshape(-1, h.shape[2]), series)
        return flat.reshape(*h.shape[:2], *flat.shape[1:])

    def _with_factor(self, series: Sequence[int]) -> list[int]:
        return [*series, len(self.loadings)]

    def _summed(self, h: Floats, rho: Floats) -> Floats:
        """Give the variance of u + b·f. `rho`, the correlations of u and f, is spent."""
        carried = np.sqrt(h[..., -1:]) * self.loadings
        rho *= np.sqrt(h[..., :-1])
        rho *= 2
        rho += carried
        rho *= carried
        rho += h[..., :-1]
        return rho

    def _correlations(self, P: Floats, h: Floats, series: Sequence[int]) -> Floats:
        H, b = scaled(P, h[:, self._with_factor(series)]), self.loadings[list(series)]
        carried = (H[:, :-1, -1] + H[:, -1:, -1] * b / 2)[:, :, None] * b
        return normalized(H[:, :-1, :-1] + (carried + carried.swapaxes(1, 2)))


def _refuse(what: str) -> NoReturn:
    raise ValueError(
        f"a factor model has no {what}, since its equations are the residuals' and not the "
        "series' own: fit one without factors, perhaps with common_factor=True"
    )
