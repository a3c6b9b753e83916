"""A BEKK's law of motion, which gives a fit both its margins and its correlations."""

from __future__ import annotations

import enum
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, NoReturn, Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.fits.matrices import scaled
from ccgarch_py.inference.layout import Links, every_link
from ccgarch_py.models.bekk.layout import BekkLayout
from ccgarch_py.parts.means.regressors import refuse_regressors
from ccgarch_py.parts.means.var import VarMean
from ccgarch_py.parts.protocols import RegressorEffects, Shocks


class BekkInput(enum.IntEnum):
    """What the rows of a walk hold, as the core's BekkInput describes."""

    RESIDUALS, INNOVATIONS, DRAWS, NOTHING = range(4)


class BekkPath(NamedTuple):
    """A stretch of dates, and H after them."""

    h: Floats
    z: Floats
    correlations: Floats
    H: Floats


def walk(
    matrices: Floats, H: Floats, rows: Floats, given: BekkInput, series: Sequence[int] = ()
) -> BekkPath:
    """Run the stack of C, A, B and G from H, along one path of rows or each of several."""
    (C, A, B, G), chosen = matrices, np.array(series, dtype=np.intp)
    flat, length = rows.reshape(-1, len(H)), rows.shape[-2]
    h, z, P, after = _core.continue_bekk(flat, given, (C @ C.T, A, B, G, H), length, chosen)
    P = P.reshape(*rows.shape[:-1], len(chosen), len(chosen))
    return BekkPath(h.reshape(rows.shape), z.reshape(rows.shape), P, after)


def expect(matrices: Floats, H: Floats, horizon: int, series: Sequence[int] = ()) -> BekkPath:
    """Forecast from H, which is that of the first date."""
    return walk(matrices, H, np.zeros((horizon, len(H))), BekkInput.NOTHING, series)


