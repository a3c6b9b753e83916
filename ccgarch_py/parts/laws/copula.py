"""Margins with laws of their own, joined by a Gaussian or Student copula."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.parts.laws.bivariate import conditional_quantile
from ccgarch_py.parts.laws.elliptical import EllipticalLaw, calm_levels
from ccgarch_py.parts.laws.hermite import Expansion
from ccgarch_py.parts.laws.portfolio import simulated_mean_in_tail, simulated_tail
from ccgarch_py.parts.protocols import JointLaw, MarginalLaw


def normal_scores_of(z: Floats, margins: Sequence[MarginalLaw]) -> Floats:
    """Give the normal values with the probabilities that each column's law gives it."""
    return np.column_stack([law.to_normal(z[:, i]) for i, law in enumerate(margins)])


@stored("copula")
@dataclass(frozen=True, eq=False)
class Copula:
    """The `JointLaw` whose shocks are the values of `base` with the probabilities of each z."""

    base: EllipticalLaw
    margins: tuple[MarginalLaw, ...]

    @property
    def suffix(self) -> str:
        return " Gaussian copula" if self.base.is_normal else " t copula"

    @property
    def forecast_note(self) -> str:
        return "The returns' correlations follow from the copula's by quadrature."

    def marginal(self, series: int) -> MarginalLaw:
        return self.margins[series]

    def shocks(self, z: Floats) -> Floats:
        scores = normal_scores_of(z, self.margins)
        with np.errstate(over="ignore", invalid="ignore"):
            shocks = self.base.from_normal(scores)
            if not np.isfinite(shocks**2).all():
                raise ValueError(
                    f"a return of {np.abs(z).max():.0f} standard deviations is too unlikely under "
                    "its margin for this copula: check it, or give the margins dist='t'"
                )
        return shocks

    def innovations(self, shocks: Floats) -> Floats:
        columns = [self._innovation(i, shocks[..., i]) for i in range(len(self.margins))]
        return np.stack(columns, axis=-1)

    def draws(self, dates: int, series: int, rng: np.random.Generator) -> Floats:
        return self.base.draws(dates, series, rng)

    def log_slopes(self, z: Floats, shocks: Floats) -> Floats:
        """Give the logarithm of each shock's derivative in its z."""
        own = np.column_stack([law.log_pdf(z[:, i]) for i, law in enumerate(self.margins)])
        return own - self.base.log_pdf(shocks)

    def log_densities(self, z: Floats, shocks: Floats, distances: Floats) -> Floats:
        joint = self.base.log_density(distances, z.shape[1])
        return joint + self.log_slopes(z, shocks).sum(axis=1)

    def correlations(self, P: Floats, series: Sequence[int]) -> Floats:
        return P if len(series) == 1 else self._expansion.correlations(P, series)

    def tail(
        self, exposures: Floats, P: Floats, series: Sequence[int], alpha: float
    ) -> tuple[Floats, Floats]:
        if len(series) > 1:
            return simulated_tail(self.base, [self.margins[i] for i in series], exposures, P, alpha)
        law, held = self.margins[series[0]], exposures[:, 0]
        # A short position loses in the upper tail, whose mean balances that of all the rest.
        upper = law.quantile(1 - alpha), -law.tail_mean(1 - alpha) * (1 - alpha) / alpha
        quantile = np.where(held > 0, law.quantile(alpha), upper[0])
        return held * quantile, held * np.where(held > 0, law.tail_mean(alpha), upper[1])

    def distress_quantile(self, rho: Floats, target: int, alpha: float, level: float) -> Floats:
        return self._innovation(target, self.base.distress_quantile(rho, target, alpha, level))

    def quantile_at(self, rho: Floats, target: int, alpha: float, level: float) -> Floats:
        """Do as `distress_quantile`, with the other series exactly at its `level` quantile."""
        return self._innovation(target, self.base.quantile_at(rho, target, alpha, level))

    def calm_quantile(self, rho: Floats, target: int, given: int, alpha: float) -> Floats:
        """Do as `distress_quantile`, with the other series' z between -1 and 1."""
        levels = calm_levels(self.margins[given])
        return self._innovation(target, conditional_quantile(rho, self.base.df, alpha, *levels))

    def mean_in_tail(
        self, at_risk: Floats, exposures: Floats, P: Floats, series: Sequence[int], level: float
    ) -> Floats:
        """Give the mean of at_risk'·z at each date, given exposures'·z in its lowest `level`."""
        if len(series) == 1:
            return self.tail(exposures, P, series, level)[1] * at_risk[:, 0] / exposures[:, 0]
        margins = [self.margins[i] for i in series]
        return simulated_mean_in_tail(self.base, margins, at_risk, exposures, P, level)

    def distress_mean(self, rho: Floats, target: int, level: float) -> Floats:
        return self._expansion.mean_below(rho, target, self.base.quantile(level)) / level

    def _innovation(self, series: int, shocks: Floats) -> Floats:
        return self.margins[series].from_normal(self.base.to_normal(shocks))

    @cached_property
    def _expansion(self) -> Expansion:
        return Expansion(self.base.df, self._innovation)


def joint_law(law: MarginalLaw) -> JointLaw:
    """Give one series' law the interface of a joint one."""
    return law if isinstance(law, EllipticalLaw) else Copula(EllipticalLaw(), (law,))