@stored("bekk recursion")
@dataclass(frozen=True, eq=False)
class BekkRecursion:
    """H_{t+1} = CC' + A·ε_t·ε_t'·A' + B·H_t·B' + G·η_t·η_t'·G', on a least-squares mean."""

    mean: VarMean
    layout: BekkLayout
    theta: Floats
    level: Floats
    H: Floats  # of the next date

    @property
    def matrices(self) -> Floats:
        """The stack of C, A, B and G."""
        return self.layout.unpack(self.theta)

    @property
    def forecast_note(self) -> str:
        exact = "Means, variances and covariances are exact"
        if self.layout.leverage:
            exact += " to horizon 2. Later ones take the falls' moments at the forecast H"
        return f"{exact}. Correlations are those of the forecast covariances."

    @property
    def links(self) -> Links:
        return every_link(len(self.H)) if self.layout.form == "full" else ()

    @property
    def typical(self) -> None:
        return None

    @property
    def transitions(self) -> Floats:
        return np.empty(0)

    def title(self, family: str, law: str) -> str:
        form = "" if self.layout.form == "full" else f"{self.layout.form} "
        name = f"{'asymmetric ' * self.layout.leverage}{form}{family}(1,1){law}"
        return name[0].upper() + name[1:]

    def effects(self, exog: object, variance_exog: object, like: Observations) -> RegressorEffects:
        refuse_regressors(exog=exog, variance_exog=variance_exog)
        return RegressorEffects.none(like.nobs)

    def filter(self, returns: Floats, effects: RegressorEffects) -> tuple[Floats, Floats, Self]:
        eps = self.mean.residuals(returns)
        dates = self._walk(eps, BekkInput.RESIDUALS)
        return eps, dates.h, replace(self, H=dates.H)

    def expected_h(self, ahead: RegressorEffects) -> Floats:
        return expect(self.matrices, self.H, ahead.dates).h

    def simulated(self, z: Floats, ahead: RegressorEffects) -> tuple[Floats, Floats]:
        h = self._walk(z, BekkInput.INNOVATIONS).h
        return h, z * np.sqrt(h)

    def responses(self, horizon: int, fall: float) -> Floats:
        """Differentiate the forecasts in each ε_j², with the products ε_i·ε_j held as expected."""
        _, A, B, G = self.matrices
        changes = np.einsum("ij,kj->jik", A, A) + fall * np.einsum("ij,kj->jik", G, G)
        responses = []
        for H in self.covariances(horizon):
            responses.append(changes.diagonal(0, 1, 2).T.copy())
            falls = G @ _change_of_falls(H, changes) @ G.T if self.layout.leverage else 0
            changes = A @ changes @ A.T + B @ changes @ B.T + falls
        return np.array(responses)

    def by_source(self, eps: Floats, h: Floats) -> NoReturn:
        raise ValueError(
            "a BEKK's variances cannot be split by source, since they also answer to the products "
            "of two series' residuals: use connectedness on volatilities, as in "
            "connectedness(np.log(fit.h)), or fit.spillover_test and fit.shock_response"
        )

    def from_market(self, eps: Floats, h: Floats) -> None:
        return None

    def equation(self) -> None:
        return None

    def spillover_matrices(self, unitless: bool) -> dict[str, Floats]:
        if not self.links:
            return {}
        units = self.layout.units(self.level**0.5) if unitless else 1
        titles = ("A: residuals", "B: covariances", "G: falls")[: 2 + self.layout.leverage]
        return dict(zip(titles, self.layout.unpack(self.theta / units)[1:], strict=False))

    def link_statistics(
        self, eps: Floats, h: Floats, effects: RegressorEffects, target: int, sources: list[int]
    ) -> NoReturn:
        raise ValueError("a BEKK's spillovers lie inside its parameter space: use its Wald test")

    def blocks(self, shocks: Shocks, series: Sequence[int], dates: int) -> Iterator[Floats]:
        H = self.H
        for first in range(0, len(shocks.z), dates):
            eps = _residuals(shocks.rows(slice(first, first + dates)))
            *_, P, H = walk(self.matrices, H, eps, BekkInput.RESIDUALS, series)
            yield P

    def after(self, shocks: Shocks) -> Self:
        if not len(shocks.z):
            return self
        return replace(self, H=self._walk(_residuals(shocks), BekkInput.RESIDUALS).H)

    def expected(self, variables: Floats, series: Sequence[int] | None = None) -> Floats:
        chosen = range(len(self.H)) if series is None else series
        return expect(self.matrices, self.H, len(variables), chosen).correlations

    def correlate(self, draws: Floats, variables: Floats) -> Floats:
        return self._walk(draws, BekkInput.DRAWS).z

    def of_paths(self, draws: Floats, variables: Floats, series: Sequence[int]) -> Floats:
        return self._walk(draws, BekkInput.DRAWS, series).correlations

    def covariances(self, horizon: int) -> Floats:
        """Forecast the covariance matrices H."""
        ahead = expect(self.matrices, self.H, horizon, range(len(self.H)))
        return scaled(ahead.correlations, ahead.h)

    def _walk(self, rows: Floats, given: BekkInput, series: Sequence[int] = ()) -> BekkPath:
        return walk(self.matrices, self.H, rows, given, series)


def _residuals(shocks: Shocks) -> Floats:
    return shocks.z * np.sqrt(shocks.h)


def _change_of_falls(H: Floats, changes: Floats) -> Floats:
    """Differentiate E η_i·η_j = (H_ij·(π - arccos ρ) + √(H_ii·H_jj - H_ij²))/2π."""
    sizes = np.sqrt(np.outer(H.diagonal(), H.diagonal()))
    rho = np.clip(H / sizes, -1, 1)
    np.fill_diagonal(rho, 1)
    growth = changes.diagonal(0, 1, 2) / H.diagonal()
    widening = sizes * (growth[:, :, None] + growth[:, None, :]) / 2
    return (np.arccos(-rho) * changes + np.sqrt(1 - rho**2) * widening) / (2 * np.pi)
